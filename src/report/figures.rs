//! The few figures by which one run is compared with another.

use crate::reserving::review::Review;
use crate::sheet::Format;
use crate::study::Outcome;
use crate::study::pricing::Pricing;
use crate::study::ranges::Range;

const MOST_SEGMENTS: usize = 12;
const BASES: [&str; 2] = ["Nominal value", "Economic value"];

/// A figure. Its label is how a later run finds it again.
pub struct Figure {
    pub label: String,
    pub value: f64,
    pub format: Format,
}

/// What something is, and whose it is if that has a name.
pub fn titled(what: &str, name: &str) -> String {
    if name.is_empty() { what.to_owned() } else { format!("{what}, {name}") }
}

fn amount(what: &str, name: &str, value: f64) -> Figure {
    Figure { label: titled(what, name), value, format: Format::for_amounts(value.abs()) }
}

fn share(what: &str, name: &str, value: f64) -> Figure {
    Figure { label: titled(what, name), value, format: Format::Rate }
}

/// Those of ULAE, ratemaking, loss rating and the cycle.
pub fn of_pricing(pricing: &Pricing) -> Vec<Figure> {
    let mut figures: Vec<Figure> = pricing
        .ulae
        .iter()
        .flat_map(|ulae| &ulae.books)
        .map(|book| amount("ULAE reserve", &book.name, book.reserve.amount()))
        .collect();
    if let Some(ratemaking) = &pricing.ratemaking {
        figures.extend(
            ratemaking
                .rated
                .iter()
                .map(|rated| share("Rate change", &rated.name, rated.indication.weighted_change)),
        );
        figures.extend(
            ratemaking
                .severity_mix
                .iter()
                .map(|mix| share("Severity trend at a constant mix", "", mix.trends[1])),
        );
    }
    if let Some(rating) = &pricing.loss_rating {
        figures.extend(
            rating
                .scheme
                .and_then(|scheme| scheme.loss_ratio(rating.horizon))
                .map(|ratio| share("Loss-rated loss ratio to the horizon", "", ratio)),
        );
        figures.extend(rating.layer.map(|cost| share("Trended burning cost", "", cost.trended)));
    }
    let ratios =
        pricing.cycle.iter().flat_map(|cycle| &cycle.years).map(|year| year.calendar_year_ratio);
    figures.extend(
        ratios
            .reduce(f64::max)
            .map(|ratio| share("Highest loss ratio in the inflation cycle", "", ratio)),
    );
    figures
}

/// Those of every model that ran.
pub fn of(outcome: &Outcome) -> Vec<Figure> {
    let mut figures = Vec::new();
    if let Some((reserves, ranges)) = outcome.reserves.as_ref().zip(outcome.ranges.as_ref()) {
        let named = outcome.study.triangles.segments.iter().zip(&reserves.segments);
        figures.extend(
            named
                .filter_map(|(segment, result)| {
                    Some(amount(
                        "Reserve",
                        &segment.name,
                        result.review.as_ref().ok()?.unpaid_total(),
                    ))
                })
                .take(MOST_SEGMENTS),
        );
        figures.extend(
            reserves
                .in_total()
                .map(Review::unpaid_total)
                .reduce(|a, b| a + b)
                .map(|total| amount("Total reserve", "", total)),
        );
        if let Some((lead, Range { calibrated, values, .. })) = ranges.lead() {
            let segments = &outcome.study.triangles.segments;
            let name =
                lead.filter(|_| segments.len() > 1).map_or("", |number| &segments[number].name);
            let stats = &calibrated[0].1;
            figures.extend(
                [
                    ("90% range from", stats.p5),
                    ("90% range to", stats.p95),
                    ("Worth today", values.economic.mean),
                ]
                .map(|(what, value)| amount(what, name, value)),
            );
        }
    }
    if let Some(run) = outcome.range_model.as_ref().and_then(|results| results.runs.first()) {
        for (basis, stats) in BASES.into_iter().zip([&run.values.nominal, &run.values.economic]) {
            let named = [
                ("mean", stats.mean),
                ("standard deviation", stats.sd),
                ("5%", stats.p5),
                ("25%", stats.p25),
                ("75%", stats.p75),
                ("95%", stats.p95),
            ];
            figures.extend(named.map(|(name, value)| amount(basis, name, value)));
        }
    }
    figures.extend(of_pricing(&outcome.pricing));
    figures.retain(|figure| figure.value.is_finite());
    figures
}

/// The same with their units, as text for a page. Beside triangles, the range model's are marked as another model's.
pub fn shown(outcome: &Outcome) -> Vec<(String, String)> {
    let show = |Figure { label, value, format }| {
        let is_apart =
            outcome.reserves.is_some() && BASES.iter().any(|basis| label.starts_with(basis));
        (
            if is_apart {
                format!("Range model's open claims: {}", label.to_lowercase())
            } else {
                label
            },
            format.show(value),
        )
    };
    let units = ("Amounts are in".into(), outcome.study.units().into());
    [units].into_iter().chain(of(outcome).into_iter().map(show)).collect()
}
