//! The reserve review's tabs, recalculated, changed and run again.

use crate::excel::{At, Excel, assert_close};
use crate::support::*;

type Settings = Vec<(&'static str, &'static str)>;

const QUICK: (&str, &str) = ("Iterations", "100");

fn template(name: &str) -> Vec<u8> {
    lossbook::template(name).unwrap()
}

/// Yearly origins valued every quarter.
pub fn quarterly() -> Vec<u8> {
    let cell = |i: usize, q: usize| {
        (0..=q).map(|k| (500.0 * 0.85f64.powi(k as i32) * (0.6 + noise(i, k))).round()).sum::<f64>()
    };
    let lines = (0..5).flat_map(|i| {
        (0..20 - 4 * i).map(move |q| format!("{},{},{}\n", 2001 + i, 3 * q + 3, cell(i, q)))
    });
    ("Accident Year,Age in months,Cumulative Paid\n".to_owned() + &lines.collect::<String>())
        .into_bytes()
}

/// Inputs and settings that between them reach every tab and every branch of its formulas.
pub fn inputs() -> Vec<(Vec<u8>, Settings)> {
    let awkward = triangle(7, |i, j| {
        [0.0, 50.0, -20.0, 80.0, 80.0, 0.0, 130.0][(i * 3 + j) % 7] * (j + 1) as f64
    });
    let missing = triangle(8, |i, j| if i + j < 3 { f64::NAN } else { noisy(8)[i][j] });
    let part_year = "Cumulative paid\nAccident year|2001-12-31|2002-12-31|2003-12-31|2004-06-30\n2001|40|83|100|104\n2002||45|80|90\n2003|||42|60\n2004||||20";
    let tall: Vec<Vec<f64>> =
        noisy(9).into_iter().map(|row| row.into_iter().take(4).collect()).collect();
    let cases: Vec<(Vec<u8>, Set)> = vec![
        (template("triangles"), &[]),
        (
            template("schedule-p"),
            &[
                ("Average", "simple"),
                ("Drop High and Low", "yes"),
                ("Tail", "exponential"),
                ("Cape Cod Decay", "0.7"),
                ("Cape Cod Trend", "2%"),
            ],
        ),
        (
            template("triangles"),
            &[
                ("Average", "latest"),
                ("Tail", "inverse power"),
                ("Expected Loss Ratio", "70%"),
                ("Severity Trend", "5%"),
                ("Future Claim Inflation", "2%"),
            ],
        ),
        (
            sheet(&wide("Cumulative paid", &awkward)),
            &[("Average", "geometric"), ("Tail", "bondy"), ("Past Claim Inflation", "3%")],
        ),
        (
            sheet(&wide("Cumulative reported", &missing)),
            &[("Average", "regression"), ("Latest Periods", "3"), ("Tail", "1.04")],
        ),
        (sheet(&rows(part_year)), &[]),
        (sheet(&wide("Cumulative losses", &tall)), &[("Drop High and Low", "yes")]),
        (quarterly(), &[("Past Claim Inflation", "4%")]),
        (template("schedule-p"), &[("Detail Segments", "none")]),
    ];
    cases.into_iter().map(|(input, settings)| (input, [settings, &[QUICK]].concat())).collect()
}

#[test]
fn every_tab_recalculates_and_every_results_workbook_runs_again_to_the_same_figures() {
    for (input, settings) in inputs() {
        let bytes = workbook(&input, &settings);
        Excel::open(&bytes).assert_sound();
        assert_eq!(json(&bytes, &[])["segments"], json(&input, &settings)["segments"]);
    }
}

#[test]
fn a_full_segment_has_every_tab() {
    let excel = Excel::open(&workbook(&template("triangles"), &[QUICK]));
    let tabs = [
        "Data",
        "Paid Development",
        "Reported Development",
        "Methods",
        "Claims Practice",
        "Claim Inflation",
        "Selection",
        "Cash Flows",
        "Diagnostics",
        "Hindsight",
    ];
    assert!(tabs.iter().all(|tab| excel.tabs.iter().any(|name| name == tab)), "{:?}", excel.tabs);
    assert!(!excel.shows("Selection", "Not run"));
    let bare = Excel::open(&workbook(&sheet(&wide("Cumulative paid", &noisy(6))), &[QUICK]));
    assert!(
        bare.shows("Selection", "That needs earned premium by origin")
            && !bare.tabs.contains(&"Methods".into())
    );
}

/// The selected reserve on Summary.
pub fn unpaid(excel: &Excel) -> f64 {
    excel.number(&excel.near("Summary", "Unpaid", 1, 0))
}

/// The cell of a weight, by the origin's place.
pub fn weight(excel: &Excel, basis: &str, origin: u32) -> At {
    let (tab, row, column) = excel.find_all("Selection", basis).swap_remove(1);
    (tab, row + 1 + origin, column)
}

