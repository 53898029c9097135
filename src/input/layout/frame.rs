//! From each cell's two labels to the axes that they lie on, and the valuation date.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::choices::Choices;
use super::labels::Label;
use super::origins::{Origins, calendar, divisor, spacing};
use super::periods::CalendarLabel;
use crate::error::Code;
use crate::input::lexicon::{Meaning, Words};
use crate::limits;
use crate::triangle::{Axes, Origin};

/// No age in months is greater.
const OLDEST: i32 = 12_000;

/// One cell of a block, or one row of a table.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub origin: Label,
    pub development: Label,
    /// Whether it holds anything, and whether that is other than zero.
    pub is_present: bool,
    pub is_figure: bool,
}

/// What the labels' headings and the layout add to the labels.
pub struct Context<'a> {
    pub origin_heading: &'a Words,
    pub development_heading: &'a Words,
    pub choices: &'a Choices,
    /// Whether the items are transactions, of which a period may have any number.
    pub is_listing: bool,
    /// The month in which its title says that a year ends.
    pub year_end: Option<i32>,
}

/// Where an item falls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// An origin and a column.
    At(u16, u16),
    /// In the row of prior years, at this age or date.
    Prior(i32),
    /// After the valuation date.
    Later,
    /// Before its origin period starts.
    Early,
}

/// The axes, and each item's place on them.
#[derive(Clone, Debug)]
pub struct Frame {
    pub axes: Axes,
    pub slots: Vec<Slot>,
    /// Whether the valuation date is the newest origin's first age, though there are later figures.
    pub is_valuation_assumed: bool,
}

/// Why labels give no frame, and the item that shows it.
#[derive(Clone, Debug)]
pub struct Fault {
    pub code: Code,
    pub item: Option<usize>,
    pub message: String,
}

fn fault<T>(code: Code, item: Option<usize>, message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { code, item, message: message.into() })
}

fn distinct(labels: impl Iterator<Item = Label>) -> Vec<Label> {
    let mut last = None;
    let seen: HashSet<Label> = labels
        .filter(|label| *label != Label::Prior && last.replace(*label) != Some(*label))
        .collect();
    let mut labels: Vec<Label> = seen.into_iter().collect();
    labels.sort_by_key(|label| (label.position(), *label));
    labels
}

/// Each item's age in months; for a prior row, its count or the month after its date.
fn ages(items: &[Item], origins: &mut Origins, context: &Context) -> Result<Vec<i32>, Fault> {
    let labels = distinct(items.iter().map(|item| item.development));
    let start = |origins: &Origins, item: &Item| {
        if item.origin == Label::Prior { 0 } else { origins.start(item.origin) }
    };
    let filled = || items.iter().filter(|item| item.is_figure && item.origin != Label::Prior);
    let Some(dates) = calendar(&labels) else {
        if labels.iter().any(|label| label.is_calendar()) {
            return fault(
                Code::PeriodInvalid,
                None,
                "its ages mix dates and numbers; expected all of one kind",
            );
        }
        let (first, step) =
            (labels[0].position(), spacing(labels.iter().map(|label| label.position())));
        let is_later_origin = |item: &&Item| item.origin.position() > origins.shift.abs();
        // Numbered origins may have numbered calendar periods.
        if !origins.is_dated
            && step == 1
            && filled().any(|item| is_later_origin(&item))
            && filled().all(|item| item.development.position() >= item.origin.position())
        {
            return Ok(items
                .iter()
                .map(|item| {
                    (item.development.position() - item.origin.position() + 1)
                        .saturating_mul(origins.months)
                })
                .collect());
        }
        let unit = match step {
            4 if first % 4 == 0 && origins.months == 12 => 3,
            2.. => 1,
            0 if first > 2 => 1,
            _ => unit_of_age(items, origins, context, &labels),
        };
        let shift = if first <= 0 { step.max(1) - first } else { 0 };
        return Ok(items.iter().map(|item| (item.development.position() + shift) * unit).collect());
    };
    if !origins.is_dated {
        return fault(
            Code::PeriodInvalid,
            None,
            "it has valuation dates, but its origins are only numbered; expected years or dates",
        );
    }
    let step = spacing(dates.iter().map(|label| label.month()));
    let is_start = |label: &CalendarLabel| match label {
        CalendarLabel::Period(month, months) => {
            *months == 1 && step > 1 && month % step.min(12) == origins.phase % step.min(12)
        }
        CalendarLabel::Day(date) => date.day == 1,
    };
    // The first of a month ends the month before, unless some origin would then be valued before it began.
    let are_starts = !context.is_listing
        && dates.iter().all(is_start)
        && (matches!(dates[0], CalendarLabel::Period(..))
            || filled().any(|item| item.development.position() == start(origins, item)));
    // A listing by day that stops on the day after its last origin period was closed on that day.
    let closing_day = dates
        .last()
        .filter(|last| {
            let newest = filled().map(|item| start(origins, item)).max();
            matches!(last, CalendarLabel::Day(date) if date.day == 1)
                && newest == Some(last.month() - origins.months)
                && !dates.iter().all(|date| date.is_boundary())
        })
        .copied();
    let end = |label: Label| match label {
        Label::Calendar(named) if Some(named) == closing_day => named.month(),
        Label::Calendar(named) if are_starts => named.month() + step.clamp(1, 12),
        Label::Calendar(named @ CalendarLabel::Day(_)) if context.is_listing => named.month() + 1,
        Label::Calendar(named) => named.end(),
        _ => 0,
    };
    let youngest =
        filled().map(|item| end(item.development) - start(origins, item)).min().unwrap_or(12);
    let is_fiscal = context.origin_heading.mentions(Meaning::Fiscal) || context.year_end.is_some();
    if origins.months == 12
        && step % 12 == 0
        && !context.is_listing
        && (is_fiscal || youngest <= 0 && youngest > -12 && youngest != 0)
        && (-11..24).contains(&youngest)
    {
        origins.shift += youngest - 12;
        origins.phase = (origins.phase + youngest).rem_euclid(12);
    }
    Ok(items.iter().map(|item| end(item.development) - start(origins, item)).collect())
}

