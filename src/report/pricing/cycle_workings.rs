//! The Cycle Workings tab: prices, the company's triangles, and what it estimates at each year's end.
//!
//! Years are counted from the first that is shown. Those before it give the company a past.

use super::{columns_under, rows_under};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab};
use crate::study::pricing::cycle::Cycle;
use crate::study::settings::Key;
use crate::study::tables::TableKind;

/// The most years that a setting looks back.
const LOOK_BACK: usize = 10;

/// Columns by year end, from the year before the first that is shown.
pub struct Workings {
    pub years: Span,
    pub ultimates: Span,
    pub paid_in_year: Span,
    pub required: Span,
    /// By the setting, then with one, two and three link ratios averaged.
    pub carried: [Span; 4],
    /// For the following year.
    pub premium: Span,
}

/// A block under a heading, with years down and ages across.
fn block(
    tab: &mut Tab,
    title: &str,
    years: Span,
    ages: usize,
    format: Format,
    cell: impl Fn(Span, usize, usize) -> Expr,
) -> Span {
    let mut table = columns_under(tab, title, years.count());
    table.formulas(tab, "Year", Format::Whole, |row| Expr::from(years.at(row)));
    let (top, left) = table.edge();
    let cells = tab.span((top + 1, left), years.count(), ages);
    for age in 0..ages {
        tab.header((top, left + age), age as f64, Format::Whole);
        for row in 0..years.count() {
            tab.formula(cells.cell(row, age).position(), cell(cells, row, age), format);
        }
    }
    cells
}

/// Gives the years, and the prices in each, which are 1 in year number `base`.
fn write_prices(tab: &mut Tab, given: &[Span], base: usize, count: usize) -> (Span, Span) {
    let mut table = columns_under(tab, "Prices", count);
    let years = table.formulas(tab, "Year", Format::Whole, |row| {
        given[0].at(0).fixed() + (row as f64 - base as f64 - 1.0)
    });
    let rates = table.formulas(tab, "Inflation", Format::Percent, |row| {
        Expr::from(given[1].at(row.saturating_sub(base + 1).min(given[1].count() - 1)))
    });
    let prices = table.reserve(tab, "Price level", Format::Fine);
    for row in (base..count).chain((0..base).rev()) {
        let price = match row.cmp(&base) {
            std::cmp::Ordering::Less => prices.at(row + 1) / (1.0 + rates.at(row + 1)),
            std::cmp::Ordering::Equal => 1.0.into(),
            std::cmp::Ordering::Greater => prices.at(row - 1) * (1.0 + rates.at(row)),
        };
        tab.formula(prices.at(row).position(), price, Format::Fine);
    }
    (years, prices)
}

