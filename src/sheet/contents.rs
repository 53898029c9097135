//! A tab's cells without their looks, for comparing one workbook with another.

use std::collections::BTreeMap;

use super::style::Role;
use super::{Book, Expr, TabId, Value};

/// What one cell holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Content {
    pub value: Value,
    pub formula: Option<Box<str>>,
    /// Whether it is a remark of the program's, such as where an input came from. Not known of a saved file.
    pub is_remark: bool,
}

/// The cells in use, by row and column.
pub type Contents = BTreeMap<(u32, u32), Content>;

impl Content {
    /// Whether it is a formula, or a value that shows.
    pub fn is_used(&self) -> bool {
        self.formula.is_some()
            || !matches!(&self.value, Value::Blank)
                && !matches!(&self.value, Value::Text(text) if text.trim().is_empty())
    }
}

impl Book {
    /// A tab's cells.
    pub fn contents(&self, tab: TabId) -> Contents {
        let sheet = &self.sheets[tab.0];
        let entries = sheet.entries().map(|(row, column, entry)| {
            let is_remark = matches!(
                (entry.role, &entry.value),
                (Role::Simulated | Role::Note, Value::Text(_))
            );
            (
                (row, column),
                Content { value: entry.value.clone(), formula: entry.formula.clone(), is_remark },
            )
        });
        let links = sheet.links.iter().map(|(at, target)| {
            (
                *at,
                Content {
                    value: self.sheets[target.0].name.as_str().into(),
                    formula: None,
                    is_remark: false,
                },
            )
        });
        entries
            .chain(links)
            .filter(|(_, content)| content.is_used())
            .map(|((row, column), content)| ((row as u32, column as u32), content))
            .collect()
    }

    /// Those that are not formulas.
    pub fn constants(&self, tab: TabId) -> Contents {
        let mut contents = self.contents(tab);
        contents.retain(|_, content| content.formula.is_none());
        contents
    }

    /// The text of a tab's first cell.
    pub fn title(&self, tab: TabId) -> String {
        self.value_at(tab, 0, 0).joined().unwrap_or_default()
    }

    /// Each defined name, and the cell that it stands for.
    pub fn defined_names(&self) -> impl Iterator<Item = (&str, String)> {
        self.names.iter().map(|(name, cell)| (name.as_str(), Expr::from(*cell).text(self, None)))
    }
}
