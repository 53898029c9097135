//! The twelve steps of draws that D'Arcy, Au and Zhang print, through the engine and through the tabs.

#[allow(dead_code)]
#[path = "../../tests/suite/excel.rs"]
pub mod excel;

use excel::{Excel, assert_close};

use crate::economy::{Path, Shocks};
use crate::maths::normal;
use crate::simulation::batches::tests::on_every_instruction_set;
use crate::simulation::claims::Claim;
use crate::study::Outcome;
use crate::{Options, run, template};

/// zc, zs, zl, zq; then the short rate, long rate, discount, inflation, cost index and claim factor.
const STEPS: [[f64; 10]; 12] = [
    [1.1829, 0.1359, -1.9551, 0.4988, 0.0244, 0.0615, 0.9980, 0.0409, 1.0054, 1.0028],
    [1.5057, -0.1162, -0.1944, -1.0937, 0.0271, 0.0610, 0.9957, 0.0392, 1.0107, 1.0064],
    [-0.5297, -1.2944, -0.2926, 0.4863, 0.0210, 0.0602, 0.9940, 0.0404, 1.0161, 1.0100],
    [-1.0350, 1.0519, -0.9875, -0.3208, 0.0234, 0.0575, 0.9921, 0.0362, 1.0211, 1.0134],
    [-1.2206, -0.2128, 0.0147, -0.6122, 0.0202, 0.0576, 0.9904, 0.0303, 1.0252, 1.0164],
    [0.1589, 1.1043, -1.3444, 0.1730, 0.0251, 0.0539, 0.9883, 0.0318, 1.0295, 1.0194],
    [-0.3366, -0.0566, -1.4798, -0.3752, 0.0244, 0.0499, 0.9863, 0.0293, 1.0336, 1.0222],
    [0.0357, 0.8381, -0.6815, -0.5383, 0.0279, 0.0481, 0.9840, 0.0270, 1.0373, 1.0249],
    [0.7613, 0.4038, -0.0661, 1.5781, 0.0312, 0.0480, 0.9815, 0.0368, 1.0424, 1.0282],
    [-1.0885, -0.3806, 1.3761, -0.1838, 0.0275, 0.0520, 0.9792, 0.0333, 1.0470, 1.0313],
    [0.7657, -1.4776, -0.4073, 0.6971, 0.0233, 0.0509, 0.9773, 0.0388, 1.0524, 1.0348],
    [-0.8689, 0.1953, -0.7562, -0.2964, 0.0225, 0.0489, 0.9755, 0.0352, 1.0574, 1.0381],
];
/// Severity, settlement step, nominal value, economic value.
const CLAIMS: [(f64, usize, f64, f64); 4] = [
    (1595.4998, 12, 1656.2912, 1615.7112),
    (672.5134, 5, 683.5443, 676.9713),
    (1442.4336, 9, 1483.1201, 1455.6399),
    (672.9734, 8, 689.7287, 678.7073),
];
/// Half a unit of the fourth decimal, and a little for the rounding of the printed draws.
const PRINTED: f64 = 5.1e-5;
const CLAIM_VALUE: f64 = 1e-3;

fn outcome(settings: &[(&str, &str)]) -> Outcome {
    let options =
        settings.iter().fold(Options::new().set("Iterations", "50"), |options, (label, value)| {
            options.set(label, value)
        });
    run("test", &template("range-model").unwrap(), &options).unwrap().outcome
}

/// The published inputs, showing an iteration that has the published draws.
fn published() -> Outcome {
    let mut outcome = outcome(&[("Settlement (years)", "1"), ("No. of Claims", "4")]);
    let results = outcome.range_model.as_mut().unwrap();
    let shocks = STEPS.map(|z| Shocks {
        common: [z[0]],
        short_rate: [z[1]],
        long_rate: [z[2]],
        inflation: [z[3]],
    });
    results.shown.path = Path::from_shocks(&results.runs[0].model.economy, shocks.to_vec());
    let variance = 1.25f64.ln();
    let claim = |(number, (severity, step, ..)): (usize, (f64, usize, f64, f64))| Claim {
        number,
        severity_random: normal::cdf(((severity / 1000.0).ln() + variance / 2.0) / variance.sqrt()),
        settlement_random: 1.0 - 0.5f64.powf((step as f64 - 0.5) / 12.0),
        severity,
        step,
    };
    results.shown.claims = (1..).zip(CLAIMS).map(claim).collect();
    outcome
}

#[test]
fn the_engine_gives_the_printed_rates_factors_and_claim_values() {
    let results = published().range_model.unwrap();
    let path = &results.shown.path;
    let values = results.runs[0].model.unit_values(path);
    for ((printed, state), (factor, _)) in STEPS.iter().zip(&path.states[1..]).zip(&values) {
        let found = [
            state.short_rate,
            state.long_rate,
            state.discount,
            state.inflation,
            state.cost_index,
            [*factor],
        ];
        found
            .iter()
            .zip(&printed[4..])
            .for_each(|(found, printed)| assert_close(found[0], *printed, PRINTED));
    }
    for (severity, step, nominal, economic) in CLAIMS {
        assert_close(severity * values[step - 1].0, nominal, CLAIM_VALUE);
        assert_close(severity * values[step - 1].1, economic, CLAIM_VALUE);
    }
}

#[test]
fn the_formulas_give_the_printed_rates_factors_and_claim_values() {
    let excel = Excel::open(&super::build(&published()).book.to_xlsx("").unwrap());
    assert_eq!(excel.differences(), [""; 0]);
    let columns = [
        ("Interest", "Short rate"),
        ("Interest", "Long rate"),
        ("Interest", "Cumulative discount factor"),
        ("Inflation", "Inflation rate"),
        ("Inflation", "Cumulative claim cost factor"),
    ];
    for (step, printed) in (1..).zip(STEPS) {
        for ((tab, header), printed) in columns.into_iter().zip(&printed[4..]) {
            assert_close(excel.number(&excel.near(tab, header, step + 1, 0)), *printed, PRINTED);
        }
        assert_close(
            excel.number(&excel.near("Fixed Claim Inflation", "Inflation factor", 0, step + 1)),
            printed[9],
            PRINTED,
        );
    }
    for (row, (_, _, nominal, economic)) in (2..).zip(CLAIMS) {
        assert_close(
            excel.number(&excel.near("Loss Generator", "Nominal value", row, 0)),
            nominal,
            CLAIM_VALUE,
        );
        assert_close(
            excel.number(&excel.near("Loss Generator", "Economic value", row, 0)),
            economic,
            CLAIM_VALUE,
        );
    }
}

#[test]
fn every_instruction_set_gives_the_same_bytes() {
    let distributions = ["Lognormal", "Normal", "Gamma", "Pareto"]
        .map(|name| ("range-model", ("Loss Distribution", name)));
    for (name, (label, value)) in distributions
        .into_iter()
        .chain([("triangles", ("Tail", "1.02")), ("schedule-p", ("n", "2"))])
    {
        let options =
            Options::new().set("Iterations", "100").set("Time Step", "0.5").set(label, value);
        let workbooks = on_every_instruction_set(|| {
            run(name, &template(name).unwrap(), &options).unwrap().to_workbook().unwrap().bytes
        });
        assert!(workbooks.windows(2).all(|pair| pair[0] == pair[1]), "{name} {value}");
    }
}
