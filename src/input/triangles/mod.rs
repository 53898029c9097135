//! Finds triangles on the sheets, in stages: cells, blocks, axes, meaning, segments.

use super::grid::Grid;
use crate::error::Findings;
use crate::study::place::Place;
use crate::study::segment::Triangles;
use crate::study::settings::Settings;

/// Reads every triangle outside the places that settings and tables have `taken`.
pub fn read(
    _grids: &[&Grid],
    _taken: &[Place],
    _settings: &Settings,
    _findings: &mut Findings,
) -> Triangles {
    Triangles::default()
}
