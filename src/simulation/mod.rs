//! The simulations, run on all cores and on the widest vector instructions that the processor has.

pub mod batches;
pub mod bootstrap;
pub mod claims;
pub mod fan;
mod gamma;
pub mod settlement;
pub mod severity;
pub mod two_factor;
