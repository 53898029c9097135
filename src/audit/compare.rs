//! The differences between a saved workbook and what it should be.

use super::formula::parts;
use super::saved::Saved;
use crate::error::Note;
use crate::input::{INPUT_TAB, TABLES_TAB, record};
use crate::report::fingerprints::{self, LETTERS};
use crate::sheet::{Content, Contents, Value};
use crate::study::field::quoted;
use crate::study::place::column_name;

/// A cell, as a message names it.
pub fn place(tab: &str, (row, column): (u32, u32)) -> String {
    format!("{tab}!{}{}", column_name(column), row + 1)
}

/// A cell's value as text.
pub fn text_at(contents: &Contents, at: (u32, u32)) -> String {
    contents.get(&at).and_then(|content| content.value.joined()).unwrap_or_default()
}

fn show(value: &Value) -> String {
    match value {
        Value::Text(text) => quoted(text),
        Value::Error => "an error value".into(),
        other => other.joined().unwrap_or_default(),
    }
}

/// What a cell holds, for a message.
pub fn describe(content: Option<&Content>) -> String {
    match content {
        None => "nothing".into(),
        Some(Content { formula: Some(formula), .. }) => {
            format!("the formula ={}", formula.chars().take(120).collect::<String>())
        }
        Some(content) => show(&content.value),
    }
}

/// Another program keeps 15 digits, adds up in its own order, and writes amounts in the user's own notation.
pub fn agree(found: &Value, expected: &Value, is_result: bool) -> bool {
    let letters = |text: &str| {
        text.replace(|c: char| c.is_whitespace() || is_result && ".,'’".contains(c), "")
    };
    match (found, expected) {
        (Value::Number(a), Value::Number(b)) => {
            (a - b).abs() <= 1e-9 * b.abs() + if is_result { 1e-6 } else { 1e-11 }
        }
        (Value::Text(a), Value::Text(b)) => a == b || letters(a) == letters(b),
        // A program that does not calculate saves no result.
        (Value::Blank, _) => is_result,
        _ => found == expected,
    }
}

/// The typed cells that no longer have their fingerprint.
pub fn changed_since_the_run(saved: &Saved) -> Vec<Note> {
    let Some(list) = saved.tab(fingerprints::NAME) else {
        return vec![Note::new(fingerprints::NAME, "this tab was deleted or renamed")];
    };
    let rows = || list.keys().filter(|at| at.0 as usize >= fingerprints::TOP && at.1 == 0);
    let mut notes = Vec::new();
    for (tab, contents) in &saved.tabs {
        let codes: Vec<char> = rows()
            .filter(|at| text_at(list, **at) == *tab)
            .flat_map(|at| text_at(list, (at.0, 1)).chars().collect::<Vec<_>>())
            .collect();
        if codes.is_empty() && !fingerprints::is_read_back(&text_at(contents, (0, 0))) {
            continue;
        }
        let codes: Vec<String> = codes.chunks(LETTERS).map(String::from_iter).collect();
        let cells: Vec<_> =
            contents.iter().filter(|(_, content)| content.formula.is_none()).collect();
        let differing = cells
            .iter()
            .enumerate()
            .filter(|(index, cell)| codes.get(*index) != Some(&fingerprints::code(&cell.1.value)));
        // After a cell that was filled or emptied, the codes are out of step.
        let is_in_step = cells.len() == codes.len();
        let before = notes.len();
        for (_, (at, content)) in differing.take(if is_in_step { usize::MAX } else { 1 }) {
            let label = Some(text_at(contents, (at.0, 0)))
                .filter(|label| at.1 > 0 && !label.is_empty())
                .map_or(String::new(), |label| format!(", in the row of {}", quoted(&label)));
            let what = if is_in_step {
                "this cell has changed since the run"
            } else {
                "a value was typed or deleted since the run, in this cell or just before it"
            };
            notes.push(Note::new(
                place(tab, **at),
                format!("{what}; it holds {}{label}", show(&content.value)),
            ));
        }
        notes.extend(
            (!is_in_step && notes.len() == before)
                .then(|| Note::new(tab, "this tab's last cells were emptied")),
        );
    }
    notes
}