/// The months from one age to the next where they are numbered 0, 1, 2: by how the rows shorten, or else by the heading.
fn unit_of_age(items: &[Item], origins: &Origins, context: &Context, labels: &[Label]) -> i32 {
    let mut ends = BTreeMap::new();
    for item in items.iter().filter(|item| item.is_figure && item.origin != Label::Prior) {
        let end = ends.entry(origins.start(item.origin)).or_insert(i32::MIN);
        *end = item.development.position().max(*end);
    }
    let (ends, last): (Vec<_>, _) =
        (ends.into_iter().collect(), labels[labels.len() - 1].position());
    let units: Vec<i32> = ends
        .windows(2)
        .filter(|pair| pair[0].1 < last || pair[1].1 < last)
        .map(|pair| (pair[1].0 - pair[0].0, pair[0].1 - pair[1].1))
        .map(|(months, steps)| if steps > 0 && months % steps == 0 { months / steps } else { 0 })
        .collect();
    let by_shape = [12, 6, 3, 1]
        .into_iter()
        .find(|unit| 3 * units.iter().filter(|own| *own == unit).count() >= 2 * units.len().max(2));
    let by_heading = context
        .development_heading
        .months()
        .map(|months| months as i32)
        .filter(|months| *months <= origins.months);
    let wanted = context.choices.age_months.map(|months| months as i32);
    // Where the rows show finer steps than Development Period asks for, they are added up later.
    let by_shape = by_shape.filter(|_| !context.is_listing).filter(|unit| {
        wanted.is_none_or(|wanted| wanted >= *unit) && (origins.is_dated || wanted.is_none())
    });
    by_shape.or(wanted).or(by_heading).unwrap_or(origins.months)
}

/// One item on the scale of months.
#[derive(Clone, Copy)]
struct Point {
    start: i32,
    age: i32,
}

