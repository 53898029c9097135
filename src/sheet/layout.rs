//! Column widths and row heights at which nothing is cut off.

use std::collections::BTreeMap;

use super::book::{Entry, Sheet};
use super::style::Role;
use super::{Chart, Format, Value};

const EMPTY_WIDTH: f64 = 9.0;
const GAP_WIDTH: f64 = 3.0;
/// Longer labels wrap.
const WIDEST_COLUMN: f64 = 62.0;
/// How far a note runs before it wraps, in characters.
const NOTE_WIDTH: f64 = 135.0;
const PAGE_WIDTH: f64 = 275.0;
/// What fits on a landscape page at full size: characters across, and points down.
const FULL_SIZE_WIDTH: f64 = 135.0;
const PAGE_HEIGHT: f64 = 480.0;
const MOST_PAGE_BREAKS: usize = 1000;
const LINE_HEIGHT: f64 = 15.0;
const PIXELS_PER_CHARACTER: f64 = 7.0;
/// Letters are narrower than the digit by which Excel measures a column.
const LETTER: f64 = 0.89;
const BOLD_LETTER: f64 = 0.94;

/// Where everything on a tab falls.
pub(super) struct Layout {
    pub widths: Vec<f64>,
    /// The rows that need more than one line.
    pub heights: BTreeMap<usize, f64>,
    /// The last column of each cell that runs across others.
    pub merges: BTreeMap<(usize, usize), usize>,
    /// The last row and column to print.
    pub end: (usize, usize),
}

fn text(entry: &Entry) -> &str {
    if let Value::Text(text) = &entry.value { text } else { "" }
}

/// The width that a cell asks of its column.
fn width_wanted(entry: &Entry) -> f64 {
    let length = entry.style.format.length(&entry.value) as f64;
    let wanted = match (entry.role, &entry.value) {
        (Role::Title | Role::Heading | Role::Link | Role::Code, _) => return 0.0,
        (role, _) if role.runs_across() => return 0.0,
        (Role::Header, Value::Text(text)) => {
            let longest_word = text
                .split_inclusive([' ', '-'])
                .map(|word| word.chars().count())
                .max()
                .unwrap_or(0);
            (longest_word as f64).max(length / 2.5) + 2.5
        }
        (_, Value::Text(_)) => length * if entry.style.bold { BOLD_LETTER } else { LETTER } + 3.5,
        _ => length + 1.0,
    };
    wanted.clamp(EMPTY_WIDTH, WIDEST_COLUMN)
}

/// How many lines a cell's words take at a width.
fn lines(entry: &Entry, width: f64) -> f64 {
    let bold = entry.style.bold || matches!(entry.role, Role::Header | Role::Headline);
    let letter = entry.role.font_size() / 11.0 * if bold { BOLD_LETTER } else { LETTER };
    let room = ((width - 1.0) / letter).max(1.0);
    let (mut lines, mut used) = (1.0, -1.0);
    for word in text(entry).split([' ', '-']) {
        let length = Format::Text.length(&word.into()) as f64;
        if used >= 0.0 && used + 1.0 + length > room {
            (lines, used) = (lines + 1.0, -1.0);
        }
        used += 1.0 + length;
        while used > room {
            (lines, used) = (lines + 1.0, used - room);
        }
    }
    lines
}

