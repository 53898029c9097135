//! The Cash Flows tab: when the unpaid amounts will be paid.

use super::Context;
use super::frame::{Frame, heading, total};
use super::selection::Selection;
use crate::report::Draft;
use crate::reserving::cash_flows::{NOTHING_LEFT, mature_origins};

use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Series, Span, Tab, Table};
use crate::study::settings::Key;

/// What other tabs take from the Cash Flows tab.
#[derive(Clone, Copy, Debug)]
pub struct CashFlows {
    /// By origin and future period.
    pub payments: Span,
    /// By origin, the share of the unpaid amount that is paid by the last age.
    pub within_triangle: Span,
    pub by_period: Span,
    /// The share of the ultimate that is paid by each age.
    pub paid_by_age: Span,
}

/// Writes the tab.
pub fn write(draft: &mut Draft, context: &Context, selection: &Selection) -> CashFlows {
    let (frame, timing) = (&context.data.frame, &context.review.timing);
    let purpose = "The unpaid amounts, spread over future periods by what remains of the payment \
                   pattern. Columns end so many months from now.";
    let mut tab = context.names.tab(&mut draft.book, "Cash Flows", "Cash Flows", purpose);
    let tab = &mut tab;
    let (periods, origins) = (timing.periods(), frame.origins());
    let head = |period: usize| f64::from(timing.months) * (period + 1) as f64;
    tab.heading((Tab::TOP, 0), "Payments of the selected reserve");
    let payments = frame.grid(tab, (Tab::TOP + 1, 0), periods, head);
    let chart_top = Tab::TOP + origins + 4;
    let methods_top = chart_top + Chart::ROWS + 1;
    let shares_top = methods_top + selection.bases.len() + 3;
    tab.heading((shares_top, 0), "Share of each origin's unpaid amount");
    let shares = frame.grid(tab, (shares_top + 1, 0), periods, head);
    let (paid_by, paid_by_age) =
        write_pattern(tab, context, selection, draft.inputs.get(Key::TailYears));

    let youngest = frame.axes.age_now(origins - 1);
    for i in 0..origins {
        let start = ((frame.axes.age_now(i) - youngest) / timing.months) as usize;
        for period in 0..periods.saturating_sub(start).max(1) {
            let all_at_once = f64::from(period == 0);
            let share = if start < periods {
                let left = 1.0 - paid_by.at(start).fixed();
                when(
                    left.clone().above(NOTHING_LEFT),
                    (paid_by.at(start + period + 1) - paid_by.at(start + period)) / left,
                    all_at_once,
                )
            } else {
                all_at_once.into()
            };
            let share = tab.formula(shares.cell(i, period).position(), share, Format::Percent);
            tab.formula(
                payments.cell(i, period).position(),
                selection.unpaid.at(i).fixed_column() * share,
                frame.amount.shaded(),
            );
        }
    }
    let last_age = frame.axes.ages[frame.columns() - 1];
    let within_triangle = Table::of_columns((shares_top + 1, periods + 1), origins).formulas(
        tab,
        "By the last age",
        Format::Percent,
        |i| {
            let now = (frame.axes.age_now(i) < last_age)
                .then(|| paid_by.at(((frame.axes.age_now(i) - youngest) / timing.months) as usize));
            now.map_or(Expr::from(0.0), |now| {
                when(
                    (1.0 - now).above(NOTHING_LEFT),
                    (paid_by_age.end().fixed() - now) / (1.0 - now),
                    1.0,
                )
            })
        },
    );
    let by_origin = Table::of_columns((Tab::TOP + 1, periods + 1), origins).formulas(
        tab,
        "Total",
        frame.amount.bold(),
        |i| sum(payments.row(i)),
    );
    let by_period = Table::of_rows((Tab::TOP + origins + 2, 0), periods).formulas(
        tab,
        "Total",
        frame.amount.total(),
        |period| sum(payments.column(period)),
    );
    let check = |what: &str| context.names.check(what);
    draft.checks.ties(
        check("Cash flows add up to the selected reserve"),
        total(tab, frame.amount, by_origin),
        selection.totals.unpaid,
    );
    draft.checks.engine(
        check("Cash flow of the first period"),
        by_period.at(0),
        timing.spread(&context.review.unpaid)[0],
    );
    let chart = Chart::columns(
        "Expected payments",
        ("Period ending, in months from now", Format::Whole),
        ("Amount", frame.amount),
    );
    let heads = tab.span((Tab::TOP + 1, 1), 1, periods);
    tab.chart((chart_top, 0), chart.with([Series::new("Payments", heads, by_period)]));

    let (flows, reserves) = write_by_method(tab, methods_top, frame, selection, shares, head);
    draft.checks.ties(check("Every method's cash flows add up to its reserve"), flows, reserves);
    draft.checks.allow_for(
        context.review.estimates.values().flatten().flatten().map(|ultimate| ultimate.abs()).sum(),
    );
    CashFlows { payments, within_triangle, by_period, paid_by_age }
}

