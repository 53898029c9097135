//! A workbook as it was saved: values, formulas and defined names, whichever program wrote it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use crate::study::field::quoted;
use crate::study::place::column_name;

/// Excel's last row and column.
const LAST: Position = Position { row: (1 << 20) - 1, column: (1 << 14) - 1 };

/// A cell's row and column, counted from zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub row: u32,
    pub column: u32,
}

impl Position {
    /// The cell at a row and column.
    pub fn new(row: u32, column: u32) -> Self {
        Self { row, column }
    }

    /// From an address such as `$B$4`.
    pub fn parse(address: &str) -> Option<Self> {
        let address = address.strip_prefix('$').unwrap_or(address);
        let letters = address.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (letters, digits) = address.split_at(letters);
        let digits = digits.strip_prefix('$').unwrap_or(digits);
        ((1..=3).contains(&letters.len()) && !digits.starts_with('+')).then_some(())?;
        let letters = letters.bytes().map(|letter| u32::from(letter.to_ascii_uppercase() - b'@'));
        let column = letters.fold(0, |column, letter| 26 * column + letter) - 1;
        let row = digits.parse::<u32>().ok()?.checked_sub(1)?;
        (row <= LAST.row && column <= LAST.column).then_some(Self { row, column })
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", column_name(self.column), u64::from(self.row) + 1)
    }
}

/// A cell's value, or a formula's saved result.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Shown {
    #[default]
    Blank,
    Number(f64),
    Text(Arc<str>),
    Error,
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => f.write_str("nothing"),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => f.write_str(&quoted(text)),
            Self::Error => f.write_str("an error value"),
        }
    }
}

/// How a cell is drawn. Only format 1 gives that a meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ink {
    #[default]
    Other,
    Black,
    White,
}

/// One cell in use.
#[derive(Clone, Debug, PartialEq)]
pub struct SavedCell {
    pub at: Position,
    pub shown: Shown,
    pub formula: Option<Box<str>>,
    pub ink: Ink,
}

impl SavedCell {
    /// Its number, if it shows one.
    pub fn number(&self) -> Option<f64> {
        if let Shown::Number(number) = self.shown { Some(number) } else { None }
    }

    /// Its text, if it shows one.
    pub fn text(&self) -> Option<&str> {
        if let Shown::Text(text) = &self.shown { Some(text.trim()) } else { None }
    }

    /// Its text or its number, as a name.
    pub fn label(&self) -> String {
        self.number().map_or_else(|| self.text().unwrap_or_default().to_owned(), |x| x.to_string())
    }
}

/// What a cell holds, for a message.
pub fn describe(cell: Option<&SavedCell>) -> String {
    match cell {
        None => Shown::Blank.to_string(),
        Some(SavedCell { formula: Some(formula), .. }) => {
            format!("the formula ={}", formula.chars().take(120).collect::<String>())
        }
        Some(cell) => cell.shown.to_string(),
    }
}

/// Whether two numbers are one that another program has saved, perhaps with 15 digits.
pub fn is_same_number(first: f64, second: f64) -> bool {
    (first - second).abs() <= 2e-14 * first.abs()
}

/// Whether a result is the expected one, as another program or machine may work it out.
pub fn is_same_result(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 1e-9 * expected.abs() + 1e-6
}

/// One tab's cells, row by row.
#[derive(Clone, Debug, Default)]
pub struct SavedTab {
    pub name: String,
    cells: Vec<SavedCell>,
}

impl SavedTab {
    /// A tab of those cells that have a formula, or a value that shows.
    pub fn new(name: &str, mut cells: Vec<SavedCell>) -> Self {
        cells.retain(|cell| {
            cell.formula.is_some() || cell.shown != Shown::Blank && cell.text() != Some("")
        });
        cells.sort_by_key(|cell| cell.at);
        cells.dedup_by_key(|cell| cell.at);
        Self { name: name.to_owned(), cells }
    }

    /// Every cell in use.
    pub fn cells(&self) -> &[SavedCell] {
        &self.cells
    }

    /// The rows in use. None is empty.
    pub fn rows(&self) -> impl Iterator<Item = &[SavedCell]> + Clone {
        self.cells.chunk_by(|a, b| a.at.row == b.at.row)
    }

    /// The cells in use in one row.
    pub fn row(&self, row: u32) -> &[SavedCell] {
        self.rows_between(row, row)
    }

    /// The cells in use from one row to another.
    pub fn rows_between(&self, first: u32, last: u32) -> &[SavedCell] {
        let from = &self.cells[self.cells.partition_point(|cell| cell.at.row < first)..];
        &from[..from.partition_point(|cell| cell.at.row <= last)]
    }

    /// One cell, if it is in use.
    pub fn get(&self, at: Position) -> Option<&SavedCell> {
        self.cells.get(self.cells.binary_search_by_key(&at, |cell| cell.at).ok()?)
    }

    /// A cell's text or number as a name; empty if it has none.
    pub fn label(&self, row: u32, column: u32) -> String {
        self.get(Position { row, column }).map(SavedCell::label).unwrap_or_default()
    }

    /// A cell's number.
    pub fn number(&self, row: u32, column: u32) -> Option<f64> {
        self.get(Position { row, column })?.number()
    }

    /// A cell as a message names it.
    pub fn place(&self, at: Position) -> String {
        format!("{}!{at}", self.name)
    }
}

/// Splits off the text up to the closing quote, in which a doubled quote stands for one.
pub fn split_quoted(text: &str, quote: char) -> (&str, &str) {
    let mut marks = text.match_indices(quote).map(|(at, _)| at).peekable();
    while let Some(at) = marks.next() {
        if marks.next_if_eq(&(at + 1)).is_none() {
            return (&text[..at], &text[at + 1..]);
        }
    }
    (text, "")
}

