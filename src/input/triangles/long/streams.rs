//! Which cells of a long table each measure is read from.

use super::Reader;
use super::column::Column;
use super::kinds::Kind;
use super::rows::Row;
use crate::error::{Code, Note};
use crate::input::triangles::words::{PREMIUM, Words};
use crate::study::field::quoted;
use crate::triangle::Measure;

const MOST_NAMES: usize = 100;

/// Where one triangle's amounts are: a column, and for a melted table the names of its rows.
pub struct Stream<'a> {
    pub measure: Measure,
    pub column: &'a Column<'a>,
    pub heading: String,
    names: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    /// The measure that a row of a melted table names.
    pub(super) fn name_of(&self, row: &Row) -> Option<&'a str> {
        self.grid.get(row.line, self.table.measure_names?)?.text()
    }

    /// The rows that hold a stream's amounts.
    pub(super) fn rows_of(&self, stream: &Stream) -> impl Iterator<Item = &Row> {
        let is_own = |row: &&Row| {
            stream.names.is_empty()
                || self.name_of(row).is_some_and(|name| stream.names.contains(&name))
        };
        self.placed.rows.iter().filter(is_own)
    }

    /// One for each measure.
    pub(super) fn streams(&self, warnings: &mut Vec<Note>) -> Vec<Stream<'a>> {
        let melted =
            self.table.measures.values().next().map(|column| self.melted(column, warnings));
        melted.filter(|streams| !streams.is_empty()).unwrap_or_else(|| {
            self.table
                .measures
                .iter()
                .map(|(measure, column)| self.whole(*measure, column))
                .collect()
        })
    }

    fn whole(&self, measure: Measure, column: &'a Column<'a>) -> Stream<'a> {
        let table = self.table;
        // A lone column of amounts is what the title, the sheet or the file says it is.
        let said = || {
            let said = self.context.iter().find_map(|text| Words::of(text).measure());
            said.filter(|said| !said.is_balance() && !table.measures.contains_key(said))
        };
        let is_by_payment =
            table.form.has_transactions && table.development.words.measure() == Some(Measure::Paid);
        let measure = match measure {
            Measure::Loss if is_by_payment => Measure::Paid,
            Measure::Loss => said().or(self.choices.measure).unwrap_or(measure),
            named => named,
        };
        let headings: Vec<&str> =
            [column.heading].into_iter().chain(column.added.iter().map(|part| part.1)).collect();
        Stream { measure, column, heading: headings.join(" + "), names: Vec::new() }
    }

    fn melted(&self, column: &'a Column<'a>, warnings: &mut Vec<Note>) -> Vec<Stream<'a>> {
        let Some(at) = self.table.measure_names else { return Vec::new() };
        let is_ledger = self.table.form.has_transactions;
        let (mut streams, mut seen, mut unused) = (Vec::<Stream>::new(), Vec::new(), Vec::new());
        for (row, name) in self.placed.rows.iter().filter_map(|row| Some((row, self.name_of(row)?)))
        {
            if seen.contains(&name) || seen.len() == MOST_NAMES {
                continue;
            }
            seen.push(name);
            let words = Words::of(name);
            let measure = match Kind::of(&words).filter(|_| is_ledger) {
                Some(Kind::Recovery | Kind::Void) => Some(Measure::Paid),
                // A bare "Reserve" may set the balance or change it.
                Some(Kind::Reserve) if words.says_cumulative() != Some(false) => {
                    words.measure().filter(|_| words.has("case"))
                }
                _ => words.measure_in_table(),
            };
            match measure.filter(|_| !words.is_derived()).map(|measure| {
                (measure, streams.iter_mut().find(|stream| stream.measure == measure))
            }) {
                Some((measure, None)) => streams.push(Stream {
                    measure,
                    column,
                    heading: name.to_owned(),
                    names: vec![name],
                }),
                Some((_, Some(stream))) if is_ledger || Words::of(&stream.heading) == words => {
                    stream.names.push(name)
                }
                _ if words.has(PREMIUM) || words.is_derived() => {}
                _ => unused.push(Note::new(
                    Code::RowsUnused,
                    self.grid.place(row.line, at),
                    format!("the rows of {} are not used", quoted(name)),
                )),
            }
        }
        warnings.extend(unused.into_iter().filter(|_| !streams.is_empty()));
        streams
    }
}
