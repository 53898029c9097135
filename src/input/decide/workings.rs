//! Sets aside what is worked out from the data, unless it is the only data.

use crate::study::sources::Scale;
use std::collections::{HashMap, HashSet};

use super::draft::Draft;
use crate::error::Code;
use crate::input::weigh::{Claim, Naming};
use crate::triangle::Measure;

fn is_of_claims(measure: &Measure) -> bool {
    matches!(measure, Measure::Paid | Measure::Case | Measure::Reported | Measure::Incurred)
}

/// Those whose formulas refer to another source. A plain title of another measure or side keeps one.
pub fn set_aside_derived(drafts: &mut [Draft]) {
    // Paid, case and reported amounts on each sheet: any two give the third, so a faulty third is not missed.
    let mut typed = HashMap::<String, HashSet<Measure>>::new();
    for draft in
        drafts.iter().filter(|draft| draft.is_sound() && draft.candidate.derived_from.is_none())
    {
        typed
            .entry(draft.sheet().to_owned())
            .or_default()
            .extend(draft.measure().filter(is_of_claims));
    }
    for index in 0..drafts.len() {
        // The data at the end of the chain, if there is any.
        let chain = std::iter::successors(drafts[index].candidate.derived_from, |from| {
            drafts[*from].candidate.derived_from
        });
        let Some(source) =
            chain.take(20).filter(|from| *from != index && drafts[*from].is_sound()).last()
        else {
            continue;
        };
        let (own, from) = (&drafts[index], &drafts[source]);
        let is_other_measure =
            own.measure().zip(from.measure()).is_some_and(|(own, from)| own != from)
                && !own.is_hinted
                && !((!own.is_sound() || own.axes() != from.axes())
                    && own.measure().as_ref().is_some_and(is_of_claims)
                    && typed.get(from.sheet()).is_some_and(|measures| measures.len() > 1));
        let is_other_side = own.side.is_some() && own.side != from.side;
        let names_source = own.holds.is_some() && from.holds.is_none();
        if own.suspicion.is_none() && own.is_kept() && (is_other_measure || is_other_side) {
            if !own.candidate.naming.is_line && from.candidate.table.is_none() {
                let Naming { own, sheet, .. } = from.candidate.naming.clone();
                let naming = &mut drafts[index].candidate.naming;
                (naming.own, naming.sheet) = (own, sheet);
            }
            continue;
        }
        let (reason, holds) = (
            format!("its formulas work it out from {}", from.place()),
            own.holds.filter(|_| names_source && own.suspicion.is_none() && own.is_kept()),
        );
        drafts[index].ignore(reason);
        drafts[source].holds = drafts[source].holds.or(holds);
    }
}

/// Those that a title marks as a working, that have no title among others that do, or that are scraps.
pub fn set_aside_doubtful(drafts: &mut [Draft]) {
    let is_plain = |draft: &Draft| {
        draft.is_sound()
            && draft.suspicion.is_none()
            && draft.measure().is_none_or(Measure::is_amount)
    };
    let is_fitted = |draft: &Draft| draft.candidate.clue(true, Claim::Working).is_some();
    let has_plain = drafts.iter().any(is_plain);
    let has_unfitted = drafts.iter().any(|draft| is_plain(draft) && !is_fitted(draft));
    let measures: HashSet<Option<Measure>> = drafts
        .iter()
        .filter(|draft| draft.is_sound() && draft.suspicion.is_none())
        .map(Draft::measure)
        .collect();
    let has_named = drafts.iter().any(|draft| is_plain(draft) && draft.holds.is_some());
    let cells = |draft: &Draft| {
        draft.to_date.iter().map(|triangle| triangle.cells().count()).sum::<usize>()
    };
    // By sheet: the most cells of a plain triangle, and whether any has its measure named.
    let mut sheets = HashMap::<String, (usize, bool)>::new();
    for draft in drafts.iter().filter(|draft| is_plain(draft)) {
        let sheet = sheets.entry(draft.sheet().to_owned()).or_default();
        *sheet = (sheet.0.max(cells(draft)), sheet.1 || draft.holds.is_some());
    }
    let is_reported = |draft: &Draft| draft.measure().map(|measure| measure != Measure::Paid);
    let in_amounts: HashSet<(String, Option<bool>)> = drafts
        .iter()
        .filter(|draft| is_plain(draft) && draft.scale != Scale::Premium && draft.holds.is_some())
        .flat_map(|draft| [is_reported(draft), None].map(|kind| (draft.sheet().to_owned(), kind)))
        .collect();
    let mut has_first = false;
    for draft in drafts.iter_mut().filter(|draft| {
        draft.is_kept() && draft.holds.is_none_or(|holds| holds.measure().is_some())
    }) {
        let (largest, is_sheet_named) = sheets.get(draft.sheet()).copied().unwrap_or_default();
        let is_bare = draft.holds.is_none()
            && !draft.candidate.naming.is_line
            && draft.candidate.table.is_none();
        let has_no_development = draft.to_date.iter().all(|triangle| {
            triangle
                .rows
                .iter()
                .all(|row| row.iter().flatten().filter(|amount| **amount != 0.0).count() < 2)
        });
        match draft.suspicion.clone() {
            _ if draft.scale == Scale::Premium
                && in_amounts.contains(&(draft.sheet().to_owned(), is_reported(draft))) =>
            {
                draft.ignore("it holds loss ratios, and its sheet has the amounts")
            }
            Some(why) if has_plain || has_first && draft.holds.is_none() => {
                if let Some(measure) = draft.measure().filter(|measure| {
                    measure.is_amount()
                        && !measures.contains(&Some(*measure))
                        && !measures.contains(&None)
                        && draft.is_sound()
                }) {
                    draft.doubt(
                        Code::TriangleDoubtful,
                        format!(
                            "{why}, so it is not used, and there is no other {} triangle; if it \
                             is data, the Sources table can say so",
                            measure.name().to_lowercase()
                        ),
                    );
                }
                draft.ignore(why);
            }
            Some(why) => {
                has_first = true;
                draft.doubt(
                    Code::TriangleDoubtful,
                    format!("{why}, but the file has no plainer triangle, so it is used"),
                );
            }
            None if has_plain
                && draft.candidate.table.is_none()
                && (draft.candidate.raws.is_empty() || draft.candidate.is_broken)
                && draft.holds.is_none()
                && draft.candidate.fault.is_none() =>
            {
                draft.ignore("nothing says what it is, and it cannot be read as a triangle")
            }
            None if has_plain
                && has_no_development
                && !draft.candidate.is_broken
                && draft.candidate.table.is_none()
                && draft.holds.is_none() =>
            {
                draft.ignore("it shows no development")
            }
            None if has_unfitted
                && is_fitted(draft)
                && !draft.candidate.naming.is_line
                && (draft.holds.is_none() || draft.is_hinted) =>
            {
                draft.ignore("its rows are exactly proportional, as fitted values are")
            }
            None if is_bare && 3 * cells(draft) < largest => {
                draft.ignore("it is a scrap beside a larger triangle")
            }
            None if is_bare
                && has_named
                && (is_sheet_named
                    || draft.candidate.naming.sheet.is_empty()
                    || draft.candidate.rows[0].ages.is_none())
                && draft.component.is_none()
                && draft.side.is_none() =>
            {
                draft.doubt(
                    Code::TriangleDoubtful,
                    format!(
                        "this triangle, with {:.0} to date, has no title that says what it is, \
                         and others have, so it is not used; the Sources table can name it",
                        draft.total()
                    ),
                );
                draft.ignore("no title says what it is");
            }
            None => {}
        }
    }
}
