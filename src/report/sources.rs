//! The Sources table: as a tab of a results workbook, and as a file to correct and give back.

use super::{Rank, new_tab};
use crate::sheet::{Book, Format, Rule, Tab, Table};
use crate::study::segment::{Component, Side};
use crate::study::sources::{BASIS_WORDS, Certainty, Holds, SourceRow};

/// A results workbook lists no more. Its Record tab has them all.
const MOST_SHOWN: usize = 5000;
/// The columns from here on are for the reader.
const REMARKS: usize = 13;

fn words<T>(words: &[(T, &str)]) -> Option<Rule> {
    Some(Rule::List(words.iter().map(|(_, word)| (*word).to_owned()).collect()))
}

fn write_table(tab: &mut Tab, rows: &[SourceRow], is_editable: bool) {
    let cells: Vec<[String; 16]> = rows.iter().map(SourceRow::cells).collect();
    // A file to fill in has some empty rows.
    let mut table = Table::of_columns((Tab::TOP, 0), rows.len() + if is_editable { 3 } else { 0 });
    for (column, heading) in SourceRow::HEADINGS.into_iter().enumerate() {
        let text = |row: usize| {
            cells.get(row).map(|cells| cells[column].clone()).filter(|text| !text.is_empty())
        };
        let span = match column {
            REMARKS => table.simulated(tab, heading, Format::Amount, |row| {
                rows.get(row).and_then(|row| row.total_to_date)
            }),
            ..REMARKS if is_editable => table.inputs(tab, heading, Format::Text, text),
            4 | 7 | 8 | 10 | 11 if (0..rows.len()).all(|row| text(row).is_none()) => continue,
            _ => table.simulated(tab, heading, Format::Text, text),
        };
        let rule = match heading {
            "Measure" => words(&Holds::WORDS),
            "Reinsurance" => words(&Side::WORDS),
            "Component" => words(&Component::WORDS),
            "Basis" => words(&BASIS_WORDS),
            "In Total" => words(&[((), "yes"), ((), "no")]),
            _ => None,
        };
        rule.filter(|_| is_editable)
            .into_iter()
            .for_each(|rule| tab.validate(span, rule, "Choose from the list."));
        if heading == "Certainty" && rows.iter().any(|row| row.certainty == Certainty::Assumed) {
            tab.alert_when(span, crate::sheet::Compare::equals(span.at(0), "assumed"));
        }
    }
    tab.freeze((Tab::TOP + 1, 0));
}

/// Writes the tab of a results workbook, if any triangles were looked at.
pub fn write(book: &mut Book, rows: &[SourceRow]) {
    if !rows.is_empty() {
        let purpose = "Which cells of the input were read, as what, and how sure that is. To \
                       correct it, run `lossbook inspect` with -o on the original input, and give \
                       the corrected table back with --with.";
        write_table(
            &mut new_tab(book, Rank::Sources, "Sources", purpose),
            &rows[..rows.len().min(MOST_SHOWN)],
            false,
        );
    }
}

/// The table as a workbook of its own.
pub fn book(rows: &[SourceRow]) -> Book {
    let mut book = Book::default();
    let purpose = "Correct the blue cells. Then copy this tab into the input, or run the input \
                   with --with and this file. Only what is listed here is read.";
    write_table(&mut new_tab(&mut book, Rank::Sources, "Sources", purpose), rows, true);
    book
}

/// The table as csv. A text that a spreadsheet would take for a formula gets an apostrophe.
pub fn csv(rows: &[SourceRow]) -> String {
    let field = |text: &str| {
        let guard = if text.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err() {
            "'"
        } else {
            ""
        };
        if text.contains([',', '"', '\n', '\r', ';']) {
            format!("\"{guard}{}\"", text.replace('"', "\"\""))
        } else {
            format!("{guard}{text}")
        }
    };
    let lines = rows.iter().map(|row| row.cells().map(|cell| field(&cell)).join(","));
    // The mark at its start tells Excel that it is UTF-8.
    format!(
        "\u{feff}{}\r\n",
        [SourceRow::HEADINGS.join(",")].into_iter().chain(lines).collect::<Vec<_>>().join("\r\n")
    )
}
