//! A short code for each cell. The codes point to a cell that has changed; they are no signature.

use serde::{Deserialize, Serialize};

use super::formula::{AsWritten, Unmoved, plain_form};
use super::saved::{SavedCell, SavedTab, Shown};

/// Three characters. The first is a capital for a formula, and a small letter for a value.
pub type Mark = [u8; 3];

const CHARACTERS: &[u8; 62] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
const NEXT_ROW: u8 = b'|';
const EMPTY_CELL: u8 = b'.';
/// The last bits of a number that its mark ignores, which leaves about twelve digits.
const IGNORED_BITS: u32 = 12;
/// How far saving with 15 digits can move a number, in units of its last bit.
const ROUNDING: u64 = 128;

/// One tab as it was written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TabFingerprints {
    pub tab: String,
    /// The defined name of all its cells, by which it is found, and their rows and columns.
    pub name: String,
    pub size: [u32; 2],
    /// Row by row, with `|` between rows and `.` for an empty cell.
    pub cells: String,
}

/// FNV-1a.
pub fn hash(bytes: impl Iterator<Item = u8>) -> u64 {
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    hash ^ hash >> 32
}

fn mark(first: u8, bytes: impl Iterator<Item = u8>) -> Mark {
    let hash = hash(bytes);
    let character = |place: u64| CHARACTERS[(hash / place % 62) as usize];
    [first + (hash % 26) as u8, character(26), character(26 * 62)]
}

fn number_mark(bits: u64) -> Mark {
    let rounded = bits.wrapping_add(1 << (IGNORED_BITS - 1)) >> IGNORED_BITS;
    mark(b'a', rounded.to_le_bytes().into_iter())
}

/// The mark of a value. White space does not count, as programs differ in what they keep of it.
pub fn value_mark(shown: &Shown) -> Mark {
    match shown {
        Shown::Number(number) => number_mark((number + 0.0).to_bits()),
        Shown::Text(text) => mark(b'a', text.bytes().filter(|byte| *byte > b' ')),
        Shown::Blank | Shown::Error => mark(b'a', [0].into_iter()),
    }
}

/// Whether a mark is that of a formula.
pub fn is_formula(mark: Mark) -> bool {
    mark[0].is_ascii_uppercase()
}

fn cell_mark(cell: &SavedCell, written: &impl AsWritten) -> Option<Mark> {
    match &cell.formula {
        Some(formula) => Some(mark(b'A', plain_form(formula, cell.at, written)?.bytes())),
        None => Some(value_mark(&cell.shown)),
    }
}

/// Whether a cell has a mark. `None` where its formula's references cannot be placed.
pub fn has_mark(cell: &SavedCell, expected: Mark, written: &impl AsWritten) -> Option<bool> {
    let is_nearby = || {
        let bits = cell.number().filter(|_| cell.formula.is_none()).map(f64::to_bits);
        let ends = bits
            .into_iter()
            .flat_map(|bits| [bits.wrapping_sub(ROUNDING), bits.wrapping_add(ROUNDING)]);
        ends.map(number_mark).any(|mark| mark == expected)
    };
    Some(cell_mark(cell, written)? == expected || is_nearby())
}

impl TabFingerprints {
    /// Those of a tab whose cells the defined name `name` stands for.
    pub fn take(tab: &SavedTab, name: String, size: [u32; 2]) -> Self {
        let (mut cells, mut row, mut column) = (String::new(), 0, 0);
        for cell in tab.cells() {
            while row < cell.at.row {
                cells.push(NEXT_ROW.into());
                (row, column) = (row + 1, 0);
            }
            cells.extend((column..cell.at.column).map(|_| char::from(EMPTY_CELL)));
            cells.extend(cell_mark(cell, &Unmoved).into_iter().flatten().map(char::from));
            column = cell.at.column + 1;
        }
        Self { tab: tab.name.clone(), name, size, cells }
    }

    /// Each row in use, with the column and mark of each of its cells.
    pub fn rows(&self) -> Vec<(u32, Vec<(u32, Mark)>)> {
        let marks = |mut rest: &[u8]| {
            let mut marks = Vec::new();
            for column in 0.. {
                rest = match rest {
                    [EMPTY_CELL, rest @ ..] => rest,
                    [a, b, c, rest @ ..] => {
                        marks.push((column, [*a, *b, *c]));
                        rest
                    }
                    _ => break,
                };
            }
            marks
        };
        let rows = (0..).zip(self.cells.as_bytes().split(|byte| *byte == NEXT_ROW).map(marks));
        rows.filter(|(_, marks)| !marks.is_empty()).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::record::saved::{Ink, Position};

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_number_keeps_its_mark_when_saved_with_15_digits(number in -1e12..1e12f64) {
            let shown = Shown::Number(format!("{number:.14e}").parse().unwrap());
            let cell = SavedCell { at: Position::default(), shown, formula: None, ink: Ink::Other };
            assert_eq!(has_mark(&cell, value_mark(&Shown::Number(number)), &Unmoved), Some(true));
        }
    }
}