#[test]
fn an_exclusion_an_override_and_a_weight_give_the_engines_total() {
    let mut excel = recalculated(&template("triangles"), &[QUICK]);
    let edits = [
        (excel.near("Paid Development", "Include: 1 or 0", 7, 1), "0"),
        (excel.near("Reported Development", "Selected", 0, 2), "1.2"),
        (excel.near("Paid Development", "Selected", 0, 10), "1.03"),
        (weight(&excel, "Reported Berquist-Sherman", 9), "2.5"),
    ];
    for edit in edits {
        let before = unpaid(&excel);
        excel.enter(&[edit]);
        assert!((unpaid(&excel) - before).abs() > 10.0);
    }
    assert!(excel.shows("Summary", "Inputs changed") && !excel.shows("Summary", "Do not rely"));
    let saved = excel.save();
    assert_close(
        number(&json(&saved, &[])["segments"][0]["selected"]["unpaid_total"]),
        unpaid(&excel),
        1e-6,
    );
    let again = recalculated(&saved, &[]);
    assert_close(unpaid(&again), unpaid(&excel), 1e-6);
    assert!(
        ["Paid Development", "Reported Development", "Selection"]
            .iter()
            .all(|tab| again.shows(tab, "override"))
    );
}

#[test]
fn an_excluded_ratio_leaves_the_average_as_worked_by_hand() {
    let amounts = [vec![100.0, 150.0, 165.0], vec![100.0, 300.0], vec![200.0]];
    let mut excel = recalculated(&sheet(&wide("Cumulative paid", &amounts)), &[QUICK]);
    excel.enter(&[(excel.near("Paid Development", "Include: 1 or 0", 3, 1), "0")]);
    assert_close(unpaid(&excel), 300.0 * 0.1 + 200.0 * (1.5 * 1.1 - 1.0), 1e-9);
}

#[test]
fn changed_settings_give_what_a_new_run_gives() {
    let changes = [
        ("Average", "geometric"),
        ("Latest Periods", "5"),
        ("Drop High and Low", "yes"),
        ("Tail", "exponential"),
        ("Cape Cod Decay", "0.8"),
    ];
    let mut excel = recalculated(&template("triangles"), &[QUICK]);
    excel.enter(&changes.map(|(label, value)| (excel.near("Input", label, 0, 1), value)));
    let segment = &json(&template("triangles"), &[&changes[..], &[QUICK]].concat())["segments"][0];
    assert_close(unpaid(&excel), number(&segment["selected"]["unpaid_total"]), 1e-6);
    assert_close(
        excel.number(&excel.near("Hindsight", "Would have been carried", 5, 0)),
        number(&segment["hindsight"][0]["reserve"]),
        1e-6,
    );
}

#[test]
fn a_bad_edit_is_refused_with_its_cell() {
    let mut excel = recalculated(&sheet(&wide("Cumulative paid", &noisy(5))), &[QUICK]);
    excel.enter(&[
        (excel.near("Paid Development", "Include: 1 or 0", 2, 1), "2"),
        (excel.near("Paid Development", "Selected", 0, 1), "high"),
        (excel.near("Data", "How it was read", 6, 3), "99"),
    ]);
    let errors = refusals(&excel.save(), &[]);
    assert_eq!(errors.len(), 3, "{errors:?}");
    assert!(
        errors[0].contains("after the valuation date")
            && errors[1].starts_with("Paid Development!I6")
            && errors[2].contains("\"high\""),
        "{errors:?}"
    );
}

#[test]
fn beyond_twelve_segments_only_those_named_get_tabs() {
    let cells = |line: usize| {
        (0..4).flat_map(move |i| {
            (0..4 - i).map(move |j| {
                format!("Line {line},{},{},{}\n", 2001 + i, j + 1, (line * 100 + i) * (j + 1))
            })
        })
    };
    let input = "Line,Accident Year,Development Lag,Cumulative Paid\n".to_owned()
        + &(1..=14).flat_map(cells).collect::<String>();
    let excel = recalculated(input.as_bytes(), &[QUICK, ("Detail Segments", "Line 3, line 11")]);
    assert_eq!(
        excel.tabs.iter().filter(|tab| tab.ends_with("Selection")).collect::<Vec<_>>(),
        ["Line 3 Selection", "Line 11 Selection"]
    );
    let expected: usize = (1..=14).flat_map(|line| (0..4).map(move |i| (line * 100 + i) * i)).sum();
    assert_close(excel.number(&excel.near("Portfolio", "Unpaid", 1, 0)), expected as f64, 1e-6);
    assert!(
        refusals(input.as_bytes(), &[("Detail Segments", "Lime 3")])[0]
            .contains("the nearest is \"Line 3\"")
    );
}

#[test]
#[ignore = "needs the reference data"]
fn the_public_triangles_give_sound_workbooks() {
    for file in [
        "raa",
        "genins",
        "mortgage",
        "mw2008",
        "quarterly",
        "berqsherm",
        "friedland_xyz_auto_bi",
        "friedland_us_industry_auto",
        "prism",
    ] {
        recalculated(&reference(&format!("data/{file}.csv")), &[QUICK]);
    }
    recalculated(&reference("inputs/schedule-p-printed.xlsx"), &[QUICK]);
    for file in [
        "wc_case_projected.xlsx",
        "fr_stacked_zero_filled.xlsx",
        "fr_text_numbers.xlsx",
        "wcirb_quoted_commas.csv",
        "claim_listing.csv",
    ] {
        workbook(&reference(&format!("inputs/wild/{file}")), &[QUICK]);
    }
    workbook(&reference("data/clrd.csv"), &[QUICK]);
}

