//! Reads settings and scenarios from the lists of labels on a sheet, and from the command line.

use super::grid::{Datum, Grid};
use super::labels::{self, Label, List};
use super::number::{self, Decimal};
use super::value;
use crate::error::{Code, Findings};
use crate::limits;
use crate::study::Study;
use crate::study::field::{plain, quoted};
use crate::study::place::{Place, Source, column_name};
use crate::study::settings::{Key, Scenario, Section, Settings};

const DISCOUNTING: &str = "payments are discounted at simulated rates, which start at \"Interest: \
                           Current Short-Term Rate\" and drift to \"Interest: Long-Term Mean\"";
/// Settings that every scenario shares with the first run.
const SHARED: [Key; 5] =
    [Key::Iterations, Key::Seed, Key::IterationShown, Key::Histogram, Key::FormatVersion];

/// Reads one sheet's settings into the study, and gives the places that they take.
///
/// `overridden` are those that the command line sets.
pub fn read(
    grid: &Grid,
    taken: &[Place],
    overridden: &[Key],
    study: &mut Study,
    findings: &mut Findings,
) -> Vec<Place> {
    let lists = labels::find(grid, taken);
    if !is_settings_sheet(grid, &lists) {
        return Vec::new();
    }
    let values = lists.iter().flat_map(|list| {
        let cells = |label: &Label| {
            grid.row(label.row)
                .from(list.value_column)
                .take_while(|(column, _)| *column < list.end_column)
        };
        list.labels.iter().flat_map(cells).map(|(_, datum)| datum)
    });
    let mut reader =
        Reader { grid, decimal: value::decimal_of(grid, values), overridden, study, findings };
    for list in &lists {
        let labels: Vec<(Key, &Label)> =
            list.labels.iter().filter_map(|label| Some((reader.key(label)?, label))).collect();
        for &(key, label) in &labels {
            reader.setting(key, label, list.value_column);
        }
        reader.scenarios(list, &labels);
        reader.unknown_labels(list, taken);
    }
    let row_of = |list: &List, label: &Label| {
        grid.area((label.row, label.column), (label.row, list.value_column))
    };
    lists.iter().flat_map(|list| list.labels.iter().map(move |label| row_of(list, label))).collect()
}

/// The sections that a sheet has settings of.
pub fn sections(grid: &Grid) -> Vec<Section> {
    let lists = labels::find(grid, &[]);
    let labels = lists
        .iter()
        .take(if is_settings_sheet(grid, &lists) { usize::MAX } else { 0 })
        .flat_map(|list| &list.labels);
    labels.flat_map(|label| &label.keys).map(|key| key.setting().section).collect()
}

/// A data sheet may have a row called "Mean" or "Average"; that does not make it a sheet of settings.
fn is_settings_sheet(grid: &Grid, lists: &[List]) -> bool {
    let name = plain(&grid.name);
    let labels = || lists.iter().flat_map(|list| &list.labels);
    let is_distinct = |label: &&Label| {
        let words = grid
            .get(label.row, label.column)
            .map_or(0, |datum| datum.label().split([' ', '-']).count());
        words > 1 && label.keys != [Key::StandardDeviation]
    };
    let is_named = ["setting", "parameter", "assumption", "option", "config"]
        .iter()
        .any(|word| name.contains(word));
    is_named || labels().filter(is_distinct).count() >= 2
}

/// The time step in years, where the cell beside it says that it is in months.
fn in_years(
    grid: &Grid,
    key: Key,
    (label, column): (&Label, u32),
    datum: Datum,
    decimal: Option<Decimal>,
) -> Option<Datum<'static>> {
    (key == Key::TimeStep).then_some(())?;
    let months = match datum {
        Datum::Number(number) => number,
        other => number::parse(other.text()?, decimal.unwrap_or(Decimal::Point))?,
    };
    let mut beside =
        [column - 1, column + 1].into_iter().filter_map(|at| grid.get(label.row, at)?.text());
    // Beside 0.083, "month" only explains the figure.
    (months >= 1.0 && beside.any(|unit| ["month", "months"].contains(&plain(unit).as_str())))
        .then_some(Datum::Number(months / 12.0))
}

struct Reader<'a> {
    grid: &'a Grid,
    decimal: Option<Decimal>,
    overridden: &'a [Key],
    study: &'a mut Study,
    findings: &'a mut Findings,
}

