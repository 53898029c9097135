//! The price level of a payment: the fixed claim model's blend of the index between accident and payment.

use super::TwoFactor;
use crate::economy::{FixedClaim, Shocks};
use crate::random::{LANES, Purpose, Streams};
use crate::reserving::methods::inflation::PriceIndex;
use crate::simulation::batches::{sum_over_batches, vectorised};

type Lanes = [f64; LANES];

/// When a segment's payments fall, and what prices were before the valuation date.
#[derive(Clone, Debug, PartialEq)]
pub struct Schedule {
    /// For each origin: years from its average accident to the valuation date, and how many periods it still pays in.
    pub origins: Vec<(f64, usize)>,
    /// The length of a period.
    pub months: u32,
    /// `None` where past inflation is not given, and the triangle projects it by itself.
    pub past: Option<PriceIndex>,
}

impl PriceIndex {
    /// The index at a time in years from the valuation date, where it is 1.
    ///
    /// Its levels lie in the middle of their periods. Beyond them it goes on at the nearest period's rate.
    pub fn at(&self, years: f64) -> f64 {
        let level = |years: f64| {
            let ago = -years / self.years - 0.5;
            let near = (ago.max(0.0) as usize).min(self.levels.len().saturating_sub(2));
            self.levels.get(near + 1).map_or(1.0, |older| {
                self.levels[near] * libm::pow(older / self.levels[near], ago - near as f64)
            })
        };
        level(years) / level(0.0)
    }
}

/// The average of an index over a span of time, with the weights by which the gradual share becomes fixed.
fn gradual_price(model: &FixedClaim, index: &impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    const SLICES: u32 = 24;
    let edge = |slice: u32| f64::from(slice) / f64::from(SLICES);
    let slice = |n: u32| {
        (libm::pow(edge(n + 1), model.speed) - libm::pow(edge(n), model.speed))
            * index(from + (to - from) * (edge(n) + edge(n + 1)) / 2.0)
    };
    (0..SLICES).map(slice).sum()
}

/// The price level of a payment on a known index, from the times of accident and payment.
pub fn price_level(
    model: &FixedClaim,
    index: &impl Fn(f64) -> f64,
    accident: f64,
    payment: f64,
) -> f64 {
    model.at_start * index(accident)
        + model.gradual() * gradual_price(model, index, accident, payment)
        + model.at_settlement * index(payment)
}

impl Schedule {
    /// The most periods that any origin pays in.
    pub fn periods(&self) -> usize {
        self.origins.iter().map(|origin| origin.1).fold(1, usize::max)
    }

    /// Years from the valuation date to the middle of a period, when its payments are made.
    pub fn payment_time(&self, period: usize) -> f64 {
        (period as f64 + 0.5) * f64::from(self.months) / 12.0
    }

    /// The step nearest to that.
    pub fn payment_step(&self, period: usize, steps_a_year: usize) -> usize {
        (((2 * period + 1) * self.months as usize * steps_a_year + 12) / 24).max(1)
    }

    /// Each origin and period with a payment. Their order numbers them.
    pub fn slots(&self) -> impl Iterator<Item = (usize, usize)> {
        self.origins
            .iter()
            .enumerate()
            .flat_map(|(origin, &(_, periods))| (0..periods).map(move |period| (origin, period)))
    }
}

/// What was fixed of an origin's claims by the valuation date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fixed {
    /// Steps from the accident to the valuation date.
    pub steps: usize,
    /// The index at the accident, and its weighted average since.
    pub at_accident: f64,
    pub since: f64,
}

/// A schedule's inflation and discount factors along the simulated paths.
pub struct Prices<'a> {
    shared: &'a TwoFactor,
    schedule: &'a Schedule,
    pub fixed: Vec<Fixed>,
    /// By slot, what the price level is divided by: its mean, where the triangle projects inflation by itself.
    pub divisors: Vec<f64>,
    earlier_weights: Vec<f64>,
}

