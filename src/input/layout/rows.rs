//! Adds a table's rows up into a triangle for each of its segments.

use crate::input::number::Decimal;
use std::collections::{HashMap, HashSet};

use super::amounts::{self, Amount};
use super::block::{MOST_ERRORS, ambiguous_date, later_figures};
use super::choices::Choices;
use super::frame::{self, Context, Frame, Item, Slot};
use super::labels::{self, Label, Labels, Reading};
use super::raw::Raw;
use super::table::{Roles, Table, TimeColumn};
use crate::error::{Code, Note};
use crate::input::grid::Datum;
use crate::limits;
use crate::study::field::{plain, quoted};

/// A table's rows, placed by origin and age.
#[derive(Clone, Debug)]
pub struct Placed {
    pub frame: Frame,
    /// Each row's origin and development; `None` for a row that lacks one.
    pub labels: Vec<Option<(Label, Label)>>,
    pub notices: Vec<Note>,
}

impl Placed {
    /// Whether any origin has rows at two ages.
    pub fn develops(&self) -> bool {
        let mut first = HashMap::new();
        self.frame.slots.iter().any(|slot| matches!(slot, Slot::At(origin, age) if *first.entry(origin).or_insert(age) != age))
    }
}

/// The labels of a column. In a table laid out as a pivot, a blank one takes the one above.
pub fn column_labels(
    table: &Table,
    column: TimeColumn,
    fills_down: bool,
    choices: &Choices,
) -> Labels {
    let mut above = None;
    let cells: Vec<_> = table
        .lines()
        .map(|line| {
            let own = line.get(column.at);
            above = if fills_down { own.or(above) } else { own };
            (above, column.part.and_then(|part| line.get(part)))
        })
        .collect();
    let (heading, part) = (table.heading(column.at), column.part.map(|part| table.heading(part)));
    labels::together(
        &cells,
        &Reading {
            heading: &heading,
            part_heading: part.as_ref(),
            choices,
            is_1904: table.grid().is_1904,
        },
    )
}

/// Places the rows. `amounts` are the columns by which a row is told to hold a figure.
pub fn place(
    table: &Table,
    roles: &Roles,
    amounts: &[u32],
    choices: &Choices,
) -> Result<Placed, Vec<Note>> {
    let columns = [(roles.origin, !roles.is_listing), (roles.development, false)];
    let (origins, developments) = rayon::join(
        || column_labels(table, columns[0].0, columns[0].1, choices),
        || column_labels(table, columns[1].0, columns[1].1, choices),
    );
    let matters = choices.origin_months.is_some_and(|months| months < 12)
        || choices.age_months.is_some_and(|months| months < 12)
        || !roles.is_listing;
    for (labels, (column, _)) in [&origins, &developments].into_iter().zip(columns) {
        // Within a year, the order of day and month may not matter. One column may settle it for the other.
        if let Some(index) = labels.ambiguous.filter(|_| matters) {
            return Err(vec![ambiguous_date(
                table.cell_place(index, column.at),
                table.lines().nth(index).and_then(|line| line.get(column.at)),
            )]);
        }
    }
    let (mut items, mut rows, mut errors, mut undated) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut labels = vec![None; origins.each.len()];
    for (index, line) in
        table.lines().enumerate().filter(|(index, _)| roles.group_of[*index].is_some())
    {
        let cells = || amounts.iter().filter_map(|at| line.get(*at));
        let is_figure = cells().any(|datum| datum != Datum::Number(0.0));
        match (origins.each[index], developments.each[index]) {
            // Some tools date their ultimates centuries ahead.
            (_, None) if matches!(line.get(roles.development.at), Some(Datum::Date(date)) if date.year > 2150) =>
                {}
            (Some(origin), Some(development)) if development != Label::Prior => {
                items.push(Item {
                    origin,
                    development,
                    is_present: cells().next().is_some(),
                    is_figure,
                });
                rows.push(index);
                labels[index] = Some((origin, development));
            }
            (Some(_), None) if roles.is_listing && line.get(roles.development.at).is_none() => {
                undated.extend(is_figure.then_some(index))
            }
            (origin, _) if is_figure && errors.len() < MOST_ERRORS => {
                let (at, expected) = if origin.is_none() {
                    (roles.origin.at, "a year or a date")
                } else {
                    (roles.development.at, "an age or a date")
                };
                let found = line.get(at).map_or("blank".into(), Datum::describe);
                let is_far = found
                    .split(|c: char| !c.is_ascii_digit())
                    .any(|digits| digits.len() == 4 && digits > "2150")
                    && origin.is_some();
                errors.extend((!is_far).then(|| {
                    Note::new(
                        Code::PeriodInvalid,
                        table.cell_place(index, at),
                        format!("{} is {found}; expected {expected}", table.heading(at).text),
                    )
                }));
            }
            _ => {}
        }
    }
    if !errors.is_empty() || items.is_empty() {
        errors.extend(errors.is_empty().then(|| {
            Note::new(
                Code::NoDevelopment,
                table.place(),
                "no row of this table has both an origin and an age or a date",
            )
        }));
        return Err(errors);
    }
    let headings = [roles.origin.at, roles.development.at].map(|at| table.heading(at));
    let context = Context {
        origin_heading: &headings[0],
        development_heading: &headings[1],
        choices,
        is_listing: roles.is_listing,
        year_end: None,
    };
    let mut frame = frame::place(&items, &context).map_err(|fault| match fault.item {
        Some(item) => vec![Note::new(
            fault.code,
            table.cell_place(rows[item], roles.development.at),
            fault.message,
        )],
        None => vec![Note::new(
            fault.code,
            table.place(),
            format!("this table cannot be read: {}", fault.message),
        )],
    })?;
    let cells: usize =
        (0..frame.axes.origins.len()).map(|origin| frame.axes.columns_reached(origin)).sum();
    if roles.groups.len() * cells > limits::CELLS {
        return Err(vec![Note::new(
            Code::OverLimit,
            table.place(),
            "its segments' triangles together are over the limit of 50 million cells; Segment By \
             can add some up",
        )]);
    }
    let later = frame
        .slots
        .iter()
        .zip(&items)
        .filter(|(slot, item)| **slot == Slot::Later && item.is_figure)
        .count();
    let mut notices: Vec<Note> = later_figures(&table.place(), later, &frame).into_iter().collect();
    if let Some(&first) = undated.first() {
        let message = format!(
            "{} rows have amounts and no date, and are left out; this is the first",
            undated.len()
        );
        notices.push(Note::new(
            Code::RowsUnused,
            table.cell_place(first, roles.development.at),
            message,
        ));
    }
    let mut slots = vec![Slot::Early; labels.len()];
    rows.iter().zip(&frame.slots).for_each(|(row, slot)| slots[*row] = *slot);
    frame.slots = slots;
    slip_in_ages(table, roles, &frame)
        .map_or(Ok(Placed { frame, labels, notices }), |error| Err(vec![error]))
}

