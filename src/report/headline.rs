//! The headline figures as plain text, for a terminal.

use crate::reserving::review::Review;
use crate::sheet::Format;
use crate::stats::Stats;
use crate::study::range_model::RangeResults;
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

fn reserves(study: &Study, reserves: &Reserves) -> String {
    let reviews = study.triangles.segments.iter().zip(&reserves.segments);
    let reviews = reviews.filter_map(|(segment, result)| {
        Some((segment.name.as_str(), result.review.as_ref().ok()?))
    });
    let mut subjects: Vec<(&str, Vec<&Review>)> =
        reviews.clone().take(MOST_SEGMENTS).map(|(name, review)| (name, vec![review])).collect();
    let more = reviews.count() - subjects.len();
    subjects.extend(
        Some(("Total", reserves.in_total().collect::<Vec<_>>()))
            .filter(|total| !total.1.is_empty()),
    );
    if subjects.is_empty() {
        return "No reserve can be estimated.\n".into();
    }
    let format = Format::for_amounts(
        subjects
            .iter()
            .flat_map(|subject| &subject.1)
            .map(|review| review.unpaid_total().abs())
            .fold(0.0, f64::max),
    );
    let has_carried = subjects
        .iter()
        .flat_map(|subject| &subject.1)
        .any(|review| review.experience.carried().is_some());
    let mut rows = vec![
        ["", "To date", "Ultimate", "Reserve", if has_carried { "Carried" } else { "" }]
            .map(String::from)
            .to_vec(),
    ];
    for (name, reviews) in subjects {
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
            total(|review| Some(review.ultimates.iter().sum())),
            total(|review| Some(review.unpaid_total())),
            total(|review| Some(review.experience.carried()?.iter().sum())),
        ]);
    }
    let rest = if more > 0 {
        format!("  {more} more segments are not shown here.\n")
    } else {
        String::new()
    };
    format!("Reserves, in {}\n{}{rest}", study.units(), columns(&rows))
}

/// The main figures of every model that ran.
pub fn text(outcome: &Outcome) -> String {
    let reserves = outcome.reserves.iter().map(|results| reserves(&outcome.study, results));
    reserves.chain(outcome.range_model.iter().map(range_model)).collect()
}
