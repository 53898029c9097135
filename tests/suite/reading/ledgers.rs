//! Long tables and claim listings as systems export them. Each has the paid triangle of `habits`, which is 667 to date.

use super::habits::{BODY, check};
use super::{read, totals, warnings};
use crate::support::{Set, refusals, rows, sheet, xlsx};

/// One cell: its origin year, its lag from 0, what is paid to date and what was paid in it.
#[derive(Clone, Copy)]
struct Cell {
    year: usize,
    lag: usize,
    paid: i32,
    step: i32,
}

fn table(headings: &str, row: impl Fn(Cell) -> String) -> String {
    let mut text = format!("{headings}\n");
    for (year, amounts) in (2020..).zip(BODY) {
        let mut before = 0;
        for (lag, paid) in amounts.split('|').map(|amount| amount.parse().unwrap()).enumerate() {
            text += &(row(Cell { year, lag, paid, step: paid - before }) + "\n");
            before = paid;
        }
    }
    text
}

fn plain(headings: &str, times: i32) -> String {
    table(headings, |c| format!("{}|{}|{}", c.year, c.lag, c.paid * times))
}

/// A listing with one claim for each year. `more` gives the rest of each of a cell's rows.
fn listing(headings: &str, more: impl Fn(Cell) -> Vec<String>) -> String {
    table(&format!("Claim No|Loss Date|{headings}"), |c| {
        let start = format!("C{0}|{0}-03-17|{1}", c.year, c.year + c.lag);
        more(c).iter().map(|rest| format!("{start}{rest}")).collect::<Vec<_>>().join("\n")
    })
}

fn found(text: &str, settings: Set) -> serde_json::Value {
    read("input", &sheet(&rows(text)), settings)
}

#[test]
fn rows_go_on_after_gaps_and_page_headers() {
    let whole = plain("AY|Lag|Paid", 1);
    for between in
        ["\n\n\n\n", "\nPage 2\nAY|Lag|Paid\n", "\n\n\n\nAcme Mutual|Page 2\nAY|Lag|Paid\n"]
    {
        check(&[(&whole.replace("2022|0", &format!("{between}2022|0")), "paid 667")]);
    }
    check(&[(&(whole + "\n\n\nAY|Premium\n2020|300\n2021|310"), "paid 667")]);
}

#[test]
fn titles_and_pivot_labels_make_segments() {
    let first = |c: Cell, name: &str| if c.paid == 100 { name.to_owned() } else { String::new() };
    let pivot = |name: &str, k: i32| {
        table("", |c| format!("{}|{}|{}|{}", first(c, name), c.year, c.lag, c.paid * k))
            .trim_start()
            .to_owned()
    };
    let cases = [
        format!("Auto\n{}\nHome\n{}", plain("AY|Lag|Paid", 1), plain("AY|Lag|Paid", 10)),
        format!("AY|Lag|Paid\n{}{}", plain("Auto", 1), plain("Home", 10)),
        format!("Line|AY|Lag|Paid\n{}{}", pivot("Auto", 1), pivot("Home", 10)),
    ];
    for text in cases {
        let found = found(&text, &[]);
        assert_eq!(totals(&found), "paid 667; paid 6670", "{text}");
        assert_eq!(
            [&found["segments"][0]["name"], &found["segments"][1]["name"]],
            ["Auto", "Home"]
        );
    }
    let subtotals = table("AY|Lag|Paid", |c| match (c.lag, c.year + c.lag) {
        (0, 2023) => format!("{0}|0|{1}\n{0} Total||{1}", c.year, c.paid),
        (0, _) => format!("{}|0|{}", c.year, c.paid),
        (_, 2023) => format!("|{}|{}\n{} Total||9", c.lag, c.paid, c.year),
        _ => format!("|{}|{}", c.lag, c.paid),
    });
    check(&[(&subtotals, "paid 667")]);
}

#[test]
fn tables_of_one_business_are_joined_and_never_counted_twice() {
    let (paid, reported) = (plain("AY|Lag|Paid", 1), plain("AY|Lag|Reported", 2));
    let increments =
        table("AY|Lag|Incremental Paid", |c| format!("{}|{}|{}", c.year, c.lag, c.step));
    check(&[
        (&format!("{paid}\n{reported}"), "paid 667, reported 1334"),
        (&format!("{paid}\n{increments}"), "paid 667"),
    ]);
    let sheets = xlsx(&[("Paid", &rows(&paid)), ("Reported", &rows(&reported))]);
    assert_eq!(totals(&read("input", &sheets, &[])), "paid 667, reported 1334");
    let sheets = xlsx(&[("Sheet1", &rows(&paid)), ("Sheet2", &rows(&plain("AY|Lag|Paid", 3)))]);
    assert!(warnings(&read("input", &sheets, &[])).contains("projected apart"));
}

