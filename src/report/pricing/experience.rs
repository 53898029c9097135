//! The upper part of a rate indication: premium at current rates, trend, and the loss ratio.

use super::links::Links;
use super::{columns_under, rows_under};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::study::pricing::ratemaking::{DAYS_A_MONTH, Rated};
use crate::study::settings::Key;
use crate::study::tables::TableKind;

/// What the indication takes from the experience.
pub struct Experienced {
    pub starts: Span,
    pub on_level_factors: Span,
    pub trend: Cell,
    /// Each year's and the weighted one, trended and without ULAE.
    pub loss_ratios: Span,
    pub loss_ratio: Cell,
    pub claims: Option<Cell>,
    pub average_premium: Option<Cell>,
}

/// The rows that the trends are fitted to.
struct Years {
    starts: Span,
    premium: Span,
    losses: Span,
    volume: Span,
    claims: Option<Span>,
}

fn in_years(date: Cell) -> Expr {
    year(date) + (month(date) - 1.0 + (day(date) - 1.0) / DAYS_A_MONTH) / 12.0
}

/// Gives the time of each change, and the rate level after it.
fn write_history(tab: &mut Tab, links: Links, rows: &[usize]) -> Option<(Span, Span)> {
    let history = links.inputs.table(TableKind::RateHistory).filter(|_| !rows.is_empty())?;
    let mut table = columns_under(tab, "Rate history", rows.len());
    table.formulas(tab, "Change", Format::Text, |k| Expr::from(format!("Change {}", k + 1)));
    let dates =
        table.formulas(tab, "Effective", Format::Date, |k| Expr::from(history[0].at(rows[k])));
    let times = table.formulas(tab, "In years", Format::Cents, |k| in_years(dates.at(k)));
    let sizes =
        table.formulas(tab, "Size", Format::Percent, |k| Expr::from(history[1].at(rows[k])));
    let levels = table.upcoming(tab, 0);
    table.formulas(tab, "Rate level", Format::Fine, |k| {
        if k == 0 { 1.0 + sizes.at(0) } else { levels.at(k - 1) * (1.0 + sizes.at(k)) }
    });
    Some((times, levels))
}

/// The parallelogram method, a change at a time.
fn on_level_factors(
    tab: &mut Tab,
    table: &mut Table,
    starts: Span,
    history: Option<(Span, Span)>,
    term: Expr,
) -> Span {
    let Some((times, levels)) = history else {
        return table.formulas(tab, "On-level factor", Format::Fine, |_| Expr::from(1.0));
    };
    let first = table.upcoming(tab, 0);
    for k in 0..times.count() {
        table.formulas(
            tab,
            &format!("Share earned on policies from change {}", k + 1),
            Format::Percent,
            |i| {
                let since = || starts.at(i).fixed_row() - times.at(k).fixed_column();
                let square = |years: Expr| max(years, 0.0).power(2.0);
                (square(since() + 1.0) - square(since() + 1.0 - &term) - square(since())
                    + square(since() - &term))
                    / (2.0 * term.clone())
            },
        );
    }
    let (row, column) = levels.at(0).position();
    let steps = Table::of_columns((row - 1, column + 1), levels.count()).formulas(
        tab,
        "Step in level",
        Format::Fine,
        |k| if k == 0 { levels.at(0) - 1.0 } else { levels.at(k) - levels.at(k - 1) },
    );
    let shares = tab.span(first.at(0).position(), times.count(), starts.count());
    let average = table.formulas(tab, "Average rate level", Format::Fine, |i| {
        1.0 + sum_product([steps.fixed(), shares.column(i)])
    });
    table.formulas(tab, "On-level factor", Format::Fine, |i| levels.end().fixed() / average.at(i))
}

fn write_trend(tab: &mut Tab, links: Links, years: &Years, per: &str) -> Cell {
    let mut table = rows_under(tab, "Trend, by exponential fit", years.starts.count());
    table.headers(tab, "Year", Format::General, |i| years.starts.at(i));
    let mut fit = |label: &str, format: Format, over: Span, under: Span| {
        let values = table.formulas(tab, label, format, |i| over.at(i) / under.at(i));
        let logs = table.formulas(tab, "Its logarithm", Format::Fine, |i| {
            when(values.at(i).above(0.0), ln(values.at(i)), "")
        });
        if_error(exp(slope(logs, years.starts)) - 1.0, "none")
    };
    let by_claims = years.claims.map(|claims| {
        [
            fit(&format!("Claims per unit of {per}"), Format::Fine, claims, years.volume),
            fit("Losses per claim", Format::Cents, years.losses, claims),
        ]
    });
    let pure_premium =
        fit(&format!("Losses per unit of {per}"), Format::Fine, years.losses, years.volume);
    let [frequency, severity] = by_claims.unwrap_or(["none".into(), "none".into()]);
    let (mut figures, setting) = (Table::of_rows(table.edge(), 1), |key| links.inputs.get(key));
    let frequency = figures.figure(
        tab,
        "Frequency trend",
        Format::Rate.total(),
        number_or(setting(Key::FrequencyTrend), frequency),
    );
    let severity = figures.figure(
        tab,
        "Severity trend",
        Format::Rate,
        number_or(setting(Key::RateSeverityTrend), severity),
    );
    let fitted = figures.figure(tab, "Fitted pure premium trend", Format::Rate, pure_premium);
    let combined = when(
        count(frequency.to(severity)).equals(0.0),
        number_or(fitted, 0.0),
        (1.0 + number_or(frequency, 0.0)) * (1.0 + number_or(severity, 0.0)) - 1.0,
    );
    figures.figure(
        tab,
        "Selected trend",
        Format::Rate.bold(),
        number_or(setting(Key::PurePremiumTrend), combined),
    )
}

