//! The Loss Rating tab: how a premium from past losses lags inflation (Ferguson).

use super::columns_under;
use crate::ratemaking::loss_rating::Scheme;
use crate::report::summary::{Summary, sentence};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Series, Span, Tab, Table};
use crate::study::figures::FigureKind;
use crate::study::settings::Key;

/// The longest horizon, and that with the longest experience period: all are laid out, so both settings stay live.
const RATED_YEARS: usize = 40;
const ALL_YEARS: usize = 60;
const GRID_RATES: [f64; 6] = [0.0, 0.03, 0.06, 0.07, 0.1, 0.15];
const GRID_HORIZONS: [f64; 5] = [1.0, 5.0, 10.0, 20.0, 40.0];
const NO_PREMIUM: &str = "no premium";

/// Ferguson's a, R, LCF and n.
#[derive(Clone, Copy)]
struct Terms {
    a: Cell,
    r: Cell,
    lcf: Cell,
    n: Cell,
}

impl Terms {
    fn gross(self, inflation: Cell, year: Cell) -> Expr {
        self.a * (1.0 + inflation).power(year - 1.0)
    }

    fn limit(self, i: Cell) -> Expr {
        let Self { a, r, lcf, n } = self;
        let lasts = any([i.above(0.0), r.equals(0.0), all([i.equals(0.0), a.above(r)])]);
        when(
            lasts,
            when(i.equals(0.0), 1.0, n * (1.0 + i).power(n) * i / ((1.0 + i).power(n) - 1.0)) / lcf,
            NO_PREMIUM,
        )
    }
}

fn ratio(losses: impl Into<Expr>, premium: Expr) -> Expr {
    when(premium.clone().above(0.0), losses.into() / premium, NO_PREMIUM)
}

