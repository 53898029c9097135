//! Ratemaking, loss rating, ULAE and the inflation cycle, against their papers and against closed forms.
//!
//! Every workbook here is recalculated, and its Checks tab ties its formulas to the figures that are tested.

use serde_json::Value;

use crate::excel::{Excel, assert_close};
use crate::support::{Set, json, number, project, recalculated, refusals, rows, sheet};

fn template(name: &str) -> Vec<u8> {
    lossbook::template(name).unwrap()
}

/// One model's JSON, and the recalculated workbook.
#[track_caller]
fn both(input: &[u8], settings: Set, model: &str) -> (Value, Excel) {
    (json(input, settings)[model].take(), recalculated(input, settings))
}

#[track_caller]
fn assert_all_close(found: &Value, expected: &[f64], tolerance: f64) {
    assert_eq!(found.as_array().unwrap().len(), expected.len());
    expected
        .iter()
        .enumerate()
        .for_each(|(index, expected)| assert_close(number(&found[index]), *expected, tolerance));
}

fn beside(excel: &Excel, tab: &str, label: &str, right: u32) -> f64 {
    excel.number(&excel.near(tab, label, 0, right))
}

const EXPENSES: &str = "Fixed Expense Ratio|0.065\nVariable Expense Ratio|0.335\n";

#[test]
fn rosenberg_and_halperts_indications_and_severities() {
    let (results, excel) = both(&template("ratemaking"), &[], "ratemaking");
    let indication = &results["indications"][0];
    assert_all_close(&indication["on_level_factors"], &[1.1, 1.1, 1.1, 1.086_420, 1.011_494], 5e-7);
    assert_all_close(&indication["changes"], &[0.1667, 0.1504, 0.1241, 0.1602], 5.1e-5);
    assert_close(number(&indication["fixed_expense_share"]), 0.062, 5e-4);
    assert_close(
        number(&indication["indicated_rate"]),
        (0.7 * 550.0 + 0.0715 * 550.0) / 0.665,
        1e-3,
    );
    assert_close(beside(&excel, "Rate Indication", "On-level factor", 4), 1.086_420, 5e-7);
    assert_close(
        beside(&excel, "Rate Indication", "Selected: (L + F t) / (1 - V) - 1", 1),
        0.1602,
        5.1e-5,
    );

    let severity = &results["calendar_year_severity"];
    let printed = [1550.0, 1705.0, 1875.5, 2063.0, 2269.5, 2497.0, 2746.5, 2728.67];
    assert_all_close(&severity["raw"], &printed, 0.005);
    (1..).zip(printed).for_each(|(down, raw)| {
        assert_close(excel.number(&excel.near("Claim Severity", "Raw", down, 0)), raw, 0.005)
    });
    assert_close(number(&severity["constant_mix"][7]), 3021.0, 1e-9);
    assert_close(number(&severity["constant_mix_trend"]), 0.1, 1e-4);
    assert!(excel.shows("Summary", "The mix has changed"));
}

#[test]
fn several_rate_changes_with_six_month_policies_match_a_count_of_policies() {
    let history = "Effective Date|Rate Change\n2022-04-01|0.08\n2023-10-01|-0.03\n2023-01-01|0.12";
    let input = format!(
        "{EXPENSES}Policy Term|6\n\nYear|Earned Premium|Ultimate Losses\n2022|100|60\n2023|110|65\n2024|120|70\n\n{history}"
    );
    let changes = [(2022.25, 1.08), (2023.0, 1.12), (2023.75, 0.97)];
    let factor = |year: f64| {
        let policies = (0..36_000).map(|policy| year - 0.5 + (f64::from(policy) + 0.5) / 24_000.0);
        let earned = |written: f64| (written + 0.5).min(year + 1.0) - written.max(year);
        let level = |written: f64| {
            changes
                .iter()
                .filter(|change| change.0 <= written)
                .map(|change| change.1)
                .product::<f64>()
        };
        level(3000.0) * policies.clone().map(earned).sum::<f64>()
            / policies.map(|written| earned(written) * level(written)).sum::<f64>()
    };
    let (results, _) = both(&sheet(&rows(&input)), &[], "ratemaking");
    assert_all_close(
        &results["indications"][0]["on_level_factors"],
        &[2022.0, 2023.0, 2024.0].map(factor),
        1e-8,
    );
}

