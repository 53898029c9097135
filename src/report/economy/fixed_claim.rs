//! The Fixed Claim and Fixed Claim Inflation tabs.

use super::Showing;
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Series, Span, Tab, Table};
use crate::study::settings::Key;

const CURVE_POINTS: usize = 20;

/// Writes both tabs, and gives the inflation factor for each settlement step, the steps' numbers, and their prices.
pub fn write(draft: &mut Draft, showing: &Showing, step: Cell, cost_index: Span) -> [Span; 3] {
    let shares = write_shares(draft, showing.steps());
    let cells = write_terms(draft, showing, step, cost_index, shares);
    let index: Vec<f64> =
        showing.path.states[..=showing.steps()].iter().map(|state| state.cost_index[0]).collect();
    let engine: f64 = showing.fixed_claim.factors(&index).iter().sum();
    draft.checks.engine("Fixed Claim Inflation: sum of the factors", sum(cells[0]), engine);
    cells
}

/// The matrix f(j, T): a row for each step from 0, a column for each settlement step from 1.
fn write_shares(draft: &mut Draft, steps: usize) -> Span {
    let [k, m, n] = [Key::FixedAtStart, Key::FixedAtSettlement, Key::FixedSpeed]
        .map(|key| draft.inputs.get(key));
    let purpose = "The share of a claim's cost that is fixed by step j, if it settles at step T: k + (1 - k - m)(j/T)^n. The last m is fixed at settlement.";
    let mut tab = new_tab(&mut draft.book, Rank::Economy, "Fixed Claim", purpose);
    let tab = &mut tab;
    let gradual = Table::of_rows((Tab::TOP, 0), 1).named(
        tab,
        "1 - k - m",
        "Fixed_Gradually",
        Format::Factor,
        1.0 - k - m,
    );

    let mut curve = Table::of_rows((Tab::TOP + Chart::ROWS + 1, 0), CURVE_POINTS + 2);
    let elapsed = curve.formulas(tab, "Time elapsed", Format::Percent, |i| {
        Expr::from((i as f64 / CURVE_POINTS as f64).min(1.0))
    });
    let fixed = curve.formulas(tab, "Share fixed", Format::Percent, |i| match i {
        0..=CURVE_POINTS => k + gradual * elapsed.at(i).power(n),
        _ => k + gradual + m,
    });
    let chart = Chart::lines(
        "How a claim's cost becomes fixed",
        ("Share of the time to settlement", Format::Percent),
        ("Share fixed", Format::Percent),
    );
    tab.chart((Tab::TOP, 3), chart.with([Series::new("Share fixed", elapsed, fixed)]));

    let mut matrix = Table::of_rows((curve.edge().0 + 1, 0), steps);
    let settlement = matrix.headers(tab, "Step j \\ T", Format::Whole, |t| (t + 1) as f64);
    let top = matrix.edge().0;
    for j in 0..=steps {
        let step = tab.formula((top + j, 0), j as f64, Format::Text.bold()).fixed_column();
        for t in j.max(1)..=steps {
            tab.formula(
                (top + j, t),
                k + gradual * (step / settlement.at(t - 1).fixed_row()).power(n),
                Format::Fine,
            );
        }
    }
    tab.freeze((0, 1));
    tab.span((top, 1), steps + 1, steps)
}

fn write_terms(
    draft: &mut Draft,
    showing: &Showing,
    step: Cell,
    cost_index: Span,
    shares: Span,
) -> [Span; 3] {
    let input = |key| draft.inputs.get(key);
    let purpose = showing.purpose("The inflation factor of a claim settled at step T: k, plus each share at the prices of the step that fixes it, plus m at settlement,");
    let mut tab = new_tab(&mut draft.book, Rank::Economy, "Fixed Claim Inflation", &purpose);
    let tab = &mut tab;
    let timing = when(input(Key::Timing).equals("midpoint"), 0.5, step / 2.0);
    let timing = Table::of_rows((Tab::TOP, 0), 1).named(
        tab,
        "Timing in a step",
        "Step_Timing",
        Format::Fine,
        timing,
    );

    let (steps, header) = (showing.steps(), Tab::TOP + 2);
    let (factor_row, cost_row, top) = (header + 1, header + 2, header + 3);
    tab.header((header, 0), "Step j \\ T", Format::Text);
    tab.header((header, 1), "Prices in step j", Format::Fine);
    for j in 1..=steps {
        let row = top + j - 1;
        tab.formula((row, 0), j as f64, Format::Text.bold());
        let (before, after) = (cost_index.at(j - 1), cost_index.at(j));
        let price =
            tab.formula((row, 1), before + timing * (after - before), Format::Fine).fixed_column();
        for t in j..=steps {
            tab.formula(
                (row, t + 1),
                (shares.cell(j, t - 1) - shares.cell(j - 1, t - 1)) * price,
                Format::Fine,
            );
        }
    }
    tab.formula((factor_row, 0), "Inflation factor", Format::Text.bold());
    tab.label((cost_row, 0), "Prices at T");
    for t in 1..=steps {
        let settlement = tab.header((header, t + 1), t as f64, Format::Whole);
        let price = tab.formula(
            (cost_row, t + 1),
            index(cost_index.part(1..).fixed(), settlement),
            Format::Fine,
        );
        let terms = sum(tab.span((top, t + 1), steps, 1));
        tab.formula(
            (factor_row, t + 1),
            input(Key::FixedAtStart) + terms + input(Key::FixedAtSettlement) * price,
            Format::Fine.bold(),
        );
    }
    tab.freeze((factor_row + 1, 2));
    [
        tab.span((factor_row, 2), 1, steps),
        tab.span((top, 0), steps, 1),
        tab.span((top, 1), steps, 1),
    ]
}
