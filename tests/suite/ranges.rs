//! Ranges on triangles, against R ChainLadder 0.2.21, closed forms and real outcomes.

use serde_json::Value;

use crate::excel::{Excel, assert_close};
use crate::support::*;

/// Rates that never move: interest at 5%, and claim costs that follow general inflation.
const CERTAIN: [(&str, &str); 6] = [
    ("Short-Term Volatility", "0"),
    ("Long-Term Volatility", "0"),
    ("Volatility", "0"),
    ("Interest: Current Short-Term Rate", "5%"),
    ("Interest: Long-Term Mean", "5%"),
    ("Claim Cost Regression Slope", "1"),
];

fn segment(input: &[u8], settings: Set) -> Value {
    json(input, settings)["segments"][0].take()
}

fn public(file: &str, settings: Set) -> Value {
    segment(&reference(&format!("data/{file}.csv")), settings)["triangles"]["loss"].take()
}

fn paid(amounts: &[Vec<f64>]) -> Vec<u8> {
    sheet(&wide("Cumulative paid", amounts))
}

#[test]
#[ignore = "needs the reference data"]
fn mack_and_one_year_errors_match_r() {
    let table = [
        ("raa", [26_909.011, 26_880.740, 25_181.951]),
        ("genins", [2_447_094.861, 2_441_364.128, 1_778_967.663]),
        ("mw2008", [108_401.387, 108_732.162, 81_080.547]),
        ("mortgage", [3_728_870.241, 3_753_168.631, 3_105_043.110]),
    ];
    for (file, [by_rule, log_linear, one_year]) in table {
        let mack = &public(file, &[])["mack"];
        assert_close(number(&mack["se_total"]), by_rule, 5e-4);
        assert_close(number(&mack["one_year_se_total"]), one_year, 5e-4);
        assert_close(
            number(&public(file, &[("Mack Last Sigma", "log-linear")])["mack"]["se_total"]),
            log_linear,
            5e-4,
        );
    }
    let with_tail = public(
        "mortgage",
        &[("Tail", "1.05"), ("Tail Standard Error", "0.02"), ("Tail Sigma", "71")],
    );
    assert_close(number(&with_tail["mack"]["se_total"]), 4_053_667.668, 5e-4);
}

#[test]
#[ignore = "needs the reference data"]
fn the_bootstrap_matches_r() {
    // With past inflation given, the triangle's own bootstrap takes the kernel's other path.
    let paths: [Set; 2] = [&[], &[("Past Claim Inflation", "3%")]];
    for (file, mean, sd) in [("raa", 53_788.0, 18_914.0), ("genins", 18_898_837.0, 3_008_283.0)] {
        for settings in paths {
            let bootstrap = &public(file, settings)["bootstrap"];
            assert_close(number(&bootstrap["mean"]) / mean, 1.0, 0.03);
            assert_close(number(&bootstrap["sd"]) / sd, 1.0, 0.06);
        }
    }
}

#[test]
fn macks_error_of_a_small_triangle_as_worked_by_hand() {
    // The first factor is 2, with sigma squared 100 (0.2² + 0.2²) = 8. The second borrows that sigma.
    let amounts = [vec![100.0, 180.0, 180.0], vec![100.0, 220.0], vec![50.0]];
    let mack = &segment(&paid(&amounts), &[("Iterations", "10")])["triangles"]["paid"]["mack"];
    let variance: f64 = 8.0 * (50.0 + 50.0 * 50.0 / 200.0) + 8.0 * (320.0 + 320.0 * 320.0 / 180.0);
    assert_close(number(&mack["se_total"]), variance.sqrt(), 1e-9);
}

