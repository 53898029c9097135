//! The Inflation tab.

use super::cost_index::InUse;
use super::interest::{InterestCells, reverting};
use super::{Showing, fan_of, workings, write_fan};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Compare, Expr, Format, Span, Tab, Table};
use crate::simulation::fan::FanPoint;
use crate::study::settings::Key;

const WORKINGS_COLUMN: usize = 9;

/// Writes the tab, and gives the claim cost index from step 0 on.
pub fn write(
    draft: &mut Draft,
    showing: &Showing,
    fan: &[FanPoint],
    interest: &InterestCells,
    in_use: &InUse,
) -> Span {
    let input = |key| draft.inputs.get(key);
    let purpose = showing
        .purpose("Ornstein-Uhlenbeck general inflation and the claim costs that follow from it");
    let mut tab = new_tab(&mut draft.book, Rank::Economy, "Inflation", &purpose);
    let tab = &mut tab;
    let is_direct = || input(Key::CorrelationMethod).equals("direct");
    let mut side = workings(tab, WORKINGS_COLUMN);
    let common = when(is_direct(), 1.0, input(Key::Correlation));
    let common =
        side.named(tab, "Weight of common draw", "Inflation_Common_Weight", Format::Fine, common);
    let own = side.named(
        tab,
        "Weight of own draw",
        "Inflation_Own_Weight",
        Format::Fine,
        when(is_direct(), 0.0, interest.own_weight),
    );
    let correlation =
        side.figure(tab, "Correlation in effect", Format::Rate, common * input(Key::Correlation));

    let (rows, step) = (showing.steps() + 1, interest.step);
    let mut table = Table::of_columns((Tab::TOP, 0), rows);
    let steps = table.formulas(tab, "Step", Format::Whole, |j| Expr::from(j as f64));
    let years = table.formulas(tab, "Years", Format::Fine, |j| steps.at(j) / interest.steps_a_year);
    let draws = table.simulated(tab, "Inflation draw", Format::Fine, |j| {
        j.checked_sub(1).map(|j| showing.path.shocks[j].inflation[0])
    });
    let shocks = table.formulas(tab, "Inflation shock", Format::Fine, |j| {
        (j > 0).then(|| common * interest.common_draws.at(j) + own * draws.at(j))
    });
    let rates = table.upcoming(tab, 0);
    table.formulas(tab, "Inflation rate", Format::Rate, |j| match j {
        0 => input(Key::InflationRate).into(),
        _ => reverting(
            rates.at(j - 1),
            in_use.mean,
            in_use.speed,
            in_use.volatility,
            shocks.at(j),
            step,
        ),
    });
    let factors = table.formulas(tab, "Claim cost factor", Format::Fine, |j| {
        (j > 0).then(|| 1.0 + (in_use.intercept + in_use.slope * rates.at(j)) * step)
    });
    let index = table.upcoming(tab, 0);
    table.formulas(tab, "Cumulative claim cost factor", Format::Fine, |j| match j {
        0 => Expr::from(1.0),
        _ => index.at(j - 1) * factors.at(j),
    });
    table.formulas(tab, "Increase in the step", Format::Fine, |j| {
        (j > 0).then(|| index.at(j) - index.at(j - 1))
    });
    tab.freeze((Tab::TOP + 1, 0));

    let at = (side.edge().0 + 1, WORKINGS_COLUMN);
    write_fan(tab, at, "Inflation", showing, &fan_of(fan, |point| point.inflation), (years, rates));
    let last = &showing.path.states[rows - 1];
    draft.checks.engine(
        "Inflation: last cumulative claim cost factor",
        index.end(),
        last.cost_index[0],
    );
    draft.checks.engine(
        "Inflation: correlation in effect",
        correlation,
        showing.economy.shock_correlation(),
    );
    index
}
