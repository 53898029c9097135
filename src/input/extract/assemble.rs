//! Puts the parts of each segment on one set of axes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::part::{Figures, Part};
use crate::error::{Code, Note};
use crate::input::layout::labels::Label;
use crate::input::layout::periods::CalendarLabel;
use crate::input::lexicon::Words;
use crate::study::field::quoted;
use crate::study::segment::{self, ByOrigin, Component, Segment, Side, Sourced};
use crate::study::sources::{BASIS_WORDS, Holds, Scale, SourceRow, word_for};
use crate::triangle::{Axes, Measure, Triangle};

/// The segments, in the order of their first parts. Each part comes after the number of its row.
pub fn segments(
    parts: Vec<(usize, Part)>,
    rows: &[SourceRow],
    totals: &mut [Option<f64>],
    faults: &mut Vec<Note>,
    notices: &mut Vec<Note>,
) -> Vec<Segment> {
    let (mut named, mut numbers) = (Vec::<(String, Vec<(usize, Part)>)>::new(), HashMap::new());
    for (row, part) in parts {
        let name = format!(
            "{} {}",
            rows[row].segment,
            part.group.as_ref().map_or("", |group| &group.name)
        )
        .trim()
        .to_owned();
        let name = if name.is_empty() { rows[row].sheet.clone() } else { name };
        let number = *numbers.entry(name.clone()).or_insert(named.len());
        named.extend((number == named.len()).then(|| (name, Vec::new())));
        named[number].1.push((row, part));
    }
    let mut segment = |(name, parts): (String, Vec<(usize, Part)>)| {
        assemble(name, &parts, rows, totals, notices)
            .map_err(|fault| faults.push(fault))
            .ok()
            .flatten()
    };
    named.into_iter().filter_map(&mut segment).collect()
}

/// The axes that hold all of some triangles, without origins and ages at their ends that none has a figure for.
fn common_axes(triangles: &[(&Axes, &Triangle, &SourceRow)]) -> Result<Option<Axes>, Note> {
    let Some((first, _, first_row)) = triangles.first() else { return Ok(None) };
    let (mut origins, mut ages, mut used) =
        (BTreeMap::new(), BTreeSet::new(), (i32::MAX, i32::MIN, 0));
    for (axes, triangle, row) in triangles {
        if (axes.valuation, axes.origin_months, axes.is_dated)
            != (first.valuation, first.origin_months, first.is_dated)
        {
            let message = format!(
                "this triangle has other periods or another valuation date than that at {}, so \
                 they cannot be one segment",
                first_row.place()
            );
            return Err(Note::new(Code::SourceInvalid, row.place(), message));
        }
        origins.extend(axes.origins.iter().map(|origin| (origin.start, origin.clone())));
        ages.extend(&axes.ages);
        for (origin, column, _) in triangle.cells() {
            used = (
                used.0.min(axes.origins[origin].start),
                used.1.max(axes.origins[origin].start),
                used.2.max(axes.ages[column]),
            );
        }
    }
    let origins: Vec<_> =
        origins.into_values().filter(|origin| (used.0..=used.1).contains(&origin.start)).collect();
    let axes = Axes {
        origins,
        ages: ages.into_iter().filter(|age| *age <= used.2).collect(),
        ..(*first).clone()
    };
    Ok(Some(axes).filter(|axes| !axes.origins.is_empty()))
}

/// A list's figure for each origin. Those of shorter periods are added up.
fn on_origins(figures: &Figures, axes: &Axes) -> Vec<Option<f64>> {
    let mut values = vec![None; axes.origins.len()];
    let within = |month: i32| {
        axes.origins.iter().position(|origin| {
            (origin.start..origin.start + axes.origin_months as i32).contains(&month)
        })
    };
    let origin = |(index, label): (usize, Label), count: usize| match label {
        _ if !axes.is_dated => axes
            .origins
            .iter()
            .position(|origin| origin.label == label.position().to_string())
            .or((count == axes.origins.len()).then_some(index)),
        // A fiscal year is known by its name, wherever it starts.
        Label::Calendar(CalendarLabel::Period(start, 12)) if axes.origin_months == 12 => axes
            .origins
            .iter()
            .position(|origin| {
                origin.label.starts_with(&(start / 12).to_string())
                    && (origin.start - start).abs() < 12
            })
            .or_else(|| within(start)),
        Label::Calendar(CalendarLabel::Period(_, months)) if months > axes.origin_months => None,
        Label::Calendar(named) => within(named.month()),
        _ => None,
    };
    let placed: Vec<(Option<usize>, f64)> = match figures {
        Figures::Listed(figures) => figures
            .iter()
            .enumerate()
            .map(|(index, (label, amount))| (origin((index, *label), figures.len()), *amount))
            .collect(),
        Figures::ByStart(figures) => {
            figures.iter().map(|(start, amount)| (within(*start), *amount)).collect()
        }
        Figures::Triangle { .. } => Vec::new(),
    };
    placed
        .into_iter()
        .filter_map(|(origin, amount)| Some((origin?, amount)))
        .for_each(|(origin, amount)| *values[origin].get_or_insert(0.0) += amount);
    values
}

