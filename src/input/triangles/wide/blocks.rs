//! Finds wide triangles on a sheet by their two axes.

use super::sides::Side;
use super::{heads, woven};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::axes::{Axis, Scale};
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::parse_any;
use crate::input::triangles::taken::Taken;
use crate::input::triangles::titles::above;
use crate::input::triangles::words::Words;
use crate::study::place::Place;

/// How many columns may lie between the row labels and the first head.
pub const LABEL_ROOM: u32 = 4;

/// A rectangle of cells and the labels along its sides.
#[derive(Clone, Debug)]
pub struct Block {
    pub across: Axis,
    pub down: Axis,
    /// The row of the heads and the column of the row labels. For a side with no labels, the first of the cells.
    pub corner: (u32, u32),
    /// The first row and the first column that its own titles can be in.
    pub top: u32,
    pub left: u32,
    /// A name within or under it, which goes before any title.
    pub name: Option<String>,
    /// Whether the cells between its own are those of other blocks.
    pub is_woven: bool,
    pub place: Place,
}

impl Block {
    /// The block where two axes meet.
    pub fn new(grid: &Grid, corner: (u32, u32), across: Axis, down: Axis) -> Self {
        let ((top, bottom), (left, right)) = (down.ends(), across.ends());
        let place = grid.area((top, left), (bottom, right));
        Self {
            across,
            down,
            corner,
            top: 0,
            left: corner.1.saturating_sub(1),
            name: None,
            is_woven: false,
            place,
        }
    }

    /// Its cells that are in use.
    pub fn cells<'a>(&self, grid: &'a Grid) -> impl Iterator<Item = Datum<'a>> {
        self.down.positions.iter().flat_map(|&row| {
            let line = grid.row(row);
            self.across.positions.iter().filter_map(move |&column| line.get(column))
        })
    }

    fn is_named_above(&self, grid: &Grid) -> bool {
        let titles = above(grid, self.top, self.corner.0, (self.left, self.place.last.1));
        titles.iter().any(|text| Words::of(text).measure().is_some())
    }
}

/// Every block with labels on both sides.
pub fn find(grid: &Grid, mut taken: Taken, choices: &Choices) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for line in grid.lines(..) {
        let (cells, mut next) = (taken.free(line), 0);
        while next < cells.len() {
            let across = heads::find(grid, line.row, &cells[next..], choices);
            let found = across.map(|across| {
                under(grid, line.row, heads::aligned(grid, line.row, across), &blocks, choices)
            });
            next += 1;
            for block in found.into_iter().flatten().flat_map(|block| woven::by_column(grid, block))
            {
                next = next.max(cells.partition_point(|cell| cell.0 <= block.place.last.1));
                taken.add(grid.area((line.row + 1, block.corner.1), block.place.last));
                blocks.push(block);
            }
        }
    }
    name_by_captions(grid, &mut blocks);
    blocks
}

/// Where the first block has no title and each has a caption just under it, those are their names.
fn name_by_captions(grid: &Grid, blocks: &mut [Block]) {
    let caption = |block: &Block| {
        let is_footer = |line: &Line| line.get(block.place.first.1).is_some_and(is_figure);
        let line = grid
            .lines(block.place.last.0 + 1..=block.place.last.0 + 3)
            .find(|line| !is_footer(line))?;
        let mut below = line.from(block.left).take_while(|cell| cell.0 <= block.place.last.1);
        let text = below.next().filter(|_| below.next().is_none())?.1.text()?;
        Words::of(text).measure().map(|_| text.to_owned())
    };
    let [first, _, ..] = &*blocks else { return };
    if !first.is_named_above(grid)
        && let Some(captions) = blocks.iter().map(caption).collect::<Option<Vec<_>>>()
    {
        for (block, caption) in blocks.iter_mut().zip(captions) {
            (block.name, block.top) = (Some(caption), block.corner.0);
        }
    }
}

/// A block under a title of its own that shares the origins of the one on its left.
fn beside(grid: &Grid, row: u32, across: &Axis, neighbour: &Block) -> Option<Block> {
    let is_next = neighbour.corner.0 == row
        && (1..=LABEL_ROOM).contains(&across.positions[0].checked_sub(neighbour.place.last.1)?);
    let block = Block {
        top: neighbour.top,
        left: neighbour.place.last.1 + 1,
        ..Block::new(grid, neighbour.corner, across.clone(), neighbour.down.clone())
    };
    (is_next && across.scale == neighbour.across.scale && block.is_named_above(grid))
        .then_some(block)
}

/// Whether a row only seems to head the labels under it: it is one of their rows, or nearer heads follow.
fn is_false_head(side: &Side, down: &Axis, choices: &Choices) -> bool {
    let &Side { grid, head_row: row, across, column } = side;
    let has_period = |row: u32| grid.get(row, column).and_then(parse_any).is_some();
    let is_own_row = down.is_dated()
        && !across.is_dated()
        && down.positions[0] == row + 1
        && has_period(row)
        && has_period(row.wrapping_sub(1));
    // Of two rows of heads the nearer counts, unless it only numbers the columns of the other.
    let heads_in = |line: Line| {
        heads::find(grid, line.row, &line.from(column + 1).collect::<Vec<_>>(), choices)
    };
    let only_numbers = |near: &Axis| {
        near.positions.starts_with(&across.positions)
            && near.scale == Axis::counting(near.positions.clone()).scale
            && !matches!(&across.scale, Scale::Numbers(numbers, _) if numbers[1] - numbers[0] == 1.0)
    };
    is_own_row
        || grid.lines(row + 1..down.positions[0]).filter_map(heads_in).any(|near| {
            near.positions.len() > 2
                && (near.is_dated() || !across.is_dated() && !only_numbers(&near))
        })
}

/// The blocks under one row of heads: the first, and any that follow it without heads of their own.
fn under(grid: &Grid, row: u32, across: Axis, earlier: &[Block], choices: &Choices) -> Vec<Block> {
    let (left, right) = across.ends();
    let sides = (left.saturating_sub(LABEL_ROOM)..left).rev().filter_map(|column| {
        let side = Side { grid, head_row: row, across: &across, column };
        side.labels(row + 1, choices).map(|down| (side, down))
    });
    // Years are better labels than the row numbers beside them.
    let Some((side, mut down)) = sides.min_by_key(|(_, down)| !down.is_dated()) else {
        let shared = earlier.last().and_then(|neighbour| beside(grid, row, &across, neighbour));
        return shared
            .map(|block| vec![block])
            .or_else(|| woven::by_row(grid, row, &across, choices))
            .unwrap_or_default();
    };
    if is_false_head(&side, &down, choices) {
        return Vec::new();
    }
    let overlaps = |block: &&Block| {
        block.place.last.0 < row && block.corner.1 <= right && block.place.last.1 >= side.column
    };
    let mut top =
        earlier.iter().rev().take(64).find(overlaps).map_or(0, |block| block.place.last.0 + 1);
    let mut blocks = Vec::new();
    loop {
        let last = down.ends().1;
        let following = side.labels(last + 1, choices).filter(|next| {
            let mut between = grid.lines(last + 1..next.positions[0]);
            next.is_dated() == down.is_dated()
                && next.positions.len() > 2
                && next.positions.iter().any(|&row| side.figures(grid.row(row)) != 1)
                && between
                    .all(|line| line.from(left).take_while(|cell| cell.0 <= right).count() < 2)
        });
        blocks.push(Block { top, ..Block::new(grid, (row, side.column), across.clone(), down) });
        match following {
            Some(next) => (down, top) = (next, last + 1),
            None => return blocks,
        }
    }
}
