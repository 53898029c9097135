//! What can go wrong, and where.

use std::fmt;

use serde::Serialize;

/// An error or a warning about an input, with the place that it concerns.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Note {
    #[serde(rename = "where")]
    place: String,
    message: String,
    #[serde(skip)]
    choice: Option<(&'static str, Vec<String>)>,
}

impl Note {
    pub(crate) fn new(place: impl fmt::Display, message: impl Into<String>) -> Self {
        Self { place: place.to_string(), message: message.into(), choice: None }
    }

    /// Names the one setting that would decide an ambiguous input, and the values to choose from.
    pub(crate) fn decided_by<T: ToString>(self, label: &'static str, values: &[T]) -> Self {
        Self { choice: Some((label, values.iter().map(T::to_string).collect())), ..self }
    }

    /// The same note with some words before its message.
    pub(crate) fn introduced_by(self, words: &str) -> Self {
        Self { message: words.to_owned() + &self.message, ..self }
    }

    /// Where one setting would decide an ambiguous input: its label, and the values to choose from.
    /// There are none where the value has to be typed, as a date has.
    pub fn choice(&self) -> Option<(&str, &[String])> {
        self.choice.as_ref().map(|(label, values)| (*label, values.as_slice()))
    }

    /// The sheet and cell, as in `Paid!C7`, or the option. Empty where the whole file is meant.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// What was found, and what is expected.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.place.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        f.write_str(&self.message)
    }
}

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
    pub(crate) fn refused(message: impl Into<String>) -> Self {
        Self::Refused(vec![Note::new("", message)])
    }
}

/// The errors and warnings gathered so far, so that one run can report them all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub errors: Vec<Note>,
    pub warnings: Vec<Note>,
}

impl Findings {
    /// Adds an error.
    pub fn error(&mut self, place: impl fmt::Display, message: impl Into<String>) {
        self.errors.push(Note::new(place, message));
    }

    /// Adds a warning.
    pub fn warn(&mut self, place: impl fmt::Display, message: impl Into<String>) {
        self.warnings.push(Note::new(place, message));
    }

    /// The warnings if there is no error. Either list comes without repeats.
    pub fn finish(self) -> Result<Vec<Note>, Error> {
        let once = |mut notes: Vec<Note>| {
            let mut seen = std::collections::HashSet::new();
            notes.retain(|note| seen.insert(note.clone()));
            notes
        };
        if self.errors.is_empty() {
            Ok(once(self.warnings))
        } else {
            Err(Error::Refused(once(self.errors)))
        }
    }
}
