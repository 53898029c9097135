//! The range model's workbook, recalculated.

use crate::excel::{Content, Excel, assert_close};
use crate::support::*;

const STALE: &str = "Inputs changed: run this workbook again";
const SMALL: [(&str, &str); 3] =
    [("Iterations", "200"), ("No. of Claims", "60"), ("Settlement (years)", "2")];

fn template() -> Vec<u8> {
    lossbook::template("range-model").unwrap()
}

/// Inputs that between them take every branch of the tabs' formulas.
pub fn variants() -> Vec<Vec<(&'static str, &'static str)>> {
    let variants: [Set; 6] = [
        &[
            ("Loss Distribution", "Gamma"),
            ("Settlement type", "Payment Pattern"),
            ("Use Fitted Parameters", "both"),
        ],
        &[
            ("Loss Distribution", "Pareto"),
            ("Settlement type", "Uniform"),
            ("Short Rate Floor", "none"),
            ("n", "0.4"),
        ],
        &[
            ("Loss Distribution", "Normal"),
            ("Settlement type", "Fixed"),
            ("Timing", "midpoint"),
            ("Current Long-Term Rate", "3%"),
        ],
        &[
            ("Standard Deviation", "0"),
            ("Correlation Method", "direct"),
            ("Correlation", "-1"),
            ("Iteration Shown", "77"),
        ],
        &[
            ("Iterations", "1"),
            ("No. of Claims", "1"),
            ("Time Step", "1"),
            ("Settlement (years)", "1"),
            ("Annual Decay Factor", "1"),
        ],
        &[
            ("Mean", "0.5"),
            ("Standard Deviation", "2"),
            ("Loss Distribution", "Gamma"),
            ("Generate Histogram", "no"),
        ],
    ];
    variants.iter().map(|variant| [&SMALL[..], variant].concat()).collect()
}

#[test]
fn every_formula_of_the_published_sheet_gives_its_saved_value() {
    let excel = recalculated(&sheet(&published()), &[]);
    let tabs = [
        "Summary",
        "Input",
        "Loss Generator",
        "Interest",
        "Inflation",
        "Fixed Claim",
        "Fixed Claim Inflation",
        "Iterations",
        "Checks",
        "About",
        "Record",
    ];
    assert_eq!(excel.tabs, tabs);
    assert!(excel.saved.values().filter(|(_, formula)| formula.is_some()).count() > 20_000);
    assert!(
        excel.shows("Summary", "checks pass")
            && excel.shows("Summary", "20.25%")
            && !excel.shows("Summary", STALE)
    );
}

#[test]
fn every_distribution_settlement_type_and_option_recalculates() {
    for settings in variants() {
        recalculated(&template(), &settings);
    }
}

#[test]
fn a_wrong_saved_value_is_noticed() {
    let bytes = with_xml(&workbook(&template(), &SMALL), |_, xml| {
        xml.replace("<v>0.35</v></c></row>", "<v>0.36</v></c></row>")
    });
    assert!(
        Excel::open(&bytes)
            .differences()
            .iter()
            .any(|difference| difference.contains("1-Fixed_k-Fixed_m"))
    );
}

#[test]
fn changed_inputs_give_what_the_engine_gives_for_the_same_draws() {
    let changes: [Set; 3] = [
        &[("Fixed Portion at time 0 (k)", "0.3"), ("Volatility", "0.04")],
        &[
            ("Loss Distribution", "Pareto"),
            ("Annual Decay Factor", "0.8"),
            ("Correlation Method", "direct"),
            ("Use Fitted Parameters", "regression"),
        ],
        &[
            ("Settlement type", "Payment Pattern"),
            ("Short Rate Floor", "0.03"),
            ("Speed of fixed settlement (n)", "2"),
        ],
    ];
    for changes in changes {
        let mut excel = recalculated(&template(), &SMALL);
        let entries: Vec<_> = changes
            .iter()
            .map(|(label, value)| (excel.near("Input", label, 0, 1), *value))
            .collect();
        excel.enter(&entries);
        let fresh = recalculated(&template(), &[&SMALL[..], changes].concat());
        for (total, engine) in
            [("Nominal value", "Base, nominal"), ("Economic value", "Base, economic")]
        {
            let engine = fresh.near("Iterations", engine, 1, 0);
            assert!((fresh.number(&engine) / excel.number(&engine) - 1.0).abs() > 1e-4);
            assert_close(
                excel.number(&excel.near("Loss Generator", total, 1, 0)) / fresh.number(&engine),
                1.0,
                1e-9,
            );
        }
        assert!(excel.shows("Summary", STALE) && !excel.shows("Summary", "Do not rely"));
    }
}

