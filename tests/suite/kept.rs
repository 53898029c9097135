//! Workbooks and figures of earlier releases. `tests/kept/README.md` says how each was made.

use lossbook::Verdict;
use serde_json::Value;

use crate::audit::{assert_verified, differences};
use crate::excel::{Excel, assert_close};
use crate::forging::{address, with_number};
use crate::libreoffice::convert;
use crate::support::*;

/// Each kept workbook, and the file that it was made from.
const KEPT: [(&str, Option<&str>); 5] = [
    ("first-release.results-2", None),
    ("three-lines.results", Some("three-lines.xlsx")),
    ("overridden.results-2", None),
    ("scenarios.results", Some("scenarios.xlsx")),
    ("numbered.results", Some("numbered.csv")),
];

fn kept(name: &str) -> Vec<u8> {
    std::fs::read(project("tests/kept/format-1").join(name)).unwrap()
}

/// Kept workbooks are verified by drawing their numbers again, so not one bit may move.
#[test]
fn the_bootstrap_and_the_two_factor_model_draw_what_they_drew_in_0_1_1() {
    let results = json(&kept("three-lines.xlsx"), &[("Iterations", "100")]);
    for (pointer, expected) in [
        (
            "/segments/0/triangles/paid/bootstrap",
            [101585.51859314308, 92596.10756479941, 112226.48750438761],
        ),
        (
            "/segments/1/triangles/reported/bootstrap",
            [54523.18976195122, 45205.00891870825, 63154.865802446846],
        ),
        ("/segments/2/ranges/nominal", [33462.0836538307, 29119.929541855745, 37829.3327149897]),
        ("/segments/2/ranges/economic", [32666.57395621221, 28449.657281890104, 37009.2103388737]),
        ("/total/ranges/nominal", [291736.03292900126, 269345.0269280062, 317242.00125631964]),
        ("/total/ranges/economic", [275810.9963452606, 256928.69360017125, 302898.5904137533]),
    ] {
        let stats = results.pointer(pointer).unwrap();
        assert_eq!(["mean", "min", "max"].map(|key| number(&stats[key])), expected, "{pointer}");
    }
}

/// Every figure and name in `then` is in `now`. Notices may be reworded, and keys added.
#[track_caller]
fn assert_includes(now: &Value, then: &Value, path: &str) {
    match then {
        Value::Object(members) => {
            for (key, member) in members
                .iter()
                .filter(|(key, _)| !["warnings", "passed_over"].contains(&key.as_str()))
            {
                assert_includes(&now[key], member, &format!("{path}/{key}"));
            }
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{path}");
            (0..items.len()).for_each(|index| assert_includes(&now[index], &items[index], path));
        }
        Value::Number(_) => assert!(
            (number(now) - number(then)).abs() <= 1e-9 * number(then).abs() + 1e-9,
            "{path}: {now} for {then}"
        ),
        _ => assert_eq!(now, then, "{path}"),
    }
}

#[track_caller]
fn assert_runs_as_it_did(workbook: &[u8], name: &str) {
    let expected = serde_json::from_slice(&kept(&format!("{name}.json"))).unwrap();
    assert_includes(&json(workbook, &[]), &expected, name);
}

#[test]
fn each_is_verified_and_runs_to_the_figures_of_its_release_in_either_format() {
    for (name, source) in KEPT {
        let (old, source) = (kept(&format!("{name}.xlsx")), source.map(kept));
        assert_verified(&old, source.as_deref());
        assert_runs_as_it_did(&old, name);
        let new = workbook(&old, &[]);
        assert_verified(&new, source.as_deref());
        assert_runs_as_it_did(&new, name);
    }
}

#[test]
fn overrides_and_earlier_runs_land_in_their_cells() {
    let old = kept("overridden.results-2.xlsx");
    let (before, after) = (Excel::open(&old), recalculated(&old, &[]));
    for (tab, text, down, right, typed) in [
        ("Paid Development", "Selected", 0, 1, 1.62),
        ("Reported Development", "Selected", 0, 6, 1.015),
        ("Reported Development", "Include: 1 or 0", 3, 2, 0.0),
        ("Selection", "Weights", 7, 3, 5.0),
    ] {
        assert_eq!(after.number(&after.near(tab, text, down, right)), typed, "{tab} {text}");
    }
    for row in 1..=4 {
        let shown = |excel: &Excel, run| excel.number(&excel.near("Summary", run, row, 0));
        assert_eq!(
            [shown(&after, "Run 1"), shown(&after, "Run 2")],
            [shown(&before, "Run 1"), shown(&before, "This run")]
        );
        assert_close(shown(&after, "This run"), shown(&before, "This run"), 1e-6);
    }
}

