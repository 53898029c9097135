//! The Rate Indication tabs: the change four ways, credibility, and the investment income offset.

use super::experience::{self, Experienced};
use super::links::Links;
use super::{columns_under, rows_under, titled};
use crate::ratemaking::investment::STEPS;
use crate::report::reserving::Detail;
use crate::report::summary::{Summary, in_words};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Series, Tab, Table};
use crate::study::figures::FigureKind;
use crate::study::pricing::ratemaking::Rated;
use crate::study::settings::Key;

/// L, F, V and t.
type Ratios = [Cell; 4];

/// What Summary shows of one indication.
struct Answer {
    loss_ratio: Cell,
    change: Cell,
    credibility: Cell,
    weighted: Cell,
    with_investment: Option<Cell>,
}

/// Writes a tab for each, and their part of Summary.
pub fn write(
    draft: &mut Draft,
    summary: &Summary,
    rated: &[Rated],
    ulae_ratios: &[Cell],
    details: &[Option<Detail>],
) {
    let answers: Vec<Answer> = rated
        .iter()
        .map(|one| {
            write_tab(
                draft,
                one,
                rated.len() > 1,
                one.ulae_book.map(|book| ulae_ratios[book]),
                details,
            )
        })
        .collect();
    let (mut tab, top) = summary.next_part(&mut draft.book);
    let change = |cell: Cell| {
        when(cell.below(0.0), "a fall of ", "a rise of ")
            .then_text(in_words(abs(cell), Format::Percent))
    };
    let weighted = Table::of_columns((top + 1, 4), answers.len()).upcoming(&tab, 0);
    let headline = match &answers[..] {
        [] => return,
        [only] => {
            "The experience indicates ".then_text(change(only.weighted)).then_text(" in rates.")
        }
        _ => "The indicated rate changes run from "
            .then_text(in_words(min_of([weighted]), Format::Percent))
            .then_text(" to ")
            .then_text(in_words(max_of([weighted]), Format::Percent))
            .then_text("."),
    };
    let mut table = Table::of_columns((top + 1, 0), answers.len());
    table.formulas(&mut tab, "Rates", Format::Text, |i| {
        Expr::from(if rated[i].name.is_empty() { "All business" } else { &rated[i].name })
    });
    table.formulas(&mut tab, "Loss ratio", Format::Percent, |i| Expr::from(answers[i].loss_ratio));
    table.formulas(&mut tab, "Indicated", Format::Percent, |i| Expr::from(answers[i].change));
    table
        .formulas(&mut tab, "Credibility", Format::Percent, |i| Expr::from(answers[i].credibility));
    let changes = table.formulas(&mut tab, "Rate change", Format::Percent.bold(), |i| {
        Expr::from(answers[i].weighted)
    });
    for (one, cell) in rated.iter().zip(changes.cells()) {
        draft.index.figure(&FigureKind::RateChange, &one.name, cell);
    }
    if answers.iter().any(|answer| answer.with_investment.is_some()) {
        table.formulas(&mut tab, "Indicated, net of interest", Format::Percent, |i| {
            answers[i].with_investment.map(Expr::from)
        });
    }
    tab.headline((top, 0), headline);
}

