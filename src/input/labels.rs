//! Finds the labels of settings on a sheet, the column of their values, and the heading over each.

use std::collections::BTreeMap;

use super::grid::{Datum, Grid};
use super::number;
use super::tables::ROWS_SEARCHED;
use crate::study::field::plain;
use crate::study::place::Place;
use crate::study::settings::{Key, Section};

/// How far right of its label a value may stand.
const REACH: u32 = 12;

/// Columns under these headings hold remarks, and neither values nor scenarios.
const REMARKS: [&str; 17] = [
    "source",
    "whatitmeans",
    "note",
    "comment",
    "remark",
    "help",
    "unit",
    "description",
    "meaning",
    "explanation",
    "reference",
    "symbol",
    "allowed",
    "min",
    "max",
    "default",
    "status",
];

/// Whether a column's heading is one of those.
pub fn heads_remarks(heading: &str) -> bool {
    let heading = plain(heading);
    REMARKS.iter().any(|word| {
        heading.strip_prefix(word).is_some_and(|rest| ["", "s", "imum"].contains(&rest))
    })
}

/// A cell that spells a setting's label.
#[derive(Clone, Debug)]
pub struct Label {
    pub row: u32,
    pub column: u32,
    /// The settings that it may mean, once its heading has been taken into account.
    pub keys: Vec<Key>,
    /// The nearest heading above it, and the sections that the heading names.
    pub heading: Option<(Place, Vec<Section>)>,
}

/// A column of labels with their values.
#[derive(Clone, Debug)]
pub struct List {
    pub labels: Vec<Label>,
    pub label_column: u32,
    pub value_column: u32,
    /// Where the next list starts.
    pub end_column: u32,
}

/// The settings that a cell's text may mean. A unit or a symbol in brackets after it is passed over.
pub fn keys_of(text: &str) -> &'static [Key] {
    if text.len() > 120 {
        return &[];
    }
    match (Key::with_label(text), text.rsplit_once('(')) {
        ([], Some((stem, unit)))
            if stem.len() > 3
                && !unit.contains(['%', '0'])
                && !plain(unit).starts_with("month") =>
        {
            Key::with_label(stem)
        }
        (keys, _) => keys,
    }
}

fn is_value_for(keys: &[Key], datum: Datum) -> bool {
    let takes = |text: &str| keys.iter().any(|key| key.field().word(text).is_some());
    datum.text().is_none_or(|text| number::is_number(text) || takes(text))
}

/// The lists of labels on a sheet, left to right, outside the places that are `taken`.
pub fn find(grid: &Grid, taken: &[Place]) -> Vec<List> {
    let mut by_column = BTreeMap::<u32, Vec<Label>>::new();
    for line in grid.lines(..).take(ROWS_SEARCHED) {
        let mut last_label: Option<(u32, &[Key])> = None;
        for (column, datum) in line.cells() {
            let keys = datum
                .text()
                .filter(|text| text.starts_with(|c: char| !c.is_ascii_digit()))
                .map_or(&[][..], keys_of);
            // "N" beside a yes-or-no setting is its value, not the label n.
            let is_value = last_label.take().is_some_and(|(_, keys)| is_value_for(keys, datum));
            if !keys.is_empty()
                && !is_value
                && !taken.iter().any(|place| place.contains(line.row, column))
            {
                last_label = Some((column, keys));
                by_column.entry(column).or_default().push(Label {
                    row: line.row,
                    column,
                    keys: keys.to_vec(),
                    heading: None,
                });
            }
        }
    }
    // A lone letter in a column of its own is a symbol for the label beside it.
    let is_symbol = |label: &Label| {
        grid.get(label.row, label.column).is_some_and(|datum| datum.label().len() < 3)
    };
    by_column.retain(|_, labels| !labels.iter().all(is_symbol));
    let mut lists: Vec<List> =
        by_column.into_iter().filter_map(|(column, labels)| list(grid, column, labels)).collect();
    // Indented labels share their neighbours' values.
    lists.dedup_by(|next, list| {
        let shared = next.value_column == list.value_column;
        if shared {
            list.labels.append(&mut next.labels);
            list.labels.sort_by_key(|label| label.row);
            list.labels.dedup_by_key(|label| label.row);
        }
        shared
    });
    let starts: Vec<u32> = lists.iter().skip(1).map(|list| list.label_column).collect();
    lists.iter_mut().zip(starts).for_each(|(list, start)| list.end_column = start);
    let mut left = 0;
    for list in &mut lists {
        add_headings(grid, list, left);
        left = list.value_column + 1;
    }
    lists
}

