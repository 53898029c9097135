//! What a book holds, without its styles.

use super::{Book, Expr, Span, TabId, Value};

impl Book {
    /// Each cell of a tab, row by row: its row and column, its value, and its formula if it has one.
    pub fn cells(
        &self,
        tab: TabId,
    ) -> impl Iterator<Item = ((usize, usize), &Value, Option<&str>)> {
        let entries = self.sheets[tab.0].entries();
        entries.map(|(row, column, entry)| ((row, column), &entry.value, entry.formula.as_deref()))
    }

    /// The range from a tab's first cell to its last row and column in use.
    pub fn extent(&mut self, tab: TabId) -> Span {
        let rows = &self.sheets[tab.0].rows;
        let (rows, columns) = (rows.len(), rows.iter().map(Vec::len).max().unwrap_or(0));
        self.tab(tab).span((0, 0), rows, columns)
    }

    /// Each defined name, and the cells that it stands for.
    pub fn defined_names(&self) -> impl Iterator<Item = (&str, String)> {
        self.names.iter().map(|(name, span)| {
            let cells = if span.count() == 1 { Expr::from(span.at(0)) } else { Expr::from(*span) };
            (name.as_str(), cells.text(self, None))
        })
    }
}
