//! A workbook in memory: its tabs, their cells and the defined names.

use std::collections::HashSet;

use super::style::{Role, Style};
use super::{Cell, Chart, Expr, Span, TabId, Value};

/// Why a workbook could not be built.
#[derive(Debug, thiserror::Error)]
pub enum SheetError {
    /// A cell would have shown an error value, or Excel would refuse its formula.
    #[error("the figure at {0} cannot be worked out")]
    Figure(String),
    /// The file could not be put together.
    #[error(transparent)]
    Xlsx(#[from] rust_xlsxwriter::XlsxError),
    /// The file could not be sealed.
    #[error(transparent)]
    Zip(#[from] zip::result::ZipError),
}

/// What Excel lets a user type in a cell.
#[derive(Clone, Debug)]
pub enum Rule {
    /// One of these words.
    List(Vec<String>),
    /// These words are offered, and other entries are allowed.
    Suggest(Vec<String>),
    /// A number within these bounds.
    Between(f64, f64),
    /// A whole number within these bounds.
    Whole(i32, i32),
    /// Anything; only the help text shows.
    Any,
}

/// What one cell holds.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub value: Value,
    pub formula: Option<Box<str>>,
    pub role: Role,
    pub style: Style,
}

/// One tab's contents.
#[derive(Debug, Default)]
pub(super) struct Sheet {
    pub name: String,
    /// The name as a formula on another tab spells it, with its `!`.
    prefix: String,
    pub rank: u32,
    pub rows: Vec<Vec<Option<Entry>>>,
    /// The first row and column that scroll.
    pub frozen: (usize, usize),
    pub least_widths: Vec<(usize, f64)>,
    pub one_page: bool,
    pub last_printed_row: Option<usize>,
    pub charts: Vec<((usize, usize), Chart)>,
    pub links: Vec<((usize, usize), TabId)>,
    pub rules: Vec<(Span, Rule, String)>,
    /// Ranges that turn red while a condition holds.
    pub alerts: Vec<(Span, String)>,
}

impl Sheet {
    /// What a cell holds.
    pub fn entry(&self, row: usize, column: usize) -> Option<&Entry> {
        self.rows.get(row)?.get(column)?.as_ref()
    }

    /// Each cell in use, with its row and column.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, &Entry)> {
        self.rows.iter().enumerate().flat_map(|(row, cells)| {
            let cells = cells.iter().enumerate();
            cells.filter_map(move |(column, entry)| Some((row, column, entry.as_ref()?)))
        })
    }
}

/// A workbook under construction.
#[derive(Debug, Default)]
pub struct Book {
    pub(super) sheets: Vec<Sheet>,
    pub(super) names: Vec<(String, Span)>,
    taken_names: HashSet<String>,
    /// The first cell that went wrong.
    pub(super) fault: Option<String>,
}

const LONGEST_TAB_NAME: usize = 31;
const LONGEST_FORMULA: usize = 8192;

impl Book {
    /// Adds a sheet under a legal and unique form of `name`.
    pub(super) fn add_sheet(&mut self, name: &str, rank: u32) -> TabId {
        let name = self.legal_tab_name(name);
        let plain = name.len() > 3 && name.bytes().all(|byte| byte.is_ascii_alphabetic());
        let prefix = if plain { format!("{name}!") } else { format!("'{name}'!") };
        self.sheets.push(Sheet { name, prefix, rank, ..Sheet::default() });
        TabId(self.sheets.len() - 1)
    }

    /// The tabs and their names, in the order in which they stand.
    pub fn tabs(&self) -> Vec<(TabId, &str)> {
        let tabs = self.sheets.iter().enumerate().map(|(id, sheet)| (TabId(id), &*sheet.name));
        let mut tabs: Vec<_> = tabs.collect();
        tabs.sort_by_key(|(id, _)| self.sheets[id.0].rank);
        tabs
    }

    /// The tabs of one rank, oldest first.
    pub fn tabs_ranked(&self, rank: u32) -> Vec<TabId> {
        (0..self.sheets.len()).filter(|&id| self.sheets[id].rank == rank).map(TabId).collect()
    }

    fn legal_tab_name(&self, wanted: &str) -> String {
        let illegal = |c: char| "[]:*?/\\'\"!#%".contains(c) || c.is_control();
        let cleaned = wanted.replace(illegal, " ").split_whitespace().collect::<Vec<_>>().join(" ");
        let is_free = |name: &String| {
            let name = name.to_lowercase();
            // Excel keeps "History" for itself.
            !["", "history"].contains(&&*name)
                && self.sheets.iter().all(|sheet| sheet.name.to_lowercase() != name)
        };
        let candidate = |number: usize| {
            let suffix = if number > 1 { format!(" {number}") } else { String::new() };
            let mut room = LONGEST_TAB_NAME - suffix.len();
            let fits =
                |c: &char| room.checked_sub(c.len_utf16()).inspect(|left| room = *left).is_some();
            let stem: String = cleaned.chars().take_while(fits).collect();
            (stem.trim_end().to_owned() + &suffix).trim_start().to_owned()
        };
        (1..).map(candidate).find(is_free).unwrap_or_default()
    }

