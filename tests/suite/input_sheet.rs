//! Reading the range model's input sheet, however it is laid out, and refusing what is wrong.

use serde_json::Value;

use crate::support::*;

const QUICK: [(&str, &str); 1] = [("Iterations", "1000")];

fn runs(input: &[u8]) -> Value {
    let mut results = json(input, &QUICK);
    assert_eq!(results["warnings"], Value::Array(Vec::new()));
    results["range_model"]["runs"].take()
}

#[track_caller]
pub fn assert_reads_as_published(input: &[u8]) {
    assert_eq!(runs(input), runs(&sheet(&published())));
}

/// The published sheet with values replaced, by their row numbers in Excel.
fn with(changes: &[(usize, &str)]) -> Rows {
    let mut rows = published();
    changes.iter().for_each(|(row, value)| rows[row - 1][1] = value.to_string());
    rows
}

fn sections() -> Vec<Rows> {
    published().split(|row| row[0].is_empty()).map(<[_]>::to_vec).collect()
}

#[test]
#[ignore = "needs the reference data"]
fn the_reference_input_sheets_run_as_they_are() {
    assert_reads_as_published(&reference("inputs/range-model-input.xlsx"));
    assert_reads_as_published(&reference("inputs/range-model-input.xls"));
}

#[test]
fn moved_with_gaps_units_and_remarks() {
    let mut moved = rows("\n|Year-end review\n");
    for row in published() {
        let value = row.get(1).cloned().unwrap_or_default();
        let remark = if value.is_empty() { "" } else { "checked in March" };
        moved.push(vec![
            "".into(),
            "".into(),
            row[0].to_uppercase() + ":",
            "".into(),
            value,
            remark.into(),
        ]);
    }
    assert_reads_as_published(&xlsx(&[("Cover", &rows("Reserves")), ("Sheet7", &moved)]));
}

#[test]
fn reordered_side_by_side_or_on_several_sheets() {
    let mut reversed = sections();
    reversed.reverse();
    reversed.iter_mut().for_each(|section| section[1..].reverse());
    assert_reads_as_published(&sheet(&reversed.concat()));

    let (left, right) = (sections()[..2].concat(), sections()[2..].concat());
    let cells = |rows: &Rows, row: usize| {
        (0..3)
            .map(|column| {
                rows.get(row).and_then(|cells| cells.get(column)).cloned().unwrap_or_default()
            })
            .collect::<Vec<_>>()
    };
    assert_reads_as_published(&sheet(
        &(0..right.len()).map(|row| [cells(&left, row), cells(&right, row)].concat()).collect(),
    ));
    assert_reads_as_published(&xlsx(&[("B", &right), ("A", &left)]));
}

#[test]
fn rates_typed_as_text_in_either_convention() {
    assert_reads_as_published(&sheet(&with(&[
        (11, "2.12%"),
        (14, "6.69 %"),
        (22, "45%"),
        (2, "1,000"),
        (28, "1/12"),
        (3, "log-normal"),
    ])));
    let german: Rows = with(&[(11, "2.12 %"), (4, "1 000")])
        .iter()
        .map(|row| row.iter().map(|cell| cell.replace('.', ",")).collect())
        .collect();
    assert_reads_as_published(&csv(&german, ';'));
    assert_reads_as_published(&csv(&published(), ','));
    assert_reads_as_published(&csv(&published(), '\t'));
}

#[test]
fn a_macro_enabled_workbook() {
    let macro_enabled = "application/vnd.ms-excel.sheet.macroEnabled.main+xml";
    let plain = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml";
    assert_reads_as_published(&with_xml(&sheet(&published()), |_, xml| {
        xml.replace(plain, macro_enabled)
    }));
}

/// No tool at hand writes xlsb, so this writes the few records of [MS-XLSB] that a sheet needs.
#[test]
fn a_binary_workbook() {
    let record = |kind: u16, body: &[u8]| {
        let varint =
            |n: usize| if n < 128 { vec![n as u8] } else { vec![n as u8 | 128, (n >> 7) as u8] };
        [varint(kind.into()), varint(body.len()), body.to_vec()].concat()
    };
    let wide = |text: &str| {
        [
            (text.len() as u32).to_le_bytes().to_vec(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ]
        .concat()
    };
    let mut cells = [
        record(129, &[]),
        record(148, &[0, 0, 0, 0, 39, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]),
        record(145, &[]),
    ]
    .concat();
    for (row, line) in (0u32..).zip(published()) {
        cells.extend(record(0, &[&row.to_le_bytes()[..], &[0; 13]].concat()));
        for (column, cell) in (0u64..).zip(line) {
            cells.extend(match cell.parse::<f64>() {
                Ok(number) => record(5, &[column.to_le_bytes(), number.to_le_bytes()].concat()),
                Err(_) => record(6, &[column.to_le_bytes().to_vec(), wide(&cell)].concat()),
            });
        }
    }
    cells.extend([record(146, &[]), record(130, &[])].concat());
    let bundle = record(156, &[vec![0, 0, 0, 0, 1, 0, 0, 0], wide("rId1"), wide("Input")].concat());
    let link = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="rId1" Type="{kind}" Target="{target}"/></Relationships>"#).into_bytes()
    };
    assert_reads_as_published(&zipped(&[
        ("_rels/.rels".into(), link("officeDocument", "xl/workbook.bin")),
        (
            "xl/workbook.bin".into(),
            [record(131, &[]), record(143, &[]), bundle, record(144, &[]), record(132, &[])]
                .concat(),
        ),
        ("xl/_rels/workbook.bin.rels".into(), link("worksheet", "worksheets/sheet1.bin")),
        ("xl/worksheets/sheet1.bin".into(), cells),
    ]));
}

