//! Running a results workbook again, and verifying it.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use crate::command::{folder_with, lossbook};
use crate::excel::{Content, Excel, assert_close, saved_cells};
use crate::forging::{address, escaped, with_cell};
use crate::libreoffice::convert;
use crate::support::*;

pub const QUICK: [(&str, &str); 2] = [("Iterations", "60"), ("Time Step", "0.5")];

fn template(name: &str) -> Vec<u8> {
    lossbook::template(name).unwrap()
}

fn sample() -> Vec<u8> {
    std::fs::read(project("samples/three-lines.xlsx")).unwrap()
}

#[track_caller]
pub fn differences(results: &[u8], source: Option<&[u8]>) -> Vec<String> {
    match lossbook::verify(results, source.map(|bytes| ("input", bytes))) {
        Ok(verification) => verification.differences().iter().map(ToString::to_string).collect(),
        Err(error) => vec![error.to_string()],
    }
}

#[track_caller]
pub fn assert_verified(results: &[u8], source: Option<&[u8]>) {
    let found = differences(results, source);
    assert!(found.is_empty(), "{} differences: {:#?}", found.len(), &found[..found.len().min(8)]);
}

/// A small input with every kind of tab.
pub fn small() -> Vec<u8> {
    let reported: Vec<Vec<f64>> =
        noisy(4).iter().map(|row| row.iter().map(|paid| paid + 2000.0).collect()).collect();
    let pricing = "Fixed Expense Ratio|0.06\nVariable Expense Ratio|0.3\nGross Loss|100\nLoss Inflation|0.05\nRetention|20\nLoss Conversion Factor|1.2\n\nCalendar Year|Paid ULAE\n2004|900";
    let premium =
        rows("Accident year|Earned premium\n2001|25000\n2002|26000\n2003|27000\n2004|28000");
    xlsx(&[
        (
            "Claims",
            &[wide("Cumulative paid", &noisy(4)), wide("Cumulative reported", &reported), premium]
                .concat(),
        ),
        ("Settings", &rows(pricing)),
    ])
}

#[test]
fn the_same_bytes_on_any_number_of_threads() {
    let on = |threads| {
        let options =
            options(&[("Iterations", "700")]).threads(NonZeroUsize::new(threads).unwrap());
        lossbook::run("input", &sample(), &options).unwrap().to_workbook().unwrap().bytes().to_vec()
    };
    let first = on(1);
    assert!(first == on(2) && first == on(7));
}

#[test]
fn every_template_is_verified_as_written_and_when_run_again() {
    for input in lossbook::templates().map(|(name, _)| template(name)).chain([sample()]) {
        let first = workbook(&input, &QUICK);
        assert_verified(&first, Some(&input));
        assert_verified(&workbook(&first, &[]), Some(&first));
        let [mut before, mut after] = [json(&input, &QUICK), json(&first, &[])];
        assert!(before["warnings"].take().is_array() && after["warnings"].take().is_array());
        assert_eq!(before, after);
    }
}

#[test]
fn any_one_altered_cell_is_named() {
    let mut random = SmallRng::seed_from_u64(6);
    for results in [
        workbook(&small(), &QUICK),
        workbook(&sheet(&published()), &[QUICK[0], QUICK[1], ("No. of Claims", "20")]),
    ] {
        let cells = saved_cells(&results);
        for (tab, is_formula) in
            cells.iter().map(|(at, cell)| (&at.0, cell.1.is_some())).collect::<BTreeSet<_>>()
        {
            let candidates: Vec<_> = cells
                .iter()
                .filter(|(at, cell)| at.0 == *tab && cell.1.is_some() == is_formula)
                .collect();
            for round in 0..2 {
                let (at, (content, formula)) = candidates[random.random_range(0..candidates.len())];
                let cell = match (content, formula) {
                    (_, Some(formula)) if round % 2 == 0 => {
                        format!("><f>({})*1</f><v>0</v>", escaped(formula))
                    }
                    (Content::Number(number), Some(_)) => format!("><v>{number}</v>"),
                    (Content::Number(number), None) => {
                        format!("><v>{}</v>", number * 1.001 + 0.001)
                    }
                    _ => " t=\"inlineStr\"><is><t>altered</t></is>".into(),
                };
                let found = differences(&with_cell(&results, at, &cell), None);
                // A row of the record is named with its check.
                let own = address(at).replace("Record!C", ":C");
                let is_named = found.iter().any(|difference| {
                    difference.split(": ").next().is_some_and(|place| {
                        place == address(at)
                            || place.starts_with(&(own.clone() + ":"))
                            || place.ends_with(&own)
                    })
                });
                assert!(is_named, "{} as {cell}: {:#?}", address(at), &found[..found.len().min(5)]);
            }
        }
    }
}

