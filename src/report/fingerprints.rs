//! The Fingerprints tab: a short code for each cell that a new run would take on trust.

use super::{Rank, new_tab};
use crate::input::{INPUT_TAB, TABLES_TAB, record, results};
use crate::sheet::{Book, Contents, Format, Tab, Value};

/// The tab's name.
pub const NAME: &str = "Fingerprints";
/// The first row of codes, and the letters in a code.
pub const TOP: usize = Tab::TOP + 1;
pub const LETTERS: usize = 3;
const CODES_A_ROW: usize = 30;

/// Whether a tab is read back in a new run, going by its title.
pub fn is_read_back(title: &str) -> bool {
    let kind = title.split_once(": ").map_or(title, |(kind, _)| kind);
    [
        INPUT_TAB,
        TABLES_TAB,
        record::SUMMARY_TAB,
        record::ABOUT_TAB,
        results::DATA,
        results::SELECTION,
    ]
    .contains(&kind)
        || kind.ends_with(results::DEVELOPMENT)
}

/// A value's code. It survives what saving in another program does to digits and white space.
pub fn code(value: &Value) -> String {
    let text = match value {
        Value::Number(number) => {
            format!("{:.11e}", format!("{number:.14e}").parse::<f64>().unwrap_or(*number) + 0.0)
        }
        other => other.joined().unwrap_or_default(),
    };
    // FNV-1a: the codes only point to a cell, and prove nothing against someone who writes new ones.
    let bytes = text.bytes().filter(|byte| *byte > b' ');
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    let letters = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    (0..LETTERS as u32)
        .map(|place| char::from(letters[((hash ^ hash >> 32) / 52u64.pow(place) % 52) as usize]))
        .collect()
}

/// Writes the tab, for all that the book holds so far.
pub fn write(book: &mut Book) {
    let mut rows = Vec::new();
    for (id, name) in book.tabs().into_iter().filter(|(id, _)| is_read_back(&book.title(*id))) {
        let contents: Contents = book.constants(id);
        let codes: Vec<String> = contents.values().map(|content| code(&content.value)).collect();
        rows.extend(codes.chunks(CODES_A_ROW).map(|codes| (name.to_owned(), codes.concat())));
    }
    let mut tab = new_tab(
        book,
        Rank::Fingerprints,
        NAME,
        "For `lossbook verify`: three letters for each typed cell of the tabs that a new run reads, so that it can name a cell that has changed.",
    );
    tab.header((Tab::TOP, 0), "Tab", Format::Text);
    tab.header((Tab::TOP, 1), "Codes", Format::Text);
    tab.widen(1, 130.0);
    tab.print_down_to(30);
    for (row, (name, codes)) in (TOP..).zip(rows) {
        tab.simulated((row, 0), name, Format::Text);
        tab.simulated((row, 1), codes, Format::Text);
    }
}
