//! Scores every estimate and range against what was paid later, and refits the calibration.

mod line;
pub mod score;

use line::BLENDS;
use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{Outcome, Study};
use crate::error::{Code, Error};
use crate::reserving::calibration::Calibration;
use crate::reserving::methods::Projection;
use crate::reserving::refit::{self, Case};
use crate::reserving::selection::Blend;
pub use line::Line;
use score::{Forecast, Score};

const FOLDS: usize = 10;
/// With fewer usable lines than this, four constants cannot be fitted and tested.
const FEWEST_FOR_REFIT: usize = 40;

/// A kind of range, with a forecast for each line.
#[derive(Clone, Debug)]
pub struct Tested {
    /// Its key in the JSON result, and its name for a reader.
    pub key: &'static str,
    pub name: &'static str,
    pub forecasts: Vec<Forecast>,
    pub score: Score,
}

/// A finished back-test.
#[derive(Debug)]
pub struct Backtest {
    pub outcome: Outcome,
    pub lines: Vec<Line>,
    /// How many segments were left out, by reason.
    pub left_out: BTreeMap<&'static str, usize>,
    pub ranges: Vec<Tested>,
    /// The median error of each projection that nine lines in ten have.
    pub estimates: Vec<(Projection, f64)>,
    /// What fits all lines best.
    pub refit: Option<(Blend, Calibration)>,
}

impl Backtest {
    /// `outcome` is the run on what was known, with every iteration kept. `later` is the same input read in full.
    pub fn score(outcome: Outcome, later: &Study) -> Result<Self, Error> {
        let Some((reserves, ranges)) = outcome.reserves.as_ref().zip(outcome.ranges.as_ref())
        else {
            return Err(Error::refused(
                Code::NoOutcomes,
                "a back-test needs triangles with later outcomes",
            ));
        };
        let later: BTreeMap<&str, _> = later
            .triangles
            .segments
            .iter()
            .map(|segment| (segment.name.as_str(), segment))
            .collect();
        let line = |number: usize| {
            Line::from_outcome(
                number,
                &outcome.study.triangles.segments[number],
                &later,
                reserves,
                ranges,
            )
        };
        let (mut lines, mut left_out) = (Vec::new(), BTreeMap::new());
        for line in (0..reserves.segments.len()).into_par_iter().map(line).collect::<Vec<_>>() {
            match line {
                Ok(line) => lines.push(line),
                Err(reason) => *left_out.entry(reason).or_default() += 1,
            }
        }
        if lines.is_empty() {
            let reasons: Vec<String> =
                left_out.iter().map(|(reason, count)| format!("{count} with {reason}")).collect();
            return Err(Error::refused(
                Code::NoOutcomes,
                format!(
                    "no segment can be back-tested ({}). A back-test needs what every origin went \
                     on to pay up to the last age, as in a full square, and a Valuation Date \
                     before that",
                    reasons.join("; ")
                ),
            ));
        }

        let (calibration, can_refit) = (ranges.plan.calibration, lines.len() >= FEWEST_FOR_REFIT);
        let each = |forecast: &dyn Fn(&Line) -> Forecast| {
            Some(lines.iter().map(forecast).collect::<Vec<_>>())
        };
        let kinds = [
            ("mack", "Mack, lognormal", each(&|line| line.mack)),
            ("bootstrap", "Bootstrap", each(&|line| line.bootstrap)),
            ("nominal", "Nominal", each(&|line| line.nominal)),
            (
                "calibrated_paid_only",
                "Calibrated, from paid alone",
                each(&|line| line.calibrated(&calibration, &line.alone)),
            ),
            (
                "calibrated",
                "Calibrated",
                each(&|line| line.calibrated(&calibration, &line.selected)),
            ),
            (
                "calibrated_cross_validated",
                "Calibrated, cross-validated",
                can_refit.then(|| cross_validate(&lines, calibration.degrees)).flatten(),
            ),
        ];
        let tested = |(key, name, forecasts): (_, _, Option<Vec<Forecast>>)| {
            let scored: Vec<_> = forecasts
                .as_ref()?
                .iter()
                .zip(&lines)
                .map(|(forecast, line)| (*forecast, line.outcome, line.mack.estimate))
                .collect();
            Some(Tested { key, name, score: Score::from_forecasts(&scored), forecasts: forecasts? })
        };
        let ranges = kinds.into_iter().filter_map(tested).collect();
        let is_common = |projection: &&Projection| {
            10 * lines.iter().filter(|line| line.estimates.contains_key(projection)).count()
                >= 9 * lines.len()
        };
        let error = |projection: &Projection| {
            (
                *projection,
                score::median_error(
                    lines
                        .iter()
                        .filter_map(|line| Some((*line.estimates.get(projection)?, line.outcome))),
                ),
            )
        };
        let projections: BTreeSet<&Projection> =
            lines.iter().flat_map(|line| line.estimates.keys()).collect();
        let estimates = projections.into_iter().filter(is_common).map(error).collect();
        let refit = can_refit.then(|| {
            let (blend, calibration) =
                choose(&lines.iter().collect::<Vec<_>>(), calibration.degrees);
            let alone: Vec<Case> = lines.iter().map(|line| (line.alone, line.outcome)).collect();
            (BLENDS[blend], refit::fit_alone(calibration, &alone))
        });
        Ok(Self { outcome, lines, left_out, ranges, estimates, refit })
    }

