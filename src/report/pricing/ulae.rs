//! The ULAE tabs: four methods for each book, and the annual statement's allocation.

use super::links::Links;
use super::{columns_under, rows_under, titled, typed_or};
use crate::report::reserving::Detail;
use crate::report::summary::{Summary, in_words, sentence};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::study::pricing::ulae::{Reserved, Ulae};
use crate::study::settings::Key;
use crate::study::tables::TableKind;
use crate::ulae::{MATERIAL, Method};

const METHODS: [&str; 4] = ["Paid to paid", "Kittel", "Bill's adjustment", "Projection"];
const LACKING: &str = "no data";

/// What Summary and the rate indication take from a book's tab.
struct Answer {
    reserves: Span,
    selected: Cell,
    method: Cell,
    ratio: Cell,
}

/// A book's figures on its tab.
struct Figures {
    format: Format,
    /// Paid ULAE, paid losses and incurred losses: by year, and over all.
    years: [Span; 3],
    totals: [Cell; 3],
    unreported: Cell,
    reported: Cell,
    at_opening: Cell,
    inflation: Cell,
}

/// The latest year's payments by accident year.
struct Payments {
    table: Table,
    paid: Span,
    exposure: Option<Span>,
    adjusted: Span,
}

/// Writes a tab for each book, and their part of Summary. Gives each book's ratio to losses.
pub fn write(
    draft: &mut Draft,
    summary: &Summary,
    ulae: &Ulae,
    details: &[Option<Detail>],
) -> Vec<Cell> {
    let books = &ulae.books;
    let format =
        Format::for_amounts(books.iter().map(|book| book.reserve.amount()).fold(0.0, f64::max));
    let answers: Vec<Answer> =
        books.iter().map(|book| write_tab(draft, book, books.len() > 1, format, details)).collect();
    let (mut tab, top) = summary.next_part(&mut draft.book);
    let headline = match &answers[..] {
        [only] => sentence(
            "Handling the unpaid claims will cost {}, by the method ",
            &[(only.selected, format)],
        )
        .then_text(only.method)
        .then_text("."),
        _ => "What it will cost to handle the unpaid claims, for each book.".into(),
    };
    tab.headline((top, 0), headline);
    let mut table = Table::of_columns((top + 1, 0), books.len());
    table.formulas(&mut tab, "ULAE reserve", Format::Text, |i| {
        Expr::from(if books[i].name.is_empty() { "All business" } else { &books[i].name })
    });
    for (method, name) in METHODS.iter().enumerate() {
        table.formulas(&mut tab, name, format, |i| Expr::from(answers[i].reserves.at(method)));
    }
    table.formulas(&mut tab, "Selected", format.bold(), |i| Expr::from(answers[i].selected));
    answers.iter().map(|answer| answer.ratio).collect()
}

