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
mod ranges;
mod selection;
mod summary;
mod tail;

use crate::error::Note;
use crate::study::figures::FigureKind;
use std::collections::BTreeMap;

use super::Draft;
use super::distribution::{Listed, check_shown};
use super::economy::PathCells;
use super::summary::Summary;
use crate::reserving::methods::{Method, Projection};
use crate::reserving::review::Review;
use crate::sheet::{Cell, Format, Span};
use crate::study::Study;
use crate::study::pricing::linked::Item;
use crate::study::ranges::{Ranges, SegmentRange};
use crate::study::reserves::Reserves;
use crate::study::segment::ByOrigin;
use crate::triangle::Measure;
use data::{Data, Numbered};
use development::Development;
use frame::Names;
use ranges::Samples;
use ranges::loss_generator::Listing;

/// The longest start of a tab's name that leaves room for "Diagnostics" and a number.
const PREFIX_LETTERS: usize = 16;

/// Each basis's column of ultimates, wherever it is worked out.
type EstimateCells = BTreeMap<Projection, Span>;

/// What a segment's later tabs need of its earlier ones.
struct Context<'a> {
    names: &'a Names,
    /// The segment's number.
    number: usize,
    cautions: &'a [Note],
    review: &'a Review,
    data: Data<'a>,
    development: BTreeMap<Measure, Development>,
}

/// What is reported.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub study: &'a Study,
    pub reserves: &'a Reserves,
    pub ranges: &'a Ranges,
}

/// Where a detailed segment's results stand.
pub struct Detail {
    selection: selection::Selection,
    cash_flows: cash_flows::CashFlows,
    range: Option<ranges::SegmentCells>,
    prior_reserve: Option<Cell>,
    base: Span,
    by_origin: BTreeMap<ByOrigin, Span>,
    ultimate_counts: Option<Span>,
}

impl Detail {
    /// Where a figure stands that another model draws on.
    pub fn cell(&self, item: Item) -> Option<Cell> {
        Some(match item {
            Item::Paid(origin, column) => self.base.cell(origin, column),
            Item::ByOrigin(kind, origin) => self.by_origin.get(&kind)?.at(origin),
            Item::Ultimate(origin) => self.selection.ultimates.at(origin),
            Item::UltimateCount(origin) => self.ultimate_counts?.at(origin),
            Item::CaseReserves => self.selection.totals.case?,
            Item::Unpaid => self.selection.totals.unpaid,
            Item::CashFlow(period) => self.cash_flows.by_period.at(period),
            Item::SharePaid(column) => self.cash_flows.paid_by_age.at(column),
        })
    }
}

