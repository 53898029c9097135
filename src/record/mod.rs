//! What a results workbook says about itself, so that its reader needs to know nothing of its layout.
//!
//! `docs/audit.md` describes the format.

pub mod changes;
pub mod fingerprint;
mod format_1;
pub mod formula;
#[cfg(test)]
mod fuzz;
pub mod index;
mod open;
mod restore;
pub mod rows;
pub mod saved;
mod structure;
mod write;

pub use format_1::{Draws, looks_like_format_1};
pub use open::Recorded;
pub use restore::projection;
#[cfg(test)]
pub use structure::RecordedSegment;
pub use structure::{Record, RecordedResults};
