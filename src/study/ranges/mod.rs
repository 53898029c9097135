//! The ranges of every reviewed segment, and of their total.

mod cautions;
pub mod evidence;
mod plan;

mod range;

pub use plan::{Plan, Ranges, published_sections};
pub use range::{Range, SegmentRange, ShownPayments};
