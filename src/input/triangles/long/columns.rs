//! Finds a long table or a claim listing, and what each of its columns is for.

use std::collections::BTreeMap;

use super::column::{CLOSING, Column, REPORTING, TRANSACTION, VALUATION, words_of};
use super::extent;
use super::keys::Keys;
use super::kinds::Kind;
use super::picker::{Picker, named};
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::axes::age;
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::words::{self, DEVELOPMENT, ORIGIN, PERIOD};
use crate::study::field::{plain, quoted};
use crate::study::place::Place;
use crate::study::segment::ByOrigin;
use crate::study::settings::{Key, Settings};
use crate::triangle::Measure;

/// How many rows are looked at to tell what a column holds.
pub const SAMPLE: usize = 400;

/// What kind of table it is.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// Whether each row is a claim or a transaction, so that rows are added up.
    pub is_listing: bool,
    /// Whether its amounts happen on their date, and are not a position at it.
    pub has_transactions: bool,
    /// The column that numbers the claims.
    pub ids: Option<u32>,
    /// Whether no claim has a second row.
    pub has_unique_rows: bool,
}

/// What a table's columns are for.
#[derive(Clone, Debug)]
pub struct Columns<'a> {
    /// The headings and all rows.
    pub place: Place,
    pub form: Form,
    pub origin: Column<'a>,
    pub development: Column<'a>,
    pub measures: BTreeMap<Measure, Column<'a>>,
    pub by_origin: BTreeMap<ByOrigin, Column<'a>>,
    pub keys: Keys,
    /// In a table with one column of values: the column that names each row's measure.
    pub measure_names: Option<u32>,
    /// In a listing: the columns that may mark a row as a recovery, a reserve or void.
    pub kinds: Vec<Column<'a>>,
    /// In a listing with one row for each claim: the dates by which claims are counted.
    pub counted: Vec<(Measure, Column<'a>)>,
    /// Every heading, for saying which a setting could name.
    pub headings: Vec<String>,
    /// What to say of the columns that are not read.
    pub warnings: Vec<Note>,
    pub passed_over: Vec<Note>,
}

impl Columns<'_> {
    /// Whether a row has a figure for any measure.
    pub fn has_amounts(&self, line: Line) -> bool {
        self.measures.values().any(|column| line.get(column.at).is_some_and(is_figure))
    }
}

impl Form {
    fn of(free: &[Column], times: Option<&(Column, Column)>, rows: usize) -> Self {
        let ids = free.iter().find(|column| column.has_ids(rows));
        let is_listing = ids.is_some()
            || times.is_some_and(|(origin, later)| origin.has_days() || later.has_days());
        let is_event = |later: &Column| {
            later.has_times() && !later.words.has(VALUATION) && !later.words.has(DEVELOPMENT)
        };
        Self {
            is_listing,
            has_transactions: is_listing && times.is_some_and(|(_, later)| is_event(later)),
            ids: ids.map(|column| column.at),
            has_unique_rows: ids.or(free.first()).is_some_and(|column| column.distinct() == rows),
        }
    }

    /// Whether a measure's amounts belong to their row's date. In a list of claims only payments do; reserves are today's.
    pub fn dates(self, measure: Measure) -> bool {
        !self.has_transactions
            || measure == Measure::Paid
            || !self.has_unique_rows && measure.is_amount()
    }
}

