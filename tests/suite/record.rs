//! The Record tab: what it keeps, what it lets a user move, and what it stands up to.

use lossbook::{Error, Severity, Verdict};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::audit::{QUICK, assert_verified, differences, small};
use crate::command::{folder_with, lossbook};
use crate::excel::{Excel, assert_close};
use crate::forging::*;
use crate::support::*;

fn verdict(results: &[u8]) -> Verdict {
    lossbook::verify(results, None).unwrap().verdict()
}

fn unpaid(results: &Value) -> f64 {
    number(&results["segments"][0]["selected"]["unpaid_total"])
}

/// Each notice of a run with this code, as it is printed.
fn notices(input: &[u8], code: &str) -> Vec<String> {
    let results = run(input, &[]);
    results.warnings().iter().filter(|note| note.code() == code).map(ToString::to_string).collect()
}

fn without_notices(input: &[u8]) -> Value {
    let mut results = json(input, &[]);
    assert!(results["warnings"].take().is_array());
    results
}

/// A workbook with a factor, an exclusion, a weight and a setting typed into it.
fn overridden() -> Excel {
    let mut excel = recalculated(&small(), &QUICK);
    excel.enter(&[
        (excel.near("Paid Development", "Selected", 0, 1), "1.5"),
        (excel.near("Reported Development", "Include: 1 or 0", 3, 1), "0"),
        (excel.near("Selection", "Weights", 5, 1), "7"),
        (excel.near("Input", "Tail", 0, 1), "1.02"),
    ]);
    excel
}

#[test]
fn an_edited_data_cell_and_the_first_file_are_shown_in_every_later_run() {
    let (input, as_read) = (small(), noisy(4)[0][1]);
    let first = lossbook::run("claims.xlsx", &input, &options(&QUICK)).unwrap();
    let mut excel = Excel::open(first.to_workbook().unwrap().bytes());
    let cell = excel.near("Data", "Paid", 4, 2);
    excel.enter(&[(cell.clone(), "9999")]);
    let mut results = excel.save();
    let change = unpaid(&json(&results, &[])) - unpaid(&json(&input, &QUICK));
    let edit = format!("Paid for 2001 at 24 months was read as {as_read}, and is now 9999");
    let effect = format!(
        "{} the reserve by {:.0}",
        if change > 0.0 { "raises" } else { "lowers" },
        change.abs()
    );
    assert!(
        change.abs() > 100.0 && notices(&results, "data-edited")[0].starts_with(&address(&cell))
    );
    let hash: String = Sha256::digest(&input).iter().map(|byte| format!("{byte:02x}")).collect();
    for _ in 0..3 {
        results = workbook(&results, &[]);
        let excel = Excel::open(&results);
        excel.assert_sound();
        assert!(["Summary", "Data", "About"].iter().all(|tab| excel.shows(tab, &edit)));
        assert!(
            excel.shows("Summary", &effect)
                && excel.shows("About", "claims.xlsx")
                && excel.shows("About", &hash)
        );
        assert_verified(&results, None);
    }
    let mut excel = Excel::open(&results);
    excel.enter(&[(excel.near("Data", "Paid", 4, 2), &as_read.to_string())]);
    assert_eq!(notices(&excel.save(), "data-edited"), [""; 0]);
    assert_verified(&workbook(&excel.save(), &[]), Some(&input));
}

#[test]
fn an_edit_on_the_latest_diagonal_still_ties_to_the_source() {
    let mut excel = recalculated(&small(), &QUICK);
    excel.enter(&[
        (excel.near("Data", "Paid", 7, 1), "12345"),
        (excel.near("Data", "Premium", 1, 0), ""),
    ]);
    let again = recalculated(&excel.save(), &[]);
    assert_close(
        again.number(&again.near("Data", "Added by edits", 0, 1)),
        12345.0 - noisy(4)[3][0],
        1e-9,
    );
    assert!(again.shows("About", "Premium for 2001 was read as 25000, and is now empty"));
}

