//! The habits of authors. Each sheet holds the paid triangle 100 150 175 180 / 110 168 192 / 115 170 / 125, which is 667 to date.

use super::{read, totals, warnings};
use crate::support::{csv, rows, sheet, xlsx};

pub const BODY: [&str; 4] = ["100|150|175|180", "110|168|192", "115|170", "125"];

pub fn with(title: &str, heads: &str, origins: &str) -> String {
    let lines = origins.split('|').zip(BODY).map(|(origin, cells)| format!("{origin}|{cells}\n"));
    format!("{title}\n{heads}\n{}", lines.collect::<String>())
}

pub fn paid(title: &str) -> String {
    with(title, "AY|12|24|36|48", "2020|2021|2022|2023")
}

pub fn reported(title: &str) -> String {
    format!(
        "{title}\nAY|12|24|36|48\n2020|170|190|188|185\n2021|180|205|201\n2022|190|210\n2023|200\n"
    )
}

/// Checks each sheet, as a workbook and as text, and reports all that fail.
#[track_caller]
pub fn check(cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (text, expected) in cases {
        for input in [sheet(&rows(text)), csv(&rows(text), ',')] {
            let found = match lossbook::inspect("input", &input, &lossbook::Options::new()) {
                Ok(inspection) => totals(&serde_json::from_str(&inspection.to_json()).unwrap()),
                Err(error) => error.to_string(),
            };
            if found != *expected {
                wrong.push(format!("{text}\ngave {found}\nnot  {expected}\n"));
                break;
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn origins_and_ages_in_their_usual_spellings() {
    let cases = [
        ("AY|12|24|36|48", "AY2020|AY2021|AY2022|AY2023", "2020", [12, 48]),
        ("|1|2|3|4", "2020*|2021|2022|2023 (1)", "2020", [12, 48]),
        ("Origin|DY0|DY1|DY2|DY3", "2020-01-01|2021-01-01|2022-01-01|2023-01-01", "2020", [12, 48]),
        (
            "Origin|Year 1|Year 2|Year 3|Year 4",
            "12/31/2020|12/31/2021|12/31/2022|12/31/2023",
            "2020",
            [12, 48],
        ),
        ("FY|6|18|30|42", "FY2020|FY2021|FY2022|FY2023", "2020", [6, 42]),
        ("Quarter|3|6|9|12", "2020Q1|2020Q2|2020Q3|2020Q4", "2020", [3, 12]),
        ("Quarter|0|1|2|3", "Q3 2020|Q4 2020|Q1 2021|Q2 2021", "2020", [3, 12]),
        ("Half|1|2|3|4", "2020 H1|2020 H2|2021 H1|2021 H2", "2020", [6, 24]),
        ("Month|1|2|3|4", "Nov 2020|Dec 2020|Jan 2021|Feb 2021", "2020", [1, 4]),
        ("Month|0|1|2|3", "202011|202012|202101|202102", "2020", [1, 4]),
        ("Year|12 mos|24 mos|36 mos|48 mos", "2020/21|2021/22|2022/23|2023/24", "2020", [12, 48]),
        ("Year|12|24|36|48", "2020-2021|2021-2022|2022-2023|2023-2024", "2020", [12, 48]),
        ("i \\ j|0|1|2|3", "0|1|2|3", "0", [12, 48]),
        ("origin|dev_1|dev_2|dev_3|dev_4", "1|2|3|4", "1", [12, 48]),
        ("|12|24|36|48", "Year 1|Year 2|Year 3|Year 4", "1", [12, 48]),
    ];
    let mut wrong = Vec::new();
    for (heads, origins, first, ages) in cases {
        let found = lossbook::inspect(
            "input",
            &sheet(&rows(&with("Paid", heads, origins))),
            &lossbook::Options::new(),
        )
        .map(|found| found.to_json());
        let found: serde_json::Value = found.map_or_else(
            |error| error.to_string().into(),
            |text| serde_json::from_str(&text).unwrap(),
        );
        let paid = &found["segments"][0]["triangles"]["paid"];
        if totals(&found) != "paid 667"
            || !paid["origins"][0].to_string().contains(first)
            || [&paid["ages_months"][0], &paid["ages_months"][3]]
                != ages.map(serde_json::Value::from).each_ref()
        {
            wrong.push(format!("{heads} and {origins}: {found}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn what_touches_a_triangle_is_not_part_of_it() {
    check(&[
        (&(paid("Paid") + "Total|450|488|367|180\nLDF|1.5|1.15|1.03|1"), "paid 667"),
        (&(paid("Paid") + "|450|488|367|180"), "paid 667"),
        (
            "Paid\nAY|Premium|12|24|36|48|Ultimate|IBNR\n2020|250|100|150|175|180|180|0\n2021|260|110|168|192||197|5\n2022|270|115|170|||202|32\n2023|280|125||||222|97",
            "paid 667",
        ),
        (
            "Paid\n|(1)|(2)|(3)|(4)\nAY|12|24|36|48\n2020|100|150|175|180\n2021|110|168|192\n2022|115|170\n2023|125",
            "paid 667",
        ),
        (
            "Paid\nAY|12|24|36|48\n|1|2|3|4\n2020|100|150|175|180\n2021|110|168|192\n2022|115|170\n2023|125",
            "paid 667",
        ),
        (
            "Paid\n#|AY|0|1|2|3\n1|2020|100|150|175|180\n2|2021|110|168|192|NA\n3|2022|115|170|NA|NA\n4|2023|125|NA|NA|NA",
            "paid 667",
        ),
        (
            "Paid\nAY|12|24|36|48\n2023|125\n2022|115|170\n2021|110|168|192\n2020|100|150|175|180",
            "paid 667",
        ),
        (
            "Paid\nAY|12|24|36|48\n2020|100|150|175|180\n2021|110|168|192|-\n2022|115|170|-|-\n2023|125|-|-|-",
            "paid 667",
        ),
        (
            "Paid\nAY|12|24|36|48|60|72\n2020|100|150|175|180\n2021|110|168|192\n2022|115|170\n2023|125\n2024\n2025",
            "paid 667",
        ),
        (
            "Paid\nAY|12||24||36||48\n2020|100||150||175||180\n2021|110||168||192\n2022|115||170\n2023|125",
            "paid 667",
        ),
        (
            "Sum of Paid|Column Labels\nRow Labels|0|1|2|3|Grand Total\n2020|100|50|25|5|180\n2021|110|58|24||192\n2022|115|55|||170\n2023|125||||125\nGrand Total|450|163|49|5|667",
            "paid 667",
        ),
        (
            "Paid\n|Development year\nAccident\nyear|0|1|2|3\n\n2020|100|150|175|180\n\n2021|110|168|192\n\n2022|115|170\n\n2023|125",
            "paid 667",
        ),
        (
            "Paid\nAY|12|24|36|48\n2020|100|150|175|180\n2021|110|168|192|197.5\n2022|115|170|196.2|201.8\n2023|125|187.7|216.6|222.8",
            "paid 667",
        ),
        (
            "Paid\nAY|12|24|36\n2020|100|150|180\n2021|110|168|192\n2022|115|170\n2023|125",
            "paid 667",
        ),
        ("Paid\nAY|12|24|36|48\n2020|||175|180\n2021||168|192\n2022|115|170\n2023|125", "paid 667"),
        (&with("Paid", "1|2|3|4", "2020|2021|2022|2023"), "paid 667"),
        (&with("Paid", "AY|12|24||48", "2020|2021|2022|2023"), "paid 667"),
        (&with("Paid", "AY|n/a|24|36|48", "2020|2021|2022|2023"), "paid 667"),
        (
            "Paid\nAY|2021||2022||2023\n2021|$|110|$|168|$|372\n2022||||115||170\n2023||||||125",
            "paid 667",
        ),
        (&BODY.join("\n"), "loss 667"),
        (&format!("V1|V2|V3|V4\n{}", BODY.join("\n")), "loss 667"),
        (
            &format!("2020|{}\n2021|{}\n2022|{}\n2023|{}", BODY[0], BODY[1], BODY[2], BODY[3]),
            "loss 667",
        ),
    ]);
}

#[test]
fn several_triangles_on_a_sheet() {
    let ratios = "Age-to-age\nAY|12|24|36\n2020|1.5|1.167|1.029\n2021|1.527|1.143\n2022|1.478\n";
    let increments =
        "Incremental\nAY|12|24|36|48\n2020|100|50|25|5\n2021|110|58|24\n2022|115|55\n2023|125\n";
    let beside = |left: String, right: String| {
        left.lines()
            .zip(right.lines())
            .map(|(a, b)| format!("{a}{}{b}\n", "|".repeat(6 - a.matches('|').count())))
            .collect::<String>()
    };
    check(&[
        (&(paid("Paid") + "\n" + &reported("Reported")), "paid 667, reported 796"),
        (&(paid("Paid") + &reported("Incurred")), "incurred 796, paid 667"),
        (&beside(paid("Paid"), reported("Case incurred")), "incurred 796, paid 667"),
        (
            &(paid("Paid") + "\n" + ratios + "\n" + increments + "\n" + &paid("Paid, again")),
            "paid 667",
        ),
        (&(paid("Motor paid") + "\n" + &reported("Home paid")), "paid 667; paid 796"),
        (&(paid("Paid loss development factors") + "\n" + &reported("Average paid")), "paid 667"),
        (
            &(paid("Kumulierte Zahlungen") + "\n" + &reported("Schadenaufwand")),
            "incurred 796, paid 667",
        ),
        (
            &(paid("Pagos acumulados") + "\n" + &reported("Siniestros incurridos")),
            "incurred 796, paid 667",
        ),
    ]);
    let book = xlsx(&[("Paid", &rows(&paid(""))), ("Reported", &rows(&reported("")))]);
    assert_eq!(totals(&read("input", &book, &[])), "paid 667, reported 796");
}

#[test]
fn long_tables_of_every_kind() {
    let cells = || {
        (0..4)
            .flat_map(|i| BODY[i].split('|').enumerate().map(move |(j, cell)| (2020 + i, j, cell)))
    };
    let table = |heads: &str, row: &dyn Fn(usize, usize, &str) -> String| {
        format!(
            "{heads}\n{}",
            cells().map(|(year, lag, cell)| row(year, lag, cell) + "\n").collect::<String>()
        )
    };
    check(&[
        (&table("origin|dev|value", &|y, j, x| format!("{y}|{}|{x}", j + 1)), "loss 667"),
        (
            &table("|origin|dev|value", &|y, j, x| {
                format!("{}|{y}|{}|{x}", y * 7 + j, 12 * j + 12)
            }),
            "loss 667",
        ),
        (
            &table("AY|Lag|Paid", &|y, j, x| {
                format!("{}|{j}|{x}", if j == 0 { y.to_string() } else { String::new() })
            }),
            "paid 667",
        ),
        (
            &table("LOB|AY|Lag|Paid", &|y, j, x| {
                format!("{}|{y}|{j}|{x}", ["Fire", "FIRE"][j % 2])
            }),
            "paid 667",
        ),
        (&table("i|j|paid", &|y, j, x| format!("{}|{j}|{x}", y - 2020)), "paid 667"),
        (&table("AY|DY|CY|Paid", &|y, j, x| format!("{y}|{j}|{}|{x}", y + j)), "paid 667"),
        (
            &table("acc_yr|eval_dt|pd_loss", &|y, j, x| format!("{y}|12/31/{}|{x}", y + j)),
            "paid 667",
        ),
        (
            &table("Survenance|Développement|Règlements", &|y, j, x| format!("{y}|{j}|{x}")),
            "paid 667",
        ),
        (
            &table("Anfalljahr|Abwicklungsjahr|Zahlungen", &|y, j, x| format!("{y}|{j}|{x}")),
            "paid 667",
        ),
        (
            &table("LOB|AY|Age|Paid", &|y, j, x| format!("Auto|{y}|{j}|{x}\nHome|{y}|{j}|{x}0")),
            "paid 667; paid 6670",
        ),
        (
            &table("AY|Age|Type|Amount", &|y, j, x| {
                format!("{y}|{j}|Paid|{x}\n{y}|{j}|Reported|{x}0")
            }),
            "paid 667, reported 6670",
        ),
    ]);
}

#[test]
fn a_wide_table_may_have_a_column_of_segments() {
    let lines = |line: &str, more: &str| {
        (0..4)
            .map(|i| {
                format!("{line}|{}|{}{more}\n", 2020 + i, BODY[i].replace('|', &format!("{more}|")))
            })
            .collect::<String>()
    };
    check(&[(
        &format!("Paid\nLine|AY|12|24|36|48\n{}{}", lines("Auto", ""), lines("Home", "0")),
        "paid 667; paid 6670",
    )]);
}

#[test]
fn the_ten_k_table_is_read_like_schedule_p() {
    let text = "Cumulative Paid Claims and Allocated Claim Adjustment Expenses, Net of Reinsurance
|For the Years Ended December 31,
Accident Year|2020|2021|2022|2023
|Unaudited|Unaudited|Unaudited
2020|$ 100|$ 150|$ 175|$ 180
2021||110|168|192
2022|||115|170
2023||||125
|||Total|667";
    check(&[(text, "paid 667")]);
}

#[test]
fn cells_after_the_valuation_date_are_counted_and_the_date_can_be_moved() {
    let input =
        sheet(&rows("Paid\nAY|12|24|36\n2020|100|150|175\n2021|110|168|192\n2022|115|170|200"));
    let found = read("input", &input, &[]);
    assert_eq!(totals(&found), "paid 458");
    assert!(
        warnings(&found).contains("3 figures are not used")
            && warnings(&found).contains("Valuation Date")
    );
    assert_eq!(totals(&read("input", &input, &[("Valuation Date", "2023")])), "paid 537");
    assert_eq!(totals(&read("input", &input, &[("Valuation Date", "2021-12-31")])), "paid 260");
}

#[test]
fn a_zero_on_the_diagonal_is_a_figure() {
    check(&[
        ("Cumulative paid\nAY|12|24|36\n2020|100|150|175\n2021|110|168|0\n2022|0|0|0", "paid 343"),
        ("Incremental paid\nAY|12|24|36\n2020|100|(10)|-\n2021|110|58\n2022|5", "paid 263"),
    ]);
}

#[test]
fn rows_of_totals_are_not_added_to_their_parts() {
    let line = |name: &str, k: u32| {
        format!("{name}|2020|1|{}\n{name}|2020|2|{}\n{name}|2021|1|{}\n", 10 * k, 20 * k, 11 * k)
    };
    let input = sheet(&rows(&format!(
        "Line|AY|Lag|Paid\n{}{}{}",
        line("Fire", 1),
        line("Flood", 2),
        line("Total", 3)
    )));
    assert_eq!(totals(&read("input", &input, &[("Segment By", "none")])), "paid 93");
}
