//! The tabs of the ranges on triangles.

mod bootstrap;
pub mod loss_generator;
mod mack;
mod table;

pub use table::RangeCells;

use super::Context;
use super::cash_flows::CashFlows;
use super::selection::Selection;
use crate::report::distribution::{Iterations, Listed, Sample};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::study::Study;
use crate::study::range_model::listed_iterations;
use crate::study::ranges::{Range, Ranges, SegmentRange};
use crate::study::settings::Key;
use crate::triangle::Measure;
use table::Subject;

const PURPOSE: &str = "Calibrated is the range to rely on: it held against real outcomes. Nominal and economic join the bootstrap to simulated inflation and interest.";

/// The samples of the total, under `None`, and of each segment, under its number.
pub struct Samples(Vec<(Option<usize>, [Listed; 2])>);

impl Samples {
    /// Writes the Iterations tab.
    pub fn write(
        draft: &mut Draft,
        name: &str,
        study: &Study,
        ranges: &Ranges,
        format: Format,
    ) -> Option<Self> {
        let (lead_number, lead) = ranges.lead()?;
        let segments = ranges
            .segments
            .iter()
            .enumerate()
            .filter_map(|(number, range)| Some((Some(number), &range.as_ref().ok()?.range)));
        let others = segments.filter(|(number, range)| {
            *number != lead_number && !range.values.listed.nominal.is_empty()
        });
        let subjects: Vec<(Option<usize>, &Range)> =
            std::iter::once((lead_number, lead)).chain(others).collect();
        let samples = subjects
            .iter()
            .flat_map(|(number, range)| Sample::both(subject_name(study, *number), &range.values));
        let (count, listed) = (
            ranges.plan.shared.iterations,
            listed_iterations(ranges.plan.shared.iterations, ranges.plan.shown),
        );
        let iterations = Iterations {
            name,
            count,
            listed: &listed,
            samples: samples.collect(),
            histogram: &lead.values.histogram,
            format,
        };
        let (listed, _) = iterations.write(&mut draft.book, &mut draft.checks);
        Some(Self(
            subjects
                .iter()
                .zip(listed.as_chunks::<2>().0)
                .map(|(subject, pair)| (subject.0, pair.clone()))
                .collect(),
        ))
    }

    /// A subject's nominal and economic sample, listed or not.
    pub fn of(&self, number: Option<usize>, name: &str, range: &Range) -> [Listed; 2] {
        let listed =
            self.0.iter().find(|(subject, _)| *subject == number).map(|(_, pair)| pair.clone());
        listed.unwrap_or_else(|| Sample::both(name, &range.values).map(Listed::unlisted))
    }
}

/// The name of a segment, or of the total.
pub fn subject_name(study: &Study, number: Option<usize>) -> &str {
    number.map_or("Total", |number| &study.triangles.segments[number].name)
}

/// A segment's range on its own tabs.
pub struct SegmentCells {
    pub range: RangeCells,
    /// The calibrated scale without inflation.
    pub own_scale: Cell,
}

