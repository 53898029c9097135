//! Runs the range model, and keeps what the report needs of it.

mod plan;

pub use plan::{BASE_RUN, Plan};

use crate::economy::Path;
use crate::economy::cost_index::History;
use crate::error::{Code, Error};
use crate::simulation::batches::{Progress, Totals, simulate};
use crate::simulation::claims::{Claim, ClaimKernel, RangeModel};
use crate::stats::{Histogram, Stats};

/// Up to this many iterations, all are listed and their statistics are formulas.
pub const MOST_LISTED_ITERATIONS: usize = 100_000;
/// How many are listed when there are more.
const SAMPLE_OF_ITERATIONS: usize = 1_000;
pub const MOST_LISTED_CLAIMS: usize = 10_000;
pub const MOST_LISTED_STEPS: usize = 360;

/// The nominal and economic value of one simulation.
#[derive(Clone, Debug)]
pub struct Simulated {
    pub nominal: Stats,
    pub economic: Stats,
    /// The totals of the iterations that the workbook lists.
    pub listed: Totals,
    pub histogram: Histogram,
    /// The mean of the worst 5% of iterations, nominal and economic.
    pub tail_means: [f64; 2],
}

/// The iterations that the workbook lists, counted from zero. `shown` is always among them.
pub fn listed_iterations(iterations: usize, shown: usize) -> Vec<usize> {
    let count = if iterations > MOST_LISTED_ITERATIONS { SAMPLE_OF_ITERATIONS } else { iterations };
    (0..count).chain((shown >= count).then_some(shown)).collect()
}

impl Simulated {
    /// Sums up a simulation; `None` if it overflowed.
    pub fn from_iterations(
        nominal_values: &[f64],
        economic_values: &[f64],
        listed: &[usize],
    ) -> Option<Self> {
        let (nominal, economic) = rayon::join(
            || Stats::from_sample(nominal_values),
            || Stats::from_sample(economic_values),
        );
        let (nominal, economic) = (nominal?, economic?);
        // A few wild iterations must not squeeze all the others into one bar.
        let low = |stats: &Stats| stats.min.max(stats.p5 - 0.6 * stats.width_90());
        let high = |stats: &Stats| stats.max.min(stats.p95 + 0.8 * stats.width_90());
        let (low, high) = (low(&nominal).min(low(&economic)), high(&nominal).max(high(&economic)));
        let pick = |all: &[f64]| listed.iter().map(|&iteration| all[iteration]).collect();
        let tail_mean = |all: &[f64], stats: &Stats| {
            crate::stats::mean(
                &all.iter().copied().filter(|value| *value >= stats.p95).collect::<Vec<_>>(),
            )
        };
        Some(Self {
            tail_means: [
                tail_mean(nominal_values, &nominal),
                tail_mean(economic_values, &economic),
            ],
            nominal,
            economic,
            listed: Totals { nominal: pick(nominal_values), economic: pick(economic_values) },
            histogram: Histogram::from_samples(&[nominal_values, economic_values], low, high),
        })
    }
}

/// One run: the input's own, or a scenario.
#[derive(Clone, Debug)]
pub struct Run {
    pub name: String,
    pub model: RangeModel,
    pub values: Simulated,
}

/// One iteration of the first run in full.
#[derive(Clone, Debug)]
pub struct Shown {
    /// Counted from zero.
    pub iteration: usize,
    pub path: Path,
    /// The claims that are listed.
    pub claims: Vec<Claim>,
    /// The severity, nominal value and economic value of all the others.
    pub unlisted: [f64; 3],
}

/// All that the range model gives.
#[derive(Clone, Debug)]
pub struct RangeResults {
    pub runs: Vec<Run>,
    pub iterations: usize,
    pub shown: Shown,
    pub history: Option<History>,
}

impl Plan {
    /// Simulates every run.
    pub fn run(self, progress: &Progress) -> Result<RangeResults, Error> {
        let Self { runs, iterations, shown, history } = self;
        let listed = listed_iterations(iterations, shown);
        let run = |(name, model): (String, RangeModel)| {
            let totals = simulate(&ClaimKernel::new(&model), iterations, progress);
            let values = Simulated::from_iterations(&totals.nominal, &totals.economic, &listed)
                .ok_or_else(|| {
                    Error::refused(
                        Code::SimulationOverflow,
                        format!(
                            "in the run \"{name}\" the values grow past what a number can hold; \
                             check the inflation settings and Settlement (years)"
                        ),
                    )
                })?;
            Ok(Run { name, model, values })
        };
        let runs: Vec<Run> = runs.into_iter().map(run).collect::<Result<_, Error>>()?;
        let shown = Shown::draw(&runs[0].model, shown);
        Ok(RangeResults { runs, iterations, shown, history })
    }
}

impl Shown {
    /// Draws one iteration again, keeping its detail.
    pub fn draw(model: &RangeModel, iteration: usize) -> Self {
        let path = Path::for_iteration(&model.economy, model.seed, iteration, model.steps);
        let unit_values = model.unit_values(&path);
        let (mut claims, mut unlisted) = (Vec::new(), [0.0; 3]);
        for claim in ClaimKernel::new(model).claims(iteration) {
            if claim.number <= MOST_LISTED_CLAIMS && claim.step <= MOST_LISTED_STEPS {
                claims.push(claim);
            } else {
                let (nominal, economic) = unit_values[claim.step - 1];
                for (total, factor) in unlisted.iter_mut().zip([1.0, nominal, economic]) {
                    *total += claim.severity * factor;
                }
            }
        }
        Self { iteration, path, claims, unlisted }
    }
}