/// Where a saved workbook is not the one that its own inputs give. Results that only follow from other differences come last.
pub fn with_rebuilt(saved: &Saved, rebuilt: &Saved) -> Vec<Note> {
    let (mut notes, mut results) = (Vec::new(), Vec::new());
    for (tab, expected) in &rebuilt.tabs {
        let Some(found) = saved.tab(tab) else {
            notes.push(Note::new(tab, "this tab was deleted or renamed"));
            continue;
        };
        for at in expected.keys().chain(found.keys().filter(|at| !expected.contains_key(at))) {
            let (is, should_be) = (found.get(at), expected.get(at));
            let is_same = match is.zip(should_be) {
                Some((
                    Content { formula: Some(a), value: is, .. },
                    Content { formula: Some(b), value, .. },
                )) if a == b || parts(a) == parts(b) => {
                    results.extend((!agree(is, value, true)).then(|| {
                        Note::new(
                            place(tab, *at),
                            format!("its formula shows {}; expected {}", show(is), show(value)),
                        )
                    }));
                    true
                }
                // A rebuilt workbook has its inputs from the saved one, so it names other sources. Their fingerprints cover those.
                Some((
                    Content { formula: None, value: is, .. },
                    Content { formula: None, value, is_remark },
                )) => {
                    *is_remark && [INPUT_TAB, TABLES_TAB].contains(&tab.as_str())
                        || agree(is, value, false)
                }
                _ => false,
            };
            notes.extend((!is_same).then(|| {
                Note::new(
                    place(tab, *at),
                    format!("found {}; expected {}", describe(is), describe(should_be)),
                )
            }));
        }
    }
    notes.extend(
        saved
            .tabs
            .iter()
            .filter(|tab| rebuilt.tab(&tab.0).is_none())
            .map(|tab| Note::new(&tab.0, "this tab is not part of the results")),
    );
    for (name, cell) in &rebuilt.names {
        let mut found =
            saved.names.iter().filter(|defined| defined.0.eq_ignore_ascii_case(name)).peekable();
        if found.peek().is_none() || found.any(|defined| parts(&defined.1) != parts(cell)) {
            notes.push(Note::new(name, format!("this defined name should stand for {cell}")));
        }
    }
    [notes, results].concat()
}

/// Where a saved workbook's inputs are not those that its source file gives.
pub fn with_source(saved: &Saved, from_source: &Saved) -> Vec<Note> {
    let has_inputs = |(name, contents): &&(String, Contents)| {
        fingerprints::is_read_back(&text_at(contents, (0, 0)))
            && ![record::SUMMARY_TAB, record::ABOUT_TAB].contains(&name.as_str())
    };
    let mut notes = Vec::new();
    for (tab, expected) in from_source.tabs.iter().filter(has_inputs) {
        let Some(found) = saved.tab(tab) else {
            notes.push(Note::new(tab, "the source gives this tab, and the workbook lacks it"));
            continue;
        };
        let is_typed = |content: &Content| content.formula.is_none() && !content.is_remark;
        let added = found.iter().filter(|(at, content)| {
            is_typed(content) && expected.get(at).is_none_or(|expected| expected.formula.is_some())
        });
        for (at, _) in expected.iter().filter(|(_, content)| is_typed(content)).chain(added) {
            let (is, should_be) = (found.get(at), expected.get(at));
            if !is.zip(should_be).is_some_and(|(is, should_be)| {
                is.formula == should_be.formula && agree(&is.value, &should_be.value, false)
            }) {
                notes.push(Note::new(
                    place(tab, *at),
                    format!("found {}; the source gives {}", describe(is), describe(should_be)),
                ));
            }
        }
    }
    notes.extend(
        saved
            .tabs
            .iter()
            .filter(has_inputs)
            .filter(|tab| from_source.tab(&tab.0).is_none())
            .map(|tab| Note::new(&tab.0, "the source does not give this tab")),
    );
    notes
}
