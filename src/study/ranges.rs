//! Runs the ranges on every reviewed segment, and on their total.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::range_model::{MOST_LISTED_ITERATIONS, Simulated, listed_iterations};
use super::reserves::Reserves;
use super::settings::{Key, Section, Settings};
use super::{Study, economy};
use crate::economy::cost_index::History;
use crate::error::{Findings, Note};
use crate::limits;
use crate::random::{LANES, Purpose, Streams};
use crate::reserving::Needs;
use crate::reserving::calibration::{Calibrated, Calibration, Evidence, Grid};
use crate::reserving::mack::is_yearly;
use crate::reserving::methods::Method;
use crate::reserving::poisson::PoissonModel;
use crate::reserving::review::Review;
use crate::simulation::batches::Progress;
use crate::simulation::bootstrap::{Bootstrap, Scratch};
use crate::simulation::two_factor::prices::{Fixed, Prices, Schedule};
use crate::simulation::two_factor::reserve::{Drawn, Reserve};
use crate::simulation::two_factor::{TwoFactor, Values};
use crate::stats::{self, Stats};
use crate::triangle::Measure;

/// Beyond this many cells, segments that are part of a total are not listed on the Iterations tab.
const MOST_LISTED_CELLS: usize = 3 * MOST_LISTED_ITERATIONS;
/// An SD this many times what the 90% range implies is driven by a few wild iterations.
const WILD: f64 = 1.5;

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
    /// The range that leads: the total's, or else the first segment's.
    pub fn lead(&self) -> Option<(Option<usize>, &Range)> {
        let first = || {
            self.segments
                .iter()
                .enumerate()
                .find_map(|(number, range)| Some((Some(number), &range.as_ref().ok()?.range)))
        };
        self.total.as_ref().map(|total| (None, total)).or_else(first)
    }
}

/// What the ranges are run with.
#[derive(Clone, Debug)]
pub struct Plan {
    pub shared: TwoFactor,
    pub calibration: Calibration,
    pub history: Option<History>,
    /// The iteration to show, counted from zero.
    pub shown: usize,
}

/// The calibration that the settings describe.
pub fn calibration(settings: &Settings) -> Calibration {
    Calibration {
        mack: settings.number(Key::CalibrationMack),
        model: settings.number(Key::CalibrationModel),
        gap: settings.number(Key::CalibrationGap),
        shift: settings.number(Key::CalibrationShift),
        alone: settings.number(Key::CalibrationAlone),
        degrees: settings.count(Key::CalibrationDegrees) as u32,
    }
}

/// What a review says about its error, for all that is unpaid and for the part within the triangle.
pub fn evidence(review: &Review, inflation: f64) -> [Evidence; 2] {
    let (within, mack) = (&review.timing.within_triangle, &review.developed[&review.base].mack);
    let chain_ladder = |measure: Measure| &review.estimates[&(measure, Method::ChainLadder)];
    let reported = review.experience.case_incurred().filter(|_| review.base == Measure::Paid);
    let gap = |share: &dyn Fn(usize) -> f64| {
        let pairs = chain_ladder(review.base).iter().zip(chain_ladder(reported?)).enumerate();
        Some(
            pairs
                .filter_map(|(origin, (paid, reported))| {
                    Some(share(origin) * ((*paid)? - (*reported)?))
                })
                .sum::<f64>()
                .abs(),
        )
    };
    let (all, part) = (
        review.unpaid_total(),
        review.unpaid.iter().zip(within).map(|(unpaid, share)| unpaid * share).sum::<f64>(),
    );
    [
        Evidence { estimate: all, mack: mack.total, gap: gap(&|_| 1.0), inflation },
        Evidence {
            estimate: part,
            mack: mack.within_triangle,
            gap: gap(&|origin| within[origin]),
            inflation: inflation * share_of(part, all),
        },
    ]
}

fn share_of(part: f64, all: f64) -> f64 {
    if part.abs() < all.abs() { (part / all).abs() } else { 1.0 }
}

