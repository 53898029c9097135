//! Everything that was read from one input, and which models it has data for.

use std::collections::BTreeMap;

use super::history::History;
use super::segment;
use super::settings::{Key, Scenario, Section, Settings};
use super::tables::{DataTable, TableKind};
use crate::error::{Code, Findings};
use crate::reserving::selection::Selections;

/// Everything that was read from one input.
#[derive(Clone, Debug, Default)]
pub struct Study {
    /// Where its data came from, and the runs before this one.
    pub history: History,
    pub settings: Settings,
    pub scenarios: Vec<Scenario>,
    pub tables: Vec<DataTable>,
    /// Whether every iteration of every segment is kept, as a back-test needs.
    pub keeps_all: bool,
    pub triangles: segment::Triangles,
    /// The actuary's choices in a results workbook, by segment name.
    pub selections: BTreeMap<String, Selections>,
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
            Code::NothingFound,
            "",
            "nothing to work on was found. Expected a triangle, a table with origin and \
             development columns, or labels such as \"No. of Claims\" with a value to their \
             right; `lossbook template` writes examples",
        );
        // The nearest miss says more than that nothing was found, so it comes first.
        findings.errors.splice(..0, self.triangles.passed_over.iter().take(10).cloned());
    }
}
