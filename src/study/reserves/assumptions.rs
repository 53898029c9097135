//! The reserving assumptions, from the settings.

use crate::error::{Code, Findings};
use crate::reserving::development::Rules;
use crate::reserving::mack::MackRules;
use crate::reserving::methods::Expectation;
use crate::reserving::methods::inflation::PastInflation;
use crate::reserving::review::Assumptions;
use crate::reserving::selection::Blend;

use crate::study::Study;

use crate::study::tables::TableKind;

/// The assumptions that the study's settings and tables describe.
pub fn from_settings(study: &Study, findings: &mut Findings) -> Assumptions {
    let values = study.settings.values();
    let mut past_inflation =
        PastInflation { otherwise: values.past_inflation, ..PastInflation::default() };
    if let Some(table) = study.table(TableKind::PastInflation) {
        for (row, (year, rate)) in table.numbers(0).into_iter().zip(table.numbers(1)).enumerate() {
            if past_inflation.by_year.insert(year as i32, rate).is_some() {
                findings.error(
                    Code::TableInvalid,
                    table.cell(row, 0),
                    format!(
                        "{year} has a second rate of past claim inflation; expected one row for \
                         each year"
                    ),
                );
            }
        }
    }
    Assumptions {
        rules: Rules {
            average: values.average,
            latest_periods: values.latest_periods,
            drop_high_and_low: values.drop_high_low,
            tail: values.tail,
        },
        expectation: Expectation {
            loss_ratio: values.expected_loss_ratio,
            decay: values.cape_cod_decay,
            trend: values.cape_cod_trend,
        },
        severity_trend: values.severity_trend,
        past_inflation,
        future_inflation: values.future_inflation,
        tail_years: values.tail_years,
        blend: Blend::DEFAULT,
        mack: MackRules {
            last_sigma: values.last_sigma,
            tail_error: values.tail_error,
            tail_sigma: values.tail_sigma,
        },
    }
}