/// Writes a segment's Mack, Bootstrap and Range tabs.
pub fn write_segment(
    draft: &mut Draft,
    context: &Context,
    (selection, cash_flows): (&Selection, &CashFlows),
    range: &SegmentRange,
    samples: [Listed; 2],
    iterations: usize,
) -> SegmentCells {
    let mack = mack::write(draft, context);
    bootstrap::write(draft, context, range, iterations);
    let (review, format) = (context.review, context.data.frame.amount);
    let mut tab = context.names.tab(&mut draft.book, "Range", "Range", PURPOSE);
    tab.print_on_one_page();
    let (tab, inputs) = (&mut tab, &draft.inputs);
    let mut rows = Table::of_rows((Tab::TOP + table::HEIGHT + 1, 0), 2);
    rows.headers(tab, "The calibrated range's scale", Format::General, |k| {
        ["All that is unpaid", "Paid by the last age"][k]
    });
    let weighted = |k: usize, amounts: Expr| {
        sum_over(if k == 0 { amounts } else { amounts * cash_flows.within_triangle })
    };
    let estimates =
        rows.formulas(tab, "Estimate", format, |k| weighted(k, selection.unpaid.into()));
    let errors = rows.formulas(tab, "Mack standard error", format, |k| {
        Expr::from([mack.error, mack.within_triangle][k])
    });
    let reported = review.experience.reported_beside_paid();
    let gaps = reported.map(|reported| {
        let [paid, reported] =
            [Measure::Paid, reported].map(|measure| context.development[&measure].ultimates);
        rows.formulas(tab, "Gap between paid and reported", format, |k| {
            abs(weighted(k, paid.differs_from("") * reported.differs_from("") * (paid - reported)))
        })
    });
    let own = rows.formulas(tab, "Scale without inflation", format, |k| {
        let square = |key: Key, row: Span| (inputs.get(key) * row.at(k)).power(2.0);
        let shared =
            square(Key::CalibrationMack, errors) + square(Key::CalibrationModel, estimates);
        gaps.map_or(sqrt(&shared) * inputs.get(Key::CalibrationAlone), |gaps| {
            sqrt(shared.clone() + square(Key::CalibrationGap, gaps))
        })
    });
    let inflation =
        rows.simulated(tab, "Error from inflation", format, |k| range.evidence[k].inflation);
    let scales = rows.formulas(tab, "Scale", format.total(), |k| {
        sqrt(own.at(k).power(2.0) + inflation.at(k).power(2.0))
    });
    let [_, high] = [("5% percentile", 0.05), ("95% percentile", 0.95)].map(|(label, level)| {
        rows.formulas(tab, label, format, |k| {
            table::calibrated(inputs, estimates.at(k), scales.at(k), level)
        })
    });
    draft.checks.engine(
        context.names.check("Calibrated 95% percentile by the last age"),
        high.at(1),
        range.range.calibrated[1].1.p95,
    );

    let subject = Subject {
        name: &context.names.segment,
        range: &range.range,
        samples,
        estimate: estimates.at(0),
        scale: scales.at(0),
        carried: selection.totals.carried,
        mack: Some((mack.reserve, mack.error)),
        format,
    };
    SegmentCells {
        range: table::write(tab, inputs, &mut draft.checks, &subject),
        own_scale: own.at(0),
    }
}

/// What the range of the total, or of a segment with no tabs of its own, is built from.
pub struct Parts {
    pub estimate: Cell,
    pub carried: Option<Cell>,
    /// The sum of the segments' scales without inflation, and that of their squares.
    pub scales: [Expr; 2],
}

/// Writes the Range tab of the total, or of a leading segment that has no tabs of its own.
pub fn write_overall(
    draft: &mut Draft,
    name: &str,
    range: &Range,
    samples: [Listed; 2],
    parts: Parts,
    format: Format,
) -> RangeCells {
    let mut tab = new_tab(&mut draft.book, Rank::Portfolio, "Portfolio Range", PURPOSE);
    tab.print_on_one_page();
    let tab = &mut tab;
    let mut rows = Table::of_rows((Tab::TOP + table::HEIGHT + 1, 0), 1);
    rows.headers(tab, "The calibrated range's scale", Format::General, |_| "All that is unpaid");
    let estimate = rows.figure(tab, "Estimate", format, parts.estimate);
    let [added, squares] = parts.scales;
    let together = rows.figure(tab, "Segments' scales, if they erred as one", format, added);
    let apart = rows.figure(tab, "If they were independent", format, sqrt(squares));
    let inflation = rows.simulated(tab, "Error from inflation", format, |_| range.inflation).at(0);
    let correlation = draft.inputs.get(Key::SegmentCorrelation);
    let scale = rows.figure(
        tab,
        "Scale",
        format.total(),
        sqrt(
            correlation * together.power(2.0)
                + (1.0 - correlation) * apart.power(2.0)
                + inflation.power(2.0),
        ),
    );
    let subject = Subject {
        name,
        range,
        samples,
        estimate,
        scale,
        carried: parts.carried,
        mack: None,
        format,
    };
    table::write(tab, &draft.inputs, &mut draft.checks, &subject)
}
