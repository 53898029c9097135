//! The Burning Cost tab: a layer's past losses, as they were and as they would be in the rated year.

use super::columns_under;
use crate::ratemaking::loss_rating::BurningCost;
use crate::report::summary::{Summary, sentence};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Tab, Table};
use crate::study::figures::FigureKind;
use crate::study::settings::Key;
use crate::study::tables::TableKind;

/// Writes the tab and its part of Summary.
pub fn write(draft: &mut Draft, summary: &Summary, cost: &BurningCost) {
    let tables =
        (draft.inputs.table(TableKind::LayerLosses), draft.inputs.table(TableKind::SubjectPremium));
    let (Some(&[when_lost, amounts]), Some(&[given_years, given_premium, development])) = tables
    else {
        return;
    };
    let (setting, amount) = (|key| draft.inputs.get(key), Format::Amount);
    let tab = &mut new_tab(
        &mut draft.book,
        Rank::Pricing,
        "Burning Cost",
        "Inflation carries small losses into a layer, so each loss is trended before the layer is \
         applied.",
    );
    let mut figures = Table::of_rows((Tab::TOP + 2, 0), 1);
    let rated = figures.figure(
        tab,
        "Rating year",
        Format::Whole,
        number_or(setting(Key::RatingYear), max_of([given_years]) + 1.0),
    );
    tab.heading((Tab::TOP + 7, 0), "By year");
    let mut by_year = Table::of_columns((Tab::TOP + 8, 0), given_years.count());
    let years = by_year.formulas(tab, "Year", Format::Whole, |i| Expr::from(given_years.at(i)));

    let within = |loss: Cell| {
        let above = max(loss - setting(Key::Retention), 0.0);
        when(is_number(setting(Key::LayerLimit)), min(&above, setting(Key::LayerLimit)), &above)
    };
    let mut by_loss = columns_under(tab, "Each loss", amounts.count());
    let lost = by_loss.formulas(tab, "Year", Format::Whole, |k| Expr::from(when_lost.at(k)));
    let losses = by_loss.formulas(tab, "Loss", amount, |k| Expr::from(amounts.at(k)));
    let plain = by_loss.formulas(tab, "In the layer", amount, |k| within(losses.at(k)));
    let grown = by_loss.formulas(tab, "Trended loss", amount, |k| {
        losses.at(k) * (1.0 + setting(Key::LossInflation)).power(rated - lost.at(k))
    });
    let trended = by_loss.formulas(tab, "Trended, in the layer", amount, |k| within(grown.at(k)));

    let premium =
        by_year.formulas(tab, "Subject premium", amount, |i| Expr::from(given_premium.at(i)));
    let [plain, trended] =
        [("In the layer", plain), ("Trended, in the layer", trended)].map(|(label, column)| {
            by_year.formulas(tab, label, amount, |i| {
                sum_over(lost.fixed().equals(years.at(i)) * column.fixed())
            })
        });
    let developed = by_year
        .formulas(tab, "Developed", amount, |i| trended.at(i) * number_or(development.at(i), 1.0));
    let future_premium = by_year.formulas(tab, "Trended premium", amount, |i| {
        premium.at(i) * (1.0 + setting(Key::SubjectPremiumTrend)).power(rated - years.at(i))
    });
    let plain = figures.figure(tab, "Plain burning cost", Format::Rate, sum(plain) / sum(premium));
    let trended = figures.figure(
        tab,
        "Trended and developed",
        Format::Rate.bold(),
        sum(developed) / sum(future_premium),
    );
    let shortfall = figures.figure(
        tab,
        "Shortfall of the plain one",
        Format::Percent,
        when(trended.above(0.0), 1.0 - plain / trended, 0.0),
    );
    let found = sentence(
        "The layer's losses cost {} of subject premium, trended and developed.",
        &[(trended, Format::Rate)],
    );
    let remark = sentence(
        "The plain burning cost is {}, which falls short by {}.",
        &[(plain, Format::Rate), (shortfall, Format::Percent)],
    );
    let cells = [tab.headline((Tab::TOP, 0), found), tab.sentence((Tab::TOP + 1, 0), remark)];
    draft.checks.engine("Plain burning cost", plain, cost.plain);
    draft.checks.engine("Trended burning cost", trended, cost.trended);
    draft.index.figure(&FigureKind::BurningCost, "", trended);
    summary.repeat(&mut draft.book, cells);
}
