//! Fits the calibration's constants to outcomes, by maximum likelihood, widened until the 90% range holds.

use super::calibration::{Calibration, Evidence};
use crate::maths::student;

/// A reserve as it was seen, and what was then paid.
pub type Case = (Evidence, f64);

/// The log-likelihood of the outcomes. One that is all but impossible counts as a fixed, heavy loss.
pub fn likelihood(calibration: &Calibration, cases: &[Case]) -> f64 {
    cases
        .iter()
        .map(|(evidence, outcome)| {
            libm::log(calibration.range(evidence).density(*outcome).max(1e-30))
        })
        .sum()
}

/// Climbs along each constant in turn, in ever shorter steps. The surface has one hill, so that is enough.
fn climb(
    mut best: Calibration,
    constants: &[fn(&mut Calibration) -> &mut f64],
    cases: &[Case],
) -> Calibration {
    let (mut height, mut step) = (likelihood(&best, cases), 0.16);
    for _ in 0..500 {
        let before = height;
        for (constant, change) in
            constants.iter().flat_map(|constant| [(constant, step), (constant, -step)])
        {
            let mut trial = best;
            *constant(&mut trial) += change;
            let trial_height = likelihood(&trial, cases);
            if trial_height > height
                && trial.mack.min(trial.model).min(trial.gap) >= 0.0
                && trial.alone > 0.0
            {
                (best, height) = (trial, trial_height);
            }
        }
        step /= if height == before { 2.0 } else { 1.0 };
        if step < 1e-3 {
            break;
        }
    }
    best
}

/// Widens by 1% at a time until nine outcomes in ten lie in the 90% range.
///
/// The likelihood is led by the many outcomes near the middle, and the promise is about the tails.
fn hold(mut calibration: Calibration, widen: fn(&mut Calibration), cases: &[Case]) -> Calibration {
    let edge = student::quantile(0.95, calibration.degrees);
    for _ in 0..50 {
        let holds = |(evidence, outcome): &&Case| {
            let range = calibration.range(evidence);
            (range.at(-edge)..=range.at(edge)).contains(outcome)
        };
        if 10 * cases.iter().filter(holds).count() >= 9 * cases.len() {
            break;
        }
        widen(&mut calibration);
    }
    calibration
}

/// The three weights and the shift that fit best. The start does not depend on the shipped constants.
pub fn fit(cases: &[Case], degrees: u32) -> Calibration {
    let start = Calibration { mack: 1.0, model: 0.2, gap: 0.2, shift: 0.0, alone: 1.0, degrees };
    let best =
        climb(start, &[|c| &mut c.mack, |c| &mut c.model, |c| &mut c.gap, |c| &mut c.shift], cases);
    // The shift is in scales, so it shrinks to leave the middle in its place.
    let widen = |c: &mut Calibration| {
        (c.mack, c.model, c.gap, c.shift) =
            (c.mack * 1.01, c.model * 1.01, c.gap * 1.01, c.shift / 1.01)
    };
    hold(best, widen, cases)
}

/// The factor that fits best where only the paid triangle is known, with the other constants held.
pub fn fit_alone(calibration: Calibration, cases: &[Case]) -> Calibration {
    hold(climb(calibration, &[|c| &mut c.alone], cases), |c| c.alone *= 1.01, cases)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_are_recovered_from_outcomes_that_they_generated() {
        let truth =
            Calibration { mack: 0.6, model: 0.15, gap: 0.4, shift: -0.2, alone: 1.0, degrees: 4 };
        let spread = |i: u32, step: f64| (f64::from(i) * step).fract();
        let case = |i: u32| {
            let evidence = Evidence {
                estimate: 100.0,
                mack: 60.0 * spread(i, 0.414_213_56),
                gap: Some(80.0 * spread(i, 0.732_050_81)),
                inflation: 0.0,
            };
            (evidence, truth.range(&evidence).at(student::quantile(spread(i, 0.618_033_99), 4)))
        };
        let found = fit(&(1..4000).map(case).collect::<Vec<_>>(), 4);
        let errors = [
            found.mack - truth.mack,
            found.model - truth.model,
            found.gap - truth.gap,
            found.shift - truth.shift,
        ];
        assert!(errors.iter().all(|error| error.abs() < 0.03), "{found:?}");
    }
}
