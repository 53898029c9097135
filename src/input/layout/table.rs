//! A long table or a claim listing, and the part that each of its columns plays.

use std::collections::HashMap;

use crate::input::grid::{Grid, Line};
use crate::input::lexicon::Words;
use crate::study::segment::{Component, Side};
use crate::study::sources::Range;

/// The rows of a table that stand on one sheet.
#[derive(Clone, Debug)]
pub struct Sheet<'a> {
    pub grid: &'a Grid,
    pub lines: Vec<Line<'a>>,
}

impl Sheet<'_> {
    /// The cells of some columns.
    pub fn range(&self, first: u32, last: u32) -> Range {
        let row = |line: Option<&Line>| line.map_or(0, |line| line.row);
        Range::area((row(self.lines.first()), row(self.lines.last())), (first, last))
    }
}

/// A column, and the words over it.
#[derive(Clone, Debug)]
pub struct Heading {
    pub at: u32,
    pub words: Words,
}

/// Rows under one set of headings.
#[derive(Clone, Debug)]
pub struct Table<'a> {
    pub sheets: Vec<Sheet<'a>>,
    pub heading_row: u32,
    pub columns: Vec<Heading>,
    /// Each title within or just above it, after the number of the first row under that title.
    pub sections: Vec<(usize, String)>,
    /// The lines above it, the nearest first.
    pub titles: Vec<String>,
}

impl<'a> Table<'a> {
    /// The sheet on which it starts.
    pub fn grid(&self) -> &'a Grid {
        self.sheets[0].grid
    }

    /// All its rows.
    pub fn lines(&self) -> impl Iterator<Item = Line<'a>> + Clone {
        self.sheets.iter().flat_map(|sheet| sheet.lines.iter().copied())
    }

    /// The words over a column; none for a column that is not its own.
    pub fn heading(&self, at: u32) -> Words {
        self.columns
            .iter()
            .find(|column| column.at == at)
            .map(|column| column.words.clone())
            .unwrap_or_default()
    }

    /// Its cells on its first sheet.
    pub fn range(&self) -> Range {
        let at = |column: Option<&Heading>| column.map_or(0, |column| column.at);
        self.sheets[0].range(at(self.columns.first()), at(self.columns.last()))
    }

    /// Those cells as a message names them.
    pub fn place(&self) -> String {
        format!("{}!{}", self.grid().name, self.range())
    }

    /// A heading's cell as a message names it.
    pub fn heading_place(&self, at: u32) -> String {
        self.grid().place(self.heading_row, at).to_string()
    }

    /// The cell of its `index`th row in a column, as a message names it.
    pub fn cell_place(&self, mut index: usize, at: u32) -> String {
        for sheet in &self.sheets {
            match sheet.lines.get(index) {
                Some(line) => return sheet.grid.place(line.row, at).to_string(),
                None => index -= sheet.lines.len(),
            }
        }
        self.place()
    }
}

/// A column of years or dates, with a second that has the quarter or the month if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeColumn {
    pub at: u32,
    pub part: Option<u32>,
}

impl TimeColumn {
    /// The first and the last of its columns.
    pub fn ends(self) -> (u32, u32) {
        (self.at, self.part.unwrap_or(self.at))
    }
}

/// One of the segments that a table holds.
#[derive(Clone, Debug, Default)]
pub struct Group {
    pub name: String,
    /// The same without its side of reinsurance.
    pub line: String,
    pub side: Option<Side>,
    pub component: Option<Component>,
    pub currency: Option<String>,
    pub is_in_total: bool,
}

/// What the columns other than the amounts are for.
#[derive(Clone, Debug)]
pub struct Roles {
    pub origin: TimeColumn,
    pub development: TimeColumn,
    /// Whether rows are transactions, of which a cell may have any number.
    pub is_listing: bool,
    /// Whether its dates are valuations, at each of which a claim that is not listed is closed.
    pub is_at_valuations: bool,
    /// Whether rows that share a cell are meant to be added up.
    pub may_share_cells: bool,
    /// Each row's claim, by a number, where a claim may have several rows.
    pub claims: Option<Vec<u32>>,
    pub groups: Vec<Group>,
    /// Each row's group; `None` for a row of totals.
    pub group_of: Vec<Option<u32>>,
    /// What the amounts of some rows are multiplied by: 0 for a void one, and −1 for a recovery.
    pub weights: HashMap<usize, f64>,
}
