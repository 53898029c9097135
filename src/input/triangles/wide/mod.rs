//! Wide triangles: from a block and its titles to a triangle, and from triangles to segments.

pub mod bare;
pub mod blocks;
pub mod by_origin;
mod copies;
mod edges;
mod heads;
mod layout;
mod meaning;
pub mod segments;
mod sides;
mod titles;
mod woven;

use super::basis::{self, Shape};
use super::choices::Choices;
use super::schedule_p::Part;
use super::{Haul, cells, rectangle};
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid};
use crate::input::triangles::MOST_ERRORS;
use crate::limits;
use crate::study::place::Place;
use crate::study::segment::Sourced;
use crate::triangle::{Axes, Measure, Triangle};
use blocks::Block;
use layout::Laid;
use titles::{Standing, Titles};

const RUN_OFF: &str = "this is a reserve run-off table by balance-sheet year, not a triangle by \
                       origin period, so it cannot be projected; give claims by accident or \
                       underwriting year";

/// A wide triangle that was read.
#[derive(Clone, Debug)]
pub struct Wide {
    pub measure: Measure,
    pub axes: Axes,
    pub sourced: Sourced,
    /// As the cells stand in the input, before any adding up.
    pub raw: Triangle,
    pub place: Place,
    pub titles: Titles,
    pub part: Option<Part>,
    /// The latest figure of a Prior row.
    pub prior: Option<f64>,
    pub standing: Standing,
    /// The sheet of the data that its own sheet copies and works on; else its own.
    pub home: std::sync::Arc<str>,
    pub warnings: Vec<Note>,
}

