//! Places each row of a long table or claim listing: its segment, its origin and its age.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Choices;
use super::axes;
use super::columns::{Column, Columns, body};
use super::periods::{self, Style, When};
use super::wide::stagger;
use super::words::Words;
use crate::error::Note;
use crate::input::grid::{Datum, Grid, Line};
use crate::limits;
use crate::study::field::plain;
use crate::study::settings::Key;
use crate::triangle::{Axes, Origin};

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    Time(When),
    /// In quarters of a unit.
    Number(u32),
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
    let style = alone.or_else(|_| periods::style_of(all().map(|cell| cell.2), choices.day_first)).map_err(|index| {
        let (place, found) = all().nth(index).map_or((table.place.clone(), String::new()), |(row, at, datum)| (grid.place(row, at), datum.describe()));
        Note::new(place, format!("the date {found} may have its day or its month first, and the others do not settle it; set Date Order")).decided_by(Key::DateOrder.field().label, &["day first", "month first"])
    })?;
    Ok(Style { serial: column.has_serials(), ..style })
}

struct Segments {
    groups: HashMap<String, u32>,
    numbers: HashMap<String, u32>,
    of_group: Vec<u32>,
    names: Vec<String>,
}

impl Segments {
    fn group(&mut self, line: Line, table: &Columns) -> u32 {
        let joined = |columns: &[u32], between: &str| {
            columns
                .iter()
                .filter_map(|&at| line.get(at))
                .map(Datum::label)
                .collect::<Vec<_>>()
                .join(between)
        };
        let key = joined(&table.keys, "\u{1f}");
        if let Some(group) = self.groups.get(&key) {
            return *group;
        }
        let name = joined(&table.segment_by, " ");
        let number = *self
            .numbers
            .entry(joined(&table.segment_by, "\u{1f}"))
            .or_insert(self.names.len() as u32);
        self.names.extend((number as usize == self.names.len()).then_some(name));
        self.of_group.push(number);
        self.groups.insert(key, self.of_group.len() as u32 - 1);
        self.of_group.len() as u32 - 1
    }
}

/// Reads every row's labels.
pub fn place(grid: &Grid, table: &Columns, choices: &Choices) -> Result<Placed, Vec<Note>> {
    let reader = |column: &Column| {
        let style = column
            .has_times()
            .then(|| style(grid, table, column, choices))
            .transpose()
            .map_err(|note| vec![note])?;
        let at = column.at;
        Ok::<_, Vec<Note>>(move |line: Line| match style {
            Some(style) => periods::parse(line.get(at)?, style).map(Label::Time),
            None => axes::age(line.get(at)?)
                .filter(|(number, _)| (4.0 * number).fract() == 0.0)
                .map(|(number, _)| Label::Number((4.0 * number) as u32)),
        })
    };
    let (origin_of, development_of) = (reader(&table.origin)?, reader(&table.development)?);
    let mut segments = Segments {
        groups: HashMap::new(),
        numbers: HashMap::new(),
        of_group: Vec::new(),
        names: Vec::new(),
    };
    let (mut labelled, mut errors, mut previous) = (Vec::new(), Vec::new(), None::<(Line, u32)>);
    let mut has_totals = false;
    for line in body(grid, &table.place) {
        // A pivot table gives each origin once, in its first row.
        let above = labelled
            .last()
            .map(|row: &Labelled| row.2)
            .filter(|_| line.get(table.origin.at).is_none() && !table.is_listing);
        let (origin, development) = (origin_of(line).or(above), development_of(line));
        // Rows that total the others must not be added to them.
        let totals_others = |at: &u32| {
            !table.segment_by.contains(at)
                && line.get(*at).and_then(Datum::text).is_some_and(is_name_of_total)
        };
        if table.keys.iter().any(totals_others) {
            has_totals = true;
            continue;
        }
        let has_amounts = || {
            table
                .measures
                .values()
                .any(|column| line.get(column.at).is_some_and(super::cells::is_figure))
        };
        let is_total = || {
            line.cells()
                .filter_map(|cell| cell.1.text())
                .any(|text| Words::of(text).has("total* sum subtotal summe"))
        };
        let is_undated = table.has_transactions
            && line.get(table.development.at).is_none_or(|datum| {
                super::cells::amount(Some(datum), crate::input::number::Decimal::Point)
                    == super::cells::Amount::Absent
            });
        let Some(origin) = origin.filter(|_| development.is_some() || is_undated) else {
            if has_amounts() && !is_total() && errors.len() < 20 {
                let column = if origin.is_none() { &table.origin } else { &table.development };
                let found = line.get(column.at).map_or("blank".into(), Datum::describe);
                errors.push(Note::new(
                    grid.place(line.row, column.at),
                    format!(
                        "{} is {found}; expected {}",
                        column.heading,
                        if column.has_times() {
                            "a year, a period or a date"
                        } else {
                            "a number of periods"
                        }
                    ),
                ));
            }
            continue;
        };
        let same_keys = previous
            .filter(|(before, _)| table.keys.iter().all(|&at| before.get(at) == line.get(at)));
        let group = same_keys.map_or_else(|| segments.group(line, table), |(_, group)| group);
        if segments.names.len() > limits::SEGMENTS {
            return Err(vec![Note::new(
                &table.place,
                format!(
                    "this table is over the limit of {} segments; Segment By can add some up",
                    limits::SEGMENTS
                ),
            )]);
        }
        previous = Some((line, group));
        labelled.push((line.row, group, origin, development));
    }
    if has_totals && labelled.is_empty() {
        errors.push(Note::new(&table.place, "every row is a total; name its column in Segment By"));
    }
    if !errors.is_empty() || labelled.is_empty() {
        return Err(errors);
    }
    let too_many = || {
        vec![Note::new(
            &table.place,
            format!("this table is over the limit of {} origins or ages", limits::PERIODS),
        )]
    };
    let (axes, ends_in_part, rows) = if table.is_listing && table.development.has_times() {
        by_date(&labelled, choices)
    } else {
        by_label(grid, table, &labelled, choices)?
    }
    .ok_or_else(too_many)?;
    let mut placed =
        Placed { axes, ends_in_part, rows, groups: segments.of_group, names: segments.names };
    placed.join_spellings(table.is_listing);
    Ok(placed)
}

