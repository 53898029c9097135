//! The Inflation Cycle tab: reserves, premium and loss ratios as a change in inflation works through (Shatoff).

use super::{columns_under, cycle_workings};
use crate::cycle::Year;
use crate::report::summary::{Summary, sentence};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Chart, Expr, Format, Series, Span, Tab, Table};
use crate::study::figures::FigureKind;
use crate::study::pricing::cycle::Cycle;
use crate::study::settings::Key;

/// Writes both tabs, and their part of Summary.
pub fn write(draft: &mut Draft, summary: &Summary, cycle: &Cycle) {
    let amount = Format::for_amounts(cycle.years[0].ultimate);
    let Some(workings) = cycle_workings::write(draft, cycle, amount) else { return };
    let purpose = "A company that reserves and prices from its own past is first short, then \
                   long, when inflation changes. After Shatoff.";
    let (tab, n) = (
        &mut new_tab(&mut draft.book, Rank::Pricing, "Inflation Cycle", purpose),
        cycle.years.len(),
    );
    let mut table = Table::of_columns((Tab::TOP + 2, 0), n);
    let mut copy = |label, format: Format, from: Span| {
        table.formulas(tab, label, format, |y| Expr::from(from.at(y)))
    };
    let years = copy("Year", Format::Whole, workings.years.part(1..));
    let ultimates = copy("Ultimate", amount, workings.ultimates.part(1..));
    let (carried, required) = (
        copy("Carried", amount, workings.carried[0].part(1..)),
        copy("Required", amount, workings.required.part(1..)),
    );
    let premium = copy("Premium", amount, workings.premium);
    let correct = table.formulas(tab, "Correct premium", amount, |y| {
        ultimates.at(y) / draft.inputs.get(Key::PermissibleLossRatio)
    });
    let incurred = table.formulas(tab, "Calendar-year loss", amount, |y| {
        workings.paid_in_year.at(y + 1) + carried.at(y) - workings.carried[0].at(y)
    });
    let [by_accident, by_calendar] =
        [("Accident-year ratio", ultimates), ("Calendar-year ratio", incurred)].map(
            |(label, losses)| {
                table.formulas(tab, label, Format::Percent, |y| losses.at(y) / premium.at(y))
            },
        );
    let errors =
        table.formulas(tab, "Carried less required", amount, |y| carried.at(y) - required.at(y));

    let mut table =
        columns_under(tab, "Carried less required, by the number of link ratios averaged", n);
    table.formulas(tab, "Year", Format::Whole, |y| Expr::from(years.at(y)));
    let by_average = [(1, "One"), (2, "Two"), (3, "Three")].map(|(k, label)| {
        let column =
            table.formulas(tab, label, amount, |y| workings.carried[k].at(y + 1) - required.at(y));
        draft.checks.engine(
            format!("Inflation cycle: reserve errors with {k} averaged"),
            sum_over(sizes(column)),
            cycle.company.reserve_errors(k as i32).iter().map(|error| error.abs()).sum::<f64>(),
        );
        Series::new(label, years, column)
    });
    let mut figures = Table::of_rows((tab.bottom() + 1, 0), 1);
    let (short, long) = (
        figures.figure(tab, "Reserves are short by at most", amount, max(-min_of([errors]), 0.0)),
        figures.figure(tab, "And long by at most", amount, max(max_of([errors]), 0.0)),
    );
    let (low, high) = (
        figures.figure(tab, "Lowest calendar-year ratio", Format::Percent, min_of([by_calendar])),
        figures.figure(tab, "Highest", Format::Percent, max_of([by_calendar])),
    );
    let found = sentence(
        "A model company's reported loss ratio swings between {} and {} through the inflation \
         cycle.",
        &[(low, Format::Percent), (high, Format::Percent)],
    );
    let cells = [
        tab.headline((Tab::TOP, 0), found),
        tab.sentence(
            (Tab::TOP + 1, 0),
            sentence(
                "In its own units, its reserves are at worst {} short and {} long.",
                &[(short, amount), (long, amount)],
            ),
        ),
    ];

    tab.print_on_one_page();
    let (top, chart) = (tab.bottom() + 1, |title, format| {
        Chart::lines(
            title,
            ("Year", Format::Whole),
            (if format == amount { "Amount" } else { "Loss over premium" }, format),
        )
    });
    let pair = |solid: (&str, Span), dashed: (&str, Span)| {
        [Series::new(solid.0, years, solid.1), Series::new(dashed.0, years, dashed.1).dashed()]
    };
    tab.chart(
        (top, 0),
        chart("Loss ratios", Format::Percent)
            .with(pair(("Calendar year", by_calendar), ("Accident year", by_accident))),
    );
    tab.chart(
        (top, 6),
        chart("Premium", amount).with(pair(("Charged", premium), ("Correct", correct))),
    );
    tab.chart(
        (top + Chart::ROWS + 1, 0),
        chart("Reserves", amount).with(pair(("Carried", carried), ("Required", required))),
    );
    tab.chart(
        (top + Chart::ROWS + 1, 6),
        chart("Reserve error, by link ratios averaged", amount).with(by_average),
    );
    let columns = [
        ("carried", carried, (|year| year.carried) as fn(&Year) -> f64),
        ("required", required, |year| year.required),
        ("premium", premium, |year| year.premium),
        ("calendar-year ratio", by_calendar, |year| year.calendar_year_ratio),
    ];
    for (what, column, figure) in columns {
        draft.checks.engine(
            format!("Inflation cycle: {what}, over all years"),
            sum(column),
            cycle.years.iter().map(figure).sum::<f64>(),
        );
    }
    draft.index.figure(&FigureKind::CyclePeak, "", high);
    summary.repeat(&mut draft.book, cells);
}
