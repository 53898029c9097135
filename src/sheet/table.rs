//! Tables that grow a column, or a row, at a time.

use super::{Cell, Expr, Format, Span, Style, Tab, Value};

/// Lines of equal length side by side, each under (or right of) its name.
#[derive(Clone, Debug)]
pub struct Table {
    /// Where the next line's name goes.
    next: (usize, usize),
    length: usize,
    downward: bool,
}

impl Table {
    /// A table of columns, `rows` long, whose first header is at `at`.
    pub fn of_columns(at: (usize, usize), rows: usize) -> Self {
        Self { next: at, length: rows, downward: true }
    }

    /// A table of rows, `columns` long, whose first label is at `at`.
    pub fn of_rows(at: (usize, usize), columns: usize) -> Self {
        Self { next: at, length: columns, downward: false }
    }

    /// Where the next line's name will go.
    pub fn edge(&self) -> (usize, usize) {
        self.next
    }

    /// The cells that the line `ahead` lines from now will take, for formulas that style back along it.
    pub fn upcoming(&self, tab: &Tab, ahead: usize) -> Span {
        let (row, column) = self.next;
        if self.downward {
            tab.span((row + 1, column + ahead), self.length, 1)
        } else {
            tab.span((row + ahead, column + 1), 1, self.length)
        }
    }

    /// Leaves the next line of a table of rows to the caller.
    pub fn skip(&mut self) {
        self.next.0 += 1;
    }

    /// Writes the next line's name, and leaves its cells for the caller.
    pub fn reserve(&mut self, tab: &mut Tab, name: &str, style: impl Into<Style>) -> Span {
        let (span, style) = (self.upcoming(tab, 0), style.into());
        if self.downward {
            tab.header(self.next, name, style.format);
            self.next.1 += 1;
        } else {
            tab.formula(self.next, name, style.with(Format::Text));
            self.next.0 += 1;
        }
        span
    }

    /// Writes the next line's name, and has `write` fill the cell of each index.
    fn line(
        &mut self,
        tab: &mut Tab,
        name: &str,
        style: Style,
        mut write: impl FnMut(&mut Tab, usize, (usize, usize)),
    ) -> Span {
        let span = self.reserve(tab, name, style);
        for (index, cell) in span.cells().take(self.length).enumerate() {
            write(tab, index, cell.position());
        }
        span
    }

    /// A line of formulas. `None` leaves a cell empty.
    pub fn formulas<E: Into<Option<Expr>>>(
        &mut self,
        tab: &mut Tab,
        name: &str,
        style: impl Into<Style>,
        mut formula: impl FnMut(usize) -> E,
    ) -> Span {
        let style = style.into();
        self.line(tab, name, style, |tab, index, at| {
            if let Some(expr) = formula(index).into() {
                tab.formula(at, expr, style);
            }
        })
    }

    /// A line of values from the program.
    pub fn simulated<V: Into<Value>>(
        &mut self,
        tab: &mut Tab,
        name: &str,
        format: Format,
        mut value: impl FnMut(usize) -> V,
    ) -> Span {
        self.line(tab, name, format.into(), |tab, index, at| {
            tab.simulated(at, value(index), format);
        })
    }

    /// A line of values that the user may change.
    pub fn inputs<V: Into<Value>>(
        &mut self,
        tab: &mut Tab,
        name: &str,
        format: Format,
        mut value: impl FnMut(usize) -> V,
    ) -> Span {
        self.line(tab, name, format.into(), |tab, index, at| {
            tab.input(at, value(index), format);
        })
    }

    /// A row of column heads, in a table of rows.
    pub fn headers<E: Into<Expr>>(
        &mut self,
        tab: &mut Tab,
        corner: &str,
        format: Format,
        mut head: impl FnMut(usize) -> E,
    ) -> Span {
        let span = self.upcoming(tab, 0);
        tab.header(self.next, corner, Format::Text);
        for (index, cell) in span.cells().take(self.length).enumerate() {
            tab.header(cell.position(), head(index), format);
        }
        self.next.0 += 1;
        span
    }

    /// One named figure, in a table of rows that is one column wide.
    pub fn figure(
        &mut self,
        tab: &mut Tab,
        name: &str,
        style: impl Into<Style>,
        formula: impl Into<Expr>,
    ) -> Cell {
        let formula = formula.into();
        self.formulas(tab, name, style, |_| formula.clone()).at(0).fixed()
    }

    /// As [`Self::figure`], with a defined name.
    pub fn named(
        &mut self,
        tab: &mut Tab,
        label: &str,
        name: &str,
        format: Format,
        formula: impl Into<Expr>,
    ) -> Cell {
        let cell = self.figure(tab, label, format, formula);
        tab.book.define(name, cell)
    }
}
