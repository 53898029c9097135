//! Which columns of a table are its origins and its development.

use super::profile::Profile;
use crate::input::layout::labels::{self, Label};
use crate::input::layout::periods::CalendarLabel;
use crate::input::layout::table::TimeColumn;
use crate::input::lexicon::Meaning::*;
use crate::study::field::plain;
use crate::study::settings::Named;

/// The two columns.
#[derive(Clone, Copy, Debug)]
pub struct Times {
    pub origin: TimeColumn,
    pub development: TimeColumn,
    /// Whether their headings say so, and not their numbers alone.
    pub are_named: bool,
}

fn is_time(column: &Profile) -> bool {
    let is_amount = column.words.says_any(&[Paid, Incurred, Case, Count, Premium, Cumulative])
        && !column.words.says_any(&[Date, Length, Development])
        || column.words.mentions(Cumulative) && !column.words.says_any(&[Development, Origin]);
    (column.is_calendar() || column.is_counts() && !column.words.says(Identifier)) && !is_amount
}

fn as_origin(column: &Profile) -> u8 {
    let words = &column.words;
    match words.strength(Origin) {
        _ if words.says_any(&[Development, Valuation]) && words.strength(Origin) < 3 => 0,
        3 if words.says(Development) && column.is_counts() => 0,
        0 if words.says(Incurred) && column.is_calendar() => 6,
        0 if words.is_just(Length) && column.is_calendar() => 2,
        0 => 0,
        strength => 2 * strength + u8::from(column.is_calendar()),
    }
}

fn as_development(column: &Profile) -> u8 {
    let words = &column.words;
    let by_words = match () {
        () if words.says_any(&[Valuation, Development]) => 8,
        () if words.says_any(&[Transaction, Paid]) => 7,
        () if words.says_any(&[CloseDate, Closed]) => 4,
        () if words.says_any(&[ReportDate, Reported, Origin]) => 0,
        () if words.strength(Development) + words.strength(Paid) > 0
            || words.is_just(Length)
            || words.is_just(Date) =>
        {
            2
        }
        () => 0,
    };
    // A date leaves nothing open, as a lag does.
    if by_words > 0 { 2 * by_words + u8::from(column.is_calendar()) } else { 0 }
}

/// Whether no row's development comes before its origin, and origins have several.
fn can_develop(origin: &Profile, development: &Profile) -> bool {
    let pairs = || {
        origin
            .labels
            .iter()
            .zip(&development.labels)
            .filter_map(|(origin, development)| origin.zip(*development))
    };
    let is_early = |(origin, development): &(Label, Label)| {
        origin.is_calendar()
            && development.is_calendar()
            && development.position() + 11 < origin.position()
    };
    let varies = pairs().any(|(a, b)| pairs().take(50).any(|(other, c)| other == a && c != b));
    (origin.distinct > 1 || origin.words.says(Origin))
        && development.distinct > 1
        && 10 * pairs().filter(is_early).count() <= pairs().count()
        && (varies || origin.words.says(Origin))
}

/// The column beside a column of years that has their quarters or months.
fn part_beside(year: &Profile, columns: &[Profile]) -> Option<u32> {
    let is_year = |label: &Label| matches!(label, Label::Calendar(CalendarLabel::Period(_, 12)));
    let next = columns
        .iter()
        .find(|column| column.at == year.at + 1)
        .filter(|_| year.labels.iter().flatten().all(is_year))?;
    let is_same_role = [Origin, Development, Valuation, Paid, Transaction]
        .into_iter()
        .all(|role| !next.words.says(role) || year.words.says(role));
    let are_parts = next
        .cells
        .iter()
        .flatten()
        .all(|datum| labels::part_of_year(*datum, next.words.months()).is_some());
    (is_same_role && are_parts && next.filled() > 0).then_some(next.at)
}

/// The column that a setting names. `Err` if the table has none of that name.
pub fn named<'a, 'c>(
    setting: &Named,
    columns: &'a [Profile<'c>],
) -> Result<Option<&'a Profile<'c>>, ()> {
    let Named::Text(name) = setting else { return Ok(None) };
    columns.iter().find(|column| plain(&column.words.text) == plain(name)).map(Some).ok_or(())
}

/// Chooses the two columns, where they are not given.
pub fn choose(columns: &[Profile], given: [Option<&Profile>; 2]) -> Option<Times> {
    let parts: Vec<u32> = columns
        .iter()
        .filter(|column| is_time(column))
        .filter_map(|column| part_beside(column, columns))
        .collect();
    let times: Vec<&Profile> =
        columns.iter().filter(|column| is_time(column) && !parts.contains(&column.at)).collect();
    let [origins, developments] =
        given.map(|given| given.map_or(times.clone(), |given| vec![given]));
    let pairs = origins
        .iter()
        .flat_map(|origin| developments.iter().map(move |development| (*origin, *development)))
        .filter(|(origin, development)| origin.at != development.at);
    let scores = |(origin, development): (&Profile, &Profile)| {
        [
            if given[0].is_some() { 9 } else { as_origin(origin) },
            if given[1].is_some() { 20 } else { as_development(development) },
        ]
    };
    let is_possible = |&(origin, development): &(&Profile, &Profile)| {
        let [as_origin, as_development] = scores((origin, development));
        // A column that no heading explains must have no other meaning, and fit by its numbers.
        let is_unnamed = |column: &Profile| {
            !column.words.says_any(&[ReportDate, Reported, Origin, Amount, Count])
                && !column.is_index()
        };
        let fits = (as_origin > 0 || is_unnamed(origin) && origin.is_calendar())
            && (as_development > 0
                || is_unnamed(development)
                    && (development.is_calendar()
                        || 2 * development.distinct < development.filled()));
        fits && (given[1].is_some() || can_develop(origin, development))
    };
    let (origin, development) =
        pairs.filter(is_possible).rev().max_by_key(|pair| scores(*pair).iter().sum::<u8>())?;
    let [origin_column, development_column] = [origin, development]
        .map(|column| TimeColumn { at: column.at, part: part_beside(column, columns) });
    Some(Times {
        origin: origin_column,
        development: development_column,
        are_named: scores((origin, development)).iter().all(|score| *score > 0),
    })
}

/// Whether a development column dates transactions, so that a cell may have any number of rows.
pub fn is_listing(origin: &Profile, development: &Profile, rows: usize) -> bool {
    let is_by_day = |column: &Profile| {
        column
            .labels
            .iter()
            .flatten()
            .any(|label| matches!(label, Label::Calendar(named) if !named.is_boundary()))
            || column.labels.iter().all(Option::is_none)
    };
    let is_of_transactions = development.words.says_any(&[Transaction, Paid, CloseDate, Closed])
        && !development.words.says_any(&[Development, Valuation]);
    is_by_day(development) && !development.words.says(Valuation)
        || is_of_transactions
            && (is_by_day(origin)
                || rows > 2 * origin.distinct * development.distinct
                || development.words.says(CloseDate))
}
