//! A reserve's ranges side by side, for a segment or for the total.

use crate::report::checks::Checks;
use crate::report::distribution::{Listed, Statistic};
use crate::report::inputs::Inputs;
use crate::report::reserving::frame::UNDEFINED;
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Series, Span, Tab, Table};
use crate::study::ranges::Range;
use crate::study::settings::Key;

const LEVELS: [(f64, Statistic); 6] = [
    (0.05, Statistic::P5),
    (0.25, Statistic::P25),
    (0.5, Statistic::P50),
    (0.75, Statistic::P75),
    (0.95, Statistic::P95),
    (0.995, Statistic::P99_5),
];
/// The level beyond which the tail mean is taken.
const TAIL: f64 = 0.95;
/// The rows that the table and its chart take.
pub const HEIGHT: usize = 16 + Chart::ROWS;

/// The reserve whose ranges are shown.
pub struct Subject<'a> {
    pub name: &'a str,
    pub range: &'a Range,
    /// Nominal and economic.
    pub samples: [Listed; 2],
    pub estimate: Cell,
    pub scale: Cell,
    pub carried: Option<Cell>,
    /// The base chain ladder's reserve and its standard error.
    pub mack: Option<(Cell, Cell)>,
    pub format: Format,
}

/// The table's rows. Their cells are the calibrated, nominal and economic range, and then Mack's if there is one.
#[derive(Clone, Debug)]
pub struct RangeCells {
    pub centre: Span,
    pub percentiles: [Span; 6],
    pub tail_mean: Span,
    pub width: Span,
    pub carried_enough: Option<Span>,
    pub width_ratios: [Cell; 2],
    pub inflation_share: Cell,
    pub chart: Chart,
}

impl RangeCells {
    /// The ends of the calibrated 90% range, and the economic mean.
    pub fn listed(&self) -> [Cell; 3] {
        [self.percentiles[0].at(0), self.percentiles[4].at(0), self.centre.at(2)]
    }
}

/// The calibrated amount at an error, in the units of the estimate.
fn amount_at(error: Expr, estimate: Cell) -> Expr {
    when(
        all([error.clone().below(0.0), estimate.above(0.0)]),
        estimate * exp(error.clone() / estimate),
        estimate + error,
    )
}

/// The calibrated range's percentile at a level.
pub fn calibrated(inputs: &Inputs, estimate: Cell, scale: Cell, level: impl Into<Expr>) -> Expr {
    amount_at(
        scale
            * (inputs.get(Key::CalibrationShift)
                + student_inverse(level, inputs.get(Key::CalibrationDegrees))),
        estimate,
    )
}