#[test]
fn a_stray_cell_in_the_far_corner_changes_nothing() {
    let stray = r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>"#;
    assert_reads_as_published(&with_xml(&sheet(&published()), |_, xml| {
        xml.replace("</sheetData>", stray)
    }));
}

#[test]
fn a_scenario_is_the_first_run_with_its_own_changes() {
    let mut rows = published();
    rows[0].extend(["", "=Taylor", "Unchanged", "Notes"].map(String::from));
    rows[33].extend(["0", "0.15", "12"].map(String::from));
    rows[34].push("100%".into());
    let found = runs(&sheet(&rows));
    let names: Vec<_> =
        found.as_array().unwrap().iter().map(|run| run["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["Base", "Direct correlation", "=Taylor", "Unchanged"]);
    assert_eq!(found[2]["economic"], runs(&sheet(&with(&[(34, "0"), (35, "1")])))[0]["economic"]);
    assert_eq!(found[3]["economic"], found[0]["economic"]);
    let excel = recalculated(&sheet(&rows), &[("Iterations", "50"), ("Time Step", "1")]);
    assert_eq!(excel.saved[&excel.near("Summary", "=Taylor", 0, 0)].1, None);
}

/// Wrong values by row, the cell that must be named, and words that the error must have.
pub const FAULTS: [(usize, &str, &str, &str); 10] = [
    (4, "lots", "Input!B4", "\"lots\"; expected a number"),
    (5, "-500", "Input!B5", "-500; expected a number of 0 or more"),
    (35, "0.9", "Input!B35", "k + m"),
    (21, "", "Input!B21", "Volatility is blank"),
    (27, "1e12", "Input!B27", "10 million"),
    (11, "2.12", "Input!B11", "write 2.12%"),
    (15, "0.96", "Input!B15", "write 0.96%"),
    (3, "Weibull", "Input!B3", "\"Gamma\" or \"Pareto\""),
    (2, "10.5", "Input!B2", "whole number"),
    (7, "600", "Input!B7", "the limit is 6000"),
];

pub fn faulty(row: usize, value: &str) -> Vec<u8> {
    sheet(&with(&[(row, value)]))
}

#[test]
fn all_faults_are_named_in_one_run() {
    let errors = refusals(&sheet(&with(&FAULTS.map(|(row, value, ..)| (row, value)))), &[]);
    assert_eq!(errors.len(), FAULTS.len(), "{errors:#?}");
    for (_, _, cell, words) in FAULTS {
        assert!(
            errors
                .iter()
                .any(|error| error.starts_with(&format!("{cell}: ")) && error.contains(words)),
            "{cell}: {errors:#?}"
        );
    }
}

#[test]
fn a_missing_row_a_missing_heading_and_a_second_value_are_errors() {
    let mut rows = published();
    rows.remove(18);
    assert!(
        refusals(&sheet(&rows), &[])[0]
            .starts_with("Input!A17: Inflation: Long-Term Mean is missing")
    );

    let unheaded: Rows = published().into_iter().filter(|row| row.len() > 1).collect();
    assert!(
        refusals(&sheet(&unheaded), &[])[0].contains("\"Interest: Current Short-Term Rate\" or")
    );

    let twice = [published(), crate::support::rows("Mean|900")].concat();
    assert!(
        refusals(&sheet(&twice), &[])[0]
            .starts_with("Input!B41: Mean is 900 here and 1000 at Input!B4")
    );
    assert!(refusals(&sheet(&with(&[(2, "1e7"), (27, "1e6")])), &[])[0].contains("10^12"));
}

#[test]
fn an_unknown_label_is_offered_the_nearest() {
    let misspelt = [published(), rows("Corelation Method|direct")].concat();
    let results = run(&sheet(&misspelt), &QUICK);
    assert_eq!(results.warnings()[0].place(), "Input!A41");
    assert!(results.warnings()[0].message().contains("\"Correlation Method\""));
    assert!(refusals(&sheet(&published()), &[("Sead", "1")])[0].contains("\"Seed\""));
    assert!(
        refusals(&sheet(&published()), &[("Long-Term Mean", "1%")])[0]
            .contains("\"Inflation: Long-Term Mean\"")
    );
}

#[test]
fn files_that_cannot_be_read_say_why() {
    let whole = sheet(&published());
    let encrypted = [
        &b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"[..],
        &"EncryptedPackage".bytes().flat_map(|byte| [byte, 0]).collect::<Vec<_>>(),
    ]
    .concat();
    let cases: [(&[u8], &str); 7] = [
        (b"", "empty"),
        (b" \r\n,,\r\n", "empty"),
        (&whole[..whole.len() / 2], "truncated"),
        (&encrypted, "password"),
        (b"%PDF-1.7", "a PDF document"),
        (&zipped(&[("word/document.xml".into(), Vec::new())]), "not a spreadsheet"),
        (b"name,age\nx,3\n", "nothing to work on"),
    ];
    for (bytes, words) in cases {
        assert!(refusals(bytes, &[]).concat().contains(words), "{words}");
    }
}

#[test]
fn values_after_columns_of_bounds_and_a_step_in_months() {
    let row = |cells: &Vec<String>| match &cells[..] {
        [label, _] if label == "Time Step" => format!("{label}|0|1|months\n"),
        [label, value] => format!("{label}|0|{value}\n"),
        other => other.concat() + "\n",
    };
    let body: String = published().iter().map(row).collect();
    assert_reads_as_published(&sheet(&rows(&format!("Parameter|Min|Value|Units\n{body}"))));
}
