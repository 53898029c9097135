//! The settlement distribution on the Loss Generator tab.

use crate::report::economy::PathCells;
use crate::report::inputs::Inputs;
use crate::sheet::functions::*;
use crate::sheet::{Compare, Expr, Format, Span, Tab, Table};
use crate::study::settings::Key;
use crate::study::tables::TableKind;

/// The distribution's table, which still lacks its column of counts.
pub struct SettlementCells {
    pub table: Table,
    pub steps: Span,
    /// The probability of having settled before each step.
    pub before: Span,
}

/// The pattern's times and shares, and whether the shares are added up.
fn pattern(inputs: &Inputs) -> Option<(&[Span], bool)> {
    let cumulative = || Some((inputs.table(TableKind::CumulativePattern)?, true));
    inputs.table(TableKind::PaymentPattern).map(|columns| (columns, false)).or_else(cumulative)
}

/// How many columns the finished table has.
pub fn columns(inputs: &Inputs) -> usize {
    if pattern(inputs).is_some() { 7 } else { 5 }
}

/// Writes the table at `at`, and its workings in `side`.
pub fn write(
    tab: &mut Tab,
    at: (usize, usize),
    side: &mut Table,
    inputs: &Inputs,
    path: &PathCells,
) -> SettlementCells {
    let is = |name: &str| inputs.get(Key::Settlement).equals(name);
    let choice = 1.0 + is("Fixed") + 2.0 * is("Uniform") + 3.0 * is("Payment Pattern");
    let choice = side.named(
        tab,
        "1 decay, 2 fixed, 3 uniform, 4 pattern",
        "Settlement_Number",
        Format::Whole,
        choice,
    );
    let horizon = max(1.0, round(inputs.get(Key::Horizon) * path.steps_a_year, 0.0));
    let horizon = side.named(tab, "Steps to the horizon", "Horizon_Steps", Format::Amount, horizon);

    let mut table = Table::of_columns(at, path.discount.count());
    let steps = table.formulas(tab, "Step", Format::Whole, |j| Expr::from((j + 1) as f64));
    let years = table.formulas(tab, "Years", Format::Fine, |j| steps.at(j) / path.steps_a_year);
    let by_pattern = pattern(inputs).map(|(columns, cumulative)| {
        let (row, column) = side.edge();
        write_pattern(tab, (row + 1, column), &mut table, years, columns, cumulative)
    });
    let settled = table.formulas(tab, "Probability settled by then", Format::Fine, |j| {
        let decay = 1.0 - (1.0 - inputs.get(Key::Decay)).power(years.at(j));
        let pattern = by_pattern.map_or(Expr::from(0.0), |column| column.at(j).into());
        when(
            steps.at(j).at_least(horizon),
            1.0,
            choose([choice.into(), decay, 0.0.into(), steps.at(j) / horizon, pattern]),
        )
    });
    let before = table.formulas(tab, "Probability settled before", Format::Fine, |j| match j {
        0 => Expr::from(0.0),
        _ => settled.at(j - 1).into(),
    });
    SettlementCells { table, steps, before }
}

/// Lists the pattern's periods at `at`, and adds the columns that interpolate within them.
fn write_pattern(
    tab: &mut Tab,
    at: (usize, usize),
    table: &mut Table,
    years: Span,
    given: &[Span],
    cumulative: bool,
) -> Span {
    let (ends, shares) = (given[0], given[1]);
    let mut periods = Table::of_columns(at, ends.count());
    let earlier =
        |column: Span, i: usize| i.checked_sub(1).map_or(Expr::from(0.0), |i| column.at(i).into());
    let starts =
        periods.formulas(tab, "Pattern period starts", Format::Cents, |i| earlier(ends, i));
    let lengths = periods.formulas(tab, "Length", Format::Cents, |i| ends.at(i) - starts.at(i));
    let through = periods.formulas(tab, "To date", Format::Rate, |i| match cumulative {
        true => shares.at(i).into(),
        false => sum(shares.at(0).fixed().to(shares.at(i))),
    });
    let within =
        periods.formulas(tab, "Within", Format::Rate, |i| through.at(i) - earlier(through, i));

    let period = table.formulas(tab, "Pattern period", Format::Whole, |j| {
        position(years.at(j), starts.fixed(), 1.0)
    });
    table.formulas(tab, "Settled by the pattern", Format::Fine, |j| {
        let of = |column: Span| index(column.fixed(), period.at(j));
        min(
            1.0,
            of(through) - of(within) * max(0.0, 1.0 - (years.at(j) - of(starts)) / of(lengths)),
        )
    })
}
