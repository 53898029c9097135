//! A ULAE book's losses and reserves, taken from the reviewed triangles.

use crate::reserving::mack::is_yearly;
use crate::study::field::plain;
use crate::study::pricing::checker::Checker;
use crate::study::pricing::linked::{Item, Linked, Source};
use crate::study::segment::ByOrigin;
use crate::triangle::Measure;
use crate::ulae::Book;

/// The segments that stand behind one book. They have yearly paid triangles with the same axes.
pub(super) struct Triangles<'a>(Vec<Source<'a>>);

impl<'a> Triangles<'a> {
    pub(super) fn for_book(name: &str, checker: &Checker<'a>) -> Option<Self> {
        let is_alone = checker.study.triangles.segments.len() == 1;
        let belongs = |source: &&Source| {
            if name.is_empty() {
                source.is_in_total || is_alone
            } else {
                plain(&source.segment.name) == plain(name)
            }
        };
        let sources: Vec<Source> = checker.sources.iter().filter(belongs).copied().collect();
        let axes = &sources.first()?.segment.axes;
        let is_whole = !name.is_empty() || is_alone || sources.len() == checker.in_total;
        let fits =
            |source: &Source| source.review.base == Measure::Paid && source.segment.axes == *axes;
        (is_whole
            && is_yearly(axes)
            && axes.age_now(axes.origins.len() - 1) == axes.ages[0]
            && sources.iter().all(fits))
        .then_some(Self(sources))
    }

    pub(super) fn total(&self, figure: impl Fn(&Source) -> Option<Linked>) -> Option<Linked> {
        self.0.iter().map(figure).sum()
    }

    pub(super) fn origins(&self) -> usize {
        self.0[0].segment.axes.origins.len()
    }

    /// The origin whose first year ends in this calendar year.
    pub(super) fn origin_of(&self, year: f64) -> Option<usize> {
        self.0[0]
            .segment
            .axes
            .origins
            .iter()
            .position(|origin| f64::from((origin.start + 11) / 12) == year)
    }

    pub(super) fn latest_year(&self) -> f64 {
        f64::from((self.0[0].segment.axes.origins[self.origins() - 1].start + 11) / 12)
    }

    /// What was paid on each accident year, newest first, in the year in which `newest` was new.
    pub(super) fn payments(&self, newest: usize) -> Option<Vec<Linked>> {
        let added = |source: &Source, age: usize| {
            let to_date = |column: usize| {
                Some(source.link(
                    source.review.base_triangle().get(newest - age, column)?,
                    Item::Paid(newest - age, column),
                ))
            };
            Some(to_date(age)? - age.checked_sub(1).map_or(Some(Linked::default()), to_date)?)
        };
        (0..=newest.min(self.0[0].segment.axes.ages.len() - 1))
            .map(|age| self.total(|source| added(source, age)))
            .collect()
    }

    /// All of a book but its calendar years.
    pub(super) fn book(&self) -> Option<Book<Linked>> {
        let last = self.origins() - 1;
        let exposure =
            |age: usize| self.total(|source| source.by_origin(ByOrigin::Exposure, last - age));
        let case_reserves = self.total(|source| {
            Some(source.link(source.review.case_reserves()?, Item::CaseReserves))
        })?;
        let flows: Vec<Vec<f64>> = self
            .0
            .iter()
            .map(|source| source.review.timing.spread(&source.review.unpaid))
            .collect();
        let in_period = |period: usize| {
            self.0
                .iter()
                .zip(&flows)
                .map(|(source, flows)| source.link(flows[period], Item::CashFlow(period)))
                .sum()
        };
        Some(Book {
            payments: self
                .payments(last)?
                .into_iter()
                .enumerate()
                .map(|(age, paid)| (paid, exposure(age)))
                .collect(),
            latest_incurred: self.total(|source| Some(source.ultimate(last)))?,
            ibnr: self
                .total(|source| Some(source.link(source.review.unpaid_total(), Item::Unpaid)))?
                - case_reserves.clone(),
            case_reserves,
            run_off: (0..flows[0].len()).map(in_period).collect(),
            ..Book::default()
        })
    }
}
