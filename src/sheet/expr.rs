//! The expression type and its operators.

use std::ops;
use std::rc::Rc;

use super::function::Function;
use super::{Cell, Span, Value};

/// A formula or a part of one.
#[derive(Clone, Debug)]
pub enum Expr {
    Constant(Value),
    Cell(Cell),
    Span(Span),
    Negative(Rc<Expr>),
    Binary(Operator, Rc<(Expr, Expr)>),
    Call(Function, Rc<[Expr]>),
}

/// An operator between two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Join,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Operator {
    /// Its symbol, and how tightly it binds.
    pub(super) fn spelling(self) -> (&'static str, u8) {
        match self {
            Self::Power => ("^", 5),
            Self::Multiply => ("*", 4),
            Self::Divide => ("/", 4),
            Self::Add => ("+", 3),
            Self::Subtract => ("-", 3),
            Self::Join => ("&", 2),
            Self::Equal => ("=", 1),
            Self::Unequal => ("<>", 1),
            Self::Less => ("<", 1),
            Self::AtMost => ("<=", 1),
            Self::Greater => (">", 1),
            Self::AtLeast => (">=", 1),
        }
    }

    fn apply(self, left: impl Into<Expr>, right: impl Into<Expr>) -> Expr {
        match (self, right.into()) {
            // `a+(b-c)` is written `a+b-c`, as some programs drop such brackets when they save.
            (Self::Add, Expr::Binary(next @ (Self::Add | Self::Subtract), parts))
            | (Self::Join, Expr::Binary(next @ Self::Join, parts)) => {
                next.apply(self.apply(left.into(), &parts.0), &parts.1)
            }
            (_, right) => Expr::Binary(self, Rc::new((left.into(), right))),
        }
    }
}

macro_rules! named_operators {
    ($($(#[$doc:meta])* $method:ident => $operator:ident,)*) => {
        /// The operators that Rust has no symbol for, on anything that can stand in a formula.
        pub trait Compare: Into<Expr> {
            $($(#[$doc])*
            fn $method(self, other: impl Into<Expr>) -> Expr {
                Operator::$operator.apply(self, other)
            })*
        }
    };
}

named_operators! {
    /// `^`
    power => Power,
    /// `&`
    then_text => Join,
    /// `=`
    equals => Equal,
    /// `<>`
    differs_from => Unequal,
    /// `<`
    below => Less,
    /// `<=`
    at_most => AtMost,
    /// `>`
    above => Greater,
    /// `>=`
    at_least => AtLeast,
}

impl<T: Into<Expr>> Compare for T {}

macro_rules! arithmetic {
    ($($operand:ty),*) => {$(
        arithmetic!($operand: Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

        impl ops::Neg for $operand {
            type Output = Expr;
            fn neg(self) -> Expr {
                Expr::Negative(Rc::new(self.into()))
            }
        }
    )*};
    ($operand:ty: $($trait:ident $method:ident $operator:ident),*) => {$(
        impl<T: Into<Expr>> ops::$trait<T> for $operand {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                Operator::$operator.apply(self, other)
            }
        }

        impl ops::$trait<$operand> for f64 {
            type Output = Expr;
            fn $method(self, other: $operand) -> Expr {
                Operator::$operator.apply(self, other)
            }
        }
    )*};
}

arithmetic!(Expr);
arithmetic!(Cell);
arithmetic!(Span);

macro_rules! constants {
    ($($type:ty),*) => {$(
        impl From<$type> for Expr {
            fn from(constant: $type) -> Self {
                Self::Constant(constant.into())
            }
        }
    )*};
}

constants!(f64, &str, String);

impl From<Cell> for Expr {
    fn from(cell: Cell) -> Self {
        Self::Cell(cell)
    }
}

impl From<Span> for Expr {
    fn from(span: Span) -> Self {
        Self::Span(span)
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}
