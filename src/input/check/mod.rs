//! The fifth stage: notices about the data as it was read.

use super::decide::Sources;
use super::extract::Extracted;
use super::grid::Grid;
use super::layout::choices::Choices;
use super::weigh::COLUMN_SETTINGS;
use crate::error::{Code, Note};
use crate::study::field::{Value, quoted};
use crate::study::segment::Segment;
use crate::study::settings::{Key, Settings};
use crate::study::sources::{Holds, SourceRow};
use crate::triangle::Measure;

/// Among more segments than this, some small ones have odd figures that are true.
const MOST_LOOKED_OVER: usize = 30;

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
    if extracted.segments.len() <= MOST_LOOKED_OVER {
        notices.extend(
            extracted
                .segments
                .iter()
                .flat_map(|segment| out_of_scale(segment).into_iter().chain(wiped_out(segment))),
        );
    }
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

/// Reported amounts that are hundreds of times the paid ones, as in other units.
fn out_of_scale(segment: &Segment) -> Option<Note> {
    let paid = segment.triangles.get(&Measure::Paid)?;
    let reported = [Measure::Reported, Measure::Incurred]
        .iter()
        .find_map(|measure| segment.triangles.get(measure))?;
    let times = reported.triangle.latest_total() / paid.triangle.latest_total();
    let message = format!(
        "these amounts are {times:.0} times the paid ones at {}; if their units differ, give one \
         a Scale in the Sources table",
        paid.source
    );
    (times.is_finite() && times > 300.0)
        .then(|| Note::new(Code::TriangleDoubtful, &reported.source, message))
}

/// An origin whose payments to date fall to nothing at its latest age, as when a dash stands for a missing figure.
fn wiped_out(segment: &Segment) -> Option<Note> {
    let paid = segment.triangles.get(&Measure::Paid).or(segment.triangles.get(&Measure::Loss))?;
    let (origin, before) = (0..segment.axes.origins.len()).find_map(|origin| {
        let (column, _) = paid.triangle.latest(origin).filter(|(_, latest)| *latest == 0.0)?;
        Some((
            origin,
            paid.triangle.get(origin, column.checked_sub(1)?).filter(|before| *before > 0.0)?,
        ))
    })?;
    let message = format!(
        "the amount to date of {} falls from {before:.0} to nothing at its latest age; if that \
         figure is missing, fill it in",
        segment.axes.origins[origin].label
    );
    Some(Note::new(Code::TriangleDoubtful, &paid.source, message))
}

/// Names the settings that the sources leave without effect. A Sources table that `is_stated` wins over them.
pub fn unused_settings(sources: &Sources, is_stated: bool, settings: &Settings) -> Vec<Note> {
    let read = || sources.rows.iter().filter(|row| row.holds != Holds::Ignored);
    let is_wide = sources.tables.is_empty() && read().next().is_some();
    let of_amounts = COLUMN_SETTINGS.iter().map(|(key, _)| *key).filter(|_| is_wide || is_stated);
    let of_labels =
        [Key::OriginColumn, Key::DevelopmentColumn, Key::SegmentBy].into_iter().filter(|_| is_wide);
    let columns =
        of_amounts.chain(of_labels).filter(|key| matches!(settings.value(*key), Value::Text(_)));
    let overruled = settings
        .values()
        .basis
        .filter(|given| is_stated && read().any(|row| row.basis.is_some_and(|own| own != *given)));
    let notice = |key: Key| {
        let why = if is_stated {
            "the Sources table decides that"
        } else {
            "the file has no long table or listing"
        };
        Note::new(
            Code::SettingUnused,
            settings.source(key),
            format!("{} has no effect, as {why}", key.field().label),
        )
    };
    columns.chain(overruled.map(|_| Key::Basis)).map(notice).collect()
}
