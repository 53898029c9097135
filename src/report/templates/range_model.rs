//! The `range-model` template.

use super::{Template, settings, table};
use crate::study::Study;
use crate::study::settings::{Key, Scenario, Section};
use crate::study::tables::TableKind;

pub const TEMPLATE: Template = Template {
    name: "range-model",
    summary: "nominal and economic value of a block of open claims, with four scenarios",
    instructions: "Type over the blue cells. Base is the example of D'Arcy, Au and Zhang, with the rates of 2008. Each further column is \
                   a scenario, in which a blank means as in Base; the sizes of the last three are only illustrations. Delete or add columns freely.",
    sections: &[
        Section::Losses,
        Section::Interest,
        Section::Inflation,
        Section::Simulation,
        Section::Decay,
        Section::FixedClaim,
    ],
    example,
    sheets: |_| {},
};

/// Year, CPI and auto bodily injury costs: Masterson's index, as D'Arcy, Au and Zhang (2008) print it.
const MASTERSON: [[f64; 3]; 10] = [
    [1995.0, 0.0273, 0.0484],
    [1996.0, 0.0304, 0.0389],
    [1997.0, 0.0157, 0.0396],
    [1998.0, 0.0167, 0.0390],
    [1999.0, 0.0274, 0.0448],
    [2000.0, 0.0373, 0.0560],
    [2001.0, 0.0114, 0.0443],
    [2002.0, 0.0260, 0.0516],
    [2003.0, 0.0193, 0.0436],
    [2004.0, 0.0297, 0.0411],
];

fn example() -> Study {
    let scenario = |name: &str, changes: &[(Key, f64)]| Scenario {
        name: name.into(),
        changes: settings(changes),
    };
    let volatile =
        [(Key::InflationRate, 0.06), (Key::InflationMean, 0.08), (Key::InflationVolatility, 0.04)];
    let pattern = [[1.0, 0.35], [2.0, 0.25], [3.0, 0.15], [5.0, 0.15], [10.0, 0.10]];
    Study {
        scenarios: vec![
            scenario("Taylor", &[(Key::FixedAtStart, 0.0), (Key::FixedAtSettlement, 1.0)]),
            scenario("Higher claim cost inflation", &[(Key::CostSlope, 2.0)]),
            scenario("Higher correlation", &[(Key::Correlation, 0.8)]),
            scenario("Higher and more volatile inflation", &volatile),
        ],
        tables: vec![
            table(TableKind::PaymentPattern, &pattern),
            table(TableKind::CostHistory, &MASTERSON),
        ],
        ..Study::default()
    }
}
