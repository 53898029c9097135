//! The rate indications: for a table of experience, or for each segment that has premium.

mod experience;
mod investment;
mod severity_mix;

use super::checker::Checker;
use super::linked::{Linked, Source};
use super::ulae::Ulae;
use crate::calendar::Date;
use crate::error::Code;
use crate::ratemaking::indication::{Expenses, Indication, Terms, Year};
use crate::ratemaking::investment::Offset;
use crate::ratemaking::severity_mix::SeverityMix;
use crate::study::field::{plain, quoted};
use crate::study::settings::{Key, Section};
use crate::study::tables::TableKind;
pub use experience::Experience;

const MODEL: &str = "the rate indication";
/// A month's length in days, for placing a date within its month.
pub const DAYS_A_MONTH: f64 = 30.4375;

/// One indication.
#[derive(Clone, Debug)]
pub struct Rated {
    /// The segment's; empty for a table of experience.
    pub name: String,
    pub years: Vec<Experience>,
    /// Its rows of the rate history, in order of date.
    pub changes: Vec<usize>,
    /// The book whose ULAE ratio it takes.
    pub ulae_book: Option<usize>,
    /// The end of each period of the payment pattern, in years, and the share paid by then.
    pub pattern: Vec<(Linked, Linked)>,
    pub indication: Indication,
    pub offsets: Vec<Offset>,
}

/// All of ratemaking.
#[derive(Clone, Debug)]
pub struct Ratemaking {
    pub rated: Vec<Rated>,
    pub severity_mix: Option<SeverityMix>,
}

/// A date, given as Excel's day number, in years: 1 July 2024 is 2024.5.
fn in_years(serial: f64) -> f64 {
    Date::from_serial(serial).map_or(0.0, |date| {
        f64::from(date.year)
            + (f64::from(date.month - 1) + f64::from(date.day - 1) / DAYS_A_MONTH) / 12.0
    })
}

pub(super) fn run(checker: &mut Checker, ulae: Option<&Ulae>) -> Option<Ratemaking> {
    let severity_mix = severity_mix::run(checker);
    let settings = &checker.study.settings;
    let is_asked = checker.study.tables.iter().any(|table| {
        table.kind.spec().section == Some(Section::Ratemaking)
            && table.kind != TableKind::ClosedClaims
    }) || settings.mentions_any(Section::Ratemaking);
    let rated = is_asked.then(|| indications(checker, ulae)).flatten().unwrap_or_default();
    (severity_mix.is_some() || !rated.is_empty()).then_some(Ratemaking { rated, severity_mix })
}

fn indications(checker: &mut Checker, ulae: Option<&Ulae>) -> Option<Vec<Rated>> {
    let settings = &checker.study.settings;
    let mut books: Vec<(Option<Source>, Vec<Experience>)> = match experience::from_table(checker) {
        Some(years) => vec![(None, years)],
        None => checker
            .sources
            .iter()
            .filter_map(|source| Some((Some(*source), experience::from_segment(source)?)))
            .collect(),
    };
    if books.is_empty() && settings.values().rate_loss_ratio.is_some() {
        books.push((None, Vec::new()));
    }
    let mut needs = checker.unset(&[Key::FixedExpenses, Key::VariableExpenses]);
    needs.extend(books.is_empty().then(|| {
        "a Rate Experience table (Year, Earned Premium, Ultimate Losses), or yearly triangles with \
         premium that have tabs of their own (Detail Segments)"
            .into()
    }));
    let values = settings.values();
    let (Some(fixed), Some(variable), true) =
        (values.fixed_expenses, values.variable_expenses, needs.is_empty())
    else {
        return checker.lacks(Section::Ratemaking, MODEL, &needs.join(", and "));
    };
    let expenses = Expenses { fixed, variable, fixed_trend: values.fixed_expense_trend };
    if expenses.fixed + expenses.variable >= 1.0 - 1e-12 {
        let message = format!(
            "fixed expenses ({}) and variable expenses add up to {:.1}% of premium; expected less \
             than 100%",
            settings.source(Key::FixedExpenses),
            (expenses.fixed + expenses.variable) * 100.0
        );
        checker.findings.error(
            Code::SettingsConflict,
            settings.source(Key::VariableExpenses),
            message,
        );
        return None;
    }
    check_history(checker, &books);
    Some(
        books
            .into_iter()
            .filter_map(|(source, years)| rate(checker, source, years, expenses, ulae))
            .collect(),
    )
}

