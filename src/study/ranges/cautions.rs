//! What a reader should know before relying on a segment's range.

use super::range::SegmentRange;
use crate::error::{Code, Note};
use crate::reserving::Needs;
use crate::reserving::mack::is_yearly;
use crate::reserving::review::Review;
use crate::triangle::Measure;

/// An SD this many times what the 90% range implies is driven by a few wild iterations.
const WILD: f64 = 1.5;

/// The cautions of one segment.
pub fn cautions(review: &Review, range: &Result<SegmentRange, Needs>, place: &str) -> Vec<Note> {
    let range = match range {
        Ok(range) => range,
        Err(needs) => {
            return vec![Note::new(
                Code::NoRange,
                place,
                format!("it has no range: that needs {needs}"),
            )];
        }
    };
    let mut notes = Vec::new();
    let mut say = |code, message: String| notes.push(Note::new(code, place, message));
    match range.bootstraps.get(&review.base) {
        None => say(
            Code::BootstrapWeak,
            "there are too few cells for a bootstrap, so the nominal and economic ranges show \
             inflation and interest alone"
                .into(),
        ),
        Some(stats)
            if stats.sd > WILD * stats.width_90() / 3.29 && stats.sd > 1e-9 * stats.mean.abs() =>
        {
            say(
                Code::BootstrapWeak,
                "a few wild iterations drive the bootstrap's standard deviation; go by its \
                 percentiles"
                    .into(),
            );
        }
        Some(_) => {}
    }
    let (axes, paid) = (&review.experience.axes, review.base_triangle());
    let unlike = [
        (!is_yearly(axes), "it is not yearly"),
        (
            !(8..=12).contains(&axes.origins.len())
                || !(8..=12).contains(&axes.ages.len()) && is_yearly(axes),
            "it is not about ten by ten",
        ),
        (
            !paid.is_complete(axes) || paid.cells().any(|cell| cell.2 <= 0.0),
            "some of its cells are missing, zero or negative",
        ),
        (matches!(review.base, Measure::Reported | Measure::Incurred), "it has no payments"),
    ];
    let unlike: Vec<&str> =
        unlike.into_iter().filter(|reason| reason.0).map(|reason| reason.1).collect();
    if !unlike.is_empty() {
        say(
            Code::RangeUntested,
            format!(
                "the calibrated range was tested on US yearly ten-year paid triangles, and this \
                 one is unlike them: {}",
                unlike.join("; ")
            ),
        );
    }
    notes
}