type Labelled = (u32, u32, Label, Option<Label>);
type Laid = Option<(Axes, bool, Vec<Row>)>;

fn is_name_of_total(name: &str) -> bool {
    name.len() < 12
        && ["total", "totals", "grandtotal", "alllines", "gesamt"].contains(&plain(name).as_str())
}

impl Placed {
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

fn month(label: Label) -> i32 {
    if let Label::Time(when) = label { when.month() } else { 0 }
}

/// The column of a listing in which a month falls, for an origin.
pub fn column_of(axes: &Axes, origin: usize, month: i32) -> Option<u16> {
    (month < axes.valuation)
        .then(|| ((month - axes.origins[origin].start).max(0) as u32 / axes.origin_months) as u16)
}

/// Sorts dates into periods. The valuation date is the end of the last origin period, or of the data if that is sooner.
fn by_date(labelled: &[Labelled], choices: &Choices) -> Laid {
    let coarsest = labelled
        .iter()
        .flat_map(|row| [Some(row.2), row.3])
        .filter_map(|label| {
            if let Some(Label::Time(When::Period(_, months))) = label { Some(months) } else { None }
        })
        .max();
    let months = choices.origin_months.unwrap_or(12).max(coarsest.unwrap_or(1));
    let start = |label: Label| month(label) - month(label).rem_euclid(months as i32);
    let (first, last) = (
        labelled.iter().map(|row| start(row.2)).min()?,
        labelled.iter().map(|row| start(row.2)).max()?,
    );
    let last_seen = labelled
        .iter()
        .flat_map(|row| [Some(row.2), row.3])
        .flatten()
        .map(|label| {
            if let Label::Time(When::Period(start, months)) = label {
                start + months as i32
            } else {
                month(label) + 1
            }
        })
        .max()?;
    // Data that stops within the period's last quarter is taken to cover it.
    let period_end = last + months as i32;
    let valuation = choices.valuation.unwrap_or(if period_end - last_seen >= 3 {
        last_seen
    } else {
        period_end
    });
    let count = Some(((valuation - first).max(1) as u32).div_ceil(months) as usize)
        .filter(|count| *count <= limits::PERIODS)?;
    let origins = (first..=last.min(valuation - 1).max(first))
        .step_by(months as usize)
        .map(|start| Origin { label: periods::label(start, months), start })
        .collect();
    let axes = Axes {
        origins,
        origin_months: months,
        ages: (1..=count as u32).map(|age| age * months).collect(),
        valuation,
        is_dated: true,
    };
    let row = |&(line, group, origin, development): &Labelled| {
        let origin = Some(((start(origin) - first) as u32 / months) as usize)
            .filter(|origin| *origin < axes.origins.len())?;
        Some(Row {
            line,
            group,
            origin: origin as u16,
            column: development.and_then(|label| column_of(&axes, origin, month(label))),
        })
    };
    let rows = labelled.iter().filter_map(row).collect();
    Some((axes, (valuation - first) % months as i32 != 0, rows))
}

fn by_label(
    grid: &Grid,
    table: &Columns,
    labelled: &[Labelled],
    choices: &Choices,
) -> Result<Laid, Vec<Note>> {
    let period = |label: Label| match label {
        Label::Time(when) if table.is_listing => {
            let months =
                choices.origin_months.unwrap_or(12).max((when.end() - when.month()) as u32);
            Label::Time(When::Period(when.month() - when.month().rem_euclid(months as i32), months))
        }
        label => label,
    };
    let origin_labels: Vec<Label> =
        labelled.iter().map(|row| period(row.2)).collect::<BTreeSet<_>>().into_iter().collect();
    let developments: Vec<Label> =
        labelled.iter().filter_map(|row| row.3).collect::<BTreeSet<_>>().into_iter().collect();
    if origin_labels.len() > limits::PERIODS || developments.len() > 2 * limits::PERIODS {
        return Ok(None);
    }
    let times = |labels: &[Label]| {
        labels
            .iter()
            .filter_map(|label| if let Label::Time(when) = label { Some(*when) } else { None })
            .collect::<Vec<_>>()
    };
    let numbers = |labels: &[Label]| {
        labels
            .iter()
            .filter_map(
                |label| if let Label::Number(n) = label { Some(f64::from(*n) / 4.0) } else { None },
            )
            .collect::<Vec<_>>()
    };
    let index = |labels: &[Label], label: Label| labels.partition_point(|other| *other < label);
    let is_dated = table.origin.has_times();
    let (mut origins, mut origin_months) = axes::dated_origins(&times(&origin_labels));
    if !is_dated {
        origin_months =
            choices.origin_months.or(axes::unit_named(&table.origin.words)).unwrap_or(12);
        let numbers = numbers(&origin_labels);
        origins = numbers
            .iter()
            .map(|n| Origin {
                label: n.to_string(),
                start: ((n - numbers[0]) * f64::from(origin_months)) as i32,
            })
            .collect();
    }
    if !origins.is_sorted_by(|a, b| a.start < b.start) {
        return Err(vec![Note::new(
            &table.place,
            format!(
                "the column {} mixes kinds of period; expected all years, all quarters or all months",
                table.origin.heading
            ),
        )]);
    }

    let cells = || {
        labelled.iter().filter_map(|row| {
            Some((row, index(&origin_labels, period(row.2)), index(&developments, row.3?)))
        })
    };
    let (mut valuation, mut lengths) = (None, vec![0; origins.len()]);
    let age_of: Box<dyn Fn(usize, usize) -> i32> = if table.development.has_times() {
        let (ends, step) = axes::valuations(&times(&developments), origins[0].start);
        let (earliest, last, starts) = (
            ends.iter().copied().min().unwrap_or(0),
            ends.iter().copied().max().unwrap_or(0),
            origins.clone(),
        );
        let overhang = (earliest - last).rem_euclid(step as i32);
        valuation = (overhang > 0).then_some(last);
        Box::new(move |origin, development| {
            ends[development] - starts[origin].start
                + if ends[development] == last { overhang } else { 0 }
        })
    } else {
        cells().for_each(|(_, origin, development)| {
            lengths[origin] = lengths[origin].max(development + 1)
        });
        let unit = (origin_months / stagger(&lengths).unwrap_or(1)).max(1);
        let ages = axes::months(
            &numbers(&developments),
            choices.age_months.or(axes::unit_named(&table.development.words)),
            unit,
        );
        Box::new(move |_, development| ages[development] as i32)
    };
    let mut ages = BTreeMap::new();
    for (row, origin, development) in cells() {
        ages.entry(age_of(origin, development)).or_insert((row.0, 0)).1 += 1;
    }
    if let Some((_, (line, _))) = ages.first_key_value().filter(|(age, _)| **age <= 0) {
        return Err(vec![Note::new(
            grid.place(*line, table.development.at),
            "this row is valued before its origin period starts",
        )]);
    }
    // An age that one row alone has, off the even steps of all the others, is a slip.
    let sorted: Vec<i32> = ages.keys().copied().collect();
    let is_slip = |three: &&[i32]| {
        sorted.len() > 4 && ages[&three[1]].1 == 1 && three[2] - three[0] <= sorted[1] - sorted[0]
    };
    if let Some(three) = sorted.windows(3).find(is_slip) {
        return Err(vec![Note::new(
            grid.place(ages[&three[1]].0, table.development.at),
            format!(
                "this row's age of {} months is out of step with the others; expected {} or {}",
                three[1], three[0], three[2]
            ),
        )]);
    }
    let row = |(row, origin, development): (&Labelled, usize, usize)| Row {
        line: row.0,
        group: row.1,
        origin: origin as u16,
        column: Some(sorted.partition_point(|age| *age < age_of(origin, development)) as u16),
    };
    let rows = cells().map(row).collect();
    let axes = Axes {
        origins,
        origin_months,
        ages: sorted.iter().map(|age| *age as u32).collect(),
        valuation: valuation.unwrap_or(0),
        is_dated,
    };
    Ok((sorted.len() <= limits::PERIODS).then_some((axes, valuation.is_some(), rows)))
}
