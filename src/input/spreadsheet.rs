//! Spreadsheet formats to grids, through calamine.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{
    Data, DataRef, Ods, OdsError, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsb,
    Xlsx, XlsxFormulaMetadata, expand_shared_formula,
};

use super::grid::{Datum, Document, Grid, NumberFormat};
use super::references;
use super::refusal::{Budget, damaged, encrypted, too_many_cells};
use crate::calendar::Date;
use crate::error::Error;

type Bytes<'a> = Cursor<&'a [u8]>;

/// The xls reader holds every sheet as a full rectangle, at 32 bytes a cell. This is twice the
/// largest sheet that the format allows.
const MOST_XLS_CELLS: usize = 2 * 65_536 * 256;

/// Formulas and formats are looked at on sheets of up to this many cells. A larger one is a listing.
const MOST_STUDIED: usize = 300_000;

fn push(grid: &mut Grid, (row, column): (u32, u32), value: &DataRef) {
    let iso_date = |text: &str| {
        let part = |range| text.get(range).and_then(|digits: &str| digits.parse::<u32>().ok());
        Date::new(part(0..4)? as i32, part(5..7)?, part(8..10)?)
    };
    let error;
    let datum = match value {
        DataRef::Empty => return,
        DataRef::Int(number) => Datum::Number(*number as f64),
        DataRef::Float(number) => Datum::Number(*number),
        DataRef::String(text) | DataRef::DurationIso(text) => Datum::Text(text),
        DataRef::SharedString(text) => Datum::Text(text),
        DataRef::Bool(flag) => Datum::Text(if *flag { "TRUE" } else { "FALSE" }),
        DataRef::DateTimeIso(text) => iso_date(text).map_or(Datum::Text(text), Datum::Date),
        // A small number in a date format, such as the year 1997, is a number that was formatted by mistake.
        DataRef::DateTime(moment)
            if moment.is_duration() || !(3000.0..150_000.0).contains(&moment.as_f64()) =>
        {
            Datum::Number(moment.as_f64())
        }
        DataRef::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            Date::new(year.into(), month.into(), day.into())
                .map_or(Datum::Number(moment.as_f64()), Datum::Date)
        }
        DataRef::Error(kind) => {
            error = kind.to_string();
            Datum::Error(&error)
        }
    };
    grid.push(row, column, datum);
}

/// Fills a grid for each worksheet, leaving out chart and macro sheets.
fn each_sheet<'a, R: Reader<Bytes<'a>>>(
    mut workbook: R,
    mut fill: impl FnMut(&mut R, &mut Grid, &Budget) -> Result<(), Error>,
) -> Result<Document, Error> {
    let sheets = workbook.sheets_metadata().to_vec();
    if sheets.is_empty() {
        return Err(damaged("it has no sheets"));
    }
    let (mut grids, mut budget) = (Vec::new(), Budget::default());
    for sheet in sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let mut grid = Grid::new(&sheet.name);
        grid.hidden = sheet.visible != SheetVisible::Visible;
        fill(&mut workbook, &mut grid, &budget)?;
        grids.push(budget.finish(grid));
    }
    Ok(Document { grids, names: workbook.defined_names().to_vec(), is_xlsx: false })
}

