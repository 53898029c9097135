//! Finds the tables of assumptions by their headings, wherever they stand.

use std::collections::BTreeSet;

use super::grid::{Datum, Grid, Line};
use super::{number, value};
use crate::error::{Code, Findings};
use crate::limits;
use crate::study::field::{Kind, plain};
use crate::study::settings::Section;
use crate::study::tables::{DataTable, Need, Row, TableKind};

/// Labels and headings are sought in this many rows of a sheet, so that a long data table is not searched.
pub const ROWS_SEARCHED: usize = 50_000;

/// Every table on a sheet that has at least one row. `sections` are those that the workbook has settings of.
pub fn find(grid: &Grid, sections: &BTreeSet<Section>, findings: &mut Findings) -> Vec<DataTable> {
    let mut tables: Vec<DataTable> = Vec::new();
    for line in grid.lines(..).take(ROWS_SEARCHED) {
        for headings in runs_of_headings(line) {
            let taken =
                |column: u32| tables.iter().any(|table| table.place.contains(line.row, column));
            let free: Vec<_> = headings.into_iter().filter(|(column, _)| !taken(*column)).collect();
            for &kind in TableKind::ALL {
                let is_expected = || {
                    kind.spec().section.is_none_or(|section| {
                        sections.contains(&section)
                            || is_under_title(grid, line.row, kind)
                            || section == Section::Ulae && has_own_heading(kind, line)
                    })
                };
                if let Some(columns) = match_headings(kind, &free).filter(|_| is_expected()) {
                    tables.extend(read(grid, kind, line.row, columns, findings));
                }
            }
        }
    }
    tables
}

/// Whether a row has, word for word, the heading of a table's last required column, such as "Paid ULAE".
fn has_own_heading(kind: TableKind, line: Line) -> bool {
    let own = kind
        .spec()
        .columns
        .iter()
        .rfind(|column| column.need == Need::Required)
        .map(|column| plain(column.field.label));
    line.cells().any(|(_, datum)| datum.text().map(plain) == own)
}

fn is_under_title(grid: &Grid, header: u32, kind: TableKind) -> bool {
    let mut above = grid
        .lines(header.saturating_sub(3)..header)
        .flat_map(Line::cells)
        .filter_map(|(_, datum)| datum.text());
    plain(&grid.name) == plain(kind.spec().title)
        || above.any(|text| plain(text) == plain(kind.spec().title))
}

/// The runs of two or more neighbouring text cells in a row, as plain labels.
fn runs_of_headings(line: Line) -> Vec<Vec<(u32, String)>> {
    let is_heading = |text: &&str| text.len() < 80 && text.chars().any(char::is_alphabetic);
    let texts: Vec<_> = line
        .cells()
        .filter_map(|(column, datum)| Some((column, datum.text().filter(is_heading)?)))
        .collect();
    let runs = texts.chunk_by(|a, b| b.0 == a.0 + 1).filter(|run| run.len() > 1);
    runs.map(|run| run.iter().map(|(column, text)| (*column, plain(text))).collect()).collect()
}

/// The sheet column of each declared column, if all that are required are there.
fn match_headings(kind: TableKind, headings: &[(u32, String)]) -> Option<Vec<Option<u32>>> {
    static LABELS: std::sync::LazyLock<Vec<Vec<Vec<String>>>> = std::sync::LazyLock::new(|| {
        let labels = |kind: &TableKind| {
            kind.spec().columns.iter().map(|c| c.field.labels().map(plain).collect()).collect()
        };
        TableKind::ALL.iter().map(labels).collect()
    });
    let mut columns: Vec<Option<u32>> = Vec::new();
    for (declared, labels) in kind.spec().columns.iter().zip(&LABELS[kind as usize]) {
        let free = || headings.iter().filter(|(column, _)| !columns.contains(&Some(*column)));
        let named = labels.iter().find_map(|label| free().find(|(_, heading)| heading == label));
        let next = || free().find(|(column, _)| Some(*column) > columns.last().copied().flatten());
        let found = if declared.need == Need::AnyHeading { named.or_else(next) } else { named };
        if found.is_none() && declared.need != Need::Optional {
            return None;
        }
        columns.push(found.map(|(column, _)| *column));
    }
    Some(columns)
}

