//! The Methods tab: the methods that use premium, counts or case reserves.

use super::frame::{Block, Frame, heading, totals};
use super::{Context, EstimateCells};
use crate::report::Draft;
use crate::report::inputs::Inputs;
use crate::reserving::methods::{self, Method};
use crate::sheet::functions::*;
use crate::sheet::{Compare, Expr, Format, Span, Tab, Table};
use crate::study::segment::ByOrigin;
use crate::study::settings::Key;
use crate::triangle::Measure;

/// The columns that the premium-based methods start from, by origin.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub latest: Span,
    pub factors: Span,
    pub premium: Span,
}

/// Writes the tab, if any of its methods ran. Gives the ultimate counts, if there are any.
pub fn write(draft: &mut Draft, context: &Context, estimates: &mut EstimateCells) -> Option<Span> {
    let (review, data, frame) = (context.review, &context.data, &context.data.frame);
    let counts = data.blocks.get(&Measure::ReportedCount);
    let ran = |method| review.projection_by(method);
    if [Method::CapeCod, Method::FrequencySeverity, Method::CaseDevelopment]
        .into_iter()
        .all(|method| ran(method).is_none())
        && counts.is_none()
    {
        return None;
    }
    let mut tab = context.names.tab(
        &mut draft.book,
        "Methods",
        "Methods",
        "The methods that draw on premium, claim counts or case reserves.",
    );
    let tab = &mut tab;
    for (&measure, development) in context
        .development
        .iter()
        .filter(|(measure, _)| review.estimates.contains_key(&Method::CapeCod.on(**measure)))
    {
        let top = heading(tab, &format!("{}, with premium", measure.name()));
        let mut table = frame.by_origin(tab, (top, 0));
        let has = |i: usize| review.estimates[&Method::CapeCod.on(measure)][i].is_some();
        let mut copy = |label, format: Format, from: Span| {
            table.formulas(tab, label, format, |i| has(i).then(|| from.at(i).into()))
        };
        let start = Start {
            latest: copy("To date", frame.amount, development.latest),
            factors: copy("To ultimate", Format::Fine, development.factors),
            premium: copy("Premium", frame.amount, data.by_origin[&ByOrigin::Premium]),
        };
        let columns = with_premium(tab, &mut table, frame, &draft.inputs, start, &has);
        totals(
            tab,
            frame.amount,
            [start.latest, start.premium, columns[0].1, columns[1].1, columns[2].1, columns[3].1],
        );
        estimates.extend(columns.map(|(method, cells)| (method.on(measure), cells)));
    }

    let mut count_ultimates = |counts: &Block, measure: Measure| {
        let copy =
            frame.block(tab, measure.name(), Format::Amount, counts.shape.clone(), |i, j| {
                counts.at(i, j).into()
            });
        frame.project(tab, &copy, 1.0.into(), Format::Cents)
    };
    let reported_counts = counts.map(|counts| count_ultimates(counts, Measure::ReportedCount));
    if let (Some(basis), Ok((measure, counted))) =
        (ran(Method::FrequencySeverity), methods::severity_basis(&review.experience))
    {
        let counts = &data.blocks[&counted];
        let numbers = reported_counts
            .filter(|_| counted == Measure::ReportedCount)
            .unwrap_or_else(|| count_ultimates(counts, counted));
        let title = format!(
            "Severity: {} over {}",
            measure.name().to_lowercase(),
            counted.name().to_lowercase()
        );
        let severity = frame.ratio(tab, &title, Format::Cents, &data.blocks[&measure], counts);
        let severities = frame.project(
            tab,
            &severity,
            context.development[&measure].tail().into(),
            Format::Cents,
        );
        let (row, column) = severities.at(0).position();
        let cells = Table::of_columns((row - 1, column + 1), frame.origins()).formulas(
            tab,
            "Times ultimate count",
            frame.amount.shaded(),
            |i| review.estimates[&basis][i].map(|_| severities.at(i) * numbers.at(i)),
        );
        estimates.insert(basis, cells);
    }
    if let Some(basis) = ran(Method::CaseDevelopment) {
        estimates.insert(
            basis,
            write_case_development(
                tab,
                frame,
                &data.blocks[&Measure::Paid],
                &data.blocks[&Measure::Case],
            ),
        );
    }
    reported_counts
}

