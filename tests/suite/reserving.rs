//! The reserving methods, against R ChainLadder 0.2.21, Python chainladder 0.10.1 and closed forms.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::excel::assert_close;
use crate::support::*;

/// Few iterations, as these tests are about the estimates.
const QUICK: (&str, &str) = ("Iterations", "20");

fn segments(input: &[u8], settings: Set) -> Vec<Value> {
    serde_json::from_value(json(input, &[settings, &[QUICK]].concat())["segments"].take()).unwrap()
}

fn public(file: &str, settings: Set) -> Value {
    segments(&reference(&format!("data/{file}.csv")), settings).swap_remove(0)
}

fn named(segments: Vec<Value>, name: &str) -> Value {
    segments.into_iter().find(|segment| segment["name"].as_str().unwrap().contains(name)).unwrap()
}

fn ultimate(segment: &Value, measure: &str, method: &str) -> f64 {
    number(&segment["triangles"][measure]["methods"][method]["ultimate_total"])
}

fn reserve(segment: &Value, measure: &str) -> f64 {
    ultimate(segment, measure, "chain_ladder")
        - number(&segment["triangles"][measure]["latest_total"])
}

fn paid(triangle: &[Vec<f64>], settings: Set) -> Value {
    segments(&sheet(&wide("Cumulative paid", triangle)), settings).swap_remove(0)
}

#[test]
#[ignore = "needs the reference data"]
fn averages_match_the_peers() {
    let cases: [(Set, f64); 5] = [
        (&[], 52_135.228),
        (&[("Average", "simple")], 93_643.031),
        (&[("Latest Periods", "5")], 61_792.206),
        (&[("Average", "simple"), ("Latest Periods", "3")], 68_644.786),
        (&[("Average", "regression")], 43_771.948),
    ];
    for (settings, expected) in cases {
        let raa = public("raa", settings);
        assert_close(reserve(&raa, "loss"), expected, 5e-4);
        assert_close(number(&raa["selected"]["unpaid_total"]), expected, 5e-4);
    }
    assert_close(reserve(&public("genins", &[]), "loss"), 18_680_855.612, 5e-4);
    assert_close(reserve(&public("quarterly", &[]), "paid"), 3_182.270, 5e-4);
}

#[test]
#[ignore = "needs the reference data"]
fn tails_match_the_peers() {
    for (tail, expected) in
        [("exponential", 1.029_499_17), ("inverse power", 1.292_430_31), ("bondy", 1.017_724_73)]
    {
        assert_close(
            number(&public("genins", &[("Tail", tail)])["triangles"]["loss"]["tail"]),
            expected,
            5e-9,
        );
    }
}

#[test]
#[ignore = "needs the reference data"]
fn methods_with_premium_match_the_peers() {
    let workers = |more: Set| {
        named(
            segments(&reference("data/clrd.csv"), &[&[("Segment By", "LOB")], more].concat()),
            "wkcomp",
        )
    };
    let segment = workers(&[("Expected Loss Ratio", "75%")]);
    let expected = [
        ("chain_ladder", 13_807_132.69),
        ("bornhuetter_ferguson", 14_574_172.80),
        ("benktander", 14_132_502.57),
        ("cape_cod", 14_056_596.14),
    ];
    for (method, expected) in expected {
        assert_close(ultimate(&segment, "paid", method), expected, 5e-3);
    }
    assert_close(
        ultimate(&workers(&[("Cape Cod Decay", "0.75")]), "paid", "cape_cod"),
        13_860_818.26,
        5e-3,
    );
}

#[test]
#[ignore = "needs the reference data"]
fn berquist_sherman_matches_the_peers() {
    let lines = || segments(&reference("data/berqsherm.csv"), &[("Severity Trend", "15%")]);
    let malpractice = named(lines(), "MedMal");
    assert_close(ultimate(&malpractice, "incurred", "chain_ladder"), 840_960_836.87, 5e-3);
    assert_close(ultimate(&malpractice, "incurred", "berquist_sherman"), 519_221_724.01, 5e-3);
    assert_close(
        ultimate(&named(lines(), "Auto"), "paid", "berquist_sherman") / 131_866.26,
        1.0,
        0.01,
    );
}