#[test]
fn weights_typed_trends_and_credibility_as_worked_by_hand() {
    let tables = "Year|Earned Premium|Ultimate Losses|Exposure|Claim Count\n2023|100|60|10|100\n2024|200|150|20|170.5\n\nYear|Weight\n2023|1\n2024|3";
    let input = sheet(&rows(&format!(
        "{EXPENSES}Frequency Trend|-0.02\nClaim Size Trend|0.05\nComplement of Credibility|0.04\nULAE Ratio|0.1\n\n{tables}"
    )));
    let (results, _) = both(&input, &[], "ratemaking");
    let growth: f64 = 0.98 * 1.05;
    let loss_ratio = (0.25 * 0.6 * growth.powf(2.5) + 0.75 * 0.75 * growth.powf(1.5)) * 1.1;
    assert_close(
        number(&results["indications"][0]["weighted_change"]),
        0.5 * ((loss_ratio + 0.065) / 0.665 - 1.0) + 0.5 * 0.04,
        1e-12,
    );
}

#[test]
fn a_ten_year_payment_pattern_is_discounted_as_an_annuity() {
    let pattern: String = (1..=10).map(|year| format!("{year}|0.1\n")).collect();
    let input = sheet(&rows(&format!(
        "{EXPENSES}Rate Level Loss Ratio|0.7\nInvestment Rate|0.06\nPremium Delay|3\n\nYear|Share Paid\n{pattern}"
    )));
    let offset = &both(&input, &[], "ratemaking").0["indications"][0]["investment"][2];
    let (losses, premium) =
        (0.1 * (1.0 - 1.06f64.powi(-10)) / 0.06 * 1.06f64.sqrt(), 1.06f64.powf(-0.25));
    assert_close(number(&offset["margin"]), premium - 0.4 - 0.6 * losses, 1e-12);
    assert_close(
        number(&offset["change"]),
        (0.7 * losses + 0.065) / (premium - 0.335) - 1.0,
        1e-12,
    );
}

#[test]
fn fergusons_factor_and_limits() {
    let (results, excel) = both(&template("loss-rating"), &[], "loss_rating");
    assert_close(number(&results["required_conversion_factor"]), 1.466_893, 5e-7);
    assert_close(
        100.0 / beside(&excel, "Loss Rating", "Conversion factor that meets the target", 1),
        68.18,
        0.011,
    );
    for (down, inflation, limit) in [(1, "0", 0.85), (2, "0.03", 0.928), (3, "0.06", 1.0089)] {
        assert_close(
            number(
                &json(&template("loss-rating"), &[("Loss Inflation", inflation)])["loss_rating"]["limit_loss_ratio"],
            ),
            limit,
            5e-5,
        );
        assert_close(excel.number(&excel.near("Loss Rating", "Limit", down, 0)), limit, 5e-5);
    }
    assert_close(
        excel.number(&excel.near("Loss Rating", "Inflation", 4, 3)),
        number(&results["horizon_loss_ratio"]),
        1e-12,
    );
}

#[test]
fn loss_rating_follows_the_closed_forms_for_any_period_and_inflation() {
    for (i, n) in [(0.07f64, 3), (-0.02, 5), (0.0, 5), (0.12, 1)] {
        let (results, _) = both(
            &template("loss-rating"),
            &[("Loss Inflation", &i.to_string()), ("Experience Period", &n.to_string())],
            "loss_rating",
        );
        let s = |t: i32| if i == 0.0 { f64::from(t) } else { ((1.0 + i).powi(t) - 1.0) / i };
        let over = |t: i32| {
            (1e5 * (1.0 + i).powi(n) * s(t) - f64::from(t) * 5e4)
                / (1e5 * s(n) * s(t) / f64::from(n) - f64::from(t) * 5e4)
                * 0.85
        };
        assert_close(number(&results["first_year_loss_ratio"]), over(1), 1e-12);
        assert_close(number(&results["horizon_loss_ratio"]), over(10), 1e-12);
    }
}

#[test]
fn losses_below_the_retention_count_as_zero() {
    // Losses of 100, 200, 400 and 800 leave 0, 0, 100 and 500.
    let scheme = [
        ("Gross Loss", "100"),
        ("Loss Inflation", "100%"),
        ("Retention", "300"),
        ("Experience Period", "3"),
        ("LCF", "1.5"),
    ];
    assert_close(
        number(&both(&template("loss-rating"), &scheme, "loss_rating").0["first_year_loss_ratio"]),
        500.0 / 50.0,
        1e-12,
    );
    let (results, excel) = both(&template("loss-rating"), &[("Retention", "1e9")], "loss_rating");
    assert!(results["horizon_loss_ratio"].is_null() && excel.shows("Summary", "charges nothing"));
}

