//! The parts of Schedule P, from their titles.

use super::words::Words;
use crate::triangle::Measure;

/// A part of Schedule P, from a title such as "PART 3C - COMMERCIAL AUTO".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    pub number: u8,
    /// The line's letter, with its section where it has several; "summary" for the summary.
    pub line: String,
    pub name: String,
    /// Of Part 5: which count it is.
    section: u8,
}

impl Part {
    /// `None` unless the text names a part and a line.
    pub fn of(text: &str) -> Option<Self> {
        let words = Words::of(text);
        let rest = &words.all()[words.all().iter().position(|word| word == "part")? + 1..];
        let number: u8 = rest.first()?.parse().ok().filter(|number| (1..=7).contains(number))?;
        let letter =
            rest.get(1).filter(|word| word.len() == 1 || *word == "summary").map(String::as_str);
        let mut line = letter.or(words.has("schedule").then_some(""))?.to_owned();
        let after_section =
            rest.iter().position(|word| word == "section").map_or(&[][..], |at| &rest[at + 1..]);
        let section = after_section.first().and_then(|digit| digit.parse().ok()).unwrap_or(0);
        // A line with two sections has them as 1 and 2 in Parts 1 to 4, and as A and B in Part 5.
        match (number, after_section.get(1).map(String::as_str)) {
            (5, Some("a")) => line.push('1'),
            (5, Some("b")) => line.push('2'),
            (1..=4, _) if section > 0 => line.push_str(&section.to_string()),
            _ => {}
        }
        let is_name = |piece: &&str| {
            !Words::of(piece).has("schedule part section")
                && piece.chars().filter(|c| c.is_alphabetic()).count() > 3
        };
        let name: Vec<&str> = text
            .split(['–', '—', ':'])
            .flat_map(|piece| piece.split(" - "))
            .map(str::trim)
            .filter(is_name)
            .collect();
        Some(Self { number, line, name: name.join(" "), section })
    }

    /// Its measure, or why it is not used.
    pub fn measure(&self, subtitle: Option<Measure>) -> Result<Measure, &'static str> {
        match (self.number, self.section) {
            (2, _) => Ok(Measure::Incurred),
            (3, _) => Ok(Measure::Paid),
            (4, _) => Ok(Measure::Bulk),
            (5, 2) => Ok(Measure::OpenCount),
            (5, 3) => Ok(Measure::ReportedCount),
            (5, 0) if subtitle.is_some_and(|measure| measure != Measure::ClosedCount) => {
                subtitle.ok_or("")
            }
            (5, _) => Err(
                "it counts only the claims closed with payment; closed claims are taken as reported less outstanding",
            ),
            _ => Err("this part of Schedule P holds no losses"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_gives_its_part_line_and_name() {
        let part =
            Part::of("SCHEDULE P - PART 3F - SECTION 2 - MEDICAL LIABILITY - CLAIMS-MADE").unwrap();
        assert_eq!(
            (part.number, part.line.as_str(), part.name.as_str()),
            (3, "f2", "MEDICAL LIABILITY CLAIMS-MADE")
        );
    }
}
