//! Reads the settings of the ranges, and simulates every segment and their total.

use super::cautions::cautions;
use super::evidence::inflation_error;
use super::evidence::{evidence, share_of};
use super::range::{Range, SegmentRange, ShownPayments};
use crate::economy::cost_index::History;
use crate::error::{Code, Findings};
use crate::limits;
use crate::random::{LANES, Purpose, Streams};
use crate::reserving::Needs;
use crate::reserving::calibration::{Calibration, Evidence, Grid};
use crate::reserving::review::Review;
use crate::simulation::batches::Progress;
use crate::simulation::bootstrap::{Bootstrap, Scratch};
use crate::simulation::two_factor::prices::Prices;
use crate::simulation::two_factor::reserve::{Drawn, Reserve};
use crate::simulation::two_factor::{TwoFactor, Values};
use crate::stats::Stats;
use crate::study::range_model::{MOST_LISTED_ITERATIONS, listed_iterations};
use crate::study::reserves::Reserves;
use crate::study::settings::{Key, Section, Settings};
use crate::study::{Study, economy};
use crate::triangle::Measure;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Beyond this many cells, segments that are part of a total are not listed on the Iterations tab.
const MOST_LISTED_CELLS: usize = 3 * MOST_LISTED_ITERATIONS;

/// What the ranges are run with.
#[derive(Clone, Debug)]
pub struct Plan {
    pub shared: TwoFactor,
    pub calibration: Calibration,
    pub history: Option<History>,
    /// The iteration to show, counted from zero.
    pub shown: usize,
}

/// All the ranges on triangles.
#[derive(Clone, Debug)]
pub struct Ranges {
    pub plan: Plan,
    /// By segment; an error for one that has no review or no range.
    pub segments: Vec<Result<SegmentRange, Needs>>,
    pub total: Option<Range>,
    /// How many steps of the economy the payments span.
    pub steps: usize,
}

impl Ranges {
    /// The range that leads: the total's, or else that of the first segment whose iterations are kept.
    pub fn lead(&self) -> Option<(Option<usize>, &Range)> {
        let first = || {
            self.segments
                .iter()
                .enumerate()
                .filter_map(|(number, range)| Some((Some(number), &range.as_ref().ok()?.range)))
                .find(|(_, range)| !range.values.listed.nominal.is_empty())
        };
        self.total.as_ref().map(|total| (None, total)).or_else(first)
    }
}

/// The calibration that the settings describe.
pub fn calibration(settings: &Settings) -> Calibration {
    let values = settings.values();
    Calibration {
        mack: values.calibration_mack,
        model: values.calibration_model,
        gap: values.calibration_gap,
        shift: values.calibration_shift,
        alone: values.calibration_alone,
        degrees: values.calibration_degrees,
    }
}

impl Plan {
    /// Reads and checks the settings.
    pub fn from_settings(study: &Study, reserves: &Reserves, findings: &mut Findings) -> Self {
        let settings = &study.settings;
        let history = economy::cost_history(study, findings);
        let economy = economy::economy(settings, history.as_ref(), findings);
        let (iterations, shown) = economy::iterations(settings, findings);
        let shared = TwoFactor {
            fixed_claim: economy::fixed_claim(settings, &economy, findings),
            economy,
            seed: settings.values().seed,
            iterations,
            correlation: settings.values().segment_correlation,
        };
        let reviews = || reserves.segments.iter().filter_map(|result| result.review.as_ref().ok());
        let cells: usize = reviews()
            .map(|review| {
                review.developed.len() * review.unpaid.len() * review.experience.axes.ages.len()
            })
            .sum();
        if cells as f64 * iterations as f64 > limits::CLAIM_DRAWS {
            findings.error(
                Code::OverLimit,
                settings.source(Key::Iterations),
                format!(
                    "{iterations} iterations of {cells} triangle cells are over the limit of \
                     10^12 draws"
                ),
            );
        }
        if !study.scenarios.is_empty() && !study.has_range_model() {
            findings.warn(
                Code::SettingUnused,
                "",
                "scenario columns apply to the range model of open claims; the triangles use the \
                 first column only",
            );
        }
        let step = shared.economy.step();
        if step > 0.3 && reviews().any(|review| step > f64::from(review.timing.months) / 24.0) {
            findings.warn(
                Code::SimulationCoarse,
                settings.source(Key::TimeStep),
                "Time Step is too long to reach the middle of a payment period, so payments are \
                 discounted as if made later",
            );
        }
        let published = published_sections(settings).join(" and ");
        if reviews().next().is_some() && !published.is_empty() {
            findings.warn(
                Code::EconomyDated,
                "",
                format!(
                    "the {published} parameters are the published ones of 2008; enter today's, at \
                     least Current Short-Term Rate and Long-Term Mean, before relying on the \
                     economic value"
                ),
            );
        }
        Self { shared, calibration: calibration(settings), history, shown }
    }

