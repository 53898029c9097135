//! The methods that need more than one triangle of amounts: counts, case reserves or a price index.

use super::results::{Assumptions, MethodDetails, Review, Volume};
use crate::reserving::development::Pattern;
use crate::reserving::diagnostics;
use crate::reserving::experience::Experience;
use crate::reserving::methods::inflation::{self, PriceIndex, Separation};
use crate::reserving::methods::{self, Method, adequacy, settlement};
use crate::reserving::{Needs, Ultimates};
use crate::triangle::{Measure, Triangle};

impl Review {
    pub(super) fn run_other_methods(&mut self, assumptions: &Assumptions) {
        let mut details = MethodDetails::default();
        let results = [
            (Method::FrequencySeverity, self.frequency_severity()),
            (Method::CaseDevelopment, self.case_development()),
            (Method::BerquistSherman, self.adequacy(Method::BerquistSherman, assumptions)),
            (Method::RosenbergHalpert, self.adequacy(Method::RosenbergHalpert, assumptions)),
            (Method::SettlementAdjusted, self.settlement(&mut details)),
            (Method::InflationAdjusted, self.inflation_adjusted(assumptions)),
            (Method::Separation, self.separation(assumptions, &mut details)),
        ];
        for (method, result) in results {
            match result {
                Ok((measure, ultimates)) if ultimates.iter().any(Option::is_some) => {
                    drop(self.estimates.insert(method.on(measure), ultimates))
                }
                Ok(_) => self.lacking.push((method, "counts and amounts for the same cells")),
                Err(needs) => self.lacking.push((method, needs)),
            }
        }
        self.details = details;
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
    ) -> Result<(Measure, Ultimates), Needs> {
        let (axes, needs) =
            (&self.experience.axes, "paid amounts, case reserves and counts of open claims");
        let [paid, case, open] =
            self.triangles([Measure::Paid, Measure::Case, Measure::OpenCount], needs)?;
        let measure = self.experience.case_incurred().ok_or(needs)?;
        axes.require_square()?;
        let fitted =
            || adequacy::trend(&paid.per(self.experience.get(Measure::ClosedCount)?), axes);
        let severity_trend = assumptions
            .severity_trend
            .or_else(fitted)
            .ok_or("a Severity Trend, or closed counts to fit one to")?;
        let restated = match method {
            Method::BerquistSherman => {
                adequacy::berquist_sherman(paid, case, open, axes, severity_trend)
            }
            _ => adequacy::rosenberg_halpert(
                paid,
                case,
                axes,
                adequacy::trend(&case.per(open), axes).ok_or("three origins with open claims")?,
                severity_trend,
            ),
        };
        Ok((
            measure,
            Pattern::plain(&restated, axes, self.tail(measure)).ultimates(&restated, axes),
        ))
    }

    fn settlement(&self, details: &mut MethodDetails) -> Result<(Measure, Ultimates), Needs> {
        let (axes, needs) =
            (&self.experience.axes, "paid amounts, and counts of reported and closed claims");
        let [paid, closed] = self.triangles([Measure::Paid, Measure::ClosedCount], needs)?;
        let counts = self.ultimate_counts().ok_or(needs)?;
        axes.require_square()?;
        let restated = settlement::restate(paid, closed, &counts);
        details.settlement_is_less_stable = settlement::instability(&restated, axes)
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
        details: &mut MethodDetails,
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
        let separation = Separation::fit(paid, axes, &sizes)?;
        let rate = assumptions.future_inflation.unwrap_or(separation.index.average_rate());
        let ultimates = separation.ultimates(paid, axes, &sizes, rate, self.tail(self.base));
        details.separation = Some((volume, separation));
        Ok((self.base, ultimates))
    }
}
