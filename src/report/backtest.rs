//! The back-test's workbook: its scores, a plot of the percentiles, and every line.

use super::checks::{self};
use super::summary::{Summary, sentence};
use super::{Draft, Rank, Report, about, new_tab};

use crate::reserving::selection::Blend;
use crate::sheet::functions::*;
use crate::sheet::{Book, Chart, Expr, Format, Series, Span, Tab, Table};
use crate::study::backtest::score::MISS_PENALTY;
use crate::study::backtest::{Backtest, Tested};
use crate::study::settings::Key;

/// The columns of one kind of range on its tab.
struct Columns {
    below: Span,
    above: Span,
    scores: Span,
    errors: Span,
    expected: Span,
    sorted: Span,
    gaps: Span,
}

/// Lays out the workbook.
pub fn build(backtest: &Backtest) -> Report {
    let (mut draft, summary) = Draft::start(&backtest.outcome);
    let columns: Vec<Columns> = backtest
        .ranges
        .iter()
        .map(|tested| write_lines(&mut draft.book, backtest, tested))
        .collect();
    write_scores(&mut draft, &summary, backtest, &columns);
    let status = checks::write(&mut draft);
    about::write(&mut draft.book, &backtest.outcome);
    summary.finish(&mut draft, &backtest.outcome, &status);
    Report { book: draft.book, failed_checks: status.failed, index: Vec::new() }
}

fn write_lines(book: &mut Book, backtest: &Backtest, tested: &Tested) -> Columns {
    let purpose = "Each line's 90% range from what was known at the valuation date, against what \
                   was paid from then to the triangle's last age.";
    let mut tab = new_tab(book, Rank::Portfolio, tested.name, purpose);
    let (tab, lines, forecasts) = (&mut tab, &backtest.lines, &tested.forecasts);
    let mut table = Table::of_columns((Tab::TOP, 0), lines.len());
    table.formulas(tab, "Segment", Format::Text, |i| Expr::from(lines[i].name.as_str()));
    let reserves = table
        .simulated(tab, "Paid chain ladder reserve", Format::Amount, |i| lines[i].mack.estimate);
    let outcomes = table.simulated(tab, "Outcome", Format::Amount, |i| lines[i].outcome);
    let estimates = table.simulated(tab, "Estimate", Format::Amount, |i| forecasts[i].estimate);
    let low = table.simulated(tab, "5%", Format::Amount, |i| forecasts[i].low);
    let high = table.simulated(tab, "95%", Format::Amount, |i| forecasts[i].high);
    let percentiles =
        table.simulated(tab, "Outcome's percentile", Format::Percent, |i| forecasts[i].percentile);
    let below = table
        .formulas(tab, "Fell short by", Format::Amount, |i| max(0.0, low.at(i) - outcomes.at(i)));
    let above = table
        .formulas(tab, "Went over by", Format::Amount, |i| max(0.0, outcomes.at(i) - high.at(i)));
    let scores = table.formulas(tab, "Interval score", Format::Cents, |i| {
        (high.at(i) - low.at(i) + MISS_PENALTY * (below.at(i) + above.at(i))) / reserves.at(i)
    });
    let errors = table.formulas(tab, "Error", Format::Percent, |i| {
        abs(estimates.at(i) - outcomes.at(i)) / max(abs(outcomes.at(i)), 1e-9)
    });
    let mut table = Table::of_columns((Tab::TOP, table.edge().1 + 1), lines.len());
    let ranks = table.formulas(tab, "Rank", Format::Whole, |i| Expr::from((i + 1) as f64));
    let expected = table.formulas(tab, "If ranges were right", Format::Percent, |i| {
        ranks.at(i) / ranks.end().fixed()
    });
    let sorted = table.formulas(tab, "Percentile of that rank", Format::Percent, |i| {
        smallest(percentiles.fixed(), ranks.at(i))
    });
    let gaps = table.formulas(tab, "Distance", Format::Factor, |i| {
        max(expected.at(i) - sorted.at(i), sorted.at(i) - (ranks.at(i) - 1.0) / ranks.end().fixed())
    });
    tab.freeze((Tab::TOP + 1, 1));
    Columns { below, above, scores, errors, expected, sorted, gaps }
}

