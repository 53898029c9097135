//! Checks the inputs of ratemaking, loss rating, ULAE and the inflation cycle, and runs those that have data.

mod checker;
pub mod cycle;
pub mod linked;
pub mod loss_rating;
pub mod ratemaking;

pub mod ulae;

use super::Study;
use super::reserves::Reserves;
use super::settings::Section;
use super::tables::{DataTable, TableKind};
use crate::error::{Code, Findings};
use checker::Checker;
use linked::Source;

/// What the four models gave.
#[derive(Debug, Default)]
pub struct Pricing {
    pub ratemaking: Option<ratemaking::Ratemaking>,
    pub loss_rating: Option<loss_rating::LossRating>,
    pub ulae: Option<ulae::Ulae>,
    pub cycle: Option<cycle::Cycle>,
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
    pub fn run(study: &Study, reserves: Option<&Reserves>, findings: &mut Findings) -> Self {
        let has_offset = study.settings.values().investment_rate.is_some();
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
                Code::OverLimit,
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
        let ulae = study.uses(Section::Ulae).then(|| ulae::run(&mut checker)).flatten();
        let pricing = Self {
            ratemaking: study
                .uses(Section::Ratemaking)
                .then(|| ratemaking::run(&mut checker, ulae.as_ref()))
                .flatten(),
            loss_rating: study
                .uses(Section::LossRating)
                .then(|| loss_rating::run(&mut checker))
                .flatten(),
            cycle: study.uses(Section::Cycle).then(|| cycle::run(&mut checker)).flatten(),
            ulae,
        };
        let anything_runs = reserves.is_some() || study.has_range_model() || pricing.has_any();
        let Checker { missing, findings, .. } = checker;
        if anything_runs { &mut findings.warnings } else { &mut findings.errors }
            .extend(missing.into_iter().filter(|_| is_sound));
        pricing
    }
}
