//! What the words around a wide triangle say about it.

use super::blocks::Block;
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::schedule_p::Part;
use crate::input::triangles::titles::above;
use crate::input::triangles::units;
use crate::input::triangles::words::{self, COMPLETED, RATIO, WORKING, Words};
use crate::triangle::Measure;

/// How far a triangle's figures can be relied on as data. The best that a file has is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Data,
    Completed,
    Working,
}

/// The texts that describe a block.
#[derive(Clone, Debug, Default)]
pub struct Titles {
    /// Its own, the nearest first, and the corner last.
    pub own: Vec<String>,
    /// Those over heads that it shares with a block above it.
    shared: Vec<String>,
    /// The first lines of the sheet, its name and the file's.
    pub context: Vec<String>,
}

/// The texts left of the first row label. A column that has several for the rows describes those, and not the block.
fn names_beside(grid: &Grid, block: &Block) -> Vec<String> {
    let near = grid.row(block.place.first.0).from(block.corner.1.saturating_sub(3));
    let is_name = |&(column, first): &(u32, Datum)| {
        let cells = || block.down.positions.iter().map(|&row| grid.get(row, column));
        !is_figure(first)
            && (cells().any(|cell| cell.is_none()) || cells().all(|cell| cell == Some(first)))
    };
    near.take_while(|cell| cell.0 < block.corner.1)
        .filter(is_name)
        .filter_map(|cell| cell.1.text())
        .map(str::to_owned)
        .collect()
}

/// The full title of a section of Schedule P. Part 5 is named once, over its first section.
fn with_its_part(grid: &Grid, head_row: u32, own: &[String]) -> Option<String> {
    let section = own
        .iter()
        .find(|text| matches!(Words::of(text).all(), [first, ..] if first == "section"))?;
    let mut texts = grid
        .lines(..head_row)
        .rev()
        .take(120)
        .flat_map(|line| line.cells().filter_map(|cell| cell.1.text()));
    texts.find(|text| Part::of(text).is_some()).map(|part| format!("{part} - {section}"))
}

impl Titles {
    /// Gathers them.
    pub fn of(grid: &Grid, block: &Block, file: &str) -> Self {
        let ((head_row, label_column), first_row) = (block.corner, block.place.first.0);
        let columns = (block.left, block.place.last.1);
        let left_of = |line: Line, end: u32| -> Vec<String> {
            let near = line.from(label_column.saturating_sub(3)).take_while(|cell| cell.0 < end);
            near.filter(|cell| !is_figure(cell.1))
                .filter_map(|cell| cell.1.text())
                .map(str::to_owned)
                .collect()
        };
        // Names beside the row labels, then lines under the heads, then lines over them, then the corner.
        let mut own: Vec<String> =
            block.name.iter().cloned().chain(names_beside(grid, block)).collect();
        let under_heads = grid.lines(block.top.max(head_row + 1)..first_row).rev();
        own.extend(
            under_heads
                .filter(|line| line.get(block.place.last.1).is_none())
                .flat_map(|line| left_of(line, block.place.first.1 + 1)),
        );
        let is_first_under_heads = block.top <= head_row;
        let over_heads =
            above(grid, if is_first_under_heads { block.top } else { 0 }, head_row, columns);
        let (mut shared, mut context) = (Vec::new(), Vec::new());
        if is_first_under_heads { &mut own } else { &mut shared }.extend(over_heads);
        own.extend(
            grid.get(head_row, label_column)
                .filter(|datum| !is_figure(*datum))
                .map(|datum| datum.label()),
        );
        if let Some(title) = with_its_part(grid, head_row, &own) {
            own.insert(0, title);
        }
        let opening = grid
            .lines(..head_row)
            .take(2)
            .filter(|line| line.cells().len() < 3)
            .flat_map(|line| line.cells().filter_map(|cell| cell.1.text()));
        context.extend(opening.map(str::to_owned).chain([grid.name.to_string(), file.to_owned()]));
        Self { own, shared, context }
    }

    fn all(&self) -> impl Iterator<Item = &String> {
        self.own.iter().chain(&self.shared).chain(&self.context)
    }

    /// The sheet's name and the file's, which speak for a block that has no title.
    fn names(&self) -> &[String] {
        &self.context[self.context.len().saturating_sub(2)..]
    }

    /// The part of Schedule P that it is.
    pub fn part(&self) -> Option<Part> {
        self.own.iter().chain(self.names()).find_map(|text| Part::of(text))
    }

    /// The measure, from the nearest text that names one.
    pub fn measure(&self) -> Option<Measure> {
        let named = |text: &String| Words::of(text).measure();
        // "Numbers" or "Case" in a file's name is seldom a measure.
        let of_file = || self.context.last().and_then(named).filter(|measure| measure.is_amount());
        self.own
            .iter()
            .chain(&self.shared)
            .chain(self.names().first())
            .find_map(named)
            .or_else(of_file)
    }

    /// Whether the nearest text that says so calls it cumulative.
    pub fn says_cumulative(&self) -> Option<bool> {
        let names = self
            .shared
            .iter()
            .chain(self.names())
            .filter(|_| self.own.iter().all(|text| Words::of(text).measure().is_none()));
        self.own.iter().chain(names).find_map(|text| Words::of(text).says_cumulative())
    }

    /// Whether any of its own texts passes a test.
    pub fn any(&self, test: impl Fn(&Words) -> bool) -> bool {
        self.own.iter().any(|text| test(&Words::of(text)))
    }

    /// What its title, or its sheet's name if it has no title, says of its figures. `are_small` is whether they could be ratios.
    pub fn standing(&self, are_small: bool) -> Standing {
        let names_measure = |text: &&String| Words::of(text).measure().is_some();
        let upto = self
            .own
            .iter()
            .position(|text| names_measure(&text))
            .map_or(self.own.len(), |at| at + 1);
        let sheet =
            self.names().first().filter(|_| !self.own.iter().any(|text| names_measure(&text)));
        let texts = || self.own[..upto].iter().chain(sheet).filter(|text| text.len() < 100);
        let has = |list| texts().any(|text| Words::of(text).has(list));
        let is_average = |text: &String| matches!(Words::of(text).all(), [_, per, claim] if per == "per" && claim == "claim");
        let is_comparison = |text: &String| {
            let words = Words::of(text);
            words.all().first().is_some_and(|first| first == "change")
                && words.has("from vs versus since estimate*")
        };
        if has(WORKING)
            || texts().any(|text| is_average(text) || is_comparison(text))
            || are_small
                && (has(RATIO) || texts().any(|text| text.contains('%') || text.contains("S/P")))
        {
            Standing::Working
        } else if has(COMPLETED) {
            Standing::Completed
        } else {
            Standing::Data
        }
    }

    /// The units that they state.
    pub fn units(&self) -> Option<String> {
        self.nearest(units::stated)
    }

    /// What the nearest text that says anything says.
    pub fn nearest<T>(&self, says: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.all().find_map(|text| says(text))
    }

    /// The side of reinsurance that the title of its measure names.
    pub fn reinsurance(&self) -> Option<&'static str> {
        self.own
            .iter()
            .map(|text| Words::of(text))
            .find(|words| words.measure().is_some())?
            .reinsurance()
    }

    /// The business that its own titles name.
    pub fn subject(&self) -> String {
        let mut subjects: Vec<String> = self
            .own
            .iter()
            .map(|text| words::subject(text))
            .filter(|subject| !subject.is_empty())
            .collect();
        subjects.dedup();
        subjects.truncate(2);
        subjects.join(" ")
    }
}
