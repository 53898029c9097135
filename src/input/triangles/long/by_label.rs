//! Makes axes of the origins and the ages or valuation dates that a long table's rows have.

use std::collections::{BTreeMap, BTreeSet};

use super::columns::Columns;
use super::rows::{Label, Labelled, Laid, Row};
use crate::error::{Code, Note};
use crate::input::grid::Grid;
use crate::input::triangles::axes;
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::When;
use crate::limits;
use crate::triangle::{Axes, Origin};

/// A row, and the numbers of its origin and its development label.
type Indexed<'a> = (&'a Labelled, usize, usize);

fn in_order(labels: impl Iterator<Item = Label>) -> Vec<Label> {
    labels.collect::<BTreeSet<_>>().into_iter().collect()
}

fn times(labels: &[Label]) -> Vec<When> {
    labels.iter().filter_map(|label| label.time()).collect()
}

fn numbers(labels: &[Label]) -> Vec<f64> {
    labels.iter().filter_map(|label| label.number()).collect()
}

/// The origins and the months in one.
fn origins(
    table: &Columns,
    labels: &[Label],
    choices: &Choices,
) -> Result<(Vec<Origin>, u32), Note> {
    let (origins, months) = if table.origin.has_times() {
        axes::dated_origins(&times(labels))
    } else {
        let months = choices.origin_months.or(axes::unit_named(&table.origin.words)).unwrap_or(12);
        (axes::numbered_origins(&numbers(labels), months), months)
    };
    if origins.is_sorted_by(|a, b| a.start < b.start) {
        return Ok((origins, months));
    }
    let heading = table.origin.heading;
    Err(Note::new(
        Code::PeriodInvalid,
        &table.place,
        format!(
            "the column {heading} mixes kinds of period; expected all years, all quarters or all \
             months"
        ),
    ))
}

/// `None` beyond the limit of periods.
pub fn lay_out(
    grid: &Grid,
    table: &Columns,
    labelled: &[Labelled],
    choices: &Choices,
) -> Result<Option<Laid>, Note> {
    let period = |label: Label| match label {
        Label::Time(when) if table.form.is_listing => {
            let months =
                choices.origin_months.unwrap_or(12).max((when.end() - when.month()) as u32);
            Label::Time(When::Period(when.month() - when.month().rem_euclid(months as i32), months))
        }
        label => label,
    };
    let origin_labels = in_order(labelled.iter().map(|row| period(row.origin)));
    let developments = in_order(labelled.iter().filter_map(|row| row.development));
    if origin_labels.len() > limits::PERIODS || developments.len() > 2 * limits::PERIODS {
        return Ok(None);
    }
    let (mut origins, origin_months) = origins(table, &origin_labels, choices)?;
    let index = |labels: &[Label], label: Label| labels.partition_point(|other| *other < label);
    let cells = || {
        labelled.iter().filter_map(|row| {
            Some((
                row,
                index(&origin_labels, period(row.origin)),
                index(&developments, row.development?),
            ))
        })
    };

    // For each development label: its age, or the month after it where it is a date.
    let (has_dates, mut valuation) = (table.development.has_times(), None);
    let marks: Vec<i32> = if has_dates {
        let (ends, step) = axes::valuations(&times(&developments), origins[0].start);
        let label = grid.get(labelled[0].line, table.origin.at).map(|label| label.label());
        axes::start_fiscal_years(
            &mut origins,
            &[table.origin.heading, &label.unwrap_or_default()],
            &ends,
            step,
        );
        let (earliest, last) =
            (ends.iter().copied().min().unwrap_or(0), ends.iter().copied().max().unwrap_or(0));
        let overhang = (earliest - last).rem_euclid(step as i32);
        valuation = (overhang > 0).then_some(last);
        ends.into_iter().map(|end| if end == last { end + overhang } else { end }).collect()
    } else {
        let mut lengths = vec![0; origins.len()];
        cells().for_each(|(_, origin, development)| {
            lengths[origin] = lengths[origin].max(development + 1)
        });
        let unit = (origin_months / axes::stagger(&lengths).unwrap_or(1)).max(1);
        let named = choices.age_months.or(axes::unit_named(&table.development.words));
        axes::months(&numbers(&developments), named, unit)
            .into_iter()
            .map(|age| age as i32)
            .collect()
    };
    let age_of = |(_, origin, development): Indexed| {
        marks[development] - if has_dates { origins[origin].start } else { 0 }
    };
    let ages = sound_ages(grid, table, cells().map(|cell| (cell.0.line, age_of(cell))))?;
    let row = |cell: Indexed| Row {
        line: cell.0.line,
        group: cell.0.group,
        origin: cell.1 as u16,
        column: Some(ages.partition_point(|age| *age < age_of(cell)) as u16),
    };
    let rows = cells().map(row).collect();
    let axes = Axes {
        origins,
        origin_months,
        ages: ages.iter().map(|age| *age as u32).collect(),
        valuation: valuation.unwrap_or(0),
        is_dated: table.origin.has_times(),
    };
    Ok((ages.len() <= limits::PERIODS).then_some(Laid {
        axes,
        ends_in_part: valuation.is_some(),
        rows,
    }))
}

/// The ages that some rows have, in order; or an error for a row whose age cannot be right.
fn sound_ages(
    grid: &Grid,
    table: &Columns,
    rows: impl Iterator<Item = (u32, i32)>,
) -> Result<Vec<i32>, Note> {
    let mut uses = BTreeMap::new();
    rows.for_each(|(line, age)| uses.entry(age).or_insert((line, 0)).1 += 1);
    let (ages, place): (Vec<i32>, _) =
        (uses.keys().copied().collect(), |age: &i32| grid.place(uses[age].0, table.development.at));
    if let Some(age) = ages.first().filter(|age| **age <= 0) {
        return Err(Note::new(
            Code::PeriodInvalid,
            place(age),
            "this row is valued before its origin period starts",
        ));
    }
    // An age that one row alone has, off the even steps of all the others, is a slip.
    let is_slip = |[before, age, after]: &&[i32; 3]| {
        ages.len() > 4 && uses[age].1 == 1 && after - before <= ages[1] - ages[0]
    };
    if let Some([before, age, after]) = ages.array_windows().find(is_slip) {
        let message = format!(
            "this row's age of {age} months is out of step with the others; expected {before} or \
             {after}"
        );
        return Err(Note::new(Code::PeriodInvalid, place(age), message));
    }
    Ok(ages)
}
