//! Sorts wide triangles into segments, names them and attaches their premium.

use std::collections::{BTreeMap, BTreeSet};

use super::Wide;
use super::by_origin::Series;
use crate::error::{Code, Note};
use crate::input::triangles::join::{self, NEAR};
use crate::input::triangles::units;
use crate::input::triangles::words::{self, OVERLAPPING, Words};
use crate::study::field::plain;
use crate::study::segment::{ByOrigin, Figures, Segment};
use crate::triangle::{Axes, Measure};

/// Triangles that belong together.
struct Group {
    members: Vec<Wide>,
    /// The business that the first one's titles name, and that its sheet's name does.
    subject: String,
    sheet_subject: String,
}

fn fit(first: &Wide, second: &Wide) -> bool {
    let [first, second] = [first, second].map(|wide| (&wide.axes, wide.measure == Measure::Paid));
    join::fit(first, second)
}

fn group(found: Vec<Wide>) -> Vec<Group> {
    let mut per_sheet = BTreeMap::<_, usize>::new();
    found.iter().for_each(|wide| {
        *per_sheet.entry((wide.place.sheet.clone(), wide.measure)).or_default() += 1
    });
    let mut groups: Vec<Group> = Vec::new();
    for wide in found {
        let (subject, sheet_subject) = (wide.titles.subject(), words::subject(&wide.place.sheet));
        let is_one_business = Measure::ALL
            .iter()
            .all(|measure| per_sheet.get(&(wide.place.sheet.clone(), *measure)) < Some(&2));
        let closeness = |group: &Group| {
            let first = &group.members[0];
            let is_free = group.members.iter().all(|member| {
                // Gross payments say nothing about net reserves.
                let sides = member.titles.reinsurance().zip(wide.titles.reinsurance());
                member.measure != wide.measure
                    && fit(member, &wide)
                    && sides.is_none_or(|(a, b)| a == b)
            });
            let (same_sheet, same_subject) =
                (first.home == wide.home, plain(&group.subject) == plain(&subject));
            match (&first.part, &wide.part) {
                _ if !is_free => 0,
                (Some(a), Some(b)) => u8::from(a.line == b.line),
                (Some(_), None) | (None, Some(_)) => 0,
                _ if same_sheet && same_subject => 3,
                _ if same_sheet && (is_one_business || subject.is_empty()) => 2,
                _ => u8::from(
                    !same_sheet
                        && same_subject
                        && (!subject.is_empty() && group.sheet_subject.is_empty()
                            || plain(&group.sheet_subject) == plain(&sheet_subject)),
                ),
            }
        };
        let recent = groups.len().saturating_sub(NEAR);
        match groups[recent..]
            .iter_mut()
            .map(|group| (closeness(group), group))
            .filter(|(closeness, _)| *closeness > 0)
            .max_by_key(|(closeness, _)| *closeness)
        {
            Some((_, group)) => group.members.push(wide),
            None => groups.push(Group { members: vec![wide], subject, sheet_subject }),
        }
    }
    groups
}

/// Warnings for triangles that would complete the segment before them, but for their axes.
fn valued_apart(groups: &[Group]) -> Vec<Note> {
    let apart = |[earlier, later]: &[Group; 2]| {
        let (first, second) = (&earlier.members[0], &later.members[0]);
        let is_new = |wide: &Wide| {
            wide.measure != Measure::Loss
                && earlier
                    .members
                    .iter()
                    .all(|member| ![wide.measure, Measure::Loss].contains(&member.measure))
        };
        let belong = first.home == second.home
            && (later.subject.is_empty() || plain(&earlier.subject) == plain(&later.subject))
            && later.members.iter().all(is_new);
        let extent = |axes: &Axes| {
            let (from, to) = (&axes.origins[0].label, &axes.origins[axes.origins.len() - 1].label);
            format!(
                "origins {from} to {to}, a first age of {} and figures to {}",
                axes.ages[0],
                axes.name_of_valuation(axes.valuation)
            )
        };
        (belong && !fit(first, second)).then(|| {
            let message = format!(
                "this triangle has {}, and that at {} has {}; so the two are projected apart",
                extent(&second.axes),
                first.place,
                extent(&first.axes)
            );
            Note::new(Code::SegmentDoubtful, &second.place, message)
        })
    };
    groups.array_windows().filter_map(apart).collect()
}