fn assemble(
    name: String,
    parts: &[(usize, Part)],
    rows: &[SourceRow],
    totals: &mut [Option<f64>],
    notices: &mut Vec<Note>,
) -> Result<Option<Segment>, Note> {
    let triangles: Vec<_> = parts
        .iter()
        .filter_map(|(row, part)| {
            if let Figures::Triangle { axes, triangle, .. } = &part.figures {
                Some((axes, triangle, &rows[*row]))
            } else {
                None
            }
        })
        .collect();
    let Some(axes) = common_axes(&triangles)? else { return Ok(None) };
    let (first, group) = (triangles[0].2, parts.iter().find_map(|(_, part)| part.group.clone()));
    let amounts = || {
        triangles
            .iter()
            .map(|triangle| triangle.2)
            .filter(|row| !row.holds.measure().is_some_and(Measure::is_count))
    };
    let stands_apart = |row: &SourceRow| {
        (row.side == Some(Side::Ceded), row.component == Some(Component::Salvage))
    };
    let differ = |row: &SourceRow, first: &SourceRow| {
        row.side.zip(first.side).is_some_and(|(a, b)| a != b)
            || stands_apart(row) != stands_apart(first)
    };
    if let Some(other) = amounts().find(|row| amounts().any(|first| differ(row, first))) {
        return Err(Note::new(
            Code::SourceInvalid,
            other.place(),
            format!(
                "the segment {} has sources on different sides of reinsurance, or salvage beside \
                 losses; give each a segment of its own",
                quoted(&name)
            ),
        ));
    }
    let side = group.as_ref().and_then(|group| group.side).or(amounts().find_map(|row| row.side));
    let line = match &group {
        Some(group) if group.side.is_some() => format!("{} {}", first.segment, group.line),
        _ if side.is_some() => Words::read(&name).name(),
        _ => name.clone(),
    };
    let mut segment = Segment {
        name,
        line: line.trim().to_owned(),
        axes,
        triangles: BTreeMap::new(),
        by_origin: BTreeMap::new(),
        incurred_includes_ibnr: false,
        prior_reserve: None,
        side,
        component: group
            .as_ref()
            .and_then(|group| group.component)
            .or(amounts().find_map(|row| row.component)),
        units: group
            .as_ref()
            .and_then(|group| group.currency.clone())
            .or(parts.iter().find_map(|(row, _)| rows[*row].units.clone())),
        is_distinct: first.is_in_total && group.is_none_or(|group| group.is_in_total),
    };
    let mut add_total = |row: usize, total: f64| *totals[row].get_or_insert(0.0) += total;
    for (row, part) in parts {
        let (Holds::ByOrigin(kind), factor) = (
            rows[*row].holds,
            if let Scale::Factor(factor) = rows[*row].scale { factor } else { 1.0 },
        ) else {
            continue;
        };
        let own = on_origins(&part.figures, &segment.axes);
        add_total(*row, factor * own.iter().flatten().sum::<f64>());
        if own.iter().any(Option::is_some) {
            let figures = segment.by_origin.entry(kind).or_insert_with(|| segment::Figures {
                values: vec![None; own.len()],
                source: part.source.clone(),
            });
            figures
                .values
                .iter_mut()
                .zip(own)
                .filter_map(|(sum, own)| Some((sum, own?)))
                .for_each(|(sum, own)| *sum.get_or_insert(0.0) += factor * own);
        }
    }
    let mut priors = BTreeMap::new();
    for (row, part) in parts {
        let (Figures::Triangle { prior, .. }, Some(measure)) =
            (&part.figures, rows[*row].holds.measure())
        else {
            continue;
        };
        let sourced = on_axes(part, &rows[*row], &segment)?;
        add_total(*row, sourced.control_total);
        segment.incurred_includes_ibnr |= rows[*row].holds == Holds::Booked;
        priors.extend(prior.map(|prior| {
            (
                measure,
                (
                    prior * if let Scale::Factor(factor) = rows[*row].scale { factor } else { 0.0 },
                    part.source.clone(),
                ),
            )
        }));
        match segment.triangles.get_mut(&measure) {
            // Parts of one measure, such as indemnity and medical, are added up.
            Some(sum) => {
                if part.group.is_none() {
                    let message = format!(
                        "this triangle is added to that at {}, as both have the same segment and \
                         measure",
                        sum.source
                    );
                    notices.push(Note::new(Code::UnlikeAmountsAdded, &sourced.source, message));
                }
                let cells = sum.triangle.cells().count();
                sum.triangle = sum.triangle.map(|origin, column, amount| {
                    Some(amount + sourced.triangle.get(origin, column)?)
                });
                // A cell that one part lacks is not known for their sum.
                let is_whole =
                    sum.triangle.cells().count() == cells.max(sourced.triangle.cells().count());
                sum.control_total = if is_whole {
                    sum.control_total + sourced.control_total
                } else {
                    sum.triangle.latest_total()
                };
                sum.source = format!("{} + {}", sum.source, sourced.source);
            }
            None => segment.triangles.extend(
                sourced.triangle.cells().next().is_some().then_some((measure, sourced.clone())),
            ),
        }
    }
    segment.incurred_includes_ibnr |= segment.triangles.contains_key(&Measure::Incurred)
        && segment.triangles.contains_key(&Measure::Bulk);
    match (
        priors
            .get(&Measure::Incurred)
            .zip(priors.get(&Measure::Paid))
            .filter(|_| segment.incurred_includes_ibnr),
        priors.values().next(),
    ) {
        (Some((incurred, paid)), _) => segment.prior_reserve = Some(incurred.0 - paid.0),
        (None, Some((_, place))) => notices.push(Note::new(
            Code::PriorYearsLeftOut,
            place,
            "the row of prior years is left out, and its reserve is not estimated",
        )),
        (None, None) => {}
    }
    Ok(Some(segment).filter(|segment| !segment.triangles.is_empty()))
}

