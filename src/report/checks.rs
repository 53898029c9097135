//! The Checks tab: formulas against the engine, parts against wholes, and inputs against what was run.

use super::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table, Value};

const NAME: &str = "Checks";
const PASS: &str = "OK";
const FAIL: &str = "DIFFERS";
const STALE: &str = "Inputs changed";
const CHANGED: &str = "Changed";
const ROUNDING: f64 = 1e-12;
const RELATIVE_TOLERANCE: f64 = 1e-9;
const LEAST_TOLERANCE: f64 = 1e-7;

#[derive(Debug)]
struct Check {
    what: String,
    formula: Expr,
    against: Expr,
    /// Whether it holds only for the inputs that were run.
    as_run: bool,
    tolerance: f64,
    least_tolerance: f64,
}

/// The checks gathered from all tabs.
#[derive(Debug, Default)]
pub struct Checks {
    checks: Vec<Check>,
    watched: Vec<(String, Span)>,
    totals: Vec<(String, Expr)>,
}

impl Checks {
    fn add(&mut self, what: String, formula: Expr, against: Expr, as_run: bool, tolerance: f64) {
        let least_tolerance = LEAST_TOLERANCE;
        self.checks.push(Check { what, formula, against, as_run, tolerance, least_tolerance });
    }

    /// A formula must give a figure of the engine's, for as long as the inputs are those that were run.
    pub fn engine(
        &mut self,
        what: impl Into<String>,
        formula: impl Into<Expr>,
        figure: impl Into<Expr>,
    ) {
        self.add(what.into(), formula.into(), figure.into(), true, RELATIVE_TOLERANCE);
    }

    /// Says that the last check is on a difference of amounts of this size, and so carries their rounding.
    pub fn allow_for(&mut self, size: f64) {
        if let Some(check) = self.checks.last_mut() {
            check.least_tolerance = LEAST_TOLERANCE.max(size.abs() * 1e-14);
        }
    }

    /// As [`Self::engine`], to five digits.
    pub fn roughly(&mut self, what: impl Into<String>, formula: impl Into<Expr>, figure: f64) {
        self.add(what.into(), formula.into(), figure.into(), true, 1e-5);
    }

    /// Summary is to say so when any of these cells changes.
    pub fn watch(&mut self, name: impl Into<String>, cells: Span) {
        self.watched.push((name.into(), cells));
    }

    /// As [`Self::watch`], by a total, for a block too large to list cell by cell.
    pub fn watch_total(&mut self, name: impl Into<String>, total: Expr) {
        self.totals.push((name.into(), total));
    }

    /// Two formulas must agree, whatever the inputs.
    pub fn ties(
        &mut self,
        what: impl Into<String>,
        parts: impl Into<Expr>,
        whole: impl Into<Expr>,
    ) {
        self.add(what.into(), parts.into(), whole.into(), false, RELATIVE_TOLERANCE);
    }
}

/// The outcome of the checks, for Summary.
#[derive(Debug)]
pub struct Status {
    pub changed: Cell,
    pub passing: Cell,
    pub differing: Cell,
    pub failed: Vec<String>,
}

