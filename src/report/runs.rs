//! Summary's table of this run beside the earlier ones.

use super::figures::format;
use super::record::Index;
use crate::record::index::Role;
use crate::sheet::{Expr, Format, Tab, Table};
use crate::study::Outcome;
use crate::study::figures::Figure;

/// Writes it at a row, if there are earlier runs.
pub fn write(tab: &mut Tab, top: usize, outcome: &Outcome, index: &mut Index) {
    let (earlier, now) = (&outcome.study.history.earlier_runs, outcome.headline_figures());
    if earlier.is_empty() {
        return;
    }
    let mut rows: Vec<&Figure> = now.iter().collect();
    for figure in earlier.iter().flat_map(|run| &run.figures) {
        if !rows.iter().any(|known| known.is_like(figure)) {
            rows.push(figure);
        }
    }
    let mut table = Table::of_columns((top, 0), rows.len());
    table.formulas(tab, "Run by run", Format::Text, |row| Expr::from(rows[row].label()));
    let current = table.reserve(tab, "This run", Format::General);
    for (figure, cell) in now.iter().zip(current.cells()) {
        tab.simulated(cell.position(), figure.value, format(figure));
    }
    for run in earlier {
        let head = tab.cell(table.edge());
        let values = table.reserve(tab, &run.name, Format::General);
        let changes = table.reserve(tab, "Change since", Format::General);
        index.add(Role::EarlierRun { run: run.name.clone() }, head.to(values.end()));
        for (row, known) in rows.iter().enumerate() {
            let Some(figure) = run.figures.iter().find(|figure| figure.is_like(known)) else {
                continue;
            };
            tab.simulated(values.at(row).position(), figure.value, format(known));
            if row < now.len() {
                tab.formula(
                    changes.at(row).position(),
                    current.at(row) - values.at(row),
                    format(known),
                );
            }
        }
    }
    tab.note((top + rows.len() + 2, 0), "Delete a run's column, and the next run leaves it out.");
}
