//! Settings: each declared once, read by its label, and typed from there on.

mod given;
mod labels;
#[cfg(test)]
mod reference;
mod section;
mod table;
mod typed;

pub use given::{Given, Scenario, Settings};
pub use section::Section;
pub use table::{FORMAT_VERSION, Key};
pub use typed::{
    Basis, DateOrder, DecimalMark, DetailSegments, Fitted, Named, SettlementType, StepTiming,
    UnevenDiagonal,
};