/// The month after the latest diagonal, and whether later figures had to be taken for projections.
fn latest_diagonal(
    present: &BTreeMap<(i32, i32), bool>,
    origin_months: i32,
) -> Option<(i32, bool)> {
    let figures = || present.iter().filter(|(_, is_figure)| **is_figure).map(|(point, _)| *point);
    let ages: BTreeSet<i32> = figures().map(|(_, age)| age).collect();
    let starts: BTreeSet<i32> = present.keys().map(|(start, _)| *start).collect();
    let (newest, (first_age, last_age)) =
        (figures().next_back()?.0, (*ages.first()?, *ages.last()?));
    let by_newest = newest + first_age;
    if ages.len() > 1 && starts.len() > 1 && present.get(&(newest, last_age)) == Some(&true) {
        let whole = ages.iter().rfind(|age| **age <= origin_months).unwrap_or(&first_age);
        return Some((newest + whole, true));
    }
    let mut diagonals = BTreeMap::<i32, usize>::new();
    figures().for_each(|(start, age)| *diagonals.entry(start + age).or_default() += 1);
    let is_filled = |(month, count): &(&i32, &usize)| {
        2 * **count
            >= starts.iter().filter(|start| ages.contains(&(**month - **start))).count().max(3)
            || **month == by_newest
    };
    let filled =
        diagonals.iter().rfind(is_filled).map_or(by_newest, |(month, _)| *month).max(by_newest);
    // A stray cell just past it makes the diagonal uneven. One far past it is no valuation.
    let last = diagonals
        .range(filled..=filled + 2 * origin_months)
        .next_back()
        .map_or(filled, |(month, _)| *month);
    let is_far = diagonals.range(last + 1..).next().is_some();
    Some((if is_far { filled } else { last }, is_far))
}

/// The month after a listing's valuation date: its last transaction's, or the end of its last origin period.
fn end_of_listing(points: &[Point], origins: &Origins, step: i32) -> Option<(i32, bool)> {
    let ends = || points.iter().map(|point| point.start + point.age);
    let (last, closed) =
        (ends().max()?, points.iter().map(|point| point.start).max()? + origins.months);
    if last > closed {
        return Some((closed, true));
    }
    // It stops within a period if earlier periods went on past that month.
    let into = |end: i32| (end - 1 - origins.phase).rem_euclid(step);
    let beyond = ends().filter(|end| into(*end) > into(last)).count();
    Some((if 40 * beyond > points.len() { last } else { last + step - 1 - into(last) }, false))
}

