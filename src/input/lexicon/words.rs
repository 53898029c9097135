//! A title or a heading, read as a phrase.

use std::ops::Range;

use super::entries::{cuts, longest_at, pieces};
use super::meaning::Meaning;
use crate::study::field::plain;

/// No title has more words. The rest of a longer text is not read.
const MOST_WORDS: usize = 40;

/// A known phrase within a text.
#[derive(Clone, Debug)]
struct Term {
    meaning: Meaning,
    value: &'static str,
    strength: u8,
    words: Range<usize>,
    /// Whether it stands in brackets, or after a word such as "excluding".
    is_aside: bool,
}

/// A text, and what its words mean.
#[derive(Clone, Debug, Default)]
pub struct Words {
    pub text: String,
    /// Where each word stands in the text, and whether it is an aside.
    spans: Vec<(Range<usize>, bool)>,
    terms: Vec<Term>,
}

impl Words {
    /// Reads a text.
    pub fn read(text: &str) -> Self {
        let (mut words, mut spans, mut from) = (Vec::new(), Vec::new(), 0);
        for piece in pieces(text).take(MOST_WORDS) {
            let start = from + text[from..].find(piece).unwrap_or(0);
            let word = plain(piece);
            let inner = if piece.is_ascii() { cuts(&word) } else { Vec::new() };
            let is_bracketed = text[..start].matches(['(', '[']).count()
                > text[..start].matches([')', ']']).count();
            for pair in [&[0], &inner[..], &[piece.len()]].concat().windows(2) {
                words.push(if inner.is_empty() {
                    word.clone()
                } else {
                    word[pair[0]..pair[1]].to_owned()
                });
                spans.push((start + pair[0]..start + pair[1], is_bracketed));
            }
            from = start + piece.len();
        }
        let (mut terms, mut at, mut is_qualified) = (Vec::new(), 0, false);
        while at < words.len() {
            let gap =
                &text[at.checked_sub(1).map_or(0, |before| spans[before].0.end)..spans[at].0.start];
            let is_within_number =
                gap == "," && words[at].starts_with(|c: char| c.is_ascii_digit());
            is_qualified &= is_within_number
                || !gap.contains([',', ';', ':', ')', '–']) && !gap.contains(" - ");
            let entries = longest_at(&words[at..]);
            let end = at + entries.first().map_or(1, |entry| entry.words.len());
            is_qualified |=
                at > 0 && entries.iter().any(|entry| entry.meaning == Meaning::Qualifier);
            spans[at..end].iter_mut().for_each(|span| span.1 |= is_qualified);
            terms.extend(entries.iter().map(|entry| Term {
                meaning: entry.meaning,
                value: entry.value,
                strength: entry.strength,
                words: at..end,
                is_aside: spans[at].1,
            }));
            at = end;
        }
        Self { text: text.to_owned(), spans, terms }
    }

    /// How plainly its head words say something, from 0 to 3.
    pub fn strength(&self, meaning: Meaning) -> u8 {
        let terms = self.terms.iter().filter(|term| term.meaning == meaning && !term.is_aside);
        terms.map(|term| term.strength).max().unwrap_or(0)
    }

    /// Whether its head words say something, with more than a hint.
    pub fn says(&self, meaning: Meaning) -> bool {
        self.strength(meaning) > 1
    }

    /// Whether its head words say any of these.
    pub fn says_any(&self, meanings: &[Meaning]) -> bool {
        meanings.iter().any(|meaning| self.says(*meaning))
    }

    /// Whether any of its words do, asides too.
    pub fn mentions(&self, meaning: Meaning) -> bool {
        self.terms.iter().any(|term| term.meaning == meaning && term.strength > 1)
    }

