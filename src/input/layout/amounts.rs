//! One cell as an amount.

use super::choices::Choices;
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid};
use crate::input::lexicon::{Meaning, Words};
use crate::input::number::{self, Decimal, Evidence};
use crate::study::field::quoted;
use crate::study::settings::Key;

/// What a cell gives where an amount may stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    Number(f64),
    /// Zero within a triangle, and nothing outside it.
    Dash,
    /// A mark such as "n/a".
    Gap,
    Empty,
    /// Other text, a date, an error value or a formula with no result.
    Broken,
}

impl Amount {
    /// Reads a cell.
    pub fn read(datum: Option<Datum>, decimal: Decimal) -> Self {
        match datum {
            None => Self::Empty,
            Some(Datum::Number(number)) if number.abs() < 1e18 => Self::Number(number),
            Some(Datum::Error("#N/A")) => Self::Gap,
            Some(Datum::Text(text)) => match number::parse(text, decimal) {
                Some(number) if number.abs() < 1e18 => Self::Number(number),
                _ if text.chars().all(|c| "-–—$€£ ".contains(c)) => {
                    if text.contains(['-', '–', '—']) { Self::Dash } else { Self::Empty }
                }
                _ if text == "." => Self::Gap,
                _ => match Words::read(text) {
                    words if words.is_just(Meaning::Gap) => Self::Gap,
                    words if words.is_just(Meaning::Future) => Self::Empty,
                    _ => Self::Broken,
                },
            },
            _ => Self::Broken,
        }
    }

    /// Its number, with a dash as zero.
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number),
            Self::Dash => Some(0.0),
            _ => None,
        }
    }
}

/// Whether a cell holds a number, typed in any convention.
pub fn is_figure(datum: Datum) -> bool {
    matches!(datum, Datum::Number(_)) || datum.text().is_some_and(number::is_number)
}

/// Whether a cell holds words, and not a number or a mark that stands for one.
pub fn is_wording(datum: Datum) -> bool {
    // A text file has its error values as text.
    datum.text().is_some_and(|text| !(text.starts_with('#') && text.ends_with(['!', '?'])))
        && !is_figure(datum)
        && Amount::read(Some(datum), Decimal::Point) == Amount::Broken
}

/// The decimal mark of a block's cells, or an error if they leave it open.
pub fn decimal<'a>(
    grid: &Grid,
    cells: impl Iterator<Item = Datum<'a>>,
    place: &str,
    choices: &Choices,
) -> Result<Decimal, Note> {
    if let Some(given) = choices.decimal {
        return Ok(given);
    }
    let (mut evidence, mut largest_plain) = (Evidence::default(), 0.0f64);
    for datum in cells {
        match datum {
            Datum::Text(text) => evidence.add(text),
            Datum::Number(number) => largest_plain = largest_plain.max(number.abs()),
            _ => {}
        }
    }
    match (evidence.decimal(), evidence.doubtful) {
        (Some(decimal), _) => Ok(decimal),
        (None, None) => Ok(Decimal::Point),
        // In a file split at semicolons, "1.127" beside "836" is thousands.
        (None, Some(text))
            if grid.is_continental
                && text.contains('.')
                && (100.0..1000.0).contains(&largest_plain) =>
        {
            Ok(Decimal::Comma)
        }
        // "2,510" beside "987" is thousands. Beside "1250", or in a file split at semicolons, it may not be.
        (None, Some(text))
            if grid.decimal == Some(Decimal::Point)
                && (text.contains('.') || largest_plain < 1000.0)
                || text.contains(',') && !grid.is_continental =>
        {
            Ok(Decimal::Point)
        }
        (None, Some(text)) => {
            let message = format!(
                "{} may have a decimal mark or a thousands separator, and no other cell tells; \
                 set Decimal Mark to point or comma",
                quoted(text)
            );
            Err(Note::new(Code::DecimalMarkUnclear, place, message)
                .decided_by(Key::DecimalMark.field().label, &["point", "comma"]))
        }
    }
}
