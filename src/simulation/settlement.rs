//! When claims settle.

/// The share of claims settled in a period that ends at `years`, spread evenly over it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PatternPeriod {
    pub years: f64,
    pub share: f64,
}

/// The distribution of the time to settlement. Whatever remains settles at the horizon.
#[derive(Clone, Debug, PartialEq)]
pub enum Settlement {
    /// This share of the open claims settles each year.
    Decay(f64),
    /// All at the horizon.
    Fixed,
    /// Evenly up to the horizon.
    Uniform,
    /// By a table, in order of time.
    Pattern(Vec<PatternPeriod>),
}

impl Settlement {
    /// The probability of having settled by each step from 1 to `steps`.
    pub fn cumulative(&self, steps: usize, steps_a_year: usize) -> Vec<f64> {
        let by_step = |step: usize| {
            let time = step as f64 / steps_a_year as f64;
            match self {
                _ if step == steps => 1.0,
                Self::Decay(rate) => 1.0 - libm::pow(1.0 - rate, time),
                Self::Fixed => 0.0,
                Self::Uniform => step as f64 / steps as f64,
                Self::Pattern(periods) => {
                    let starts = std::iter::once(0.0).chain(periods.iter().map(|p| p.years));
                    let settled = periods.iter().zip(starts).map(|(period, start)| {
                        period.share * ((time - start) / (period.years - start)).clamp(0.0, 1.0)
                    });
                    settled.sum::<f64>().min(1.0)
                }
            }
        };
        (1..=steps).map(by_step).collect()
    }
}

/// The random number between 0 and 1 that 32 random bits stand for.
pub fn random_number(bits: u32) -> f64 {
    (f64::from(bits) + 0.5) / 4_294_967_296.0
}

/// Turns 32 random bits into a settlement step, by the inverse of the distribution function.
#[derive(Clone, Debug)]
pub struct StepFinder {
    cumulative: Vec<f64>,
    /// The first possible step for each value of the top bits, flagged if a later one is possible.
    guide: Box<[u16; Self::GUIDE]>,
}

impl StepFinder {
    const GUIDE: usize = 1 << 13;
    const SHIFT: u32 = 32 - Self::GUIDE.ilog2();
    const SEARCH_ON: u16 = 1 << 15;

    /// From the probability of having settled by each step; the last must be 1.
    pub fn new(cumulative: Vec<f64>) -> Self {
        let step = |bits: u32| cumulative.partition_point(|&p| p <= random_number(bits)) as u16;
        let mut guide = Box::new([0; Self::GUIDE]);
        for (top, entry) in (0u32..).zip(guide.iter_mut()) {
            let lowest = top << Self::SHIFT;
            let (first, last) = (step(lowest), step(lowest | ((1 << Self::SHIFT) - 1)));
            *entry = if first == last { first } else { first | Self::SEARCH_ON };
        }
        Self { cumulative, guide }
    }

    /// The settlement step, counted from zero.
    #[inline(always)]
    pub fn step(&self, bits: u32) -> usize {
        let entry = self.guide[(bits >> Self::SHIFT) as usize];
        if entry < Self::SEARCH_ON { usize::from(entry) } else { self.search(entry, bits) }
    }

    #[cold]
    fn search(&self, entry: u16, bits: u32) -> usize {
        let first = usize::from(entry - Self::SEARCH_ON);
        first + self.cumulative[first..].iter().take_while(|&&p| p <= random_number(bits)).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decay_gives_the_published_cumulative_probabilities() {
        let cumulative = Settlement::Decay(0.5).cumulative(120, 12);
        for (found, printed) in cumulative.iter().zip([0.0561, 0.1091, 0.1591, 0.2063, 0.2508]) {
            assert!((found - printed).abs() < 5e-5);
        }
        assert_eq!(cumulative[119], 1.0);
    }

    #[test]
    fn a_pattern_is_spread_evenly_within_its_periods() {
        let periods = [(1.0, 0.5), (3.0, 0.4)].map(|(years, share)| PatternPeriod { years, share });
        let found = Settlement::Pattern(periods.to_vec()).cumulative(8, 2);
        for (found, expected) in found.iter().zip([0.25, 0.5, 0.6, 0.7, 0.8, 0.9, 0.9, 1.0]) {
            assert!((found - expected).abs() < 1e-15);
        }
    }

    #[test]
    fn the_guide_table_finds_what_a_plain_search_finds() {
        for settlement in [Settlement::Decay(0.5), Settlement::Fixed, Settlement::Uniform] {
            let cumulative = settlement.cumulative(600, 12);
            let finder = StepFinder::new(cumulative.clone());
            for bits in (0..20_000u32).map(|i| i.wrapping_mul(0x9e37_79b9)).chain([u32::MAX]) {
                let plain = cumulative.iter().position(|&p| random_number(bits) < p);
                assert_eq!(Some(finder.step(bits)), plain);
            }
        }
    }
}
