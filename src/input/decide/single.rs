//! What each candidate is, going by its own evidence.

use crate::input::lexicon::Meaning;
use std::collections::HashSet;

use super::draft::Draft;
use crate::error::{Code, Note};
use crate::input::layout::choices::Choices;
use crate::input::weigh::{Claim, Series, WeighedTable, run_off};
use crate::study::segment::ByOrigin;
use crate::study::settings::{Basis, Key};
use crate::study::sources::{BASIS_WORDS, Certainty, Holds, Scale, word_for};
use crate::triangle::Measure;

/// Premium is at least this many times a ratio of losses to it.
const LEAST_PREMIUM: f64 = 10.0;

/// Judges each draft alone, and then each table's columns together.
pub fn judge(drafts: &mut [Draft], tables: &[WeighedTable], series: &[Series], choices: &Choices) {
    let premium = series
        .iter()
        .filter(|series| series.kind == ByOrigin::Premium && series.mean > LEAST_PREMIUM);
    let with_premium: HashSet<&str> = premium.map(|series| series.row.sheet.as_str()).collect();
    for draft in drafts.iter_mut() {
        measure(draft);
        basis(draft, choices);
        let has_premium = with_premium.contains(draft.sheet())
            || !with_premium.is_empty() && draft.candidate.clue(false, Claim::LossRatios).is_some();
        working(draft, has_premium);
    }
    for columns in drafts
        .chunk_by_mut(|a, b| a.candidate.table == b.candidate.table)
        .filter(|columns| columns[0].candidate.table.is_some())
    {
        let table = &tables[columns[0].candidate.table.unwrap_or(0)];
        balances_in_listing(columns, choices);
        unnamed_columns(columns, table);
        // Beside bulk and IBNR reserves, incurred includes them.
        if columns.iter().any(|column| column.is_kept() && column.measure() == Some(Measure::Bulk))
        {
            columns
                .iter_mut()
                .filter(|column| column.measure() == Some(Measure::Incurred))
                .for_each(|column| column.holds = Some(Holds::Booked));
        }
    }
}

fn measure(draft: &mut Draft) {
    let candidate = &draft.candidate;
    let is_possible = |holds: Holds| {
        !(holds.measure().is_some_and(Measure::is_count)
            && candidate.rules_out(Claim::Holds(Holds::Triangle(Measure::ReportedCount))))
    };
    if let Some((holds, clue)) = candidate.best(false, |claim| {
        if let Claim::Holds(holds) = claim {
            Some(holds).filter(|holds| is_possible(*holds))
        } else {
            None
        }
    }) {
        (draft.holds, draft.is_hinted) = (Some(holds), clue.strength < 2);
        draft.certainty = if clue.strength == 4 { Certainty::Stated } else { Certainty::Sure };
        draft.reasons.push(clue.reason.clone());
    }
    let is_count = draft.measure().is_some_and(Measure::is_count);
    draft.side = candidate
        .best(false, |claim| if let Claim::Side(side) = claim { Some(side) } else { None })
        .map(|(side, _)| side)
        .filter(|_| !is_count);
    draft.component = candidate
        .best(false, |claim| if let Claim::Component(part) = claim { Some(part) } else { None })
        .map(|(part, _)| part)
        .filter(|_| !is_count);
}

fn basis(draft: &mut Draft, choices: &Choices) {
    let pick = |claim| if let Claim::Basis(basis) = claim { Some(basis) } else { None };
    let [said, shown] = [false, true].map(|is_from_numbers| {
        draft
            .candidate
            .best(is_from_numbers, pick)
            .map(|(basis, clue)| (basis, clue.strength, clue.reason.clone()))
    });
    let given = choices.is_cumulative.map(|is_cumulative| {
        (
            if is_cumulative { Basis::Cumulative } else { Basis::Incremental },
            4,
            "the setting Basis says so".to_owned(),
        )
    });
    let is_balance = draft.measure().is_some_and(Measure::is_balance);
    let is_listing = draft.candidate.is_listing && matches!(shown, Some((Basis::Incremental, ..)));
    let chosen = match (said.clone(), shown.clone()) {
        (Some(said @ (_, 4, _)), _) => Some(said),
        (Some(said @ (Basis::Incremental, ..)), _) if is_balance => Some(said),
        (_, shown) if is_balance && is_listing => shown,
        _ if is_balance => Some((Basis::Cumulative, 3, "it is a balance".into())),
        _ if given.is_some() => given,
        // Amounts to date cannot fall away, whatever their title says.
        (Some((_, 0..=2, _)), Some(shown @ (Basis::Incremental, 3, _)))
            if draft.candidate.raws.iter().map(|raw| raw.cells.cells().count()).sum::<usize>()
                > 20 =>
        {
            Some(shown)
        }
        (Some(said), _) if said.1 > 1 => Some(said),
        (said, shown) => shown.or(said),
    };
    let other = [said, shown].into_iter().flatten().find(|(basis, strength, _)| {
        *strength > 1
            && !is_balance
            && chosen.as_ref().is_some_and(|chosen| chosen.0 != *basis && chosen.1 < 5)
    });
    if let Some((other, _, why)) =
        other.filter(|_| draft.holds.is_none_or(|holds| holds.measure().is_some()))
    {
        draft.set_basis(Some(other));
        let (other_total, own) = (draft.total(), chosen.as_ref().map(|chosen| chosen.0));
        draft.set_basis(own);
        let [own, other] = [own, Some(other)].map(|basis| word_for(&BASIS_WORDS, basis));
        let message = format!(
            "it is read as {own}, with {:.0} to date, but may be {other}, with {other_total:.0}, \
             as {why}; Basis decides",
            draft.total()
        );
        draft.certainty = Certainty::Assumed;
        draft.doubts.push(
            Note::new(Code::BasisDoubtful, draft.place(), message)
                .decided_by(Key::Basis.field().label, &[other]),
        );
    }
    draft.set_basis(chosen.as_ref().map(|chosen| chosen.0));
    draft.reasons.extend(
        chosen
            .filter(|_| draft.holds.is_none_or(|holds| holds.measure().is_some()))
            .map(|chosen| chosen.2),
    );
}

