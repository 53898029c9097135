//! The fifth stage: notices about the data as it was read.

use super::decide::Sources;
use super::extract::Extracted;
use super::grid::Grid;
use super::layout::choices::Choices;
use crate::error::{Code, Note};
use crate::study::field::quoted;
use crate::study::segment::Segment;
use crate::study::sources::{Holds, SourceRow};

/// The notices of the sources, of what was extracted, and of the segments together.
pub fn check(
    sources: &Sources,
    extracted: &Extracted,
    grids: &[&Grid],
    choices: &Choices,
) -> Vec<Note> {
    let doubts = sources.doubts.iter().map(|(_, doubt)| doubt.clone());
    let mut notices: Vec<Note> = doubts.chain(extracted.notices.iter().cloned()).collect();
    notices.extend(hidden(&sources.rows, grids));
    notices.extend(valuation(&extracted.segments, choices));
    notices.extend(stray(&extracted.segments));
    notices
}

/// Names the hidden sheets and rows that were read.
fn hidden(rows: &[SourceRow], grids: &[&Grid]) -> Vec<Note> {
    let mut notices = Vec::new();
    for grid in grids.iter().filter(|grid| grid.hidden || !grid.hidden_rows.is_empty()) {
        let read =
            || rows.iter().filter(|row| row.holds != Holds::Ignored && row.sheet == *grid.name);
        notices.extend(read().next().filter(|_| grid.hidden).map(|row| {
            Note::new(
                Code::SheetHidden,
                row.place(),
                "this sheet is hidden, and is read like any other",
            )
        }));
        let hidden: Vec<&u32> = grid
            .hidden_rows
            .iter()
            .filter(|hidden| read().any(|row| row.range.rows.contains(**hidden)))
            .collect();
        notices.extend(hidden.first().map(|first| {
            Note::new(
                Code::SheetHidden,
                grid.place(**first, 0),
                format!("{} hidden rows are read like the others; this is the first", hidden.len()),
            )
        }));
    }
    notices
}

/// Says so where Valuation Date changes nothing.
fn valuation(segments: &[Segment], choices: &Choices) -> Option<Note> {
    let given = choices.valuation?;
    if let Some(numbered) = segments.iter().find(|segment| !segment.axes.is_dated) {
        return Some(Note::new(
            Code::SettingUnused,
            numbered.place(),
            "Valuation Date has no effect on origins that are numbered and not dated",
        ));
    }
    let latest = segments
        .iter()
        .max_by_key(|segment| segment.axes.valuation)
        .filter(|segment| segment.axes.valuation < given)?;
    let end = latest.axes.name_of_valuation(latest.axes.valuation);
    Some(Note::new(
        Code::ValuationDateMoved,
        latest.place(),
        format!(
            "the triangles have no figures at the Valuation Date, and are valued at the end of \
             {end}"
        ),
    ))
}

/// A segment of a table that has next to no cells, where others have many.
fn stray(segments: &[Segment]) -> Option<Note> {
    let cells = |segment: &Segment| {
        segment
            .triangles
            .values()
            .map(|sourced| sourced.triangle.cells().count())
            .max()
            .unwrap_or(0)
    };
    let most = segments.iter().map(cells).max()?;
    let stray =
        segments.iter().find(|segment| cells(segment) <= 2 && most >= 4 * cells(segment).max(2))?;
    Some(Note::new(
        Code::SegmentDoubtful,
        stray.place(),
        format!(
            "the segment {} has next to no rows; if it is a misspelling, another segment lacks \
             them",
            quoted(&stray.name)
        ),
    ))
}
