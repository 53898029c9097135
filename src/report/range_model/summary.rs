//! The range model's part of Summary: a column for each run.

use crate::economy::Correlation;
use crate::report::checks::Checks;
use crate::report::distribution::{Listed, Statistic};
use crate::report::summary::{Summary, sentence};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Chart, Compare, Expr, Format, Span, Tab, Table};
use crate::study::figures::FigureKind;
use crate::study::range_model::RangeResults;

/// The rows of one basis that the sentences and ratios need.
struct Block {
    mean: Span,
    low: Span,
    high: Span,
    widths: [Span; 2],
    /// The rows of the main figures, as [`FigureKind::OF_OPEN_CLAIMS`] lists them.
    main: [Span; 6],
}

fn write_block(
    tab: &mut Tab,
    table: &mut Table,
    samples: &[&Listed],
    iterations: usize,
    checks: &mut Checks,
) -> Block {
    use Statistic::*;
    let format = Format::for_amounts(samples[0].stats.mean);
    let mean = Mean.row(tab, table, samples, format.bold(), checks);
    let [sd, _, low, lower, upper, high, _] =
        [StandardDeviation, Minimum, P5, P25, P75, P95, Maximum]
            .map(|statistic| statistic.row(tab, table, samples, format.into(), checks));
    let widths = [("Width of the 50% range", lower, upper), ("Width of the 90% range", low, high)]
        .map(|(label, low, high)| {
            table.formulas(tab, label, format, |run| high.at(run) - low.at(run))
        });
    table.formulas(tab, "Simulation error of the mean", format, |run| {
        sd.at(run) / sqrt(samples[run].whole().map_or(Expr::from(iterations as f64), count))
    });
    Block { mean, low, high, widths, main: [mean, sd, low, lower, upper, high] }
}

/// Writes the part. `samples` are each run's nominal and economic values in turn.
pub fn write(
    draft: &mut Draft,
    summary: &Summary,
    results: &RangeResults,
    samples: &[Listed],
    histogram: Option<Chart>,
) {
    // Under other models, Summary has room for the answer alone.
    let is_first = summary.is_empty(&mut draft.book);
    let (mut tab, top) = match is_first {
        true => summary.next_part(&mut draft.book),
        false => (
            new_tab(
                &mut draft.book,
                Rank::Pricing,
                "Open Claims",
                "The range model: a block of open claims under random inflation and interest.",
            ),
            Tab::TOP,
        ),
    };
    let (tab, runs) = (&mut tab, &results.runs);
    let mut table = Table::of_rows((top + 3, 0), runs.len());
    let [nominal, economic] =
        [(0, "Nominal value: the amounts paid"), (1, "Economic value: worth today")].map(
            |(basis, name)| {
                table.headers(tab, name, Format::General, |run| runs[run].name.as_str());
                let samples: Vec<&Listed> = samples.iter().skip(basis).step_by(2).collect();
                write_block(tab, &mut table, &samples, results.iterations, &mut draft.checks)
            },
        );
    for (kinds, block) in FigureKind::OF_OPEN_CLAIMS.iter().zip([&nominal, &economic]) {
        kinds
            .iter()
            .zip(block.main)
            .for_each(|(kind, row)| draft.index.figure(kind, "", row.at(0)));
    }
    let ratios = [(0, "50%", Format::Percent.total()), (1, "90%", Format::Percent.bold())].map(
        |(width, level, style)| {
            table.formulas(tab, &format!("{level} range, economic to nominal"), style, |run| {
                let (nominal, economic) =
                    (nominal.widths[width].at(run), economic.widths[width].at(run));
                when(nominal.above(0.0), economic / nominal, "no range")
            })
        },
    );
    let correlation = table.simulated(tab, "Correlation in effect", Format::Rate, |run| {
        runs[run].model.economy.shock_correlation()
    });

    let format = Format::for_amounts(runs[0].values.nominal.mean);
    let first = |row: Span| (row.at(0), format);
    let answer = "The open claims are expected to cost {}, and are worth {} today.";
    let apart =
        "The range model's own open claims are expected to cost {}, and are worth {} today.";
    let answer = if is_first { answer } else { apart };
    let headline =
        tab.headline((top, 0), sentence(answer, &[first(nominal.mean), first(economic.mean)]));
    let range = "Nine times in ten they cost between {} and {}, and are worth between {} and {}.";
    let range = tab.sentence(
        (top + 1, 0),
        sentence(range, &[nominal.low, nominal.high, economic.low, economic.high].map(first)),
    );

    let economy = &runs[0].model.economy;
    let mut remark = sentence(
        "Interest and inflation shocks have a correlation of {}",
        &[(correlation.at(0), Format::Rate)],
    );
    if economy.correlation_method == Correlation::CommonFactor {
        let stated = Format::Rate.show(economy.correlation);
        remark = remark.then_text(format!(
            ": as in the published model, the square of the stated {stated}. The second column \
             has the full {stated}"
        ));
    }
    let ratio = sentence(
        " The economic 90% range is {} as wide as the nominal one.",
        &[(ratios[1].at(0), Format::Percent)],
    );
    tab.note(table.edge(), remark.then_text(".").then_text(if_error(ratio, "")));
    if let Some(chart) = histogram {
        tab.chart((top + 3, summary.chart_column()), chart);
    }
    if !is_first {
        summary.repeat(&mut draft.book, [headline, range]);
    }
}