#[test]
fn what_was_typed_into_one_is_used_or_named() {
    let mut excel = Excel::open(&kept("overridden.results-2.xlsx"));
    let (cell, formula) =
        (excel.near("Data", "Paid", 5, 2), excel.near("Selection", "Selected ultimate", 4, 0));
    let as_read = excel.number(&cell);
    excel.enter(&[
        (cell, "9999"),
        (formula.clone(), "85000"),
        (excel.near("Input", "Tail", 0, 1), "1.05"),
    ]);
    let results = run(&excel.save(), &[]);
    let notice = |code| results.warnings().iter().find(|note| note.code() == code).unwrap();
    assert!(
        notice("data-edited")
            .message()
            .contains(&format!("was read as {as_read}, and is now 9999"))
    );
    assert_eq!(notice("formula-typed-over").place(), address(&formula));
    assert_eq!(json(&excel.save(), &[])["segments"][0]["triangles"]["paid"]["tail"], 1.05);
    assert_verified(results.to_workbook().unwrap().bytes(), None);
}

#[test]
fn a_changed_cell_of_one_is_named() {
    let old = kept("overridden.results-2.xlsx");
    let excel = Excel::open(&old);
    for cell in [
        excel.near("Data", "Paid", 5, 2),
        excel.near("Input", "Tail Years", 0, 1),
        excel.near("Iterations", "Iteration", 7, 1),
        excel.near("Cash Flows", "Share paid", 0, 2),
        excel.near("Summary", "Unpaid", 1, 0),
    ] {
        let changed = with_number(&old, &cell, excel.number(&cell) * 1.0001 + 1.0);
        let found = differences(&changed, None);
        assert!(found[0].starts_with(&address(&cell)), "{cell:?}: {found:?}");
    }
    for cell in
        [excel.near("Selection", "Selected ultimate", 4, 0), excel.near("Summary", "Unpaid", 1, 0)]
    {
        let mut excel = Excel::open(&old);
        excel.enter(&[(
            cell.clone(),
            &format!("=({})*1.0001", excel.saved[&cell].1.as_ref().unwrap()),
        )]);
        let verification = lossbook::verify(&excel.save(), None).unwrap();
        assert_eq!(verification.verdict(), Verdict::Differs);
        assert!(
            verification.differences().iter().any(|note| note.place() == address(&cell)),
            "{cell:?}"
        );
        assert!(verification.remarks()[0].message().contains("no fingerprints of formulas"));
    }
}

#[test]
#[ignore = "needs LibreOffice and the reference tools"]
fn saving_one_in_another_program_changes_nothing() {
    let files = KEPT.map(|(name, _)| kept(&format!("{name}.xlsx")));
    let saved =
        [convert(&files, "xlsx"), files.iter().map(|file| saved_like_excel(file)).collect()];
    for (file, (name, _)) in saved.iter().flat_map(|files| files.iter().zip(KEPT)) {
        assert_verified(file, None);
        assert_runs_as_it_did(file, name);
    }
    assert_runs_as_it_did(&convert(&files[2..3], "ods")[0], KEPT[2].0);
}

#[test]
#[ignore = "needs the reference data"]
fn the_released_workbooks_are_verified_and_run_to_the_figures_that_they_show() {
    let names = [
        "genins-overridden.results-2",
        "range-model-input.results",
        "ratemaking.results",
        "schedule-p-printed.results",
        "ulae.results",
    ];
    for name in names {
        let old = reference(&format!("inputs/released/{name}.xlsx"));
        assert_verified(&old, None);
        let (before, after) = (Excel::open(&old), recalculated(&old, &[]));
        let heading = before.near("About", "Figures as they were run", 0, 1);
        let rows = (1..)
            .take_while(|down| before.saved.contains_key(&("About".into(), heading.1 + down, 1)));
        let figures: Vec<f64> =
            rows.map(|down| before.number(&("About".into(), heading.1 + down, 1))).collect();
        assert!(!figures.is_empty());
        for (down, figure) in (1..).zip(figures) {
            assert_close(
                after.number(&after.near("Summary", "This run", down, 0)),
                figure,
                1e-9 * figure.abs(),
            );
        }
        let overrides = |excel: &Excel| {
            excel.tabs.iter().map(|tab| excel.find_all(tab, "override").len()).sum::<usize>()
        };
        assert!(
            overrides(&after) == overrides(&before)
                && (overrides(&after) > 0) == name.contains("overridden")
        );
    }
}