/// The error for an age that only one row has, and that lies between two which follow each other.
fn slip_in_ages(table: &Table, roles: &Roles, frame: &Frame) -> Option<Note> {
    let ages = Some(&frame.axes.ages).filter(|ages| ages.len() > 4 && !roles.is_listing)?;
    let rows_at = |column: usize| {
        frame.slots.iter().enumerate().filter(
            move |(_, slot)| matches!(slot, Slot::At(_, own) if usize::from(*own) == column),
        )
    };
    let step = (ages[1] - ages[0]).max(ages[ages.len() - 1] - ages[ages.len() - 2]);
    let column = (1..ages.len() - 1).find(|&column| {
        ages[column + 1] - ages[column - 1] <= step
            && ages[column] - ages[column - 1] != ages[1] - ages[0]
            && rows_at(column).count() == 1
    })?;
    let message = format!(
        "this row's age of {} months is out of step with the others; expected {} or {}",
        ages[column],
        ages[column - 1],
        ages[column + 1]
    );
    Some(Note::new(
        Code::PeriodInvalid,
        table.cell_place(rows_at(column).next()?.0, roles.development.at),
        message,
    ))
}

/// One column's amounts, or those of the rows that have a value in another column.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stream {
    pub at: u32,
    pub only_rows: Option<(u32, String)>,
}

/// A stream's amounts, row by row, and what is wrong with its cells.
pub struct Amounts {
    pub each: Vec<Option<f64>>,
    pub errors: Vec<Note>,
    pub notices: Vec<Note>,
}

/// Reads a stream's cells. Rows after the valuation date are not looked at.
pub fn amounts(
    table: &Table,
    roles: &Roles,
    placed: &Placed,
    stream: &Stream,
    choices: &Choices,
) -> Amounts {
    let (heading, mut read) = (
        table.heading(stream.at).text,
        Amounts { each: Vec::new(), errors: Vec::new(), notices: Vec::new() },
    );
    let cells = table.lines().filter_map(|line| line.get(stream.at));
    let decimal = amounts::decimal(table.grid(), cells, &table.heading_place(stream.at), choices)
        .unwrap_or_else(|error| {
            read.errors.push(error);
            Decimal::Point
        });
    let (mut gaps, mut matches) = (Vec::new(), HashMap::new());
    let wanted = stream.only_rows.as_ref().map(|(at, value)| (*at, plain(value)));
    for (index, line) in table.lines().enumerate() {
        let is_own = wanted.as_ref().is_none_or(|(at, value)| {
            line.get(*at)
                .and_then(Datum::text)
                .is_some_and(|text| *matches.entry(text).or_insert_with(|| plain(text) == *value))
        });
        let is_used = is_own && matches!(placed.frame.slots[index], Slot::At(..) | Slot::Prior(_));
        let amount =
            if is_used { Amount::read(line.get(stream.at), decimal) } else { Amount::Empty };
        match amount {
            Amount::Broken if read.errors.len() < MOST_ERRORS => {
                let found = line.get(stream.at).map(Datum::describe).unwrap_or_default();
                read.errors.push(Note::new(
                    Code::CellNotNumber,
                    table.cell_place(index, stream.at),
                    format!("{heading} is {found}; expected a number"),
                ));
            }
            Amount::Gap => gaps.push((index, line.get(stream.at))),
            _ => {}
        }
        let weight = roles
            .weights
            .get(&index)
            .filter(|_| stream.only_rows.is_none())
            .copied()
            .unwrap_or(1.0);
        read.each.push(amount.number().map(|number| number * weight));
    }
    if let Some(&(first, mark)) = gaps.first() {
        let code = if roles.is_listing { Code::RowsUnused } else { Code::CellMissing };
        let message = format!(
            "{heading} is {} in {} of the rows, which are left out; this is the first",
            quoted(&mark.map(Datum::label).unwrap_or_default()),
            gaps.len()
        );
        read.notices.push(Note::new(code, table.cell_place(first, stream.at), message));
    }
    read
}

