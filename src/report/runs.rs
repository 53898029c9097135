//! Summary's table of this run beside the earlier ones.

use super::figures;
use crate::input::record::{CHANGE, RUNS, THIS_RUN};
use crate::sheet::{Expr, Format, Tab, Table};
use crate::study::Outcome;
use crate::study::history::Run;

/// Writes it at a row, if the input was a results workbook.
pub fn write(tab: &mut Tab, top: usize, outcome: &Outcome) {
    let study = &outcome.study;
    let earlier: Vec<&Run> = study
        .record
        .iter()
        .map(|record| &record.run)
        .chain(&study.earlier_runs)
        .filter(|run| !run.figures.is_empty())
        .collect();
    if earlier.is_empty() {
        return;
    }
    let now = figures::of(outcome);
    let mut labels: Vec<&str> = now.iter().map(|figure| figure.label.as_str()).collect();
    for (label, _) in earlier.iter().flat_map(|run| &run.figures) {
        if !labels.contains(&label.as_str()) {
            labels.push(label);
        }
    }
    let format = |row: usize| now.get(row).map_or(Format::General, |figure| figure.format);
    let mut table = Table::of_columns((top, 0), labels.len());
    table.formulas(tab, RUNS, Format::Text, |row| Expr::from(labels[row]));
    let current = table.reserve(tab, THIS_RUN, Format::General);
    for (figure, cell) in now.iter().zip(current.cells()) {
        tab.simulated(cell.position(), figure.value, figure.format);
    }
    for run in earlier {
        let (values, changes) = (
            table.reserve(tab, &run.name, Format::General),
            table.reserve(tab, CHANGE, Format::General),
        );
        for (row, label) in labels.iter().enumerate() {
            let Some((_, value)) = run.figures.iter().find(|figure| figure.0 == *label) else {
                continue;
            };
            tab.simulated(values.at(row).position(), *value, format(row));
            if row < now.len() {
                tab.formula(
                    changes.at(row).position(),
                    current.at(row) - values.at(row),
                    format(row),
                );
            }
        }
    }
    tab.note((top + labels.len() + 2, 0), "Delete a run's column, and the next run leaves it out.");
}
