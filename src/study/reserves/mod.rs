//! Runs the reserve review on every segment.

mod assumptions;
mod cautions;
mod doubts;

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::Study;
use super::field::{Value, plain, quoted};
use super::segment::{ByOrigin, Segment};
use super::settings::Key;
use crate::error::{Findings, Note};
use crate::reserving::experience::Experience;
use crate::reserving::review::{Assumptions, Review};

/// The most segments that get tabs of their own unless they are named.
const MOST_DETAILED: usize = 12;
const MOST_NAMED: usize = 50;
/// Origins times ages, beyond which a workbook of live formulas would be too slow to open.
const MOST_DETAILED_CELLS: usize = 20_000;

/// What became of one segment.
#[derive(Debug)]
pub struct SegmentResult {
    /// The review, or why there is none.
    pub review: Result<Review, &'static str>,
    pub cautions: Vec<Note>,
    /// Whether it gets tabs of its own.
    pub is_detailed: bool,
    /// Whether it is part of the portfolio's total.
    pub is_in_total: bool,
}

/// The reserve reviews, one for each of the study's segments.
#[derive(Debug)]
pub struct Reserves {
    pub assumptions: Assumptions,
    pub segments: Vec<SegmentResult>,
}

impl Segment {
    /// Its data as the methods take it.
    pub fn experience(&self) -> Experience {
        let positive = |kind| {
            let figure = |origin| {
                self.by_origin
                    .get(&kind)?
                    .values
                    .get(origin)
                    .copied()
                    .flatten()
                    .filter(|x: &f64| *x > 0.0)
            };
            (0..self.axes.origins.len()).map(figure).collect()
        };
        let experience = Experience {
            axes: self.axes.clone(),
            triangles: self
                .triangles
                .iter()
                .map(|(measure, sourced)| (*measure, sourced.triangle.clone()))
                .collect(),
            derivations: Vec::new(),
            premium: positive(ByOrigin::Premium),
            exposure: positive(ByOrigin::Exposure),
            incurred_includes_ibnr: self.incurred_includes_ibnr,
        };
        experience.completed()
    }

    /// Where it stands in the input, for a message.
    pub fn place(&self) -> &str {
        self.triangles.values().next().map_or("", |sourced| &sourced.source)
    }
}

impl Reserves {
    /// `None` where the study has no triangles.
    pub fn of(study: &Study, findings: &mut Findings) -> Option<Self> {
        let segments = Some(&study.triangles.segments).filter(|segments| !segments.is_empty())?;
        let assumptions = assumptions::of(study, findings);
        let review = |(segment, is_detailed): (&Segment, bool)| {
            let selections = study.selections.get(&segment.name).cloned().unwrap_or_default();
            let review = Review::of(segment.experience(), &assumptions, selections);
            let cautions = cautions::of(segment, &review, &assumptions, study.release);
            SegmentResult {
                is_detailed: is_detailed && review.is_ok(),
                is_in_total: false,
                review,
                cautions,
            }
        };
        let results = segments.par_iter().zip(detailed(study, findings)).map(review).collect();
        let mut reserves = Self { assumptions, segments: results };
        reserves.choose_total(segments, findings);
        Some(reserves)
    }

    /// Adds each detailed segment's cautions to the warnings, and a count of the others'.
    pub fn warn(&self, study: &Study, findings: &mut Findings) {
        let (mut unprojected, mut cautioned, mut doubted) = (0, 0, Vec::new());
        for (segment, result) in study.triangles.segments.iter().zip(&self.segments) {
            if result.is_detailed || self.segments.len() <= MOST_DETAILED {
                let prefix = if self.segments.len() > 1 {
                    format!("{}: ", segment.name)
                } else {
                    String::new()
                };
                for doubt in result.review.iter().flat_map(doubts::of) {
                    findings.warn(segment.place(), format!("{prefix}{doubt}"));
                }
                result.cautions.iter().for_each(|note| {
                    findings.warn(note.place(), format!("{prefix}{}", note.message()))
                });
                continue;
            }
            unprojected += usize::from(result.review.is_err());
            cautioned += usize::from(result.review.is_ok() && !result.cautions.is_empty());
            doubted.extend(
                result.review.iter().flat_map(doubts::of).next().map(|doubt| (segment, doubt)),
            );
        }
        for (segment, doubt) in doubted.iter().take(MOST_DETAILED) {
            findings.warn(segment.place(), format!("{}: {doubt}", segment.name));
        }
        if let more @ 1.. = doubted.len().saturating_sub(MOST_DETAILED) {
            findings.warn("", format!("{more} more segments have such gaps or slips in their data; each is named once Detail Segments lists it"));
        }
        if unprojected + cautioned > 0 {
            let message = format!(
                "{unprojected} segments cannot be projected and {cautioned} others have warnings of their own; the Portfolio tab and the JSON give each"
            );
            findings.warn("", message);
        }
    }

