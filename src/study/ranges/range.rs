//! The range of one reserve.

use std::collections::BTreeMap;

use super::evidence::inflation_error;
use crate::reserving::calibration::{Calibrated, Evidence, Grid};
use crate::simulation::two_factor::Values;
use crate::simulation::two_factor::prices::{Fixed, Schedule};
use crate::stats::{self, Stats};
use crate::study::range_model::Simulated;
use crate::triangle::Measure;

/// The range of one reserve: a segment's, or the total.
#[derive(Clone, Debug)]
pub struct Range {
    pub values: Simulated,
    /// The variance that inflation alone gives, over the nominal variance.
    pub inflation_share: Option<f64>,
    /// The root mean square of what inflation does to the estimate.
    pub inflation: f64,
    /// For all that is unpaid, and for what is paid by the triangle's last age.
    pub calibrated: [(Calibrated, Stats); 2],
    /// The share of iterations in which the carried reserve is enough, nominal and economic.
    pub carried_enough: Option<[f64; 2]>,
}

/// The shown iteration of one segment.
#[derive(Clone, Debug)]
pub struct ShownPayments {
    pub schedule: Schedule,
    pub fixed: Vec<Fixed>,
    /// By slot: the inflation taken out of the selected cash flow, the bootstrap's departure, and the price level's divisor.
    pub slots: Vec<[f64; 3]>,
    /// By slot: the nominal and economic value.
    pub values: Vec<[f64; 2]>,
}

/// A segment's ranges.
#[derive(Clone, Debug)]
pub struct SegmentRange {
    pub range: Range,
    pub evidence: [Evidence; 2],
    pub bootstraps: BTreeMap<Measure, Stats>,
    /// Of the base triangle's expected payments in the bootstrap.
    pub negative_share: f64,
    /// The nominal and economic total of the shown iteration, and for a detailed segment its payments.
    pub shown_totals: [f64; 2],
    pub shown: Option<ShownPayments>,
}

impl Range {
    pub(super) fn from_simulation(
        values: &Values,
        calibrated: [Calibrated; 2],
        carried: Option<f64>,
        listed: &[usize],
        grid: &Grid,
    ) -> Option<Self> {
        let simulated = Simulated::from_iterations(&values.nominal, &values.economic, listed)?;
        let share = stats::standard_deviation(&values.inflation_only) / simulated.nominal.sd;
        let enough = |carried: f64, sample: &[f64]| {
            sample.iter().filter(|value| **value <= carried).count() as f64 / sample.len() as f64
        };
        Some(Self {
            inflation_share: (simulated.nominal.sd > 1e-9 * simulated.nominal.mean.abs())
                .then(|| (share * share).min(1.0)),
            inflation: inflation_error(values, calibrated[0].estimate),
            calibrated: [
                (calibrated[0], calibrated[0].stats(grid)?),
                (calibrated[1], calibrated[1].stats(grid)?),
            ],
            carried_enough: carried.map(|carried| {
                [enough(carried, &values.nominal), enough(carried, &values.economic)]
            }),
            values: simulated,
        })
    }
}
