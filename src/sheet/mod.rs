//! Formulas, cells, styles and charts. It knows Excel and nothing actuarial.
//!
//! A formula is an [`Expr`] built from [`Cell`] and [`Span`] handles with ordinary operators.
//! Placing it renders its text and evaluates its cached result, so the two cannot disagree.
//! A cell must therefore be written before any formula that reads it.

mod address;
mod book;
mod chart;
mod contents;
mod evaluate;
mod expr;
pub mod functions;
mod layout;
pub mod seal;
mod style;
mod tab;
mod table;
mod value;
mod xlsx;

pub use address::{Cell, Span};
pub use book::{Book, SheetError, TabId};
pub use chart::{Chart, Series};
pub use contents::{Content, Contents};
pub use evaluate::grouped;
pub use expr::{Compare, Expr};
pub use style::{Format, Look};
pub use tab::{Rule, Tab};
pub use table::Table;
pub use value::Value;
