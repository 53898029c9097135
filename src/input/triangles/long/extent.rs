//! Where a long table ends, and where a title within it starts the rows of something else.

use std::collections::HashSet;

use super::column::Column;
use super::columns::Columns;
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::axes::age;
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::periods::{self, Style};
use crate::input::triangles::titles;
use crate::input::triangles::words::{ORIGIN, PAGE, TOTAL, Words};
use crate::study::place::Place;

/// How many empty rows surely do not end a table, and how far below a wider gap it may go on.
const GAP: u32 = 2;
const REACH: u32 = 60;

/// The rows under the headings that have a cell in the table's columns.
pub fn body<'a>(grid: &'a Grid, place: &Place) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
    let (left, right) = (place.first.1, place.last.1);
    grid.lines(place.first.0 + 1..=place.last.0)
        .filter(move |line| line.from(left).next().is_some_and(|cell| cell.0 <= right))
}

/// The rows that surely belong to a table whose end is not yet known.
pub fn first_rows<'a>(grid: &'a Grid, place: &Place) -> impl Iterator<Item = Line<'a>> + use<'a> {
    body(grid, place).scan(place.first.0, |last, line| {
        (line.row <= std::mem::replace(last, line.row) + GAP + 1).then_some(line)
    })
}

fn cells<'a>(line: Line<'a>, place: &Place) -> impl Iterator<Item = (u32, Datum<'a>)> + use<'a> {
    let right = place.last.1;
    line.from(place.first.1).take_while(move |cell| cell.0 <= right)
}

fn is_label(datum: Datum) -> bool {
    periods::parse(datum, Style { serial: true, ..Style::default() })
        .or_else(|| periods::parse_any(datum))
        .is_some()
        || age(datum).is_some()
}

/// Whether a row has the word for a total.
pub fn is_total(line: Line) -> bool {
    line.cells().filter_map(|cell| cell.1.text()).any(|text| Words::of(text).has(TOTAL))
}

/// The table's last row. It goes on past gaps and the headers of printed pages, up to the headings of another.
pub fn last_row(grid: &Grid, place: &Place, times: [&Column; 2], amounts: &[u32]) -> u32 {
    let is_repeat = |line: Line| cells(line, place).eq(cells(grid.row(place.first.0), place));
    let names_origin = |datum: Datum| {
        datum.text().is_some_and(|text| {
            text.len() < 40
                && !text.contains(|c: char| c.is_ascii_digit())
                && Words::of(text).has(ORIGIN)
        })
    };
    let has_figures = |line: Line| cells(line, place).any(|cell| is_figure(cell.1));
    let is_own = |line: Line| {
        times.iter().all(|column| line.get(column.at).is_some_and(is_label))
            && amounts.iter().any(|&at| line.get(at).is_some_and(is_figure))
    };
    let (mut last, mut last_figures, mut is_cut_off) = (place.first.0, place.first.0, false);
    for line in body(grid, place) {
        is_cut_off |= line.row > last + GAP + 1;
        let origin = line.get(times[0].at);
        let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        if !is_cut_off && origin.is_some_and(|origin| origin.text().is_none_or(starts_with_digit)) {
            (last, last_figures) = (line.row, line.row);
            continue;
        }
        let (count, has_figures) = (cells(line, place).count(), has_figures(line));
        let heads_list =
            !has_figures && count > 2 && cells(line, place).any(|cell| names_origin(cell.1));
        let heads_any =
            line.row > last_figures + 1 && count > 1 && origin.is_some_and(names_origin);
        if (heads_list || heads_any) && !is_repeat(line) {
            return last_figures;
        }
        is_cut_off &= !is_own(line);
        if !is_cut_off {
            (last, last_figures) = (line.row, if has_figures { line.row } else { last_figures });
        } else if has_figures && count > 1 && !is_total(line) || line.row > last + REACH {
            break;
        }
    }
    last
}

/// Part of a table: its place, from the row above its figures, and its own title.
pub struct Section<'a> {
    pub place: Place,
    pub title: Option<&'a str>,
}

/// Splits a table at each title under which cells occur again, as those of another line of business do.
pub fn sections<'a>(grid: &'a Grid, table: &Columns<'a>) -> Vec<Section<'a>> {
    let place = &table.place;
    let title_in = |line: Line<'a>| {
        let mut cells = cells(line, place);
        let title = cells.next().filter(|_| cells.next().is_none())?.1;
        title.text().filter(|text| !is_label(title) && !Words::of(text).has(PAGE))
    };
    let whole = || vec![Section { place: place.clone(), title: None }];
    if table.form.is_listing || !body(grid, place).any(|line| title_in(line).is_some()) {
        return whole();
    }
    let over_headings = titles::above(grid, 0, place.first.0, (place.first.1, place.last.1));
    let first_title = grid
        .lines(..place.first.0)
        .next_back()
        .and_then(title_in)
        .filter(|_| !over_headings.is_empty());
    let mut sections = vec![Section { place: place.clone(), title: first_title }];
    let (mut seen, mut keys, mut origin) = (HashSet::new(), Vec::new(), None);
    let lines: Vec<Line> = body(grid, place).collect();
    for run in lines.chunk_by(|_, next| title_in(*next).is_none()) {
        let mut cell = |line: &Line<'a>| {
            let development = line.get(table.development.at).filter(|label| is_label(*label))?;
            table.keys.read(*line, &mut keys);
            origin = line.get(table.origin.at).or(origin);
            let name = table.measure_names.and_then(|at| line.get(at));
            let labels = [origin, Some(development), name].into_iter().chain(keys.iter().copied());
            Some(labels.map(|label| label.map(Datum::label)).collect::<Vec<_>>())
        };
        let found: Vec<_> = run.iter().filter_map(&mut cell).collect();
        let title = title_in(run[0]);
        if let Some(current) =
            sections.last_mut().filter(|current| title.is_some() && current.title != title)
        {
            if seen.is_empty() {
                current.title = title;
            } else if found.iter().any(|cell| seen.contains(cell)) {
                current.place.last.0 = run[0].row - 1;
                sections.push(Section {
                    place: grid.area((run[0].row, place.first.1), place.last),
                    title,
                });
                seen.clear();
            }
        }
        seen.extend(found);
    }
    if sections.len() > 1 { sections } else { whole() }
}
