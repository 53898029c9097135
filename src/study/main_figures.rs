//! Takes the main figures from the models' results.

use super::figures::{Figure, FigureKind};
use super::outcome::Outcome;
use super::pricing::Pricing;
use super::ranges::Range;
use crate::reserving::review::Review;

/// How many segments' reserves are among the headline figures.
const MOST_SEGMENTS: usize = 12;

impl Range {
    /// The ends of the calibrated 90% range, and the present value.
    pub fn figures(&self, subject: &str) -> impl Iterator<Item = Figure> {
        let values = [self.calibrated[0].1.p5, self.calibrated[0].1.p95, self.values.economic.mean];
        FigureKind::OF_RANGE
            .into_iter()
            .zip(values)
            .map(move |(kind, value)| kind.figure(subject, value))
    }
}

impl Pricing {
    /// The main figures of ULAE, ratemaking, loss rating and the cycle.
    pub fn figures(&self) -> Vec<Figure> {
        use FigureKind::*;
        let books = self.ulae.iter().flat_map(|ulae| &ulae.books);
        let mut figures: Vec<Figure> =
            books.map(|book| UlaeReserve.figure(&book.name, book.reserve.amount())).collect();
        if let Some(ratemaking) = &self.ratemaking {
            figures.extend(
                ratemaking
                    .rated
                    .iter()
                    .map(|rated| RateChange.figure(&rated.name, rated.indication.weighted_change)),
            );
            figures.extend(
                ratemaking.severity_mix.iter().map(|mix| SeverityTrend.figure("", mix.trends[1])),
            );
        }
        if let Some(rating) = &self.loss_rating {
            let ratio = rating.scheme.and_then(|scheme| scheme.loss_ratio(rating.horizon));
            figures.extend(ratio.map(|ratio| LossRatedRatio.figure("", ratio)));
            figures.extend(rating.layer.map(|cost| BurningCost.figure("", cost.trended)));
        }
        let ratios =
            self.cycle.iter().flat_map(|cycle| &cycle.years).map(|year| year.calendar_year_ratio);
        figures.extend(ratios.reduce(f64::max).map(|ratio| CyclePeak.figure("", ratio)));
        figures
    }
}

impl Outcome {
    /// The few figures that Summary compares from run to run.
    pub fn headline_figures(&self) -> Vec<Figure> {
        let lead = self.ranges.as_ref().and_then(|ranges| ranges.lead());
        self.figures_with(MOST_SEGMENTS, lead.into_iter())
    }

    /// The same, with the reserve and the range of every segment.
    pub fn all_figures(&self) -> Vec<Figure> {
        let ranges = self.ranges.iter().flat_map(|ranges| {
            let segments = ranges.segments.iter().enumerate();
            let own = segments
                .filter_map(|(number, range)| Some((Some(number), &range.as_ref().ok()?.range)));
            own.chain(ranges.total.iter().map(|total| (None, total)))
        });
        self.figures_with(usize::MAX, ranges)
    }

    /// `ranges` are each a segment's, by its number, or the total's.
    fn figures_with<'a>(
        &self,
        most_segments: usize,
        ranges: impl Iterator<Item = (Option<usize>, &'a Range)>,
    ) -> Vec<Figure> {
        let (segments, mut figures) = (&self.study.triangles.segments, Vec::new());
        if let Some(reserves) = &self.reserves {
            let reviews = segments.iter().zip(&reserves.segments);
            let unpaid = reviews.filter_map(|(segment, result)| {
                Some(
                    FigureKind::Unpaid
                        .figure(&segment.name, result.review.as_ref().ok()?.unpaid_total()),
                )
            });
            figures.extend(unpaid.take(most_segments));
            let total = reserves.in_total().map(Review::unpaid_total).reduce(|a, b| a + b);
            figures.extend(total.map(|total| FigureKind::Unpaid.figure("", total)));
        }
        for (number, range) in ranges {
            figures.extend(range.figures(number.map_or("", |number| &segments[number].name)));
        }
        if let Some(run) = self.range_model.as_ref().and_then(|results| results.runs.first()) {
            for (kinds, stats) in FigureKind::OF_OPEN_CLAIMS
                .into_iter()
                .zip([&run.values.nominal, &run.values.economic])
            {
                let values = [stats.mean, stats.sd, stats.p5, stats.p25, stats.p75, stats.p95];
                figures.extend(
                    kinds.into_iter().zip(values).map(|(kind, value)| kind.figure("", value)),
                );
            }
        }
        figures.extend(self.pricing.figures());
        figures.retain(|figure| figure.value.is_finite());
        figures
    }
}
