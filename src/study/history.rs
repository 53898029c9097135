//! What a results workbook says about the run that made it, and about the runs before.

use crate::error::Note;

/// The main figures of one run, each under its label.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Run {
    pub name: String,
    pub figures: Vec<(String, f64)>,
}

/// The facts of a run that do not follow from its inputs.
#[derive(Clone, Debug, Default)]
pub struct Record {
    pub program: String,
    pub input_name: String,
    pub sha256: String,
    /// Without those from reading the triangles, which stay with the triangles.
    pub warnings: Vec<Note>,
    pub run: Run,
}