impl Plan {
    /// Reads and checks the settings.
    pub fn of(study: &Study, reserves: &Reserves, findings: &mut Findings) -> Self {
        let settings = &study.settings;
        let history = economy::cost_history(study, findings);
        let economy = economy::economy(settings, history.as_ref(), findings);
        let (iterations, shown) = economy::iterations(settings, findings);
        let shared = TwoFactor {
            fixed_claim: economy::fixed_claim(settings, &economy, findings),
            economy,
            seed: settings.number(Key::Seed) as u64,
            iterations,
            correlation: settings.number(Key::SegmentCorrelation),
        };
        let reviews = || reserves.segments.iter().filter_map(|result| result.review.as_ref().ok());
        let cells: usize = reviews()
            .map(|review| {
                review.developed.len() * review.unpaid.len() * review.experience.axes.ages.len()
            })
            .sum();
        if cells as f64 * iterations as f64 > limits::CLAIM_DRAWS {
            findings.error(settings.source(Key::Iterations), format!("{iterations} iterations of {cells} triangle cells are over the limit of 10^12 draws"));
        }
        if !study.scenarios.is_empty() && !study.has_range_model() {
            findings.warn("", "scenario columns apply to the range model of open claims; the triangles use the first column only");
        }
        if reviews().next().is_some() && uses_published_economy(settings) {
            findings.warn("", "the interest and inflation parameters are the published ones of 2008; enter today's before relying on the economic value");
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
        let prepare = |(number, result): (usize, &super::reserves::SegmentResult)| {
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
        let lead = prepared
            .first()
            .map(|reserve| reserve.number)
            .filter(|_| reserves.in_total().next().is_none());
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
                review.experience.carried().map(|carried| carried.iter().sum()),
                if is_listed(reserve.number) { &listed[..] } else { &[] },
            );
            Some(SegmentRange {
                range: Range::of(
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

        let parts =
            reserves.segments.iter().zip(&segments).filter(|(result, _)| result.is_in_total);
        let parts: Option<Vec<&SegmentRange>> =
            parts.map(|(_, range)| range.as_ref().ok()).collect();
        let total = parts.filter(|parts| !parts.is_empty()).and_then(|parts| {
            let [all, within] =
                [0, 1].map(|k| parts.iter().map(|part| part.evidence[k]).collect::<Vec<_>>());
            let estimate = |parts: &[Evidence]| parts.iter().map(|part| part.estimate).sum::<f64>();
            let inflation = inflation_error(&total, estimate(&all));
            let ranges = [&all, &within].map(|parts| {
                self.calibration.total(
                    parts,
                    shared.correlation,
                    inflation * share_of(estimate(parts), estimate(&all)),
                )
            });
            let carried = reserves
                .in_total()
                .map(|review| Some(review.experience.carried()?.iter().sum::<f64>()))
                .sum();
            Range::of(&total, ranges, carried, &listed, &grid)
        });
        for ((result, range), segment) in
            reserves.segments.iter_mut().zip(&segments).zip(&study.triangles.segments)
        {
            let cautions =
                result.review.as_ref().map(|review| cautions(review, range)).unwrap_or_default();
            result
                .cautions
                .extend(cautions.into_iter().map(|text| Note::new(segment.place(), text)));
        }
        let steps =
            prepared.iter().map(|reserve| shared.steps(&reserve.schedule)).fold(1, usize::max);
        Ranges { plan: self, segments, total, steps }
    }

    /// The totals of a plain bootstrap of one of a segment's triangles; `None` if it has too few cells.
    pub fn bootstrap(&self, number: usize, review: &Review, measure: Measure) -> Option<Vec<f64>> {
        let (triangle, tail) =
            (review.experience.get(measure)?, review.developed.get(&measure)?.pattern.tail);
        let bootstrap = Bootstrap::new(PoissonModel::of(
            triangle,
            &review.experience.axes,
            &review.overrides(measure).excluded,
            tail,
        ));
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
                    .and_then(|()| Stats::of(&drawn.totals)),
                false => Stats::of(&self.bootstrap(reserve.number, review, measure)?),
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

/// Whether every interest and inflation parameter still has its published value.
pub fn uses_published_economy(settings: &Settings) -> bool {
    let is_economic = |key: &&Key| {
        key.setting().published
            && matches!(key.setting().section, Section::Interest | Section::Inflation)
    };
    Key::ALL.iter().filter(is_economic).all(|key| *settings.value(*key) == key.setting().default)
}

fn inflation_error(values: &Values, estimate: f64) -> f64 {
    (values.inflation_only.iter().map(|value| (value - estimate) * (value - estimate)).sum::<f64>()
        / values.inflation_only.len() as f64)
        .sqrt()
}

impl Range {
    fn of(
        values: &Values,
        calibrated: [Calibrated; 2],
        carried: Option<f64>,
        listed: &[usize],
        grid: &Grid,
    ) -> Option<Self> {
        let simulated = Simulated::of(&values.nominal, &values.economic, listed)?;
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

/// What a reader should know before relying on a segment's range.
fn cautions(review: &Review, range: &Result<SegmentRange, Needs>) -> Vec<String> {
    let range = match range {
        Ok(range) => range,
        Err(needs) => return vec![format!("it has no range: that needs {needs}")],
    };
    let mut texts = Vec::new();
    match range.bootstraps.get(&review.base) {
        None => texts.push("there are too few cells for a bootstrap, so the nominal and economic ranges show inflation and interest alone".into()),
        Some(stats) if stats.sd > WILD * stats.width_90() / 3.29 && stats.sd > 1e-9 * stats.mean.abs() => {
            texts.push("a few wild iterations drive the bootstrap's standard deviation; go by its percentiles".into());
        }
        Some(_) => {}
    }
    let (axes, paid) = (&review.experience.axes, review.base_triangle());
    let unlike = [
        (!is_yearly(axes), "it is not yearly"),
        (
            !(8..=12).contains(&axes.origins.len())
                || !(8..=12).contains(&axes.ages.len()) && is_yearly(axes),
            "it is not about ten by ten",
        ),
        (
            !paid.is_complete(axes) || paid.cells().any(|cell| cell.2 <= 0.0),
            "some of its cells are missing, zero or negative",
        ),
        (matches!(review.base, Measure::Reported | Measure::Incurred), "it has no payments"),
    ];
    let unlike: Vec<&str> =
        unlike.into_iter().filter(|reason| reason.0).map(|reason| reason.1).collect();
    if !unlike.is_empty() {
        texts.push(format!("the calibrated range was tested on US yearly ten-year paid triangles, and this one is unlike them: {}", unlike.join("; ")));
    }
    texts
}