/// Writes the tab.
pub(super) fn write(draft: &mut Draft) -> Status {
    let purpose = "The tabs and the program work every figure out separately. Here the two are \
                   compared, and parts are added up to wholes.";
    let mut tab = new_tab(&mut draft.book, Rank::Checks, NAME, purpose);
    let checks = &draft.checks.checks;
    let top = Tab::TOP + 4;
    let watched = [&draft.inputs.watched[..], &draft.checks.watched].concat();
    let marks = write_inputs_as_run(
        &mut tab,
        top + checks.len().max(1) + 2,
        &watched,
        &draft.checks.totals,
    );
    let mut totals = Table::of_rows((Tab::TOP, 0), 1);
    let changed = totals.figure(
        &mut tab,
        "Inputs changed since the run",
        Format::Amount,
        count_if(marks, CHANGED),
    );
    let changed = tab.book.define("Inputs_Changed", changed);

    let mut table = Table::of_columns((top, 0), checks.len());
    table.formulas(&mut tab, "Check", Format::Text, |i| Expr::from(checks[i].what.as_str()));
    let formulas = table.formulas(&mut tab, "Formula", Format::Fine, |i| checks[i].formula.clone());
    let against = table.reserve(&mut tab, "Should be", Format::Fine);
    for (check, cell) in checks.iter().zip(against.cells()) {
        match &check.against {
            Expr::Constant(figure) => tab.simulated(cell.position(), figure.clone(), Format::Fine),
            formula => tab.formula(cell.position(), formula, Format::Fine),
        };
    }
    let sizes: Vec<f64> =
        against.cells().map(|cell| tab.book.value(cell).number().unwrap_or(0.0).abs()).collect();
    let tolerances = table.simulated(&mut tab, "Tolerance", Format::Scientific, |i| {
        (sizes[i] * checks[i].tolerance).max(checks[i].least_tolerance)
    });
    let results = table.formulas(&mut tab, "Result", Format::General, |i| {
        let otherwise =
            if checks[i].as_run { when(changed.above(0.0), STALE, FAIL) } else { FAIL.into() };
        when(abs(formulas.at(i) - against.at(i)).at_most(tolerances.at(i)), PASS, otherwise)
    });
    tab.alert_when(results, results.at(0).equals(FAIL));
    tab.widen(4, 16.0);

    let passing =
        totals.figure(&mut tab, "Checks that pass", Format::Amount, count_if(results, PASS));
    let differing =
        totals.figure(&mut tab, "Checks that differ", Format::Amount, count_if(results, FAIL));
    let fails = |(_, result): &(&Check, Cell)| *tab.book.value(*result) != Value::from(PASS);
    let failed = checks
        .iter()
        .zip(results.cells())
        .filter(fails)
        .map(|(check, _)| check.what.clone())
        .collect();
    Status { changed, passing, differing, failed }
}

/// Lists each input beside its value at the time of the run, and gives the column of marks.
fn write_inputs_as_run(
    tab: &mut Tab,
    top: usize,
    watched: &[(String, Span)],
    totals: &[(String, Expr)],
) -> Span {
    tab.heading((top, 0), "Inputs now, and as they were run");
    let mut rows: Vec<(String, Expr)> = Vec::new();
    for (name, span) in watched {
        let filled: Vec<Cell> =
            span.cells().filter(|cell| *tab.book.value(*cell) != Value::Blank).collect();
        for cell in &filled {
            let name = if filled.len() > 1 {
                format!("{name} ({})", tab.book.address(*cell))
            } else {
                name.clone()
            };
            rows.push((name, (*cell).into()));
        }
    }
    rows.extend_from_slice(totals);
    // One count for all, so that an entry in a cell that was empty is noticed too.
    let gaps = watched
        .iter()
        .filter(|(_, span)| span.cells().any(|cell| *tab.book.value(cell) == Value::Blank));
    let gaps: Vec<Expr> = gaps.map(|(_, span)| count_filled(*span)).collect();
    for group in gaps.chunks(60) {
        rows.extend(
            group
                .iter()
                .cloned()
                .reduce(|a, b| a + b)
                .map(|count| ("Cells in use where some are empty".into(), count)),
        );
    }

    let mut table = Table::of_columns((top + 1, 0), rows.len());
    table.formulas(tab, "Input", Format::Text, |i| Expr::from(rows[i].0.as_str()));
    let now = table.formulas(tab, "Now", Format::General, |i| rows[i].1.clone());
    let values: Vec<Value> = now.cells().map(|cell| tab.book.value(cell).clone()).collect();
    let as_run = table.simulated(tab, "As run", Format::General, |i| values[i].clone());
    let marks = table.formulas(tab, "Result", Format::General, |i| {
        {
            let (now, as_run) = (now.at(i), as_run.at(i));
            // Another program may add up in another order, or save fewer digits.
            let is_same = match values[i] {
                Value::Number(_) => {
                    if_error(abs(now - as_run).at_most(abs(as_run) * ROUNDING), 0.0)
                }
                _ => now.equals(as_run),
            };
            when(is_same, "Same", CHANGED)
        }
    });
    tab.alert_when(marks, marks.at(0).equals(CHANGED));
    marks
}
