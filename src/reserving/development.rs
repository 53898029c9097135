//! Link ratios, their averages, and the factors to ultimate.

use std::collections::{BTreeMap, BTreeSet};

use super::Ultimates;
use super::tail::Tail;
use crate::triangle::{Axes, Triangle};

/// How an age's link ratios become its factor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Average {
    #[default]
    Volume,
    Simple,
    Regression,
    Geometric,
    Latest,
}

/// The rules for selecting factors. The default is the volume-weighted average of all ratios.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rules {
    pub average: Average,
    pub latest_periods: Option<usize>,
    pub drop_high_and_low: bool,
    pub tail: Tail,
}

/// An actuary's changes to one triangle's development.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overrides {
    /// The origin and first column of each excluded link ratio.
    pub excluded: BTreeSet<(usize, usize)>,
    pub factors: BTreeMap<usize, f64>,
    pub tail: Option<f64>,
}

impl Overrides {
    /// Whether a number can be a selected factor.
    pub fn allows(factor: f64) -> bool {
        factor > 0.0 && factor < 1e12
    }
}

/// One origin's amounts at two neighbouring ages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    pub origin: usize,
    pub from: f64,
    pub to: f64,
}

impl Link {
    /// The link ratio, which is undefined from zero.
    pub fn ratio(&self) -> Option<f64> {
        (self.from != 0.0).then(|| self.to / self.from)
    }
}

/// An age's links that are within the latest periods and not excluded.
pub fn kept_links(
    triangle: &Triangle,
    axes: &Axes,
    column: usize,
    rules: &Rules,
    overrides: &Overrides,
) -> Vec<Link> {
    let mut links: Vec<Link> =
        triangle.pairs(axes, column).map(|(origin, from, to)| Link { origin, from, to }).collect();
    let oldest = links
        .last()
        .zip(rules.latest_periods)
        .map_or(0, |(newest, periods)| (newest.origin + 1).saturating_sub(periods));
    links.retain(|link| {
        link.origin >= oldest && !overrides.excluded.contains(&(link.origin, column))
    });
    links
}

/// The links that enter the average: those kept, less the first highest and lowest if they are dropped.
pub fn used_links(
    triangle: &Triangle,
    axes: &Axes,
    column: usize,
    rules: &Rules,
    overrides: &Overrides,
) -> Vec<Link> {
    let mut links = kept_links(triangle, axes, column, rules, overrides);
    if rules.drop_high_and_low && links.iter().filter_map(Link::ratio).count() >= 3 {
        let ratios = || links.iter().filter_map(|link| Some((link.origin, link.ratio()?)));
        let highest = ratios().reduce(|best, next| if next.1 > best.1 { next } else { best });
        let lowest = ratios().reduce(|best, next| if next.1 < best.1 { next } else { best });
        links.retain(|link| {
            ![highest, lowest].iter().flatten().any(|(origin, _)| *origin == link.origin)
        });
    }
    links
}

impl Average {
    /// The average of some links; `None` where there is none, or it is not above zero.
    pub fn apply(self, links: &[Link]) -> Option<f64> {
        let total = |term: fn(&Link) -> f64| links.iter().map(term).sum::<f64>();
        let ratios = || links.iter().filter_map(Link::ratio);
        let factor = match self {
            Self::Volume => total(|link| link.to) / total(|link| link.from),
            Self::Simple => ratios().sum::<f64>() / ratios().count() as f64,
            Self::Regression => {
                total(|link| link.from * link.to) / total(|link| link.from * link.from)
            }
            Self::Geometric => {
                libm::exp(ratios().map(libm::log).sum::<f64>() / ratios().count() as f64)
            }
            Self::Latest => ratios().next_back()?,
        };
        (factor.is_finite() && factor > 0.0).then_some(factor)
    }
}

/// A triangle's selected development.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pattern {
    /// From each age to the next. All are above zero.
    pub factors: Vec<f64>,
    pub tail: f64,
    /// The ages that had no usable average, and took 1.
    pub empty_ages: Vec<usize>,
    /// Whether a tail curve was asked for and could not be fitted, so that the tail is 1.
    pub tail_failed: bool,
}

/// Where an origin's latest amount stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LatestAmount {
    pub column: usize,
    pub amount: f64,
    /// On a last diagonal that covers part of a period: how much of the way to this column's age it is.
    pub part: Option<f64>,
}

impl LatestAmount {
    /// `None` for an origin with no known cell.
    pub fn find(triangle: &Triangle, axes: &Axes, origin: usize) -> Option<Self> {
        let (column, amount) = triangle.latest(origin)?;
        let (age, before) =
            (axes.age_now(origin), column.checked_sub(1).map_or(0, |before| axes.ages[before]));
        let part = (before < age && age < axes.ages[column])
            .then(|| f64::from(age - before) / f64::from(axes.ages[column] - before));
        Some(Self { column, amount, part })
    }
}

impl Pattern {
    /// Selects each factor and the tail.
    pub fn select(triangle: &Triangle, axes: &Axes, rules: &Rules, overrides: &Overrides) -> Self {
        let mut pattern = Self::default();
        for column in 0..axes.ages.len().saturating_sub(1) {
            let average =
                || rules.average.apply(&used_links(triangle, axes, column, rules, overrides));
            let factor = overrides.factors.get(&column).copied().or_else(average);
            pattern.empty_ages.extend(factor.is_none().then_some(column));
            pattern.factors.push(factor.unwrap_or(1.0));
        }
        let tail = overrides.tail.or_else(|| rules.tail.factor(&pattern.factors, axes));
        Self { tail: tail.unwrap_or(1.0), tail_failed: tail.is_none(), ..pattern }
    }

    /// Volume-weighted over all periods, as restated triangles are developed.
    pub fn plain(triangle: &Triangle, axes: &Axes, tail: f64) -> Self {
        Self::select(
            triangle,
            axes,
            &Rules { tail: Tail::Given(tail), ..Rules::default() },
            &Overrides::default(),
        )
    }

    /// The factor from each age to ultimate.
    pub fn to_ultimate(&self) -> Vec<f64> {
        let mut products = vec![self.tail; self.factors.len() + 1];
        for (column, factor) in self.factors.iter().enumerate().rev() {
            products[column] = factor * products[column + 1];
        }
        products
    }

    /// Each origin's latest amount and its factor to ultimate.
    ///
    /// Within a period, the share developed is taken to grow in a straight line.
    pub fn latest(&self, triangle: &Triangle, axes: &Axes) -> Vec<Option<(f64, f64)>> {
        let to_ultimate = self.to_ultimate();
        let with_factor = |LatestAmount { column, amount, part }| {
            let before =
                column.checked_sub(1).map_or(0.0, |before: usize| 1.0 / to_ultimate[before]);
            let interpolated = |part| 1.0 / (before + part * (1.0 / to_ultimate[column] - before));
            (amount, part.map_or(to_ultimate[column], interpolated))
        };
        (0..axes.origins.len())
            .map(|origin| LatestAmount::find(triangle, axes, origin).map(with_factor))
            .collect()
    }

    /// The chain ladder's ultimates.
    pub fn ultimates(&self, triangle: &Triangle, axes: &Axes) -> Ultimates {
        self.latest(triangle, axes)
            .into_iter()
            .map(|latest| latest.map(|(amount, factor)| amount * factor))
            .collect()
    }
}
