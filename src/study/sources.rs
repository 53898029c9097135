//! The Sources table: which cells of a file are read, and as what.

use super::field::plain;
use std::fmt;

use super::kinds::{ByOrigin, Component, Side};
use super::place::column_name;
use super::settings::Basis;
use crate::triangle::Measure;

/// Runs of rows or of columns, each from its first to its last, counted from zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Runs(Vec<(u32, u32)>);

impl Runs {
    /// All from one to another.
    pub fn between(first: u32, last: u32) -> Self {
        Self(vec![(first.min(last), first.max(last))])
    }

    /// From runs in any order, which may overlap.
    pub fn joined(runs: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut runs: Vec<(u32, u32)> = runs.into_iter().collect();
        runs.sort_unstable();
        runs.dedup_by(|next, run| {
            (next.0 <= run.1.saturating_add(1)).then(|| run.1 = run.1.max(next.1)).is_some()
        });
        Self(runs)
    }

    /// Each row or column, in order.
    pub fn iter(&self) -> impl Iterator<Item = u32> + Clone {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.0.iter().map(|(first, last)| (last - first) as usize + 1).sum()
    }

    /// The first.
    pub fn first(&self) -> u32 {
        self.0.first().map_or(0, |run| run.0)
    }

    /// The last.
    pub fn last(&self) -> u32 {
        self.0.last().map_or(0, |run| run.1)
    }

    /// Whether one is among them.
    pub fn contains(&self, line: u32) -> bool {
        self.0.get(self.0.partition_point(|run| run.1 < line)).is_some_and(|run| run.0 <= line)
    }

    /// Whether one lies between the first and the last.
    pub fn spans(&self, line: u32) -> bool {
        (self.first()..=self.last()).contains(&line)
    }
}

impl FromIterator<u32> for Runs {
    fn from_iter<I: IntoIterator<Item = u32>>(lines: I) -> Self {
        Self::joined(lines.into_iter().map(|line| (line, line)))
    }
}

/// The cells in which some rows meet some columns: one area, or those of an interrupted or interleaved triangle.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Range {
    pub rows: Runs,
    pub columns: Runs,
}

impl Range {
    /// One area, by its first and last row and its first and last column.
    pub fn area(rows: (u32, u32), columns: (u32, u32)) -> Self {
        Self { rows: Runs::between(rows.0, rows.1), columns: Runs::between(columns.0, columns.1) }
    }

    /// The one area that holds it all.
    pub fn bounds(&self) -> Self {
        Self::area(
            (self.rows.first(), self.rows.last()),
            (self.columns.first(), self.columns.last()),
        )
    }

    /// Whether a cell lies within its bounds.
    pub fn spans(&self, row: u32, column: u32) -> bool {
        self.rows.spans(row) && self.columns.spans(column)
    }

    /// The same with its rows as columns.
    pub fn transposed(&self) -> Self {
        Self { rows: self.columns.clone(), columns: self.rows.clone() }
    }

    /// From text such as `B4:K8, B10:K14`. `None` unless every area has the rows of others, or their columns.
    pub fn parse(text: &str) -> Option<Self> {
        let corner = |address: &str| {
            let address = address.rsplit('!').next()?.trim().replace('$', "").to_uppercase();
            let (letters, digits) = address.split_at(
                address
                    .find(|c: char| !c.is_ascii_uppercase())
                    .filter(|at| (1..=3).contains(at))?,
            );
            let column =
                letters.bytes().fold(0, |column, letter| 26 * column + u32::from(letter - b'@'))
                    - 1;
            Some((digits.parse::<u32>().ok()?.checked_sub(1).filter(|row| *row < 1 << 26)?, column))
        };
        let area = |text: &str| {
            let (first, last) = text.split_once(':').unwrap_or((text, text));
            let (first, last) = (corner(first)?, corner(last)?);
            Some(Self::area((first.0, last.0), (first.1, last.1)))
        };
        let areas: Vec<Self> = text.split([',', ';']).map(area).collect::<Option<_>>()?;
        let range = Self {
            rows: Runs::joined(areas.iter().flat_map(|area| area.rows.0.clone())),
            columns: Runs::joined(areas.iter().flat_map(|area| area.columns.0.clone())),
        };
        let cells = |range: &Self| range.rows.count() * range.columns.count();
        (areas.iter().map(cells).sum::<usize>() == cells(&range)).then_some(range)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let areas = self
            .rows
            .0
            .iter()
            .flat_map(|rows| self.columns.0.iter().map(move |columns| (rows, columns)));
        for (index, (rows, columns)) in areas.enumerate() {
            write!(
                f,
                "{}{}{}",
                if index > 0 { "," } else { "" },
                column_name(columns.0),
                rows.0 + 1
            )?;
            if (rows.0, columns.0) != (rows.1, columns.1) {
                write!(f, ":{}{}", column_name(columns.1), rows.1 + 1)?;
            }
        }
        Ok(())
    }
}

/// What a source's cells are read as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Holds {
    Triangle(Measure),
    /// Incurred with bulk and IBNR reserves, which shows the carried reserve.
    Booked,
    ByOrigin(ByOrigin),
    #[default]
    Ignored,
}

impl Holds {
    /// Each, with its word in the Sources table.
    pub const WORDS: [(Self, &str); 14] = [
        (Self::Triangle(Measure::Paid), "paid"),
        (Self::Triangle(Measure::Reported), "reported"),
        (Self::Triangle(Measure::Incurred), "incurred"),
        (Self::Booked, "incurred with IBNR"),
        (Self::Triangle(Measure::Case), "case"),
        (Self::Triangle(Measure::Bulk), "bulk"),
        (Self::Triangle(Measure::Loss), "loss"),
        (Self::Triangle(Measure::ReportedCount), "reported count"),
        (Self::Triangle(Measure::ClosedCount), "closed count"),
        (Self::Triangle(Measure::OpenCount), "open count"),
        (Self::ByOrigin(ByOrigin::Premium), "premium"),
        (Self::ByOrigin(ByOrigin::Exposure), "exposure"),
        (Self::ByOrigin(ByOrigin::AdjustingPaid), "adjusting paid"),
        (Self::Ignored, "ignore"),
    ];

