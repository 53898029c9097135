//! Fits the calibration's constants to outcomes, by maximum likelihood.

use super::calibration::{Calibration, Evidence};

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

/// The three weights and the shift that fit best. The start does not depend on the shipped constants.
pub fn fit(cases: &[Case], degrees: u32) -> Calibration {
    let start = Calibration { mack: 1.0, model: 0.2, gap: 0.2, shift: 0.0, alone: 1.0, degrees };
    climb(start, &[|c| &mut c.mack, |c| &mut c.model, |c| &mut c.gap, |c| &mut c.shift], cases)
}

/// The factor that fits best where only the paid triangle is known, with the other constants held.
pub fn fit_alone(calibration: Calibration, cases: &[Case]) -> Calibration {
    climb(calibration, &[|c| &mut c.alone], cases)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::student;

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
