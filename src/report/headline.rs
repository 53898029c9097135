//! The headline figures as plain text, for a terminal.

use super::figures;
use crate::reserving::review::Review;
use crate::reserving::selection::Blend;
use crate::sheet::Format;
use crate::stats::Stats;
use crate::study::backtest::{Backtest, Tested};
use crate::study::pricing::Pricing;
use crate::study::range_model::RangeResults;
use crate::study::ranges::{Range, Ranges};
use crate::study::reserves::Reserves;

use crate::study::{Outcome, Study};

const MOST_SEGMENTS: usize = 12;

/// Lays rows out in columns: the first to the left, the others to the right.
fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cell = |(column, cell): (usize, &String)| {
            let (cell, width) = (cell.replace(char::is_control, " "), width(column));
            if column == 0 { format!("  {cell:<width$}") } else { format!("  {cell:>width$}") }
        };
        row.iter().enumerate().map(cell).collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn range_model(results: &RangeResults) -> String {
    let header = ["", "Nominal mean", "90% range", "Economic mean", "90% range"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for run in &results.runs {
        let show = |amount| Format::for_amounts(run.values.nominal.mean).show(amount);
        let figures = |stats: &Stats| {
            [show(stats.mean), format!("{} to {}", show(stats.p5), show(stats.p95))]
        };
        rows.push(
            [
                &[run.name.clone()][..],
                &figures(&run.values.nominal),
                &figures(&run.values.economic),
            ]
            .concat(),
        );
    }
    format!(
        "Range model, {} iterations\n{}",
        Format::Amount.show(results.iterations as f64),
        columns(&rows)
    )
}

fn reserves(study: &Study, reserves: &Reserves, ranges: &Ranges) -> String {
    let reviewed = (0..reserves.segments.len())
        .filter_map(|i| Some((i, reserves.segments[i].review.as_ref().ok()?)));
    let subject = |(i, review): (usize, _)| {
        (
            study.triangles.segments[i].name.as_str(),
            vec![review],
            ranges.segments[i].as_ref().ok().map(|range| &range.range),
        )
    };
    let mut subjects: Vec<(&str, Vec<&Review>, Option<&Range>)> =
        reviewed.clone().take(MOST_SEGMENTS).map(subject).collect();
    let more = reviewed.count() - subjects.len();
    subjects.extend(
        Some(("Total", reserves.in_total().collect::<Vec<_>>(), ranges.total.as_ref()))
            .filter(|total| !total.1.is_empty()),
    );
    if subjects.is_empty() {
        return "No reserve can be estimated.\n".into();
    }
    let reviews = || subjects.iter().flat_map(|subject| &subject.1);
    let format = Format::for_amounts(
        reviews().map(|review| review.unpaid_total().abs()).fold(0.0, f64::max),
    );
    let carried =
        if reviews().any(|review| review.experience.carried().is_some()) { "Carried" } else { "" };
    let mut rows = vec![
        ["", "To date", "Reserve", "90% range", "Worth today", carried].map(String::from).to_vec(),
    ];
    for (name, reviews, range) in &subjects {
        let total = |figure: fn(&Review) -> Option<f64>| {
            reviews
                .iter()
                .map(|review| figure(review))
                .sum::<Option<f64>>()
                .map(|x| format.show(x))
                .unwrap_or_default()
        };
        rows.push(vec![
            name.chars().take(44).collect(),
            total(|review| Some(review.base_triangle().latest_total())),
            total(|review| Some(review.unpaid_total())),
            range
                .map(|range| {
                    format!(
                        "{} to {}",
                        format.show(range.calibrated[0].1.p5),
                        format.show(range.calibrated[0].1.p95)
                    )
                })
                .unwrap_or_default(),
            range.map(|range| format.show(range.values.economic.mean)).unwrap_or_default(),
            total(|review| review.experience.carried()),
        ]);
    }
    let rest = if more > 0 {
        format!("  {more} more segments are not shown here.\n")
    } else {
        String::new()
    };
    format!("Reserves, in {}\n{}{rest}", study.units(), columns(&rows))
}

/// A back-test's scores and refit.
pub fn backtest(backtest: &Backtest) -> String {
    let mut rows = vec![
        ["90% range", "Held", "Below", "Above", "KS", "Interval score", "Median error"]
            .map(String::from)
            .to_vec(),
    ];
    for Tested { name, score, .. } in &backtest.ranges {
        let [held, below, above, error] =
            [score.coverage, score.below, score.above, score.median_error]
                .map(|share| Format::Percent.show(share));
        rows.push(vec![
            name.to_string(),
            held,
            below,
            above,
            Format::Factor.show(score.ks),
            Format::Cents.show(score.interval_score),
            error,
        ]);
    }
    let refit = backtest.refit.map(|(blend, c)| {
        let weights: Vec<String> = Blend::NAMES
            .iter()
            .zip(blend.0)
            .map(|(name, weight)| format!("{name} {weight}"))
            .collect();
        let constants = format!(
            "Mack {:.2}, model {:.2}, gap {:.2}, shift {:.2}, single triangle {:.2}",
            c.mack, c.model, c.gap, c.shift, c.alone
        );
        format!("Refitted weights: {}\nRefitted constants: {constants}\n", weights.join(", "))
    });
    let all = backtest.outcome.study.triangles.segments.len();
    format!(
        "Back-test on {} of {all} segments\n{}{}",
        backtest.lines.len(),
        columns(&rows),
        refit.unwrap_or_default()
    )
}

fn pricing(pricing: &Pricing) -> String {
    let rows: Vec<_> = pricing
        .figures()
        .into_iter()
        .map(|figure| vec![figure.label(), figures::format(&figure).show(figure.value)])
        .collect();
    if rows.is_empty() {
        String::new()
    } else {
        format!("Pricing and expenses\n{}", columns(&rows))
    }
}

/// The main figures of every model that ran.
pub fn text(outcome: &Outcome) -> String {
    let reserves = outcome
        .reserves
        .iter()
        .zip(&outcome.ranges)
        .map(|(results, ranges)| reserves(&outcome.study, results, ranges));
    reserves
        .chain([pricing(&outcome.pricing)])
        .chain(outcome.range_model.iter().map(range_model))
        .collect()
}