#[test]
fn headings_in_their_usual_spellings() {
    let two =
        |headings| table(headings, |c| format!("{}|{}|{}|{}", c.year, c.lag, c.paid, 200 - c.paid));
    let source = |c: Cell| if c.year + c.lag < 2022 { "Old" } else { "New" };
    check(&[
        (&plain("AY|Lag|Paid to Date", 1), "paid 667"),
        (&two("AY|Lag|Paid Loss|Total Salvage Paid"), "paid 667"),
        (&two("AY|Lag|Paid Loss|Net Paid ALAE"), "paid 667"),
        (&two("AY|Lag|Paid|Reserve"), "case 133, paid 667"),
        (&two("Accident|Development|Cumulative|Case\nYear|Lag|Paid|Reserve"), "case 133, paid 667"),
        (
            &table("AY|Lag|Paid|Source", |c| {
                format!("{}|{}|{}|{}", c.year, c.lag, c.paid, source(c))
            }),
            "paid 667",
        ),
        (
            &table("Accident Year|Accident Quarter|Lag|Paid", |c| {
                format!("2020|{}|{}|{}", c.year - 2019, c.lag, c.paid)
            }),
            "paid 667",
        ),
        (
            &table("||Paid||Reported\nAY|Lag|Amount|Count|Amount|Count", |c| {
                format!("{}|{}|{2}|1|{2}0|2", c.year, c.lag, c.paid)
            }),
            "closed_count 4, paid 667, reported 6670, reported_count 8",
        ),
    ]);
}

#[test]
fn parts_of_a_measure_are_added_up_or_named() {
    let parts = |third: &str| {
        table(&format!("AY|Lag|Paid Indemnity|Paid Medical|{third}"), |c| {
            format!("{}|{}|{2}|{2}|{2}0", c.year, c.lag, c.paid)
        })
    };
    assert_eq!(totals(&found(&parts("Total Reported"), &[])), "paid 1334, reported 6670");
    let one = found(&parts("Reported Indemnity"), &[]);
    assert!(totals(&one) == "paid 667, reported 6670" && warnings(&one).contains("Input!D1"));
    let both = found(&parts("Reported"), &[("Paid Column", "Paid Indemnity + Paid Medical")]);
    assert_eq!((totals(&both), warnings(&both)), ("paid 1334, reported 6670".into(), "[]".into()));
}

#[test]
fn premium_is_repeated_grows_or_comes_in_increments() {
    for by_lag in [[300, 300, 300, 300], [300, 0, 0, 0], [200, 300, 300, 300], [280, 20, 0, 0]] {
        let text = table("AY|Lag|Paid|Premium", |c| {
            format!("{}|{}|{}|{}", c.year, c.lag, c.paid, by_lag[c.lag])
        });
        assert_eq!(found(&text, &[])["segments"][0]["premium"][0], 300.0, "{by_lag:?}");
    }
    let by_calendar = table("AY|Lag|Paid|Premium", |c| {
        format!("{}|{}|{}|{}", c.year, c.lag, c.paid, 300 + 100 * (c.year + c.lag - 2020))
    });
    assert_eq!(found(&by_calendar, &[])["segments"][0]["premium"][1], 400.0);
}

#[test]
fn positions_are_not_added_up_over_dates() {
    let halves = |c: Cell| vec![format!("-06-30|{}", c.paid - 1), format!("-12-31|{}", c.paid)];
    check(&[
        (&listing("Valuation Date|Paid", halves), "paid 667"),
        (&listing("Transaction Date|Cumulative Paid", halves), "paid 667"),
        // A claim that is closed drops off the later lists.
        (&(listing("Valuation Date|Paid", halves) + "C9|2020-05-17|2020-12-31|3"), "paid 670"),
    ]);
}

#[test]
fn recoveries_reserves_and_void_rows_are_no_payments() {
    let with = |headings: &str, kind: &str, amount: i32, extra: i32| {
        let rows = |c: Cell| {
            vec![format!("-11-20|Payment|{}", c.step + extra), format!("-11-20|{kind}|{amount}")]
        };
        found(&listing(&format!("Transaction Date|{headings}"), rows), &[])
    };
    let cases = [
        (with("Type|Paid", "Recovery", 2, 2), "paid 667", "subtracted"),
        (with("Type|Paid", "Recovery", -2, 2), "paid 667", "[]"),
        (with("Status|Paid", "Void", 9, 0), "paid 667", "void"),
        (
            found(
                &listing("Transaction Date|Type|Amount", |c| {
                    vec![format!("-11-20|K{}|{}", c.lag, c.step)]
                }),
                &[],
            ),
            "loss 667",
            "every Type",
        ),
        (with("Voided|Paid", "Y", 9, 0), "paid 667", "void"),
        (with("Dr/Cr|Paid", "Cr", 2, 2), "paid 667", "subtracted"),
        (with("Type|Amount", "Reserve change", 1, 0), "case 10, paid 667", "[]"),
        (with("Type|Amount", "Reserve", 1, 0), "paid 667", "not used"),
    ];
    for (found, expected, words) in cases {
        assert!(totals(&found) == expected && warnings(&found).contains(words), "{found}");
    }
}

