//! Reads a workbook's cells with their formulas, as the record's checks need them.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{
    DataRef, Reader, Style, Xlsx, XlsxError, XlsxFormulaMetadata, expand_shared_formula,
};

use crate::error::Error;
use crate::input::grid::Document;
use crate::input::grid::{Datum, Grid};
use crate::input::refusal::damaged;
use crate::record::rows;
use crate::record::saved::{Ink, Position, SavedCell, SavedTab, SavedWorkbook, Shown};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The workbook of a file that has been opened, and so is within the limits.
pub fn read(bytes: &[u8], document: &Document) -> Result<SavedWorkbook, Error> {
    let tabs = match document.is_xlsx {
        true => std::panic::catch_unwind(|| with_formulas(bytes, document))
            .map_err(|_| damaged("its contents are inconsistent"))?
            .map_err(damaged)?,
        false => document.grids.iter().map(without_formulas).collect(),
    };
    let names = document.names.iter().map(|(name, reference)| (name.as_str(), reference.as_str()));
    Ok(SavedWorkbook::new(tabs, names, document.is_xlsx))
}

fn without_formulas(grid: &Grid) -> SavedTab {
    let cells = grid.lines(..).flat_map(|line| {
        line.cells().map(move |(column, datum)| {
            let shown = match datum {
                Datum::Number(number) => Shown::Number(number),
                Datum::Text(text) => Shown::Text(text.into()),
                Datum::Date(date) => Shown::Number(date.serial()),
                Datum::Error(_) => Shown::Error,
                Datum::Unsaved => Shown::Blank,
            };
            SavedCell { at: Position::new(line.row, column), shown, formula: None, ink: Ink::Other }
        })
    });
    SavedTab::new(&grid.name, cells.collect())
}

fn with_formulas(bytes: &[u8], document: &Document) -> Result<Vec<SavedTab>, XlsxError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let is_format_1 = !document.names.iter().any(|(name, _)| name.eq_ignore_ascii_case(rows::NAME));
    let tab = |grid: &Grid| {
        let mut cells = cells(&mut workbook, &grid.name)?;
        if is_format_1 {
            let inks = inks(&mut workbook, &grid.name)?;
            cells
                .iter_mut()
                .for_each(|cell| cell.ink = inks.get(&cell.at).copied().unwrap_or_default());
        }
        Ok(SavedTab::new(&grid.name, cells))
    };
    document.grids.iter().map(tab).collect()
}

fn cells(workbook: &mut Workbook, tab: &str) -> Result<Vec<SavedCell>, XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(tab)?;
    let (mut cells, mut masters, mut sharing) = (Vec::new(), HashMap::new(), Vec::new());
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        let formula = match cell.formula {
            Some(XlsxFormulaMetadata::Normal { formula }) => Some(formula),
            Some(XlsxFormulaMetadata::Shared { shared_index, formula, .. }) => {
                masters.insert(shared_index, (cell.pos, formula.clone()));
                Some(formula)
            }
            Some(other) => {
                sharing.push((cells.len(), other.shared_index()));
                Some(String::new())
            }
            None => None,
        };
        let shown = match cell.value {
            DataRef::Empty => Shown::Blank,
            DataRef::Int(number) => Shown::Number(number as f64),
            DataRef::Float(number) if number.is_finite() => Shown::Number(number),
            DataRef::DateTime(moment) if moment.as_f64().is_finite() => {
                Shown::Number(moment.as_f64())
            }
            DataRef::Bool(flag) => Shown::Text(if flag { "TRUE" } else { "FALSE" }.into()),
            DataRef::SharedString(text) => Shown::Text(text.into()),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                Shown::Text(text.into())
            }
            DataRef::Error(_) | DataRef::Float(_) | DataRef::DateTime(_) => Shown::Error,
        };
        if formula.is_some() || shown != Shown::Blank {
            let at = Position::new(cell.pos.0, cell.pos.1);
            cells.push(SavedCell { at, shown, formula: formula.map(Into::into), ink: Ink::Other });
        }
    }
    // A shared formula is moved from its master, which need not be the corner of its range.
    for (index, group) in sharing {
        let Some((start, formula)) = group.and_then(|group| masters.get(&group)) else { continue };
        let cell = &mut cells[index];
        cell.formula =
            Some(expand_shared_formula(formula, *start, (cell.at.row, cell.at.column))?.into());
    }
    Ok(cells)
}

fn inks(workbook: &mut Workbook, tab: &str) -> Result<HashMap<Position, Ink>, XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(tab)?;
    let ink = |style: &Style| match style.font.as_ref().and_then(|font| font.color) {
        Some(colour) if colour.is_white() => Ink::White,
        Some(colour) if !colour.is_black() => Ink::Other,
        _ => Ink::Black,
    };
    let (by_style, mut inks) =
        (reader.styles().iter().map(ink).collect::<Vec<_>>(), HashMap::new());
    while let Some((row, column, style)) = reader.next_style_id()? {
        inks.insert(Position::new(row, column), by_style.get(style).copied().unwrap_or_default());
    }
    Ok(inks)
}
