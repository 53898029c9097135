//! Workbooks recalculated, converted and saved by LibreOffice.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::excel::{agree, saved_cells};
use crate::support::*;

/// Without this setting, LibreOffice keeps the saved values.
const ALWAYS_RECALCULATE: &str = concat!(
    r#"<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">"#,
    r#"<item oor:path="/org.openoffice.Office.Calc/Formula/Load">"#,
    r#"<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"#
);

/// Has LibreOffice open each xlsx file, recalculate it and save it in a format.
pub fn convert(files: &[Vec<u8>], format: &str) -> Vec<Vec<u8>> {
    let folder = TempDir::new().unwrap();
    let profile = folder.path().join("profile");
    fs::create_dir_all(profile.join("user")).unwrap();
    fs::write(profile.join("user/registrymodifications.xcu"), ALWAYS_RECALCULATE).unwrap();
    let mut command = Command::new("soffice");
    let url =
        format!("file:///{}", profile.to_string_lossy().replace('\\', "/").trim_start_matches('/'));
    command.current_dir(folder.path()).arg(format!("-env:UserInstallation={url}"));
    command.args(["--headless", "--convert-to", format, "--outdir", "saved"]);
    for (index, bytes) in files.iter().enumerate() {
        fs::write(folder.path().join(format!("{index}.xlsx")), bytes).unwrap();
        command.arg(format!("{index}.xlsx"));
    }
    assert!(command.output().expect("LibreOffice is installed").status.success());
    (0..files.len())
        .map(|index| fs::read(folder.path().join(format!("saved/{index}.{format}"))).unwrap())
        .collect()
}

/// For each workbook, the formulas whose value LibreOffice finds different from the saved one.
pub fn differences(workbooks: &[Vec<u8>]) -> Vec<Vec<String>> {
    let compare = |(before, after): (&Vec<u8>, Vec<u8>)| {
        let after = saved_cells(&after);
        let differing = saved_cells(before).into_iter().filter_map(|(at, (saved, formula))| {
            let (formula, found) = (formula?, after.get(&at).map(|cell| &cell.0));
            (!found.is_some_and(|found| agree(&saved, found)))
                .then(|| format!("{at:?} ={formula}: saved {saved:?}, recalculated {found:?}"))
        });
        differing.take(8).collect()
    };
    workbooks.iter().zip(convert(workbooks, "xlsx")).map(compare).collect()
}

#[track_caller]
pub fn assert_recalculate(workbooks: &[Vec<u8>]) {
    let differences = differences(workbooks);
    assert!(differences.iter().all(Vec::is_empty), "{differences:#?}");
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_range_model_recalculates() {
    let template = lossbook::template("range-model").unwrap();
    let mut workbooks = vec![workbook(&sheet(&published()), &[])];
    workbooks.extend(
        crate::range_workbook::variants().iter().map(|settings| workbook(&template, settings)),
    );
    assert_recalculate(&workbooks);
}

#[test]
#[ignore = "needs LibreOffice"]
fn it_really_recalculates() {
    let sound = workbook(&sheet(&published()), &[("Iterations", "20"), ("Time Step", "1")]);
    let wrong =
        with_xml(&sound, |_, xml| xml.replace("<v>0.35</v></c></row>", "<v>0.36</v></c></row>"));
    assert!(
        differences(&[wrong])[0].iter().any(|difference| difference.contains("1-Fixed_k-Fixed_m"))
    );
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_input_sheet_is_read_in_the_formats_that_it_saves() {
    for format in ["ods", "xls", "csv"] {
        crate::input_sheet::assert_reads_as_published(&convert(&[sheet(&published())], format)[0]);
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_reserve_review_recalculates() {
    let inputs = crate::reserving_workbook::inputs();
    assert_recalculate(
        &inputs.iter().map(|(input, settings)| workbook(input, settings)).collect::<Vec<_>>(),
    );
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_pricing_models_recalculate() {
    assert_recalculate(
        &["ratemaking", "loss-rating", "ulae", "inflation-cycle"]
            .map(|name| workbook(&lossbook::template(name).unwrap(), &[])),
    );
}
