//! Reads the actuary's choices back: excluded link ratios, selected factors and method weights.

use super::{BY_SETTINGS, INCLUDE, Reader, SELECTED, WEIGHTS, label};
use crate::input::grid::{Datum, Line};
use crate::reserving::methods::{self, Basis, Method};
use crate::reserving::selection::Selections;
use crate::triangle::{Axes, Measure, Origin};

impl Reader<'_> {
    /// The rows under a heading's row of column heads, if they are the segment's origins.
    fn under(&self, heading: &str, axes: &Axes) -> Option<(u32, u32)> {
        let find = |line: Line| {
            line.cells()
                .find(|(_, datum)| datum.text() == Some(heading))
                .map(|(column, _)| (line.row + 2, column))
        };
        let (top, column) = self.grid.lines(..).find_map(find)?;
        let is_in_place = |(row, origin): (u32, &Origin)| {
            self.grid.get(row, column).is_some_and(|datum| datum.label() == origin.label)
        };
        (top..).zip(&axes.origins).all(is_in_place).then_some((top, column + 1))
    }

    pub(super) fn development(
        &mut self,
        axes: &Axes,
        measure: Measure,
        selections: &mut Selections,
    ) -> Option<()> {
        let (overrides, (top, left)) =
            (selections.development.entry(measure).or_default(), self.under(INCLUDE, axes)?);
        for origin in 0..axes.origins.len() {
            for column in 0..axes.ages.len() - 1 {
                let flag = self.number(
                    self.grid.row(top + origin as u32),
                    left + column as u32,
                    "1 to include the ratio, or 0",
                    |x| x == 0.0 || x == 1.0,
                );
                overrides.excluded.extend((flag == Some(0.0)).then_some((origin, column)));
            }
        }
        let below = top + axes.origins.len() as u32;
        let row = |name: &str| self.grid.lines(below..).find(|line| label(*line) == name);
        let (by_settings, selected) = (row(BY_SETTINGS)?, row(SELECTED)?);
        for (column, at) in (0..axes.ages.len()).zip(1..) {
            // A formula that was never calculated is still the one that lossbook wrote.
            if selected.get(at) == Some(Datum::Unsaved) {
                continue;
            }
            let Some(factor) =
                self.number(selected, at, "a factor above zero", |x| x > 0.0 && x < 1e12)
            else {
                continue;
            };
            if matches!(by_settings.get(at), Some(Datum::Number(default)) if (factor / default - 1.0).abs() < 1e-13)
            {
                continue;
            }
            if column + 1 == axes.ages.len() {
                overrides.tail = Some(factor);
            } else {
                overrides.factors.insert(column, factor);
            }
        }
        Some(())
    }

    pub(super) fn weights(&mut self, axes: &Axes, selections: &mut Selections) -> Option<()> {
        let (top, left) = self.under(WEIGHTS, axes)?;
        let bases: Vec<Basis> = Measure::ALL
            .into_iter()
            .flat_map(|measure| Method::ALL.map(|(method, ..)| (measure, method)))
            .collect();
        for (column, heading) in self.grid.row(top - 1).from(left) {
            let Some(&basis) =
                bases.iter().find(|basis| heading.text() == Some(&methods::name(**basis)))
            else {
                continue;
            };
            for origin in 0..axes.origins.len() {
                // An emptied cell counts as zero, as it does in the formulas.
                let weight = self.number(
                    self.grid.row(top + origin as u32),
                    column,
                    "a weight of zero or more",
                    |x| (0.0..1e12).contains(&x),
                );
                selections.weights.insert((basis, origin), weight.unwrap_or(0.0));
            }
        }
        Some(())
    }
}
