//! The Sources table, corrections, and sides of reinsurance.

use lossbook::Options;
use serde_json::Value;

use super::{read, totals, warnings};
use crate::excel::assert_close;
use crate::support::*;

const BODY: &str = "AY|12|24|36\n2020|100|150|175\n2021|110|168\n2022|115\n";
const OTHER: &str = "AY|12|24|36\n2020|170|190|188\n2021|180|205\n2022|190\n";

fn inspect(input: &[u8], options: &Options) -> Value {
    serde_json::from_str(&lossbook::inspect("input", input, options).unwrap().to_json()).unwrap()
}

#[test]
fn the_table_that_is_written_reads_the_same_when_it_is_given_back() {
    let input = std::fs::read(project("samples/three-lines.xlsx")).unwrap();
    let (table, detected) = (
        lossbook::sources("input", &input, &Options::new()).unwrap(),
        inspect(&input, &Options::new()),
    );
    for file in [table.to_csv().into_bytes(), table.to_xlsx().unwrap()] {
        let stated = inspect(&input, &Options::new().with("sources", &file));
        assert_eq!(totals(&stated), totals(&detected));
        assert_eq!(stated["segments"][2]["premium"], detected["segments"][2]["premium"]);
        assert_eq!(stated["sources"][0]["certainty"], "stated");
        assert_eq!(stated["sources"][0]["units"], "$000");
    }
}

#[test]
fn a_table_on_any_sheet_decides_what_is_read() {
    let table =
        rows("Sheet|Range|Segment|Measure|Basis|Scale\nData|B8:D10|Fleet|paid|incremental|10");
    let data = rows(&format!("Paid\n{BODY}Reported\n{OTHER}"));
    let found = inspect(&xlsx(&[("Data", &data), ("Map", &table)]), &Options::new());
    assert_eq!(totals(&found), format!("paid {}", 10 * (548 + 385 + 190)));
    assert_eq!(found["segments"][0]["name"], "Fleet");
}

#[test]
fn a_refused_file_has_a_table_that_is_its_way_out() {
    let input = sheet(&rows(
        "Paid\nAY|12|24|36|48\n2020|100|150|90|95\n2021|110|168|130\n2022|115|170\n2023|125",
    ));
    assert!(lossbook::inspect("input", &input, &Options::new()).is_err());
    let table = lossbook::sources("input", &input, &Options::new()).unwrap().to_csv();
    let corrected = table.replace(",paid,,,,", ",paid,,,cumulative,");
    assert_eq!(
        totals(&inspect(&input, &Options::new().with("s.csv", corrected.as_bytes()))),
        "paid 520"
    );
}

#[test]
fn last_years_table_follows_a_triangle_that_has_grown() {
    let table = lossbook::sources("input", &sheet(&wide("Paid", &noisy(5))), &Options::new())
        .unwrap()
        .to_csv();
    let found =
        inspect(&sheet(&wide("Paid", &noisy(6))), &Options::new().with("s.csv", table.as_bytes()));
    let total: f64 = noisy(6).iter().map(|row| row[row.len() - 1]).sum();
    assert_eq!(totals(&found), format!("paid {total}"));
    assert!(warnings(&found).contains("source-followed"));
}

#[test]
fn a_correction_changes_its_source_alone() {
    let input = sheet(&rows(&format!("Auto paid\n{BODY}Home paid\n{OTHER}")));
    let corrected = |key, heading, value| Options::new().correct(key, heading, value).unwrap();
    assert_eq!(
        totals(&inspect(&input, &corrected("Input!B3:D5", "Basis", "incremental"))),
        "paid 818; paid 583"
    );
    assert_eq!(
        totals(&inspect(&input, &corrected("Input!B8:D10", "Measure", "ignore"))),
        "paid 458"
    );
    let joined = corrected("Input!B8:D10", "Measure", "reported")
        .correct("Input!B8:D10", "Segment", "Auto")
        .unwrap();
    assert_eq!(totals(&inspect(&input, &joined)), "paid 458, reported 583");
    assert!(
        lossbook::inspect("input", &input, &corrected("Input!Z1", "Basis", "incremental")).is_err()
    );
}

#[test]
fn the_total_is_of_one_side_and_without_salvage() {
    let scaled = |factor: f64, shift: usize| {
        triangle(5, |i, j| (noisy(5)[i][j] * factor + 300.0 * factor * noise(i + shift, j)).round())
    };
    let books = [
        ("Auto gross paid", 1.0),
        ("Auto net paid", 0.7),
        ("Home gross paid", 2.0),
        ("Home net paid", 1.6),
        ("Home net salvage", 0.1),
    ];
    let blocks: Vec<Rows> = books
        .iter()
        .enumerate()
        .map(|(k, (title, factor))| wide(title, &scaled(*factor, 9 * k)))
        .collect();
    let results = json(&sheet(&blocks.concat()), &[("Iterations", "50")]);
    let unpaid = |whole: &Value| number(&whole["selected"]["unpaid_total"]);
    assert_eq!(results["segments"].as_array().unwrap().len(), 5);
    assert_close(
        unpaid(&results["total"]),
        unpaid(&results["segments"][1]) + unpaid(&results["segments"][3]),
        1e-12,
    );
}

