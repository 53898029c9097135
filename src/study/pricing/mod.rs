//! Checks the inputs of ratemaking, loss rating, ULAE and the inflation cycle, and runs those that have data.

pub mod cycle;
pub mod linked;
pub mod loss_rating;
pub mod ratemaking;
pub mod tables;
pub mod ulae;

use super::Study;
use super::reserves::Reserves;
use super::settings::{Key, Section};
use super::tables::{DataTable, TableKind};
use crate::error::{Findings, Note};
use linked::Source;

/// What the four models gave.
#[derive(Debug, Default)]
pub struct Pricing {
    pub ratemaking: Option<ratemaking::Ratemaking>,
    pub loss_rating: Option<loss_rating::LossRating>,
    pub ulae: Option<ulae::Ulae>,
    pub cycle: Option<cycle::Cycle>,
}

/// The study, and where to say what is wrong with it or missing from it.
struct Checker<'a> {
    study: &'a Study,
    sources: Vec<Source<'a>>,
    /// How many segments the portfolio's total has.
    in_total: usize,
    findings: &'a mut Findings,
    missing: Vec<Note>,
}

impl Checker<'_> {
    /// Says what a model that has part of its data still needs.
    fn lacks<T>(&mut self, section: Section, model: &str, needs: &str) -> Option<T> {
        let table = self
            .study
            .tables
            .iter()
            .find(|table| table.kind.spec().section == Some(section))
            .map(|table| &table.place);
        let place = self
            .study
            .settings
            .sections
            .get(&section)
            .or(table)
            .map(ToString::to_string)
            .unwrap_or_default();
        self.missing.push(Note::new(place, format!("{model} is not run: it needs {needs}")));
        None
    }

    /// The labels of those settings that have no number, for [`Self::lacks`].
    fn unset(&self, keys: &[Key]) -> Vec<String> {
        keys.iter()
            .filter(|key| self.study.settings.value(**key).number().is_none())
            .map(|key| key.full_label())
            .collect()
    }

    /// Some rows of a table in the order of a column. A value that occurs twice is an error.
    fn in_order(&mut self, table: &DataTable, mut rows: Vec<usize>, column: usize) -> Vec<usize> {
        let value = |row: usize| table.rows[row].number(column).unwrap_or(0.0);
        rows.sort_by(|a, b| value(*a).total_cmp(&value(*b)));
        if let Some(pair) = rows.windows(2).find(|pair| value(pair[0]) == value(pair[1])) {
            let message = format!(
                "{} {} is also at {}; expected one row for each",
                table.kind.spec().columns[column].field.label,
                value(pair[0]),
                table.cell(pair[0], column)
            );
            self.findings.error(table.cell(pair[1], column), message);
        }
        rows
    }

    fn table(&self, kind: TableKind) -> Option<&DataTable> {
        self.study.table(kind)
    }
}

/// The most rows of a table that the tabs work through. The list of large losses has no limit of its own.
fn most_rows(kind: TableKind) -> usize {
    match kind {
        TableKind::LayerLosses => usize::MAX,
        TableKind::ClosedClaims | TableKind::UlaePayments => 3000,
        _ => 600,
    }
}

impl Pricing {
    /// Whether any of the four ran.
    pub fn has_any(&self) -> bool {
        self.ratemaking.is_some()
            || self.loss_rating.is_some()
            || self.ulae.is_some()
            || self.cycle.is_some()
    }

    /// What is missing for a model is a warning if something else runs, and otherwise an error.
    pub fn of(study: &Study, reserves: Option<&Reserves>, findings: &mut Findings) -> Self {
        let has_offset = study.settings.value(Key::InvestmentRate).number().is_some();
        let is_used = |table: &&DataTable| match table.kind {
            TableKind::PaymentPattern | TableKind::CumulativePattern => has_offset,
            kind => matches!(
                kind.spec().section,
                Some(Section::Ratemaking | Section::Ulae | Section::LossRating)
            ),
        };
        if let Some(table) = study
            .tables
            .iter()
            .filter(is_used)
            .find(|table| table.rows.len() > most_rows(table.kind))
        {
            findings.error(
                &table.place,
                format!(
                    "{} is over the limit of {} rows",
                    table.kind.spec().title,
                    most_rows(table.kind)
                ),
            );
            return Self::default();
        }
        // A refused cell has its error already, and its gap must not be taken for a value.
        let is_sound = findings.errors.is_empty();
        let mut checker = Checker {
            study,
            sources: Source::all(study, reserves),
            in_total: reserves.map_or(0, |reserves| reserves.in_total().count()),
            findings,
            missing: Vec::new(),
        };
        let ulae = study.uses(Section::Ulae).then(|| ulae::of(&mut checker)).flatten();
        let pricing = Self {
            ratemaking: study
                .uses(Section::Ratemaking)
                .then(|| ratemaking::of(&mut checker, ulae.as_ref()))
                .flatten(),
            loss_rating: study
                .uses(Section::LossRating)
                .then(|| loss_rating::of(&mut checker))
                .flatten(),
            cycle: study.uses(Section::Cycle).then(|| cycle::of(&mut checker)).flatten(),
            ulae,
        };
        let anything_runs = reserves.is_some() || study.has_range_model() || pricing.has_any();
        let Checker { missing, findings, .. } = checker;
        if anything_runs { &mut findings.warnings } else { &mut findings.errors }
            .extend(missing.into_iter().filter(|_| is_sound));
        pricing
    }
}
