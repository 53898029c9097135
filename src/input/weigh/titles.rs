//! What titles and headings say.

use super::evidence::{Candidate, Claim, Naming};
use crate::input::lexicon::Meaning::{self, *};
use crate::input::lexicon::Words;
use crate::study::field::quoted;
use crate::study::segment::{Component, Side};
use crate::study::settings::Basis;
use crate::study::sources::Holds;
use crate::triangle::Measure;

/// A longer line is a remark, and no title.
const LONGEST_TITLE: usize = 22;
/// The lines of Schedule P that have a section for occurrence and one for claims-made policies.
const LINES_WITH_SECTIONS: [&str; 3] = ["F", "H", "R"];

/// The measure that a text names, and how plainly. One that names both paid and reported names none.
pub fn measure(words: &Words) -> Option<(Holds, u8)> {
    let is_count = words.says(Count)
        || words.says_any(&[Closed, Open]) && !words.says_any(&[Paid, Incurred, Case, Amount]);
    let plainest = |meanings: &[(Meaning, Measure)]| {
        meanings
            .iter()
            .rev()
            .map(|(meaning, measure)| (*measure, words.strength(*meaning)))
            .filter(|(_, strength)| *strength > 0)
            .max_by_key(|(_, strength)| *strength)
    };
    if is_count {
        let counted = plainest(&[
            (Open, Measure::OpenCount),
            (Case, Measure::OpenCount),
            (Closed, Measure::ClosedCount),
            (Paid, Measure::ClosedCount),
        ]);
        return Some((
            Holds::Triangle(
                counted
                    .filter(|_| !words.says(Reported) || words.says_any(&[Closed, Open]))
                    .map_or(Measure::ReportedCount, |(measure, _)| measure),
            ),
            3,
        ));
    }
    if words.says(Paid) && words.says_any(&[Reported, Incurred]) && !words.says(Cumulative) {
        return None;
    }
    let found = plainest(&[
        (Bulk, Measure::Bulk),
        (Paid, Measure::Paid),
        (Incurred, Measure::Incurred),
        (Reported, Measure::Reported),
        (Case, Measure::Case),
    ]);
    match found {
        None | Some((Measure::Incurred | Measure::Reported, _)) if words.mentions(WithIbnr) => {
            Some((Holds::Booked, 3))
        }
        Some((Measure::Bulk, _)) if words.says_any(&[Incurred, Reported]) => {
            Some((Holds::Booked, 3))
        }
        found => found.map(|(measure, strength)| (Holds::Triangle(measure), strength)),
    }
}

/// The side of reinsurance that a text names.
pub fn side(words: &Words) -> Option<Side> {
    [(Net, Side::Net), (Ceded, Side::Ceded), (Gross, Side::Gross), (Assumed, Side::Assumed)]
        .into_iter()
        .find(|(meaning, _)| words.mentions(*meaning))
        .map(|(_, side)| side)
}

/// The component that a text names.
pub fn component(words: &Words) -> Option<Component> {
    let is_both = words.mentions(LossAndAlae) || words.mentions(WithIbnr) && words.says(Alae);
    is_both
        .then_some(Component::LossAndAlae)
        .or(words.says(Salvage).then_some(Component::Salvage))
        .or(words.says(Alae).then_some(Component::Alae))
}

/// The basis that a text names. Only a balance has changes.
pub fn basis(words: &Words) -> Option<Basis> {
    let is_change = words.says(Change)
        && matches!(measure(words), Some((Holds::Triangle(Measure::Case | Measure::Bulk), _)));
    match (words.mentions(Cumulative), words.mentions(Incremental) || is_change) {
        (true, false) => Some(Basis::Cumulative),
        (false, true) => Some(Basis::Incremental),
        _ => None,
    }
}

/// The currency that a text names, by its sign or its code.
pub fn currency(words: &Words) -> Option<String> {
    words
        .value(Currency)
        .map(str::to_owned)
        .or_else(|| words.text.chars().find(|c| "$€£".contains(*c)).map(String::from))
}

