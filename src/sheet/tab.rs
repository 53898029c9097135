//! Writing to one tab. Positions are (row, column), from zero.

use super::book::{Entry, Rule, Sheet};
use super::style::Role;
use super::{Book, Cell, Chart, Expr, Format, Span, Style, TabId, Value};

/// A tab that is being written.
pub struct Tab<'a> {
    /// The workbook that it belongs to.
    pub book: &'a mut Book,
    pub(super) id: TabId,
}

type At = (usize, usize);

/// The most characters that Excel keeps in a cell.
const LONGEST_TEXT: usize = 32_000;

impl Book {
    /// Adds a tab under a legal and unique form of `name`. Tabs stand in order of `rank`, then age.
    pub fn add_tab(&mut self, name: &str, rank: u32) -> Tab<'_> {
        let id = self.add_sheet(name, rank);
        self.tab(id)
    }

    /// Goes on writing to a tab.
    pub fn tab(&mut self, id: TabId) -> Tab<'_> {
        Tab { book: self, id }
    }
}

impl Tab<'_> {
    /// The row below the title, the purpose and a blank line.
    pub const TOP: usize = 3;

    /// Names this tab within its workbook.
    pub fn id(&self) -> TabId {
        self.id
    }

    fn sheet(&mut self) -> &mut Sheet {
        &mut self.book.sheets[self.id.0]
    }

    /// The first row below all cells and charts so far.
    pub fn bottom(&self) -> usize {
        let sheet = &self.book.sheets[self.id.0];
        sheet
            .charts
            .iter()
            .map(|((row, _), _)| row + Chart::ROWS)
            .fold(sheet.rows.len(), usize::max)
    }

    /// A handle on a cell, written or not.
    pub fn cell(&self, at: At) -> Cell {
        Cell::new(self.id, at)
    }

    /// A handle on a block of cells, written or not.
    pub fn span(&self, at: At, rows: usize, columns: usize) -> Span {
        self.cell(at).to(self.cell((at.0 + rows.max(1) - 1, at.1 + columns.max(1) - 1)))
    }

    fn put(&mut self, at: At, value: Value, role: Role, style: Style) -> Cell {
        let value = match value {
            Value::Text(text) if text.len() > LONGEST_TEXT => format!(
                "{} [cut here: a cell holds no more]",
                &text[..text.floor_char_boundary(LONGEST_TEXT)]
            )
            .into(),
            value => value,
        };
        self.book.put(self.cell(at), Entry { value, formula: None, role, style })
    }

    fn put_expr(&mut self, at: At, expr: Expr, role: Role, style: Style) -> Cell {
        if let Expr::Constant(value) = expr {
            return self.put(at, value, role, style);
        }
        // A formula that points at an empty cell gives 0.
        let value = Some(self.book.evaluate(&expr)).filter(|value| *value != Value::Blank);
        let formula = Some(expr.text(self.book, Some(self.id)).into());
        let value = value.unwrap_or(Value::Number(0.0));
        self.book.put(self.cell(at), Entry { value, formula, role, style })
    }

    /// A formula with its result, in black. A bare constant is written as a plain value.
    pub fn formula(&mut self, at: At, expr: impl Into<Expr>, style: impl Into<Style>) -> Cell {
        self.put_expr(at, expr.into(), Role::Plain, style.into())
    }

    /// A value that the user may change, in blue.
    pub fn input(&mut self, at: At, value: impl Into<Value>, style: impl Into<Style>) -> Cell {
        self.put(at, value.into(), Role::Input, style.into())
    }

    /// A formula that the user may type over, in blue.
    pub fn overwritable(&mut self, at: At, expr: impl Into<Expr>, style: impl Into<Style>) -> Cell {
        self.put_expr(at, expr.into(), Role::Input, style.into())
    }

    /// A value from the program, in grey.
    pub fn simulated(&mut self, at: At, value: impl Into<Value>, style: impl Into<Style>) -> Cell {
        self.put(at, value.into(), Role::Simulated, style.into())
    }

    /// Text for a program to read, in grey on one line however long it is.
    pub fn code(&mut self, at: At, text: &str) -> Cell {
        self.put(at, text.into(), Role::Code, Format::Text.into())
    }

    /// Words that stay text, whatever they start with.
    pub fn label(&mut self, at: At, text: &str) -> Cell {
        self.put(at, text.into(), Role::Plain, Format::Text.into())
    }

    /// The tab's title, and one line on what it is for.
    pub fn title(&mut self, title: &str, purpose: &str) {
        self.put((0, 0), title.into(), Role::Title, Format::Text.into());
        self.note((1, 0), purpose);
    }

    /// The heading of a part of the tab.
    pub fn heading(&mut self, at: At, text: &str) {
        self.put(at, text.into(), Role::Heading, Format::Text.into());
    }

    /// The head of a column whose cells have `format`.
    pub fn header(&mut self, at: At, content: impl Into<Expr>, format: Format) -> Cell {
        self.put_expr(at, content.into(), Role::Header, format.into())
    }

    /// An aside in grey. It runs across the empty columns to its right, and wraps.
    pub fn note(&mut self, at: At, text: impl Into<Expr>) -> Cell {
        self.put_expr(at, text.into(), Role::Note, Format::Text.into())
    }

    /// As [`Self::note`], in black.
    pub fn sentence(&mut self, at: At, text: impl Into<Expr>) -> Cell {
        self.put_expr(at, text.into(), Role::Sentence, Format::Text.into())
    }

    /// As [`Self::note`], in large type.
    pub fn headline(&mut self, at: At, text: impl Into<Expr>) -> Cell {
        self.put_expr(at, text.into(), Role::Headline, Format::Text.into())
    }

    /// A link to another tab, under that tab's name.
    pub fn link(&mut self, at: At, target: TabId) {
        let name = self.book.sheets[target.0].name.as_str().into();
        self.put(at, name, Role::Link, Format::Text.into());
        self.sheet().links.push((at, target));
    }

    /// A chart, which takes [`Chart::ROWS`] rows down from `at`.
    pub fn chart(&mut self, at: At, chart: Chart) {
        if chart.is_empty() {
            return;
        }
        self.sheet().charts.push((at, chart));
    }

    /// Limits what can be typed in a range, and shows `help` when it is selected.
    pub fn validate(&mut self, span: Span, rule: Rule, help: &str) {
        self.sheet().rules.push((span, rule, help.to_owned()));
    }

    /// Turns a range red while a condition, written for its first cell, holds.
    pub fn alert_when(&mut self, span: Span, condition: Expr) {
        let condition = condition.text(self.book, Some(self.id));
        self.sheet().alerts.push((span, condition));
    }

    /// Keeps the rows above and the columns left of `at` in view, and on every printed page.
    pub fn freeze(&mut self, at: At) {
        self.sheet().frozen = at;
    }

    /// Makes a column at least this many characters wide.
    pub fn widen(&mut self, column: usize, characters: f64) {
        self.sheet().least_widths.push((column, characters));
    }

    /// Prints nothing below a row.
    pub fn print_down_to(&mut self, row: usize) {
        self.sheet().last_printed_row = Some(row);
    }

    /// Prints the whole tab on one page.
    pub fn print_on_one_page(&mut self) {
        self.sheet().one_page = true;
    }
}
