//! The evidence about lists: premium and the like, and the diagonals of a triangle that has a sheet for each valuation.

use crate::study::settings::Basis;
use std::collections::BTreeMap;

use super::evidence::{Candidate, Claim, Series, Weighed};
use super::figures;
use super::titles::{self, Titles};
use crate::input::find::List;
use crate::input::layout::amounts::Amount;
use crate::input::layout::block::{self, Piece};
use crate::input::layout::choices::Choices;
use crate::input::lexicon::{Meaning, Words};
use crate::input::number::Decimal;
use crate::study::field::{plain, quoted};
use crate::study::segment::{ByOrigin, Side};
use crate::study::sources::{Holds, Range, Scale, SourceRow};

/// The kind of figures by origin that a heading names, and how well it suits.
pub fn by_origin(words: &Words) -> Option<(ByOrigin, u8)> {
    let kinds = [
        (Meaning::Adjusting, ByOrigin::AdjustingPaid),
        (Meaning::Premium, ByOrigin::Premium),
        (Meaning::Exposure, ByOrigin::Exposure),
    ];
    let (_, kind) = kinds.into_iter().find(|(meaning, _)| words.says(*meaning))?;
    let is_other =
        words.says_any(&[Meaning::Ratio, Meaning::LossRatio, Meaning::Working, Meaning::Change])
            || kind == ByOrigin::AdjustingPaid && !words.says(Meaning::Paid);
    (!is_other).then_some((
        kind,
        1 + u8::from(words.says(Meaning::Earned)) - u8::from(words.says(Meaning::Written)),
    ))
}

fn row(list: &List) -> SourceRow {
    SourceRow {
        sheet: list.grid.name.to_string(),
        range: list.range.clone(),
        origins: Some(list.labels.clone()),
        ..SourceRow::default()
    }
}

/// Adds the series, and the triangles that lists make up together.
pub fn weigh(lists: &[List], weighed: &mut Weighed, choices: &Choices) {
    let tables: Vec<(&str, Range)> = weighed
        .tables
        .iter()
        .flat_map(|table| {
            table.table.sheets.iter().map(|sheet| {
                (
                    &*sheet.grid.name,
                    sheet.range(
                        table.table.range().columns.first(),
                        table.table.range().columns.last(),
                    ),
                )
            })
        })
        .collect();
    let is_free = |list: &&List| {
        !tables.iter().any(|(sheet, range)| {
            **sheet == *list.grid.name
                && range.spans(list.range.rows.first(), list.range.columns.first())
        })
    };
    let lists: Vec<&List> = lists.iter().filter(is_free).collect();
    weighed.series = lists.iter().filter_map(|list| series(list, choices)).collect();
    if weighed.candidates.is_empty() {
        weighed.candidates = diagonals(&lists, choices);
    }
}

