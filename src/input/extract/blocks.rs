//! Reads a wide triangle, the diagonals of one, or a list by origin.

use crate::limits::PERIODS;
use std::collections::HashMap;

use super::part::{self, Figures, Part, Parts};
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid};
use crate::input::layout::amounts::{self, Amount};
use crate::input::layout::block::{self, Piece};
use crate::input::layout::choices::Choices;
use crate::input::layout::labels::Label;
use crate::study::settings::Basis;
use crate::study::sources::{Range, SourceRow};

/// Reads rows whose sheets are all among `grids`.
pub fn read(
    rows: &[&SourceRow],
    grids: &HashMap<&str, &Grid>,
    choices: &Choices,
) -> Result<Parts, Vec<Note>> {
    let pieces: Vec<Piece> = rows
        .iter()
        .filter_map(|row| {
            Some(Piece {
                grid: grids.get(row.sheet.as_str())?,
                range: &row.range,
                origins: row.origins.as_ref(),
                ages: row.ages.as_ref(),
            })
        })
        .collect();
    let (row, piece) = (rows[0], pieces[0]);
    let Some(measure) = row.holds.measure() else { return list(piece, choices) };
    let read = block::read(&pieces, choices).map_err(|fault| vec![fault])?;
    if !read.errors.is_empty() {
        return Err(read.errors);
    }
    let (mut notices, axes, place) = (read.notices, read.raw.axes.clone(), row.place());
    let first_short = read.short_cells.first().unwrap_or(&place);
    let mut figures = match part::basis(row)? {
        Basis::Incremental => {
            let empty = read.raw.cells.rows.iter().flatten().filter(|cell| cell.is_none()).count();
            notices.extend((empty > 0).then(|| {
                Note::new(
                    Code::CellMissing,
                    &place,
                    format!("{empty} empty cells are taken as increments of zero"),
                )
            }));
            part::added_up(&read.raw, &place, false).map_err(|fault| vec![fault])?
        }
        Basis::Cumulative => {
            let (figures, short) = part::as_they_stand(read.raw, measure.is_balance());
            notices.extend(
                (!short.is_empty())
                    .then(|| part::uneven(first_short, &axes, &short, choices))
                    .transpose()?,
            );
            figures
        }
    };
    if let Figures::Triangle { prior, .. } = &mut figures {
        *prior = read.prior;
    }
    // The row of prior years is no part of the triangle.
    let is_down = piece.has_origins_down();
    let has_prior = is_down
        && piece
            .axis(piece.origins, true, choices)
            .is_ok_and(|axis| axis.labels.first() == Some(&Some(Label::Prior)));
    let own = Range {
        rows: row.range.rows.iter().skip(usize::from(has_prior)).collect(),
        ..row.range.clone()
    };
    let layout = match () {
        () if pieces.len() > 1 => "A sheet for each valuation.",
        () if is_down => "Origins down.",
        () => "Origins across.",
    };
    Ok(Parts {
        parts: vec![Part {
            group: None,
            figures,
            source: format!("{}!{}", row.sheet, own.bounds()),
            layout,
        }],
        notices,
    })
}

fn list(piece: Piece, choices: &Choices) -> Result<Parts, Vec<Note>> {
    let (grid, range) = (piece.grid, piece.range);
    if range.rows.count().min(range.columns.count()) > 1
        || range.rows.count().max(range.columns.count()) > PERIODS
    {
        return Err(vec![Note::new(
            Code::SourceInvalid,
            piece.place(),
            "expected one column or one row, with a figure for each origin",
        )]);
    }
    let labels = piece
        .axis(piece.origins, range.columns.count() == 1, choices)
        .map_err(|fault| vec![fault])?
        .labels;
    let cells: Vec<(u32, u32)> = range
        .rows
        .iter()
        .flat_map(|row| range.columns.iter().map(move |column| (row, column)))
        .collect();
    let decimal = amounts::decimal(
        grid,
        cells.iter().filter_map(|&(row, column)| grid.get(row, column)),
        &piece.place(),
        choices,
    )
    .map_err(|fault| vec![fault])?;
    let (mut figures, mut notices) = (Vec::new(), Vec::new());
    for (label, (row, column)) in labels.into_iter().zip(cells) {
        let amount = Amount::read(grid.get(row, column), decimal);
        figures.extend(label.filter(|label| *label != Label::Prior).zip(amount.number()));
        let found = grid.get(row, column).filter(|_| amount == Amount::Broken).map(Datum::describe);
        notices.extend(found.map(|found| {
            Note::new(
                Code::CellNotNumber,
                grid.place(row, column),
                format!("found {found}; expected a number, so this origin has none"),
            )
        }));
    }
    Ok(Parts {
        parts: vec![Part {
            group: None,
            figures: Figures::Listed(figures),
            source: piece.place(),
            layout: "",
        }],
        notices,
    })
}
