//! Tables of assumptions, each declared once: its title and its columns.

use super::field::Kind::*;
use super::field::{Field, Value};
use super::place::Place;
use super::pricing::tables as pricing;
use super::settings::Section;

/// A column of a table.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub field: Field,
    pub need: Need,
}

/// How much a table depends on a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// The table is known by this heading, and every row has a value under it.
    Required,
    /// Required, but taken from the next column if no heading is recognised.
    AnyHeading,
    Optional,
}

/// A column that must be there.
pub const fn required(field: Field) -> Column {
    Column { field, need: Need::Required }
}

/// A column that may be left out.
pub const fn optional(field: Field) -> Column {
    Column { field, need: Need::Optional }
}

/// The declaration of a table.
#[derive(Clone, Copy, Debug)]
pub struct TableSpec {
    pub title: &'static str,
    pub help: &'static str,
    /// The model that it belongs to. Its headings are common words, so it is looked for only under its
    /// title or in a workbook that has a setting of that model.
    pub section: Option<Section>,
    pub columns: &'static [Column],
}

/// Names one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TableKind {
    PaymentPattern,
    CumulativePattern,
    CostHistory,
    PastInflation,
    Experience,
    RateHistory,
    YearWeights,
    ClosedClaims,
    LayerLosses,
    SubjectPremium,
    UlaeHistory,
    UlaePayments,
    ExpenseKinds,
    ClaimGroups,
    CycleInflation,
}

const SETTLEMENT_YEAR: Field =
    Field::new(Number, "Years to Settlement", "The end of the period, in years from today.")
        .positive(6000.0)
        .also(&["Year", "Years", "Time", "Development Year", "Payment Year", "Settlement Year"]);

const PAYMENT_PATTERN: TableSpec = TableSpec {
    title: "Payment Pattern",
    help: "For the Payment Pattern settlement type, and for investment income. Claims settle evenly within each period.",
    section: None,
    columns: &[
        required(SETTLEMENT_YEAR),
        required(
            Field::new(
                Rate,
                "Share Settled",
                "The share of all claims that settles in the period.",
            )
            .between(0.0, 1.0)
            .also(&[
                "Settled",
                "Percent Settled",
                "Share",
                "Share Paid",
                "Percent Paid",
                "Payment Pattern",
                "Probability",
            ]),
        ),
    ],
};

const CUMULATIVE_PATTERN: TableSpec = TableSpec {
    title: "Cumulative Payment Pattern",
    help: "The same as Payment Pattern, with the shares added up.",
    section: None,
    columns: &[
        required(SETTLEMENT_YEAR),
        required(
            Field::new(
                Rate,
                "Cumulative Share Settled",
                "The share of all claims settled by the end of the period.",
            )
            .between(0.0, 1.0)
            .also(&[
                "Cumulative Settled",
                "Cumulative Share",
                "Cumulative Percent Paid",
                "Cumulative Percent Settled",
                "Cumulative Probability",
                "Cumulative Pr",
            ]),
        ),
    ],
};

const COST_HISTORY: TableSpec = TableSpec {
    title: "Claim Cost History",
    help: "General and claim cost inflation, year by year. The Claim Cost Index tab fits the parameters to it.",
    section: None,
    columns: &[
        optional(Field::new(Serial, "Year", "The calendar year.").also(&[
            "Year/Coverage",
            "Year\\Coverage",
            "Calendar Year",
        ])),
        required(
            Field::new(Rate, "CPI All Items", "General inflation in the year.")
                .between(-0.5, 1.0)
                .also(&["CPI", "CPI Inflation", "General Inflation"]),
        ),
        Column {
            field: Field::new(Rate, "Claim Costs", "Claim cost inflation in the year.")
                .between(-0.5, 1.0)
                .also(&["Claim Cost", "Claim Cost Index", "Claim Cost Inflation"]),
            need: Need::AnyHeading,
        },
    ],
};

const PAST_INFLATION: TableSpec = TableSpec {
    title: "Past Claim Inflation by Year",
    help: "How much claim costs rose in each calendar year of the triangles. Other years take the setting Past Claim Inflation.",
    section: None,
    columns: &[
        required(
            Field::new(Serial, "Calendar Year", "The year of payment.")
                .between(1800.0, 2300.0)
                .also(&["Year", "Payment Year"]),
        ),
        required(
            Field::new(
                Rate,
                "Past Claim Inflation",
                "The rise in claim costs from the year before.",
            )
            .between(-0.5, 1.0)
            .also(&["Claim Inflation", "Claims Inflation", "Past Inflation"]),
        ),
    ],
};

impl TableKind {
    /// Every table.
    pub const ALL: &[Self] = &[
        Self::PaymentPattern,
        Self::CumulativePattern,
        Self::CostHistory,
        Self::PastInflation,
        Self::Experience,
        Self::RateHistory,
        Self::YearWeights,
        Self::ClosedClaims,
        Self::LayerLosses,
        Self::SubjectPremium,
        Self::UlaeHistory,
        Self::UlaePayments,
        Self::ExpenseKinds,
        Self::ClaimGroups,
        Self::CycleInflation,
    ];

    /// Its declaration.
    pub fn spec(self) -> &'static TableSpec {
        match self {
            Self::PaymentPattern => &PAYMENT_PATTERN,
            Self::CumulativePattern => &CUMULATIVE_PATTERN,
            Self::CostHistory => &COST_HISTORY,
            Self::PastInflation => &PAST_INFLATION,
            Self::Experience => &pricing::EXPERIENCE,
            Self::RateHistory => &pricing::RATE_HISTORY,
            Self::YearWeights => &pricing::YEAR_WEIGHTS,
            Self::ClosedClaims => &pricing::CLOSED_CLAIMS,
            Self::LayerLosses => &pricing::LAYER_LOSSES,
            Self::SubjectPremium => &pricing::SUBJECT_PREMIUM,
            Self::UlaeHistory => &pricing::ULAE_HISTORY,
            Self::UlaePayments => &pricing::ULAE_PAYMENTS,
            Self::ExpenseKinds => &pricing::EXPENSE_KINDS,
            Self::ClaimGroups => &pricing::CLAIM_GROUPS,
            Self::CycleInflation => &pricing::CYCLE_INFLATION,
        }
    }
}

/// One row of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// Its row on the sheet.
    pub line: u32,
    /// A value or none for each declared column.
    pub values: Vec<Option<Value>>,
}

impl Row {
    /// The number in a column, if there is one.
    pub fn number(&self, column: usize) -> Option<f64> {
        self.values.get(column)?.as_ref()?.number()
    }
}

/// A table as it was read. It has at least one row.
#[derive(Clone, Debug, PartialEq)]
pub struct DataTable {
    pub kind: TableKind,
    /// The headings and all rows.
    pub place: Place,
    /// The sheet column of each declared column.
    pub columns: Vec<Option<u32>>,
    pub rows: Vec<Row>,
}

impl DataTable {
    /// A column's numbers, with 0 for a blank.
    pub fn numbers(&self, column: usize) -> Vec<f64> {
        self.rows.iter().map(|row| row.number(column).unwrap_or(0.0)).collect()
    }

    /// The cell of a row and a declared column.
    pub fn cell(&self, row: usize, column: usize) -> Place {
        let at =
            self.rows.get(row).map(|row| row.line).zip(self.columns.get(column).copied().flatten());
        at.map_or(self.place.clone(), |at| Place { first: at, last: at, ..self.place.clone() })
    }
}
