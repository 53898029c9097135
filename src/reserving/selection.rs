//! The weighted selection among the methods' ultimates.

use std::collections::BTreeMap;

use super::Ultimates;
use super::development::Overrides;
use super::experience::Experience;
use super::methods::{Method, Projection};
use crate::triangle::Measure;

/// An actuary's choices for one segment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selections {
    pub development: BTreeMap<Measure, Overrides>,
    /// By projection and origin. What is not here takes its default.
    pub weights: BTreeMap<(Projection, usize), f64>,
}

impl Selections {
    /// Whether a number can be a weight.
    pub fn allows_weight(weight: f64) -> bool {
        (0.0..1e12).contains(&weight)
    }
}

/// Each projection's ultimates.
pub type Estimates = BTreeMap<Projection, Ultimates>;

/// The weights of paid chain ladder, reported chain ladder, paid Cape Cod and reported Cape Cod.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend(pub [f64; 4]);

impl Blend {
    /// What each weight is for.
    pub const NAMES: [&str; 4] =
        ["paid chain ladder", "reported chain ladder", "paid Cape Cod", "reported Cape Cod"];

    /// What `lossbook backtest` chooses on US Schedule P data; see `docs/ranges.md`.
    pub const DEFAULT: Self = Self([1.0, 2.0, 1.0, 2.0]);

    /// A projection's weight. Whatever triangle is the base stands in for paid.
    pub fn weight(
        &self,
        experience: &Experience,
        Projection { measure, method }: Projection,
    ) -> f64 {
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
    fallback: Projection,
    origins: usize,
    weight: impl Fn(Projection, usize) -> f64,
) -> Vec<f64> {
    let select = |origin: usize| {
        let (mut total, mut weights) = (0.0, 0.0);
        for (projection, ultimate) in estimates
            .iter()
            .filter_map(|(projection, ultimates)| Some((*projection, ultimates[origin]?)))
        {
            total += weight(projection, origin) * ultimate;
            weights += weight(projection, origin);
        }
        if weights > 0.0 {
            total / weights
        } else {
            estimates.get(&fallback).and_then(|ultimates| ultimates[origin]).unwrap_or(0.0)
        }
    };
    (0..origins).map(select).collect()
}
