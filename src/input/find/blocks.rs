//! Blocks: where a run of heads meets a run of labels.

use super::found::{Block, Taken};
use super::heads::{self, Heads};
use super::origins::{self, Body, Strand};
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::layout::amounts::{is_figure, is_wording};
use crate::input::layout::labels::{self, Label};
use crate::input::lexicon::{Meaning, Words};
use crate::study::sources::{Range, Runs};

/// Adds the blocks whose heads are in a row.
pub fn under<'a>(grid: &'a Grid, line: Line<'a>, taken: &mut Taken, blocks: &mut Vec<Block<'a>>) {
    let mut shared = None;
    for mut heads in heads::along(line, |column| !taken.is_closed(line.row, column)) {
        let is_in_table = taken.contains(line.row, heads.first());
        if is_in_table && heads.labels.len() * (heads.width as usize) < 4
            || only_numbers_columns(grid, &heads)
        {
            continue;
        }
        let above = grid.lines(line.row.saturating_sub(4)..line.row).flat_map(Line::cells);
        let titles: Vec<String> =
            above.filter_map(|(_, datum)| datum.text()).map(str::to_owned).collect();
        let mut body = origins::under(grid, &heads, shared, &titles);
        if body.is_none()
            && heads.width == 1
            && line.get(heads.last() + 1).is_none()
            && grid.get(line.row + 1, heads.last() + 1).is_some()
        {
            // Some programs write no cell in the corner, so each head stands one column early.
            let moved = Heads {
                columns: heads.columns.iter().map(|column| column + 1).collect(),
                ..heads.clone()
            };
            body = origins::under(grid, &moved, None, &titles).filter(|body| body.is_dated);
        }
        let is_moved = body.as_ref().is_some_and(|body| body.side.0 == heads.first());
        let found = match body {
            Some(body) => {
                shared = Some(body.side);
                extend_left(grid, &mut heads, &body);
                body.strands
                    .iter()
                    .flat_map(|strand| with_labels(grid, &heads, &body, strand, is_moved))
                    .collect()
            }
            None if is_in_table => Vec::new(),
            None => without_labels(grid, &heads).into_iter().collect::<Vec<_>>(),
        };
        for block in found {
            let top = if block.range.rows.first() > line.row + 8 {
                block.range.rows.first()
            } else {
                line.row
            };
            taken.add(&Range::area(
                (top, block.range.rows.last()),
                (heads.first(), block.range.columns.last()),
            ));
            blocks.push(block);
        }
    }
}

/// Whether heads of 1, 2, 3 stand by better ones, or by the headings of columns that are not ages.
fn only_numbers_columns(grid: &Grid, heads: &Heads) -> bool {
    let within = |column: u32| (heads.first()..=heads.last()).contains(&column);
    let is_headed = |line: &Line| {
        let words: Vec<Datum> = line
            .cells()
            .filter(|(column, datum)| within(*column) && is_wording(*datum))
            .map(|(_, datum)| datum)
            .collect();
        2 * words.len() > heads.columns.len() && words.iter().any(|word| *word != words[0])
    };
    let has_better = |line: &Line| {
        heads::along(*line, within).first().is_some_and(|other| {
            !other.is_numbering()
                && other.labels.len() > 2
                && line
                    .cells()
                    .take_while(|(column, _)| *column < other.first())
                    .all(|(_, datum)| labels::alone(datum).is_none())
        })
    };
    let mut near = grid
        .lines(heads.row.saturating_sub(1)..=heads.row + 2)
        .filter(|line| line.row != heads.row);
    heads.is_numbering()
        && near.any(|line| {
            is_headed(&line) && heads.width == 1 || line.row > heads.row && has_better(&line)
        })
}

/// Takes in a first column whose head is missing or is a mark such as "n/a".
fn extend_left(grid: &Grid, heads: &mut Heads, body: &Body) {
    let (Some(column), Label::Count(first)) = (
        heads.first().checked_sub(1).filter(|column| *column > body.side.1 && heads.width == 1),
        heads.labels[0],
    ) else {
        return;
    };
    let step = heads.labels[1].position() - first;
    let is_full =
        body.strands[0].rows.iter().all(|row| grid.get(*row, column).is_some_and(is_figure));
    if step > 0 && first > step && is_full && !grid.get(heads.row, column).is_some_and(is_wording) {
        heads.columns.insert(0, column);
        heads.labels.insert(0, Label::Count(first - step));
    }
}

