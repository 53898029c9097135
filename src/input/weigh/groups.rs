//! Which columns split a table into segments.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::profile::Profile;
use super::titles;
use crate::error::{Code, Note};
use crate::input::grid::Datum;
use crate::input::layout::labels::Label;
use crate::input::layout::table::{Group, Table};
use crate::input::lexicon::{Meaning, Words};
use crate::limits;
use crate::study::field::{plain, quoted};
use crate::study::settings::Named;

/// A column's values, each by a number, and their names.
#[derive(Clone, Debug, Default)]
pub struct Coded {
    pub codes: Vec<u32>,
    pub names: Vec<String>,
}

/// A name in one Unicode form, with single plain spaces.
fn tidy(name: &str) -> String {
    name.nfkc().collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Numbers a column's values. With `fills_down`, a blank takes the value above, as in a pivot.
pub fn coded(table: &Table, at: u32, fills_down: bool, keeps_case: bool) -> Coded {
    let (mut coded, mut by_cell, mut by_name, mut above) =
        (Coded::default(), HashMap::new(), HashMap::new(), None);
    for line in table.lines() {
        let datum = line.get(at).or(above);
        above = datum.filter(|_| fills_down);
        let key = match datum {
            Some(Datum::Number(number)) => (number.to_bits(), ""),
            other => (0, other.and_then(Datum::text).unwrap_or_default()),
        };
        let code = by_cell.entry(key).or_insert_with(|| {
            let name = datum.map(Datum::label).unwrap_or_default();
            let name =
                if name.bytes().all(|byte| byte.is_ascii_graphic()) { name } else { tidy(&name) };
            *by_name
                .entry(if keeps_case {
                    name.clone()
                } else {
                    name.trim_end_matches('.').to_lowercase()
                })
                .or_insert_with(|| {
                    coded.names.push(name);
                    coded.names.len() as u32 - 1
                })
        });
        coded.codes.push(*code);
    }
    coded
}

/// One number for each pair of numbers, in the order in which they first occur.
fn combined<T: std::hash::Hash + Eq>(pairs: impl Iterator<Item = T>) -> (Vec<u32>, usize) {
    let mut numbers = HashMap::new();
    let codes = pairs
        .map(|pair| {
            let next = numbers.len() as u32;
            *numbers.entry(pair).or_insert(next)
        })
        .collect();
    (codes, numbers.len())
}

/// Whether a column names sides of reinsurance or currencies, which are never added up.
fn keeps_apart(column: &Profile, is_converted: bool) -> bool {
    let values = column.values();
    let sides = values
        .iter()
        .filter_map(|words| titles::side(words).filter(|_| words.count() <= 3))
        .collect::<HashSet<_>>();
    values.len() > 1
        && (sides.len() > 1 || !is_converted && column.words.says(Meaning::CurrencyColumn))
}

/// A row's origin, its development, and the number of its measure.
type RowCell = (Option<Label>, Option<Label>, u32);

/// What the keys are chosen from.
pub struct Keys<'a, 'c> {
    pub table: &'a Table<'c>,
    /// The columns that have no other role.
    pub free: Vec<&'a Profile<'c>>,
    /// Each row's cell. `None` in a listing.
    pub cells: Option<Vec<RowCell>>,
    /// Whether the amounts' heading names one currency for all.
    pub is_converted: bool,
}

/// The segments of a table, each row's, and the columns that make them.
pub struct Grouping {
    pub groups: Vec<Group>,
    pub group_of: Vec<Option<u32>>,
    pub columns: Vec<u32>,
}

impl Keys<'_, '_> {
    fn sections(&self) -> Coded {
        let (table, mut coded) = (self.table, Coded::default());
        let first = table
            .sections
            .first()
            .is_none_or(|(row, _)| *row > 0)
            .then(|| (0, table.titles.first().cloned().unwrap_or_default()));
        let sections: Vec<(usize, String)> =
            first.into_iter().chain(table.sections.iter().cloned()).collect();
        coded.codes = (0..table.lines().count())
            .map(|row| sections.partition_point(|(start, _)| *start <= row) as u32 - 1)
            .collect();
        coded.names = sections.into_iter().map(|(_, title)| title).collect();
        coded
    }

    /// The columns that name lines of business, and then those without which two rows would share a cell.
    fn detect(&self) -> Vec<(Option<u32>, Coded)> {
        let is_line = |column: &Profile| {
            column.is_text()
                && column.words.says(Meaning::LineColumn)
                && !column.words.says(Meaning::Identifier)
        };
        let code = |column: &Profile, keeps_case| {
            (Some(column.at), coded(self.table, column.at, self.cells.is_some(), keeps_case))
        };
        let apart = self.free.iter().filter(|column| keeps_apart(column, self.is_converted));
        let mut line: Vec<&&Profile> = self
            .free
            .iter()
            .filter(|column| {
                is_line(column)
                    && !keeps_apart(column, self.is_converted)
                    && (self.cells.is_some() || column.distinct <= 30)
            })
            .collect();
        // A listing is split by one column: that whose heading says nothing else.
        if self.cells.is_none() {
            line.sort_by_key(|column| !column.words.is_just(Meaning::LineColumn));
            line.truncate(1);
        }
        let mut keys: Vec<_> =
            line.into_iter().chain(apart).map(|column| code(column, false)).collect();
        let Some(cells) = &self.cells else { return keys };
        let (mut codes, mut count) =
            keys.iter().fold(combined(cells.iter()), |(codes, _), (_, key)| {
                combined(codes.iter().zip(&key.codes))
            });
        let is_key = |column: &&&Profile| {
            (column.is_text() || column.words.says_any(&[Meaning::Identifier, Meaning::LineColumn]))
                && 2 * column.distinct
                    <= column.filled().max(4) + 600 * usize::from(cells.len() > 2000)
        };
        let mut others: Vec<&&Profile> = self.free.iter().filter(is_key).collect();
        others.sort_by_key(|column| !column.is_text());
        let titled = (!self.table.sections.is_empty()).then(|| (None, self.sections()));
        let trials = titled
            .into_iter()
            .chain(others.iter().map(|column| code(column, false)))
            .chain(others.iter().map(|column| code(column, true)));
        for key in trials {
            if count == cells.len() {
                break;
            }
            let (finer, more) = combined(codes.iter().zip(&key.1.codes));
            if more > count {
                keys.retain(|(at, _)| *at != key.0);
                keys.push(key);
                (codes, count) = (finer, more);
            }
        }
        // A code that goes with a name is part of the segment's name.
        for (at, own) in others
            .iter()
            .filter(|column| column.words.says(Meaning::Identifier))
            .map(|column| code(column, false))
        {
            let goes_with = |(other, key): &(Option<u32>, Coded)| {
                *other != at && key.names.len() > 1 && key.codes == own.codes
            };
            if keys.iter().any(goes_with) && keys.iter().all(|key| key.0 != at) {
                keys.push((at, own));
            }
        }
        keys.sort_by_key(|(at, _)| *at);
        keys
    }

    /// Splits the table by the setting, or as its columns show.
    pub fn split(&self, setting: &Named) -> Result<Grouping, Note> {
        let listed = |name: &str| {
            let column = self
                .free
                .iter()
                .find(|column| plain(&column.words.text) == plain(name))
                .ok_or_else(|| {
                let options: Vec<&str> =
                    self.free.iter().map(|column| column.words.text.as_str()).collect();
                Note::new(
                    Code::ColumnUnclear,
                    self.table.place(),
                    format!(
                        "Segment By names {}, and this table has no such column to spare; it has \
                         {}",
                        quoted(name.trim()),
                        options.join(", ")
                    ),
                )
            })?;
            Ok::<_, Note>((
                Some(column.at),
                coded(self.table, column.at, self.cells.is_some(), false),
            ))
        };
        let mut keys = match setting {
            Named::Detected => self.detect(),
            Named::None => Vec::new(),
            Named::Text(list) => list.split([',', ';']).map(listed).collect::<Result<_, _>>()?,
        };
        // Whatever the setting says, these are never added up.
        let has_salvage = |column: &Profile| {
            self.cells.is_some()
                && column.distinct > 1
                && column.values().iter().any(|words| words.is_just(Meaning::Salvage))
        };
        for column in self
            .free
            .iter()
            .filter(|column| keeps_apart(column, self.is_converted) || has_salvage(column))
        {
            if keys.iter().all(|(at, _)| *at != Some(column.at)) {
                keys.push((
                    Some(column.at),
                    coded(self.table, column.at, self.cells.is_some(), false),
                ));
            }
        }
        let rows = self.table.lines().count();
        let (codes, count) = keys.iter().fold((vec![0; rows], 1), |(codes, _), (_, key)| {
            combined(codes.iter().zip(&key.codes))
        });
        if count > limits::SEGMENTS {
            return Err(Note::new(
                Code::OverLimit,
                self.table.place(),
                format!(
                    "this table is over the limit of {} segments; Segment By can add some up",
                    limits::SEGMENTS
                ),
            ));
        }
        let mut groups = Vec::new();
        for (row, code) in codes.iter().enumerate() {
            if *code as usize == groups.len() {
                groups.push(self.group(
                    keys.iter().map(|(at, key)| (*at, key.names[key.codes[row] as usize].as_str())),
                ));
            }
        }
        let (columns, mut group_of): (Vec<u32>, Vec<_>) = (
            keys.iter().filter_map(|(at, _)| *at).collect(),
            codes.into_iter().map(Some).collect(),
        );
        // In a column that makes no segments, rows of totals would be added to their parts.
        for column in self.free.iter().filter(|column| {
            !columns.contains(&column.at)
                && column.distinct > 1
                && column
                    .values()
                    .iter()
                    .any(|words| words.is_just(Meaning::Total) && words.says(Meaning::Total))
        }) {
            let values = coded(self.table, column.at, false, false);
            let is_total: Vec<bool> = values
                .names
                .iter()
                .map(|name| Words::read(name))
                .map(|words| words.is_just(Meaning::Total) && words.says(Meaning::Total))
                .collect();
            group_of
                .iter_mut()
                .zip(&values.codes)
                .filter(|(_, code)| is_total[**code as usize])
                .for_each(|(group, _)| *group = None);
        }
        Ok(Grouping { groups, group_of, columns })
    }

    fn group<'n>(&self, values: impl Iterator<Item = (Option<u32>, &'n str)>) -> Group {
        let (mut group, mut names, mut line) =
            (Group { is_in_total: true, ..Group::default() }, Vec::new(), Vec::new());
        for (at, value) in values.filter(|(_, value)| !value.is_empty()) {
            let (words, heading) = (
                Words::read(value),
                self.free.iter().find(|column| Some(column.at) == at).map(|column| &column.words),
            );
            // A company may have "Direct" in its name, so a longer value names a side only by its last word.
            let side = titles::side(&words).filter(|_| {
                words.name().is_empty()
                    || !heading.is_some_and(|heading| heading.says(Meaning::NameColumn))
                        && words
                            .each()
                            .last()
                            .is_some_and(|last| titles::side(&Words::read(last)).is_some())
            });
            group.side = group.side.or(side);
            group.component =
                group.component.or(titles::component(&words).filter(|_| words.name().is_empty()));
            group.currency = group.currency.or_else(|| {
                heading
                    .filter(|heading| heading.says(Meaning::CurrencyColumn))
                    .map(|_| titles::currency(&words).unwrap_or(value.into()))
            });
            group.is_in_total &= !(words.is_just(Meaning::Total) && words.says(Meaning::Total)
                || words.strength(Meaning::Total) == 3 && words.count() <= 4);
            names.push(value.to_owned());
            line.push(if side.is_some() { words.name() } else { value.to_owned() });
        }
        Group { name: names.join(" "), line: line.join(" ").trim().to_owned(), ..group }
    }
}
