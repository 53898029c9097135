//! Wide triangles as reports print them: interrupted, woven together, or in other units and periods.

use super::habits::{BODY, check, paid, reported, with};
use super::{read, totals, warnings};
use crate::support::{json, number, refusals, rows, sheet, xlsx};

fn found(text: &str) -> serde_json::Value {
    read("input", &sheet(&rows(text)), &[])
}

#[test]
fn origins_go_on_after_an_interruption() {
    let heads = "AY|12|24|36|48\n";
    let breaks = [
        "\n\n\n\n",
        "Subtotal|210|318|367|180\n",
        "|210|318|367|180\n",
        "After the merger\n",
        heads,
        &format!("\nPage 2\nPaid (continued)\n{heads}"),
    ];
    for origin in ["2021|", "2022|", "2023|"] {
        for between in breaks {
            check(&[(&paid("Paid").replace(origin, &format!("{between}{origin}")), "paid 667")]);
        }
    }
    // The next triangle may start where this one ends.
    let later = with("Reported", "AY|12|24|36|48", "2024|2025|2026|2027");
    check(&[(&(paid("Paid") + &later.replace("|1", "|2")), "paid 667; reported 1067")]);
}

#[test]
fn premium_goes_on_after_a_subtotal_and_is_no_triangle() {
    let text = "Paid\nAY|Premium|12|24|36|48\n2020|1|100|150|175|180\n2021|2|110|168|192\nSubtotal|3|210|318|367|180\n2022|4|115|170\n2023|8|125";
    assert_eq!(found(text)["segments"][0]["premium"], serde_json::json!([1.0, 2.0, 4.0, 8.0]));
    let newest_first =
        found(&(paid("Paid") + "\nAY|Premium\n2023|330\n2022|320\n2021|310\n2020|300"));
    assert_eq!(warnings(&newest_first), "[]");
}

#[test]
fn measures_that_share_one_block() {
    let both = "paid 667, reported 796";
    check(&[
        (
            "|Paid||||Reported\nAY|12|24|36|48|12|24|36|48\n2020|100|150|175|180|170|190|188|185\n2021|110|168|192||180|205|201\n2022|115|170|||190|210\n2023|125||||200",
            both,
        ),
        (
            "AY|Measure|12|24|36|48\n2020|Paid|100|150|175|180\n|Reported|170|190|188|185\n2021|Paid|110|168|192\n|Reported|180|205|201\n2022|Paid|115|170\n|Reported|190|210\n2023|Paid|125\n|Reported|200",
            both,
        ),
        (
            "AY|12||24||36||48\n|Paid|Reported|Paid|Reported|Paid|Reported|Paid|Reported\n2020|100|170|150|190|175|188|180|185\n2021|110|180|168|205|192|201\n2022|115|190|170|210\n2023|125|200",
            both,
        ),
        (
            "|Paid|Reserve|Paid|Reserve|Paid|Reserve\nAY|12|12|24|24|36|36\n2020|100|70|150|40|175|9\n2021|110|70|168|37\n2022|115|75",
            "case 121, paid 458",
        ),
        (&format!("{}Table 1: Paid\n{}Table 2: Reported", paid(""), reported("")), both),
    ]);
}

#[test]
fn periods_that_their_headings_explain() {
    let cases = [
        ("Year|Quarter|1|2|3|4", "2020,Q3|,Q4|2021,Q1|,Q2", "2020 Q3", 3),
        ("Accident year|Accident month|1|2|3|4", "2020,11|2020,12|2021,1|2021,2", "2020-11", 1),
        ("Accident quarter|1|2|3|4", "2020.3|2020.4|2021.1|2021.2", "2020 Q3", 3),
        ("Accident quarter|1|2|3|4", "202003|202004|202101|202102", "2020 Q3", 3),
        ("Year|Half|1|2|3|4", "2020,H1|2020,H2|2021,H1|2021,H2", "2020 H1", 6),
        ("Origin|1|2|3|4", "2020-03|2020-04|2021-01|2021-02", "2020 Q3", 3),
        ("AY|4|8|12|16", "2020|2021|2022|2023", "2020", 12),
        ("Year|0|1|2|3", "N-3|N-2|N-1|N", "N-3", 12),
        ("AY|12|24|36|48", "2. 2020.....|3. 2021.....|4. 2022.....|5. 2023.....", "2020", 12),
    ];
    for (heads, origins, first, age) in cases {
        let found = found(&with("Paid", heads, origins).replace(',', "|"));
        let paid = &found["segments"][0]["triangles"]["paid"];
        assert_eq!(
            (totals(&found), &paid["origins"][0], &paid["ages_months"][0]),
            ("paid 667".into(), &first.into(), &age.into()),
            "{heads}"
        );
    }
}