/// A strand's block, or one for each column under a head.
fn with_labels<'a>(
    grid: &'a Grid,
    heads: &Heads,
    body: &Body,
    strand: &Strand,
    is_moved: bool,
) -> Vec<Block<'a>> {
    let rows: Runs = strand.rows.iter().copied().collect();
    let columns_at =
        |offset: u32| heads.columns.iter().map(move |column| column + offset + u32::from(is_moved));
    let count = |offset: u32| {
        rows.iter()
            .flat_map(|row| columns_at(offset).filter_map(move |column| grid.get(row, column)))
            .filter(|datum| is_figure(*datum) || datum.text().is_none())
            .count()
    };
    let offsets: Vec<u32> = (0..heads.width).filter(|offset| count(*offset) > 1).collect();
    let is_first = strand.rows == body.strands[0].rows;
    let label_top = if is_first {
        body.top
    } else {
        (0..=rows.first())
            .rev()
            .take(8)
            .find(|row| grid.get(*row, body.side.0).is_some())
            .unwrap_or(rows.first())
    };
    let block = |&offset: &u32| {
        let side = Range::area((label_top, rows.last()), body.side);
        let head_cells = Range::area((heads.row, heads.row), (heads.first(), heads.last()));
        let mut block = Block::new(
            grid,
            Range { rows: rows.clone(), columns: columns_at(offset).collect() },
            Some(side),
            Some(head_cells),
        );
        let name = |row: u32| {
            grid.get(row, heads.first() + offset).filter(|datum| is_wording(*datum))?.text()
        };
        let near = [heads.row, heads.row + 1, heads.row.saturating_sub(1)];
        let own = near.into_iter().take(if offsets.len() > 1 { 3 } else { 1 }).find_map(name);
        block.own_titles = strand
            .titles
            .iter()
            .filter(|title| {
                offsets.len() < 2
                    || grid.get(heads.row + 1, heads.first()).and_then(Datum::text) != Some(title)
            })
            .cloned()
            .chain(own.map(|text| text.replace(|c: char| c.is_ascii_digit(), " ")))
            .collect();
        if !is_moved {
            look_at_edges(&mut block, heads, body);
        }
        (block, own.is_some())
    };
    let mut blocks: Vec<(Block, bool)> = offsets.iter().map(block).collect();
    if blocks.len() > 1 && !blocks.iter().all(|(_, is_named)| *is_named) {
        blocks.truncate(1);
        let message = "only the first column under each head is read, as the others have no \
                       names; put them in triangles of their own";
        blocks[0].0.notices.push(Note::new(
            Code::ColumnUnused,
            grid.place(rows.first(), heads.first() + offsets[1]),
            message,
        ));
    }
    blocks.into_iter().map(|(block, _)| block).collect()
}

