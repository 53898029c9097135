//! What shows that a workbook of format 1 was changed. It has no fingerprints of its formulas.

use std::collections::{HashMap, HashSet};

use super::draft::{label, part, row, title};
use crate::error::{Code, Note};
use crate::record::changes::{Change, Was, line_up};
use crate::record::fingerprint::hash;
use crate::record::saved::{Ink, Position, SavedCell, SavedTab, SavedWorkbook, describe};

const FINGERPRINTS: &str = "Fingerprints";

/// The heads of the columns, and the labels of the rows, in which black numbers were written.
const CONSTANT_COLUMNS: [&str; 19] = [
    "Accident year",
    "By the end of year",
    "Claim",
    "Diagonal",
    "Inflation",
    "Level",
    "Number",
    "Origin",
    "Pattern period starts",
    "Period ending, months from now",
    "Rated year",
    "Step",
    "Step j \\ T",
    "Steps since the accident",
    "Steps to payment",
    "Year",
    "Year paid",
    "Years from now",
    "Cumulative probability",
];
const CONSTANT_ROWS: [&str; 3] = ["Number of the age", "Parameters", "Time elapsed"];
/// A sum of too many cells was written as its value.
const LONG_SUMS: [&str; 6] = [
    "Paid losses",
    "Incurred losses",
    "Case reserves",
    "IBNR",
    "Incurred losses of the latest year",
    "Paid",
];

/// Whether a tab's typed cells have fingerprints.
fn has_fingerprints(tab: &SavedTab) -> bool {
    let kind = title(tab).0;
    ["Input", "Input Tables", "Summary", "About", "Data", "Selection"].contains(&kind)
        || kind.ends_with("Development")
}

fn code(cell: &SavedCell) -> [u8; 3] {
    let rounded = |number: f64| {
        format!("{:.11e}", format!("{number:.14e}").parse::<f64>().unwrap_or(number) + 0.0)
    };
    let text = cell.number().map_or_else(|| cell.label(), rounded);
    let hash = hash(text.bytes().filter(|byte| *byte > b' '));
    let letters = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    [1, 52, 52 * 52].map(|place| letters[(hash / place % 52) as usize])
}

/// Every change that its fingerprints and its black numbers show.
pub fn find(workbook: &SavedWorkbook) -> Vec<Change> {
    // Without formulas, typed cells cannot be told from the others.
    if !workbook.has_formulas {
        return Vec::new();
    }
    let (mut changes, mut codes) = (Vec::new(), Vec::<(&str, String)>::new());
    match workbook.tab(FINGERPRINTS) {
        None => changes.push(Change::TabDeleted { name: FINGERPRINTS.into() }),
        Some(list) => {
            for line in part(list, |text| text == "Tab").into_iter().skip(1) {
                match codes.last_mut().filter(|(name, _)| *name == label(line)) {
                    Some((_, all)) => *all += &list.label(row(line), 1),
                    None => codes.push((label(line), list.label(row(line), 1))),
                }
            }
        }
    }
    let required = codes.iter().map(|(name, _)| *name).chain(["Checks"]);
    changes.extend(
        required
            .filter(|name| workbook.tab(name).is_none())
            .map(|name| Change::TabDeleted { name: name.into() }),
    );
    for (number, tab) in workbook.tabs.iter().enumerate() {
        match codes.iter().find(|(name, _)| *name == tab.name) {
            Some((_, codes)) => changes.extend(changed_values(number, tab, codes)),
            None if has_fingerprints(tab) && !codes.is_empty() => {
                changes.push(Change::TabAdded { tab: number })
            }
            None if has_fingerprints(tab) => {}
            None => changes.extend(black_numbers(number, tab)),
        }
        let is_arithmetic = |cell: &&SavedCell| {
            // Format 1 itself wrote 0 and 1 for absent terms, as in =0-0.
            let is_typed = |text: &str| {
                text.split(|c: char| !c.is_ascii_digit() && c != '.')
                    .any(|number| !["", "0", "1"].contains(&number))
            };
            cell.formula
                .as_ref()
                .is_some_and(|text| !text.contains(char::is_alphabetic) && is_typed(text))
        };
        let typed = tab.cells().iter().filter(is_arithmetic).filter(|cell| cell.ink == Ink::Black);
        changes.extend(typed.map(|cell| Change::Cell {
            tab: number,
            at: cell.at,
            was: Was::Formula,
        }));
    }
    changes
}

