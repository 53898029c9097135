//! What every simulation takes from the settings: the economy, the fixed claim model and the iterations.

use super::Study;
use super::place::Source;
use super::settings::{Fitted, Key, Settings, StepTiming};
use super::tables::TableKind;
use crate::economy::cost_index::History;
use crate::economy::{Economy, FixedClaim, Reversion};
use crate::error::{Code, Findings};

/// The study's history of general and claim cost inflation, oldest year first.
pub fn cost_history(study: &Study, findings: &mut Findings) -> Option<History> {
    let table = study.table(TableKind::CostHistory)?;
    let years: Vec<f64> =
        (1..).zip(&table.rows).map(|(n, row)| row.number(0).unwrap_or(f64::from(n))).collect();
    if let Some(gap) = years.windows(2).position(|pair| pair[1] != pair[0] + 1.0) {
        let message = format!(
            "the claim cost history goes from {} to {}; expected one row for each year",
            years[gap],
            years[gap + 1]
        );
        findings.error(Code::TableInvalid, table.cell(gap + 1, 0), message);
    }
    Some(History { years, general: table.numbers(1), claim_costs: table.numbers(2) })
}

/// The economy that the settings describe, with fitted parameters where they are adopted.
pub fn economy(settings: &Settings, history: Option<&History>, findings: &mut Findings) -> Economy {
    let values = settings.values();
    let mut economy = Economy {
        short_rate: Reversion {
            start: values.short_rate,
            speed: values.short_speed,
            volatility: values.short_volatility,
        },
        long_rate: Reversion {
            start: values.long_rate.unwrap_or(values.long_mean),
            speed: values.long_speed,
            volatility: values.long_volatility,
        },
        long_rate_mean: values.long_mean,
        short_rate_floor: values.floor,
        inflation: Reversion {
            start: values.inflation_rate,
            speed: values.inflation_speed,
            volatility: values.inflation_volatility,
        },
        inflation_mean: values.inflation_mean,
        correlation: values.correlation,
        correlation_method: values.correlation_method,
        cost_slope: values.cost_slope,
        cost_intercept: values.cost_intercept,
        steps_a_year: (1.0 / values.time_step).round().clamp(1.0, 1e9) as usize,
    };
    adopt_fit(&mut economy, settings, history, findings);
    check(&economy, settings, findings);
    economy
}

fn adopt_fit(
    economy: &mut Economy,
    settings: &Settings,
    history: Option<&History>,
    findings: &mut Findings,
) {
    let adopted = settings.values().use_fitted;
    let mut cannot = |needs: &str| {
        let message = format!(
            "Use Fitted Parameters is \"{}\", which needs a Claim Cost History table {needs}",
            settings.value(Key::UseFitted)
        );
        findings.error(Code::SettingMissing, settings.source(Key::UseFitted), message);
    };
    if matches!(adopted, Fitted::Regression | Fitted::Both) {
        match history.and_then(History::regression) {
            Some(line) => {
                (economy.cost_slope, economy.cost_intercept) = (line.slope, line.intercept)
            }
            None => cannot("in which the CPI varies"),
        }
    }
    if matches!(adopted, Fitted::MeanReversion | Fitted::Both) {
        match history.and_then(History::mean_reversion) {
            Some(fit) => {
                economy.inflation =
                    Reversion { speed: fit.speed, volatility: fit.volatility, ..economy.inflation };
                economy.inflation_mean = fit.mean;
            }
            None => cannot("of four years or more, in which the CPI tends back to a mean"),
        }
    }
}

fn check(economy: &Economy, settings: &Settings, findings: &mut Findings) {
    let (step, typed) = (economy.step(), settings.values().time_step);
    if (step / typed - 1.0).abs() > 0.05 {
        let message = format!(
            "Time Step {typed} is taken as {step:.4}, to make a whole number of steps a year"
        );
        findings.warn(Code::SettingRounded, settings.source(Key::TimeStep), message);
    }
    let speeds = [
        (Key::ShortSpeed, economy.short_rate.speed),
        (Key::LongSpeed, economy.long_rate.speed),
        (Key::InflationSpeed, economy.inflation.speed),
    ];
    for (key, speed) in speeds.into_iter().filter(|(_, speed)| speed * step > 1.0) {
        let message = format!(
            "{} is {speed}, so each step overshoots the mean; expected at most {}, or a shorter \
             Time Step",
            key.full_label(),
            economy.steps_a_year
        );
        if speed * step >= 2.0 {
            findings.error(Code::SettingsConflict, settings.source(key), message);
        } else {
            findings.warn(Code::SimulationCoarse, settings.source(key), message);
        }
    }
    for key in [
        Key::ShortRate,
        Key::LongMean,
        Key::LongRate,
        Key::Floor,
        Key::InflationRate,
        Key::InflationMean,
    ] {
        if let Some(rate) = settings.value(key).number().filter(|rate| *rate >= 0.25) {
            let message = format!(
                "{} is {:.0}% a year. If {rate}% is meant, type the % sign",
                key.full_label(),
                rate * 100.0
            );
            findings.warn(Code::RateImplausible, settings.source(key), message);
        }
    }
}

/// The fixed claim model that the settings describe.
pub fn fixed_claim(settings: &Settings, economy: &Economy, findings: &mut Findings) -> FixedClaim {
    let keys = [Key::FixedAtStart, Key::FixedAtSettlement];
    let values = settings.values();
    let (at_start, at_settlement) = (values.fixed_at_start, values.fixed_at_settlement);
    if settings.are_sound(&keys) && at_start + at_settlement > 1.0 + 1e-12 {
        let [k, m] = keys.map(|key| settings.source(key));
        findings.error(
            Code::SettingsConflict,
            if *m == Source::Default { k } else { m },
            format!(
                "k is {at_start} ({k}) and m is {at_settlement} ({m}); expected k + m of at most \
                 1, the whole claim"
            ),
        );
    }
    let timing = match values.timing {
        StepTiming::Midpoint => 0.5,
        StepTiming::Published => economy.step() / 2.0,
    };
    FixedClaim { at_start, at_settlement, speed: values.fixed_speed, timing }
}

/// How many iterations to run, and which to show, counted from zero.
pub fn iterations(settings: &Settings, findings: &mut Findings) -> (usize, usize) {
    let (iterations, shown) = (settings.values().iterations, settings.values().iteration_shown);
    if shown > iterations && settings.are_sound(&[Key::Iterations]) {
        let message = format!(
            "Iteration Shown is {shown}; expected at most {iterations}, the number of iterations"
        );
        findings.error(Code::SettingsConflict, settings.source(Key::IterationShown), message);
    }
    if iterations < 1000 {
        let message =
            format!("with only {iterations} iterations the percentiles are rough; 10,000 is usual");
        findings.warn(Code::SimulationCoarse, settings.source(Key::Iterations), message);
    }
    (iterations, shown - 1)
}
