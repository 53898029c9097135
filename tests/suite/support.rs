//! Inputs and short cuts that the tests share.

use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};

use lossbook::{Error, Options, Results};
use serde_json::Value;

use crate::excel::Excel;

/// The inputs of D'Arcy, Au and Zhang (2008), with `|` between a label and its value.
const PUBLISHED: &str = "Loss Model Parameters
No. of Claims|1000
Loss Distribution|Lognormal
Mean|1000
Standard Deviation|500
Settlement type|Decay Model
Settlement (years)|10

Hull-White 2-Factor Nominal Interest Rate Model Parameters
Short-Term Mean-Reversion Speed|0.06
Current Short-Term Rate|0.0212
Short-Term Volatility|0.0155
Long-Term Mean-Reversion Speed|0.07
Long-Term Mean|0.0669
Long-Term Volatility|0.0096

Ornstein-Uhlenbeck Inflation Rate Model Parameters
Mean-Reversion Speed|0.23
Long-Term Mean|0.0412
Current Short-Term Rate|0.0354
Volatility|0.019
Correlation between Nominal Interest Rate and Inflation|0.45
Claim Cost Regression Slope|1.6
Claim Cost Regression Intercept|0

Simulation
No. of Simulation Iterations|10000
Time Step|0.083

Decay Model: x(t+1) = (1-a)*x(t)
Annual Decay Factor|0.5

Fixed Claim Model: f(t) = k + (1-k-m)(t/T)^n
Fixed Portion at time 0 (k)|0.15
Portion unknown until settlement (m)|0.5
Speed of fixed settlement (n)|1

Generate Histogram|x

Run Simulation";

/// A sheet's cells. Text that Rust reads as a number is written as one.
pub type Rows = Vec<Vec<String>>;
pub type Set<'a> = &'a [(&'a str, &'a str)];

/// Rows from lines with `|` between their cells.
pub fn rows(text: &str) -> Rows {
    text.lines().map(|line| line.split('|').map(|cell| cell.trim().to_owned()).collect()).collect()
}

pub fn published() -> Rows {
    rows(PUBLISHED)
}

