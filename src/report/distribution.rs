//! The Iterations tab, and the statistics and histogram that Summary takes from it.

use super::checks::Checks;
use super::{Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{
    Book, Cell, Chart, Compare, Expr, Format, Series, Span, Style, Tab, Table, grouped,
};
use crate::stats::{Histogram, Stats};
use crate::study::range_model::Simulated;

/// Printing them all would take hundreds of pages.
const PRINTED_ITERATIONS: usize = 100;

/// One simulated amount.
#[derive(Clone, Debug)]
pub struct Sample<'a> {
    pub name: String,
    pub stats: Stats,
    pub listed: &'a [f64],
}

/// A sample's place on the Iterations tab.
#[derive(Clone, Debug)]
pub struct Listed {
    pub name: String,
    pub stats: Stats,
    pub cells: Option<Span>,
    is_whole: bool,
}

impl<'a> Sample<'a> {
    /// A simulation's nominal and economic values.
    pub fn both(name: &str, values: &'a Simulated) -> [Self; 2] {
        [
            ("nominal", values.nominal, &values.listed.nominal),
            ("economic", values.economic, &values.listed.economic),
        ]
        .map(|(basis, stats, listed)| Self {
            name: format!("{name}, {basis}"),
            stats,
            listed,
        })
    }
}

impl Listed {
    /// A sample that the tab does not list.
    pub fn unlisted(sample: Sample) -> Self {
        Self { name: sample.name, stats: sample.stats, cells: None, is_whole: false }
    }

    /// Its cells, if every iteration is listed, so that statistics can be formulas.
    pub fn whole(&self) -> Option<Span> {
        self.cells.filter(|_| self.is_whole).map(Span::fixed_rows)
    }
}

/// Checks that the shown iteration, worked through in formulas, gives its row on the Iterations tab.
pub fn check_shown(
    checks: &mut Checks,
    tab: &str,
    totals: [Cell; 2],
    samples: &[Listed],
    shown: usize,
) {
    for ((basis, total), cells) in ["nominal", "economic"]
        .into_iter()
        .zip(totals)
        .zip(samples.iter().filter_map(|sample| sample.cells))
    {
        checks.engine(
            format!("{tab}: {basis} total equals that iteration's row"),
            total,
            cells.at(shown.min(cells.count() - 1)),
        );
    }
}

/// One statistic of a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Mean,
    StandardDeviation,
    Minimum,
    P5,
    P25,
    P50,
    P75,
    P95,
    P99_5,
    Maximum,
}

impl Statistic {
    /// Its name for a reader.
    pub fn label(self) -> &'static str {
        match self {
            Self::Mean => "Mean",
            Self::StandardDeviation => "Standard deviation",
            Self::Minimum => "Minimum",
            Self::P5 => "5% percentile",
            Self::P25 => "25% percentile",
            Self::P50 => "50% percentile",
            Self::P99_5 => "99.5% percentile",
            Self::P75 => "75% percentile",
            Self::P95 => "95% percentile",
            Self::Maximum => "Maximum",
        }
    }

    /// Its formula over some cells, and the engine's figure.
    fn of(self, cells: Span, stats: &Stats) -> (Expr, f64) {
        match self {
            Self::Mean => (average(cells), stats.mean),
            Self::StandardDeviation => (standard_deviation(cells), stats.sd),
            Self::Minimum => (min_of([cells]), stats.min),
            Self::P5 => (percentile(cells, 0.05), stats.p5),
            Self::P25 => (percentile(cells, 0.25), stats.p25),
            Self::P50 => (percentile(cells, 0.5), stats.p50),
            Self::P99_5 => (percentile(cells, 0.995), stats.p99_5),
            Self::P75 => (percentile(cells, 0.75), stats.p75),
            Self::P95 => (percentile(cells, 0.95), stats.p95),
            Self::Maximum => (max_of([cells]), stats.max),
        }
    }

    /// Writes it as the next row of a table that has a column for each sample.
    pub fn row(
        self,
        tab: &mut Tab,
        table: &mut Table,
        samples: &[&Listed],
        style: Style,
        checks: &mut Checks,
    ) -> Span {
        let row = table.reserve(tab, self.label(), style);
        samples
            .iter()
            .zip(row.cells())
            .for_each(|(sample, cell)| self.write(tab, cell, sample, style, checks));
        row
    }

    /// Writes it as a formula if every iteration is listed, and otherwise as a value.
    pub fn write(
        self,
        tab: &mut Tab,
        cell: Cell,
        sample: &Listed,
        style: Style,
        checks: &mut Checks,
    ) {
        let (formula, figure) = self.of(sample.whole().unwrap_or(cell.to(cell)), &sample.stats);
        if sample.whole().is_none() {
            tab.simulated(cell.position(), figure, style);
            return;
        }
        tab.formula(cell.position(), formula, style);
        if matches!(self, Self::Mean | Self::P5 | Self::P95) {
            checks.engine(
                format!("{}: {}", sample.name, self.label().to_lowercase()),
                cell,
                figure,
            );
        }
    }
}

