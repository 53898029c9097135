//! The range model's figures, against published ones and closed forms.

use serde_json::Value;

use crate::excel::assert_close;
use crate::support::*;

const CERTAIN_RATES: [(&str, &str); 3] =
    [("Short-Term Volatility", "0"), ("Long-Term Volatility", "0"), ("Volatility", "0")];

fn runs(settings: Set) -> Value {
    json(&sheet(&published()), settings)["range_model"]["runs"].take()
}

#[track_caller]
fn assert_matches(run: &Value, table: [f64; 4]) {
    for (basis, mean, sd) in [("nominal", table[0], table[1]), ("economic", table[2], table[3])] {
        assert_close(number(&run[basis]["mean"]) / mean, 1.0, 0.001);
        assert_close(number(&run[basis]["sd"]) / sd, 1.0, 0.015);
    }
}

#[test]
fn the_published_and_direct_runs_match_their_reference_figures() {
    let runs = runs(&[("Iterations", "200000")]);
    // Run 2 of the slides; then a separate implementation at 400,000 and 200,000 iterations.
    assert_matches(&runs[0], [1_063_794.0, 28_824.0, 1_021_737.0, 29_025.0]);
    assert_matches(&runs[0], [1_063_982.0, 28_778.0, 1_021_814.0, 29_075.0]);
    assert_matches(&runs[1], [1_063_993.0, 28_683.0, 1_021_604.0, 25_898.0]);
    assert_close(number(&runs[0]["ci90_ratio"]), 1.009, 0.01);
    assert_close(number(&runs[1]["ci90_ratio"]), 0.904, 0.01);
    assert_close(number(&runs[0]["shock_correlation"]), 0.2025, 1e-15);
    assert_close(number(&runs[1]["shock_correlation"]), 0.45, 1e-15);
}

#[test]
fn taylors_method_matches_its_reference_figures() {
    assert_matches(
        &runs(&[("Iterations", "200000"), ("k", "0"), ("m", "1")])[0],
        [1_097_314.0, 40_751.0, 1_052_353.0, 38_352.0],
    );
}

#[test]
fn without_the_floor_the_economic_value_is_higher_and_wider() {
    let run = &runs(&[("Iterations", "50000"), ("Short Rate Floor", "none")])[0];
    assert_close(number(&run["economic"]["mean"]) / 1_023_900.0, 1.0, 0.001);
    assert_close(number(&run["economic"]["sd"]) / 30_600.0, 1.0, 0.015);
}

#[test]
fn midpoint_timing_adds_eight_hundredths_of_a_percent() {
    let mean = |timing| {
        number(
            &runs(&[("Iterations", "1000"), ("Timing Within a Step", timing)])[0]["nominal"]["mean"],
        )
    };
    assert_close(mean("midpoint") / mean("published") - 1.0, 0.0008, 0.00005);
}

/// Rates that start at their means and never move, and claims priced wholly at settlement.
fn level_rates(more: Set) -> Value {
    let level = [
        ("Interest: Current Short-Term Rate", "6.69%"),
        ("Inflation: Current Short-Term Rate", "4.12%"),
        ("k", "0"),
        ("m", "1"),
    ];
    runs(&[&CERTAIN_RATES[..], &level, &[("Correlation Method", "direct")], more].concat())[0]
        .take()
}

const GROWTH: f64 = 1.0 + 1.6 * 0.0412 / 12.0;
const DISCOUNT: f64 = 1.0 / (1.0 + 0.0669 / 12.0);

#[test]
fn with_no_volatility_the_mean_is_a_geometric_sum() {
    let stay = 0.5f64.powf(1.0 / 12.0);
    let decay = |g: f64| {
        (1.0 - stay) * g * (1.0 - (stay * g).powi(119)) / (1.0 - stay * g)
            + stay.powi(119) * g.powi(120)
    };
    let uniform = |g: f64| g * (g.powi(120) - 1.0) / (g - 1.0) / 120.0;
    let cases = [
        ("Lognormal", "Decay Model", &decay as &dyn Fn(f64) -> f64),
        ("Gamma", "Uniform", &uniform),
        ("Pareto", "Decay Model", &decay),
        ("Normal", "Fixed", &|g| g.powi(120)),
    ];
    for (distribution, settlement, mean_factor) in cases {
        let run = level_rates(&[
            ("Loss Distribution", distribution),
            ("Settlement type", settlement),
            ("Iterations", "4000"),
        ]);
        for (basis, growth) in [("nominal", GROWTH), ("economic", GROWTH * DISCOUNT)] {
            let error = number(&run[basis]["sd"]) / 4000f64.sqrt();
            assert_close(number(&run[basis]["mean"]), 1e6 * mean_factor(growth), 4.0 * error);
        }
    }
}

#[test]
fn with_nothing_random_the_value_is_exact_and_the_ratio_is_null() {
    let run = level_rates(&[
        ("Standard Deviation", "0"),
        ("Settlement type", "Fixed"),
        ("Iterations", "10"),
        ("No. of Claims", "7"),
    ]);
    assert_close(number(&run["nominal"]["mean"]), 7000.0 * GROWTH.powi(120), 1e-8);
    assert_close(number(&run["economic"]["max"]), 7000.0 * (GROWTH * DISCOUNT).powi(120), 1e-8);
    assert_eq!((number(&run["nominal"]["sd"]), &run["ci90_ratio"]), (0.0, &Value::Null));
}

#[test]
fn a_payment_pattern_is_followed_in_either_form() {
    let settings = [
        ("Settlement type", "Payment Pattern"),
        ("Time Step", "1"),
        ("Standard Deviation", "0"),
        ("k", "0"),
        ("m", "1"),
        ("Inflation: Current Short-Term Rate", "4.12%"),
        ("Volatility", "0"),
        ("Iterations", "2000"),
    ];
    let growth: f64 = 1.0 + 1.6 * 0.0412;
    for table in ["Year|Share Settled\n1|60%\n3|40%", "Years|Cumulative Share Settled\n1|0.6\n3|1"]
    {
        let results = json(&xlsx(&[("Input", &published()), ("Pattern", &rows(table))]), &settings);
        let expected = 1e6 * (0.6 * growth + 0.2 * growth.powi(2) + 0.2 * growth.powi(3));
        assert_close(
            number(&results["range_model"]["runs"][0]["nominal"]["mean"]),
            expected,
            200.0,
        );
    }
}

#[test]
fn the_seed_alone_decides_the_draws() {
    let bytes = |threads: usize, seed| {
        let options =
            options(&[("Iterations", "333"), ("Settlement (years)", "2"), ("Seed", seed)])
                .threads(threads.try_into().unwrap());
        lossbook::run("input", &csv(&published(), ','), &options)
            .unwrap()
            .to_workbook()
            .unwrap()
            .bytes()
            .to_vec()
    };
    assert!(bytes(1, "5") == bytes(2, "5") && bytes(1, "5") == bytes(7, "5"));
    assert_ne!(
        runs(&[("Iterations", "50"), ("Seed", "5")]),
        runs(&[("Iterations", "50"), ("Seed", "6")])
    );
}

/// Not a reference figure: it is pinned because workbooks already written must keep their draws.
#[test]
fn the_draws_are_those_of_earlier_releases() {
    assert_eq!(
        number(&runs(&[("Iterations", "1")])[0]["economic"]["mean"]),
        1_039_221.765_013_536_7
    );
}
