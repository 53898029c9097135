//! Puts triangles of one business on common axes, and segments side by side.

use std::collections::{BTreeMap, HashSet};

use super::likeness::likeness;
use crate::error::{Code, Note};
use crate::study::segment::Segment;
use crate::triangle::{Axes, Measure, Triangle};

/// Copies stand near their original, in a workbook of any size.
pub const NEAR: usize = 200;

/// Whether two sets of triangles can share axes. Each comes with whether it has payments.
///
/// One's ages may stop earlier, and it may lack some of the other's origins. It may lack the oldest only if the
/// other has the payments, or the whole cost of those origins would count as unpaid.
pub fn fit(first: (&Axes, bool), second: (&Axes, bool)) -> bool {
    let covers = |(all, has_payments): (&Axes, bool), some: &Axes| {
        some.origins.iter().all(|origin| all.origins.contains(origin))
            && (has_payments || all.origins.first() == some.origins.first())
    };
    let (a, b) = (first.0, second.0);
    let are_nested = || {
        a.is_dated && a.origin_months == b.origin_months && (covers(first, b) || covers(second, a))
    };
    a.valuation == b.valuation
        && a.ages.iter().zip(&b.ages).all(|(a, b)| a == b)
        && (a.origins == b.origins || are_nested())
}

fn shape(segment: &Segment) -> (&Axes, bool) {
    (&segment.axes, segment.triangles.contains_key(&Measure::Paid))
}

/// The axes that cover two that fit.
pub fn widest(first: &Axes, second: &Axes) -> Axes {
    let origins = if second.origins.len() > first.origins.len() { second } else { first };
    let ages = if second.ages.len() > first.ages.len() { second } else { first };
    Axes { ages: ages.ages.clone(), ..origins.clone() }
}

/// Moves figures by origin to axes that have more origins.
fn spread<T: Clone>(items: &mut Vec<T>, (from, to): (&Axes, &Axes), missing: impl Fn(usize) -> T) {
    let item = |(number, origin)| {
        from.origins
            .iter()
            .position(|own| own == origin)
            .map_or_else(|| missing(number), |own| items[own].clone())
    };
    *items = to.origins.iter().enumerate().map(item).collect();
}

/// Moves a triangle to axes that cover its own. The origins that it lacks are missing.
pub fn widen(triangle: &mut Triangle, from: &Axes, to: &Axes) {
    spread(&mut triangle.rows, (from, to), |origin| vec![None; to.columns_reached(origin)]);
}

fn widen_segment(segment: &mut Segment, axes: &Axes) {
    segment
        .triangles
        .values_mut()
        .for_each(|sourced| widen(&mut sourced.triangle, &segment.axes, axes));
    segment
        .by_origin
        .values_mut()
        .for_each(|figures| spread(&mut figures.values, (&segment.axes, axes), |_| None));
    segment.axes = axes.clone();
}

/// Where each of a segment's triangles stands among those of some others, if all do.
fn originals(segment: &Segment, others: &[Segment]) -> Option<Vec<String>> {
    let original = |triangle: &Triangle| {
        let is_of_its_date = |other: &&Segment| {
            other.axes.valuation == segment.axes.valuation
                || !(other.axes.is_dated && segment.axes.is_dated)
        };
        let alike = others.iter().filter(is_of_its_date);
        let mut earlier = alike.flat_map(|other| other.triangles.values());
        earlier
            .find(|other| likeness(&other.triangle, triangle) > 0.9)
            .map(|other| other.source.clone())
    };
    segment.triangles.values().map(|sourced| original(&sourced.triangle)).collect()
}

