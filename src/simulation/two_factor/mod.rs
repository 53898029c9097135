//! Nominal and economic reserve ranges on triangles, in the two steps that D'Arcy, Au and Zhang
//! propose: a bootstrap for development, and the simulated economy for inflation and interest.

mod model;
pub mod prices;
pub mod reserve;

use rayon::prelude::*;

use super::batches::{Progress, vectorised};
use super::bootstrap::Scratch;

use crate::random::{LANES, Purpose, Streams};
pub use model::TwoFactor;
use prices::{Prices, Schedule};
use reserve::{Drawn, Reserve};

/// Segments are simulated in groups whose results take about this many bytes.
const GROUP_BYTES: usize = 32 << 20;

/// Each iteration's result for one segment, or for their total.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values {
    pub nominal: Vec<f64>,
    pub economic: Vec<f64>,
    /// The nominal value with inflation as the only risk.
    pub inflation_only: Vec<f64>,
}

impl Values {
    /// Adds another segment's, iteration by iteration.
    pub fn add(&mut self, other: &Self) {
        let pairs = [
            (&mut self.nominal, &other.nominal),
            (&mut self.economic, &other.economic),
            (&mut self.inflation_only, &other.inflation_only),
        ];
        for (totals, values) in pairs {
            totals.resize(values.len(), 0.0);
            totals.iter_mut().zip(values).for_each(|(total, value)| *total += value);
        }
    }
}

impl TwoFactor {
    /// Simulates the reserves, and hands each one's results to `take`, in their order.
    ///
    /// `digest` runs on all cores. Segments with one schedule share the work of following the economy.
    pub fn simulate<T: Send>(
        &self,
        reserves: &[Reserve],
        progress: &Progress,
        digest: impl Fn(usize, &Drawn, &Prices, &Values) -> T + Sync,
        mut take: impl FnMut(usize, T, &Values),
    ) {
        let common = self.scores(Purpose::Portfolio(0));
        let mut first = 0;
        for alike in reserves.chunk_by(|a, b| a.schedule == b.schedule) {
            let prices = Prices::new(self, &alike[0].schedule);
            for group in alike.chunks((GROUP_BYTES / (40 * self.iterations)).max(1)) {
                let drawn: Vec<Drawn> =
                    group.par_iter().map(|reserve| reserve.draw(self, &common)).collect();
                let results = self.value(group, &drawn, &prices, progress);
                let finish = |(index, drawn): (usize, &Drawn)| {
                    let column = |kind: usize| {
                        results
                            .iter()
                            .skip(index)
                            .step_by(group.len())
                            .flat_map(|batch| batch[kind])
                            .take(self.iterations)
                            .collect()
                    };
                    let values = Values {
                        nominal: column(0),
                        economic: column(1),
                        inflation_only: column(2),
                    };
                    (digest(first + index, drawn, &prices, &values), values)
                };
                let finished: Vec<(T, Values)> = drawn.par_iter().enumerate().map(finish).collect();
                for (digested, values) in finished {
                    take(first, digested, &values);
                    first += 1;
                }
            }
        }
    }

    /// A standard normal for each iteration.
    fn scores(&self, purpose: Purpose) -> Vec<f64> {
        let batch = |first| {
            vectorised(
                #[inline(always)]
                || Streams::<LANES>::new(self.seed, purpose, first).normals()[0],
            )
        };
        (0..self.iterations).step_by(LANES).flat_map(batch).take(self.iterations).collect()
    }

    /// For each batch and then each segment: the nominal, economic and inflation-only totals.
    fn value(
        &self,
        group: &[Reserve],
        drawn: &[Drawn],
        prices: &Prices,
        progress: &Progress,
    ) -> Vec<[[f64; LANES]; 3]> {
        let mut results = vec![[[0.0; LANES]; 3]; self.iterations.div_ceil(LANES) * group.len()];
        results.par_chunks_mut(group.len()).enumerate().for_each_init(
            || (prices.scratch(), Scratch::default()),
            |(factors, scratch), (batch, results)| {
                prices.batch(batch * LANES, factors);
                for ((reserve, drawn), totals) in group.iter().zip(drawn).zip(results) {
                    reserve.payments(self.seed, drawn, batch * LANES, scratch);
                    *totals = vectorised(
                        #[inline(always)]
                        || reserve.value(drawn, factors, scratch),
                    );
                }
                progress.add(LANES * group.len());
            },
        );
        results
    }

    /// How many steps of the economy a schedule spans.
    pub fn steps(&self, schedule: &Schedule) -> usize {
        schedule.payment_step(schedule.periods() - 1, self.economy.steps_a_year)
    }
}
