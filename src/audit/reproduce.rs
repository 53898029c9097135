//! The second check, for a workbook of another release: the engine gives the results that it records.

use std::collections::{HashMap, HashSet};

use crate::error::{Code, Error, Note};
use crate::input::OpenedResults;
use crate::record::index::Role;
use crate::record::saved::{describe, is_same_result};
use crate::record::{Draws, Record, Recorded, RecordedResults};
use crate::study::Outcome;
use crate::study::figures::Figure;
use crate::study::range_model::Simulated;

/// What the engine does not give again.
#[derive(Default)]
pub struct Unreproduced {
    /// Results, which a change in the program may have moved.
    pub moved: Vec<Note>,
    /// Simulated values that differ while those around them do not, and so were changed by hand.
    pub changed: Vec<Note>,
}

/// What this check cannot see in a workbook.
pub fn limits(record: &Record) -> String {
    let (writer, this) = (&record.release, Record::THIS_RELEASE);
    let unseen = match record.format {
        1 => {
            "Its typed cells, results, simulated totals and checks are compared. Format 1 has no \
             fingerprints of formulas, so a changed formula, or another changed value, is seen \
             only if it moves one of those"
        }
        _ => {
            "Its fingerprints and its results are compared. Other saved values are not worked out \
             again"
        }
    };
    format!("it was written by lossbook {writer}, and this is {this}. {unseen}")
}

/// Runs an unchanged workbook, and compares.
pub fn compare(opened: &OpenedResults) -> Result<Unreproduced, Error> {
    let outcome = match opened.study().and_then(|(study, findings)| study.run(findings, None)) {
        Err(Error::Refused(moved)) => return Ok(Unreproduced { moved, changed: Vec::new() }),
        outcome => outcome?,
    };
    let recorded = &opened.recorded;
    let mut found = Unreproduced {
        moved: moved_results(recorded, &RecordedResults::from_outcome(&outcome)),
        changed: Vec::new(),
    };
    for draws in &recorded.draws {
        let differing = differing_draws(recorded, draws, &outcome);
        match 2 * differing.len() > draws.cells.len().max(2) {
            true => found.moved.extend(differing.into_iter().next().map(|first| {
                first
                    .recoded(Code::ResultMoved)
                    .followed_by(", and most of this column differs too")
            })),
            false => found.changed.extend(differing),
        }
    }
    Ok(found)
}

