//! Which columns of a table hold amounts, and which of several for one measure is meant.

use std::collections::BTreeMap;

use super::lists::by_origin;
use super::profile::Profile;
use super::titles;
use crate::error::{Code, Note};
use crate::input::layout::table::Table;
use crate::input::lexicon::Meaning::*;
use crate::input::lexicon::Words;
use crate::study::field::{Value, plain, quoted};
use crate::study::segment::{ByOrigin, Component, Side};
use crate::study::settings::{Key, Settings};
use crate::study::sources::Holds;
use crate::triangle::Measure;

/// The setting that names the column of each kind of figure.
pub const COLUMN_SETTINGS: [(Key, Holds); 10] = [
    (Key::PaidColumn, Holds::Triangle(Measure::Paid)),
    (Key::ReportedColumn, Holds::Triangle(Measure::Reported)),
    (Key::IncurredColumn, Holds::Triangle(Measure::Incurred)),
    (Key::CaseColumn, Holds::Triangle(Measure::Case)),
    (Key::BulkColumn, Holds::Triangle(Measure::Bulk)),
    (Key::LossColumn, Holds::Triangle(Measure::Loss)),
    (Key::ReportedCountColumn, Holds::Triangle(Measure::ReportedCount)),
    (Key::ClosedCountColumn, Holds::Triangle(Measure::ClosedCount)),
    (Key::PremiumColumn, Holds::ByOrigin(ByOrigin::Premium)),
    (Key::ExposureColumn, Holds::ByOrigin(ByOrigin::Exposure)),
];

/// One column of figures, or those of its rows that another column names.
#[derive(Clone, Debug)]
pub struct Amounts {
    pub at: u32,
    pub only_rows: Option<(u32, String)>,
    pub words: Words,
    /// What its heading or a setting calls it, and how plainly. A setting has 4.
    pub holds: Option<(Holds, u8)>,
    /// Why it is not to be used, with a notice if the user should hear of that.
    pub set_aside: Option<(String, Option<Note>)>,
}

impl Amounts {
    /// A column, or some of its rows, under these words.
    pub fn new(at: u32, only_rows: Option<(u32, String)>, words: Words) -> Self {
        let holds = by_origin(&words)
            .map(|(kind, _)| (Holds::ByOrigin(kind), 3))
            .or_else(|| titles::measure(&words));
        let is_other = words.says_any(&[NotALoss, Ratio, LossRatio, Ultimate, Written])
            && !words.says(Premium)
            || words.says(Working)
            || words.says(Transaction) && words.says(Count);
        let set_aside =
            is_other.then(|| ("its heading names no losses to develop".to_owned(), None));
        Self { at, only_rows, words, holds, set_aside }
    }

    fn kind(&self) -> Option<Holds> {
        self.holds.filter(|_| self.set_aside.is_none()).map(|(holds, _)| {
            if holds == Holds::Booked { Holds::Triangle(Measure::Incurred) } else { holds }
        })
    }

    fn is_part(&self) -> bool {
        self.words.says(Part) && !self.words.says(LossAndAlae) && !self.words.says(Total)
    }

    /// Of several for one measure the highest is read: losses before expenses, net before gross, a total before its parts.
    fn rank(&self) -> (u8, bool, u8, u8, bool, bool) {
        let side = match titles::side(&self.words) {
            Some(Side::Net) => 3,
            None => 2,
            Some(Side::Gross) => 1,
            Some(_) => 0,
        };
        let is_loss =
            !matches!(titles::component(&self.words), Some(Component::Alae | Component::Salvage));
        let earned = by_origin(&self.words).map_or(0, |(_, rank)| rank);
        (
            self.holds.map_or(0, |(_, strength)| strength.max(2)),
            is_loss,
            earned,
            side,
            !self.is_part(),
            !self.words.says(Incremental),
        )
    }
}

/// Whether a column may hold amounts. One of years, dates, codes or identifiers never does.
pub fn is_amounts(column: &Profile) -> bool {
    let words = &column.words;
    let is_named = titles::measure(words).is_some_and(|(_, strength)| strength > 1)
        || by_origin(words).is_some()
        || words.mentions(Cumulative);
    let is_time = words.says_any(&[Length, Date, Development, Valuation, Origin])
        && (column.is_calendar() || column.is_counts() && !is_named)
        && !words.mentions(Cumulative)
        || column.is_calendar() && !is_named && column.distinct < column.filled();
    column.is_numeric()
        && !is_time
        && (!words.says(Identifier) || words.says_any(&[Count, Paid]))
        && (is_named || !column.is_index() && !words.says(LineColumn))
}