#[test]
fn renamed_tabs_and_inserted_rows_lose_no_override() {
    let (expected, mut excel) = (without_notices(&overridden().save()), overridden());
    assert_eq!(expected["segments"][0]["triangles"]["paid"]["factors"][0], 1.5);
    let typed_over = excel.near("Selection", "Selected ultimate", 2, 0);
    excel.enter(&[(typed_over.clone(), "85000")]);
    // Inside each range, and above it. Lower rows come first, so that the others stay where they were found.
    for (tab, text, down) in [
        ("Data", "Reported", 6),
        ("Data", "Paid", 5),
        ("Reported Development", "Include: 1 or 0", 3),
        ("Selection", "Weights", 4),
        ("Input", "Tail", 0),
    ] {
        excel.insert_rows(tab, excel.near(tab, text, down, 0).1, 2);
    }
    for (tab, name) in [
        ("Data", "Our figures"),
        ("Paid Development", "Paid"),
        ("Reported Development", "Rptd"),
        ("Selection", "Picks"),
        ("Input", "Basis"),
        ("Record", "Do not touch"),
        ("About", "Notes"),
    ] {
        excel.insert_rows(tab, 0, 3);
        excel.rename(tab, name);
    }
    let moved = excel.save();
    assert_eq!(without_notices(&moved), expected);
    let results = run(&moved, &[]);
    let of_the_workbook = ["formula-typed-over", "data-edited", "range-lost"];
    let lost = results.warnings().iter().filter(|note| of_the_workbook.contains(&note.code()));
    let cell = address(&("Picks".into(), typed_over.1 + 3, typed_over.2));
    assert_eq!(lost.map(|note| note.place()).collect::<Vec<_>>(), [&cell]);
    let found = differences(&moved, None).join("\n");
    assert!(
        found.contains("Data: this tab was renamed")
            && found.contains(&cell)
            && found.matches("formula has changed").count() == 2,
        "{found}"
    );
}

#[test]
fn a_deleted_tab_is_taken_from_the_record_and_a_deleted_origin_is_refused() {
    let second = workbook(&overridden().save(), &[]);
    let without = |name: &str| {
        with_xml(&second, |part, xml| match part {
            "xl/workbook.xml" => xml.replace(name, "#REF!"),
            _ => xml,
        })
    };
    for name in ["'Paid Development'!", "Data!", "Input!"] {
        assert_eq!(without_notices(&without(name)), without_notices(&second), "{name}");
        assert!(!notices(&without(name), "range-lost").is_empty(), "{name}");
    }
    let mut excel = Excel::open(&second);
    excel.delete_row("Data", excel.near("Data", "Paid", 5, 0).1);
    let refusal = &refusals(&excel.save(), &[])[0];
    assert!(
        refusal.starts_with("Data!B") && refusal.contains("run the original input"),
        "{refusal}"
    );
}

#[test]
fn a_setting_remembers_where_it_was_first_given() {
    let mut excel = recalculated(&small(), &QUICK);
    let tail = excel.near("Input", "Tail", 0, 1);
    excel.enter(&[(tail.clone(), "1.02"), (excel.near("Input", "Tail", 0, 0), "Our tail")]);
    let last = recalculated(&workbook(&excel.save(), &[]), &[]);
    let source = |label| last.get(&last.near("Input", label, 0, 2));
    for (label, expected) in [
        ("Tail", format!("{} of input", address(&tail))),
        ("Retention", "Settings!B5".into()),
        ("Time Step", "Command line".into()),
        ("Average", "Default".into()),
    ] {
        assert_eq!(source(label), crate::excel::Content::Text(expected), "{label}");
    }
}

#[test]
fn a_recorded_default_wins_over_todays() {
    let results = workbook(&small(), &QUICK);
    let mut record = record(&results);
    let settings = record["run"]["settings"].as_array_mut().unwrap();
    let average =
        settings.iter_mut().find(|setting| setting["label"] == "Reserving: Average").unwrap();
    assert_eq!(average["from"], "default");
    average["value"] = "simple".into();
    // As if a release with that default had written it, and shown no such row.
    let mut excel = Excel::open(&with_record(&results, &record));
    excel.delete_row("Input", excel.near("Input", "Average", 0, 0).1);
    let simple = json(&small(), &[QUICK[0], QUICK[1], ("Average", "simple")]);
    assert!(
        unpaid(&json(&excel.save(), &[])) == unpaid(&simple)
            && unpaid(&simple) != unpaid(&json(&results, &[]))
    );
}

