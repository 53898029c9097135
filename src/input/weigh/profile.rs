//! What a sample of a column's cells shows.

use crate::input::layout::table::Heading;
use std::collections::HashSet;

use crate::input::grid::{Datum, Line};
use crate::input::layout::amounts::{is_figure, is_wording};
use crate::input::layout::labels::{self, Label};
use crate::input::layout::table::Table;
use crate::input::lexicon::{Meaning, Words};

const SAMPLE: usize = 600;

/// One column of a table.
#[derive(Clone, Debug)]
pub struct Profile<'a> {
    pub at: u32,
    pub words: Words,
    /// By sampled row.
    pub cells: Vec<Option<Datum<'a>>>,
    pub labels: Vec<Option<Label>>,
    pub distinct: usize,
}

/// Every column of a table.
pub fn profiles<'a>(table: &Table<'a>) -> Vec<Profile<'a>> {
    let count: usize = table.sheets.iter().map(|sheet| sheet.lines.len()).sum();
    // An odd step keeps clear of rows that alternate.
    let lines: Vec<Line> = table.lines().step_by((count / SAMPLE) | 1).collect();
    let profile = |heading: &Heading| {
        let cells: Vec<_> = lines.iter().map(|line| line.get(heading.at)).collect();
        let distinct =
            cells.iter().flatten().map(|datum| datum.label()).collect::<HashSet<_>>().len();
        Profile {
            at: heading.at,
            words: heading.words.clone(),
            labels: cells.iter().map(|cell| labels::alone((*cell)?)).collect(),
            cells,
            distinct,
        }
    };
    table.columns.iter().map(profile).collect()
}

impl Profile<'_> {
    /// How many of the sampled cells are in use.
    pub fn filled(&self) -> usize {
        self.cells.iter().flatten().count()
    }

    fn is_mostly(&self, count: usize) -> bool {
        count > 0 && 10 * count >= 7 * self.filled()
    }

    /// Whether it holds years, other periods or dates.
    pub fn is_calendar(&self) -> bool {
        let is_serial = |datum: &&Datum| {
            matches!(datum, Datum::Number(20_000.0..70_000.0))
                && self.words.says_any(&[Meaning::Date, Meaning::Valuation, Meaning::Origin])
                && !self.words.mentions(Meaning::Cumulative)
        };
        let is_part = |datum: &&Datum| {
            matches!(datum, Datum::Number(1900.0..2200.0))
                && self.words.months().is_some_and(|months| months < 12)
        };
        let labelled = self.labels.iter().flatten().filter(|label| label.is_calendar()).count();
        // Amounts may look like years, but not all of them.
        let is_numbers = self.cells.iter().flatten().all(|datum| matches!(datum, Datum::Number(_)));
        self.is_mostly(labelled) && (!is_numbers || labelled == self.filled())
            || self.is_mostly(
                self.cells
                    .iter()
                    .flatten()
                    .filter(|datum| is_serial(datum) || is_part(datum))
                    .count(),
            )
    }

    /// Whether it holds small whole numbers, as ages are.
    pub fn is_counts(&self) -> bool {
        self.is_mostly(
            self.labels.iter().filter(|label| matches!(label, Some(Label::Count(_)))).count(),
        )
    }

    /// Whether it holds numbers. Marks such as "n/a", and error values, may stand among them.
    pub fn is_numeric(&self) -> bool {
        let (figures, words) = (
            self.cells.iter().flatten().filter(|datum| is_figure(**datum)).count(),
            self.cells
                .iter()
                .flatten()
                .filter(|datum| is_wording(**datum) || matches!(datum, Datum::Date(_)))
                .count(),
        );
        figures > 2 * words
    }

    /// Whether it holds names.
    pub fn is_text(&self) -> bool {
        self.filled() > 0 && !self.is_numeric() && !self.is_calendar()
    }

    /// Whether it numbers the rows.
    pub fn is_index(&self) -> bool {
        let numbers: Vec<f64> = self
            .cells
            .iter()
            .filter_map(
                |cell| if let Some(Datum::Number(number)) = cell { Some(*number) } else { None },
            )
            .collect();
        numbers.len() > 3
            && numbers
                .windows(3)
                .all(|three| three[1] - three[0] == three[2] - three[1] && three[1] > three[0])
            && numbers[0] <= 1.0
    }

    /// Its texts, each once.
    pub fn values(&self) -> Vec<Words> {
        let mut seen = HashSet::new();
        self.cells
            .iter()
            .flatten()
            .filter_map(|datum| datum.text())
            .filter(|text| seen.insert(*text))
            .map(Words::read)
            .collect()
    }
}
