//! Reads a column of a long table or a claim listing.

use std::collections::BTreeMap;

use super::part::{self, Figures, Part, Parts};
use crate::error::{Code, Note};
use crate::input::grid::Datum;
use crate::input::layout::choices::Choices;
use crate::input::layout::frame::Slot;
use crate::input::layout::labels;
use crate::input::layout::raw::Raw;
use crate::input::layout::rows::{self, Stream};
use crate::input::weigh::WeighedTable;
use crate::study::field::{plain, quoted};
use crate::study::settings::Basis;
use crate::study::sources::{Certainty, SourceRow};

/// The number of the table that a row is a column of.
pub fn table_of(row: &SourceRow, tables: &[WeighedTable]) -> Option<usize> {
    let is_column = row.range.columns.count() == 1
        && row.ages.as_ref().is_some_and(|ages| ages.rows.count() > 1);
    let holds = |table: &WeighedTable| {
        table.table.sheets.iter().any(|sheet| {
            *sheet.grid.name == row.sheet && sheet.range(0, 0).rows.spans(row.range.rows.first())
        }) && row
            .origins
            .as_ref()
            .is_some_and(|origins| origins.columns.first() == table.roles.origin.at)
    };
    is_column.then(|| tables.iter().position(holds)).flatten()
}

/// Reads the rows that are one column of a table, on one sheet or several.
pub fn read(
    sources: &[&SourceRow],
    weighed: &WeighedTable,
    choices: &Choices,
) -> Result<Parts, Vec<Note>> {
    let (WeighedTable { table, roles, placed, .. }, row) = (weighed, sources[0]);
    let (at, mut notices) = (row.range.columns.first(), Vec::new());
    let named = |(heading, value): &(String, String)| {
        let column =
            table.columns.iter().find(|column| plain(&column.words.text) == plain(heading));
        column.map(|column| (column.at, value.clone())).ok_or_else(|| {
            vec![Note::new(
                Code::SourceInvalid,
                row.place(),
                format!("Only Rows names {}, and the table has no such column", quoted(heading)),
            )]
        })
    };
    let stream = Stream { at, only_rows: row.only_rows.as_ref().map(named).transpose()? };
    let is_dates = row.holds.measure().is_some_and(|measure| measure.is_count())
        && roles.is_listing
        && table.lines().filter_map(|line| line.get(at)).take(20).all(|datum| {
            !matches!(datum, Datum::Number(..20_000.0))
                && labels::alone(datum).is_none_or(|label| label.is_calendar())
        });
    let figures: Vec<Figures> = if is_dates {
        rows::counts(table, roles, placed, at, choices)
            .iter()
            .map(|raw| part::added_up(raw, &row.place(), true))
            .collect::<Result<_, _>>()
            .map_err(|fault| vec![fault])?
    } else {
        let mut read = rows::amounts(table, roles, placed, &stream, choices);
        if !read.errors.is_empty() {
            return Err(read.errors);
        }
        let is_listed = table.sheets.iter().flat_map(|sheet| {
            let own = sources.iter().find(|source| source.sheet == *sheet.grid.name);
            sheet
                .lines
                .iter()
                .map(move |line| own.is_some_and(|source| source.range.rows.contains(line.row)))
        });
        read.each
            .iter_mut()
            .zip(is_listed)
            .filter(|(_, is_listed)| !is_listed)
            .for_each(|(amount, _)| *amount = None);
        if row.certainty == Certainty::Stated && read.each.iter().all(Option::is_none) {
            return Err(vec![Note::new(
                Code::SourceInvalid,
                row.place(),
                "these cells have no amount, or none in the rows that Only Rows names",
            )]);
        }
        notices.append(&mut read.notices);
        match row.holds.measure() {
            Some(measure) => {
                triangles(row, weighed, &read.each, measure.is_balance(), choices, &mut notices)?
            }
            None => by_origin(weighed, &read.each),
        }
    };
    let layout =
        if roles.is_listing { "A listing, added up by origin and age." } else { "A long table." };
    let part = |(group, figures): (&_, Figures)| Part {
        group: Some(Clone::clone(group)),
        figures,
        source: row.place(),
        layout,
    };
    Ok(Parts { parts: roles.groups.iter().zip(figures).map(part).collect(), notices })
}

