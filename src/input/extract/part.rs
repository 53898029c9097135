//! What one source gives one segment.

use crate::error::{Code, Note};
use crate::input::layout::choices::Choices;
use crate::input::layout::labels::Label;
use crate::input::layout::raw::Raw;
use crate::input::layout::table::Group;
use crate::study::settings::{Basis, Key};
use crate::study::sources::SourceRow;
use crate::triangle::{Axes, Triangle};

/// A source's figures.
#[derive(Clone, Debug)]
pub enum Figures {
    /// Amounts to date or balances, the total to date straight from the cells, and a prior row's latest figure.
    Triangle { axes: Axes, triangle: Triangle, control_total: f64, prior: Option<f64> },
    /// By the label of each origin.
    Listed(Vec<(Label, f64)>),
    /// By the first month of each origin.
    ByStart(Vec<(i32, f64)>),
}

/// One source's part of one segment.
#[derive(Clone, Debug)]
pub struct Part {
    /// The segment within its table, if the table has segments of its own.
    pub group: Option<Group>,
    pub figures: Figures,
    pub source: String,
    pub layout: &'static str,
}

/// All that a source gives.
#[derive(Debug, Default)]
pub struct Parts {
    pub parts: Vec<Part>,
    pub notices: Vec<Note>,
}

/// A row's basis, without which it cannot be read.
pub fn basis(row: &SourceRow) -> Result<Basis, Vec<Note>> {
    let message = "neither a title nor the figures tell whether this triangle is cumulative or \
                   incremental; set Basis to one of the two";
    row.basis.ok_or_else(|| {
        vec![
            Note::new(Code::BasisUnclear, row.place(), message)
                .decided_by(Key::Basis.field().label, &["cumulative", "incremental"]),
        ]
    })
}

/// Increments as amounts to date. Origins before the first that has any are not known.
pub fn added_up(raw: &Raw, place: &str, is_listing: bool) -> Result<Figures, Note> {
    let message = "these are increments, and those of the early periods are missing, so they \
                   cannot be added up; give amounts to date, or leave the early origins out";
    let mut triangle = if is_listing {
        raw.added_up()
    } else {
        raw.checked_added_up().map_err(|_| Note::new(Code::HistoryMissing, place, message))?
    };
    let first = raw.cells.cells().next().map_or(usize::MAX, |cell| cell.0);
    triangle.rows.iter_mut().take(first).flatten().for_each(|cell| *cell = None);
    Ok(Figures::Triangle {
        axes: raw.axes.clone(),
        triangle,
        control_total: raw.sum(),
        prior: None,
    })
}

/// Amounts to date as they stand. Gives whether some origins end before the latest diagonal.
///
/// A balance that has fallen to under a third of its peak, and is then left empty, is zero.
pub fn as_they_stand(mut raw: Raw, is_balance: bool) -> (Figures, Vec<usize>) {
    let mut short = Vec::new();
    for (origin, next) in raw.short_rows() {
        let row = &mut raw.cells.rows[origin];
        let peak = row.iter().flatten().copied().fold(0.0, f64::max);
        if is_balance && row[next - 1].is_some_and(|last| 3.0 * last.abs() <= peak) {
            row[next..].fill(Some(0.0));
        } else {
            short.push(origin);
        }
    }
    let control_total =
        raw.cells.rows.iter().filter_map(|row| row.iter().flatten().next_back()).sum();
    (Figures::Triangle { axes: raw.axes, triangle: raw.cells, control_total, prior: None }, short)
}

/// The error for an uneven diagonal, or the notice if the setting accepts it.
pub fn uneven(
    place: &str,
    axes: &Axes,
    short: &[usize],
    choices: &Choices,
) -> Result<Note, Vec<Note>> {
    let origins = crate::error::some_origins(axes.labels(), |origin| short.contains(&origin))
        .unwrap_or_default();
    if choices.accepts_uneven {
        return Ok(Note::new(
            Code::DiagonalUneven,
            place,
            format!(
                "origins that end before the latest diagonal ({origins}) are projected from their \
                 own last figure"
            ),
        ));
    }
    let message = format!(
        "the latest diagonal is uneven: there is no figure at the valuation date for {origins}, \
         as there is for other origins. Fill in the cells, or set Uneven Diagonal to accept, \
         which projects each origin from its own last figure"
    );
    Err(vec![
        Note::new(Code::DiagonalUneven, place, message)
            .decided_by(Key::UnevenDiagonal.field().label, &["accept"]),
    ])
}