fn write_tab(
    draft: &mut Draft,
    rated: &Rated,
    is_one_of_several: bool,
    ulae_ratio: Option<Cell>,
    details: &[Option<Detail>],
) -> Answer {
    let (links, setting) = (Links { inputs: &draft.inputs, details }, |key| draft.inputs.get(key));
    let name =
        if is_one_of_several { titled("Rates", &rated.name) } else { "Rate Indication".into() };
    let tab = &mut new_tab(
        &mut draft.book,
        Rank::Pricing,
        &name,
        "The change in rates that covers future losses and expenses, after Rosenberg and Halpert.",
    );
    // The answer stands first, and is written once its workings are.
    let (answer_top, answer_rows) = (Tab::TOP, Chart::ROWS + 1);
    tab.heading((answer_top + answer_rows, 0), "Workings");
    let experience = experience::write(tab, links, rated);

    tab.heading((answer_top, 0), "The indication");
    let mut figures = Table::of_rows((answer_top + 1, 0), 1);
    let from_experience = experience.as_ref().map(|experience| {
        let ulae = figures.figure(
            tab,
            "ULAE as a share of losses",
            Format::Rate,
            number_or(setting(Key::UlaeRatio), ulae_ratio.map_or(0.0.into(), Expr::from)),
        );
        experience.loss_ratio * (1.0 + ulae)
    });
    let typed = setting(Key::RateLossRatio);
    let l = figures.figure(
        tab,
        "L: loss ratio at current rates, with ULAE",
        Format::Rate,
        from_experience.map_or(typed.into(), |ratio| number_or(typed, ratio)),
    );
    let f = figures.figure(tab, "F: fixed expenses", Format::Rate, setting(Key::FixedExpenses));
    let v = figures.figure(
        tab,
        "V: variable expenses and profit",
        Format::Rate,
        setting(Key::VariableExpenses),
    );
    let t = figures.figure(
        tab,
        "t: fixed expense trend factor",
        Format::Factor,
        setting(Key::FixedExpenseTrend),
    );
    let changes = [
        figures.figure(
            tab,
            "All expenses variable: L / (1 - F - V) - 1",
            Format::Rate,
            l / (1.0 - f - v) - 1.0,
        ),
        figures.figure(
            tab,
            "Fixed ones unchanged: (L + F) / (1 - V) - 1",
            Format::Rate,
            (l + f) / (1.0 - v) - 1.0,
        ),
        figures.figure(
            tab,
            "Trended, not loaded: L / (1 - V) + F t - 1",
            Format::Rate,
            l / (1.0 - v) + f * t - 1.0,
        ),
        figures.figure(
            tab,
            "Selected: (L + F t) / (1 - V) - 1",
            Format::Rate.total(),
            (l + f * t) / (1.0 - v) - 1.0,
        ),
    ];
    let change = changes[3];
    figures.figure(
        tab,
        "Fixed expenses in the new premium",
        Format::Percent,
        f * t / max(1.0 + change, 1e-9),
    );
    let by_claims = experience
        .as_ref()
        .and_then(|experience| experience.claims)
        .map_or(1.0.into(), |claims| min(sqrt(claims / setting(Key::FullCredibility)), 1.0));
    let credibility = figures.figure(
        tab,
        "Credibility",
        Format::Percent,
        number_or(setting(Key::Credibility), by_claims),
    );
    let weighted = figures.figure(
        tab,
        "Rate change, weighted with its complement",
        Format::Rate.total(),
        credibility * change + (1.0 - credibility) * setting(Key::Complement),
    );

    let (engine, mut check) = (&rated.indication, |what: &str, cell: Expr, figure: f64| {
        draft.checks.engine(titled(what, &rated.name), cell, figure)
    });
    if let Some(Experienced {
        starts, on_level_factors, trend, loss_ratios, average_premium, ..
    }) = experience
    {
        if let Some((average, rate)) = average_premium.zip(engine.rate) {
            let cell = figures.figure(
                tab,
                "Indicated rate per unit of exposure",
                Format::Fine,
                average * (1.0 + change),
            );
            check("Indicated rate", cell.into(), rate);
        }
        check(
            "Sum of the on-level factors",
            sum(on_level_factors),
            engine.on_level_factors.iter().sum(),
        );
        check("Loss trend", trend.into(), engine.trend);
        let chart = Chart::lines(
            "Loss ratio at current rates and future costs",
            ("Year", Format::Whole),
            ("Without ULAE", Format::Percent),
        );
        tab.chart((answer_top, 3), chart.with([Series::new("Loss ratio", starts, loss_ratios)]));
    }
    check(
        "Sum of the four indicated changes",
        sum(changes[0].to(change)),
        engine.changes.iter().sum(),
    );
    check("Weighted rate change", weighted.into(), engine.weighted_change);
    let with_investment = rated.offsets.get(STEPS.len() / 2).map(|offset| {
        let [margin, change] = write_offset(tab, links, rated, [l, f, v, t]);
        check("Investment income", margin.into(), offset.margin);
        check("Rate change with investment income", change.into(), offset.change);
        change
    });
    Answer { loss_ratio: l, change, credibility, weighted, with_investment }
}

/// Gives the margin and the change at the rate that is set.
fn write_offset(tab: &mut Tab, links: Links, rated: &Rated, [l, f, v, t]: Ratios) -> [Cell; 2] {
    let mut pattern = columns_under(tab, "When losses are paid", rated.pattern.len());
    let ends = pattern
        .formulas(tab, "By the end of year", Format::General, |k| links.to(&rated.pattern[k].0));
    let paid =
        pattern.formulas(tab, "Share paid", Format::Percent, |k| links.to(&rated.pattern[k].1));
    let shares = pattern.formulas(tab, "In the period", Format::Percent, |k| {
        if k == 0 { paid.at(0).into() } else { paid.at(k) - paid.at(k - 1) }
    });
    let times = pattern.formulas(tab, "Its middle", Format::Cents, |k| {
        if k == 0 { ends.at(0) / 2.0 } else { (ends.at(k - 1) + ends.at(k)) / 2.0 }
    });

    let mut table = rows_under(tab, "Investment income", STEPS.len());
    let (set, delay) = (links.inputs.get(Key::InvestmentRate), links.inputs.get(Key::PremiumDelay));
    let rates = table.headers(tab, "Yield", Format::Percent, |k| {
        if STEPS[k] == 0.0 { set.into() } else { set + STEPS[k] }
    });
    let premium = table.formulas(tab, "Present value of 1 of premium", Format::Fine, |k| {
        1.0 / (1.0 + rates.at(k)).power(delay / 12.0)
    });
    let losses = table.formulas(tab, "Present value of 1 of losses", Format::Fine, |k| {
        sum_over(shares.fixed() / (1.0 + rates.at(k)).power(times.fixed()))
    });
    let margins = table.formulas(tab, "Income as a share of premium", Format::Rate, |k| {
        premium.at(k) - f - v - (1.0 - f - v) * losses.at(k)
    });
    let changes =
        table.formulas(tab, "Indicated change with that offset", Format::Rate.total(), |k| {
            (l * losses.at(k) + f * t) / max(premium.at(k) - v, 1e-9) - 1.0
        });
    [margins, changes].map(|row| row.at(STEPS.len() / 2))
}
