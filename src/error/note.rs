//! One notice, and the words for a list within one.

use std::borrow::Cow;
use std::fmt;

use serde::Serialize;

use super::code::{Code, Severity};

const MOST_NAMED: usize = 6;

/// An error or a warning about an input, with the place that it concerns.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Note {
    #[serde(rename = "where")]
    place: String,
    message: String,
    code: Cow<'static, str>,
    severity: Severity,
    #[serde(skip)]
    choice: Option<(&'static str, Vec<String>)>,
}

impl Note {
    pub(crate) fn new(code: Code, place: impl fmt::Display, message: impl Into<String>) -> Self {
        Self::recorded(code.name(), code.severity(), place.to_string(), message.into())
    }

    /// One that a workbook recorded, perhaps under a code that this release does not know.
    pub(crate) fn recorded(
        code: impl Into<Cow<'static, str>>,
        severity: Severity,
        place: String,
        message: String,
    ) -> Self {
        Self { place, message, code: code.into(), severity, choice: None }
    }

    /// Names the one setting that would decide an ambiguous input, and the values to choose from.
    pub(crate) fn decided_by<T: ToString>(self, label: &'static str, values: &[T]) -> Self {
        Self { choice: Some((label, values.iter().map(T::to_string).collect())), ..self }
    }

    /// The same notice with some words before its message.
    pub(crate) fn introduced_by(self, words: &str) -> Self {
        Self { message: words.to_owned() + &self.message, ..self }
    }

    /// The same notice with some words after its message.
    pub(crate) fn followed_by(self, words: &str) -> Self {
        Self { message: self.message + words, ..self }
    }

    /// The same notice as one of another kind.
    pub(crate) fn recoded(self, code: Code) -> Self {
        Self { code: code.name().into(), severity: code.severity(), ..self }
    }

    /// The same notice as the reason for a refusal, which always calls for action.
    pub(super) fn into_error(self) -> Self {
        Self { severity: Severity::Action, ..self }
    }

    pub(crate) fn is(&self, code: Code) -> bool {
        self.code == code.name()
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

    /// What was found, and what is expected. The wording may change.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Its kind, such as `diagonal-uneven`, which stays the same from release to release.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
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

/// The first few of a list, with a count of the rest.
pub fn some_of(items: &[impl AsRef<str>]) -> String {
    let named: Vec<&str> = items.iter().take(MOST_NAMED).map(AsRef::as_ref).collect();
    match items.len() - named.len() {
        0 => named.join(", "),
        rest => format!("{} and {rest} more", named.join(", ")),
    }
}

/// The origins that pass a test, by their labels; a long run as "7 origins, 2015 to 2021".
pub fn some_origins<'a>(
    labels: impl IntoIterator<Item = &'a str>,
    passes: impl Fn(usize) -> bool,
) -> Option<String> {
    let chosen: Vec<(usize, &str)> =
        labels.into_iter().enumerate().filter(|o| passes(o.0)).collect();
    let (first, last) = chosen.first().zip(chosen.last())?;
    Some(if chosen.len() > 3 && last.0 - first.0 + 1 == chosen.len() {
        format!("{} origins, {} to {}", chosen.len(), first.1, last.1)
    } else {
        some_of(&chosen.iter().map(|origin| origin.1).collect::<Vec<_>>())
    })
}

#[cfg(test)]
mod tests {
    use super::some_origins;

    #[test]
    fn a_run_of_origins_is_named_by_its_ends() {
        let years = ["2015", "2016", "2017", "2018", "2019"];
        assert_eq!(some_origins(years, |i| i > 0).unwrap(), "4 origins, 2016 to 2019");
        assert_eq!(some_origins(years, |i| i != 2).unwrap(), "2015, 2016, 2018, 2019");
        assert_eq!(some_origins(years, |_| false), None);
    }
}
