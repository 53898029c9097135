//! A constructor for each worksheet function, and for a few compounds of them.

use super::function::{Function, every_function};
use super::{Compare, Expr};

macro_rules! functions {
    ($($variant:ident $name:literal $constructor:ident $arguments:tt;)*) => {
        $(functions!(@constructor $variant $name $constructor $arguments);)*
    };
    (@constructor $variant:ident $name:literal $constructor:ident ($($argument:ident),*)) => {
        #[doc = concat!("`", $name, "`")]
        pub fn $constructor($($argument: impl Into<Expr>),*) -> Expr {
            Expr::Call(Function::$variant, [$($argument.into()),*].into())
        }
    };
    (@constructor $variant:ident $name:literal $constructor:ident [$list:ident]) => {
        #[doc = concat!("`", $name, "` of a list of arguments")]
        pub fn $constructor<T: Into<Expr>>($list: impl IntoIterator<Item = T>) -> Expr {
            Expr::Call(Function::$variant, $list.into_iter().map(Into::into).collect())
        }
    };
}

every_function!(functions);

/// The sum of several values.
pub fn sum_of(values: &[Expr]) -> Expr {
    Expr::Call(Function::Sum, values.into())
}

/// The sum of an expression over ranges, cell by cell.
pub fn sum_over(terms: impl Into<Expr>) -> Expr {
    sum_product([terms])
}

/// `GEOMEAN`, or "n/a" unless every number is above zero. Spreadsheets disagree on a zero.
pub fn positive_geometric_mean(cells: super::Span) -> Expr {
    when(min_of([cells]).above(0.0), geometric_mean(cells), "n/a")
}

/// The absolute value of each cell, inside `SUMPRODUCT`. Not every spreadsheet takes `ABS` over a range there.
pub fn sizes(cells: impl Into<Expr>) -> Expr {
    cells.into().power(2.0).power(0.5)
}

/// The larger of two values.
pub fn max(first: impl Into<Expr>, second: impl Into<Expr>) -> Expr {
    max_of([first.into(), second.into()])
}

/// The smaller of two values.
pub fn min(first: impl Into<Expr>, second: impl Into<Expr>) -> Expr {
    min_of([first.into(), second.into()])
}

/// A cell's number, or something else where it holds a word or nothing.
pub fn number_or(cell: super::Cell, otherwise: impl Into<Expr>) -> Expr {
    when(is_number(cell), cell, otherwise)
}
