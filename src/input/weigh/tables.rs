//! The roles of the columns of a long table or a claim listing.

use rayon::prelude::*;

use super::amounts::{candidate, source_rows};
use super::columns::{self, Amounts};
use super::evidence::{Candidate, WeighedTable};
use super::groups::{self, Keys};
use super::profile::{Profile, profiles};
use super::times::{self, Times};
use super::{titles, transactions};
use crate::error::{Code, Note};
use crate::input::layout::choices::Choices;
use crate::input::layout::labels::Label;
use crate::input::layout::rows;
use crate::input::layout::table::{Roles, Table};
use crate::input::lexicon::Meaning::*;
use crate::input::lexicon::Words;
use crate::study::field::{plain, quoted};
use crate::study::settings::{Key, Named, Settings};
use crate::study::sources::{Holds, Range, SourceRow};
use crate::triangle::Measure;

/// A table that gives no triangle.
#[derive(Default)]
pub struct Refused {
    /// Why, if it holds losses by origin.
    pub faults: Vec<Note>,
    /// What it lacks, if it may not hold any.
    pub near_miss: Option<Box<Note>>,
    /// Its columns of numbers, for the user to say what they are.
    pub rows: Vec<SourceRow>,
}

/// Weighs a table. One that lies over a block is that block.
pub fn weigh<'a>(
    table: Table<'a>,
    mut notices: Vec<Note>,
    blocks: &[Candidate],
    stated: &[SourceRow],
    settings: &Settings,
    choices: &Choices,
) -> Result<(WeighedTable<'a>, Vec<Candidate>), Refused> {
    let (range, sheet) = (table.range(), &*table.grid().name);
    let is_within = |row: &&SourceRow| {
        let ends = [row.range.rows.first(), row.range.rows.last()];
        row.sheet == sheet
            && ends.into_iter().any(|end| range.spans(end, row.range.columns.first()))
    };
    if table.sheets[0].lines.len() < 2000
        && blocks.iter().flat_map(|block| &block.rows).any(|row| {
            is_within(&row)
                && row.ages.is_some()
                && row.range.rows.first() <= range.rows.first() + 5
        })
    {
        return Err(Refused::default());
    }
    let (columns, values) = (profiles(&table), settings.values());
    let refused = |faults: Vec<Note>, times: Option<Times>| {
        let rows = columns
            .iter()
            .filter(|column| columns::is_amounts(column))
            .flat_map(|column| source_rows(&table, times, column.at, None));
        let reason = faults.first().map_or("its table shows no development", Note::message);
        Refused {
            rows: rows.map(|row| SourceRow { reason: reason.into(), ..row }).collect(),
            near_miss: None,
            faults,
        }
    };
    let misnamed = |key: Key| {
        let all: Vec<&str> = columns.iter().map(|column| column.words.text.as_str()).collect();
        let message = format!(
            "{} is {}, and this table has no such column; it has {}",
            key.field().label,
            quoted(&settings.value(key).to_string()),
            all.join(", ")
        );
        vec![Note::new(Code::ColumnUnclear, table.heading_place(range.columns.first()), message)]
    };
    let own_row =
        stated.iter().filter(is_within).find(|row| row.origins.is_some() && row.ages.is_some());
    let stated_column = |labels: Option<&Range>| {
        columns.iter().find(|column| Some(column.at) == labels.map(|labels| labels.columns.first()))
    };
    let origin = times::named(&values.origin_column, &columns).map_err(|()| Key::OriginColumn);
    let development =
        times::named(&values.development_column, &columns).map_err(|()| Key::DevelopmentColumn);
    let given = match (origin, development) {
        (Ok(origin), Ok(development)) => [
            stated_column(own_row.and_then(|row| row.origins.as_ref())).or(origin),
            stated_column(own_row.and_then(|row| row.ages.as_ref())).or(development),
        ],
        (Err(key), _) | (_, Err(key)) => {
            return Err(if times::choose(&columns, [None; 2]).is_some() {
                refused(misnamed(key), None)
            } else {
                Refused { near_miss: misnamed(key).pop().map(Box::new), ..Refused::default() }
            });
        }
    };
    let Some(times) = times::choose(&columns, given) else {
        let near_miss = without_times(&table, &columns).map(Box::new);
        return Err(Refused {
            near_miss,
            ..if columns.iter().any(|column| titles::measure(&column.words).is_some()) {
                refused(Vec::new(), None)
            } else {
                Refused::default()
            }
        });
    };
    let is_time = |at: u32| {
        [times.origin, times.development]
            .iter()
            .any(|column| column.at == at || column.part == Some(at))
    };
    let mut free: Vec<&Profile> = columns.iter().filter(|column| !is_time(column.at)).collect();
    let mut amounts: Vec<Amounts> = free
        .iter()
        .filter(|column| columns::is_amounts(column))
        .map(|column| Amounts::new(column.at, None, column.words.clone()))
        .collect();
    let names = transactions::measure_column(&free).filter(|_| {
        amounts.iter().any(|column| column.holds.is_none())
            && amounts
                .iter()
                .all(|column| column.holds.is_none_or(|(holds, _)| holds.measure().is_none()))
    });
    if let Some((names, index)) =
        names.zip(amounts.iter().rposition(|column| column.holds.is_none()))
    {
        let (at, values) =
            (amounts.remove(index).at, groups::coded(&table, names.at, false, false).names);
        amounts.extend(
            values
                .into_iter()
                .filter(|name| !name.is_empty())
                .take(50)
                .map(|name| Amounts::new(at, Some((names.at, name.clone())), Words::read(&name))),
        );
    }
    for row in stated.iter().filter(is_within) {
        let (at, only_rows) = (
            row.range.columns.first(),
            row.only_rows.as_ref().and_then(|(heading, value)| {
                Some((
                    columns.iter().find(|column| plain(&column.words.text) == plain(heading))?.at,
                    value.clone(),
                ))
            }),
        );
        amounts.extend(
            amounts
                .iter()
                .all(|column| column.at != at)
                .then(|| Amounts::new(at, only_rows, table.heading(at))),
        );
    }
    columns::apply_settings(&mut amounts, &columns, settings)
        .map_err(|key| refused(misnamed(key), Some(times)))?;
    columns::choose(&mut amounts, &table, &mut notices);
    let is_used = |column: &&Amounts| {
        column.set_aside.is_none()
            && column.holds.is_none_or(|(holds, _)| holds.measure().is_some())
    };
    let used: Vec<u32> = amounts
        .iter()
        .filter(|column| is_used(column) || own_row.is_some())
        .map(|column| column.at)
        .collect();
    if used.is_empty() {
        return Err(Refused::default());
    }
    free.retain(|column| {
        amounts.iter().all(|amounts| amounts.at != column.at)
            && Some(column.at) != names.map(|names| names.at)
    });
    let profile = |at: u32| columns.iter().find(|column| column.at == at).unwrap_or(&columns[0]);
    let is_listing = times::is_listing(
        profile(times.origin.at),
        profile(times.development.at),
        table.lines().count(),
    );
    let is_claim = |column: &&&Profile| {
        column.words.is_just(Claim) && column.is_text()
            || column.words.says(Claim)
                && (column.words.says(Identifier) || column.words.says(Count) && column.is_text())
    };
    let claim_column = free.iter().find(is_claim).copied();
    let claims = claim_column
        .map(|column| groups::coded(&table, column.at, false, true))
        .filter(|claims| claims.names.len() < claims.codes.len())
        .map(|claims| claims.codes);
    let has_claims = claims.is_some()
        || is_listing
        || profile(times.origin.at)
            .labels
            .iter()
            .flatten()
            .any(|label| matches!(label, Label::Calendar(named) if !named.is_boundary()));
    free.retain(|column| Some(column.at) != claim_column.map(|column| column.at));
    let cells = (!has_claims).then(|| {
        let [origins, ages] =
            [(times.origin, true), (times.development, false)].map(|(column, fills_down)| {
                rows::column_labels(&table, column, fills_down, choices).each
            });
        let measures = names.map(|names| groups::coded(&table, names.at, false, false).codes);
        (0..origins.len())
            .map(|row| (origins[row], ages[row], measures.as_ref().map_or(0, |codes| codes[row])))
            .collect()
    });
    let is_converted = amounts.iter().any(|column| titles::currency(&column.words).is_some());
    let grouping = Keys { table: &table, free: free.clone(), cells, is_converted }
        .split(&values.segment_by)
        .map_err(|fault| refused(vec![fault], Some(times)))?;
    free.retain(|column| !grouping.columns.contains(&column.at));
    let payments = amounts.iter().find(|column| {
        is_used(column)
            && column.only_rows.is_none()
            && column.holds.is_none_or(|(holds, _)| holds == Holds::Triangle(Measure::Paid))
    });
    let weights = payments
        .filter(|_| is_listing)
        .map(|column| transactions::weights(&table, &free, profile(column.at), &mut notices))
        .unwrap_or_default();
    let roles = Roles {
        origin: times.origin,
        development: times.development,
        is_listing,
        is_at_valuations: !is_listing,
        may_share_cells: has_claims
            || claim_column.is_some()
            || values.segment_by != Named::Detected,
        claims,
        groups: grouping.groups,
        group_of: grouping.group_of,
        weights,
    };
    let is_sure = times.are_named
        && amounts.iter().any(|column| {
            is_used(&column) && (column.holds.is_some() || column.words.says(Amount))
        });
    let placed = rows::place(&table, &roles, &used, choices).map_err(|faults| {
        if is_sure {
            refused(faults, Some(times))
        } else {
            Refused {
                near_miss: faults.into_iter().next().map(Box::new),
                ..refused(Vec::new(), Some(times))
            }
        }
    })?;
    if placed.frame.axes.origins.len() < 2 && !is_sure
        || placed.frame.axes.origins.len() < 2 && roles.groups.len() < 2 && own_row.is_none()
    {
        return Err(Refused::default());
    }
    if !is_listing && own_row.is_none() && !placed.develops() {
        let message = "this table has one age for each origin, so it shows no development";
        return Err(Refused {
            near_miss: Some(Note::new(Code::NoDevelopment, table.place(), message).into()),
            ..Refused::default()
        });
    }
    notices.extend(title_within(&table, &roles));
    notices.extend((!times.are_named).then(|| {
        let [origin, development] =
            [times.origin, times.development].map(|column| quoted(&table.heading(column.at).text));
        Note::new(
            Code::PeriodAssumed,
            table.heading_place(times.origin.at),
            format!(
                "by their numbers, {origin} is taken as the origin and {development} as the \
                 development; Origin Column and Development Column decide"
            ),
        )
    }));
    let dates = free
        .iter()
        .copied()
        .chain([profile(times.development.at)])
        .filter(|column| is_listing && column.is_calendar())
        .filter_map(|column| counted_by(column, settings));
    let dated: Vec<Amounts> = dates
        .filter(|dated| {
            amounts.iter().all(|column| {
                column.holds.is_none_or(|(holds, strength)| {
                    Some(holds) != dated.holds.map(|own| own.0) || strength < 4
                })
            })
        })
        .collect();
    for column in amounts.iter_mut().filter(|column| {
        is_listing
            && dated
                .iter()
                .any(|dated| dated.holds.map(|own| own.0) == column.holds.map(|other| other.0))
    }) {
        column.set_aside = Some(("claims are counted by a column of dates instead".into(), None));
    }
    let weighed = WeighedTable { table, roles, placed, notices };
    let mut candidates: Vec<Candidate> =
        amounts.par_iter().map(|column| candidate(&weighed, column, false, choices)).collect();
    candidates.extend(dated.iter().map(|column| candidate(&weighed, column, true, choices)));
    Ok((weighed, candidates))
}

