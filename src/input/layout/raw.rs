//! A triangle as its cells stand in the file, before it is known whether they are amounts to date.

use crate::limits;
use crate::triangle::{Axes, Measure, Triangle};

/// Cells by origin and age, cut at the valuation date.
#[derive(Clone, Debug)]
pub struct Raw {
    pub axes: Axes,
    pub cells: Triangle,
}

/// Why increments cannot be added up.
pub struct HistoryMissing;

impl Raw {
    /// With no cell known.
    pub fn empty(axes: Axes) -> Self {
        let rows = (0..axes.origins.len())
            .map(|origin| vec![None; axes.columns_reached(origin)])
            .collect();
        Self { axes, cells: Triangle { rows } }
    }

    /// Adds an amount to a cell.
    pub fn add(&mut self, origin: usize, column: usize, amount: f64) {
        let row = &mut self.cells.rows[origin];
        row.resize(row.len().max(column + 1), None);
        row[column] = Some(row[column].unwrap_or(0.0) + amount);
    }

    /// Adds the ages that its oldest origin has passed, at which a table of payments has no rows.
    pub fn reach_valuation(&mut self) {
        let axes = &mut self.axes;
        let (&[.., before, last], Some(oldest)) = (&axes.ages[..], axes.origins.first()) else {
            return;
        };
        let later = (last..=(axes.valuation - oldest.start) as u32)
            .step_by((last - before) as usize)
            .skip(1);
        let room = limits::PERIODS.saturating_sub(axes.ages.len());
        axes.ages.extend(later.take(room));
        for (origin, row) in self.cells.rows.iter_mut().enumerate() {
            row.resize(row.len().max(axes.columns_reached(origin)), None);
        }
    }

    /// The origins that have figures and none on the latest diagonal, each with the column that lacks one.
    pub fn short_rows(&self) -> Vec<(usize, usize)> {
        let rows = self.cells.rows.iter().enumerate();
        rows.filter_map(|(origin, row)| {
            Some((origin, self.cells.latest(origin)?.0 + 1)).filter(|(_, next)| *next < row.len())
        })
        .collect()
    }

    /// Whether the empty cells are just those before some diagonal, as when a system's history starts there.
    fn lacks_early_history(&self) -> bool {
        let month = |origin: usize, column: usize| {
            self.axes.origins[origin].start + self.axes.ages[column] as i32
        };
        let first =
            self.cells.cells().map(|(origin, column, _)| month(origin, column)).min().unwrap_or(0);
        let cells = self.cells.rows.iter().enumerate().flat_map(|(origin, row)| {
            row.iter().enumerate().map(move |(column, cell)| (month(origin, column), cell))
        });
        let empty: Vec<i32> =
            cells.filter(|(_, cell)| cell.is_none()).map(|(month, _)| month).collect();
        empty.len() > 2 && empty.iter().all(|month| *month < first)
    }

    /// The amounts to date, if the cells are increments. An empty one is zero.
    pub fn added_up(&self) -> Triangle {
        let mut rows = self.cells.rows.clone();
        for row in &mut rows {
            let mut total = 0.0;
            for cell in row {
                total += cell.unwrap_or(0.0);
                *cell = Some(total);
            }
        }
        Triangle { rows }
    }

    /// The same, unless the early increments are not known.
    pub fn checked_added_up(&self) -> Result<Triangle, HistoryMissing> {
        if self.lacks_early_history() { Err(HistoryMissing) } else { Ok(self.added_up()) }
    }

    /// A digit for the size of each cell, in at most a dozen rows and columns.
    pub fn picture(&self) -> Vec<String> {
        let largest = self.cells.cells().map(|cell| cell.2.abs()).fold(f64::MIN_POSITIVE, f64::max);
        let digit = |cell: &Option<f64>| {
            cell.map_or(' ', |amount| {
                char::from(b'0' + (9.0 * amount.abs() / largest).min(9.0) as u8)
            })
        };
        let step = |count: usize| count.div_ceil(12).max(1);
        let row = |row: &Vec<Option<f64>>| {
            row.iter().step_by(step(self.axes.ages.len())).map(digit).collect()
        };
        self.cells.rows.iter().step_by(step(self.cells.rows.len())).map(row).collect()
    }

    /// The sum of all its cells.
    pub fn sum(&self) -> f64 {
        self.cells.cells().map(|cell| cell.2).sum()
    }
}

/// What the shape of the rows says about the basis, over any number of triangles.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub steps: f64,
    falls: f64,
    plunges: f64,
    /// Over the longer rows: the sum of their last amounts, and of their largest.
    ends: f64,
    peaks: f64,
}

impl Shape {
    /// Takes in one more triangle.
    pub fn add(&mut self, triangle: &Triangle) {
        let longest = triangle.rows.iter().map(Vec::len).max().unwrap_or(0);
        let sign = if triangle.cells().map(|cell| cell.2).sum::<f64>() < 0.0 { -1.0 } else { 1.0 };
        for row in &triangle.rows {
            let amounts: Vec<f64> = row.iter().flatten().map(|amount| amount * sign).collect();
            for pair in amounts.windows(2).filter(|pair| pair[0] > 0.0) {
                self.steps += 1.0;
                self.falls += f64::from(pair[1] < pair[0]);
                self.plunges += f64::from(pair[1] < 0.7 * pair[0]);
            }
            if let Some(last) = amounts.last().filter(|_| 2 * row.len() > longest) {
                self.ends += last.max(0.0);
                self.peaks += amounts.iter().copied().fold(0.0, f64::max);
            }
        }
    }

    /// Whether it is plainly cumulative (true) or plainly incremental (false).
    pub fn is_cumulative(&self, measure: Measure) -> Option<bool> {
        if self.falls == 0.0 {
            return Some(true);
        }
        let (kept, falls, plunges) =
            (self.ends / self.peaks, self.falls / self.steps, self.plunges / self.steps);
        // Reserves that prove too high make reported amounts sink, step after step. Payments seldom do.
        let may_sink = matches!(measure, Measure::Reported | Measure::Incurred) || kept > 0.85;
        if kept >= 0.6 && plunges <= 0.12 && (falls <= 0.45 || may_sink) {
            Some(true)
        } else if kept <= 0.4 && falls >= 0.4
            || kept < 0.7 && (falls >= 0.6 || plunges >= 0.25) && !may_sink
        {
            Some(false)
        } else {
            None
        }
    }
}