/// Takes as the value column the one where most of the labels have their first fitting value.
fn list(grid: &Grid, label_column: u32, labels: Vec<Label>) -> Option<List> {
    let mut votes = BTreeMap::<u32, usize>::new();
    for label in &labels {
        let near = grid
            .row(label.row)
            .from(label_column + 1)
            .take_while(|(column, _)| *column <= label_column + REACH);
        let mut own = near.take_while(|(_, datum)| {
            datum.text().is_none_or(|text| text.len() < 3 || keys_of(text).is_empty())
        });
        if let Some((column, _)) = own.find(|(_, datum)| is_value_for(&label.keys, *datum)) {
            *votes.entry(column).or_default() += 1;
        }
    }
    let voted = votes.into_iter().rev().max_by_key(|(_, count)| *count).map(|(column, _)| column);
    let any_has_neighbour =
        labels.iter().any(|label| grid.get(label.row, label_column + 1).is_some());
    let value_column =
        voted.or((labels.len() > 2 || any_has_neighbour).then_some(label_column + 1))?;
    let value_column = past_remarks(grid, &labels, value_column).unwrap_or(value_column);
    Some(List { labels, label_column, value_column, end_column: u32::MAX })
}

/// Where the first values are headed Min, Max or Default: the next column that is not, if every label with those has a value there too.
fn past_remarks(grid: &Grid, labels: &[Label], first: u32) -> Option<u32> {
    let headings =
        grid.lines(..labels.first()?.row).rev().find(|line| line.get(first).is_some())?;
    let (column, _) = headings.from(first).find(|(_, heading)| !heads_remarks(&heading.label()))?;
    let has_value = |label: &Label| {
        grid.get(label.row, first).is_none()
            || grid.get(label.row, column).is_some_and(|datum| is_value_for(&label.keys, datum))
    };
    (headings.get(first)?.text().is_some_and(heads_remarks) && labels.iter().all(has_value))
        .then_some(column)
}

/// Gives each label the heading above it, which decides between settings that share the label.
fn add_headings(grid: &Grid, list: &mut List, left: u32) {
    let mut heading = None;
    let mut next_row = 0;
    for label in &mut list.labels {
        for line in grid.lines(next_row..=label.row) {
            let end = if line.row == label.row { label.column } else { list.value_column + 1 };
            let cells = || line.from(left).take_while(|(column, _)| *column < end);
            let has_figure = line.row != label.row
                && cells().any(|(column, datum)| {
                    column == list.value_column && datum.text().is_none_or(number::is_number)
                });
            let first = cells().find_map(|(column, datum)| Some((column, datum.text()?)));
            if let Some((column, text)) = first.filter(|_| !has_figure) {
                let sections = Section::named_in(text);
                // A line of remarks does not end a section.
                if !sections.is_empty() {
                    heading = Some((grid.place(line.row, column), sections));
                }
            }
        }
        next_row = label.row + 1;
        label.heading = heading.clone();
        let under_heading = |key: &Key| {
            heading.as_ref().is_some_and(|(_, sections)| sections.contains(&key.setting().section))
        };
        if label.keys.iter().filter(|key| under_heading(key)).count() == 1 {
            label.keys.retain(under_heading);
        }
    }
}
