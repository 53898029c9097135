//! What a reader should know before relying on a segment's review.

use crate::error::{Code, Note, some_of, some_origins};
use crate::reserving::methods::Method;
use crate::reserving::methods::inflation::PastInflation;
use crate::reserving::review::{Assumptions, Developed, Review};
use crate::reserving::tail::Tail;

use crate::study::segment::Segment;
use crate::triangle::{Axes, Measure};

/// A last yearly factor beyond this shows that development has not ended.
const STILL_DEVELOPING: f64 = 1.005;
/// Paid and reported reserves that are further apart than this share of the larger call for a look.
const DISAGREEMENT: f64 = 0.3;

fn interval(axes: &Axes, column: usize) -> String {
    format!("{}-{}", axes.ages[column], axes.ages[column + 1])
}

/// The segment's cautions, the weightiest first.
pub fn cautions(
    segment: &Segment,
    review: &Result<Review, &str>,
    assumptions: &Assumptions,
) -> Vec<Note> {
    let place = segment.place();
    let review = match review {
        Ok(review) => review,
        Err(reason) => {
            return vec![Note::new(
                Code::NotProjected,
                place,
                format!("it cannot be projected: {reason}"),
            )];
        }
    };
    let mut notes = Vec::new();
    overall(review, assumptions, |code, message| notes.push(Note::new(code, place, message)));
    let is_weighted = |measure| {
        review.estimates.keys().any(|&basis| {
            basis.measure == measure
                && (0..review.unpaid.len()).any(|i| review.weight(basis, i) > 0.0)
        })
    };
    for (&measure, developed) in
        review.developed.iter().filter(|(measure, _)| is_weighted(**measure))
    {
        let place =
            segment.triangles.get(&measure).map_or(segment.place(), |sourced| &sourced.source);
        development(review, measure, developed, assumptions, |code, message| {
            notes.push(Note::new(
                code,
                place,
                format!("{}: {message}", measure.name().to_lowercase()),
            ));
        });
    }
    notes
}

fn overall(review: &Review, assumptions: &Assumptions, mut say: impl FnMut(Code, String)) {
    let (axes, paid) = (&review.experience.axes, review.base_triangle());
    if matches!(review.base, Measure::Reported | Measure::Incurred) {
        say(
            Code::IbnrOnly,
            "there is no paid triangle, so the reserve shown is the development still to come \
             (IBNR), without the reserves already set"
                .into(),
        );
    }
    if review.unpaid_total() < 0.0 {
        say(
            Code::EstimateNegative,
            "the estimate is negative: amounts fall with age, or more is paid than reported".into(),
        );
    }
    let reserve = |measure| {
        Some(
            review.estimates.get(&Method::ChainLadder.on(measure))?.iter().flatten().sum::<f64>()
                - paid.latest_total(),
        )
    };
    if let Some((by_paid, by_reported)) =
        reserve(Measure::Paid).zip(review.experience.case_incurred().and_then(reserve))
        && (by_paid - by_reported).abs() > DISAGREEMENT * by_paid.abs().max(by_reported.abs())
    {
        say(
            Code::MethodsDisagree,
            format!(
                "paid development gives a reserve of {by_paid:.0} and reported development \
                 {by_reported:.0}; the selection lies on weights that need an actuary's eye"
            ),
        );
    }
    if let Some(unfinished) = some_origins(axes.labels(), |i| axes.age_now(i) < axes.origin_months)
    {
        say(
            Code::OriginUnfinished,
            format!(
                "{} had not ended at the valuation date; its estimate covers the whole period, \
                 with claims that have yet to happen",
                unfinished
            ),
        );
    }
    if let Some(empty) = some_origins(axes.labels(), |i| paid.latest(i).is_none()) {
        say(
            Code::AmountMissing,
            format!(
                "no {} amount is known for {}; it is taken as zero",
                review.base.name().to_lowercase(),
                empty
            ),
        );
    }
    if paid.cells().any(|cell| cell.2 < 0.0) {
        say(
            Code::AmountsNegative,
            "some amounts to date are negative, and development factors mean little there".into(),
        );
    }
    if review.details.settlement_is_less_stable {
        say(
            Code::MethodUnstable,
            "restating to the latest settlement rate makes the paid link ratios less stable, so \
             that method deserves little weight"
                .into(),
        );
    }
    let unused = review.lacking.iter().find(|(method, _)| *method == Method::InflationAdjusted);
    if let Some((_, needs)) =
        unused.filter(|_| assumptions.past_inflation != PastInflation::default())
    {
        say(Code::MethodLacksData, format!("past claim inflation is not used: that needs {needs}"));
    }
}

fn development(
    review: &Review,
    measure: Measure,
    developed: &Developed,
    assumptions: &Assumptions,
    mut say: impl FnMut(Code, String),
) {
    let (axes, triangle, pattern) =
        (&review.experience.axes, &review.experience.triangles[&measure], &developed.pattern);
    if !pattern.empty_ages.is_empty() {
        let ages: Vec<_> =
            pattern.empty_ages.iter().map(|&column| interval(axes, column)).collect();
        say(
            Code::FactorDefaulted,
            format!("no usable link ratio at {} months, so the factor is 1.000", some_of(&ages)),
        );
    }
    let last_year: f64 =
        pattern.factors.iter().rev().take((12 / axes.last_step()).max(1) as usize).product();
    if pattern.tail_failed {
        say(
            Code::FactorDefaulted,
            "no falling curve fits the factors, so the tail is 1.000".into(),
        );
    } else if assumptions.rules.tail == Tail::None
        && review.overrides(measure).tail.is_none()
        && last_year > STILL_DEVELOPING
    {
        say(
            Code::TailMissing,
            format!(
                "amounts still grew by {:.1}% in the last year of development, and there is no \
                 tail; set Tail to allow for more",
                (last_year - 1.0) * 100.0
            ),
        );
    }
    let from_zero = |column| {
        triangle
            .pairs(axes, column)
            .filter(|pair| pair.1 == 0.0 && pair.2 != 0.0)
            .map(move |pair| (pair.0, column))
    };
    let undefined: Vec<_> = (0..pattern.factors.len())
        .flat_map(from_zero)
        .map(|(i, column)| format!("{} at {}", axes.origins[i].label, interval(axes, column)))
        .collect();
    if !undefined.is_empty() {
        say(
            Code::RatioFromZero,
            format!(
                "link ratios from zero are undefined ({}); their amounts count in the \
                 volume-weighted average only",
                some_of(&undefined)
            ),
        );
    }
    let trending: Vec<_> = (0..pattern.factors.len())
        .filter(|&column| developed.trended[column].is_some())
        .map(|column| interval(axes, column))
        .collect();
    if !trending.is_empty() {
        say(
            Code::RatiosTrend,
            format!(
                "the link ratios at {} months trend from origin to origin, so their average may \
                 mislead",
                some_of(&trending)
            ),
        );
    }
    if developed.calendar_year_test.is_some_and(|test| test.is_significant()) {
        say(
            Code::CalendarEffect,
            "whole diagonals run high or low (Mack's test), as when inflation or claims practice \
             changes"
                .into(),
        );
    }
}
