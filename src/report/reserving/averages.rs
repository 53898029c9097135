//! The averages of a triangle's link ratios, as the settings and the include flags decide them.

use super::frame::{Block, Frame, UNDEFINED, usable};
use crate::report::inputs::Inputs;
use crate::sheet::functions::*;
use crate::sheet::{Compare, Expr, Format, Span, Tab, Table};
use crate::study::settings::Key;

/// A triangle's link ratios and their include flags, each in the column that it starts from.
#[derive(Clone, Copy, Debug)]
pub struct Ratios {
    pub ratios: Span,
    pub flags: Span,
}

/// The workings that pick out the ratios to average.
pub struct Averaging<'a> {
    block: &'a Block,
    /// For each column, the origins that have a link ratio.
    pub origins: Vec<Vec<usize>>,
    /// Each origin's number, from 1.
    pub numbers: Span,
    /// The ratios that are included and recent enough; then those less any high and low.
    kept: Span,
    pub used: Span,
}

/// The rows of averages that the Average setting chooses among.
pub struct AverageRows {
    pub latest: Span,
    pub by_settings: Span,
}

impl<'a> Averaging<'a> {
    /// How many rows the workings take.
    pub fn height(frame: &Frame) -> usize {
        2 * frame.origins() + 8
    }

    /// Writes the workings from row `top`.
    pub fn write(
        tab: &mut Tab,
        top: usize,
        frame: &Frame,
        inputs: &Inputs,
        block: &'a Block,
        given: Ratios,
    ) -> Self {
        let (intervals, count) = (frame.columns() - 1, frame.origins());
        let origins: Vec<Vec<usize>> = (0..intervals)
            .map(|j| block.shape.pairs(frame.axes, j).map(|pair| pair.0).collect())
            .collect();
        tab.heading((top, 0), "Workings: the ratios that are included and within Latest Periods");
        let kept = frame.grid(tab, (top + 1, 0), intervals, |j| frame.interval(j));
        let numbers = Table::of_columns((top + 1, intervals + 1), count).formulas(
            tab,
            "Number",
            Format::Whole,
            |i| Expr::from((i + 1) as f64),
        );
        let (numbers, periods) = (numbers.fixed_columns(), inputs.get(Key::LatestPeriods));
        let mut rows = Table::of_rows((top + 2 + count, 0), intervals);
        let oldest = rows.formulas(tab, "Oldest number kept", Format::Whole.total(), |j| {
            origins[j]
                .last()
                .map(|&newest| when(is_number(periods), numbers.at(newest) - periods + 1.0, 1.0))
        });
        let pairs = || {
            origins.iter().enumerate().flat_map(|(j, origins)| origins.iter().map(move |&i| (i, j)))
        };
        for (i, j) in pairs() {
            let is_kept = all([
                given.flags.cell(i, j).equals(1.0),
                numbers.at(i).at_least(oldest.at(j).fixed_row()),
            ]);
            tab.formula(
                kept.cell(i, j).position(),
                when(is_kept, given.ratios.cell(i, j), ""),
                Format::Fine,
            );
        }
        let dropped =
            [("Highest, to drop", true), ("Lowest, to drop", false)].map(|(label, highest)| {
                rows.formulas(tab, label, Format::Whole, |j| {
                    let column = kept.column(j).part(..=*origins[j].last()?);
                    let drops = all([
                        inputs.get(Key::DropHighLow).equals("yes"),
                        crate::sheet::functions::count(column).at_least(3.0),
                    ]);
                    Some(when(
                        drops,
                        position(
                            if highest { max_of([column]) } else { min_of([column]) },
                            column,
                            0.0,
                        ),
                        0.0,
                    ))
                })
            });
        let top = rows.edge().0 + 1;
        tab.heading((top, 0), "Workings: the ratios in the averages");
        let used = frame.grid(tab, (top + 1, 0), intervals, |j| frame.interval(j));
        for (i, j) in pairs() {
            let is_dropped = any(dropped.map(|row| numbers.at(i).equals(row.at(j).fixed_row())));
            tab.formula(
                used.cell(i, j).position(),
                when(is_dropped, "", kept.cell(i, j)),
                Format::Fine,
            );
        }
        Self { block, origins, numbers, kept, used }
    }

