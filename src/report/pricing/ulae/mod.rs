//! The ULAE tabs: four methods for each book, and the annual statement's allocation.

mod workings;

use super::links::Links;
use super::titled;
use crate::report::reserving::Detail;
use crate::report::summary::{Summary, in_words, sentence};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::study::figures::FigureKind;
use crate::study::pricing::ulae::{Reserved, Ulae};
use crate::study::settings::Key;
use crate::ulae::{MATERIAL, Method};
use workings::{
    Figures, Payments, write_figures, write_payments, write_projection, write_statement,
};

const METHODS: [&str; 4] = ["Paid to paid", "Kittel", "Bill's adjustment", "Projection"];
const LACKING: &str = "no data";

/// What Summary and the rate indication take from a book's tab.
struct Answer {
    reserves: Span,
    selected: Cell,
    method: Cell,
    ratio: Cell,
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
    let selected =
        table.formulas(&mut tab, "Selected", format.bold(), |i| Expr::from(answers[i].selected));
    for (book, cell) in books.iter().zip(selected.cells()) {
        draft.index.figure(&FigureKind::UlaeReserve, &book.name, cell);
    }
    answers.iter().map(|answer| answer.ratio).collect()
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
    let bill = payments.as_ref().filter(|_| book.has_exposure());
    let bill = bill
        .map(|payments| write_adjustment(tab, payments, links.to(&book.latest_incurred), format));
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
    let growth = write_growth(tab, &mut rows, reserved, &figures, payments.as_ref());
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
        "Paid to paid suits a stable book, Kittel's ratio one that grows by {0} or more, and \
         Bill's adjustment one with such growth and inflation.",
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

/// Gives Bill's adjustment to Kittel's ratio.
fn write_adjustment(tab: &mut Tab, payments: &Payments, incurred: Expr, format: Format) -> Expr {
    let mut rows = Table::of_rows((tab.bottom(), 0), 1);
    let adjusted =
        rows.figure(tab, "P*: all at today's exposure", format.total(), sum(payments.adjusted));
    let incurred = rows.figure(tab, "Incurred losses of the latest year", format, incurred);
    (adjusted + incurred) / 2.0 / adjusted
}

/// Gives the book's growth: in exposure where its last two years have one, and else in losses.
fn write_growth(
    tab: &mut Tab,
    rows: &mut Table,
    reserved: &Reserved,
    figures: &Figures,
    payments: Option<&Payments>,
) -> Cell {
    let exposure = payments
        .and_then(|payments| payments.exposure)
        .filter(|_| matches!(reserved.book.payments[..], [(_, Some(_)), (_, Some(_)), ..]));
    let [_, paid, incurred] = figures.totals;
    let (label, growth) = match exposure {
        Some(exposure) => ("Growth in exposure", exposure.at(0) / exposure.at(1) - 1.0),
        None => ("Growth: incurred over paid losses", incurred / paid - 1.0),
    };
    rows.figure(tab, label, Format::Percent, growth)
}