/// Why a block gave no triangle.
enum Rejected {
    NoTriangle,
    PassedOver(&'static str),
    RunOff,
    Broken(Vec<Note>),
}

impl From<Note> for Rejected {
    fn from(note: Note) -> Self {
        Self::Broken(vec![note])
    }
}

/// Reads a sheet's blocks into the haul.
pub fn read_all(grid: &Grid, blocks: Vec<Block>, file: &str, choices: &Choices, haul: &mut Haul) {
    for block in blocks {
        let titles = Titles::of(grid, &block, file);
        let Some(standing) = meaning::standing(grid, &block, &titles) else { continue };
        let note = |message| Note::new(Code::PassedOver, &block.place, message);
        match read(grid, &block, titles, standing, choices) {
            Ok(wide) => haul.wide.push(wide),
            Err(Rejected::NoTriangle) => {}
            Err(Rejected::PassedOver(why)) => haul.passed_over.push(note(why)),
            Err(Rejected::RunOff) => haul.broken.push(note(RUN_OFF).recoded(Code::NoDevelopment)),
            Err(Rejected::Broken(_)) if standing == Standing::Working => {
                haul.passed_over.push(note("its title marks it as a working"))
            }
            Err(Rejected::Broken(notes)) => haul.broken.extend(notes),
        }
    }
}

fn read(
    grid: &Grid,
    block: &Block,
    titles: Titles,
    standing: Standing,
    choices: &Choices,
) -> Result<Wide, Rejected> {
    let place = &block.place;
    if block.down.positions.len().max(block.across.positions.len()) > limits::PERIODS {
        return Err(Note::new(
            Code::OverLimit,
            place,
            format!("this triangle is over the limit of {} origins or ages", limits::PERIODS),
        )
        .into());
    }
    if meaning::is_run_off(grid, block, &titles) {
        return Err(Rejected::RunOff);
    }
    let decimal = cells::decimal(grid, block.cells(grid), place, choices)?;
    let Laid { rectangle, positions, layout } =
        layout::of(grid, block, &titles, decimal, choices).ok_or(Rejected::NoTriangle)?;
    let valuation = rectangle.valuation(choices);
    let rectangle::Cut { triangle: mut raw, broken, later } = rectangle.cut(valuation);
    let cell_place = |(origin, column): (usize, usize)| {
        positions[origin][column].map_or(place.clone(), |(row, column)| grid.place(row, column))
    };
    if meaning::holds_ratios(&raw) {
        return Err(Rejected::PassedOver("it holds link ratios, not amounts"));
    }
    edges::cut_short(grid, block).or_else(|| edges::wrapped(grid, block)).map_or(Ok(()), Err)?;
    if !broken.is_empty() {
        let error = |at: Place| {
            let found = grid.get(at.first.0, at.first.1).map(Datum::describe).unwrap_or_default();
            Note::new(
                Code::CellNotNumber,
                &at,
                format!("found {found} inside the triangle {place}; expected a number"),
            )
        };
        return Err(Rejected::Broken(
            broken.into_iter().take(MOST_ERRORS).map(cell_place).map(error).collect(),
        ));
    }

    let (mut shape, mut warnings, part) = (Shape::default(), Vec::new(), titles.part());
    shape.add(&raw);
    let measure =
        meaning::measure(block, &titles, &shape, choices).map_err(Rejected::PassedOver)?;
    let said = if part.is_some() { Some(true) } else { titles.says_cumulative() };
    let (is_cumulative, how) = basis::decide(measure, said, &shape, place, choices, &mut warnings)?;
    let mut axes = Axes { valuation: valuation.month, ..rectangle.axes };
    let short = rectangle::short_rows(&raw);
    if let Some(first) = short.first().copied().map(cell_place) {
        let count = short.len();
        let treatment = match (is_cumulative, choices.accepts_uneven) {
            (false, _) => format!(
                "{count} empty cells on the latest diagonal are taken as increments of zero"
            ),
            (true, true) => format!(
                "origins that end before the latest diagonal ({count} of them) are projected from \
                 their own last figure"
            ),
            (true, false) if measure.is_balance() && has_run_down(&raw, &short) => {
                short.iter().for_each(|&(origin, _)| {
                    raw.rows[origin]
                        .iter_mut()
                        .rev()
                        .take_while(|cell| cell.is_none())
                        .for_each(|cell| *cell = Some(0.0))
                });
                format!(
                    "balances that have run down and are then left empty ({count} of them) are \
                     taken as zero"
                )
            }
            (true, false) => return Err(rectangle::uneven(&first, &axes, &short).into()),
        };
        warnings.push(Note::new(Code::DiagonalUneven, first, treatment));
    }
    let mut triangle = raw.clone();
    let control_total = basis::make_cumulative(&mut triangle, is_cumulative, &axes, place)?;
    rectangle::trim(&mut axes, &mut [&mut triangle]).ok_or_else(|| {
        Note::new(
            Code::NoDevelopment,
            place,
            "this triangle has no figure at or before the Valuation Date",
        )
    })?;

    warnings.extend(rectangle::later_cells(place, later, valuation, &axes));
    if measure == Measure::Loss
        && titles.any(|words| words.has_pair("ultimate", "claim* loss* cost*"))
    {
        warnings.push(Note::new(
            Code::TriangleDoubtful,
            place,
            "its title speaks of ultimate cost, so the reserve shown is only the further change \
             in these estimates",
        ));
    }
    warnings.extend(edges::mistyped(grid, block));
    warnings.extend(edges::left_out(grid, block));
    let prior = edges::prior(grid, block, decimal);
    if prior.is_some() && part.is_none() {
        warnings.push(Note::new(
            Code::PriorYearsLeftOut,
            place,
            "the row of prior years is left out, and its reserve is not estimated",
        ));
    }
    let sourced = Sourced {
        triangle,
        source: place.to_string(),
        reading: format!("{layout} {how}"),
        control_total,
    };
    Ok(Wide {
        measure,
        axes,
        sourced,
        raw,
        place: place.clone(),
        titles,
        part,
        prior,
        standing,
        home: place.sheet.clone(),
        warnings,
    })
}

/// Whether each short row of balances had fallen to under a third of its peak, so that a blank after it means nothing left.
fn has_run_down(balances: &Triangle, short: &[(usize, usize)]) -> bool {
    short.iter().all(|&(origin, _)| {
        let peak = balances.rows[origin].iter().flatten().copied().fold(0.0, f64::max);
        balances.latest(origin).is_some_and(|(_, last)| 3.0 * last.abs() <= peak)
    })
}
