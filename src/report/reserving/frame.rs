//! What all of a segment's tabs share: their names, and triangles laid out by origin and age.

use crate::report::Rank;
use crate::reserving::development::LatestAmount;
use crate::sheet::functions::*;
use crate::sheet::{Book, Cell, Compare, Expr, Format, Span, Style, Tab, Table};
use crate::triangle::{Axes, Triangle};

/// What a cell shows where a figure is undefined.
pub const UNDEFINED: &str = "n/a";

/// A triangle on a tab, and which of its cells are known.
#[derive(Clone, Debug)]
pub struct Block {
    pub cells: Span,
    pub shape: Triangle,
}

impl Block {
    /// One cell.
    pub fn at(&self, origin: usize, column: usize) -> Cell {
        self.cells.cell(origin, column)
    }

    /// The cell of an origin's last known amount.
    pub fn latest(&self, origin: usize) -> Option<Cell> {
        self.shape.latest(origin).map(|(column, _)| self.at(origin, column))
    }

    /// The sum of a column over some origins, which are in rising order.
    pub fn total(&self, column: usize, origins: &[usize]) -> Expr {
        let runs = origins
            .chunk_by(|a, b| a + 1 == *b)
            .map(|run| sum(self.cells.column(column).part(run[0]..=run[run.len() - 1])));
        runs.reduce(|a, b| a + b).unwrap_or(0.0.into())
    }
}

/// How a segment's tabs are named.
#[derive(Clone, Debug)]
pub struct Names {
    pub segment: String,
    /// What goes before each tab's name; empty for a lone segment.
    pub prefix: String,
    pub units: String,
}

impl Names {
    /// Adds one of the segment's tabs. The title, by which it is found again, has the full name.
    pub fn tab<'a>(&self, book: &'a mut Book, name: &str, title: &str, purpose: &str) -> Tab<'a> {
        let name = if self.prefix.is_empty() {
            title.to_owned()
        } else {
            format!("{} {name}", self.prefix)
        };
        let mut tab = book.add_tab(&name, Rank::Segment as u32);
        tab.title(
            &format!("{title}: {}", self.segment),
            &format!("{purpose} Amounts are in {}.", self.units),
        );
        tab.freeze((1, 1));
        tab
    }

    /// The name of a check on this segment.
    pub fn check(&self, what: &str) -> String {
        if self.prefix.is_empty() { what.to_owned() } else { format!("{}: {what}", self.segment) }
    }
}

/// A segment's axes, and where the Data tab holds them.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a> {
    pub axes: &'a Axes,
    pub amount: Format,
    pub ages: Span,
    /// By origin: months old at the valuation date, and years since the first origin.
    pub months_old: Span,
    pub years: Span,
}

/// Writes a heading below all that is on a tab, and gives the row under it.
pub fn heading(tab: &mut Tab, text: &str) -> usize {
    let row = tab.bottom() + 1;
    tab.heading((row, 0), text);
    row + 1
}

