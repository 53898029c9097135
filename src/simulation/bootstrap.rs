//! The bootstrap kernel: resample the residuals, fit the factors again, and draw the future payments.

use super::batches::vectorised;
use super::gamma;
use crate::random::{LANES, Streams};
use crate::reserving::development::LatestAmount;
use crate::reserving::poisson::PoissonModel;

/// A resampled column that has shrunk below this share of its fitted sum keeps its original factor.
/// Dividing by next to nothing would otherwise give a few iterations any value at all.
const THINNEST: f64 = 0.1;
/// A payment whose mean is this many dispersions has no process error worth drawing.
const LARGEST_SHAPE: f64 = 1e13;

type Lanes = [f64; LANES];

/// A future payment of the model. The column after the last age is the tail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FutureCell {
    pub origin: usize,
    pub column: usize,
    /// The chain ladder's payment.
    pub expected: f64,
    /// For the rest of a period that the last diagonal covers in part: how much of it is covered.
    part: Option<f64>,
}

/// A model, ready to be resampled.
#[derive(Clone, Debug)]
pub struct Bootstrap {
    pub model: PoissonModel,
    pub future: Vec<FutureCell>,
    /// For each factor, the fitted sum of the amounts that it develops from.
    volumes: Vec<f64>,
}

/// Working memory, and the result of one batch.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    /// For each future cell.
    pub payments: Vec<Lanes>,
    /// How many of each lane's expected payments were negative.
    pub negatives: [u32; LANES],
    latest: Vec<Lanes>,
    /// For each factor: the sums developed from and to, and then in place of the latter the factor.
    sums: Vec<[Lanes; 2]>,
}

/// How much a payment adds to the amount before it, as a share of that amount.
#[inline(always)]
fn growth(factor: f64, part: Option<f64>, is_first: bool) -> f64 {
    match part {
        None => factor - 1.0,
        Some(part) if is_first => 1.0 / part - 1.0,
        Some(part) => factor / (1.0 + part * (factor - 1.0)) - 1.0,
    }
}

impl Bootstrap {
    /// Lays out the future cells.
    pub fn new(model: PoissonModel) -> Self {
        let factors: Vec<f64> = model
            .pattern
            .factors
            .iter()
            .copied()
            .chain((model.pattern.tail != 1.0).then_some(model.pattern.tail))
            .collect();
        let mut future = Vec::new();
        for (origin, LatestAmount { column, mut amount, part }) in
            model.standings.iter().enumerate().filter_map(|(i, standing)| Some((i, (*standing)?)))
        {
            let rest = part
                .map(|_| (column, part))
                .into_iter()
                .chain((column + 1..=factors.len()).map(|column| (column, None)));
            for (column, part) in rest {
                let expected = amount
                    * growth(
                        column.checked_sub(1).map_or(1.0, |before| factors[before]),
                        part,
                        column == 0,
                    );
                amount += expected;
                future.push(FutureCell { origin, column, expected, part });
            }
        }
        let (mut volumes, mut to_date) =
            (vec![0.0; model.pattern.factors.len()], vec![0.0; model.standings.len()]);
        for observation in &model.observations {
            if observation.ends_link {
                volumes[observation.column - 1] += to_date[observation.origin];
            }
            to_date[observation.origin] += observation.fitted;
        }
        Self { model, future, volumes }
    }

    /// Fills `scratch` with each future cell's payment, with its process error, in each lane.
    pub fn payments(&self, streams: &mut Streams<LANES>, scratch: &mut Scratch) {
        vectorised(
            #[inline(always)]
            || {
                self.expected_payments(streams, scratch);
                for pair in scratch.payments.chunks_mut(2) {
                    for (payments, normals) in pair.iter_mut().zip(&streams.normals()) {
                        self.add_process_error(payments, normals, streams);
                    }
                }
            },
        );
    }

