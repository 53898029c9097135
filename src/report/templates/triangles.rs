//! The `triangles` and `schedule-p` templates.

use super::simulated::{FIRST_YEAR, History, INFLATION, LINES, Line, YEARS};
use super::{Template, table};
use crate::report::Rank;
use crate::sheet::{Book, Expr, Format, Tab, Table};
use crate::study::Study;
use crate::study::field::Value;
use crate::study::place::Source;
use crate::study::settings::{Key, Section};
use crate::study::tables::TableKind;
use crate::triangle::Measure;

/// The settings that a reserve review uses.
pub const SECTIONS: &[Section] = &[
    Section::Reserving,
    Section::Ranges,
    Section::Interest,
    Section::Inflation,
    Section::Simulation,
    Section::FixedClaim,
];
const INSTRUCTIONS: &str = "Every setting here is optional. Your triangles go on the other \
                            sheets, over the simulated example.";

pub const TRIANGLES: Template = Template {
    name: "triangles",
    summary: "a reserve review of paid and reported triangles, with premium and claim counts",
    instructions: INSTRUCTIONS,
    sections: SECTIONS,
    example,
    sheets: |book| write_line(book, &LINES[0]),
};

pub const SCHEDULE_P: Template = Template {
    name: "schedule-p",
    summary: "a reserve review of Schedule P as printed, against the carried reserves",
    instructions: INSTRUCTIONS,
    sections: SECTIONS,
    example,
    sheets: |book| LINES[..2].iter().for_each(|line| write_schedule_p(book, line)),
};

/// The settings and tables that go with the simulated insurer.
pub fn example() -> Study {
    let inflation: Vec<[f64; 2]> =
        (FIRST_YEAR..).zip(INFLATION).map(|(year, rate)| [year as f64, rate]).collect();
    let mut study =
        Study { tables: vec![table(TableKind::PastInflation, &inflation)], ..Study::default() };
    for key in [Key::ValuationDate, Key::Basis] {
        study.settings.set(key, Value::Word("detected"), Source::Default);
    }
    study
}

fn by_year(tab: &mut Tab, title: &str) -> Table {
    let top = tab.bottom() + 1;
    tab.heading((top, 0), title);
    let mut table = Table::of_columns((top + 1, 0), YEARS);
    table.inputs(tab, "Accident year", Format::Whole, |origin| FIRST_YEAR + origin);
    table
}

/// A sheet of wide triangles for one line.
pub fn write_line(book: &mut Book, line: &Line) {
    let History { triangles, premium, exposure } = line.history();
    let mut tab = book.add_tab(line.name, Rank::Segment as u32);
    tab.title(
        line.name,
        "Simulated figures ($000): type or paste yours over them. Add rows and columns freely, \
         delete what you lack, and copy this sheet for each line.",
    );
    let titles = [
        (Measure::Paid, "Paid losses (cumulative)"),
        (Measure::Reported, "Reported losses (cumulative)"),
        (Measure::ReportedCount, "Reported claim counts (cumulative)"),
        (Measure::ClosedCount, "Closed claim counts (cumulative)"),
    ];
    for (measure, title) in titles {
        let (row, _) = by_year(&mut tab, title).edge();
        (1..=YEARS).for_each(|age| _ = tab.header((row, age), (12 * age) as f64, Format::Whole));
        for (origin, amounts) in triangles[&measure].iter().enumerate() {
            for (age, amount) in amounts.iter().enumerate() {
                tab.input((row + 1 + origin, age + 1), *amount, Format::Amount);
            }
        }
    }
    let mut table = by_year(&mut tab, "Premium and exposure");
    table.inputs(&mut tab, "Earned premium", Format::Amount, |origin| premium[origin]);
    table.inputs(&mut tab, "Exposure", Format::Amount, |origin| exposure[origin]);
}

/// Starts one part of Schedule P, and gives the row of its first accident year.
fn start_part(tab: &mut Tab, title: &str, subtitle: &str, heads: &[Expr]) -> usize {
    let top = tab.bottom() + 1;
    tab.heading((top, 0), title);
    tab.note((top + 1, 0), subtitle);
    tab.header((top + 2, 0), "Years in Which Losses Were Incurred", Format::Text);
    for (column, head) in (1..).zip(heads) {
        tab.header((top + 2, column), head, Format::Whole);
    }
    for origin in 0..YEARS {
        tab.input(
            (top + 3 + origin, 0),
            format!("{}. {}", origin + 2, FIRST_YEAR + origin),
            Format::Text,
        );
    }
    top + 3
}

fn write_schedule_p(book: &mut Book, line: &Line) {
    use Measure::*;
    let History { triangles, premium, .. } = line.history();
    let mut tab = book.add_tab(line.name, Rank::Segment as u32);
    tab.title(
        line.name,
        "Simulated figures: paste your statement's over them, with or without the Prior row and \
         the last columns. Copy this sheet for each line.",
    );
    let title = |part: u8, section: &str| {
        format!("SCHEDULE P - PART {part}{} - {}{section}", line.letter, line.name.to_uppercase())
    };
    let top = start_part(
        &mut tab,
        &title(1, ""),
        "($000 OMITTED)",
        &[
            "Premiums Earned Net",
            "Adjusting and Other Payments Direct and Assumed",
            "Adjusting and Other Payments Ceded",
        ]
        .map(Expr::from),
    );
    for (row, premium) in (top..).zip(premium) {
        tab.input((row, 1), premium, Format::Amount);
        for column in [2, 3] {
            tab.input((row, column), None::<f64>, Format::Amount);
        }
    }
    let amounts =
        "NET LOSSES AND DEFENSE AND COST CONTAINMENT EXPENSES REPORTED AT YEAR END ($000 OMITTED)";
    let parts = [
        (title(2, ""), format!("INCURRED {amounts}"), vec![(Reported, 1.0), (Bulk, 1.0)]),
        (title(3, ""), format!("CUMULATIVE PAID {amounts}"), vec![(Paid, 1.0)]),
        (title(4, ""), format!("BULK AND IBNR RESERVES ON {amounts}"), vec![(Bulk, 1.0)]),
        (
            title(5, " - SECTION 2"),
            "NUMBER OF CLAIMS OUTSTANDING AT YEAR END".into(),
            vec![(ReportedCount, 1.0), (ClosedCount, -1.0)],
        ),
        (
            title(5, " - SECTION 3"),
            "CUMULATIVE NUMBER OF CLAIMS REPORTED AT YEAR END".into(),
            vec![(ReportedCount, 1.0)],
        ),
    ];
    let years: Vec<Expr> =
        (FIRST_YEAR..FIRST_YEAR + YEARS).map(|year| Expr::from(year as f64)).collect();
    for (title, subtitle, terms) in parts {
        let top = start_part(&mut tab, &title, &subtitle, &years);
        for (origin, year) in
            (0..YEARS).flat_map(|origin| (0..YEARS).map(move |year| (origin, year)))
        {
            let amount = |age: usize| {
                terms
                    .iter()
                    .map(|(measure, sign)| sign * triangles[measure][origin][age])
                    .sum::<f64>()
            };
            match year.checked_sub(origin) {
                Some(age) => tab.input((top + origin, year + 1), amount(age), Format::Amount),
                None => tab.simulated((top + origin, year + 1), "XXX", Format::General),
            };
        }
    }
}
