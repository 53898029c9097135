//! The columns that tell one triangle's rows from another's, and the segments that they make.

use crate::study::settings::Named;
use std::collections::HashMap;

use super::column::{CODE, Column, LINE};
use super::columns::{Form, SAMPLE};
use super::extent::body;
use super::picker::named;
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::units;
use crate::study::field::{plain, quoted};
use crate::study::place::Place;
use crate::study::settings::{Key, Settings};

const CURRENCY: &str = "currency ccy devise wahrung moneda";
/// Stands between a row's keys, as no cell has it.
const BETWEEN: &str = "\u{1f}";

/// A table's key columns.
#[derive(Clone, Debug, Default)]
pub struct Keys {
    pub all: Vec<u32>,
    /// Those that segments are made by.
    pub segment_by: Vec<u32>,
    /// Those whose value stands only in its first row, as in a pivot table.
    pub filled_down: Vec<u32>,
    /// Those that may only describe a row, as neither a heading nor a setting says otherwise.
    pub doubtful: Vec<u32>,
    /// One that gives each row's currency, where there are several.
    pub currency: Option<u32>,
}

fn is_filled_down(at: u32, sample: &[Line]) -> bool {
    let cells: Vec<Option<Datum>> = sample.iter().map(|line| line.get(at)).collect();
    matches!(cells[..], [Some(_), None, ..])
        && cells.windows(2).all(|pair| pair[0].is_none() || pair[0] != pair[1])
}

impl Keys {
    /// Chooses among the columns that have no other role.
    pub fn of(
        grid: &Grid,
        place: &Place,
        free: &[Column],
        sample: &[Line],
        form: Form,
        settings: &Settings,
    ) -> Result<Self, Note> {
        let varies = |column: &Column| {
            let mut cells = body(grid, place)
                .filter_map(|line| line.get(column.at))
                .filter(|cell| cell.text() != Some(column.heading));
            cells.next().is_some_and(|first| {
                cells.any(|cell| !cell.label().eq_ignore_ascii_case(&first.label()))
            })
        };
        // Under a heading such as "Paid (USD)", the amounts are converted already.
        let is_converted = grid
            .row(place.first.0)
            .cells()
            .any(|cell| cell.1.text().and_then(units::currency).is_some());
        let is_currency = |column: &&Column| {
            column.words.has(CURRENCY)
                && !column.words.has("orig*")
                && !column.is_numeric()
                && varies(column)
        };
        let currency = free.iter().filter(|_| !is_converted).find(is_currency);
        let currency = currency.map(|column| column.at);
        let is_key = |column: &&Column| {
            let words = &column.words;
            if form.is_listing {
                // Gross and net amounts, or those in two currencies, must not be added up.
                let is_basis = || {
                    !words.has("vat tax terms")
                        && column.mostly_says(|words| {
                            words.all().len() < 4 && words.reinsurance().is_some()
                        })
                        && varies(column)
                };
                return !column.is_numeric()
                    && (words.has(LINE) && !words.has("address")
                        || Some(column.at) == currency
                        || is_basis());
            }
            let most_values = if sample.len() == SAMPLE { SAMPLE } else { sample.len() / 2 };
            !column.has_times()
                && (!column.is_numeric() || words.has(CODE) || words.has(LINE))
                && !words.has("note* comment* remark*")
                && column.distinct() <= most_values
        };
        let detected: Vec<&Column> = free.iter().filter(is_key).collect();
        let mut all: Vec<u32> = detected.iter().map(|column| column.at).collect();
        let given =
            named(settings, Key::SegmentBy).map(|list| listed(list, place, free)).transpose()?;
        let is_doubtful = |column: &&&Column| {
            !form.is_listing
                && !column.words.has(LINE)
                && !column.words.has(CODE)
                && Some(column.at) != currency
                && given.as_ref().is_none_or(|given| !given.contains(&column.at))
        };
        let doubtful = detected.iter().filter(is_doubtful).map(|column| column.at).collect();
        let segment_by = match given {
            None if settings.values().segment_by == Named::None => Vec::new(),
            given => given.unwrap_or_else(|| all.clone()),
        };
        all.extend(segment_by.iter().filter(|at| detected.iter().all(|column| column.at != **at)));
        let filled_down = all.iter().copied().filter(|&at| is_filled_down(at, sample)).collect();
        Ok(Self { all, segment_by, filled_down, doubtful, currency })
    }

    /// Stops treating a column as a key.
    pub fn remove(&mut self, column: u32) {
        for list in [&mut self.all, &mut self.segment_by, &mut self.doubtful] {
            list.retain(|at| *at != column);
        }
    }

    /// Brings the keys' values up to date for a row, and says whether any changed.
    pub fn read<'a>(&self, line: Line<'a>, values: &mut Vec<Option<Datum<'a>>>) -> bool {
        let mut is_new = values.len() != self.all.len();
        values.resize(self.all.len(), None);
        for (at, value) in self.all.iter().zip(values) {
            let found = line.get(*at).or(value.filter(|_| self.filled_down.contains(at)));
            is_new |= std::mem::replace(value, found) != found;
        }
        is_new
    }
}

/// The columns that Segment By lists.
fn listed(list: &str, place: &Place, free: &[Column]) -> Result<Vec<u32>, Note> {
    let column = |name: &str| {
        let found = free.iter().find(|column| plain(column.heading) == plain(name));
        found.map(|column| column.at).ok_or_else(|| {
            let options: Vec<&str> = free.iter().map(|column| column.heading).collect();
            let message = format!(
                "Segment By names {}, and this table has no such column to spare; it has {}",
                quoted(name.trim()),
                options.join(", ")
            );
            Note::new(Code::ColumnUnclear, place, message)
                .decided_by(Key::SegmentBy.field().label, &options)
        })
    };
    list.split(',').map(column).collect()
}

/// The combinations of keys that a table has, and the segment of each.
#[derive(Debug, Default)]
pub struct Groups {
    /// By group: its keys, and its segment's number.
    pub keys: Vec<Vec<String>>,
    pub segments: Vec<u32>,
    /// By segment.
    pub names: Vec<String>,
    known_groups: HashMap<String, u32>,
    known_segments: HashMap<String, u32>,
}

impl Groups {
    /// The number of the group that has these values of the keys.
    pub fn number(&mut self, keys: &Keys, values: &[Option<Datum>]) -> u32 {
        let labels: Vec<String> =
            values.iter().map(|value| value.map(Datum::label).unwrap_or_default()).collect();
        let next = self.keys.len() as u32;
        let group = *self.known_groups.entry(labels.join(BETWEEN)).or_insert(next);
        if group == next {
            let label_of =
                |at: &u32| Some(labels[keys.all.iter().position(|key| key == at)?].as_str());
            let parts: Vec<&str> = keys
                .segment_by
                .iter()
                .filter_map(label_of)
                .filter(|label| !label.is_empty())
                .collect();
            let segment =
                *self.known_segments.entry(parts.join(BETWEEN)).or_insert(self.names.len() as u32);
            self.names.extend((segment as usize == self.names.len()).then(|| parts.join(" ")));
            self.segments.push(segment);
            self.keys.push(labels);
        }
        group
    }

    /// For each group, a number that it shares with those that differ from it in one key alone.
    pub fn without(&self, key: usize) -> Vec<usize> {
        let mut firsts = HashMap::new();
        let groups = self.keys.iter().enumerate();
        groups
            .map(|(group, keys)| *firsts.entry((&keys[..key], &keys[key + 1..])).or_insert(group))
            .collect()
    }
}
