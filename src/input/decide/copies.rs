//! Sets aside copies, earlier versions and rescaled forms of a triangle.
//!
//! Triangles are filed under a few numbers that copying and scaling leave alone, so that each is compared with few others.

use std::collections::HashMap;

use super::draft::Draft;
use crate::error::Code;
use crate::study::settings::Basis;
use crate::study::sources::Scale;
use crate::triangle::{Axes, Measure, Triangle};

/// How many earlier triangles under one key are compared, and how many segments of one table.
const MOST_COMPARED: usize = 8;
const MOST_SEGMENTS: usize = 500;

/// How one triangle stands to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Likeness {
    Same,
    /// Most cells are the same.
    Near,
    /// By origin, by age or by calendar period.
    Scaled,
}

fn increment(triangle: &Triangle, origin: usize, column: usize) -> Option<f64> {
    triangle.increment(origin, column).filter(|amount| *amount != 0.0)
}

/// The keys of a triangle: a kind, and the logarithm of a figure in steps of about 0.2%.
fn keys(triangle: &Triangle) -> Vec<(u8, i64)> {
    let first = (0..triangle.rows.len())
        .find(|origin| triangle.get(*origin, 0).is_some_and(|amount| amount != 0.0))
        .unwrap_or(0);
    let (cell, step) = (
        |origin: usize, column| triangle.get(first + origin, column),
        |origin: usize, column| increment(triangle, first + origin, column),
    );
    let figures = [
        cell(0, 0),
        cell(1, 1),
        triangle
            .rows
            .iter()
            .rev()
            .find_map(|row| row.first().copied().flatten().filter(|amount| *amount != 0.0)),
        (|| Some(cell(0, 0)? * cell(1, 1)? / (cell(0, 1)? * cell(1, 0)?)))()
            .map(|ratio| ratio.powi(4)),
        (|| Some(step(0, 0)? * step(1, 1)? / (step(0, 1)? * step(1, 0)?)))(),
        (|| Some(step(0, 1)? / step(1, 0)?))(),
        (|| Some(cell(0, 1)? / cell(1, 0)?))(),
    ];
    (0..)
        .zip(figures)
        .filter_map(|(kind, figure)| {
            Some((kind, (libm::log(figure.filter(|x| x.is_normal())?.abs()) * 500.0) as i64))
        })
        .collect()
}

/// The cells that two triangles share, with their origin and column in the first.
fn shared<'a>(
    first: (&'a Axes, &'a Triangle),
    second: (&'a Axes, &'a Triangle),
    by_increments: bool,
) -> Vec<(usize, usize, f64, f64)> {
    let are_dated = first.0.is_dated
        && second.0.is_dated
        && first.0.origins.iter().any(|a| second.0.origins.iter().any(|b| a.start == b.start));
    let other = |origin: usize| {
        if are_dated {
            second
                .0
                .origins
                .binary_search_by_key(&first.0.origins[origin].start, |known| known.start)
                .ok()
        } else {
            Some(origin)
        }
    };
    let get = |triangle: &Triangle, origin, column| {
        if by_increments {
            triangle.increment(origin, column)
        } else {
            triangle.get(origin, column)
        }
    };
    let cells = first.1.cells().filter_map(|(origin, column, _)| {
        Some((
            origin,
            column,
            get(first.1, origin, column)?,
            get(second.1, other(origin)?, column)?,
        ))
    });
    cells.filter(|cell| cell.2 != 0.0 || cell.3 != 0.0).collect()
}