#[test]
fn a_layer_takes_each_loss_after_its_trend() {
    let tables = "Year|Loss Amount\n2023|90\n2023|140\n2024|300\n\nYear|Subject Premium|Development Factor\n2023|1000\n2024|1000|1.2";
    let (results, _) = both(
        &sheet(&rows(&format!(
            "Loss Inflation|0.1\nRetention|100\nLayer Limit|150\nLoss Conversion Factor|1.2\n\n{tables}"
        ))),
        &[],
        "loss_rating",
    );
    assert_close(number(&results["layer"]["burning_cost"]), (40.0 + 150.0) / 2000.0, 1e-12);
    assert_close(
        number(&results["layer"]["trended_burning_cost"]),
        (8.9 + 69.4 + 180.0) / 2000.0,
        1e-12,
    );
}

#[test]
fn bills_four_cases() {
    let (results, excel) = both(&template("ulae"), &[], "ulae");
    // Paid to paid, Kittel, Bill's adjustment, the projection and the statement; then the first two as printed.
    let cases = [
        [20.0, 20.0, 20.0, 20.0, 20.0, 20.0, 20.0],
        [20.38, 20.0, 20.0, 20.0, 20.38, 20.36, 20.0],
        [22.0, 21.57, 22.0, 22.0, 22.0, 22.0, 21.56],
        [20.75, 20.37, 20.75, 22.0, 20.75, 20.74, 20.36],
    ];
    for (case, expected) in cases.iter().enumerate() {
        let book = &results["books"][case];
        for (k, method) in ["paid_to_paid", "kittel", "bill", "projection"].into_iter().enumerate()
        {
            assert_close(number(&book["methods"][method]["reserve"]), expected[k], 0.005);
            let shown =
                excel.number(&excel.near("Summary", "ULAE reserve", 1 + case as u32, 1 + k as u32));
            assert_close(shown, expected[k], 0.005);
            expected.get(5 + k).into_iter().for_each(|printed| assert_close(shown, *printed, 0.03));
        }
        assert_close(number(&book["statement_development"]), expected[4], 0.005);
    }
    assert_eq!(
        [0, 1, 2].map(|case| results["books"][case]["suited"].as_str().unwrap()),
        ["paid_to_paid", "kittel", "paid_to_paid"]
    );
}

const DOUBLING: &str = "Calendar Year|Paid ULAE|Paid Losses|Incurred Losses|Case Reserves|IBNR\n1981|75|500|1000|1000|0";

#[test]
fn a_book_that_doubles_each_year() {
    let methods = &both(&sheet(&rows(DOUBLING)), &[], "ulae").0["books"][0]["methods"];
    for (method, ratio, reserve) in [("paid_to_paid", 0.15, 75.0), ("kittel", 0.1, 50.0)] {
        assert_close(number(&methods[method]["ratio"]), ratio, 1e-12);
        assert_close(number(&methods[method]["reserve"]), reserve, 1e-12);
    }
}

#[test]
fn pure_ibnr_bears_all_its_expense_and_kinds_of_expense_have_their_own_share() {
    let kinds = "Kind of Expense|Part of ULAE|Spent at Opening\nIndependent adjusters|1|0\nOperations|3|0.4";
    let (results, _) = both(
        &sheet(&rows(&format!("{}200\n\n{kinds}", DOUBLING.strip_suffix('0').unwrap()))),
        &[],
        "ulae",
    );
    assert_close(number(&results["books"][0]["reserve"]), 0.1 * (200.0 + 0.7 * 1000.0), 1e-12);
}

