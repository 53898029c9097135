//! Origins, ages, and cells that are a number, missing or future.

/// What a triangle measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Measure {
    Paid,
    /// Paid plus case reserves.
    Reported,
    /// As the input calls it. In Schedule P it includes bulk and IBNR reserves.
    Incurred,
    /// Case reserves: a balance.
    Case,
    /// Bulk and IBNR reserves: a balance.
    Bulk,
    /// An amount that the input does not name.
    Loss,
    ReportedCount,
    ClosedCount,
    /// Claims open: a balance.
    OpenCount,
}

impl Measure {
    /// Every measure.
    pub const ALL: [Self; 9] = [
        Self::Paid,
        Self::Reported,
        Self::Incurred,
        Self::Case,
        Self::Bulk,
        Self::Loss,
        Self::ReportedCount,
        Self::ClosedCount,
        Self::OpenCount,
    ];

    /// Its name for a reader.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paid => "Paid",
            Self::Reported => "Reported",
            Self::Incurred => "Incurred",
            Self::Case => "Case reserves",
            Self::Bulk => "Bulk and IBNR",
            Self::Loss => "Losses",
            Self::ReportedCount => "Reported counts",
            Self::ClosedCount => "Closed counts",
            Self::OpenCount => "Open counts",
        }
    }

    /// Whether it is a balance at each date, which is never added up along a row.
    pub fn is_balance(self) -> bool {
        matches!(self, Self::Case | Self::Bulk | Self::OpenCount)
    }

    /// Whether it is an amount of losses that can be developed to ultimate.
    pub fn is_amount(self) -> bool {
        !self.is_balance() && !self.is_count()
    }

    /// Whether it counts claims.
    pub fn is_count(self) -> bool {
        matches!(self, Self::ReportedCount | Self::ClosedCount | Self::OpenCount)
    }
}

/// One origin period.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// As the input has it, tidied: `1997`, `2020 Q3`, `FY2019`.
    pub label: String,
    /// Its first month, as year × 12 + month − 1. Without dates, the first origin starts at 0.
    pub start: i32,
}

/// The rows and columns that all triangles of a segment share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axes {
    /// Oldest first.
    pub origins: Vec<Origin>,
    /// The length of an origin period: 12, 6, 3 or 1.
    pub origin_months: u32,
    /// Months from the start of an origin to each column's valuation. They rise, and start above 0.
    pub ages: Vec<u32>,
    /// The month after the valuation date, counted as [`Origin::start`] is.
    pub valuation: i32,
    /// Whether the months are calendar months, and not merely counted from the first origin.
    pub is_dated: bool,
}

impl Axes {
    /// Months from the start of an origin to the valuation date.
    pub fn age_now(&self, origin: usize) -> u32 {
        (self.valuation - self.origins[origin].start).max(0) as u32
    }

    /// How many of an origin's columns had been reached in full by the valuation date.
    pub fn columns_reached(&self, origin: usize) -> usize {
        self.ages.partition_point(|&age| age <= self.age_now(origin))
    }
}

/// Cumulative amounts, or balances, by origin and age.
///
/// A row holds what was known at the valuation date: `None` is missing, and the cells past its end
/// are future. Where the last diagonal covers part of a period, a row has one cell more than
/// [`Axes::columns_reached`], whose true age is [`Axes::age_now`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Triangle {
    pub rows: Vec<Vec<Option<f64>>>,
}

impl Triangle {
    /// A cell's number, unless it is missing or future.
    pub fn get(&self, origin: usize, column: usize) -> Option<f64> {
        *self.rows.get(origin)?.get(column)?
    }

    /// The column and amount of an origin's last known cell.
    pub fn latest(&self, origin: usize) -> Option<(usize, f64)> {
        let mut cells = self.rows.get(origin)?.iter().enumerate().rev();
        cells.find_map(|(column, cell)| Some((column, (*cell)?)))
    }

    /// The sum of every origin's last known cell.
    pub fn latest_total(&self) -> f64 {
        (0..self.rows.len())
            .filter_map(|origin| self.latest(origin))
            .map(|(_, amount)| amount)
            .sum()
    }
}
