//! Joins the sheets of one table: the same headings, over other periods.

use super::profile::profiles;
use super::times;
use crate::error::Note;
use crate::input::layout::choices::Choices;
use crate::input::layout::labels::Label;
use crate::input::layout::periods::CalendarLabel;
use crate::input::layout::rows::column_labels;
use crate::input::layout::table::Table;
use crate::input::lexicon::{Meaning, Words};
use crate::study::settings::Settings;

/// The first and last position of a table's origins, and of its dates.
fn spans(table: &Table, settings: &Settings, choices: &Choices) -> Option<[(i32, i32); 2]> {
    let (columns, values) = (profiles(table), settings.values());
    let given = [&values.origin_column, &values.development_column]
        .map(|setting| times::named(setting, &columns).ok().flatten());
    // A sheet may hold one origin or one date, so its headings alone must tell.
    let by_heading = |meanings: &[Meaning]| {
        columns.iter().find(|column| {
            column.words.says_any(meanings) && (column.is_calendar() || column.is_counts())
        })
    };
    let origin = given[0].or_else(|| by_heading(&[Meaning::Origin]))?;
    let times = times::choose(
        &columns,
        [
            Some(origin),
            given[1].or_else(|| {
                by_heading(&[
                    Meaning::Valuation,
                    Meaning::Transaction,
                    Meaning::Paid,
                    Meaning::Development,
                ])
            }),
        ],
    )?;
    let span = |column| {
        let labels = column_labels(table, column, false, choices).each;
        let days = || {
            labels.iter().flatten().map(|label| {
                32 * label.position()
                    + if let Label::Calendar(CalendarLabel::Day(date)) = label {
                        i32::from(date.day)
                    } else {
                        0
                    }
            })
        };
        days().min().zip(days().max())
    };
    Some([span(times.origin)?, span(times.development)?])
}

/// The tables, each with its notices. Those on sheets that name no line of business, and that do not overlap, are one.
pub fn joined<'a>(
    tables: Vec<Table<'a>>,
    notices: Vec<(usize, Note)>,
    settings: &Settings,
    choices: &Choices,
) -> Vec<(Table<'a>, Vec<Note>)> {
    let mut joined: Vec<(Table, Vec<Note>)> = Vec::new();
    let mut covered: Option<[(i32, i32); 2]> = None;
    let headings = |table: &Table| {
        table
            .columns
            .iter()
            .map(|column| (column.at, column.words.text.to_lowercase()))
            .collect::<Vec<_>>()
    };
    let name = |table: &Table| {
        [&*table.grid().name]
            .into_iter()
            .chain(table.titles.first().map(String::as_str))
            .map(|text| Words::read(text).name().replace(|c: char| !c.is_alphabetic(), ""))
            .collect::<Vec<_>>()
    };
    for (number, table) in tables.into_iter().enumerate() {
        let own: Vec<Note> = notices
            .iter()
            .filter(|(table, _)| *table == number)
            .map(|(_, notice)| notice.clone())
            .collect();
        let before = joined.last_mut().filter(|(before, _)| {
            before.grid().name != table.grid().name
                && headings(before) == headings(&table)
                && name(before) == name(&table)
        });
        let Some((before, earlier_notices)) = before else {
            covered = None;
            joined.push((table, own));
            continue;
        };
        let both = covered
            .or_else(|| spans(before, settings, choices))
            .zip(spans(&table, settings, choices));
        covered = both
            .filter(|(then, now)| {
                (0..2).any(|k| {
                    then[k].1 <= now[k].0
                        && then[k] != now[k]
                        && (then[k].1 < now[k].0 || now[k].0 % 32 > 1 && now[k].0 % 32 < 28)
                        || now[k].1 < then[k].0
                })
            })
            .map(|(then, now)| [0, 1].map(|k| (then[k].0.min(now[k].0), then[k].1.max(now[k].1))));
        if covered.is_some() {
            before.sheets.extend(table.sheets);
            earlier_notices.extend(own);
        } else {
            joined.push((table, own));
        }
    }
    joined
}
