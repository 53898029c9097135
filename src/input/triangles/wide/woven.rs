//! Several triangles woven into one block: a row for each under every origin, or a column for each under every head.

use super::blocks::{Block, LABEL_ROOM};
use super::sides::HEAD_ROOM;
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::axes::Axis;
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::parse_any;
use crate::limits;

const MOST_STRANDS: usize = 12;

/// A cell's text, unless it is a number or a period.
fn name(line: Line<'_>, column: u32) -> Option<&str> {
    let cell = line.get(column).filter(|cell| parse_any(*cell).is_none())?;
    cell.text().filter(|text| text.chars().filter(|c| c.is_alphabetic()).count() > 1)
}

/// The names in the row under some heads, or over them, if the columns of the first two have the same ones.
pub fn sub_heads(grid: &Grid, row: u32, first: u32, spacing: u32) -> Option<Vec<&str>> {
    [row + 1, row.wrapping_sub(1)].into_iter().find_map(|row| {
        let names = |from: u32| {
            (from..from + spacing)
                .map(|column| name(grid.row(row), column))
                .collect::<Option<Vec<_>>>()
        };
        names(first).filter(|own| {
            spacing > 1 && own[0] != own[1] && Some(own) == names(first + spacing).as_ref()
        })
    })
}

/// A block for each of the columns under a block's heads; or itself.
pub fn by_column(grid: &Grid, block: Block) -> Vec<Block> {
    let [first, second, ..] = block.across.positions[..] else { return vec![block] };
    let Some(names) = sub_heads(grid, block.corner.0, first, second - first) else {
        return vec![block];
    };
    let strand = |(offset, name): (u32, &str)| {
        let mut strand = Block { name: Some(name.to_owned()), is_woven: true, ..block.clone() };
        strand.across.positions.iter_mut().for_each(|column| *column += offset);
        strand.place.first.1 += offset;
        strand.place.last.1 += offset;
        strand
    };
    (0..).zip(names).map(strand).collect()
}

/// A block for each name that comes round again under every origin.
pub fn by_row(grid: &Grid, row: u32, across: &Axis, choices: &Choices) -> Option<Vec<Block>> {
    let left = across.positions[0];
    let side = || (left.saturating_sub(LABEL_ROOM)..left).rev();
    let (first, origins) =
        grid.lines(row + 1..=row.saturating_add(HEAD_ROOM)).find_map(|line| {
            Some((line, side().find(|&column| line.get(column).and_then(parse_any).is_some())?))
        })?;
    let names = side().find(|&column| name(first, column).is_some())?;
    let mut strands = Vec::<(&str, Vec<(u32, Option<Datum>)>)>::new();
    let (mut origin, mut last) = (None, first.row);
    for line in grid.lines(first.row..).take(MOST_STRANDS * (limits::PERIODS + 1)) {
        origin = line.get(origins).or(origin);
        let is_near = line.row <= std::mem::replace(&mut last, line.row) + 2;
        let Some(name) =
            name(line, names).filter(|_| is_near && origin.and_then(parse_any).is_some())
        else {
            break;
        };
        match strands.iter_mut().find(|strand| strand.0 == name) {
            Some(strand) => strand.1.push((line.row, origin)),
            None => strands.push((name, vec![(line.row, origin)])),
        }
        (strands.len() <= MOST_STRANDS).then_some(())?;
    }
    let block = |(name, labels): &(&str, Vec<_>)| {
        let down = Axis::of(labels, choices.day_first, &|_| false)
            .filter(|down| down.positions.len() == labels.len())?;
        Some(Block {
            name: Some(name.to_string()),
            is_woven: true,
            ..Block::new(grid, (row, origins), across.clone(), down)
        })
    };
    (strands.len() > 1).then(|| strands.iter().map(block).collect())?
}
