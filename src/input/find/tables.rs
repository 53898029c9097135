//! Tables: rows under a row of headings.

use super::found::Taken;
use super::heads::{self, Heads};
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::layout::amounts::{is_figure, is_wording};
use crate::input::layout::labels;
use crate::input::layout::table::{Heading, Sheet, Table};
use crate::input::lexicon::{Meaning, Words};
use crate::study::sources::Runs;

/// A table with more rows is searched for nothing else.
pub const LONG: usize = 700;
const LONGEST_BREAK: u32 = 8;

/// Whether a cell holds a number, a date or a period.
fn is_value(datum: Datum) -> bool {
    datum.text().is_none_or(|text| {
        text.starts_with(|c: char| c.is_ascii_digit())
            || is_figure(datum)
            || labels::alone(datum).is_some_and(labels::Label::is_calendar)
    })
}

fn within<'a>(
    line: Line<'a>,
    (first, last): (u32, u32),
) -> impl Iterator<Item = (u32, Datum<'a>)> + Clone {
    line.from(first).take_while(move |(column, _)| *column <= last)
}

fn is_heading_row(line: Line, columns: (u32, u32)) -> bool {
    within(line, columns).count() > 1 && within(line, columns).all(|(_, datum)| !is_value(datum))
}

fn is_total_row(line: Line, columns: (u32, u32), width: usize) -> bool {
    // A whole row of a segment called "Total" is told later, by its numbers.
    let texts = || within(line, columns).filter_map(|(_, datum)| datum.text()).take(3);
    let may_be =
        |text: &&str| text.len() < 40 && text.bytes().any(|byte| byte.is_ascii_alphabetic());
    within(line, columns).count() < width
        && texts().filter(may_be).any(|text| Words::read(text).strength(Meaning::Total) == 3)
}

/// The tables whose headings are in a row, each with a notice of rows that may be more of it.
pub fn under<'a>(grid: &'a Grid, line: Line<'a>, taken: &Taken) -> Vec<(Table<'a>, Option<Note>)> {
    let is_free_heading = |(column, datum): &(u32, Datum)| {
        datum.text().is_some() && !is_value(*datum) && !taken.contains(line.row, *column)
    };
    let headings: Vec<u32> =
        line.cells().filter(is_free_heading).map(|(column, _)| column).collect();
    let Some(below) = grid
        .lines(line.row + 1..=line.row + 4)
        .find(|below| below.cells().len() > 1)
        .filter(|_| headings.len() > 2)
    else {
        return Vec::new();
    };
    let is_joined = |a: &u32, b: &u32| {
        b - a == 1 || b - a == 2 && below.get(a + 1).is_some() && line.get(a + 1).is_none()
    };
    let runs = headings
        .chunk_by(is_joined)
        .filter(|run| run.len() > 2)
        .map(|run| (run[0], run[run.len() - 1]));
    runs.filter(|columns| within(below, *columns).filter(|(_, datum)| is_value(*datum)).count() > 1)
        .filter_map(|columns| read(grid, line, columns))
        .collect()
}

fn headings(grid: &Grid, line: Line, columns: (u32, u32)) -> Vec<Heading> {
    let upper = line
        .row
        .checked_sub(1)
        .map(|row| grid.row(row))
        .filter(|upper| is_heading_row(*upper, columns));
    let heading = |at: u32| {
        // An upper heading stands over every column up to the next.
        let over = upper.and_then(|upper| within(upper, (columns.0, at)).last()?.1.text());
        let own = line.get(at).map(Datum::label);
        Heading {
            at,
            words: Words::read(
                &over.map(str::to_owned).into_iter().chain(own).collect::<Vec<_>>().join(" "),
            ),
        }
    };
    (columns.0..=columns.1).map(heading).collect()
}

