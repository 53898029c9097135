//! Input workbooks, each filled with a worked example.

mod pricing;
mod range_model;
#[cfg(test)]
mod sample;
mod simulated;
mod triangles;

use super::inputs::{self, Purpose};
use super::record::Index;
use crate::sheet::Book;
use crate::study::Study;
use crate::study::field::Value;
use crate::study::place::{Place, Source};
use crate::study::settings::{Key, Section, Settings};
use crate::study::tables::{DataTable, Row, TableKind};

/// One template.
pub struct Template {
    pub name: &'static str,
    /// What it is for, in a few words.
    pub summary: &'static str,
    /// The line under the title of its Input tab.
    instructions: &'static str,
    /// The settings that it offers.
    sections: &'static [Section],
    example: fn() -> Study,
    /// Adds its sheets of data.
    sheets: fn(&mut Book),
}

/// Every template.
pub const ALL: &[Template] = &[
    range_model::TEMPLATE,
    triangles::TRIANGLES,
    triangles::SCHEDULE_P,
    pricing::RATEMAKING,
    pricing::LOSS_RATING,
    pricing::ULAE,
    pricing::CYCLE,
];

impl Template {
    /// The input workbook.
    pub fn book(&self) -> Book {
        let mut book = Book::default();
        inputs::write(
            &mut book,
            &(self.example)(),
            Purpose::Template(self.instructions, self.sections),
            &mut Index::default(),
        );
        (self.sheets)(&mut book);
        book
    }
}

fn settings(numbers: &[(Key, f64)]) -> Settings {
    let mut settings = Settings::default();
    for &(key, number) in numbers {
        settings.set(key, Value::Number(number), Source::Default);
    }
    settings
}

/// A table of numbers. NaN leaves a cell empty.
fn table<const N: usize>(kind: TableKind, rows: &[[f64; N]]) -> DataTable {
    let value = |number: &f64| (!number.is_nan()).then_some(Value::Number(*number));
    let rows =
        rows.iter().map(|numbers| Row { line: 0, values: numbers.iter().map(value).collect() });
    let place = Place { sheet: "".into(), first: (0, 0), last: (0, 0) };
    DataTable { kind, place, provenance: String::new(), columns: Vec::new(), rows: rows.collect() }
}