    /// How many iterations it takes in all.
    pub fn work(&self, reserves: &Reserves) -> usize {
        self.shared.iterations
            * reserves.segments.iter().filter(|result| result.review.is_ok()).count()
    }

    /// Simulates every segment, and adds to its cautions.
    pub fn run(self, study: &Study, reserves: &mut Reserves, progress: &Progress) -> Ranges {
        let (shared, grid) = (&self.shared, Grid::new(self.calibration.degrees));
        let prepare = |(number, result): (usize, &crate::study::reserves::SegmentResult)| {
            let review = result.review.as_ref().ok()?;
            let reserve = Reserve::new(
                number,
                review,
                review.price_index(&reserves.assumptions).ok(),
                &shared.fixed_claim,
                result.is_in_total,
            );
            (shared.steps(&reserve.schedule) <= limits::STEPS).then_some(reserve)
        };
        let prepared: Vec<Reserve> =
            reserves.segments.par_iter().enumerate().filter_map(prepare).collect();
        let listed = if study.keeps_all {
            (0..shared.iterations).collect()
        } else {
            listed_iterations(shared.iterations, self.shown)
        };
        let detailed = reserves.segments.iter().filter(|result| result.is_detailed).count();
        let in_total =
            prepared.iter().filter(|reserve| reserves.segments[reserve.number].is_in_total).count();
        let may_have_total = in_total > 0 && in_total == reserves.in_total().count();
        let lead = prepared.first().map(|reserve| reserve.number).filter(|_| !may_have_total);
        let is_listed = |number: usize| {
            study.keeps_all
                || Some(number) == lead
                || reserves.segments[number].is_detailed
                    && 2 * detailed * listed.len() <= MOST_LISTED_CELLS
        };

        let mut segments =
            vec![
                Err("payments that end within the limit of 6,000 steps; lengthen Time Step");
                reserves.segments.len()
            ];
        let mut total = Values::default();
        let digest = |index: usize, drawn: &Drawn, prices: &Prices, values: &Values| {
            let (reserve, result) = (&prepared[index], &reserves.segments[prepared[index].number]);
            let review = result.review.as_ref().ok()?;
            let evidence = evidence(review, inflation_error(values, review.unpaid_total()));
            let (carried, listed) = (
                review.experience.carried(),
                if is_listed(reserve.number) { &listed[..] } else { &[] },
            );
            Some(SegmentRange {
                range: Range::from_simulation(
                    values,
                    evidence.map(|evidence| self.calibration.range(&evidence)),
                    carried,
                    listed,
                    &grid,
                )?,
                evidence,
                bootstraps: self.bootstraps(review, reserve, drawn),
                negative_share: drawn.negative_share,
                shown_totals: [values.nominal[self.shown], values.economic[self.shown]],
                shown: result.is_detailed.then(|| self.shown_payments(reserve, drawn, prices)),
            })
        };
        shared.simulate(&prepared, progress, digest, |index, range, values| {
            let number = prepared[index].number;
            if reserves.segments[number].is_in_total {
                total.add(values);
            }
            segments[number] = range
                .ok_or("simulated values that a number can hold; check the inflation settings");
        });

        let total = self.total(reserves, &segments, &total, &listed, &grid);
        for ((result, range), segment) in
            reserves.segments.iter_mut().zip(&segments).zip(&study.triangles.segments)
        {
            result.cautions.extend(
                result.review.iter().flat_map(|review| cautions(review, range, segment.place())),
            );
        }
        let steps =
            prepared.iter().map(|reserve| shared.steps(&reserve.schedule)).fold(1, usize::max);
        Ranges { plan: self, segments, total, steps }
    }

