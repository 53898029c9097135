//! The rows under a run of heads: the labels down their side, and the strands that they form.

use crate::input::layout::periods::CalendarLabel;
use std::collections::HashMap;

use super::heads::{self, Heads};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::layout::amounts::{is_figure, is_wording};
use crate::input::layout::choices::Choices;
use crate::input::layout::labels::{self, Label, Reading};
use crate::input::lexicon::{Meaning, Words};
use crate::limits;

/// How many rows may interrupt a block, and how far its labels may stand from its figures.
const LONGEST_BREAK: u32 = 8;
const WIDEST_MARGIN: usize = 8;

/// Rows whose labels follow each other.
#[derive(Clone, Debug, Default)]
pub struct Strand {
    pub rows: Vec<u32>,
    /// The text beside its rows, and the title over them.
    pub titles: Vec<String>,
    positions: Vec<i32>,
}

/// The rows under some heads.
#[derive(Clone, Debug)]
pub struct Body {
    /// The first and last column of the labels.
    pub side: (u32, u32),
    /// The row of the first label, which in an outline is a year without figures of its own.
    pub top: u32,
    pub strands: Vec<Strand>,
    pub is_dated: bool,
}

/// One row with a label.
struct Row {
    row: u32,
    label: Option<Label>,
    /// The text beside its label, and the last title before it.
    key: String,
    title: Option<String>,
    /// Whether it follows an interruption, and how far its figures reach.
    is_after_break: bool,
    length: usize,
}

fn figures(line: Line, heads: &Heads) -> usize {
    line.from(heads.first())
        .take_while(|(column, _)| *column <= heads.last())
        .filter(|(_, datum)| is_figure(*datum) && *datum != Datum::Number(0.0))
        .count()
}

fn has_words(line: Line, heads: &Heads) -> bool {
    line.from(heads.first())
        .take_while(|(column, _)| *column <= heads.last())
        .any(|(_, datum)| is_wording(datum))
}

/// The rows that may belong to some heads, with labels in the columns `side`.
fn collect(grid: &Grid, heads: &Heads, side: (u32, u32), titles: &[String]) -> Vec<Row> {
    let (mut rows, mut cells) = (Vec::<Row>::new(), Vec::new());
    let (mut last, mut title, mut key) = (heads.row, None::<String>, String::new());
    let margin = side.0.saturating_sub(2)..heads.first().min(side.1 + 3);
    for line in grid.lines(heads.row + 1..).take(40 * limits::PERIODS) {
        let (own, part) = (line.get(side.0), line.get(side.1).filter(|_| side.1 != side.0));
        let is_label = |datum: Datum| {
            labels::alone(datum).is_some()
                || labels::part_of_year(datum, None).is_some()
                || matches!(datum, Datum::Number(1900.0..60_000.0))
        };
        // A title may have a number in it, as "Line 3 paid" has.
        let is_title = line.cells().len() == 1
            && own.is_some_and(|own| {
                is_wording(own) && matches!(labels::alone(own), Some(Label::Count(_)))
            });
        let is_total =
            own.and_then(Datum::text).is_some_and(|text| Words::read(text).says(Meaning::Total));
        let beside = line
            .from(margin.start)
            .take_while(|(column, _)| margin.contains(column))
            .filter(|(column, datum)| !(side.0..=side.1).contains(column) && is_wording(*datum));
        let words: Vec<&str> = beside.filter_map(|(_, datum)| datum.text()).collect();
        let (length, repeats) = (
            figures(line, heads),
            heads::along(line, |column| column >= heads.first()).first().is_some_and(|again| {
                again.columns == heads.columns && again.labels == heads.labels
            }),
        );
        let is_woven = own.is_none()
            && part.is_none()
            && !words.is_empty()
            && length > 0
            && !rows.is_empty()
            && !Words::read(words[0]).says(Meaning::Total);
        let is_slip = own.is_some()
            && !is_total
            && length > 0
            && rows.len() > 1
            && line.row == last + 1
            && grid.get(line.row + 1, side.0).is_some_and(is_label);
        if line.row > last + LONGEST_BREAK {
            break;
        } else if !(is_total || is_title || repeats && own.is_none_or(is_wording))
            && (own.is_some_and(is_label) || part.is_some() && length > 0 || is_woven || is_slip)
        {
            key = if words.is_empty() { key } else { words.join(" ") };
            cells.push((
                if is_woven {
                    cells.last().and_then(|cell: &(Option<Datum>, _)| cell.0)
                } else {
                    own
                },
                part,
            ));
            rows.push(Row {
                row: line.row,
                label: None,
                key: key.clone(),
                title: title.take(),
                is_after_break: line.row > last + 1,
                length,
            });
            last = line.row;
        } else if repeats && !rows.is_empty() {
            // The heads of a printed page come again, but not under the title of something else.
            let is_same = |title: &String| {
                Words::read(title).mentions(Meaning::Continued) || titles.contains(title)
            };
            if !title.take().as_ref().is_none_or(is_same) {
                break;
            }
        } else if !rows.is_empty()
            && (has_words(line, heads) && length == 0 && line.cells().len() > 1
                || length > 1
                    && own.is_none_or(is_wording)
                    && !heads::along(line, |column| column >= heads.first()).is_empty())
        {
            break;
        } else if length == 0 && !is_total {
            title = line
                .from(margin.start)
                .take_while(|(column, _)| *column <= heads.last())
                .find_map(|(_, datum)| datum.text().filter(|_| is_wording(datum)))
                .map(str::to_owned)
                .or(title);
        }
    }
    let heading = |column: u32| {
        Words::read(
            grid.lines(heads.row.saturating_sub(1)..=heads.row + 1)
                .rev()
                .find_map(|line| {
                    line.get(column)
                        .filter(|datum| is_wording(*datum) && labels::alone(*datum).is_none())?
                        .text()
                })
                .unwrap_or_default(),
        )
    };
    let reading = Reading {
        heading: &heading(side.0),
        part_heading: Some(&heading(side.1)),
        choices: &Choices::default(),
        is_1904: grid.is_1904,
    };
    rows.iter_mut()
        .zip(labels::together(&cells, &reading).each)
        .for_each(|(row, label)| row.label = label);
    rows
}