/// Each recorded result that is not what the engine gives, and each figure that the record lacks.
pub fn moved_results(recorded: &Recorded, now: &RecordedResults) -> Vec<Note> {
    let (record, mut notes) = (&recorded.record, Vec::new());
    let mut compare = |what: &dyn Fn() -> String,
                       place: &dyn Fn() -> Option<String>,
                       then: Option<f64>,
                       now: Option<f64>| {
        if then.zip(now).map_or(then != now, |(then, now)| !is_same_result(then, now)) {
            let [then, now] =
                [then, now].map(|figure| figure.map_or("none".into(), |x| x.to_string()));
            let message = format!(
                "{}: the workbook records {then}, and lossbook {} gives {now}",
                what(),
                Record::THIS_RELEASE
            );
            notes.push(Note::new(Code::ResultMoved, place().unwrap_or_default(), message));
        }
    };
    let figures: HashMap<_, _> =
        now.figures.iter().map(|figure| ((&figure.key, &figure.subject), figure.value)).collect();
    let mut seen = HashSet::new();
    let recorded_figures = record.results.figures.iter().chain(&record.results.headline);
    for figure in recorded_figures
        .filter(|figure| seen.insert((&figure.key, &figure.subject, figure.value.to_bits())))
    {
        let role = Role::Figure { key: figure.key.clone(), subject: figure.subject.clone() };
        let place = || Some(recorded.cells(&role)?.place(0, 0));
        compare(
            &|| Figure::from(figure).label(),
            &place,
            Some(figure.value),
            figures.get(&(&figure.key, &figure.subject)).copied(),
        );
    }
    // A reserve that the record leaves out would be compared with nothing.
    let is_recorded = |figure: &Figure| {
        record.results.figures.iter().any(|known| Figure::from(known).is_like(figure))
    };
    for figure in now
        .headline
        .iter()
        .map(Figure::from)
        .filter(|figure| figure.kind.is_reserve() && !is_recorded(figure))
    {
        compare(&|| figure.label(), &|| None, None, Some(figure.value));
    }
    let segments: HashMap<_, _> =
        now.segments.iter().map(|results| (results.segment, results)).collect();
    for then in &record.results.segments {
        let (Some(data), now) = (record.segments.get(then.segment), segments.get(&then.segment))
        else {
            continue;
        };
        let origin = |index: usize| data.origins.get(index).map_or("", |origin| &origin.0);
        let mut series = |what: &dyn Fn(usize) -> String,
                          role: Option<Role>,
                          then: &[Option<f64>],
                          now: Option<&Vec<Option<f64>>>| {
            for (index, figure) in then.iter().enumerate().filter(|(_, figure)| figure.is_some()) {
                let place = || Some(recorded.cells(role.as_ref()?)?.place(index, 0));
                compare(
                    &|| format!("{}, {}", data.name, what(index)),
                    &place,
                    *figure,
                    now.and_then(|now| *now.get(index)?),
                );
            }
        };
        let role = Some(Role::Ultimates { segment: then.segment });
        series(
            &|i| format!("selected ultimate of {}", origin(i)),
            role,
            &then.ultimates,
            now.map(|now| &now.ultimates),
        );
        for then in &then.measures {
            let (measure, now) = (
                &then.measure,
                now.and_then(|now| now.measures.iter().find(|now| now.measure == then.measure)),
            );
            let age = |index: usize| data.ages.get(index).copied().unwrap_or_default();
            series(
                &|i| format!("{measure} to date of {}", origin(i)),
                None,
                &then.to_date,
                now.map(|now| &now.to_date),
            );
            series(
                &|i| format!("{measure} factor from {} months", age(i)),
                None,
                &then.factors,
                now.map(|now| &now.factors),
            );
            series(
                &|i| format!("{measure} chain ladder of {}", origin(i)),
                None,
                &then.ultimates,
                now.map(|now| &now.ultimates),
            );
        }
    }
    notes
}

/// The simulations that a column's head may name.
fn simulations<'a>(draws: &'a Draws, outcome: &'a Outcome) -> Vec<&'a Simulated> {
    if draws.of_open_claims {
        let runs = outcome.range_model.iter().flat_map(|results| &results.runs);
        return runs.filter(|run| run.name == draws.subject).map(|run| &run.values).collect();
    }
    let Some(ranges) = &outcome.ranges else { return Vec::new() };
    let segments = outcome.study.triangles.segments.iter().zip(&ranges.segments);
    let named = segments
        .filter(|(segment, _)| segment.name == draws.subject)
        .filter_map(|(_, range)| Some(&range.as_ref().ok()?.range));
    named
        .chain(ranges.total.iter().filter(|_| draws.subject == "Total"))
        .map(|range| &range.values)
        .collect()
}

fn differing_draws(recorded: &Recorded, draws: &Draws, outcome: &Outcome) -> Vec<Note> {
    let tab = &recorded.workbook.tabs[draws.tab];
    let against = |simulated: &Simulated| {
        let values =
            if draws.is_economic { &simulated.listed.economic } else { &simulated.listed.nominal };
        let differs = |(at, expected): &(&_, &f64)| {
            let cell = tab.get(**at).filter(|cell| cell.formula.is_none());
            cell.and_then(|cell| cell.number())
                .is_none_or(|found| !is_same_result(found, **expected))
        };
        let note = |(at, expected): (&_, &f64)| {
            Note::new(
                Code::CellChanged,
                tab.place(*at),
                format!("found {}; this iteration gives {expected}", describe(tab.get(*at))),
            )
        };
        draws.cells.iter().zip(values).filter(differs).map(note).collect::<Vec<_>>()
    };
    simulations(draws, outcome).into_iter().map(against).min_by_key(Vec::len).unwrap_or_default()
}