    /// The value of the plainest term that has a meaning; of several, the last.
    pub fn value(&self, meaning: Meaning) -> Option<&'static str> {
        self.terms
            .iter()
            .filter(|term| term.meaning == meaning)
            .max_by_key(|term| term.strength)
            .map(|term| term.value)
    }

    /// The months in the period that it names, such as 3 for "Accident quarter".
    pub fn months(&self) -> Option<u32> {
        self.value(Meaning::Length)?.parse().ok()
    }

    /// Whether one phrase with this meaning is all that it holds.
    pub fn is_just(&self, meaning: Meaning) -> bool {
        self.terms
            .iter()
            .any(|term| term.meaning == meaning && term.words.len() == self.spans.len())
    }

    /// How many words it has.
    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// Its words, as they are spelled.
    pub fn each(&self) -> impl Iterator<Item = &str> {
        self.spans.iter().map(|(span, _)| &self.text[span.clone()])
    }

    /// The word after the first that has this meaning, and the word after that.
    pub fn after(&self, meaning: Meaning) -> Option<(&str, Option<&str>)> {
        let term = self.terms.iter().find(|term| term.meaning == meaning)?;
        let mut rest = self.each().skip(term.words.end);
        Some((rest.next()?, rest.next()))
    }

    /// What is left when the words for measures, bases, periods and units are taken out: the name of a book.
    pub fn name(&self) -> String {
        use Meaning::*;
        let has_plain_measure = self.says_any(&[Paid, Reported, Incurred, Case, Bulk, Count]);
        let is_count = self.says(Count) || !self.says_any(&[Paid, Incurred, Reported, Case]);
        let is_dropped = |word: usize| {
            let terms = || self.terms.iter().filter(move |term| term.words.contains(&word));
            let is_kept = |term: &Term| match term.meaning {
                Line | Reinsurance | Limited => true,
                Total => !has_plain_measure || term.strength == 1 || term.words.len() > 1,
                Part => has_plain_measure || terms().all(|other| other.meaning != Paid),
                _ => false,
            };
            let is_named = |term: &Term| {
                !matches!(
                    term.meaning,
                    LineColumn
                        | NameColumn
                        | KindColumn
                        | DescribesClaim
                        | Identifier
                        | BesideDate
                        | Yes
                        | Future
                        | Credit
                        | Debit
                        | Relative
                        | Number
                        | NotALoss
                ) && (is_count || !matches!(term.meaning, Open | Closed))
                    && (term.strength > 1
                        || term.meaning == Filler
                        || !has_plain_measure
                            && matches!(term.meaning, Paid | Reported | Incurred | Case))
            };
            let text = &self.text[self.spans[word].0.clone()];
            let is_letter = text.len() == 1
                && text.bytes().all(|byte| byte.is_ascii_uppercase())
                && terms().all(|term| term.words.len() == 1);
            let is_year = |word: usize| {
                self.spans.get(word).is_some_and(|(span, _)| {
                    span.len() == 4
                        && self.text[span.clone()]
                            .parse::<u16>()
                            .is_ok_and(|year| (1900..2200).contains(&year))
                })
            };
            // The day and the month of a date.
            let is_of_date = text.len() <= 2
                && text.parse::<u8>().is_ok()
                && ((word + 1..=word + 2).any(is_year)
                    || (word.saturating_sub(2)..word).any(is_year));
            self.spans[word].1
                || is_year(word)
                || is_of_date
                || !is_letter && !terms().any(is_kept) && terms().any(is_named)
        };
        let kept: Vec<usize> = (0..self.spans.len()).filter(|word| !is_dropped(*word)).collect();
        let runs = kept.chunk_by(|a, b| a + 1 == *b).map(|run| {
            &self.text[self.spans[run[0]].0.start..self.spans[run[run.len() - 1]].0.end]
        });
        runs.collect::<Vec<_>>().join(" ").replace('_', " ")
    }
}

#[cfg(test)]
mod tests {
    use super::Meaning::*;
    use super::*;

    #[test]
    fn a_title_is_read_as_a_phrase() {
        let says = |text: &str, meaning| Words::read(text).says(meaning);
        assert!(
            says("Paid excluding case reserves", Paid)
                && !says("Paid excluding case reserves", Case)
        );
        assert!(!says("Paid losses (SAP basis)", Case) && !says("Paid, net of salvage", Salvage));
        assert!(
            says("medpaid", Paid)
                && says("LOSSDATE", Origin)
                && says("GROSSPAID", Gross)
                && !says("unpaid", Paid)
        );
        assert!(
            says("Schadenzahlungen", Paid)
                && says("Re\u{300}glements", Paid)
                && says("non cumulatif", Incremental)
        );
    }

    #[test]
    fn a_name_is_what_the_known_words_leave() {
        for (title, name) in [
            ("Auto PD paid losses ($000)", "Auto PD"),
            ("GL rpt", "GL"),
            ("WC indincd", "WC ind"),
            ("Cumulative paid losses by accident year", ""),
            ("Fleet-Incr", "Fleet"),
        ] {
            assert_eq!(Words::read(title).name(), name);
        }
    }
}
