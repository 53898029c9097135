//! One known book, laid out in many ways. Each reading is right, or is flagged as in doubt.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

use crate::support::*;

type Triangle = Vec<Vec<f64>>;

/// Paid, reported, origin, development, incremental, link ratios and total, in each language.
const WORDS: [[&str; 7]; 7] = [
    [
        "Paid losses",
        "Reported losses",
        "Accident year",
        "Development",
        "incremental",
        "Link ratios",
        "Total",
    ],
    ["Paiements", "Charges", "Survenance", "Développement", "non cumulés", "Coefficients", "Total"],
    [
        "Zahlungen",
        "Schadenaufwand",
        "Anfalljahr",
        "Abwicklung",
        "inkrementell",
        "Faktoren",
        "Summe",
    ],
    ["Pagos", "Incurridos", "Ocurrencia", "Desarrollo", "incrementales", "Factores", "Total"],
    [
        "Pagamentos",
        "Incorridos",
        "Ocorrência",
        "Desenvolvimento",
        "incrementais",
        "Fatores",
        "Total",
    ],
    ["Pagato", "Onere", "Accadimento", "Sviluppo", "incrementale", "Fattori", "Totale"],
    ["Betaald", "Schadelast", "Schadejaar", "Ontwikkeling", "incrementeel", "Factoren", "Totaal"],
];

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }
}

/// How one file lays its triangles out.
struct Layout {
    words: [&'static str; 7],
    /// Months, lags from 0, lags from 1, or calendar years.
    ages: usize,
    is_transposed: bool,
    has_totals: bool,
    future: &'static str,
    margin: usize,
}

impl Layout {
    fn age(&self, origin: usize, column: usize) -> String {
        [12 * (column + 1), column, column + 1, 2010 + origin + column][self.ages].to_string()
    }

    fn block(&self, title: &str, triangle: &Triangle) -> Rows {
        let size = triangle.len();
        let cell = |origin: usize, column: usize| {
            let column = column.checked_sub(if self.ages == 3 { origin } else { 0 });
            column
                .and_then(|column| triangle[origin].get(column))
                .map_or(self.future.into(), f64::to_string)
        };
        let mut grid: Rows = vec![(0..size).map(|column| self.age(0, column)).collect()];
        grid.extend((0..size).map(|origin| (0..size).map(|column| cell(origin, column)).collect()));
        for (origin, row) in grid.iter_mut().enumerate() {
            row.insert(0, if origin == 0 { String::new() } else { (2009 + origin).to_string() });
        }
        if self.is_transposed {
            grid = (0..=size)
                .map(|column| grid.iter().map(|row| row[column].clone()).collect())
                .collect();
        }
        grid[0][0] = self.words[if self.is_transposed { 3 } else { 2 }].into();
        if self.has_totals {
            let sum = |column: usize| {
                grid[1..].iter().filter_map(|row| row[column].parse::<f64>().ok()).sum::<f64>()
            };
            let totals = (1..=size).map(|column| sum(column).to_string());
            grid.push([self.words[6].into()].into_iter().chain(totals).collect());
        }
        let rows = [vec![vec![title.to_owned()]], grid, vec![vec![]]].concat();
        rows.into_iter().map(|row| [vec![String::new(); self.margin], row].concat()).collect()
    }

