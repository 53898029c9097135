//! Figures that know which cells they are made of, so that a tab can refer to those very cells.

use std::iter::Sum;
use std::ops::Sub;

use crate::reserving::review::Review;
use crate::study::Study;
use crate::study::reserves::Reserves;
use crate::study::segment::{ByOrigin, Segment};
use crate::study::settings::Key;
use crate::study::tables::{DataTable, TableKind};

/// A cell of the workbook.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    Setting(Key),
    /// By row and declared column.
    Table(TableKind, usize, usize),
    /// On the tabs of the segment with this number.
    Segment(usize, Item),
}

/// A figure of a segment's review. Numbers are those of origins, then of columns or periods.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    Paid(usize, usize),
    ByOrigin(ByOrigin, usize),
    Ultimate(usize),
    UltimateCount(usize),
    CaseReserves,
    Unpaid,
    CashFlow(usize),
    /// The share of the ultimate that is paid by a column's age.
    SharePaid(usize),
}

/// A number, and the cells that are added (true) or subtracted to give it. With none it is a constant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linked {
    pub value: f64,
    pub terms: Vec<(bool, Link)>,
}

impl Linked {
    /// A figure that stands in no cell.
    pub fn constant(value: f64) -> Self {
        Self { value, terms: Vec::new() }
    }

    /// The number in one cell.
    pub fn new(value: f64, link: Link) -> Self {
        Self { value, terms: vec![(true, link)] }
    }
}

impl Sum for Linked {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |mut sum, part| {
            sum.terms.extend(part.terms);
            Self { value: sum.value + part.value, ..sum }
        })
    }
}

impl Sub for Linked {
    type Output = Self;

    fn sub(mut self, other: Self) -> Self {
        self.terms.extend(other.terms.into_iter().map(|(adds, link)| (!adds, link)));
        Self { value: self.value - other.value, ..self }
    }
}

impl DataTable {
    /// The number in a row and a declared column, if there is one.
    pub fn linked(&self, row: usize, column: usize) -> Option<Linked> {
        Some(Linked::new(self.rows[row].number(column)?, Link::Table(self.kind, row, column)))
    }

    /// The text in a row and a declared column; empty if there is none.
    pub fn text(&self, row: usize, column: usize) -> String {
        self.rows[row].values[column].as_ref().map(ToString::to_string).unwrap_or_default()
    }
}

/// A reviewed segment with yearly, dated origins and tabs of its own, which the pricing models can draw on.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub number: usize,
    pub segment: &'a Segment,
    pub review: &'a Review,
    pub is_in_total: bool,
}

impl<'a> Source<'a> {
    /// All that the study has.
    pub fn all(study: &'a Study, reserves: Option<&'a Reserves>) -> Vec<Self> {
        let pairs = study
            .triangles
            .segments
            .iter()
            .zip(reserves.iter().flat_map(|reserves| &reserves.segments))
            .enumerate();
        let usable = pairs.filter(|(_, (segment, result))| {
            result.is_detailed && segment.axes.is_dated && segment.axes.origin_months == 12
        });
        usable
            .filter_map(|(number, (segment, result))| {
                Some(Self {
                    number,
                    segment,
                    review: result.review.as_ref().ok()?,
                    is_in_total: result.is_in_total,
                })
            })
            .collect()
    }

    /// One of its figures.
    pub fn link(&self, value: f64, item: Item) -> Linked {
        Linked::new(value, Link::Segment(self.number, item))
    }

    /// An origin's premium, exposure or adjusting expense, if it is above zero.
    pub fn by_origin(&self, kind: ByOrigin, origin: usize) -> Option<Linked> {
        let value = self
            .segment
            .by_origin
            .get(&kind)?
            .values
            .get(origin)
            .copied()
            .flatten()
            .filter(|value| *value > 0.0)?;
        Some(self.link(value, Item::ByOrigin(kind, origin)))
    }

    /// An origin's selected ultimate.
    pub fn ultimate(&self, origin: usize) -> Linked {
        self.link(self.review.ultimates[origin], Item::Ultimate(origin))
    }
}