/// What a text says that amounts are multiples of. A sum such as "$250,000" says nothing.
fn scale(words: &Words) -> Option<f64> {
    let has_sum = words.each().any(|word| {
        word.parse::<u32>().is_ok_and(|number| number > 1 && !(1000..2200).contains(&number))
            && word.len() < 4
    }) && words.text.contains(",000");
    let after_sign = words.text.split(['$', '€', '£']).nth(1).and_then(|rest| {
        rest.trim().trim_end_matches([')', ' ']).eq_ignore_ascii_case("m").then_some(1e6)
    });
    let bare_sign = words
        .text
        .split(['(', ')'])
        .any(|part| ["$", "€", "£"].contains(&part.trim()))
        .then_some(1.0);
    words
        .value(Scale)
        .and_then(|scale| scale.parse().ok())
        .or(after_sign)
        .or(bare_sign)
        .filter(|_| !has_sum)
}

/// Parts 5 and 6 number their own sections, and letter those of the line.
fn lettered_section(letter: &str) -> Option<&'static str> {
    [("A", "1"), ("B", "2")].into_iter().find(|(own, _)| *own == letter).map(|(_, number)| number)
}

/// The number and the line's letter of a part of Schedule P.
pub fn statement_part(words: &Words) -> Option<(u8, String)> {
    let (number, next) = words.after(StatementPart)?;
    let letter = next
        .filter(|next| next.len() == 1 && words.text.contains(&format!("{number}{next}")))
        .unwrap_or_default();
    let section = words
        .after(StatementSection)
        .filter(|_| LINES_WITH_SECTIONS.contains(&letter))
        .map_or("", |(section, next)| {
            next.and_then(lettered_section).unwrap_or(&section[..section.floor_char_boundary(1)])
        });
    Some((
        number.parse().ok().filter(|number| (1..=7).contains(number))?,
        format!("{letter}{section}"),
    ))
}

fn line_in_statement(words: &Words) -> String {
    let parts: Vec<&str> =
        words.text.split(['–', '—']).flat_map(|part| part.split(" - ")).collect();
    let name = parts
        .into_iter()
        .filter(|part| {
            !Words::read(part).says_any(&[StatementPart, StatementSection])
                && !Words::read(part).name().is_empty()
                || Words::read(part).says(Total)
                || Words::read(part).is_just(Origin)
        })
        .collect::<Vec<_>>()
        .join(" - ")
        .trim()
        .to_owned();
    let mut letters = name.chars();
    match name.contains(char::is_lowercase) {
        true => name,
        false => {
            letters.next().map(String::from).unwrap_or_default() + &letters.as_str().to_lowercase()
        }
    }
}

/// The texts about a candidate, the nearest first.
pub struct Titles {
    /// Those that tell it from its neighbours, and then the lines above it.
    pub own: Vec<Words>,
    pub above: Vec<Words>,
    pub sheet: Words,
    /// Longer lines, which can only give the units.
    remarks: Vec<Words>,
}

impl Titles {
    /// Reads them.
    pub fn read(own: &[String], above: &[String], sheet: &str) -> Self {
        let read = |texts: &[String]| {
            texts
                .iter()
                .map(|text| Words::read(text))
                .filter(|words| {
                    words.count() <= LONGEST_TITLE
                        && !words.each().next().is_some_and(|first| Words::read(first).says(Note))
                })
                .collect()
        };
        let remarks = above
            .iter()
            .map(|text| Words::read(text))
            .filter(|words| words.count() > LONGEST_TITLE)
            .collect();
        Self { own: read(own), above: read(above), sheet: Words::read(sheet), remarks }
    }

    /// All of them.
    pub fn all(&self) -> impl Iterator<Item = &Words> + Clone {
        self.own.iter().chain(&self.above).chain([&self.sheet])
    }

    /// A line's letter, with its section where that stands in a title of its own, as "Section 3B" does.
    fn with_section(&self, letter: String) -> String {
        let section =
            self.all().find_map(|words| lettered_section(words.after(StatementSection)?.1?));
        let section = section.filter(|_| LINES_WITH_SECTIONS.contains(&letter.as_str()));
        letter + section.unwrap_or_default()
    }