#[test]
fn a_new_entry_in_a_scenario_is_a_change_and_an_overtyped_formula_fails_a_check() {
    let mut excel = recalculated(&template(), &SMALL);
    excel.enter(&[(excel.near("Loss Generator", "Severity", 5, 0), "1")]);
    assert!(
        excel.shows("Summary", "Do not rely on these figures") && !excel.shows("Summary", STALE)
    );
    excel.enter(&[(excel.near("Input", "Mean", 0, 3), "900")]);
    assert!(excel.shows("Summary", STALE));
}

#[test]
fn the_masterson_rows_give_the_reference_fit() {
    let excel = recalculated(&template(), &SMALL);
    let fitted = |label| excel.number(&excel.near("Claim Cost Index", label, 0, 1));
    assert_close(fitted("Claim cost regression slope"), 0.3676, 5e-5);
    assert_close(fitted("Claim cost regression intercept"), 0.03586, 5e-6);
    assert_close(fitted("Slope with no intercept"), 1.7198, 5e-5);
    // scipy.stats.linregress of each year's CPI on the year before's.
    assert_close(fitted("Inflation: mean-reversion speed"), 1.3321, 5e-5);
}

#[test]
fn the_fan_of_inflation_has_the_spread_of_its_process() {
    let excel = Excel::open(&workbook(
        &sheet(&published()),
        &[("No. of Claims", "1"), ("Time Step", "1"), ("Iterations", "120000")],
    ));
    let (kept, at) = (1.0f64 - 0.23, |label| excel.number(&excel.near("Inflation", label, 11, 0)));
    let mean = 0.0412 + (0.0354 - 0.0412) * kept.powi(10);
    let sd = 0.019 * ((1.0 - kept.powi(20)) / (1.0 - kept * kept)).sqrt();
    assert_close(at("50%"), mean, 5e-4);
    assert_close(at("95%"), mean + 1.6449 * sd, 8e-4);
}

#[test]
fn what_is_too_long_to_list_is_carried_and_still_ties_out() {
    let excel = recalculated(
        &sheet(&published()),
        &[("No. of Claims", "10500"), ("Iterations", "20"), ("Time Step", "1")],
    );
    assert!(excel.shows("Loss Generator", "500 not listed"));

    let many = [
        ("No. of Claims", "2"),
        ("Iterations", "100001"),
        ("Time Step", "1"),
        ("Iteration Shown", "99999"),
    ];
    let excel = recalculated(&sheet(&published()), &many);
    assert!(excel.shows("Iterations", "1,001 of the 100,001 iterations"));
    assert!(matches!(
        excel.saved[&excel.near("Summary", "Mean", 0, 1)],
        (Content::Number(_), None)
    ));

    let long = [
        ("Settlement (years)", "40"),
        ("Settlement type", "Uniform"),
        ("Iterations", "20"),
        ("No. of Claims", "50"),
    ];
    let saved = crate::excel::saved_cells(&workbook(&sheet(&published()), &long));
    assert!(saved.values().any(|(content, _)| matches!(content, Content::Text(text) if text.contains("first 360 of 480 steps"))));
}

#[test]
fn a_results_workbook_runs_again_with_its_edits() {
    let mut excel = recalculated(&template(), &SMALL);
    excel.enter(&[(excel.near("Input", "Mean", 0, 1), "2000")]);
    let again = json(&excel.save(), &[]);
    assert_eq!(
        again["range_model"],
        json(&template(), &[&SMALL[..], &[("Mean", "2000")]].concat())["range_model"]
    );
}
