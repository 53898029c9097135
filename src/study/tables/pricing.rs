//! The tables of the pricing models. The models read their columns by position.

use super::spec::{Column, TableSpec, optional, required};
use crate::study::field::Field;
use crate::study::field::Kind::{self, *};
use crate::study::settings::Section;

const fn year(label: &'static str, help: &'static str, also: &'static [&'static str]) -> Column {
    required(Field::new(Serial, label, help).between(0.0, 2300.0).also(also))
}

const fn from_zero(
    kind: Kind,
    label: &'static str,
    help: &'static str,
    also: &'static [&'static str],
) -> Field {
    Field::new(kind, label, help).between(0.0, 1e15).also(also)
}

const fn positive(label: &'static str, help: &'static str, also: &'static [&'static str]) -> Field {
    Field::new(Amount, label, help).positive(1e15).also(also)
}

const SEGMENT: Column = optional(
    Field::new(Text, "Segment", "The segment that the row is for. Blank means all.").also(&[
        "Line",
        "Line of Business",
        "LOB",
    ]),
);
const CASE: Column = optional(
    Field::new(
        Text,
        "Book",
        "A segment's name, or any name to keep several books apart. Blank means the whole.",
    )
    .also(&["Case", "Segment", "Line", "Line of Business"]),
);

pub const EXPERIENCE: TableSpec = TableSpec {
    title: "Rate Experience",
    help: "Premium and losses by year. Without this table, the triangles' premium and selected \
           ultimates are used.",
    section: Some(Section::Ratemaking),
    columns: &[
        year("Year", "The accident year.", &["Accident Year", "Experience Year"]),
        required(positive("Earned Premium", "At the rates of the time.", &["Premium"])),
        required(from_zero(
            Amount,
            "Ultimate Losses",
            "Developed, and not trended.",
            &["Losses", "Developed Losses", "Incurred Losses", "Ultimate"],
        )),
        optional(positive(
            "Exposure",
            "Earned.",
            &["Exposures", "Earned Exposure", "Earned Exposures"],
        )),
        optional(positive(
            "Claim Count",
            "Developed.",
            &["Claims", "Ultimate Claims", "Claim Counts"],
        )),
    ],
};

pub const RATE_HISTORY: TableSpec = TableSpec {
    title: "Rate History",
    help: "Past rate changes, for bringing premium to current rates.",
    section: Some(Section::Ratemaking),
    columns: &[
        required(
            Field::new(Date, "Effective Date", "For policies written from this date.")
                .also(&["Effective", "Date"]),
        ),
        required(Field::new(Rate, "Rate Change", "Up or down.").between(-0.9, 1.0)),
        SEGMENT,
    ],
};

pub const YEAR_WEIGHTS: TableSpec = TableSpec {
    title: "Year Weights",
    help: "How much each year counts in the indication. Without this table, the latest years \
           count by their premium.",
    section: Some(Section::Ratemaking),
    columns: &[
        year(
            "Year",
            "The accident year. One that is not listed has no weight.",
            &["Accident Year", "Experience Year"],
        ),
        required(from_zero(Number, "Weight", "Only the proportions matter.", &["Year Weight"])),
    ],
};

pub const CLOSED_CLAIMS: TableSpec = TableSpec {
    title: "Closed Claim Costs",
    help: "Closed claims by accident year and year paid, for calendar-year severity at a constant \
           mix of ages.",
    section: Some(Section::Ratemaking),
    columns: &[
        year("Accident Year", "When the claims happened.", &[]),
        year("Year Paid", "When they were closed.", &["Payment Year", "Year Closed"]),
        required(positive("Claims Closed", "How many.", &["Closed Claims", "Claims"])),
        required(positive("Average Cost", "Of each.", &["Average Claim Cost", "Average Paid"])),
    ],
};

pub const LAYER_LOSSES: TableSpec = TableSpec {
    title: "Large Losses",
    help: "One row for each loss, from the ground up. List also those that only inflation will \
           carry into the layer.",
    section: Some(Section::LossRating),
    columns: &[
        year("Year", "When it happened.", &["Accident Year", "Loss Year"]),
        required(from_zero(
            Amount,
            "Loss Amount",
            "At the prices of its year.",
            &["Loss", "Ground-Up Loss", "Amount"],
        )),
    ],
};

pub const SUBJECT_PREMIUM: TableSpec = TableSpec {
    title: "Subject Premium by Year",
    help: "Every year of experience, also those with no loss.",
    section: Some(Section::LossRating),
    columns: &[
        year("Year", "The year of experience.", &["Accident Year"]),
        required(positive(
            "Subject Premium",
            "The premium that the layer's rate is charged on.",
            &[],
        )),
        optional(
            Field::new(
                Number,
                "Development Factor",
                "To ultimate, for losses in the layer. Blank is 1.",
            )
            .positive(1000.0)
            .also(&["LDF", "Loss Development Factor"]),
        ),
    ],
};