/// Writes the tab.
pub fn write(draft: &mut Draft, cycle: &Cycle, amount: Format) -> Option<Workings> {
    let (&[counts, costs, reported_in, paid_in], inflation) = (
        draft.inputs.table(TableKind::ClaimGroups)?,
        draft.inputs.table(TableKind::CycleInflation)?,
    ) else {
        return None;
    };
    let purpose = "Years run down and ages across. The early years only give the company a past to look back on.";
    let (tab, setting) =
        (&mut new_tab(&mut draft.book, Rank::PricingWorkings, "Cycle Workings", purpose), |key| {
            draft.inputs.get(key)
        });
    let last = cycle.company.last_age() as usize;
    let (base, ends, ages) = (last + LOOK_BACK, cycle.years.len() + 1, last + 1);

    let mut profile = rows_under(tab, "An accident year, before inflation", ages);
    let age = profile.headers(tab, "Age", Format::Whole, |age| age as f64);
    let (value, paid_in) = (|| counts.fixed() * costs.fixed(), paid_in.fixed());
    let falls_due = profile.formulas(tab, "Paid at this age", amount, |j| {
        sum_over(paid_in.equals(age.at(j)) * value())
    });
    let open = profile.formulas(tab, "Reported and unpaid", amount, |j| {
        sum_over(reported_in.fixed().at_most(age.at(j)) * paid_in.above(age.at(j)) * value())
    });
    draft.checks.ties(
        "Inflation cycle: every claim is paid by the last age shown",
        sum(falls_due),
        sum_over(value()),
    );
    let (all_years, prices) = write_prices(tab, inflation, base, base + ends + last);
    let (origins, years) = (all_years.part(..base + ends), all_years.part(base..base + ends));
    let paid = block(tab, "Paid to date, by accident year", origins, ages, amount, |own, i, j| {
        let payment = falls_due.at(j).fixed_row() * prices.at(i + j);
        if j == 0 { payment } else { own.cell(i, j - 1) + payment }
    });
    let reported =
        block(tab, "Reported to date, by accident year", origins, ages, amount, |_, i, j| {
            paid.cell(i, j) + open.at(j).fixed_row() * prices.at(i + j)
        });
    let ratios = block(
        tab,
        "Link ratios to the next age, by accident year",
        origins,
        ages,
        Format::Fine,
        |_, i, j| {
            if j == last { 1.0.into() } else { reported.cell(i, j + 1) / reported.cell(i, j) }
        },
    );
    let diagonal = |tab: &mut Tab, title: &str, of: Span| {
        block(tab, title, years, ages, amount, |_, y, j| of.cell(base + y - j, j).into())
    };
    let (reported_then, paid_then) = (
        diagonal(tab, "Reported to date, by year end", reported),
        diagonal(tab, "Paid to date, by year end", paid),
    );

    let averaged = [
        ("as set", Expr::from(setting(Key::RatiosAveraged))),
        ("of one", 1.0.into()),
        ("of two", 2.0.into()),
        ("of three", 3.0.into()),
    ];
    let to_ultimate = averaged.map(|(name, m)| {
        let factors = block(
            tab,
            &format!("Average {name} of the latest link ratios, by year end"),
            years,
            ages,
            Format::Fine,
            |_, y, j| {
                let window = base + y - j - LOOK_BACK..base + y - j;
                sum_over(
                    (years.at(y) - origins.part(window.clone())).at_most(m.clone() + age.at(j))
                        * ratios.column(j).part(window),
                ) / &m
            },
        );
        block(tab, "Its factors to ultimate", years, ages, Format::Fine, |_, y, j| {
            product(factors.row(y).part(j..))
        })
    });
    let estimates =
        block(tab, "Estimated ultimates, by year end", years, LOOK_BACK, amount, |_, y, j| {
            if j < last {
                reported_then.cell(y, j) * to_ultimate[0].cell(y, j)
            } else {
                paid.cell(base + y - j, last).into()
            }
        });
    let (top, left) = estimates.cell(0, 0).position();
    let estimate_ages = tab.span((top - 1, left), 1, LOOK_BACK).fixed();

    let mut table = columns_under(tab, "At each year's end", ends);
    let years = table.formulas(tab, "Year", Format::Whole, |y| Expr::from(years.at(y)));
    let ultimates =
        table.formulas(tab, "Ultimate", amount, |y| Expr::from(paid.cell(base + y, last)));
    let paid_in_year = table.formulas(tab, "Paid in the year", amount, |y| {
        sum(falls_due.fixed()) * prices.at(base + y)
    });
    let required = table.formulas(tab, "Required", amount, |y| {
        sum(paid.column(last).part(base + y - last..=base + y)) - sum(paid_then.row(y))
    });
    let carried = [(0, "Carried"), (1, "With one ratio"), (2, "With two"), (3, "With three")].map(
        |(k, label)| {
            table.formulas(tab, label, amount, |y| {
                sum_product([reported_then.row(y), to_ultimate[k].row(y)]) - sum(paid_then.row(y))
            })
        },
    );
    // The same claims are paid every year, so their average cost moves as prices do.
    let [back, experience]: [Cell; 2] =
        [Key::CycleTrendYears, Key::CycleExperienceYears].map(setting);
    let trend = table.formulas(tab, "Trend in average paid cost", Format::Fine, |y| {
        (prices.at(base + y) / index(prices.fixed(), (base + y + 1) as f64 - back))
            .power(1.0 / back)
    });
    let premium = table.formulas(tab, "Next year's premium", amount, |y| {
        sum_over(
            estimate_ages.below(experience)
                * estimates.row(y)
                * trend.at(y).power(estimate_ages + 1.0),
        ) / experience
            / setting(Key::PermissibleLossRatio)
    });
    Some(Workings { years, ultimates, paid_in_year, required, carried, premium })
}
