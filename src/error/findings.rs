//! The notices of one run, and the error that ends it.

use std::collections::{HashMap, HashSet};
use std::fmt;

use super::code::Code;
use super::note::{Note, some_of};

/// Why a run did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input was refused. All of its errors are listed.
    #[error("{}", .0.iter().map(Note::to_string).collect::<Vec<_>>().join("\n"))]
    Refused(Vec<Note>),
    /// The workbook could not be built. This is a fault in lossbook, not in the input.
    #[error("the workbook could not be built: {0}")]
    Workbook(String),
}

impl Error {
    /// Refuses the file as a whole.
    pub(crate) fn refused(code: Code, message: impl Into<String>) -> Self {
        Self::refused_at(code, "", message)
    }

    /// Refuses the file for what one place holds.
    pub(crate) fn refused_at(
        code: Code,
        place: impl fmt::Display,
        message: impl Into<String>,
    ) -> Self {
        Self::Refused(vec![Note::new(code, place, message).into_error()])
    }
}

/// The errors and warnings gathered so far, so that one run can report them all.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub errors: Vec<Note>,
    pub warnings: Vec<Note>,
}

impl Findings {
    /// Adds an error.
    pub fn error(&mut self, code: Code, place: impl fmt::Display, message: impl Into<String>) {
        self.errors.push(Note::new(code, place, message));
    }

    /// Adds a warning.
    pub fn warn(&mut self, code: Code, place: impl fmt::Display, message: impl Into<String>) {
        self.warnings.push(Note::new(code, place, message));
    }

    /// Fails with every error so far, each once.
    pub fn refuse_if_faulty(&mut self) -> Result<(), Error> {
        match once(std::mem::take(&mut self.errors)) {
            errors if errors.is_empty() => Ok(()),
            errors => Err(Error::Refused(errors.into_iter().map(Note::into_error).collect())),
        }
    }

    /// The warnings if there is no error: the weightiest first, and like ones merged.
    pub fn finish(mut self) -> Result<Vec<Note>, Error> {
        self.refuse_if_faulty()?;
        let mut warnings = merged(once(self.warnings));
        warnings.sort_by_key(Note::severity);
        Ok(warnings)
    }
}

fn once(mut notes: Vec<Note>) -> Vec<Note> {
    let mut seen = HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    notes
}

/// Notices that differ only in their place become one, which names the other places.
fn merged(notes: Vec<Note>) -> Vec<Note> {
    let (mut groups, mut numbers) = (Vec::<(Note, Vec<String>)>::new(), HashMap::new());
    for note in notes {
        let key = (note.code().to_owned(), note.message().to_owned());
        let number = *numbers.entry(key).or_insert(groups.len());
        match groups.get_mut(number) {
            Some((_, others)) => others.push(note.place().to_owned()),
            None => groups.push((note, Vec::new())),
        }
    }
    let join = |(first, others): (Note, Vec<String>)| match others.is_empty() {
        true => first,
        false => first.followed_by(&format!(" (also at {})", some_of(&others))),
    };
    groups.into_iter().map(join).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_warnings_are_merged_and_actions_come_first() {
        let mut findings = Findings::default();
        for place in ["Paid!B2", "Reported!B2", "Paid!B2"] {
            findings.warn(Code::LaterCellsUnused, place, "3 figures are not used");
        }
        findings.warn(Code::BasisDoubtful, "Paid!B2", "it looks incremental");
        let texts: Vec<_> = findings.finish().unwrap().iter().map(Note::to_string).collect();
        let merged = "Paid!B2: 3 figures are not used (also at Reported!B2)";
        assert_eq!(texts, ["Paid!B2: it looks incremental", merged]);
    }
}
