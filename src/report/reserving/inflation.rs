//! The Claim Inflation tab: the inflation-adjusted chain ladder and the separation method.

use super::frame::{Block, Frame, heading};
use super::{Context, EstimateCells};
use crate::report::Draft;
use crate::report::inputs::Inputs;
use crate::reserving::methods::Method;
use crate::reserving::methods::inflation::{periods, year_of};
use crate::reserving::review::Volume;
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Series, Span, Tab, Table};
use crate::study::segment::ByOrigin;
use crate::study::settings::Key;
use crate::study::tables::TableKind;

/// Writes the tab, if either method ran. `counts` are the ultimate claim counts.
pub fn write(
    draft: &mut Draft,
    context: &Context,
    counts: Option<Span>,
    estimates: &mut EstimateCells,
) {
    let (review, data) = (context.review, &context.data);
    let (adjusted, separation) =
        (review.projection_by(Method::InflationAdjusted), review.projection_by(Method::Separation));
    if adjusted.or(separation).is_none() {
        return;
    }
    let purpose = "Payments with past inflation taken out and future inflation put in.";
    let mut tab = context.names.tab(&mut draft.book, "Inflation", "Claim Inflation", purpose);
    let writer = Writer {
        frame: &data.frame,
        inputs: &draft.inputs,
        paid: &data.blocks[&review.base],
        tail: context.development[&review.base].tail(),
    };
    if let Some(basis) = adjusted {
        estimates.insert(basis, writer.adjusted_chain_ladder(&mut tab));
    }
    let volumes = review.details.separation.as_ref().and_then(|(volume, _)| match volume {
        Volume::Counts => counts.map(|counts| ("ultimate claim", counts)),
        Volume::Exposure => Some(("unit of exposure", data.by_origin[&ByOrigin::Exposure])),
        Volume::Premium => Some((
            "1 of premium, so the levels show inflation beyond that in premium",
            data.by_origin[&ByOrigin::Premium],
        )),
    });
    if let Some((basis, (unit, volumes))) = separation.zip(volumes) {
        estimates.insert(basis, writer.separation(&mut tab, unit, volumes));
    }
}

struct Writer<'a> {
    frame: &'a Frame<'a>,
    inputs: &'a Inputs,
    paid: &'a Block,
    tail: Cell,
}

