//! Lays the data cells over the recorded data, and keeps what each edited one held.

use super::reader::Reader;
use crate::error::Code;
use crate::record::index::Role;
use crate::record::saved::is_same_number;
use crate::study::history::{AsRead, DataEdit};
use crate::study::segment::{ByOrigin, DataCell};
use crate::triangle::Measure;

/// Reads a range if it is one of data. `None` where the record has no such data.
pub fn read(reader: &mut Reader, role: &Role) -> Option<()> {
    let segments = &reader.study.triangles.segments;
    match role {
        Role::Triangle { segment, measure } => {
            let (data, measure) = (segments.get(*segment)?, Measure::from_key(measure)?);
            let axes = data.triangles.contains_key(&measure).then(|| data.axes.clone())?;
            reader.require_size(axes.origins.len(), axes.ages.len())?;
            for origin in 0..axes.origins.len() {
                let begun = axes.columns_begun(origin);
                for column in 0..begun {
                    read_cell(
                        reader,
                        *segment,
                        DataCell::Triangle { measure, origin, column },
                        (origin, column),
                    );
                }
                if let Some(column) = (begun..axes.ages.len())
                    .find(|column| reader.cells.get(origin, *column).is_some())
                {
                    let message = "this cell lies after the valuation date; to add a diagonal, \
                                   run the original input";
                    reader.findings.error(
                        Code::PeriodInvalid,
                        reader.cells.place(origin, column),
                        message,
                    );
                }
            }
        }
        Role::ByOrigin { segment, kind } => {
            let (origins, kind) =
                (segments.get(*segment)?.axes.origins.len(), ByOrigin::from_key(kind)?);
            reader.require_size(origins, 1)?;
            for origin in 0..origins {
                read_cell(reader, *segment, DataCell::ByOrigin { kind, origin }, (origin, 0));
            }
        }
        Role::PriorReserve { segment } => {
            segments.get(*segment)?;
            read_cell(reader, *segment, DataCell::PriorReserve, (0, 0));
        }
        _ => {}
    }
    Some(())
}

fn is_same(first: Option<f64>, second: Option<f64>) -> bool {
    first.zip(second).map_or(first == second, |(first, second)| is_same_number(first, second))
}

fn read_cell(reader: &mut Reader, segment: usize, cell: DataCell, at: (usize, usize)) {
    let Ok(typed) = reader.number(at, "a number", |number| number.abs() < 1e18) else { return };
    let (data, history) =
        (&mut reader.study.triangles.segments[segment], &mut reader.study.history);
    let (recorded, place) = (data.amount(cell), || reader.cells.place(at.0, at.1));
    let earlier =
        history.edits.iter().position(|edit| edit.segment == segment && edit.cell == cell);
    if is_same(recorded, typed) {
        earlier.into_iter().for_each(|index| history.edits[index].place = place());
        return;
    }
    let as_read = earlier.map_or(recorded.into(), |index| history.edits.remove(index).as_read);
    let edit =
        DataEdit { segment, cell, as_read, workbook: history.input.name.clone(), place: place() };
    let is_put_back = match as_read {
        AsRead::Amount(amount) => is_same(Some(amount), typed),
        AsRead::Empty => typed.is_none(),
        AsRead::Unknown => false,
    };
    if is_put_back {
        edit.undo(data);
    } else {
        data.set_amount(cell, typed);
        history.edits.push(edit);
    }
}
