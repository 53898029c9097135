//! The segments' part of the JSON result.

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::reserving::development::Pattern;
use crate::reserving::diagnostics::Test;
use crate::reserving::methods::Projection;
use crate::reserving::review::Review;
use crate::reserving::{Needs, Ultimates};
use crate::study::Study;
use crate::study::ranges::{Range, Ranges, SegmentRange};
use crate::study::reserves::{Reserves, SegmentResult};
use crate::study::segment::{ByOrigin, Component, Segment, Side};
use crate::study::sources::word_for;

/// A segment as far as each triangle's total to date.
pub fn as_read(segment: &Segment) -> Value {
    let experience = segment.experience();
    let origins: Vec<&str> =
        segment.axes.origins.iter().map(|origin| origin.label.as_str()).collect();
    let mut figures = json!({"name": segment.name, "triangles": {}});
    for (measure, triangle) in &experience.triangles {
        let derived = || {
            experience
                .derivations
                .iter()
                .find(|d| d.measure == *measure)
                .map(|d| d.describe())
                .unwrap_or_default()
        };
        let (source, reading) = segment
            .triangles
            .get(measure)
            .map_or_else(|| (derived(), "Derived."), |read| (read.source.clone(), &read.reading));
        let latest: Vec<_> =
            (0..origins.len()).map(|origin| triangle.latest(origin).map(|cell| cell.1)).collect();
        figures["triangles"][measure.key()] = json!({
            "source": source,
            "reading": reading,
            "origins": origins,
            "ages_months": segment.axes.ages,
            "latest": latest,
            "latest_total": triangle.latest_total(),
        });
    }
    if let Some(premium) = segment.by_origin.get(&ByOrigin::Premium) {
        figures["premium"] = json!(premium.values);
        figures["premium_total"] = json!(premium.values.iter().flatten().sum::<f64>());
    }
    if let Some(prior_reserve) = segment.prior_reserve {
        figures["prior_reserve"] = json!(prior_reserve);
    }
    for (key, word) in [
        ("reinsurance", word_for(&Side::WORDS, segment.side)),
        ("component", word_for(&Component::WORDS, segment.component)),
    ] {
        if !word.is_empty() {
            figures[key] = json!(word);
        }
    }
    if let Some(units) = &segment.units {
        figures["units"] = json!(units);
    }
    figures
}

/// Adds every segment, and their total if they have one.
pub fn add(results: &mut Value, study: &Study, reserves: &Reserves, ranges: &Ranges) {
    let segments =
        study.triangles.segments.par_iter().zip(&reserves.segments).zip(&ranges.segments);
    results["segments"] = Value::Array(
        segments.map(|((segment, result), range)| reviewed(segment, result, range)).collect(),
    );
    if reserves.in_total().next().is_some() {
        let total = |figure: fn(&Review) -> f64| reserves.in_total().map(figure).sum::<f64>();
        let selected = json!({"ultimate_total": total(|review| review.ultimates.iter().sum()), "unpaid_total": total(Review::unpaid_total)});
        results["total"] = json!({"segments": reserves.in_total().count(), "selected": selected});
        ranges.total.iter().for_each(|total| results["total"]["ranges"] = range(total));
    }
}

fn estimate(ultimates: &Ultimates) -> Value {
    json!({"ultimate": ultimates, "ultimate_total": ultimates.iter().flatten().sum::<f64>()})
}

fn range(range: &Range) -> Value {
    let (values, [(calibrated, all), (_, within)]) = (&range.values, &range.calibrated);
    json!({
        "nominal": values.nominal,
        "economic": values.economic,
        "calibrated": all,
        "calibrated_in_triangle": within,
        "calibrated_scale": calibrated.scale,
        "ci50_ratio": values.economic.width_50() / values.nominal.width_50(),
        "ci90_ratio": values.economic.width_90() / values.nominal.width_90(),
        "inflation_share": range.inflation_share,
    })
}

fn test(test: Test) -> Value {
    json!({"statistic": test.statistic, "mean": test.mean, "variance": test.variance, "significant": test.is_significant()})
}

fn reviewed(
    segment: &Segment,
    result: &SegmentResult,
    ranges: &Result<SegmentRange, Needs>,
) -> Value {
    let mut figures = as_read(segment);
    let experience = segment.experience();
    for (measure, counts) in experience
        .triangles
        .iter()
        .filter(|(measure, _)| measure.is_count() && !measure.is_balance())
    {
        let (pattern, triangle) =
            (Pattern::plain(counts, &segment.axes, 1.0), &mut figures["triangles"][measure.key()]);
        (triangle["factors"], triangle["tail"]) = (json!(pattern.factors), json!(pattern.tail));
        triangle["methods"]["chain_ladder"] = estimate(&pattern.ultimates(counts, &segment.axes));
    }
    match &result.review {
        Ok(review) => add_review(&mut figures, review),
        Err(reason) => figures["reason"] = json!(reason),
    }
    match ranges {
        Ok(ranges) => {
            ranges.bootstraps.iter().for_each(|(measure, stats)| {
                figures["triangles"][measure.key()]["bootstrap"] = json!(stats)
            });
            figures["ranges"] = range(&ranges.range);
        }
        Err(needs) if result.review.is_ok() => {
            figures["reason"] = json!(format!("a range needs {needs}"))
        }
        Err(_) => {}
    }
    figures["warnings"] = json!(result.cautions);
    figures
}

fn add_review(figures: &mut Value, review: &Review) {
    for (measure, developed) in &review.developed {
        let triangle = &mut figures["triangles"][measure.key()];
        (triangle["factors"], triangle["tail"]) =
            (json!(developed.pattern.factors), json!(developed.pattern.tail));
        triangle["mack"] =
            json!({"se": developed.mack.by_origin, "se_total": developed.mack.total});
        developed
            .mack
            .one_year
            .into_iter()
            .for_each(|error| triangle["mack"]["one_year_se_total"] = json!(error));
        triangle["trended_factors"] = json!(developed.trended);
        for (name, outcome) in [
            ("calendar_year_test", developed.calendar_year_test),
            ("correlation_test", developed.correlation_test),
        ] {
            outcome.into_iter().for_each(|outcome| triangle[name] = test(outcome));
        }
    }
    for (Projection { measure, method }, ultimates) in &review.estimates {
        figures["triangles"][measure.key()]["methods"][method.key()] = estimate(ultimates);
    }
    if let Some((_, separation)) = &review.details.separation {
        figures["triangles"][review.base.key()]["methods"]["separation"]["inflation"] =
            json!(separation.index.average_rate());
    }
    figures["selected"] = json!({
        "ultimate": review.ultimates,
        "ultimate_total": review.ultimates.iter().sum::<f64>(),
        "unpaid": review.unpaid,
        "unpaid_total": review.unpaid_total(),
        "cash_flow_months": review.timing.months,
        "cash_flows": review.timing.spread(&review.unpaid),
    });
    if let Some(carried) = review.experience.carried() {
        figures["carried_total"] = json!(carried);
    }
    let look = |look: &crate::reserving::hindsight::HindsightEstimate| json!({"months_ago": look.months, "reserve": look.reserve, "needed": look.needed, "expected_next": look.expected_next, "actual_next": look.actual_next});
    if !review.hindsight.is_empty() {
        figures["hindsight"] = review.hindsight.iter().map(look).collect();
    }
}
