//! The rate indication and its companions (Rosenberg and Halpert's review of Stergiou), and loss rating (Ferguson).

pub mod indication;
pub mod investment;
pub mod loss_rating;
pub mod severity_mix;

use crate::stats::Line;

/// The yearly growth of an exponential curve fitted to positive values; `None` with fewer than two.
pub fn fitted_trend(years: &[f64], values: &[f64]) -> Option<f64> {
    let (years, logs): (Vec<_>, Vec<_>) = years
        .iter()
        .zip(values)
        .filter(|(_, value)| **value > 0.0)
        .map(|(year, value)| (*year, libm::log(*value)))
        .unzip();
    Line::fit(&years, &logs).map(|line| libm::expm1(line.slope))
}
