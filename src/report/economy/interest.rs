//! The Interest tab.

use super::{Showing, fan_of, workings, write_fan};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::simulation::fan::FanPoint;
use crate::study::settings::Key;

/// What other tabs take from this one. Each span starts at step 0.
pub struct InterestCells {
    pub steps_a_year: Cell,
    pub step: Cell,
    pub own_weight: Cell,
    pub common_draws: Span,
    pub discount: Span,
}

const WORKINGS_COLUMN: usize = 12;

/// Writes the tab.
pub fn write(draft: &mut Draft, showing: &Showing, fan: &[FanPoint]) -> InterestCells {
    let input = |key| draft.inputs.get(key);
    let purpose = showing.purpose("Two-factor Hull-White interest rates and discount factors");
    let mut tab = new_tab(&mut draft.book, Rank::Economy, "Interest", &purpose);
    let tab = &mut tab;
    let mut side = workings(tab, WORKINGS_COLUMN);
    let steps_a_year = side.named(
        tab,
        "Steps a year",
        "Steps_A_Year",
        Format::Amount,
        round(1.0 / input(Key::TimeStep), 0.0),
    );
    let step = side.named(tab, "Step, in years", "Step_Years", Format::Fine, 1.0 / steps_a_year);
    let correlation = input(Key::Correlation);
    let own_weight = side.named(
        tab,
        "Weight of own draw",
        "Own_Weight",
        Format::Fine,
        sqrt(1.0 - correlation * correlation),
    );

    let rows = showing.steps() + 1;
    let shock = |j: usize| j.checked_sub(1).map(|j| &showing.path.shocks[j]);
    let mut table = Table::of_columns((Tab::TOP, 0), rows);
    let steps = table.formulas(tab, "Step", Format::Whole, |j| Expr::from(j as f64));
    let years = table.formulas(tab, "Years", Format::Fine, |j| steps.at(j) / steps_a_year);
    let common_draws =
        table.simulated(tab, "Common draw", Format::Fine, |j| shock(j).map(|z| z.common[0]));
    let short_draws = table
        .simulated(tab, "Short rate draw", Format::Fine, |j| shock(j).map(|z| z.short_rate[0]));
    let long_draws =
        table.simulated(tab, "Long rate draw", Format::Fine, |j| shock(j).map(|z| z.long_rate[0]));
    let shocks = table.formulas(tab, "Short rate shock", Format::Fine, |j| {
        (j > 0).then(|| correlation * common_draws.at(j) + own_weight * short_draws.at(j))
    });
    let long = table.upcoming(tab, 0);
    table.formulas(tab, "Long rate", Format::Rate, |j| match j {
        0 => when(is_number(input(Key::LongRate)), input(Key::LongRate), input(Key::LongMean)),
        _ => reverting(
            long.at(j - 1),
            input(Key::LongMean),
            input(Key::LongSpeed),
            input(Key::LongVolatility),
            long_draws.at(j),
            step,
        ),
    });

    // Each row of the one needs the row above of the other, so the two are filled together.
    let unfloored = table.reserve(tab, "Short rate before the floor", Format::Rate);
    let short = table.reserve(tab, "Short rate", Format::Rate);
    tab.formula(short.at(0).position(), input(Key::ShortRate), Format::Rate);
    for j in 1..rows {
        let rate = reverting(
            short.at(j - 1),
            long.at(j - 1),
            input(Key::ShortSpeed),
            input(Key::ShortVolatility),
            shocks.at(j),
            step,
        );
        let rate = tab.formula(unfloored.at(j).position(), rate, Format::Rate);
        let floor = input(Key::Floor);
        tab.formula(
            short.at(j).position(),
            when(all([is_number(floor), rate.below(floor)]), floor, rate),
            Format::Rate,
        );
    }
    let factors = table.formulas(tab, "Discount factor", Format::Fine, |j| {
        (j > 0).then(|| 1.0 / (1.0 + short.at(j) * step))
    });
    let discount = table.upcoming(tab, 0);
    table.formulas(tab, "Cumulative discount factor", Format::Fine, |j| match j {
        0 => Expr::from(1.0),
        _ => discount.at(j - 1) * factors.at(j),
    });
    tab.freeze((Tab::TOP + 1, 0));

    let at = (side.edge().0 + 1, WORKINGS_COLUMN);
    write_fan(
        tab,
        at,
        "Short rate",
        showing,
        &fan_of(fan, |point| point.short_rate),
        (years, short),
    );
    let last = &showing.path.states[rows - 1];
    draft.checks.engine(
        "Interest: last cumulative discount factor",
        discount.end(),
        last.discount[0],
    );
    InterestCells { steps_a_year, step, own_weight, common_draws, discount }
}

/// One step of a rate that drifts towards a level.
pub fn reverting(
    rate: Cell,
    level: Cell,
    speed: Cell,
    volatility: Cell,
    shock: Cell,
    step: Cell,
) -> Expr {
    rate + speed * step * (level - rate) + volatility * sqrt(step) * shock
}