/// A rectangle of cells on one tab.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    /// The tab's number.
    pub tab: usize,
    pub first: Position,
    pub last: Position,
}

impl Area {
    /// How many rows and columns it has.
    pub fn size(self) -> [u32; 2] {
        [self.last.row + 1 - self.first.row, self.last.column + 1 - self.first.column]
    }

    /// Whether a cell of its tab lies within it.
    pub fn contains(self, at: Position) -> bool {
        (self.first.row..=self.last.row).contains(&at.row)
            && (self.first.column..=self.last.column).contains(&at.column)
    }
}

/// A defined name as it is spelled, and what it stands for on any tab that has it.
#[derive(Clone, Debug)]
struct DefinedName {
    name: String,
    /// Without those whose cells were deleted, or that are no rectangle.
    areas: Vec<Area>,
    /// How many times it is defined.
    count: usize,
}

/// A workbook's tabs and defined names.
#[derive(Clone, Debug, Default)]
pub struct SavedWorkbook {
    pub tabs: Vec<SavedTab>,
    /// By name in lower case.
    names: BTreeMap<String, DefinedName>,
    /// Formulas are read from xlsx files only.
    pub has_formulas: bool,
}

impl SavedWorkbook {
    /// `names` are each a defined name and the reference that it stands for.
    pub fn new<'a>(
        tabs: Vec<SavedTab>,
        names: impl IntoIterator<Item = (&'a str, &'a str)>,
        has_formulas: bool,
    ) -> Self {
        let mut workbook = Self { tabs, names: BTreeMap::new(), has_formulas };
        for (name, reference) in names {
            let area = workbook.parse_reference(reference);
            workbook.add_name(name, area);
        }
        workbook
    }

    /// `'Paid Data'!$B$4:$K$13`, or `$'Paid Data'.$B$4:.$K$13` as OpenDocument has it.
    fn parse_reference(&self, reference: &str) -> Option<Area> {
        let reference = reference.trim_start_matches(['=', '$']);
        let (name, cells) = match reference.strip_prefix('\'') {
            Some(quoted) => {
                let (name, rest) = split_quoted(quoted, '\'');
                (name.replace("''", "'"), rest.get(1..)?)
            }
            None => {
                let (name, cells) = reference.split_once('!').or(reference.split_once('.'))?;
                (name.to_owned(), cells)
            }
        };
        let (first, last) = cells.split_once(':').unwrap_or((cells, cells));
        let (first, last) =
            (Position::parse(first)?, Position::parse(last.rsplit(['.', '!']).next()?)?);
        let tab = self.tab_number(&name)?;
        (first.row <= last.row && first.column <= last.column).then_some(Area { tab, first, last })
    }

    /// The number of the tab of this name.
    pub fn tab_number(&self, name: &str) -> Option<usize> {
        self.tabs.iter().position(|tab| tab.name == name)
    }

    /// The tab of this name.
    pub fn tab(&self, name: &str) -> Option<&SavedTab> {
        self.tabs.get(self.tab_number(name)?)
    }

    /// The cells that a defined name stands for.
    pub fn area(&self, name: &str) -> Option<Area> {
        // A copy of a tab gets names of its own, and the original's name with a number added.
        let areas = &self.names.get(&name.to_lowercase())?.areas;
        let is_copy = |area: &Area| {
            areas.iter().any(|other| {
                other.tab != area.tab
                    && self.tabs[area.tab].name.starts_with(&self.tabs[other.tab].name)
            })
        };
        areas.iter().copied().min_by_key(|area| (is_copy(area), area.tab))
    }

    /// Whether a name is defined, even if its cells are gone.
    pub fn has_name(&self, name: &str) -> bool {
        self.names.contains_key(&name.to_lowercase())
    }

    /// Whether a name stands for other cells on some tab than on another.
    pub fn is_ambiguous(&self, name: &str) -> bool {
        self.names.get(&name.to_lowercase()).is_some_and(|defined| defined.count > 1)
    }

    /// Each defined name, and the cells that it stands for.
    pub fn names(&self) -> impl Iterator<Item = (&str, Area)> {
        self.names
            .values()
            .filter_map(|defined| Some((defined.name.as_str(), *defined.areas.first()?)))
    }

    /// Adds a defined name.
    pub fn add_name(&mut self, name: &str, area: Option<Area>) {
        let new = || DefinedName { name: name.to_owned(), areas: Vec::new(), count: 0 };
        let defined = self.names.entry(name.to_lowercase()).or_insert_with(new);
        defined.areas.extend(area);
        defined.count += 1;
    }

    /// An area as a message names it.
    pub fn place(&self, area: Area) -> String {
        let start = self.tabs[area.tab].place(area.first);
        if area.first == area.last { start } else { format!("{start}:{}", area.last) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_are_read_as_each_format_spells_them() {
        let tabs = ["Data", "O'Brien v1.2"].map(|name| SavedTab::new(name, Vec::new())).to_vec();
        let workbook = SavedWorkbook::new(tabs, [], true);
        let place = |text| workbook.parse_reference(text).map(|area| workbook.place(area));
        for text in ["Data!$B$4:$AA$13", "='Data'!B4:AA13", "$Data.$B$4:.$AA$13"] {
            assert_eq!(place(text).unwrap(), "Data!B4:AA13");
        }
        assert_eq!(place("'O''Brien v1.2'!$C$2").unwrap(), "O'Brien v1.2!C2");
        for text in ["#REF!", "Data!#REF!", "Gone!A1", "Data!B2:A1", "Data!A0", "Data!XFE1", "'"] {
            assert_eq!(place(text), None, "{text}");
        }
    }
}
