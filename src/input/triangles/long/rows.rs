//! Places each row of a long table or claim listing: its segment, its origin and its age.

use std::collections::HashMap;

use super::column::Column;
use super::columns::Columns;
use super::extent::{self, body};
use super::keys::Groups;
use super::{by_date, by_label};
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::number::Decimal;
use crate::input::triangles::MOST_ERRORS;
use crate::input::triangles::axes;
use crate::input::triangles::cells::{self, Amount};
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::{self, Style, When};
use crate::limits;
use crate::study::field::plain;
use crate::study::settings::Key;
use crate::triangle::Axes;

/// One row of data.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub line: u32,
    /// Which of [`Placed::groups`] it belongs to.
    pub group: u32,
    pub origin: u16,
    /// `None` in a listing, for a row with no date or one after the valuation date.
    pub column: Option<u16>,
}

/// A table's rows on common axes.
#[derive(Debug)]
pub struct Placed {
    /// Its valuation is set only if `ends_in_part`, or for a listing.
    pub axes: Axes,
    pub ends_in_part: bool,
    pub rows: Vec<Row>,
    /// For each combination of keys, its segment's number.
    pub groups: Vec<u32>,
    pub names: Vec<String>,
}

/// A label of either kind, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    Time(When),
    /// In quarters of a unit.
    Number(u32),
}

impl Label {
    /// Its period or day, if it is one.
    pub fn time(self) -> Option<When> {
        if let Self::Time(when) = self { Some(when) } else { None }
    }

    /// Its number, if it is one.
    pub fn number(self) -> Option<f64> {
        if let Self::Number(quarters) = self { Some(f64::from(quarters) / 4.0) } else { None }
    }
}

/// A row whose labels are read.
pub struct Labelled {
    pub line: u32,
    pub group: u32,
    pub origin: Label,
    pub development: Option<Label>,
}

/// Rows on axes, as in [`Placed`].
pub struct Laid {
    pub axes: Axes,
    pub ends_in_part: bool,
    pub rows: Vec<Row>,
}

/// How the dates of a column are written.
pub fn style(
    grid: &Grid,
    table: &Columns,
    column: &Column,
    choices: &Choices,
) -> Result<Style, Note> {
    let cells = |at: u32| {
        body(grid, &table.place).filter_map(move |line| Some((line.row, at, line.get(at)?)))
    };
    // One file writes all its dates alike, so the origins help to decide.
    let all = || {
        cells(column.at).chain(cells(if column.at == table.origin.at {
            table.development.at
        } else {
            table.origin.at
        }))
    };
    let alone = periods::style_of(cells(column.at).map(|cell| cell.2), choices.day_first);
    let style = alone
        .or_else(|_| periods::style_of(all().map(|cell| cell.2), choices.day_first))
        .map_err(|index| {
        let (place, found) =
            all().nth(index).map_or((table.place.clone(), String::new()), |(row, at, datum)| {
                (grid.place(row, at), datum.describe())
            });
        Note::new(
            Code::DateOrderUnclear,
            place,
            format!(
                "the date {found} may have its day or its month first, and the others do not \
                 settle it; set Date Order"
            ),
        )
        .decided_by(Key::DateOrder.field().label, &["day first", "month first"])
    })?;
    Ok(Style { serial: column.has_serials(), ..style })
}

/// Reads a column's label in a row.
fn labels(
    grid: &Grid,
    table: &Columns,
    column: &Column,
    choices: &Choices,
) -> Result<impl Fn(Line) -> Option<Label> + use<>, Vec<Note>> {
    let style = column.has_times().then(|| style(grid, table, column, choices));
    let (style, at) = (style.transpose().map_err(|note| vec![note])?, column.at);
    Ok(move |line: Line| match style {
        Some(style) => periods::parse(line.get(at)?, style).map(Label::Time),
        None => {
            let quarters = 4.0 * axes::age(line.get(at)?)?.0;
            (quarters.fract() == 0.0).then_some(Label::Number(quarters as u32))
        }
    })
}

fn is_name_of_total(name: &str) -> bool {
    name.len() < 12
        && ["total", "totals", "grandtotal", "alllines", "gesamt"].contains(&plain(name).as_str())
}

/// The error for a row that has amounts, and no label in this column.
fn unlabelled(grid: &Grid, table: &Columns, line: Line, column: &Column) -> Option<Note> {
    (table.has_amounts(line) && !extent::is_total(line)).then_some(())?;
    let found = line.get(column.at).map_or("blank".into(), Datum::describe);
    let expected =
        if column.has_times() { "a year, a period or a date" } else { "a number of periods" };
    Some(Note::new(
        Code::PeriodInvalid,
        grid.place(line.row, column.at),
        format!("{} is {found}; expected {expected}", column.heading),
    ))
}