/// One batch's factors.
pub struct Factors {
    /// By slot.
    pub inflation: Vec<Lanes>,
    /// By period.
    pub discount: Vec<Lanes>,
    blends: Vec<Lanes>,
}

impl<'a> Prices<'a> {
    /// Works out what is already fixed, and the mean price levels if they are needed.
    pub fn new(shared: &'a TwoFactor, schedule: &'a Schedule) -> Self {
        let model = &shared.fixed_claim;
        let fixed = |&(years, _): &(f64, usize)| {
            let (at_accident, since) = schedule.past.as_ref().map_or((1.0, 1.0), |past| {
                (past.at(-years), gradual_price(model, &|t| past.at(t), -years, 0.0))
            });
            Fixed {
                steps: (years * shared.economy.steps_a_year as f64).round() as usize,
                at_accident,
                since,
            }
        };
        let fixed: Vec<Fixed> = schedule.origins.iter().map(fixed).collect();
        let longest =
            fixed.iter().map(|fixed| fixed.steps).max().unwrap_or(0) + shared.steps(schedule);
        let slots = schedule.slots().count();
        let mut prices = Self {
            shared,
            schedule,
            fixed,
            divisors: vec![1.0; slots],
            earlier_weights: model.earlier_weights(longest),
        };
        if schedule.past.is_none() {
            let sums = sum_over_batches(
                shared.iterations,
                slots,
                || prices.scratch(),
                |factors, first, used, sums| {
                    prices.batch(first, factors);
                    sums.iter_mut()
                        .zip(&factors.inflation)
                        .for_each(|(sum, levels)| *sum += levels[..used].iter().sum::<f64>());
                },
            );
            prices.divisors = sums.iter().map(|sum| sum / shared.iterations as f64).collect();
        }
        prices
    }

    /// Working memory for [`Self::batch`].
    pub fn scratch(&self) -> Factors {
        let lanes = |count: usize| vec![[0.0; LANES]; count];
        Factors {
            inflation: lanes(self.divisors.len()),
            discount: lanes(self.schedule.periods()),
            blends: lanes(self.fixed.len()),
        }
    }

    /// The factors of iterations `first`, `first + 1` and so on.
    pub fn batch(&self, first: usize, factors: &mut Factors) {
        vectorised(
            #[inline(always)]
            || self.follow(first, factors),
        );
    }

    #[inline(always)]
    fn follow(&self, first: usize, Factors { inflation, discount, blends }: &mut Factors) {
        let TwoFactor { economy, fixed_claim: model, seed, .. } = self.shared;
        blends.iter_mut().zip(&self.fixed).for_each(|(blend, fixed)| *blend = [fixed.since; LANES]);
        let mut streams = Streams::<LANES>::new(*seed, Purpose::Economy, first);
        let (mut state, mut step) = (economy.start::<LANES>(), 0);
        for (period, discount) in discount.iter_mut().enumerate() {
            while step < self.schedule.payment_step(period, economy.steps_a_year) {
                let before = state.cost_index;
                economy.advance(&mut state, &Shocks::draw(&mut streams));
                for ((blend, fixed), _) in blends
                    .iter_mut()
                    .zip(&self.fixed)
                    .zip(&self.schedule.origins)
                    .filter(|(_, origin)| period < origin.1)
                {
                    let weight = self.earlier_weights[fixed.steps + step];
                    for i in 0..LANES {
                        model.factor(&mut blend[i], weight, before[i], state.cost_index[i]);
                    }
                }
                step += 1;
            }
            *discount = state.discount;
            let mut slot = period;
            for ((blend, fixed), &(_, periods)) in
                blends.iter().zip(&self.fixed).zip(&self.schedule.origins)
            {
                if period < periods {
                    let (levels, divisor) = (&mut inflation[slot], self.divisors[slot]);
                    for i in 0..LANES {
                        levels[i] = (model.at_start * fixed.at_accident
                            + model.gradual() * blend[i]
                            + model.at_settlement * state.cost_index[i])
                            / divisor;
                    }
                }
                slot += periods;
            }
        }
    }
}
