//! Mathematics that gives the same bits on every platform.
//!
//! The platform's `exp` and `ln` differ in the last bit from one machine to the next, so nothing
//! that reaches a result may call them. Hot loops use [`elementary`]; all else uses `libm`.

pub mod elementary;
pub mod gamma;
pub mod normal;
pub mod student;