#[test]
fn names_that_differ_in_unicode_form_or_spaces_are_one() {
    let table = "Line,AY,Lag,Paid\nSant\u{e9} A,2020,1,10\nSante\u{301}\u{a0}A,2020,2,15\nSant\u{e9}  A,2021,1,11";
    assert_eq!(totals(&read("t.csv", table.as_bytes(), &[])), "paid 26");
}

#[test]
fn an_amount_of_not_available_in_a_listing_is_named() {
    let listing = "Loss Date,Payment Date,Paid\n2020-03-17,2020-11-20,10\n2020-04-17,2021-11-20,n/a\n2020-04-17,2021-10-20,7\n2021-03-17,2021-12-20,30\n2022-03-17,2022-12-20,5";
    let found = read("t.csv", listing.as_bytes(), &[]);
    assert!(totals(&found) == "paid 52" && warnings(&found).contains("t.csv!C3"), "{found}");
}

#[test]
fn parts_of_which_one_has_a_gap_give_a_sound_workbook() {
    let table = "Line,AY,Lag,Paid Indemnity,Paid Medical,Total Incurred\nA,2020,1,10,5,30\nA,2020,2,,6,31\nA,2021,1,11,5,32\nB,2020,1,1,5,9\nB,2020,2,2,6,9\nB,2021,1,1,5,9";
    let results = json(table.as_bytes(), &[("Iterations", "50")]);
    assert!(warnings(&results).contains("uneven"));
    workbook(table.as_bytes(), &[("Iterations", "50")]);
}

#[test]
fn a_web_page_saved_as_a_workbook_is_read() {
    let row = |line: &str| format!("<tr><td>{}</td></tr>", line.replace('|', "</td><td>"));
    let page = format!(
        "<html><body><table>{}</table></body></html>",
        format!("Paid\n{BODY}").lines().map(row).collect::<String>()
    );
    assert_eq!(totals(&read("report.xls", page.as_bytes(), &[])), "paid 458");
}

#[test]
fn a_sensitivity_label_is_told_from_a_password() {
    let name: Vec<u8> =
        "EncryptedPackage DRMEncryptedTransform".bytes().flat_map(|byte| [byte, 0]).collect();
    let file = [&[0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1][..], &name].concat();
    assert!(refusals(&file, &[])[0].contains("sensitivity label"));
}

#[test]
fn no_setting_adds_up_sides_currencies_or_salvage() {
    for (heading, kinds) in
        [("Basis", ["Gross", "Ceded"]), ("Currency", ["USD", "JPY"]), ("Type", ["Loss", "Salvage"])]
    {
        let part = |kind: &str, k: u32| {
            format!("{kind},2020,1,{k}0\n{kind},2020,2,{k}5\n{kind},2021,1,{k}1\n")
        };
        let table = format!("{heading},AY,Lag,Paid\n{}{}", part(kinds[0], 9), part(kinds[1], 1));
        assert_eq!(
            totals(&read("t.csv", table.as_bytes(), &[("Segment By", "none")])),
            "paid 186; paid 26",
            "{heading}"
        );
    }
}

#[test]
fn longer_periods_keep_the_amount_to_date() {
    let mut quarters = wide("Paid", &noisy(10));
    (1..).zip(&mut quarters[1][1..]).for_each(|(age, head)| *head = (3 * age).to_string());
    (0..)
        .zip(&mut quarters[2..12])
        .for_each(|(k, row)| row[0] = format!("{} Q{}", 2020 + k / 4, k % 4 + 1));
    let to_date = format!("paid {}", noisy(10).iter().map(|row| row[row.len() - 1]).sum::<f64>());
    for (origins, ages) in
        [("quarter", "year"), ("half", "year"), ("year", "year"), ("year", "quarter")]
    {
        let found = read(
            "t",
            &sheet(&quarters),
            &[("Origin Period", origins), ("Development Period", ages)],
        );
        assert_eq!(totals(&found), to_date, "{origins} by {ages}");
    }
}

#[test]
fn what_is_unlikely_or_without_effect_is_named() {
    let cases: [(String, Set, &str); 4] = [
(format!("Paid\n{BODY}Reported\nAY|12|24|36\n2020|170000|190000|188000\n2021|180000|205000\n2022|190000"), &[], "times the paid ones"),
(format!("Cumulative paid\n{}", BODY.replace("168", "-")), &[], "falls from 110 to nothing"),
(format!("Paid\n{BODY}"), &[("Paid Column", "Amount")], "Paid Column has no effect"),
("Paid\nAY|twelve|24|36|48\n2020|100|150|175|180\n2021|110|168|192\n2022|115|170\n2023|125".into(), &[], "first age"),
];
    for (text, settings, words) in cases {
        assert!(warnings(&read("t", &sheet(&rows(&text)), settings)).contains(words), "{words}");
    }
}