impl Reader<'_> {
    fn key(&mut self, label: &Label) -> Option<Key> {
        if let [key] = label.keys[..] {
            return Some(key);
        }
        let options: Vec<String> = label.keys.iter().map(|key| quoted(&key.full_label())).collect();
        let message = format!(
            "no heading above this label says which setting it is; write {}",
            options.join(" or ")
        );
        self.findings.error(
            Code::SettingAmbiguous,
            self.grid.place(label.row, label.column),
            message,
        );
        label.keys.iter().for_each(|key| self.study.settings.refuse(*key));
        None
    }

    fn setting(&mut self, key: Key, label: &Label, value_column: u32) {
        let (settings, place) =
            (&mut self.study.settings, self.grid.place(label.row, value_column));
        let section = key.setting().section;
        let heading = label.heading.as_ref().filter(|(_, sections)| sections.contains(&section));
        let start = heading
            .map_or_else(|| self.grid.place(label.row, label.column), |(place, _)| place.clone());
        settings.sections.entry(section).or_insert(start);
        // A value that sits nearer its label than the others do is still its value.
        let nearer = self
            .grid
            .row(label.row)
            .from(label.column + 1)
            .take_while(|(column, _)| *column < value_column);
        let stray = || {
            nearer.clone().find(|(_, datum)| value::read(key.field(), *datum, self.decimal).is_ok())
        };
        let Some((column, datum)) = self
            .grid
            .get(label.row, value_column)
            .map(|datum| (value_column, datum))
            .or_else(stray)
        else {
            settings.blanks.entry(key).or_insert(place);
            return;
        };
        let place = self.grid.place(label.row, column);
        let datum = in_years(self.grid, key, (label, column), datum, self.decimal).unwrap_or(datum);
        match (value::read(key.field(), datum, self.decimal), settings.given(key)) {
            (Err(_), _) if self.overridden.contains(&key) => {}
            (Err(refusal), _) => {
                self.findings.error(Code::SettingInvalid, place, refusal);
                settings.refuse(key);
            }
            (Ok(value), None) => settings.set(key, value, Source::Sheet(place)),
            (Ok(value), Some(earlier))
                if value != earlier.value && !self.overridden.contains(&key) =>
            {
                let message = format!(
                    "{} is {value} here and {} at {}; expected one value",
                    key.full_label(),
                    earlier.value,
                    earlier.source
                );
                self.findings.error(Code::SettingAmbiguous, place, message);
            }
            (Ok(_), Some(_)) => {}
        }
    }

    /// The name over a column: the nearest cell above its first value that is not itself a value.
    fn column_heading(&self, list: &List, column: u32, first_value: u32) -> Option<String> {
        let is_label_row =
            |row: u32| list.labels.binary_search_by_key(&row, |label| label.row).is_ok();
        let mut above = self.grid.lines(..first_value).rev().filter(|line| !is_label_row(line.row));
        above.find_map(|line| line.get(column)).map(Datum::label)
    }

    fn scenarios(&mut self, list: &List, labels: &[(Key, &Label)]) {
        let mut columns = std::collections::BTreeMap::<u32, Vec<(Key, u32, Datum)>>::new();
        for (key, label) in labels {
            let further = self.grid.row(label.row).from(list.value_column + 1);
            for (column, datum) in further.take_while(|(column, _)| *column < list.end_column) {
                columns.entry(column).or_default().push((*key, label.row, datum));
            }
        }
        for (column, mut cells) in columns {
            let fits = |(key, _, datum): &(Key, u32, Datum)| {
                datum
                    .text()
                    .is_none_or(|text| number::is_number(text) || key.field().word(text).is_some())
            };
            let mut name = self.column_heading(list, column, cells[0].1);
            // With no row for headings, the name stands beside the first label.
            if name.is_none()
                && !fits(&cells[0])
                && cells[1..].iter().any(fits)
                && cells[0].1 == list.labels[0].row
            {
                name = Some(cells.remove(0).2.label());
            }
            if name.as_deref().is_some_and(labels::heads_remarks) {
                continue;
            }
            if cells.iter().any(fits) {
                self.scenario(
                    name.unwrap_or_else(|| format!("Column {}", column_name(column))),
                    column,
                    &cells,
                );
            } else if let Some(name) = name {
                let message = format!(
                    "the column {} holds no value that a setting takes, so it is not run as a \
                     scenario",
                    quoted(&name)
                );
                self.findings.warn(
                    Code::SettingUnused,
                    self.grid.place(cells[0].1, column),
                    message,
                );
            }
        }
    }

    fn scenario(&mut self, name: String, column: u32, cells: &[(Key, u32, Datum)]) {
        let scenarios = &mut self.study.scenarios;
        // Lists side by side may each have a column for the same scenario.
        let is_same = |scenario: &Scenario| {
            scenario.name == name && cells.iter().all(|(key, ..)| !scenario.changes.mentions(*key))
        };
        let index = scenarios.iter().position(is_same).unwrap_or(scenarios.len());
        if index >= limits::SCENARIOS {
            return self.findings.error(
                Code::OverLimit,
                &self.grid.name,
                format!("there are more scenarios than the limit of {}", limits::SCENARIOS),
            );
        }
        if index == scenarios.len() {
            scenarios.push(Scenario { name, changes: Settings::default() });
        }
        let changes = &mut scenarios[index].changes;
        for &(key, row, datum) in cells {
            let place = self.grid.place(row, column);
            match value::read(key.field(), datum, self.decimal) {
                Ok(value) if !SHARED.contains(&key) => {
                    changes.set(key, value, Source::Sheet(place))
                }
                Ok(value) if value == self.study.settings.value(key) => {}
                Ok(_) => self.findings.warn(
                    Code::SettingUnused,
                    place,
                    format!(
                        "scenarios share their random numbers, so {} is as in the first run",
                        key.field().label
                    ),
                ),
                Err(refusal) => {
                    self.findings.error(Code::SettingInvalid, place, refusal);
                    changes.refuse(key);
                }
            }
        }
    }

    /// Warns of text in the label column that has a value beside it and is no label.
    fn unknown_labels(&mut self, list: &List, taken: &[Place]) {
        let (Some(first), Some(last)) = (list.labels.first(), list.labels.last()) else { return };
        for line in self.grid.lines(first.row.saturating_sub(2)..=last.row.saturating_add(12)) {
            let (Some(text), Some(value)) =
                (line.get(list.label_column).and_then(Datum::text), line.get(list.value_column))
            else {
                continue;
            };
            let is_known = !labels::keys_of(text).is_empty()
                || number::is_number(text)
                || plain(text) == "runsimulation";
            let Some((nearest, likeness)) = Key::nearest(text).filter(|_| !is_known) else {
                continue;
            };
            let is_heading = line.row < first.row || !Section::named_in(text).is_empty();
            let has_figure = value.text().is_none_or(number::is_number);
            if (has_figure
                || !is_heading
                || likeness > 0.85 && nearest.field().word(&value.label()).is_some())
                && !taken.iter().any(|place| place.contains(line.row, list.label_column))
            {
                let advice = match plain(text).contains("discount") {
                    true => DISCOUNTING.to_owned(),
                    false => format!("the nearest is {}", quoted(&nearest.full_label())),
                };
                let message =
                    format!("{} is not a setting, and is not used; {advice}", quoted(text));
                self.findings.warn(
                    Code::SettingUnknown,
                    self.grid.place(line.row, list.label_column),
                    message,
                );
            }
        }
    }
}