fn write_figures(tab: &mut Tab, links: Links, reserved: &Reserved, format: Format) -> Figures {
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

fn write_payments(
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
fn write_projection(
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
        typed_or(setting(Key::ReserveInflation), inflation)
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
fn write_statement(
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

fn write_tab(
    draft: &mut Draft,
    reserved: &Reserved,
    is_one_of_several: bool,
    format: Format,
    details: &[Option<Detail>],
) -> Answer {
    let (links, book) = (Links { inputs: &draft.inputs, details }, &reserved.book);
    let purpose = "The reserve for unallocated loss adjustment expense, after Kittel and Bill.";
    let tab = &mut new_tab(
        &mut draft.book,
        Rank::Pricing,
        &titled("ULAE", if is_one_of_several { &reserved.name } else { "" }),
        purpose,
    );
    // The answer stands first, and is written once its workings are.
    tab.heading((Tab::TOP + 14, 0), "Workings");
    let figures = write_figures(tab, links, reserved, format);
    let mut payments = write_payments(tab, links, reserved, format);
    let [ulae, paid, incurred] = figures.totals;
    let bill = payments.as_ref().filter(|_| book.has_exposure()).map(|payments| {
        let mut rows = Table::of_rows((tab.bottom(), 0), 1);
        let adjusted =
            rows.figure(tab, "P*: all at today's exposure", format.total(), sum(payments.adjusted));
        (adjusted
            + rows.figure(
                tab,
                "Incurred losses of the latest year",
                format,
                links.to(&book.latest_incurred),
            ))
            / 2.0
            / adjusted
    });
    let projection = write_projection(tab, links, reserved, &figures, payments.as_ref());

    let (mut table, has_bill) =
        (Table::of_columns((Tab::TOP + 2, 0), METHODS.len()), bill.is_some());
    let names = table.formulas(tab, "Method", Format::Text, |method| Expr::from(METHODS[method]));
    let kittel = table.upcoming(tab, 0).at(1);
    let ratios = [
        Some(ulae / paid),
        Some(ulae / ((paid + incurred) / 2.0)),
        bill.map(|adjustment| kittel * adjustment),
        None,
    ];
    let ratio_cells =
        table.formulas(tab, "Ratio to losses", Format::Rate, |method| ratios[method].clone());
    let reserves =
        table.formulas(tab, "Reserve", format, |method| match (&ratios[method], &projection) {
            (Some(_), _) => {
                ratio_cells.at(method)
                    * (figures.unreported + (1.0 - figures.at_opening) * figures.reported)
            }
            (None, Some(cost)) if method == Method::Projection as usize => cost.clone(),
            (None, _) => LACKING.into(),
        });

    let mut rows = Table::of_rows((Tab::TOP + 8, 0), 1);
    let exposure = payments
        .as_ref()
        .and_then(|payments| payments.exposure)
        .filter(|_| matches!(book.payments[..], [(_, Some(_)), (_, Some(_)), ..]));
    let growth = match exposure {
        Some(exposure) => rows.figure(
            tab,
            "Growth in exposure",
            Format::Percent,
            exposure.at(0) / exposure.at(1) - 1.0,
        ),
        None => rows.figure(
            tab,
            "Growth: incurred over paid losses",
            Format::Percent,
            incurred / paid - 1.0,
        ),
    };
    let under_growth = if has_bill {
        when(figures.inflation.at_least(MATERIAL), names.at(2), names.at(1))
    } else {
        names.at(1).into()
    };
    let suited = rows.figure(
        tab,
        "Method that suits",
        Format::General,
        when(abs(growth).at_least(MATERIAL), under_growth, names.at(0)),
    );
    let (chosen, place) =
        (links.inputs.get(Key::UlaeMethod), |name: Cell| position(name, names, 0.0));
    let method = rows.figure(
        tab,
        "Method selected",
        Format::General,
        if_error(
            when(is_number(index(reserves, place(chosen))), index(names, place(chosen)), suited),
            suited,
        ),
    );
    let selected = rows.figure(tab, "ULAE reserve", format.total(), index(reserves, place(method)));
    let ratio = rows.figure(
        tab,
        "Ratio for the rate indication",
        Format::Rate,
        when(method.equals(names.at(3)), kittel, index(ratio_cells, place(method))),
    );
    tab.widen(1, 17.0);
    tab.headline(
        (Tab::TOP, 0),
        "The ULAE reserve is ".then_text(in_words(selected, format)).then_text("."),
    );
    let rule = format!(
        "Paid to paid suits a stable book, Kittel's ratio one that grows by {0} or more, and Bill's adjustment one with such growth and inflation.",
        Format::Percent.show(MATERIAL)
    );
    tab.sentence((Tab::TOP + 1, 0), rule);

    let (engine, check) = (&reserved.reserve, |what: &str| titled(what, &reserved.name));
    draft.checks.engine(
        check("ULAE reserves of all methods"),
        sum(reserves),
        engine.methods.iter().flatten().map(|method| method.1).sum::<f64>(),
    );
    draft.checks.engine(check("Selected ULAE reserve"), selected, engine.amount());
    if !book.is_to_date {
        let (allocation, development) =
            write_statement(tab, links, &figures, payments.as_mut(), growth);
        draft.checks.engine(
            check("ULAE development in the annual statement"),
            development,
            engine.statement_development,
        );
        allocation.into_iter().for_each(|total| {
            draft.checks.engine(
                check("ULAE allocated to accident years"),
                total,
                engine.allocation.iter().sum::<f64>(),
            )
        });
    }
    Answer { reserves, selected, method, ratio }
}
