//! How long `lossbook inspect` takes on large files. `docs/speed.md` says how to run it.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use rust_xlsxwriter::Workbook;

const HEADINGS: [&str; 5] = ["Claim No", "Loss Date", "Payment Date", "Line", "Paid"];

/// A number below `limit` that depends on `key` alone.
fn drawn(key: u32, limit: u32) -> u32 {
    let mixed = u64::from(key + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 33) as u32 % limit
}

/// A claim listing's row: the claim, two dates, the line and the amount.
fn payment(row: u32) -> (u32, [String; 3], u32) {
    let (claim, year) = (row / 4, drawn(row / 4, 10));
    let paid_in = year + drawn(row, 10 - year);
    let lost = format!("{}-{:02}-{:02}", 2015 + year, 1 + drawn(claim, 6), 1 + drawn(claim, 27));
    let paid = format!("{}-{:02}-{:02}", 2015 + paid_in, 7 + drawn(row, 6), 1 + drawn(row, 27));
    (claim, [lost, paid, ["Auto", "Home", "Fire"][claim as usize % 3].into()], 1 + drawn(row, 9999))
}

fn listing(rows: u32) -> Result<[Vec<u8>; 2]> {
    let (mut text, mut workbook) = (HEADINGS.join(",") + "\n", Workbook::new());
    let sheet = workbook.add_worksheet().write_row(0, 0, HEADINGS)?;
    for row in 0..rows {
        let (claim, texts, amount) = payment(row);
        text += &format!("{claim},{},{amount}\n", texts.join(","));
        sheet.write(row + 1, 0, claim)?.write_row(row + 1, 1, texts)?.write(row + 1, 4, amount)?;
    }
    Ok([text.into_bytes(), workbook.save_to_buffer()?])
}

fn triangles(count: u32) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for book in 0..count {
        let top = 14 * book;
        sheet.write(top, 0, format!("Auto B{book} paid"))?;
        sheet.write_row(top + 1, 1, (1..=10).map(|age| 12 * age))?;
        for origin in 0..10 {
            let to_date = (0..10 - origin).scan(0, |total, age| {
                *total += (5000 + drawn(100 * book + 10 * origin + age, 4000)) >> age;
                Some(*total)
            });
            sheet.write_row(top + 2 + origin, 0, [2015 + origin].into_iter().chain(to_date))?;
        }
    }
    Ok(workbook.save_to_buffer()?)
}

/// Prints the shortest of three readings, each of which must find all the segments.
fn time(work: &str, name: &str, bytes: &[u8], segments: usize) -> Result<()> {
    let (path, mut best) = (Path::new(env!("CARGO_TARGET_TMPDIR")).join(name), f64::INFINITY);
    std::fs::write(&path, bytes)?;
    for _ in 0..3 {
        let start = Instant::now();
        let output = Command::new(env!("CARGO_BIN_EXE_lossbook"))
            .args(["inspect", "--json", "-"])
            .arg(&path)
            .output()?;
        best = best.min(start.elapsed().as_secs_f64());
        let found: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        ensure!(found["segments"].as_array().map(Vec::len) == Some(segments), "{name} is misread");
    }
    println!("| {work} | {best:.2} s |");
    Ok(())
}

fn main() -> Result<()> {
    println!("| Reading | Time |\n|---|---|");
    let [text, workbook] = listing(1_000_000)?;
    time("A claim listing of a million rows, as csv", "listing.csv", &text, 3)?;
    time("The same as xlsx", "listing.xlsx", &workbook, 3)?;
    time("200 triangles in one workbook", "200.xlsx", &triangles(200)?, 200)?;
    time("2,000 triangles", "2000.xlsx", &triangles(2000)?, 2000)
}
