//! Finds the triangles in a file, in stages: cells, blocks or rows, axes, meaning, segments.
//!
//! `docs/input.md` gives the rules. Where they leave a choice open, the block is refused with the
//! setting that decides it.

mod axes;
mod basis;
mod cells;
mod choices;
mod join;
mod likeness;
mod long;
pub(super) mod periods;
mod quarters;
mod rectangle;
mod schedule_p;
mod taken;
mod titles;
mod units;
mod unread;
mod wide;
mod words;

use super::grid::Grid;
use crate::error::{Code, Findings, Note};
use crate::study::place::Place;
use crate::study::segment::{Segment, Triangles};
use crate::study::settings::{Key, Section, Settings};
use choices::Choices;
use taken::Taken;

/// How the warning starts for a triangle or a table that could not be read, where others could.
const LEFT_OUT: &str = "this triangle or table is left out, so the results lack it: ";

/// How many faulty cells of one triangle or table are named.
const MOST_ERRORS: usize = 20;

/// What has been found so far.
#[derive(Default)]
struct Haul {
    /// The segments of each long table.
    long: Vec<Vec<Segment>>,
    wide: Vec<wide::Wide>,
    /// Why a wide triangle, or a long table, could not be read.
    broken: Vec<Note>,
    broken_tables: Vec<Note>,
    passed_over: Vec<Note>,
    warnings: Vec<Note>,
}

/// Reads every triangle outside the places that settings and tables have `taken`.
pub fn read(
    grids: &[&Grid],
    file: &str,
    taken: &[Place],
    settings: &Settings,
    findings: &mut Findings,
) -> Triangles {
    let (choices, mut haul, mut series) =
        (Choices::of(settings, findings), Haul::default(), Vec::new());
    let mut last_table = None;
    for &grid in grids {
        let spelled_out =
            (choices.origin_months != Some(12)).then(|| quarters::spelled_out(grid)).flatten();
        let grid = spelled_out.as_ref().unwrap_or(grid);
        let tables = long::read_all(
            grid,
            Taken::on(grid, taken.iter()),
            file,
            settings,
            &choices,
            &mut haul,
        );
        let taken = || Taken::on(grid, taken.iter().chain(&tables));
        let blocks = wide::blocks::find(grid, taken(), &choices);
        let before = std::mem::replace(&mut last_table, tables.last().cloned());
        let before = before.filter(|_| tables.is_empty() && blocks.is_empty());
        haul.warnings.extend(before.and_then(|table| long::goes_on_unheaded(grid, &table)));
        wide::read_all(grid, blocks, file, &choices, &mut haul);
        series.extend(wide::by_origin::find(grid, taken(), &choices));
    }
    haul.broken.append(&mut haul.broken_tables);
    let is_empty =
        |haul: &Haul| haul.long.is_empty() && haul.wide.is_empty() && haul.broken.is_empty();
    // Bare numbers are taken for a triangle only where the file has nothing better.
    if is_empty(&haul) {
        for grid in grids {
            let blocks = wide::bare::find(grid, Taken::on(grid, taken.iter()), &choices);
            wide::read_all(grid, blocks, file, &choices, &mut haul);
        }
    }
    if is_empty(&haul) && haul.passed_over.is_empty() {
        haul.passed_over.extend(grids.iter().find_map(|grid| unread::staircase(grid)));
        haul.warnings.extend_from_slice(&haul.passed_over);
    }
    let Haul { long, wide, mut broken, mut passed_over, mut warnings, .. } = haul;
    let mut segments = wide::segments::of(wide, &series, file, &mut passed_over, &mut warnings);
    join::add_tables(&mut segments, long, &mut passed_over, &mut warnings);
    join::name_uniquely(&mut segments);
    join::set_totals_apart(&mut segments);

    let has_amounts = segments
        .iter()
        .flat_map(|segment| segment.triangles.keys())
        .any(|measure| measure.is_amount());
    if has_amounts || settings.mentions_any(Section::Losses) {
        let left_out = |note: Note| note.introduced_by(LEFT_OUT).recoded(Code::PartLeftOut);
        warnings.splice(..0, broken.into_iter().map(left_out));
    } else {
        findings.errors.append(&mut broken);
    }
    warn_of_valuation(&segments, &choices, settings, findings);
    Triangles { segments, passed_over, warnings }
}

/// Says so where Valuation Date changes nothing.
fn warn_of_valuation(
    segments: &[Segment],
    choices: &Choices,
    settings: &Settings,
    findings: &mut Findings,
) {
    let (Some(given), place) = (choices.valuation, settings.source(Key::ValuationDate)) else {
        return;
    };
    if segments.iter().any(|segment| !segment.axes.is_dated) {
        findings.warn(
            Code::SettingUnused,
            place,
            "Valuation Date has no effect on origins that are numbered and not dated",
        );
    } else if let Some(axes) = segments
        .iter()
        .map(|segment| &segment.axes)
        .max_by_key(|axes| axes.valuation)
        .filter(|axes| axes.valuation < given)
    {
        let end = axes.name_of_valuation(axes.valuation);
        findings.warn(
            Code::ValuationDateMoved,
            place,
            format!(
                "the triangles have no figures at the Valuation Date, and are valued at the end \
                 of {end}"
            ),
        );
    }
}
