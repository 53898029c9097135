//! The methods that give an ultimate, and the standard ones' formulas.

use super::development::Pattern;
use super::experience::Experience;
use super::{Needs, Ultimates};
use crate::triangle::{Axes, Measure, Triangle};

/// A way of estimating the ultimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    ChainLadder,
    ExpectedLoss,
    BornhuetterFerguson,
    Benktander,
    CapeCod,
    FrequencySeverity,
    CaseDevelopment,
    BerquistSherman,
    RosenbergHalpert,
    SettlementAdjusted,
    InflationAdjusted,
    Separation,
}

impl Method {
    /// Every method, with its name for a reader and its key in the JSON result.
    pub const ALL: [(Self, &str, &str); 12] = [
        (Self::ChainLadder, "chain ladder", "chain_ladder"),
        (Self::ExpectedLoss, "expected loss", "expected_loss"),
        (Self::BornhuetterFerguson, "Bornhuetter-Ferguson", "bornhuetter_ferguson"),
        (Self::Benktander, "Benktander", "benktander"),
        (Self::CapeCod, "Cape Cod", "cape_cod"),
        (Self::FrequencySeverity, "frequency and severity", "frequency_severity"),
        (Self::CaseDevelopment, "case development", "case_outstanding"),
        (Self::BerquistSherman, "Berquist-Sherman", "berquist_sherman"),
        (Self::RosenbergHalpert, "Rosenberg-Halpert", "rosenberg_halpert"),
        (Self::SettlementAdjusted, "settlement adjusted", "berquist_sherman"),
        (Self::InflationAdjusted, "inflation adjusted", "inflation_adjusted"),
        (Self::Separation, "separation", "separation"),
    ];

    /// Its name for a reader.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Its key in the JSON result.
    pub fn key(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}

/// A method applied to a triangle.
pub type Basis = (Measure, Method);

/// A basis's name, as in "Paid chain ladder".
pub fn name((measure, method): Basis) -> String {
    format!("{} {}", if measure == Measure::Loss { "Loss" } else { measure.name() }, method.name())
}

/// What the premium-based methods expect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expectation {
    /// `None` takes each origin's Cape Cod ratio.
    pub loss_ratio: Option<f64>,
    pub decay: f64,
    pub trend: f64,
}

/// The chain ladder, and the four methods that use premium wherever an origin has some.
pub fn standard(
    experience: &Experience,
    triangle: &Triangle,
    pattern: &Pattern,
    expectation: &Expectation,
) -> Vec<(Method, Ultimates)> {
    let axes = &experience.axes;
    let latest = pattern.latest(triangle, axes);
    let known: Vec<Option<(f64, f64, f64)>> = latest
        .iter()
        .zip(&experience.premium)
        .map(|(latest, premium)| latest.zip(*premium).map(|((a, f), p)| (a, f, p)))
        .collect();
    let mut estimates = vec![(Method::ChainLadder, pattern.ultimates(triangle, axes))];
    if known.iter().all(Option::is_none) {
        return estimates;
    }
    let ratios = cape_cod_ratios(&known, axes, expectation);
    let ultimates = |origin: usize| {
        let (amount, factor, premium) = known[origin]?;
        let to_come = 1.0 - 1.0 / factor;
        let expected = expectation.loss_ratio.unwrap_or(ratios[origin]) * premium;
        let bornhuetter_ferguson = amount + to_come * expected;
        Some([
            expected,
            bornhuetter_ferguson,
            amount + to_come * bornhuetter_ferguson,
            amount + to_come * ratios[origin] * premium,
        ])
    };
    let methods =
        [Method::ExpectedLoss, Method::BornhuetterFerguson, Method::Benktander, Method::CapeCod];
    estimates.extend(
        methods.into_iter().enumerate().map(|(k, method)| {
            (method, (0..known.len()).map(|i| Some(ultimates(i)?[k])).collect())
        }),
    );
    estimates
}

