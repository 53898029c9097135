//! How far two triangles are the same.

use crate::triangle::Triangle;

/// The share of two triangles' figures that agree, but for rounding; 0 if they have few cells in common.
pub fn likeness(first: &Triangle, second: &Triangle) -> f64 {
    let pairs = first
        .cells()
        .filter_map(|(origin, column, a)| Some((a, second.get(origin, column)?)))
        .filter(|pair| *pair != (0.0, 0.0));
    let (mut same, mut all) = (0.0, 0.0);
    for (a, b) in pairs {
        same += f64::from((a - b).abs() <= (1e-4 * a.abs()).min(0.51) + 1e-9 * a.abs());
        all += 1.0;
        if all - same > 8.0 && same < 1.0 {
            break;
        }
    }
    if all > 2.0 { same / all } else { 0.0 }
}
