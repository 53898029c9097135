//! Names a triangle's measure by how it stands to another of the same book.

use std::collections::HashMap;

use super::draft::Draft;
use crate::error::Code;
use crate::input::layout::choices::Choices;
use crate::study::field::plain;
use crate::study::settings::Basis;
use crate::study::sources::{Certainty, Holds};
use crate::triangle::{Measure, Triangle};

/// More unnamed triangles of one book than this are not told apart.
const MOST_IN_BOOK: usize = 8;

/// Whether one triangle is at least another nearly everywhere, and the two close in with age, as reported and paid do.
pub fn closes_in(upper: &Triangle, lower: &Triangle) -> bool {
    let cells: Vec<(usize, f64, f64)> = lower
        .cells()
        .filter_map(|(origin, column, paid)| Some((column, paid, upper.get(origin, column)?)))
        .collect();
    let last = cells.iter().map(|cell| cell.0).max().unwrap_or(0);
    let share = |column: usize| {
        let cells = || cells.iter().filter(move |cell| cell.0 == column);
        cells().map(|cell| cell.1).sum::<f64>() / cells().map(|cell| cell.2).sum::<f64>()
    };
    let above = cells.iter().filter(|cell| cell.2 >= 0.99 * cell.1).count();
    cells.len() > 5
        && 10 * above >= 9 * cells.len()
        && share(last) > 0.75
        && share(last) > share(0) + 0.08
}

fn is_difference(own: &Triangle, upper: &Triangle, lower: &Triangle) -> bool {
    own.cells().all(|(origin, column, amount)| {
        upper
            .get(origin, column)
            .zip(lower.get(origin, column))
            .is_some_and(|(a, b)| (a - b - amount).abs() <= 1.0 + 1e-6 * a.abs())
    })
}

/// Whether its figures are small whole numbers beside much larger amounts.
fn are_counts(own: &Draft, amounts: &Draft) -> bool {
    own.to_date.iter().flat_map(Triangle::cells).all(|cell| cell.2.fract() == 0.0)
        && 50.0 * own.total().abs() < amounts.total()
        && own.candidate.naming.scale == amounts.candidate.naming.scale
}

/// Names those that no title names plainly.
pub fn name_by_numbers(drafts: &mut [Draft], choices: &Choices) {
    let mut books = HashMap::<_, Vec<usize>>::new();
    for (index, draft) in
        drafts.iter().enumerate().filter(|(_, draft)| draft.is_sound() && draft.suspicion.is_none())
    {
        let (naming, axes) = (
            &draft.candidate.naming,
            draft.axes().map(|axes| (axes.valuation, axes.origins.len(), axes.ages.len())),
        );
        let name = if naming.is_line { plain(&naming.own) } else { String::new() };
        books
            .entry((name, plain(&naming.sheet), axes, draft.to_date.len()))
            .or_default()
            .push(index);
    }
    let mut books: Vec<Vec<usize>> =
        books.into_values().filter(|members| (2..=MOST_IN_BOOK).contains(&members.len())).collect();
    books.sort();
    for members in books {
        // Reported and paid first, since case reserves are told by their difference.
        for &index in members.iter().chain(&members) {
            let Some((measure, why)) = by_numbers(drafts, index, &members) else { continue };
            let draft = &mut drafts[index];
            if draft.holds.is_none() || draft.is_hinted || measure.is_count() {
                let is_confirmed = draft.measure().is_some_and(|own| {
                    own == measure || own == Measure::Incurred && measure == Measure::Reported
                });
                let stated = choices.measure.filter(|stated| *stated == measure);
                draft.holds = if is_confirmed && stated.is_none() {
                    draft.holds
                } else {
                    Some(Holds::Triangle(measure))
                };
                draft.is_hinted = false;
                draft.certainty = draft.certainty.max(if is_confirmed {
                    Certainty::Sure
                } else {
                    Certainty::Assumed
                });
                draft.reasons.push(why);
                if measure.is_balance() {
                    draft.doubts.clear();
                    draft.set_basis(Some(Basis::Cumulative));
                }
            }
        }
    }
    for draft in drafts
        .iter_mut()
        .filter(|draft| draft.is_sound() && (draft.holds.is_none() || draft.is_hinted))
    {
        // A short form such as "Inc" that the figures show to mean incremental names no measure.
        if draft.basis == Some(Basis::Incremental) && draft.measure() == Some(Measure::Incurred) {
            draft.holds = None;
        }
        match (choices.measure, draft.holds) {
            (Some(measure), _) => {
                (draft.holds, draft.certainty) =
                    (Some(Holds::Triangle(measure)), draft.certainty.max(Certainty::Stated))
            }
            (None, Some(Holds::Booked)) => {
                draft.holds = None;
                draft.doubt(
                    Code::TriangleDoubtful,
                    "its title speaks of ultimate cost, so the reserve shown is only the further \
                     change in these estimates",
                );
            }
            (None, None) => {
                draft.certainty = Certainty::Assumed;
                draft.reasons.push("nothing says whether it is paid or reported".into());
            }
            (None, Some(_)) => draft.certainty = Certainty::Assumed,
        }
    }
}

