//! What the second stage gives.

use crate::error::Note;
use crate::input::layout::raw::Raw;
use crate::input::layout::rows::Placed;
use crate::input::layout::table::{Roles, Table};
use crate::study::segment::{ByOrigin, Component, Side};
use crate::study::settings::Basis;
use crate::study::sources::{Holds, SourceRow};

/// What some cells may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    Holds(Holds),
    Basis(Basis),
    Side(Side),
    Component(Component),
    /// Something worked out from the data.
    Working,
    /// Ratios of any kind, and losses over premium.
    Ratios,
    LossRatios,
    /// A table by balance-sheet year.
    RunOff,
    /// Something that no model takes, which is not worth a word.
    Irrelevant,
}

/// One piece of evidence.
#[derive(Clone, Debug)]
pub struct Clue {
    pub claim: Claim,
    /// From 1, a hint, to 3; or as much below zero if it speaks against the claim.
    pub strength: i8,
    pub is_from_numbers: bool,
    pub reason: String,
}

/// What the words around a candidate call its book.
#[derive(Clone, Debug, Default)]
pub struct Naming {
    /// From its own titles, and from its sheet's name. Either may be empty.
    pub own: String,
    pub sheet: String,
    /// Whether that names a line of business, or comes from a column of names.
    pub is_line: bool,
    /// How plainly it is called a total, from 0 to 3.
    pub total: u8,
    /// The letter of its line in Schedule P.
    pub statement_line: Option<String>,
    /// What its amounts are multiples of, and their currency.
    pub scale: Option<f64>,
    pub currency: Option<String>,
}

/// A triangle that the file may hold, or one for each segment of a long table.
#[derive(Clone, Debug, Default)]
pub struct Candidate {
    /// Its rows in the Sources table, with only their cells filled in. It has several if it spans sheets.
    pub rows: Vec<SourceRow>,
    /// The number of its table, if it is a column of one.
    pub table: Option<usize>,
    /// Its cells as they stand; none if its labels cannot be read.
    pub raws: Vec<Raw>,
    pub is_broken: bool,
    /// Whether the rows of its table are transactions, and whether its own heading names its measure.
    pub is_listing: bool,
    pub is_headed: bool,
    /// What its edges show, if it is used: why it is not whole, and what may be more of it.
    pub fault: Option<Note>,
    pub notices: Vec<Note>,
    pub clues: Vec<Clue>,
    pub naming: Naming,
    /// The candidate that its formulas refer to.
    pub derived_from: Option<usize>,
    /// What the user should hear if it is not used.
    pub if_unused: Option<Note>,
}

impl Candidate {
    /// Adds what words say.
    pub fn said(&mut self, claim: Claim, strength: i8, reason: impl Into<String>) {
        self.clues.push(Clue { claim, strength, is_from_numbers: false, reason: reason.into() });
    }

    /// Adds what numbers show.
    pub fn shown(&mut self, claim: Claim, strength: i8, reason: impl Into<String>) {
        self.clues.push(Clue { claim, strength, is_from_numbers: true, reason: reason.into() });
    }

    /// The strongest clue of words, or of numbers, that `pick` takes; of equals, the first.
    pub fn best<T>(
        &self,
        is_from_numbers: bool,
        pick: impl Fn(Claim) -> Option<T>,
    ) -> Option<(T, &Clue)> {
        let clues = self
            .clues
            .iter()
            .rev()
            .filter(|clue| clue.is_from_numbers == is_from_numbers && clue.strength > 0);
        clues
            .filter_map(|clue| Some((pick(clue.claim)?, clue)))
            .max_by_key(|(_, clue)| clue.strength)
    }

    /// The strongest clue of words, or of numbers, for one claim.
    pub fn clue(&self, is_from_numbers: bool, claim: Claim) -> Option<&Clue> {
        self.best(is_from_numbers, |other| (other == claim).then_some(())).map(|(_, clue)| clue)
    }

    /// Whether the numbers speak against a claim.
    pub fn rules_out(&self, claim: Claim) -> bool {
        self.clues.iter().any(|clue| clue.claim == claim && clue.strength < 0)
    }
}

/// Figures by origin that the file may hold.
#[derive(Clone, Debug)]
pub struct Series {
    /// Its row in the Sources table.
    pub row: SourceRow,
    pub kind: ByOrigin,
    /// Of several for one segment, the highest is taken: earned before written.
    pub rank: u8,
    pub naming: Naming,
    /// The first month or the number of each origin, and the mean of its figures.
    pub origins: Vec<i32>,
    pub mean: f64,
}

/// A long table whose rows have been placed.
#[derive(Clone, Debug)]
pub struct WeighedTable<'a> {
    pub table: Table<'a>,
    pub roles: Roles,
    pub placed: Placed,
    /// What reading it brings up, if it is used.
    pub notices: Vec<Note>,
}

/// All the evidence about a file.
#[derive(Debug, Default)]
pub struct Weighed<'a> {
    pub candidates: Vec<Candidate>,
    pub tables: Vec<WeighedTable<'a>>,
    pub series: Vec<Series>,
    /// Why tables that hold losses cannot be read, and their columns.
    pub faults: Vec<Note>,
    pub unread: Vec<SourceRow>,
    pub near_misses: Vec<Note>,
}