/// `None` where the loss ratio is typed and there are no years.
pub fn write(tab: &mut Tab, links: Links, rated: &Rated) -> Option<Experienced> {
    let (given, setting) = (&rated.years, |key| links.inputs.get(key));
    let (n, amount) = (given.len(), Format::for_amounts(given.first()?.premium.value));
    let history = write_history(tab, links, &rated.changes);
    let mut table = rows_under(tab, "Premium at current rates", n);
    let starts = table.headers(tab, "Year", Format::General, |i| links.to(&given[i].start));
    let earned = table.formulas(tab, "Earned premium", amount, |i| links.to(&given[i].premium));
    let on_level_factors =
        on_level_factors(tab, &mut table, starts, history, setting(Key::PolicyTerm) / 12.0);
    let premium = table.formulas(tab, "Premium at current rates", amount.bold(), |i| {
        earned.at(i) * on_level_factors.at(i)
    });
    let losses = table.formulas(tab, "Ultimate losses", amount, |i| links.to(&given[i].losses));
    let exposure = given[0].exposure.as_ref().map(|_| {
        table.formulas(tab, "Exposure", Format::Amount, |i| {
            given[i].exposure.as_ref().map(|figure| links.to(figure))
        })
    });
    let claims = given[0].claims.as_ref().map(|_| {
        table.formulas(tab, "Ultimate claims", Format::Amount, |i| {
            given[i].claims.as_ref().map(|figure| links.to(figure))
        })
    });
    let years = Years { starts, premium, losses, volume: exposure.unwrap_or(premium), claims };
    let trend =
        write_trend(tab, links, &years, if exposure.is_some() { "exposure" } else { "premium" });

    let mut figures = rows_under(tab, "Losses at future costs", 1);
    let date = setting(Key::RatesEffective);
    let effective = figures.figure(
        tab,
        "New rates start, in years",
        Format::Cents,
        when(is_number(date), in_years(date), starts.end() + 1.0),
    );
    let future = figures.figure(
        tab,
        "Their average accident date",
        Format::Cents,
        effective + (setting(Key::MonthsInEffect) + setting(Key::PolicyTerm)) / 24.0,
    );
    let mut table = Table::of_rows(figures.edge(), n);
    table.headers(tab, "Year", Format::General, |i| starts.at(i));
    let factors = table.formulas(tab, "Trend factor", Format::Fine, |i| {
        (1.0 + trend).power(future - starts.at(i) - 0.5)
    });
    let trended = table.formulas(tab, "Trended losses", amount, |i| losses.at(i) * factors.at(i));
    let loss_ratios =
        table.formulas(tab, "Loss ratio", Format::Percent, |i| trended.at(i) / years.premium.at(i));
    let by_premium =
        |i: usize| when(setting(Key::LatestYears).at_least((n - i) as f64), premium.at(i), 0.0);
    let weights = table.formulas(
        tab,
        "Weight",
        if given[0].weight.is_some() { Format::General } else { amount },
        |i| given[i].weight.as_ref().map_or_else(|| by_premium(i), |weight| links.to(weight)),
    );
    let mut figures = Table::of_rows(table.edge(), 1);
    let loss_ratio = figures.figure(
        tab,
        "Weighted loss ratio",
        Format::Percent.total(),
        sum_product([weights, loss_ratios]) / sum(weights),
    );
    let claims = claims.map(|claims| {
        figures.figure(
            tab,
            "Claims in the years that count",
            Format::Amount,
            sum_over(weights.above(0.0) * claims),
        )
    });
    let average_premium = exposure.map(|exposure| {
        figures.figure(
            tab,
            "Current rate per unit of exposure",
            Format::Fine,
            sum_over(weights * premium / exposure) / sum(weights),
        )
    });
    Some(Experienced {
        starts,
        on_level_factors,
        trend,
        loss_ratios,
        loss_ratio,
        claims,
        average_premium,
    })
}