impl Writer<'_> {
    fn increment(&self, origin: usize, column: usize) -> Expr {
        let cell = self.paid.at(origin, column);
        column.checked_sub(1).map_or(cell.into(), |before| cell - self.paid.at(origin, before))
    }

    /// Starts a table with a row for each calendar period, the earliest first.
    fn by_period(&self, tab: &mut Tab, top: usize) -> (Table, usize) {
        let (axes, count) = (self.frame.axes, periods(self.frame.axes));
        let mut table = Table::of_columns((top, 0), count);
        let name = |p: usize| {
            axes.name_of_valuation(
                axes.valuation - ((count - 1 - p) as u32 * axes.last_step()) as i32,
            )
        };
        table.formulas(tab, "Period to", Format::Text, |p| Expr::from(name(p)));
        (table, count)
    }

    /// The length of a period in years.
    fn years(&self) -> Expr {
        (self.frame.ages.at(1).fixed() - self.frame.ages.at(0).fixed()) / 12.0
    }

    /// Writes the average rate of an index, and gives the rate for the future.
    fn future_rate(&self, tab: &mut Tab, levels: Span) -> Cell {
        let mut rows = Table::of_rows((tab.bottom(), 0), 1);
        let average =
            (levels.end() / levels.at(0)).power(1.0 / ((count(levels) - 1.0) * self.years())) - 1.0;
        let average =
            rows.figure(tab, "Average yearly rate", Format::Rate.total(), if_error(average, 0.0));
        let setting = self.inputs.get(Key::FutureInflation);
        rows.figure(tab, "Future rate in use", Format::Rate.bold(), number_or(setting, average))
    }

    /// Writes the future payments from their amounts at the latest prices, and gives the ultimates.
    fn inflate(&self, tab: &mut Tab, rate: Cell, real: impl Fn(usize, usize) -> Expr) -> Span {
        let (frame, cells) = (self.frame, self.frame.grid_by_age(tab, "Future payments, inflated"));
        for (i, row) in self.paid.shape.rows.iter().enumerate() {
            for j in row.len()..frame.columns() {
                let years = (frame.ages.at(j) - frame.months_old.at(i).fixed_column()) / 12.0;
                tab.formula(
                    cells.cell(i, j).position(),
                    real(i, j) * (1.0 + rate).power(years),
                    frame.amount.shaded(),
                );
            }
        }
        let block = Block { cells, shape: Default::default() };
        frame.beside(&block).formulas(tab, "Ultimate", frame.amount.shaded(), |i| {
            Some((self.paid.latest(i)? + sum(cells.row(i))) * self.tail)
        })
    }

    fn adjusted_chain_ladder(&self, tab: &mut Tab) -> Span {
        let (frame, top) =
            (self.frame, heading(tab, "Inflation-adjusted chain ladder: the past price level"));
        let (mut table, count) = self.by_period(tab, top);
        let (constant, by_year) =
            (self.inputs.get(Key::PastInflation), self.inputs.table(TableKind::PastInflation));
        let years = by_year.filter(|_| frame.axes.is_dated).map(|columns| {
            (
                columns,
                table.formulas(tab, "Year", Format::Whole, |p| {
                    year_of(frame.axes, count - 1 - p).map(|year| f64::from(year).into())
                }),
            )
        });
        let rates = table.formulas(tab, "Yearly rate", Format::Rate, |p| {
            let otherwise = number_or(constant, 0.0);
            let looked_up = |(columns, years): (&[Span], Span)| {
                if_error(
                    index(columns[1].fixed(), position(years.at(p), columns[0].fixed(), 0.0)),
                    &otherwise,
                )
            };
            (p > 0).then(|| years.map_or(otherwise.clone(), looked_up))
        });
        let levels = table.reserve(tab, "Price level", Format::Fine);
        tab.formula(levels.end().position(), 1.0, Format::Fine);
        for p in (0..count - 1).rev() {
            tab.formula(
                levels.at(p).position(),
                levels.at(p + 1) / (1.0 + rates.at(p + 1)).power(self.years()),
                Format::Fine,
            );
        }
        let rate = self.future_rate(tab, levels);

        let real = Block {
            cells: frame.grid_by_age(tab, "Paid at the latest prices, and its projection"),
            shape: self.paid.shape.clone(),
        };
        for (i, j, _) in real.shape.cells() {
            let payment =
                self.increment(i, j) / levels.at(count - 1 - frame.axes.periods_ago(i, j) as usize);
            tab.formula(
                real.at(i, j).position(),
                if j == 0 { payment } else { real.at(i, j - 1) + payment },
                frame.amount,
            );
        }
        let (_, factors) = frame.plain_factors(tab, &real);
        for (i, row) in real.shape.rows.iter().enumerate() {
            for j in row.len()..frame.columns() {
                tab.formula(
                    real.at(i, j).position(),
                    real.at(i, j - 1) * factors.at(j - 1).fixed_row(),
                    frame.amount.shaded(),
                );
            }
        }
        self.inflate(tab, rate, |i, j| real.at(i, j) - real.at(i, j - 1))
    }

    fn separation(&self, tab: &mut Tab, unit: &str, volumes: Span) -> Span {
        let (frame, top) = (
            self.frame,
            heading(
                tab,
                &format!("Separation method: payments by calendar period and age, per {unit}"),
            ),
        );
        let (mut table, count) = self.by_period(tab, top);
        let cells = tab.span((top + 1, 1), count, frame.columns());
        for (j, age) in frame.axes.ages.iter().enumerate() {
            table.formulas(tab, &age.to_string(), Format::Fine, |p| {
                p.checked_sub(j).map(|i| if_error(self.increment(i, j) / volumes.at(i), 0.0))
            });
        }
        let levels = table.reserve(tab, "Level", Format::Fine);
        let shares = Table::of_rows((top + 1 + count, 0), frame.columns()).reserve(
            tab,
            "Share of the age",
            Format::Percent.total(),
        );
        for p in (0..count).rev() {
            let later =
                if p + 1 < frame.columns() { sum(shares.part(p + 1..)) } else { 0.0.into() };
            tab.formula(
                levels.at(p).position(),
                if_error(sum(cells.row(p)) / (1.0 - later), 0.0),
                Format::Fine,
            );
            if p < frame.columns() {
                tab.formula(
                    shares.at(p).position(),
                    if_error(sum(cells.column(p)) / sum(levels.part(p..)), 0.0),
                    Format::Percent.total(),
                );
            }
        }
        let rates = table.formulas(tab, "Inflation", Format::Percent, |p| {
            (p > 0).then(|| if_error(levels.at(p) / levels.at(p - 1) - 1.0, 0.0))
        });
        let rate = self.future_rate(tab, levels);
        let ultimates = self.inflate(tab, rate, |i, j| {
            volumes.at(i).fixed_column() * shares.at(j).fixed_row() * levels.end().fixed()
        });
        let chart = Chart::columns(
            "Claim inflation that the triangle itself shows",
            ("Period to", Format::General),
            ("Rise on the period before", Format::Percent),
        );
        let periods = tab.span((top + 2, 0), count - 1, 1);
        tab.chart(
            (tab.bottom() + 1, 0),
            chart.with([Series::new("Inflation", periods, rates.part(1..))]),
        );
        ultimates
    }
}