    /// The range of the segments that add up, if each of them has one. `values` are their sums.
    fn total(
        &self,
        reserves: &Reserves,
        segments: &[Result<SegmentRange, Needs>],
        values: &Values,
        listed: &[usize],
        grid: &Grid,
    ) -> Option<Range> {
        let parts = reserves.segments.iter().zip(segments).filter(|(result, _)| result.is_in_total);
        let parts: Option<Vec<&SegmentRange>> =
            parts.map(|(_, range)| range.as_ref().ok()).collect();
        let parts = parts.filter(|parts| !parts.is_empty())?;
        let [all, within] =
            [0, 1].map(|k| parts.iter().map(|part| part.evidence[k]).collect::<Vec<_>>());
        let estimate = |parts: &[Evidence]| parts.iter().map(|part| part.estimate).sum::<f64>();
        let inflation = inflation_error(values, estimate(&all));
        let ranges = [&all, &within].map(|parts| {
            let inflation = inflation * share_of(estimate(parts), estimate(&all));
            self.calibration.total(parts, self.shared.correlation, inflation)
        });
        let carried = reserves.in_total().map(|review| review.experience.carried()).sum();
        Range::from_simulation(values, ranges, carried, listed, grid)
    }

    /// The totals of a plain bootstrap of one of a segment's triangles; `None` if it has too few cells.
    pub fn bootstrap(&self, number: usize, review: &Review, measure: Measure) -> Option<Vec<f64>> {
        let bootstrap = Bootstrap::new(review.poisson(measure, review.experience.get(measure)?));
        bootstrap.model.require_residuals().ok()?;
        let purpose = Purpose::Bootstrap { segment: number, triangle: 1 + measure as u8 };
        let mut totals = vec![0.0; self.shared.iterations];
        totals.par_chunks_mut(LANES).with_min_len(16).enumerate().for_each_init(
            Scratch::default,
            |scratch, (batch, totals)| {
                totals.copy_from_slice(
                    &bootstrap.totals(
                        &mut Streams::new(self.shared.seed, purpose, batch * LANES),
                        scratch,
                    )[..totals.len()],
                );
            },
        );
        Some(totals)
    }

    fn bootstraps(
        &self,
        review: &Review,
        reserve: &Reserve,
        drawn: &Drawn,
    ) -> BTreeMap<Measure, Stats> {
        let stats =
            |&measure: &Measure| match measure == review.base && reserve.schedule.past.is_none() {
                true => reserve
                    .bootstrap
                    .model
                    .require_residuals()
                    .ok()
                    .and_then(|()| Stats::from_sample(&drawn.totals)),
                false => Stats::from_sample(&self.bootstrap(reserve.number, review, measure)?),
            };
        review.developed.keys().filter_map(|measure| Some((*measure, stats(measure)?))).collect()
    }

    fn shown_payments(&self, reserve: &Reserve, drawn: &Drawn, prices: &Prices) -> ShownPayments {
        let (departures, mut factors) =
            (reserve.departures(self.shared.seed, drawn, self.shown), prices.scratch());
        prices.batch(self.shown, &mut factors);
        let slots = (0..departures.len()).map(|slot| {
            [reserve.selected[slot] - reserve.centre[slot], departures[slot], prices.divisors[slot]]
        });
        let value = |(slot, (_, period)): (usize, (usize, usize))| {
            let nominal = (reserve.centre[slot] + departures[slot]) * factors.inflation[slot][0];
            [nominal, nominal * factors.discount[period][0]]
        };
        let values = reserve.schedule.slots().enumerate().map(value).collect();
        ShownPayments {
            schedule: reserve.schedule.clone(),
            fixed: prices.fixed.clone(),
            slots: slots.collect(),
            values,
        }
    }
}

/// Those of "interest" and "inflation" whose parameters all still have their published values.
pub fn published_sections(settings: &Settings) -> Vec<&'static str> {
    let is_published = |(section, _): &(Section, &str)| {
        let mut keys = Key::ALL
            .iter()
            .filter(|key| key.setting().published && key.setting().section == *section);
        keys.all(|key| settings.value(*key) == key.setting().default)
    };
    [(Section::Interest, "interest"), (Section::Inflation, "inflation")]
        .into_iter()
        .filter(is_published)
        .map(|section| section.1)
        .collect()
}
