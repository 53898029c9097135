//! The Hindsight tab: the same selections at earlier valuations, against what is known now.

use std::collections::BTreeMap;

use super::Context;
use super::averages::Averaging;
use super::frame::{Block, Frame, UNDEFINED, heading, total, totals};
use super::methods::{Start, with_premium};
use super::selection::{Selection, weighted};
use crate::report::Draft;
use crate::report::inputs::Inputs;
use crate::reserving::experience::Experience;
use crate::reserving::hindsight::{as_old_today, followed};
use crate::reserving::methods::{Method, Projection};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Series, Span, Tab, Table};
use crate::study::segment::ByOrigin;
use crate::triangle::Measure;

/// Writes the tab, if the triangles are long enough to cut back.
pub fn write(draft: &mut Draft, context: &Context, selection: &Selection) {
    let (looks, frame) = (&context.review.hindsight, &context.data.frame);
    if looks.is_empty() {
        return;
    }
    let purpose =
        "The reserve that today's selections would have given earlier, against what is now known.";
    let mut tab = context.names.tab(&mut draft.book, "Hindsight", "Hindsight", purpose);
    let tab = &mut tab;
    let note_row = Tab::TOP + looks.len() + 1;
    tab.note(
        (note_row, 0),
        "Ages that had not been reached take today's factors and tail. Weights go by age, and \
         count the chain ladder and the methods with premium.",
    );
    let valued = |months: u32| frame.axes.name_of_valuation(frame.axes.valuation - months as i32);
    let mut table = Table::of_columns((Tab::TOP, 0), looks.len());
    let oldest_first = |k: usize| looks.len() - 1 - k;
    let labels = table.formulas(tab, "Valued at the end of", Format::Text, |k| {
        Expr::from(valued(looks[oldest_first(k)].months))
    });
    let chart = Chart::columns(
        "Reserves then, and with hindsight",
        ("Valued at the end of", Format::General),
        ("Amount", frame.amount),
    );
    let series = [("Would have been carried", 0), ("Needed, as now seen", 1)]
        .map(|(name, k)| Series::new(name, labels, table.upcoming(tab, k)));
    tab.chart((note_row + 2, 0), chart.with(series));

    let mut figures = Vec::new();
    for look in looks {
        let then = context.review.experience.cut_back(look.months);
        let cells = write_look(tab, &draft.inputs, context, selection, &then, &valued(look.months));
        let check = |what: &str| {
            context.names.check(&format!("Hindsight at {}: {what}", valued(look.months)))
        };
        draft.checks.engine(check("reserve"), cells[0], look.reserve);
        draft.checks.allow_for(
            context
                .review
                .experience
                .amounts()
                .flat_map(|(_, triangle)| triangle.cells())
                .map(|cell| cell.2.abs())
                .sum(),
        );
        draft.checks.engine(check("expected in the next period"), cells[2], look.expected_next);
        figures.push(cells);
    }
    for (first, names) in [
        (0, ["Would have been carried", "Needed, as now seen", "Too much, or too little"]),
        (2, ["Expected in the next period", "Actual", "Expected less actual"]),
    ] {
        let [estimate, outcome] = [0, 1].map(|n| {
            table.formulas(tab, names[n], frame.amount, |k| {
                Expr::from(figures[oldest_first(k)][first + n])
            })
        });
        let excess =
            table.formulas(tab, names[2], frame.amount.bold(), |k| estimate.at(k) - outcome.at(k));
        table.formulas(tab, "As a share", Format::Percent, |k| {
            when(abs(outcome.at(k)).above(1e-6), excess.at(k) / outcome.at(k), UNDEFINED)
        });
    }
}

