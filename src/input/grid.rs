//! A sheet as a sparse grid. Its memory follows the cells in use, wherever they lie.

use super::references::Reference;
use std::collections::HashMap;
use std::ops::RangeBounds;
use std::sync::Arc;

use super::number::Decimal;
use crate::calendar::Date;
use crate::study::field::quoted;
use crate::study::place::Place;

/// What a cell that is not empty holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Datum<'a> {
    Number(f64),
    /// Trimmed, and never empty.
    Text(&'a str),
    Date(Date),
    /// An error value, such as `#REF!`.
    Error(&'a str),
    /// A formula whose result was not saved in the file.
    Unsaved,
}

impl<'a> Datum<'a> {
    /// The text, if it is text.
    pub fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The cell as a name or a label.
    pub fn label(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) | Self::Error(text) => text.to_owned(),
            Self::Date(date) => date.to_string(),
            Self::Unsaved => String::new(),
        }
    }

    /// The cell as an error message speaks of it.
    pub fn describe(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => quoted(text),
            Self::Date(date) => format!("the date {date}"),
            Self::Error(error) => format!("the error {error}"),
            Self::Unsaved => {
                "a formula with no saved result (open the file in Excel and save it)".into()
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Tag {
    Number,
    Text,
    Date,
    Error,
    Unsaved,
}

/// One cell in 16 bytes. Text is a start and a length within the grid's one string.
#[derive(Clone, Copy, Debug)]
struct Packed {
    row: u32,
    column: u16,
    tag: Tag,
    payload: u64,
}

/// What a number format does to how a figure looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NumberFormat {
    pub is_percent: bool,
    /// 1,000 where it shows thousands, as `#,##0,` does.
    pub divisor: f64,
}

impl NumberFormat {
    /// One that shows a number as it is.
    pub const PLAIN: Self = Self { is_percent: false, divisor: 1.0 };

    /// From a format's code.
    pub fn from_code(code: &str) -> Self {
        let code: String =
            code.split(';').next().unwrap_or_default().split('"').step_by(2).collect();
        let after_digits = code.rsplit(['0', '#']).next().unwrap_or_default();
        Self {
            is_percent: code.contains('%'),
            divisor: 1000f64
                .powi(after_digits.chars().take_while(|c| *c == ',').count().min(3) as i32),
        }
    }
}

/// A file's sheets, and its defined names with the references that they stand for.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub grids: Vec<Grid>,
    pub names: Vec<(String, String)>,
    pub is_xlsx: bool,
}

/// The cells of one sheet.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub name: Arc<str>,
    pub hidden: bool,
    pub hidden_rows: Vec<u32>,
    /// Whether it is a text file, whose name is the file's.
    pub is_text: bool,
    /// Whether days are counted from 1904.
    pub is_1904: bool,
    /// What the formulas refer to, and the formats that change what a number seems, by row and column.
    pub references: HashMap<(u32, u32), Vec<Reference>>,
    pub formats: HashMap<(u32, u32), NumberFormat>,
    /// The decimal mark that the file's form implies, if it implies one.
    pub decimal: Option<Decimal>,
    /// Whether it is split at semicolons, as files are where the comma is the decimal mark.
    pub is_continental: bool,
    cells: Vec<Packed>,
    /// Each row in use, and where its cells start.
    rows: Vec<(u32, u32)>,
    text: String,
}

impl Grid {
    /// An empty sheet.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Adds a cell. Call [`Self::finish`] after the last.
    pub fn push(&mut self, row: u32, column: u32, datum: Datum) {
        let mut keep = |text: &str| {
            let start = self.text.len() as u64;
            self.text.push_str(text);
            start << 32 | text.len() as u64
        };
        let (tag, payload) = match datum {
            Datum::Number(number) if number.is_finite() => (Tag::Number, number.to_bits()),
            Datum::Number(_) => (Tag::Error, keep("#NUM!")),
            Datum::Text(text) => match without_leaders(text.trim_matches(is_blank)) {
                "" => return,
                text => (Tag::Text, keep(text)),
            },
            Datum::Date(Date { year, month, day }) => {
                (Tag::Date, (year as u64) << 16 | u64::from(month) << 8 | u64::from(day))
            }
            Datum::Error(error) => (Tag::Error, keep(error)),
            Datum::Unsaved => (Tag::Unsaved, 0),
        };
        self.cells.push(Packed { row, column: column.min(u16::MAX.into()) as u16, tag, payload });
    }

    /// Puts the cells in order, ready for reading.
    pub fn finish(mut self) -> Self {
        let position = |cell: &Packed| (cell.row, cell.column);
        if !self.cells.is_sorted_by_key(position) {
            self.cells.sort_by_key(position);
        }
        self.cells.dedup_by_key(|cell| position(cell));
        self.cells.shrink_to_fit();
        for (index, cell) in (0..).zip(&self.cells) {
            if self.rows.last().is_none_or(|last| last.0 != cell.row) {
                self.rows.push((cell.row, index));
            }
        }
        self
    }