/// The table whose headings are these cells, if they head one.
pub fn find<'a>(
    grid: &'a Grid,
    row: u32,
    headings: &[(u32, Datum<'a>)],
    settings: &Settings,
) -> Option<Result<Columns<'a>, Note>> {
    let texts = || headings.iter().filter_map(|(at, datum)| Some((*at, datum.text()?)));
    let names_time = |(_, text): (u32, &str)| {
        [ORIGIN, PERIOD].iter().any(|list| words_of(text).has(list))
            || named(settings, Key::OriginColumn).is_some_and(|name| plain(name) == plain(text))
    };
    let ages = headings.iter().filter(|(_, datum)| age(*datum).is_some());
    (texts().any(names_time) && ages.count() < 2).then_some(())?;
    // Of two rows of headings, the lower one heads the table.
    let below = || {
        texts().map(|(at, _)| {
            Some((
                at,
                grid.get(row + 1, at)?.text().filter(|text| !text.contains(char::is_numeric))?,
            ))
        })
    };
    if below().all(|cell| cell.is_some()) && below().flatten().any(names_time) {
        return None;
    }
    let mut place = grid.area((row, headings.first()?.0), (u32::MAX - 8, headings.last()?.0));
    let sample: Vec<Line> = extent::first_rows(grid, &place).take(SAMPLE).collect();
    let all_headings: Vec<String> = texts().map(|(_, text)| text.to_owned()).collect();

    let mut columns: Vec<Column> = texts().map(|heading| Column::of(heading, &sample)).collect();
    add_upper_headings(grid.row(row.wrapping_sub(1)), &mut columns);
    let mut picker = Picker::new(columns, sample.len(), settings);
    let times = picker.times();
    let form = Form::of(&picker.free, times.as_ref(), sample.len());
    let by_origin = picker.by_origin(form);
    let mut amounts = picker.amounts(form);
    if let Some((key, name)) = picker.misnamed.filter(|_| sample.len() > 2) {
        let label = key.field().label;
        let message = format!(
            "{label} is {}, and this table has no such column; it has {}",
            quoted(name),
            all_headings.join(", ")
        );
        let headings = grid.area(place.first, (row, place.last.1));
        return Some(Err(
            Note::new(Code::ColumnUnclear, headings, message).decided_by(label, &all_headings)
        ));
    }
    let (origin, development) = times.filter(|(origin, _)| {
        let repeats = origin.distinct() < sample.len() || origin.filled() == SAMPLE;
        sample.len() > 2 && (form.is_listing || repeats)
    })?;
    let figures: Vec<u32> = amounts.measures.values().map(|column| column.at).collect();
    let rows_apart;
    (place.last.0, rows_apart) =
        extent::last_row(grid, &place, [&origin, &development], &figures, form.is_listing);
    if !amounts.candidates.is_empty() {
        let message = format!(
            "any of the columns {} may hold the losses; name one in Loss Column, Paid Column or \
             Reported Column",
            amounts.candidates.join(", ")
        );
        return Some(Err(Note::new(Code::ColumnUnclear, &place, message)
            .decided_by(Key::LossColumn.field().label, &amounts.candidates)));
    }
    (!amounts.measures.is_empty()).then_some(())?;
    let is_loss_run = form.has_transactions
        && amounts.measures.contains_key(&Measure::Paid)
        && development.words.has(REPORTING)
        && !development.words.has(TRANSACTION)
        && !development.words.has("reporting")
        && named(settings, Key::DevelopmentColumn).is_none();
    if is_loss_run {
        return Some(Err(undated_payments(&place, development.heading)));
    }

    let keys = match Keys::of(grid, &place, &picker.free, &sample, form, settings) {
        Ok(keys) => keys,
        Err(note) => return Some(Err(note)),
    };
    let (mut warnings, passed_over) = picker.leftovers(grid, row, form, &mut amounts.measures);
    warnings.extend(rows_apart);
    let is_spare = |heading: &String| {
        words::subject(heading) == *heading
            || picker.free.iter().any(|column| column.heading == heading)
    };
    Some(Ok(Columns {
        counted: counted(&picker.free, &development, form),
        kinds: picker
            .free
            .iter()
            .filter(|column| Kind::may_be_under(&column.words))
            .chain(&amounts.names)
            .cloned()
            .collect(),
        headings: all_headings.into_iter().filter(is_spare).collect(),
        measures: amounts.measures,
        measure_names: amounts.names.map(|column| column.at),
        place,
        form,
        origin,
        development,
        by_origin,
        keys,
        warnings,
        passed_over,
    }))
}

/// Where headings take two rows, adds the upper words to those of the columns of figures. A merged cell spans those to its right.
fn add_upper_headings(upper: Line, columns: &mut [Column]) {
    let text_over = |column: &Column| upper.get(column.at)?.text().filter(|text| text.len() < 40);
    let (count, is_full) = (
        columns.iter().filter_map(text_over).count(),
        columns.iter().all(|column| text_over(column).is_some()),
    );
    // A title starts over the first column, and stands alone or with a date.
    if count == 0 || !is_full && text_over(&columns[0]).is_some() {
        return;
    }
    let (mut over, headings): (_, Vec<&str>) =
        (None, columns.iter().map(|column| column.heading).collect());
    for column in columns {
        over = text_over(column).or(over);
        let occurs_twice =
            headings.iter().filter(|heading| **heading == column.heading).count() > 1;
        let is_bare = occurs_twice
            || column.words.measure().is_none_or(Measure::is_count) && column.words.all().len() < 3;
        if let Some(over) =
            over.filter(|_| (is_full || is_bare && count > 1) && column.is_numeric())
        {
            column.words = words_of(&format!("{over} {}", column.heading));
        }
    }
}

/// A loss run at one date says how much has been paid on each claim, but not when.
fn undated_payments(place: &Place, reported: &str) -> Note {
    let message = format!(
        "this list gives no date for its payments, so it shows no development; add the payment \
         dates, or the same list at earlier valuation dates. To treat each claim as paid on its \
         {reported}, name that in Development Column"
    );
    Note::new(Code::NoDevelopment, place, message)
        .decided_by(Key::DevelopmentColumn.field().label, &[reported])
}

fn counted<'a>(
    free: &[Column<'a>],
    development: &Column<'a>,
    form: Form,
) -> Vec<(Measure, Column<'a>)> {
    let dated = |(measure, list)| {
        let mut columns = free.iter().chain([development]);
        Some((
            measure,
            columns.find(|column| column.words.has(list) && column.has_times())?.clone(),
        ))
    };
    let lists_claims = form.has_transactions && form.ids.is_some() && form.has_unique_rows;
    [(Measure::ReportedCount, REPORTING), (Measure::ClosedCount, CLOSING)]
        .into_iter()
        .filter(|_| lists_claims)
        .filter_map(dated)
        .collect()
}
