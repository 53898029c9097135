//! Runs of ages or dates along a row.

use crate::input::grid::{Datum, Line};
use crate::input::layout::amounts::is_figure;
use crate::input::layout::labels::{self, Label};
use crate::input::layout::periods::{self, Style};

/// The heads of a block's columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Heads {
    pub row: u32,
    /// The column of each head. One that is repeated over several columns is listed once.
    pub columns: Vec<u32>,
    pub labels: Vec<Label>,
    /// How many columns each head stands over.
    pub width: u32,
}

impl Heads {
    /// The first column.
    pub fn first(&self) -> u32 {
        self.columns[0]
    }

    /// The last column under the last head.
    pub fn last(&self) -> u32 {
        self.columns[self.columns.len() - 1] + self.width - 1
    }

    /// Whether they are 1, 2, 3, which may only number the columns.
    pub fn is_numbering(&self) -> bool {
        !self.labels[0].is_calendar()
            && self.labels.windows(2).all(|pair| pair[1].position() - pair[0].position() == 1)
    }
}

/// A cell as a head. Excel's number for a month's last day counts as that day.
fn head(datum: Datum) -> Option<Label> {
    let serial = || {
        periods::parse(datum, Style { serial: true, ..Style::default() })
            .filter(|day| day.is_boundary())
    };
    let is_serial =
        matches!(datum, Datum::Number(number @ 30_000.0..60_000.0) if number.fract() == 0.0);
    is_serial
        .then(serial)
        .flatten()
        .map(Label::Calendar)
        .or_else(|| labels::alone(datum))
        .filter(|label| *label != Label::Prior)
}

/// Whether labels of one kind can follow each other at this step.
pub fn is_step(first: Label, step: i32) -> bool {
    match first {
        Label::Count(_) => {
            [1, 3, 6, 12].contains(&step.abs()) || step == 4 && first.position() == 4
        }
        _ => [1, 3, 6, 12].contains(&step.abs()),
    }
}

/// Whether a run of counts that starts here is low enough to be ages, and not amounts.
fn starts_early(labels: &[Label]) -> bool {
    let positions = || labels.iter().map(|label| label.position());
    let (least, step) =
        (positions().min().unwrap_or(0), (labels[1].position() - labels[0].position()).abs());
    labels[0].is_calendar()
        || least <= step.max(3)
        || labels.len() > 2 && step >= 6 && least % 3 == 0 && least < 2 * step
        || labels.len() > 2 + usize::from(step < 6) && least <= 3 * step.max(2) && least % step == 0
}

/// The run that starts at the first of some cells, and how many of them it takes.
fn run(row: u32, cells: &[(u32, Option<Label>)]) -> Option<(Heads, usize)> {
    let (start, first) = (cells[0].0, cells[0].1?);
    let (next, second) = cells[1..]
        .iter()
        .take(6)
        .find_map(|(column, label)| Some((*column, label.filter(|label| *label != first)?)))?;
    let (width, step) = (next - start, second.position() - first.position());
    (width <= 6 && first.is_calendar() == second.is_calendar()).then_some(())?;
    let at = |index: u32| {
        cells
            .binary_search_by_key(&(start + index * width), |cell| cell.0)
            .ok()
            .and_then(|found| cells[found].1)
            .filter(|label| label.is_calendar() == first.is_calendar())
    };
    let mut labels = vec![first];
    while let Some(last) =
        labels.last().filter(|_| is_step(first, step)).map(|label| label.position())
    {
        let index = labels.len() as u32;
        let gap = at(index).map(|label| label.position() - last);
        // Months may be spaced more widely at later ages, and the last date may be an interim one.
        let is_wider = gap.is_some_and(|gap| {
            index > 2
                && step > 1
                && !first.is_calendar()
                && gap > step
                && gap % step == 0
                && gap <= 120
        });
        let is_interim =
            gap.is_some_and(|gap| first.is_calendar() && index > 1 && (1..step).contains(&gap));
        let is_slip = !first.is_calendar()
            && index > 3
            && at(index + 1).is_none()
            && gap.is_some_and(|gap| 4 * (gap - step).abs() < step);
        match at(index) {
            Some(label) if gap == Some(step) => labels.push(label),
            _ if index > 1
                && at(index + 1).is_some_and(|label| label.position() - last == 2 * step) =>
            {
                labels.push(Label::Count(last + step))
            }
            Some(label) if is_wider || is_interim || is_slip => labels.push(label),
            _ => break,
        }
    }
    // Ages that were sorted as text stand in no order.
    let mut sorted: Vec<Label> = (0..).map_while(at).take(700).collect();
    sorted.sort_by_key(|label| label.position());
    let sorted_step = sorted.get(1).map_or(0, |second| second.position() - sorted[0].position());
    let is_shuffled = width == 1
        && sorted.len() > labels.len().max(4)
        && is_step(sorted[0], sorted_step)
        && sorted.windows(2).all(|pair| pair[1].position() - pair[0].position() == sorted_step);
    let labels = Some(if is_shuffled { sorted } else { labels })
        .filter(|labels| labels.len() > 1 && starts_early(labels))?;
    let heads = Heads {
        row,
        columns: (0..labels.len() as u32).map(|index| start + index * width).collect(),
        labels,
        width,
    };
    let end = heads.last();
    Some((heads, cells.partition_point(|cell| cell.0 <= end)))
}

/// The runs of heads in a row, among the cells that are free.
pub fn along(line: Line, is_free: impl Fn(u32) -> bool) -> Vec<Heads> {
    let cells: Vec<_> = line
        .cells()
        .filter(|(column, _)| is_free(*column))
        .map(|(column, datum)| (column, head(datum)))
        .collect();
    let (mut runs, mut from) = (Vec::new(), 0);
    while from + 1 < cells.len() {
        // Between heads that stand apart there are no figures.
        let is_clear = |(heads, _): &(Heads, usize)| {
            let mut between =
                line.from(heads.first()).take_while(|(column, _)| *column <= heads.last());
            heads.width == 1
                || between.all(|(column, datum)| {
                    !is_figure(datum)
                        || head(datum)
                            == Some(heads.labels[((column - heads.first()) / heads.width) as usize])
                        || heads.columns.contains(&column)
                })
        };
        let (heads, taken) = run(line.row, &cells[from..]).filter(is_clear).unzip();
        runs.extend(heads);
        from += taken.unwrap_or(1);
    }
    runs
}

#[cfg(test)]
mod tests {
    use crate::input::grid::Grid;

    #[test]
    fn ages_are_told_from_amounts() {
        let columns = |row: &str| {
            let grid = Grid::from_text(row);
            super::along(grid.row(0), |_| true)
                .iter()
                .map(|heads| heads.columns.clone())
                .collect::<Vec<_>>()
        };
        assert_eq!(columns("AY|12|24|36|12|24|Ultimate"), [vec![1, 2, 3], vec![4, 5]]);
        assert_eq!(columns("AY|108|12|24|36|48|60|72|84|96")[0].len(), 9);
        assert_eq!(columns("AY|12|12|24|24|36|36"), [[1, 3, 5]]);
        assert!(columns("Paid|100|150|200|250").is_empty() && columns("Open|97|98|99").is_empty());
    }
}