/// The industry's data is full of zeros, negatives and gaps. No formula may fail on it or differ from the engine.
#[test]
#[ignore = "needs the reference data"]
fn every_company_line_gives_sound_tabs() {
    let table = String::from_utf8(reference("data/clrd.csv")).unwrap();
    let (header, lines) = table.split_once('\n').unwrap();
    let lines: Vec<&str> = lines.lines().collect();
    for (batch, lines) in lines.chunks(55 * 12).enumerate() {
        let settings: [Set; 3] = [
            &[],
            &[("Average", "simple"), ("Drop High and Low", "yes"), ("Tail", "exponential")],
            &[("Past Claim Inflation", "4%")],
        ];
        let bytes = workbook(
            format!("{header}\n{}", lines.join("\n")).as_bytes(),
            &[settings[batch % 3], &[QUICK]].concat(),
        );
        if batch % 22 == 5 {
            Excel::open(&bytes).assert_sound();
        }
    }
}

/// A long table of some lines, each with the given cells after its paid amount.
fn lines(
    count: usize,
    size: usize,
    more: &str,
    cells: impl Fn(usize, usize, usize, f64) -> String,
) -> Rows {
    let mut text = format!("Line|Accident Year|Lag|Paid|{more}\n");
    for line in 0..count {
        for (i, amounts) in noisy(size).iter().enumerate() {
            for (j, paid) in amounts.iter().map(|paid| paid + 37.0 * line as f64).enumerate() {
                text += &format!(
                    "Business number {line}|{}|{j}|{paid}|{}\n",
                    2001 + i,
                    cells(line, i, j, paid)
                );
            }
        }
    }
    rows(&text)
}

const FEW: Set = &[("Iterations", "40")];

#[test]
fn reported_amounts_on_the_latest_diagonal_alone() {
    let latest =
        |_, i, j, paid: f64| if i + j == 3 { (1.2 * paid).to_string() } else { String::new() };
    recalculated(&sheet(&lines(1, 4, "Reported", latest)), FEW);
}

#[test]
fn no_carried_reserve_is_shown_where_an_origin_lacks_it() {
    let carried = |first: usize| {
        let incurred = |_, i, _, paid: f64| {
            if i >= first { format!("{}|10", paid + 100.0) } else { String::new() }
        };
        json(&sheet(&lines(1, 4, "Incurred|Bulk", incurred)), FEW)["segments"][0]["carried_total"]
            .as_f64()
    };
    assert_eq!([carried(0), carried(1)], [Some(400.0), None]);
}

#[test]
fn a_slip_is_named_in_a_segment_that_has_no_tabs() {
    let premium = |line, _, _, _| if line == 12 { "30" } else { "30000" }.to_owned();
    let warnings = json(&sheet(&lines(13, 4, "Premium", premium)), FEW)["warnings"].to_string();
    assert!(warnings.contains("Business number 12: the loss ratio"));
}

#[test]
fn ulae_over_more_cells_than_a_formula_can_name() {
    let table = lines(12, 20, "Reported", |_, _, _, paid| (1.1 * paid).to_string());
    let ulae = rows("Calendar Year|Paid ULAE\n2020|90000");
    workbook(&xlsx(&[("Claims", &table), ("Expense", &ulae)]), FEW);
}

#[test]
fn a_segment_without_a_range_leaves_the_lead_to_another() {
    let (short, long) = (wide("Paid", &noisy(4)), wide("Paid", &noisy(16)));
    let later: Rows = short
        .iter()
        .map(|row| {
            row.iter()
                .map(|cell| {
                    cell.parse()
                        .ok()
                        .filter(|year| (2001..2005).contains(year))
                        .map_or(cell.clone(), |year: u32| (year + 12).to_string())
                })
                .collect()
        })
        .collect();
    let settings = [FEW[0], ("Time Step", "0.002"), ("Detail Segments", "none")];
    let input = xlsx(&[("Fire", &later), ("Injury", &long)]);
    assert!(
        json(&input, &settings)["total"]["selected"].is_object()
            && json(&input, &settings)["total"]["ranges"].is_null()
    );
    workbook(&input, &settings);
}

#[test]
fn an_undated_segment_does_not_bridge_two_valuation_dates() {
    let undated = rows("Paid\nOrigin|12|24|36\n1|100|150|175\n2|110|168\n3|115");
    let input = xlsx(&[
        ("Fire", &wide("Paid", &noisy(4))),
        ("Hail", &undated),
        ("Theft", &wide("Paid", &noisy(6))),
    ]);
    assert!(json(&input, FEW)["total"].is_null());
}