/// The codes stand in the order of the typed cells, without their places.
fn changed_values(number: usize, tab: &SavedTab, codes: &str) -> Vec<Change> {
    let cells: Vec<&SavedCell> = tab.cells().iter().filter(|cell| cell.formula.is_none()).collect();
    let (then, now) = (
        codes.as_bytes().as_chunks::<3>().0,
        cells.iter().map(|cell| code(cell)).collect::<Vec<_>>(),
    );
    let pairs = if then.len() == now.len() {
        (0..now.len()).zip(0..).collect()
    } else {
        line_up(then, &now)
    };
    let written: HashMap<usize, usize> = pairs.iter().map(|&(then, now)| (now, then)).collect();
    let mut changes = Vec::new();
    for (index, cell) in cells.iter().enumerate() {
        let was = match written.get(&index) {
            Some(&before) if then[before] == now[index] => continue,
            Some(_) => Was::Value,
            None if cell.ink == Ink::Black && cell.number().is_some() => Was::Formula,
            None => Was::Empty,
        };
        changes.push(Change::Cell { tab: number, at: cell.at, was });
    }
    // A value that is gone stood after the last one that is still there.
    let kept: HashSet<usize> = pairs.iter().map(|pair| pair.0).collect();
    for gone in (0..then.len())
        .filter(|index| !kept.contains(index) && (*index == 0 || kept.contains(&(index - 1))))
    {
        let before = pairs.iter().find(|pair| pair.0 + 1 == gone).map(|pair| cells[pair.1].at);
        let at = before.map_or(Position::default(), |at| Position::new(at.row, at.column + 1));
        changes.push(Change::Cell { tab: number, at, was: Was::Unknown });
    }
    changes
}

/// Numbers in the style of a formula, apart from those that were written so. A 0 or a 1 often was.
fn black_numbers(number: usize, tab: &SavedTab) -> Vec<Change> {
    let (mut heads, mut changes) = (HashMap::new(), Vec::new());
    let is_ulae = title(tab).0.starts_with("ULAE");
    for line in tab.rows() {
        for cell in line {
            if cell.ink == Ink::White {
                heads.insert(cell.at.column, cell.text().unwrap_or_default());
            }
            let names = [heads.get(&cell.at.column).copied().unwrap_or_default(), label(line)];
            let is_written = CONSTANT_COLUMNS.contains(&names[0])
                || line
                    .iter()
                    .filter_map(SavedCell::text)
                    .any(|text| CONSTANT_ROWS.contains(&text))
                || is_ulae && names.iter().any(|name| LONG_SUMS.contains(name));
            let is_number =
                cell.formula.is_none() && cell.number().is_some_and(|x| x != 0.0 && x != 1.0);
            if is_number && cell.ink == Ink::Black && !is_written {
                changes.push(Change::Cell { tab: number, at: cell.at, was: Was::Formula });
            }
        }
    }
    changes
}

/// The rows of its Checks tab that do not hold, going by their saved figures.
pub fn failed_checks(workbook: &SavedWorkbook) -> Vec<Note> {
    let Some(checks) = workbook.tab("Checks") else { return Vec::new() };
    let failure = |line: &[SavedCell]| {
        let [found, expected, tolerance] = [1, 2, 3].map(|column| checks.number(row(line), column));
        let (at, verdict) = (Position::new(row(line), 1), checks.label(row(line), 4));
        let is_off = found
            .zip(expected)
            .is_some_and(|(found, expected)| (found - expected).abs() > tolerance.unwrap_or(0.0));
        (is_off || !["OK", ""].contains(&&*verdict)).then(|| {
            let [found, expected] = [1, 2].map(|column| checks.label(row(line), column));
            let message = format!(
                "the check \"{}\" fails: {} shows {found}; expected {expected}",
                label(line),
                describe(checks.get(at))
            );
            Note::new(Code::CellChanged, checks.place(at), message)
        })
    };
    part(checks, |text| text == "Check").into_iter().skip(1).filter_map(failure).collect()
}

/// One column of simulated totals.
#[derive(Clone, Debug)]
pub struct Draws {
    pub tab: usize,
    /// Whether they are the range model's, and not a reserve's.
    pub of_open_claims: bool,
    /// The name of the run or the segment, or "Total".
    pub subject: String,
    pub is_economic: bool,
    /// In the order in which they are listed.
    pub cells: Vec<Position>,
}

/// The columns of its Iterations tabs.
pub fn draws(workbook: &SavedWorkbook) -> Vec<Draws> {
    let has_open_claims = workbook
        .tab("Input")
        .is_some_and(|input| input.rows().any(|line| label(line) == "No. of Claims"));
    let mut draws = Vec::new();
    for (number, tab) in workbook.tabs.iter().enumerate() {
        let Some(kind) = title(tab).0.strip_suffix("Iterations") else { continue };
        let Some(heads) = tab.rows().find(|line| label(line) == "Iteration") else { continue };
        let rows = || {
            tab.rows().filter(|line| {
                row(line) > row(heads) && line[0].at.column == 0 && line[0].number().is_some()
            })
        };
        for head in heads {
            let Some((subject, basis @ ("nominal" | "economic"))) =
                head.text().and_then(|text| text.rsplit_once(", "))
            else {
                continue;
            };
            draws.push(Draws {
                tab: number,
                of_open_claims: has_open_claims && kind.is_empty(),
                subject: subject.into(),
                is_economic: basis == "economic",
                cells: rows().map(|line| Position::new(row(line), head.at.column)).collect(),
            });
        }
    }
    draws
}