fn triangles(
    row: &SourceRow,
    WeighedTable { table, roles, placed, .. }: &WeighedTable,
    amounts: &[Option<f64>],
    is_balance: bool,
    choices: &Choices,
    notices: &mut Vec<Note>,
) -> Result<Vec<Figures>, Vec<Note>> {
    let (basis, place, at) = (part::basis(row)?, row.place(), row.range.columns.first());
    let added_up = |raws: &[Raw], is_listing| {
        raws.iter()
            .map(|raw| part::added_up(raw, &place, is_listing))
            .collect::<Result<Vec<_>, _>>()
            .map_err(|fault| vec![fault])
    };
    if let Some(claims) = roles.claims.as_ref().filter(|_| basis == Basis::Cumulative) {
        return added_up(
            &rows::changes(roles, claims, placed, amounts, is_balance && roles.is_at_valuations),
            true,
        );
    }
    let (mut raws, repeat) = rows::sums(roles, placed, amounts);
    if let Some([first, second]) = repeat.filter(|_| !roles.may_share_cells) {
        let line = table.lines().nth(first).map_or(0, |line| line.row + 1);
        let (cell, twice) = (
            table.cell_place(second, table.columns[0].at),
            format!("this row has the same origin and age as row {line}"),
        );
        match basis {
            Basis::Cumulative => {
                return Err(vec![Note::new(
                    Code::CellRepeated,
                    cell,
                    twice + "; delete one, or name the column that tells them apart in Segment By",
                )]);
            }
            Basis::Incremental => notices.push(Note::new(
                Code::RowsAdded,
                cell,
                twice + "; such increments are added up",
            )),
        }
    }
    if basis == Basis::Cumulative && roles.is_listing {
        notices.push(Note::new(
            Code::BasisDoubtful,
            &place,
            "these are amounts to date, but no column numbers the claims, so each row is taken as \
             a payment of its own",
        ));
    }
    if basis == Basis::Incremental || roles.is_listing {
        raws.iter_mut().for_each(Raw::reach_valuation);
        return added_up(&raws, roles.is_listing || raws.len() > 1);
    }
    let (figures, short): (Vec<Figures>, Vec<Vec<usize>>) =
        raws.into_iter().map(|raw| part::as_they_stand(raw, is_balance)).unzip();
    match (&short[..], short.iter().filter(|short| !short.is_empty()).count()) {
        (_, 0) => {}
        ([only], _) => {
            notices.push(part::uneven(&table.heading_place(at), &placed.frame.axes, only, choices)?)
        }
        (_, count) => notices.push(Note::new(
            Code::DiagonalUneven,
            &place,
            format!(
                "the latest diagonal is uneven in {count} of the segments; each origin is \
                 projected from its own last figure"
            ),
        )),
    }
    Ok(figures)
}

/// Premium is the first figure along an origin's rows. It is the latest where they grow by over a fifth, as an
/// underwriting year's do, and their sum where they dwindle, as increments do.
fn by_origin(
    WeighedTable { roles, placed, .. }: &WeighedTable,
    amounts: &[Option<f64>],
) -> Vec<Figures> {
    type Cell = ((u16, u16), f64);
    let mut cells = vec![BTreeMap::<(u16, u16), f64>::new(); roles.groups.len()];
    for (index, amount) in amounts.iter().enumerate() {
        if let (Some(amount), Some(group), Slot::At(origin, column)) =
            (amount, roles.group_of[index], placed.frame.slots[index])
        {
            *cells[group as usize].entry((origin, column)).or_default() += amount;
        }
    }
    let figures = |cells: BTreeMap<(u16, u16), f64>| {
        let cells: Vec<Cell> = cells.into_iter().collect();
        let rows =
            || cells.chunk_by(|a, b| a.0.0 == b.0.0).map(|row| (usize::from(row[0].0.0), row));
        // Premium that follows the calendar period is the same along a diagonal.
        let is_by_calendar = rows().zip(rows().skip(1)).all(|((_, older), (_, newer))| {
            older.get(1).is_none_or(|second| second.1 == newer[0].1)
        });
        let (firsts, lasts) = rows().fold((0.0, 0.0), |(firsts, lasts), (_, row)| {
            (firsts + row[0].1.abs(), lasts + row[row.len() - 1].1.abs())
        });
        let figure = |(origin, row): (usize, &[Cell])| {
            let amount = match () {
                () if lasts < 0.5 * firsts => row.iter().map(|cell| cell.1).sum(),
                () if lasts > 1.2 * firsts && !is_by_calendar => row[row.len() - 1].1,
                () => row[0].1,
            };
            (placed.frame.axes.origins[origin].start, amount)
        };
        Figures::ByStart(rows().map(figure).collect())
    };
    cells.into_iter().map(figures).collect()
}
