//! An expression's text as Excel stores it.

use super::{Book, Cell, Expr, TabId, Value};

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