impl Layout {
    /// Measures a sheet.
    pub fn measure(sheet: &Sheet) -> Self {
        let columns = sheet.rows.iter().map(Vec::len).max().unwrap_or(0);
        let mut widths = vec![0.0f64; columns];
        for (_, column, entry) in sheet.entries() {
            widths[column] = widths[column].max(width_wanted(entry));
        }
        for &(column, least) in &sheet.least_widths {
            widths.resize(widths.len().max(column + 1), 0.0);
            widths[column] = widths[column].max(least);
        }
        widths.iter_mut().filter(|width| **width == 0.0).for_each(|width| *width = GAP_WIDTH);
        let end = (sheet.rows.len().max(1) - 1, columns.max(1) - 1);
        let mut layout = Self { widths, heights: BTreeMap::new(), merges: BTreeMap::new(), end };

        let covered = layout.place_charts(sheet);
        let page = layout.width(0, layout.end.1).clamp(NOTE_WIDTH * 0.75, NOTE_WIDTH);
        for (row, column, entry) in sheet.entries().filter(|(.., entry)| !text(entry).is_empty()) {
            let mut last = column;
            if entry.role.runs_across() {
                let is_free = |column: usize| {
                    sheet.entry(row, column).is_none()
                        && !covered
                            .iter()
                            .any(|(rows, first)| rows.contains(&row) && column == *first)
                };
                while layout.width(column, last) < page && is_free(last + 1) {
                    last += 1;
                }
                layout.merges.insert((row, column), last);
                layout.end.1 = layout.end.1.max(last);
            } else if matches!(entry.role, Role::Title | Role::Heading | Role::Link | Role::Code) {
                continue;
            }
            let lines = lines(entry, layout.width(column, last));
            if lines > 1.0 || entry.role == Role::Headline {
                let height = (lines * LINE_HEIGHT * entry.role.font_size() / 11.0).min(400.0);
                layout.heights.entry(row).and_modify(|h| *h = h.max(height)).or_insert(height);
            }
        }
        layout.end.0 = layout.end.0.min(sheet.last_printed_row.unwrap_or(usize::MAX));
        layout.widths.resize(layout.widths.len().max(layout.end.1 + 1), EMPTY_WIDTH);
        layout
    }

    /// Extends the print area over the charts, and gives each one's rows and first column.
    fn place_charts(&mut self, sheet: &Sheet) -> Vec<(std::ops::Range<usize>, usize)> {
        let chart_width = f64::from(Chart::PIXELS.0) / PIXELS_PER_CHARACTER;
        let mut covered = Vec::new();
        for &((row, column), _) in &sheet.charts {
            let last =
                (column..).find(|&last| self.width(column, last) >= chart_width).unwrap_or(column);
            let rows = row..row + Chart::ROWS;
            debug_assert!(
                rows.clone()
                    .all(|row| (column..=last).all(|column| sheet.entry(row, column).is_none())),
                "a chart covers cells on {}",
                sheet.name
            );
            self.end = (self.end.0.max(rows.end - 1), self.end.1.max(last));
            covered.push((rows, column));
        }
        covered
    }

    fn width(&self, first: usize, last: usize) -> f64 {
        (first..=last).map(|column| self.widths.get(column).unwrap_or(&EMPTY_WIDTH)).sum()
    }

    /// One page wide, unless the type would be too small to read.
    pub fn pages_wide(&self) -> u16 {
        (self.width(0, self.end.1) / PAGE_WIDTH).ceil().max(1.0) as u16
    }

    /// The rows that start a printed page: each after an empty row, so that tables and charts stay whole.
    pub fn page_breaks(&self, sheet: &Sheet) -> Vec<u32> {
        let scale =
            (FULL_SIZE_WIDTH * f64::from(self.pages_wide()) / self.width(0, self.end.1)).min(1.0);
        let height = |row: usize| self.heights.get(&row).copied().unwrap_or(LINE_HEIGHT);
        let room = PAGE_HEIGHT / scale - (0..sheet.frozen.0).map(height).sum::<f64>();
        let in_chart = |row: usize| {
            sheet.charts.iter().any(|((top, _), _)| (*top..top + Chart::ROWS).contains(&row))
        };
        let (mut breaks, mut used, mut gap) = (Vec::new(), 0.0, None);
        for row in sheet.frozen.0..=self.end.0 {
            used += height(row);
            if used > room {
                // With no gap low on the page, the table is too long to keep whole, and breaks where it will.
                let kept_whole = gap.take().filter(|(_, above)| *above > room / 4.0);
                breaks.extend(kept_whole.map(|(gap, _)| gap as u32 + 1));
                used = kept_whole.map_or(height(row), |(_, above)| used - above);
            }
            if sheet.rows.get(row).is_none_or(Vec::is_empty) && !in_chart(row) {
                gap = Some((row, used));
            }
        }
        breaks.truncate(MOST_PAGE_BREAKS);
        breaks
    }

    /// Whether a cell's words are broken over lines.
    pub fn wraps(&self, row: usize, entry: &Entry) -> bool {
        let may_wrap =
            !matches!(entry.role, Role::Title | Role::Heading) && !text(entry).is_empty();
        entry.role.runs_across() || may_wrap && self.heights.contains_key(&row)
    }
}
