//! Tells a workbook's data from its copies and workings.

use std::collections::{BTreeMap, BTreeSet};

use super::Wide;
use super::titles::Standing;
use crate::error::{Code, Note};
use crate::input::triangles::join::NEAR;
use crate::input::triangles::likeness::likeness;
use crate::triangle::{Axes, Measure};

/// A triangle that has this share of its figures in common with an earlier one is a version of it.
const NEAR_COPY: f64 = 0.7;

fn largest(wide: &Wide) -> f64 {
    wide.raw.cells().map(|cell| cell.2.abs()).fold(0.0, f64::max)
}

/// Leaves out copies and workings, saying why.
pub fn leave_out(
    mut found: Vec<Wide>,
    passed_over: &mut Vec<Note>,
    warnings: &mut Vec<Note>,
) -> Vec<Wide> {
    // Small fractions in a file of large amounts are ratios, whatever their title.
    let scale = found.iter().map(largest).fold(0.0, f64::max);
    let are_ratios = |wide: &mut Wide| {
        largest(wide) < (scale / 200.0).min(10.0)
            && wide.raw.cells().any(|cell| cell.2.fract() != 0.0)
    };
    passed_over.extend(
        found
            .extract_if(.., are_ratios)
            .map(|wide| Note::new(Code::PassedOver, &wide.place, "it holds ratios, not amounts")),
    );

    let amounts = || found.iter().filter(|wide| wide.measure.is_amount());
    let best = amounts().map(|wide| wide.standing).min().unwrap_or(Standing::Data);
    let of_data: BTreeSet<Measure> =
        amounts().filter(|wide| wide.standing == best).map(|wide| wide.measure).collect();
    let has_named = of_data.iter().any(|measure| *measure != Measure::Loss);
    let (mut kept, mut copied) = (Vec::<Wide>::new(), BTreeMap::<_, BTreeSet<_>>::new());
    for mut wide in found {
        let comparable = |earlier: &&mut Wide| {
            (earlier.measure == wide.measure
                || [earlier.measure, wide.measure].contains(&Measure::Loss))
                && wide.part.is_none()
        };
        let alike = |earlier: &Wide| {
            likeness(&earlier.sourced.triangle, &wide.sourced.triangle)
                .max(likeness(&earlier.raw, &wide.raw))
        };
        let original = kept
            .iter_mut()
            .rev()
            .take(NEAR)
            .filter(comparable)
            .map(|earlier| (alike(earlier), earlier))
            .find(|(likeness, _)| *likeness >= NEAR_COPY);
        match original {
            Some((_, earlier))
                if wide.standing == Standing::Data && is_newer(&wide.axes, &earlier.axes) =>
            {
                passed_over.push(Note::new(
                    Code::PassedOver,
                    &earlier.place,
                    format!("it is an earlier version of {}", wide.place),
                ));
                let measure =
                    if wide.measure == Measure::Loss { earlier.measure } else { wide.measure };
                *earlier = Wide { measure, ..wide };
            }
            Some((likeness, original)) => {
                passed_over.push(Note::new(
                    Code::PassedOver,
                    &wide.place,
                    format!("it is a copy of {}", original.place),
                ));
                copied.entry(wide.home).or_default().insert(original.home.clone());
                if original.measure == Measure::Loss
                    && wide.standing <= best
                    && !wide.measure.is_balance()
                {
                    original.measure = wide.measure;
                }
                if likeness < 1.0 && wide.standing == Standing::Data {
                    warnings.push(Note::new(
                        Code::TriangleDoubtful,
                        &wide.place,
                        format!(
                            "this is nearly the triangle at {}, but some figures differ; that one \
                             is used",
                            original.place
                        ),
                    ));
                }
            }
            None if wide.standing > best => {
                let is_alone = wide.measure.is_amount()
                    && wide.measure != Measure::Loss
                    && !of_data.contains(&wide.measure)
                    && !of_data.contains(&Measure::Loss);
                if is_alone {
                    let name = wide.measure.name().to_lowercase();
                    warnings.push(Note::new(
                        Code::TriangleDoubtful,
                        &wide.place,
                        format!(
                            "its title marks it as a working, so it is not used, and there is no \
                             other {name} triangle; if it is data, give it a plain title"
                        ),
                    ));
                }
                passed_over.push(Note::new(
                    Code::PassedOver,
                    &wide.place,
                    "its title marks it as a working",
                ));
            }
            None if has_named
                && wide.measure == Measure::Loss
                && wide.titles.subject().is_empty() =>
            {
                warnings.push(Note::new(
                    Code::TriangleDoubtful,
                    &wide.place,
                    "this triangle has no title that says what it is, and others have, so it is \
                     not used",
                ));
                passed_over.push(Note::new(
                    Code::PassedOver,
                    &wide.place,
                    "no title says what it is",
                ));
            }
            None => {
                if wide.standing == Standing::Working {
                    wide.warnings.push(Note::new(
                        Code::TriangleDoubtful,
                        &wide.place,
                        "its title marks it as a working, but the file has no plainer triangle, \
                         so it is used",
                    ));
                }
                if let Some(homes) = copied
                    .get(&wide.home)
                    .filter(|homes| homes.len() == 1 && wide.titles.subject().is_empty())
                {
                    wide.home = homes.first().cloned().unwrap_or(wide.home);
                }
                kept.push(wide);
            }
        }
    }
    kept
}

/// Whether the first has a later valuation and a new origin, as next year's version of the second has.
fn is_newer(first: &Axes, second: &Axes) -> bool {
    first.valuation > second.valuation && first.origins.len() > second.origins.len()
}
