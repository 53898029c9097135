//! The tabs that follow one economic path: Interest, Inflation, Fixed Claim and their companions.

mod cost_index;
mod fixed_claim;
mod inflation;
mod interest;

use super::Draft;
use crate::economy::cost_index::History;
use crate::economy::{Economy, FixedClaim, Path};
use crate::sheet::{Cell, Chart, Format, Series, Span, Tab, Table};
use crate::simulation::fan::{self, FanPoint};
use crate::simulation::two_factor::TwoFactor;
use crate::study::Outcome;
use crate::study::range_model::MOST_LISTED_STEPS;

/// The simulation whose path is shown.
pub struct Showing<'a> {
    pub economy: &'a Economy,
    pub fixed_claim: &'a FixedClaim,
    pub history: Option<&'a History>,
    pub path: Path,
    pub seed: u64,
    pub iterations: usize,
    /// Counted from zero.
    pub iteration: usize,
}

impl<'a> Showing<'a> {
    /// What an outcome's simulations share: they have one economy and one seed. `None` if none ran.
    pub fn of(outcome: &'a Outcome) -> Option<Self> {
        let of_claims = outcome.range_model.as_ref().map(|results| {
            let (model, shown) = (&results.runs[0].model, &results.shown);
            let (economy, fixed_claim, history) =
                (&model.economy, &model.fixed_claim, results.history.as_ref());
            Self {
                economy,
                fixed_claim,
                history,
                path: shown.path.clone(),
                seed: model.seed,
                iterations: results.iterations,
                iteration: shown.iteration,
            }
        });
        let of_triangles =
            outcome.ranges.as_ref().filter(|ranges| ranges.segments.iter().any(Result::is_ok)).map(
                |ranges| {
                    let (TwoFactor { economy, fixed_claim, seed, iterations, .. }, plan) =
                        (&ranges.plan.shared, &ranges.plan);
                    let path = Path::for_iteration(economy, *seed, plan.shown, ranges.steps);
                    Self {
                        economy,
                        fixed_claim,
                        history: plan.history.as_ref(),
                        path,
                        seed: *seed,
                        iterations: *iterations,
                        iteration: plan.shown,
                    }
                },
            );
        of_triangles.into_iter().chain(of_claims).max_by_key(|showing| showing.path.shocks.len())
    }

    /// How many steps are listed.
    pub fn steps(&self) -> usize {
        self.path.shocks.len().min(MOST_LISTED_STEPS)
    }

    /// A tab's purpose, with which iteration and how much of it is shown.
    fn purpose(&self, what: &str) -> String {
        let (listed, all) = (self.steps(), self.path.shocks.len());
        let part = if listed < all {
            format!(" The first {listed} of {all} steps are listed.")
        } else {
            String::new()
        };
        format!("{what} in iteration {}.{part}", self.iteration + 1)
    }
}

/// The cells that a payment's value is worked out from. Each span has a cell for step 1, 2 and so on.
#[derive(Clone, Copy, Debug)]
pub struct PathCells {
    pub steps_a_year: Cell,
    pub discount: Span,
    /// F[T], by settlement step.
    pub inflation_factors: Span,
    pub step_numbers: Span,
    /// The claim cost index within each step, and at its end.
    pub prices: Span,
    pub cost_index: Span,
}

/// Writes the tabs.
pub fn write(draft: &mut Draft, showing: &Showing) -> PathCells {
    let fan =
        fan::fan(showing.economy, showing.seed, showing.iterations, showing.path.shocks.len());
    let parameters = cost_index::write(draft, showing.history);
    let interest = interest::write(draft, showing, &fan);
    let cost_index = inflation::write(draft, showing, &fan, &interest, &parameters);
    let [inflation_factors, step_numbers, prices] =
        fixed_claim::write(draft, showing, interest.step, cost_index);
    PathCells {
        steps_a_year: interest.steps_a_year,
        discount: interest.discount.part(1..),
        inflation_factors,
        step_numbers,
        prices,
        cost_index: cost_index.part(1..),
    }
}

/// Writes a fan chart at `at`, with its percentiles below it and the shown path through it.
fn write_fan(
    tab: &mut Tab,
    at: (usize, usize),
    name: &str,
    showing: &Showing,
    points: &[(usize, [f64; 5])],
    path: (Span, Span),
) {
    let top = at.0 + Chart::ROWS + 1;
    tab.heading((top, at.1), &format!("{name}: percentiles over all iterations"));
    let mut table = Table::of_columns((top + 1, at.1), points.len());
    let years = table
        .simulated(tab, "Years", Format::Cents, |i| points[i].0 as f64 * showing.economy.step());
    let mut chart = Chart::lines(
        &format!("{name} over all iterations"),
        ("Years", Format::Whole),
        (name, Format::Percent),
    );
    for (level, share) in fan::LEVELS.into_iter().enumerate() {
        let label = format!("{:.0}%", share * 100.0);
        let series = Series::new(
            &label,
            years,
            table.simulated(tab, &label, Format::Rate, |i| points[i].1[level]),
        );
        chart = chart.with([match level {
            2 => series.colour(0),
            1 | 3 => series.colour(4),
            _ => series.colour(4).dashed(),
        }]);
    }
    let shown =
        Series::new(&format!("Iteration {}", showing.iteration + 1), path.0, path.1).colour(1);
    tab.chart(at, chart.with([shown]));
}

/// One rate's part of a fan.
fn fan_of(fan: &[FanPoint], rate: fn(&FanPoint) -> [f64; 5]) -> Vec<(usize, [f64; 5])> {
    fan.iter().map(|point| (point.step, rate(point))).collect()
}

/// Starts the column of named workings that stands beside a tab's main table.
pub fn workings(tab: &mut Tab, column: usize) -> Table {
    let mut table = Table::of_rows((Tab::TOP, column), 1);
    table.headers(tab, "Workings", Format::General, |_| "Value");
    table
}
