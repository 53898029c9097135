//! A segment's triangles, with those that follow from the others, and the shape of its grid.

use std::collections::BTreeMap;

use super::Needs;
use crate::triangle::{Axes, Measure, Triangle};

/// A triangle that is the sum or the difference of two others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Derivation {
    pub measure: Measure,
    pub first: Measure,
    pub adds: bool,
    pub second: Measure,
}

impl Derivation {
    /// In words, as in "Incurred less Bulk and IBNR".
    pub fn describe(&self) -> String {
        format!(
            "{} {} {}",
            self.first.name(),
            if self.adds { "plus" } else { "less" },
            self.second.name()
        )
    }
}

/// The data that the methods work on.
#[derive(Clone, Debug)]
pub struct Experience {
    pub axes: Axes,
    pub triangles: BTreeMap<Measure, Triangle>,
    pub derivations: Vec<Derivation>,
    /// Above zero where it is known.
    pub premium: Vec<Option<f64>>,
    pub exposure: Vec<Option<f64>>,
    pub incurred_includes_ibnr: bool,
}

impl Experience {
    /// Adds the triangles that follow from those given.
    pub fn completed(mut self) -> Self {
        use Measure::*;
        self.derive(Reported, Incurred, false, Bulk);
        if self.case_incurred().is_none() {
            self.derive(Reported, Paid, true, Case);
        }
        if let Some(reported) = self.case_incurred() {
            self.derive(Paid, reported, false, Case);
            self.derive(Case, reported, false, Paid);
        }
        self.derive(OpenCount, ReportedCount, false, ClosedCount);
        self.derive(ClosedCount, ReportedCount, false, OpenCount);
        self.derive(ReportedCount, ClosedCount, true, OpenCount);
        self
    }

    fn derive(&mut self, measure: Measure, first: Measure, adds: bool, second: Measure) {
        let (Some(a), Some(b), None) = (self.get(first), self.get(second), self.get(measure))
        else {
            return;
        };
        let triangle = a.map(|origin, column, a| {
            b.get(origin, column).map(|b| if adds { a + b } else { a - b })
        });
        if triangle.cells().next().is_some() {
            self.triangles.insert(measure, triangle);
            self.derivations.push(Derivation { measure, first, adds, second });
        }
    }

    /// A triangle, given or derived.
    pub fn get(&self, measure: Measure) -> Option<&Triangle> {
        self.triangles.get(&measure)
    }

    /// The measure that is paid plus case reserves, whichever name the input gives it.
    pub fn case_incurred(&self) -> Option<Measure> {
        let incurred = (!self.incurred_includes_ibnr).then_some(Measure::Incurred);
        [Measure::Reported]
            .into_iter()
            .chain(incurred)
            .find(|measure| self.triangles.contains_key(measure))
    }

    /// The triangles of amounts that can be developed to ultimate, the base first.
    pub fn amounts(&self) -> impl Iterator<Item = (Measure, &Triangle)> {
        let order = [Measure::Paid, Measure::Reported, Measure::Incurred, Measure::Loss];
        order.into_iter().filter_map(|measure| Some((measure, self.get(measure)?)))
    }

    /// The triangle that the reserve is measured from: paid, where there is one.
    pub fn base(&self) -> Option<(Measure, &Triangle)> {
        self.amounts().next()
    }

    /// The measure that is paid plus case reserves, if there are payments to set it against.
    pub fn reported_beside_paid(&self) -> Option<Measure> {
        self.get(Measure::Paid).and(self.case_incurred())
    }

    /// The reserve that the company carries, where the input shows it for every origin that has payments.
    pub fn carried(&self) -> Option<f64> {
        let incurred = self.get(Measure::Incurred).filter(|_| self.incurred_includes_ibnr)?;
        let by_origin = self.get(Measure::Paid)?.diagonal().into_iter().enumerate();
        by_origin
            .map(|(origin, paid)| {
                incurred
                    .latest(origin)
                    .map(|(_, amount)| amount - paid)
                    .or((paid == 0.0).then_some(0.0))
            })
            .sum()
    }

    /// The experience as it stood some months earlier.
    pub fn cut_back(&self, months: u32) -> Self {
        let mut axes = Axes { valuation: self.axes.valuation - months as i32, ..self.axes.clone() };
        let kept =
            (0..axes.origins.len()).take_while(|&origin| axes.columns_reached(origin) > 0).count();
        axes.origins.truncate(kept);
        let cut = |triangle: &Triangle| {
            let row = |(origin, row): (usize, &Vec<_>)| {
                row.iter().copied().take(axes.columns_reached(origin)).collect()
            };
            Triangle { rows: triangle.rows.iter().take(kept).enumerate().map(row).collect() }
        };
        let triangles =
            self.amounts().map(|(measure, triangle)| (measure, cut(triangle))).collect();
        let premium = self.premium[..kept].to_vec();
        Self { triangles, premium, exposure: Vec::new(), derivations: Vec::new(), axes, ..*self }
    }
}