/// A part's triangle on its segment's axes, and scaled.
fn on_axes(part: &Part, row: &SourceRow, segment: &Segment) -> Result<Sourced, Note> {
    let Figures::Triangle { axes: own, triangle, control_total, .. } = &part.figures else {
        return Ok(Sourced::default());
    };
    let (axes, premium) = (&segment.axes, segment.by_origin.get(&ByOrigin::Premium));
    let mut rows: Vec<Vec<Option<f64>>> =
        (0..axes.origins.len()).map(|origin| vec![None; axes.columns_reached(origin)]).collect();
    for (origin, column, amount) in triangle.cells() {
        let (Ok(origin), Ok(column)) = (
            axes.origins.binary_search_by_key(&own.origins[origin].start, |origin| origin.start),
            axes.ages.binary_search(&own.ages[column]),
        ) else {
            continue;
        };
        let factor = match row.scale {
            Scale::Factor(factor) => factor,
            Scale::Premium => {
                premium.and_then(|premium| premium.values[origin]).ok_or_else(|| {
                    Note::new(
                        Code::SourceInvalid,
                        row.place(),
                        format!(
                            "these are loss ratios, and the segment has no premium for {}",
                            axes.origins[origin].label
                        ),
                    )
                })?
            }
        };
        let cells = &mut rows[origin];
        cells.resize(cells.len().max(column + 1).min(axes.columns_begun(origin)), None);
        cells.get_mut(column).into_iter().for_each(|cell| *cell = Some(amount * factor));
    }
    let triangle = Triangle { rows };
    let control_total = if let Scale::Factor(factor) = row.scale {
        control_total * factor
    } else {
        triangle.latest_total()
    };
    let reading =
        format!("{} Read as {}: {}.", part.layout, word_for(&BASIS_WORDS, row.basis), row.reason);
    Ok(Sourced { triangle, source: part.source.clone(), reading, control_total })
}
