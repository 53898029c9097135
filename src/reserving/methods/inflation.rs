//! The inflation-adjusted chain ladder, and Taylor's separation method.

use std::collections::BTreeMap;

use crate::reserving::development::Pattern;
use crate::reserving::{Needs, Ultimates};
use crate::triangle::{Axes, Triangle};

/// Past claim inflation: a rate for each calendar year, and one for the years that have none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PastInflation {
    pub by_year: BTreeMap<i32, f64>,
    pub otherwise: Option<f64>,
}

/// The calendar year in which the period that ended `periods_ago` valuations back falls.
pub fn year_of(axes: &Axes, periods_ago: usize) -> Option<i32> {
    axes.is_dated
        .then(|| (axes.valuation - 1 - periods_ago as i32 * axes.last_step() as i32).div_euclid(12))
}

/// How many valuations the triangle spans.
pub fn periods(axes: &Axes) -> usize {
    axes.periods_ago(0, 0).max(0) as usize + 1
}

/// The price level of each past period, the latest first and equal to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct PriceIndex {
    pub levels: Vec<f64>,
    /// The length of a period in years.
    pub years: f64,
}

impl PriceIndex {
    /// The index over a triangle's calendar periods.
    pub fn past(axes: &Axes, inflation: &PastInflation) -> Result<Self, Needs> {
        if *inflation == PastInflation::default() {
            return Err("Past Claim Inflation, as one rate or as a table by year");
        }
        let years = f64::from(axes.even_step()?) / 12.0;
        let mut levels = vec![1.0];
        for ago in 0..periods(axes) - 1 {
            let rate = year_of(axes, ago)
                .and_then(|year| inflation.by_year.get(&year).copied())
                .or(inflation.otherwise);
            levels.push(
                levels[ago]
                    / libm::pow(
                        1.0 + rate.ok_or(
                            "a rate of past claim inflation for every calendar year of the \
                             triangle",
                        )?,
                        years,
                    ),
            );
        }
        Ok(Self { levels, years })
    }

    /// The average yearly rate over the index.
    pub fn average_rate(&self) -> f64 {
        match self.levels[..] {
            [latest, .., earliest] => {
                libm::pow(latest / earliest, 1.0 / ((self.levels.len() - 1) as f64 * self.years))
                    - 1.0
            }
            _ => 0.0,
        }
    }
}

/// Fails unless every increment is known, as deflating needs.
pub fn require_history(triangle: &Triangle, axes: &Axes) -> Result<(), Needs> {
    axes.even_step()?;
    if triangle.is_complete(axes) && triangle.rows.iter().all(|row| !row.is_empty()) {
        Ok(())
    } else {
        Err("a triangle with no missing cells")
    }
}

/// The triangle with each increment divided by its price level, and added up again.
pub fn deflate(triangle: &Triangle, price: impl Fn(usize, usize) -> f64) -> Triangle {
    let mut total = 0.0;
    triangle.map(|origin, column, _| {
        total = if column == 0 { 0.0 } else { total }
            + triangle.increment(origin, column)? / price(origin, column);
        Some(total)
    })
}

/// Paid to date plus future payments, which `real` gives at the latest prices for an origin and column.
fn inflate(
    paid: &Triangle,
    axes: &Axes,
    rate: f64,
    tail: f64,
    mut real: impl FnMut(usize, usize) -> f64,
) -> Ultimates {
    let years = f64::from(axes.last_step()) / 12.0;
    let mut ultimate = |origin: usize| {
        let (latest, amount) = paid.latest(origin)?;
        let payment =
            |column| real(origin, column) * libm::pow(1.0 + rate, (column - latest) as f64 * years);
        Some((amount + (latest + 1..axes.ages.len()).map(payment).sum::<f64>()) * tail)
    };
    (0..axes.origins.len()).map(&mut ultimate).collect()
}

/// Deflates the increments, develops them, and inflates the future ones at `future_rate`.
pub fn adjusted_chain_ladder(
    paid: &Triangle,
    axes: &Axes,
    index: &PriceIndex,
    future_rate: f64,
    tail: f64,
) -> Ultimates {
    let real =
        deflate(paid, |origin, column| index.levels[axes.periods_ago(origin, column) as usize]);
    let (factors, mut projected) = (Pattern::plain(&real, axes, 1.0).factors, real.diagonal());
    inflate(paid, axes, future_rate, tail, |origin, column| {
        let payment = projected[origin] * (factors[column - 1] - 1.0);
        projected[origin] += payment;
        payment
    })
}

/// The separation divides by 1 less the later ages' shares. Below this, rounding reaches the quotient's tenth digit.
const LEAST_SHARE: f64 = 1e-5;

/// Taylor's (1977) arithmetic separation: a payment per unit of volume is a share for its age
/// times a level for its calendar period.
#[derive(Clone, Debug, PartialEq)]
pub struct Separation {
    pub shares: Vec<f64>,
    /// Not scaled to 1: these are payments per unit of volume.
    pub index: PriceIndex,
}

impl Separation {
    /// Solves for the shares and levels, from the latest diagonal back.
    pub fn fit(paid: &Triangle, axes: &Axes, volumes: &[f64]) -> Result<Self, Needs> {
        axes.require_square()?;
        require_history(paid, axes)?;
        let (origins, ages) = (axes.origins.len(), axes.ages.len());
        if axes.periods_ago(origins - 1, 0) != 0 || ages > origins || origins < 3 {
            return Err(
                "three or more origins up to the valuation date, and no more ages than origins",
            );
        }
        let (mut diagonals, mut columns) = (vec![0.0; origins], vec![0.0; ages]);
        for (origin, column, _) in paid.cells() {
            let payment = paid.increment(origin, column).unwrap_or(0.0) / volumes[origin];
            diagonals[origin + column] += payment;
            columns[column] += payment;
        }
        let (mut shares, mut levels, mut is_rounding) = (vec![0.0; ages], Vec::new(), false);
        for period in (0..origins).rev() {
            let earlier_share = 1.0 - shares.iter().sum::<f64>();
            let later_sizes: f64 = shares.iter().map(|share| share.abs()).sum();
            is_rounding |= earlier_share.abs() < LEAST_SHARE * later_sizes;
            levels.push(diagonals[period] / earlier_share);
            if period < ages {
                shares[period] = columns[period] / levels.iter().sum::<f64>();
            }
        }
        if !levels.iter().all(|level| level.is_finite() && *level > 0.0) {
            return Err("payments above zero in every calendar period");
        }
        if is_rounding {
            return Err(
                "payments at the first ages that are not vanishingly small beside the later ones",
            );
        }
        Ok(Self {
            shares,
            index: PriceIndex { levels, years: f64::from(axes.origin_months) / 12.0 },
        })
    }

    /// The ultimates, with the latest level growing at `future_rate`.
    pub fn ultimates(
        &self,
        paid: &Triangle,
        axes: &Axes,
        volumes: &[f64],
        future_rate: f64,
        tail: f64,
    ) -> Ultimates {
        inflate(paid, axes, future_rate, tail, |origin, column| {
            volumes[origin] * self.shares[column] * self.index.levels[0]
        })
    }
}
