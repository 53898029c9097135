//! The heads over a wide triangle's columns.

use super::woven;
use crate::calendar::Date;
use crate::input::grid::{Datum, Grid};
use crate::input::triangles::axes::{Axis, Scale, age};
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::parse_any;
use crate::input::triangles::words::Words;
use crate::limits;

/// How many rows under a head are looked at.
const SAMPLE: u32 = 12;

/// Whether a cell could be the first label of an axis.
pub fn is_label(datum: Datum) -> bool {
    age(datum).is_some_and(|(number, _)| number <= 36.0) || parse_any(datum).is_some()
}

/// The year in a label that has a footnote or a remark after it, as in "2023 (1)" or "2023 est.".
pub fn without_remark(label: Datum) -> Option<Datum> {
    let (year, remark) =
        label.text().filter(|_| parse_any(label).is_none())?.split_at_checked(4)?;
    let is_span = remark.trim_start().starts_with(['-', '–', '&', '+'])
        || Words::of(remark)
            .has("total* to and prior later ult* budget plan forecast proj* vs change");
    (!is_span
        && remark.len() < 20
        && !remark.starts_with(|c: char| c.is_ascii_digit())
        && parse_any(Datum::Text(year)).is_some())
    .then_some(Datum::Text(year))
}

/// The last day of a month, from Excel's number for it.
fn month_end(cell: Datum) -> Option<Datum> {
    let Datum::Number(serial @ 20_000.0..80_000.0) = cell else { return None };
    (serial.fract() == 0.0 && Date::from_serial(serial + 1.0)?.day == 1)
        .then(|| Date::from_serial(serial).map(Datum::Date))?
}

fn count_under(grid: &Grid, row: u32, column: u32, test: fn(Datum) -> bool) -> usize {
    grid.lines(row + 1..=row.saturating_add(SAMPLE))
        .filter(|line| line.get(column).is_some_and(test))
        .count()
}

/// The heads that start at the first of a row's cells.
pub fn find(grid: &Grid, row: u32, cells: &[(u32, Datum)], choices: &Choices) -> Option<Axis> {
    // Woven columns may each have their head.
    let repeats = cells.iter().take_while(|cell| cell.1 == cells[0].1).take(7).count();
    if repeats > 1 && woven::sub_heads(grid, row, cells[0].0, repeats as u32).is_some() {
        return find(
            grid,
            row,
            &cells.iter().step_by(repeats).copied().collect::<Vec<_>>(),
            choices,
        );
    }
    let [(first, a), (second, b), ..] = *cells else { return None };
    // Three in a row are dates that have lost their format, or years that each have a remark.
    let all_three = |read: fn(Datum) -> Option<Datum>| {
        cells.len() > 2 && cells[..3].iter().all(|cell| read(cell.1).is_some())
    };
    let (has_serials, has_remarks) = (all_three(month_end), all_three(without_remark));
    let head = |cell| {
        month_end(cell)
            .filter(|_| has_serials)
            .or_else(|| without_remark(cell).filter(|_| has_remarks || parse_any(a).is_some()))
            .unwrap_or(cell)
    };
    let is_near = || {
        second - first <= 2
            || second - first <= 6 && woven::sub_heads(grid, row, first, second - first).is_some()
    };
    (is_label(head(a)) && (age(b).is_some() || parse_any(head(b)).is_some()) && is_near())
        .then_some(())?;
    let at = |column: u32| {
        cells.binary_search_by_key(&column, |cell| cell.0).ok().map(|index| head(cells[index].1))
    };
    let (spacing, depth) =
        (second - first, |column: u32| count_under(grid, row, column, is_figure));
    // One head may be missing over a column of figures.
    let goes_on = |column: &u32| {
        at(*column).is_some() || at(column + spacing).is_some() && depth(*column) > 0
    };
    let labels: Vec<_> = (first..)
        .step_by(spacing as usize)
        .take_while(goes_on)
        .take(limits::PERIODS + 1)
        .map(|column| (column, at(column)))
        .collect();
    // A column of ultimates is full, where a last age has the fewest figures.
    let is_last_real =
        |index: usize| (1..=depth(labels[index - 1].0)).contains(&depth(labels[index].0));
    Axis::of(&labels, choices.day_first, &is_last_real)
}

/// Moves heads over the columns that they stand for, and supplies a first age that has lost its head.
pub fn aligned(grid: &Grid, row: u32, mut heads: Axis) -> Axis {
    let (first, last) = heads.ends();
    let depth = |column: u32| count_under(grid, row, column, is_figure);
    // A report's merged heads start over the currency sign. R writes no head over the row labels.
    let is_over_signs =
        heads.positions[1] - first == 2 && depth(first) == 0 && depth(first + 1) > 0;
    let lacks_corner =
        !heads.is_dated() && first == 0 && grid.get(row, last + 1).is_none() && depth(last + 1) > 0;
    if is_over_signs || lacks_corner {
        heads.positions.iter_mut().for_each(|column| *column += 1);
    } else if let (Scale::Numbers(numbers, _), Some(left @ 1..)) =
        (&mut heads.scale, first.checked_sub(1))
    {
        let is_unnamed = grid.get(row, left).is_none_or(|head| {
            head.text().is_none_or(|text| text.len() < 4 || text.contains(char::is_numeric))
        });
        let holds_years =
            count_under(grid, row, left, |datum| parse_any(datum).is_some()) >= depth(left);
        if numbers[0] * 1.5 == numbers[1]
            && is_unnamed
            && depth(left) >= depth(first)
            && !holds_years
            && depth(left - 1) > 0
        {
            numbers.insert(0, numbers[0] / 2.0);
            heads.positions.insert(0, left);
            heads.mistyped =
                [0].into_iter().chain(heads.mistyped.iter().map(|index| index + 1)).collect();
        }
    }
    heads
}