    fn long(&self, paid: &Triangle, reported: &Triangle) -> Rows {
        let mut rows = vec![[2, 3, 0, 1].map(|word| self.words[word].to_owned()).to_vec()];
        for (origin, column) in
            (0..paid.len()).flat_map(|i| (0..paid[i].len()).map(move |j| (i, j)))
        {
            let amounts = [paid, reported].map(|triangle| triangle[origin][column].to_string());
            rows.push([[(2010 + origin).to_string(), self.age(origin, column)], amounts].concat());
        }
        rows
    }
}

fn beside(left: Rows, right: Rows) -> Rows {
    let width = left.iter().map(Vec::len).max().unwrap() + 1;
    let join = |(mut row, more): (Vec<String>, Vec<String>)| {
        row.resize(width, String::new());
        [row, more].concat()
    };
    left.into_iter().zip(right).map(join).collect()
}

/// A file's sheets, and its paid and reported totals to date.
fn file(dice: &mut Dice) -> (Vec<Rows>, [f64; 2]) {
    let (size, shift) = (5 + dice.below(7), dice.below(1000));
    let paid = cumulated(size, |i, j| {
        (9000.0 * 0.55f64.powi(j as i32) * (0.7 + 0.6 * noise(i + shift, j))).round()
    });
    let reported = triangle(size, |i, j| {
        paid[i][j] + (8000.0 * 0.5f64.powi(j as i32) * (0.8 + 0.4 * noise(j + shift, i))).round()
    });
    let increments = triangle(size, |i, j| paid[i][j] - if j > 0 { paid[i][j - 1] } else { 0.0 });
    let layout = Layout {
        words: WORDS[dice.below(WORDS.len())],
        ages: dice.below(4),
        is_transposed: dice.one_in(4),
        has_totals: dice.one_in(3),
        future: ["", "", "NA", "0"][dice.below(4)],
        margin: dice.below(3),
    };
    let words = layout.words;
    let mut blocks = vec![
        if dice.one_in(4) {
            layout.block(&format!("{} {}", words[0], words[4]), &increments)
        } else {
            layout.block(words[0], &paid)
        },
        layout.block(
            &if dice.one_in(3) { words[1].to_uppercase() } else { words[1].into() },
            &reported,
        ),
    ];
    if dice.one_in(2) {
        blocks.reverse();
    }
    blocks = match dice.below(5) {
        0 => vec![layout.long(&paid, &reported), vec![vec![]; 2]],
        1 => vec![beside(blocks[0].clone(), blocks[1].clone())],
        _ => blocks,
    };
    let ratios = triangle(size - 1, |i, j| paid[i][j + 1] / paid[i][j]);
    let indexed = triangle(size, |i, j| paid[i][j] * 1.05f64.powi((size - i) as i32));
    for (title, working) in
        [(words[5], ratios), ("", increments), ("", indexed), (words[0], paid.clone())]
    {
        if dice.one_in(3) {
            blocks.push(layout.block(if dice.one_in(3) { "" } else { title }, &working));
        }
    }
    if dice.one_in(3) {
        blocks[0].splice(..0, rows("Example Mutual\nDraft of 2021-02-03\n\n"));
    }
    let total = |triangle: &Triangle| triangle.iter().map(|row| row[row.len() - 1]).sum();
    (if dice.one_in(3) { blocks } else { vec![blocks.concat()] }, [total(&paid), total(&reported)])
}

#[test]
fn a_known_book_is_read_right_or_flagged_however_it_is_laid_out() {
    const FILES: usize = 400;
    let (mut dice, mut flagged) =
        (Dice(TestRng::deterministic_rng(RngAlgorithm::ChaCha)), Vec::new());
    for _ in 0..FILES {
        let (sheets, [paid, reported]) = file(&mut dice);
        let names: Vec<String> =
            (1..=sheets.len()).map(|number| format!("Sheet{number}")).collect();
        let named: Vec<(&str, &Rows)> = names.iter().map(String::as_str).zip(&sheets).collect();
        let found: Value = lossbook::inspect("book.xlsx", &xlsx(&named), &options(&[]))
            .map_or_else(
                |error| error.to_string().into(),
                |found| serde_json::from_str(&found.to_json()).unwrap(),
            );
        let read = super::totals(&found);
        if read != format!("paid {paid}, reported {reported}")
            && read != format!("incurred {reported}, paid {paid}")
        {
            let text: String =
                sheets.iter().map(|rows| String::from_utf8(csv(rows, '|')).unwrap()).collect();
            let is_flagged = found.is_string() || super::warnings(&found).contains("\"action\"");
            assert!(is_flagged, "{text}gave {read}, not {paid} and {reported}");
            flagged.push(format!("{text}gave {read} {}", found.get("warnings").unwrap_or(&found)));
        }
    }
    // Doubting everything would also keep the property.
    assert!(
        flagged.len() <= FILES / 20,
        "{} are flagged, such as\n{}",
        flagged.len(),
        flagged[..3].join("\n")
    );
}
