//! Reads a Sources table, which is known by its headings on any sheet.

use super::grid::{Datum, Grid, Line};
use crate::error::{Code, Findings};
use crate::study::field::{plain, quoted};
use crate::study::place::Place;
use crate::study::segment::{Component, Side};
use crate::study::sources::{BASIS_WORDS, Certainty, Holds, Range, Scale, SourceRow, value_of};

/// The headings are sought in this many rows of a sheet.
const ROWS_SEARCHED: usize = 2000;

/// A sheet's Sources table and its place. `sheets` are the names of the input's.
pub fn find(
    grid: &Grid,
    sheets: &[&str],
    findings: &mut Findings,
) -> Option<(Vec<SourceRow>, Place)> {
    let column = |line: Line, heading: &str| {
        line.cells()
            .find(|(_, datum)| {
                datum.text().is_some_and(|text| text.len() < 20 && plain(text) == plain(heading))
            })
            .map(|(column, _)| column)
    };
    let is_headings = |line: &Line| {
        line.cells()
            .filter(|(_, datum)| {
                datum.text().is_some_and(|text| {
                    ["range", "measure", "segment"]
                        .iter()
                        .any(|word| text.eq_ignore_ascii_case(word))
                })
            })
            .count()
            == 3
    };
    let headings = grid.lines(..).take(ROWS_SEARCHED).find(is_headings)?;
    let columns: Vec<(&str, Option<u32>)> =
        SourceRow::HEADINGS.iter().map(|heading| (*heading, column(headings, heading))).collect();
    let (mut rows, mut last) = (Vec::new(), headings.row);
    for line in grid
        .lines(headings.row + 1..)
        .take_while(|line| line.row <= std::mem::replace(&mut last, line.row) + 2)
    {
        let mut reader = Reader { grid, line, columns: &columns, findings, is_sound: true };
        let row = (!reader.text("Range").is_empty() || !reader.text("Measure").is_empty())
            .then(|| reader.row(sheets));
        rows.extend(row.filter(|_| reader.is_sound));
    }
    let ends = (headings.cells().next()?.0, headings.cells().next_back()?.0);
    let bottom = grid
        .lines(headings.row..)
        .map(|line| line.row)
        .reduce(|last, row| if row <= last + 2 { row } else { last })?;
    Some((rows, grid.area((headings.row, ends.0), (bottom, ends.1))))
}

struct Reader<'a> {
    grid: &'a Grid,
    line: Line<'a>,
    columns: &'a [(&'a str, Option<u32>)],
    findings: &'a mut Findings,
    is_sound: bool,
}

impl Reader<'_> {
    fn column(&self, heading: &str) -> Option<u32> {
        self.columns.iter().find(|(known, _)| *known == heading)?.1
    }

    fn text(&self, heading: &str) -> String {
        let text = self
            .column(heading)
            .and_then(|column| self.line.get(column))
            .map(Datum::label)
            .unwrap_or_default();
        // A csv file keeps a name that looks like a formula behind an apostrophe.
        text.strip_prefix('\'')
            .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
            .map_or(text.clone(), str::to_owned)
    }

    /// A cell's value; `None` if it is blank. It is an error if `parse` refuses it, or if it is needed and blank.
    fn value<T>(
        &mut self,
        heading: &str,
        is_needed: bool,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let text = self.text(heading);
        let value = Some(text.as_str()).filter(|text| !text.is_empty()).and_then(parse);
        if value.is_none() && (is_needed || !text.is_empty()) {
            let found = if text.is_empty() { "blank".into() } else { quoted(&text) };
            let place = self.grid.place(self.line.row, self.column(heading).unwrap_or(0));
            self.findings.error(
                Code::SourceInvalid,
                place,
                format!("{heading} is {found}; expected {expected}"),
            );
            self.is_sound = false;
        }
        value
    }

    fn word<T: Copy>(&mut self, heading: &str, is_needed: bool, words: &[(T, &str)]) -> Option<T> {
        let expected = format!(
            "one of {}",
            words.iter().map(|(_, word)| *word).collect::<Vec<_>>().join(", ")
        );
        self.value(heading, is_needed, &expected, |text| value_of(words, text))
    }

    fn row(&mut self, sheets: &[&str]) -> SourceRow {
        let holds = self.word("Measure", true, &Holds::WORDS).unwrap_or_default();
        // The one sheet of a text file is named after the file, which changes from quarter to quarter.
        let sheet = match sheets {
            [only] => Some((*only).to_owned()),
            _ if holds == Holds::Ignored => Some(self.text("Sheet")),
            _ => self.value("Sheet", true, &format!("one of {}", sheets.join(", ")), |text| {
                sheets
                    .iter()
                    .find(|sheet| sheet.trim().to_lowercase() == text.to_lowercase())
                    .map(|sheet| (*sheet).to_owned())
            }),
        };
        let [range, origins, ages] = ["Range", "Origins", "Ages"].map(|heading| {
            self.value(
                heading,
                heading == "Range",
                "a range such as B4:K13, or several with commas between",
                Range::parse,
            )
        });
        let scale = |text: &str| {
            if plain(text) == "premium" {
                Some(Scale::Premium)
            } else {
                text.parse()
                    .ok()
                    .filter(|factor: &f64| factor.is_normal() && factor.abs() <= 1e12)
                    .map(Scale::Factor)
            }
        };
        SourceRow {
            picture: Vec::new(),
            sheet: sheet.unwrap_or_default(),
            range: range.unwrap_or_default(),
            origins,
            ages,
            only_rows: self.value(
                "Only Rows",
                false,
                "a heading and a value, such as Type = Paid",
                |text| {
                    text.split_once('=').map(|(heading, value)| {
                        (heading.trim().to_owned(), value.trim().to_owned())
                    })
                },
            ),
            segment: self.text("Segment"),
            holds,
            side: self.word("Reinsurance", false, &Side::WORDS),
            component: self.word("Component", false, &Component::WORDS),
            basis: self.word("Basis", false, &BASIS_WORDS),
            scale: self
                .value("Scale", false, "a multiplier, or \"premium\"", scale)
                .unwrap_or_default(),
            units: Some(self.text("Units")).filter(|units| !units.is_empty()),
            is_in_total: self
                .word("In Total", false, &[(true, "yes"), (false, "no")])
                .unwrap_or(true),
            certainty: Certainty::Stated,
            reason: "the Sources table says so".into(),
            total_to_date: None,
        }
    }
}