#[test]
fn with_no_volatility_the_range_is_the_bootstrap_and_its_economic_mean_the_discounted_cash_flow() {
    let segment = segment(&paid(&noisy(10)), &CERTAIN);
    let (bootstrap, nominal, unpaid) = (
        &segment["triangles"]["paid"]["bootstrap"],
        &segment["ranges"]["nominal"],
        number(&segment["selected"]["unpaid_total"]),
    );
    assert_close(number(&nominal["mean"]), unpaid, 1e-6);
    assert_close(number(&nominal["sd"]), number(&bootstrap["sd"]), 1e-6);
    for level in ["min", "p5", "p50", "p95", "max"] {
        assert_close(
            number(&nominal[level]) - unpaid,
            number(&bootstrap[level]) - number(&bootstrap["mean"]),
            1e-6,
        );
    }
    let flows = segment["selected"]["cash_flows"].as_array().unwrap();
    let present_value: f64 = (0..)
        .zip(flows)
        .map(|(year, flow)| number(flow) / (1.0 + 0.05 / 12.0f64).powi(12 * year + 6))
        .sum();
    assert_close(number(&segment["ranges"]["economic"]["mean"]), present_value, 1e-6);
}

#[test]
fn on_a_triangle_of_known_inflation_it_recovers_the_true_payments() {
    // Past prices rose 8% a year. From the valuation date, half a year after the last payments, they rise 3%, compounded monthly.
    let real =
        |i: usize, j: usize| (1000.0 + 40.0 * i as f64) * [0.3, 0.25, 0.2, 0.12, 0.08, 0.05][j];
    let amounts = cumulated(6, |i, j| real(i, j) * 1.08f64.powi((i + j) as i32));
    let price =
        |year: usize| 1.08f64.powf(5.5) * (1.0 + 0.03 / 12.0f64).powi(12 * (year as i32 - 6) + 6);
    let truth: f64 = (0..36)
        .map(|cell| (cell / 6, cell % 6))
        .filter(|(i, j)| i + j > 5)
        .map(|(i, j)| real(i, j) * price(i + j))
        .sum();
    let future = [
        ("Inflation: Current Short-Term Rate", "3%"),
        ("Inflation: Long-Term Mean", "3%"),
        ("Past Claim Inflation", "8%"),
        ("k", "0"),
        ("m", "1"),
    ];
    let found = segment(&paid(&amounts), &[&CERTAIN[..], &future].concat());
    assert_close(number(&found["ranges"]["nominal"]["mean"]), truth, 1e-6);
    assert!(
        number(&found["ranges"]["nominal"]["sd"]) < 1e-6
            && number(&found["selected"]["unpaid_total"]) > 1.05 * truth
    );

    // Where prices go on as before, it is the chain ladder under any blend.
    let monthly = format!("{}", 12.0 * (1.08f64.powf(1.0 / 12.0) - 1.0));
    let steady = [
        ("Inflation: Current Short-Term Rate", &*monthly),
        ("Inflation: Long-Term Mean", &monthly),
        ("Past Claim Inflation", "8%"),
        ("Timing", "midpoint"),
        ("n", "2"),
    ];
    let found = segment(&paid(&amounts), &[&CERTAIN[..], &steady].concat());
    assert_close(
        number(&found["ranges"]["nominal"]["mean"]) / number(&found["selected"]["unpaid_total"]),
        1.0,
        1e-4,
    );
}

#[test]
fn inflation_adds_spread_without_moving_the_estimate_and_cannot_reach_what_is_fixed() {
    let ranges = |settings: Set| segment(&paid(&noisy(10)), settings);
    let (calm, wild, fixed) = (
        ranges(&CERTAIN),
        ranges(&[("Volatility", "5%")]),
        ranges(&[("Volatility", "5%"), ("k", "1"), ("m", "0")]),
    );
    let figure = |segment: &Value, range: &str, name: &str| number(&segment["ranges"][range][name]);
    assert_close(figure(&wild, "nominal", "mean") / figure(&calm, "nominal", "mean"), 1.0, 1e-3);
    assert!(
        figure(&wild, "nominal", "sd") > 1.2 * figure(&calm, "nominal", "sd")
            && figure(&wild, "calibrated", "p95") > figure(&calm, "calibrated", "p95")
    );
    assert_close(figure(&fixed, "nominal", "sd"), figure(&calm, "nominal", "sd"), 1e-6);
    let added = 1.0 - (figure(&calm, "nominal", "sd") / figure(&wild, "nominal", "sd")).powi(2);
    assert_close(number(&wild["ranges"]["inflation_share"]), added, 0.04);
}

