//! Keeps the sample workbook equal to what is simulated here. `LOSSBOOK_UPDATE_DOCS=1 cargo test` rewrites it.

use super::simulated::{FIRST_YEAR, LINES, RATE_CHANGES, YEARS};
use super::{Template, pricing, table, triangles};
use crate::report::tests::excel::saved_cells;
use crate::study::Study;
use crate::study::field::Value;
use crate::study::place::Source;
use crate::study::settings::{Key, Section::*};
use crate::study::tables::TableKind;
use crate::triangle::Measure;

const SAMPLE: Template = Template {
    name: "three-lines",
    summary: "",
    instructions: "A made-up insurer with three lines, simulated claim by claim, with a burst of \
                   claim inflation in 2021 to 2023. Its rates of interest and inflation are made \
                   up too.",
    sections: &[
        Reserving, Ranges, Ratemaking, Ulae, LossRating, Cycle, Losses, Interest, Inflation,
        Simulation, Decay, FixedClaim,
    ],
    example,
    sheets: |book| LINES.iter().for_each(|line| triangles::write_line(book, line)),
};

fn example() -> Study {
    let mut study = triangles::example();
    let numbers = [
        (Key::FixedExpenses, 0.07),
        (Key::VariableExpenses, 0.24),
        (Key::FixedExpenseTrend, 1.04),
        (Key::InvestmentRate, 0.04),
        (Key::ExpenseInflation, 0.03),
        (Key::ShortRate, 0.038),
        (Key::LongMean, 0.042),
        (Key::InflationRate, 0.027),
        (Key::InflationMean, 0.025),
        (Key::CostSlope, 1.3),
        (Key::Claims, 400.0),
        (Key::Mean, 25.0),
        (Key::StandardDeviation, 30.0),
    ];
    numbers
        .into_iter()
        .for_each(|(key, number)| study.settings.set(key, Value::Number(number), Source::Default));
    let changes: Vec<[f64; 3]> = (FIRST_YEAR as i32..)
        .zip(RATE_CHANGES)
        .skip(1)
        .map(|(year, change)| [pricing::first_of(year, 1), change, f64::NAN])
        .collect();
    // The claims department costs 7% of the mean of what is paid and what is newly reported.
    let histories = LINES.each_ref().map(|line| line.history());
    let ulae = |year: usize| {
        let diagonal = |triangle: &Vec<Vec<f64>>, year: usize| {
            (0..=year).map(|origin| triangle[origin][year - origin]).sum::<f64>()
        };
        let triangles = histories.iter().flat_map(|history| {
            [Measure::Paid, Measure::Reported].map(|measure| &history.triangles[&measure])
        });
        let mut row = [f64::NAN; 12];
        (row[1], row[2]) = (
            (FIRST_YEAR + year) as f64,
            (0.035
                * triangles
                    .map(|triangle| diagonal(triangle, year) - diagonal(triangle, year - 1))
                    .sum::<f64>())
            .round(),
        );
        row
    };
    study.tables.extend([
        table(TableKind::RateHistory, &changes),
        table(TableKind::UlaeHistory, &(YEARS - 3..YEARS).map(ulae).collect::<Vec<_>>()),
    ]);
    for other in [pricing::loss_rating(), pricing::cycle()] {
        Key::ALL
            .iter()
            .filter(|key| other.settings.mentions(**key))
            .for_each(|key| study.settings.set(*key, other.settings.value(*key), Source::Default));
        study.tables.extend(other.tables);
    }
    study
}

#[test]
fn the_sample_is_current() {
    let (path, bytes) = (
        concat!(env!("CARGO_MANIFEST_DIR"), "/samples/three-lines.xlsx"),
        SAMPLE.book().to_xlsx(SAMPLE.name).unwrap(),
    );
    if std::env::var_os("LOSSBOOK_UPDATE_DOCS").is_some() {
        std::fs::write(path, &bytes).unwrap();
    }
    assert!(
        saved_cells(&std::fs::read(path).unwrap()) == saved_cells(&bytes),
        "run: LOSSBOOK_UPDATE_DOCS=1 cargo test"
    );
}