/// Adds the columns of the four premium-based methods to a table by origin, for the origins that `has` them.
pub fn with_premium(
    tab: &mut Tab,
    table: &mut Table,
    frame: &Frame,
    inputs: &Inputs,
    start: Start,
    has: &dyn Fn(usize) -> bool,
) -> [(Method, Span); 4] {
    let Start { latest, factors, premium } = start;
    let mut column = |label: &str, style: crate::sheet::Style, formula: &dyn Fn(usize) -> Expr| {
        table.formulas(tab, label, style, |i| has(i).then(|| formula(i)))
    };
    let years = frame.years.part(..frame.origins());
    let to_come = column("Share to come", Format::Percent.into(), &|i| 1.0 - 1.0 / factors.at(i));
    let used_up =
        column("Used-up premium", frame.amount.into(), &|i| premium.at(i) / factors.at(i));
    let trend = column("Trend since the first", Format::Fine.into(), &|i| {
        (1.0 + inputs.get(Key::CapeCodTrend)).power(years.at(i))
    });
    let level =
        column("Losses without trend", frame.amount.into(), &|i| latest.at(i) / trend.at(i));
    let cape_cod_ratio = column("Cape Cod ratio", Format::Percent.into(), &|i| {
        let weighted = |cells: Span| {
            sum_over(
                inputs.get(Key::CapeCodDecay).power(sizes(years.fixed() - years.at(i)))
                    * cells.fixed(),
            )
        };
        if_error(weighted(level) / weighted(used_up), 0.0) * trend.at(i)
    });
    let given = inputs.get(Key::ExpectedLossRatio);
    let ratio = column("Expected loss ratio", Format::Percent.into(), &|i| {
        number_or(given, cape_cod_ratio.at(i))
    });
    let shaded = frame.amount.shaded();
    let expected = column("Expected loss", shaded, &|i| ratio.at(i) * premium.at(i));
    let bornhuetter_ferguson =
        column("Bornhuetter-Ferguson", shaded, &|i| latest.at(i) + to_come.at(i) * expected.at(i));
    let benktander = column("Benktander", shaded, &|i| {
        latest.at(i) + to_come.at(i) * bornhuetter_ferguson.at(i)
    });
    let cape_cod = column("Cape Cod", shaded, &|i| {
        latest.at(i) + to_come.at(i) * cape_cod_ratio.at(i) * premium.at(i)
    });
    [
        (Method::ExpectedLoss, expected),
        (Method::BornhuetterFerguson, bornhuetter_ferguson),
        (Method::Benktander, benktander),
        (Method::CapeCod, cape_cod),
    ]
}

fn write_case_development(tab: &mut Tab, frame: &Frame, paid: &Block, case: &Block) -> Span {
    let copy = frame.block(
        tab,
        "Case development: the case reserves, and what each 1 of them comes to",
        frame.amount,
        case.shape.clone(),
        |i, j| case.at(i, j).into(),
    );
    let last = frame.columns() - 1;
    let origins: Vec<Vec<usize>> =
        (0..last).map(|j| methods::case_pairs(&paid.shape, &case.shape, frame.axes, j)).collect();
    let mut rows = Table::of_rows((tab.bottom(), 0), frame.columns());
    let opening = rows.formulas(tab, "Opening reserves", frame.amount.total(), |j| {
        Some(copy.total(j, origins.get(j)?))
    });
    let payments = rows.formulas(tab, "Paid in the next period", frame.amount, |j| {
        Some(paid.total(j + 1, origins.get(j)?) - paid.total(j, &origins[j]))
    });
    let closing = rows.formulas(tab, "Closing reserves", frame.amount, |j| {
        Some(copy.total(j + 1, origins.get(j)?))
    });
    let yields = rows.reserve(tab, "Paid in the end, per 1", Format::Fine);
    let mut next = tab.formula(yields.end().position(), 1.0, Format::Fine);
    for j in (0..last).rev() {
        let formula = when(
            opening.at(j).above(0.0),
            payments.at(j) / opening.at(j) + closing.at(j) / opening.at(j) * next,
            next,
        );
        next = tab.formula(yields.at(j).position(), formula, Format::Fine);
    }
    frame.beside(&copy).formulas(tab, "Ultimate", frame.amount.shaded(), |i| {
        let (j, _) = copy.shape.latest(i)?;
        paid.shape.get(i, j).map(|_| paid.at(i, j) + copy.at(i, j) * yields.at(j))
    })
}
