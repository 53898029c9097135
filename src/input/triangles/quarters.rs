//! Spells out the periods that only their headings explain: a year and its quarter in two columns, or `2023.3` under "Quarter".

use super::axes::unit_named;
use super::cells::is_figure;
use super::periods::{self, When};
use super::words::{DEVELOPMENT, Words};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::tables::ROWS_SEARCHED;

/// A cell's row and column, and its new text. An empty text clears it.
type Edit = ((u32, u32), String);

/// The sheet with such periods as labels like `2023Q3`; `None` if it has none.
pub fn spelled_out(grid: &Grid) -> Option<Grid> {
    let mut edits = outline(grid);
    for line in grid.lines(..).take(ROWS_SEARCHED) {
        for (column, heading) in
            line.cells().filter_map(|(column, datum)| Some((column, datum.text()?)))
        {
            // Most texts are data, and this is quicker than splitting them into words.
            let may_name_unit = heading.len() < 40
                && [
                    "uarter", "UARTER", "uartal", "tr", "TR", "rimest", "onth", "ONTH", "onat",
                    "ois", "alf", "emest",
                ]
                .iter()
                .any(|piece| heading.contains(piece));
            let Some(words) =
                may_name_unit.then(|| Words::of(heading)).filter(|words| !words.has(DEVELOPMENT))
            else {
                continue;
            };
            let Some(months @ (1 | 3 | 6)) = unit(&words) else { continue };
            let beside = [column.wrapping_sub(1), column + 1]
                .into_iter()
                .find(|&at| line.get(at).is_some_and(|other| heads_its_years(other, &words)));
            let joined = beside.and_then(|years| join(grid, line.row, (years, column), months));
            edits.extend(
                joined
                    .or_else(|| numbered_quarters(grid, line.row, column).filter(|_| months == 3))
                    .unwrap_or_default(),
            );
        }
    }
    (!edits.is_empty()).then(|| grid.edited(edits))
}

fn unit(words: &Words) -> Option<u32> {
    words.has("half semest*").then_some(6).or_else(|| unit_named(words))
}

/// A pivot table's outline, where each year's row is followed by those of its quarters.
fn outline(grid: &Grid) -> Vec<Edit> {
    let (mut edits, mut year) = (Vec::new(), None);
    for line in grid.lines(..).take(ROWS_SEARCHED) {
        let Some((column, label)) = line.cells().next() else { continue };
        let quarter = label
            .text()
            .and_then(|text| text.strip_prefix("Qtr").or(text.strip_prefix('Q')))
            .filter(|number| matches!(number.trim(), "1" | "2" | "3" | "4"));
        match (quarter, year) {
            (Some(number), Some((at @ (_, own), first))) if own == column => {
                let subtotal = if grid.row(at.0).cells().len() > 1 { "Subtotal" } else { "" };
                edits.extend([
                    (at, subtotal.into()),
                    ((line.row, column), format!("{}Q{}", first / 12, number.trim())),
                ]);
            }
            _ => {
                let period =
                    periods::parse_any(label).filter(|when| matches!(when, When::Period(_, 12)));
                year = period.map(|when| ((line.row, column), when.month()));
                // Where the quarters have a column of their own, the year stands beside the first.
                year = year.filter(|_| {
                    line.cells()
                        .skip(1)
                        .all(|cell| is_figure(cell.1) && !cell.1.label().starts_with('Q'))
                });
            }
        }
    }
    edits
}

/// Whether a heading says of years all that another says of quarters or months.
fn heads_its_years(heading: Datum, of_parts: &Words) -> bool {
    let words = Words::of(heading.text().unwrap_or_default());
    let is_said = |word: &String| {
        words.all().contains(word)
            || unit(&Words::of(word)).is_some()
            || words.has("ay") && word.starts_with("acc")
    };
    (unit_named(&words) == Some(12) || words.has("ay uy uwy"))
        && !words.has(DEVELOPMENT)
        && of_parts.all().iter().all(is_said)
}

/// The rows under a heading that have a cell in its column, down to a wide gap or the same heading.
fn under(grid: &Grid, row: u32, column: u32) -> impl Iterator<Item = (Line<'_>, Datum<'_>)> {
    let (heading, mut last) = (grid.get(row, column), row);
    let cells = grid.lines(row + 1..).map_while(move |line| {
        let cell = line.get(column);
        (line.row <= last + 8 && cell != heading).then_some(())?;
        last = if cell.is_some() { line.row } else { last };
        Some(cell.map(|cell| (line, cell)))
    });
    cells.flatten()
}

fn join(grid: &Grid, row: u32, (years, parts): (u32, u32), months: u32) -> Option<Vec<Edit>> {
    let (mut edits, mut year, mut first, mut varies) = (Vec::new(), None, None, false);
    for (line, part) in under(grid, row, parts) {
        year = line.get(years).or(year);
        let Some(When::Period(start, 12)) = year.and_then(periods::parse_any) else { continue };
        let is_number = part.label().bytes().all(|byte| byte.is_ascii_digit());
        let mark = match months {
            _ if !is_number => "",
            6 => "H",
            3 => "Q",
            _ => "M",
        };
        let label = format!("{} {mark}{}", start / 12, part.label());
        match periods::parse_any(Datum::Text(&label)) {
            Some(When::Period(month, length)) if length == months => {
                varies |= *first.get_or_insert(month % 12) != month % 12
            }
            _ if is_number => return None,
            _ => continue,
        }
        edits.extend([((line.row, years), label), ((line.row, parts), String::new())]);
    }
    // Yearly valuations may all fall in one month.
    let is_valuation = grid
        .get(row, parts)
        .is_some_and(|heading| Words::of(&heading.label()).has("valuation evaluation eval val"));
    ((varies || is_valuation) && edits.len() >= 6).then_some(edits)
}

/// Quarters written as 2023.3 or 202303.
fn numbered_quarters(grid: &Grid, row: u32, column: u32) -> Option<Vec<Edit>> {
    let quarter = |(line, cell): (Line, Datum)| {
        let label = cell.label();
        let (year, rest) = label.split_at_checked(4)?;
        let number = rest
            .strip_prefix(['.', ',', '0'])
            .filter(|number| ["1", "2", "3", "4"].contains(number))?;
        periods::parse_any(Datum::Text(year))
            .map(|_| ((line.row, column), format!("{year}Q{number}")))
    };
    let edits: Vec<Edit> = under(grid, row, column)
        .filter(|(_, cell)| is_figure(*cell))
        .map(quarter)
        .collect::<Option<_>>()?;
    (edits.len() > 2 && edits.iter().any(|edit| !edit.1.ends_with('3'))).then_some(edits)
}
