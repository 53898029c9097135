//! The HTML and SpreadsheetML 2003 that reporting systems save as `.xls`.

use html5gum::{Token, Tokenizer};

use super::grid::{Datum, Grid};
use super::refusal::Budget;
use crate::calendar::Date;
use crate::error::Error;

/// No cell of a real report spans more rows or columns.
const WIDEST_SPAN: u32 = 256;

/// Whether a text starts as a web page or as XML.
pub fn is_markup(text: &str) -> bool {
    let start = text[..text.floor_char_boundary(256)].trim_start().to_lowercase();
    ["<?xml", "<!doctype", "<html", "<table", "<head", "<meta", "<style", "<div", "<workbook"]
        .iter()
        .any(|tag| start.starts_with(tag))
}

/// Where the reader stands.
#[derive(Default)]
struct Cursor {
    row: u32,
    column: u32,
    text: String,
    /// The value that an attribute gives the open cell, and the columns that it spans.
    number: Option<f64>,
    span: u32,
    /// For each column, the first row that a cell above no longer covers.
    covered_until: Vec<u32>,
}

impl Cursor {
    /// Writes the text so far to the cell, and moves past it.
    fn finish_cell(&mut self, grid: &mut Grid) {
        let text = std::mem::take(&mut self.text).split_whitespace().collect::<Vec<_>>().join(" ");
        let date = || {
            Date::new(
                text.get(..4)?.parse().ok()?,
                text.get(5..7)?.parse().ok()?,
                text.get(8..10)?.parse().ok()?,
            )
            .filter(|_| text.contains('T'))
        };
        // As in a text file, "1.234" may be a thousand, so only plain numbers are taken for what they seem.
        let plain = text.parse::<f64>().ok().filter(|number| {
            number.is_finite()
                && text.rsplit_once('.').is_none_or(|(_, decimals)| decimals.len() != 3)
        });
        let datum =
            self.number.take().or(plain).map(Datum::Number).or_else(|| date().map(Datum::Date));
        grid.push(self.row, self.column, datum.unwrap_or(Datum::Text(&text)));
        self.column += std::mem::take(&mut self.span);
    }

    /// Ends a row, or a line of text outside any table.
    fn finish_row(&mut self, grid: &mut Grid, is_table_row: bool) {
        let has_text = !self.text.trim().is_empty();
        self.finish_cell(grid);
        (self.row, self.column) = (self.row + u32::from(is_table_row || has_text), 0);
    }
}

/// A page as one sheet called `name`, or a SpreadsheetML file's sheets.
pub fn read(name: &str, text: &str) -> Result<Vec<Grid>, Error> {
    let (mut grids, mut grid, mut budget) = (Vec::new(), Grid::new(name), Budget::default());
    let (mut at, mut is_skipping, mut is_number) = (Cursor::default(), false, false);
    grid.is_text = true;
    for token in Tokenizer::new(text).flatten() {
        let local = |name: &[u8]| {
            String::from_utf8_lossy(name).rsplit(':').next().unwrap_or_default().to_owned()
        };
        match token {
            Token::StartTag(tag) => {
                let attribute = |wanted: &str| {
                    tag.attributes
                        .iter()
                        .find(|(name, _)| local(name) == wanted)
                        .map(|(_, value)| String::from_utf8_lossy(value).into_owned())
                };
                let count =
                    |wanted: &str| attribute(wanted).and_then(|value| value.parse::<u32>().ok());
                match local(&tag.name).as_str() {
                    "worksheet" => {
                        grids.push(budget.finish(std::mem::replace(
                            &mut grid,
                            Grid::new(&attribute("name").unwrap_or_default()),
                        )));
                        at = Cursor::default();
                    }
                    "tr" | "row" => {
                        at.finish_row(&mut grid, at.column > 0 || at.span > 0);
                        at.row = count("index")
                            .map_or(at.row, |index| index.saturating_sub(1).clamp(at.row, 1 << 24));
                    }
                    "td" | "th" | "cell" => {
                        at.finish_cell(&mut grid);
                        at.column = count("index")
                            .map_or(at.column, |index| index.saturating_sub(1).min(1 << 14));
                        while at
                            .covered_until
                            .get(at.column as usize)
                            .is_some_and(|row| *row > at.row)
                        {
                            at.column += 1;
                        }
                        at.span = count("colspan")
                            .or(count("mergeacross").map(|more| more.saturating_add(1)))
                            .unwrap_or(1)
                            .clamp(1, WIDEST_SPAN);
                        let (first, end) =
                            (at.column as usize, (at.column + at.span).min(1 << 14) as usize);
                        at.covered_until.resize(at.covered_until.len().max(end), 0);
                        at.covered_until.iter_mut().take(end).skip(first).for_each(|row| {
                            *row = at.row + count("rowspan").unwrap_or(1).min(WIDEST_SPAN)
                        });
                        at.number = attribute("num").and_then(|value| value.parse().ok());
                    }
                    "data" => is_number = attribute("type").as_deref() == Some("Number"),
                    "br" => at.text.push(' '),
                    "style" | "script" | "title" | "documentproperties" | "excelworkbook"
                    | "worksheetoptions" | "comment" => is_skipping = !tag.self_closing,
                    _ => {}
                }
                if tag.self_closing && local(&tag.name) == "row" {
                    at.finish_row(&mut grid, true);
                }
            }
            Token::EndTag(tag) => match local(&tag.name).as_str() {
                "data" if is_number => at.number = at.text.trim().parse().ok(),
                "td" | "th" | "cell" => at.finish_cell(&mut grid),
                "tr" | "row" | "table" => at.finish_row(&mut grid, true),
                "p" | "div" | "caption" | "h1" | "h2" | "h3" | "h4" if at.span == 0 => {
                    at.finish_row(&mut grid, false)
                }
                "style" | "script" | "title" | "documentproperties" | "excelworkbook"
                | "worksheetoptions" | "comment" => is_skipping = false,
                _ => {}
            },
            Token::String(text) if !is_skipping => at.text += &String::from_utf8_lossy(&text),
            _ => {}
        }
        budget.check(&grid)?;
    }
    at.finish_cell(&mut grid);
    grids.push(budget.finish(grid));
    grids.retain(|grid| grid.cell_count() > 0);
    Ok(grids)
}
