//! Checks the range model's settings, and lays out its runs.

use crate::economy::Correlation;
use crate::economy::cost_index::History;
use crate::error::{Code, Findings};
use crate::limits;
use crate::maths::normal;
use crate::simulation::claims::RangeModel;
use crate::simulation::settlement::{PatternPeriod, Settlement};
use crate::simulation::severity::Distribution;
use crate::study::settings::{Key, Settings, SettlementType};
use crate::study::tables::TableKind;
use crate::study::{Study, economy};

/// The name of the input's own run.
pub const BASE_RUN: &str = "Base";
const DIRECT_RUN: &str = "Direct correlation";

/// The runs to make, the input's own first.
#[derive(Clone, Debug)]
pub struct Plan {
    pub runs: Vec<(String, RangeModel)>,
    pub iterations: usize,
    /// The iteration to show, counted from zero.
    pub shown: usize,
    pub history: Option<History>,
}

impl Plan {
    /// `None` where the study has no range model. The plan is sound only if no error was found.
    pub fn from_settings(study: &Study, findings: &mut Findings) -> Option<Self> {
        let settings = &study.settings;
        if !study.has_range_model() {
            return None;
        }
        let history = economy::cost_history(study, findings);
        let mut model = |settings: &Settings| model(study, settings, history.as_ref(), findings);
        let base = model(settings);
        let mut runs = vec![(BASE_RUN.to_owned(), base.clone())];
        if base.economy.correlation_method == Correlation::CommonFactor {
            let mut direct = base;
            direct.economy.correlation_method = Correlation::Direct;
            runs.push((DIRECT_RUN.to_owned(), direct));
        }
        for scenario in &study.scenarios {
            runs.push((scenario.name.clone(), model(&settings.changed_by(&scenario.changes))));
        }
        let (iterations, shown) = economy::iterations(settings, findings);
        let plan = Self { runs, iterations, shown, history };
        plan.check_size(settings, findings);
        Some(plan)
    }

    /// How many iterations it takes in all.
    pub fn work(&self) -> usize {
        self.iterations * self.runs.len()
    }

    fn check_size(&self, settings: &Settings, findings: &mut Findings) {
        if !settings.are_sound(&[Key::Iterations, Key::Claims]) {
            return;
        }
        let iterations = self.iterations;
        let claims = self.runs.iter().map(|(_, model)| model.claims).max().unwrap_or(0);
        if claims as f64 * iterations as f64 > limits::CLAIM_DRAWS {
            let message = format!(
                "{iterations} iterations of {claims} claims ({}) are over the limit of 10^12 \
                 claim draws",
                settings.source(Key::Claims)
            );
            findings.error(Code::OverLimit, settings.source(Key::Iterations), message);
        }
    }
}

/// A published parameter is never filled in silently.
fn require_published(settings: &Settings, findings: &mut Findings) {
    let decays = settings.values().settlement == SettlementType::Decay;
    for &key in Key::ALL {
        let setting = key.setting();
        if !setting.published || settings.mentions(key) || (key == Key::Decay && !decays) {
            continue;
        }
        let (label, expected) = (key.full_label(), setting.field.expected());
        if let Some(blank) = settings.blanks.get(&key) {
            findings.error(
                Code::SettingMissing,
                blank,
                format!("{label} is blank; expected {expected}"),
            );
        } else {
            let near =
                settings.sections.get(&setting.section).or(settings.sections.values().next());
            findings.error(
                Code::SettingMissing,
                near.map(ToString::to_string).unwrap_or_default(),
                format!(
                    "{label} is missing; expected it under \"{}\", with {expected} to its right",
                    setting.section.heading()
                ),
            );
        }
    }
}

fn model(
    study: &Study,
    settings: &Settings,
    history: Option<&History>,
    findings: &mut Findings,
) -> RangeModel {
    require_published(settings, findings);
    let economy = economy::economy(settings, history, findings);
    RangeModel {
        claims: settings.values().claims,
        distribution: distribution(settings, findings),
        mean: settings.values().mean,
        sd: settings.values().standard_deviation,
        settlement: match settings.values().settlement {
            SettlementType::Fixed => Settlement::Fixed,
            SettlementType::Uniform => Settlement::Uniform,
            SettlementType::Pattern => Settlement::Pattern(pattern(study, settings, findings)),
            SettlementType::Decay => Settlement::Decay(settings.values().decay),
        },
        steps: steps(settings, economy.steps_a_year, findings),
        fixed_claim: economy::fixed_claim(settings, &economy, findings),
        economy,
        seed: settings.values().seed,
    }
}

