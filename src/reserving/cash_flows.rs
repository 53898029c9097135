//! Spreads unpaid amounts over future periods by what remains of the payment pattern.

use super::development::Pattern;
use crate::triangle::{Axes, Triangle};

/// Below this share, nothing remains of the pattern, and what is unpaid falls in the next period.
pub const NOTHING_LEFT: f64 = 1e-9;

/// When each origin's unpaid amount is paid.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timing {
    /// The length of a future period.
    pub months: u32,
    pub tail_years: u32,
    /// The share of the ultimate that is paid by each of the triangle's ages.
    pub paid_by_age: Vec<f64>,
    /// For each origin, the share of its unpaid amount in each period. Each row adds up to 1.
    pub shares: Vec<Vec<f64>>,
    /// For each origin, the share of its unpaid amount that is paid by the triangle's last age.
    pub within_triangle: Vec<f64>,
}

/// The origins that have reached the last age, which show how much is still unpaid there.
pub fn mature_origins(paid: &Triangle, axes: &Axes) -> usize {
    (0..axes.origins.len())
        .take_while(|&origin| {
            axes.columns_reached(origin) == axes.ages.len() && paid.latest(origin).is_some()
        })
        .count()
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

impl Timing {
    /// The pattern is the paid development, with a tail large enough to hold what the selected
    /// ultimates leave unpaid at the last age. That tail is paid evenly over `tail_years`.
    pub fn from_pattern(
        paid: &Triangle,
        axes: &Axes,
        pattern: &Pattern,
        ultimates: &[f64],
        tail_years: u32,
    ) -> Self {
        let mature = mature_origins(paid, axes);
        let paid_to_date: f64 = paid.diagonal()[..mature].iter().sum();
        let implied = if paid_to_date > 0.0 {
            ultimates[..mature].iter().sum::<f64>() / paid_to_date
        } else {
            1.0
        };
        let tail = implied.max(pattern.tail).max(1.0);

        // Recoveries can make the share paid fall with age; timing needs one that never does.
        let last_age = axes.ages[axes.ages.len() - 1];
        let mut knots = vec![(last_age + 12 * tail_years, 1.0f64)];
        for (age, to_ultimate) in axes.ages.iter().zip(pattern.to_ultimate()).rev() {
            knots.push((*age, knots[knots.len() - 1].1.min(pattern.tail / (to_ultimate * tail))));
        }
        knots.push((0, 0.0));
        knots.reverse();
        let paid_by = |age: u32| match knots.partition_point(|knot| knot.0 <= age) {
            next if next == knots.len() => 1.0,
            next => {
                let (from, to) = (knots[next - 1], knots[next]);
                from.1 + (to.1 - from.1) * f64::from(age - from.0) / f64::from(to.0 - from.0)
            }
        };

        let gaps = axes.origins.windows(2).map(|pair| pair[1].start.abs_diff(pair[0].start));
        let months =
            gaps.fold(greatest_common_divisor(axes.last_step(), 12), greatest_common_divisor);
        let youngest = axes.age_now(axes.origins.len() - 1);
        let periods = (last_age + 12 * tail_years).saturating_sub(youngest).div_ceil(months).max(1);
        let (mut shares, mut within_triangle) = (Vec::new(), Vec::new());
        for age in (0..axes.origins.len()).map(|origin| axes.age_now(origin)) {
            let left = 1.0 - paid_by(age);
            let share = |period: u32| match left > NOTHING_LEFT {
                true => {
                    (paid_by(age + (period + 1) * months) - paid_by(age + period * months)) / left
                }
                false => f64::from(period == 0),
            };
            shares.push((0..periods).map(share).collect());
            within_triangle.push(if left > NOTHING_LEFT {
                (paid_by(last_age.max(age)) - paid_by(age)) / left
            } else {
                f64::from(age < last_age)
            });
        }
        Self {
            months,
            tail_years,
            paid_by_age: axes.ages.iter().map(|age| paid_by(*age)).collect(),
            shares,
            within_triangle,
        }
    }

    /// How many future periods there are.
    pub fn periods(&self) -> usize {
        self.shares.first().map_or(0, Vec::len)
    }

    /// The payments in each future period.
    pub fn spread(&self, unpaid: &[f64]) -> Vec<f64> {
        (0..self.periods())
            .map(|period| {
                self.shares.iter().zip(unpaid).map(|(shares, unpaid)| shares[period] * unpaid).sum()
            })
            .collect()
    }
}