#[test]
fn shatoffs_cycle() {
    let (results, excel) = both(&template("inflation-cycle"), &[], "inflation_cycle");
    let keys = [
        "ultimate",
        "carried",
        "required",
        "premium",
        "correct_premium",
        "calendar_year_loss",
        "accident_year_ratio",
        "calendar_year_ratio",
    ];
    // Years 3 to 10, unrounded; then the carried reserve, premium and calendar-year loss as printed.
    let years = [
        ([7000.0, 7000.0, 7000.0, 14000.0, 14000.0, 7000.0, 50.0, 50.0], [7000.0, 14000.0, 7000.0]),
        ([7100.0, 7000.0, 7100.0, 14000.0, 14200.0, 7000.0, 50.7, 50.0], [7000.0, 14000.0, 7000.0]),
        ([7355.0, 7000.0, 7455.0, 14000.0, 14710.0, 7000.0, 52.5, 50.0], [7000.0, 14000.0, 7000.0]),
        ([7612.5, 7586.5, 7717.5, 14000.0, 15225.0, 7936.5, 54.4, 56.7], [7584.0, 14000.0, 7934.0]),
        ([7717.5, 8217.6, 7717.5, 15822.8, 15435.0, 8348.6, 48.8, 52.8], [8206.0, 15821.0, 8340.0]),
        ([7717.5, 7968.1, 7717.5, 17027.0, 15435.0, 7468.0, 45.3, 43.9], [7961.0, 17012.0, 7471.0]),
        ([7717.5, 7717.5, 7717.5, 15824.4, 15435.0, 7466.9, 48.8, 47.2], [7717.0, 15814.0, 7473.0]),
        ([7717.5, 7717.5, 7717.5, 15435.0, 15435.0, 7717.5, 50.0, 50.0], [7717.0, 15434.0, 7717.0]),
    ];
    for (index, (expected, printed)) in (2..).zip(years) {
        let year = &results["years"][index];
        for (k, key) in keys.into_iter().enumerate() {
            let scale = if k > 5 { 100.0 } else { 1.0 };
            assert_close(scale * number(&year[key]), expected[k], 0.051);
            assert_close(
                scale
                    * excel.number(&excel.near(
                        "Inflation Cycle",
                        "Ultimate",
                        index as u32 + 1,
                        k as u32,
                    )),
                expected[k],
                0.051,
            );
        }
        [1, 3, 5].into_iter().zip(printed).for_each(|(k, printed)| {
            assert_close(number(&year[keys[k]]), printed, 0.002 * printed)
        });
    }
}

#[test]
fn steady_inflation_or_deflation_makes_no_cycle_however_long_the_claims_take() {
    for rate in [0.08, 0.0, -0.03] {
        let groups: String =
            (0..10).map(|year| format!("{}|1000|{}|{year}\n", 12 - year, year / 3)).collect();
        let settings = "Permissible Loss Ratio|0.6\nLink Ratios Averaged|4\nYears of Experience|3\nYears of Trend|2";
        let input = format!(
            "{settings}\n\nClaim Count|Cost per Claim|Year Reported|Year Paid\n{groups}\nYear|Inflation Rate\n1|{rate}\n2|{rate}\n3|{rate}"
        );
        for year in
            both(&sheet(&rows(&input)), &[], "inflation_cycle").0["years"].as_array().unwrap()
        {
            assert_close(number(&year["carried"]), number(&year["required"]), 1e-6);
            assert_close(number(&year["accident_year_ratio"]), 0.6, 1e-12);
        }
    }
}

#[test]
fn a_changed_setting_gives_in_the_workbook_what_a_new_run_gives() {
    let cases = [
        (
            "inflation-cycle",
            ("Link Ratios Averaged", "3"),
            ("Inflation Cycle", "Carried", 8, 0),
            "/inflation_cycle/years/7/carried",
        ),
        (
            "inflation-cycle",
            ("Years of Experience", "4"),
            ("Inflation Cycle", "Premium", 9, 0),
            "/inflation_cycle/years/8/premium",
        ),
        (
            "loss-rating",
            ("Experience Period (years)", "3"),
            ("Loss Rating", "From inception to the horizon", 0, 1),
            "/loss_rating/horizon_loss_ratio",
        ),
        (
            "ratemaking",
            ("Policy Term (months)", "6"),
            ("Summary", "Rate change", 1, 0),
            "/ratemaking/indications/0/weighted_change",
        ),
        (
            "ulae",
            ("ULAE Method", "projection"),
            ("Summary", "Selected", 4, 0),
            "/ulae/books/3/reserve",
        ),
    ];
    for (name, (label, value), (tab, text, down, right), pointer) in cases {
        let mut excel = recalculated(&template(name), &[]);
        excel.enter(&[(excel.near("Input", label, 0, 1), value)]);
        let expected = number(json(&template(name), &[(label, value)]).pointer(pointer).unwrap());
        assert_close(excel.number(&excel.near(tab, text, down, right)), expected, 1e-9 * expected);
        assert_eq!(number(json(&excel.save(), &[]).pointer(pointer).unwrap()), expected);
    }
}