/// A notice for the first title among a table's rows that makes no segment, as what stands under it may be something else.
fn title_within(table: &Table, roles: &Roles) -> Option<Note> {
    let is_new = |(row, title): &&(usize, String)| {
        *row > 0 && !table.titles.contains(title) && roles.group_of[*row] == roles.group_of[row - 1]
    };
    let (row, title) = table.sections.iter().find(is_new)?;
    let message = format!(
        "the rows under {} are read as more of the table above; if they are something else, move \
         them to a sheet of their own",
        quoted(title)
    );
    Some(Note::new(Code::RowsDoubtful, table.cell_place(*row, roles.origin.at), message))
}

/// A column of dates by which a listing's claims are counted as reported or as closed.
fn counted_by(column: &Profile, settings: &Settings) -> Option<Amounts> {
    let (measure, setting) = match () {
        () if column.words.says_any(&[ReportDate, Reported]) => {
            (Measure::ReportedCount, &settings.values().reported_count_column)
        }
        () if column.words.says_any(&[CloseDate, Closed]) => {
            (Measure::ClosedCount, &settings.values().closed_count_column)
        }
        () => return None,
    };
    (*setting == Named::Detected).then(|| Amounts {
        at: column.at,
        only_rows: None,
        words: column.words.clone(),
        holds: Some((Holds::Triangle(measure), 3)),
        set_aside: None,
    })
}

/// What a table lacks that has losses, and no origins and development.
fn without_times(table: &Table, columns: &[Profile]) -> Option<Note> {
    let has_losses = columns.iter().any(|column| {
        columns::is_amounts(column)
            && (titles::measure(&column.words).is_some() || column.words.says(Amount))
    });
    let origin = columns.iter().find(|column| column.words.says(Origin) && column.is_calendar());
    let lacks = match (
        origin,
        columns
            .iter()
            .find(|column| column.words.says_any(&[ReportDate, Reported]) && column.is_calendar()),
    ) {
        (Some(_), Some(reported)) => format!(
            "gives no date for its payments, so it shows no development; add the payment dates, \
             or the same list at earlier valuation dates. To treat each claim as paid on its {}, \
             name that in Development Column",
            reported.words.text
        ),
        (Some(origin), None) => format!(
            "has origins in {}, and no column of ages, payment dates or valuation dates; \
             Development Column can name one",
            quoted(&origin.words.text)
        ),
        (None, _) => "has amounts, and no column of accident years or dates that they develop \
                      from; Origin Column and Development Column can name them"
            .into(),
    };
    has_losses.then(|| Note::new(Code::NoDevelopment, table.place(), format!("this list {lacks}")))
}
