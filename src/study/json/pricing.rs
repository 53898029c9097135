//! The pricing models' part of the JSON result.

use serde_json::{Value, json};

use crate::study::pricing::Pricing;
use crate::study::pricing::cycle::Cycle;
use crate::study::pricing::loss_rating::LossRating;
use crate::study::pricing::ratemaking::{Rated, Ratemaking};
use crate::study::pricing::ulae::Reserved;
use crate::ulae::Method;

/// Adds each model that ran.
pub fn add(results: &mut Value, pricing: &Pricing) {
    let models = [
        ("ratemaking", pricing.ratemaking.as_ref().map(ratemaking)),
        ("loss_rating", pricing.loss_rating.as_ref().map(loss_rating)),
        (
            "ulae",
            pricing
                .ulae
                .as_ref()
                .map(|ulae| json!({"books": ulae.books.iter().map(book).collect::<Value>()})),
        ),
        ("inflation_cycle", pricing.cycle.as_ref().map(cycle)),
    ];
    for (key, figures) in models {
        figures.into_iter().for_each(|figures| results[key] = figures);
    }
}

fn ratemaking(ratemaking: &Ratemaking) -> Value {
    let mut figures =
        json!({"indications": ratemaking.rated.iter().map(indication).collect::<Value>()});
    if let Some(mix) = &ratemaking.severity_mix {
        figures["calendar_year_severity"] = json!({"years": mix.years, "raw": mix.raw, "constant_mix": mix.constant_mix, "raw_trend": mix.trends[0], "constant_mix_trend": mix.trends[1]});
    }
    figures
}

fn indication(rated: &Rated) -> Value {
    let indication = &rated.indication;
    json!({
        "name": rated.name,
        "on_level_factors": indication.on_level_factors,
        "trend": indication.trend,
        "loss_ratio": indication.loss_ratio,
        "changes": indication.changes,
        "indicated_change": indication.changes[3],
        "fixed_expense_share": indication.fixed_share,
        "credibility": indication.credibility,
        "weighted_change": indication.weighted_change,
        "indicated_rate": indication.rate,
        "investment": rated.offsets.iter().map(|offset| json!({"rate": offset.rate, "margin": offset.margin, "change": offset.change})).collect::<Value>(),
    })
}

fn loss_rating(rating: &LossRating) -> Value {
    let mut figures = rating.scheme.map_or(json!({}), |scheme| {
        json!({
            "first_year_loss_ratio": scheme.loss_ratio(1),
            "horizon_loss_ratio": scheme.loss_ratio(rating.horizon),
            "limit_loss_ratio": scheme.limit(),
            "required_conversion_factor": scheme.factor_for(rating.target, rating.horizon),
        })
    });
    if let Some(cost) = rating.layer {
        figures["layer"] = json!({"burning_cost": cost.plain, "trended_burning_cost": cost.trended, "shortfall": cost.shortfall()});
    }
    figures
}

fn book(book: &Reserved) -> Value {
    let reserve = &book.reserve;
    let method = |(method, _, key): (Method, &str, &'static str)| {
        reserve.methods[method as usize]
            .map(|(ratio, amount)| (key, json!({"ratio": ratio, "reserve": amount})))
    };
    let mut figures = json!({
        "name": book.name,
        "methods": Method::ALL.into_iter().filter_map(method).collect::<Value>(),
        "suited": Method::ALL[reserve.suited as usize].2,
        "selected": Method::ALL[reserve.selected as usize].2,
        "reserve": reserve.amount(),
        "ratio": reserve.ratio(),
    });
    if !book.book.is_to_date {
        (figures["statement_allocation"], figures["statement_development"]) =
            (json!(reserve.allocation), json!(reserve.statement_development));
    }
    figures
}

fn cycle(cycle: &Cycle) -> Value {
    let year = |(index, year): (u8, _)| {
        let mut figures = json!(year);
        figures["year"] = json!(cycle.first_year as i64 + i64::from(index));
        figures
    };
    let errors: Value = (1..=3)
        .map(|averaged| (averaged.to_string(), cycle.company.reserve_errors(averaged)))
        .collect();
    json!({"years": (0..).zip(&cycle.years).map(year).collect::<Value>(), "reserve_errors": errors})
}