/// The rows that have an amount, claim by claim and then by date.
pub fn by_claim(claims: &[u32], placed: &Placed, amounts: &[Option<f64>]) -> Vec<usize> {
    let mut rows: Vec<usize> =
        (0..amounts.len()).filter(|index| amounts[*index].is_some()).collect();
    rows.sort_by_key(|&index| (claims[index], placed.labels[index].map(|labels| labels.1)));
    rows
}

/// The sum of the rows in each cell, for each group, and the first two rows that share a cell.
pub fn sums(
    roles: &Roles,
    placed: &Placed,
    amounts: &[Option<f64>],
) -> (Vec<Raw>, Option<[usize; 2]>) {
    let (mut raws, mut repeat) =
        (vec![Raw::empty(placed.frame.axes.clone()); roles.groups.len()], None);
    for (index, amount) in amounts.iter().enumerate() {
        let (Some(amount), Some(group), Slot::At(origin, column)) =
            (amount, roles.group_of[index], placed.frame.slots[index])
        else {
            continue;
        };
        let (raw, origin, column) =
            (&mut raws[group as usize], usize::from(origin), usize::from(column));
        if repeat.is_none() && raw.cells.get(origin, column).is_some() {
            let is_same = |other: &usize| {
                amounts[*other].is_some()
                    && roles.group_of[*other] == Some(group)
                    && placed.frame.slots[*other] == placed.frame.slots[index]
            };
            repeat = (0..index).find(is_same).map(|first| [first, index]);
        }
        raw.add(origin, column, *amount);
    }
    (raws, repeat)
}

/// The changes in each cell, where each row is its claim's position at its date.
///
/// With `closes`, a claim that is not listed at the next valuation has fallen to zero there.
pub fn changes(
    roles: &Roles,
    claims: &[u32],
    placed: &Placed,
    amounts: &[Option<f64>],
    closes: bool,
) -> Vec<Raw> {
    let mut raws = vec![Raw::empty(placed.frame.axes.clone()); roles.groups.len()];
    for rows in by_claim(claims, placed, amounts).chunk_by(|a, b| claims[*a] == claims[*b]) {
        let mut before: Option<(usize, usize, usize, f64)> = None;
        for &index in rows {
            let (Some(amount), Some(group), Slot::At(origin, column)) =
                (amounts[index], roles.group_of[index], placed.frame.slots[index])
            else {
                continue;
            };
            let now = (group as usize, usize::from(origin), usize::from(column), amount);
            let earlier = before
                .filter(|before| (before.0, before.1) == (now.0, now.1))
                .map_or(0.0, |before| before.3);
            raws[now.0].add(now.1, now.2, amount - earlier);
            before = Some(now);
        }
        if let Some((group, origin, column, amount)) =
            before.filter(|last| closes && last.2 + 1 < placed.frame.axes.columns_reached(last.1))
        {
            raws[group].add(origin, column + 1, -amount);
        }
    }
    raws
}

/// The number of claims in each cell, by a column of dates such as the date reported.
pub fn counts(
    table: &Table,
    roles: &Roles,
    placed: &Placed,
    at: u32,
    choices: &Choices,
) -> Vec<Raw> {
    let (axes, dates) =
        (&placed.frame.axes, column_labels(table, TimeColumn { at, part: None }, false, choices));
    let (mut raws, mut seen) = (vec![Raw::empty(axes.clone()); roles.groups.len()], HashSet::new());
    for (index, date) in dates.each.iter().enumerate() {
        let (Some(date), Some((origin, _)), Some(group)) =
            (date.filter(|date| date.is_calendar()), placed.labels[index], roles.group_of[index])
        else {
            continue;
        };
        let Some(origin) = axes
            .origins
            .partition_point(|known| known.start <= origin.position())
            .checked_sub(1)
            .filter(|&known| {
                origin.position() < axes.origins[known].start + axes.origin_months as i32
            })
        else {
            continue;
        };
        let age = date.position() + 1 - axes.origins[origin].start;
        let column = axes.ages.partition_point(|known| (*known as i32) < age);
        if date.position() < axes.valuation
            && column < axes.columns_begun(origin)
            && roles.claims.as_ref().is_none_or(|claims| seen.insert(claims[index]))
        {
            raws[group as usize].add(origin, column, 1.0);
        }
    }
    raws
}
