//! A record as numbered rows of text, each with a check on it.

use std::fmt::Write;

use serde::Deserialize;

use super::fingerprint::hash;
use super::saved::{Position, SavedCell, SavedTab};
use super::structure::Record;
use crate::error::{Code, Error};
use crate::study::settings::FORMAT_VERSION;

/// The head of the column of text, by which the tab is known whatever it is called.
pub const HEAD: &str = "The record of this lossbook workbook";
/// A defined name for that cell. It outlives the tab, and so shows that there was one.
pub const NAME: &str = "Record_Head";
/// The head is sought in this many rows.
pub const ROWS_SEARCHED: usize = 200;
/// Excel keeps 32,767 characters in a cell, and its formula bar shows 8,192.
const LONGEST_ROW: usize = 8000;
const SPACE: &str = "\\u0020";
const REMEDY: &str =
    "Undo the change, use a copy of the workbook as it was written, or run the original input";

/// The number of a row, as in "3 of 17"; its check; and its text.
pub type Row = [String; 3];

fn check(number: &str, text: &str) -> String {
    // The letter keeps a spreadsheet from taking it for a number.
    format!("x{:012x}", hash(number.bytes().chain(text.bytes())) >> 16)
}

/// JSON in which no program will change a character: ASCII, with no two spaces in a row and nothing
/// like Excel's own escapes (`_x000D_`). Outside its strings, JSON has none of these.
fn harden(json: &str) -> String {
    let (mut text, mut before) = (String::with_capacity(json.len()), '{');
    for c in json.chars() {
        if c.is_ascii_graphic() && (before, c) != ('_', 'x') || c == ' ' && before != ' ' {
            text.push(c);
        } else {
            c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(text, "\\u{unit:04x}"));
        }
        before = c;
    }
    text
}

/// Cuts JSON into rows. None starts or ends with a space.
pub fn split(json: &str) -> Vec<Row> {
    let text = harden(json);
    let (mut rest, mut parts) = (text.as_str(), Vec::new());
    while !rest.is_empty() {
        // There is room for a space at either end to become its escape.
        let (part, after) = rest.split_at(rest.len().min(LONGEST_ROW - 2 * SPACE.len()));
        let part = part.strip_prefix(' ').map_or(part.to_owned(), |inner| SPACE.to_owned() + inner);
        parts.push(part.strip_suffix(' ').map_or(part.clone(), |inner| inner.to_owned() + SPACE));
        rest = after;
    }
    let row = |(index, part): (usize, &String)| {
        let number = format!("{} of {}", index + 1, parts.len());
        [number.clone(), check(&number, part), part.clone()]
    };
    parts.iter().enumerate().map(row).collect()
}

/// Where a tab has the head of a record.
pub fn head(tab: &SavedTab) -> Option<Position> {
    let mut cells = tab.rows().take(ROWS_SEARCHED).flatten();
    cells.find(|cell| cell.text() == Some(HEAD)).map(|cell| cell.at)
}

/// The refusal of a workbook whose record cannot be used.
pub fn damaged(place: &str, what: &str) -> Error {
    Error::refused_at(Code::RecordDamaged, place, format!("{what}. {REMEDY}"))
}

/// The JSON in the rows under a head.
pub fn join(tab: &SavedTab, head: Position) -> Result<String, Error> {
    let (mut json, mut count, mut last) = (String::new(), None, head);
    let rows = tab.rows().filter(|row| row[0].at.row > head.row);
    for (index, row) in rows.enumerate() {
        let cells: Vec<String> = row.iter().map(SavedCell::label).collect();
        let at = |column: usize| tab.place(row[column.min(row.len() - 1)].at);
        let own_count = cells[0]
            .strip_prefix(&format!("{} of ", index + 1))
            .and_then(|count| count.parse::<usize>().ok());
        let Some(all) = own_count.filter(|own| *count.get_or_insert(*own) == *own && index < *own)
        else {
            return Err(damaged(
                &at(0),
                &format!("the record was edited: expected its row {} here", index + 1),
            ));
        };
        match &cells[..] {
            [number, code, text]
                if *code == check(number, text)
                    && row.iter().all(|cell| cell.formula.is_none()) =>
            {
                json += text
            }
            _ => {
                return Err(damaged(
                    &format!("{}:{}", at(1), row[row.len() - 1].at),
                    "the record was edited: this row does not agree with its check",
                ));
            }
        }
        (count, last) = (Some(all), row[0].at);
        if index + 1 == all && tab.cells().last().is_some_and(|cell| cell.at.row == last.row) {
            return Ok(json);
        }
    }
    Err(damaged(&tab.place(last), "the record is cut short: its rows after this one are missing"))
}

impl Record {
    /// Its rows.
    pub fn to_rows(&self) -> Vec<Row> {
        // Only a map whose keys are not text can fail, and a record has none.
        split(&serde_json::to_string(self).unwrap_or_default())
    }

    /// Reads the rows under a head.
    pub fn from_rows(tab: &SavedTab, head: Position) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versions {
            format: u32,
            release: String,
        }
        let (json, place) = (join(tab, head)?, tab.place(head));
        let unreadable = |error| damaged(&place, &format!("the record cannot be read ({error})"));
        match serde_json::from_str(&json).map_err(unreadable)? {
            Versions { format, release } if format > FORMAT_VERSION => {
                let message = format!(
                    "this workbook is in format {format}, and this release reads up to format \
                     {FORMAT_VERSION}; use lossbook {release} or later"
                );
                Err(Error::refused_at(Code::FormatTooNew, &place, message))
            }
            Versions { format: ..2, .. } => {
                Err(damaged(&place, "the record names a format that had no Record tab"))
            }
            _ => serde_json::from_str(&json).map_err(unreadable),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_comes_back_from_rows_that_no_program_would_change() {
        let text = "é𝟙  a _x000D_ \t\u{7f} ".repeat(900) + &"a ".repeat(9000);
        let rows = split(&serde_json::to_string(&text).unwrap());
        for [_, _, row] in &rows {
            assert!(row.len() <= LONGEST_ROW && row.is_ascii() && row.trim() == row);
            assert!(!row.contains("  ") && !row.contains("_x"));
        }
        let joined: String = rows.iter().map(|row| row[2].as_str()).collect();
        assert_eq!(serde_json::from_str::<String>(&joined).unwrap(), text);
    }
}
