//! Edits to a saved workbook that a spreadsheet would not make: single cells, and the record itself.
//!
//! The record's format is written out again here from `docs/audit.md`, and shares no code with the program.

use serde_json::Value;

use crate::excel::{At, Content, saved_cells};
use crate::support::with_xml;

pub fn address((tab, row, column): &At) -> String {
    format!("{tab}!{}", rust_xlsxwriter::utility::row_col_to_cell(*row, *column as u16))
}

fn part_of(results: &[u8], tab: &str) -> String {
    use calamine::Reader;
    let tabs = calamine::Xlsx::new(std::io::Cursor::new(results)).unwrap().sheet_names();
    format!("xl/worksheets/sheet{}.xml", 1 + tabs.iter().position(|name| name == tab).unwrap())
}

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// The workbook with one cell's XML replaced. `cell` is what follows its address and its style.
pub fn with_cell(results: &[u8], at: &At, cell: &str) -> Vec<u8> {
    let (part, address) = (part_of(results, &at.0), address(at));
    let start = format!("<c r=\"{}\" s=\"", address.rsplit('!').next().unwrap());
    with_xml(results, |name, xml| {
        if name != part {
            return xml;
        }
        let style = xml.find(&start).unwrap() + start.len();
        let from = style + xml[style..].find('"').unwrap() + 1;
        format!("{}{cell}{}", &xml[..from], &xml[from + xml[from..].find("</c>").unwrap()..])
    })
}

pub fn with_number(results: &[u8], at: &At, number: f64) -> Vec<u8> {
    with_cell(results, at, &format!("><v>{number}</v>"))
}

/// The structure on the Record tab.
pub fn record(results: &[u8]) -> Value {
    let cells = saved_cells(results).into_iter();
    let texts = cells.filter_map(|((tab, row, column), (content, _))| match content {
        Content::Text(text) if tab == "Record" && row > 3 && column == 2 => Some(text),
        _ => None,
    });
    serde_json::from_str(&texts.collect::<String>()).unwrap()
}

fn hash(bytes: &[u8]) -> u64 {
    let mix = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    let hash = bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix);
    hash ^ hash >> 32
}

/// The workbook with another record, whose rows have their checks.
pub fn with_record(results: &[u8], record: &Value) -> Vec<u8> {
    let (part, json) = (part_of(results, "Record"), record.to_string().replace(' ', "\\u0020"));
    let chunks: Vec<String> =
        json.chars().collect::<Vec<_>>().chunks(8000).map(String::from_iter).collect();
    let row = |(index, text): (usize, &String)| {
        let number = format!("{} of {}", index + 1, chunks.len());
        let check = format!("x{:012x}", hash((number.clone() + text).as_bytes()) >> 16);
        let cell = |(column, text): (char, &String)| {
            format!(
                "<c r=\"{column}{}\" t=\"inlineStr\"><is><t>{}</t></is></c>",
                index + 5,
                escaped(text)
            )
        };
        let cells = [('A', &number), ('B', &check), ('C', text)].map(cell);
        format!("<row r=\"{}\">{}</row>", index + 5, cells.concat())
    };
    let rows: String = chunks.iter().enumerate().map(row).collect();
    with_xml(results, |name, xml| match xml.split_once("<row r=\"5\"").filter(|_| name == part) {
        Some((head, _)) => format!("{head}{rows}</sheetData></worksheet>"),
        None => xml,
    })
}

/// Gives a cell the fingerprint of a number.
pub fn set_fingerprint(record: &mut Value, (tab, row, column): &At, number: f64) {
    let hash = hash(&((number.to_bits() + (1 << 11)) >> 12).to_le_bytes());
    let characters = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
    let mark = [
        b'a' + (hash % 26) as u8,
        characters[(hash / 26 % 62) as usize],
        characters[(hash / 26 / 62 % 62) as usize],
    ];
    let mut tabs = record["fingerprints"].as_array_mut().unwrap().iter_mut();
    let cells = &mut tabs.find(|marks| marks["tab"] == **tab).unwrap()["cells"];
    let mut rows: Vec<String> = cells.as_str().unwrap().split('|').map(str::to_owned).collect();
    let text = &mut rows[*row as usize];
    let at = (0..*column).fold(0, |at, _| at + if text[at..].starts_with('.') { 1 } else { 3 });
    text.replace_range(at..at + 3, std::str::from_utf8(&mark).unwrap());
    *cells = rows.join("|").into();
}