/// Writes them all, and their part of Summary. `path` is there whenever a segment has a range.
pub fn write(
    draft: &mut Draft,
    summary: &Summary,
    results: Results,
    path: Option<&PathCells>,
) -> Vec<Option<Detail>> {
    let Results { study, reserves, ranges } = results;
    let segments = &study.triangles.segments;
    let reviews = reserves.segments.iter().filter_map(|result| result.review.as_ref().ok());
    let format =
        Format::for_amounts(reviews.map(|review| review.unpaid_total().abs()).fold(0.0, f64::max));
    // The range model of open claims keeps the plain names.
    let named = |name: &str| {
        if study.has_range_model() { format!("Reserve {name}") } else { name.to_owned() }
    };
    let samples = Samples::write(draft, &named("Iterations"), study, ranges, format);

    let (mut details, mut others, mut prefixes) = (Vec::new(), Vec::new(), Vec::new());
    for (number, (segment, result)) in segments.iter().zip(&reserves.segments).enumerate() {
        let numbered = Numbered { number, segment, history: &study.history };
        let Some(review) = result.review.as_ref().ok().filter(|_| result.is_detailed) else {
            others.push(numbered);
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
        let range = ranges.segments[number].as_ref().ok().zip(samples.as_ref());
        let range = range.map(|(range, samples)| {
            (
                range,
                samples.of(Some(number), &segment.name, &range.range),
                ranges.plan.shared.iterations,
            )
        });
        details.push(Some(write_segment(draft, &names, numbered, review, &result.cautions, range)));
    }
    data::write_others(draft, &others);
    let portfolio = (segments.len() > 1 || !others.is_empty())
        .then(|| portfolio::write(draft, results, &details, format));

    let lead = ranges.lead().zip(samples.as_ref()).zip(path).and_then(
        |(((number, range), samples), path)| {
            let (name, samples) =
                (ranges::subject_name(study, number), samples.of(number, "", range));
            let totals = write_loss_generator(
                draft,
                &named("Loss Generator"),
                results,
                &details,
                number,
                path,
                format,
            );
            check_shown(
                &mut draft.checks,
                &named("Loss Generator"),
                totals,
                &samples,
                ranges.plan.shown,
            );
            let own = number
                .and_then(|number| Some(details[number].as_ref()?.range.as_ref()?.range.clone()));
            let overall = || {
                let cells = ranges::write_overall(
                    draft,
                    name,
                    range,
                    samples,
                    portfolio.as_ref()?.parts(number)?,
                    format,
                );
                portfolio.as_ref().filter(|_| number.is_none()).inspect(|portfolio| {
                    portfolio.add_total_range(&mut draft.book, &cells, format)
                });
                Some(cells)
            };
            Some((number, own.or_else(overall)?))
        },
    );
    if let Some((number, range)) = &lead {
        let subject = number.map_or("", |number| &segments[number].name);
        FigureKind::OF_RANGE
            .iter()
            .zip(range.listed())
            .for_each(|(kind, cell)| draft.index.figure(kind, subject, cell));
    }
    summary::write(draft, summary, results, &details, portfolio.as_ref(), lead.as_ref(), format);
    details
}

/// Lists the payments of the leading segment, or of all that are in the total.
fn write_loss_generator(
    draft: &mut Draft,
    name: &str,
    results: Results,
    details: &[Option<Detail>],
    lead: Option<usize>,
    path: &PathCells,
    format: Format,
) -> [Cell; 2] {
    let leads = |number: &usize| {
        lead.map_or(results.reserves.segments[*number].is_in_total, |lead| lead == *number)
    };
    let parts = (0..details.len())
        .filter(leads)
        .filter_map(|number| Some((number, results.ranges.segments[number].as_ref().ok()?)));
    let totals = [0, 1].map(|k| parts.clone().map(|(_, range)| range.shown_totals[k]).sum());
    let listings = parts.filter_map(|(number, range)| {
        let (shown, cash_flows) =
            (range.shown.as_ref()?, details[number].as_ref()?.cash_flows.payments);
        Some(Listing { segment: &results.study.triangles.segments[number], shown, cash_flows })
    });
    ranges::loss_generator::write(
        draft,
        name,
        results.ranges,
        &listings.collect::<Vec<_>>(),
        totals,
        path,
        format,
    )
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
    numbered: Numbered,
    review: &Review,
    cautions: &[Note],
    range: Option<(&SegmentRange, [Listed; 2], usize)>,
) -> Detail {
    let data = data::write_own(draft, names, numbered, &review.experience);
    let mut context = Context {
        names,
        number: numbered.number,
        cautions,
        review,
        data,
        development: BTreeMap::new(),
    };
    let mut estimates = EstimateCells::new();
    for &measure in review.developed.keys() {
        let development = development::write(draft, &context, measure);
        estimates.insert(Method::ChainLadder.on(measure), development.ultimates);
        context.development.insert(measure, development);
    }
    let counts = methods::write(draft, &context, &mut estimates);
    practice::write(draft, &context, counts, &mut estimates);
    inflation::write(draft, &context, counts, &mut estimates);
    let selection = selection::write(draft, &context, &estimates);
    let cash_flows = cash_flows::write(draft, &context, &selection);
    let range = range.map(|(range, samples, iterations)| {
        ranges::write_segment(
            draft,
            &context,
            (&selection, &cash_flows),
            range,
            samples,
            iterations,
        )
    });
    diagnostics::write(draft, &context);
    hindsight::write(draft, &context, &selection);
    let Data { blocks, by_origin, prior_reserve, .. } = context.data;
    Detail {
        selection,
        cash_flows,
        range,
        prior_reserve,
        base: blocks[&review.base].cells,
        by_origin,
        ultimate_counts: counts,
    }
}