#[test]
#[ignore = "needs the reference data"]
fn macks_tests_match_his_paper() {
    let raa = &public("raa", &[])["triangles"]["loss"];
    let (calendar, correlation) = (&raa["calendar_year_test"], &raa["correlation_test"]);
    assert_eq!((number(&calendar["statistic"]), number(&calendar["mean"])), (14.0, 12.875));
    assert_close(number(&calendar["variance"]), 3.9785, 5e-5);
    assert_close(number(&correlation["statistic"]), 0.069_558, 5e-7);
    assert_close(number(&correlation["variance"]), 0.035_714, 5e-7);
}

#[test]
#[ignore = "needs the reference data"]
fn printed_schedule_p_gives_indicated_against_carried() {
    let lines = segments(&reference("inputs/schedule-p-printed.xlsx"), &[]);
    let totals = [
        [1_872_675.0, 2_205_447.0, 2_041_548.0, 3_543_796.0],
        [1_434_790.0, 1_900_944.0, 1_632_452.0, 2_905_415.0],
    ];
    assert_eq!(lines.len(), 2);
    for (line, [paid, incurred, reported, premium]) in lines.iter().zip(totals) {
        let latest = ["paid", "incurred", "reported"]
            .map(|measure| number(&line["triangles"][measure]["latest_total"]));
        assert_eq!((latest, number(&line["premium_total"])), ([paid, incurred, reported], premium));
        assert_eq!(number(&line["carried_total"]), incurred - paid);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn every_company_line_gets_a_result_or_a_reason() {
    let all = segments(&reference("data/clrd.csv"), &[]);
    assert_eq!(all.len(), 779);
    for segment in &all {
        if segment["reason"].is_string() {
            continue;
        }
        let flows: f64 =
            segment["selected"]["cash_flows"].as_array().unwrap().iter().map(number).sum();
        assert_close(
            flows,
            number(&segment["selected"]["unpaid_total"]),
            1e-6 * flows.abs().max(1.0),
        );
        let triangles = segment["triangles"].as_object().unwrap().values();
        triangles
            .filter_map(|triangle| triangle["methods"].as_object())
            .flatten()
            .for_each(|(_, method)| _ = number(&method["ultimate_total"]));
    }
    assert!(all.iter().filter(|segment| segment["reason"].is_string()).count() < 80);
}

#[test]
fn each_average_is_what_its_name_says() {
    // The first column's ratios are 2, 1.5, undefined (0 to 50), 1.5 and 3.
    let first =
        [(100.0, 200.0), (200.0, 300.0), (0.0, 50.0), (400.0, 600.0), (100.0, 300.0), (50.0, 0.0)];
    let amounts =
        triangle(6, |origin, column| if column == 0 { first[origin].0 } else { first[origin].1 });
    let cases: [(Set, f64); 8] = [
        (&[], 1450.0 / 800.0),
        (&[("Average", "simple")], 2.0),
        (&[("Average", "geometric")], 13.5f64.powf(0.25)),
        (&[("Average", "regression")], 350_000.0 / 220_000.0),
        (&[("Average", "latest")], 3.0),
        (&[("Average", "simple"), ("Drop High and Low", "yes")], 1.75),
        (&[("Drop High and Low", "yes")], 850.0 / 500.0),
        // The latest three periods hold only two ratios, so none is dropped.
        (&[("Average", "simple"), ("Drop High and Low", "yes"), ("Latest Periods", "3")], 2.25),
    ];
    for (settings, factor) in cases {
        let segment = paid(&amounts, settings);
        assert_close(number(&segment["triangles"]["paid"]["factors"][0]), factor, 1e-12);
        assert!(segment["warnings"].to_string().contains("2003 at 12-24"));
    }
}

#[test]
fn an_age_with_no_usable_pair_takes_one_and_an_empty_triangle_gives_a_reason() {
    let late = paid(&triangle(4, |_, column| 100.0 * column as f64), &[]);
    assert_eq!(late["triangles"]["paid"]["factors"], serde_json::json!([1.0, 2.0, 1.5]));
    assert!(late["warnings"].to_string().contains("no usable link ratio at 12-24"));
    let long = |line: &str, amount: u32| {
        (0..3)
            .flat_map(|i| (0..3 - i).map(move |j| (i, j)))
            .map(|(i, j)| format!("{line},{},{},{}\n", 2001 + i, 2001 + i + j, amount * (j + 1)))
            .collect::<String>()
    };
    let lines = segments(
        format!("Line,Accident Year,Calendar Year,Paid\n{}{}", long("A", 0), long("B", 10))
            .as_bytes(),
        &[],
    );
    assert_eq!(lines[0]["reason"], "all its amounts are zero");
    assert_close(number(&lines[1]["selected"]["unpaid_total"]), 30.0, 1e-12);
}

#[test]
fn a_trend_down_a_column_is_flagged_and_extrapolated() {
    let amounts = triangle(7, |origin, column| {
        1000.0 * if column == 0 { 1.0 } else { 2.0 - 0.1 * origin as f64 }
    });
    let triangle = &paid(&amounts, &[])["triangles"]["paid"];
    assert_close(number(&triangle["trended_factors"][0]), 1.4, 1e-12);
    assert!(triangle["trended_factors"][1].is_null());
}

const SHARES: [f64; 6] = [0.3, 0.25, 0.2, 0.12, 0.08, 0.05];

fn with_exposure(amounts: &[Vec<f64>], exposure: impl Fn(usize) -> f64) -> Vec<u8> {
    let table: String = (0..amounts.len())
        .map(|origin| format!("\n{}|{}", 2001 + origin, exposure(origin)))
        .collect();
    sheet(
        &[wide("Cumulative paid", amounts), rows(&format!("Accident year|Exposure{table}"))]
            .concat(),
    )
}

#[test]
fn at_one_constant_rate_the_inflation_methods_equal_the_chain_ladder() {
    let exposure = |origin: usize| 1000.0 + 70.0 * (origin * origin) as f64;
    let payment = |i: usize, j: usize| exposure(i) * SHARES[j] * 1.07f64.powi((i + j) as i32);
    let segment = segments(
        &with_exposure(&cumulated(6, payment), exposure),
        &[("Past Claim Inflation", "7%")],
    )
    .swap_remove(0);
    let truth: f64 = (0..36).map(|cell| payment(cell / 6, cell % 6)).sum();
    for method in ["chain_ladder", "inflation_adjusted", "separation"] {
        assert_close(ultimate(&segment, "paid", method), truth, 1e-8);
    }
    assert_close(
        number(&segment["triangles"]["paid"]["methods"]["separation"]["inflation"]),
        0.07,
        1e-12,
    );
    let future = |period: usize| (period..6).map(|j| payment(5 + period - j, j)).sum::<f64>();
    (1..6).for_each(|period| {
        assert_close(number(&segment["selected"]["cash_flows"][period - 1]), future(period), 1e-8)
    });
}

#[test]
fn after_a_burst_of_inflation_only_the_inflation_methods_find_the_truth() {
    let rate = |year: usize| if (3..5).contains(&year) { 0.2 } else { 0.02 };
    let payment = |i: usize, j: usize| {
        1000.0 * SHARES[j] * (1..=i + j).map(|year| 1.0 + rate(year)).product::<f64>()
    };
    let by_year: String = (1..6).map(|year| format!("\n{}|{}", 2001 + year, rate(year))).collect();
    let table: String = (2001..2007).map(|year| format!("\n{year}|1000")).collect();
    let amounts = [
        wide("Cumulative paid", &cumulated(6, payment)),
        rows(&format!("Accident year|Exposure{table}")),
    ]
    .concat();
    let input =
        xlsx(&[("Paid", &amounts), ("Prices", &rows(&format!("Year|Claim Inflation{by_year}")))]);
    let segment = segments(&input, &[("Future Claim Inflation", "2%")]).swap_remove(0);
    let truth: f64 = (0..36).map(|cell| payment(cell / 6, cell % 6)).sum();
    assert_close(ultimate(&segment, "paid", "inflation_adjusted"), truth, 1e-8);
    assert_close(ultimate(&segment, "paid", "separation"), truth, 1e-8);
    assert!(ultimate(&segment, "paid", "chain_ladder") > truth + 100.0);
}

/// 100 claims a year at a cost that grows by 10%, reserved at a level of adequacy for each calendar year.
fn book(adequacy: impl Fn(usize) -> f64) -> (Value, f64) {
    let (cost, closed) =
        (|i: usize| 500.0 * 1.1f64.powi(i as i32), [20.0, 50.0, 75.0, 90.0, 100.0]);
    let sheets = [
        wide("Cumulative paid", &triangle(5, |i, j| cost(i) * closed[j])),
        wide(
            "Cumulative reported",
            &triangle(5, |i, j| cost(i) * (closed[j] + (100.0 - closed[j]) * adequacy(i + j))),
        ),
        wide("Cumulative reported claim counts", &triangle(5, |_, _| 100.0)),
        wide("Cumulative closed claim counts", &triangle(5, |_, j| closed[j])),
    ];
    (segments(&sheet(&sheets.concat()), &[]).swap_remove(0), (0..5).map(|i| 100.0 * cost(i)).sum())
}

#[test]
fn with_steady_practice_every_method_finds_the_truth_and_hindsight_finds_no_error() {
    let (segment, truth) = book(|_| 0.8);
    let methods = [
        ("paid", "case_outstanding"),
        ("paid", "berquist_sherman"),
        ("reported", "frequency_severity"),
        ("reported", "berquist_sherman"),
        ("reported", "rosenberg_halpert"),
    ];
    for (measure, method) in methods {
        assert_close(ultimate(&segment, measure, method), truth, 1e-7);
    }
    let looks = segment["hindsight"].as_array().unwrap();
    assert_eq!(looks.len(), 2);
    for look in looks {
        assert_close(number(&look["reserve"]), number(&look["needed"]), 1e-7);
        assert_close(number(&look["expected_next"]), number(&look["actual_next"]), 1e-7);
    }
}

#[test]
fn both_adequacy_adjustments_undo_a_strengthening_of_case_reserves() {
    let (segment, truth) = book(|year| 0.5 * (1.3f64 / 1.1).powi(year as i32));
    assert!(ultimate(&segment, "reported", "chain_ladder") > 1.05 * truth);
    assert_close(ultimate(&segment, "reported", "berquist_sherman"), truth, 1e-7);
    assert_close(ultimate(&segment, "reported", "rosenberg_halpert"), truth, 1e-7);
}

#[test]
fn hindsight_is_the_review_of_the_earlier_triangle() {
    // Nothing develops after 48 months, so the earlier triangle lacks no factor.
    let amounts = cumulated(8, |i, j| if j < 4 { 100.0 + 90.0 * noise(i, j) } else { 0.0 });
    let settings = [("Average", "simple"), ("Latest Periods", "3")];
    let earlier = paid(&triangle(6, |i, j| amounts[i][j]), &settings);
    assert_close(
        number(&paid(&amounts, &settings)["hindsight"][1]["reserve"]),
        number(&earlier["selected"]["unpaid_total"]),
        1e-9,
    );
}

#[test]
fn a_last_diagonal_of_half_a_year_is_left_out_and_interpolated() {
    let table = "Cumulative paid\nAccident year|2001-12-31|2002-12-31|2003-12-31|2004-06-30\n2001|40|80|100|100\n2002||40|80|90\n2003|||40|60\n2004||||20";
    let segment = segments(&sheet(&rows(table)), &[]).swap_remove(0);
    assert_close(number(&segment["triangles"]["paid"]["factors"][0]), 2.0, 1e-12);
    assert_close(ultimate(&segment, "paid", "chain_ladder"), 400.0, 1e-10);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn scaling_the_amounts_scales_the_reserve(
        size in 4usize..12,
        scale in 0.01f64..1e6,
        increments in prop::collection::vec(10.0f64..1000.0, 144),
        average in prop::sample::select(vec!["volume", "simple", "regression", "geometric", "latest"]),
        tail in prop::sample::select(vec!["none", "exponential", "bondy", "1.05"]),
    ) {
        let unpaid = |scale: f64| {
            let amounts = cumulated(size, |i, j| scale * increments[12 * i + j] / (1 + j * j) as f64);
            number(&paid(&amounts, &[("Average", average), ("Tail", tail)])["selected"]["unpaid_total"])
        };
        assert_close(unpaid(scale) / unpaid(1.0) / scale, 1.0, 1e-9);
    }
}
