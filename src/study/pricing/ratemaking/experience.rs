//! The years of experience behind an indication, from a table or from a segment.

use crate::error::Code;
use crate::study::pricing::checker::Checker;
use crate::study::pricing::linked::{Item, Linked, Source};
use crate::study::segment::ByOrigin;
use crate::study::tables::TableKind;

/// One year of experience, with its cells.
#[derive(Clone, Debug)]
pub struct Experience {
    pub start: Linked,
    pub premium: Linked,
    pub losses: Linked,
    pub exposure: Option<Linked>,
    pub claims: Option<Linked>,
    pub weight: Option<Linked>,
}

pub(super) fn from_table(checker: &mut Checker) -> Option<Vec<Experience>> {
    let table = checker.study.table(TableKind::Experience)?;
    let year = |row: usize| {
        let cell = |column| table.linked(row, column);
        Some(Experience {
            start: cell(0)?,
            premium: cell(1)?,
            losses: cell(2)?,
            exposure: cell(3),
            claims: cell(4),
            weight: None,
        })
    };
    Some(
        checker
            .in_order(table, (0..table.rows.len()).collect(), 0)
            .into_iter()
            .filter_map(year)
            .collect(),
    )
}

pub(super) fn from_segment(source: &Source) -> Option<Vec<Experience>> {
    let (axes, counts) = (&source.segment.axes, source.review.ultimate_counts());
    let year = |origin: usize| {
        Some(Experience {
            start: Linked::constant(f64::from(axes.origins[origin].start) / 12.0),
            premium: source
                .by_origin(ByOrigin::Premium, origin)
                .filter(|_| axes.age_now(origin) >= 12)?,
            losses: source.ultimate(origin),
            exposure: source.by_origin(ByOrigin::Exposure, origin),
            claims: counts
                .as_ref()
                .and_then(|counts| counts[origin])
                .filter(|count| *count > 0.0)
                .map(|count| source.link(count, Item::UltimateCount(origin))),
            weight: None,
        })
    };
    Some((0..axes.origins.len()).filter_map(year).collect::<Vec<_>>())
        .filter(|years| !years.is_empty())
}

/// Keeps exposure and claims only if every year has them, and adds the weights.
pub(super) fn complete(checker: &mut Checker, years: &mut [Experience]) -> Option<()> {
    for column in
        [(|year| &mut year.exposure) as fn(&mut Experience) -> &mut Option<Linked>, |year| {
            &mut year.claims
        }]
    {
        let known = years.iter_mut().map(column).filter(|figure| figure.is_some()).count();
        if known > 0 && known < years.len() {
            checker.findings.warn(
                Code::MethodLacksData,
                "",
                "exposure or claim counts are missing for some years of the rate indication, so \
                 that column is not used",
            );
            years.iter_mut().for_each(|year| *column(year) = None);
        }
    }
    let Some(table) = checker.study.table(TableKind::YearWeights).filter(|_| !years.is_empty())
    else {
        return Some(());
    };
    let rows = checker.in_order(table, (0..table.rows.len()).collect(), 0);
    for year in years.iter_mut() {
        let row =
            rows.iter().find(|&&row| table.rows[row].number(0) == Some(year.start.value.floor()));
        year.weight = Some(row.and_then(|&row| table.linked(row, 1)).unwrap_or_default());
    }
    let counts =
        years.iter().any(|year| year.weight.as_ref().is_some_and(|weight| weight.value > 0.0));
    if !counts {
        checker.findings.error(
            Code::TableInvalid,
            &table.place,
            "no year of experience has a weight above zero",
        );
    }
    counts.then_some(())
}