#[test]
fn a_renamed_tab_a_deleted_row_and_a_redirected_name_are_named() {
    let results = workbook(&sheet(&published()), &QUICK);
    let edited = |part: &str, edit: &dyn Fn(String) -> String| {
        differences(
            &with_xml(&results, |name, xml| if name == part { edit(xml) } else { xml }),
            None,
        )
        .join("\n")
    };
    assert!(
        edited("xl/workbook.xml", &|xml| xml.replace("name=\"Iterations\"", "name=\"Other\""))
            .contains("Iterations: this tab was deleted")
    );
    assert!(
        edited("xl/workbook.xml", &|xml| xml
            .replace("\"Loss_Mean\">Input!$B", "\"Loss_Mean\">Input!$C"))
        .contains("Loss_Mean: this defined name")
    );
    let without_row = |xml: String| {
        xml[..xml.find("<row r=\"20\"").unwrap()].to_owned()
            + &xml[xml.find("<row r=\"21\"").unwrap()..]
    };
    assert!(
        edited("xl/worksheets/sheet3.xml", &without_row)
            .contains("Loss Generator!A20: found nothing")
    );
}

#[test]
fn a_workbook_that_was_edited_and_run_again_differs_from_its_source() {
    let mut excel = recalculated(&small(), &QUICK);
    let cell = excel.near("Data", "Paid", 4, 1);
    excel.enter(&[(cell.clone(), "9999")]);
    assert!(differences(&excel.save(), None)[0].starts_with(&address(&cell)));
    let again = workbook(&excel.save(), &[]);
    assert_verified(&again, None);
    assert!(
        differences(&again, Some(&small())).iter().any(|difference| difference
            .starts_with(&address(&cell))
            && difference.contains("9999"))
    );
}

#[test]
fn earlier_runs_stay_on_summary_until_their_column_is_deleted() {
    let mean =
        |results: &[u8]| number(&json(results, &[])["range_model"]["runs"][0]["nominal"]["mean"]);
    let first = workbook(&sheet(&published()), &QUICK);
    let second = workbook(&first, &[("Mean", "2000")]);
    let mut excel = recalculated(&second, &[("Mean", "3000")]);
    let shown =
        |excel: &Excel, head: &str, right| excel.number(&excel.near("Summary", head, 1, right));
    assert_close(shown(&excel, "Run 1", 0), mean(&first), 1e-6);
    assert_close(shown(&excel, "Run 2", 0), mean(&second), 1e-6);
    assert_close(shown(&excel, "Run 1", 1), shown(&excel, "This run", 0) - mean(&first), 1e-6);
    excel.enter(
        &(0..13).map(|down| (excel.near("Summary", "Run 2", down, 0), "")).collect::<Vec<_>>(),
    );
    let last = recalculated(&excel.save(), &[]);
    assert!(
        last.find_all("Summary", "Run 1").len() == 1
            && last.find_all("Summary", "Change since").len() == 2
    );
}

#[test]
fn what_reading_left_out_is_still_said_after_a_new_run() {
    let input = sheet(
        &[
            wide("Cumulative paid", &noisy(4)),
            rows("Reported\nAY|12|24|36\n2001|100|tbc|175\n2002|110|168\n2003|115"),
        ]
        .concat(),
    );
    let first = workbook(&input, &QUICK);
    assert!(json(&first, &[])["warnings"].to_string().contains("left out"));
    assert!(recalculated(&first, &[]).shows("Summary", "Part of the input could not be read"));
}

#[test]
fn an_override_is_verified_once_it_has_been_run() {
    let mut excel = recalculated(&small(), &QUICK);
    excel.enter(&[
        (excel.near("Paid Development", "Selected", 0, 1), "1.5"),
        (excel.near("Reported Development", "Include: 1 or 0", 2, 1), "0"),
    ]);
    assert!(!differences(&excel.save(), None).is_empty());
    let again = workbook(&excel.save(), &[]);
    assert_verified(&again, None);
}

#[test]
fn a_formula_that_was_typed_over_is_flagged_and_not_dropped_in_silence() {
    let broken = rows("Reported\nAY|12|24|36\n2001|100|tbc|175\n2002|110|168\n2003|115");
    let input = sheet(&[wide("Cumulative paid", &noisy(4)), broken].concat());
    for typed in ["85000", "=2*42500"] {
        let mut excel = recalculated(&input, &QUICK);
        let (cell, factor) = (
            excel.near("Selection", "Selected ultimate", 4, 0),
            excel.near("Paid Development", "Selected", 0, 1),
        );
        excel.enter(&[(cell.clone(), typed)]);
        assert!(excel.shows("Summary", "Some checks differ"));
        excel.enter(&[(factor, "1.5")]);
        let results = run(&excel.save(), &[]);
        let lost = results.warnings().iter().filter(|note| note.message().contains("not kept"));
        assert_eq!(lost.map(|note| note.place()).collect::<Vec<_>>(), [address(&cell)]);
        assert_verified(results.to_workbook().unwrap().bytes(), None);
    }
}

