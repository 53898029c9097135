//! Mack's (1993, 1999) standard error of the chain ladder, and Merz and Wüthrich's (2008) one-year risk.

use super::development::{LatestAmount, Link, Overrides, Pattern, Rules, used_links};
use crate::stats::Line;
use crate::triangle::{Axes, Triangle};

/// Without a setting, the tail's standard error is this share of the tail less 1, as in Mack's (1999) example.
pub const TAIL_ERROR_SHARE: f64 = 0.4;

/// How the sigma of an age with only one link ratio is extrapolated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LastSigma {
    /// Mack's (1993) rule, from the two ages before.
    #[default]
    Mack,
    /// A straight line through the logarithms of the other sigmas.
    LogLinear,
}

/// The choices that Mack's method leaves open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MackRules {
    pub last_sigma: LastSigma,
    pub tail_error: Option<f64>,
    /// `None` is the last age's sigma.
    pub tail_sigma: Option<f64>,
}

/// The standard errors of one triangle's chain ladder.
#[derive(Clone, Debug, PartialEq)]
pub struct Mack {
    pub by_origin: Vec<f64>,
    pub total: f64,
    /// Of the amount at the last age, without the tail.
    pub within_triangle: f64,
    /// Of the change in the estimate over the next year; only for yearly triangles.
    pub one_year: Option<f64>,
}

/// The first column from which an origin still develops. Part of a period counts as none of it.
pub fn first_open_column(triangle: &Triangle, axes: &Axes, origin: usize) -> Option<usize> {
    LatestAmount::find(triangle, axes, origin)
        .map(|standing| standing.column.saturating_sub(usize::from(standing.part.is_some())))
}

/// Whether the next diagonal comes in a year, and moves every origin on by one column.
pub fn is_yearly(axes: &Axes) -> bool {
    axes.require_square().is_ok() && axes.last_step() == 12
}

/// Each age's sigma squared, with those that rest on fewer than two ratios extrapolated.
fn variances(links: &[Vec<Link>], factors: &[f64], log_linear: bool) -> Vec<f64> {
    let estimate = |(links, factor): (&Vec<Link>, &f64)| {
        let squares: Vec<f64> = links
            .iter()
            .filter_map(|link| {
                Some(link.from.abs() * (link.ratio()? - factor) * (link.ratio()? - factor))
            })
            .collect();
        (squares.len() > 1).then(|| squares.iter().sum::<f64>() / (squares.len() - 1) as f64)
    };
    let estimated: Vec<Option<f64>> = links.iter().zip(factors).map(estimate).collect();
    let points = (1..).zip(&estimated).filter_map(|(age, variance)| {
        Some((f64::from(age), libm::log(variance.filter(|v| *v > NO_VARIANCE)?)))
    });
    let (ages, logs): (Vec<_>, Vec<_>) = points.unzip();
    let line = Line::fit(&ages, &logs).filter(|_| log_linear);
    let mut variances: Vec<f64> = Vec::new();
    for (age, estimate) in (1..).zip(estimated) {
        let by_rule = match variances[..] {
            [.., before, last] if before > NO_VARIANCE => {
                (last * last / before).min(before).min(last)
            }
            [only] => only,
            _ => 0.0,
        };
        variances.push(estimate.unwrap_or(
            line.map_or(by_rule, |line| libm::exp(line.intercept + line.slope * f64::from(age))),
        ));
    }
    variances
}

/// A variance below this is zero but for rounding.
pub const NO_VARIANCE: f64 = 1e-16;

impl Mack {
    /// The standard errors around the selected factors, from the link ratios that entered them.
    pub fn fit(
        triangle: &Triangle,
        axes: &Axes,
        pattern: &Pattern,
        (rules, overrides): (&Rules, &Overrides),
        choices: &MackRules,
    ) -> Self {
        let last = axes.ages.len() - 1;
        let links: Vec<Vec<Link>> =
            (0..last).map(|column| used_links(triangle, axes, column, rules, overrides)).collect();
        let volumes: Vec<f64> =
            links.iter().map(|links| links.iter().map(|link| link.from.abs()).sum()).collect();
        let mut process =
            variances(&links, &pattern.factors, choices.last_sigma == LastSigma::LogLinear);
        let mut estimation: Vec<f64> = process
            .iter()
            .zip(&volumes)
            .map(|(variance, volume)| if *volume > 0.0 { variance / volume } else { 0.0 })
            .collect();
        let square = |x: f64| x * x;
        let default_sigma =
            if pattern.tail == 1.0 { 0.0 } else { process.last().copied().unwrap_or(0.0) };
        process.push(choices.tail_sigma.map_or(default_sigma, square));
        estimation
            .push(square(choices.tail_error.unwrap_or(TAIL_ERROR_SHARE * (pattern.tail - 1.0))));

        let (to_ultimate, ultimates) = (pattern.to_ultimate(), pattern.ultimates(triangle, axes));
        let starts: Vec<_> =
            (0..ultimates.len()).map(|origin| first_open_column(triangle, axes, origin)).collect();
        let (mut by_origin, mut by_column, mut one_year) =
            (vec![0.0; ultimates.len()], Vec::new(), 0.0);
        for column in 0..=last {
            let carried_on = square(to_ultimate.get(column + 1).copied().unwrap_or(1.0));
            let (mut sizes, mut all, mut on_diagonal) = (0.0, 0.0, 0.0);
            for (origin, start) in starts.iter().enumerate().filter_map(|(origin, start)| {
                Some((origin, start.filter(|start| *start <= column)?))
            }) {
                let amount = ultimates[origin].unwrap_or(0.0) / to_ultimate[column];
                by_origin[origin] += carried_on
                    * (process[column] * amount.abs() + estimation[column] * square(amount));
                (sizes, all) = (sizes + amount.abs(), all + amount);
                on_diagonal += if start == column { amount } else { 0.0 };
            }
            by_column
                .push(carried_on * (process[column] * sizes + estimation[column] * square(all)));
            if let Some(volume) = volumes
                .get(column)
                .map(|volume| volume + on_diagonal.abs())
                .filter(|volume| *volume > 0.0)
            {
                // Younger origins feel this age only through the weight of next year's one new ratio.
                let learned =
                    square(all) - (1.0 - on_diagonal.abs() / volume) * square(all - on_diagonal);
                one_year += carried_on
                    * (process[column] * on_diagonal.abs() + estimation[column] * learned);
            }
        }
        Self {
            by_origin: by_origin.into_iter().map(f64::sqrt).collect(),
            total: by_column.iter().sum::<f64>().sqrt(),
            within_triangle: by_column[..last].iter().sum::<f64>().sqrt() / pattern.tail,
            one_year: is_yearly(axes).then(|| one_year.max(0.0).sqrt()),
        }
    }
}