#[test]
fn valuation_dates_in_their_spellings() {
    let cases = [
        ("AY|44196|44561|44926|45291", ""),
        ("AY|2020 (unaudited)|2021 (unaudited)|2022 (unaudited)|2023", ""),
        ("AY|2020-06-30|2021-06-30|2022-06-30|2023-06-30", "FY"),
        ("Fiscal year|2021-03-31|2022-03-31|2023-03-31|2024-03-31", ""),
    ];
    for (heads, prefix) in cases {
        let body: String = (0..4)
            .map(|i| format!("{prefix}{}{}|{}\n", 2020 + i, "|".repeat(i), BODY[i]))
            .collect();
        let found = found(&format!("Paid\n{heads}\n{body}"));
        assert_eq!(totals(&found), "paid 667", "{heads}");
        assert_eq!(found["segments"][0]["triangles"]["paid"]["ages_months"][0], 12, "{heads}");
    }
}

#[test]
fn zeros_for_next_year_and_blanks_for_nothing_left() {
    let balances = "AY|12|24|36|48\n2020|70|20\n2021|70|37|9\n2022|75|40\n2023|75";
    check(&[
        (
            "Paid\nAY|12|24|36|48|60\n2020|100|150|175|180|0\n2021|110|168|192|0|0\n2022|115|170|0|0|0\n2023|125|0|0|0|0\n2024|0|0|0|0|0",
            "paid 667",
        ),
        (&(paid("Paid") + "2024|0"), "paid 667"),
        (&format!("{}\nCase reserves\n{balances}", paid("Paid")), "case 124, paid 667"),
        (&format!("{}\nUnpaid losses\n{balances}", paid("Paid")), "case 124, paid 667"),
        (
            &format!(
                "{}\nChange in case reserves\nAY|12|24|36|48\n2020|70|-30|-27|-8\n2021|70|-33|-28\n2022|75|-35\n2023|75",
                paid("Paid")
            ),
            "case 129, paid 667",
        ),
    ]);
}

#[test]
fn triangles_with_fewer_origins_stay_together_and_say_so() {
    let input = sheet(&rows(
        &(paid("Paid") + "\n" + &reported("Reported").replace("2020|170|190|188|185\n", "")),
    ));
    let results = json(&input, &[("Iterations", "50")]);
    assert_eq!(totals(&results), "paid 667, reported 611");
    assert!(warnings(&results).contains("no reported amount is known for 2020"));
    crate::support::recalculated(&input, &[("Iterations", "50")]);

    let short =
        found(&(paid("Paid").replace("2020|100|150|175|180\n", "") + "\n" + &reported("Reported")));
    assert!(totals(&short) == "paid 487; reported 796" && warnings(&short).contains("apart"));
    let stale = found(
        &(paid("Paid") + "\nReported\nAY|12|24|36\n2020|170|190|188\n2021|180|205\n2022|190"),
    );
    assert!(warnings(&stale).contains("figures to 2022-12") && warnings(&stale).contains("apart"));
}

#[test]
fn unlike_units_are_converted_and_unlike_bases_kept_apart() {
    let in_dollars = "Reported ($)\nAY|12|24|36|48\n2020|170000|190000|188000|185000\n2021|180000|205000|201000\n2022|190000|210000\n2023|200000";
    let mixed = found(&format!(
        "{}\n{in_dollars}\n\nAY|Premium ($m)\n2020|0.25\n2021|0.5\n2022|0.5\n2023|0.5",
        paid("Paid ($000)")
    ));
    assert_eq!(totals(&mixed), "paid 667, reported 796");
    assert_eq!(number(&mixed["segments"][0]["premium"][0]), 250.0);
    assert_eq!(warnings(&mixed).matches("multiplied").count(), 2);
    check(&[(
        &format!("{}\n{}", paid("Gross paid"), reported("Net reported")),
        "paid 667; reported 796",
    )]);

    let [uk, japan] =
        [paid("Paid (GBP)"), paid("Paid (JPY)").replace("|1", "|91")].map(|text| rows(&text));
    let results = json(&xlsx(&[("Britain", &uk), ("Japan", &japan)]), &[("Iterations", "50")]);
    assert!(warnings(&results).contains("not added up"));
}

