//! Where in the input something stands.

use std::fmt;
use std::sync::Arc;

/// A cell or a rectangle of cells, by rows and columns counted from zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub sheet: Arc<str>,
    pub first: (u32, u32),
    pub last: (u32, u32),
}

impl Place {
    /// Whether a row and column lie within it.
    pub fn contains(&self, row: u32, column: u32) -> bool {
        (self.first.0..=self.last.0).contains(&row)
            && (self.first.1..=self.last.1).contains(&column)
    }
}

/// A column's letters.
pub fn column_name(column: u32) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    if column < 26 { letter.into() } else { format!("{}{letter}", column_name(column / 26 - 1)) }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let address =
            |(row, column): (u32, u32)| format!("{}{}", column_name(column), u64::from(row) + 1);
        write!(f, "{}!{}", self.sheet, address(self.first))?;
        if self.last != self.first {
            write!(f, ":{}", address(self.last))?;
        }
        Ok(())
    }
}

/// Where a setting's value came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Sheet(Place),
    CommandLine,
    Default,
    /// The Record tab of a results workbook, for a setting that no other tab shows.
    Record,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sheet(place) => place.fmt(f),
            Self::CommandLine => f.write_str("Command line"),
            Self::Default => f.write_str("Default"),
            Self::Record => f.write_str("Record"),
        }
    }
}

/// Where a value was first given. It outlasts the file in which it was.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Provenance {
    Default,
    CommandLine,
    /// In words, such as `Settings!B4`.
    Cell(String),
}

impl From<&Source> for Provenance {
    fn from(source: &Source) -> Self {
        match source {
            Source::Sheet(_) | Source::Record => Self::Cell(source.to_string()),
            Source::CommandLine => Self::CommandLine,
            Source::Default => Self::Default,
        }
    }
}

impl fmt::Display for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cell(place) => f.write_str(place),
            Self::CommandLine => Source::CommandLine.fmt(f),
            Self::Default => Source::Default.fmt(f),
        }
    }
}
