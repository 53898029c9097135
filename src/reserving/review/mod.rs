//! A segment's whole reserve review: every method that its data allows, and the selection among them.

mod other_methods;

use std::collections::BTreeMap;

use super::Needs;
use super::cash_flows::Timing;
use super::development::{Overrides, Pattern, Rules};
use super::diagnostics::{self, Test};
use super::experience::Experience;
use super::hindsight::{self, Look};
use super::inflation::PastInflation;
use super::mack::{Mack, MackRules};
use super::methods::{self, Basis, Expectation, Method};
use super::selection::{self, Blend, Estimates, Selections};
use crate::reserving::poisson::PoissonModel;
use crate::triangle::{Measure, Triangle};
pub use other_methods::{Findings, Volume};

/// The settings that the methods share.
#[derive(Clone, Debug, PartialEq)]
pub struct Assumptions {
    pub rules: Rules,
    pub expectation: Expectation,
    /// `None` is fitted to paid claims.
    pub severity_trend: Option<f64>,
    pub past_inflation: PastInflation,
    /// `None` is the past average.
    pub future_inflation: Option<f64>,
    pub tail_years: u32,
    pub blend: Blend,
    pub mack: MackRules,
}

/// One triangle's development and the tests of it.
#[derive(Clone, Debug)]
pub struct Developed {
    pub pattern: Pattern,
    pub mack: Mack,
    /// For each age with a trend in its link ratios, the next ratio on that trend.
    pub trended: Vec<Option<f64>>,
    pub calendar_year_test: Option<Test>,
    pub correlation_test: Option<Test>,
}

/// The review of one segment.
#[derive(Clone, Debug)]
pub struct Review {
    pub experience: Experience,
    pub selections: Selections,
    pub blend: Blend,
    /// The measure that the reserve is measured from.
    pub base: Measure,
    pub developed: BTreeMap<Measure, Developed>,
    pub estimates: Estimates,
    /// The methods that could not run, and what each needs.
    pub lacking: Vec<(Method, Needs)>,
    pub findings: Findings,
    /// The selected ultimate, and that less the base triangle's latest amount, by origin.
    pub ultimates: Vec<f64>,
    pub unpaid: Vec<f64>,
    pub timing: Timing,
    pub hindsight: Vec<Look>,
}

impl Review {
    /// Runs every method, or says why the segment cannot be projected.
    pub fn of(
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
        let (developed, estimates, lacking, findings, ultimates, unpaid, timing, hindsight) =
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
            findings,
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
        review.hindsight = hindsight::look_back(&review, assumptions);
        Ok(review)
    }

    /// The actuary's changes to a triangle's development.
    pub fn overrides(&self, measure: Measure) -> &Overrides {
        static NONE: Overrides = Overrides {
            excluded: std::collections::BTreeSet::new(),
            factors: BTreeMap::new(),
            tail: None,
        };
        self.selections.development.get(&measure).unwrap_or(&NONE)
    }

    /// The weight of a basis for an origin; zero where it has no ultimate.
    pub fn weight(&self, basis: Basis, origin: usize) -> f64 {
        if self.estimates.get(&basis).and_then(|ultimates| ultimates[origin]).is_none() {
            return 0.0;
        }
        self.selections
            .weights
            .get(&(basis, origin))
            .copied()
            .unwrap_or_else(|| self.blend.weight(&self.experience, basis))
    }

    /// The triangle that the reserve is measured from.
    pub fn base_triangle(&self) -> &Triangle {
        &self.experience.triangles[&self.base]
    }

    /// The basis that a method ran on, if it ran.
    pub fn basis_of(&self, method: Method) -> Option<Basis> {
        self.estimates.keys().copied().find(|basis| basis.1 == method)
    }

    /// The case reserves, where there are both paid and reported amounts.
    pub fn case_reserves(&self) -> Option<f64> {
        let reported = self.experience.get(self.experience.reported_beside_paid()?)?;
        Some(
            self.base_triangle()
                .diagonal()
                .iter()
                .enumerate()
                .filter_map(|(origin, paid)| Some(reported.latest(origin)?.1 - paid))
                .sum(),
        )
    }

    /// The Poisson model of a measure's triangle, or of a restated form of it, with the measure's exclusions and tail.
    pub fn poisson(&self, measure: Measure, triangle: &Triangle) -> PoissonModel {
        let (excluded, tail) =
            (&self.overrides(measure).excluded, self.developed[&measure].pattern.tail);
        PoissonModel::of(triangle, &self.experience.axes, excluded, tail)
    }

    /// The selected reserve.
    pub fn unpaid_total(&self) -> f64 {
        self.unpaid.iter().sum()
    }

    fn develop(&mut self, assumptions: &Assumptions) {
        let axes = &self.experience.axes;
        for (measure, triangle) in self.experience.amounts() {
            let (overrides, ratios) =
                (self.overrides(measure), diagnostics::link_ratios(triangle, axes));
            let pattern = Pattern::select(triangle, axes, &assumptions.rules, overrides);
            let developed = Developed {
                mack: Mack::of(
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
                standard.into_iter().map(|(method, ultimates)| ((measure, method), ultimates)),
            );
            self.developed.insert(measure, developed);
        }
        if self.basis_of(Method::CapeCod).is_none() {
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
            (self.base, Method::ChainLadder),
            axes.origins.len(),
            |basis, origin| self.weight(basis, origin),
        );
        let unpaid =
            ultimates.iter().zip(base.diagonal()).map(|(ultimate, paid)| ultimate - paid).collect();
        self.timing = Timing::of(
            base,
            axes,
            &self.developed[&self.base].pattern,
            &ultimates,
            assumptions.tail_years,
        );
        (self.ultimates, self.unpaid) = (ultimates, unpaid);
    }
}
