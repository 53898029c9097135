//! Lays cells out by origin and age, once it is known which cells and labels they are.
//!
//! The stages share it, so that a source is weighed on the very figures that are extracted from it.

pub mod amounts;
pub mod block;
pub mod choices;
pub mod frame;
pub mod labels;
mod origins;
pub mod periods;
pub mod raw;
pub mod rows;
pub mod table;
