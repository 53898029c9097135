//! The deterministic reserving methods. `docs/reserving.md` gives their formulas and sources.

pub mod calibration;
pub mod cash_flows;
pub mod development;
pub mod diagnostics;
pub mod experience;
pub mod hindsight;

pub mod mack;
pub mod methods;
pub mod poisson;
pub mod refit;
pub mod review;
pub mod selection;

pub mod tail;

/// What a method lacks, to follow the words "it needs".
pub type Needs = &'static str;

/// An ultimate for each origin; `None` where the method has nothing to go on.
pub type Ultimates = Vec<Option<f64>>;
