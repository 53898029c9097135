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

/// Runs a kernel for `iterations` iterations.
pub fn simulate<K: Kernel>(kernel: &K, iterations: usize, progress: &Progress) -> Totals {
    simulate_on(Level::new(), kernel, iterations, progress)
}

/// Runs a kernel on one instruction set.
pub fn simulate_on<K: Kernel>(
    level: Level,
    kernel: &K,
    iterations: usize,
    progress: &Progress,
) -> Totals {
    let (mut nominal, mut economic) = (vec![0.0; iterations], vec![0.0; iterations]);
    let batches = nominal.par_chunks_mut(LANES).zip(economic.par_chunks_mut(LANES)).enumerate();
    batches.for_each_init(
        || kernel.scratch(),
        |scratch, (batch, (nominal, economic))| {
            let totals = dispatch!(level, simd => simd.vectorize(
                #[inline(always)]
                || kernel.batch(batch * LANES, scratch)
            ));
            nominal.copy_from_slice(&totals[0][..nominal.len()]);
            economic.copy_from_slice(&totals[1][..economic.len()]);
            progress.add(nominal.len());
        },
    );
    Totals { nominal, economic }
}

/// Every instruction set that this processor has.
#[cfg(test)]
pub fn instruction_sets() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![Level::baseline(), best];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(
        [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)]
            .into_iter()
            .flatten(),
    );
    levels
}