#[test]
fn awkward_segment_names_stay_text() {
    let long = "x".repeat(80);
    let names = [
        "=1+1",
        "O'Brien [A/B]",
        "History",
        &long,
        "auto",
        "Auto",
        "<b>&\"{}\"",
        "@SUM(A1)",
        "Summary",
    ];
    let cells = (0..4).flat_map(|i| (0..4 - i).map(move |j| (i, j)));
    let row = |name: &str, k: usize, (i, j): (usize, usize)| {
        vec![
            name.to_owned(),
            (2001 + i).to_string(),
            (j + 1).to_string(),
            (noisy(4)[i][j] + (k * k * 37) as f64).to_string(),
        ]
    };
    let body = names
        .iter()
        .enumerate()
        .flat_map(|(k, name)| cells.clone().map(move |cell| row(name, k, cell)));
    let input =
        csv(&rows("Line|Accident Year|Lag|Cumulative Paid").into_iter().chain(body).collect(), ',');
    let results = workbook(&input, &QUICK);
    let excel = Excel::open(&results);
    excel.assert_sound();
    assert!(names.iter().all(|name| excel.find_all("Portfolio", name).len() == 1));
    assert_verified(&results, Some(&input));
}

#[test]
fn the_command_exits_with_one_for_a_difference() {
    let results = workbook(&small(), &QUICK);
    let folder = folder_with("good.xlsx", &results);
    std::fs::write(folder.path().join("input.xlsx"), small()).unwrap();
    std::fs::write(
        folder.path().join("bad.xlsx"),
        with_cell(&results, &("Summary".into(), 4, 0), "><v>1</v>"),
    )
    .unwrap();
    assert_eq!(lossbook(folder.path(), &["verify", "good.xlsx", "--against", "input.xlsx"]).0, 0);
    let (code, listed, _) = lossbook(folder.path(), &["verify", "bad.xlsx"]);
    assert!(code == 1 && listed.contains("Summary!A5"), "{listed}");
    assert!(
        lossbook(folder.path(), &["verify", "input.xlsx"]).2.contains("not a results workbook")
    );
}

#[test]
#[ignore = "needs LibreOffice"]
fn saving_in_libreoffice_is_no_difference() {
    let inputs = [
        sample(),
        template("range-model"),
        template("schedule-p"),
        template("ratemaking"),
        template("ulae"),
    ];
    let results = inputs.each_ref().map(|input| workbook(input, &QUICK));
    for (saved, input) in convert(&results, "xlsx").iter().zip(&inputs) {
        assert_verified(saved, Some(input));
        assert!(Excel::open(&workbook(saved, &[])).shows("Summary", "Run 1"));
    }
}

#[test]
fn a_formula_that_was_scaled_and_recalculated_is_named_first() {
    let mut excel = recalculated(&small(), &QUICK);
    let cell = excel.near("Paid Development", "To ultimate", 0, 2);
    let scaled = format!("=({})*1.0001", excel.saved[&cell].1.as_ref().unwrap());
    excel.enter(&[(cell.clone(), &scaled)]);
    let found = differences(&excel.save(), None);
    assert!(
        found[0].starts_with(&address(&cell)) && found[1].contains("its formula shows"),
        "{:#?}",
        &found[..2]
    );
}

#[test]
#[ignore = "needs the reference tools"]
fn saving_as_excel_does_is_no_difference() {
    for input in [
        sample(),
        reference("inputs/schedule-p-printed.xlsx"),
        reference("inputs/range-model-input.xlsx"),
    ] {
        let results = workbook(&input, &QUICK);
        let saved = saved_like_excel(&results);
        assert_verified(&saved, Some(&input));
        assert_eq!(json(&saved, &[]), json(&results, &[]));
        assert_verified(&workbook(&saved, &[]), Some(&input));
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_results_workbook_runs_again_from_other_formats() {
    let mut excel = recalculated(&small(), &QUICK);
    excel.enter(&[(excel.near("Paid Development", "Selected", 0, 1), "1.5")]);
    let results = workbook(&excel.save(), &[]);
    for format in ["ods", "xls"] {
        let again = json(&convert(std::slice::from_ref(&results), format)[0], &[]);
        assert_eq!(again["segments"], json(&results, &[])["segments"], "{format}");
        let notices = again["warnings"].to_string();
        assert!(
            !notices.contains("\"action\"") && !notices.contains("edit-not-kept"),
            "{format}: {notices}"
        );
    }
}
