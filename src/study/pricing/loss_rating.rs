//! Loss rating: the scheme's lag, and a layer's burning cost.

use super::checker::Checker;
use crate::error::Code;
use crate::ratemaking::loss_rating::{BurningCost, Layer, LayerYear, Scheme};
use crate::study::settings::{Key, Section};
use crate::study::tables::TableKind;

/// What loss rating gave. It has one part or both.
#[derive(Clone, Debug)]
pub struct LossRating {
    pub scheme: Option<Scheme>,
    pub horizon: usize,
    pub target: f64,
    pub layer: Option<BurningCost>,
}

pub(super) fn run(checker: &mut Checker) -> Option<LossRating> {
    let settings = &checker.study.settings;
    let has_tables = [TableKind::LayerLosses, TableKind::SubjectPremium]
        .into_iter()
        .any(|kind| checker.table(kind).is_some());
    let mut needs = checker.unset(&[Key::LossInflation, Key::Retention, Key::ConversionFactor]);
    if !has_tables && !checker.unset(&[Key::GrossLoss]).is_empty() {
        needs.push("Gross Loss, or the tables Large Losses and Subject Premium by Year".into());
    }
    let values = settings.values();
    let (Some(inflation), Some(retention), Some(conversion_factor), true) =
        (values.loss_inflation, values.retention, values.conversion_factor, needs.is_empty())
    else {
        return checker.lacks(Section::LossRating, "loss rating", &needs.join(", and "));
    };
    let scheme = settings.values().gross_loss.map(|gross_loss| Scheme {
        gross_loss,
        inflation,
        retention,
        conversion_factor,
        experience_years: values.experience_period,
    });
    if scheme.is_some_and(|scheme| scheme.loss_ratio(1).is_none()) {
        checker.findings.warn(
            Code::PricingDistorted,
            settings.source(Key::Retention),
            "every loss of the experience period is within the retention, so the scheme charges \
             nothing at first",
        );
    }
    let layer = has_tables.then(|| layer(checker, inflation, retention)).flatten();
    (scheme.is_some() || layer.is_some()).then(|| LossRating {
        scheme,
        horizon: settings.values().planning_horizon,
        target: settings.values().target_loss_ratio,
        layer,
    })
}

fn layer(checker: &mut Checker, inflation: f64, retention: f64) -> Option<BurningCost> {
    let (study, settings) = (checker.study, &checker.study.settings);
    let Some((losses, premium)) =
        study.table(TableKind::LayerLosses).zip(study.table(TableKind::SubjectPremium))
    else {
        return checker.lacks(
            Section::LossRating,
            "the layer's burning cost",
            "both the tables Large Losses and Subject Premium by Year",
        );
    };
    let year = |row: usize| {
        let row = &premium.rows[row];
        Some(LayerYear {
            year: row.number(0)?,
            premium: row.number(1)?,
            development: row.number(2).unwrap_or(1.0),
            losses: Vec::new(),
        })
    };
    let mut years: Vec<LayerYear> = checker
        .in_order(premium, (0..premium.rows.len()).collect(), 0)
        .into_iter()
        .map(year)
        .collect::<Option<_>>()?;
    for (row, (year, loss)) in losses.numbers(0).into_iter().zip(losses.numbers(1)).enumerate() {
        match years.iter_mut().find(|known| known.year == year) {
            Some(known) => known.losses.push(loss),
            None => checker.findings.error(
                Code::TableInvalid,
                losses.cell(row, 0),
                format!(
                    "there is a loss in {year}, and no subject premium for that year at {}",
                    premium.place
                ),
            ),
        }
    }
    let rating_year = settings.values().rating_year.unwrap_or(years.last()?.year + 1.0);
    if years.iter().any(|year| (rating_year - year.year).abs() > 100.0) {
        checker.findings.error(
            Code::TableInvalid,
            &premium.place,
            format!("a year of experience is over a century from the rating year, {rating_year}"),
        );
    }
    let layer = Layer {
        retention,
        limit: settings.values().layer_limit,
        inflation,
        premium_trend: settings.values().subject_premium_trend,
        rating_year,
    };
    Some(layer.burning_cost(&years))
}
