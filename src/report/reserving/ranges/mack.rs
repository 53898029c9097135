//! The Mack tab: the standard error of each chain ladder, to ultimate and over one year.

use std::collections::BTreeMap;

use crate::report::Draft;
use crate::report::inputs::Inputs;
use crate::report::reserving::Context;
use crate::report::reserving::development::Development;
use crate::report::reserving::frame::{Block, Frame, UNDEFINED, heading, total};
use crate::reserving::mack::{NO_VARIANCE, TAIL_ERROR_SHARE, first_open_column};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::study::settings::Key;
use crate::triangle::Measure;

/// One triangle's totals.
#[derive(Clone, Copy, Debug)]
pub struct MackCells {
    pub reserve: Cell,
    pub error: Cell,
    pub within_triangle: Cell,
    one_year: Option<Cell>,
}

/// By age, the tail last: sigma squared, the variance of the factor, and the amounts that the factor rests on.
struct Variances {
    process: Span,
    estimation: Span,
    volumes: Span,
}

/// Writes the tab, and gives the base triangle's totals.
pub fn write(draft: &mut Draft, context: &Context) -> MackCells {
    let (review, frame) = (context.review, &context.data.frame);
    let purpose = "The standard error of each chain ladder (Mack), and of next year's change in \
                   it (Merz and Wüthrich, for yearly triangles, with the tail taken as certain).";
    let mut tab = context.names.tab(&mut draft.book, "Mack", "Mack", purpose);
    let tab = &mut tab;
    let measures: Vec<Measure> = review.developed.keys().copied().collect();
    let rule = when(
        draft.inputs.get(Key::LastSigma).equals("log-linear"),
        "a log-linear fit.",
        "Mack's rule.",
    );
    tab.note(
        (Tab::TOP + measures.len() + 1, 0),
        "A sigma that rests on one link ratio is extrapolated by ".then_text(rule),
    );
    let mut cells = BTreeMap::new();
    for (&measure, developed) in &review.developed {
        let (block, development) = (&context.data.blocks[&measure], &context.development[&measure]);
        let variances = write_variances(tab, frame, &draft.inputs, measure, block, development);
        let (totals, by_origin) = write_errors(
            tab,
            frame,
            measure,
            block,
            development,
            &variances,
            developed.mack.one_year.is_some(),
        );
        let check = |what: &str| context.names.check(&format!("{}: {what}", measure.name()));
        // The square root of a variance that is zero but for rounding is too coarse to compare.
        let mut compare = |what: &str, error: Expr, engine: f64| {
            draft.checks.engine(check(what), max(error, 1e-3), engine.max(1e-3))
        };
        compare("Mack standard error", totals.error.into(), developed.mack.total);
        compare(
            "sum of the origins' standard errors",
            sum(by_origin),
            developed.mack.by_origin.iter().sum(),
        );
        totals
            .one_year
            .zip(developed.mack.one_year)
            .into_iter()
            .for_each(|(cell, engine)| compare("one-year standard error", cell.into(), engine));
        cells.insert(measure, totals);
    }
    let mut table = Table::of_columns((Tab::TOP, 0), measures.len());
    table.formulas(tab, "Triangle", Format::Text, |k| Expr::from(measures[k].name()));
    let reserves = table
        .formulas(tab, "Still to come", frame.amount, |k| Expr::from(cells[&measures[k]].reserve));
    let errors = table.formulas(tab, "Standard error", frame.amount.bold(), |k| {
        Expr::from(cells[&measures[k]].error)
    });
    table.formulas(tab, "As a share", Format::Percent, |k| {
        when(reserves.at(k).above(1e-6), errors.at(k) / reserves.at(k), UNDEFINED)
    });
    table.formulas(tab, "Over one year", frame.amount, |k| {
        cells[&measures[k]].one_year.map_or(UNDEFINED.into(), Expr::from)
    });
    cells[&review.base]
}

