//! The methods that give an ultimate, a file for each family.

pub mod adequacy;
mod case_development;
mod catalogue;
mod frequency_severity;
pub mod inflation;
pub mod settlement;
mod standard;

pub use case_development::{case_development, case_pairs};
pub use catalogue::{Method, Projection};
pub use frequency_severity::{frequency_severity, severity_basis};
pub use standard::{Expectation, standard};