    /// Each lane's total. Gamma draws of one scale add up to one such draw, so two draws serve all cells.
    pub fn totals(&self, streams: &mut Streams<LANES>, scratch: &mut Scratch) -> Lanes {
        vectorised(
            #[inline(always)]
            || {
                self.expected_payments(streams, scratch);
                let mut sides = [[0.0; LANES]; 2];
                for payments in &scratch.payments {
                    for i in 0..LANES {
                        sides[0][i] += if payments[i] > 0.0 { payments[i] } else { 0.0 };
                        sides[1][i] += if payments[i] < 0.0 { payments[i] } else { 0.0 };
                    }
                }
                for (side, normals) in sides.iter_mut().zip(&streams.normals()) {
                    self.add_process_error(side, normals, streams);
                }
                std::array::from_fn(|i| sides[0][i] + sides[1][i])
            },
        )
    }

    /// A negative mean gives the negative of the draw for its size, as in R's ChainLadder.
    #[inline(always)]
    fn add_process_error(
        &self,
        payments: &mut Lanes,
        normals: &Lanes,
        streams: &mut Streams<LANES>,
    ) {
        let dispersion = self.model.dispersion;
        if dispersion <= 0.0 {
            return;
        }
        let mut shapes = [0.0; LANES];
        for i in 0..LANES {
            let shape = payments[i].abs() / dispersion;
            shapes[i] = if shape < LARGEST_SHAPE { shape } else { LARGEST_SHAPE };
        }
        let draws = gamma::draw(&shapes, normals, streams);
        for i in 0..LANES {
            let drawn = (draws[i] * dispersion).copysign(payments[i]);
            payments[i] =
                if shapes[i] > 0.0 && shapes[i] < LARGEST_SHAPE { drawn } else { payments[i] };
        }
    }

    /// Resamples the triangle, and projects it on its own factors.
    #[inline(always)]
    fn expected_payments(&self, streams: &mut Streams<LANES>, scratch: &mut Scratch) {
        self.resample(streams, scratch);
        let Scratch { payments, negatives, latest, sums } = scratch;
        for (([from, to], volume), original) in
            sums.iter_mut().zip(&self.volumes).zip(&self.model.pattern.factors)
        {
            for i in 0..LANES {
                to[i] = if from[i] * volume > THINNEST * volume * volume {
                    to[i] / from[i]
                } else {
                    *original
                };
            }
        }
        payments.resize(self.future.len(), [0.0; LANES]);
        *negatives = [0; LANES];
        let tail = [self.model.pattern.tail; LANES];
        for (cell, payments) in self.future.iter().zip(payments) {
            let factors = sums.get(cell.column.wrapping_sub(1)).map_or(&tail, |sums| &sums[1]);
            let amounts = &mut latest[cell.origin];
            for i in 0..LANES {
                payments[i] = amounts[i] * growth(factors[i], cell.part, cell.column == 0);
                amounts[i] += payments[i];
                negatives[i] += u32::from(payments[i] < 0.0);
            }
        }
    }

    #[inline(always)]
    fn resample(&self, streams: &mut Streams<LANES>, Scratch { latest, sums, .. }: &mut Scratch) {
        latest.clear();
        latest.resize(self.model.standings.len(), [0.0; LANES]);
        sums.clear();
        sums.resize(self.volumes.len(), [[0.0; LANES]; 2]);
        let pool = if self.model.pool.is_empty() { &[0.0] } else { self.model.pool.as_slice() };
        for pair in self.model.observations.chunks(2) {
            let bits = streams.bits();
            for (observation, shift) in pair.iter().zip([32, 0]) {
                let (before, spread) =
                    (latest[observation.origin], observation.fitted.abs().sqrt());
                let mut residuals = [0.0; LANES];
                for i in 0..LANES {
                    // 32 random bits times the length, less their last 32 bits, is an index.
                    let index = (((bits[i] >> shift) & 0xffff_ffff) * pool.len() as u64) >> 32;
                    residuals[i] = pool[(index as usize).min(pool.len() - 1)];
                }
                let after = &mut latest[observation.origin];
                for i in 0..LANES {
                    after[i] += observation.fitted + residuals[i] * spread;
                }
                if observation.ends_link {
                    let [from, to] = &mut sums[observation.column - 1];
                    for i in 0..LANES {
                        from[i] += before[i];
                        to[i] += after[i];
                    }
                }
            }
        }
    }
}
