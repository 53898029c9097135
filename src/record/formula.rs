//! A formula in a form that does not depend on the program that saved it, or on where it stands.

use std::fmt::Write;

use super::saved::{Position, split_quoted};

/// Where the cells that a formula refers to stood when the workbook was written.
pub trait AsWritten {
    /// The name that a tab had, and the row that one of its rows was. No tab means the formula's own.
    /// `None` where that cannot be told.
    fn locate<'a>(&'a self, tab: Option<&'a str>, row: u32) -> Option<(Option<&'a str>, u32)>;
}

/// A workbook in which nothing has moved.
pub struct Unmoved;

impl AsWritten for Unmoved {
    fn locate<'a>(&'a self, tab: Option<&'a str>, row: u32) -> Option<(Option<&'a str>, u32)> {
        Some((tab, row))
    }
}

/// The length of the number that a text starts with.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let continues = |&at: &usize| {
        matches!(bytes[at], b'0'..=b'9' | b'.' | b'e' | b'E')
            || matches!(bytes[at], b'+' | b'-') && bytes[at - 1].eq_ignore_ascii_case(&b'e')
    };
    1 + (1..bytes.len()).take_while(continues).count()
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '$')
}

fn push_number(digits: &str, plain: &mut String) {
    let _ = match digits.parse::<f64>() {
        Ok(number) if number.fract() == 0.0 && number < 1e12 => write!(plain, " {}", number as u64),
        Ok(number) => write!(plain, " {number:.12e}"),
        Err(_) => write!(plain, " {digits}"),
    };
}

/// Writes a row or a column: from the first if it is fixed, or else from the formula's own.
fn push_offset(is_fixed: bool, number: u32, own: u32, plain: &mut String) {
    let _ = match is_fixed {
        true => write!(plain, "${number}"),
        false => write!(plain, "[{}]", i64::from(number) - i64::from(own)),
    };
}

/// The operators and open brackets that wait for their operands (Dijkstra's shunting yard).
#[derive(Default)]
struct Waiting<'a> {
    /// Each with how tightly it binds. A bracket has 0, and is `(` only if it is a function's.
    operators: Vec<(&'a str, u8)>,
    /// Whether an operand has just ended, so that a sign is no prefix.
    follows_operand: bool,
}

impl<'a> Waiting<'a> {
    fn flush(&mut self, binding: u8, plain: &mut String) {
        while let Some((operator, _)) = self.operators.pop_if(|last| last.1 >= binding) {
            plain.extend([" ", operator]);
        }
    }

    /// Takes a symbol, and says whether it was an operator or a bracket.
    fn take(&mut self, symbol: &'a str, is_call: bool, plain: &mut String) -> bool {
        let binding = match symbol {
            "-" | "+" if !self.follows_operand => {
                self.operators.push((if symbol == "-" { "negative" } else { "positive" }, 6));
                return true;
            }
            "^" => 5,
            "*" | "/" => 4,
            "+" | "-" => 3,
            "&" => 2,
            "=" | "<" | ">" | "<=" | ">=" | "<>" => 1,
            "(" | ")" | "," => 0,
            _ => return false,
        };
        match symbol {
            "(" => self.operators.push((if is_call { "(" } else { "" }, 0)),
            ")" | "," => {
                self.flush(1, plain);
                let bracket = if symbol == ")" { self.operators.pop() } else { None };
                plain.extend(bracket.is_none_or(|bracket| bracket.0 == "(").then_some(symbol));
            }
            _ => {
                self.flush(binding, plain);
                self.operators.push((symbol, binding));
            }
        }
        self.follows_operand = symbol == ")";
        true
    }
}