pub fn xlsx(sheets: &[(&str, &Rows)]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, cells) in (0..).zip(*rows) {
            for (column, cell) in (0..).zip(cells) {
                match cell.parse::<f64>() {
                    Ok(number) if number.is_finite() => sheet.write_number(row, column, number),
                    _ => sheet.write_string(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

/// A workbook with one sheet, called Input.
pub fn sheet(rows: &Rows) -> Vec<u8> {
    xlsx(&[("Input", rows)])
}

pub fn csv(rows: &Rows, separator: char) -> Vec<u8> {
    let quote = |cell: &String| {
        if cell.contains([separator, '"']) {
            format!("\"{}\"", cell.replace('"', "\"\""))
        } else {
            cell.clone()
        }
    };
    let line = |cells: &Vec<String>| {
        cells.iter().map(quote).collect::<Vec<_>>().join(&separator.to_string()) + "\r\n"
    };
    rows.iter().map(line).collect::<String>().into_bytes()
}

pub fn options(settings: Set) -> Options {
    settings.iter().fold(Options::new(), |options, (label, value)| options.set(label, value))
}

#[track_caller]
pub fn run(input: &[u8], settings: Set) -> Results {
    lossbook::run("input", input, &options(settings))
        .unwrap_or_else(|error| panic!("refused: {error}"))
}

#[track_caller]
pub fn json(input: &[u8], settings: Set) -> Value {
    serde_json::from_str(&run(input, settings).to_json()).unwrap()
}

/// The results workbook, which must pass its own checks.
#[track_caller]
pub fn workbook(input: &[u8], settings: Set) -> Vec<u8> {
    let workbook = run(input, settings).to_workbook().unwrap();
    assert_eq!(workbook.warnings(), []);
    workbook.bytes().to_vec()
}

/// The results workbook, recalculated and found sound.
#[track_caller]
pub fn recalculated(input: &[u8], settings: Set) -> Excel {
    let excel = Excel::open(&workbook(input, settings));
    excel.assert_sound();
    excel
}

/// Each error of an input that must be refused.
#[track_caller]
pub fn refusals(input: &[u8], settings: Set) -> Vec<String> {
    match lossbook::run("input", input, &options(settings)) {
        Err(Error::Refused(notes)) => notes.iter().map(ToString::to_string).collect(),
        other => panic!("not refused: {:?}", other.map(|results| results.headline())),
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

/// A file of the project's own.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The path of a file of the public reference data, or of one of its tools.
pub fn reference_path(path: &str) -> PathBuf {
    let folder = std::env::var_os("LOSSBOOK_REFERENCE_DIR")
        .expect("LOSSBOOK_REFERENCE_DIR names the reference data");
    Path::new(&folder).join(path)
}

/// A file of the public reference data.
pub fn reference(path: &str) -> Vec<u8> {
    std::fs::read(reference_path(path)).unwrap()
}

/// A workbook with its XML as Excel writes it on saving.
pub fn saved_like_excel(workbook: &[u8]) -> Vec<u8> {
    let folder = tempfile::TempDir::new().unwrap();
    let [before, after] = ["before.xlsx", "after.xlsx"].map(|name| folder.path().join(name));
    std::fs::write(&before, workbook).unwrap();
    let mut command = std::process::Command::new("python3");
    command.arg(reference_path("tools/save_like_excel.py")).args([&before, &after]);
    assert!(command.status().expect("Python is installed").success());
    std::fs::read(after).unwrap()
}

pub fn zipped(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook with the XML of each part passed through `edit`, which is given the part's name.
pub fn with_xml(bytes: &[u8], mut edit: impl FnMut(&str, String) -> String) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let part = |index| {
        let (mut part, mut xml) = (archive.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut xml).unwrap();
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        let xml = edit(&name, xml).into_bytes();
        (name, xml)
    };
    let count = zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len();
    zipped(&(0..count).map(part).collect::<Vec<_>>())
}

/// A triangle under a title, with years from 2001 down and ages of 12, 24 and so on across.
pub fn wide(title: &str, triangle: &[Vec<f64>]) -> Rows {
    let ages = (1..=triangle[0].len()).map(|age| (12 * age).to_string());
    let mut rows = vec![
        vec![title.to_owned()],
        ["Accident year".to_owned()].into_iter().chain(ages).collect(),
    ];
    let cell = |amount: &f64| if amount.is_nan() { String::new() } else { amount.to_string() };
    rows.extend(
        (2001..).zip(triangle).map(|(year, row)| {
            [year.to_string()].into_iter().chain(row.iter().map(cell)).collect()
        }),
    );
    rows.push(Vec::new());
    rows
}

/// A square triangle from each cell's origin and column.
pub fn triangle(size: usize, cell: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..size)
        .map(|origin| (0..size - origin).map(|column| cell(origin, column)).collect())
        .collect()
}

/// The same, from each cell's increment.
pub fn cumulated(size: usize, increment: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    triangle(size, |origin, column| (0..=column).map(|column| increment(origin, column)).sum())
}

/// Noise between 0 and 1 that depends on a cell alone.
pub fn noise(origin: usize, column: usize) -> f64 {
    let mixed = (origin as u64 * 1009 + column as u64 + 7).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40) as f64 / f64::from(1 << 24)
}

/// A paid triangle that tapers off, with noise.
pub fn noisy(size: usize) -> Vec<Vec<f64>> {
    cumulated(size, |i, j| {
        ((9000.0 + 300.0 * i as f64)
            * (1.0 - 4.0 / (size + 2) as f64).powi(j as i32)
            * (0.7 + 0.6 * noise(i, j)))
        .round()
    })
}
