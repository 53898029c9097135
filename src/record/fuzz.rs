//! Seeded fuzzing of the record's reader. `LOSSBOOK_FUZZ_SECONDS=600 cargo test --lib fuzz` runs it for longer.
//!
//! The checks on its rows are written afresh, as a forger would, so that the damage gets past them.

use std::io::{Cursor, Read, Write};
use std::time::{Duration, Instant};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::rows;
use crate::{Error, Options};

const INPUT: &str = "Paid\nAY,12,24,36,Premium\n2021,100,150,175,300\n2022,110,168,,310\n2023,115,,,320\n\nReported\nAY,12,24,36\n2021,170,190,188\n2022,180,205\n2023,190\n\nCalendar Year,Past Claim Inflation\n2022,0.03\n2023,0.04";

/// A results workbook whose record can be replaced.
struct Forgeable {
    parts: Vec<(String, String)>,
    /// The number of the Record tab's part.
    tab: usize,
    record: Value,
}

impl Forgeable {
    fn new() -> Self {
        let options =
            Options::new().set("Iterations", "20").set("Time Step", "1").set("Tail Years", "1");
        let run = |bytes: &[u8]| {
            crate::run("input", bytes, &options).unwrap().to_workbook().unwrap().bytes
        };
        let bytes = run(&run(INPUT.as_bytes()));
        let opened = crate::input::open_results(&bytes).unwrap();
        let mut record = serde_json::to_value(&opened.recorded.record).unwrap();
        record["origin"]["edits"] = json!([{"segment": 0, "of": "paid", "origin": 0, "column": 1, "as_read": {"amount": 140}, "workbook": "w"}]);
        record["segments"][0]["overrides"] =
            json!([{"measure": "paid", "excluded": [[0, 0]], "factors": [[1, 1.2]], "tail": 1.1}]);
        record["segments"][0]["weights"] =
            json!([{"measure": "paid", "method": "cape_cod", "by_origin": [null, 2, 0]}]);
        let mut archive = zip::ZipArchive::new(Cursor::new(&bytes)).unwrap();
        let mut parts = Vec::new();
        for index in 0..archive.len() {
            let (mut part, mut xml) = (archive.by_index(index).unwrap(), String::new());
            part.read_to_string(&mut xml).unwrap();
            parts.push((String::from_utf8_lossy(part.name_raw()).into_owned(), xml));
        }
        let name = format!("xl/worksheets/sheet{}.xml", opened.recorded.head.unwrap().0 + 1);
        Self { tab: parts.iter().position(|part| part.0 == name).unwrap(), parts, record }
    }

    fn with_record(&self, json: &str) -> Vec<u8> {
        let cell = |text: &String| {
            format!(
                "<c t=\"inlineStr\"><is><t>{}</t></is></c>",
                text.replace('&', "&amp;").replace('<', "&lt;")
            )
        };
        let row = |(number, row): (u32, &rows::Row)| {
            format!("<row r=\"{number}\">{}</row>", row.iter().map(cell).collect::<String>())
        };
        let body: String = (5..).zip(&rows::split(json)).map(row).collect();
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (index, (name, xml)) in self.parts.iter().enumerate() {
            let options = zip::write::SimpleFileOptions::default();
            zip.start_file(name, options.compression_method(zip::CompressionMethod::Stored))
                .unwrap();
            match xml.split_once("<row r=\"5\"").filter(|_| index == self.tab) {
                Some((head, _)) => write!(zip, "{head}{body}</sheetData></worksheet>").unwrap(),
                None => zip.write_all(xml.as_bytes()).unwrap(),
            }
        }
        zip.finish().unwrap().into_inner()
    }
}

/// Changes one part of a structure. Each level down is as likely as any other.
fn mutate(value: &mut Value, random: &mut Xoshiro256PlusPlus) {
    let odd = json!([
        0,
        1,
        -1,
        2,
        13,
        601,
        0.5,
        1e-300,
        1e99,
        -1e308,
        4_294_967_295u32,
        2_147_483_647,
        -2_147_483_648i64,
        null,
        true,
        "",
        "paid",
        "case",
        "premium",
        "0.1.1",
        "9.9.9",
        "Record_Tab_1",
        "é|.",
        [],
        {},
        [[]],
        [null]
    ]);
    let goes_deeper = random.random_bool(0.93);
    match value {
        Value::Object(members) if goes_deeper && !members.is_empty() => {
            let index = random.random_range(0..members.len());
            mutate(members.values_mut().nth(index).unwrap(), random);
        }
        Value::Array(items) if !items.is_empty() => {
            let [index, other] = [0; 2].map(|_| random.random_range(0..items.len()));
            match random.random_range(0..12) {
                0 => drop(items.remove(index)),
                1 => items.insert(index, items[other].clone()),
                2 => items.swap(index, other),
                _ => mutate(&mut items[index], random),
            }
        }
        Value::Number(number) if random.random_bool(0.4) => {
            *value = json!(number.as_i64().unwrap_or(3) + random.random_range(-13..14));
        }
        Value::String(text) if random.random_bool(0.4) => {
            text.truncate(text.floor_char_boundary(random.random_range(0..=text.len())));
        }
        _ => *value = odd[random.random_range(0..odd.as_array().unwrap().len())].clone(),
    }
}

#[test]
fn records() {
    let variable = |name| std::env::var(name).map_or(0, |number| number.parse::<u64>().unwrap());
    let end = Instant::now() + Duration::from_secs(variable("LOSSBOOK_FUZZ_SECONDS"));
    let mut random = Xoshiro256PlusPlus::seed_from_u64(variable("LOSSBOOK_FUZZ_SEED"));
    let (workbook, mut tried, mut ran, mut refused) = (Forgeable::new(), 0, 0, 0);
    while tried < 120 || Instant::now() < end {
        let mut record = workbook.record.clone();
        for _ in 0..random.random_range(1..3) {
            let part =
                ["/segments", "/segments", "/index", "/origin", ""][random.random_range(0..5)];
            if let Some(part) = record.pointer_mut(part) {
                mutate(part, &mut random);
            }
        }
        let bytes = workbook.with_record(&record.to_string());
        let attempt = || {
            let _ = crate::verify(&bytes, Some(("input", INPUT.as_bytes())));
            crate::run("forged", &bytes, &Options::new()).and_then(|results| results.to_workbook())
        };
        match std::panic::catch_unwind(attempt) {
            Ok(Ok(_)) => ran += 1,
            Ok(Err(Error::Refused(notes))) if !notes.is_empty() => refused += 1,
            Ok(Err(error)) => panic!("{error} on {record}"),
            Err(_) => panic!("a panic on {record}"),
        }
        tried += 1;
    }
    println!("{tried} records tried: {ran} ran and {refused} were refused");
    assert!(ran > tried / 10 && refused > tried / 10, "{ran} ran and {refused} were refused");
}
