//! Interest and inflation paths, and how much of inflation reaches an open claim.
//!
//! The model is that of D'Arcy, Au and Zhang (2008); `docs/range-model.md` gives its formulas.

pub mod cost_index;
pub mod fixed_claim;
pub mod rates;

pub use fixed_claim::FixedClaim;
pub use rates::{Correlation, Economy, Path, Reversion, Shocks};