    /// Gives a cell a defined name, by which formulas then refer to it.
    pub fn define(&mut self, name: &str, cell: Cell) -> Cell {
        self.name_range(name, cell.to(cell));
        let mut named = cell;
        named.name = Some(self.names.len() as u32 - 1);
        named
    }

    /// Gives a range a defined name, and gives that name, which has a number added if it was taken.
    pub fn name_range(&mut self, name: &str, cells: Span) -> String {
        let numbered = (1..).map(|n| if n == 1 { name.to_owned() } else { format!("{name}_{n}") });
        let mut free = numbered.filter(|name| self.taken_names.insert(name.to_lowercase()));
        let name = free.next().unwrap_or_default();
        self.names.push((name.clone(), cells.fixed()));
        name
    }

    pub(super) fn name(&self, index: u32) -> &str {
        &self.names[index as usize].0
    }

    pub(super) fn prefix(&self, tab: TabId) -> &str {
        &self.sheets[tab.0].prefix
    }

    /// The first cell that went wrong.
    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }

    /// What a cell holds so far.
    pub fn value(&self, cell: Cell) -> &Value {
        self.value_at(cell.tab, cell.row, cell.column)
    }

    pub(super) fn value_at(&self, tab: TabId, row: usize, column: usize) -> &Value {
        self.sheets[tab.0].entry(row, column).map_or(&Value::Blank, |entry| &entry.value)
    }

    /// A cell's tab and address, for a reader.
    pub fn address(&self, cell: Cell) -> String {
        Expr::from(Cell::new(cell.tab, cell.position())).text(self, None)
    }

    pub(super) fn put(&mut self, cell: Cell, entry: Entry) -> Cell {
        let too_long = entry.formula.as_ref().is_some_and(|text| text.len() > LONGEST_FORMULA);
        if self.fault.is_none() && (entry.value == Value::Error || too_long) {
            self.fault = Some(self.address(cell));
        }
        let rows = &mut self.sheets[cell.tab.0].rows;
        if rows.len() <= cell.row {
            rows.resize_with(cell.row + 1, Vec::new);
        }
        let row = &mut rows[cell.row];
        if row.len() <= cell.column {
            row.resize(cell.column + 1, None);
        }
        let earlier = row[cell.column].replace(entry);
        debug_assert!(earlier.is_none(), "{} is written twice", self.address(cell));
        cell
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::functions::*;
    use crate::sheet::{Compare, Format};

    #[test]
    fn a_formula_is_bracketed_as_it_was_built() {
        let mut book = Book::default();
        let mut data = book.add_tab("My Data", 0);
        let (a, b) =
            (data.input((0, 0), 2.0, Format::General), data.input((0, 27), 3.0, Format::General));
        let rate = book.define("Rate", b);
        let cases = [
            (a - (a - b.fixed_row()), "'My Data'!A1-('My Data'!A1-'My Data'!AB$1)", 3.0),
            (-rate.power(2.0), "-(Rate^2)", -9.0),
            ((-rate).power(2.0), "(-Rate)^2", 9.0),
            (
                6.0 / (rate * 2.0) + sum(a.to(b).fixed()),
                "6/(Rate*2)+SUM('My Data'!$A$1:$AB$1)",
                6.0,
            ),
            (when(rate.equals("a\"b"), 1.0, 0.0), "IF(Rate=\"a\"\"b\",1,0)", 0.0),
        ];
        for (expr, text, value) in cases {
            assert_eq!(expr.text(&book, None), text);
            assert_eq!(book.evaluate(&expr), Value::Number(value));
        }
    }

    #[test]
    fn a_workbook_with_an_error_value_is_not_written() {
        let mut book = Book::default();
        book.add_tab("Ratios", 0).formula((2, 1), Expr::from(1.0) / 0.0, Format::Factor);
        assert!(book.to_xlsx("").unwrap_err().to_string().contains("Ratios!B3"));
    }

    #[test]
    fn tab_names_are_made_legal_and_unique() {
        let mut book = Book::default();
        let long = "x".repeat(80);
        for name in ["O'Brien [A/B]", "History", "auto", "Auto", &long, &long, "///"] {
            book.add_tab(name, 0);
        }
        let names: Vec<_> = book.tabs().into_iter().map(|(_, name)| name).collect();
        let (cut, numbered) = ("x".repeat(31), "x".repeat(29) + " 2");
        assert_eq!(names, ["O Brien A B", "History 2", "auto", "Auto 2", &cut, &numbered, "2"]);
    }
}