impl Strand {
    fn step(&self) -> Option<i32> {
        self.positions.get(1).map(|second| second - self.positions[0])
    }

    /// Whether a label can come next. A year or two may be missing.
    fn takes(&self, label: Label) -> bool {
        let Some(last) = self.positions.last() else { return true };
        let gap = label.position() - last;
        match self.step() {
            Some(step) => {
                gap % step == 0
                    && (1..=if label.is_calendar() { 4 } else { 1 }).contains(&(gap / step))
            }
            None => heads::is_step(label, gap),
        }
    }
}

/// Splits rows into strands, keeping those with different keys apart if `by_key`.
fn strands(rows: &[Row], by_key: bool) -> Vec<Strand> {
    let (mut strands, mut open) = (Vec::<Strand>::new(), HashMap::<&str, (usize, usize)>::new());
    for (index, row) in rows.iter().enumerate() {
        let key = if by_key { row.key.as_str() } else { "" };
        let current = open.get(key).copied();
        let follows = |label: Label| {
            current.is_some_and(|(strand, length)| {
                strands[strand].takes(label)
                    && (!row.is_after_break
                        || row.length <= length
                        || strands[strand].step().is_none_or(|step| step < 0))
            })
        };
        // A slip stands between two labels that are two steps apart.
        let expected = current
            .and_then(|(strand, _)| {
                Some((strands[strand].positions.last()?, strands[strand].step()?))
            })
            .and_then(|(last, step)| {
                (rows.get(index + 1)?.label?.position() == last + 2 * step).then_some(last + step)
            });
        let (strand, position) = match (row.label, current) {
            (_, Some((strand, _))) if expected.is_some() && !by_key => (strand, expected),
            (Some(Label::Prior), Some((strand, _)))
                if strands[strand].step().is_some_and(|step| step < 0) =>
            {
                (strand, None)
            }
            (Some(label), Some((strand, _))) if label != Label::Prior && follows(label) => {
                (strand, Some(label.position()))
            }
            (Some(label), _) => {
                strands.push(Strand {
                    titles: [
                        Some(row.key.clone()).filter(|key| !key.is_empty()),
                        row.title.clone(),
                    ]
                    .into_iter()
                    .flatten()
                    .collect(),
                    ..Strand::default()
                });
                (strands.len() - 1, (label != Label::Prior).then(|| label.position()))
            }
            (None, _) => continue,
        };
        strands[strand].rows.push(row.row);
        strands[strand].positions.extend(position);
        open.insert(
            key,
            (strand, if position.is_some() && row.length > 0 { row.length } else { usize::MAX }),
        );
    }
    strands
}

