//! The Sources table as the user states it, and corrections to the detected one.

use crate::error::{Code, Note};
use crate::input::grid::Grid;
use crate::input::layout::block::{self, Piece};
use crate::input::layout::choices::Choices;
use crate::input::layout::labels;
use crate::input::layout::raw::Shape;
use crate::input::weigh::oriented;
use crate::study::settings::Basis;
use crate::study::sources::{BASIS_WORDS, Certainty, Holds, Range, SourceRow, value_of};

/// A change to one source, which is named by its place as in `Paid!B4:K13`.
#[derive(Clone, Debug, Default)]
pub struct Correction {
    pub place: String,
    pub holds: Option<Holds>,
    pub segment: Option<String>,
    pub basis: Option<Basis>,
}

impl Correction {
    /// The change of one column of the Sources table. `None` for another column, or a value that it does not take.
    pub fn new(place: &str, heading: &str, value: &str) -> Option<Self> {
        let blank = Self { place: place.to_owned(), ..Self::default() };
        match heading.to_lowercase().as_str() {
            "measure" => Some(Self { holds: Some(value_of(&Holds::WORDS, value)?), ..blank }),
            "basis" => Some(Self { basis: Some(value_of(&BASIS_WORDS, value)?), ..blank }),
            "segment" => Some(Self { segment: Some(value.trim().to_owned()), ..blank }),
            _ => None,
        }
    }
}

/// Applies a correction to its source alone. False if no source has that place.
pub fn correct(rows: &mut [SourceRow], correction: &Correction) -> bool {
    let Some(index) = rows.iter().position(|row| row.key() == correction.place) else {
        return false;
    };
    let segment = correction.segment.clone().unwrap_or(rows[index].segment.clone());
    let fellow =
        rows.iter().find(|row| row.segment == segment && row.holds != Holds::Ignored).cloned();
    let row = &mut rows[index];
    // A source that joins a segment takes that segment's side and units.
    if let Some(fellow) = fellow {
        (row.side, row.component, row.units, row.is_in_total) =
            (fellow.side, fellow.component, fellow.units, fellow.is_in_total);
    }
    (row.holds, row.segment, row.basis) =
        (correction.holds.unwrap_or(row.holds), segment, correction.basis.or(row.basis));
    (row.certainty, row.reason) = (Certainty::Stated, "it was corrected on the page".into());
    true
}

/// Whether a detected source is a stated one, grown by a few diagonals. Triangles below one that grew have moved down.
fn has_grown(stated: &SourceRow, found: &SourceRow) -> bool {
    let (then, now) = (&stated.range, &found.range);
    let [rows, columns] = [(&then.rows, &now.rows), (&then.columns, &now.columns)]
        .map(|(then, now)| now.count() as i64 - then.count() as i64);
    let is_column = then.columns.count() == 1 && now.columns == then.columns;
    let is_near = now.rows.first() >= then.rows.first()
        && now.columns.first() >= then.columns.first()
        && (now.rows.first() - then.rows.first() + now.columns.first() - then.columns.first())
            as usize
            <= then.rows.count();
    let is_by_diagonals = (0..=4).contains(&rows)
        && (0..=4).contains(&columns)
        && rows + columns > 0
        && (rows > 0 && columns > 0 || then.rows.count() != then.columns.count());
    found.sheet == stated.sheet
        && found.only_rows == stated.only_rows
        && if is_column {
            rows > 0
                && is_near
                && (now.rows.first() == then.rows.first() || rows <= 4)
                && found.origins.is_some()
        } else {
            is_near && is_by_diagonals
        }
}

/// The labels that touch a range on its left, or above it, if they are labels.
fn touching(grid: &Grid, range: &Range) -> [Option<Range>; 2] {
    let are_labels = |cells: &Range| {
        let data = cells
            .rows
            .iter()
            .flat_map(|row| cells.columns.iter().map(move |column| grid.get(row, column)))
            .take(2000);
        let (labels, all) = data.fold((0, 0), |(labels, all), datum| {
            (labels + usize::from(datum.and_then(labels::alone).is_some()), all + 1)
        });
        2 * labels > all
    };
    let side = range
        .columns
        .first()
        .checked_sub(1)
        .map(|column| Range::area((range.rows.first(), range.rows.last()), (column, column)));
    let heads = range
        .rows
        .first()
        .checked_sub(1)
        .map(|row| Range::area((row, row), (range.columns.first(), range.columns.last())));
    [side, heads].map(|cells| cells.filter(are_labels))
}

/// Completes stated rows from the detected ones: their labels and basis where they give none, and their growth.
pub fn stated(
    mut rows: Vec<SourceRow>,
    detected: &[SourceRow],
    grids: &[&Grid],
    choices: &Choices,
    notices: &mut Vec<Note>,
) -> Vec<SourceRow> {
    let mut by_sheet = std::collections::HashMap::<&str, Vec<&SourceRow>>::new();
    detected.iter().for_each(|row| by_sheet.entry(&row.sheet).or_default().push(row));
    for row in rows.iter_mut().filter(|row| row.holds != Holds::Ignored) {
        let on_sheet = by_sheet.get(row.sheet.as_str()).map_or(&[][..], Vec::as_slice);
        let mut found = on_sheet
            .iter()
            .find(|found| found.range == row.range && found.only_rows == row.only_rows);
        if let Some(grown) = on_sheet
            .iter()
            .filter(|other| found.is_none() && has_grown(row, other))
            .min_by_key(|other| (other.range.rows.first(), other.range.columns.first()))
        {
            notices.push(Note::new(
                Code::SourceFollowed,
                grown.place(),
                format!(
                    "the Sources table lists {}, which has grown since; it is read as it is now",
                    row.range.bounds()
                ),
            ));
            (row.range, row.origins, row.ages, found) =
                (grown.range.clone(), None, None, Some(grown));
        }
        let Some(grid) = grids.iter().find(|grid| *grid.name == row.sheet) else { continue };
        let in_column = on_sheet.iter().find(|other| {
            other.range.columns == row.range.columns
                && other.range.spans(row.range.rows.first(), row.range.columns.first())
        });
        let labelled = found
            .or(in_column.filter(|_| row.range.columns.count() == 1))
            .map(|found| (*found).clone())
            .unwrap_or_else(|| {
                let [side, heads] = touching(grid, &row.range);
                oriented(grid, &row.range, side.as_ref(), heads.as_ref(), choices)
            });
        row.picture = labelled.picture;
        if row.origins.is_none() && row.ages.is_none() {
            (row.origins, row.ages) = (labelled.origins, labelled.ages);
        }
        let given = choices.is_cumulative.or(row
            .holds
            .measure()
            .filter(|measure| measure.is_balance() && labelled.basis.is_none())
            .map(|_| true));
        let by_shape = || {
            let (piece, mut shape) = (
                Piece {
                    grid,
                    range: &row.range,
                    origins: row.origins.as_ref(),
                    ages: row.ages.as_ref(),
                },
                Shape::default(),
            );
            shape.add(&block::read(&[piece], choices).ok()?.raw.cells);
            shape.is_cumulative(row.holds.measure()?)
        };
        let basis =
            |is_cumulative| if is_cumulative { Basis::Cumulative } else { Basis::Incremental };
        row.basis =
            row.basis.or(given.map(basis)).or(labelled.basis).or_else(|| by_shape().map(basis));
    }
    rows
}
