//! Where a long table ends, and where a title within it starts the rows of something else.

use std::collections::HashSet;

use super::column::Column;
use super::columns::Columns;
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::axes::age;
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::periods::{self, Style};
use crate::input::triangles::titles;
use crate::input::triangles::words::{ORIGIN, PAGE, TOTAL, Words};
use crate::study::field::quoted;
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

/// A row's text, if it has that alone and is no page's header or footer.
pub fn title<'a>(line: Line<'a>, place: &Place) -> Option<&'a str> {
    let mut cells = cells(line, place);
    let title = cells.next().filter(|_| cells.next().is_none())?.1;
    title.text().filter(|text| !is_label(title) && !Words::of(text).has(PAGE))
}

/// The texts over a table's headings, the nearest first.
pub fn texts_over(grid: &Grid, place: &Place) -> Vec<String> {
    titles::above(grid, 0, place.first.0, (place.first.1, place.last.1))
}

/// The title just over a table's headings.
pub fn title_over<'a>(grid: &'a Grid, place: &Place) -> Option<&'a str> {
    let mut over = grid.lines(place.first.0.saturating_sub(GAP + 1)..place.first.0);
    title(over.next_back()?, place)
}

fn names_origin(datum: Datum) -> bool {
    datum.text().is_some_and(|text| {
        text.len() < 40
            && !text.contains(|c: char| c.is_ascii_digit())
            && Words::of(text).has(ORIGIN)
    })
}

/// The table's last row, and a warning if rows like its own stand apart below it.
///
/// It ends at the headings of another table. After a wide gap it goes on only if nothing new is said there.
pub fn last_row(
    grid: &Grid,
    place: &Place,
    times: [&Column; 2],
    amounts: &[u32],
    is_listing: bool,
) -> (u32, Option<Note>) {
    let is_repeat = |line: Line| cells(line, place).eq(cells(grid.row(place.first.0), place));
    let is_own = |line: Line| {
        times.iter().all(|column| line.get(column.at).is_some_and(is_label))
            && amounts.iter().any(|&at| line.get(at).is_some_and(is_figure))
            && !is_total(line)
    };
    let own_titles = texts_over(grid, place);
    let has_sections = body(grid, place).next().is_some_and(|line| title(line, place).is_some());
    let says_nothing_new = |line: Line| {
        let texts = || cells(line, place).filter_map(|cell| cell.1.text());
        let is_page_header = texts()
            .any(|text| Words::of(text).has(PAGE) || own_titles.iter().any(|own| own == text));
        is_repeat(line)
            || is_page_header
            || if title(line, place).is_some() { has_sections } else { is_total(line) }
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
        let (count, has_figures) =
            (cells(line, place).count(), cells(line, place).any(|cell| is_figure(cell.1)));
        let heads_list =
            !has_figures && count > 2 && cells(line, place).any(|cell| names_origin(cell.1));
        let heads_any =
            line.row > last_figures + 1 && count > 1 && origin.is_some_and(names_origin);
        if (heads_list || heads_any) && !is_repeat(line) {
            return (last_figures, None);
        }
        // A lone row after a wide gap is a control total.
        let has_more =
            || grid.lines(line.row + 1..=line.row + GAP + 1).next().is_some() || !is_listing;
        is_cut_off &= !(is_own(line) && has_more());
        if !is_cut_off {
            (last, last_figures) = (line.row, if has_figures { line.row } else { last_figures });
        } else if !says_nothing_new(line) || line.row > last + REACH {
            let is_lost = is_own(line)
                || title(line, place).is_some()
                    && grid.lines(line.row + 1..).next().is_some_and(is_own);
            let message = "the rows from here on stand apart from the table above and have no \
                           headings, so they are not used";
            return (
                last,
                is_lost.then(|| {
                    Note::new(Code::RowsUnused, grid.place(line.row, place.first.1), message)
                }),
            );
        }
    }
    (last, None)
}

/// A warning if a sheet starts with rows like those of a table on the sheet before, and no headings.
pub fn goes_on_unheaded(grid: &Grid, table: &Place) -> Option<Note> {
    let line = grid.lines(..).next()?;
    let ends = (line.cells().next()?.0, line.cells().next_back()?.0);
    let is_data = line.cells().any(|cell| periods::parse_any(cell.1).is_some())
        && !line.cells().any(|cell| names_origin(cell.1));
    let message = format!(
        "these rows have no headings, and are not used; if they continue {table}, put them under \
         it"
    );
    (is_data && ends == (table.first.1, table.last.1))
        .then(|| Note::new(Code::RowsUnused, grid.place(line.row, ends.0), message))
}

/// A warning for the first title among a table's rows, as what stands under it may be something else.
pub fn title_within(grid: &Grid, table: &Columns) -> Option<Note> {
    let mut rows = body(grid, &table.place).skip_while(|line| !table.has_amounts(*line));
    let own = texts_over(grid, &table.place);
    let (row, text) = rows.find_map(|line| {
        Some((
            line.row,
            title(line, &table.place).filter(|text| own.iter().all(|own| own != text))?,
        ))
    })?;
    let message = format!(
        "the rows under {} are read as more of the table above; if they are something else, move \
         them to a sheet of their own",
        quoted(text)
    );
    rows.any(|line| table.has_amounts(line) && !is_total(line))
        .then(|| Note::new(Code::RowsDoubtful, grid.place(row, table.place.first.1), message))
}

/// Part of a table: its place, from the row above its figures, and its own title.
pub struct Section<'a> {
    pub place: Place,
    pub title: Option<&'a str>,
}

/// Splits a table at each title under which cells occur again, as those of another line of business do.
pub fn sections<'a>(grid: &'a Grid, table: &Columns<'a>) -> Vec<Section<'a>> {
    let place = &table.place;
    let title_in = |line: Line<'a>| title(line, place);
    let whole = || vec![Section { place: place.clone(), title: None }];
    if table.form.is_listing || !body(grid, place).any(|line| title_in(line).is_some()) {
        return whole();
    }
    let mut sections = vec![Section { place: place.clone(), title: title_over(grid, place) }];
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
