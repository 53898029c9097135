//! The workings of a ULAE tab: its figures, the projection and the annual statement's allocation.

use crate::report::pricing::links::Links;
use crate::report::pricing::{columns_under, number_or, rows_under};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::study::pricing::ulae::Reserved;
use crate::study::settings::Key;
use crate::study::tables::TableKind;
use crate::ulae::Method;

/// A book's figures on its tab.
pub(super) struct Figures {
    pub format: Format,
    /// Paid ULAE, paid losses and incurred losses: by year, and over all.
    pub years: [Span; 3],
    pub totals: [Cell; 3],
    pub unreported: Cell,
    pub reported: Cell,
    pub at_opening: Cell,
    pub inflation: Cell,
}

/// The latest year's payments by accident year.
pub(super) struct Payments {
    pub table: Table,
    pub paid: Span,
    pub exposure: Option<Span>,
    pub adjusted: Span,
}

pub(super) fn write_figures(
    tab: &mut Tab,
    links: Links,
    reserved: &Reserved,
    format: Format,
) -> Figures {
    let (book, n) = (&reserved.book, reserved.years.len());
    let mut table = columns_under(tab, "Expense and losses", n);
    table.formulas(tab, "Calendar year", Format::Text, |i| Expr::from(reserved.years[i].as_str()));
    let years = [(0, "Paid ULAE"), (1, "Paid losses"), (2, "Incurred losses")]
        .map(|(k, label)| table.formulas(tab, label, format, |i| links.to(&book.years[i][k])));
    let totals = Table::of_rows((tab.bottom(), 0), 3)
        .formulas(tab, "Total", format.total(), |k| sum(years[k]));
    let mut figures = rows_under(tab, "Reserves and terms", 1);
    let case = figures.figure(tab, "Case reserves", format, links.to(&book.case_reserves));
    let ibnr = figures.figure(tab, "IBNR", format, links.to(&book.ibnr));
    let unreported = figures.figure(
        tab,
        "For claims not yet reported",
        format,
        ibnr * links.inputs.get(Key::PureIbnrShare),
    );
    let reported = figures.figure(tab, "For reported claims", format, case + ibnr - unreported);
    let by_kind = links
        .inputs
        .table(TableKind::ExpenseKinds)
        .map(|kinds| sum_product([kinds[1], kinds[2]]) / sum(kinds[1]));
    let at_opening = figures.figure(
        tab,
        "Share of expense spent at opening",
        Format::Percent,
        by_kind.unwrap_or(links.inputs.get(Key::ShareAtOpening).into()),
    );
    let inflation = figures.figure(
        tab,
        "Expense inflation",
        Format::Percent,
        links.to(&book.expense_inflation),
    );
    Figures {
        format,
        years,
        totals: [0, 1, 2].map(|k| totals.at(k).fixed()),
        unreported,
        reported,
        at_opening,
        inflation,
    }
}

pub(super) fn write_payments(
    tab: &mut Tab,
    links: Links,
    reserved: &Reserved,
    format: Format,
) -> Option<Payments> {
    let payments = Some(&reserved.book.payments).filter(|payments| !payments.is_empty())?;
    let mut table = columns_under(tab, "The latest year's payments", payments.len());
    table.formulas(tab, "Accident year", Format::Whole, |age| {
        Expr::from(reserved.latest_year - age as f64)
    });
    let paid = table.formulas(tab, "Paid", format, |age| links.to(&payments[age].0));
    let has_any = payments.iter().any(|payment| payment.1.is_some());
    let exposure = has_any.then(|| {
        table.formulas(tab, "Exposure", Format::Cents, |age| {
            payments[age].1.as_ref().map(|exposure| links.to(exposure))
        })
    });
    let at_today = |exposure: Span| {
        table.formulas(tab, "At today's exposure", format, |age| {
            paid.at(age) * exposure.at(0).fixed() / exposure.at(age)
        })
    };
    let adjusted = exposure.filter(|_| reserved.book.has_exposure()).map_or(paid, at_today);
    Some(Payments { table, paid, exposure, adjusted })
}

