//! The payment pattern of an indication, and its offset for investment income.

use crate::error::Code;
use crate::ratemaking::indication::Expenses;
use crate::ratemaking::investment::{Offset, STEPS};
use crate::study::pricing::checker::Checker;
use crate::study::pricing::linked::{Item, Link, Linked, Source};
use crate::study::settings::Section;
use crate::study::tables::TableKind;
use crate::triangle::Measure;

/// The Payment Pattern table if there is one, or else the segment's own pattern.
pub(super) fn pattern(checker: &Checker, source: Option<Source>) -> Vec<(Linked, Linked)> {
    if let Some(table) = checker.study.payment_pattern() {
        let first = |row: usize| if table.kind == TableKind::CumulativePattern { row } else { 0 };
        let by_then = |row: usize| (first(row)..=row).filter_map(|row| table.linked(row, 1)).sum();
        return (0..table.rows.len())
            .filter_map(|row| Some((table.linked(row, 0)?, by_then(row))))
            .collect();
    }
    let has_payments =
        |source: &Source| matches!(source.review.base, Measure::Paid | Measure::Loss);
    let Some(source) = source.filter(has_payments) else { return Vec::new() };
    let (ages, timing) = (&source.segment.axes.ages, &source.review.timing);
    let known = ages.iter().zip(&timing.paid_by_age).enumerate().map(|(column, (age, share))| {
        (Linked::constant(f64::from(*age) / 12.0), source.link(*share, Item::SharePaid(column)))
    });
    known
        .chain([(
            Linked::constant(f64::from(ages[ages.len() - 1] + 12 * timing.tail_years) / 12.0),
            Linked::constant(1.0),
        )])
        .collect()
}

pub(super) fn offsets(
    checker: &mut Checker,
    pattern: &[(Linked, Linked)],
    expenses: &Expenses,
    loss_ratio: f64,
) -> Vec<Offset> {
    let settings = &checker.study.settings;
    let Some(rate) = settings.values().investment_rate else { return Vec::new() };
    let Some((_, whole)) = pattern.last() else {
        return checker
            .lacks(
                Section::Ratemaking,
                "the investment income offset",
                "a Payment Pattern table, or a paid triangle",
            )
            .unwrap_or_default();
    };
    let place = whole.terms.first().and_then(|(_, link)| {
        if let Link::Table(kind, ..) = link { checker.study.table(*kind) } else { None }
    });
    if let Some(table) = place.filter(|_| {
        (whole.value - 1.0).abs() > 0.005
            || !pattern.is_sorted_by(|a, b| a.0.value < b.0.value && a.1.value <= b.1.value)
    }) {
        checker.findings.error(
            Code::TableInvalid,
            &table.place,
            format!(
                "the payment pattern adds up to {:.1}%; expected rising years, a share paid that \
                 never falls, and 100%",
                whole.value * 100.0
            ),
        );
    }
    let earlier = std::iter::once((0.0, 0.0))
        .chain(pattern.iter().map(|(end, share)| (end.value, share.value)));
    let payments: Vec<(f64, f64)> = pattern
        .iter()
        .zip(earlier)
        .map(|((end, share), before)| ((before.0 + end.value) / 2.0, share.value - before.1))
        .collect();
    STEPS
        .iter()
        .map(|step| {
            Offset::at(
                rate + step,
                &payments,
                settings.values().premium_delay / 12.0,
                expenses,
                loss_ratio,
            )
        })
        .collect()
}