fn read<'a>(
    grid: &'a Grid,
    heading_line: Line<'a>,
    columns: (u32, u32),
) -> Option<(Table<'a>, Option<Note>)> {
    let width = (columns.1 - columns.0 + 1) as usize;
    let (mut lines, mut sections, mut notice) = (Vec::<Line>::new(), Vec::new(), None);
    let (mut last, mut title, mut is_headed) = (heading_line.row, None::<&str>, true);
    let is_same = |line: Line| {
        within(line, columns).map(|(column, datum)| (column, datum.text())).eq(within(
            heading_line,
            columns,
        )
        .map(|(column, datum)| (column, datum.text())))
    };
    for line in grid.lines(heading_line.row + 1..) {
        let cells = || within(line, columns);
        let Some((_, first)) = cells().next() else { continue };
        if line.row > last + LONGEST_BREAK {
            break;
        }
        // The heads of a triangle below it.
        let are_heads = |heads: &Heads| {
            heads.labels.len() > 2
                && cells()
                    .all(|(column, datum)| !is_value(datum) || heads.columns.contains(&column))
        };
        if line.row > last + 1
            && heads::along(line, |_| true).iter().any(are_heads)
            && (title.is_some() || !lines.is_empty())
        {
            break;
        }
        if cells().filter(|(_, datum)| is_value(*datum)).nth(1).is_none() {
            if is_same(line) {
                (is_headed, last) = (true, line.row);
            } else if cells().all(|(_, datum)| is_wording(datum))
                && cells().count() > 1
                && !cells().any(|(_, datum)| {
                    datum.text().is_some_and(|text| Words::read(text).says(Meaning::Continued))
                })
            {
                break;
            } else if let Some(text) = first.text().filter(|text| {
                cells().count() == 1
                    && is_wording(first)
                    && !Words::read(text).says_any(&[Meaning::Continued, Meaning::Total])
            }) {
                (title, is_headed) = (Some(text), false);
            }
            continue;
        }
        if is_total_row(line, columns, width)
            || line.row > last + 1
                && first.text().is_some_and(|text| Words::read(text).is_just(Meaning::Total))
                && grid.row(line.row + 1).cells().len() == 0
        {
            continue;
        }
        // Rows under a new title after a gap are something else, unless earlier rows had titles too.
        if let Some(title) = title.take() {
            if !is_headed && !lines.is_empty() && sections.is_empty() && line.row > last + 3 {
                let message = "the rows from here on stand apart from the table above and have no \
                               headings, so they are not used";
                notice =
                    Some(Note::new(Code::RowsUnused, grid.place(line.row, columns.0), message));
                break;
            }
            sections.push((lines.len(), title.to_owned()));
        }
        lines.push(line);
        last = line.row;
    }
    let table = Table {
        sheets: vec![Sheet { grid, lines }],
        heading_row: heading_line.row,
        columns: headings(grid, heading_line, columns),
        sections,
        titles: Vec::new(),
    };
    (!table.sheets[0].lines.is_empty()).then_some((table, notice))
}

/// The table in some rows, under whatever stands above them.
pub fn as_stated<'a>(grid: &'a Grid, rows: &Runs, columns: (u32, u32)) -> Option<Table<'a>> {
    let lines: Vec<Line> = grid.lines(rows.first()..=rows.last()).collect();
    let heading_row = lines.first()?.row.saturating_sub(1);
    let heading = |at: u32| Heading {
        at,
        words: Words::read(
            grid.get(heading_row, at)
                .filter(|datum| !is_value(*datum))
                .and_then(Datum::text)
                .unwrap_or_default(),
        ),
    };
    Some(Table {
        sheets: vec![Sheet { grid, lines }],
        heading_row,
        columns: (columns.0..=columns.1).map(heading).collect(),
        sections: Vec::new(),
        titles: Vec::new(),
    })
}

/// A notice if a sheet starts with rows that look like more of the table on the sheet before.
pub fn goes_on_unheaded(grid: &Grid, table: &Table) -> Option<Note> {
    let (first, last) = (grid.lines(..).next()?, table.lines().last()?);
    let kinds = |line: Line| {
        line.cells().map(|(column, datum)| (column, is_value(datum))).collect::<Vec<_>>()
    };
    let message = format!(
        "these rows have no headings, and are not used; if they continue {}, put them under it",
        table.place()
    );
    (kinds(first) == kinds(last))
        .then(|| Note::new(Code::RowsUnused, grid.place(first.row, table.columns[0].at), message))
}
