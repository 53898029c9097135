//! One segment in a back-test: what was forecast from the known cells, and what was then paid.

use std::collections::BTreeMap;

use super::score::Forecast;
use crate::maths::{normal, student};
use crate::reserving::calibration::{Calibration, Evidence};
use crate::reserving::cash_flows::Timing;
use crate::reserving::experience::Experience;
use crate::reserving::methods::{Method, Projection};
use crate::reserving::review::{Assumptions, Review};
use crate::reserving::selection::Blend;
use crate::stats::Stats;
use crate::study::ranges::{Ranges, evidence::evidence};
use crate::study::reserves::Reserves;
use crate::study::segment::Segment;

/// The weights that the refit chooses among: few and round, so that the choice cannot fit noise.
pub const BLENDS: [Blend; 6] = [
    Blend([1.0, 0.0, 0.0, 0.0]),
    Blend([1.0, 1.0, 0.0, 0.0]),
    Blend([0.0, 0.0, 1.0, 1.0]),
    Blend([1.0, 1.0, 1.0, 1.0]),
    Blend([2.0, 1.0, 2.0, 1.0]),
    Blend([1.0, 2.0, 1.0, 2.0]),
];

/// Every amount here is of the payments up to the triangle's last age, as only those are ever seen.
#[derive(Clone, Debug)]
pub struct Line {
    pub name: String,
    /// The first word of its name that has a digit, or else its first word.
    pub company: String,
    pub outcome: f64,
    pub estimates: BTreeMap<Projection, f64>,
    pub mack: Forecast,
    pub bootstrap: Forecast,
    pub nominal: Forecast,
    /// With the run's own weights, with each of [`BLENDS`], and from the paid triangle alone.
    pub selected: Evidence,
    pub by_blend: Vec<Evidence>,
    pub alone: Evidence,
}

/// What was added to the base triangle between the valuation date and its last age.
fn outcome(review: &Review, later: &Segment) -> Option<f64> {
    let axes = &review.experience.axes;
    let (later_cells, column) =
        (later.experience(), later.axes.ages.iter().position(|age| Some(age) == axes.ages.last())?);
    let in_the_end = |origin: &crate::triangle::Origin| {
        later_cells
            .get(review.base)?
            .get(later.axes.origins.iter().position(|other| other.label == origin.label)?, column)
    };
    Some(
        axes.origins.iter().map(in_the_end).sum::<Option<f64>>()?
            - review.base_triangle().latest_total(),
    )
}

/// A simulated range, scaled to the part of it that falls within the triangle.
fn simulated(sample: &[f64], share: f64, outcome: f64) -> Option<Forecast> {
    let sample: Vec<f64> = sample.iter().map(|value| value * share).collect();
    let (stats, below) =
        (Stats::from_sample(&sample)?, sample.iter().filter(|value| **value <= outcome).count());
    Some(Forecast {
        estimate: stats.mean,
        low: stats.p5,
        high: stats.p95,
        percentile: below as f64 / sample.len() as f64,
    })
}

fn lognormal(mean: f64, sd: f64, outcome: f64) -> Forecast {
    let sigma = libm::log1p((sd / mean) * (sd / mean)).sqrt();
    let mu = libm::log(mean) - sigma * sigma / 2.0;
    let [low, high] = [0.05, 0.95].map(|level| libm::exp(mu + sigma * normal::quantile(level)));
    Forecast {
        estimate: mean,
        low,
        high,
        percentile: normal::cdf((libm::log(outcome.max(1e-300)) - mu) / sigma),
    }
}

