//! Every table, and the declarations of those that the reserving and range models use.

use super::pricing;
use super::spec::{Column, Need, TableSpec, optional, required};
use crate::study::field::Field;
use crate::study::field::Kind::*;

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
    help: "For the Payment Pattern settlement type, and for investment income. Claims settle \
           evenly within each period.",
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
    help: "General and claim cost inflation, year by year. The Claim Cost Index tab fits the \
           parameters to it.",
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
    help: "How much claim costs rose in each calendar year of the triangles. Other years take the \
           setting Past Claim Inflation.",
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
