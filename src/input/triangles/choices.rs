//! The settings that decide what a file leaves open.

use super::periods;
use crate::error::Findings;
use crate::input::grid::Datum;
use crate::input::number::Decimal;
use crate::study::field::{Value, quoted};
use crate::study::settings::{Key, Settings};
use crate::triangle::Measure;

/// What the settings decide. `None` leaves it to the file.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// The month after the valuation date.
    pub valuation: Option<i32>,
    pub is_cumulative: Option<bool>,
    pub decimal: Option<Decimal>,
    pub day_first: Option<bool>,
    pub origin_months: Option<u32>,
    pub age_months: Option<u32>,
    /// Of a triangle that does not say.
    pub measure: Option<Measure>,
    pub accepts_uneven: bool,
}

impl Choices {
    /// Reads the settings.
    pub fn of(settings: &Settings, findings: &mut Findings) -> Self {
        let place_in =
            |key, words: &[&str]| words.iter().position(|word| *word == settings.word(key));
        let months = |key| {
            place_in(key, &["year", "half", "quarter", "month"]).map(|index| [12, 6, 3, 1][index])
        };
        let day_first =
            place_in(Key::DateOrder, &["month first", "day first"]).map(|index| index == 1);
        let mut valuation = None;
        if let Value::Text(text) = settings.value(Key::ValuationDate) {
            let style = periods::style_of([Datum::Text(text)].into_iter(), day_first).ok();
            valuation = style
                .and_then(|style| {
                    periods::parse(Datum::Text(text), periods::Style { serial: true, ..style })
                })
                .map(periods::When::end);
            if valuation.is_none() {
                findings.error(
                    settings.source(Key::ValuationDate),
                    format!(
                        "Valuation Date is {}; expected a year, or a date such as 2025-12-31",
                        quoted(text)
                    ),
                );
            }
        }
        Self {
            valuation,
            is_cumulative: place_in(Key::Basis, &["incremental", "cumulative"])
                .map(|index| index == 1),
            decimal: place_in(Key::DecimalMark, &["point", "comma"])
                .map(|index| [Decimal::Point, Decimal::Comma][index]),
            day_first,
            origin_months: months(Key::OriginPeriod),
            age_months: months(Key::DevelopmentPeriod),
            measure: place_in(Key::UnnamedMeasure, &["paid", "reported"])
                .map(|index| [Measure::Paid, Measure::Reported][index]),
            accepts_uneven: settings.word(Key::UnevenDiagonal) == "accept",
        }
    }
}