#[test]
fn part_5_is_named_once_for_its_sections() {
    let section = |title: &str, last: u32| {
        format!(
            "{title}\n|2020|2021|2022\n2. 2020|9|12|{last}\n3. 2021|XXX|8|11\n4. 2022|XXX|XXX|7\n\n"
        )
    };
    let text = section("SCHEDULE P - PART 3B", 150)
        + &section("SCHEDULE P - PART 5B\nSECTION 1", 13)
        + &section("SECTION 3\nCUMULATIVE NUMBER OF CLAIMS REPORTED", 14);
    check(&[(&text, "paid 168, reported_count 32")]);
}

#[test]
fn a_triangle_that_cannot_be_read_is_pointed_to() {
    let cases = [
        ("Paid\nAY|12|24|36\n2020|100|150|175\n2021|110|168|192\n2022|115|170\n2023|125\n\nAY|48|60\n2020|180".to_owned(), "Input!B8"),
        (with("Paid", "AY|5|10|15|20", "2020|2021|2022|2023"), "Input!A3:A6"),
    ];
    for (text, place) in cases {
        let errors = refusals(&sheet(&rows(&text)), &[]);
        assert!(errors.iter().any(|error| error.starts_with(place)), "{errors:?}");
    }
}

#[test]
fn slips_in_the_data_are_named() {
    let premium = |cells: &str| format!("{}\nAY|Premium\n{cells}", paid("Paid"));
    let cases = [
        (
            paid("Paid").replace("|170", "|1700") + "\n" + &reported("Reported"),
            "more is paid than reported for 2022",
        ),
        (premium("2020|1\n2021|1\n2022|1\n2023|1"), "premium and losses are in the same units"),
        (premium("2020|300\n2021|310\n2022|320"), "no premium for 2023"),
    ];
    for (text, words) in cases {
        assert!(
            warnings(&json(&sheet(&rows(&text)), &[("Iterations", "50")])).contains(words),
            "{words}"
        );
    }
    assert!(
        warnings(&read("input", &sheet(&rows(&paid("Paid"))), &[("Valuation Date", "2030")]))
            .contains("valued at the end of 2023-12")
    );
}

#[test]
fn years_that_merely_run_on_are_not_more_origins() {
    let two_lines = paid("Paid, Marine")
        .replace("2022|", "\nPaid, Cyber\nAY|12|24|36|48\n2022|")
        .replace("2020|", "2019|9|9|9|9\n2020|");
    assert!(!totals(&found(&two_lines)).contains("676"));
    for gap in ["", "\n\n\n"] {
        check(&[(
            &format!("{}{gap}Year|Expected payments\n2024|90\n2025|40\n2026|9", paid("Paid")),
            "paid 667",
        )]);
    }
    check(&[(
        &with("Paid", "Status|AY|12|24|36|48", "Closed,2020|Open,2021|Open,2022|Open,2023")
            .replace(',', "|"),
        "paid 667",
    )]);
}

#[test]
fn a_pivot_outline_of_years_and_quarters() {
    let text = "Paid\nRow Labels|1|2|3|4\n2020|210|318|367|180\nQtr3|100|150|175|180\nQtr4|110|168|192\n2021|240|170\nQtr1|115|170\nQtr2|125";
    let found = found(text);
    assert_eq!(totals(&found), "paid 667");
    assert_eq!(found["segments"][0]["triangles"]["paid"]["origins"][3], "2021 Q2");
}

#[test]
fn a_remark_in_a_title_changes_nothing() {
    for title in
        ["Reported, limited to $250,000 per claim", "Reported (with the change in reserves)"]
    {
        let found =
            found(&format!("{}\n{}", paid("Paid, with no change in basis"), reported(title)));
        assert_eq!(totals(&found), "paid 667, reported 796", "{title}");
    }
    check(&[(&format!("{}\n{}", paid("Paid"), reported("Paid per claim")), "paid 667")]);
}

#[test]
fn a_title_or_labels_that_are_not_understood_get_a_warning() {
    let dropped = found(&format!("{}\n{}", paid("Paid, high severity"), reported("Reported")));
    assert!(warnings(&dropped).contains("no other paid triangle"));
    let lettered = found(&with("Paid", "Origin|12|24|36|48", "A|B|C|D"));
    assert!(totals(&lettered) == "paid 667" && warnings(&lettered).contains("Input!A3"));
    check(&[
        (&paid("Paid by number of months since the accident"), "paid 667"),
        (
            &format!("{}\n{}", paid("Paid"), reported("Change in incurred vs last quarter")),
            "paid 667",
        ),
    ]);
}
