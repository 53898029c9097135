//! The Loss Generator tab for triangles: one iteration's future payments, by origin and period.

use crate::report::economy::PathCells;
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::study::range_model::MOST_LISTED_CLAIMS;
use crate::study::ranges::{Ranges, ShownPayments};
use crate::study::segment::Segment;
use crate::study::settings::Key;

/// A segment whose payments can be listed.
pub struct Listing<'a> {
    pub segment: &'a Segment,
    pub shown: &'a ShownPayments,
    /// Its cells on the Cash Flows tab, by origin and period.
    pub cash_flows: Span,
}

struct Payment<'a> {
    of: &'a Listing<'a>,
    slot: usize,
    origin: usize,
    period: usize,
    step: usize,
}

/// Writes the tab, and gives its nominal and economic totals. `totals` are the engine's, over all
/// that is simulated; what is not listed of them is carried as one line.
pub fn write(
    draft: &mut Draft,
    name: &str,
    ranges: &Ranges,
    listings: &[Listing],
    totals: [f64; 2],
    path: &PathCells,
    format: Format,
) -> [Cell; 2] {
    let steps_a_year = ranges.plan.shared.economy.steps_a_year;
    let all = listings.iter().flat_map(|of| {
        let payment = move |(slot, (origin, period))| Payment {
            of,
            slot,
            origin,
            period,
            step: of.shown.schedule.payment_step(period, steps_a_year),
        };
        of.shown.schedule.slots().enumerate().map(payment)
    });
    let payments: Vec<Payment> = all
        .filter(|payment| payment.step <= path.discount.count())
        .take(MOST_LISTED_CLAIMS)
        .collect();
    let unlisted = [0, 1].map(|k| {
        totals[k]
            - payments.iter().map(|payment| payment.of.shown.values[payment.slot][k]).sum::<f64>()
    });
    let has_unlisted = payments.is_empty() || unlisted[0].abs() > 1e-11 * totals[0].abs().max(1.0);

    let purpose = format!(
        "Each future payment of iteration {}: the selected cash flow, the bootstrap's departure from it, and inflation and discount along the simulated path.",
        ranges.plan.shown + 1
    );
    let mut tab = new_tab(&mut draft.book, Rank::LossGenerator, name, &purpose);
    let tab = &mut tab;
    let above = 1 + usize::from(has_unlisted);
    let at = |row: usize| row.checked_sub(above).map(|index| &payments[index]);
    let mut table = Table::of_columns((Tab::TOP, 0), above + payments.len());
    let names = table.formulas(tab, "Segment", Format::Text, |row| {
        at(row).map(|p| p.of.segment.name.as_str().into())
    });
    table.formulas(tab, "Origin", Format::Text, |row| {
        at(row).map(|p| p.of.segment.axes.origins[p.origin].label.as_str().into())
    });
    table.formulas(tab, "Period ending, months from now", Format::Whole, |row| {
        at(row).map(|p| (f64::from(p.of.shown.schedule.months) * (p.period + 1) as f64).into())
    });
    let selected = table.formulas(tab, "Selected cash flow", format, |row| {
        at(row)
            .filter(|p| p.period < p.of.cash_flows.columns())
            .map(|p| p.of.cash_flows.cell(p.origin, p.period).into())
    });
    let values = |tab: &mut Tab,
                  table: &mut Table,
                  label: &str,
                  format: Format,
                  value: &dyn Fn(&Payment) -> f64| {
        table.simulated(tab, label, format, |row| at(row).map(value))
    };
    let is_deflated = listings.iter().any(|of| of.shown.schedule.past.is_some());
    let taken_out = is_deflated.then(|| {
        values(tab, &mut table, "Less the inflation in it", format, &|p| {
            p.of.shown.slots[p.slot][0]
        })
    });
    let departures =
        values(tab, &mut table, "Bootstrap's departure", format, &|p| p.of.shown.slots[p.slot][1]);
    let before = table.formulas(tab, "Payment before inflation", format, |row| {
        at(row).map(|_| {
            taken_out
                .map_or(selected.at(row).into(), |taken_out| selected.at(row) - taken_out.at(row))
                + departures.at(row)
        })
    });

    let elapsed = table.formulas(tab, "Steps since the accident", Format::Whole, |row| {
        at(row).map(|p| (p.of.shown.fixed[p.origin].steps as f64).into())
    });
    let steps = table.formulas(tab, "Steps to payment", Format::Whole, |row| {
        at(row).map(|p| (p.step as f64).into())
    });
    let past = is_deflated.then(|| {
        let at_accident = values(tab, &mut table, "Prices at the accident", Format::Fine, &|p| {
            p.of.shown.fixed[p.origin].at_accident
        });
        (
            at_accident,
            values(tab, &mut table, "Prices since, on average", Format::Fine, &|p| {
                p.of.shown.fixed[p.origin].since
            }),
        )
    });
    let [k, m, n] = [Key::FixedAtStart, Key::FixedAtSettlement, Key::FixedSpeed]
        .map(|key| draft.inputs.get(key));
    let gradual = table.formulas(tab, "Price of the gradual share", Format::Fine, |row| {
        let (listed, elapsed) = (..at(row)?.step, elapsed.at(row));
        let fixed_by = |step: Expr| (step / (elapsed + steps.at(row))).power(n);
        let (numbers, prices) =
            (path.step_numbers.part(listed).fixed(), path.prices.part(listed).fixed());
        let so_far = past.map_or(fixed_by(elapsed.into()), |(_, since)| {
            fixed_by(elapsed.into()) * since.at(row)
        });
        Some(
            so_far
                + sum_over(
                    (fixed_by(elapsed + numbers) - fixed_by(elapsed + numbers - 1.0)) * prices,
                ),
        )
    });
    let levels = table.formulas(tab, "Price level", Format::Fine, |row| {
        let at_start = past.map_or(k.into(), |(at_accident, _)| k * at_accident.at(row));
        at(row).map(|_| {
            at_start
                + (1.0 - k - m) * gradual.at(row)
                + m * index(path.cost_index.fixed(), steps.at(row))
        })
    });
    let divisors = values(tab, &mut table, "Level already in the cash flow", Format::Fine, &|p| {
        p.of.shown.slots[p.slot][2]
    });
    let inflation = table.formulas(tab, "Inflation factor", Format::Fine, |row| {
        at(row).map(|_| levels.at(row) / divisors.at(row))
    });
    let discount = table.formulas(tab, "Discount factor", Format::Fine, |row| {
        at(row).map(|_| index(path.discount.fixed(), steps.at(row)))
    });
    let nominal = table.formulas(tab, "Nominal value", format, |row| {
        at(row).map(|_| before.at(row) * inflation.at(row))
    });
    let economic = table.formulas(tab, "Economic value", format, |row| {
        at(row).map(|_| nominal.at(row) * discount.at(row))
    });

    tab.formula(names.at(0).position(), "Total", Format::Text.bold());
    if has_unlisted {
        tab.label(names.at(1).position(), "Payments not listed");
        [nominal, economic]
            .into_iter()
            .zip(unlisted)
            .for_each(|(column, rest)| _ = tab.simulated(column.at(1).position(), rest, format));
    }
    tab.freeze((Tab::TOP + 2, 2));
    [nominal, economic]
        .map(|column| tab.formula(column.at(0).position(), sum(column.part(1..)), format.bold()))
}