    /// A column of the kept ratios, down to its last.
    pub fn kept(&self, column: usize) -> Option<Span> {
        Some(self.kept.column(column).part(..=*self.origins[column].last()?))
    }

    /// An average over a column's last `periods`, from its ratios, earlier amounts, later amounts and numbers.
    fn over(
        &self,
        column: usize,
        periods: usize,
        average: impl Fn([Span; 4]) -> Expr,
    ) -> Option<Expr> {
        let Some(&last) = self.origins.get(column)?.last() else { return Some(UNDEFINED.into()) };
        let columns = [
            self.used.column(column),
            self.block.cells.column(column),
            self.block.cells.column(column + 1),
            self.numbers,
        ];
        Some(if_error(
            average(columns.map(|cells| cells.part((last + 1).saturating_sub(periods)..=last))),
            UNDEFINED,
        ))
    }

    /// Writes the averages as rows of a table. With `for_show`, also those that no setting chooses.
    pub fn write_rows(
        &self,
        tab: &mut Tab,
        rows: &mut Table,
        inputs: &Inputs,
        for_show: bool,
        label: &str,
    ) -> AverageRows {
        let counted = |used: Span, term: Expr| sum_over(used.differs_from("") * term);
        let volume =
            |[used, from, to, _]: [Span; 4]| counted(used, to.into()) / counted(used, from.into());
        let mut row = |label: &str, periods: usize, average: &dyn Fn([Span; 4]) -> Expr| {
            rows.formulas(tab, label, Format::Fine, |column| self.over(column, periods, average))
        };
        let weighted = row("Volume-weighted", usize::MAX, &volume);
        let simple = row("Simple", usize::MAX, &|[used, ..]| average(used));
        let regression = row("Regression", usize::MAX, &|[used, from, to, _]| {
            counted(used, from * to) / counted(used, from * from)
        });
        let geometric = row("Geometric", usize::MAX, &|[used, ..]| positive_geometric_mean(used));
        let latest = row("Latest", usize::MAX, &|[used, from, _, numbers]| {
            let newest =
                sum_over(max_of([used.differs_from("") * from.differs_from(0.0) * numbers]));
            when(count(used).above(0.0), index(used, newest), UNDEFINED)
        });
        if for_show {
            row("Volume-weighted, latest 3", 3, &volume);
            row("Volume-weighted, latest 5", 5, &volume);
            rows.formulas(tab, "Simple, without high and low", Format::Fine, |column| {
                let kept = self.origins.get(column).and_then(|_| self.kept(column))?;
                Some(when(
                    count(kept).at_least(3.0),
                    (sum(kept) - max_of([kept]) - min_of([kept])) / (count(kept) - 2.0),
                    if_error(average(kept), UNDEFINED),
                ))
            });
        }
        let is = |name: &str| inputs.get(Key::Average).equals(name);
        let each = |column: usize| column < self.origins.len();
        let choice = 1.0
            + is("simple")
            + 2.0 * is("regression")
            + 3.0 * is("geometric")
            + 4.0 * is("latest");
        let number = Table::of_rows(rows.edge(), 1).figure(
            tab,
            "Which row Average names",
            Format::Whole,
            choice,
        );
        rows.skip();
        let chosen = rows.formulas(tab, "That average", Format::Fine, |column| {
            each(column).then(|| {
                choose([number].into_iter().chain(
                    [weighted, simple, regression, geometric, latest].map(|row| row.at(column)),
                ))
            })
        });
        let by_settings = rows.formulas(tab, label, Format::Fine.total(), |column| {
            each(column).then(|| usable(chosen.at(column)))
        });
        AverageRows { latest, by_settings }
    }
}