impl Frame<'_> {
    /// How many origins there are.
    pub fn origins(&self) -> usize {
        self.axes.origins.len()
    }

    /// How many ages there are.
    pub fn columns(&self) -> usize {
        self.axes.ages.len()
    }

    /// The head of the column that runs from one age to the next.
    pub fn interval(&self, column: usize) -> String {
        let next = self.axes.ages.get(column + 1).map_or("ult".into(), u32::to_string);
        format!("{}-{next}", self.axes.ages[column])
    }

    /// Starts a table with a row for each origin.
    pub fn by_origin(&self, tab: &mut Tab, at: (usize, usize)) -> Table {
        let mut table = Table::of_columns(at, self.origins());
        table.formulas(tab, "Origin", Format::Text, |i| {
            Expr::from(self.axes.origins[i].label.as_str())
        });
        table
    }

    /// Writes the origins down and the heads across, and gives the cells between.
    pub fn grid<E: Into<Expr>>(
        &self,
        tab: &mut Tab,
        at: (usize, usize),
        columns: usize,
        head: impl Fn(usize) -> E,
    ) -> Span {
        self.by_origin(tab, at);
        for column in 0..columns {
            tab.header((at.0, at.1 + 1 + column), head(column), Format::Whole);
        }
        tab.span((at.0 + 1, at.1 + 1), self.origins(), columns)
    }

    /// A grid by age under a heading, below all that is on the tab.
    pub fn grid_by_age(&self, tab: &mut Tab, title: &str) -> Span {
        let top = heading(tab, title);
        self.grid(tab, (top, 0), self.columns(), |column| f64::from(self.axes.ages[column]))
    }

    /// A triangle of formulas, one for each known cell of `shape`.
    pub fn block(
        &self,
        tab: &mut Tab,
        title: &str,
        style: impl Into<Style>,
        shape: Triangle,
        formula: impl Fn(usize, usize) -> Expr,
    ) -> Block {
        let (cells, style) = (self.grid_by_age(tab, title), style.into());
        for (origin, column, _) in shape.cells() {
            tab.formula(cells.cell(origin, column).position(), formula(origin, column), style);
        }
        Block { cells, shape }
    }

    /// One block over another, cell by cell, where the other is above zero.
    pub fn ratio(
        &self,
        tab: &mut Tab,
        title: &str,
        format: Format,
        above: &Block,
        below: &Block,
    ) -> Block {
        self.block(tab, title, format, above.shape.per(&below.shape), |i, j| {
            if_error(above.at(i, j) / below.at(i, j), 0.0)
        })
    }

    /// The next row of `rows`, which has a cell for each age: the product of the factors from that age on.
    pub fn factors_to_ultimate(
        &self,
        tab: &mut Tab,
        rows: &mut Table,
        label: &str,
        tail: Expr,
        factor: impl Fn(usize) -> Expr,
    ) -> Span {
        let row = rows.reserve(tab, label, Format::Fine);
        let mut next = tab.formula(row.end().position(), tail, Format::Fine);
        for column in (0..self.columns() - 1).rev() {
            next = tab.formula(row.at(column).position(), factor(column) * next, Format::Fine);
        }
        row
    }

    /// An origin's factor to ultimate, interpolated where its last cell covers part of a period.
    pub fn factor_for(&self, block: &Block, origin: usize, to_ultimate: Span) -> Option<Expr> {
        let LatestAmount { column, part, .. } =
            LatestAmount::find(&block.shape, self.axes, origin)?;
        let (factor, age, months) =
            (to_ultimate.at(column), self.ages.at(column), self.months_old.at(origin));
        Some(match (part, column.checked_sub(1)) {
            (None, _) => factor.into(),
            (Some(_), None) => factor * age / months,
            (Some(_), Some(before)) => {
                let (earlier, start) = (to_ultimate.at(before), self.ages.at(before));
                1.0 / (1.0 / earlier
                    + (months - start) / (age - start) * (1.0 / factor - 1.0 / earlier))
            }
        })
    }

    /// Volume-weighted factors under a block. Gives the table, and the factors by starting column.
    pub fn plain_factors(&self, tab: &mut Tab, block: &Block) -> (Table, Span) {
        let mut rows = Table::of_rows((tab.bottom(), 0), self.columns());
        let each = |column: usize| column + 1 < self.columns();
        let averages = rows.formulas(tab, "Volume-weighted", Format::Fine.total(), |column| {
            each(column).then(|| {
                let origins: Vec<usize> =
                    block.shape.pairs(self.axes, column).map(|pair| pair.0).collect();
                if_error(
                    block.total(column + 1, &origins) / block.total(column, &origins),
                    UNDEFINED,
                )
            })
        });
        let factors = rows.formulas(tab, "Factor to next age", Format::Fine, |column| {
            each(column).then(|| usable(averages.at(column)))
        });
        (rows, factors)
    }

    /// The plain chain ladder on the block that was written last. Gives its ultimates.
    pub fn project(&self, tab: &mut Tab, block: &Block, tail: Expr, format: Format) -> Span {
        let (mut rows, factors) = self.plain_factors(tab, block);
        let to_ultimate = self.factors_to_ultimate(tab, &mut rows, "To ultimate", tail, |column| {
            factors.at(column).into()
        });
        self.beside(block).formulas(tab, "Ultimate", format.shaded(), |origin| {
            Some(block.latest(origin)? * self.factor_for(block, origin, to_ultimate)?)
        })
    }

    /// A table by origin on the right of a block.
    pub fn beside(&self, block: &Block) -> Table {
        let (row, column) = block.cells.row(0).end().position();
        Table::of_columns((row - 1, column + 1), self.origins())
    }
}

/// A factor if it is a number above zero, and otherwise 1.
pub fn usable(average: Cell) -> Expr {
    when(all([is_number(average), average.above(0.0)]), average, 1.0)
}

/// Writes "Total" and the sums under columns of one table. Gives the sums.
pub fn totals<const N: usize>(tab: &mut Tab, format: Format, columns: [Span; N]) -> [Cell; N] {
    let row = columns[0].end().position().0 + 1;
    tab.formula((row, 0), "Total", Format::Text.total());
    columns.map(|column| total(tab, format, column))
}

/// Writes the sum under one more column.
pub fn total(tab: &mut Tab, format: Format, column: Span) -> Cell {
    let (row, at) = column.end().position();
    tab.formula((row + 1, at), sum(column), format.total())
}
