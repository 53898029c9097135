//! Text tables to a grid: their separator, and their rows as a spreadsheet numbers them.

use std::collections::BTreeMap;

use super::encoding::SAMPLE_BYTES;
use super::grid::{Datum, Grid};
use super::number::{self, Decimal};
use super::refusal::{Budget, damaged, too_many_cells};
use crate::error::{Code, Error};
use crate::limits;

const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];
const MOST_COLUMNS: usize = 16_384;

fn records(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// The separator that splits the most lines, and leaves no other separator in the pieces.
fn separator(text: &str) -> Option<u8> {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let mut scores = BTreeMap::new();
    for (preference, separator) in SEPARATORS.into_iter().rev().enumerate() {
        let (mut split, mut tangled) = (0i64, 0);
        for record in records(sample, separator)
            .records()
            .take(300)
            .flatten()
            .filter(|record| record.len() > 1)
        {
            let is_tangled = |field: &str| {
                field.contains(['\t', ';', '|']) && field.contains(|c: char| c.is_ascii_digit())
            };
            split += 1;
            tangled += i64::from(record.iter().any(is_tangled));
        }
        if split > 0 {
            scores.insert((4 * split - 3 * tangled, preference), separator);
        }
    }
    scores.pop_last().map(|(_, separator)| separator)
}

fn push(grid: &mut Grid, row: u32, column: usize, field: &str) {
    let field = field.trim();
    // Excel's way of writing text that must not be converted.
    let field =
        field.strip_prefix("=\"").and_then(|inner| inner.strip_suffix('"')).unwrap_or(field);
    let digits = field.strip_prefix('-').unwrap_or(field);
    let is_integer = (1..=15).contains(&digits.len())
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && (digits.len() == 1 || !digits.starts_with('0'));
    let errors = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];
    let datum = match is_integer.then(|| field.parse::<i64>()) {
        Some(Ok(integer)) => Datum::Number(integer as f64),
        _ if field.starts_with('#') && errors.contains(&field) => Datum::Error(field),
        _ => Datum::Text(field),
    };
    grid.push(row, column as u32, datum);
}

/// Reads a csv, tsv or similar file as one sheet.
pub fn read(name: &str, text: &str) -> Result<Grid, Error> {
    let first_line = text.lines().next().unwrap_or_default().trim_matches('"');
    let declared = first_line
        .get(4..)
        .filter(|_| first_line[..4].eq_ignore_ascii_case("sep="))
        .filter(|rest| rest.len() == 1)
        .and_then(|rest| rest.bytes().next());
    let separator = declared.or_else(|| separator(text));
    let (mut grid, mut budget) = (Grid::new(name), Budget::default());
    grid.is_text = true;
    let spaced =
        |line: &str| line.split_whitespace().filter(|word| number::is_number(word)).count() > 2;
    if separator.is_none() && text.lines().take(50).any(spaced) {
        for (row, line) in (0..).zip(text.lines()) {
            line.split_whitespace()
                .take(MOST_COLUMNS)
                .enumerate()
                .for_each(|(column, word)| push(&mut grid, row, column, word));
            budget.check(&grid)?;
        }
        return Ok(budget.finish(grid));
    }
    let separator = separator.unwrap_or(b',');
    // Counting first refuses an oversized file before any memory is spent on it.
    let ends_cell = |byte: u8| byte == separator || byte == b'\n' || byte == b'\r';
    let starts = text.as_bytes().iter().zip(text.bytes().skip(1));
    if text.len() / 2 > limits::CELLS
        && starts.filter(|&(&a, b)| ends_cell(a) && !ends_cell(b)).count() > limits::CELLS
    {
        return Err(too_many_cells());
    }
    grid.decimal = (separator == b',').then_some(Decimal::Point);
    grid.is_continental = separator == b';';
    let (mut reader, mut record) = (records(text, separator), csv::StringRecord::new());
    let mut row = 0;
    loop {
        // The csv reader passes over empty lines, which Excel counts as rows.
        let start = reader.position().byte() as usize;
        let breaks = text
            .as_bytes()
            .iter()
            .enumerate()
            .skip(start)
            .take_while(|(_, byte)| matches!(byte, b'\r' | b'\n'));
        let follows_return = |index: usize| index > 0 && text.as_bytes()[index - 1] == b'\r';
        row +=
            breaks.filter(|&(index, &byte)| byte == b'\r' || !follows_return(index)).count() as u32;
        if !reader.read_record(&mut record).map_err(damaged)? {
            return Ok(budget.finish(grid));
        }
        if record.iter().skip(MOST_COLUMNS).any(|field| !field.is_empty()) {
            return Err(Error::refused(
                Code::OverLimit,
                format!("line {} is over the limit of {MOST_COLUMNS} columns", row + 1),
            ));
        }
        if declared.is_none() || start > 0 {
            record
                .iter()
                .enumerate()
                .for_each(|(column, field)| push(&mut grid, row, column, field));
        }
        budget.check(&grid)?;
        row += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_numbered_as_excel_numbers_them() {
        for ending in ["\n", "\r\n", "\r"] {
            let text = ["", "a,1", "", "", "\"b\nc\",2", "d,3"].join(ending);
            let grid = read("t", &text).unwrap();
            assert_eq!(
                grid.lines(..).map(|line| line.row).collect::<Vec<_>>(),
                [1, 4, 5],
                "{ending:?}"
            );
        }
    }

    #[test]
    fn decimal_commas_do_not_pass_for_separators() {
        let grid = read("t", "Title, with a comma\n1,5;2,5;3,5\n4,5;5,5\n").unwrap();
        assert_eq!(grid.get(1, 1), Some(Datum::Text("2,5")));
    }
}
