//! The chain ladder, and the methods that add an expected loss ratio to it.

use super::Method;
use crate::reserving::Ultimates;
use crate::reserving::development::Pattern;
use crate::reserving::experience::Experience;
use crate::triangle::{Axes, Triangle};

/// What the premium-based methods expect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expectation {
    /// `None` takes each origin's Cape Cod ratio.
    pub loss_ratio: Option<f64>,
    pub decay: f64,
    pub trend: f64,
}

/// The chain ladder, and the four methods that use premium wherever an origin has some.
pub fn standard(
    experience: &Experience,
    triangle: &Triangle,
    pattern: &Pattern,
    expectation: &Expectation,
) -> Vec<(Method, Ultimates)> {
    let axes = &experience.axes;
    let latest = pattern.latest(triangle, axes);
    let known: Vec<Option<(f64, f64, f64)>> = latest
        .iter()
        .zip(&experience.premium)
        .map(|(latest, premium)| latest.zip(*premium).map(|((a, f), p)| (a, f, p)))
        .collect();
    let mut estimates = vec![(Method::ChainLadder, pattern.ultimates(triangle, axes))];
    if known.iter().all(Option::is_none) {
        return estimates;
    }
    let ratios = cape_cod_ratios(&known, axes, expectation);
    let ultimates = |origin: usize| {
        let (amount, factor, premium) = known[origin]?;
        let to_come = 1.0 - 1.0 / factor;
        let expected = expectation.loss_ratio.unwrap_or(ratios[origin]) * premium;
        let bornhuetter_ferguson = amount + to_come * expected;
        Some([
            expected,
            bornhuetter_ferguson,
            amount + to_come * bornhuetter_ferguson,
            amount + to_come * ratios[origin] * premium,
        ])
    };
    let methods =
        [Method::ExpectedLoss, Method::BornhuetterFerguson, Method::Benktander, Method::CapeCod];
    estimates.extend(
        methods.into_iter().enumerate().map(|(k, method)| {
            (method, (0..known.len()).map(|i| Some(ultimates(i)?[k])).collect())
        }),
    );
    estimates
}

/// Gluck's (1997) generalised Cape Cod: trended losses over used-up premium, weighted by nearness.
fn cape_cod_ratios(
    known: &[Option<(f64, f64, f64)>],
    axes: &Axes,
    expectation: &Expectation,
) -> Vec<f64> {
    let trend: Vec<f64> = (0..known.len())
        .map(|origin| libm::pow(1.0 + expectation.trend, axes.years(origin)))
        .collect();
    let ratio = |origin: usize| {
        let (mut losses, mut used_up) = (0.0, 0.0);
        for (other, (amount, factor, premium)) in
            known.iter().enumerate().filter_map(|(i, known)| Some((i, (*known)?)))
        {
            let weight =
                libm::pow(expectation.decay, (axes.years(other) - axes.years(origin)).abs());
            losses += weight * amount / trend[other];
            used_up += weight * premium / factor;
        }
        losses / used_up * trend[origin]
    };
    (0..known.len()).map(ratio).collect()
}
