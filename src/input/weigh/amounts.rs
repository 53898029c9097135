//! The evidence about one column of amounts in a long table or a claim listing.

use super::columns::Amounts;
use super::evidence::{Candidate, Claim, WeighedTable};
use super::figures;
use super::times::Times;
use super::titles::{self, Titles};
use crate::error::{Code, Note};
use crate::input::layout::choices::Choices;
use crate::input::layout::raw::Raw;
use crate::input::layout::rows::{self, Stream};
use crate::input::layout::table::{Roles, Sheet, Table, TimeColumn};
use crate::input::lexicon::Meaning::{Change, Working};
use crate::study::field::quoted;
use crate::study::settings::Basis;
use crate::study::sources::SourceRow;
use crate::triangle::Measure;

/// A column's rows in the Sources table, one for each sheet.
pub fn source_rows(
    table: &Table,
    times: Option<Times>,
    at: u32,
    only_rows: Option<&(u32, String)>,
) -> Vec<SourceRow> {
    let row = |sheet: &Sheet| {
        let labels = |column: TimeColumn| sheet.range(column.ends().0, column.ends().1);
        SourceRow {
            sheet: sheet.grid.name.to_string(),
            range: sheet.range(at, at),
            origins: times.map(|times| labels(times.origin)),
            ages: times.map(|times| labels(times.development)),
            only_rows: only_rows.map(|(names, value)| (table.heading(*names).text, value.clone())),
            ..SourceRow::default()
        }
    };
    table.sheets.iter().map(row).collect()
}

/// Weighs one column. One that `is_dates` counts claims.
pub fn candidate(
    WeighedTable { table, roles, placed, .. }: &WeighedTable,
    column: &Amounts,
    is_dates: bool,
    choices: &Choices,
) -> Candidate {
    let times = Times { origin: roles.origin, development: roles.development, are_named: true };
    let above =
        if table.sections.is_empty() || roles.groups.len() < 2 { &table.titles[..] } else { &[] };
    let titles = Titles::read(
        &[],
        above,
        if table.grid().is_text || table.sheets.len() > 1 { "" } else { &table.grid().name },
    );
    let units = Titles::read(std::slice::from_ref(&column.words.text), above, "").naming();
    let mut candidate = Candidate {
        rows: source_rows(table, Some(times), column.at, column.only_rows.as_ref()),
        table: Some(0),
        is_listing: roles.is_listing,
        is_headed: column.holds.is_some(),
        naming: titles.naming(),
        ..Candidate::default()
    };
    (candidate.naming.scale, candidate.naming.currency) = (units.scale, units.currency);
    let because = format!("its heading, {}, says so", quoted(&column.words.text));
    if let Some((reason, notice)) = &column.set_aside {
        candidate.said(
            Claim::Irrelevant,
            3,
            format!("the column {}: {reason}", quoted(&column.words.text)),
        );
        candidate.if_unused.clone_from(notice);
        return candidate;
    }
    match column.holds {
        Some((holds, 4)) => candidate.said(Claim::Holds(holds), 4, "a setting names this column"),
        Some((holds, strength)) => {
            candidate.said(Claim::Holds(holds), strength.max(2) as i8, &because)
        }
        None => titles.all().filter_map(titles::measure).for_each(|(holds, _)| {
            candidate.said(Claim::Holds(holds), 2, "the title of its table says so")
        }),
    }
    for words in [&column.words].into_iter().chain(titles.all()) {
        titles::basis(words).into_iter().for_each(|basis| {
            candidate.said(Claim::Basis(basis), 2, format!("{} says so", quoted(&words.text)))
        });
        titles::side(words)
            .into_iter()
            .for_each(|side| candidate.said(Claim::Side(side), 2, &because));
        titles::component(words)
            .into_iter()
            .for_each(|component| candidate.said(Claim::Component(component), 2, &because));
    }
    if titles.above.first().is_some_and(|words| words.says(Working)) {
        candidate.said(Claim::Working, 2, "the title of its table marks it as a working");
    }
    if is_dates {
        candidate.said(Claim::Basis(Basis::Incremental), 4, "each claim is counted at its date");
        candidate.raws = rows::counts(table, roles, placed, column.at, choices);
        return candidate;
    }
    let read = rows::amounts(
        table,
        roles,
        placed,
        &Stream { at: column.at, only_rows: column.only_rows.clone() },
        choices,
    );
    candidate.is_broken = !read.errors.is_empty();
    candidate.raws = rows::sums(roles, placed, &read.each).0;
    let is_balance =
        column.holds.and_then(|(holds, _)| holds.measure()).is_some_and(Measure::is_balance);
    match (&roles.claims, roles.is_listing) {
        (_, true) => {
            weigh_transactions(&mut candidate, table, roles, placed, column, &read.each, is_balance)
        }
        (Some(claims), false) => {
            candidate.said(
                Claim::Basis(Basis::Cumulative),
                1,
                "its rows are each claim's position at a date",
            );
            let positions = rows::changes(roles, claims, placed, &read.each, false);
            if positions.iter().map(Raw::sum).sum::<f64>() > 0.0
                && is_running(claims, placed, &read.each).is_none_or(|is_running| is_running)
            {
                candidate.shown(
                    Claim::Basis(Basis::Cumulative),
                    3,
                    "each claim's amounts never fall",
                );
            } else {
                figures::add_clues(&mut candidate);
            }
        }
        (None, false) => figures::add_clues(&mut candidate),
    }
    candidate
}

