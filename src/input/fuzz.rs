//! Seeded mutation fuzzing of our own parsers. `LOSSBOOK_FUZZ_SECONDS=600 cargo test --lib fuzz` runs each for longer,
//! and `LOSSBOOK_FUZZ_SEED` gives other inputs.

use std::panic::RefUnwindSafe;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::grid::Datum;
use super::layout::periods;
use super::number::{self, Decimal};

const PIECES: &str = "0|1|12|24|2020|1997|9999|99999999999|1e308|-1|0.5|1,234|1.234,5|(5)|%|$|€|\u{a0}|é|İ|𝟙|-|–|/|.|,|'|:| |Q1|H2|FY|Dec|31|2020-12-31|01/02/2024|XXX|NA|#N/A|Prior|Total|Paid|Incurred|Premium|Incremental|Part 3C|Lag|Accident Year|Payment Date|later|\"|\n|\n\n|;|\t";

const LAYOUTS: [&str; 16] = [
    "Paid ($000),,,,Reported ($)\nAY,12,24,36,12,24,36\n2020,100,150,175,170000,190000,188000\nSubtotal,100,150,175\n2021,110,168,,180000,205000\n\n\n\n2022,115,,,190000",
    "Year,Quarter,Measure,1,2,3\n2020,Q4,Paid,10,20,25\n2020,Q4,Case,9,4,\n2021,Q1,Paid,11,22\n2021,Q1,Case,8,3\n2021,Q2,Paid,12\n2021,Q2,Case,7",
    "FY,2020-06-30,,2021-06-30,,2022-06-30\n,Paid,Reported,Paid,Reported,Paid,Reported\nFY2020,10,20,15,21,18,22\nFY2021,,,11,22,16,23\nFY2022,,,,,12,24",
    "Auto\nAY,Lag,Paid Indemnity,Paid Medical,Total Incurred,Source\n2020,1,10,5,30,Old\n,2,15,6,31,New\n2021,1,11,5,32,New\nHome\n2020,1,1,5,9,Old\n,2,2,6,9,New\n2021,1,1,5,9,New\n\nAY,Lag,Closed Count\n2020,1,3\n2020,2,4\n2021,1,3",
    "Claim No,Loss Date,Transaction Date,Type,Currency,Amount\n1,2020-03-17,2020-11-20,Payment,USD,10\n1,2020-03-17,2021-11-20,Reserve change,USD,20\n2,2020-04-17,2021-11-20,Recovery,USD,2\n3,2021-03-17,2021-12-20,Payment,EUR,30\n4,2021-03-17,2021-12-20,Payment,USD,5",
    "Claim No,Loss Date,Valuation Date,Paid to Date,Reserve\n1,2020-03-17,2020-12-31,10,9\n2,2020-04-17,2020-12-31,5,0\n1,2020-03-17,2021-06-30,14,5\n1,2020-03-17,2021-12-31,18,2\n3,2021-03-17,2021-12-31,30,8",
    "Paid\nYear,0,1,2\nN-2,100,50,25\nN-1,110,58\nN,115\n\nReported\nYear,0,1\nN-1,180,20\nN,190",
    "Paid\nAY,12,24,36,48,Premium\n2020,100,150,175,180,300\n2021,110,168,192,,310\n2022,115,170,,,320\n2023,125,,,,330\n\nReported\nAY,12,24,36,48\n2020,170,190,188,185\n2021,180,205,201\n2022,190,210\n2023,200",
    "SCHEDULE P - PART 3C\n,2020,2021,2022\n1. Prior,0,5,9\n2. 2020,100,150,175\n3. 2021,XXX,110,168\n4. 2022,XXX,XXX,115",
    "Line,Accident Year,Lag,Paid,Premium\nA,2020,1,100,300\nA,2020,2,150,300\nA,2021,1,110,310\nB,2020,1,10,30\nB,2020,2,15,30\nB,2021,1,11,31",
    "Claim No,Loss Date,Payment Date,Paid\n1,2020-03-17,2020-11-20,10\n2,2020-04-17,2021-11-20,20\n3,2021-03-17,2021-12-20,30\n4,2022-03-17,2022-05-20,5",
    "Quarter,3,6,9\n2020Q1,10,20,25\n2020Q2,11,22\n2020Q3,12",
    "100,50,25,5\n110,58,24\n115,55\n125",
    "origin,development,values\n2020,2020-12-31,10\n2020,2021-12-31,20\n2020,2022-06-30,22\n2021,2021-12-31,11\n2021,2022-06-30,16\n2022,2022-06-30,4",
    "Fixed Expense Ratio,0.065\nVariable Expense Ratio,0.335\n\nYear,Earned Premium,Ultimate Losses\n2022,100,60\n2023,110,65\n\nEffective Date,Rate Change\n2022-04-01,0.08",
    "Calendar Year,Paid ULAE,Paid Losses,Incurred Losses,Case Reserves,IBNR\n1981,75,500,1000,1000,0",
];