fn write_variances(
    tab: &mut Tab,
    frame: &Frame,
    inputs: &Inputs,
    measure: Measure,
    block: &Block,
    development: &Development,
) -> Variances {
    let top = heading(
        tab,
        &format!(
            "{}: each link ratio's squared distance from the selected factor, times its amount",
            measure.name()
        ),
    );
    let (last, used) = (frame.columns() - 1, development.used);
    let squares = frame.grid(tab, (top, 0), frame.columns(), |j| frame.interval(j));
    for j in 0..last {
        for (i, ..) in block.shape.pairs(frame.axes, j) {
            let square = abs(block.at(i, j))
                * (used.cell(i, j) - development.selected.at(j).fixed_row()).power(2.0);
            tab.formula(
                squares.cell(i, j).position(),
                when(is_number(used.cell(i, j)), square, ""),
                Format::Cents,
            );
        }
    }
    let mut rows = Table::of_rows((tab.bottom(), 0), frame.columns());
    let ages = rows.formulas(tab, "Number of the age", Format::Whole.total(), |j| {
        (j < last).then(|| Expr::from((j + 1) as f64))
    });
    let estimated = rows.formulas(tab, "Sigma squared, estimated", Format::Fine, |j| {
        (j < last).then(|| {
            when(
                count(squares.column(j)).above(1.0),
                sum(squares.column(j)) / (count(squares.column(j)) - 1.0),
                UNDEFINED,
            )
        })
    });
    let logs = rows.formulas(tab, "Its logarithm", Format::Fine, |j| {
        (j < last).then(|| {
            when(
                all([is_number(estimated.at(j)), estimated.at(j).above(NO_VARIANCE)]),
                ln(estimated.at(j)),
                UNDEFINED,
            )
        })
    });
    let (logs, numbers) = (logs.part(..last).fixed(), ages.part(..last).fixed());
    let (extrapolated, process) = (
        rows.reserve(tab, "Extrapolated", Format::Fine),
        rows.reserve(tab, "Sigma squared", Format::Fine.bold()),
    );
    for j in 0..last {
        let by_rule = match j {
            0 => 0.0.into(),
            1 => process.at(0).into(),
            _ => {
                let (before, previous) = (process.at(j - 2), process.at(j - 1));
                when(
                    before.above(NO_VARIANCE),
                    min_of([previous.power(2.0) / before, before.into(), previous.into()]),
                    0.0,
                )
            }
        };
        let is_fitted =
            all([inputs.get(Key::LastSigma).equals("log-linear"), count(logs).above(1.0)]);
        let extrapolated = tab.formula(
            extrapolated.at(j).position(),
            when(is_fitted, exp(forecast(ages.at(j), logs, numbers)), by_rule),
            Format::Fine,
        );
        tab.formula(
            process.at(j).position(),
            number_or(estimated.at(j), extrapolated),
            Format::Fine.bold(),
        );
    }
    let (sigma, error, tail) =
        (inputs.get(Key::TailSigma), inputs.get(Key::TailError), development.tail());
    tab.formula(
        process.end().position(),
        when(is_number(sigma), sigma.power(2.0), when(tail.equals(1.0), 0.0, process.at(last - 1))),
        Format::Fine.bold(),
    );
    let volumes = rows.formulas(tab, "Amounts behind the factor", frame.amount, |j| {
        (j < last).then(|| sum_over(used.column(j).differs_from("") * sizes(block.cells.column(j))))
    });
    let estimation =
        rows.formulas(tab, "Variance of the factor", Format::Scientific, |j| match j < last {
            true => when(volumes.at(j).above(0.0), process.at(j) / volumes.at(j), 0.0),
            false => number_or(error, TAIL_ERROR_SHARE * (tail - 1.0)).power(2.0),
        });
    Variances { process, estimation, volumes }
}