/// Each way of hiding a changed reserve goes a step further than the last.
#[test]
fn rewriting_the_record_hides_no_changed_reserve() {
    let results = workbook(&small(), &QUICK);
    let (excel, mut record) = (Excel::open(&results), record(&results));
    assert_eq!(verdict(&with_record(&results, &record)), Verdict::Verified);
    let cells = [excel.near("Summary", "Unpaid", 1, 0), excel.near("Selection", "Unpaid", 5, 0)];
    let changed =
        cells.iter().fold(results.clone(), |bytes, cell| with_number(&bytes, cell, 1000.0));
    let assert_named = |record: &Value| {
        let forged = with_record(&changed, record);
        assert_eq!(verdict(&forged), Verdict::Differs);
        assert!(
            differences(&forged, None).iter().any(|found| found.starts_with(&address(&cells[0])))
        );
    };
    cells.iter().for_each(|cell| set_fingerprint(&mut record, cell, 1000.0));
    assert_named(&record);
    record["release"] = "0.3.0".into();
    assert_named(&record);
    for list in ["figures", "headline"] {
        assert_eq!(record["results"][list][0]["key"], "unpaid");
        record["results"][list][0]["value"] = json!(1000.0);
    }
    let folder = folder_with("forged.xlsx", &with_record(&changed, &record));
    let (code, listed, _) = lossbook(folder.path(), &["verify", "forged.xlsx"]);
    let figure = format!("records 1000, and lossbook 0.2.0 gives {}", unpaid(&json(&results, &[])));
    assert!(
        code == 3 && listed.contains(&figure) && listed.contains("with lossbook 0.3.0"),
        "{listed}"
    );
    for release in ["0.2.0", "0.1.1", "none"] {
        record["release"] = release.into();
        assert_eq!(verdict(&with_record(&changed, &record)), Verdict::Differs, "{release}");
    }
    record["release"] = "0.3.0".into();
    for list in ["figures", "headline"] {
        record["results"][list].as_array_mut().unwrap().remove(0);
    }
    record["index"].as_array_mut().unwrap().retain(|entry| entry["key"] != "unpaid");
    assert_eq!(verdict(&with_record(&changed, &record)), Verdict::NotReproduced);
}

#[test]
fn an_honest_workbook_of_another_release_is_verified_with_a_remark() {
    let results = workbook(&small(), &QUICK);
    let mut record = record(&results);
    record["release"] = "0.7.1".into();
    record["signed_off"] = json!({"by": "a later release"});
    record["index"]
        .as_array_mut()
        .unwrap()
        .push(json!({"role": "ledger", "name": "Record_Head", "size": [1, 1]}));
    record["run"]["settings"]
        .as_array_mut()
        .unwrap()
        .push(json!({"label": "Later: Setting", "value": 1, "from": "default"}));
    let verification =
        lossbook::verify(&with_record(&results, &record), Some(("input", &small()))).unwrap();
    assert_eq!(verification.differences(), []);
    assert!(verification.remarks()[0].message().contains("Other saved values are not worked out"));
    record["format"] = 3.into();
    assert!(
        refusals(&with_record(&results, &record), &[])[0].contains("use lossbook 0.7.1 or later")
    );
}

#[test]
fn naming_a_later_release_hides_no_change_to_summary() {
    let results = workbook(&small(), &QUICK);
    let (headline, mut record) =
        (Excel::open(&results).near("Summary", "Summary", 3, 0), record(&results));
    set_fingerprint(&mut record, &headline, 1000.0);
    record["release"] = "99.0.0".into();
    let forged = with_record(&with_number(&results, &headline, 1000.0), &record);
    assert_eq!(verdict(&forged), Verdict::NotReproduced);
}

#[test]
fn a_notice_cannot_be_dropped_from_the_record() {
    let results = workbook(&small(), &QUICK);
    let mut record = record(&results);
    record["run"]["notices"]
        .as_array_mut()
        .unwrap()
        .retain(|notice| notice["code"] != "economy-dated");
    assert!(
        differences(&with_record(&results, &record), None)
            .iter()
            .any(|found| found.contains("lacks a notice"))
    );
}

