//! The Claim Cost Index tab: inflation parameters fitted to a history, beside those in use.

use crate::economy::cost_index::History;
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Series, Span, Tab, Table};
use crate::study::settings::Key;
use crate::study::tables::TableKind;

const NAME: &str = "Claim Cost Index";
const NO_FIT: &str = "no fit";

/// The cells that hold the inflation parameters in effect.
pub struct InUse {
    pub slope: Cell,
    pub intercept: Cell,
    pub speed: Cell,
    pub mean: Cell,
    pub volatility: Cell,
}

/// Each parameter's setting, label, defined name and format, and the word that adopts its fit.
const PARAMETERS: [(Key, &str, &str, Format, &str); 5] = [
    (
        Key::CostSlope,
        "Claim cost regression slope",
        "Cost_Slope_In_Use",
        Format::Fine,
        "regression",
    ),
    (
        Key::CostIntercept,
        "Claim cost regression intercept",
        "Cost_Intercept_In_Use",
        Format::Rate,
        "regression",
    ),
    (
        Key::InflationSpeed,
        "Inflation: mean-reversion speed",
        "Inflation_Speed_In_Use",
        Format::Fine,
        "mean reversion",
    ),
    (
        Key::InflationMean,
        "Inflation: long-term mean",
        "Inflation_Mean_In_Use",
        Format::Rate,
        "mean reversion",
    ),
    (
        Key::InflationVolatility,
        "Inflation: volatility",
        "Inflation_Volatility_In_Use",
        Format::Rate,
        "mean reversion",
    ),
];

/// Writes the tab if there is a history. Without one, the parameters in use are the inputs.
pub fn write(draft: &mut Draft, history: Option<&History>) -> InUse {
    let mut cells = PARAMETERS.map(|(key, ..)| draft.inputs.get(key));
    if let (Some(history), Some(&[_, general, costs])) =
        (history, draft.inputs.table(TableKind::CostHistory))
    {
        cells = write_fit(draft, history, general, costs);
    }
    let [slope, intercept, speed, mean, volatility] = cells;
    InUse { slope, intercept, speed, mean, volatility }
}

fn write_fit(draft: &mut Draft, history: &History, general: Span, costs: Span) -> [Cell; 5] {
    let purpose = "Claim cost inflation regressed on general inflation, and general inflation on that of the year before.";
    let mut tab = new_tab(&mut draft.book, Rank::CostIndex, NAME, purpose);
    let tab = &mut tab;
    let years = history.years.len();
    let mut table = Table::of_columns((Tab::TOP + 11, 0), years);
    table.formulas(tab, "Year", Format::Text, |i| Expr::from(history.years[i]));
    let general =
        table.formulas(tab, "General inflation", Format::Rate, |i| Expr::from(general.at(i)));
    let costs = table.formulas(tab, "Claim costs", Format::Rate, |i| Expr::from(costs.at(i)));

    let mut rows = Table::of_rows((Tab::TOP, 0), 3);
    rows.headers(tab, "Parameter", Format::General, |i| {
        ["Fitted", "On the Input tab", "In use"][i]
    });
    let speed = rows.upcoming(tab, 2).at(0);
    let (regression, reversion) = (history.regression(), history.mean_reversion());
    let lagged = || (general.part(1..), general.part(..years - 1));
    let fits = [
        regression.map(|line| (slope(costs, general), line.slope)),
        regression.map(|line| (intercept(costs, general), line.intercept)),
        reversion.map(|fit| (1.0 - slope(lagged().0, lagged().1), fit.speed)),
        reversion.map(|fit| (intercept(lagged().0, lagged().1) / speed, fit.mean)),
        reversion.map(|fit| (residual_sd(lagged().0, lagged().1), fit.volatility)),
    ];
    let adopted = draft.inputs.get(Key::UseFitted);
    let cells: [(Cell, Cell); 5] = std::array::from_fn(|i| {
        let (key, label, name, format, word) = PARAMETERS[i];
        let row = rows.upcoming(tab, 0);
        let (fitted, typed) = (row.at(0), row.at(1));
        rows.formulas(tab, label, format, |column| match column {
            0 => fits[i].as_ref().map_or(NO_FIT.into(), |(formula, _)| if_error(formula, NO_FIT)),
            1 => draft.inputs.get(key).into(),
            _ => when(
                all([any([adopted.equals(word), adopted.equals("both")]), is_number(fitted)]),
                fitted,
                typed,
            ),
        });
        if let Some((_, figure)) = fits[i] {
            draft.checks.engine(format!("{NAME}: {}", label.to_lowercase()), fitted, figure);
        }
        (fitted, tab.book.define(name, row.at(2)))
    });
    let through_origin =
        if_error(sum_product([general, costs]) / sum_product([general, general]), NO_FIT);
    let through_origin = Table::of_rows(rows.edge(), 1).figure(
        tab,
        "Slope with no intercept",
        Format::Fine,
        through_origin,
    );
    if history.slope_through_origin().is_finite() {
        draft.checks.engine(
            format!("{NAME}: slope with no intercept"),
            through_origin,
            history.slope_through_origin(),
        );
    }
    let caution = match reversion {
        Some(fit) if fit.speed >= 1.0 => {
            " A speed above 1 means that these years show no persistence at all, so the fit says little about the long run."
        }
        None => " Mean reversion needs four years or more that tend back to a mean.",
        _ => "",
    };
    tab.note(
        (rows.edge().0 + 2, 0),
        format!("Use Fitted Parameters, on the Input tab, adopts the fit.{caution}"),
    );

    let line = table.formulas(tab, "Fitted claim costs", Format::Rate, |i| {
        regression
            .map(|_| if_error(cells[1].0.fixed() + cells[0].0.fixed() * general.at(i), NO_FIT))
    });
    let in_use = table.formulas(tab, "Claim costs as in use", Format::Rate, |i| {
        cells[1].1 + cells[0].1 * general.at(i)
    });
    let chart = Chart::lines(
        "Claim costs against general inflation",
        ("General inflation", Format::Percent),
        ("Claim cost inflation", Format::Percent),
    );
    let series = [
        Series::new("History", general, costs).dots(),
        Series::new("Fitted", general, line),
        Series::new("In use", general, in_use),
    ];
    tab.chart((Tab::TOP, 6), chart.with(series));
    cells.map(|(_, in_use)| in_use)
}
