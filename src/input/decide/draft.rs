//! A source and a segment while they are being decided on.

use crate::error::{Code, Note};
use crate::input::layout::raw::Raw;
use crate::input::weigh::{Candidate, Naming};
use crate::study::segment::{Component, Side};
use crate::study::settings::Basis;
use crate::study::sources::{Certainty, Holds, Scale, SourceRow};
use crate::triangle::{Axes, Measure, Triangle};

/// One candidate, and what has been decided about it so far.
#[derive(Debug, Default)]
pub struct Draft {
    pub candidate: Candidate,
    /// `None` while nothing names its measure.
    pub holds: Option<Holds>,
    /// Whether only a hint names it.
    pub is_hinted: bool,
    pub basis: Option<Basis>,
    pub scale: Scale,
    pub side: Option<Side>,
    pub component: Option<Component>,
    /// Why its title suggests that it is a working.
    pub suspicion: Option<String>,
    /// Why it is not used.
    pub ignored: Option<String>,
    pub certainty: Certainty,
    pub reasons: Vec<String>,
    pub doubts: Vec<Note>,
    /// Its amounts to date, for each of its table's segments.
    pub to_date: Vec<Triangle>,
}

/// The sources of one segment, or of a table that has segments of its own.
#[derive(Clone, Debug, Default)]
pub struct Book {
    pub members: Vec<usize>,
    pub naming: Naming,
    pub name: String,
    pub side: Option<Side>,
    pub component: Option<Component>,
    pub units: Option<String>,
    pub is_in_total: bool,
    /// Whether its table has several segments.
    pub is_split: bool,
}

impl Draft {
    /// With nothing decided.
    pub fn new(candidate: Candidate) -> Self {
        Self { candidate, ..Self::default() }
    }

    /// Whether it is still to be read.
    pub fn is_kept(&self) -> bool {
        self.ignored.is_none()
    }

    /// Whether it is a triangle that is kept and whose figures are known.
    pub fn is_sound(&self) -> bool {
        self.is_kept()
            && !self.candidate.is_broken
            && !self.to_date.is_empty()
            && self.holds.is_none_or(|holds| holds.measure().is_some())
    }

    /// Its measure, if that is named.
    pub fn measure(&self) -> Option<Measure> {
        self.holds?.measure()
    }

    /// Its axes, if its labels could be read.
    pub fn axes(&self) -> Option<&Axes> {
        self.candidate.raws.first().map(|raw| &raw.axes)
    }

    /// Its sheet.
    pub fn sheet(&self) -> &str {
        &self.candidate.rows[0].sheet
    }

    /// Its cells as a message names them.
    pub fn place(&self) -> String {
        self.candidate.rows[0].place()
    }

    /// Its total to date.
    pub fn total(&self) -> f64 {
        self.to_date.iter().map(Triangle::latest_total).sum()
    }

    /// Reads it on a basis.
    pub fn set_basis(&mut self, basis: Option<Basis>) {
        let to_date = self.candidate.raws.iter().map(|raw| {
            if basis == Some(Basis::Incremental) { raw.added_up() } else { raw.cells.clone() }
        });
        (self.basis, self.to_date) = (basis, to_date.collect());
    }

    /// Leaves it out, unless it is already.
    pub fn ignore(&mut self, reason: impl Into<String>) {
        self.ignored.get_or_insert(reason.into());
    }

    /// Marks its reading as one that the user should look at.
    pub fn doubt(&mut self, code: Code, message: impl Into<String>) {
        self.certainty = Certainty::Assumed;
        self.doubts.push(Note::new(code, self.place(), message));
    }

    /// Adds its rows to the Sources table, and what is to be said of it.
    pub fn finish(
        self,
        book: Option<&Book>,
        rows: &mut Vec<SourceRow>,
        doubts: &mut Vec<(String, Note)>,
        faults: &mut Vec<(String, Note)>,
    ) {
        let (place, is_kept, candidate) = (self.place(), self.is_kept(), self.candidate);
        let notices =
            if is_kept { candidate.notices } else { candidate.if_unused.into_iter().collect() };
        doubts.extend(self.doubts.into_iter().chain(notices).map(|note| (place.clone(), note)));
        faults.extend(candidate.fault.filter(|_| is_kept).map(|fault| (place, fault)));
        let mut reasons = self.reasons;
        reasons.dedup();
        let reason = self.ignored.unwrap_or_else(|| reasons.join("; "));
        let holds = if is_kept {
            self.holds.unwrap_or(Holds::Triangle(Measure::Loss))
        } else {
            Holds::Ignored
        };
        let own_name = || {
            [&candidate.naming.sheet, &candidate.naming.own]
                .map(String::as_str)
                .join(" ")
                .trim()
                .to_owned()
        };
        rows.extend(candidate.rows.iter().map(|row| SourceRow {
            segment: book.map_or_else(own_name, |book| book.name.clone()),
            holds,
            side: book.map_or(self.side, |book| book.side),
            component: book.map_or(self.component, |book| book.component),
            basis: self.basis.filter(|_| !matches!(holds, Holds::ByOrigin(_))),
            scale: self.scale,
            units: book.and_then(|book| book.units.clone()),
            is_in_total: book.is_none_or(|book| book.is_in_total),
            certainty: self.certainty,
            reason: reason.clone(),
            picture: candidate.raws.first().map(Raw::picture).unwrap_or_default(),
            ..row.clone()
        }));
    }
}
