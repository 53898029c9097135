//! The Diagnostics tab: ratios that show a change in claims practice, and Mack's tests.

use super::Context;
use super::frame::{Frame, UNDEFINED, heading, total};
use crate::report::Draft;
use crate::reserving::diagnostics::{RATIO_NOISE, Test, link_ratios, shared_origins};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::triangle::{Measure, Triangle};

/// Writes the tab, if there is anything to put on it.
pub fn write(draft: &mut Draft, context: &Context) {
    let (review, frame, blocks) = (context.review, &context.data.frame, &context.data.blocks);
    let ratios = [
        (
            "Paid over reported",
            Format::Percent,
            Some(Measure::Paid),
            review.experience.case_incurred(),
        ),
        (
            "Average case reserve per open claim",
            Format::Cents,
            Some(Measure::Case),
            Some(Measure::OpenCount),
        ),
        (
            "Closure rate: closed over reported claims",
            Format::Percent,
            Some(Measure::ClosedCount),
            Some(Measure::ReportedCount),
        ),
    ];
    let ratios: Vec<_> = ratios
        .iter()
        .filter_map(|(title, format, above, below)| {
            Some((title, *format, blocks.get(&(*above)?)?, blocks.get(&(*below)?)?))
        })
        .collect();
    let tests = review
        .developed
        .values()
        .flat_map(|developed| [developed.calendar_year_test, developed.correlation_test])
        .flatten()
        .count();
    if ratios.is_empty() && tests == 0 {
        return;
    }
    let purpose = "Whether the past is a fair guide. A drift down a column, or a test that says yes, is a reason to doubt the plain averages.";
    let mut tab = context.names.tab(&mut draft.book, "Diagnostics", "Diagnostics", purpose);
    let tab = &mut tab;
    let mut verdicts = Table::of_rows((Tab::TOP, 0), 4);
    verdicts.headers(tab, "Mack's tests, at the 5% level", Format::Fine, |k| {
        ["Statistic", "Expected", "Variance", "Is there one?"][k]
    });
    tab.note(
        (Tab::TOP + tests + 1, 0),
        if tests == 0 {
            "The triangles are too small for them."
        } else {
            "They use every link ratio, excluded or not. The workings are at the foot of this tab."
        },
    );
    for (title, format, above, below) in ratios {
        frame.ratio(tab, title, format, above, below);
    }
    for (measure, developed) in &review.developed {
        let (shape, ratios) = (
            link_ratios(&blocks[measure].shape, frame.axes),
            context.development[measure].ratios.ratios,
        );
        let calendar = developed.calendar_year_test.map(|test| {
            (
                "calendar-period effect",
                test,
                write_calendar_test(tab, frame, *measure, &shape, ratios),
            )
        });
        let correlation = developed.correlation_test.map(|test| {
            (
                "correlation between factors",
                test,
                write_correlation_test(tab, frame, *measure, &shape, ratios),
            )
        });
        for (name, test, figures) in calendar.into_iter().chain(correlation) {
            let (name, row) = (format!("{}: {name}", measure.name()), verdicts.upcoming(tab, 0));
            let is_significant = abs(row.at(0) - row.at(1)).above(Test::CRITICAL * sqrt(row.at(2)));
            verdicts.formulas(tab, &name, Format::Fine, |k| {
                figures.get(k).cloned().unwrap_or(when(&is_significant, "yes", "no"))
            });
            tab.alert_when(row.part(3..), row.at(3).equals("yes"));
            draft.checks.engine(
                context.names.check(&name),
                row.at(0) + row.at(1) + row.at(2),
                test.statistic + test.mean + test.variance,
            );
        }
    }
}