/// One earlier valuation. Gives its reserve, the reserve needed, and the next period's expected and actual.
fn write_look(
    tab: &mut Tab,
    inputs: &Inputs,
    context: &Context,
    selection: &Selection,
    then: &Experience,
    valued: &str,
) -> [Cell; 4] {
    let (review, frame) = (context.review, Frame { axes: &then.axes, ..context.data.frame });
    let mut estimates = BTreeMap::<Projection, Span>::new();
    let mut base_factors = None;
    for (measure, triangle) in then.amounts() {
        let block = Block { cells: context.data.blocks[&measure].cells, shape: triangle.clone() };
        let is_weighted = |basis: &Projection| {
            basis.measure == measure
                && (0..review.unpaid.len()).any(|i| review.weight(*basis, i) > 0.0)
        };
        // A triangle that has no weight and is neither paid nor reported would only lengthen the tab.
        if measure == review.base
            || Some(measure) == then.case_incurred()
            || selection.bases.iter().any(is_weighted)
        {
            let factors = write_methods(
                tab,
                inputs,
                context,
                &frame,
                (measure, &block),
                valued,
                &mut estimates,
            );
            base_factors = base_factors.or(Some(factors));
        }
    }

    let bases: Vec<(usize, Projection)> = selection
        .bases
        .iter()
        .copied()
        .enumerate()
        .filter(|(_, basis)| estimates.contains_key(basis))
        .collect();
    let has = |tab: &Tab, basis: &Projection, i: usize| {
        tab.book.value(estimates[basis].at(i)).number().is_some()
    };
    let [ultimates, weights] = ["ultimates", "weights"].map(|what| {
        let top = heading(tab, &format!("At {valued}: {what}"));
        let cells = frame.grid(tab, (top, 0), bases.len(), |k| bases[k].1.name());
        for (k, (today, basis)) in bases.iter().enumerate() {
            for i in 0..frame.origins() {
                match what {
                    _ if !has(tab, basis, i) => continue,
                    "weights" => tab.formula(
                        cells.cell(i, k).position(),
                        selection.weights.cell(as_old_today(i, then, &review.experience), *today),
                        Format::General,
                    ),
                    _ => tab.formula(
                        cells.cell(i, k).position(),
                        estimates[basis].at(i),
                        frame.amount,
                    ),
                };
            }
        }
        cells
    });

    let (today, base) = (&context.data.blocks[&review.base], &then.triangles[&review.base]);
    let top = heading(tab, &format!("At {valued}: the reserve"));
    let mut table = frame.by_origin(tab, (top, 0));
    let fallback = estimates[&Method::ChainLadder.on(review.base)];
    let selected = table.formulas(tab, "Selected ultimate", frame.amount.shaded(), |i| {
        weighted(ultimates.row(i), weights.row(i), fallback.at(i))
    });
    let paid = table.formulas(tab, "To date then", frame.amount, |i| {
        base.latest(i).map(|(j, _)| today.at(i, j).into())
    });
    let reserve = table.formulas(tab, "Reserve", frame.amount, |i| selected.at(i) - paid.at(i));
    let needed = table.formulas(tab, "Needed, as now seen", frame.amount, |i| {
        selection.ultimates.at(i) - paid.at(i)
    });
    let next: BTreeMap<usize, usize> = followed(then, &review.experience).into_iter().collect();
    let expected = table.formulas(tab, "Expected in the next period", frame.amount, |i| {
        Some(paid.at(i) * (base_factors?.at(*next.get(&i)?) - 1.0))
    });
    let actual = table.formulas(tab, "Actual", frame.amount, |i| {
        next.get(&i).map(|j| today.at(i, j + 1) - paid.at(i))
    });
    total(tab, frame.amount, selected);
    totals(tab, frame.amount, [reserve, needed, expected, actual])
}

/// One triangle's factors and methods at an earlier valuation. Gives the factors.
fn write_methods(
    tab: &mut Tab,
    inputs: &Inputs,
    context: &Context,
    frame: &Frame,
    (measure, block): (Measure, &Block),
    valued: &str,
    estimates: &mut BTreeMap<Projection, Span>,
) -> Span {
    let today = &context.development[&measure];
    let top = heading(tab, &format!("At {valued}: {}", measure.name().to_lowercase()));
    let averaging = Averaging::write(tab, top, frame, inputs, block, today.ratios);
    let mut rows = Table::of_rows((tab.bottom(), 0), frame.columns());
    let by_settings =
        averaging.write_rows(tab, &mut rows, inputs, false, "By the settings then").by_settings;
    let factors = rows.formulas(tab, "Factor then", Format::Fine.bold(), |j| {
        match averaging.origins.get(j) {
            Some(origins) if !origins.is_empty() => when(
                today.selected.at(j).equals(today.by_settings.at(j)),
                by_settings.at(j),
                today.selected.at(j),
            ),
            _ => today.selected.at(j).into(),
        }
    });
    let to_ultimate =
        frame.factors_to_ultimate(tab, &mut rows, "To ultimate", factors.end().into(), |j| {
            factors.at(j).into()
        });

    let mut table = frame.by_origin(tab, (rows.edge().0 + 1, 0));
    let latest =
        table.formulas(tab, "To date then", frame.amount, |i| block.latest(i).map(Expr::from));
    let to_ultimate = table
        .formulas(tab, "To ultimate", Format::Fine, |i| frame.factor_for(block, i, to_ultimate));
    let ultimates = table.formulas(tab, "Chain ladder", frame.amount.shaded(), |i| {
        block.latest(i).map(|_| latest.at(i) * to_ultimate.at(i))
    });
    estimates.insert(Method::ChainLadder.on(measure), ultimates);
    let has =
        |i: usize| block.latest(i).is_some() && context.review.experience.premium[i].is_some();
    if (0..frame.origins()).any(has) {
        let premium = table.formulas(tab, "Premium", frame.amount, |i| {
            has(i).then(|| context.data.by_origin[&ByOrigin::Premium].at(i).into())
        });
        let columns = with_premium(
            tab,
            &mut table,
            frame,
            inputs,
            Start { latest, factors: to_ultimate, premium },
            &has,
        );
        estimates.extend(columns.map(|(method, cells)| (method.on(measure), cells)));
    }
    factors
}