/// What goes on the Iterations tab.
pub struct Iterations<'a> {
    /// The tab's name.
    pub name: &'a str,
    pub count: usize,
    /// The iterations that are listed, counted from zero.
    pub listed: &'a [usize],
    pub samples: Vec<Sample<'a>>,
    /// Of the first two samples.
    pub histogram: &'a Histogram,
    pub format: Format,
}

impl Iterations<'_> {
    /// Writes the tab. Gives each sample's place, and the histogram's chart.
    pub fn write(&self, book: &mut Book, checks: &mut Checks) -> (Vec<Listed>, Chart) {
        let is_whole = self.listed.len() == self.count && self.count > 1;
        let count = grouped(self.count as f64, 0);
        let purpose = if self.listed.len() == self.count {
            format!(
                "The total of each of the {count} iterations. The statistics are formulas over \
                 these columns."
            )
        } else {
            let listed = grouped(self.listed.len() as f64, 0);
            format!(
                "{listed} of the {count} iterations. Above 100,000, the statistics are values \
                 from the program, over all of them."
            )
        };
        let mut tab = new_tab(book, Rank::Iterations, self.name, &purpose);
        let mut table = Table::of_columns((Tab::TOP, 0), self.listed.len());
        table.simulated(&mut tab, "Iteration", Format::Amount, |i| self.listed[i] + 1);
        let place = |sample: &Sample| Listed {
            name: sample.name.clone(),
            stats: sample.stats,
            cells: Some(table.simulated(&mut tab, &sample.name, self.format, |i| sample.listed[i])),
            is_whole,
        };
        let listed: Vec<Listed> = self.samples.iter().map(place).collect();
        tab.freeze((Tab::TOP + 1, 1));
        tab.print_down_to(Tab::TOP + PRINTED_ITERATIONS);
        let chart = self.write_histogram(&mut tab, table.edge().1 + 1, &listed, checks);
        (listed, chart)
    }

    fn write_histogram(
        &self,
        tab: &mut Tab,
        column: usize,
        listed: &[Listed],
        checks: &mut Checks,
    ) -> Chart {
        let Histogram { start, width, counts } = self.histogram;
        let bins = counts.first().map_or(0, Vec::len);
        let format = if *width < 1.0 { Format::Fine } else { self.format };
        let mut table = Table::of_columns((Tab::TOP, column), bins);
        // Rounded as a spreadsheet rounds a number that it joins to a criterion.
        let edge =
            |i: usize| format!("{:.12e}", start + width * (i + 1) as f64).parse::<f64>().ok();
        let edges = table.simulated(tab, "Value up to", format, edge);
        let mut chart = Chart::columns(
            "Simulated values",
            ("Value, in bands up to the amount shown", format),
            ("Iterations", Format::Amount),
        );
        for ((sample, counts), name) in listed.iter().zip(counts).zip(["Nominal", "Economic"]) {
            let column = table.upcoming(tab, 0);
            let header = format!("{name} count");
            if let Some(all) = sample.whole() {
                table.formulas(tab, &header, Format::Amount, |i| {
                    let counted = |sign: &str, edge: usize| {
                        count_if(all, sign.then_text(edges.at(edge).fixed_column()))
                    };
                    match i {
                        0 => counted("<=", 0),
                        _ if i == bins - 1 => counted(">", i - 1),
                        _ => counted("<=", i) - sum(column.at(0).fixed_row().to(column.at(i - 1))),
                    }
                });
            } else {
                table.simulated(tab, &header, Format::Amount, |i| counts[i]);
            }
            checks.ties(
                format!("{name} histogram adds up to the iterations"),
                sum(column),
                self.count as f64,
            );
            chart = chart.with([Series::new(name, edges, column)]);
        }
        tab.heading((Tab::TOP - 1, column), "Histogram (the last band is open)");
        chart
    }
}
