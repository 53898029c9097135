//! Typed inputs, each with the cell that it came from; running the models on them; typed results.

pub mod backtest;
pub mod economy;
pub mod field;
pub mod figures;
pub mod history;
mod inputs;
mod json;
mod kinds;
mod main_figures;
mod outcome;
pub mod place;
pub mod pricing;
pub mod range_model;
pub mod ranges;
pub mod reserves;
pub mod segment;
pub mod settings;
pub mod sources;
pub mod tables;

pub use inputs::Study;
pub use json::source as source_json;
pub use outcome::Outcome;
