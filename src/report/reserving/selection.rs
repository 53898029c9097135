//! The Selection tab: the methods side by side, their weights, and the reserve that results.

use super::frame::{Frame, UNDEFINED, total, totals};
use super::{Context, EstimateCells};
use crate::record::index::Role;
use crate::report::Draft;
use crate::reserving::methods::{Method, Projection};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Rule, Series, Span, Tab, TabId, Table};
use crate::study::figures::FigureKind;
use crate::study::segment::ByOrigin;
use crate::triangle::Measure;

/// A segment's totals. What its data does not give is `None`.
#[derive(Clone, Copy, Debug)]
pub struct Figures<T> {
    pub paid: T,
    pub case: Option<T>,
    pub ultimate: T,
    pub unpaid: T,
    pub carried: Option<T>,
}

/// What other tabs take from the Selection tab.
#[derive(Clone, Debug)]
pub struct Selection {
    pub tab: TabId,
    pub bases: Vec<Projection>,
    /// By origin and basis.
    pub estimates: Span,
    pub weights: Span,
    /// By basis.
    pub reserves: Span,
    /// By origin.
    pub ultimates: Span,
    pub paid: Span,
    pub unpaid: Span,
    pub totals: Figures<Cell>,
    pub by_origin: Chart,
}

/// An origin's weighted ultimate, or `fallback` where its weights are all zero.
pub fn weighted(estimates: Span, weights: Span, fallback: Cell) -> Expr {
    when(sum(weights).above(0.0), sum_product([estimates, weights]) / sum(weights), fallback)
}

/// Writes the tab.
pub fn write(draft: &mut Draft, context: &Context, cells: &EstimateCells) -> Selection {
    let (review, frame) = (context.review, &context.data.frame);
    let purpose = "The reserve by origin: a weighted average of the methods below. Change the \
                   blue weights to make it your own.";
    let mut tab = context.names.tab(&mut draft.book, "Selection", "Selection", purpose);
    let tab = &mut tab;
    let bases: Vec<Projection> = review.estimates.keys().copied().collect();
    let (origins, grid) = (frame.origins(), |tab: &mut Tab, top: usize, title: &str| {
        tab.heading((top, 0), title);
        frame.grid(tab, (top + 1, 0), bases.len(), |k| bases[k].name())
    });
    let estimates = grid(tab, Tab::TOP + origins + 5, "Ultimate by each method");
    let weights = grid(tab, Tab::TOP + 2 * origins + 10, "Weights");
    let is_default = |k: usize, i: usize| {
        review.weight(bases[k], i) == review.blend.weight(&review.experience, bases[k])
    };
    for (k, basis) in bases.iter().enumerate() {
        for i in (0..origins).filter(|&i| review.estimates[basis][i].is_some()) {
            tab.formula(estimates.cell(i, k).position(), cells[basis].at(i), frame.amount);
            tab.input(weights.cell(i, k).position(), review.weight(*basis, i), Format::General);
        }
        let (name, engine) = (basis.name(), review.estimates[basis].iter().flatten().sum::<f64>());
        draft.checks.engine(
            context.names.check(&format!("{name}: ultimate")),
            total(tab, frame.amount, estimates.column(k)),
            engine,
        );
        let by_age = sum_product([weights.column(k), frame.months_old]);
        draft
            .checks
            .watch_total(context.names.check(&format!("{name}: weights times months old")), by_age);
    }
    tab.validate(
        weights,
        Rule::Between(0.0, 1e9),
        "Any number from 0 up. Only the proportions within a row matter.",
    );
    let marks = Table::of_columns((weights.at(0).position().0 - 1, bases.len() + 1), origins)
        .formulas(tab, "When it was run", Format::Text, |i| {
            let is_changed = (0..bases.len())
                .any(|k| review.estimates[&bases[k]][i].is_some() && !is_default(k, i));
            Expr::from(if is_changed { "override" } else { "default" })
        });
    tab.alert_when(marks, marks.at(0).equals("override"));

    let fallback =
        bases.iter().position(|basis| *basis == Method::ChainLadder.on(review.base)).unwrap_or(0);
    let mut table = frame.by_origin(tab, (Tab::TOP, 0));
    let ultimates = table.formulas(tab, "Selected ultimate", frame.amount.shaded(), |i| {
        weighted(estimates.row(i), weights.row(i), estimates.cell(i, fallback))
    });
    let (paid, unpaid, figures) = write_reserves(tab, &mut table, context, ultimates);
    let reserves = write_method_reserves(tab, frame, estimates, paid);
    draft.checks.engine(
        context.names.check("Selected reserve"),
        figures.unpaid,
        review.unpaid_total(),
    );

    let columns =
        bases.iter().map(|basis| [basis.measure.key().into(), basis.method.lasting_key().into()]);
    draft.index.add(Role::Weights { segment: context.number, columns: columns.collect() }, weights);
    draft.index.add(Role::Ultimates { segment: context.number }, ultimates);
    draft.index.figure(&FigureKind::Unpaid, &context.names.segment, figures.unpaid);
    let labels = tab.span((Tab::TOP + 1, 0), origins, 1);
    let by_origin = Chart::columns(
        "Ultimate losses by origin",
        ("Origin", Format::General),
        ("Amount", frame.amount),
    )
    .stacked()
    .with([
        Series::new(&format!("{} to date", review.base.name()), labels, paid),
        Series::new("Still to come", labels, unpaid),
    ]);
    let row = write_cautions(tab, context);
    tab.chart((row, 0), by_origin.clone());
    Selection {
        tab: tab.id(),
        bases,
        estimates,
        weights,
        reserves,
        ultimates,
        paid,
        unpaid,
        totals: figures,
        by_origin,
    }
}

