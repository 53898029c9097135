//! Runs the reserve review on every segment.

mod assumptions;
mod cautions;
mod data_warnings;
mod detail;
mod edits;

use crate::study::sources::word_for;
use std::collections::BTreeSet;

use rayon::prelude::*;

use super::Study;
use super::field::{plain, quoted};
use super::segment::{Component, Segment, Side};
use crate::error::{Code, Findings, Note, Severity, some_of};
use crate::reserving::review::{Assumptions, Review};
use detail::{MOST_DETAILED, detailed};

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

impl Reserves {
    /// `None` where the study has no triangles.
    pub fn review(study: &Study, findings: &mut Findings) -> Option<Self> {
        let segments = Some(&study.triangles.segments).filter(|segments| !segments.is_empty())?;
        let assumptions = assumptions::from_settings(study, findings);
        let review = |(segment, is_detailed): (&Segment, bool)| {
            let selections = study.selections.get(&segment.name).cloned().unwrap_or_default();
            let review = Review::run(segment.experience(), &assumptions, selections);
            let data_warnings = |review| data_warnings::data_warnings(review, segment.place());
            let mut cautions: Vec<Note> = review.iter().flat_map(data_warnings).collect();
            cautions.extend(cautions::cautions(segment, &review, &assumptions));
            SegmentResult {
                is_detailed: is_detailed && review.is_ok(),
                is_in_total: false,
                review,
                cautions,
            }
        };
        let results = segments.par_iter().zip(detailed(study, findings)).map(review).collect();
        findings.warnings.extend(edits::notices(study, &assumptions));
        let mut reserves = Self { assumptions, segments: results };
        reserves.choose_total(segments, findings);
        Some(reserves)
    }

    /// Adds each detailed segment's notices to the warnings, the first few of the others' that call
    /// for action, and a count of the rest.
    pub fn warn(&self, study: &Study, findings: &mut Findings) {
        let (mut alike, mut named, mut unnamed) = (Vec::<(&Note, Vec<&str>)>::new(), 0, Vec::new());
        for (segment, result) in study.triangles.segments.iter().zip(&self.segments) {
            let is_listed = result.is_detailed || self.segments.len() <= MOST_DETAILED;
            let action = result.cautions.iter().find(|note| note.severity() == Severity::Action);
            let action =
                action.filter(|_| !is_listed && result.review.is_ok() && named < MOST_DETAILED);
            named += usize::from(action.is_some());
            unnamed.extend((!is_listed && !result.cautions.is_empty()).then_some(result));
            for note in result.cautions.iter().filter(|_| is_listed).chain(action) {
                match alike.iter_mut().find(|(first, _)| first.message() == note.message()) {
                    Some((_, names)) => names.push(&segment.name),
                    None => alike.push((note, vec![&segment.name])),
                }
            }
        }
        findings.warnings.extend(alike.into_iter().map(
            |(note, names)| match self.segments.len() {
                1 => note.clone(),
                _ => note.clone().introduced_by(&format!("{}: ", some_of(&names))),
            },
        ));
        if !unnamed.is_empty() {
            let unprojected = unnamed.iter().filter(|result| result.review.is_err()).count();
            let code = if unprojected > 0 { Code::NotProjected } else { Code::MoreSegments };
            let others = unnamed.len() - unprojected;
            findings.warn(
                code,
                "",
                format!(
                    "{unprojected} segments cannot be projected and {others} others have warnings \
                     of their own; the Portfolio tab and the JSON give each"
                ),
            );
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
        let is_reserve = |i: &usize| {
            segments[*i].is_distinct
                && segments[*i].component != Some(Component::Salvage)
                && self.segments[*i].review.is_ok()
        };
        let mut candidates: Vec<usize> = (0..segments.len()).filter(is_reserve).collect();
        let on_any_side = candidates.len();
        if !keep_one_side(segments, &mut candidates) {
            let message = "there is no total, as the segments are on different sides of \
                           reinsurance, which are never added up";
            return findings.warn(Code::TotalIncomplete, "", message);
        }
        if let Some(&kept) = candidates.first().filter(|_| candidates.len() < on_any_side) {
            let side = word_for(&Side::WORDS, segments[kept].side.or(Some(Side::Gross)));
            let message = format!(
                "gross, ceded and net are not added up: any total is {side}, and each side has \
                 figures of its own"
            );
            findings.warn(Code::TotalIncomplete, "", message);
        }
        let sides: Vec<Option<Side>> = candidates.iter().map(|&i| segments[i].side).collect();
        // Salvage and the other sides of reinsurance are left out by rule.
        let may_be_missed = |segment: &Segment| {
            segment.component != Some(Component::Salvage)
                && (sides.is_empty() || sides.contains(&segment.side))
        };
        let units: BTreeSet<_> = candidates.iter().map(|&i| &segments[i].units).collect();
        let dated = candidates.iter().map(|&i| &segments[i].axes).filter(|axes| axes.is_dated);
        let valuations: BTreeSet<i32> = dated.map(|axes| axes.valuation).collect();
        if units.len() > 1 || valuations.len() > 1 {
            findings.warn(
                Code::TotalIncomplete,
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
            let apart = segments
                .iter()
                .zip(&self.segments)
                .filter(|(segment, result)| may_be_missed(segment) && is_apart(result));
            let names: Vec<String> = apart.map(|(segment, _)| quoted(&segment.name)).collect();
            if !names.is_empty() {
                findings.warn(
                    Code::TotalIncomplete,
                    "",
                    format!(
                        "the total leaves out {}, which may overlap the other segments",
                        some_of(&names)
                    ),
                );
            }
        } else if segments
            .iter()
            .zip(&self.segments)
            .filter(|(segment, result)| may_be_missed(segment) && result.review.is_ok())
            .count()
            > 1
        {
            findings.warn(
                Code::TotalIncomplete,
                "",
                "there is no total, as the segments' names and titles do not show them to be \
                 separate lines of business",
            );
        }
    }
}

/// Keeps the segments of one side: net where every line has it, and else gross. False where the lines differ.
fn keep_one_side(segments: &[Segment], candidates: &mut Vec<usize>) -> bool {
    // Beside a stated side, one that is not stated is gross. Assumed business is part of gross.
    let side = |i: usize| {
        segments[i]
            .side
            .map_or(Side::Gross, |side| if side == Side::Assumed { Side::Gross } else { side })
    };
    let lines = |wanted: Option<Side>| {
        candidates
            .iter()
            .filter(|i| wanted.is_none_or(|wanted| side(**i) == wanted))
            .map(|i| plain(&segments[*i].line))
            .collect::<BTreeSet<_>>()
    };
    let all = lines(None);
    let Some(kept) =
        [Side::Net, Side::Gross, Side::Ceded].into_iter().find(|kept| lines(Some(*kept)) == all)
    else {
        return false;
    };
    candidates.retain(|i| side(*i) == kept);
    true
}
