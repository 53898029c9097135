//! The places on a sheet that something has been read from.

use crate::input::grid::{Datum, Grid, Line};
use crate::study::place::Place;

/// The places on a sheet that are spoken for, kept so that looking one up stays quick.
#[derive(Debug, Default)]
pub struct Taken {
    open: Vec<Place>,
    /// Those not yet reached, the lowest on the sheet first.
    ahead: Vec<Place>,
}

impl Taken {
    /// Those of some places that are on this sheet.
    pub fn on<'a>(grid: &Grid, places: impl Iterator<Item = &'a Place>) -> Self {
        let mut ahead: Vec<Place> =
            places.filter(|place| place.sheet == grid.name).cloned().collect();
        ahead.sort_by_key(|place| std::cmp::Reverse(place.first));
        Self { open: Vec::new(), ahead }
    }

    /// A row's cells that are free. Rows must be asked for from the top down.
    pub fn free<'a>(&mut self, line: Line<'a>) -> Vec<(u32, Datum<'a>)> {
        while let Some(place) = self.ahead.pop_if(|place| place.first.0 <= line.row) {
            self.open.push(place);
        }
        self.open.retain(|place| place.last.0 >= line.row);
        let ends = line.cells().next().zip(line.cells().next_back());
        if ends.is_some_and(|(first, last)| {
            self.open
                .iter()
                .any(|place| place.contains(line.row, first.0) && place.contains(line.row, last.0))
        }) {
            return Vec::new();
        }
        line.cells()
            .filter(|(column, _)| !self.open.iter().any(|place| place.contains(line.row, *column)))
            .collect()
    }

    /// Marks a place that starts at or below the current row.
    pub fn add(&mut self, place: Place) {
        self.open.push(place);
    }
}
