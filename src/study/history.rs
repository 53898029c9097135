//! Where a study's data came from, what was changed since, and the runs before this one.

use super::figures::Figure;
use super::segment::{DataCell, Segment};

/// A file, and the SHA-256 of its bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct InputFile {
    pub name: String,
    pub sha256: String,
}

/// What a cell held when it was read from its source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AsRead {
    Amount(f64),
    Empty,
    /// A format 1 workbook shows that the cell was edited, and not always what it held.
    Unknown,
}

impl From<Option<f64>> for AsRead {
    fn from(amount: Option<f64>) -> Self {
        amount.map_or(Self::Empty, Self::Amount)
    }
}

/// A data cell that no longer holds what was read.
#[derive(Clone, Debug, PartialEq)]
pub struct DataEdit {
    /// The segment's number.
    pub segment: usize,
    pub cell: DataCell,
    pub as_read: AsRead,
    /// The results workbook in which it was last changed.
    pub workbook: String,
    /// Where it stands in this run's input, for a message.
    pub place: String,
}

impl DataEdit {
    /// Puts back what was read, where that is known.
    pub fn undo(&self, segment: &mut Segment) {
        match self.as_read {
            AsRead::Amount(amount) => segment.set_amount(self.cell, Some(amount)),
            AsRead::Empty => segment.set_amount(self.cell, None),
            AsRead::Unknown => {}
        }
    }

    /// What changed, as in "Paid for 2019 at 24 months was read as 1200, and is now 1300".
    pub fn describe(&self, segment: &Segment) -> String {
        let then = match self.as_read {
            AsRead::Amount(amount) => format!("was read as {amount}"),
            AsRead::Empty => "was empty when it was read".into(),
            AsRead::Unknown => "was read as a figure that is not recorded".into(),
        };
        let now = segment.amount(self.cell).map_or("empty".into(), |amount| amount.to_string());
        format!("{} {then}, and is now {now}", segment.describe(self.cell))
    }
}

/// The main figures of one run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Run {
    pub name: String,
    pub figures: Vec<Figure>,
}

/// What lies behind a study.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// The file that is being run.
    pub input: InputFile,
    /// The files that the data was first read from.
    pub sources: Vec<InputFile>,
    pub edits: Vec<DataEdit>,
    /// The latest first.
    pub earlier_runs: Vec<Run>,
    /// How many runs there were before, with those whose column was deleted.
    pub runs_before: u32,
}

impl History {
    /// That of a file which is no results workbook.
    pub fn starting_with(input: InputFile) -> Self {
        Self { sources: vec![input.clone()], input, ..Self::default() }
    }

    /// The edits of one segment.
    pub fn edits_of(&self, segment: usize) -> impl Iterator<Item = &DataEdit> {
        self.edits.iter().filter(move |edit| edit.segment == segment)
    }
}
