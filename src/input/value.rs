//! One cell as the value of a setting or of a table's column.

use super::grid::{Datum, Grid};
use super::number::{self, Decimal, Evidence};
use crate::calendar::Date;
use crate::study::field::{Field, Kind, Value, quoted};

/// The decimal mark of a block of cells; `None` where nothing in it or in the file's form tells.
pub fn decimal_of<'a>(grid: &Grid, cells: impl Iterator<Item = Datum<'a>>) -> Option<Decimal> {
    let mut evidence = Evidence::default();
    cells.filter_map(Datum::text).for_each(|text| evidence.add(text));
    evidence.decimal().or(grid.decimal)
}

/// Reads a cell as a field's value, or says what was found and what is expected.
pub fn read(field: &Field, datum: Datum, decimal: Option<Decimal>) -> Result<Value, String> {
    let is_broken = matches!(datum, Datum::Error(_) | Datum::Unsaved);
    let may_be_word = !is_broken && (datum.text().is_some() || !field.is_numeric());
    if let Some(word) = may_be_word.then(|| field.word(&datum.label())).flatten() {
        return Ok(word);
    }
    match datum {
        _ if field.kind == Kind::Text && !is_broken => Ok(Value::Text(datum.label())),
        Datum::Date(date) if field.kind == Kind::Date => field.accept(date.serial()),
        Datum::Text(text) if field.kind == Kind::Date => typed_date(field, text),
        Datum::Number(number) => field.accept(number),
        Datum::Text(text) if field.is_numeric() => {
            field.accept(typed_number(field, text, decimal)?)
        }
        _ => Err(field.refusal(&datum.describe())),
    }
}

/// A date with its year first, or with its year last if only one order of day and month is possible.
fn typed_date(field: &Field, text: &str) -> Result<Value, String> {
    let parts: Option<Vec<u16>> =
        text.split(['-', '/', '.']).map(|part| part.trim().parse().ok()).collect();
    let date = |year: u16, month: u16, day: u16| Date::new(year.into(), month.into(), day.into());
    let readings = match parts.as_deref() {
        Some(&[year, month, day]) if year > 31 => [date(year, month, day), None],
        Some(&[day, month, year]) if text.contains('.') => [date(year, month, day), None],
        Some(&[first, second, year]) => [date(year, first, second), date(year, second, first)],
        _ => [None, None],
    };
    match readings {
        [Some(first), Some(second)] if first != second => Err(format!(
            "{} is {}, which may mean {first} or {second}; write it as one of those",
            field.label,
            quoted(text)
        )),
        [first, second] => {
            field.accept(first.or(second).ok_or_else(|| field.refusal(&quoted(text)))?.serial())
        }
    }
}

fn typed_number(field: &Field, text: &str, decimal: Option<Decimal>) -> Result<f64, String> {
    let refusal = || field.refusal(&quoted(text));
    let parse = |text: &str, decimal| number::parse(text, decimal);
    if let Some((above, below)) = text.split_once('/') {
        let fraction = above.trim().parse::<u16>().ok().zip(below.trim().parse::<u16>().ok());
        return fraction
            .filter(|f| f.1 > 0)
            .map(|(above, below)| f64::from(above) / f64::from(below))
            .ok_or_else(refusal);
    }
    match (parse(text, Decimal::Point), parse(text, Decimal::Comma), decimal) {
        (Some(number), None, _) | (None, Some(number), _) => Ok(number),
        (Some(point), Some(comma), None) if point != comma => {
            // With English labels, "1,000" is a thousand. "1.000" is taken as one only if a thousand is impossible.
            if text.contains(',') && field.accept(point).is_ok() || field.accept(comma).is_err() {
                return Ok(point);
            }
            if field.accept(point).is_err() {
                return Ok(comma);
            }
            Err(format!(
                "{} is {}, which may mean {point} or {comma}; type it as a number",
                field.label,
                quoted(text)
            ))
        }
        (_, Some(number), Some(Decimal::Comma)) | (Some(number), ..) => Ok(number),
        (None, None, _) => Err(refusal()),
    }
}