impl Line {
    /// The line, or what keeps the segment out of the back-test.
    pub fn from_outcome(
        number: usize,
        segment: &Segment,
        later: &BTreeMap<&str, &Segment>,
        reserves: &Reserves,
        ranges: &Ranges,
    ) -> Result<Self, &'static str> {
        const NOT_POSITIVE: &str = "a known paid cell that is missing, zero or negative";
        let review = reserves.segments[number].review.as_ref().map_err(|_| "no estimate")?;
        let (axes, paid, developed) =
            (&review.experience.axes, review.base_triangle(), &review.developed[&review.base]);
        if !paid.is_complete(axes) || paid.cells().any(|cell| cell.2 <= 0.0) {
            return Err(NOT_POSITIVE);
        }
        let outcome = later
            .get(segment.name.as_str())
            .and_then(|later| outcome(review, later))
            .ok_or("no outcome at the last age for some origin")?;
        let within = |ultimates: Vec<f64>| {
            let shares = Timing::from_pattern(
                paid,
                axes,
                &developed.pattern,
                &ultimates,
                review.timing.tail_years,
            )
            .within_triangle;
            ultimates
                .iter()
                .zip(paid.diagonal())
                .zip(shares)
                .map(|((ultimate, paid), share)| (ultimate - paid) * share)
                .sum::<f64>()
        };
        let whole = |(projection, ultimates): (&Projection, &Vec<Option<f64>>)| {
            Some((*projection, within(ultimates.iter().copied().collect::<Option<_>>()?)))
        };
        let mut estimates: BTreeMap<Projection, f64> =
            review.estimates.iter().filter_map(whole).collect();
        let chain_ladder = Method::ChainLadder.on(review.base);
        let to_ultimate: f64 = review.estimates[&chain_ladder].iter().flatten().sum();
        let (reserve, error) = (
            to_ultimate / developed.pattern.tail - paid.latest_total(),
            developed.mack.within_triangle,
        );
        if reserve <= 1e-9 * paid.latest_total() || error <= 1e-9 * reserve {
            return Err("a chain ladder reserve or standard error that is not above zero");
        }
        estimates.insert(chain_ladder, reserve);

        let range = ranges.segments[number].as_ref().map_err(|_| "no range")?;
        let [all, selected] = range.evidence;
        let rerun = |experience: Experience, blend: Blend| {
            let review = Review::run(
                experience,
                &Assumptions { blend, ..reserves.assumptions.clone() },
                review.selections.clone(),
            )
            .ok()?;
            // Inflation's error is taken to keep its proportion to the estimate.
            Some(
                evidence(
                    &review,
                    all.inflation * (review.unpaid_total() / all.estimate).abs().min(2.0),
                )[1],
            )
        };
        let mut alone = review.experience.clone();
        alone.triangles.retain(|measure, _| *measure == review.base);
        alone.premium.fill(None);
        let words =
            || segment.name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let line = || {
            let bootstrap = ranges.plan.bootstrap(number, review, review.base)?;
            Some(Self {
                name: segment.name.clone(),
                company: words()
                    .find(|word| word.contains(|c: char| c.is_ascii_digit()))
                    .or(words().next())
                    .unwrap_or_default()
                    .to_owned(),
                outcome,
                estimates,
                mack: lognormal(reserve, error, outcome),
                bootstrap: simulated(
                    &bootstrap,
                    reserve / (to_ultimate - paid.latest_total()),
                    outcome,
                )?,
                nominal: simulated(
                    &range.range.values.listed.nominal,
                    selected.estimate / all.estimate,
                    outcome,
                )?,
                selected,
                by_blend: BLENDS
                    .iter()
                    .map(|blend| rerun(review.experience.clone(), *blend))
                    .collect::<Option<_>>()?,
                alone: rerun(alone, review.blend)?,
            })
        };
        line().ok_or("no range")
    }

    /// Its calibrated forecast.
    pub fn calibrated(&self, calibration: &Calibration, evidence: &Evidence) -> Forecast {
        let range = calibration.range(evidence);
        let [low, high] =
            [0.05, 0.95].map(|level| range.at(student::quantile(level, range.degrees)));
        Forecast {
            estimate: range.estimate,
            low,
            high,
            percentile: range.probability(self.outcome),
        }
    }
}
