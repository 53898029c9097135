//! Reads a results workbook's About tab, and the earlier runs on its Summary. The labels here are its format.

use super::grid::{Datum, Grid, Line};
use crate::error::Note;
use crate::study::Study;
use crate::study::history::{Record, Run};

pub const ABOUT_TAB: &str = "About";
pub const SUMMARY_TAB: &str = "Summary";
pub const PROGRAM: &str = "Program";
pub const INPUT_FILE: &str = "Input file";
pub const SHA256: &str = "SHA-256 of the input";

/// The headings on About.
pub const FIGURES: &str = "Figures as they were run";
pub const READING_WARNINGS: &str = "Warnings from reading the triangles";
pub const WARNINGS: &str = "Warnings";
pub const PASSED_OVER: &str = "Passed over in the input";

/// The heads of Summary's table of runs.
pub const RUNS: &str = "Run by run";
pub const THIS_RUN: &str = "This run";
pub const CHANGE: &str = "Change since";

const MOST_RUNS: usize = 1000;

fn text(line: Line, column: u32) -> String {
    line.get(column).map(Datum::label).unwrap_or_default()
}

/// The row that starts with a heading, and those that follow it without a gap.
fn part<'a>(grid: &'a Grid, heading: &str) -> Vec<Line<'a>> {
    let Some(top) = grid.lines(..).find(|line| line.get(0).and_then(Datum::text) == Some(heading))
    else {
        return Vec::new();
    };
    grid.lines(top.row..)
        .zip(top.row..)
        .take_while(|(line, row)| line.row == *row)
        .map(|(line, _)| line)
        .collect()
}

fn figures(lines: &[Line], column: u32) -> Vec<(String, f64)> {
    let figure = |line: &Line| {
        if let Some(Datum::Number(number @ -1e100..1e100)) = line.get(column) {
            Some((text(*line, 0), number))
        } else {
            None
        }
    };
    lines.iter().skip(1).filter_map(figure).collect()
}

/// Reads both into the study.
pub fn read(grids: &[Grid], study: &mut Study) {
    let tab = |name: &str| grids.iter().find(|grid| &*grid.name == name);
    let table = tab(SUMMARY_TAB).map(|summary| part(summary, RUNS)).unwrap_or_default();
    let heads = table
        .first()
        .into_iter()
        .flat_map(|line| line.from(1))
        .filter(|(_, head)| !matches!(head.text(), Some(THIS_RUN | CHANGE)));
    study.earlier_runs = heads
        .take(MOST_RUNS)
        .map(|(column, head)| Run { name: head.label(), figures: figures(&table, column) })
        .filter(|run| !run.figures.is_empty())
        .collect();

    let Some(about) = tab(ABOUT_TAB) else { return };
    let fact =
        |label: &str| part(about, label).first().map(|line| text(*line, 1)).unwrap_or_default();
    let notes = |heading: &str| {
        part(about, heading)
            .into_iter()
            .skip(1)
            .map(|line| Note::new(text(line, 0), text(line, 1)))
            .collect::<Vec<_>>()
    };
    let last = study
        .earlier_runs
        .iter()
        .filter_map(|run| run.name.strip_prefix("Run ")?.parse::<u16>().ok())
        .max()
        .unwrap_or(0);
    let run = Run {
        name: format!("Run {}", u32::from(last) + 1),
        figures: figures(&part(about, FIGURES), 1),
    };
    (study.triangles.warnings, study.triangles.passed_over) =
        (notes(READING_WARNINGS), notes(PASSED_OVER));
    study.record = Some(Record {
        program: fact(PROGRAM),
        input_name: fact(INPUT_FILE),
        sha256: fact(SHA256),
        warnings: notes(WARNINGS),
        run,
    });
}
