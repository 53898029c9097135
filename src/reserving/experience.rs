//! A segment's triangles, with those that follow from the others, and the shape of its grid.

use std::collections::BTreeMap;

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
