//! The Bootstrap tab: its results, and the residuals that it draws from.

use crate::report::Draft;
use crate::report::reserving::Context;
use crate::report::reserving::frame::{UNDEFINED, heading, usable};
use crate::sheet::functions::*;
use crate::sheet::{Chart, Expr, Format, Series, Tab, Table};
use crate::stats::Stats;
use crate::study::ranges::SegmentRange;

/// Writes the tab, if the base triangle has cells enough for a bootstrap.
pub fn write(draft: &mut Draft, context: &Context, range: &SegmentRange, iterations: usize) {
    let (review, frame) = (context.review, &context.data.frame);
    let (block, development) =
        (&context.data.blocks[&review.base], &context.development[&review.base]);
    let model = review.poisson(review.base, &block.shape);
    if model.require_residuals().is_err() {
        return;
    }
    let purpose = "The over-dispersed Poisson bootstrap of what is still to come, on volume-weighted factors, with gamma process error.";
    let mut tab = context.names.tab(&mut draft.book, "Bootstrap", "Bootstrap", purpose);
    let tab = &mut tab;
    write_results(tab, range, frame.amount, iterations);
    let negative = Format::Percent.show(range.negative_share);
    tab.note((tab.bottom(), 0), format!("Where a resampled triangle expects a negative payment, a gamma draw of its size is made and keeps the sign. That was {negative} of the payments."));
    let chart_top = tab.bottom() + 1;

    tab.heading(
        (chart_top + Chart::ROWS + 1, 0),
        &format!("{}: the model that is resampled", review.base.name()),
    );
    let mut rows = Table::of_rows((tab.bottom(), 0), frame.columns());
    rows.headers(tab, "Months", Format::Fine, |j| frame.interval(j));
    let (flags, last) = (development.ratios.flags, frame.columns() - 1);
    let averages = rows.formulas(tab, "Volume-weighted, if included", Format::Fine, |j| {
        let weighted = |column: usize| sum_product([flags.column(j), block.cells.column(column)]);
        (j < last).then(|| if_error(weighted(j + 1) / weighted(j), UNDEFINED))
    });
    let to_last = frame.factors_to_ultimate(tab, &mut rows, "To the last age", 1.0.into(), |j| {
        usable(averages.at(j))
    });
    let fitted =
        frame.block(tab, "Fitted amounts to date", frame.amount, block.shape.clone(), |i, j| {
            match block.latest(i).zip(frame.factor_for(block, i, to_last)) {
                Some((latest, factor)) if latest != block.at(i, j) => {
                    latest.fixed_column() * factor / to_last.at(j).fixed_row()
                }
                _ => block.at(i, j).into(),
            }
        });

    let (observations, top) = (&model.observations, heading(tab, "Pearson residuals"));
    let mut table = Table::of_columns((top + 3, 0), observations.len());
    table.formulas(tab, "Origin", Format::Text, |k| {
        Expr::from(frame.axes.origins[observations[k].origin].label.as_str())
    });
    let ages = table
        .formulas(tab, "Age", Format::Whole, |k| Expr::from(frame.ages.at(observations[k].column)));
    let [actual, expected] = [("Added", block), ("Fitted", &fitted)].map(|(label, amounts)| {
        table.formulas(tab, label, frame.amount, |k| {
            let (this, cell) = (observations[k], |k: usize| {
                amounts.at(observations[k].origin, observations[k].column)
            });
            if k > 0 && observations[k - 1].origin == this.origin {
                cell(k) - cell(k - 1)
            } else {
                cell(k).into()
            }
        })
    });
    let residuals = table.formulas(tab, "Residual", Format::Cents, |k| {
        observations[k]
            .residual
            .map(|_| if_error((actual.at(k) - expected.at(k)) / sqrt(abs(expected.at(k))), 0.0))
    });
    let mut figures = Table::of_rows((top, 0), 1);
    let parameters = figures.figure(tab, "Parameters", Format::Whole, model.parameters as f64);
    let dispersion = figures.figure(
        tab,
        "Dispersion",
        Format::Cents.bold(),
        sum_product([residuals, residuals]) / (count(residuals) - parameters),
    );
    // A fitted increment near zero is a small difference of large amounts, so fewer digits agree.
    draft.checks.roughly(
        context.names.check("Bootstrap: dispersion"),
        dispersion,
        model.dispersion,
    );
    let chart = Chart::lines(
        "Residuals: a pattern is a reason for doubt",
        ("Age in months", Format::Whole),
        ("Pearson residual", Format::Cents),
    );
    tab.chart((chart_top, 0), chart.with([Series::new("Residual", ages, residuals).dots()]));
}

fn write_results(tab: &mut Tab, range: &SegmentRange, format: Format, iterations: usize) {
    let results: Vec<_> = range.bootstraps.iter().collect();
    let mut table = Table::of_columns((Tab::TOP, 0), results.len());
    table.formulas(tab, "Triangle", Format::Text, |k| Expr::from(results[k].0.name()));
    let mut column = |label, figure: &dyn Fn(&Stats) -> f64| {
        table.simulated(tab, label, format, |k| figure(results[k].1))
    };
    column("Mean", &|stats| stats.mean);
    column("Standard deviation", &|stats| stats.sd);
    column("5%", &|stats| stats.p5);
    column("50%", &|stats| stats.p50);
    column("95%", &|stats| stats.p95);
    column("99.5%", &|stats| stats.p99_5);
    column("Simulation error of the mean", &|stats| stats.sd / (iterations as f64).sqrt());
}