fn likeness(first: (&Axes, &Triangle), second: (&Axes, &Triangle)) -> Option<Likeness> {
    let cells = shared(first, second, false);
    let is_equal = |cell: &&(usize, usize, f64, f64)| {
        (cell.2 - cell.3).abs()
            <= 1e-6 * cell.2.abs() + if cell.2.abs() > 500.0 { 1.0 } else { 0.0 }
    };
    match cells.iter().filter(is_equal).count() {
        _ if cells.len() < 3 => return None,
        equal if equal == cells.len() => return Some(Likeness::Same),
        equal if 10 * equal >= 8 * cells.len() => return Some(Likeness::Near),
        _ => {}
    }
    let is_scaled = |cells: &[(usize, usize, f64, f64)], line: fn(usize, usize) -> usize| {
        // Each line's factor is taken from its largest cell, and the others may differ by their rounding.
        let mut factors = HashMap::new();
        for &(origin, column, a, b) in cells {
            factors
                .entry(line(origin, column))
                .and_modify(|best: &mut (f64, f64)| {
                    *best = if a.abs() > best.0.abs() { (a, b) } else { *best }
                })
                .or_insert((a, b));
        }
        let fits = |&(origin, column, a, b): &(usize, usize, f64, f64)| {
            let factor = factors[&line(origin, column)].1 / factors[&line(origin, column)].0;
            (a * factor - b).abs()
                <= 1e-3 * b.abs()
                    + if b.fract() == 0.0 && b.abs() > 200.0 {
                        1.0 + factor.abs().min(2.0)
                    } else {
                        0.0
                    }
        };
        cells.len() >= factors.len() + 6 && cells.iter().all(fits)
    };
    let lines: [fn(usize, usize) -> usize; 3] =
        [|origin, _| origin, |_, column| column, |origin, column| origin + column];
    [cells, shared(first, second, true)]
        .iter()
        .any(|cells| lines.into_iter().any(|line| is_scaled(cells, line)))
        .then_some(Likeness::Scaled)
}

/// Which of two like triangles is the data: a table that names its measure before a block, a plain title before none, amounts before ratios.
fn standing(draft: &Draft) -> impl Ord {
    (
        draft.candidate.table.is_none() || draft.holds.is_none(),
        draft.suspicion.is_some(),
        draft.candidate.table.is_some(),
        draft.scale == Scale::Premium,
        draft.candidate.derived_from.is_some(),
    )
}

/// Sets aside each that is another one again.
pub fn set_aside(drafts: &mut [Draft]) {
    let mut order: Vec<usize> =
        (0..drafts.len()).filter(|index| drafts[*index].is_sound()).collect();
    order.sort_by_key(|index| standing(&drafts[*index]));
    let mut filed = HashMap::<(u8, i64), Vec<(usize, usize)>>::new();
    for index in order {
        let own = &drafts[index];
        let near = |triangle: &Triangle| {
            keys(triangle)
                .into_iter()
                .flat_map(|(kind, key)| (key - 1..=key + 1).map(move |key| (kind, key)))
                .flat_map(|key| {
                    filed
                        .get(&key)
                        .into_iter()
                        .flat_map(|others| others.iter().rev().take(MOST_COMPARED))
                })
                .copied()
                .collect::<Vec<_>>()
        };
        // A block whose basis is not known may be either form of another.
        let forms = [own.basis, Some(Basis::Incremental)]
            .into_iter()
            .take(if own.basis.is_none() { 2 } else { 1 });
        let triangles: Vec<Triangle> = forms
            .map(|basis| {
                if basis == own.basis {
                    own.to_date[0].clone()
                } else {
                    own.candidate.raws[0].added_up()
                }
            })
            .collect();
        let found = triangles
            .iter()
            .flat_map(|triangle| near(triangle).into_iter().map(move |other| (triangle, other)))
            .find_map(|(triangle, (other, group))| {
                let original = Some(&drafts[other]).filter(|original| {
                    original.is_kept()
                        && (original.candidate.table != own.candidate.table
                            || own.candidate.table.is_none())
                })?;
                // Among many lines of business, nearly every pair is ruled out by its names and first figures.
                let first =
                    |triangle: &Triangle| triangle.cells().next().map_or(0.0, |cell| cell.2);
                let (a, b) = (first(triangle), first(&original.to_date[group]));
                let starts_apart = own.axes() == original.axes()
                    && a * b > 0.0
                    && (a - b).abs() > 1.0 + 1e-6 * a.abs();
                if starts_apart
                    && ![Likeness::Near, Likeness::Scaled]
                        .into_iter()
                        .any(|like| is_copy(own, original, like))
                    && own.candidate.table.is_none()
                    && original.candidate.table.is_none()
                {
                    return None;
                }
                let likeness = likeness(
                    (original.axes()?, &original.to_date[group]),
                    (own.axes()?, triangle),
                )?;
                is_copy(own, original, likeness).then_some((other, likeness))
            });
        if let Some((original, likeness)) = found {
            let is_newer =
                drafts[index].axes().zip(drafts[original].axes()).is_some_and(|(own, other)| {
                    own.is_dated == other.is_dated
                        && own.valuation > other.valuation
                        && own.origins[0] == other.origins[0]
                });
            let is_clearer = drafts[original].basis.is_none()
                && drafts[index].basis.is_some()
                && drafts[original].candidate.table.is_none();
            let is_swapped = likeness != Likeness::Scaled
                && (is_newer || is_clearer)
                && drafts[index].suspicion.is_none()
                && drafts[original].to_date.len() == 1;
            let (copy, kept) = if is_swapped { (original, index) } else { (index, original) };
            set_aside_one(drafts, copy, kept, likeness, is_swapped && is_newer);
        }
        for (group, triangle) in drafts[index]
            .to_date
            .iter()
            .enumerate()
            .take(MOST_SEGMENTS)
            .filter(|_| drafts[index].is_kept())
        {
            keys(triangle)
                .into_iter()
                .for_each(|key| filed.entry(key).or_default().push((index, group)));
        }
    }
}