/// Writes the tab and its part of Summary.
pub fn write(draft: &mut Draft, summary: &Summary, scheme: &Scheme, horizon: usize) {
    let setting = |key| draft.inputs.get(key);
    let terms = Terms {
        a: setting(Key::GrossLoss),
        r: setting(Key::Retention),
        lcf: setting(Key::ConversionFactor),
        n: setting(Key::ExperiencePeriod),
    };
    let (inflation, t, n, amount) = (
        setting(Key::LossInflation),
        setting(Key::PlanningHorizon),
        terms.n,
        Format::for_amounts(scheme.gross_loss),
    );
    let tab = &mut new_tab(
        &mut draft.book,
        Rank::Pricing,
        "Loss Rating",
        "Each premium is the average past loss times a factor, so it lags inflation; more so \
         above a retention. After Ferguson.",
    );
    let (grid_top, years_top) = (Tab::TOP + 8, Tab::TOP + Chart::ROWS + 3);
    tab.heading((years_top, 0), "The rated years");
    let mut rated = Table::of_columns((years_top + 1, 0), RATED_YEARS);
    let numbers = rated.formulas(tab, "Rated year", Format::Whole, |k| Expr::from(k as f64 + 1.0));
    let mut workings = columns_under(tab, "Workings, from the first year of experience", ALL_YEARS);
    let years = workings.formulas(tab, "Year", Format::Whole, |k| Expr::from(k as f64 + 1.0));
    let gross =
        workings.formulas(tab, "Gross loss", amount, |k| terms.gross(inflation, years.at(k)));
    let excess = workings
        .formulas(tab, "Above the retention", amount, |k| max(gross.at(k) - terms.r, 0.0))
        .fixed();

    let losses = rated.formulas(tab, "Loss", amount, |k| index(excess, n + numbers.at(k)));
    let in_window =
        |k: usize| years.fixed().at_least(numbers.at(k)) * years.fixed().below(numbers.at(k) + n);
    let premium =
        rated.formulas(tab, "Premium", amount, |k| sum_over(in_window(k) * excess) / n * terms.lcf);
    let yearly = rated
        .formulas(tab, "Loss ratio", Format::Rate, |k| ratio(losses.at(k), premium.at(k).into()));
    let so_far = |column: Span, k: usize| sum(column.at(0).fixed().to(column.at(k)));
    let to_date = rated.formulas(tab, "From inception", Format::Rate, |k| {
        ratio(so_far(losses, k), so_far(premium, k))
    });

    let mut figures = Table::of_rows((Tab::TOP + 2, 0), 1);
    let first = figures.figure(tab, "Loss ratio in the first year", Format::Rate, yearly.at(0));
    let over = figures.figure(
        tab,
        "From inception to the horizon",
        Format::Rate.bold(),
        index(to_date, t),
    );
    let limit = figures.figure(tab, "In the limit", Format::Rate, terms.limit(inflation));
    let needed = figures.figure(
        tab,
        "Conversion factor that meets the target",
        Format::Fine.bold(),
        if_error(over * terms.lcf / setting(Key::TargetLossRatio), NO_PREMIUM),
    );
    let intended =
        figures.figure(tab, "Loss ratio without inflation", Format::Rate, 1.0 / terms.lcf);
    write_grid(tab, grid_top, terms, &mut workings, years);

    let found = sentence(
        "Loss rating would give a loss ratio of {} without inflation, and gives {} over {} years.",
        &[(intended, Format::Percent), (over, Format::Percent), (t, Format::Whole)],
    );
    let remedy = sentence(
        "A conversion factor of {} in place of {} would meet the target of {}.",
        &[
            (needed, Format::Factor),
            (terms.lcf, Format::Factor),
            (setting(Key::TargetLossRatio), Format::Percent),
        ],
    );
    let cells = [
        tab.headline(
            (Tab::TOP, 0),
            if_error(found, "Losses stay within the retention, so loss rating charges nothing."),
        ),
        tab.sentence((Tab::TOP + 1, 0), if_error(remedy, "")),
    ];
    let shown = ..horizon.max(10);
    let chart = Chart::lines(
        "Loss ratio",
        ("Rated year", Format::Whole),
        ("Loss over premium", Format::Percent),
    );
    tab.chart(
        (Tab::TOP + 2, 8),
        chart.with([
            Series::new("In the year", numbers.part(shown), yearly.part(shown)),
            Series::new("From inception", numbers.part(shown), to_date.part(shown)).dashed(),
        ]),
    );
    for (what, cell, figure) in [
        ("in the first year", first, scheme.loss_ratio(1)),
        ("to the horizon", over, scheme.loss_ratio(horizon)),
        ("in the limit", limit, scheme.limit()),
    ] {
        draft.checks.engine(
            format!("Loss rating: loss ratio {what}"),
            number_or(cell, 0.0),
            figure.unwrap_or(0.0),
        );
    }
    draft.index.figure(&FigureKind::LossRatedRatio, "", over);
    summary.repeat(&mut draft.book, cells);
}

/// Loss ratios from inception, by inflation and horizon.
fn write_grid(tab: &mut Tab, top: usize, terms: Terms, workings: &mut Table, years: Span) {
    tab.heading((top, 0), "From inception, by inflation and years rated");
    let (n, rates) = (
        terms.n,
        Table::of_columns((top + 1, 0), GRID_RATES.len()).formulas(
            tab,
            "Inflation",
            Format::Percent,
            |i| Expr::from(GRID_RATES[i]),
        ),
    );
    let excess: Vec<Span> = rates
        .cells()
        .enumerate()
        .map(|(i, rate)| {
            workings.formulas(tab, &format!("At rate {}", i + 1), Format::Amount, |k| {
                max(terms.gross(rate.fixed(), years.at(k)) - terms.r, 0.0)
            })
        })
        .collect();
    for (column, horizon) in (1..).zip(GRID_HORIZONS) {
        let t = tab.header((top + 1, column), horizon, Format::Whole).fixed();
        let uses = workings.formulas(
            tab,
            &format!("Premiums it enters in {horizon}"),
            Format::Whole,
            |k| max(min(years.at(k), t) + n - max(years.at(k), n), 0.0),
        );
        for (i, excess) in excess.iter().enumerate() {
            let losses = sum_over(years.above(n) * years.at_most(n + t) * *excess);
            tab.formula(
                (top + 2 + i, column),
                ratio(losses, sum_product([uses, *excess]) * terms.lcf / n),
                Format::Rate,
            );
        }
    }
    Table::of_columns((top + 1, GRID_HORIZONS.len() + 1), GRID_RATES.len()).formulas(
        tab,
        "Limit",
        Format::Rate,
        |i| terms.limit(rates.at(i)),
    );
}
