//! The claim-level kernel of the range model: every claim of every iteration is drawn.
//!
//! Claim sizes are first added up by settlement step, and then one pass along the economic path
//! inflates and discounts each step's sum. Memory is therefore steps × lanes, whatever the claims.

use super::batches::Kernel;
use super::settlement::{Settlement, StepFinder, random_number};
use super::severity::{Distribution, Severity};
use crate::economy::{Economy, FixedClaim, Path, Shocks};
use crate::maths::normal;
use crate::random::{LANES, Purpose, Streams};

/// A block of open claims and the economy that they settle in.
#[derive(Clone, Debug, PartialEq)]
pub struct RangeModel {
    pub claims: usize,
    pub distribution: Distribution,
    pub mean: f64,
    pub sd: f64,
    pub settlement: Settlement,
    /// Steps to the horizon.
    pub steps: usize,
    pub economy: Economy,
    pub fixed_claim: FixedClaim,
    pub seed: u64,
}

/// A range model with its look-up tables built.
pub struct ClaimKernel<'a> {
    model: &'a RangeModel,
    severity: Severity,
    finder: StepFinder,
    earlier_weights: Vec<f64>,
}

/// One claim of one iteration, for showing.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    /// Its place among the claims, from 1.
    pub number: usize,
    pub severity_random: f64,
    pub settlement_random: f64,
    pub severity: f64,
    /// Its settlement step, from 1.
    pub step: usize,
}

/// The draws for two claims in each lane: a normal and 32 settlement bits for each.
#[inline(always)]
fn draw_pair<const N: usize>(streams: &mut Streams<N>) -> [([f64; N], [u32; N]); 2] {
    let [first, second] = streams.normals();
    let bits = streams.bits();
    let (mut high, mut low) = ([0; N], [0; N]);
    for i in 0..N {
        (high[i], low[i]) = ((bits[i] >> 32) as u32, bits[i] as u32);
    }
    [(first, high), (second, low)]
}

impl<'a> ClaimKernel<'a> {
    /// Builds the tables.
    pub fn new(model: &'a RangeModel) -> Self {
        let cumulative = model.settlement.cumulative(model.steps, model.economy.steps_a_year);
        Self {
            model,
            severity: Severity::new(model.distribution, model.mean, model.sd),
            finder: StepFinder::new(cumulative),
            earlier_weights: model.fixed_claim.earlier_weights(model.steps),
        }
    }

    /// The claims of one iteration, counted from zero, exactly as a batch draws them.
    pub fn claims(&self, iteration: usize) -> impl Iterator<Item = Claim> {
        let mut streams = Streams::<1>::new(self.model.seed, Purpose::Claims, iteration);
        let draws = std::iter::repeat_with(move || draw_pair(&mut streams)).flatten();
        (1..=self.model.claims).zip(draws).map(|(number, (z, [bits]))| Claim {
            number,
            severity_random: normal::cdf(z[0]).min(1.0 - 1e-15),
            settlement_random: random_number(bits),
            severity: self.severity.sizes(&z)[0],
            step: self.finder.step(bits) + 1,
        })
    }
}

impl RangeModel {
    /// What 1 of severity is worth, nominal and economic, for each settlement step on a path.
    pub fn unit_values(&self, path: &Path) -> Vec<(f64, f64)> {
        let index: Vec<f64> = path.states.iter().map(|state| state.cost_index[0]).collect();
        let factors = self.fixed_claim.factors(&index).into_iter();
        factors.zip(&path.states[1..]).map(|(f, state)| (f, f * state.discount[0])).collect()
    }
}

impl Kernel for ClaimKernel<'_> {
    /// Each lane's claim sizes, added up by settlement step.
    type Scratch = Vec<[f64; LANES]>;

    fn scratch(&self) -> Self::Scratch {
        vec![[0.0; LANES]; self.model.steps]
    }

    #[inline(always)]
    fn batch(&self, first: usize, settled: &mut Self::Scratch) -> [[f64; LANES]; 2] {
        let RangeModel { claims, economy, fixed_claim, seed, .. } = self.model;
        let settled = settled.as_mut_slice();
        settled.fill([0.0; LANES]);
        let mut streams = Streams::<LANES>::new(*seed, Purpose::Claims, first);
        for drawn in (0..*claims).step_by(2) {
            for (draws, bits) in draw_pair(&mut streams).iter().take(claims - drawn) {
                let sizes = self.severity.sizes(draws);
                // Looking all steps up first keeps the additions from waiting on each other.
                let mut steps = [0; LANES];
                for lane in 0..LANES {
                    steps[lane] = self.finder.step(bits[lane]);
                }
                for lane in 0..LANES {
                    settled[steps[lane]][lane] += sizes[lane];
                }
            }
        }

        let mut streams = Streams::<LANES>::new(*seed, Purpose::Economy, first);
        let mut state = economy.start();
        let [mut blend, mut nominal, mut economic] = [[0.0; LANES]; 3];
        for (sizes, &weight) in settled.iter().zip(&self.earlier_weights) {
            let before = state.cost_index;
            economy.advance(&mut state, &Shocks::draw(&mut streams));
            for i in 0..LANES {
                let factor =
                    fixed_claim.factor(&mut blend[i], weight, before[i], state.cost_index[i]);
                nominal[i] += sizes[i] * factor;
                economic[i] += sizes[i] * factor * state.discount[i];
            }
        }
        [nominal, economic]
    }
}