    /// What they call the book, and its units.
    pub fn naming(&self) -> Naming {
        let part = self.all().find_map(|words| Some((statement_part(words)?, words)));
        // A sentence names no book, unless it has a line of business in it.
        let is_name = |words: &&Words| {
            !words.name().is_empty()
                && (words.says(Line) || Words::read(&words.name()).count() <= 4)
                && words.name().contains(char::is_alphabetic)
        };
        let named = self
            .own
            .iter()
            .find(is_name)
            .or_else(|| self.above.iter().find(|words| words.says(Line)))
            .or_else(|| self.above.iter().find(is_name));
        let own = part.as_ref().map_or_else(
            || named.map(Words::name).unwrap_or_default(),
            |(_, words)| line_in_statement(words),
        );
        let total = |words: &Words| {
            if Words::read(&words.name()).count() > 0 {
                Words::read(&words.name()).strength(Total)
            } else {
                0
            }
        };
        Naming {
            is_line: self.own.iter().any(|words| is_name(&words))
                || named.is_some_and(|words| words.says(Line))
                || self.sheet.says(Line),
            total: total(&Words::read(&own)).max(total(&self.sheet)),
            sheet: Some(self.sheet.name())
                .filter(|name| part.is_none() && name.contains(char::is_alphabetic))
                .unwrap_or_default(),
            statement_line: part.map(|((_, letter), _)| self.with_section(letter)),
            scale: self.all().chain(&self.remarks).find_map(scale),
            currency: self.all().chain(&self.remarks).find_map(|words| {
                currency(words).filter(|_| scale(words).is_some() || !words.text.contains(",000"))
            }),
            own,
        }
    }

    /// Adds what they say about a candidate.
    pub fn add_clues(&self, candidate: &mut Candidate) {
        let because = |words: &Words| format!("{} says so", quoted(&words.text));
        let named =
            self.all().position(|words| measure(words).is_some_and(|(_, strength)| strength > 1));
        for words in self.all() {
            measure(words).into_iter().for_each(|(holds, strength)| {
                candidate.said(Claim::Holds(holds), strength.min(2) as i8, because(words))
            });
            basis(words)
                .into_iter()
                .for_each(|basis| candidate.said(Claim::Basis(basis), 2, because(words)));
            side(words)
                .into_iter()
                .for_each(|side| candidate.said(Claim::Side(side), 2, because(words)));
            component(words).into_iter().for_each(|component| {
                candidate.said(Claim::Component(component), 2, because(words))
            });
        }
        // Words further off than the one that names the measure are about the whole sheet.
        let near = named.map_or(usize::MAX, |named| (named + 1).max(self.own.len() + 1));
        for words in self.all().take(near) {
            let is_change = words.says(Change) && basis(words).is_none();
            for (claim, is_said) in [
                (Claim::Working, words.says(Working) || is_change),
                (Claim::Ratios, words.says_any(&[Ratio, LossRatio])),
                (Claim::LossRatios, words.says(LossRatio)),
                (Claim::RunOff, words.says(RunOff)),
            ] {
                if is_said {
                    candidate.said(
                        claim,
                        2,
                        format!("{} marks it as a working", quoted(&words.text)),
                    );
                }
            }
            if words.says_any(&[Premium, Exposure])
                && named.is_none()
                && !words.says_any(&[Amount, LossRatio])
            {
                candidate.said(
                    Claim::Working,
                    2,
                    format!("{} names no losses", quoted(&words.text)),
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_forms_and_remarks_name_the_right_measure() {
        for (title, expected) in [
            ("Paid losses (SAP basis)", Measure::Paid),
            ("Auto PD case reserves", Measure::Case),
            ("Reported Ct", Measure::ReportedCount),
            ("GL rpt", Measure::Reported),
            ("Pagamenti cumulati", Measure::Paid),
            ("Aantal gesloten", Measure::ClosedCount),
        ] {
            assert_eq!(
                measure(&Words::read(title)).unwrap().0,
                Holds::Triangle(expected),
                "{title}"
            );
        }
        assert_eq!(measure(&Words::read("Total paid and reported losses")), None);
        assert_eq!(
            statement_part(&Words::read("SCHEDULE P - PART 3H - SECTION 2 - OTHER")),
            Some((3, "H2".into()))
        );
    }
}