    /// The measure of its triangle, if it is one.
    pub fn measure(self) -> Option<Measure> {
        match self {
            Self::Triangle(measure) => Some(measure),
            Self::Booked => Some(Measure::Incurred),
            _ => None,
        }
    }
}

/// What a source's figures are multiplied by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Factor(f64),
    /// Each origin's premium, for loss ratios.
    Premium,
}

impl Default for Scale {
    fn default() -> Self {
        Self::Factor(1.0)
    }
}

/// How sure a reading is. The least sure sorts last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// The user said so.
    Stated,
    /// Words and numbers agree.
    #[default]
    Sure,
    Assumed,
}

impl Certainty {
    /// Each, with its word.
    pub const WORDS: [(Self, &str); 3] =
        [(Self::Stated, "stated"), (Self::Sure, "sure"), (Self::Assumed, "assumed")];
}

/// The words for a basis.
pub const BASIS_WORDS: [(Basis, &str); 2] =
    [(Basis::Cumulative, "cumulative"), (Basis::Incremental, "incremental")];

/// The word that a list has for a value; empty for none.
pub fn word_for<T: PartialEq>(
    words: &[(T, &'static str)],
    value: impl Into<Option<T>>,
) -> &'static str {
    let value = value.into();
    words.iter().find(|(known, _)| Some(known) == value.as_ref()).map_or("", |(_, word)| word)
}

/// The value whose word a text spells.
pub fn value_of<T: Copy>(words: &[(T, &str)], text: &str) -> Option<T> {
    words.iter().find(|(_, word)| plain(word) == plain(text)).map(|(value, _)| *value)
}

/// One row of the Sources table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceRow {
    pub sheet: String,
    /// The amounts, without their labels.
    pub range: Range,
    pub origins: Option<Range>,
    pub ages: Option<Range>,
    /// In a long table whose rows hold different measures: a heading, and what the rows to read have under it.
    pub only_rows: Option<(String, String)>,
    /// In a long table that has segments of its own, what goes before their names.
    pub segment: String,
    pub holds: Holds,
    pub side: Option<Side>,
    pub component: Option<Component>,
    /// `None` where it has no meaning, or could not be told.
    pub basis: Option<Basis>,
    pub scale: Scale,
    pub units: Option<String>,
    pub is_in_total: bool,
    pub certainty: Certainty,
    pub reason: String,
    /// As it was read, once it has been.
    pub total_to_date: Option<f64>,
    /// The sizes of its cells, for the page: a digit for each, or a space where it has none. It is not recorded.
    pub picture: Vec<String>,
}

impl SourceRow {
    /// The headings of the Sources table. The last three are for the reader, and are not read back.
    pub const HEADINGS: [&str; 16] = [
        "Sheet",
        "Range",
        "Origins",
        "Ages",
        "Only Rows",
        "Segment",
        "Measure",
        "Reinsurance",
        "Component",
        "Basis",
        "Scale",
        "Units",
        "In Total",
        "Total to Date",
        "Certainty",
        "Reason",
    ];

    /// Its cells as a message names them.
    pub fn place(&self) -> String {
        format!("{}!{}", self.sheet, self.range.bounds())
    }

    /// What a correction names it by: its place, and which of its rows it takes.
    pub fn key(&self) -> String {
        let rows =
            self.only_rows.as_ref().map(|(_, value)| format!(" {value}")).unwrap_or_default();
        format!("{}!{}{rows}", self.sheet, self.range)
    }

    /// What it has under each heading.
    pub fn cells(&self) -> [String; 16] {
        let range =
            |range: &Option<Range>| range.as_ref().map(Range::to_string).unwrap_or_default();
        [
            self.sheet.clone(),
            self.range.to_string(),
            range(&self.origins),
            range(&self.ages),
            self.only_rows
                .as_ref()
                .map(|(heading, value)| format!("{heading} = {value}"))
                .unwrap_or_default(),
            self.segment.clone(),
            word_for(&Holds::WORDS, self.holds).into(),
            word_for(&Side::WORDS, self.side).into(),
            word_for(&Component::WORDS, self.component).into(),
            word_for(&BASIS_WORDS, self.basis).into(),
            match self.scale {
                Scale::Factor(1.0) => String::new(),
                Scale::Factor(factor) => factor.to_string(),
                Scale::Premium => "premium".into(),
            },
            self.units.clone().unwrap_or_default(),
            if self.is_in_total { "yes" } else { "no" }.into(),
            self.total_to_date.map(|total| total.to_string()).unwrap_or_default(),
            word_for(&Certainty::WORDS, self.certainty).into(),
            self.reason.clone(),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::Range;

    #[test]
    fn a_range_of_several_areas_comes_back_from_its_text() {
        for text in ["B4", "B4:AK13", "B4:K8,B10:K14", "B2:B5,D2:D5,B7,D7"] {
            assert_eq!(Range::parse(text).unwrap().to_string(), text);
        }
        assert_eq!(Range::parse("Paid!$k$13:$b$4; B14:K14").unwrap().to_string(), "B4:K14");
        assert!(
            ["", "B", "B0", "B4:K8,C10:D11", "4:8"].iter().all(|text| Range::parse(text).is_none())
        );
    }
}