/// Gives the statistic, its mean and its variance.
fn write_calendar_test(
    tab: &mut Tab,
    frame: &Frame,
    measure: Measure,
    shape: &Triangle,
    ratios: Span,
) -> [Expr; 3] {
    let top = heading(
        tab,
        &format!(
            "{}: link ratios above (1) and below (-1) their age's median, by diagonal",
            measure.name()
        ),
    );
    let diagonals = shape.cells().map(|(i, j, _)| i + j + 1).max().unwrap_or(1);
    let (intervals, mut table) = (frame.columns() - 1, Table::of_columns((top, 0), diagonals));
    table.formulas(tab, "Diagonal", Format::Text, |d| Expr::from((d + 1) as f64));
    let medians = Table::of_rows((top + diagonals + 1, 0), intervals).formulas(
        tab,
        "Median; totals",
        Format::Fine.total(),
        |j| when(count(ratios.column(j)).above(0.0), median(ratios.column(j)), UNDEFINED),
    );
    for j in 0..intervals {
        table.formulas(tab, &frame.interval(j), Format::Whole, |d| {
            let i = d.checked_sub(j).filter(|&i| shape.get(i, j).is_some())?;
            let excess = ratios.cell(i, j) - medians.at(j).fixed_row();
            Some(if_error(excess.clone().above(RATIO_NOISE) - excess.below(-RATIO_NOISE), 0.0))
        });
    }
    let marks = tab.span((top + 1, 1), diagonals, intervals);
    let [small, large] = [("Below", -1.0), ("Above", 1.0)].map(|(label, mark)| {
        table.formulas(tab, label, Format::Whole, |d| count_if(marks.row(d), mark))
    });
    let n = table.formulas(tab, "Both", Format::Whole, |d| small.at(d) + large.at(d));
    let middle = table.formulas(tab, "Middle term", Format::Fine, |d| {
        when(
            n.at(d).above(0.0),
            combinations(n.at(d) - 1.0, int((n.at(d) - 1.0) / 2.0)) / 2.0.power(n.at(d)),
            0.0,
        )
    });
    let statistic =
        table.formulas(tab, "The fewer", Format::Whole, |d| min(small.at(d), large.at(d)));
    let mean =
        table.formulas(tab, "Expected", Format::Fine, |d| n.at(d) / 2.0 - middle.at(d) * n.at(d));
    let variance = table.formulas(tab, "Variance", Format::Fine, |d| {
        n.at(d) * (n.at(d) - 1.0) * (0.25 - middle.at(d)) + mean.at(d) - mean.at(d).power(2.0)
    });
    [statistic, mean, variance].map(|column| total(tab, Format::Fine, column).into())
}

/// Gives the statistic, its mean and its variance.
fn write_correlation_test(
    tab: &mut Tab,
    frame: &Frame,
    measure: Measure,
    shape: &Triangle,
    ratios: Span,
) -> [Expr; 3] {
    let top = heading(
        tab,
        &format!(
            "{}: squared difference between a link ratio's rank and that of the one before",
            measure.name()
        ),
    );
    let intervals = frame.columns() - 1;
    let cells = frame.grid(tab, (top, 0), intervals, |j| frame.interval(j));
    let shared =
        |j: usize| (j > 0).then(|| shared_origins(shape, j)).filter(|origins| origins.len() > 1);
    for (j, origins) in (0..intervals).filter_map(|j| Some((j, shared(j)?))) {
        let place = |i: usize, j: usize| {
            rank(ratios.cell(i, j), ratios.column(j).part(origins.clone()).fixed_rows())
        };
        for i in origins.clone() {
            tab.formula(
                cells.cell(i, j).position(),
                if_error((place(i, j) - place(i, j - 1)).power(2.0), 0.0),
                Format::Cents,
            );
        }
    }
    let mut rows = Table::of_rows((tab.bottom(), 0), intervals);
    let weights = rows.formulas(tab, "Weight", Format::Whole.total(), |j| {
        shared(j).map(|_| count(cells.column(j)) - 1.0)
    });
    let spearman = rows.formulas(tab, "Rank correlation", Format::Fine, |j| {
        let n = |weight: Cell| weight + 1.0;
        shared(j).map(|_| {
            1.0 - 6.0 * sum(cells.column(j)) / (n(weights.at(j)).power(3.0) - n(weights.at(j)))
        })
    });
    [sum_product([weights, spearman]) / sum(weights), 0.0.into(), 1.0 / sum(weights)]
}