fn check_history(checker: &mut Checker, books: &[(Option<Source>, Vec<Experience>)]) {
    let Some(table) = checker.study.table(TableKind::RateHistory) else {
        if books.iter().any(|(_, years)| !years.is_empty()) {
            checker.findings.warn(
                Code::PricingAssumed,
                "",
                "there is no Rate History table, so premium is taken to be at current rates \
                 already",
            );
        }
        return;
    };
    for (row, name) in (0..table.rows.len())
        .map(|row| (row, table.text(row, 2)))
        .filter(|(_, name)| !name.is_empty())
    {
        if !books.iter().any(|(source, _)| {
            source.is_some_and(|source| plain(&source.segment.name) == plain(&name))
        }) {
            checker.findings.error(
                Code::TableInvalid,
                table.cell(row, 2),
                format!(
                    "{} is not a segment that is rated; expected a segment's name, or a blank for \
                     all",
                    quoted(&name)
                ),
            );
        }
    }
}

fn rate(
    checker: &mut Checker,
    source: Option<Source>,
    mut years: Vec<Experience>,
    expenses: Expenses,
    ulae: Option<&Ulae>,
) -> Option<Rated> {
    experience::complete(checker, &mut years)?;
    let (study, name) =
        (checker.study, source.map(|source| source.segment.name.clone()).unwrap_or_default());
    let values = study.settings.values();
    let history = study.table(TableKind::RateHistory);
    let mut changes: Vec<(usize, f64, f64)> = history
        .into_iter()
        .flat_map(|table| {
            let applies = |row: &usize| {
                table.text(*row, 2).is_empty() || plain(&table.text(*row, 2)) == plain(&name)
            };
            (0..table.rows.len())
                .filter(applies)
                .filter_map(|row| {
                    Some((row, in_years(table.rows[row].number(0)?), table.rows[row].number(1)?))
                })
                .collect::<Vec<_>>()
        })
        .collect();
    changes.sort_by(|a, b| a.1.total_cmp(&b.1));
    let ulae_book = ulae.and_then(|ulae| ulae.book_for(&name));
    let after_experience = years.last().map_or(0.0, |year| year.start.value + 1.0);
    let terms = Terms {
        expenses,
        rate_changes: changes.iter().map(|change| (change.1, change.2)).collect(),
        policy_term: values.policy_term / 12.0,
        effective: values.rates_effective.map_or(after_experience, in_years),
        years_in_effect: values.months_in_effect / 12.0,
        latest_years: values.latest_years,
        frequency_trend: values.frequency_trend,
        severity_trend: values.rate_severity_trend,
        pure_premium_trend: values.pure_premium_trend,
        ulae_ratio: values
            .ulae_ratio
            .or(ulae.zip(ulae_book).map(|(ulae, book)| ulae.books[book].reserve.ratio()))
            .unwrap_or(0.0),
        loss_ratio: values.rate_loss_ratio,
        credibility: values.credibility,
        full_credibility_claims: values.full_credibility,
        complement: values.complement,
    };
    if !years.is_empty() && !(-1.0..=10.0).contains(&(terms.effective - after_experience)) {
        let message = format!(
            "the new rates take effect in {:.0}, and the experience ends in {:.0}; expected them \
             within ten years after it",
            terms.effective.floor(),
            after_experience - 1.0
        );
        checker.findings.error(
            Code::SettingsConflict,
            study.settings.source(Key::RatesEffective),
            message,
        );
        return None;
    }
    let value = |figure: &Option<Linked>| figure.as_ref().map(|figure| figure.value);
    let plain_year = |year: &Experience| Year {
        start: year.start.value,
        premium: year.premium.value,
        losses: year.losses.value,
        exposure: value(&year.exposure),
        claims: value(&year.claims),
        weight: value(&year.weight),
    };
    let indication =
        Indication::from_experience(&years.iter().map(plain_year).collect::<Vec<_>>(), &terms);

    let pattern =
        values.investment_rate.map(|_| investment::pattern(checker, source)).unwrap_or_default();
    let offsets = investment::offsets(checker, &pattern, &expenses, indication.loss_ratio);
    Some(Rated {
        name,
        years,
        changes: changes.iter().map(|change| change.0).collect(),
        ulae_book,
        pattern,
        indication,
        offsets,
    })
}
