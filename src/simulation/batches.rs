//! Shares iterations among threads, and runs each batch on the best instruction set.

use std::sync::atomic::{AtomicU64, Ordering};

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use crate::random::LANES;

/// The work of [`LANES`] consecutive iterations.
pub trait Kernel: Sync {
    /// Memory that one thread reuses from batch to batch.
    type Scratch;

    /// Fresh working memory.
    fn scratch(&self) -> Self::Scratch;

    /// The nominal and economic totals of iterations `first`, `first + 1` and so on.
    ///
    /// It and all that it calls must be `#[inline(always)]`, to be compiled for each instruction set.
    fn batch(&self, first: usize, scratch: &mut Self::Scratch) -> [[f64; LANES]; 2];
}

/// Each iteration's result.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Totals {
    pub nominal: Vec<f64>,
    pub economic: Vec<f64>,
}

/// Counts finished work from any thread, and passes the share done to a listener.
pub struct Progress<'a> {
    done: AtomicU64,
    total: u64,
    listener: Option<&'a (dyn Fn(f64) + Sync)>,
}

impl<'a> Progress<'a> {
    /// Progress towards `total` iterations.
    pub fn new(total: usize, listener: Option<&'a (dyn Fn(f64) + Sync)>) -> Self {
        Self { done: AtomicU64::new(0), total: total.max(1) as u64, listener }
    }

    /// Records finished iterations. The listener hears of each thousandth at most once.
    pub fn add(&self, iterations: usize) {
        let Some(listener) = self.listener else { return };
        let before = self.done.fetch_add(iterations as u64, Ordering::Relaxed);
        let [before, after] = [before, before + iterations as u64].map(|n| n * 1000 / self.total);
        if after > before {
            listener(after.min(1000) as f64 / 1000.0);
        }
    }
}

/// Does some work, compiled for the best instruction set that the processor has.
///
/// The closure and all that it calls must be `#[inline(always)]`, or they keep the baseline's.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(test)]
    let level = tests::FORCED.get().unwrap_or_else(Level::new);
    #[cfg(not(test))]
    let level = Level::new();
    dispatch!(level, simd => simd.vectorize(work))
}

/// Runs a kernel for `iterations` iterations.
pub fn simulate<K: Kernel>(kernel: &K, iterations: usize, progress: &Progress) -> Totals {
    let (mut nominal, mut economic) = (vec![0.0; iterations], vec![0.0; iterations]);
    let batches = nominal.par_chunks_mut(LANES).zip(economic.par_chunks_mut(LANES)).enumerate();
    batches.for_each_init(
        || kernel.scratch(),
        |scratch, (batch, (nominal, economic))| {
            let totals = vectorised(
                #[inline(always)]
                || kernel.batch(batch * LANES, scratch),
            );
            nominal.copy_from_slice(&totals[0][..nominal.len()]);
            economic.copy_from_slice(&totals[1][..economic.len()]);
            progress.add(nominal.len());
        },
    );
    Totals { nominal, economic }
}

/// Sums over all iterations, added up in an order that does not depend on the threads.
///
/// `add` is given working memory, a batch's first iteration, how many of its lanes count, and the sums.
pub fn sum_over_batches<S>(
    iterations: usize,
    count: usize,
    scratch: impl Fn() -> S + Sync,
    add: impl Fn(&mut S, usize, usize, &mut [f64]) + Sync,
) -> Vec<f64> {
    const MOST_PARTS: usize = 32;
    let length = iterations.div_ceil(MOST_PARTS * LANES).max(8) * LANES;
    let part = |start: usize| {
        let (mut scratch, mut sums) = (scratch(), vec![0.0; count]);
        for first in (start * length..iterations.min((start + 1) * length)).step_by(LANES) {
            add(&mut scratch, first, LANES.min(iterations - first), &mut sums);
        }
        sums
    };
    let parts: Vec<Vec<f64>> = (0..iterations.div_ceil(length)).into_par_iter().map(part).collect();
    (0..count).map(|index| parts.iter().map(|sums| sums[index]).sum()).collect()
}

#[cfg(test)]
pub mod tests {
    use std::cell::Cell;

    use super::*;

    thread_local! {
        pub(super) static FORCED: Cell<Option<Level>> = const { Cell::new(None) };
    }

    /// What some work gives on each instruction set that this processor has.
    pub fn on_every_instruction_set<R: Send>(work: impl Fn() -> R + Sync) -> Vec<R> {
        let best = Level::new();
        let mut levels = vec![Level::baseline(), best];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        levels.extend(
            [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)]
                .into_iter()
                .flatten(),
        );
        let run = |level| {
            rayon::ThreadPoolBuilder::new()
                .start_handler(move |_| FORCED.set(Some(level)))
                .build()
                .unwrap()
                .install(&work)
        };
        levels.into_iter().map(run).collect()
    }
}
