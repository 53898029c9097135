//! Summary statistics, defined as Excel defines them so that formulas and engine agree.

use serde::Serialize;

/// The mean, spread and percentiles of a simulated amount.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Stats {
    pub mean: f64,
    pub sd: f64,
    pub min: f64,
    pub max: f64,
    pub p5: f64,
    pub p25: f64,
    pub p50: f64,
    pub p75: f64,
    pub p95: f64,
    pub p99_5: f64,
}

impl Stats {
    /// The statistics of a sample; `None` if it is empty or any of them is not finite.
    pub fn from_sample(sample: &[f64]) -> Option<Self> {
        let (mean, sd) = (mean(sample), standard_deviation(sample));
        if !(mean.is_finite() && sd.is_finite()) {
            return None;
        }
        let [min, p5, p25, p50, p75, p95, p99_5, max] =
            percentiles(&mut sample.to_vec(), [0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995, 1.0]);
        Some(Self { mean, sd, min, max, p5, p25, p50, p75, p95, p99_5 })
    }

    /// The width of the central 50% range.
    pub fn width_50(&self) -> f64 {
        self.p75 - self.p25
    }

    /// The width of the central 90% range.
    pub fn width_90(&self) -> f64 {
        self.p95 - self.p5
    }
}

/// The arithmetic mean; NaN for an empty sample.
pub fn mean(sample: &[f64]) -> f64 {
    // Adding up distances from the first value keeps a constant sample's mean exact.
    let first = sample.first().copied().unwrap_or(f64::NAN);
    first + sample.iter().map(|x| x - first).sum::<f64>() / sample.len() as f64
}

/// The sample standard deviation, with n − 1; zero for a single value.
pub fn standard_deviation(sample: &[f64]) -> f64 {
    let mean = mean(sample);
    let squares: f64 = sample.iter().map(|x| (x - mean) * (x - mean)).sum();
    (squares / (sample.len().max(2) - 1) as f64).sqrt()
}

/// Percentiles at ascending `levels`, interpolated as by `PERCENTILE.INC`. Reorders the sample.
pub fn percentiles<const N: usize>(sample: &mut [f64], levels: [f64; N]) -> [f64; N] {
    let Some(last) = sample.len().checked_sub(1) else { return [f64::NAN; N] };
    let mut settled = 0;
    levels.map(|level| {
        let position = level.clamp(0.0, 1.0) * last as f64;
        let rank = (position as usize).max(settled);
        let (_, &mut below, rest) =
            sample[settled..].select_nth_unstable_by(rank - settled, f64::total_cmp);
        let share = position - rank as f64;
        let above = if share > 0.0 { rest.iter().copied().reduce(f64::min) } else { None };
        settled = rank;
        above.map_or(below, |above| below + share * (above - below))
    })
}

/// A value's place in a sample from the largest down, with ties sharing their average, as by `RANK.AVG`.
pub fn rank(value: f64, sample: &[f64]) -> f64 {
    let count = |holds: fn(&f64, &f64) -> bool| {
        sample.iter().filter(|other| holds(other, &value)).count() as f64
    };
    count(f64::gt) + (count(f64::eq) + 1.0) / 2.0
}

/// The number of ways to choose `k` of `n`.
pub fn combinations(n: u32, k: u32) -> f64 {
    (1..=k).fold(1.0, |ways, i| ways * f64::from(n + i - k) / f64::from(i))
}

/// A least-squares line.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub slope: f64,
    pub intercept: f64,
    /// The standard error of the residuals, as `STEYX` gives it; `None` for two points.
    pub residual_sd: Option<f64>,
}

impl Line {
    /// Fits `y` to `x`; `None` where `x` does not vary.
    pub fn fit(x: &[f64], y: &[f64]) -> Option<Self> {
        let (mean_x, mean_y) = (mean(x), mean(y));
        let centred = || x.iter().zip(y).map(|(x, y)| (x - mean_x, y - mean_y));
        let spread: f64 = centred().map(|(x, _)| x * x).sum();
        let slope = centred().map(|(x, y)| x * y).sum::<f64>() / spread;
        let squares: f64 = centred().map(|(x, y)| (y - slope * x) * (y - slope * x)).sum();
        slope.is_finite().then(|| Self {
            slope,
            intercept: mean_y - slope * mean_x,
            residual_sd: (x.len() > 2).then(|| (squares / (x.len() - 2) as f64).sqrt()),
        })
    }
}

/// The smallest round number, such as 0.2 or 2,500, that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let power = libm::exp10(libm::log10(rough).floor());
    [1.0, 2.0, 2.5, 5.0].into_iter().find(|multiple| multiple * power >= rough).unwrap_or(10.0)
        * power
}

/// Counts of a sample in bins of a round width.
#[derive(Clone, Debug)]
pub struct Histogram {
    /// The lower edge of the first bin.
    pub start: f64,
    pub width: f64,
    /// For each sample, the count above each bin's lower edge and up to its upper edge. The end
    /// bins also take all that lies beyond them.
    pub counts: Vec<Vec<usize>>,
}

impl Histogram {
    /// Bins the samples between about `low` and `high`.
    pub fn from_samples(samples: &[&[f64]], low: f64, high: f64) -> Self {
        let width = round_step((high - low).max(high.abs() * 1e-3).max(1e-9) / 32.0);
        let start = (low / width).floor() * width;
        let bins = (((high - start) / width).ceil() as usize).clamp(3, 40);
        let count = |sample: &&[f64]| {
            let mut counts = vec![0; bins];
            for x in *sample {
                counts[(((x - start) / width).ceil() as usize).clamp(1, bins) - 1] += 1;
            }
            counts
        };
        Self { start, width, counts: samples.iter().map(count).collect() }
    }
}

/// Whether two samples pass Kolmogorov and Smirnov's test of one distribution, at the 0.1% level.
#[cfg(test)]
pub fn are_alike(mut first: Vec<f64>, mut second: Vec<f64>) -> bool {
    first.sort_by(f64::total_cmp);
    second.sort_by(f64::total_cmp);
    let share =
        |sample: &[f64], x: f64| sample.partition_point(|y| *y <= x) as f64 / sample.len() as f64;
    let gaps = first.iter().chain(&second).map(|&x| (share(&first, x) - share(&second, x)).abs());
    gaps.fold(0.0, f64::max) < 1.95 * (1.0 / first.len() as f64 + 1.0 / second.len() as f64).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statistics_of_one_to_five() {
        let stats = Stats::from_sample(&[5.0, 1.0, 4.0, 2.0, 3.0]).unwrap();
        assert_eq!([stats.mean, stats.min, stats.p25, stats.p50, stats.max], [3., 1., 2., 3., 5.]);
        assert!((stats.p5 - 1.2).abs() < 1e-15 && (stats.p95 - 4.8).abs() < 1e-15);
        assert_eq!(stats.sd, 2.5f64.sqrt());
        assert!(
            Stats::from_sample(&[]).is_none()
                && Stats::from_sample(&[1.0, f64::INFINITY]).is_none()
        );
    }

    #[test]
    fn a_line_through_anscombes_first_set() {
        let x = [10., 8., 13., 9., 11., 14., 6., 4., 12., 7., 5.];
        let y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68];
        let line = Line::fit(&x, &y).unwrap();
        assert!((line.slope - 0.5).abs() < 5e-4 && (line.intercept - 3.0).abs() < 5e-3);
        assert!((line.residual_sd.unwrap() - 1.237).abs() < 5e-4);
        assert!(Line::fit(&[0.1; 3], &y[..3]).is_none());
    }
}