/// Gluck's (1997) generalised Cape Cod: trended losses over used-up premium, weighted by nearness.
fn cape_cod_ratios(
    known: &[Option<(f64, f64, f64)>],
    axes: &Axes,
    expectation: &Expectation,
) -> Vec<f64> {
    let trend: Vec<f64> = (0..known.len())
        .map(|origin| libm::pow(1.0 + expectation.trend, axes.years(origin)))
        .collect();
    let ratio = |origin: usize| {
        let (mut losses, mut used_up) = (0.0, 0.0);
        for (other, (amount, factor, premium)) in
            known.iter().enumerate().filter_map(|(i, known)| Some((i, (*known)?)))
        {
            let weight =
                libm::pow(expectation.decay, (axes.years(other) - axes.years(origin)).abs());
            losses += weight * amount / trend[other];
            used_up += weight * premium / factor;
        }
        losses / used_up * trend[origin]
    };
    (0..known.len()).map(ratio).collect()
}

/// The amounts and the counts whose ratio is developed as severity.
pub fn severity_basis(experience: &Experience) -> Result<(Measure, Measure), Needs> {
    let has = |measure| experience.get(measure).is_some();
    let amounts = experience.case_incurred().or(experience.base().map(|(measure, _)| measure));
    let counts =
        [Measure::ReportedCount, Measure::ClosedCount].into_iter().find(|counts| has(*counts));
    match (amounts, counts) {
        (_, Some(Measure::ClosedCount)) if has(Measure::Paid) => {
            Ok((Measure::Paid, Measure::ClosedCount))
        }
        (Some(amounts), Some(Measure::ReportedCount)) => Ok((amounts, Measure::ReportedCount)),
        _ => Err("a triangle of claim counts"),
    }
}

/// Ultimate counts times ultimate severity, each by the chain ladder.
pub fn frequency_severity(
    amounts: &Triangle,
    counts: &Triangle,
    axes: &Axes,
    tail: f64,
) -> Ultimates {
    let severity = amounts.per(counts);
    let severities = Pattern::plain(&severity, axes, tail).ultimates(&severity, axes);
    let counts = Pattern::plain(counts, axes, 1.0).ultimates(counts, axes);
    severities.into_iter().zip(counts).map(|(severity, count)| Some(severity? * count?)).collect()
}

/// The origins that have both paid amounts and case reserves at a column and the next.
pub fn case_pairs(paid: &Triangle, case: &Triangle, axes: &Axes, column: usize) -> Vec<usize> {
    let origins = case.pairs(axes, column).map(|(origin, ..)| origin);
    origins.filter(|&origin| paid.increment(origin, column + 1).is_some()).collect()
}

/// Case outstanding development (Friedland 2010, chapter 12): each period's payments and closing
/// case reserves in proportion to its opening case reserves. What is open at the last age is paid as reserved.
pub fn case_development(paid: &Triangle, case: &Triangle, axes: &Axes) -> Ultimates {
    let mut yields = vec![1.0; axes.ages.len()];
    for column in (0..axes.ages.len() - 1).rev() {
        let origins = case_pairs(paid, case, axes, column);
        let total = |cell: &dyn Fn(usize) -> Option<f64>| {
            origins.iter().filter_map(|&origin| cell(origin)).sum::<f64>()
        };
        let opening = total(&|origin| case.get(origin, column));
        let (payments, closing) = (
            total(&|origin| paid.increment(origin, column + 1)),
            total(&|origin| case.get(origin, column + 1)),
        );
        yields[column] = if opening > 0.0 {
            payments / opening + closing / opening * yields[column + 1]
        } else {
            yields[column + 1]
        };
    }
    let ultimate = |origin| {
        case.latest(origin)
            .and_then(|(column, open)| Some(paid.get(origin, column)? + open * yields[column]))
    };
    (0..axes.origins.len()).map(ultimate).collect()
}
