//! Other people's files, against the totals that were taken from them independently.

use super::{read, totals, warnings};
use crate::support::{json, number, recalculated, reference, refusals, workbook};

#[test]
#[ignore = "needs the reference data"]
fn found_files_give_their_totals_with_no_settings() {
    let files = [
        (
            "wc_case_projected.xlsx",
            "paid 729910.32, reported 890330; paid 924722, reported 1039685",
        ),
        (
            "fr_stacked_zero_filled.xlsx",
            "case 70730868.62, incurred 186440667.69, paid 115709799.07, reported_count 14586",
        ),
        ("fr_text_numbers.xlsx", "incurred 12943354, paid 10105461"),
        (
            "fr_calendar_transposed.xlsx",
            "case 2034642374.49, paid 3003966831.57; case 4176545624.04, paid 14306276349.63",
        ),
        ("wcirb_quoted_commas.csv", "loss 182245"),
        ("raa_semicolon_noheader.csv", "loss 160987"),
    ];
    for (name, expected) in files {
        let input = reference(&format!("inputs/wild/{name}"));
        assert_eq!(totals(&read(name, &input, &[])), expected, "{name}");
        workbook(&input, &[("Iterations", "200")]);
    }
    let listing = read("claims.csv", &reference("inputs/wild/claim_listing.csv"), &[]);
    assert!(
        totals(&listing).contains("paid 22869898.33")
            && warnings(&listing).contains("Valuation Date")
    );

    let medmal = reference("inputs/wild/cas_schedule_p_medmal.csv");
    assert!(
        totals(&read("medmal.csv", &medmal, &[]))
            .starts_with("bulk 204394, incurred 1030039, paid 705355;")
    );
    assert_eq!(
        totals(&read("medmal.csv", &medmal, &[("Segment By", "none")])),
        "bulk 311988, incurred 3937189, paid 2084334"
    );
}

#[test]
#[ignore = "needs the reference data"]
fn a_run_off_table_and_an_uneven_diagonal_are_refused_with_their_cause() {
    assert!(
        refusals(&reference("inputs/wild/hannover_re_2010.xls"), &[])[0]
            .contains("run-off table by balance-sheet year")
    );
    let ragged = reference("inputs/wild/ragged_diagonal.xlsx");
    assert!(refusals(&ragged, &[])[0].contains("the latest diagonal is uneven"));
    assert_eq!(
        totals(&read("ragged.xlsx", &ragged, &[("Uneven Diagonal", "accept")])),
        "reported 5612"
    );
}

#[test]
#[ignore = "needs the reference data"]
fn the_printed_schedule_p_gives_two_lines_with_premium_and_carried_reserves() {
    let input = reference("inputs/schedule-p-printed.xlsx");
    let results = json(&input, &[]);
    let expected =
        [[1_872_675.0, 2_205_447.0, 2_041_548.0], [1_434_790.0, 1_900_944.0, 1_632_452.0]];
    assert_eq!(results["segments"].as_array().unwrap().len(), 2);
    for (segment, expected) in results["segments"].as_array().unwrap().iter().zip(expected) {
        assert_eq!(
            ["paid", "incurred", "reported"]
                .map(|measure| number(&segment["triangles"][measure]["latest_total"])),
            expected
        );
        assert!(segment["triangles"]["paid"]["methods"]["cape_cod"].is_object());
        assert_eq!(number(&segment["carried_total"]), expected[1] - expected[0]);
    }
    recalculated(&input, &[("Iterations", "200")]);
}

#[test]
#[ignore = "needs the reference data"]
fn every_public_table_gives_a_sound_workbook() {
    for name in [
        "berqsherm",
        "friedland_us_industry_auto",
        "friedland_xyz_auto_bi",
        "genins",
        "mortgage",
        "mw2008",
        "prism",
        "quarterly",
        "raa",
    ] {
        workbook(
            &reference(&format!("data/{name}.csv")),
            &[("No. of Simulation Iterations", "200")],
        );
    }
}

#[test]
#[ignore = "needs the reference data"]
fn each_of_the_779_lines_has_a_range_or_a_reason() {
    let (input, settings) = (reference("data/clrd.csv"), [("No. of Simulation Iterations", "200")]);
    let results = json(&input, &settings);
    let segments = results["segments"].as_array().unwrap();
    assert_eq!(segments.len(), 779);
    for segment in segments {
        assert!(
            segment["ranges"]["calibrated"]["p95"].is_f64() || segment["reason"].is_string(),
            "{}",
            segment["name"]
        );
    }
    workbook(&input, &settings);
}
