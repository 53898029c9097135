//! The cells of a triangle as amounts.

use super::choices::Choices;
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid};
use crate::input::number::{self, Decimal, Evidence};
use crate::study::field::quoted;
use crate::study::place::Place;
use crate::study::settings::Key;

/// Beyond this, sums and squares of amounts lose their meaning.
const LARGEST: f64 = 1e17;

/// What a cell of a triangle holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    Number(f64),
    /// Empty, or marked as having no figure.
    Absent,
    /// Anything else. It is an error only if it lies before the valuation date.
    Broken,
}

impl Amount {
    /// Its number, if it is one.
    pub fn number(self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// The sum of two parts of one amount.
    pub fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Number(first), Self::Number(second)) => Self::Number(first + second),
            (only, Self::Absent) | (Self::Absent, only) => only,
            _ => Self::Broken,
        }
    }
}

fn is_dash(text: &str) -> bool {
    text.contains(['-', '–', '—']) && text.chars().all(|c| "-–—$€£ ".contains(c))
}

fn is_marker(text: &str) -> bool {
    ["na", "n/a", "n.a.", "nan", "null", "none", "nd", "<na>", "."]
        .iter()
        .any(|marker| text.eq_ignore_ascii_case(marker))
        || text.bytes().all(|byte| matches!(byte, b'x' | b'X' | b' '))
}

/// Whether a cell holds a number under either decimal mark.
pub fn is_figure(datum: Datum) -> bool {
    matches!(datum, Datum::Number(_)) || datum.text().is_some_and(number::is_number)
}

/// Reads a cell.
pub fn amount(datum: Option<Datum>, decimal: Decimal) -> Amount {
    let number = match datum {
        None => return Amount::Absent,
        Some(Datum::Number(number)) => Some(number),
        Some(Datum::Text(text)) if is_marker(text) => return Amount::Absent,
        Some(Datum::Text(text)) => number::parse(text, decimal).or(is_dash(text).then_some(0.0)),
        Some(_) => None,
    };
    number.filter(|number| number.abs() < LARGEST).map_or(Amount::Broken, Amount::Number)
}

/// The decimal mark of a block's cells, or an error if they leave it open.
pub fn decimal<'a>(
    grid: &Grid,
    cells: impl Iterator<Item = Datum<'a>>,
    place: &Place,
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