/// Applies the settings that name columns. `Err` has the one that names a column which the table lacks.
pub fn apply_settings(
    amounts: &mut Vec<Amounts>,
    columns: &[Profile],
    settings: &Settings,
) -> Result<(), Key> {
    for (key, holds) in COLUMN_SETTINGS {
        let names = match settings.value(key) {
            Value::Text(names) => names,
            Value::Word("none") => String::new(),
            _ => continue,
        };
        let reason = format!("{} names another column, or none", key.field().label);
        amounts
            .iter_mut()
            .filter(|column| {
                column.kind() == Some(holds)
                    || holds == Holds::Triangle(Measure::Loss) && column.holds.is_none()
            })
            .for_each(|column| column.set_aside = Some((reason.clone(), None)));
        let find =
            |name: &str| columns.iter().find(|column| plain(&column.words.text) == plain(name));
        let named: Option<Vec<&Profile>> = find(&names)
            .filter(|_| !names.is_empty())
            .map(|column| vec![column])
            .or_else(|| names.split('+').filter(|name| !name.is_empty()).map(find).collect());
        for column in named.ok_or(key)? {
            amounts.retain(|other| other.at != column.at);
            amounts.push(Amounts {
                holds: Some((holds, 4)),
                set_aside: None,
                ..Amounts::new(column.at, None, column.words.clone())
            });
        }
    }
    Ok(())
}

/// Sets aside all but one column for each measure. Parts are added up where another measure is their total.
pub fn choose(amounts: &mut [Amounts], table: &Table, notices: &mut Vec<Note>) {
    let has_counts =
        amounts.iter().any(|column| column.words.is_just(Closed) || column.words.is_just(Open));
    for column in amounts.iter_mut().filter(|column| {
        has_counts
            && column.words.is_just(Reported)
            && column.holds.is_some_and(|(_, strength)| strength < 4)
    }) {
        column.holds = Some((Holds::Triangle(Measure::ReportedCount), 3));
    }
    let has_total =
        amounts.iter().any(|column| column.kind().is_some() && column.words.says(Total));
    let mut kinds = BTreeMap::<Holds, Vec<usize>>::new();
    amounts.iter().enumerate().for_each(|(index, column)| {
        column.kind().into_iter().for_each(|kind| kinds.entry(kind).or_default().push(index))
    });
    let mut sides = Vec::new();
    for (kind, indices) in kinds {
        let Some(best) = indices
            .iter()
            .rev()
            .max_by_key(|index| amounts[**index].rank())
            .map(|index| amounts[*index].clone())
        else {
            continue;
        };
        let setting = COLUMN_SETTINGS
            .iter()
            .find(|(_, holds)| *holds == kind)
            .map_or("the Sources table", |(key, _)| key.field().label);
        sides.extend(
            titles::side(&best.words)
                .filter(|_| kind.measure().is_some_and(Measure::is_amount))
                .map(|side| (side, best.clone())),
        );
        for index in indices {
            let column = &mut amounts[index];
            let is_fellow_part = best.is_part() && column.is_part() && column.rank() == best.rank();
            if (column.at, &column.only_rows) == (best.at, &best.only_rows)
                || column.holds == best.holds && column.rank().0 == 4
                || is_fellow_part && has_total
            {
                continue;
            }
            let (own, read) = (&column.words.text, &best.words.text);
            let notice = is_fellow_part.then(|| {
                let message = format!(
                    "the column {} is not used, and the results are for {} alone; to add them up, \
                     set {setting} to \"{read} + {own}\"",
                    quoted(own),
                    quoted(read)
                );
                Note::new(Code::ColumnUnused, table.heading_place(column.at), message)
            });
            column.set_aside = Some((
                format!("the column {} is read instead; {setting} can name this one", quoted(read)),
                notice,
            ));
        }
    }
    if let Some([(_, first), (_, second)]) = sides.array_windows().find(|[a, b]| a.0 != b.0) {
        let message = format!(
            "{} and {} are on different sides of reinsurance, so methods that use both may mislead",
            quoted(&first.words.text),
            quoted(&second.words.text)
        );
        notices.push(Note::new(Code::UnlikeAmountsAdded, table.heading_place(second.at), message));
    }
    let has_losses = amounts.iter().any(|column| {
        column.kind().and_then(Holds::measure).is_some_and(Measure::is_amount) && column.rank().1
    });
    for column in amounts.iter_mut().filter(|column| {
        has_losses
            && column.set_aside.is_none()
            && (column.holds.is_none() || !column.rank().1 && column.rank().0 < 4)
    }) {
        let message = format!(
            "the column {} is not used, so the results are for the losses without it; the Sources \
             table can give it a segment of its own",
            quoted(&column.words.text)
        );
        let notice = (!column.rank().1)
            .then(|| Note::new(Code::ColumnUnused, table.heading_place(column.at), message));
        column.set_aside = Some(("its heading names no measure of losses".into(), notice));
    }
}
