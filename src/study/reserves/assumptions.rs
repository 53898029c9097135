//! The reserving assumptions, from the settings.

use crate::error::Findings;
use crate::reserving::development::{Average, Rules};
use crate::reserving::inflation::PastInflation;
use crate::reserving::mack::MackRules;
use crate::reserving::methods::Expectation;
use crate::reserving::review::Assumptions;
use crate::reserving::selection::Blend;
use crate::reserving::tail::Tail;
use crate::study::Study;
use crate::study::settings::Key;
use crate::study::tables::TableKind;

/// The assumptions that the study's settings and tables describe.
pub fn of(study: &Study, findings: &mut Findings) -> Assumptions {
    let settings = &study.settings;
    let number = |key| settings.value(key).number();
    let mut past_inflation =
        PastInflation { otherwise: number(Key::PastInflation), ..PastInflation::default() };
    if let Some(table) = study.table(TableKind::PastInflation) {
        for (row, (year, rate)) in table.numbers(0).into_iter().zip(table.numbers(1)).enumerate() {
            if past_inflation.by_year.insert(year as i32, rate).is_some() {
                findings.error(table.cell(row, 0), format!("{year} has a second rate of past claim inflation; expected one row for each year"));
            }
        }
    }
    Assumptions {
        rules: Rules {
            average: match settings.word(Key::Average) {
                "simple" => Average::Simple,
                "regression" => Average::Regression,
                "geometric" => Average::Geometric,
                "latest" => Average::Latest,
                _ => Average::Volume,
            },
            latest_periods: number(Key::LatestPeriods).map(|periods| periods as usize),
            drop_high_and_low: settings.word(Key::DropHighLow) == "yes",
            tail: match settings.word(Key::Tail) {
                "exponential" => Tail::Exponential,
                "inverse power" => Tail::InversePower,
                "bondy" => Tail::Bondy,
                _ => number(Key::Tail).map_or(Tail::None, Tail::Given),
            },
        },
        expectation: Expectation {
            loss_ratio: number(Key::ExpectedLossRatio),
            decay: settings.number(Key::CapeCodDecay),
            trend: settings.number(Key::CapeCodTrend),
        },
        severity_trend: number(Key::SeverityTrend),
        past_inflation,
        future_inflation: number(Key::FutureInflation),
        tail_years: settings.count(Key::TailYears) as u32,
        blend: Blend::DEFAULT,
        mack: MackRules {
            log_linear: settings.word(Key::LastSigma) == "log-linear",
            tail_error: number(Key::TailError),
            tail_sigma: number(Key::TailSigma),
        },
    }
}
