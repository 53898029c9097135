//! What a reserve review assumes, and what it finds.

use std::collections::BTreeMap;

use crate::reserving::Needs;
use crate::reserving::cash_flows::Timing;
use crate::reserving::development::{Overrides, Pattern, Rules};
use crate::reserving::diagnostics::Test;
use crate::reserving::experience::Experience;
use crate::reserving::hindsight::HindsightEstimate;
use crate::reserving::mack::{Mack, MackRules};
use crate::reserving::methods::inflation::{PastInflation, Separation};
use crate::reserving::methods::{Expectation, Method, Projection};
use crate::reserving::poisson::PoissonModel;
use crate::reserving::selection::{Blend, Estimates, Selections};
use crate::triangle::{Measure, Triangle};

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

/// What measures an origin's size in the separation method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Volume {
    Counts,
    Exposure,
    Premium,
}

/// What the adjusted methods found on their way.
#[derive(Clone, Debug, Default)]
pub struct MethodDetails {
    /// Whether restating to the latest settlement rate made the link ratios less stable.
    pub settlement_is_less_stable: bool,
    pub separation: Option<(Volume, Separation)>,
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
    pub details: MethodDetails,
    /// The selected ultimate, and that less the base triangle's latest amount, by origin.
    pub ultimates: Vec<f64>,
    pub unpaid: Vec<f64>,
    pub timing: Timing,
    pub hindsight: Vec<HindsightEstimate>,
}

impl Review {
    /// The actuary's changes to a triangle's development.
    pub fn overrides(&self, measure: Measure) -> &Overrides {
        static NONE: Overrides = Overrides {
            excluded: std::collections::BTreeSet::new(),
            factors: BTreeMap::new(),
            tail: None,
        };
        self.selections.development.get(&measure).unwrap_or(&NONE)
    }

    /// The weight of a projection for an origin; zero where it has no ultimate.
    pub fn weight(&self, projection: Projection, origin: usize) -> f64 {
        if self.estimates.get(&projection).and_then(|ultimates| ultimates[origin]).is_none() {
            return 0.0;
        }
        self.selections
            .weights
            .get(&(projection, origin))
            .copied()
            .unwrap_or_else(|| self.blend.weight(&self.experience, projection))
    }

    /// The triangle that the reserve is measured from.
    pub fn base_triangle(&self) -> &Triangle {
        &self.experience.triangles[&self.base]
    }

    /// The projection that a method ran on, if it ran.
    pub fn projection_by(&self, method: Method) -> Option<Projection> {
        self.estimates.keys().copied().find(|projection| projection.method == method)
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
        PoissonModel::fit(triangle, &self.experience.axes, excluded, tail)
    }

    /// The selected reserve.
    pub fn unpaid_total(&self) -> f64 {
        self.unpaid.iter().sum()
    }
}