/// Whether each claim's amounts never fall from one date to the next; `None` with too few to tell.
fn is_running(claims: &[u32], placed: &rows::Placed, amounts: &[Option<f64>]) -> Option<bool> {
    let order = rows::by_claim(claims, placed, amounts);
    let steps = || {
        order
            .windows(2)
            .filter(|pair| claims[pair[0]] == claims[pair[1]])
            .map(|pair| amounts[pair[1]].partial_cmp(&amounts[pair[0]]))
    };
    let [falls, rises] = [std::cmp::Ordering::Less, std::cmp::Ordering::Greater]
        .map(|way| steps().filter(|step| *step == Some(way)).count());
    (falls + rises >= 8).then_some(20 * falls <= rises)
}

fn weigh_transactions(
    candidate: &mut Candidate,
    table: &Table,
    roles: &Roles,
    placed: &rows::Placed,
    column: &Amounts,
    amounts: &[Option<f64>],
    is_balance: bool,
) {
    let is_paid = column.holds.is_none_or(|(holds, _)| {
        holds.measure().is_some_and(|measure| {
            measure == Measure::Paid || measure.is_count() || measure == Measure::Loss
        })
    });
    let running = roles.claims.as_ref().and_then(|claims| is_running(claims, placed, amounts));
    let has_changes =
        column.words.says(Change) || amounts.iter().flatten().any(|amount| *amount < 0.0);
    let is_said = titles::basis(&column.words).is_some()
        || column.holds.is_some_and(|(_, strength)| strength == 4);
    match running {
        Some(true) if !is_balance => candidate.shown(
            Claim::Basis(Basis::Cumulative),
            3,
            "each claim's amounts never fall, so they are running values",
        ),
        _ if is_paid || has_changes => {
            candidate.shown(
                Claim::Basis(Basis::Incremental),
                if running == Some(false) { 3 } else { 1 },
                "each row is a transaction",
            );
        }
        // Whether it is a position follows from the payments beside it.
        _ if is_said => {
            candidate.shown(Claim::Basis(Basis::Incremental), 1, "each row is a transaction")
        }
        _ => {
            let message = format!(
                "the amounts called {} are not used, as they may be a balance and not a change on \
                 the row's date; if they are changes, name the column in its setting",
                quoted(&column.words.text)
            );
            candidate.if_unused =
                Some(Note::new(Code::ColumnUnused, table.heading_place(column.at), message));
            candidate.shown(
                Claim::Basis(Basis::Incremental),
                -1,
                "it may be a balance or a change",
            );
        }
    }
}
