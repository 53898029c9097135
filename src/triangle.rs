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

    /// Its stable name in the JSON result and the Record tab.
    pub fn key(self) -> &'static str {
        match self {
            Self::Paid => "paid",
            Self::Reported => "reported",
            Self::Incurred => "incurred",
            Self::Case => "case",
            Self::Bulk => "bulk",
            Self::Loss => "loss",
            Self::ReportedCount => "reported_count",
            Self::ClosedCount => "closed_count",
            Self::OpenCount => "open_count",
        }
    }

    /// The measure that has this key.
    pub fn from_key(key: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|measure| measure.key() == key)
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

    /// The same, with a column that it has gone part of the way to.
    pub fn columns_begun(&self, origin: usize) -> usize {
        let reached = self.columns_reached(origin);
        let is_between = reached < self.ages.len()
            && self.ages[..reached].last().is_none_or(|age| *age < self.age_now(origin));
        reached + usize::from(is_between)
    }

    /// Years from the first origin's start to this one's.
    pub fn years(&self, origin: usize) -> f64 {
        f64::from(self.origins[origin].start - self.origins[0].start) / 12.0
    }

    /// The months between one age and the next at the end of the triangle.
    pub fn last_step(&self) -> u32 {
        match self.ages[..] {
            [.., before, last] => last - before,
            _ => self.origin_months,
        }
    }

    /// The months between valuations, where all cells lie on evenly spaced diagonals up to the latest.
    pub fn even_step(&self) -> Result<u32, &'static str> {
        let step = self.last_step();
        let is_even = self.ages.windows(2).all(|pair| pair[1] - pair[0] == step)
            && (0..self.origins.len())
                .all(|origin| self.age_now(origin).abs_diff(self.ages[0]).is_multiple_of(step));
        if is_even {
            Ok(step)
        } else {
            Err("evenly spaced ages and a last diagonal that covers a whole period")
        }
    }

    /// Succeeds where one step along a row is one step down a column, as the textbook methods assume.
    pub fn require_square(&self) -> Result<(), &'static str> {
        let step = self.even_step()? as i32;
        let in_step = self.origins.windows(2).all(|pair| pair[1].start - pair[0].start == step);
        if in_step { Ok(()) } else { Err("origins and ages in periods of the same length") }
    }

    /// How many evenly spaced valuations before the latest a cell lies; negative if it is future.
    pub fn periods_ago(&self, origin: usize, column: usize) -> i32 {
        (self.age_now(origin) as i32 - self.ages[column] as i32) / self.last_step() as i32
    }

    /// A month's end as a date, or as months from the start where the input has no dates.
    pub fn name_of_valuation(&self, valuation: i32) -> String {
        let (year, month) = ((valuation - 1).div_euclid(12), (valuation - 1).rem_euclid(12) + 1);
        if self.is_dated { format!("{year}-{month:02}") } else { format!("month {valuation}") }
    }

    /// Each origin's label.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.origins.iter().map(|origin| origin.label.as_str())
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

    /// Each known cell with its origin and column.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.rows.iter().enumerate().flat_map(|(origin, row)| {
            row.iter()
                .enumerate()
                .filter_map(move |(column, cell)| Some((origin, column, (*cell)?)))
        })
    }

    /// A triangle of the same shape, from each known cell. What is not finite becomes missing.
    pub fn map(&self, mut change: impl FnMut(usize, usize, f64) -> Option<f64>) -> Self {
        let mut rows = self.rows.clone();
        for (origin, row) in rows.iter_mut().enumerate() {
            for (column, cell) in row.iter_mut().enumerate() {
                *cell = cell
                    .and_then(|amount| change(origin, column, amount))
                    .filter(|x| x.is_finite());
            }
        }
        Self { rows }
    }

    /// Each origin's last known amount, or 0.
    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.rows.len())
            .map(|origin| self.latest(origin).map_or(0.0, |(_, amount)| amount))
            .collect()
    }

    /// The amount added in a cell. The first known value after missing history is not an increment.
    pub fn increment(&self, origin: usize, column: usize) -> Option<f64> {
        let before = column.checked_sub(1).map_or(Some(0.0), |before| self.get(origin, before));
        Some(self.get(origin, column)? - before?)
    }

    /// The origins that have both this column and the next in full, with the two amounts.
    pub fn pairs<'a>(
        &'a self,
        axes: &'a Axes,
        column: usize,
    ) -> impl DoubleEndedIterator<Item = (usize, f64, f64)> + 'a {
        (0..self.rows.len()).filter_map(move |origin| {
            let (from, to) = (self.get(origin, column)?, self.get(origin, column + 1)?);
            (axes.ages[column + 1] <= axes.age_now(origin)).then_some((origin, from, to))
        })
    }

    /// Each cell over the same cell of another triangle, where that is above zero.
    pub fn per(&self, other: &Self) -> Self {
        self.map(|origin, column, amount| {
            Some(amount / other.get(origin, column).filter(|x| *x > 0.0)?)
        })
    }

    /// Whether no cell before the valuation date is missing.
    pub fn is_complete(&self, axes: &Axes) -> bool {
        self.rows.iter().enumerate().all(|(origin, row)| {
            row.len() == axes.columns_reached(origin) && row.iter().all(Option::is_some)
        })
    }
}