/// Reads an xlsx or xlsm file cell by cell, so that a stray far cell costs nothing.
pub fn xlsx(bytes: &[u8]) -> Result<Document, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut hidden_rows = super::hidden_rows::by_sheet(&mut archive);
    each_sheet(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, |workbook, grid, budget| {
        (grid.is_1904, grid.hidden_rows) =
            (workbook.has_1904_epoch(), hidden_rows.remove(&*grid.name).unwrap_or_default());
        let (name, mut masters) = (grid.name.clone(), HashMap::new());
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            if cell.value == DataRef::Empty && cell.formula.is_some() {
                grid.push(cell.pos.0, cell.pos.1, Datum::Unsaved);
            }
            push(grid, cell.pos, &cell.value);
            budget.check(grid)?;
            let formula = match cell.formula.filter(|_| grid.cell_count() < MOST_STUDIED) {
                Some(XlsxFormulaMetadata::Normal { formula }) => formula,
                Some(XlsxFormulaMetadata::Shared { shared_index, formula, .. }) => {
                    masters.insert(shared_index, (cell.pos, formula.clone()));
                    formula
                }
                other => other
                    .and_then(|shared| masters.get(&shared.shared_index()?))
                    .and_then(|(start, formula)| {
                        expand_shared_formula(formula, *start, cell.pos).ok()
                    })
                    .unwrap_or_default(),
            };
            grid.references.extend(
                Some(references::parse(&formula))
                    .filter(|found| !found.is_empty())
                    .map(|found| (cell.pos, found)),
            );
        }
        let formats: Vec<NumberFormat> = cells
            .styles()
            .iter()
            .map(|style| {
                style.number_format.as_ref().map_or(NumberFormat::PLAIN, |format| {
                    NumberFormat::from_code(&format.format_code)
                })
            })
            .collect();
        drop(cells);
        if grid.cell_count() < MOST_STUDIED
            && formats.iter().any(|format| *format != NumberFormat::PLAIN)
        {
            let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some((row, column, style)) = cells
                .next_style_id()
                .map_err(damaged)?
                .filter(|_| grid.formats.len() < MOST_STUDIED)
            {
                grid.formats.extend(
                    formats
                        .get(style)
                        .filter(|format| **format != NumberFormat::PLAIN)
                        .map(|format| ((row, column), *format)),
                );
            }
        }
        Ok(())
    })
}

/// Reads an xlsb file cell by cell.
pub fn xlsb(bytes: &[u8]) -> Result<Document, Error> {
    each_sheet(Xlsb::new(Cursor::new(bytes)).map_err(damaged)?, |workbook, grid, budget| {
        let mut cells = workbook.worksheet_cells_reader(&grid.name.clone()).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            push(grid, cell.get_position(), cell.get_value());
            budget.check(grid)?;
        }
        Ok(())
    })
}

/// Reads an xls file.
pub fn xls(bytes: &[u8]) -> Result<Document, Error> {
    let mut options = XlsOptions::default();
    options.max_cells = MOST_XLS_CELLS;
    let workbook =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
            XlsError::Password => encrypted(),
            XlsError::CellLimitExceeded { .. } => too_many_cells(),
            other => damaged(other),
        })?;
    each_sheet(workbook, fill_from_range)
}

/// Reads an ods file.
pub fn ods(bytes: &[u8]) -> Result<Document, Error> {
    let workbook = Ods::new(Cursor::new(bytes)).map_err(|error| match error {
        OdsError::Password => encrypted(),
        OdsError::CellLimitExceeded { .. } => too_many_cells(),
        other => damaged(other),
    })?;
    each_sheet(workbook, fill_from_range)
}

fn fill_from_range<'a, R: Reader<Bytes<'a>, Error: std::fmt::Display>>(
    workbook: &mut R,
    grid: &mut Grid,
    budget: &Budget,
) -> Result<(), Error> {
    let range = workbook.worksheet_range(&grid.name.clone()).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, data) in range.used_cells() {
        let value = match data {
            Data::Int(number) => DataRef::Int(*number),
            Data::Float(number) => DataRef::Float(*number),
            Data::String(text) | Data::DurationIso(text) => DataRef::SharedString(text),
            Data::Bool(flag) => DataRef::Bool(*flag),
            Data::DateTime(moment) => DataRef::DateTime(*moment),
            Data::DateTimeIso(text) => DataRef::DateTimeIso(text.clone()),
            Data::Error(kind) => DataRef::Error(kind.clone()),
            Data::Empty => continue,
        };
        push(grid, (top + row as u32, left + column as u32), &value);
        budget.check(grid)?;
    }
    Ok(())
}
