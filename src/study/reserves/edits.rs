//! What each edited data cell does to the reserve.

use crate::error::{Code, Note};
use crate::reserving::review::{Assumptions, Review};
use crate::study::Study;
use crate::study::history::{AsRead, DataEdit};

/// Further edits of a segment share one notice.
const MOST_NAMED: usize = 10;

/// A notice for each edit, with what was read and the effect on the reserve.
pub fn notices(study: &Study, assumptions: &Assumptions) -> Vec<Note> {
    let mut edits: Vec<&DataEdit> = study.history.edits.iter().collect();
    edits.sort_by_key(|edit| edit.segment);
    let mut notes = Vec::new();
    for edits in edits.chunk_by(|a, b| a.segment == b.segment) {
        let segment = &study.triangles.segments[edits[0].segment];
        let unpaid_without = |undone: &[&DataEdit]| {
            let mut data = segment.clone();
            undone.iter().for_each(|edit| edit.undo(&mut data));
            let selections = study.selections.get(&segment.name).cloned().unwrap_or_default();
            Some(Review::run(data.experience(), assumptions, selections).ok()?.unpaid_total())
        };
        let now = unpaid_without(&[]);
        let effect = |undone: &[&DataEdit]| {
            let is_known = undone.iter().all(|edit| edit.as_read != AsRead::Unknown);
            in_words(
                now.zip(unpaid_without(undone)).filter(|_| is_known).map(|(now, then)| now - then),
            )
        };
        let prefix = if study.triangles.segments.len() > 1 {
            format!("{}: ", segment.name)
        } else {
            String::new()
        };
        let (named, rest) = edits.split_at(edits.len().min(MOST_NAMED));
        for edit in named {
            let message = format!(
                "{prefix}{}. The edit is used, and {}; if it is a slip, type the old figure back",
                edit.describe(segment),
                effect(&[edit])
            );
            notes.push(Note::new(Code::DataEdited, &edit.place, message));
        }
        if let Some(first) = rest.first() {
            let message = format!(
                "{prefix}{} more cells were edited, which About lists. That {}",
                rest.len(),
                effect(rest)
            );
            notes.push(Note::new(Code::DataEdited, &first.place, message));
        }
    }
    notes
}

fn in_words(change: Option<f64>) -> String {
    let Some(change) = change else {
        return "has an effect on the reserve that cannot be worked out".into();
    };
    let (size, decimals) = (change.abs(), if change.abs() < 100.0 { 2 } else { 0 });
    match change {
        _ if size < 0.005 => "does not move the reserve".into(),
        0.0.. => format!("raises the reserve by {size:.decimals$}"),
        _ => format!("lowers the reserve by {size:.decimals$}"),
    }
}