#[test]
fn gross_and_net_or_two_currencies_are_not_added_up() {
    for (heading, [first, second]) in [("Basis", ["Net", "Gross"]), ("Currency", ["USD", "JPY"])] {
        let both = |c: Cell| {
            vec![format!("-11-20|{first}|{}", c.step), format!("-11-20|{second}|{}0", c.step)]
        };
        let text = listing(&format!("Payment Date|{heading}|Paid"), both);
        let results = crate::support::json(&sheet(&rows(&text)), &[("Iterations", "50")]);
        assert_eq!(totals(&results), "paid 667; paid 6670");
        assert!(
            ["no total", "not added up"].iter().any(|words| warnings(&results).contains(words))
        );
    }
}

#[test]
fn a_loss_run_at_one_date_shows_no_development() {
    let text = table("Claim No|Loss Date|Date Reported|Paid", |c| {
        format!("{0}{1}|{0}-03-17|{2}-11-20|{3}", c.year, c.lag, c.year + c.lag, c.step)
    });
    assert!(refusals(&sheet(&rows(&text)), &[])[0].contains("no date for its payments"));
    assert!(
        totals(&found(&text, &[("Development Column", "Date Reported")])).starts_with("paid 667")
    );
}

#[test]
fn what_stands_apart_below_a_listing_is_not_more_of_it() {
    let payments = listing("Payment Date|Paid", |c| vec![format!("-11-20|{}", c.step)]);
    let row = "C2020|2020-03-17|2020-11-20|100";
    let below = [
        (format!("Largest payments\n{row}"), "not used"),
        (format!("Control totals\nExtract|From|To|Amount\n{row}"), "[]"),
        (row.replace("C2020", "Total"), "[]"),
    ];
    for (rows, words) in below {
        let found = found(&format!("{payments}\n\n\n{rows}"), &[]);
        assert!(totals(&found) == "paid 667" && warnings(&found).contains(words), "{found}");
    }
    let continued = xlsx(&[("Sheet1", &rows(&payments)), ("Sheet2", &rows(row))]);
    assert!(warnings(&read("input", &continued, &[])).contains("Sheet2!A1"));
    let copied = xlsx(&[("Raw", &rows(&payments)), ("Sorted", &rows(&payments))]);
    assert_eq!(totals(&read("input", &copied, &[])), "paid 667");
}

#[test]
fn words_that_only_describe_a_claim_change_no_amount() {
    let columns = [
        ("Policy Status", "Cancelled"),
        ("Status", "Cancelled"),
        ("Injury Type", "Recovery"),
        ("Type", "Salvage"),
        ("Type", "Cancellation"),
        ("Check Status", "Outstanding"),
        ("Type", "Recovery expense"),
        ("Reserve Type", "Reserve"),
    ];
    for (heading, value) in columns {
        let rows = |c: Cell| {
            vec![format!("-11-20|{}|{}", if c.lag == 1 { value } else { "Other" }, c.step)]
        };
        check(&[(&listing(&format!("Payment Date|{heading}|Paid"), rows), "paid 667")]);
    }
    for heading in ["ULAE Reserve", "Best Estimate Reserve", "Opening reserve"] {
        check(&[(
            &table(&format!("AY|Lag|Paid|{heading}"), |c| {
                format!("{}|{}|{}|9", c.year, c.lag, c.paid)
            }),
            "paid 667",
        )]);
    }
}

#[test]
fn the_newer_of_two_valuations_is_never_dropped_as_a_copy() {
    let earlier = table("AY|Lag|Paid", |c| {
        if c.year + c.lag < 2023 {
            format!("{}|{}|{}", c.year, c.lag, c.paid)
        } else {
            String::new()
        }
    });
    let wide = "Paid\nAY|12|24|36\n2020|100|150|175\n2021|110|168\n2022|115".to_owned();
    for (old, new, expected) in [
        (earlier, plain("AY|Lag|Paid", 1), "paid 458; paid 667"),
        (wide, super::habits::paid("Paid"), "paid 667"),
    ] {
        let sheets = xlsx(&[("Sheet1", &rows(&old)), ("Sheet2", &rows(&new))]);
        assert_eq!(totals(&read("input", &sheets, &[])), expected);
    }
}

#[test]
fn segments_with_no_origin_in_common_and_converted_amounts() {
    let program = |c: Cell| {
        format!(
            "{}|{}|{}|{}",
            if c.year < 2022 { "Marine" } else { "Cyber" },
            c.year,
            c.lag,
            c.paid
        )
    };
    let converted = |c: Cell| vec![format!("-11-20|{}|{}", ["EUR", "GBP"][c.lag % 2], c.step)];
    check(&[
        (&table("Program|AY|Lag|Paid", program), "paid 372; paid 295"),
        (&listing("Payment Date|Currency|Paid (USD)", converted), "paid 667"),
    ]);
}
