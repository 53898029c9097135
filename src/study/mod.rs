//! Typed inputs, each with the cell that it came from; running the models on them; typed results.

pub mod backtest;
pub mod economy;
pub mod field;
pub mod history;
mod json;
pub mod place;
pub mod pricing;
pub mod range_model;
pub mod ranges;
pub mod reserves;
pub mod segment;
pub mod settings;
pub mod tables;

use crate::error::{Error, Findings, Note};
use crate::simulation::batches::Progress;
use range_model::RangeResults;
use reserves::Reserves;
use settings::{Key, Scenario, Section, Settings};
use tables::{DataTable, TableKind};

/// Everything that was read from one input.
#[derive(Clone, Debug, Default)]
pub struct Study {
    /// The input file's name.
    pub name: String,
    pub sha256: String,
    pub settings: Settings,
    pub scenarios: Vec<Scenario>,
    pub tables: Vec<DataTable>,
    /// Whether every iteration of every segment is kept, as a back-test needs.
    pub keeps_all: bool,
    pub triangles: segment::Triangles,
    /// The actuary's choices in a results workbook, by segment name.
    pub selections: std::collections::BTreeMap<String, crate::reserving::selection::Selections>,
    /// Of a results workbook: the run that made it, and those before, the latest first.
    pub record: Option<history::Record>,
    pub earlier_runs: Vec<history::Run>,
    pub release: history::Release,
}

/// A study and what the models made of it.
#[derive(Debug)]
pub struct Outcome {
    pub study: Study,
    pub warnings: Vec<Note>,
    pub range_model: Option<RangeResults>,
    pub reserves: Option<Reserves>,
    pub ranges: Option<ranges::Ranges>,
    pub pricing: pricing::Pricing,
}

impl Study {
    /// The table of this kind, if the input has one.
    pub fn table(&self, kind: TableKind) -> Option<&DataTable> {
        self.tables.iter().find(|table| table.kind == kind)
    }

    /// The table of shares settled, or else that of cumulative shares.
    pub fn payment_pattern(&self) -> Option<&DataTable> {
        self.table(TableKind::PaymentPattern).or(self.table(TableKind::CumulativePattern))
    }

    /// The units of its amounts, where all its segments state the same.
    pub fn units(&self) -> &str {
        let mut units = self.triangles.segments.iter().map(|segment| segment.units.as_deref());
        let first = units.next().flatten();
        first.filter(|_| units.all(|other| other == first)).unwrap_or("the input's own units")
    }

    /// Whether the study has a range model: any setting that describes its claims, even a blank one.
    pub fn has_range_model(&self) -> bool {
        let of_claims =
            |key: &Key| matches!(key.setting().section, Section::Losses | Section::Decay);
        let is_there =
            |key: &Key| self.settings.mentions(*key) || self.settings.blanks.contains_key(key);
        Key::ALL.iter().any(|key| of_claims(key) && is_there(key))
    }

    /// Whether a section's settings bear on any model that has data.
    pub fn uses(&self, section: Section) -> bool {
        let has_triangles = !self.triangles.segments.is_empty();
        match section {
            Section::Reading | Section::Reserving | Section::Ranges => has_triangles,
            Section::Losses | Section::Decay => self.has_range_model(),
            Section::Workbook => true,
            Section::Ulae
                if self.triangles.segments.iter().any(|segment| {
                    segment.by_origin.contains_key(&segment::ByOrigin::AdjustingPaid)
                }) =>
            {
                true
            }
            Section::Ratemaking | Section::Ulae | Section::LossRating | Section::Cycle => {
                self.settings.mentions_any(section)
                    || self.tables.iter().any(|table| table.kind.spec().section == Some(section))
            }
            _ => has_triangles || self.has_range_model(),
        }
    }

    /// Refuses a study that no model can work on, unless an error already says why.
    pub fn require_data(&self, findings: &mut Findings) {
        let models = [
            Section::Losses,
            Section::Reserving,
            Section::Ratemaking,
            Section::Ulae,
            Section::LossRating,
            Section::Cycle,
        ];
        if models.into_iter().any(|section| self.uses(section)) || !findings.errors.is_empty() {
            return;
        }
        findings.error(
            "",
            "nothing to work on was found. Expected a triangle, a table with origin and development columns, \
             or labels such as \"No. of Claims\" with a value to their right; `lossbook template` writes examples",
        );
        findings.errors.extend(self.triangles.passed_over.iter().take(10).cloned());
    }

    /// Runs every model that has data. `findings` holds what reading the input brought up.
    pub fn run(
        self,
        mut findings: Findings,
        listener: Option<&(dyn Fn(f64) + Sync)>,
    ) -> Result<Outcome, Error> {
        let plan = range_model::Plan::of(&self, &mut findings);
        self.require_data(&mut findings);
        let mut reserves = Reserves::of(&self, &mut findings);
        let range_plan =
            reserves.as_ref().map(|reserves| ranges::Plan::of(&self, reserves, &mut findings));
        let pricing = pricing::Pricing::of(&self, reserves.as_ref(), &mut findings);
        let mut findings = Findings { warnings: findings.finish()?, errors: Vec::new() };

        let work = range_plan
            .as_ref()
            .zip(reserves.as_ref())
            .map_or(0, |(plan, reserves)| plan.work(reserves));
        let progress =
            Progress::new(work + plan.as_ref().map_or(0, range_model::Plan::work), listener);
        let range_model = plan.map(|plan| plan.run(&progress)).transpose()?;
        let ranges = range_plan
            .zip(reserves.as_mut())
            .map(|(plan, reserves)| plan.run(&self, reserves, &progress));
        reserves.iter().for_each(|reserves| reserves.warn(&self, &mut findings));
        Ok(Outcome {
            warnings: findings.finish()?,
            study: self,
            range_model,
            reserves,
            ranges,
            pricing,
        })
    }
}