#[test]
fn segments_are_joined_by_the_stated_correlation() {
    let cells = |line: &'static str| {
        noisy(8).into_iter().enumerate().flat_map(move |(i, row)| {
            (1..).zip(row).map(move |(lag, paid)| format!("{line},{},{lag},{paid}\n", 2001 + i))
        })
    };
    let input = "Line,Accident Year,Development Lag,Cumulative Paid\n".to_owned()
        + &cells("A").chain(cells("B")).collect::<String>();
    for (setting, correlation) in [("0", 0.0), ("0.5", 0.5), ("1", 1.0)] {
        let results =
            json(input.as_bytes(), &[&CERTAIN[..], &[("Segment Correlation", setting)]].concat());
        let variance = |of: &Value| number(&of["ranges"]["nominal"]["sd"]).powi(2);
        let (a, b) = (variance(&results["segments"][0]), variance(&results["segments"][1]));
        assert_close(
            (variance(&results["total"]) - a - b) / (2.0 * (a * b).sqrt()),
            correlation,
            0.03,
        );
    }
}

#[test]
fn the_calibrated_range_is_its_formula() {
    let settings = [
        ("Calibration Mack Weight", "0"),
        ("Calibration Model Error", "0.1"),
        ("Calibration Shift", "0"),
        ("Calibration Single Triangle Factor", "2"),
    ];
    let segment = segment(&paid(&noisy(10)), &[&CERTAIN[..], &settings].concat());
    // 2.131847 is the 95% point of Student's t with 4 degrees of freedom.
    let (unpaid, error) = (number(&segment["selected"]["unpaid_total"]), 0.2 * 2.131_847f64);
    assert_close(number(&segment["ranges"]["calibrated"]["p95"]) / unpaid, 1.0 + error, 1e-6);
    assert_close(number(&segment["ranges"]["calibrated"]["p5"]) / unpaid, (-error).exp(), 1e-6);
}

#[test]
fn triangles_get_the_simulation_tabs_and_follow_a_changed_parameter() {
    let (input, quick) = (lossbook::template("schedule-p").unwrap(), ("Iterations", "200"));
    let mut excel = recalculated(&input, &[quick]);
    assert!(
        ["Loss Generator", "Interest", "Inflation", "Fixed Claim"]
            .iter()
            .all(|tab| excel.tabs.iter().any(|name| name == tab))
    );
    assert!(
        ["Nine times in ten", "chance of being enough", "date from 2008"]
            .iter()
            .all(|words| excel.shows("Summary", words))
    );
    let changes = [("Volatility", "0.04"), ("Short-Term Volatility", "0.03")];
    excel.enter(&changes.map(|(label, value)| (excel.near("Input", label, 0, 1), value)));
    let fresh = Excel::open(&workbook(&input, &[&changes[..], &[quick]].concat()));
    let engine = fresh.number(&fresh.near("Iterations", "Total, economic", 1, 0));
    assert_close(
        excel.number(&excel.near("Loss Generator", "Economic value", 1, 0)) / engine,
        1.0,
        1e-9,
    );
    assert!(!fresh.shows("Summary", "date from 2008"));
}

#[test]
fn open_claims_and_triangles_share_one_economy() {
    let excel = recalculated(
        &xlsx(&[("Input", &published()), ("Paid", &wide("Cumulative paid", &noisy(5)))]),
        &[("Iterations", "50"), ("No. of Claims", "20"), ("Time Step", "0.5")],
    );
    assert!(
        excel.tabs.contains(&"Reserve Loss Generator".into())
            && excel.tabs.iter().filter(|tab| tab.starts_with("Interest")).count() == 1
    );
}

