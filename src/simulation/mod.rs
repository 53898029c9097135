//! The simulations, run on all cores and on the widest vector instructions that the processor has.

pub mod batches;
pub mod claims;
pub mod fan;
pub mod settlement;
pub mod severity;
