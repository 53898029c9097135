//! Gives each segment its premium, exposure and adjusting expense from the lists of the file.

use std::collections::{HashMap, HashSet};

use super::books::{conversion, converted, units_of};
use super::draft::{Book, Draft};
use crate::error::{Code, Note};
use crate::input::weigh::{Series, WeighedTable};
use crate::study::field::plain;
use crate::study::segment::{ByOrigin, Component, Side};
use crate::study::sources::{Holds, Scale, SourceRow};

/// The series, filed by what can tie them to a segment.
#[derive(Default)]
struct Filed<'a> {
    by_row: HashMap<(&'a str, u32), Vec<&'a Series>>,
    by_name: HashMap<String, Vec<&'a Series>>,
    by_sheet: HashMap<&'a str, Vec<&'a Series>>,
}

impl<'a> Filed<'a> {
    fn new(all: &'a [Series]) -> Self {
        let mut filed = Self::default();
        for series in all {
            let (row, naming) = (&series.row, &series.naming);
            filed.by_row.entry((&row.sheet, row.range.rows.last())).or_default().push(series);
            filed.by_sheet.entry(&row.sheet).or_default().push(series);
            let names = naming.statement_line.as_ref().map_or_else(
                || vec![plain(&naming.own), plain(&naming.sheet)],
                |letter| vec![format!("Part {letter}")],
            );
            names
                .into_iter()
                .filter(|name| !name.is_empty())
                .for_each(|name| filed.by_name.entry(name).or_default().push(series));
        }
        filed
    }
}

/// How well a series suits a side of reinsurance: its own, then none, then net.
fn suits(series: &Series, side: Option<Side>) -> u8 {
    match (series.row.side, side) {
        (own, side) if own == side && own.is_some() => 4,
        (Some(Side::Net), None) => 3,
        (None, _) => 2,
        (Some(Side::Gross), None) => 1,
        _ => 0,
    }
}