/// The formula of the cell `at` in postfix order, so without needless brackets. It has no spaces, letter
/// case, quotes around a tab's name or spelling of a number, and its references are counted from
/// that cell, as in Excel's R1C1 style.
///
/// `None` where `written` cannot place a reference.
pub fn plain_form(formula: &str, at: Position, written: &impl AsWritten) -> Option<String> {
    let (mut rest, mut plain) = (formula.trim_start_matches('='), String::new());
    let own_row = written.locate(None, at.row)?.1;
    // The tab of the reference being read, and the start of a range with where its text ends.
    let (mut tab, mut start) = (None::<String>, None::<(&str, usize)>);
    let (mut waiting, mut is_call) = (Waiting::default(), false);
    while let Some(first) = rest.chars().next() {
        let name_length = || rest.find(|c| !is_in_name(c)).unwrap_or(rest.len());
        let (part, after) = match first {
            '"' | '\'' => split_quoted(&rest[1..], first),
            '0'..='9' if !rest[name_length()..].starts_with('!') => {
                rest.split_at(number_length(rest))
            }
            _ if ["<=", ">=", "<>"].iter().any(|pair| rest.starts_with(pair)) => rest.split_at(2),
            _ => rest.split_at(name_length().max(first.len_utf8())),
        };
        rest = after;
        if let Some(after) = rest.strip_prefix('!').filter(|_| first != '"') {
            (tab, rest) = (Some(part.replace("''", "'")), after);
            continue;
        }
        if first.is_whitespace()
            || first != '"' && waiting.take(part, std::mem::take(&mut is_call), &mut plain)
        {
            continue;
        }
        (is_call, waiting.follows_operand) = (rest.starts_with('('), true);
        let is_name = first != '"' && !is_call;
        match Position::parse(part).filter(|_| is_name) {
            Some(cell) => {
                let (written_tab, row) = written.locate(tab.as_deref(), cell.row)?;
                match start.take().filter(|(_, end)| &plain[*end..] == ":") {
                    // A range of one cell is that cell.
                    Some((first, end)) if first.eq_ignore_ascii_case(part) => plain.truncate(end),
                    range => {
                        let written_tab = written_tab.filter(|_| range.is_none());
                        plain.extend(range.is_none().then_some(' '));
                        plain.extend(
                            written_tab
                                .into_iter()
                                .flat_map(str::chars)
                                .flat_map(char::to_uppercase),
                        );
                        plain.push('@');
                        push_offset(part[1..].contains('$'), row, own_row, &mut plain);
                        push_offset(first == '$', cell.column, at.column, &mut plain);
                        start = Some((part, plain.len()));
                    }
                }
            }
            None if first == '"' => plain.extend(["\"", part, "\""]),
            None if first.is_ascii_digit() => push_number(part, &mut plain),
            None => {
                plain.extend((first != ':').then_some(' '));
                plain
                    .extend(part.trim_start_matches("_xlfn.").chars().flat_map(char::to_uppercase));
                plain.extend(is_call.then_some('('));
            }
        }
        if first != ':' && !rest.starts_with(':') {
            tab = None;
        }
    }
    waiting.flush(0, &mut plain);
    Some(plain)
}

/// Whether two formulas of the cell `at` are the same but for their spelling.
pub fn is_same_formula(first: &str, second: &str, at: Position) -> bool {
    first == second || plain_form(first, at, &Unmoved) == plain_form(second, at, &Unmoved)
}

#[cfg(test)]
mod tests {
    use super::*;

    const AT: Position = Position { row: 4, column: 4 };

    #[test]
    fn spelling_is_no_difference_but_meaning_is() {
        let saved = "'Paid'!A1:A1 + _xlfn.T.INV(0.000000001,x)*1.0";
        assert!(is_same_formula(saved, "=Paid!a1+T.INV(1E-009,X)*1", AT));
        for other in [
            "A1+1.1&\"a b\"",
            "A2+1&\"a b\"",
            "A1-1&\"a b\"",
            "A1+1&\"ab\"",
            "A1+1&\"A b\"",
            "$A1+1&\"a b\"",
            "A$1+1&\"a b\"",
            "Paid!A1+1&\"a b\"",
            "A1:A2+1&\"a b\"",
            "A1+1&\"a b\"\"\"",
        ] {
            assert!(!is_same_formula("A1+1&\"a b\"", other, AT), "{other}");
        }
    }

    #[test]
    fn only_brackets_that_change_the_order_of_work_count() {
        let same = [
            ("A1^2^0.5", "((A1^2)^0.5)"),
            ("-A1*2<=B1", "((-A1)*2)<=(B1)"),
            ("SUM(A1,-B1)", "SUM((A1),(-B1))"),
        ];
        let different = [
            ("(A1+1)*2", "A1+1*2"),
            ("-(A1^2)", "-A1^2"),
            ("A1/(2*3)", "A1/2*3"),
            ("MAX(1,MIN(2),3)", "MAX(1,MIN(2,3))"),
            ("SUM(A1)+1", "SUM(A1+1)"),
            ("A1<=1", "A1<1"),
            ("A1-1", "1-A1"),
        ];
        assert!(same.iter().all(|(a, b)| is_same_formula(a, b, AT)));
        assert!(different.iter().all(|(a, b)| !is_same_formula(a, b, AT)));
    }

    #[test]
    fn a_formula_is_the_same_after_rows_are_inserted_and_a_tab_is_renamed() {
        struct Moved;
        impl AsWritten for Moved {
            fn locate<'a>(
                &'a self,
                tab: Option<&'a str>,
                row: u32,
            ) -> Option<(Option<&'a str>, u32)> {
                match tab {
                    Some("Our data") => Some((Some("Data"), if row > 5 { row - 2 } else { row })),
                    _ => Some((tab, row - 1)),
                }
            }
        }
        let moved = plain_form("SUM('Our data'!B$3:B11)/C4", Position::new(5, 4), &Moved);
        assert_eq!(moved, plain_form("SUM(Data!B$3:B9)/C3", AT, &Unmoved));
    }
}
