//! The settings that decide what a file leaves open.

use super::periods;
use crate::error::{Code, Findings};
use crate::input::grid::Datum;
use crate::input::number::Decimal;
use crate::study::field::quoted;
use crate::study::settings::{Basis, DateOrder, DecimalMark, Key, Named, Settings, UnevenDiagonal};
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
    pub fn from_settings(settings: &Settings, findings: &mut Findings) -> Self {
        let values = settings.values();
        let day_first = values.date_order.map(|order| order == DateOrder::DayFirst);
        let mut valuation = None;
        if let Named::Text(text) = &values.valuation_date {
            let style = periods::style_of([Datum::Text(text)].into_iter(), day_first).ok();
            valuation = style
                .and_then(|style| {
                    periods::parse(Datum::Text(text), periods::Style { serial: true, ..style })
                })
                .map(periods::CalendarLabel::end);
            if valuation.is_none() {
                findings.error(
                    Code::SettingInvalid,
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
            is_cumulative: values.basis.map(|basis| basis == Basis::Cumulative),
            decimal: values.decimal_mark.map(|mark| match mark {
                DecimalMark::Point => Decimal::Point,
                DecimalMark::Comma => Decimal::Comma,
            }),
            day_first,
            origin_months: values.origin_period.map(|period| period.months()),
            age_months: values.development_period.map(|period| period.months()),
            measure: Some(values.unnamed_measure.into())
                .filter(|measure| *measure != Measure::Loss),
            accepts_uneven: values.uneven_diagonal == UnevenDiagonal::Accept,
        }
    }
}