    /// The scores and the refit.
    pub fn to_json(&self) -> Value {
        let mut results = json!({
            "schema": super::json::SCHEMA,
            "warnings": self.outcome.warnings,
            "segments": self.outcome.study.triangles.segments.len(),
            "usable": self.lines.len(),
            "left_out": self.left_out,
            "ranges": self.ranges.iter().map(|tested| (tested.key, json!(tested.score))).collect::<Value>(),
            "median_errors": self.estimates.iter().map(|(projection, error)| (projection.name(), *error)).collect::<Value>(),
        });
        if let Some((blend, c)) = &self.refit {
            let weights: Value = Blend::NAMES.into_iter().zip(blend.0).collect();
            results["refit"] = json!({"weights": weights, "mack": c.mack, "model": c.model, "gap": c.gap, "shift": c.shift, "single_triangle": c.alone});
        }
        results
    }
}

/// The blend, by its place in [`BLENDS`], and the constants under which the lines' outcomes are likeliest.
fn choose(lines: &[&Line], degrees: u32) -> (usize, Calibration) {
    let fit = |blend: usize| {
        let cases: Vec<Case> =
            lines.iter().map(|line| (line.by_blend[blend], line.outcome)).collect();
        let calibration = refit::fit(&cases, degrees);
        (refit::likelihood(&calibration, &cases), blend, calibration)
    };
    let best = (1..BLENDS.len())
        .map(fit)
        .fold(fit(0), |best, next| if next.0 > best.0 { next } else { best });
    (best.1, best.2)
}

/// Each line's forecast from weights and constants that were chosen without its company.
fn cross_validate(lines: &[Line], degrees: u32) -> Option<Vec<Forecast>> {
    let companies: Vec<&str> = lines
        .iter()
        .map(|line| line.company.as_str())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let fold =
        |line: &Line| companies.partition_point(|company| *company < line.company.as_str()) % FOLDS;
    let without = |held_out: usize| {
        choose(&lines.iter().filter(|line| fold(line) != held_out).collect::<Vec<_>>(), degrees)
    };
    let fits: Vec<_> = (0..FOLDS).into_par_iter().map(without).collect();
    let forecast =
        |line: &Line| line.calibrated(&fits[fold(line)].1, &line.by_blend[fits[fold(line)].0]);
    (companies.len() > 1).then(|| lines.iter().map(forecast).collect())
}