/// Gives the cost of the work still to do.
pub(super) fn write_projection(
    tab: &mut Tab,
    links: Links,
    reserved: &Reserved,
    figures: &Figures,
    payments: Option<&Payments>,
) -> Option<Expr> {
    let (book, setting) = (&reserved.book, |key| links.inputs.get(key));
    reserved.reserve.methods[Method::Projection as usize]?;
    let pattern = payments.map(|payments| payments.adjusted).filter(|_| book.run_off.is_empty());
    let (&Figures { format, at_opening, inflation, .. }, while_open) =
        (figures, setting(Key::CostWhileOpen));
    let mut rows = rows_under(
        tab,
        if book.counts.is_some() {
            "Projection, by the claim"
        } else {
            "Projection, by the unit of loss"
        },
        1,
    );
    let amounts =
        [figures.years[2].end(), figures.years[1].end(), figures.reported, figures.unreported];
    let [opened, closed, open, unreported] = [
        (0, "Opened in the latest year"),
        (1, "Closed in it"),
        (2, "Open at its end"),
        (3, "Not yet reported"),
    ]
    .map(|(k, label)| {
        rows.figure(
            tab,
            label,
            format,
            book.counts.as_ref().map_or(amounts[k].into(), |counts| links.to(&counts[k])),
        )
    });
    let unit = rows.figure(
        tab,
        "Expense for one",
        Format::Fine,
        figures.years[0].end()
            / (at_opening * opened + while_open * open + (1.0 - at_opening) * closed),
    );
    let held = if book.counts.is_some() {
        0.0.into()
    } else {
        number_or(setting(Key::ReserveInflation), inflation)
    };
    let held = rows.figure(tab, "Inflation that they already hold", Format::Percent, held);
    let mut table = Table::of_columns(
        rows.edge(),
        pattern.map_or(book.run_off.len(), |pattern| pattern.count() - 1),
    );
    let years =
        table.formulas(tab, "Years from now", Format::Whole, |k| Expr::from(k as f64 + 1.0));
    let flows = table.formulas(tab, "Run-off pattern", format, |k| {
        pattern.map_or_else(|| links.to(&book.run_off[k]), |pattern| sum(pattern.part(k + 1..)))
    });
    let shares = table.formulas(tab, "Share closed", Format::Percent, |k| {
        when(sum(flows.fixed()).above(0.0), flows.at(k) / sum(flows.fixed()), 0.0)
    });
    let left = table.formulas(tab, "Still open", Format::Percent, |k| {
        1.0 - sum(shares.at(0).fixed().to(shares.at(k)))
    });
    let work = table.formulas(tab, "Units of work", format, |k| {
        let work =
            (open + unreported) * ((1.0 - at_opening) * shares.at(k) + while_open * left.at(k));
        if k == 0 { at_opening * unreported + work } else { work }
    });
    let costs = table.formulas(tab, "Expense", format.shaded(), |k| {
        unit * work.at(k) * ((1.0 + inflation) / (1.0 + held)).power(years.at(k))
    });
    Some(sum(costs))
}

/// Gives the sum of the allocation, if there is one, and the development that the statement will show.
pub(super) fn write_statement(
    tab: &mut Tab,
    links: Links,
    figures: &Figures,
    payments: Option<&mut Payments>,
    growth: Cell,
) -> (Option<Expr>, Cell) {
    let [current, prior] =
        [Key::StatementCurrent, Key::StatementPrior].map(|key| links.inputs.get(key));
    let (latest, by_losses, [ulae, paid, _]) =
        (figures.years[0].end().fixed(), || 1.0 - current - prior, figures.totals);
    let allocation = payments.map(|Payments { table, paid, .. }| {
        sum(table.formulas(tab, "ULAE in the annual statement", figures.format, |age| {
            let share = by_losses() * paid.at(age) / sum(paid.fixed());
            latest * [current, prior].get(age).map_or(share.clone(), |fixed| *fixed + share)
        }))
    });
    let development = by_losses() * ulae / paid * (figures.reported + figures.unreported)
        + prior * latest * (1.0 + growth) * (1.0 + figures.inflation);
    (
        allocation,
        rows_under(tab, "The annual statement", 1).figure(
            tab,
            "Development that it will show",
            figures.format.bold(),
            development,
        ),
    )
}
