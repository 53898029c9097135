//! The tail factors on a Development tab.

use super::frame::{Frame, UNDEFINED};
use crate::report::inputs::Inputs;
use crate::reserving::tail::{LARGEST, PERIODS, SMALLEST_FITTED};
use crate::sheet::functions::*;
use crate::sheet::{Compare, Expr, Format, Span, Tab, Table};
use crate::study::settings::Key;

/// The tails side by side, and the one that the setting names.
pub struct Tails {
    pub curves: [(&'static str, Expr); 3],
    pub by_settings: Expr,
}

/// Writes the workings from row `top`. `selected` has the factors, and a last cell for the tail.
pub fn write(tab: &mut Tab, top: usize, frame: &Frame, inputs: &Inputs, selected: Span) -> Tails {
    let last = frame.columns() - 1;
    tab.heading((top, 0), "Workings: tail curves");
    let mut rows = Table::of_rows((top + 1, 0), last + 1);
    rows.headers(tab, "Months", Format::Fine, |j| frame.interval(j));
    let step = frame.ages.at(last).fixed() - frame.ages.at(last - 1).fixed();
    let periods = rows.formulas(tab, "Age in periods", Format::Cents, |j| frame.ages.at(j) / &step);
    let log_periods = rows.formulas(tab, "Its logarithm", Format::Fine, |j| ln(periods.at(j)));
    let logs = rows.formulas(tab, "ln(factor - 1)", Format::Fine, |j| {
        (j < last).then(|| {
            when(selected.at(j).above(SMALLEST_FITTED), ln(selected.at(j) - 1.0), UNDEFINED)
        })
    });

    let mut fits = Table::of_rows((rows.edge().0 + 1, 0), 2);
    fits.headers(tab, "Curve", Format::Fine, |curve| ["Exponential", "Inverse power"][curve]);
    let (y, x) = (logs.part(..last), [periods.part(..last), log_periods.part(..last)]);
    let slopes = fits.formulas(tab, "Slope", Format::Fine, |curve| {
        when(count(y).above(1.0), slope(y, x[curve]), 0.0)
    });
    let intercepts = fits.formulas(tab, "Intercept", Format::Fine, |curve| {
        when(count(y).above(1.0), intercept(y, x[curve]), 0.0)
    });
    let [products, tails] = ["Product of the factors below", "Tail, if the curve falls"]
        .map(|label| fits.reserve(tab, label, Format::Fine));

    let mut table = Table::of_columns((fits.edge().0 + 1, 0), PERIODS);
    let ages = table.upcoming(tab, 0);
    table.formulas(tab, "Age in periods", Format::Cents, |n| {
        n.checked_sub(1).map_or(periods.end().into(), |n| ages.at(n) + 1.0)
    });
    let [exponential, inverse_power] = [0, 1].map(|curve| {
        let (slope, intercept) = (slopes.at(curve).fixed_row(), intercepts.at(curve).fixed_row());
        let factors =
            table.formulas(tab, ["Exponential", "Inverse power"][curve], Format::Fine, |n| {
                let age = ages.at(n).fixed_column();
                when(
                    slope.below(0.0),
                    1.0 + exp(intercept + slope * if curve == 0 { age.into() } else { ln(age) }),
                    1.0,
                )
            });
        // The cap keeps a curve that barely falls from filling the cell with digits.
        let product = tab.formula(
            products.at(curve).position(),
            if_error(min(product(factors), 10.0 * LARGEST), 10.0 * LARGEST),
            Format::Fine,
        );
        tab.formula(
            tails.at(curve).position(),
            when(all([slope.below(0.0), product.at_most(LARGEST)]), product, UNDEFINED),
            Format::Fine,
        )
    });

    let (setting, bondy) = (inputs.get(Key::Tail), selected.at(last - 1));
    let is = |name: &str| setting.equals(name);
    let choice = 1.0
        + is("exponential")
        + 2.0 * is("inverse power")
        + 3.0 * is("bondy")
        + 4.0 * is_number(setting);
    let named = choose([
        choice,
        1.0.into(),
        exponential.into(),
        inverse_power.into(),
        bondy.into(),
        setting.into(),
    ]);
    let named = tab.formula((top + 1, last + 2), named, Format::Fine);
    tab.heading((top, last + 2), "The tail that the setting names");
    Tails {
        curves: [
            ("Exponential tail", exponential.into()),
            ("Inverse power tail", inverse_power.into()),
            ("Bondy tail", bondy.into()),
        ],
        by_settings: number_or(named, 1.0),
    }
}
