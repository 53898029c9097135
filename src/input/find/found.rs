//! What the first stage gives.

use std::collections::HashMap;

use crate::error::Note;
use crate::input::grid::Grid;
use crate::input::layout::table::Table;
use crate::study::sources::Range;

/// A rectangle of numbers, with labels along its sides if it has any.
#[derive(Clone, Debug)]
pub struct Block<'a> {
    pub grid: &'a Grid,
    pub range: Range,
    /// The labels down its left side, and those across its top.
    pub side: Option<Range>,
    pub heads: Option<Range>,
    /// The texts that tell it from the other blocks that share its labels.
    pub own_titles: Vec<String>,
    /// The lines above it, the nearest first.
    pub titles: Vec<String>,
    /// What lies at its edges that may be more of it.
    pub notices: Vec<Note>,
    /// Why it is not whole.
    pub fault: Option<Note>,
}

impl<'a> Block<'a> {
    /// One with no titles yet.
    pub fn new(grid: &'a Grid, range: Range, side: Option<Range>, heads: Option<Range>) -> Self {
        Self {
            grid,
            range,
            side,
            heads,
            own_titles: Vec::new(),
            titles: Vec::new(),
            notices: Vec::new(),
            fault: None,
        }
    }

    /// Its first row, with its heads.
    pub fn top(&self) -> u32 {
        self.heads.as_ref().unwrap_or(&self.range).rows.first()
    }
}

/// One figure for each of a run of periods, down a column or along a row.
#[derive(Clone, Debug)]
pub struct List<'a> {
    pub grid: &'a Grid,
    pub range: Range,
    pub labels: Range,
    /// The words over it, the outermost first.
    pub heading: String,
    /// The text beside its first label, and the lines above it, the nearest first.
    pub own_title: Option<String>,
    pub titles: Vec<String>,
    /// The cell of each of those lines.
    pub title_cells: Vec<(u32, u32)>,
}

/// All that was found in a file.
#[derive(Debug, Default)]
pub struct Found<'a> {
    pub blocks: Vec<Block<'a>>,
    pub tables: Vec<Table<'a>>,
    pub lists: Vec<List<'a>>,
    /// What may be more of a table, after that table's number.
    pub notices: Vec<(usize, Note)>,
    /// What looks like a triangle, and what it lacks.
    pub near_misses: Vec<Note>,
}

/// The areas of a sheet that are accounted for, filed by row so that asking takes no longer as they grow in number.
#[derive(Clone, Debug, Default)]
pub struct Taken(HashMap<u32, Vec<(Range, bool)>>);

impl Taken {
    const BAND: u32 = 32;

    fn file(&mut self, range: &Range, is_table: bool) {
        for band in range.rows.first() / Self::BAND..=range.rows.last() / Self::BAND {
            self.0.entry(band).or_default().push((range.bounds(), is_table));
        }
    }

    /// Adds an area.
    pub fn add(&mut self, range: &Range) {
        self.file(range, false);
    }

    /// Adds a table's area, in which a block may still be found.
    pub fn add_table(&mut self, range: &Range) {
        self.file(range, true);
    }

    fn at(&self, row: u32, column: u32) -> impl Iterator<Item = bool> {
        let band = self.0.get(&(row / Self::BAND)).into_iter().flatten();
        band.filter(move |(range, _)| range.spans(row, column)).map(|(_, is_table)| *is_table)
    }

    /// Whether a cell lies in an area.
    pub fn contains(&self, row: u32, column: u32) -> bool {
        self.at(row, column).next().is_some()
    }

    /// Whether it lies in one that is no table.
    pub fn is_closed(&self, row: u32, column: u32) -> bool {
        self.at(row, column).any(|is_table| !is_table)
    }
}
