//! Runs every model that a study has data for.

use super::inputs::Study;
use super::range_model::{self, RangeResults};
use super::reserves::Reserves;
use super::{pricing, ranges};
use crate::error::{Error, Findings, Note};
use crate::simulation::batches::Progress;

/// A study and what the models made of it.
#[derive(Debug)]
pub struct Outcome {
    pub study: Study,
    pub warnings: Vec<Note>,
    pub range_model: Option<RangeResults>,
    pub reserves: Option<Reserves>,
    pub ranges: Option<ranges::Ranges>,
    pub pricing: pricing::Pricing,
}

impl Study {
    /// Runs every model that has data. `findings` holds what reading the input brought up.
    pub fn run(
        self,
        mut findings: Findings,
        listener: Option<&(dyn Fn(f64) + Sync)>,
    ) -> Result<Outcome, Error> {
        let plan = range_model::Plan::from_settings(&self, &mut findings);
        self.require_data(&mut findings);
        let mut reserves = Reserves::review(&self, &mut findings);
        let range_plan = reserves
            .as_ref()
            .map(|reserves| ranges::Plan::from_settings(&self, reserves, &mut findings));
        let pricing = pricing::Pricing::run(&self, reserves.as_ref(), &mut findings);
        findings.refuse_if_faulty()?;

        let work = range_plan
            .as_ref()
            .zip(reserves.as_ref())
            .map_or(0, |(plan, reserves)| plan.work(reserves));
        let progress =
            Progress::new(work + plan.as_ref().map_or(0, range_model::Plan::work), listener);
        let range_model = plan.map(|plan| plan.run(&progress)).transpose()?;
        let ranges = range_plan
            .zip(reserves.as_mut())
            .map(|(plan, reserves)| plan.run(&self, reserves, &progress));
        reserves.iter().for_each(|reserves| reserves.warn(&self, &mut findings));
        Ok(Outcome {
            warnings: findings.finish()?,
            study: self,
            range_model,
            reserves,
            ranges,
            pricing,
        })
    }
}