fn distribution(settings: &Settings, findings: &mut Findings) -> Distribution {
    let distribution = settings.values().distribution;
    let spread = settings.values().standard_deviation / settings.values().mean;
    if spread == 0.0 || !settings.are_sound(&[Key::Mean, Key::StandardDeviation]) {
        return distribution;
    }
    let place = settings.source(Key::StandardDeviation);
    // Beyond these, spreadsheets cannot work out the quantiles that the Loss Generator tab needs.
    let (low, high) =
        if distribution == Distribution::Gamma { (0.01, 5.0) } else { (1e-6, 1000.0) };
    if !(low..=high).contains(&spread) {
        let name = settings.value(Key::Distribution);
        findings.error(
            Code::SettingsConflict,
            place,
            format!(
                "Standard Deviation is {spread} times the mean; a {name} distribution takes 0, or \
                 {low} to {high} times"
            ),
        );
    }
    let negative = normal::cdf(-1.0 / spread);
    if distribution == Distribution::Normal && negative > 0.001 {
        findings.warn(
            Code::ClaimsNegative,
            place,
            format!(
                "a normal distribution this wide makes {:.1}% of the claims negative; they are \
                 kept, so that the mean holds",
                negative * 100.0
            ),
        );
    }
    distribution
}

fn steps(settings: &Settings, steps_a_year: usize, findings: &mut Findings) -> usize {
    let (years, place) = (settings.values().horizon, settings.source(Key::Horizon));
    let exact = years * steps_a_year as f64;
    let steps = exact.round().max(1.0);
    if steps > limits::STEPS as f64 {
        let message = format!(
            "{years} years at {steps_a_year} steps a year ({}) make {steps} steps; the limit is {}",
            settings.source(Key::TimeStep),
            limits::STEPS
        );
        findings.error(Code::OverLimit, place, message);
    } else if (exact - steps).abs() > 0.02 {
        let taken = steps / steps_a_year as f64;
        findings.warn(
            Code::SettingRounded,
            place,
            format!(
                "Settlement (years) of {years} is taken as {taken:.3}, a whole number of steps"
            ),
        );
    }
    steps as usize
}

fn pattern(study: &Study, settings: &Settings, findings: &mut Findings) -> Vec<PatternPeriod> {
    let Some(table) = study.payment_pattern() else {
        let message = "Settlement type is Payment Pattern; expected a table headed \"Years to \
                       Settlement\" and \"Share Settled\"";
        findings.error(Code::SettingMissing, settings.source(Key::Settlement), message);
        return Vec::new();
    };
    let (mut periods, mut start, mut settled) = (Vec::new(), 0.0, 0.0);
    for (row, (years, given)) in table.numbers(0).into_iter().zip(table.numbers(1)).enumerate() {
        let share =
            if table.kind == TableKind::CumulativePattern { given - settled } else { given };
        if years <= start {
            findings.error(
                Code::TableInvalid,
                table.cell(row, 0),
                format!("{years} follows {start} in the payment pattern; expected rising times"),
            );
        } else if share < -1e-12 {
            findings.error(
                Code::TableInvalid,
                table.cell(row, 1),
                format!("the cumulative share falls to {given}; expected it to rise"),
            );
        }
        periods.push(PatternPeriod { years, share });
        (start, settled) = (years, settled + share);
    }
    let total = format!("the payment pattern adds up to {:.1}%", settled * 100.0);
    if settled > 1.005 {
        findings.error(
            Code::TableInvalid,
            &table.place,
            total
                + "; expected 100%. For shares that are added up, head the column \"Cumulative \
                   Share Settled\"",
        );
    } else if settled < 0.995 {
        findings.warn(
            Code::PatternIncomplete,
            &table.place,
            total + "; the rest settles at the horizon",
        );
    }
    if periods.iter().any(|period| period.share > 0.0 && period.years > settings.values().horizon) {
        findings.warn(
            Code::PatternIncomplete,
            settings.source(Key::Horizon),
            "the payment pattern runs past Settlement (years); the later claims settle at the \
             horizon",
        );
    }
    periods
}
