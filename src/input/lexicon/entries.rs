//! The lexicon's entries, and finding them among a text's words.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::LazyLock;

use super::meaning::Meaning;
use crate::study::field::plain;

/// One phrase with one meaning.
#[derive(Debug)]
pub struct Entry {
    pub words: Vec<&'static str>,
    pub meaning: Meaning,
    pub value: &'static str,
    pub strength: u8,
}

#[derive(Default)]
struct Lexicon {
    by_first_word: HashMap<&'static str, Vec<Entry>>,
    /// Those whose first word has a `*`.
    open_ended: Vec<Entry>,
}

const SOURCE: &str = include_str!("lexicon.tsv");

fn parse(line: &'static str) -> Option<Vec<Entry>> {
    let [phrases, _language, meaning, strength] = line.split('\t').collect::<Vec<_>>()[..] else {
        return None;
    };
    let (name, value) = meaning.split_once(':').unwrap_or((meaning, ""));
    let (meaning, strength) = (Meaning::named(name)?, strength.parse().ok()?);
    Some(
        phrases
            .split(',')
            .map(|phrase| Entry {
                words: phrase.split_whitespace().collect(),
                meaning,
                value,
                strength,
            })
            .collect(),
    )
}

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| {
    let mut lexicon = Lexicon::default();
    for entry in SOURCE.lines().filter_map(parse).flatten() {
        match entry.words.first() {
            Some(first) if first.contains('*') => lexicon.open_ended.push(entry),
            Some(first) => lexicon.by_first_word.entry(first).or_default().push(entry),
            None => {}
        }
    }
    lexicon
});

fn fits(pattern: &str, word: &str) -> bool {
    match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(inner), Some(_)) => word.contains(inner.trim_end_matches('*')),
        (Some(end), None) => word.ends_with(end),
        (None, Some(start)) => word.starts_with(start),
        (None, None) => word == pattern,
    }
}

fn exactly(word: &str) -> &'static [Entry] {
    LEXICON.by_first_word.get(word).map_or(&[], Vec::as_slice)
}

/// The phrases whose first word has a * and fits this one. A file has few words, and each many times.
fn open_ended(word: &str) -> Vec<&'static Entry> {
    const MOST_REMEMBERED: usize = 10_000;
    thread_local!(static KNOWN: RefCell<HashMap<String, Vec<&'static Entry>>> = RefCell::default());
    if word.bytes().all(|byte| byte.is_ascii_digit()) {
        return Vec::new();
    }
    KNOWN.with_borrow_mut(|known| {
        if known.len() > MOST_REMEMBERED {
            known.clear();
        }
        let search =
            || LEXICON.open_ended.iter().filter(|entry| fits(entry.words[0], word)).collect();
        known.entry(word.to_owned()).or_insert_with(search).clone()
    })
}

/// The longest phrases that some words start with.
pub fn longest_at(words: &[String]) -> Vec<&'static Entry> {
    let Some(first) = words.first() else { return Vec::new() };
    let starts = |entry: &&Entry| {
        entry.words.len() <= words.len()
            && entry.words.iter().zip(words).all(|(pattern, word)| fits(pattern, word))
    };
    let mut found: Vec<&Entry> =
        exactly(first).iter().chain(open_ended(first)).filter(starts).collect();
    let longest = found.iter().map(|entry| entry.words.len()).max();
    found.retain(|entry| Some(entry.words.len()) == longest);
    found
}

/// Whether a word is in the lexicon by itself, or as the stem of an entry.
fn is_whole_word(word: &str) -> bool {
    let is_stem = |entry: &Entry| matches!(entry.words[..], [only] if only.trim_matches('*') == word || word.strip_suffix('s') == only.strip_suffix('*').or(Some("*")));
    word.len() > 1
        && (exactly(word).iter().any(|entry| entry.words.len() == 1)
            || LEXICON.open_ended.iter().any(is_stem))
}

/// Where to cut words that were run together, as in `lossdate` or `medpaid`.
pub fn cuts(word: &str) -> Vec<usize> {
    if !(5..30).contains(&word.len()) || !word.is_ascii() || is_whole_word(word) {
        return Vec::new();
    }
    let known = |from: usize, to: usize| is_whole_word(&word[from..to]);
    let (end, inner) = (word.len(), || 2..word.len() - 1);
    let in_two = inner().rfind(|&at| known(0, at) && known(at, end)).map(|at| vec![at]);
    let in_three = || {
        inner().find_map(|a| {
            Some(vec![
                a,
                (a + 3..end - 1).find(|&b| a > 2 && known(0, a) && known(a, b) && known(b, end))?,
            ])
        })
    };
    // A measure may follow a short form that is not known.
    let is_measure = |at: &usize| {
        exactly(&word[*at..]).iter().any(|entry| {
            entry.strength == 3
                && matches!(entry.meaning, Meaning::Paid | Meaning::Incurred | Meaning::Reported)
        })
    };
    in_two
        .or_else(in_three)
        .or_else(|| (2..5.min(end - 3)).find(is_measure).map(|at| vec![at]))
        .unwrap_or_default()
}

/// The value of one word, if it has this meaning.
pub fn word_value(word: &str, meaning: Meaning) -> Option<&'static str> {
    longest_at(&[plain(word)])
        .into_iter()
        .find(|entry| entry.meaning == meaning)
        .map(|entry| entry.value)
}

/// Whether one word has this meaning.
pub fn word_means(word: &str, meaning: Meaning) -> bool {
    word_value(word, meaning).is_some()
}

/// A text's runs of letters and of digits. A capital after a small letter starts a new one.
pub fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let is_part =
        |c: char| c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c);
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c| !is_part(c));
        let ends = |(before, (_, c)): &(char, (usize, char))| {
            !is_part(*c)
                || before.is_numeric() != c.is_numeric()
                || before.is_lowercase() && c.is_uppercase()
        };
        let end = rest
            .chars()
            .zip(rest.char_indices().skip(1))
            .find(ends)
            .map_or(rest.len(), |(_, (at, _))| at);
        let (piece, after) = rest.split_at(end);
        rest = after;
        Some(piece).filter(|piece| !piece.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_of_the_lexicon_is_understood_and_plainly_spelled() {
        for line in SOURCE.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            for entry in parse(line).unwrap_or_else(|| panic!("{line}")) {
                let is_plain = |word: &&str| plain(word) == word.trim_matches('*');
                assert!(!entry.words.is_empty() && entry.words.iter().all(is_plain), "{entry:?}");
                assert!((1..=3).contains(&entry.strength), "{entry:?}");
            }
        }
    }
}