/// A huge amount beside small ones, where rounding alone must not fail a check: in hindsight, in
/// the separation method, and in the cash flows.
const LOPSIDED: [&str; 3] = [
    "99999999999,50,25,5\n110,58,24\n115,55\n125",
    "Paid\nAY,12,24,36,48,Premium\n2020,100,150,175,180,300\n2021,110,168,192,,310\n2022,115,99999999999170,,,320\n2023,125,,,,330",
    "Paid\nAY,12,24,36,48,Premium\n2020,100,150,175,180,300\n2021,110,168,,,310\n2022,115,170,,,320\n2023,125,192,,,330\n\nReported\nAY,12,24,36,48\n190,170,2020,188,185\n2021,99999999999,205,201\n2022,190,210\n2023,200",
];

/// Tries `quick` inputs, or as many as the time allows, and shows the one that panics.
fn fuzz(seeds: &[&str], quick: usize, attempt: impl Fn(&str) + RefUnwindSafe) {
    let variable = |name| std::env::var(name).map_or(0, |number| number.parse::<u64>().unwrap());
    let (seconds, seed) = (variable("LOSSBOOK_FUZZ_SECONDS"), variable("LOSSBOOK_FUZZ_SEED"));
    let (end, pieces) =
        (Instant::now() + Duration::from_secs(seconds), PIECES.split('|').collect::<Vec<_>>());
    let (mut random, mut tried, mut failures) =
        (TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)), 0, Vec::new());
    let mut below = |limit: usize| random.next_u32() as usize % limit;
    while (tried < quick || Instant::now() < end) && failures.len() < 12 {
        let mut parts: Vec<String> = seeds[below(seeds.len())]
            .split_inclusive([',', '\n', ' ', '-', '/'])
            .map(str::to_owned)
            .collect();
        for _ in 0..=below(5) {
            let (at, other, piece) =
                (below(parts.len()), below(parts.len()), pieces[below(pieces.len())]);
            match below(6) {
                0 => parts.swap(at, other),
                1 => parts[at].clear(),
                2 => parts[at] = parts[other].clone(),
                3 => parts[at].insert_str(0, piece),
                _ => {
                    parts[at] =
                        piece.to_owned() + parts[at].trim_start_matches(|c| !",\n -/".contains(c))
                }
            }
        }
        let input = parts.concat();
        if std::panic::catch_unwind(|| attempt(&input)).is_err() {
            println!("failed on {input:?}");
            failures.push(input);
        }
        tried += 1;
    }
    println!("{tried} inputs tried");
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn numbers() {
    fuzz(
        &["1,234.5", "(1 234,5)", "$ -1'234", "12.5 %", "1.234.567,89 €", "1e-5"],
        20_000,
        |text| {
            for found in [Decimal::Point, Decimal::Comma]
                .into_iter()
                .filter_map(|decimal| number::parse(text, decimal))
            {
                assert!(found.is_finite() && text.contains(|c: char| c.is_ascii_digit()));
            }
        },
    );
}

#[test]
fn dates() {
    fuzz(
        &[
            "2020-12-31",
            "31/12/2020",
            "Dec 31, 2020",
            "2020 Q1",
            "FY 2020/21",
            "2. 1988",
            "202012",
            "31-Dec-20 00:00",
        ],
        20_000,
        |text| {
            assert!(periods::parse_any(Datum::Text(text)).is_none_or(|when| when.month()
                <= when.end()
                && (0..12 * 10_000).contains(&when.month())));
        },
    );
}

#[test]
fn layouts() {
    let [read, refused] = [0; 2].map(AtomicUsize::new);
    let attempt = |text: &str| {
        let options = crate::Options::new().set("Iterations", "20").set("Time Step", "1");
        let Ok(results) = crate::run("input", text.as_bytes(), &options) else {
            refused.fetch_add(1, Ordering::Relaxed);
            return;
        };
        assert_eq!(crate::report::build(&results.outcome).faults(), [""; 0]);
        read.fetch_add(1, Ordering::Relaxed);
    };
    LAYOUTS.into_iter().chain(LOPSIDED).for_each(attempt);
    assert_eq!(refused.load(Ordering::Relaxed), 0, "the inputs that are mutated must be sound");
    fuzz(&LAYOUTS, 150, attempt);
    let [read, refused] = [read, refused].map(AtomicUsize::into_inner);
    assert!(read > refused / 2 && refused > 0, "{read} were read and {refused} refused");
}
