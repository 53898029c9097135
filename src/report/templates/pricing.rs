//! The `ratemaking`, `loss-rating`, `ulae` and `inflation-cycle` templates.

use super::{Template, settings, table};
use crate::calendar::Date;
use crate::study::Study;
use crate::study::field::Value;
use crate::study::settings::{Key, Section};
use crate::study::tables::{DataTable, TableKind};

const NONE: f64 = f64::NAN;

pub const RATEMAKING: Template = Template {
    name: "ratemaking",
    summary: "a rate indication, with rate history, trend and investment income",
    instructions: "Type over the blue cells, here and on the next sheet. The ratios and the closed claims are Rosenberg and Halpert's. \
                   The experience and the payment pattern are made up, and give their loss ratio of 70%.",
    sections: &[Section::Ratemaking],
    example: ratemaking,
    sheets: |_| {},
};

pub const LOSS_RATING: Template = Template {
    name: "loss-rating",
    summary: "how a loss-rated premium lags inflation, and a layer's burning cost",
    instructions: "Type over the blue cells, here and on the next sheet. The scheme is Ferguson's; the large losses and their premium are made up.",
    sections: &[Section::LossRating],
    example: loss_rating,
    sheets: |_| {},
};

pub const ULAE: Template = Template {
    name: "ulae",
    summary: "the reserve for unallocated loss adjustment expense, four ways",
    instructions: "The next sheet has Bill's four cases; type over one and delete the others. His statement shares are 50% and 0%, where the statement's own are 45% and 5%.",
    sections: &[Section::Ulae],
    example: ulae,
    sheets: |_| {},
};

pub const CYCLE: Template = Template {
    name: "inflation-cycle",
    summary: "how reserves and premium lag a change in inflation",
    instructions: "Type over the blue cells, here and on the next sheet. The example is Shatoff's.",
    sections: &[Section::Cycle],
    example: cycle,
    sheets: |_| {},
};

/// Excel's number for the first of a month.
pub fn first_of(year: i32, month: u32) -> f64 {
    Date::new(year, month, 1).map_or(NONE, Date::serial)
}

fn ratemaking() -> Study {
    // Half of each year's claims close in it, and half at twice the cost in the next.
    let costs = [1000.0, 1100.0, 1210.0, 1331.0, 1464.0, 1611.0, 1772.0, 1949.0, 2144.0];
    let halves = (1970..).zip(costs).flat_map(|(year, cost)| {
        let (year, claims) = (f64::from(year), if year == 1978 { 100.0 } else { 50.0 });
        [[year, year, claims, cost], [year, year + 1.0, claims, 2.0 * cost]]
    });
    let closed: Vec<[f64; 4]> = halves.filter(|row| row[1] < 1979.0).collect();
    // A steady book whose rates rose by 10% in mid-2024, and whose costs rise by 5% a year.
    let years = [
        (2021.0, 1.0, -0.02),
        (2022.0, 1.0, 0.03),
        (2023.0, 1.0, -0.02),
        (2024.0, 1.0125, 0.03),
        (2025.0, 1.0875, -0.02),
    ];
    let experience = years.map(|(year, level, luck)| {
        [
            year,
            1e7 * level,
            (0.7 * 1.1e7 * (1.0 + luck) / libm::pow(1.05, 2026.5 - year)).round(),
            20_000.0,
            1500.0,
        ]
    });
    Study {
        settings: settings(&[
            (Key::FixedExpenses, 0.065),
            (Key::VariableExpenses, 0.335),
            (Key::FixedExpenseTrend, 1.1),
            (Key::InvestmentRate, 0.05),
        ]),
        tables: vec![
            table(TableKind::Experience, &experience),
            table(TableKind::RateHistory, &[[first_of(2024, 7), 0.1, NONE]]),
            table(TableKind::PaymentPattern, &[[1.0, 0.5], [2.0, 0.3], [3.0, 0.15], [4.0, 0.05]]),
            table(TableKind::ClosedClaims, &closed),
        ],
        ..Study::default()
    }
}

