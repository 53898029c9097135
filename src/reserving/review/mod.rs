//! A segment's whole reserve review: every method that its data allows, and the selection among them.

mod look_back;
mod other_methods;
mod results;

use super::cash_flows::Timing;
use super::development::Pattern;
use super::diagnostics;
use super::experience::Experience;
use super::mack::Mack;
use super::methods::{self, Method};
use super::selection::{self, Selections};
pub use results::{Assumptions, Developed, Review, Volume};

impl Review {
    /// Runs every method, or says why the segment cannot be projected.
    pub fn run(
        experience: Experience,
        assumptions: &Assumptions,
        selections: Selections,
    ) -> Result<Self, &'static str> {
        let (base, _) =
            experience.base().ok_or("it has no triangle of paid, reported or incurred amounts")?;
        if experience.amounts().all(|(_, triangle)| triangle.cells().all(|cell| cell.2 == 0.0)) {
            return Err("all its amounts are zero");
        }
        if experience.amounts().all(|(_, triangle)| {
            (1..experience.axes.ages.len())
                .all(|next| triangle.pairs(&experience.axes, next - 1).next().is_none())
        }) {
            return Err("no origin is known at two ages, so there is no development to go on");
        }
        let (developed, estimates, lacking, details, ultimates, unpaid, timing, hindsight) =
            Default::default();
        let blend = assumptions.blend;
        let mut review = Self {
            experience,
            selections,
            blend,
            base,
            developed,
            estimates,
            lacking,
            details,
            ultimates,
            unpaid,
            timing,
            hindsight,
        };
        review.develop(assumptions);
        review.run_other_methods(assumptions);
        review.select(assumptions);
        let figures = review
            .estimates
            .values()
            .flatten()
            .flatten()
            .chain(&review.ultimates)
            .chain(review.developed.values().map(|developed| &developed.mack.total));
        if !figures.into_iter().all(|figure| figure.abs() < 1e30) {
            return Err("its development factors multiply to more than a number can hold");
        }
        review.hindsight = look_back::look_back(&review, assumptions);
        Ok(review)
    }

    fn develop(&mut self, assumptions: &Assumptions) {
        let axes = &self.experience.axes;
        for (measure, triangle) in self.experience.amounts() {
            let (overrides, ratios) =
                (self.overrides(measure), diagnostics::link_ratios(triangle, axes));
            let pattern = Pattern::select(triangle, axes, &assumptions.rules, overrides);
            let developed = Developed {
                mack: Mack::fit(
                    triangle,
                    axes,
                    &pattern,
                    (&assumptions.rules, overrides),
                    &assumptions.mack,
                ),
                pattern,
                trended: diagnostics::trended_ratios(triangle, axes, &assumptions.rules, overrides),
                calendar_year_test: diagnostics::calendar_year_test(&ratios, axes),
                correlation_test: diagnostics::correlation_test(&ratios, axes),
            };
            let standard = methods::standard(
                &self.experience,
                triangle,
                &developed.pattern,
                &assumptions.expectation,
            );
            self.estimates.extend(
                standard.into_iter().map(|(method, ultimates)| (method.on(measure), ultimates)),
            );
            self.developed.insert(measure, developed);
        }
        if self.projection_by(Method::CapeCod).is_none() {
            let with_premium = [
                Method::ExpectedLoss,
                Method::BornhuetterFerguson,
                Method::Benktander,
                Method::CapeCod,
            ];
            self.lacking.extend(with_premium.map(|method| (method, "earned premium by origin")));
        }
    }

    fn select(&mut self, assumptions: &Assumptions) {
        let (axes, base) = (&self.experience.axes, self.base_triangle());
        let ultimates = selection::weigh(
            &self.estimates,
            Method::ChainLadder.on(self.base),
            axes.origins.len(),
            |projection, origin| self.weight(projection, origin),
        );
        let unpaid =
            ultimates.iter().zip(base.diagonal()).map(|(ultimate, paid)| ultimate - paid).collect();
        self.timing = Timing::from_pattern(
            base,
            axes,
            &self.developed[&self.base].pattern,
            &ultimates,
            assumptions.tail_years,
        );
        (self.ultimates, self.unpaid) = (ultimates, unpaid);
    }
}
