//! How a table is declared.

use crate::study::field::Field;
use crate::study::settings::Section;

/// A column of a table.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub field: Field,
    pub need: Need,
}

/// How much a table depends on a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// The table is known by this heading, and every row has a value under it.
    Required,
    /// Required, but taken from the next column if no heading is recognised.
    AnyHeading,
    Optional,
}

/// A column that must be there.
pub const fn required(field: Field) -> Column {
    Column { field, need: Need::Required }
}

/// A column that may be left out.
pub const fn optional(field: Field) -> Column {
    Column { field, need: Need::Optional }
}

/// The declaration of a table.
#[derive(Clone, Copy, Debug)]
pub struct TableSpec {
    pub title: &'static str,
    pub help: &'static str,
    /// The model that it belongs to. Its headings are common words, so it is looked for only under its
    /// title or in a workbook that has a setting of that model.
    pub section: Option<Section>,
    pub columns: &'static [Column],
}
