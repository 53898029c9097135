//! One triangle, written in every layout, orientation and number spelling, reads back the same.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::read;
use crate::support::{Rows, csv, number, sheet};

const SPELLINGS: usize = 7;
const LAYOUTS: usize = 10;

/// An amount of cents as a person might type it.
fn spell(cents: u64, spelling: usize) -> String {
    let digits = (cents / 100).to_string();
    let groups: Vec<&str> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(|group| std::str::from_utf8(group).unwrap())
        .collect();
    let [before, separator, mark, after] = [
        ["", "", ".", ""],
        ["", ",", ".", ""],
        ["$", ",", ".", ""],
        ["", " ", ",", ""],
        ["", ".", ",", ""],
        ["", "'", ".", ""],
        ["", "\u{a0}", ",", " €"],
    ][spelling];
    format!("{before}{}{mark}{:02}{after}", groups.join(separator), cents % 100)
}

fn line(first: impl ToString, rest: impl Iterator<Item = String>) -> Vec<String> {
    [first.to_string()].into_iter().chain(rest).collect()
}

fn transposed(rows: &Rows) -> Rows {
    (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row.get(column).cloned().unwrap_or_default()).collect())
        .collect()
}

fn write(increments: &[Vec<u64>], layout: usize, spelling: usize) -> Rows {
    let size = increments.len();
    let to_date = |i: usize, j: usize| spell(increments[i][..=j].iter().sum(), spelling);
    let year = |i: usize| (2010 + i).to_string();
    let table = |heads: &dyn Fn(usize) -> String, row: &dyn Fn(usize) -> Vec<String>| -> Rows {
        [line("Year", (0..size).map(heads))].into_iter().chain((0..size).map(row)).collect()
    };
    let by_age = |heads: &dyn Fn(usize) -> String| {
        table(heads, &|i| line(year(i), (0..size - i).map(|j| to_date(i, j))))
    };
    let by_date = |blank: &str, label: &dyn Fn(usize) -> String| {
        table(&year, &|i| {
            line(
                label(i),
                (0..size).map(|t| if t < i { blank.to_owned() } else { to_date(i, t - i) }),
            )
        })
    };
    let long = |heads: &str, row: &dyn Fn(usize, usize) -> Vec<String>| -> Rows {
        let cells = (0..size).flat_map(|i| (0..size - i).map(move |j| (i, j)));
        [heads.split(',').map(str::to_owned).collect()]
            .into_iter()
            .chain(cells.map(|(i, j)| row(i, j)))
            .collect()
    };
    let (title, rows) = match layout {
        0 => ("Paid losses", by_age(&|j| (12 * j + 12).to_string())),
        1 => ("Paiements cumulés", by_age(&|j| j.to_string())),
        2 => ("Schadenzahlungen", transposed(&by_age(&|j| (j + 1).to_string()))),
        3 => ("Siniestros pagados", by_date("", &year)),
        4 => ("Paid", transposed(&by_date("", &year))),
        5 => {
            ("SCHEDULE P - PART 3B - AUTO", by_date("XXX", &|i| format!("{}. {}", i + 2, year(i))))
        }
        6 => (
            "Incremental paid",
            table(&|j| format!("Dev {j}"), &|i| {
                line(
                    year(i),
                    (0..size).map(|j| spell(increments[i].get(j).copied().unwrap_or(0), spelling)),
                )
            }),
        ),
        7 => (
            "Extract",
            long("Accident Year,Lag,Cumulative Paid", &|i, j| {
                vec![year(i), (j + 1).to_string(), to_date(i, j)]
            }),
        ),
        8 => (
            "Extract",
            long("Cumulative Paid,Valuation Date,Origin", &|i, j| {
                vec![to_date(i, j), format!("{}-12-31", year(i + j)), year(i)]
            }),
        ),
        _ => (
            "Extract",
            long("Loss Date,Payment Date,Paid", &|i, j| {
                vec![
                    format!("{}-03-17", year(i)),
                    format!("{}-11-20", year(i + j)),
                    spell(increments[i][j], spelling),
                ]
            }),
        ),
    };
    [vec![vec![title.to_owned()], Vec::new()], rows].concat()
}

fn increments() -> impl Strategy<Value = Vec<Vec<u64>>> {
    (4..12usize).prop_flat_map(|size| {
        (0..size)
            .map(|origin| prop::collection::vec(100_000..900_000_000u64, size - origin))
            .collect::<Vec<_>>()
    })
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_way_of_writing_a_triangle_reads_back_the_same(increments in increments(), as_text: bool) {
        for (layout, spelling) in (0..LAYOUTS).flat_map(|layout| (0..SPELLINGS).map(move |spelling| (layout, spelling))) {
            let rows = write(&increments, layout, spelling);
            let found = read("input", &if as_text { csv(&rows, [',', ';', '\t'][layout % 3]) } else { sheet(&rows) }, &[]);
            let paid = &found["segments"][0]["triangles"]["paid"];
            prop_assert_eq!(found["segments"].as_array().map(Vec::len), Some(1), "layout {}, spelling {}", layout, spelling);
            prop_assert_eq!(&paid["ages_months"], &serde_json::json!((1..=increments.len()).map(|age| 12 * age).collect::<Vec<_>>()), "layout {}", layout);
            for (origin, row) in increments.iter().enumerate() {
                prop_assert_eq!(paid["origins"][origin].to_string().replace('"', ""), (2010 + origin).to_string());
                prop_assert!((100.0 * number(&paid["latest"][origin]) - row.iter().sum::<u64>() as f64).abs() < 0.01, "layout {}, spelling {}", layout, spelling);
            }
        }
    }
}