fn with_side(grid: &Grid, heads: &Heads, side: (u32, u32), titles: &[String]) -> Option<Body> {
    let mut rows = collect(grid, heads, side, titles);
    let top = rows.first()?.row;
    // In an outline, a year's own row is the total of the quarters under it.
    let months = |row: &Row| {
        if let Some(Label::Calendar(CalendarLabel::Period(_, months))) = row.label {
            months
        } else {
            0
        }
    };
    if rows.len() > 3 && months(&rows[0]) == 12 && (1..12).contains(&months(&rows[1])) {
        rows.retain(|row| months(row) != 12);
    }
    let is_long = |strand: &Strand| strand.positions.len() > 1;
    let plain = strands(&rows, false);
    let covered = |strands: &[Strand]| {
        strands
            .iter()
            .filter(|strand| is_long(strand))
            .map(|strand| strand.rows.len())
            .sum::<usize>()
    };
    let keyed = strands(&rows, true);
    let is_woven = covered(&keyed) > covered(&plain)
        || covered(&keyed) == covered(&plain) && keyed.len() < plain.len();
    let mut strands = if is_woven { keyed } else { plain };
    let first = strands.first().filter(|first| is_long(first))?.clone();
    // Other strands have the first one's labels again.
    strands.retain(|strand| {
        strand.rows == first.rows
            || is_long(strand)
                && !strand.titles.is_empty()
                && strand.positions.iter().any(|position| first.positions.contains(position))
    });
    if let [only] = &mut strands[..] {
        only.titles.retain(|title| {
            rows.iter().all(|row| row.key == *title) || rows[0].title.as_ref() == Some(title)
        });
    }
    let is_dated = rows.iter().any(|row| row.label.is_some_and(Label::is_calendar));
    (is_dated || first.positions.iter().min() <= Some(&100)).then_some(Body {
        side,
        top: top.min(first.rows[0]),
        strands,
        is_dated,
    })
}

/// The rows under some heads: by the nearest column of periods on their left, or else of counts.
///
/// `shared` is the side of a block further left, whose labels these heads may share.
pub fn under(
    grid: &Grid,
    heads: &Heads,
    shared: Option<(u32, u32)>,
    titles: &[String],
) -> Option<Body> {
    let lines = grid.lines(heads.row + 1..=heads.row + LONGEST_BREAK);
    let mut columns: Vec<u32> = lines
        .take(5)
        .flat_map(|line| {
            line.cells().take_while(|(column, _)| *column < heads.first()).filter(|(_, datum)| {
                labels::alone(*datum).is_some() || matches!(datum, Datum::Number(1900.0..60_000.0))
            })
        })
        .map(|(column, _)| column)
        .collect();
    columns.sort_unstable_by(|a, b| b.cmp(a));
    columns.dedup();
    columns.retain(|column| (heads.first() - column) as usize <= WIDEST_MARGIN);
    let has_parts = |column: u32| {
        let months = grid
            .get(heads.row, column + 1)
            .and_then(Datum::text)
            .and_then(|text| Words::read(text).months());
        column + 1 < heads.first()
            && grid
                .lines(heads.row + 1..)
                .take(3)
                .filter(|line| {
                    line.get(column + 1)
                        .and_then(|datum| labels::part_of_year(datum, months))
                        .is_some()
                })
                .count()
                > 1
    };
    let sides = columns
        .into_iter()
        .map(|column| (column, column + u32::from(has_parts(column))))
        .chain(shared);
    let (mut counted, mut dated) = (None, None::<Body>);
    let length = |body: &Body| body.strands.iter().map(|strand| strand.rows.len()).sum::<usize>();
    for body in sides.filter_map(|side| with_side(grid, heads, side, titles)) {
        if !body.is_dated {
            counted = counted.or(Some(body).filter(|_| dated.is_none()));
        // A few amounts may pass for dates, so a longer run of periods further left wins.
        } else if dated
            .as_ref()
            .is_none_or(|near| Some(body.side) != shared && 2 * length(near) <= length(&body))
        {
            dated = Some(body);
        }
    }
    match dated {
        // Periods further left belong to another block if this one has labels of its own.
        Some(body) => counted.filter(|_| Some(body.side) == shared).or(Some(body)),
        None => counted,
    }
}