    /// A sheet from lines with `|` between their cells.
    #[cfg(test)]
    pub fn from_text(text: &str) -> Self {
        let mut grid = Self::new("Sheet");
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split('|')) {
                grid.push(row, column, cell.parse().map_or(Datum::Text(cell), Datum::Number));
            }
        }
        grid.finish()
    }

    /// Whether any cell has a formula that refers to another.
    pub fn has_formulas(&self) -> bool {
        !self.references.is_empty()
    }

    /// The cells that a cell's formula refers to.
    pub fn references(&self, row: u32, column: u32) -> &[Reference] {
        self.references.get(&(row, column)).map_or(&[], Vec::as_slice)
    }

    /// A cell's number format.
    pub fn format(&self, row: u32, column: u32) -> NumberFormat {
        self.formats.get(&(row, column)).copied().unwrap_or(NumberFormat::PLAIN)
    }

    /// How many cells are in use.
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// How many bytes of text it holds.
    pub fn text_bytes(&self) -> usize {
        self.text.len()
    }

    fn unpack(&self, cell: &Packed) -> Datum<'_> {
        let text = || {
            let start = (cell.payload >> 32) as usize;
            self.text.get(start..start + cell.payload as u32 as usize).unwrap_or_default()
        };
        match cell.tag {
            Tag::Number => Datum::Number(f64::from_bits(cell.payload)),
            Tag::Text => Datum::Text(text()),
            Tag::Date => Datum::Date(Date {
                year: (cell.payload >> 16) as i32,
                month: (cell.payload >> 8) as u8,
                day: cell.payload as u8,
            }),
            Tag::Error => Datum::Error(text()),
            Tag::Unsaved => Datum::Unsaved,
        }
    }

    fn line(&self, index: usize) -> Line<'_> {
        let (row, start) = self.rows[index];
        let end = self.rows.get(index + 1).map_or(self.cells.len(), |next| next.1 as usize);
        Line { grid: self, row, cells: &self.cells[start as usize..end] }
    }

    /// The rows in use within a range.
    pub fn lines(
        &self,
        rows: impl RangeBounds<u32>,
    ) -> impl DoubleEndedIterator<Item = Line<'_>> + Clone {
        use std::ops::Bound::*;
        let before = |row: u32| self.rows.partition_point(|line| line.0 < row);
        let through = |row: u32| self.rows.partition_point(|line| line.0 <= row);
        let start = match rows.start_bound() {
            Included(&row) => before(row),
            Excluded(&row) => through(row),
            Unbounded => 0,
        };
        let end = match rows.end_bound() {
            Included(&row) => through(row),
            Excluded(&row) => before(row),
            Unbounded => self.rows.len(),
        };
        (start..end).map(|index| self.line(index))
    }

    /// One row, in use or not.
    pub fn row(&self, row: u32) -> Line<'_> {
        let found = self.rows.binary_search_by_key(&row, |line| line.0);
        found.map_or(Line { grid: self, row, cells: &[] }, |index| self.line(index))
    }

    /// A cell's contents.
    pub fn get(&self, row: u32, column: u32) -> Option<Datum<'_>> {
        self.row(row).get(column)
    }

    /// The place of one cell.
    pub fn place(&self, row: u32, column: u32) -> Place {
        self.area((row, column), (row, column))
    }

    /// The place of a rectangle.
    pub fn area(&self, first: (u32, u32), last: (u32, u32)) -> Place {
        Place { sheet: self.name.clone(), first, last }
    }
}

/// White space, and the invisible marks that pasted text brings along.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{1a}' | '\0')
}

/// A text without the runs of dots that lead the eye along a printed row.
fn without_leaders(mut text: &str) -> &str {
    let is_leader = |c: char| c == '.' || is_blank(c);
    if text.starts_with("....") {
        text = text.trim_start_matches(is_leader);
    }
    if text.ends_with("....") || text.ends_with(". . .") {
        text.trim_end_matches(is_leader)
    } else {
        text
    }
}

/// One row of a grid.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    grid: &'a Grid,
    pub row: u32,
    cells: &'a [Packed],
}

impl<'a> Line<'a> {
    /// A cell's contents.
    pub fn get(self, column: u32) -> Option<Datum<'a>> {
        // Most rows have no gaps, so the column is usually its own index.
        let guess = self.cells.get(column as usize).filter(|cell| u32::from(cell.column) == column);
        let search = || {
            self.cells
                .get(self.cells.binary_search_by_key(&column, |cell| cell.column.into()).ok()?)
        };
        guess.or_else(search).map(|cell| self.grid.unpack(cell))
    }

    /// The cells in use, left to right, each with its column.
    pub fn cells(
        self,
    ) -> impl DoubleEndedIterator<Item = (u32, Datum<'a>)> + ExactSizeIterator + Clone {
        self.cells.iter().map(|cell| (cell.column.into(), self.grid.unpack(cell)))
    }

    /// The cells in use from a column on.
    pub fn from(self, column: u32) -> impl Iterator<Item = (u32, Datum<'a>)> + Clone {
        let start = self.cells.partition_point(|cell| u32::from(cell.column) < column);
        Self { cells: &self.cells[start..], ..self }.cells()
    }
}