/// Places the items.
pub fn place(items: &[Item], context: &Context) -> Result<Frame, Fault> {
    let labels = distinct(items.iter().map(|item| item.origin));
    let Some(mut origins) = Some(&labels)
        .filter(|labels| !labels.is_empty())
        .and_then(|labels| Origins::from_labels(labels, context.origin_heading, context.choices))
    else {
        return fault(
            Code::PeriodInvalid,
            None,
            "its origins mix kinds of period; expected all years, all quarters or all months",
        );
    };
    if items.iter().any(|item| item.development == Label::Prior) {
        return fault(
            Code::PeriodInvalid,
            items.iter().position(|item| item.development == Label::Prior),
            "this is no age or date",
        );
    }
    if let Some(month) = context.year_end.filter(|_| {
        origins.is_dated
            && origins.months == 12
            && origins.phase == 0
            && !items[0].development.is_calendar()
    }) {
        (origins.shift, origins.phase) = (origins.shift + month - 12, month % 12);
    }
    let ages = ages(items, &mut origins, context)?;
    let point =
        |index: usize| Point { start: origins.start(items[index].origin), age: ages[index] };
    let known = || {
        (0..items.len())
            .filter(|&index| items[index].origin != Label::Prior && items[index].is_present)
    };
    if let Some(index) = known().find(|&index| items[index].is_figure && ages[index] <= 0) {
        return fault(
            Code::PeriodInvalid,
            Some(index),
            "this figure is valued before its origin period starts",
        );
    }
    let points: Vec<Point> = known().map(point).filter(|point| point.age > 0).collect();
    let is_by_day = items
        .iter()
        .any(|item| matches!(item.development, Label::Calendar(named) if !named.is_boundary()));
    let mut present = BTreeMap::new();
    let (step, by_data) = if is_by_day || context.is_listing {
        let own =
            spacing(points.iter().map(|point| point.age).collect::<BTreeSet<_>>().iter().copied())
                .clamp(1, 12);
        let step = context.choices.age_months.map_or(
            if is_by_day { origins.months } else { divisor(own, 12).max(origins.months) },
            |months| months as i32,
        );
        (
            Some(step),
            end_of_listing(
                &points,
                &origins,
                step.max(origins.months).min(if context.choices.age_months.is_some() {
                    step
                } else {
                    12
                }),
            ),
        )
    } else {
        for index in known().filter(|&index| ages[index] > 0) {
            *present.entry((point(index).start, ages[index])).or_insert(false) |=
                items[index].is_figure;
        }
        (None, latest_diagonal(&present, origins.months))
    };
    let Some((by_data, is_assumed)) = by_data else {
        return fault(Code::NoDevelopment, None, "it has no figure other than zero");
    };
    let last_known =
        points.iter().map(|point| point.start + point.age).max().unwrap_or(by_data).max(by_data);
    let given = context.choices.valuation.filter(|_| origins.is_dated);
    let mut valuation = given.map_or(by_data, |given| {
        if step.is_some() && given <= last_known + 12 {
            given
        } else {
            given.min(if is_assumed { last_known } else { by_data })
        }
    });
    if let Some(month) = present
        .keys()
        .map(|(start, age)| start + age)
        .filter(|month| *month <= valuation)
        .max()
        .filter(|_| given.is_some())
    {
        valuation = month;
    }
    let starts: BTreeSet<i32> = points
        .iter()
        .filter(|point| point.start + point.age <= valuation)
        .map(|point| point.start)
        .collect();
    let (Some(&oldest), Some(&newest)) = (starts.first(), starts.last()) else {
        return fault(
            Code::NoDevelopment,
            None,
            "it has no figure at or before the Valuation Date",
        );
    };
    let (starts, columns): (Vec<i32>, Vec<i32>) = match step {
        Some(step) => {
            let first = (valuation - newest - 1).rem_euclid(step.min(origins.months)) + 1;
            let first = if step > origins.months { step } else { first };
            let count = (valuation - oldest - first + step - 1).div_euclid(step) + 1;
            (
                (oldest..=newest)
                    .step_by(origins.months as usize)
                    .take(limits::PERIODS + 1)
                    .collect(),
                (0..count.min(limits::PERIODS as i32 + 1)).map(|k| first + k * step).collect(),
            )
        }
        None => (starts.into_iter().collect(), regular_ages(&points, valuation, origins.months)),
    };
    if valuation - oldest > OLDEST || columns.last() > Some(&OLDEST) {
        return fault(Code::PeriodInvalid, None, "some of its ages are over 1,000 years");
    }
    if starts.len().max(columns.len()) > limits::PERIODS {
        return fault(
            Code::OverLimit,
            None,
            format!("it is over the limit of {} origins or ages", limits::PERIODS),
        );
    }
    let slot = |index: usize| match (items[index].origin, point(index)) {
        (Label::Prior, _) => Slot::Prior(ages[index]),
        (_, Point { age: ..=0, .. }) => Slot::Early,
        (_, Point { start, age }) => {
            match (starts.binary_search(&start), columns.partition_point(|column| *column < age)) {
                (Ok(origin), column) if start + age <= valuation && column < columns.len() => {
                    Slot::At(origin as u16, column as u16)
                }
                _ => Slot::Later,
            }
        }
    };
    let axes = Axes {
        origins: starts.iter().map(|&start| Origin { label: origins.name(start), start }).collect(),
        origin_months: origins.months as u32,
        ages: columns.iter().map(|age| *age as u32).collect(),
        valuation,
        is_dated: origins.is_dated,
    };
    Ok(Frame {
        axes,
        slots: (0..items.len()).map(slot).collect(),
        is_valuation_assumed: is_assumed && given.is_none(),
    })
}

/// The ages of the columns. A last diagonal that covers part of a period adds no ages of its own.
fn regular_ages(points: &[Point], valuation: i32, origin_months: i32) -> Vec<i32> {
    let ages = |is_wanted: &dyn Fn(i32) -> bool| {
        points
            .iter()
            .filter(|point| is_wanted(point.start + point.age))
            .map(|point| point.age)
            .collect::<BTreeSet<_>>()
    };
    let (earlier, latest) = (ages(&|month| month < valuation), ages(&|month| month == valuation));
    let step = spacing(earlier.iter().copied());
    match earlier.last() {
        Some(&last)
            if step >= origin_months && latest.len() > 1 && latest.is_disjoint(&earlier) =>
        {
            let beyond = latest.last().is_some_and(|age| *age > last).then_some(last + step);
            earlier.into_iter().chain(beyond).collect()
        }
        _ => earlier.union(&latest).copied().collect(),
    }
}
