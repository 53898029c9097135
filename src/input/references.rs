//! The cells that a formula refers to, as far as they show where its figures come from.

use std::sync::Arc;

use crate::record::saved::{Position, split_quoted};

/// No more of one formula's references are kept.
const MOST_REFERENCES: usize = 6;

/// A cell that a formula refers to, or the first of a range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    /// `None` for the formula's own.
    pub sheet: Option<Arc<str>>,
    pub row: u32,
    pub column: u32,
}

/// The first few of a formula's references. A whole column counts as its first cell.
pub fn parse(formula: &str) -> Vec<Reference> {
    let (mut rest, mut sheet, mut found) = (formula, None::<Arc<str>>, Vec::new());
    while let Some(first) = rest.chars().next().filter(|_| found.len() < MOST_REFERENCES) {
        let length =
            rest.find(|c: char| !c.is_alphanumeric() && !"_.$".contains(c)).unwrap_or(rest.len());
        let (part, after) = if matches!(first, '"' | '\'') {
            split_quoted(&rest[1..], first)
        } else {
            rest.split_at(length.max(first.len_utf8()))
        };
        rest = after;
        if let Some(after) = rest.strip_prefix('!') {
            (sheet, rest) = (Some(part.replace("''", "'").into()), after);
            continue;
        }
        let cell = Position::parse(part)
            .or_else(|| Position::parse(&format!("{part}1")).filter(|_| rest.starts_with(':')));
        found.extend(
            cell.filter(|_| first != '"' && !rest.starts_with('('))
                .map(|Position { row, column }| Reference { sheet: sheet.clone(), row, column }),
        );
        sheet = sheet.filter(|_| first == ':' || rest.starts_with(':'));
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn references_keep_their_sheets_and_text_is_passed_over() {
        let found = super::parse("SUMIFS('Raw data'!$G:$G,Raw!C2:C9,\"B7\")+LOG10(D$4)");
        let texts: Vec<String> = found
            .iter()
            .map(|at| format!("{} {} {}", at.sheet.as_deref().unwrap_or("-"), at.row, at.column))
            .collect();
        assert_eq!(texts, ["Raw data 0 6", "Raw 1 2", "Raw 8 2", "- 3 3"]);
    }
}