    /// The reviews that make up the total. There are none, or at least two.
    pub fn in_total(&self) -> impl Iterator<Item = &Review> {
        self.segments
            .iter()
            .filter(|result| result.is_in_total)
            .filter_map(|result| result.review.as_ref().ok())
    }

    /// Only distinct segments in the same units, valued at the same date, can be added up.
    fn choose_total(&mut self, segments: &[Segment], findings: &mut Findings) {
        let candidates: Vec<usize> = (0..segments.len())
            .filter(|&i| segments[i].is_distinct && self.segments[i].review.is_ok())
            .collect();
        let units: BTreeSet<_> = candidates.iter().map(|&i| &segments[i].units).collect();
        let dated = candidates.iter().map(|&i| &segments[i].axes).filter(|axes| axes.is_dated);
        let valuations: BTreeSet<i32> = dated.map(|axes| axes.valuation).collect();
        if units.len() > 1 || valuations.len() > 1 {
            findings.warn(
                "",
                "the segments differ in units or valuation date, so they are not added up",
            );
        } else if candidates.len() > 1 {
            candidates.into_iter().for_each(|i| self.segments[i].is_in_total = true);
            let paid = |review: &Review| review.base_triangle().latest_total();
            let total: f64 = self.in_total().map(paid).sum();
            let is_apart = |result: &SegmentResult| {
                !result.is_in_total
                    && result
                        .review
                        .as_ref()
                        .is_ok_and(|review| (paid(review) - total).abs() > 0.01 * total.abs())
            };
            let apart = segments.iter().zip(&self.segments).filter(|(_, result)| is_apart(result));
            let names: Vec<String> = apart.map(|(segment, _)| quoted(&segment.name)).collect();
            if !names.is_empty() {
                findings.warn("", format!("the total leaves out {}, which may overlap the other segments, going by the name", cautions::some_of(&names)));
            }
        } else if self.segments.iter().filter(|result| result.review.is_ok()).count() > 1 {
            findings.warn("", "there is no total, as the segments' names and titles do not show them to be separate lines of business");
        }
    }
}

/// Whether each segment gets tabs of its own.
fn detailed(study: &Study, findings: &mut Findings) -> Vec<bool> {
    let (segments, place) = (&study.triangles.segments, study.settings.source(Key::DetailSegments));
    let mut chosen = vec![
        study.settings.word(Key::DetailSegments) == "all"
            && segments.len() <= MOST_DETAILED;
        segments.len()
    ];
    if let Value::Text(list) = study.settings.value(Key::DetailSegments) {
        // A name may itself hold a comma, so the whole list is tried first.
        let names = if matching(segments, list).is_empty() {
            list.split([',', ';']).collect()
        } else {
            vec![list.as_str()]
        };
        for name in names.into_iter().filter(|name| !name.trim().is_empty()) {
            let found = matching(segments, name);
            if found.is_empty() {
                let likeness = |segment: &&Segment| {
                    (strsim::sorensen_dice(&plain(&segment.name), &plain(name)) * 1e6) as u32
                };
                let nearest =
                    segments.iter().max_by_key(likeness).map_or("", |segment| &segment.name);
                findings.error(
                    place,
                    format!(
                        "Detail Segments names {}, which is no segment; the nearest is {}",
                        quoted(name.trim()),
                        quoted(nearest)
                    ),
                );
            }
            found.into_iter().for_each(|index| chosen[index] = true);
        }
        let count = chosen.iter().filter(|is_chosen| **is_chosen).count();
        if count > MOST_NAMED {
            findings.error(
                place,
                format!("Detail Segments names {count} segments; the limit is {MOST_NAMED}"),
            );
        }
    }
    for (is_chosen, segment) in chosen.iter_mut().zip(segments) {
        if *is_chosen && segment.axes.origins.len() * segment.axes.ages.len() > MOST_DETAILED_CELLS
        {
            *is_chosen = false;
            findings.warn(segment.place(), format!("with over {MOST_DETAILED_CELLS} cells, {} is too large for live formulas; its results are given as values", quoted(&segment.name)));
        }
    }
    chosen
}

/// The segments with this name, or else those whose names have all its words.
fn matching(segments: &[Segment], name: &str) -> Vec<usize> {
    let words = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(plain)
            .collect::<Vec<_>>()
    };
    let those = |test: &dyn Fn(&str) -> bool| {
        (0..segments.len()).filter(|&i| test(&segments[i].name)).collect::<Vec<_>>()
    };
    let (exact, wanted) = (those(&|known| known == name.trim()), words(name));
    if !exact.is_empty() || wanted.is_empty() || name.contains([',', ';']) {
        return exact;
    }
    those(&|known| {
        let known = words(known);
        wanted.iter().all(|word| known.contains(word))
    })
}
