//! The binary: its files, messages and exit codes.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::input_sheet::{FAULTS, faulty};
use crate::support::*;

/// Runs lossbook in a folder. Gives its exit code, standard output and standard error.
pub fn lossbook(folder: &Path, arguments: &[&str]) -> (i32, String, String) {
    let output = assert_cmd::cargo::cargo_bin_cmd!("lossbook")
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

pub fn folder_with(name: &str, bytes: &[u8]) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    folder
}

pub fn files_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

const QUICK: [&str; 4] = ["--iterations", "1000", "--set", "Time Step=1"];

#[test]
fn a_bare_path_writes_the_workbook_beside_it() {
    let input = sheet(&published());
    let folder = folder_with("my claims.xlsx", &input);
    let (code, out, err) = lossbook(folder.path(), &["my claims.xlsx"]);
    assert_eq!((code, err.as_str()), (0, ""));
    assert!(out.contains("Nominal mean") && out.ends_with("Wrote my claims.results.xlsx\n"));
    assert_eq!(files_in(folder.path()), ["my claims.results.xlsx", "my claims.xlsx"]);
    assert_eq!(fs::read(folder.path().join("my claims.xlsx")).unwrap(), input);
}

#[test]
fn json_on_standard_output_stands_alone() {
    let folder = folder_with("x.csv", &csv(&published(), ','));
    let (code, out, _) = lossbook(
        folder.path(),
        &["x.csv", "--json", "-", "--no-workbook", "--seed", "7", "--iterations", "20"],
    );
    let results: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert_eq!((code, &results["schema"]), (0, &1.into()));
    assert_eq!(results["warnings"][0]["where"], "Command line");
    assert_eq!(results, json(&sheet(&published()), &[("Seed", "7"), ("Iterations", "20")]));
    assert_eq!(files_in(folder.path()), ["x.csv"]);
}

#[test]
fn a_refused_input_names_its_cell_and_leaves_no_output() {
    for (row, value, cell, words) in FAULTS {
        let folder = folder_with("x.xlsx", &faulty(row, value));
        let (code, out, err) = lossbook(folder.path(), &["x.xlsx", "--json", "x.json"]);
        assert_eq!((code, out.as_str()), (1, ""));
        assert!(
            err.starts_with(&format!("error: x.xlsx: {cell}: ")) && err.contains(words),
            "{err}"
        );
        assert_eq!(files_in(folder.path()), ["x.xlsx"]);
    }
}

#[test]
fn wrong_arguments_exit_with_two() {
    let folder = TempDir::new().unwrap();
    let cases: [&[&str]; 7] = [
        &["verfy", "x.xlsx"],
        &[],
        &["--nonsense"],
        &["a", "b", "-o", "c"],
        &["a", "--set", "k"],
        &["a", "--threads", "0"],
        &["template", "nonsense"],
    ];
    for arguments in cases {
        assert_eq!(lossbook(folder.path(), arguments).0, 2, "{arguments:?}");
    }
}

#[test]
fn one_bad_input_does_not_stop_the_others() {
    let folder = folder_with("x.csv", &csv(&published(), ','));
    fs::write(folder.path().join("x.xlsx"), sheet(&published())).unwrap();
    let (code, _, err) =
        lossbook(folder.path(), &[&["gone.xlsx", "x.csv", "x.xlsx"][..], &QUICK].concat());
    assert!(code == 1 && err.contains("gone.xlsx: there is no such file"));
    assert_eq!(
        files_in(folder.path()),
        ["x.csv", "x.results.xlsx", "x.xlsx", "x.xlsx.results.xlsx"]
    );
}

#[test]
fn only_an_unedited_output_is_replaced() {
    let folder = folder_with("x.xlsx", &sheet(&published()));
    let (output, run) = (folder.path().join("x.results.xlsx"), |more: &[&str]| {
        lossbook(folder.path(), &[&["x.xlsx"][..], &QUICK, more].concat())
    });
    assert_eq!((run(&[]).0, run(&["--seed", "3"]).0), (0, 0));

    let edited =
        with_xml(&fs::read(&output).unwrap(), |_, xml| xml.replace("<v>0.15</v>", "<v>0.2</v>"));
    fs::write(&output, &edited).unwrap();
    let (code, _, err) = run(&[]);
    assert!(code == 1 && err.contains("--force"));
    assert_eq!(fs::read(&output).unwrap(), edited);
    assert_eq!(run(&["--force"]).0, 0);

    fs::write(folder.path().join("~$x.results.xlsx"), "").unwrap();
    assert!(run(&[]).2.contains("open in Excel"));
    assert!(run(&["-o", "./x.xlsx", "--force"]).2.contains("never changed"));
}

#[test]
fn every_template_is_listed_kept_up_to_date_and_runs() {
    let folder = TempDir::new().unwrap();
    let listing = lossbook(folder.path(), &["template"]).1;
    assert_eq!(listing.lines().count(), files_in(&project("templates")).len());
    for name in listing.lines().map(|line| line.split(' ').next().unwrap()) {
        let file = format!("{name}.xlsx");
        assert_eq!(lossbook(folder.path(), &["template", name]).0, 0);
        let contents =
            |folder: &Path| with_xml(&fs::read(folder.join(&file)).unwrap(), |_, xml| xml);
        let is_current = contents(folder.path()) == contents(&project("templates"));
        assert!(is_current, "run: cargo run -- template {name} -o templates/{file}");
        let (code, _, err) = lossbook(folder.path(), &[&file, "--iterations", "1000"]);
        assert!(code == 0 && !err.contains("Checks") && !err.contains("is not a setting"), "{err}");
    }
}

#[test]
fn every_sample_runs() {
    for name in files_in(&project("samples")) {
        workbook(&fs::read(project("samples").join(name)).unwrap(), &[("Iterations", "1000")]);
    }
}

#[test]
fn json_never_replaces_the_input() {
    let input = lossbook::template("triangles").unwrap();
    let folder = folder_with("own.xlsx", &input);
    let (code, _, errors) = lossbook(folder.path(), &["inspect", "own.xlsx", "--json", "own.xlsx"]);
    assert!(code == 1 && errors.contains("is an input"), "{errors}");
    assert!(fs::read(folder.path().join("own.xlsx")).unwrap() == input);
}