fn series(list: &List, choices: &Choices) -> Option<Series> {
    let heading = Words::read(&list.heading);
    let titles = Titles::read(
        &[list.own_title.as_slice(), std::slice::from_ref(&list.heading)].concat(),
        &list.titles,
        &list.grid.name,
    );
    // A column that only names a line, under a title or on a sheet that names the kind.
    let is_bare = titles::measure(&heading).is_none()
        && !heading.says_any(&[
            Meaning::Ratio,
            Meaning::LossRatio,
            Meaning::Ultimate,
            Meaning::Working,
            Meaning::Length,
        ])
        && !heading.name().is_empty();
    let by_title = || {
        titles
            .above
            .iter()
            .filter(|words| {
                !words.name().is_empty()
                    || !words.says(Meaning::Origin)
                    || by_origin(words).is_some()
            })
            .take(2)
            .chain([&titles.sheet])
            .find_map(by_origin)
            .filter(|_| is_bare || heading.is_just(Meaning::Amount))
    };
    let (kind, rank) = by_origin(&heading).or_else(by_title)?;
    // Of Schedule P, only Part 1 has figures by origin.
    titles.all().filter_map(titles::statement_part).all(|(part, _)| part == 1).then_some(())?;
    let piece =
        Piece { grid: list.grid, range: &list.range, origins: Some(&list.labels), ages: None };
    let origins = piece
        .axis(piece.origins, list.range.columns.count() == 1, choices)
        .ok()?
        .labels
        .into_iter()
        .flatten()
        .map(|label| label.position())
        .collect();
    let cells =
        list.range.rows.iter().flat_map(|row| {
            list.range.columns.iter().map(move |column| list.grid.get(row, column))
        });
    let values: Vec<f64> = cells
        .filter_map(|datum| {
            [Decimal::Point, Decimal::Comma]
                .into_iter()
                .find_map(|decimal| Amount::read(datum, decimal).number())
        })
        .collect();
    let side = titles::side(&heading);
    // Adjusting expense is printed as direct and as ceded, and is wanted net.
    let scale = Scale::Factor(if kind == ByOrigin::AdjustingPaid && side == Some(Side::Ceded) {
        -1.0
    } else {
        1.0
    });
    let row = SourceRow {
        holds: Holds::ByOrigin(kind),
        side,
        scale,
        reason: format!("{} says so", quoted(&list.heading)),
        ..row(list)
    };
    let mut naming = titles.naming();
    naming.scale = naming.scale.map(|scale| {
        (scale / list.grid.format(list.range.rows.first(), list.range.columns.first()).divisor)
            .max(1.0)
    });
    Some(Series {
        row,
        kind,
        rank,
        naming,
        origins,
        mean: values.iter().sum::<f64>() / values.len().max(1) as f64,
    })
}

/// Lists under one heading, each on a sheet of its own with a date in its title or its name.
fn diagonals(lists: &[&List], choices: &Choices) -> Vec<Candidate> {
    let mut by_heading = BTreeMap::<(String, String), Vec<(&List, SourceRow)>>::new();
    for list in lists.iter().filter(|list| {
        list.range.columns.count() == 1 && titles::measure(&Words::read(&list.heading)).is_some()
    }) {
        let has_date = |ages: Option<&Range>| {
            Piece { grid: list.grid, range: &list.range, origins: None, ages }.valuation().is_some()
        };
        let mut cells = list
            .title_cells
            .iter()
            .map(|&(row, column)| Some(Range::area((row, row), (column, column))))
            .chain([None]);
        if let Some(ages) = cells.find(|ages| has_date(ages.as_ref())) {
            by_heading
                .entry((list.own_title.clone().unwrap_or_default(), plain(&list.heading)))
                .or_default()
                .push((list, SourceRow { ages, ..row(list) }));
        }
    }
    let candidate = |parts: Vec<(&List, SourceRow)>| {
        let pieces: Vec<Piece> = parts
            .iter()
            .map(|(list, row)| Piece {
                grid: list.grid,
                range: &row.range,
                origins: row.origins.as_ref(),
                ages: row.ages.as_ref(),
            })
            .collect();
        let (first, read) = (
            parts[0].0,
            block::read(&pieces, choices)
                .ok()
                .filter(|read| read.errors.is_empty() && read.raw.axes.ages.len() > 1)?,
        );
        let titles = Titles::read(
            &[first.own_title.as_slice(), std::slice::from_ref(&first.heading)].concat(),
            &[],
            "",
        );
        let mut candidate =
            Candidate { naming: titles.naming(), raws: vec![read.raw], ..Candidate::default() };
        titles.add_clues(&mut candidate);
        candidate.said(Claim::Basis(Basis::Cumulative), 1, "each sheet is one valuation");
        figures::add_clues(&mut candidate);
        Some(Candidate { rows: parts.into_iter().map(|(_, row)| row).collect(), ..candidate })
    };
    by_heading.into_values().filter(|parts| parts.len() > 2).filter_map(candidate).collect()
}
