//! A table as it was read.

use super::kinds::TableKind;
use crate::study::field::Value;
use crate::study::place::Place;

/// One row of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// Its row on the sheet.
    pub line: u32,
    /// A value or none for each declared column.
    pub values: Vec<Option<Value>>,
}

impl Row {
    /// The number in a column, if there is one.
    pub fn number(&self, column: usize) -> Option<f64> {
        self.values.get(column)?.as_ref()?.number()
    }
}

/// A table as it was read. It has at least one row.
#[derive(Clone, Debug, PartialEq)]
pub struct DataTable {
    pub kind: TableKind,
    /// The headings and all rows.
    pub place: Place,
    /// Where it was first given, in words.
    pub provenance: String,
    /// The sheet column of each declared column.
    pub columns: Vec<Option<u32>>,
    pub rows: Vec<Row>,
}

impl DataTable {
    /// A column's numbers, with 0 for a blank.
    pub fn numbers(&self, column: usize) -> Vec<f64> {
        self.rows.iter().map(|row| row.number(column).unwrap_or(0.0)).collect()
    }

    /// The cell of a row and a declared column.
    pub fn cell(&self, row: usize, column: usize) -> Place {
        let at =
            self.rows.get(row).map(|row| row.line).zip(self.columns.get(column).copied().flatten());
        at.map_or(self.place.clone(), |at| Place { first: at, last: at, ..self.place.clone() })
    }
}