/// Adds the segments of each long table to the wide ones. A copy is left out, and further measures of a known segment join it.
pub fn add_tables(
    segments: &mut Vec<Segment>,
    tables: Vec<Vec<Segment>>,
    passed_over: &mut Vec<Note>,
    warnings: &mut Vec<Note>,
) {
    let (wide, mut by_name) = (segments.len(), BTreeMap::<String, usize>::new());
    for table in tables {
        let first = segments.len();
        for mut segment in table {
            let namesake = by_name.get(&segment.name).copied().filter(|number| *number < first);
            let copied = originals(&segment, &segments[..first.min(NEAR)])
                .or_else(|| originals(&segment, &segments[namesake?..=namesake?]));
            if let Some(originals) = copied {
                passed_over.push(Note::new(
                    Code::PassedOver,
                    segment.place(),
                    format!("it is a copy of {}", originals.join(" and ")),
                ));
                continue;
            }
            if let Some(earlier) = namesake.map(|number| &mut segments[number]) {
                let adds = segment
                    .triangles
                    .keys()
                    .all(|measure| !earlier.triangles.contains_key(measure));
                if adds
                    && fit(shape(earlier), shape(&segment))
                    && (earlier.units == segment.units
                        || segment.triangles.keys().all(|measure| measure.is_count()))
                {
                    let axes = widest(&earlier.axes, &segment.axes);
                    widen_segment(earlier, &axes);
                    widen_segment(&mut segment, &axes);
                    earlier.triangles.append(&mut segment.triangles);
                    segment.by_origin.append(&mut earlier.by_origin);
                    earlier.by_origin = segment.by_origin;
                    earlier.incurred_includes_ibnr |= segment.incurred_includes_ibnr;
                    continue;
                }
                let is_fuller = earlier.triangles.len() < segment.triangles.len()
                    && earlier.axes == segment.axes;
                if is_fuller
                    && let Some(fuller) = originals(earlier, std::slice::from_ref(&segment))
                {
                    passed_over.push(Note::new(
                        Code::PassedOver,
                        earlier.place(),
                        format!("it is a copy of {}", fuller.join(" and ")),
                    ));
                    *earlier = Segment { is_distinct: earlier.is_distinct, ..segment };
                    continue;
                }
                // Under one name, they may be two views of the same claims.
                (earlier.is_distinct, segment.is_distinct) = (false, false);
                if !adds {
                    let message = format!(
                        "this table and that at {} are projected apart; if they are parts of one \
                         list, put them under one row of headings",
                        earlier.place()
                    );
                    warnings.push(Note::new(Code::SegmentDoubtful, segment.place(), message));
                }
            }
            segment.is_distinct &= wide == 0;
            by_name.insert(segment.name.clone(), segments.len());
            segments.push(segment);
        }
    }
}

/// Numbers the names that occur again.
pub fn name_uniquely(segments: &mut [Segment]) {
    let (mut taken, mut next) = (HashSet::new(), BTreeMap::<String, usize>::new());
    for segment in segments {
        let name: String =
            segment.name.replace(char::is_control, " ").trim().chars().take(200).collect();
        let count = next.entry(name.clone()).or_default();
        let mut numbered = std::iter::repeat_with(|| {
            *count += 1;
            if *count == 1 && !name.is_empty() {
                name.clone()
            } else {
                format!("{name} ({count})").trim().to_owned()
            }
        });
        segment.name = numbered.find(|name| taken.insert(name.clone())).unwrap_or_default();
    }
}

/// Takes out of the total a segment that is the sum of all the others.
pub fn set_totals_apart(segments: &mut [Segment]) {
    let size = |segment: &Segment| {
        segment.triangles.values().next().map_or(0.0, |sourced| sourced.triangle.latest_total())
    };
    let sizes: Vec<f64> = segments
        .iter()
        .filter(|segment| segment.is_distinct)
        .map(size)
        .filter(|size| *size != 0.0)
        .collect();
    let all: f64 = sizes.iter().sum();
    for segment in segments.iter_mut().filter(|_| sizes.len() > 2) {
        segment.is_distinct &= (2.0 * size(segment) - all).abs() >= 1e-5 * all;
    }
}
