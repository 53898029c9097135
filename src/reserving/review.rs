//! A segment's whole reserve review: every method that its data allows, and the selection among them.

use std::collections::BTreeMap;

use super::cash_flows::Timing;
use super::development::{Overrides, Pattern, Rules};
use super::diagnostics::{self, Test};
use super::experience::Experience;
use super::hindsight::{self, Look};
use super::inflation::{self, PastInflation, PriceIndex, Separation};
use super::mack::{Mack, MackRules};
use super::methods::{self, Basis, Expectation, Method};
use super::selection::{self, Blend, Estimates, Selections};
use super::{Needs, Ultimates, adequacy, settlement};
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
pub struct Findings {
    pub severity_trend: Option<f64>,
    pub case_trend: Option<f64>,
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
        let reported = self
            .experience
            .get(self.experience.case_incurred().filter(|_| self.base == Measure::Paid)?)?;
        Some(
            self.base_triangle()
                .diagonal()
                .iter()
                .enumerate()
                .filter_map(|(origin, paid)| Some(reported.latest(origin)?.1 - paid))
                .sum(),
        )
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

    fn run_other_methods(&mut self, assumptions: &Assumptions) {
        let mut findings = Findings::default();
        let results = [
            (Method::FrequencySeverity, self.frequency_severity()),
            (Method::CaseDevelopment, self.case_development()),
            (
                Method::BerquistSherman,
                self.adequacy(Method::BerquistSherman, assumptions, &mut findings),
            ),
            (
                Method::RosenbergHalpert,
                self.adequacy(Method::RosenbergHalpert, assumptions, &mut findings),
            ),
            (Method::SettlementAdjusted, self.settlement(&mut findings)),
            (Method::InflationAdjusted, self.inflation_adjusted(assumptions)),
            (Method::Separation, self.separation(assumptions, &mut findings)),
        ];
        for (method, result) in results {
            match result {
                Ok((measure, ultimates)) if ultimates.iter().any(Option::is_some) => {
                    drop(self.estimates.insert((measure, method), ultimates))
                }
                Ok(_) => self.lacking.push((method, "counts and amounts for the same cells")),
                Err(needs) => self.lacking.push((method, needs)),
            }
        }
        self.findings = findings;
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

    fn tail(&self, measure: Measure) -> f64 {
        self.developed[&measure].pattern.tail
    }

    fn triangles<const N: usize>(
        &self,
        measures: [Measure; N],
        needs: Needs,
    ) -> Result<[&Triangle; N], Needs> {
        let found: Vec<&Triangle> =
            measures.iter().filter_map(|measure| self.experience.get(*measure)).collect();
        found.try_into().map_err(|_| needs)
    }

    /// The chain ladder's ultimate number of reported claims.
    pub fn ultimate_counts(&self) -> Option<Ultimates> {
        let (counts, axes) = (self.experience.get(Measure::ReportedCount)?, &self.experience.axes);
        Some(Pattern::plain(counts, axes, 1.0).ultimates(counts, axes))
    }

    fn frequency_severity(&self) -> Result<(Measure, Ultimates), Needs> {
        let (measure, counted) = methods::severity_basis(&self.experience)?;
        let [amounts, counts] = self.triangles([measure, counted], "a triangle of claim counts")?;
        Ok((
            measure,
            methods::frequency_severity(amounts, counts, &self.experience.axes, self.tail(measure)),
        ))
    }

    fn case_development(&self) -> Result<(Measure, Ultimates), Needs> {
        let [paid, case] =
            self.triangles([Measure::Paid, Measure::Case], "paid amounts and case reserves")?;
        self.experience.axes.even_step()?;
        Ok((Measure::Paid, methods::case_development(paid, case, &self.experience.axes)))
    }

    fn adequacy(
        &self,
        method: Method,
        assumptions: &Assumptions,
        findings: &mut Findings,
    ) -> Result<(Measure, Ultimates), Needs> {
        let (axes, needs) =
            (&self.experience.axes, "paid amounts, case reserves and counts of open claims");
        let [paid, case, open] =
            self.triangles([Measure::Paid, Measure::Case, Measure::OpenCount], needs)?;
        let measure = self.experience.case_incurred().ok_or(needs)?;
        axes.require_square()?;
        let fitted =
            || adequacy::trend(&paid.per(self.experience.get(Measure::ClosedCount)?), axes);
        findings.severity_trend = assumptions.severity_trend.or_else(fitted);
        findings.case_trend = adequacy::trend(&case.per(open), axes);
        let severity_trend =
            findings.severity_trend.ok_or("a Severity Trend, or closed counts to fit one to")?;
        let restated = match method {
            Method::BerquistSherman => {
                adequacy::berquist_sherman(paid, case, open, axes, severity_trend)
            }
            _ => adequacy::rosenberg_halpert(
                paid,
                case,
                axes,
                findings.case_trend.ok_or("three origins with open claims")?,
                severity_trend,
            ),
        };
        Ok((
            measure,
            Pattern::plain(&restated, axes, self.tail(measure)).ultimates(&restated, axes),
        ))
    }

    fn settlement(&self, findings: &mut Findings) -> Result<(Measure, Ultimates), Needs> {
        let (axes, needs) =
            (&self.experience.axes, "paid amounts, and counts of reported and closed claims");
        let [paid, closed] = self.triangles([Measure::Paid, Measure::ClosedCount], needs)?;
        let counts = self.ultimate_counts().ok_or(needs)?;
        axes.require_square()?;
        let restated = settlement::restate(paid, closed, &counts);
        findings.settlement_is_less_stable = settlement::instability(&restated, axes)
            > settlement::instability(paid, axes) + diagnostics::RATIO_NOISE;
        Ok((
            Measure::Paid,
            Pattern::plain(&restated, axes, self.tail(Measure::Paid)).ultimates(&restated, axes),
        ))
    }

    /// The base triangle, if it may be one of payments.
    fn payments(&self) -> Result<&Triangle, Needs> {
        if matches!(self.base, Measure::Paid | Measure::Loss) {
            Ok(self.base_triangle())
        } else {
            Err("a triangle of paid amounts")
        }
    }

    /// The index that past payments can be deflated by.
    pub fn price_index(&self, assumptions: &Assumptions) -> Result<PriceIndex, Needs> {
        let index = PriceIndex::past(&self.experience.axes, &assumptions.past_inflation)?;
        inflation::require_history(self.payments()?, &self.experience.axes).map(|()| index)
    }

    fn inflation_adjusted(&self, assumptions: &Assumptions) -> Result<(Measure, Ultimates), Needs> {
        let index = self.price_index(assumptions)?;
        let rate = assumptions.future_inflation.unwrap_or(index.average_rate());
        Ok((
            self.base,
            inflation::adjusted_chain_ladder(
                self.base_triangle(),
                &self.experience.axes,
                &index,
                rate,
                self.tail(self.base),
            ),
        ))
    }

    fn separation(
        &self,
        assumptions: &Assumptions,
        findings: &mut Findings,
    ) -> Result<(Measure, Ultimates), Needs> {
        let (paid, Experience { axes, exposure, premium, .. }) =
            (self.payments()?, &self.experience);
        let choices = [
            (Volume::Counts, self.ultimate_counts()),
            (Volume::Exposure, Some(exposure.clone())),
            (Volume::Premium, Some(premium.clone())),
        ];
        let whole = |(volume, sizes): (Volume, Option<Ultimates>)| {
            Some((
                volume,
                sizes?
                    .into_iter()
                    .map(|size| size.filter(|size| *size > 0.0))
                    .collect::<Option<Vec<f64>>>()?,
            ))
        };
        let (volume, sizes) = choices
            .into_iter()
            .find_map(whole)
            .ok_or("claim counts, exposure or premium for every origin")?;
        let separation = Separation::of(paid, axes, &sizes)?;
        let rate = assumptions.future_inflation.unwrap_or(separation.index.average_rate());
        let ultimates = separation.ultimates(paid, axes, &sizes, rate, self.tail(self.base));
        findings.separation = Some((volume, separation));
        Ok((self.base, ultimates))
    }
}
