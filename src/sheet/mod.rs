//! Formulas, cells, styles and charts. It knows Excel and nothing actuarial.
//!
//! A formula is an [`Expr`] built from [`Cell`] and [`Span`] handles with ordinary operators.
//! Placing it renders its text and evaluates its cached result, so the two cannot disagree.
//! A cell must therefore be written before any formula that reads it.

mod address;
mod book;
mod chart;
mod contents;
mod drawing;
mod evaluate;
mod expr;
mod formula_text;
mod function;
pub mod functions;
mod layout;
pub mod seal;
mod style;
mod tab;
mod table;
mod value;
mod xlsx;

pub use address::{Cell, Span, TabId};
pub use book::{Book, Rule, SheetError};
pub use chart::{Chart, Series};
pub use expr::{Compare, Expr};
pub use style::{Format, Style};
pub use tab::Tab;
pub use table::Table;
pub use value::{Value, grouped};
