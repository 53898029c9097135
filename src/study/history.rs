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

/// Whose wording a workbook has. `verify` rebuilds an older workbook in its own, or each changed sentence would be a difference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Release {
    First,
    #[default]
    This,
}

impl Release {
    /// The one that About names, if it is known.
    pub fn named(program: &str) -> Option<Self> {
        [Self::First, Self::This].into_iter().find(|release| release.program() == program)
    }

    /// The program's name and version.
    pub fn program(self) -> &'static str {
        self.words(
            concat!(env!("CARGO_PKG_NAME"), " ", env!("CARGO_PKG_VERSION")),
            "lossbook 0.1.0",
        )
    }

    /// `now`, unless it is the first release.
    pub fn words<T>(self, now: T, at_first: T) -> T {
        if self == Self::First { at_first } else { now }
    }
}
