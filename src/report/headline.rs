//! The headline figures as plain text, for a terminal.

use crate::sheet::Format;
use crate::stats::Stats;
use crate::study::Outcome;
use crate::study::range_model::RangeResults;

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

/// The main figures of every model that ran.
pub fn text(outcome: &Outcome) -> String {
    outcome.range_model.iter().map(range_model).collect()
}
