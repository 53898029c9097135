//! The weighted selection among the methods' ultimates.

use std::collections::BTreeMap;

use super::Ultimates;
use super::development::Overrides;
use super::experience::Experience;
use super::methods::{Basis, Method};
use crate::triangle::Measure;

/// An actuary's choices for one segment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selections {
    pub development: BTreeMap<Measure, Overrides>,
    /// By basis and origin. What is not here takes its default.
    pub weights: BTreeMap<(Basis, usize), f64>,
}

/// Each basis's ultimates.
pub type Estimates = BTreeMap<Basis, Ultimates>;

/// The weights of paid chain ladder, reported chain ladder, paid Cape Cod and reported Cape Cod.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend(pub [f64; 4]);

impl Blend {
    /// What each weight is for.
    pub const NAMES: [&str; 4] =
        ["paid chain ladder", "reported chain ladder", "paid Cape Cod", "reported Cape Cod"];

    /// What `lossbook backtest` chooses on US Schedule P data; see `docs/ranges.md`.
    pub const DEFAULT: Self = Self([1.0, 2.0, 1.0, 2.0]);

    /// A basis's weight. Whatever triangle is the base stands in for paid.
    pub fn weight(&self, experience: &Experience, (measure, method): Basis) -> f64 {
        let is_reported = experience.case_incurred() == Some(measure);
        let counts = is_reported || experience.base().is_some_and(|base| base.0 == measure);
        match method {
            Method::ChainLadder if counts => self.0[usize::from(is_reported)],
            Method::CapeCod if counts => self.0[2 + usize::from(is_reported)],
            _ => 0.0,
        }
    }
}

/// Each origin's weighted average ultimate. Where all its weights are zero, it is that of `fallback`.
pub fn weigh(
    estimates: &Estimates,
    fallback: Basis,
    origins: usize,
    weight: impl Fn(Basis, usize) -> f64,
) -> Vec<f64> {
    let select = |origin: usize| {
        let (mut total, mut weights) = (0.0, 0.0);
        for (basis, ultimate) in
            estimates.iter().filter_map(|(basis, ultimates)| Some((*basis, ultimates[origin]?)))
        {
            total += weight(basis, origin) * ultimate;
            weights += weight(basis, origin);
        }
        if weights > 0.0 {
            total / weights
        } else {
            estimates.get(&fallback).and_then(|ultimates| ultimates[origin]).unwrap_or(0.0)
        }
    };
    (0..origins).map(select).collect()
}