/// The rows of the series of each book.
pub fn attach(
    books: &[Book],
    drafts: &mut [Draft],
    all: &[Series],
    tables: &[WeighedTable],
    doubts: &mut Vec<(String, Note)>,
) -> Vec<Vec<SourceRow>> {
    let (filed, mut used) = (Filed::new(all), HashSet::new());
    let takes_premium =
        |book: &&Book| !matches!(book.component, Some(Component::Alae | Component::Salvage));
    let lines = books
        .iter()
        .filter(takes_premium)
        .map(|book| plain(&format!("{}{}", book.naming.sheet, book.naming.own)))
        .collect::<HashSet<_>>()
        .len();
    let mut sharing = HashMap::<String, usize>::new();
    books.iter().filter(takes_premium).for_each(|book| {
        *sharing.entry(drafts[book.members[0]].sheet().to_owned()).or_default() += 1
    });
    let mut rows = Vec::new();
    for book in books {
        let first = &drafts[book.members[0]];
        let groups = first
            .candidate
            .table
            .filter(|_| book.is_split)
            .map(|table| &tables[table].roles.groups);
        let segments: Vec<(String, Vec<String>)> = match groups {
            Some(groups) => groups
                .iter()
                .map(|group| {
                    (
                        format!("{} {}", book.name, group.name).trim().to_owned(),
                        vec![plain(&group.line)],
                    )
                })
                .collect(),
            None => vec![(
                book.name.clone(),
                book.naming.statement_line.as_ref().map_or_else(
                    || vec![plain(&book.naming.own), plain(&book.naming.sheet)],
                    |letter| vec![format!("Part {letter}")],
                ),
            )],
        };
        let mut own_rows = Vec::new();
        for (kind, (segment, names)) in ByOrigin::ALL
            .into_iter()
            .flat_map(|kind| segments.iter().map(move |segment| (kind, segment)))
        {
            if !takes_premium(&book)
                || book
                    .members
                    .iter()
                    .any(|member| drafts[*member].holds == Some(Holds::ByOrigin(kind)))
            {
                continue;
            }
            let members = || book.members.iter().map(|member| &drafts[*member].candidate.rows[0]);
            let beside: Vec<&Series> = members()
                .filter(|_| groups.is_none())
                .flat_map(|row| {
                    filed
                        .by_row
                        .get(&(row.sheet.as_str(), row.range.rows.last()))
                        .into_iter()
                        .flatten()
                        .filter(|series| {
                            series.row.origins.as_ref().map(|labels| labels.columns.first())
                                == row.origins.as_ref().map(|labels| labels.columns.first())
                        })
                })
                .copied()
                .collect();
            let named: Vec<&Series> = names
                .iter()
                .flat_map(|name| filed.by_name.get(name).into_iter().flatten().take(200))
                .copied()
                .collect();
            let is_alone = groups.is_none_or(|groups| groups.len() == 1)
                && book.naming.statement_line.is_none();
            let on_sheet = filed
                .by_sheet
                .get(first.sheet())
                .filter(|_| is_alone && (sharing[first.sheet()] == 1 || lines == 1))
                .cloned()
                .unwrap_or_default();
            let anywhere: Vec<&Series> =
                all.iter().take(if is_alone && lines == 1 { 1000 } else { 0 }).collect();
            let overlaps = |series: &&Series| {
                first.axes().is_some_and(|axes| {
                    !axes.is_dated
                        || axes.origins.iter().any(|origin| {
                            series.origins.iter().any(|start| {
                                (origin.start - 11..origin.start + axes.origin_months as i32)
                                    .contains(start)
                            })
                        })
                })
            };
            let Some(found) = [beside, named, on_sheet, anywhere]
                .into_iter()
                .map(|list| {
                    list.into_iter()
                        .filter(|series| series.kind == kind)
                        .filter(overlaps)
                        .collect::<Vec<_>>()
                })
                .find(|list| list.iter().any(|series| suits(series, book.side) > 0))
            else {
                continue;
            };
            let best = found
                .iter()
                .rev()
                .max_by_key(|series| {
                    (suits(series, book.side) > 0, series.rank, suits(series, book.side))
                })
                .copied();
            let ceded = found
                .iter()
                .find(|series| {
                    kind == ByOrigin::AdjustingPaid
                        && series.row.scale == Scale::Factor(-1.0)
                        && best.is_some_and(|best| best.row.side == Some(Side::Gross))
                })
                .copied();
            used.extend(found.iter().map(|series| series.row.place()));
            for series in best.into_iter().chain(ceded) {
                let size = first.total() / first.axes().map_or(1, |axes| axes.origins.len()) as f64;
                let factor = conversion(series.naming.scale, book.naming.scale, series.mean, size)
                    .filter(|_| kind == ByOrigin::Premium && first.scale != Scale::Premium);
                doubts.extend(
                    factor
                        .map(|factor| (series.row.place(), converted(series.row.place(), factor))),
                );
                let units = if first.scale == Scale::Premium {
                    units_of(&series.naming)
                } else {
                    book.units.clone()
                };
                own_rows.push(SourceRow {
                    segment: segment.clone(),
                    side: book.side,
                    scale: factor.map_or(series.row.scale, Scale::Factor),
                    units,
                    is_in_total: book.is_in_total,
                    ..series.row.clone()
                });
            }
        }
        rows.push(own_rows);
    }
    let lacks_premium = rows.iter().zip(books).any(|(rows, book)| {
        takes_premium(&book)
            && rows.iter().all(|row| row.holds != Holds::ByOrigin(ByOrigin::Premium))
            && book
                .members
                .iter()
                .all(|member| drafts[*member].holds != Some(Holds::ByOrigin(ByOrigin::Premium)))
    });
    if let Some(series) = all.iter().find(|series| {
        lacks_premium
            && series.kind == ByOrigin::Premium
            && series.naming.statement_line.is_none()
            && !used.contains(&series.row.place())
    }) {
        doubts.push((
            series.row.place(),
            Note::new(
                Code::MethodLacksData,
                series.row.place(),
                "this premium is not used, as nothing ties it to a segment; the Sources table can",
            ),
        ));
    }
    rows
}