#[test]
#[ignore = "needs the reference data"]
fn every_company_line_gets_a_finite_range_or_a_reason() {
    let results = json(&reference("data/clrd.csv"), &[("Iterations", "500")]);
    for segment in results["segments"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|segment| !segment["reason"].is_string())
        .chain([&results["total"]])
    {
        for range in ["nominal", "economic", "calibrated", "calibrated_in_triangle"] {
            let levels = ["min", "p5", "p25", "p50", "p75", "p95", "p99_5", "max"]
                .map(|level| number(&segment["ranges"][range][level]));
            assert!(
                levels.is_sorted() && number(&segment["ranges"][range]["sd"]) >= 0.0,
                "{}",
                segment["name"]
            );
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_calibrated_range_holds_on_real_outcomes() {
    let backtest = lossbook::backtest(
        "outcomes",
        &reference("data/schedule-p-1988-1997-outcomes.csv"),
        &options(&[("Iterations", "2000")]),
    )
    .unwrap();
    let results: Value = serde_json::from_str(&backtest.to_json()).unwrap();
    let score = |range: &str, name: &str| number(&results["ranges"][range][name]);
    assert_eq!(results["usable"], 349);
    // Mack's scores, as a separate implementation found them.
    for (name, expected, within) in [
        ("coverage", 0.67, 0.005),
        ("ks", 0.20, 0.005),
        ("interval_score", 3.52, 0.005),
        ("median_error", 0.255, 0.0005),
    ] {
        assert_close(score("mack", name), expected, within);
    }
    for range in ["calibrated", "calibrated_cross_validated"] {
        assert!(
            (0.87..=0.93).contains(&score(range, "coverage")) && score(range, "ks") <= 0.07,
            "{}",
            backtest.headline()
        );
        assert!(
            score(range, "interval_score") <= 2.4 && score(range, "median_error") <= 0.21,
            "{}",
            backtest.headline()
        );
    }
    // The shipped constants and weights are the refitted ones.
    let excel = Excel::open(backtest.to_workbook().unwrap().bytes());
    excel.assert_sound();
    for label in ["Mack Weight", "Model Error", "Gap Weight", "Shift", "Single Triangle Factor"]
        .map(|name| format!("Calibration {name}"))
    {
        assert_close(
            excel.number(&excel.near("Input", &label, 0, 1)),
            excel.number(&excel.near("Summary", &label, 0, 1)),
            0.011,
        );
    }
    assert_eq!(
        results["refit"]["weights"].as_object().unwrap().values().map(number).collect::<Vec<_>>(),
        [1.0, 2.0, 1.0, 2.0]
    );
}

#[test]
fn a_back_test_hides_the_later_cells_and_scores_on_them() {
    let cell = |i: usize, j: usize| {
        (0..=j)
            .map(|k| (1000.0 * 0.6f64.powi(k as i32) * (0.8 + 0.4 * noise(i, k))).round())
            .sum::<f64>()
    };
    let backtest = |later: f64| {
        let square: Vec<Vec<f64>> = (0..6)
            .map(|i| (0..6).map(|j| cell(i, j) + if i + j > 5 { later } else { 0.0 }).collect())
            .collect();
        let backtest =
            lossbook::backtest("square", &paid(&square), &options(&[("Iterations", "200")]))
                .unwrap();
        Excel::open(backtest.to_workbook().unwrap().bytes())
    };
    let (plain, worse) = (backtest(0.0), backtest(5000.0));
    let figure =
        |excel: &Excel, header: &str| excel.number(&excel.near("Calibrated", header, 1, 0));
    assert_eq!(figure(&plain, "Outcome"), (0..6).map(|i| cell(i, 5) - cell(i, 5 - i)).sum::<f64>());
    assert_eq!(figure(&plain, "95%"), figure(&worse, "95%"));
    assert!(plain.shows("Summary", "held 100.0%") && worse.shows("Summary", "held 0.0%"));
    assert!(
        lossbook::backtest("plain", &paid(&noisy(6)), &options(&[]))
            .unwrap_err()
            .to_string()
            .contains("no outcome at the last age")
    );
}
