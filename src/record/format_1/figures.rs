//! The main figures: on About as they were run, on Summary for earlier runs, and wherever they are shown.

use super::draft::{Draft, Line, label, part, row};
use crate::record::index::Role;
use crate::record::saved::{Position, SavedTab};
use crate::record::structure::{EarlierRun, RecordedFigure};

const MOST_RUNS: usize = 1000;

/// Each label, which a comma and its subject may follow, and its key.
const LABELS: [(&str, &str); 23] = [
    ("Total reserve", "unpaid"),
    ("Reserve", "unpaid"),
    ("90% range from", "range_low"),
    ("90% range to", "range_high"),
    ("Worth today", "present_value"),
    ("Nominal value, mean", "nominal_mean"),
    ("Nominal value, standard deviation", "nominal_sd"),
    ("Nominal value, 5%", "nominal_p5"),
    ("Nominal value, 25%", "nominal_p25"),
    ("Nominal value, 75%", "nominal_p75"),
    ("Nominal value, 95%", "nominal_p95"),
    ("Economic value, mean", "economic_mean"),
    ("Economic value, standard deviation", "economic_sd"),
    ("Economic value, 5%", "economic_p5"),
    ("Economic value, 25%", "economic_p25"),
    ("Economic value, 75%", "economic_p75"),
    ("Economic value, 95%", "economic_p95"),
    ("ULAE reserve", "ulae_reserve"),
    ("Rate change", "rate_change"),
    ("Severity trend at a constant mix", "severity_trend"),
    ("Loss-rated loss ratio to the horizon", "loss_rated_ratio"),
    ("Trended burning cost", "burning_cost"),
    ("Highest loss ratio in the inflation cycle", "cycle_peak"),
];

/// Reads them all.
pub fn read(draft: &mut Draft) {
    if let Some((_, about)) = draft.tab("About") {
        let figures =
            column(draft, about, &part(about, |text| text == "Figures as they were run"), 1);
        (draft.record.results.figures, draft.record.results.headline) = (figures.clone(), figures);
    }
    for (number, tab) in
        ["Summary", "Portfolio", "Open Claims"].map(|name| draft.tab(name)).into_iter().flatten()
    {
        shown_by_subject(draft, number, tab);
        shown_for_open_claims(draft, number, tab);
    }
    earlier_runs(draft);
}

fn column(draft: &Draft, tab: &SavedTab, lines: &[Line], column: u32) -> Vec<RecordedFigure> {
    let figure = |line: &Line| {
        let (text, value) =
            (label(line), tab.number(row(line), column).filter(|value| value.abs() < 1e100)?);
        let known = LABELS.iter().find_map(|(start, key)| {
            let rest = text.strip_prefix(start)?;
            Some((*key, if rest.is_empty() { rest } else { rest.strip_prefix(", ")? }))
        });
        let (key, mut subject) = known.unwrap_or((text, ""));
        // The range of a lone segment did not name it.
        if let ([lone], "range_low" | "range_high" | "present_value") =
            (&draft.record.segments[..], key)
        {
            subject = &lone.name;
        }
        Some(RecordedFigure { key: key.into(), subject: subject.into(), value })
    };
    lines.iter().skip(1).filter_map(figure).collect()
}

fn earlier_runs(draft: &mut Draft) {
    let Some((number, summary)) = draft.tab("Summary") else { return };
    let table = part(summary, |text| text == "Run by run");
    let heads = table.first().into_iter().flat_map(|heads| &heads[1..]);
    for head in heads
        .filter(|head| !matches!(head.text(), Some("This run" | "Change since")))
        .take(MOST_RUNS)
    {
        let (name, figures) = (head.label(), column(draft, summary, &table, head.at.column));
        let runs = name.strip_prefix("Run ").and_then(|number| number.parse::<u16>().ok());
        draft.record.run.number = draft.record.run.number.max(u32::from(runs.unwrap_or(0)) + 1);
        if !figures.is_empty() {
            draft.index(Role::EarlierRun { run: name.clone() }, number, head.at, [table.len(), 1]);
            draft.record.results.earlier_runs.push(EarlierRun { name, figures });
        }
    }
}

/// Indexes a cell that shows a figure. One that About does not list is recorded as it is shown.
fn show(draft: &mut Draft, number: usize, at: Position, key: &str, subject: &str) {
    let Some(value) = draft.workbook.tabs[number].number(at.row, at.column) else { return };
    let figures = &mut draft.record.results.figures;
    if !figures.iter().any(|figure| figure.key == key && figure.subject == subject) {
        figures.push(RecordedFigure { key: key.into(), subject: subject.into(), value });
    }
    draft.index(Role::Figure { key: key.into(), subject: subject.into() }, number, at, [1, 1]);
}

/// The tables that have a row for each segment or book.
fn shown_by_subject(draft: &mut Draft, number: usize, tab: &SavedTab) {
    for corner in ["Segment", "Rates", "ULAE reserve"] {
        let table = part(tab, |text| text == corner);
        let Some((heads, lines)) = table.split_first() else { continue };
        for head in *heads {
            let key = match (corner, head.text().unwrap_or_default()) {
                ("Segment", "Unpaid" | "Reserve") => "unpaid",
                ("Segment", "90% range from") => "range_low",
                ("Segment", "90% range to") => "range_high",
                ("Segment", "Worth today") => "present_value",
                ("Rates", "Rate change") => "rate_change",
                ("ULAE reserve", "Selected") => "ulae_reserve",
                _ => continue,
            };
            let whole = if corner == "Segment" { "Total" } else { "All business" };
            let is_ambiguous = draft.record.segments.iter().any(|segment| segment.name == whole);
            for line in
                lines.iter().take(100).filter(|line| !(is_ambiguous && label(line) == whole))
            {
                let subject = if label(line) == whole { "" } else { label(line) };
                show(draft, number, Position::new(row(line), head.at.column), key, subject);
            }
        }
    }
}

/// The range model's table, whose first column is the input's own run.
fn shown_for_open_claims(draft: &mut Draft, number: usize, tab: &SavedTab) {
    let mut basis = "";
    for line in part(tab, |text| text == "Nominal value: the amounts paid") {
        let statistic = match label(line) {
            "Mean" => "mean",
            "Standard deviation" => "sd",
            "5% percentile" => "p5",
            "25% percentile" => "p25",
            "75% percentile" => "p75",
            "95% percentile" => "p95",
            other => {
                basis = match other.split_once(" value: ") {
                    Some(("Nominal", _)) => "nominal",
                    Some(_) => "economic",
                    None => basis,
                };
                continue;
            }
        };
        show(draft, number, Position::new(row(line), 1), &format!("{basis}_{statistic}"), "");
    }
}
