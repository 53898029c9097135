//! The expression type, its operators, and its text as Excel stores it.

use std::ops;
use std::rc::Rc;

use super::functions::Function;
use super::{Book, Cell, Span, TabId, Value};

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
    fn spelling(self) -> (&'static str, u8) {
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

    fn of(self, left: impl Into<Expr>, right: impl Into<Expr>) -> Expr {
        Expr::Binary(self, Rc::new((left.into(), right.into())))
    }
}

macro_rules! named_operators {
    ($($(#[$doc:meta])* $method:ident => $operator:ident,)*) => {
        /// The operators that Rust has no symbol for, on anything that can stand in a formula.
        pub trait Compare: Into<Expr> {
            $($(#[$doc])*
            fn $method(self, other: impl Into<Expr>) -> Expr {
                Operator::$operator.of(self, other)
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
                Operator::$operator.of(self, other)
            }
        }

        impl ops::$trait<$operand> for f64 {
            type Output = Expr;
            fn $method(self, other: $operand) -> Expr {
                Operator::$operator.of(self, other)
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

/// Excel refuses a longer text inside a formula.
const LONGEST_LITERAL: usize = 250;

impl Expr {
    /// Its text as it stands on tab `home`, without the leading `=`.
    pub(super) fn text(&self, book: &Book, home: Option<TabId>) -> String {
        let mut text = String::new();
        self.write(book, home, 0, &mut text);
        text
    }

    fn binding(&self) -> u8 {
        match self {
            Self::Binary(operator, _) => operator.spelling().1,
            // Excel binds a minus sign tighter than ^, which few readers expect: bracket it.
            Self::Negative(_) => 4,
            Self::Constant(Value::Number(number)) if *number < 0.0 => 4,
            _ => u8::MAX,
        }
    }

    fn write(&self, book: &Book, home: Option<TabId>, tightest_around: u8, text: &mut String) {
        if self.binding() < tightest_around {
            text.push('(');
            self.write(book, home, 0, text);
            return text.push(')');
        }
        let prefix = |tab: TabId| if Some(tab) == home { "" } else { book.prefix(tab) };
        match self {
            Self::Constant(Value::Text(literal)) => {
                let letters: Vec<char> = literal.chars().collect();
                let pieces = letters.chunks(LONGEST_LITERAL).map(String::from_iter);
                let pieces: Vec<_> = pieces.map(|piece| piece.replace('"', "\"\"")).collect();
                text.push_str(&format!("\"{}\"", pieces.join("\"&\"")));
            }
            Self::Constant(Value::Number(small)) if *small != 0.0 && small.abs() < 1e-5 => {
                text.push_str(&format!("{small:E}"))
            }
            Self::Constant(value) => text.push_str(&value.joined().unwrap_or("NA()".into())),
            Self::Cell(Cell { name: Some(name), .. }) => text.push_str(book.name(*name)),
            Self::Cell(cell) => {
                text.push_str(prefix(cell.tab));
                cell.write_address(text);
            }
            Self::Span(span) => {
                text.push_str(prefix(span.first.tab));
                span.first.write_address(text);
                text.push(':');
                span.last.write_address(text);
            }
            Self::Negative(inner) => {
                text.push('-');
                inner.write(book, home, u8::MAX, text);
            }
            Self::Binary(operator, sides) => {
                let (symbol, binding) = operator.spelling();
                sides.0.write(book, home, binding, text);
                text.push_str(symbol);
                sides.1.write(book, home, binding + 1, text);
            }
            Self::Call(function, arguments) => {
                text.push_str(function.name());
                text.push('(');
                for (index, argument) in arguments.iter().enumerate() {
                    if index > 0 {
                        text.push(',');
                    }
                    argument.write(book, home, 0, text);
                }
                text.push(')');
            }
        }
    }
}