pub const ULAE_HISTORY: TableSpec = TableSpec {
    title: "ULAE by Calendar Year",
    help: "Ratios are taken over all of a book's years; reserves and counts from its last. Losses \
           and reserves that are left blank come from the triangles.",
    section: Some(Section::Ulae),
    columns: &[
        CASE,
        year("Calendar Year", "The year of payment.", &["Year"]),
        required(from_zero(
            Amount,
            "Paid ULAE",
            "Adjusting and other expense paid in the year.",
            &["ULAE Paid", "ULAE"],
        )),
        optional(positive(
            "Paid Losses",
            "In the year, on all accident years.",
            &["Losses Paid", "Paid Claims"],
        )),
        optional(positive(
            "Incurred Losses",
            "Paid losses plus the change in reserves.",
            &["Losses Incurred", "Incurred Claims"],
        )),
        optional(from_zero(
            Amount,
            "Case Reserves",
            "On reported claims, at the year's end.",
            &["Loss Reserve", "Loss Reserves"],
        )),
        optional(from_zero(Amount, "IBNR", "At the year's end.", &["IBNR Reserves", "Pure IBNR"])),
        optional(positive("Claims Opened", "In the year.", &[])),
        optional(positive("Claims Closed", "In the year.", &[])),
        optional(from_zero(Amount, "Claims Open", "At the year's end.", &["Open Claims"])),
        optional(from_zero(
            Amount,
            "Claims Unreported",
            "At the year's end.",
            &["Unreported Claims"],
        )),
        optional(
            Field::new(
                Rate,
                "Book's Expense Inflation",
                "In place of the setting Expense Inflation.",
            )
            .between(-0.5, 1.0)
            .also(&["Expense Inflation"]),
        ),
    ],
};

pub const ULAE_PAYMENTS: TableSpec = TableSpec {
    title: "Latest Payments by Accident Year",
    help: "How the last calendar year's paid losses split by accident year, for Bill's \
           adjustment, the projection and the annual statement.",
    section: Some(Section::Ulae),
    columns: &[
        CASE,
        year("Accident Year", "With none left out.", &[]),
        required(from_zero(
            Amount,
            "Paid in Latest Year",
            "Losses paid on it in the last calendar year.",
            &["Paid This Year", "Paid in Year"],
        )),
        optional(positive(
            "Exposure",
            "Earned in the accident year.",
            &["Exposures", "Earned Exposure"],
        )),
    ],
};

pub const EXPENSE_KINDS: TableSpec = TableSpec {
    title: "Kinds of Expense",
    help: "Where parts of ULAE differ in when they are spent. An adjuster who bills at closing \
           has 0%. It replaces the setting Share Paid at Opening.",
    section: Some(Section::Ulae),
    columns: &[
        required(
            Field::new(
                Text,
                "Kind of Expense",
                "Such as legal, independent adjusters, field adjusters, operations.",
            )
            .also(&["Expense", "Kind"]),
        ),
        required(
            Field::new(
                Number,
                "Part of ULAE",
                "An amount or a share; only the proportions matter.",
            )
            .positive(1e15)
            .also(&["Share of ULAE", "Amount"]),
        ),
        required(
            Field::new(
                Rate,
                "Spent at Opening",
                "The share of it that is spent when a claim is opened.",
            )
            .between(0.0, 1.0)
            .also(&["Share Paid at Opening", "Paid at Opening"]),
        ),
    ],
};

pub const CLAIM_GROUPS: TableSpec = TableSpec {
    title: "Claim Groups",
    help: "The claims of every accident year. Years are counted from the accident year, which is \
           0.",
    section: Some(Section::Cycle),
    columns: &[
        required(positive("Claim Count", "How many.", &["Count", "Claims", "Number of Claims"])),
        required(positive("Cost per Claim", "Before any inflation.", &["Cost"])),
        required(
            Field::new(Whole, "Year Reported", "When they are reported and reserved.")
                .between(0.0, 50.0)
                .also(&["Reported"]),
        ),
        required(
            Field::new(Whole, "Year Paid", "When they are paid.")
                .between(0.0, 50.0)
                .also(&["Paid"]),
        ),
    ],
};

pub const CYCLE_INFLATION: TableSpec = TableSpec {
    title: "Inflation by Year",
    help: "The years to show, up to 100. The first rate also holds before them, and the last \
           after them.",
    section: Some(Section::Cycle),
    columns: &[
        year("Year", "With none left out.", &[]),
        required(
            Field::new(Rate, "Inflation Rate", "The rise in claim costs from the year before.")
                .between(-0.5, 1.0)
                .also(&["Inflation"]),
        ),
    ],
};