/// Names what lies just outside a block, and would be more of it but for a label.
fn look_at_edges(block: &mut Block, heads: &Heads, body: &Body) {
    let (grid, rows, next) = (block.grid, &block.range.rows, heads.last() + 1);
    let filled = |column: u32| {
        rows.iter()
            .map(|row| {
                grid.get(row, column)
                    .is_some_and(|datum| is_figure(datum) && datum != Datum::Number(0.0))
            })
            .collect::<Vec<_>>()
    };
    let depth = |column: u32| {
        Some(filled(column))
            .filter(|cells| cells.is_sorted_by(|a, b| a >= b))
            .map(|cells| cells.iter().filter(|cell| **cell).count())
    };
    let is_known = grid
        .get(heads.row, next)
        .and_then(Datum::text)
        .is_some_and(|text| Words::read(text).name().is_empty() && text.len() > 2);
    let is_next_age = depth(heads.last())
        .is_some_and(|last| last > 1 && last < rows.count() && depth(next) == Some(last - 1));
    if heads.width == 1 && is_next_age && !is_known {
        let message = "the triangle goes on under this head, which does not follow from those \
                       before it; expected the next age";
        block.fault = Some(Note::new(Code::PeriodInvalid, grid.place(heads.row, next), message));
    }
    let before = heads.first().checked_sub(1).filter(|column| *column > body.side.1);
    let is_unknown = |column: &u32| {
        grid.get(heads.row, *column)
            .and_then(Datum::text)
            .is_some_and(|text| !Words::read(text).says_any(&[Meaning::Premium, Meaning::Exposure]))
    };
    let starts_late = matches!(heads.labels[..], [Label::Count(first), Label::Count(second), ..] if first >= 2 * (second - first) && second > first);
    if let Some(column) = before
        .filter(is_unknown)
        .filter(|column| starts_late && depth(*column) == Some(rows.count()))
    {
        let message = "this column may be the triangle's first age, but its head is not \
                       understood, so it is not used";
        block.notices.push(Note::new(Code::ColumnUnused, grid.place(heads.row, column), message));
    }
    // The later ages of a wide triangle may be printed below it.
    let step = heads.labels[1].position() - heads.labels[0].position();
    let after = heads.labels[heads.labels.len() - 1].position() + step;
    let goes_on = |line: &Line| {
        line.get(heads.first())
            .and_then(labels::alone)
            .is_some_and(|label| label.position() == after)
            && line
                .get(body.side.0)
                .is_none_or(|corner| Some(corner) == grid.get(heads.row, body.side.0))
            && grid
                .lines(line.row + 1..)
                .take(2)
                .any(|below| below.get(body.side.0) == grid.get(rows.first(), body.side.0))
    };
    if let Some(line) = grid.lines(rows.last() + 1..).take(5).find(goes_on) {
        let message = format!(
            "the triangle at {}!{} goes on under this head; move these columns up beside the \
             others",
            grid.name,
            block.range.bounds()
        );
        block.fault =
            Some(Note::new(Code::RowsUnused, grid.place(line.row, heads.first()), message));
    }
    let length = |row: u32| {
        heads.columns.iter().filter(|column| grid.get(row, **column).is_some_and(is_figure)).count()
    };
    let (first, last) = (rows.first(), rows.last());
    let neighbours = [
        (first - 1, first - 1 > heads.row && length(first - 1) == length(first) + 1),
        (
            last + 1,
            length(last) > 1
                && length(last + 1) + 1 == length(last)
                && length(last) < heads.columns.len(),
        ),
    ];
    for (row, _) in neighbours.into_iter().filter(|(row, fits)| {
        *fits
            && body.strands.len() == 1
            && *row >= body.top.saturating_sub(1)
            && (*row < body.top || *row > last)
    }) {
        if grid.get(row, body.side.0).is_some_and(|datum| {
            !datum.text().is_some_and(|text| {
                Words::read(text).says_any(&[Meaning::Total, Meaning::Ratio, Meaning::Working])
            })
        }) {
            let message = "this row looks like one more origin, but its label does not follow \
                           from the others, so it is not used";
            block.notices.push(Note::new(Code::RowsUnused, grid.place(row, body.side.0), message));
        }
    }
}

/// The staircase of figures under heads that have no run of labels beside them.
fn without_labels<'a>(grid: &'a Grid, heads: &Heads) -> Option<Block<'a>> {
    let length = |row: u32| {
        heads
            .columns
            .iter()
            .rposition(|column| {
                grid.get(row, *column)
                    .is_some_and(|datum| is_figure(datum) && datum != Datum::Number(0.0))
            })
            .map_or(0, |last| last + 1)
    };
    let mut lengths = vec![length(heads.row + 1)];
    while let Some(next) = Some(length(heads.row + 1 + lengths.len() as u32))
        .filter(|next| (1..=lengths[lengths.len() - 1]).contains(next))
    {
        lengths.push(next);
    }
    let steps = lengths.windows(2).filter(|pair| pair[1] < pair[0]).count();
    (heads.width == 1
        && lengths[0] > 2
        && steps > 1
        && 2 * (steps + 1) >= lengths[0].min(lengths.len()))
    .then_some(())?;
    let rows = (heads.row + 1, heads.row + lengths.len() as u32);
    let side = heads.first().checked_sub(1).filter(|column| {
        (rows.0..=rows.1).all(|row| {
            grid.get(row, *column)
                .is_some_and(|datum| is_wording(datum) && labels::alone(datum).is_none())
        })
    });
    let (range, head_cells) = (
        Range::area(rows, (heads.first(), heads.last())),
        Range::area((heads.row, heads.row), (heads.first(), heads.last())),
    );
    Some(Block::new(
        grid,
        range,
        side.map(|column| Range::area(rows, (column, column))),
        Some(head_cells),
    ))
}
