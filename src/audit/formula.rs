//! A formula in a form that does not depend on the program that saved it.

/// Splits off the text up to the closing quote, in which a doubled quote stands for one.
fn quoted(text: &str, quote: char) -> (&str, &str) {
    let mut marks = text.match_indices(quote).map(|(at, _)| at).peekable();
    while let Some(at) = marks.next() {
        if marks.next_if_eq(&(at + 1)).is_none() {
            return (&text[..at], &text[at + 1..]);
        }
    }
    (text, "")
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

/// Its parts, without spaces, letter case, quotes around a tab's name, or the spelling of a number.
pub fn parts(formula: &str) -> Vec<String> {
    let (mut rest, mut parts) = (formula.trim_start_matches('='), Vec::<String>::new());
    let is_in_name = |c: char| c.is_alphanumeric() || "_.$".contains(c);
    while let Some(first) = rest.chars().next() {
        let (part, after) = match first {
            '"' => {
                let (text, after) = quoted(&rest[1..], '"');
                (format!("\"{text}"), after)
            }
            '\'' => {
                let (name, after) = quoted(&rest[1..], '\'');
                (name.to_uppercase(), after)
            }
            '0'..='9' => {
                let (digits, after) = rest.split_at(number_length(rest));
                (
                    digits
                        .parse::<f64>()
                        .map_or(digits.to_owned(), |number| format!("{number:.12e}")),
                    after,
                )
            }
            _ => {
                let (name, after) = rest.split_at(
                    rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()).max(first.len_utf8()),
                );
                (name.trim_start_matches("_xlfn.").trim().to_uppercase(), after)
            }
        };
        rest = after;
        match &parts[..] {
            // A range of one cell is that cell.
            [.., start, colon] if colon == ":" && *start == part => drop(parts.pop()),
            _ => parts.extend(Some(part).filter(|part| !part.is_empty())),
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::parts;

    #[test]
    fn spelling_is_no_difference_but_meaning_is() {
        assert_eq!(
            parts("'Paid'!A1:A1 + _xlfn.T.INV(0.000000001,x)"),
            parts("=Paid!a1+T.INV(1E-009,X)")
        );
        for other in [
            "A1+1.1&\"a b\"",
            "A2+1&\"a b\"",
            "A1-1&\"a b\"",
            "A1+1&\"ab\"",
            "A1+1&\"A b\"",
            "$A1+1&\"a b\"",
            "A1+1&\"a b\"\"\"",
        ] {
            assert_ne!(parts("A1+1&\"a b\""), parts(other));
        }
    }
}