/// Reads every row's labels and keys.
fn label(
    grid: &Grid,
    table: &Columns,
    choices: &Choices,
) -> Result<(Vec<Labelled>, Groups), Vec<Note>> {
    let origin_of = labels(grid, table, &table.origin, choices)?;
    let development_of = labels(grid, table, &table.development, choices)?;
    let (mut labelled, mut errors, mut has_totals) = (Vec::<Labelled>::new(), Vec::new(), false);
    let (keys, mut groups, mut values) = (&table.keys, Groups::default(), Vec::new());
    for line in body(grid, &table.place) {
        // Rows that total the others must not be added to them.
        let totals_others = |at: &u32| {
            !keys.segment_by.contains(at)
                && line.get(*at).and_then(Datum::text).is_some_and(is_name_of_total)
        };
        if keys.all.iter().any(totals_others) {
            has_totals = true;
            continue;
        }
        // A pivot table gives each origin once, in its first row; a loss run, each claim.
        let continues = || {
            line.get(table.origin.at).is_none()
                && (!table.form.is_listing
                    || table.form.ids.is_some_and(|at| line.get(at).is_none())
                        && line.get(table.development.at).is_some())
        };
        let origin =
            origin_of(line).or_else(|| Some(labelled.last().filter(|_| continues())?.origin));
        let development = development_of(line);
        let is_undated = || {
            table.form.has_transactions
                && cells::amount(line.get(table.development.at), Decimal::Point) == Amount::Absent
        };
        let Some(origin) = origin.filter(|_| development.is_some() || is_undated()) else {
            let column = if origin.is_none() { &table.origin } else { &table.development };
            if errors.len() < MOST_ERRORS {
                errors.extend(unlabelled(grid, table, line, column));
            }
            continue;
        };
        let has_new_keys = keys.read(line, &mut values);
        let group = labelled
            .last()
            .filter(|_| !has_new_keys)
            .map_or_else(|| groups.number(keys, &values), |row| row.group);
        if groups.names.len() > limits::SEGMENTS {
            let message = format!(
                "this table is over the limit of {} segments; Segment By can add some up",
                limits::SEGMENTS
            );
            return Err(vec![Note::new(Code::OverLimit, &table.place, message)]);
        }
        labelled.push(Labelled { line: line.row, group, origin, development });
    }
    if has_totals && labelled.is_empty() {
        errors.push(Note::new(
            Code::ColumnUnclear,
            &table.place,
            "every row is a total; name its column in Segment By",
        ));
    }
    if errors.is_empty() && !labelled.is_empty() { Ok((labelled, groups)) } else { Err(errors) }
}

/// Whether a key only describes rows, as a source system does: it changes along an origin, and no cell has two values of it.
fn only_describes(key: usize, labelled: &[Labelled], groups: &Groups) -> bool {
    let merged = groups.without(key);
    if merged.iter().enumerate().all(|(group, first)| group == *first) {
        return false;
    }
    let (mut cells, mut origins, mut changes) = (HashMap::new(), HashMap::new(), false);
    for row in labelled {
        let origin = (merged[row.group as usize], row.origin);
        if *cells.entry((origin, row.development)).or_insert(row.group) != row.group {
            return false;
        }
        changes |= *origins.entry(origin).or_insert(row.group) != row.group;
    }
    changes
}

/// Places every row, and takes from the table's keys those that prove to be none.
pub fn place(grid: &Grid, table: &mut Columns, choices: &Choices) -> Result<Placed, Vec<Note>> {
    let (labelled, groups) = label(grid, table, choices)?;
    let mut keys = table.keys.all.iter().copied().enumerate();
    if let Some((_, at)) = keys.find(|(key, at)| {
        table.keys.doubtful.contains(at) && only_describes(*key, &labelled, &groups)
    }) {
        table.keys.remove(at);
        return place(grid, table, choices);
    }
    let laid = if table.form.is_listing && table.development.has_times() {
        by_date::lay_out(&labelled, choices)
    } else {
        by_label::lay_out(grid, table, &labelled, choices).map_err(|note| vec![note])?
    };
    let Laid { axes, ends_in_part, rows } = laid.ok_or_else(|| {
        vec![Note::new(
            Code::OverLimit,
            &table.place,
            format!("this table is over the limit of {} origins or ages", limits::PERIODS),
        )]
    })?;
    let mut placed =
        Placed { axes, ends_in_part, rows, groups: groups.segments, names: groups.names };
    placed.join_spellings(table.form.is_listing);
    Ok(placed)
}

impl Placed {
    /// The number of a row's segment.
    pub fn segment_of(&self, row: &Row) -> usize {
        self.groups[row.group as usize] as usize
    }

    /// Whether any segment adds up several groups.
    pub fn is_summed(&self) -> bool {
        self.groups.len() > self.names.len()
    }

    /// Names that differ only in case or punctuation are one segment, unless both have rows for the same cell.
    fn join_spellings(&mut self, is_listing: bool) {
        let mut firsts = HashMap::new();
        let mut target: Vec<usize> = self
            .names
            .iter()
            .enumerate()
            .map(|(number, name)| {
                *firsts.entry(name.to_lowercase().replace([' ', '.'], "")).or_insert(number)
            })
            .collect();
        if firsts.len() == self.names.len() {
            return;
        }
        let (mut owners, joined) = (HashMap::new(), target.clone());
        for row in self.rows.iter().filter(|_| !is_listing) {
            let number = self.groups[row.group as usize] as usize;
            let owner = *owners.entry((joined[number], row.origin, row.column)).or_insert(number);
            if owner != number {
                (target[owner], target[number]) = (owner, number);
            }
        }
        // A segment that is left without rows gives no triangle.
        self.groups.iter_mut().for_each(|number| *number = target[*number as usize] as u32);
    }
}
