//! Handles on cells and ranges.

use std::ops::{Bound, RangeBounds};

/// Names one tab of a [`Book`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TabId(pub(super) usize);

/// One cell. It carries its dollar signs, and its defined name if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub(super) tab: TabId,
    pub(super) row: usize,
    pub(super) column: usize,
    fixed_row: bool,
    fixed_column: bool,
    pub(super) name: Option<u32>,
}

impl Cell {
    pub(super) fn new(tab: TabId, (row, column): (usize, usize)) -> Self {
        Self { tab, row, column, fixed_row: false, fixed_column: false, name: None }
    }

    /// Its row and column, from zero.
    pub fn position(self) -> (usize, usize) {
        (self.row, self.column)
    }

    /// As `$A$1`.
    pub fn fixed(self) -> Self {
        self.fixed_row().fixed_column()
    }

    /// As `A$1`.
    pub fn fixed_row(self) -> Self {
        Self { fixed_row: true, ..self }
    }

    /// As `$A1`.
    pub fn fixed_column(self) -> Self {
        Self { fixed_column: true, ..self }
    }

    /// The range from this cell to another, below and right of it on the same tab.
    pub fn to(self, last: Self) -> Span {
        Span { first: Self { name: None, ..self }, last: Self { name: None, ..last } }
    }

    fn moved(self, rows: usize, columns: usize) -> Self {
        Self { row: self.row + rows, column: self.column + columns, name: None, ..self }
    }

    pub(super) fn write_address(self, text: &mut String) {
        if self.fixed_column {
            text.push('$');
        }
        let start = text.len();
        let mut rest = self.column + 1;
        while rest > 0 {
            text.insert(start, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        if self.fixed_row {
            text.push('$');
        }
        text.push_str(&(self.row + 1).to_string());
    }
}

/// A rectangle of cells. Parts taken from it keep its dollar signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub(super) first: Cell,
    pub(super) last: Cell,
}

impl Span {
    /// How many rows it has.
    pub fn rows(self) -> usize {
        self.last.row + 1 - self.first.row
    }

    /// How many columns it has.
    pub fn columns(self) -> usize {
        self.last.column + 1 - self.first.column
    }

    /// How many cells it has.
    pub fn count(self) -> usize {
        self.rows() * self.columns()
    }

    /// The cell at a row and column within it.
    pub fn cell(self, row: usize, column: usize) -> Cell {
        debug_assert!(row < self.rows() && column < self.columns());
        self.first.moved(row, column)
    }

    /// The `index`th cell of a single row or column.
    pub fn at(self, index: usize) -> Cell {
        self.cell(index / self.columns(), index % self.columns())
    }

    /// Its last cell.
    pub fn end(self) -> Cell {
        self.last
    }

    /// One of its rows.
    pub fn row(self, row: usize) -> Self {
        self.cell(row, 0).to(self.cell(row, self.columns() - 1))
    }

    /// One of its columns.
    pub fn column(self, column: usize) -> Self {
        self.cell(0, column).to(self.cell(self.rows() - 1, column))
    }

    /// A part of a single row or column, which must not be empty.
    pub fn part(self, range: impl RangeBounds<usize>) -> Self {
        let first = if let Bound::Included(&first) = range.start_bound() { first } else { 0 };
        let last = match range.end_bound() {
            Bound::Included(&last) => last,
            Bound::Excluded(&end) => end.saturating_sub(1),
            Bound::Unbounded => self.count() - 1,
        };
        self.at(first).to(self.at(last))
    }

    /// As `$A$1:$B$2`.
    pub fn fixed(self) -> Self {
        self.first.fixed().to(self.last.fixed())
    }

    /// As `A$1:B$2`.
    pub fn fixed_rows(self) -> Self {
        self.first.fixed_row().to(self.last.fixed_row())
    }

    /// As `$A1:$B2`.
    pub fn fixed_columns(self) -> Self {
        self.first.fixed_column().to(self.last.fixed_column())
    }

    /// Its cells, row by row.
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        (0..self.count()).map(move |index| self.at(index))
    }
}