/// Whether words leave room for one triangle to be the other again.
fn is_copy(own: &Draft, original: &Draft, likeness: Likeness) -> bool {
    let is_plain = own.suspicion.is_none();
    let kind =
        |measure: Measure| if measure == Measure::Incurred { Measure::Reported } else { measure };
    let is_other_measure = is_plain
        && (!own.is_hinted || likeness == Likeness::Scaled && own.basis == Some(Basis::Cumulative))
        && own
            .measure()
            .zip(original.measure())
            .is_some_and(|(a, b)| kind(a) != kind(b) || a != b && likeness != Likeness::Same);
    let is_other_side = own.side.is_some() && own.side != original.side
        || own.component.is_some() && own.component != original.component;
    let (names, theirs) = (&own.candidate.naming, &original.candidate.naming);
    let is_other_line = is_plain
        && (names.is_line || names.statement_line.is_some())
        && (&names.own, &names.sheet) != (&theirs.own, &theirs.sheet);
    let are_tables = own.candidate.table.is_some() && original.candidate.table.is_some();
    let is_whole = own.to_date.len() == 1
        || own.to_date.len() == original.to_date.len()
            && (own.total() - original.total()).abs() <= 1e-9 * own.total().abs();
    is_whole
        && !is_other_measure
        && match likeness {
            Likeness::Same => {
                (!is_other_side || own.side.is_none() || original.side.is_none())
                    && names.statement_line == theirs.statement_line
                    && !((are_tables || is_other_line && theirs.is_line)
                        && own.axes() != original.axes())
                    && !(is_other_line
                        && theirs.is_line
                        && original.to_date.len() == 1
                        && own.component != original.component)
            }
            Likeness::Near => !is_other_side && !is_other_line && !are_tables,
            Likeness::Scaled => {
                !is_other_side
                    && !is_other_line
                    && own.candidate.table.is_none()
                    && names.currency == theirs.currency
                    && own.axes().zip(original.axes()).is_some_and(|(a, b)| {
                        a.valuation == b.valuation || !a.is_dated || !b.is_dated
                    })
            }
        }
}

fn set_aside_one(
    drafts: &mut [Draft],
    copy: usize,
    kept: usize,
    likeness: Likeness,
    is_older: bool,
) {
    let (place, total) = (drafts[kept].place(), drafts[copy].total());
    if likeness == Likeness::Same
        && drafts[copy].suspicion.is_none()
        && (drafts[kept].holds.is_none() || drafts[kept].is_hinted && !drafts[copy].is_hinted)
        && drafts[copy].holds.is_some()
    {
        (drafts[kept].holds, drafts[kept].is_hinted) = (drafts[copy].holds, drafts[copy].is_hinted);
        let reason = format!("the title of its copy at {} says so", drafts[copy].place());
        drafts[kept].reasons.push(reason);
    }
    let copy = &mut drafts[copy];
    copy.doubts.clear();
    let has_name = copy.suspicion.is_none()
        && copy.scale != Scale::Premium
        && !(copy.candidate.naming.own.is_empty() && copy.candidate.naming.sheet.is_empty());
    match likeness {
        Likeness::Near if copy.suspicion.is_none() => copy.doubt(
            Code::TriangleDoubtful,
            format!(
                "this is nearly the triangle at {place}, but some figures differ, and it has \
                 {total:.0} to date; that one is used"
            ),
        ),
        Likeness::Scaled if has_name => copy.doubt(
            Code::TriangleDoubtful,
            format!(
                "this triangle, with {total:.0} to date, is the one at {place} rescaled, so it is \
                 not used; if it is a book of its own, the Sources table can say so"
            ),
        ),
        _ => {}
    }
    copy.ignore(match likeness {
        _ if is_older => format!("it is an earlier version of {place}"),
        Likeness::Scaled => format!("it is {place} rescaled"),
        _ => format!("it is a copy of {place}"),
    });
}