fn working(draft: &mut Draft, has_premium: bool) {
    let candidate = &draft.candidate;
    let reason = |is_from_numbers, claim| {
        candidate.clue(is_from_numbers, claim).map(|clue| (clue.strength, clue.reason.clone()))
    };
    let are_ratios = reason(true, Claim::Ratios).is_some();
    let is_called_ratios =
        reason(false, Claim::Ratios).filter(|_| !candidate.rules_out(Claim::Ratios));
    let is_stated = draft.certainty == Certainty::Stated;
    if let Some((_, why)) = reason(false, Claim::Irrelevant)
        .or(reason(true, Claim::Working).filter(|(strength, _)| *strength > 1 && !is_stated))
    {
        draft.ignored = Some(why);
    } else if reason(true, Claim::RunOff).is_some()
        || reason(false, Claim::RunOff).is_some() && draft.holds.is_none()
    {
        (draft.candidate.fault, draft.candidate.is_broken) = (Some(run_off(draft.place())), true);
    } else if are_ratios
        && has_premium
        && reason(false, Claim::Working).is_none()
        && (reason(false, Claim::LossRatios).is_some() || is_called_ratios.is_none())
        && !draft.measure().is_some_and(Measure::is_count)
    {
        draft.scale = Scale::Premium;
        draft.reasons.push("its figures are loss ratios, and are multiplied by the premium".into());
    } else if is_called_ratios.is_some()
        || reason(true, Claim::Ratios).is_some_and(|(strength, _)| strength == 3)
    {
        draft.ignored = Some("it holds ratios, not amounts".into());
    } else {
        draft.suspicion = reason(false, Claim::Working).filter(|_| !is_stated).map(|(_, why)| why);
    }
}

/// A listing's incurred amounts and reserves are positions if its payments are, and else cannot be told from changes.
fn balances_in_listing(columns: &mut [Draft], choices: &Choices) {
    let are_positions = columns.iter().any(|column| {
        column.is_kept()
            && column.measure() == Some(Measure::Paid)
            && column.basis == Some(Basis::Cumulative)
    });
    let has_payments =
        columns.iter().any(|column| column.is_kept() && column.measure() == Some(Measure::Paid));
    for column in columns.iter_mut().filter(|column| {
        column.candidate.rules_out(Claim::Basis(Basis::Incremental))
            && column.holds.is_some_and(|holds| holds.measure().is_some())
    }) {
        match choices.is_cumulative {
            _ if are_positions => column.set_basis(Some(Basis::Cumulative)),
            Some(true) => {}
            _ if !has_payments && !column.measure().is_some_and(Measure::is_balance) => {
                column.set_basis(Some(Basis::Incremental))
            }
            _ => column.ignore("it may be a balance, and not a change on the row's date"),
        }
    }
}

/// Of several columns that name no measure, one must be the losses: by its heading, or as the sum of another.
fn unnamed_columns(columns: &mut [Draft], table: &WeighedTable) {
    let mut unnamed: Vec<usize> = (0..columns.len())
        .filter(|&index| columns[index].is_kept() && !columns[index].candidate.is_headed)
        .collect();
    let heading =
        |draft: &Draft| table.table.heading(draft.candidate.rows[0].range.columns.first());
    let is_same = |a: &Draft, b: &Draft| (a.total() - b.total()).abs() <= 1e-6 * a.total().abs();
    let best = unnamed.iter().copied().rev().max_by_key(|&index| {
        (
            heading(&columns[index]).says(Meaning::Amount),
            columns[index].basis == Some(Basis::Cumulative),
            columns[index].candidate.rows[0].only_rows.is_none(),
        )
    });
    let Some(best) = best.filter(|_| unnamed.len() > 1) else { return };
    unnamed.retain(|index| *index != best);
    let says_amount = |index: usize| heading(&columns[index]).says(Meaning::Amount);
    let rivals: Vec<usize> = unnamed
        .iter()
        .copied()
        .filter(|&index| {
            !is_same(&columns[index], &columns[best]) && says_amount(index) == says_amount(best)
        })
        .collect();
    if !rivals.is_empty() {
        let names: Vec<String> =
            [best].iter().chain(&rivals).map(|&index| heading(&columns[index]).text).collect();
        let message = format!(
            "any of the columns {} may hold the losses; name one in Loss Column, Paid Column or \
             Reported Column",
            names.join(", ")
        );
        columns[best].candidate.fault = Some(
            Note::new(Code::ColumnUnclear, table.table.place(), message)
                .decided_by(Key::LossColumn.field().label, &names),
        );
    }
    let read = heading(&columns[best]).text;
    unnamed
        .into_iter()
        .for_each(|index| columns[index].ignore(format!("the column \"{read}\" is read instead")));
}
