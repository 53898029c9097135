//! Adds a segment's periods up into the longer ones that Origin Period and Development Period ask for.

use crate::error::{Code, Note};
use crate::input::layout::choices::Choices;
use crate::input::layout::periods;
use crate::study::segment::{Figures, Segment, Sourced};
use crate::triangle::{Axes, Origin, Triangle};

/// The segment in the periods that are asked for. Shorter ones than it has cannot be had.
pub fn regrouped(segment: Segment, choices: &Choices, notices: &mut Vec<Note>) -> Segment {
    let old = &segment.axes;
    let own_step = if old.ages.len() > 1 { old.last_step() } else { old.origin_months };
    for (label, wanted, own) in [
        ("Origin Period", choices.origin_months, old.origin_months),
        ("Development Period", choices.age_months, own_step),
    ] {
        if wanted.is_some_and(|wanted| wanted % own != 0) {
            notices.push(Note::new(
                Code::SettingUnused,
                segment.place(),
                format!(
                    "{label} has no effect here: the figures come in periods of {own} months, \
                     which cannot be split"
                ),
            ));
        }
    }
    let months = choices
        .origin_months
        .filter(|months| months % old.origin_months == 0)
        .unwrap_or(old.origin_months) as i32;
    let step = choices.age_months.filter(|step| step % own_step == 0).unwrap_or(own_step) as i32;
    if (months, step) == (old.origin_months as i32, own_step as i32) {
        return segment;
    }
    let start = |origin: &Origin| {
        if months == old.origin_months as i32 {
            origin.start
        } else {
            origin.start - origin.start.rem_euclid(months)
        }
    };
    let mut starts: Vec<i32> = old.origins.iter().map(start).collect();
    starts.dedup();
    let label = |(number, start): (usize, &i32)| match old
        .origins
        .iter()
        .find(|origin| origin.start == *start && months == old.origin_months as i32)
    {
        Some(origin) => origin.clone(),
        None => Origin {
            start: *start,
            label: if old.is_dated {
                periods::label(*start, months as u32)
            } else {
                (number + 1).to_string()
            },
        },
    };
    // The ages are those at which the valuation date is on the latest diagonal.
    let youngest = (old.valuation - starts[starts.len() - 1] - 1).rem_euclid(step.min(months)) + 1;
    let oldest = (old.valuation - starts[0])
        .min(old.ages[old.ages.len() - 1] as i32 + months - 1 + step - old.origin_months as i32);
    // The oldest origins may have begun one more step.
    let oldest = if step > months {
        (oldest + step - 1).min(old.valuation - starts[0] + step - 1)
    } else {
        oldest
    };
    let ages = ((if step > months { step } else { youngest })..=oldest.max(youngest))
        .step_by(step as usize)
        .map(|age| age as u32)
        .collect::<Vec<_>>();
    if ages.is_empty() {
        return segment;
    }
    let axes = Axes {
        origins: starts.iter().enumerate().map(label).collect(),
        origin_months: months as u32,
        ages,
        ..old.clone()
    };
    let members = |origin: usize| {
        (0..old.origins.len())
            .filter(|member| start(&old.origins[*member]) == starts[origin])
            .collect::<Vec<_>>()
    };
    let members: Vec<Vec<usize>> = (0..axes.origins.len()).map(members).collect();
    let triangle = |sourced: &Sourced| {
        let at = |member: usize, month: i32| match month - old.origins[member].start {
            age if age < old.ages[0] as i32 => Some(0.0),
            _ if month >= old.valuation => {
                sourced.triangle.latest(member).map(|(_, amount)| amount)
            }
            age => {
                sourced.triangle.get(member, old.ages.partition_point(|own| *own as i32 <= age) - 1)
            }
        };
        let cell = |origin: usize, column: usize| {
            members[origin]
                .iter()
                .map(|member| {
                    at(
                        *member,
                        (axes.origins[origin].start + axes.ages[column] as i32).min(old.valuation),
                    )
                })
                .sum()
        };
        let rows = (0..axes.origins.len())
            .map(|origin| {
                (0..axes.columns_begun(origin)).map(|column| cell(origin, column)).collect()
            })
            .collect();
        Sourced {
            triangle: Triangle { rows },
            reading: format!(
                "{} Added up into origins of {months} months and ages {step} months apart.",
                sourced.reading
            ),
            ..sourced.clone()
        }
    };
    let figures = |figures: &Figures| Figures {
        values: members
            .iter()
            .map(|members| members.iter().map(|member| figures.values[*member]).sum())
            .collect(),
        source: figures.source.clone(),
    };
    let triangles =
        segment.triangles.iter().map(|(measure, sourced)| (*measure, triangle(sourced))).collect();
    let by_origin = segment.by_origin.iter().map(|(kind, own)| (*kind, figures(own))).collect();
    Segment { axes: axes.clone(), triangles, by_origin, ..segment.clone() }
}