/// Gives the sum of all methods' cash flows, and that of their reserves.
fn write_by_method(
    tab: &mut Tab,
    top: usize,
    frame: &Frame,
    selection: &Selection,
    shares: Span,
    head: impl Fn(usize) -> f64,
) -> (Expr, Expr) {
    tab.heading((top, 0), "Payments by each method");
    let mut rows = Table::of_rows((top + 1, 0), shares.columns());
    rows.headers(tab, "Method", Format::Whole, head);
    for (k, basis) in selection.bases.iter().enumerate() {
        let ultimates = selection.estimates.column(k).fixed();
        rows.formulas(tab, &basis.name(), frame.amount, |period| {
            sum_over(
                ultimates.differs_from("")
                    * (ultimates - selection.paid.fixed())
                    * shares.column(period),
            )
        });
    }
    let (count, flows) =
        (selection.bases.len(), tab.span((top + 2, 1), selection.bases.len(), shares.columns()));
    let totals = Table::of_columns((top + 1, shares.columns() + 1), count).formulas(
        tab,
        "Total",
        frame.amount.bold(),
        |k| sum(flows.row(k)),
    );
    (sum(totals), sum(selection.reserves))
}

/// Writes the payment pattern. Gives the share paid by the youngest origin's age and by each period
/// after it, and that paid by the last age.
fn write_pattern(
    tab: &mut Tab,
    context: &Context,
    selection: &Selection,
    tail_years: Cell,
) -> (Span, Span) {
    let (frame, review) = (&context.data.frame, context.review);
    let (axes, development) = (frame.axes, &context.development[&review.base]);
    let top = heading(tab, "The payment pattern");
    let mut figures = Table::of_rows((top, 0), 1);
    let implied = match mature_origins(review.base_triangle(), axes) {
        0 => 1.0.into(),
        mature => when(
            sum(selection.paid.part(..mature)).above(0.0),
            sum(selection.ultimates.part(..mature)) / sum(selection.paid.part(..mature)),
            1.0,
        ),
    };
    let implied = figures.figure(tab, "Ultimate over paid at the last age", Format::Fine, implied);
    let tail = figures.figure(
        tab,
        "Tail of the pattern",
        Format::Fine,
        max_of([implied.into(), development.tail().into(), Expr::from(1.0)]),
    );
    let mut rows = Table::of_rows(figures.edge(), frame.columns());
    rows.headers(tab, "Age", Format::Whole, |j| f64::from(axes.ages[j]));
    let knots = rows.reserve(tab, "Share paid, never falling", Format::Percent);
    let mut later = Expr::from(1.0);
    for j in (0..frame.columns()).rev() {
        later = tab
            .formula(
                knots.at(j).position(),
                min(later, development.tail() / (development.to_ultimate.at(j) * tail)),
                Format::Percent,
            )
            .into();
    }

    let (youngest, timing) = (axes.age_now(frame.origins() - 1), &review.timing);
    let age = |period: usize| youngest + timing.months * period as u32;
    let mut rows = Table::of_rows((rows.edge().0 + 1, 0), timing.periods() + 1);
    let ages = rows.headers(tab, "Age", Format::Whole, |period| f64::from(age(period)));
    let paid_by = rows.formulas(tab, "Share paid", Format::Percent, |period| {
        let (now, next) = (ages.at(period), axes.ages.partition_point(|&knot| knot <= age(period)));
        match next.checked_sub(1) {
            _ if period == timing.periods() => Expr::from(1.0),
            None => knots.at(0) * now / frame.ages.at(0),
            Some(j) if axes.ages[j] == age(period) => knots.at(j).into(),
            Some(j) if next == frame.columns() => {
                knots.at(j).fixed()
                    + (1.0 - knots.at(j).fixed())
                        * min(1.0, (now - frame.ages.at(j).fixed()) / (12.0 * tail_years))
            }
            Some(j) => {
                knots.at(j)
                    + (knots.at(next) - knots.at(j)) * (now - frame.ages.at(j))
                        / (frame.ages.at(next) - frame.ages.at(j))
            }
        }
    });
    (paid_by, knots)
}