impl Triangle {
    /// Each known cell with its origin and column.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.rows.iter().enumerate().flat_map(|(origin, row)| {
            row.iter()
                .enumerate()
                .filter_map(move |(column, cell)| Some((origin, column, (*cell)?)))
        })
    }

    /// A triangle of the same shape, from each known cell. What is not finite becomes missing.
    pub fn map(&self, mut change: impl FnMut(usize, usize, f64) -> Option<f64>) -> Self {
        let mut rows = self.rows.clone();
        for (origin, row) in rows.iter_mut().enumerate() {
            for (column, cell) in row.iter_mut().enumerate() {
                *cell = cell
                    .and_then(|amount| change(origin, column, amount))
                    .filter(|x| x.is_finite());
            }
        }
        Self { rows }
    }

    /// Each origin's last known amount, or 0.
    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.rows.len())
            .map(|origin| self.latest(origin).map_or(0.0, |(_, amount)| amount))
            .collect()
    }

    /// The amount added in a cell. The first known value after missing history is not an increment.
    pub fn increment(&self, origin: usize, column: usize) -> Option<f64> {
        let before = column.checked_sub(1).map_or(Some(0.0), |before| self.get(origin, before));
        Some(self.get(origin, column)? - before?)
    }

    /// The origins that have both this column and the next in full, with the two amounts.
    pub fn pairs<'a>(
        &'a self,
        axes: &'a Axes,
        column: usize,
    ) -> impl DoubleEndedIterator<Item = (usize, f64, f64)> + 'a {
        (0..self.rows.len()).filter_map(move |origin| {
            let (from, to) = (self.get(origin, column)?, self.get(origin, column + 1)?);
            (axes.ages[column + 1] <= axes.age_now(origin)).then_some((origin, from, to))
        })
    }

    /// Each cell over the same cell of another triangle, where that is above zero.
    pub fn per(&self, other: &Self) -> Self {
        self.map(|origin, column, amount| {
            Some(amount / other.get(origin, column).filter(|x| *x > 0.0)?)
        })
    }

    /// Whether no cell before the valuation date is missing.
    pub fn is_complete(&self, axes: &Axes) -> bool {
        self.rows.iter().enumerate().all(|(origin, row)| {
            row.len() == axes.columns_reached(origin) && row.iter().all(Option::is_some)
        })
    }
}

impl Axes {
    /// Years from the first origin's start to this one's.
    pub fn years(&self, origin: usize) -> f64 {
        f64::from(self.origins[origin].start - self.origins[0].start) / 12.0
    }

    /// The months between one age and the next at the end of the triangle.
    pub fn last_step(&self) -> u32 {
        match self.ages[..] {
            [.., before, last] => last - before,
            _ => self.origin_months,
        }
    }

    /// The months between valuations, where all cells lie on evenly spaced diagonals up to the latest.
    pub fn even_step(&self) -> Result<u32, Needs> {
        let step = self.last_step();
        let is_even = self.ages.windows(2).all(|pair| pair[1] - pair[0] == step)
            && (0..self.origins.len())
                .all(|origin| self.age_now(origin).abs_diff(self.ages[0]).is_multiple_of(step));
        if is_even {
            Ok(step)
        } else {
            Err("evenly spaced ages and a last diagonal that covers a whole period")
        }
    }

    /// Succeeds where one step along a row is one step down a column, as the textbook methods assume.
    pub fn require_square(&self) -> Result<(), Needs> {
        let step = self.even_step()? as i32;
        let in_step = self.origins.windows(2).all(|pair| pair[1].start - pair[0].start == step);
        if in_step { Ok(()) } else { Err("origins and ages in periods of the same length") }
    }

    /// How many evenly spaced valuations before the latest a cell lies; negative if it is future.
    pub fn periods_ago(&self, origin: usize, column: usize) -> i32 {
        (self.age_now(origin) as i32 - self.ages[column] as i32) / self.last_step() as i32
    }

    /// A month's end as a date, or as months from the start where the input has no dates.
    pub fn name_of_valuation(&self, valuation: i32) -> String {
        let (year, month) = ((valuation - 1).div_euclid(12), (valuation - 1).rem_euclid(12) + 1);
        if self.is_dated { format!("{year}-{month:02}") } else { format!("month {valuation}") }
    }
}
