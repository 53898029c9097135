//! The Input and Input Tables tabs, of a results workbook or of a template.

use std::collections::BTreeMap;

use super::record::Index;
use super::{Rank, new_tab};
use crate::record::index::Role;
use crate::sheet::{self, Book, Cell, Format, Rule, Span, Tab, TabId, Table};
use crate::study::Study;
use crate::study::field::{Field, Kind, Value};
use crate::study::range_model::BASE_RUN;
use crate::study::settings::{Key, Section};
use crate::study::tables::{DataTable, TableKind};

const RESULTS_PURPOSE: &str = "The settings that were used. Change a blue cell and the formulas \
                               follow; run this workbook again to simulate afresh.";

/// What the tabs are written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose<'a> {
    Results,
    /// A template, with the line to put under its title and the settings that it offers.
    Template(&'a str, &'a [Section]),
}

/// Where the inputs stand.
#[derive(Debug, Default)]
pub struct Inputs {
    settings: BTreeMap<Key, Cell>,
    tables: BTreeMap<TableKind, Vec<Span>>,
    /// Every input, named, so that a later change to it can be noticed.
    pub watched: Vec<(String, Span)>,
}

impl Inputs {
    /// A setting's cell, which formulas call by its defined name.
    pub fn get(&self, key: Key) -> Cell {
        self.settings[&key]
    }

    /// The columns of a table, in their declared order.
    pub fn table(&self, kind: TableKind) -> Option<&[Span]> {
        self.tables.get(&kind).map(Vec::as_slice)
    }
}

fn format_of(field: &Field, value: Option<&Value>) -> Format {
    let has_fraction = value.and_then(Value::number).is_some_and(|number| number.fract() != 0.0);
    match field.kind {
        Kind::Rate => Format::Rate,
        Kind::Serial => Format::Whole,
        Kind::Date => Format::Date,
        Kind::Amount if has_fraction => Format::Cents,
        Kind::Whole | Kind::Amount => Format::Amount,
        Kind::Text if field.words.is_empty() => Format::Text,
        Kind::Number | Kind::Words | Kind::Text => Format::General,
    }
}

fn cell_value(value: Option<&Value>) -> sheet::Value {
    match value {
        Some(Value::Number(number)) => (*number).into(),
        other => other.map(Value::to_string).into(),
    }
}

fn validate(tab: &mut Tab, span: Span, field: &Field) {
    let words: Vec<String> = field.choices().map(str::to_owned).collect();
    let rule = match field.kind {
        Kind::Words => Rule::List(words),
        _ if !words.is_empty() => Rule::Suggest(words),
        Kind::Text => Rule::Any,
        Kind::Whole | Kind::Serial if field.low >= 0.0 && field.high < 1e9 => {
            Rule::Whole(field.low as i32, field.high as i32)
        }
        _ => Rule::Between(if field.above_low { field.low + 1e-9 } else { field.low }, field.high),
    };
    tab.validate(span, rule, &format!("Enter {}.", field.expected()));
}

/// Writes the settings, and the tables if there are any.
pub fn write(book: &mut Book, study: &Study, purpose: Purpose, index: &mut Index) -> Inputs {
    let mut inputs = Inputs::default();
    let id = write_settings(book, study, purpose, &mut inputs);
    index.add(Role::Assumptions, book.extent(id));
    for (key, cell) in &inputs.settings {
        index.add(Role::Setting { label: key.lasting_label() }, cell.to(*cell));
    }
    if !study.tables.is_empty() {
        let mut tab = new_tab(
            book,
            Rank::Input,
            "Input Tables",
            "Tables of assumptions. Each may have any number of rows.",
        );
        for table in &study.tables {
            write_table(&mut tab, table, purpose, &mut inputs);
        }
        let id = tab.id();
        index.add(Role::Assumptions, book.extent(id));
    }
    inputs
}