#[test]
fn an_overridden_factor_moves_the_reserve_ulae_and_the_rate() {
    let sample = std::fs::read(project("samples/three-lines.xlsx")).unwrap();
    let mut excel = recalculated(&sample, &[("Iterations", "200")]);
    let cells = [
        excel.near("Summary", "Unpaid", 1, 0),
        excel.near("Summary", "ULAE reserve", 1, 5),
        excel.near("Summary", "Rate change", 1, 0),
    ];
    let before = cells.each_ref().map(|cell| excel.number(cell));
    excel.enter(&[(excel.near("Commercial auto Reported", "Selected", 0, 1), "1.9")]);
    let again = json(&excel.save(), &[]);
    let engine = [
        &again["segments"][0]["selected"]["unpaid_total"],
        &again["ulae"]["books"][0]["reserve"],
        &again["ratemaking"]["indications"][0]["weighted_change"],
    ];
    for k in 0..3 {
        assert!(excel.number(&cells[k]) > before[k] + 0.005 * before[k].abs());
        assert_close(excel.number(&cells[k]), number(engine[k]), 1e-6);
    }
    assert!(
        ["range_model", "loss_rating", "inflation_cycle"]
            .iter()
            .all(|model| again[model].is_object())
    );
}

#[test]
fn impossible_and_partial_inputs_name_their_cell() {
    let cases = [
        (
            "Fixed Expense Ratio|0.4\nVariable Expense Ratio|0.6\nRate Level Loss Ratio|0.7",
            "Input!B2",
            "less than 100%",
        ),
        (
            "Calendar Year|Paid ULAE|Paid Losses|Incurred Losses|Case Reserves\n1981|75|0|1000|1000",
            "Input!C2",
            "Paid Losses",
        ),
        (
            "Permissible Loss Ratio|0.5\nYears of Trend|1\n\nClaim Count|Cost per Claim|Year Reported|Year Paid\n1|10|0|1\n1|10|2|1\n\nYear|Inflation Rate\n1|0.05",
            "Input!D6",
            "before they are reported",
        ),
        (
            "Rate Experience\nYear|Earned Premium|Ultimate Losses\n2023|100|60\n2024|110|70",
            "Input!A",
            "Fixed Expense Ratio",
        ),
    ];
    for (input, cell, words) in cases {
        let errors = refusals(&sheet(&rows(input)), &[]);
        assert!(errors[0].contains(cell) && errors[0].contains(words), "{errors:?}");
    }
}

#[test]
fn ulae_comes_from_part_1_of_schedule_p() {
    let statement = "SCHEDULE P - PART 1C - AUTO
|Premiums Earned|||Loss Payments||Adjusting and Other Payments
Years|Direct and Assumed|Ceded|Net|Direct and Assumed|Ceded|Direct and Assumed|Ceded
2. 2020|320|20|300|180|5|15|1
3. 2021|330|20|310|170|2|14|0
4. 2022|340|20|320|115|0|12|0

SCHEDULE P - PART 2C - AUTO
|2020|2021|2022
2. 2020|200|198|190
3. 2021|XXX|215|212
4. 2022|XXX|XXX|225

SCHEDULE P - PART 3C - AUTO
|2020|2021|2022
2. 2020|100|150|175
3. 2021|XXX|110|168
4. 2022|XXX|XXX|115

SCHEDULE P - PART 4C - AUTO
|2020|2021|2022
2. 2020|50|20|5
3. 2021|XXX|55|22
4. 2022|XXX|XXX|60";
    let (results, _) = both(&sheet(&rows(statement)), &[("Iterations", "100")], "ulae");
    let ratio = number(&results["books"][0]["methods"]["paid_to_paid"]["ratio"]);
    assert_close(ratio, (14.0 + 14.0 + 12.0) / (175.0 + 168.0 + 115.0), 1e-12);
}

#[test]
fn a_table_goes_on_past_rows_that_were_cleared() {
    let input = |gap: &str| {
        let table =
            format!("Year|Earned Premium|Ultimate Losses\n{gap}2022|100|60\n{gap}2023|110|75");
        sheet(&rows(&format!("Fixed Expense Ratio|0.06\nVariable Expense Ratio|0.3\n\n{table}")))
    };
    assert_eq!(json(&input("\n\n\n\n"), &[])["ratemaking"], json(&input(""), &[])["ratemaking"]);
}

#[test]
fn the_investment_offset_needs_a_sound_pattern_of_payments() {
    let terms = "Fixed Expense Ratio|0.06\nVariable Expense Ratio|0.3\nInvestment Rate|0.05\n\n";
    let reported =
        "Reported\nAY|Premium|12|24|36\n2020|300|170|190|195\n2021|310|180|205\n2022|320|190\n\n";
    let input = |more: &str| sheet(&rows(&format!("{terms}{reported}{more}")));
    assert!(
        json(&input(""), &[("Iterations", "40")])["warnings"]
            .to_string()
            .contains("offset is not run")
    );
    let falling = "Years to Settlement|Cumulative Share Settled\n1|0.9\n2|0.2\n3|1";
    assert!(refusals(&input(falling), &[])[0].contains("never falls"));
}