/// Writes the table at the top of a tab, and its chart below.
pub fn write(tab: &mut Tab, inputs: &Inputs, checks: &mut Checks, subject: &Subject) -> RangeCells {
    let Subject { estimate, scale, format, samples, range, .. } = subject;
    let (estimate, scale, format) = (estimate.fixed(), scale.fixed(), *format);
    let (shift, degrees) = (inputs.get(Key::CalibrationShift), inputs.get(Key::CalibrationDegrees));
    let columns = 3 + usize::from(subject.mack.is_some());
    let mut table = Table::of_rows((Tab::TOP, 0), columns);
    table.headers(tab, "Range", Format::General, |k| {
        ["Calibrated", "Nominal", "Economic", "Mack, lognormal"][k]
    });
    let mut row = |tab: &mut Tab,
                   label: &str,
                   style: crate::sheet::Style,
                   statistic: Option<Statistic>,
                   ends: [Option<Expr>; 2]| {
        let row = table.reserve(tab, label, style);
        for (sample, cell) in
            statistic.into_iter().flat_map(|_| samples.iter().zip(row.cells().skip(1)))
        {
            statistic
                .into_iter()
                .for_each(|statistic| statistic.write(tab, cell, sample, style, checks));
        }
        for (formula, at) in ends.into_iter().zip([0, 3]).filter(|(_, at)| *at < columns) {
            formula
                .into_iter()
                .for_each(|formula| _ = tab.formula(row.at(at).position(), formula, style));
        }
        row
    };
    let centre = row(
        tab,
        "Estimate, or mean",
        format.bold(),
        Some(Statistic::Mean),
        [Some(estimate.into()), subject.mack.map(|mack| mack.0.into())],
    );
    row(
        tab,
        "Standard deviation",
        format.into(),
        Some(Statistic::StandardDeviation),
        [None, subject.mack.map(|mack| mack.1.into())],
    );
    let (mack_reserve, mack_error) =
        (tab.cell((Tab::TOP + 1, 4)).fixed(), tab.cell((Tab::TOP + 2, 4)).fixed());
    let levels = Table::of_columns((Tab::TOP + 2, columns + 2), LEVELS.len()).formulas(
        tab,
        "Level",
        Format::Percent,
        |k| Expr::from(LEVELS[k].0),
    );
    let percentiles: [Span; 6] = std::array::from_fn(|k| {
        let (z, variance) =
            (normal_inverse(levels.at(k)), ln(1.0 + (mack_error / mack_reserve).power(2.0)));
        let lognormal = when(
            mack_reserve.above(0.0),
            mack_reserve * exp(z.clone() * sqrt(&variance) - variance / 2.0),
            mack_reserve + z * mack_error,
        );
        row(
            tab,
            LEVELS[k].1.label(),
            format.into(),
            Some(LEVELS[k].1),
            [Some(calibrated(inputs, estimate, scale, levels.at(k))), Some(lognormal)],
        )
    });
    // Above the estimate the calibrated range is Student's t, whose tail mean has a closed form.
    let t = student_inverse(levels.at(4), degrees);
    let beyond = (degrees + t.clone().power(2.0)) / (degrees - 1.0) * student(t, degrees, 0.0)
        / (1.0 - TAIL);
    let tail_mean = row(
        tab,
        "Mean of the worst 5%",
        format.into(),
        None,
        [Some(estimate + scale * (shift + beyond)), None],
    );
    let carried_enough = subject.carried.map(|carried| {
        let error = when(
            all([carried.below(estimate), estimate.above(0.0)]),
            estimate * ln(carried / estimate),
            carried - estimate,
        );
        let chance = if_error(
            student(error / scale - shift, degrees, 1.0),
            when(carried.at_least(estimate), 1.0, 0.0),
        );
        row(
            tab,
            "Chance that the carried reserve is enough",
            Format::Percent.bold(),
            None,
            [Some(chance), None],
        )
    });
    for (k, sample) in samples.iter().enumerate() {
        let (at, edge) = (tail_mean.at(k + 1).position(), percentiles[4].at(k + 1));
        let whole = sample.whole();
        match whole {
            Some(all) => tab.formula(
                at,
                if_error(
                    sum_over(all.at_least(edge) * all) / sum_over(all.at_least(edge) * 1.0),
                    edge,
                ),
                format,
            ),
            None => tab.simulated(at, range.values.tail_means[k], format),
        };
        if let (Some(row), Some(carried), Some(shares)) =
            (carried_enough, subject.carried, range.carried_enough)
        {
            match whole {
                Some(all) => tab.formula(
                    row.at(k + 1).position(),
                    sum_over(all.at_most(carried) * 1.0) / count(all),
                    Format::Percent.bold(),
                ),
                None => tab.simulated(row.at(k + 1).position(), shares[k], Format::Percent.bold()),
            };
        }
    }
    let [narrow, width] = [("Width of the 50% range", 1, 3), ("Width of the 90% range", 0, 4)].map(
        |(label, low, high)| {
            table.formulas(tab, label, format, |k| percentiles[high].at(k) - percentiles[low].at(k))
        },
    );
    let mut figures = Table::of_rows(table.edge(), 3);
    let width_ratios = [("50%", narrow), ("90%", width)].map(|(level, widths)| {
        let ratio = when(widths.at(1).above(1e-6), widths.at(2) / widths.at(1), UNDEFINED);
        figures
            .formulas(tab, &format!("{level} range, economic to nominal"), Format::Percent, |k| {
                (k == 2).then(|| ratio.clone())
            })
            .at(2)
    });
    let shares = figures.reserve(tab, "Share of the variance from inflation", Format::Percent);
    let inflation_share = tab.simulated(
        shares.at(1).position(),
        range.inflation_share.unwrap_or(0.0),
        Format::Percent,
    );

    let stats = &range.calibrated[0].1;
    checks.engine(
        format!("{}: calibrated 5% percentile", subject.name),
        percentiles[0].at(0),
        stats.p5,
    );
    checks.engine(
        format!("{}: calibrated 95% percentile", subject.name),
        percentiles[4].at(0),
        stats.p95,
    );
    let chart = chart(tab, subject, &percentiles, levels, carried_enough);
    tab.chart((Tab::TOP + HEIGHT - Chart::ROWS, 0), chart.clone());
    RangeCells {
        centre,
        percentiles,
        tail_mean,
        width,
        carried_enough,
        width_ratios,
        inflation_share,
        chart,
    }
}

fn chart(
    tab: &mut Tab,
    subject: &Subject,
    percentiles: &[Span; 6],
    levels: Span,
    carried_enough: Option<Span>,
) -> Chart {
    let line = |(k, name): (usize, &str)| {
        Series::new(name, percentiles[0].at(k).to(percentiles[5].at(k)), levels)
    };
    let lines = ["Calibrated", "Nominal", "Economic"].into_iter().enumerate().map(line);
    let carried = subject.carried.zip(carried_enough).map(|(carried, chances)| {
        let (row, column) = chances.end().position();
        let carried = tab.formula((row, column + 2), carried, subject.format);
        Series::new("Carried", carried.to(carried), chances.part(..1)).dots().colour(5)
    });
    Chart::lines(
        "The chance that an amount is enough",
        ("Amount", subject.format),
        ("Chance", Format::Percent),
    )
    .of_chances()
    .with(lines.chain(carried))
}