/// The worked example of loss rating.
pub fn loss_rating() -> Study {
    let losses = [
        [2021.0, 41_000.0],
        [2021.0, 88_000.0],
        [2022.0, 47_000.0],
        [2022.0, 132_000.0],
        [2023.0, 64_000.0],
        [2024.0, 49_000.0],
        [2024.0, 210_000.0],
        [2025.0, 73_000.0],
    ];
    let premium = [
        [2021.0, 1.5e6, 1.0],
        [2022.0, 1.6e6, 1.0],
        [2023.0, 1.7e6, 1.05],
        [2024.0, 1.8e6, 1.15],
        [2025.0, 1.9e6, 1.4],
    ];
    Study {
        settings: settings(&[
            (Key::GrossLoss, 100_000.0),
            (Key::LossInflation, 0.07),
            (Key::Retention, 50_000.0),
            (Key::ConversionFactor, 100.0 / 85.0),
            (Key::LayerLimit, 150_000.0),
            (Key::SubjectPremiumTrend, 0.04),
        ]),
        tables: vec![
            table(TableKind::LayerLosses, &losses),
            table(TableKind::SubjectPremium, &premium),
        ],
        ..Study::default()
    }
}

/// Puts a name in the first column of each row.
fn named<'a>(mut table: DataTable, names: impl Iterator<Item = &'a str>) -> DataTable {
    table
        .rows
        .iter_mut()
        .zip(names)
        .for_each(|(row, name)| row.values[0] = Some(Value::Text(name.into())));
    table
}

fn ulae() -> Study {
    // The name, last year's exposure, the payments on last year's claims, the reserve, and inflation.
    let cases = [
        ("Stable", 1.0, 400.0, 400.0, 0.0),
        ("Growth", 1.0 / 1.1, 400.0 / 1.1, 400.0, 0.0),
        ("Inflation of unpaid", 1.0, 400.0, 440.0, 0.1),
        ("Inflation of new only", 1.0, 400.0 / 1.1, 400.0, 0.1),
    ];
    // A hundred claims a year, of which 60 close in it; each costs 0.50 to open and 0.50 to close.
    let history = cases.map(|(_, before, on_prior, reserve, inflation)| {
        let closed = 60.0 + 40.0 * before;
        [
            NONE,
            1981.0,
            50.0 + 0.5 * closed,
            600.0 + on_prior,
            600.0 + reserve,
            reserve,
            0.0,
            100.0,
            closed,
            40.0,
            0.0,
            inflation,
        ]
    });
    let payments: Vec<[f64; 4]> = cases
        .iter()
        .flat_map(|case| [[NONE, 1980.0, case.2, 100.0 * case.1], [NONE, 1981.0, 600.0, 100.0]])
        .collect();
    let names = || cases.iter().map(|case| case.0);
    Study {
        settings: settings(&[(Key::StatementCurrent, 0.5), (Key::StatementPrior, 0.0)]),
        tables: vec![
            named(table(TableKind::UlaeHistory, &history), names()),
            named(table(TableKind::UlaePayments, &payments), names().flat_map(|name| [name, name])),
        ],
        ..Study::default()
    }
}

/// The worked example of the inflation cycle.
pub fn cycle() -> Study {
    let inflation: Vec<[f64; 2]> = (1..=10)
        .map(|year| [f64::from(year), if year == 6 || year == 7 { 0.05 } else { 0.0 }])
        .collect();
    Study {
        settings: settings(&[(Key::PermissibleLossRatio, 0.5)]),
        tables: vec![
            table(
                TableKind::ClaimGroups,
                &[[2.0, 1000.0, 0.0, 0.0], [3.0, 1000.0, 0.0, 1.0], [1.0, 2000.0, 1.0, 2.0]],
            ),
            table(TableKind::CycleInflation, &inflation),
        ],
        ..Study::default()
    }
}