/// Capitals throughout become a capital at the start.
fn tidy(name: &str) -> String {
    let mut letters = name.chars();
    if name.len() < 6 || name.chars().any(char::is_lowercase) {
        name.to_owned()
    } else {
        letters.next().into_iter().chain(letters.flat_map(char::to_lowercase)).collect()
    }
}

impl Group {
    fn name(&self, shares_sheet: bool, file: &str) -> String {
        let first = &self.members[0];
        if let Some(part) = self
            .members
            .iter()
            .filter_map(|member| member.part.as_ref())
            .max_by_key(|part| !part.name.is_empty())
        {
            return if part.name.is_empty() {
                format!("Line {}", part.line.to_uppercase())
            } else {
                tidy(&part.name)
            };
        }
        let sheet = (!self.sheet_subject.is_empty() && &*first.place.sheet != file).then(|| {
            if Words::of(&first.place.sheet).measure().is_none() && !first.place.sheet.contains('_')
            {
                first.place.sheet.to_string()
            } else {
                self.sheet_subject.clone()
            }
        });
        let subject = Some(tidy(&self.subject)).filter(|subject| !subject.is_empty());
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem).to_owned();
        if shares_sheet { subject.or(sheet) } else { sheet.or(subject) }.unwrap_or(stem)
    }

    /// How surely a series is this group's; 0 if it is not.
    fn claim_on(&self, series: &Series, shares_sheet: bool, is_alone: bool) -> u8 {
        let is_named = |subject: &str| {
            !subject.is_empty()
                && [&self.subject, &self.sheet_subject]
                    .iter()
                    .any(|own| plain(own) == plain(subject))
        };
        let on_sheet =
            || self.members.iter().filter(|member| member.place.sheet == series.place.sheet);
        match (&self.members[0].part, &series.part) {
            (Some(own), Some(part)) => u8::from(part.number == 1 && own.line == part.line),
            _ if is_named(&series.subject) => 4,
            _ if on_sheet().any(|member| {
                member.place.first.0 == series.place.first.0
                    && series
                        .place
                        .first
                        .1
                        .abs_diff(member.place.first.1)
                        .min(series.place.first.1.abs_diff(member.place.last.1))
                        < 5
            }) =>
            {
                3
            }
            _ if on_sheet().next().is_some() && !shares_sheet => 2,
            _ => u8::from(is_alone || is_named(&words::subject(&series.place.sheet))),
        }
    }

    /// The scale of the triangle that states the units, and its size.
    fn scale(&self) -> Option<(f64, f64)> {
        let stating = self
            .members
            .iter()
            .find(|member| !member.measure.is_count() && member.titles.units().is_some())?;
        Some((stating.titles.nearest(units::scale)?, stating.sourced.triangle.latest_total()))
    }

    /// Puts all its triangles on the same axes and in the same units. Gives the axes.
    fn align(&mut self, warnings: &mut Vec<Note>) -> Option<Axes> {
        let axes = self
            .members
            .iter()
            .map(|member| member.axes.clone())
            .reduce(|a, b| join::widest(&a, &b))?;
        let target = self.scale();
        for member in &mut self.members {
            let sourced = &mut member.sourced;
            join::widen(&mut sourced.triangle, &member.axes, &axes);
            let own = member.titles.nearest(units::scale).filter(|_| !member.measure.is_count());
            if let Some(factor) = own.zip(target).and_then(|(own, target)| {
                units::conversion((own, sourced.triangle.latest_total()), target)
            }) {
                sourced.triangle = sourced.triangle.map(|_, _, amount| Some(amount * factor));
                sourced.control_total *= factor;
                sourced.reading +=
                    &format!(" Multiplied by {factor}, to be in the units of the others.");
                warnings.push(converted(&sourced.source, factor));
            }
        }
        Some(axes)
    }

    /// The best of each kind of series that it has a claim on, in its own units.
    fn by_origin(
        &self,
        axes: &Axes,
        mut claims: Vec<(u8, &Series)>,
        warnings: &mut Vec<Note>,
    ) -> BTreeMap<ByOrigin, Figures> {
        claims.sort_by_key(|(claim, series)| (*claim, series.rank));
        let claimed = claims.into_iter().filter(|claim| claim.0 > 0);
        let best: BTreeMap<_, _> = claimed
            .filter_map(|(_, series)| {
                Some((series.kind, (series.scale, series.for_origins(axes)?)))
            })
            .collect();
        let convert = |(kind, (scale, mut figures)): (ByOrigin, (Option<f64>, Figures))| {
            let own = scale
                .filter(|_| kind == ByOrigin::Premium)
                .map(|scale| (scale, figures.values.iter().flatten().sum()));
            if let Some(factor) =
                own.zip(self.scale()).and_then(|(own, target)| units::conversion(own, target))
            {
                figures.values.iter_mut().flatten().for_each(|value| *value *= factor);
                warnings.push(converted(&figures.source, factor));
            }
            (kind, figures)
        };
        best.into_iter().map(convert).collect()
    }

    fn segment(
        mut self,
        name: String,
        claims: Vec<(u8, &Series)>,
        warnings: &mut Vec<Note>,
    ) -> Option<Segment> {
        let axes = self.align(warnings)?;
        let by_origin = self.by_origin(&axes, claims, warnings);
        let member = |measure| self.members.iter().find(|member| member.measure == measure);
        let prior = |measure| member(measure).filter(|member| member.part.is_some())?.prior;
        let says_ibnr =
            |member: &Wide| member.part.is_some() || member.titles.any(Words::includes_ibnr);
        Some(Segment {
            name,
            incurred_includes_ibnr: member(Measure::Bulk).is_some()
                || member(Measure::Incurred).is_some_and(says_ibnr),
            prior_reserve: prior(Measure::Incurred)
                .zip(prior(Measure::Paid))
                .map(|(incurred, paid)| incurred - paid)
                .or(prior(Measure::Bulk)),
            units: self
                .members
                .iter()
                .filter(|member| !member.measure.is_count())
                .find_map(|member| member.titles.units()),
            is_distinct: false,
            triangles: self
                .members
                .into_iter()
                .map(|member| (member.measure, member.sourced))
                .collect(),
            axes,
            by_origin,
        })
    }
}

