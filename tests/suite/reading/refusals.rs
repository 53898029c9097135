//! What is ambiguous or broken is named, with the setting that decides it.

use super::{read, totals, warnings};
use crate::support::{csv, refusals, rows, sheet, triangle, wide};

#[track_caller]
fn refused(text: &str, words: &[&str]) {
    let message = refusals(&sheet(&rows(text)), &[]).join("\n");
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

const BROKEN: &str = "Paid\nAY|12|24|36\n2020|100|tbc|175\n2021|110|168\n2022|115\n";

#[test]
fn text_inside_a_triangle_names_its_cell() {
    refused(BROKEN, &["Input!C3", "tbc", "expected a number"]);
}

#[test]
fn a_broken_triangle_beside_a_sound_one_is_a_warning() {
    let found = read(
        "input",
        &sheet(&rows(&format!(
            "{BROKEN}\nReported\nAY|12|24|36\n2020|150|170|180\n2021|160|190\n2022|170"
        ))),
        &[],
    );
    assert_eq!(totals(&found), "reported 540");
    assert!(warnings(&found).contains("Input!C3"));
}

#[test]
fn a_triangle_that_may_be_either_asks_for_its_basis() {
    let text = "Paid\nAY|12|24|36|48\n2020|100|150|90|95\n2021|110|168|130\n2022|115|170\n2023|125";
    refused(text, &["Basis"]);
    assert_eq!(totals(&read("input", &sheet(&rows(text)), &[("Basis", "cumulative")])), "paid 520");
    assert_eq!(
        totals(&read("input", &sheet(&rows(text)), &[("Basis", "incremental")])),
        "paid 1253"
    );
}

#[test]
fn a_mark_that_may_be_either_asks_for_the_decimal_mark() {
    let input =
        csv(&rows("Paid\nAY|12|24|36\n2020|1.100|1.500|1.750\n2021|1.200|1.680\n2022|1.150"), ';');
    assert!(refusals(&input, &[])[0].contains("Decimal Mark"));
    assert_eq!(totals(&read("input", &input, &[("Decimal Mark", "comma")])), "paid 4580");
}

#[test]
fn dates_that_may_be_either_ask_for_their_order() {
    let text = "Loss Date|Payment Date|Paid\n03/04/2020|05/06/2020|10\n03/04/2020|05/06/2021|20\n07/08/2021|09/10/2021|30\n07/08/2022|09/10/2022|40";
    let input = sheet(&rows(text));
    assert!(refusals(&input, &[("Origin Period", "quarter")])[0].contains("Date Order"));
    assert_eq!(totals(&read("input", &input, &[("Date Order", "day first")])), "paid 100");
}

#[test]
fn two_rows_for_one_cell_are_named() {
    refused(
        "AY|Lag|Cumulative Paid\n2020|1|100\n2020|2|150\n2020|2|155\n2021|1|110",
        &["Input!A4", "row 3"],
    );
}

#[test]
fn an_uneven_diagonal_is_named() {
    refused(
        "Paid\nAY|12|24|36|48\n2020|100|150|175|180\n2021|110|168\n2022|115|170\n2023|125",
        &["Input!D4", "uneven", "2021"],
    );
}

#[test]
fn increments_without_their_early_history_are_not_added_up() {
    refused(
        "Incremental paid\nAY|12|24|36|48\n2020|||25|5\n2021||58|24\n2022|115|55\n2023|125",
        &["early periods are missing"],
    );
}

#[test]
fn a_run_off_table_is_not_projected() {
    refused(
        "|2020|2021|2022|2023\nReserve|500|520|540|560\nCumulative payments\nOne year later|100|110|120\nTwo years later|180|190\nThree years later|230",
        &["run-off"],
    );
}

#[test]
fn too_many_origins_name_the_limit() {
    let mut rows = wide("Paid", &triangle(601, |_, column| 100.0 + column as f64));
    (1..).zip(&mut rows[1][1..]).for_each(|(age, head)| *head = format!("{age}"));
    (0..)
        .zip(&mut rows[2..603])
        .for_each(|(month, row)| row[0] = format!("{}-{:02}", 1970 + month / 12, month % 12 + 1));
    assert!(refusals(&csv(&rows, ','), &[])[0].contains("limit of 600"));
}

#[test]
fn a_last_diagonal_that_cannot_be_read_is_not_dropped() {
    refused(
        "Paid\nAY|12|24|36\n2020|100|150|#REF!\n2021|110|#REF!\n2022|#REF!",
        &["Input!D3", "Input!B5"],
    );
    let long =
        "AY,Lag,Paid\n2020,1,10\n2020,2,20\n2020,3,#REF!\n2021,1,11\n2021,2,#REF!\n2022,1,#REF!";
    assert!(refusals(long.as_bytes(), &[])[0].starts_with("input!C4"));
}

#[test]
fn a_segment_with_a_stray_row_is_questioned() {
    let table = "Line|AY|Lag|Paid\nFier|2020|1|10\nFire|2020|2|20\nFire|2020|3|22\nFire|2020|4|23\nFire|2021|1|11\nFire|2021|2|21\nFire|2021|3|23\nFire|2022|1|12\nFire|2022|2|22\nFire|2023|1|13";
    assert!(warnings(&read("input", &sheet(&rows(table)), &[])).contains("misspelling"));
}

#[test]
fn figures_that_a_bad_label_cuts_off_are_named() {
    let body = "100|150|175|180\n2021|110|168|192\n2022|115|170\n2023|125";
    refused(&format!("Paid\nAY|12|24|x|y\n2020|{body}"), &["Input!D2", "goes on"]);
    let warned = |text: &str| warnings(&read("input", &sheet(&rows(text)), &[]));
    assert!(warned(&format!("Paid\nAY|12|24|36|48\n2O2O|{body}")).contains("Input!A3"));
    assert!(
        warned("AY|12||24||36\n2020|100|200|150|210|175|205\n2021|110|220|168|230\n2022|115|240")
            .contains("Input!C2")
    );
}