/// The most empty rows that a table may have within it.
const WIDEST_GAP: u32 = 30;

/// The lines under the headings. A gap ends the table, unless it plainly goes on below.
///
/// `texts` is how many of the columns hold text.
fn body<'a>(grid: &'a Grid, header: u32, columns: &[u32], texts: usize) -> Vec<Line<'a>> {
    let is_figure = |datum: &Datum| datum.text().is_none_or(number::is_number);
    let beside =
        [columns.first().map(|first| first.wrapping_sub(1)), columns.last().map(|last| last + 1)];
    let is_as_wide = |line: Line| {
        beside
            .into_iter()
            .flatten()
            .all(|at| line.get(at).is_none() || grid.get(header, at).is_some())
    };
    let mut lines: Vec<Line> = Vec::new();
    for line in grid.lines(header + 1..).take(limits::TABLE_ROWS + 1) {
        let cells: Vec<Datum> = columns.iter().filter_map(|&column| line.get(column)).collect();
        let gap = line.row - lines.last().map_or(header, |last| last.row) - 1;
        let figures = cells.iter().filter(|datum| is_figure(datum)).count();
        let first_text = cells.first().and_then(|datum| datum.text()).map(plain);
        let is_footer = first_text.is_some_and(|text| {
            ["total", "totals", "grandtotal", "sum", "average"].contains(&text.as_str())
        });
        if cells.is_empty() && gap < WIDEST_GAP {
            continue;
        }
        let is_plain = figures > 1 && figures + texts >= cells.len();
        let goes_on = match gap {
            0 => true,
            1..=2 => is_plain || lines.is_empty(),
            // As after the example's rows of a template were cleared.
            _ => gap <= WIDEST_GAP && is_plain && is_as_wide(line),
        };
        if is_footer || figures == 0 || !goes_on {
            break;
        }
        lines.push(line);
    }
    lines
}

fn read(
    grid: &Grid,
    kind: TableKind,
    header: u32,
    columns: Vec<Option<u32>>,
    findings: &mut Findings,
) -> Option<DataTable> {
    let mut used: Vec<u32> = columns.iter().flatten().copied().collect();
    used.sort_unstable();
    let texts = kind
        .spec()
        .columns
        .iter()
        .filter(|column| matches!(column.field.kind, Kind::Text | Kind::Date))
        .count();
    let lines = body(grid, header, &used, texts);
    let place = grid.area((header, *used.first()?), (lines.last()?.row, *used.last()?));
    let spec = kind.spec();
    if lines.len() > limits::TABLE_ROWS {
        findings.error(
            Code::OverLimit,
            &place,
            format!("{} is over the limit of {} rows", spec.title, limits::TABLE_ROWS),
        );
        return None;
    }
    let decimal = value::decimal_of(
        grid,
        lines.iter().flat_map(|line| used.iter().filter_map(|&c| line.get(c))),
    );
    let mut read_row = |line: &Line| {
        let values = spec.columns.iter().zip(&columns).map(|(declared, column)| {
            let read = match line.get((*column)?) {
                Some(datum) => value::read(&declared.field, datum, decimal),
                None if declared.need == Need::Optional => return None,
                None => Err(declared.field.refusal("blank")),
            };
            let place = grid.place(line.row, (*column)?);
            read.map_err(|refusal| findings.error(Code::TableInvalid, place, refusal)).ok()
        });
        Row { line: line.row, values: values.collect() }
    };
    let mut rows: Vec<Row> = lines.iter().map(&mut read_row).collect();
    // Histories are often kept newest first.
    let falls = |pair: &[Row]| pair[0].number(0).zip(pair[1].number(0)).is_some_and(|(a, b)| a > b);
    if rows.windows(2).all(falls) {
        rows.reverse();
    }
    Some(DataTable { kind, provenance: place.to_string(), place, columns, rows })
}