fn write_settings(book: &mut Book, study: &Study, purpose: Purpose, inputs: &mut Inputs) -> TabId {
    let line = if let Purpose::Template(line, _) = purpose { line } else { RESULTS_PURPOSE };
    let mut tab = new_tab(book, Rank::Input, "Input", line);
    let runs = 1 + study.scenarios.len();
    tab.header((Tab::TOP, 0), "Setting", Format::Text);
    tab.header((Tab::TOP, 1), if runs > 1 { BASE_RUN } else { "Value" }, Format::General);
    for (column, scenario) in (2..).zip(&study.scenarios) {
        tab.header((Tab::TOP, column), scenario.name.as_str(), Format::General);
    }
    let remarks = if purpose == Purpose::Results {
        &["Source", "What it means"][..]
    } else {
        &["What it means"]
    };
    for (column, remark) in (runs + 1..).zip(remarks) {
        tab.header((Tab::TOP, column), *remark, Format::Text);
    }
    tab.widen(runs + remarks.len(), 84.0);
    tab.freeze((Tab::TOP + 1, 0));

    let (mut row, mut section) = (Tab::TOP, None);
    // How the triangles were read matters only where the user decided it.
    let is_shown = |key: &&Key| match (key.setting().section, purpose) {
        (Section::Reading, _) => study.settings.mentions(**key),
        (section, Purpose::Results) => study.uses(section),
        (section, Purpose::Template(_, sections)) => {
            section == Section::Workbook || sections.contains(&section)
        }
    };
    for &key in Key::ALL.iter().filter(is_shown) {
        let setting = key.setting();
        if section.replace(setting.section) != Some(setting.section) {
            row += if row == Tab::TOP { 1 } else { 2 };
            tab.heading((row, 0), setting.section.heading());
        }
        row += 1;
        tab.label((row, 0), setting.field.label);
        let changes = || study.scenarios.iter().map(|scenario| scenario.changes.given(key));
        let own = study.settings.value(key);
        let values =
            std::iter::once(Some(&own)).chain(changes().map(|given| given.map(|g| &g.value)));
        for (column, value) in (1..).zip(values) {
            tab.input((row, column), cell_value(value), format_of(&setting.field, value));
        }
        let cells = tab.span((row, 1), 1, runs);
        validate(&mut tab, cells, &setting.field);
        inputs.settings.insert(key, tab.book.define(setting.name, cells.at(0)));
        inputs.watched.push((key.full_label(), cells));
        if purpose == Purpose::Results {
            let sources = std::iter::once(study.settings.provenance(key))
                .chain(changes().flatten().map(|given| &given.provenance));
            let sources: Vec<String> = sources.map(ToString::to_string).collect();
            tab.simulated((row, runs + 1), sources.join(", "), Format::Text);
        }
        let is_spent = purpose == Purpose::Results && setting.section == Section::Reading;
        let help = if is_spent {
            "Applied when the input was read. To change it, run the original input."
        } else {
            setting.field.help
        };
        tab.simulated((row, runs + remarks.len()), help, Format::Text);
    }
    tab.id()
}

fn write_table(tab: &mut Tab, table: &DataTable, purpose: Purpose, inputs: &mut Inputs) {
    let (spec, top) = (table.kind.spec(), tab.bottom() + 1);
    tab.heading((top, 0), spec.title);
    let source = if purpose == Purpose::Results {
        format!(" From {}.", table.provenance)
    } else {
        String::new()
    };
    tab.note((top + 1, 0), format!("{}{source}", spec.help));
    let mut columns = Table::of_columns((top + 2, 0), table.rows.len());
    let mut spans = Vec::new();
    for (index, column) in spec.columns.iter().enumerate() {
        let value = |row: usize| table.rows[row].values[index].as_ref();
        let formats = (0..table.rows.len()).map(|row| format_of(&column.field, value(row)));
        let format = formats.max_by_key(|format| format.decimals()).unwrap_or(Format::General);
        let span = columns.inputs(tab, column.field.label, format, |row| cell_value(value(row)));
        tab.widen(index, 14.0);
        validate(tab, span, &column.field);
        inputs.watched.push((format!("{}: {}", spec.title, column.field.label), span));
        spans.push(span);
    }
    inputs.tables.insert(table.kind, spans);
}