fn write_reserves(
    tab: &mut Tab,
    table: &mut Table,
    context: &Context,
    ultimates: Span,
) -> (Span, Span, Figures<Cell>) {
    let (review, data, amount) = (context.review, &context.data, context.data.frame.amount);
    let latest =
        |measure: Measure, i: usize| data.blocks[&measure].latest(i).map_or(0.0.into(), Expr::from);
    let paid = table.formulas(tab, &format!("{} to date", review.base.name()), amount, |i| {
        latest(review.base, i)
    });
    let case = review.experience.reported_beside_paid().map(|reported| {
        let case = table.formulas(tab, "Case reserves", amount, |i| {
            data.blocks[&reported].latest(i).map_or(0.0.into(), |cell| cell - paid.at(i))
        });
        let ibnr =
            table.formulas(tab, "IBNR", amount, |i| ultimates.at(i) - paid.at(i) - case.at(i));
        total(tab, amount, ibnr);
        total(tab, amount, case)
    });
    let unpaid = table.formulas(
        tab,
        if review.base == Measure::Paid { "Unpaid" } else { "Reserve" },
        amount.bold(),
        |i| ultimates.at(i) - paid.at(i),
    );
    let [ultimate, paid_total, unpaid_total] = totals(tab, amount, [ultimates, paid, unpaid]);
    let below = ultimate.position().0;
    if review.experience.premium.iter().any(Option::is_some) {
        let premium = table.formulas(tab, "Premium", amount, |i| {
            review.experience.premium[i].map(|_| data.by_origin[&ByOrigin::Premium].at(i).into())
        });
        let ratios = table.formulas(tab, "Loss ratio", Format::Percent, |i| {
            review.experience.premium[i]
                .map(|_| if_error(ultimates.at(i) / premium.at(i), UNDEFINED))
        });
        let overall = sum_over(premium.above(0.0) * ultimates) / total(tab, amount, premium);
        tab.formula(
            (below, ratios.end().position().1),
            if_error(overall, UNDEFINED),
            Format::Percent.total(),
        );
    }
    let carried = review.experience.carried().map(|_| {
        let carried = table.formulas(tab, "Carried reserve", amount, |i| {
            latest(Measure::Incurred, i) - paid.at(i)
        });
        let excess =
            table.formulas(tab, "Carried less indicated", amount, |i| carried.at(i) - unpaid.at(i));
        total(tab, amount, excess);
        total(tab, amount, carried)
    });
    if let Some(prior) = data.prior_reserve {
        tab.label((below + 1, 0), "Prior years, not projected");
        tab.formula((below + 1, carried.unwrap_or(unpaid_total).position().1), prior, amount);
    }
    (paid, unpaid, Figures { paid: paid_total, case, ultimate, unpaid: unpaid_total, carried })
}

/// Labels the methods' totals, and adds the reserve that each gives for the origins that it covers.
fn write_method_reserves(tab: &mut Tab, frame: &Frame, estimates: Span, paid: Span) -> Span {
    let row = estimates.end().position().0 + 1;
    tab.formula((row, 0), "Total", Format::Text.total());
    Table::of_rows((row + 1, 0), estimates.columns()).formulas(
        tab,
        "Reserve",
        frame.amount.bold(),
        |k| sum_over(estimates.column(k).differs_from("") * (estimates.column(k) - paid.fixed())),
    )
}

/// Gives the segment's cautions, and what each method that did not run needs. Gives the first free row.
fn write_cautions(tab: &mut Tab, context: &Context) -> usize {
    let mut row = tab.bottom() + 1;
    for caution in context.cautions {
        tab.sentence((row, 0), format!("Caution: {}.", caution.message()));
        row += 1;
    }
    for group in context.review.lacking.chunk_by(|a, b| a.1 == b.1) {
        let names: Vec<&str> = group.iter().map(|(method, _)| method.name()).collect();
        tab.note((row, 0), format!("Not run: {}. That needs {}.", names.join(", "), group[0].1));
        row += 1;
    }
    row + 1
}
