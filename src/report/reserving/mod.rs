//! The reserve review's tabs: a set for each detailed segment, and the Portfolio.

mod averages;
mod cash_flows;
mod data;
mod development;
mod diagnostics;
mod frame;
mod hindsight;
mod inflation;
mod methods;
mod portfolio;
mod practice;
mod selection;
mod summary;
mod tail;

use std::collections::BTreeMap;

use super::Draft;
use super::summary::Summary;
use crate::reserving::methods::{Basis, Method};
use crate::reserving::review::Review;
use crate::sheet::{Cell, Format, Span};
use crate::study::Study;
use crate::study::reserves::Reserves;
use crate::study::segment::Segment;
use crate::triangle::Measure;
use data::Data;
use development::Development;
use frame::Names;

/// The longest start of a tab's name that leaves room for "Diagnostics" and a number.
const PREFIX_LETTERS: usize = 16;

/// Each basis's column of ultimates, wherever it is worked out.
type EstimateCells = BTreeMap<Basis, Span>;

/// What a segment's later tabs need of its earlier ones.
struct Context<'a> {
    names: &'a Names,
    review: &'a Review,
    data: Data<'a>,
    development: BTreeMap<Measure, Development>,
}

/// Where a detailed segment's results stand.
pub struct Detail {
    selection: selection::Selection,
    cash_flows: cash_flows::CashFlows,
    prior_reserve: Option<Cell>,
}

/// Writes them all, and their part of Summary.
pub fn write(draft: &mut Draft, summary: &Summary, study: &Study, reserves: &Reserves) {
    let segments = &study.triangles.segments;
    let (mut details, mut others, mut prefixes) = (Vec::new(), Vec::new(), Vec::new());
    for (number, (segment, result)) in segments.iter().zip(&reserves.segments).enumerate() {
        let Some(review) = result.review.as_ref().ok().filter(|_| result.is_detailed) else {
            others.push((number, segment));
            details.push(None);
            continue;
        };
        let prefix =
            if segments.len() > 1 { prefix(&segment.name, &mut prefixes) } else { String::new() };
        let names = Names {
            segment: segment.name.clone(),
            prefix,
            units: segment.units.clone().unwrap_or("the input's own units".into()),
        };
        details.push(Some(write_segment(draft, &names, number, segment, review)));
    }
    data::write_others(draft, &others);
    let reviews = reserves.segments.iter().filter_map(|result| result.review.as_ref().ok());
    let format =
        Format::for_amounts(reviews.map(|review| review.unpaid_total().abs()).fold(0.0, f64::max));
    let portfolio = (segments.len() > 1 || !others.is_empty())
        .then(|| portfolio::write(draft, study, reserves, &details, format));
    summary::write(draft, summary, study, reserves, &details, portfolio.as_ref(), format);
}

/// A short form of a segment's name that no earlier segment has.
fn prefix(name: &str, taken: &mut Vec<String>) -> String {
    let words = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ");
    let cut: String = words.chars().take(PREFIX_LETTERS).collect();
    let ends_a_word = words[cut.len()..].is_empty() || words[cut.len()..].starts_with(' ');
    let short = cut
        .rsplit_once(' ')
        .filter(|(start, _)| !ends_a_word && start.len() > 5)
        .map_or(cut.trim(), |(start, _)| start);
    let is_free = !short.is_empty() && !taken.contains(&short.to_lowercase());
    let prefix = if is_free {
        short.to_owned()
    } else {
        format!("{short} {}", taken.len() + 1).trim().to_owned()
    };
    taken.push(prefix.to_lowercase());
    prefix
}

fn write_segment(
    draft: &mut Draft,
    names: &Names,
    number: usize,
    segment: &Segment,
    review: &Review,
) -> Detail {
    let data = data::write_own(draft, names, number, segment, &review.experience);
    let mut context = Context { names, review, data, development: BTreeMap::new() };
    let mut estimates = EstimateCells::new();
    for &measure in review.developed.keys() {
        let development = development::write(draft, &context, measure);
        estimates.insert((measure, Method::ChainLadder), development.ultimates);
        context.development.insert(measure, development);
    }
    let counts = methods::write(draft, &context, &mut estimates);
    practice::write(draft, &context, counts, &mut estimates);
    inflation::write(draft, &context, counts, &mut estimates);
    let selection = selection::write(draft, &context, &estimates);
    let cash_flows = cash_flows::write(draft, &context, &selection);
    diagnostics::write(draft, &context);
    hindsight::write(draft, &context, &selection);
    Detail { selection, cash_flows, prior_reserve: context.data.prior_reserve }
}