#[test]
fn a_damaged_record_is_refused_with_its_cell() {
    let results = workbook(&small(), &QUICK);
    let excel = Excel::open(&results);
    let rows = excel.saved.keys().filter(|at| at.0 == "Record").map(|at| at.1).max().unwrap();
    let edited = |edit: &dyn Fn(&mut Excel)| {
        let mut excel = Excel::open(&results);
        edit(&mut excel);
        excel.save()
    };
    let typed = |row, column, text: &'static str| {
        edited(&|excel| excel.enter(&[(("Record".into(), row, column), text)]))
    };
    let replaced =
        with_xml(&results, |_, xml| xml.replace("\"release\":\"0.2.0\"", "\"release\":\"0.3.0\""));
    for (damaged, place) in [
        (replaced, "Record!B5:C5".to_owned()),
        (typed(5, 2, "{}"), "Record!B6:C6".into()),
        (typed(5, 0, "7 of 9"), "Record!A6".into()),
        (typed(rows + 1, 2, "a note"), format!("Record!C{}", rows + 2)),
        (typed(3, 2, "Text"), "Record!C4".into()),
        (edited(&|excel| excel.delete_row("Record", 5)), "Record!A6".into()),
        (edited(&|excel| excel.delete_row("Record", rows)), format!("Record!A{rows}")),
        (with_record(&results, &json!({"format": 2, "release": "0.2.0"})), "Record!C4".into()),
    ] {
        for refusal in [
            lossbook::verify(&damaged, None).err(),
            lossbook::run("x", &damaged, &options(&[])).err(),
        ] {
            let Some(Error::Refused(notes)) = refusal else { panic!("{place} is not refused") };
            assert_eq!((notes[0].code(), notes[0].place()), ("record-damaged", &*place));
        }
    }
}

#[test]
fn a_text_that_is_too_long_for_a_cell_is_cut_with_a_word_and_recorded_whole() {
    let name = "n".repeat(40_000);
    let results = lossbook::run(&name, &small(), &options(&QUICK)).unwrap().to_workbook().unwrap();
    assert_eq!(record(results.bytes())["origin"]["files"][0]["name"], *name);
    assert!(Excel::open(results.bytes()).shows("About", "[cut here"));
}

#[test]
fn each_severity_is_shown_in_its_place_and_a_clean_file_needs_no_action() {
    let sample = std::fs::read(project("samples/three-lines.xlsx")).unwrap();
    for input in
        lossbook::templates().map(|(name, _)| lossbook::template(name).unwrap()).chain([sample])
    {
        let results = run(&input, &QUICK);
        let actions = results.warnings().iter().filter(|note| note.severity() == Severity::Action);
        assert_eq!(actions.map(ToString::to_string).collect::<Vec<_>>(), [""; 0]);
    }
    let input = sheet(
        &[
            wide("Cumulative paid", &noisy(4)),
            rows("Reported\nAY|12|24|36\n2001|100|tbc|175\n2002|110|168\n2003|115"),
        ]
        .concat(),
    );
    let settings = [QUICK[0], ("Time Step", "0.3")];
    let (results, excel) = (json(&input, &settings), recalculated(&input, &settings));
    let notices = results["warnings"].as_array().unwrap();
    for (code, severity, tabs) in [
        ("part-left-out", "action", [true, false]),
        ("tail-missing", "caution", [false, true]),
        ("setting-rounded", "note", [false, false]),
    ] {
        let notice = notices.iter().find(|notice| notice["code"] == code).unwrap();
        let is_on = |tab| excel.shows(tab, notice["message"].as_str().unwrap());
        assert!(
            notice["severity"] == severity
                && ["Summary", "Selection"].map(is_on) == tabs
                && is_on("About"),
            "{code}"
        );
    }
    let cautions = notices.iter().filter(|notice| notice["severity"] == "caution").count();
    assert!(
        excel.near("Summary", "Needs attention", 0, 0).1 == 3
            && excel.shows("Summary", &format!("{cautions}, on the limits"))
    );
}
