//! A made-up insurer, simulated claim by claim, whose figures fill the templates and the sample.
//!
//! The generator is a portable one. Exponentials are taken with `libm`, as rand_distr's own would come
//! from the platform in a build that has the tests' dependencies, and differ in the last bit.
//!
//! Claim inflation runs at about 3% but bursts in 2021 to 2023, and case reserves lag behind it.

use std::collections::BTreeMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};

use crate::triangle::Measure;

pub const FIRST_YEAR: usize = 2016;
pub const YEARS: usize = 10;
/// Claim inflation in each calendar year.
pub const INFLATION: [f64; YEARS] =
    [0.028, 0.03, 0.031, 0.029, 0.027, 0.068, 0.094, 0.061, 0.038, 0.033];
/// The change in rates on each 1 January.
pub const RATE_CHANGES: [f64; YEARS] = [0.0, 0.03, 0.03, 0.04, 0.02, 0.03, 0.06, 0.1, 0.08, 0.04];

/// How a line of business behaves.
pub struct Line {
    pub name: &'static str,
    /// Its letter in Schedule P.
    pub letter: char,
    exposure: f64,
    frequency: f64,
    /// The mean claim in thousands, and the standard deviation of its logarithm.
    severity: (f64, f64),
    /// Mean years to report, and from report to settlement.
    lags: (f64, f64),
}

pub const LINES: [Line; 3] = [
    Line {
        name: "Commercial auto",
        letter: 'C',
        exposure: 42_000.0,
        frequency: 0.05,
        severity: (17.0, 1.15),
        lags: (0.2, 1.25),
    },
    Line {
        name: "Workers compensation",
        letter: 'D',
        exposure: 61_000.0,
        frequency: 0.04,
        severity: (21.0, 1.2),
        lags: (0.15, 1.5),
    },
    Line {
        name: "Homeowners",
        letter: 'A',
        exposure: 95_000.0,
        frequency: 0.045,
        severity: (9.0, 1.0),
        lags: (0.05, 0.35),
    },
];

/// A line's figures at the end of the last year. Amounts are in thousands.
pub struct History {
    /// By origin and age, to the valuation date. `Bulk` is a management estimate of what is not yet reported.
    pub triangles: BTreeMap<Measure, Vec<Vec<f64>>>,
    pub premium: Vec<f64>,
    pub exposure: Vec<f64>,
}

fn price(year: usize) -> f64 {
    (1..=year).map(|year| 1.0 + INFLATION[year.min(YEARS - 1)]).product()
}

impl Line {
    /// Simulates its history.
    pub fn history(&self) -> History {
        use Measure::*;
        let empty: Vec<Vec<f64>> = (0..YEARS).map(|origin| vec![0.0; YEARS - origin]).collect();
        let mut triangles: BTreeMap<_, _> = [Paid, Reported, Bulk, ReportedCount, ClosedCount]
            .map(|measure| (measure, empty.clone()))
            .into();
        let exposure: Vec<f64> = (0..YEARS)
            .map(|year| (self.exposure * libm::pow(1.025, year as f64)).round())
            .collect();
        for (origin, exposure) in exposure.iter().enumerate() {
            let mut random =
                Xoshiro256PlusPlus::seed_from_u64(100 * u64::from(self.letter) + origin as u64);
            let luck: f64 = random.sample(StandardNormal);
            for _ in 0..(exposure * self.frequency * (1.0 + 0.03 * luck)) as usize {
                self.add_claim(&mut random, origin, &mut triangles);
            }
        }
        triangles.values_mut().flatten().flatten().for_each(|amount| *amount = amount.round());
        let rate = |year: usize| {
            self.frequency * self.severity.0 / 0.64
                * RATE_CHANGES[..=year].iter().map(|change| 1.0 + change).product::<f64>()
        };
        // Annual policies earn half of a year's rate change in that year.
        let premium = (0..YEARS)
            .map(|year| {
                (exposure[year] * (rate(year) + rate(year.saturating_sub(1))) / 2.0).round()
            })
            .collect();
        History { triangles, premium, exposure }
    }

    fn add_claim(
        &self,
        random: &mut Xoshiro256PlusPlus,
        origin: usize,
        triangles: &mut BTreeMap<Measure, Vec<Vec<f64>>>,
    ) {
        let [size, misjudged]: [f64; 2] = std::array::from_fn(|_| random.sample(StandardNormal));
        let [to_report, to_close]: [f64; 2] = std::array::from_fn(|_| random.sample(Exp1));
        let cost = self.severity.0 * libm::exp(self.severity.1 * (size - self.severity.1 / 2.0));
        let reported = random.random::<f64>() + self.lags.0 * to_report;
        // Large claims take longer.
        let closed = reported + self.lags.1 * libm::exp(0.25 * size) * to_close;
        let (reported, closed) = (reported as usize, (closed as usize).min(YEARS + 1));
        let (mut paid, mut left) = (0.0, cost);
        for age in 0..YEARS - origin {
            let payment = left
                * if age >= closed {
                    1.0
                } else if age >= reported {
                    0.15
                } else {
                    0.0
                };
            (paid, left) = (paid + payment * price(origin + age), left - payment);
            let at_old_prices = left * price((origin + age).saturating_sub(1));
            let case = if age >= reported {
                at_old_prices * (1.0 - 0.22 / (age + 1) as f64) * libm::exp(0.3 * misjudged - 0.045)
            } else {
                0.0
            };
            let figures = [
                (Measure::Paid, paid),
                (Measure::Reported, paid + case),
                (Measure::Bulk, 1.1 * at_old_prices - case),
                (Measure::ReportedCount, f64::from(age >= reported)),
                (Measure::ClosedCount, f64::from(age >= closed)),
            ];
            for (measure, amount) in figures {
                triangles.entry(measure).and_modify(|rows| rows[origin][age] += amount);
            }
        }
    }
}
