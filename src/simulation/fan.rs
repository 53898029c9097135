//! Percentiles of interest and inflation through time, over all iterations, in bounded memory.

use rayon::prelude::*;

use super::batches::vectorised;
use crate::economy::{Economy, Shocks};
use crate::random::{LANES, Purpose, Streams};

/// The percentiles of a fan.
pub const LEVELS: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
const MOST_POINTS: usize = 40;
const BINS: usize = 2048;

/// The short rate's and inflation's percentiles at one step, each within about 0.01 of a point.
#[derive(Clone, Copy, Debug)]
pub struct FanPoint {
    pub step: usize,
    pub short_rate: [f64; 5],
    pub inflation: [f64; 5],
}

/// A count and the lowest value for each bin. Neither depends on the order of the iterations.
#[derive(Clone)]
struct Tally {
    start: f64,
    bins_per_unit: f64,
    bins: Vec<(u32, f64)>,
}

impl Tally {
    /// Bins that reach well past a pilot sample on both sides.
    fn around(pilot: &[f64; LANES]) -> Self {
        let low = pilot.iter().copied().fold(f64::INFINITY, f64::min);
        let reach = (pilot.iter().copied().fold(low, f64::max) - low).max(1e-3);
        let bins = vec![(0, f64::INFINITY); BINS];
        Self { start: low - reach, bins_per_unit: BINS as f64 / (3.0 * reach), bins }
    }

    #[inline(always)]
    fn add(&mut self, rates: &[f64]) {
        for &rate in rates {
            let index = (((rate - self.start) * self.bins_per_unit) as usize).min(BINS - 1);
            let (count, lowest) = &mut self.bins[index];
            (*count, *lowest) = (*count + 1, lowest.min(rate));
        }
    }

    fn merge(&mut self, other: &Self) {
        for (mine, theirs) in self.bins.iter_mut().zip(&other.bins) {
            *mine = (mine.0 + theirs.0, mine.1.min(theirs.1));
        }
    }

    fn percentiles(&self, iterations: usize) -> [f64; 5] {
        LEVELS.map(|level| {
            let mut seen = 0;
            let bin = self.bins.iter().find(|(count, _)| {
                seen += count;
                f64::from(seen) >= level * iterations as f64
            });
            bin.map_or(self.start, |bin| bin.1)
        })
    }
}

/// Walks one batch of paths, and shows `visit` the two rates at each of the ascending `steps`.
#[inline(always)]
fn walk(
    economy: &Economy,
    mut streams: Streams<LANES>,
    steps: &[usize],
    mut visit: impl FnMut(usize, &[f64; LANES]),
) {
    let (mut state, mut reached) = (economy.start(), 0);
    for (point, &step) in steps.iter().enumerate() {
        for _ in reached..step {
            economy.advance(&mut state, &Shocks::draw(&mut streams));
        }
        reached = step;
        visit(2 * point, &state.short_rate);
        visit(2 * point + 1, &state.inflation);
    }
}

/// The fan of the paths that a simulation with this seed follows, at evenly spaced steps.
pub fn fan(economy: &Economy, seed: u64, iterations: usize, steps: usize) -> Vec<FanPoint> {
    let stride = steps.div_ceil(MOST_POINTS).max(1);
    let steps: Vec<usize> = (0..steps).step_by(stride).chain([steps]).collect();
    let streams = |first| Streams::new(seed, Purpose::Economy, first);
    let mut empty = Vec::new();
    walk(economy, streams(0), &steps, |_, pilot| empty.push(Tally::around(pilot)));

    let threads = rayon::current_num_threads();
    let share = |thread: usize| {
        let mut tallies = empty.clone();
        for first in (thread * LANES..iterations).step_by(threads * LANES) {
            let used = LANES.min(iterations - first);
            vectorised(
                #[inline(always)]
                || walk(economy, streams(first), &steps, |i, rates| tallies[i].add(&rates[..used])),
            );
        }
        tallies
    };
    let tallies = (0..threads).into_par_iter().map(share).reduce_with(|mut all, more| {
        all.iter_mut().zip(&more).for_each(|(tally, other)| tally.merge(other));
        all
    });
    let point = |(&step, pair): (&usize, &[Tally])| FanPoint {
        step,
        short_rate: pair[0].percentiles(iterations),
        inflation: pair[1].percentiles(iterations),
    };
    steps.iter().zip(tallies.unwrap_or_default().chunks(2)).map(point).collect()
}