fn write_scores(draft: &mut Draft, summary: &Summary, backtest: &Backtest, columns: &[Columns]) {
    let (mut tab, top) = summary.next_part(&mut draft.book);
    let (tab, ranges) = (&mut tab, &backtest.ranges);
    let mut table = Table::of_columns((top + 3, 0), ranges.len());
    table.formulas(tab, "90% range", Format::Text, |k| Expr::from(ranges[k].name));
    let coverage = table.reserve(tab, "Held", Format::Percent);
    let share = |misses: Span| count_if(misses, ">0") / count(misses);
    let below = table.formulas(tab, "Outcome below", Format::Percent, |k| share(columns[k].below));
    let above = table.formulas(tab, "Outcome above", Format::Percent, |k| share(columns[k].above));
    let ks = table
        .formulas(tab, "Distance from uniform (KS)", Format::Factor, |k| max_of([columns[k].gaps]));
    let scores =
        table.formulas(tab, "Interval score", Format::Cents, |k| average(columns[k].scores));
    let mut errors = Table::of_rows((top + 5 + ranges.len(), 0), 1);
    errors.headers(tab, "Estimate", Format::Percent, |_| "Median error");
    for (k, tested) in ranges.iter().enumerate() {
        let held = tab.formula(
            coverage.at(k).position(),
            1.0 - below.at(k) - above.at(k),
            Format::Percent.bold(),
        );
        let error = errors.figure(
            tab,
            &format!("That of {}", tested.name),
            Format::Percent,
            median(columns[k].errors),
        );
        let figures = [
            ("coverage", held, tested.score.coverage),
            ("KS", ks.at(k), tested.score.ks),
            ("interval score", scores.at(k), tested.score.interval_score),
            ("median error", error, tested.score.median_error),
        ];
        figures.into_iter().for_each(|(what, cell, engine)| {
            draft.checks.engine(format!("{}: {what}", tested.name), cell, engine)
        });
    }
    backtest.estimates.iter().for_each(|(basis, error)| {
        _ = errors.simulated(tab, &basis.name(), Format::Percent, |_| *error)
    });

    let answer = format!(
        "The calibrated 90% range held {{}} of {} outcomes. Mack's held {{}}.",
        backtest.lines.len()
    );
    tab.headline(
        (top, 0),
        sentence(&answer, &[(coverage.end(), Format::Percent), (coverage.at(0), Format::Percent)]),
    );
    let left_out: String = backtest
        .left_out
        .iter()
        .map(|(reason, count)| format!(" Left out: {count} with {reason}."))
        .collect();
    tab.sentence(
        (top + 1, 0),
        format!(
            "A range that holds lies on the diagonal of the plot. Lower scores are \
             better.{left_out}"
        ),
    );
    let chart = Chart::lines(
        "Where the outcomes fell in their ranges",
        ("If the ranges were right", Format::Percent),
        ("Percentile of the outcome", Format::Percent),
    );
    let plotted = [columns.len() - 1, 0, 1]
        .map(|k| Series::new(ranges[k].name, columns[k].expected, columns[k].sorted));
    tab.chart(
        (top + 3, summary.chart_column()),
        chart.with(plotted).with([Series::new("Ideal", columns[0].expected, columns[0].expected)
            .dashed()
            .colour(7)]),
    );

    if let Some((blend, c)) = &backtest.refit {
        let mut refit = Table::of_rows((errors.edge().0 + 1, 0), 1);
        refit.headers(tab, "Refitted to all these lines", Format::General, |_| "Value");
        let constants = [
            (Key::CalibrationMack, c.mack),
            (Key::CalibrationModel, c.model),
            (Key::CalibrationGap, c.gap),
            (Key::CalibrationShift, c.shift),
            (Key::CalibrationAlone, c.alone),
        ];
        constants.into_iter().for_each(|(key, value)| {
            _ = refit.simulated(tab, key.field().label, Format::Cents, |_| value)
        });
        Blend::NAMES.into_iter().zip(blend.0).for_each(|(name, weight)| {
            _ = refit.simulated(tab, &format!("Weight: {name}"), Format::Whole, |_| weight)
        });
    }
}