fn converted(place: &str, factor: f64) -> Note {
    Note::new(
        Code::UnitsConverted,
        place,
        format!(
            "its title gives other units than the segment has, so its figures are multiplied by \
             {factor}"
        ),
    )
}

/// Makes segments of the wide triangles.
pub fn of(
    found: Vec<Wide>,
    series: &[Series],
    file: &str,
    passed_over: &mut Vec<Note>,
    warnings: &mut Vec<Note>,
) -> Vec<Segment> {
    let mut found = super::copies::leave_out(found, passed_over, warnings);
    found.iter_mut().for_each(|wide| warnings.append(&mut wide.warnings));
    let groups = group(found);
    let mut per_sheet = BTreeMap::<_, usize>::new();
    groups
        .iter()
        .for_each(|group| *per_sheet.entry(group.members[0].place.sheet.clone()).or_default() += 1);
    let is_alone = groups.len() == 1;
    let currencies: BTreeSet<_> = groups
        .iter()
        .filter_map(|group| group.members[0].titles.nearest(units::currency))
        .collect();
    warnings.extend(valued_apart(&groups));
    let segment = |group: Group| {
        let shares_sheet = per_sheet[&group.members[0].place.sheet] > 1;
        let (name, part) = (group.name(shares_sheet, file), group.members[0].part.clone());
        let is_named = !(group.subject.is_empty() && group.sheet_subject.is_empty());
        let is_distinct = part.map_or(is_named && !Words::of(&name).has(OVERLAPPING), |part| {
            !["summary", ""].contains(&part.line.as_str())
        });
        let claims = series
            .iter()
            .rev()
            .map(|series| (group.claim_on(series, shares_sheet, is_alone), series))
            .collect();
        let currency =
            group.members[0].titles.nearest(units::currency).filter(|_| currencies.len() > 1);
        let segment = group.segment(name, claims, warnings)?;
        Some(Segment { is_distinct, units: units::in_currency(segment.units, currency), ..segment })
    };
    let mut segments: Vec<Segment> = groups.into_iter().filter_map(segment).collect();
    segments.sort_by_key(|segment| segment.triangles.keys().all(|measure| !measure.is_amount()));
    // Lines of one book are laid out alike, under different names. Anything else may be a view of the same claims.
    let candidates = || segments.iter().filter(|segment| segment.is_distinct);
    let names: BTreeSet<String> = candidates().map(|segment| plain(&segment.name)).collect();
    let has_like_base = |segment: &Segment| {
        candidates()
            .next()
            .is_some_and(|first| first.triangles.keys().next() == segment.triangles.keys().next())
    };
    if names.len() < candidates().count() || !candidates().all(has_like_base) {
        segments.iter_mut().for_each(|segment| segment.is_distinct = false);
    }
    segments
}
