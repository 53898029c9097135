//! The fixed claim model (D'Arcy and Gorvett): a claim's cost is fixed bit by bit while it is open.
//!
//! By step j of T, the share k + (1 − k − m)(j/T)^n is fixed, each part at the prices of the step
//! that fixed it. The last m is priced at settlement.

/// The parameters of the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FixedClaim {
    /// k: the share fixed at the start.
    pub at_start: f64,
    /// m: the share unknown until settlement.
    pub at_settlement: f64,
    /// n: above 1, the rest is fixed late; below 1, early.
    pub speed: f64,
    /// θ: how far through a step its prices are taken.
    pub timing: f64,
}

impl FixedClaim {
    /// The share that is fixed gradually.
    #[inline(always)]
    pub fn gradual(&self) -> f64 {
        1.0 - self.at_start - self.at_settlement
    }

    /// For T = 1, 2, …: ((T − 1)/T)^n, the part of the gradual share fixed before the last step.
    pub fn earlier_weights(&self, steps: usize) -> Vec<f64> {
        (1..=steps).map(|t| libm::pow((t - 1) as f64 / t as f64, self.speed)).collect()
    }

    /// The inflation factor of a claim settled at the step where the index goes `before` → `after`.
    ///
    /// `blend` is the average price of the gradual share, carried from one step to the next. That
    /// gives every settlement step's factor in one pass, where the defining sum takes T terms each.
    #[inline(always)]
    pub fn factor(&self, blend: &mut f64, earlier_weight: f64, before: f64, after: f64) -> f64 {
        let price = before + self.timing * (after - before);
        *blend = price + earlier_weight * (*blend - price);
        self.at_start + self.gradual() * *blend + self.at_settlement * after
    }

    /// The factor for each settlement step 1, 2, …, from the cost index at steps 0, 1, ….
    pub fn factors(&self, cost_index: &[f64]) -> Vec<f64> {
        let mut blend = 0.0;
        let steps = cost_index.windows(2).zip(self.earlier_weights(cost_index.len()));
        steps.map(|(index, weight)| self.factor(&mut blend, weight, index[0], index[1])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_pass_equals_the_defining_sum() {
        let index: Vec<f64> = (0..40).map(|j| 1.0 + 0.01 * f64::from(j * j % 17)).collect();
        for speed in [0.3, 1.0, 4.0] {
            let model = FixedClaim { at_start: 0.2, at_settlement: 0.3, speed, timing: 0.5 };
            for (t, factor) in (1..).zip(model.factors(&index)) {
                let fixed = |j: usize| 0.2 + 0.5 * (j as f64 / t as f64).powf(speed);
                let term = |j: usize| (fixed(j) - fixed(j - 1)) * (index[j - 1] + index[j]) / 2.0;
                let sum = 0.2 + (1..=t).map(term).sum::<f64>() + 0.3 * index[t];
                assert!((factor - sum).abs() < 1e-13);
            }
        }
    }
}