/// Gives the totals, and the standard errors by origin.
fn write_errors(
    tab: &mut Tab,
    frame: &Frame,
    measure: Measure,
    block: &Block,
    development: &Development,
    variances: &Variances,
    is_yearly: bool,
) -> (MackCells, Span) {
    let Variances { process, estimation, volumes } = *variances;
    let (last, to_ultimate) = (frame.columns() - 1, development.to_ultimate);
    let starts: Vec<Option<usize>> =
        (0..frame.origins()).map(|i| first_open_column(&block.shape, frame.axes, i)).collect();
    let amounts = frame
        .grid_by_age(tab, &format!("{}: the amounts that have still to develop", measure.name()));
    for (i, start) in starts.iter().enumerate().filter_map(|(i, start)| Some((i, (*start)?))) {
        for j in start..=last {
            let style = if j == start { frame.amount.into() } else { frame.amount.shaded() };
            tab.formula(
                amounts.cell(i, j).position(),
                development.ultimates.at(i).fixed_column() / to_ultimate.at(j).fixed_row(),
                style,
            );
        }
    }
    let mut rows = Table::of_rows((tab.bottom(), 0), frame.columns());
    let all = rows.formulas(tab, "Total", frame.amount.total(), |j| sum(amounts.column(j)));
    let carried_on = rows.formulas(tab, "Later factors, squared", Format::Fine, |j| {
        if j < last { to_ultimate.at(j + 1).power(2.0) } else { 1.0.into() }
    });
    let by_column = rows.formulas(tab, "Variance of the total", Format::Scientific, |j| {
        carried_on.at(j)
            * (process.at(j) * sum_over(sizes(amounts.column(j)))
                + estimation.at(j) * all.at(j).power(2.0))
    });
    let one_year = is_yearly.then(|| {
        let on_diagonal = rows.formulas(tab, "On the latest diagonal", frame.amount, |j| {
            let origins: Vec<usize> = (0..starts.len()).filter(|&i| starts[i] == Some(j)).collect();
            (j < last)
                .then(|| Block { cells: amounts, shape: Default::default() }.total(j, &origins))
        });
        let learned = rows.formulas(tab, "Weight of the new ratio", Format::Fine, |j| {
            (j < last).then(|| {
                if_error(abs(on_diagonal.at(j)) / (volumes.at(j) + abs(on_diagonal.at(j))), 0.0)
            })
        });
        rows.formulas(tab, "Variance over one year", Format::Scientific, |j| {
            let felt = all.at(j).power(2.0)
                - (1.0 - learned.at(j)) * (all.at(j) - on_diagonal.at(j)).power(2.0);
            (j < last).then(|| {
                carried_on.at(j)
                    * (process.at(j) * abs(on_diagonal.at(j)) + estimation.at(j) * felt)
            })
        })
    });

    let mut table = frame.beside(&Block { cells: amounts, shape: Default::default() });
    let reserves = table.formulas(tab, "Still to come", frame.amount, |i| {
        starts[i].map(|_| development.ultimates.at(i) - development.latest.at(i))
    });
    let by_origin = table.formulas(tab, "Standard error", frame.amount.bold(), |i| {
        let (row, fixed) = (amounts.row(i), |row: Span| row.fixed_rows());
        starts[i].map(|_| {
            sqrt(sum_over(
                fixed(carried_on) * (fixed(process) * sizes(row) + fixed(estimation) * row * row),
            ))
        })
    });
    let reserve = total(tab, frame.amount, reserves);
    let error = tab.formula(
        (reserve.position().0, by_origin.end().position().1),
        sqrt(sum(by_column)),
        frame.amount.total(),
    );
    let mut figures = Table::of_rows(rows.edge(), 1);
    let within_triangle = figures.figure(
        tab,
        "Standard error at the last age",
        frame.amount,
        sqrt(sum(by_column.part(..last))) / development.tail(),
    );
    let one_year = one_year.map(|row| {
        figures.figure(tab, "Standard error over one year", frame.amount, sqrt(max(0.0, sum(row))))
    });
    (MackCells { reserve, error, within_triangle, one_year }, by_origin)
}
