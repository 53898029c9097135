//! Tables of assumptions, each declared once: its title and its columns.

mod data;
mod kinds;
mod pricing;
mod spec;

pub use data::{DataTable, Row};
pub use kinds::TableKind;
pub use spec::Need;
