//! The Input and Input Tables tabs.

use super::draft::{Draft, Line, label, row};
use crate::record::index::Role;
use crate::record::saved::{Position, SavedCell, SavedTab};
use crate::record::structure::{GivenBy, RecordedSetting, RecordedTable, RecordedValue};
use crate::study::settings::{Key, Section};

fn value(cell: &SavedCell) -> Option<RecordedValue> {
    cell.number()
        .map(RecordedValue::Number)
        .or_else(|| Some(RecordedValue::Text(cell.text()?.into())))
}

/// Records where the settings and tables came from. Their values are read as any input sheet's are.
pub fn read(draft: &mut Draft) {
    if let Some((number, tab)) = draft.tab("Input") {
        draft.index(Role::Assumptions, number, Position::default(), [1, 1]);
        settings(draft, number, tab);
    }
    if let Some((number, tab)) = draft.tab("Input Tables") {
        draft.index(Role::Assumptions, number, Position::default(), [1, 1]);
        let lines: Vec<Line> = tab.rows().collect();
        let tables =
            lines.chunk_by(|a, b| row(a) + 1 == row(b)).filter_map(|lines| table(tab, lines));
        let is_unchanged = |(lines, _): &(&[Line], _)| {
            lines.iter().copied().flatten().all(|cell| !draft.is_changed(number, cell.at))
        };
        let tables: Vec<_> = tables.filter(is_unchanged).map(|(_, table)| table).collect();
        draft.record.run.tables = tables;
    }
}

fn settings(draft: &mut Draft, number: usize, tab: &SavedTab) {
    let source = tab.rows().take(8).flatten().find(|cell| cell.text() == Some("Source"));
    let (Some(source), mut sections) = (source.map(|head| head.at.column), Vec::new()) else {
        return;
    };
    for line in tab.rows() {
        if line.len() == 1 {
            sections = Section::named_in(label(line));
        }
        let keys = Key::with_label(label(line));
        let key =
            keys.iter().find(|key| keys.len() == 1 || sections.contains(&key.setting().section));
        let cell =
            tab.get(Position::new(row(line), 1)).filter(|cell| !draft.is_changed(number, cell.at));
        let Some((key, value)) = key.zip(cell.and_then(value)) else { continue };
        let sources = tab.label(row(line), source);
        // With scenarios, the sources of their values follow the first run's.
        let from = match sources.split(", ").next().unwrap_or_default() {
            "" => continue,
            "Default" => GivenBy::Default,
            "Command line" => GivenBy::CommandLine,
            place => GivenBy::Cell(place.to_owned()),
        };
        if value.accepted_by(key.field()).is_some() {
            draft.record.run.settings.push(RecordedSetting {
                label: key.lasting_label(),
                value,
                from,
            });
        }
    }
}

fn table<'a>(tab: &SavedTab, lines: &'a [Line<'a>]) -> Option<(&'a [Line<'a>], RecordedTable)> {
    let [title, help, heads, rows @ ..] = lines else { return None };
    let cells = |line: &Line| {
        heads.iter().map(|head| value(tab.get(Position::new(row(line), head.at.column))?)).collect()
    };
    let table = RecordedTable {
        title: label(title).into(),
        from: label(help).rsplit_once(" From ")?.1.trim_end_matches('.').into(),
        headings: heads.iter().map(SavedCell::label).collect(),
        rows: rows.iter().map(cells).collect(),
    };
    table.is_sound().then_some((lines, table))
}
