//! The Loss Generator tab: one iteration, claim by claim.

use super::settlement;
use crate::report::economy::{PathCells, workings};
use crate::report::inputs::Inputs;
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Tab, Table, grouped};
use crate::simulation::claims::RangeModel;
use crate::study::range_model::{MOST_LISTED_CLAIMS, MOST_LISTED_STEPS, Shown};
use crate::study::settings::Key;

const SETTLEMENT_COLUMN: usize = 11;

/// Writes the tab, and gives its nominal and economic totals.
pub fn write(draft: &mut Draft, model: &RangeModel, shown: &Shown, path: &PathCells) -> [Cell; 2] {
    let (claims, unlisted) = (&shown.claims, model.claims - shown.claims.len());
    let mut purpose = format!(
        "Each claim of iteration {}: its size at today's prices, when it settles, and what it then costs and is worth.",
        shown.iteration + 1
    );
    if unlisted > 0 {
        let most = grouped(MOST_LISTED_CLAIMS as f64, 0);
        purpose += &format!(
            " Listed are those among the first {most} that settle within {MOST_LISTED_STEPS} steps."
        );
    }
    let mut tab = new_tab(&mut draft.book, Rank::LossGenerator, "Loss Generator", &purpose);
    let tab = &mut tab;
    let mut side = workings(tab, settlement::columns(&draft.inputs) + SETTLEMENT_COLUMN + 1);
    let severity_of = severity_formula(tab, &mut side, &draft.inputs);
    let mut distribution =
        settlement::write(tab, (Tab::TOP, SETTLEMENT_COLUMN), &mut side, &draft.inputs, path);

    // The total, and the line that carries the unlisted claims, stand above the claims.
    let above = 1 + usize::from(unlisted > 0);
    let claim = |row: usize| row.checked_sub(above).map(|index| &claims[index]);
    let each = |row: usize, formula: &dyn Fn() -> Expr| claim(row).map(|_| formula());
    let amount = if model.mean < 10.0 { Format::Fine } else { Format::Cents };
    let mut table = Table::of_columns((Tab::TOP, 0), above + claims.len());
    let numbers = table.formulas(tab, "Claim", Format::Text, |i| {
        claim(i).map(|claim| Expr::from(claim.number as f64))
    });
    let mut draws = |name: &str, draw: fn(&crate::simulation::claims::Claim) -> f64| {
        let column = table.reserve(tab, name, Format::Fine);
        for (claim, cell) in claims.iter().zip(column.cells().skip(above)) {
            tab.simulated(cell.position(), draw(claim), Format::Fine);
        }
        column
    };
    let for_severity = draws("Random number for severity", |claim| claim.severity_random);
    let for_settlement = draws("Random number for settlement", |claim| claim.settlement_random);
    let severity =
        table.formulas(tab, "Severity", amount, |i| each(i, &|| severity_of(for_severity.at(i))));
    let steps = table.formulas(tab, "Settlement step", Format::Whole, |i| {
        each(i, &|| position(for_settlement.at(i), distribution.before.fixed(), 1.0))
    });
    table.formulas(tab, "Years to settlement", Format::Fine, |i| {
        each(i, &|| steps.at(i) / path.steps_a_year)
    });
    let inflation = table.formulas(tab, "Inflation factor", Format::Fine, |i| {
        each(i, &|| index(path.inflation_factors.fixed(), steps.at(i)))
    });
    let discount = table.formulas(tab, "Discount factor", Format::Fine, |i| {
        each(i, &|| index(path.discount.fixed(), steps.at(i)))
    });
    let nominal = table
        .formulas(tab, "Nominal value", amount, |i| each(i, &|| severity.at(i) * inflation.at(i)));
    let economic = table
        .formulas(tab, "Economic value", amount, |i| each(i, &|| nominal.at(i) * discount.at(i)));

    tab.formula(numbers.at(0).position(), "Total", Format::Text.bold());
    if unlisted > 0 {
        tab.label(numbers.at(1).position(), &format!("{} not listed", grouped(unlisted as f64, 0)));
        for (column, total) in [severity, nominal, economic].into_iter().zip(shown.unlisted) {
            tab.simulated(column.at(1).position(), total, amount);
        }
    }
    let [severity, nominal, economic] = [severity, nominal, economic]
        .map(|column| tab.formula(column.at(0).position(), sum(column.part(1..)), amount.bold()));
    let counts = distribution.table.formulas(tab, "Claims settled", Format::Amount, |j| {
        count_if(steps.fixed(), distribution.steps.at(j))
    });
    tab.freeze((Tab::TOP + 1, 1));

    let engine = claims.iter().map(|claim| claim.severity).sum::<f64>() + shown.unlisted[0];
    draft.checks.engine("Loss Generator: total severity", severity, engine);
    draft.checks.ties(
        "Loss Generator: every listed claim settles once",
        sum(counts),
        count(for_severity),
    );
    [nominal, economic]
}

/// Writes the distributions' parameters, and gives the formula for a severity from its random number.
fn severity_formula(
    tab: &mut Tab,
    side: &mut Table,
    inputs: &Inputs,
) -> impl Fn(Cell) -> Expr + use<> {
    let (mean, sd) = (inputs.get(Key::Mean), inputs.get(Key::StandardDeviation));
    let is = |name: &str| inputs.get(Key::Distribution).equals(name);
    // With no spread every claim is the mean, which the normal distribution gives.
    let choice =
        when(sd.equals(0.0), 2.0, 1.0 + is("Normal") + 2.0 * is("Gamma") + 3.0 * is("Pareto"));
    let choice = side.named(
        tab,
        "1 lognormal, 2 normal, 3 gamma, 4 Pareto",
        "Distribution_Number",
        Format::Whole,
        choice,
    );
    let mut parameter =
        |label, name, formula: Expr| side.named(tab, label, name, Format::Fine, formula);
    let variation =
        parameter("Variance over mean squared", "Loss_Variation", (sd / mean).power(2.0));
    let sigma = parameter("Lognormal sigma", "Lognormal_Sigma", sqrt(ln(1.0 + variation)));
    let mu = parameter("Lognormal mu", "Lognormal_Mu", ln(mean) - sigma.power(2.0) / 2.0);
    let shape =
        parameter("Gamma shape", "Gamma_Shape", when(variation.above(0.0), 1.0 / variation, 1.0));
    let scale = parameter("Gamma scale", "Gamma_Scale", mean / shape);
    let alpha = parameter("Pareto shape", "Pareto_Shape", 1.0 + sqrt(1.0 + shape));
    let smallest = parameter("Pareto minimum", "Pareto_Minimum", mean * (alpha - 1.0) / alpha);
    move |random| {
        choose([
            choice.into(),
            exp(mu + sigma * normal_inverse(random)),
            mean + sd * normal_inverse(random),
            gamma_inverse(random, shape, scale),
            smallest / (1.0 - random).power(1.0 / alpha),
        ])
    }
}