/// Reads the `Label=value` pairs of the command line.
pub fn read_overrides(pairs: &[(String, String)], findings: &mut Findings) -> Settings {
    let mut settings = Settings::default();
    for (label, text) in pairs {
        let labels = |keys: &[Key]| {
            keys.iter().map(|key| quoted(&key.full_label())).collect::<Vec<_>>().join(" or ")
        };
        let code = match Key::with_label(label).len() {
            0 => Code::SettingUnknown,
            1 => Code::SettingInvalid,
            _ => Code::SettingAmbiguous,
        };
        let refusal = match *Key::with_label(label) {
            [key] => match value::read(key.field(), Datum::Text(text.trim()), Some(Decimal::Point))
            {
                Ok(value) => {
                    settings.set(key, value, Source::CommandLine);
                    continue;
                }
                Err(refusal) => {
                    settings.refuse(key);
                    refusal
                }
            },
            [] if plain(label).contains("discount") => {
                format!("{} is not a setting; {DISCOUNTING}", quoted(label))
            }
            [] => format!(
                "{} is not a setting; the nearest is {}",
                quoted(label),
                labels(Key::nearest(label).map(|near| near.0).as_slice())
            ),
            ref keys => {
                format!("{} occurs in more than one section; write {}", quoted(label), labels(keys))
            }
        };
        findings.error(code, Source::CommandLine, refusal);
    }
    settings
}