fn by_numbers(drafts: &[Draft], index: usize, members: &[usize]) -> Option<(Measure, String)> {
    let own = Some(&drafts[index]).filter(|own| {
        own.holds.is_none()
            || own.is_hinted
            || own.measure() == Some(Measure::Reported) && own.certainty != Certainty::Stated
    })?;
    let others = || {
        members
            .iter()
            .filter(|other| **other != index)
            .map(|other| &drafts[*other])
            .filter(|other| other.side == own.side && other.component == own.component)
    };
    let named = |measures: &[Measure]| {
        others().find(|other| other.measure().is_some_and(|measure| measures.contains(&measure)))
    };
    let (paid, reported) =
        (named(&[Measure::Paid]), named(&[Measure::Reported, Measure::Incurred]));
    if let Some(amounts) = paid.or(reported).filter(|amounts| {
        are_counts(own, amounts)
            && named(&[Measure::ReportedCount]).is_none()
            && own.measure().is_none_or(|measure| measure == Measure::Reported)
    }) {
        return Some((
            Measure::ReportedCount,
            format!(
                "its figures are small whole numbers beside the amounts at {}",
                amounts.place()
            ),
        ));
    }
    if let Some((paid, reported)) = paid.zip(reported) {
        let is_case =
            is_difference(&own.candidate.raws[0].cells, &reported.to_date[0], &paid.to_date[0]);
        return is_case
            .then(|| (Measure::Case, format!("it is {} less {}", reported.place(), paid.place())));
    }
    // Two that have no names at all are one book only if nothing names them as two.
    let is_same_book = |other: &&Draft| {
        other.holds.is_some()
            || plain(&other.candidate.naming.own) == plain(&own.candidate.naming.own)
    };
    let is_open = |other: &&Draft| other.holds.is_none() || other.is_hinted;
    let lower = paid.or_else(|| {
        others()
            .filter(is_open)
            .filter(is_same_book)
            .find(|other| closes_in(&own.to_date[0], &other.to_date[0]))
    });
    let upper = reported.or_else(|| {
        others()
            .filter(is_open)
            .filter(is_same_book)
            .find(|other| closes_in(&other.to_date[0], &own.to_date[0]))
    });
    let as_reported =
        lower.filter(|lower| closes_in(&own.to_date[0], &lower.to_date[0])).map(|lower| {
            (
                Measure::Reported,
                format!("its figures close in on those at {} from above", lower.place()),
            )
        });
    as_reported.or_else(|| {
        upper.filter(|upper| closes_in(&upper.to_date[0], &own.to_date[0])).map(|upper| {
            (
                Measure::Paid,
                format!("its figures close in on those at {} from below", upper.place()),
            )
        })
    })
}
