//! What all segments' simulations share.

use crate::economy::{Economy, FixedClaim};

/// What all segments' simulations share.
#[derive(Clone, Debug, PartialEq)]
pub struct TwoFactor {
    pub economy: Economy,
    pub fixed_claim: FixedClaim,
    pub seed: u64,
    pub iterations: usize,
    /// Between the development risks of any two segments.
    pub correlation: f64,
}
