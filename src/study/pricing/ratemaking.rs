//! The rate indications: for a table of experience, or for each segment that has premium.

use super::Checker;
use super::linked::{Item, Link, Linked, Source};
use super::ulae::Ulae;
use crate::calendar::Date;
use crate::ratemaking::indication::{Expenses, Indication, Terms, Year};
use crate::ratemaking::investment::{Offset, STEPS};
use crate::ratemaking::severity_mix::{Closed, SeverityMix};
use crate::study::field::{plain, quoted};
use crate::study::segment::ByOrigin;
use crate::study::settings::{Key, Section};
use crate::study::tables::TableKind;

const MODEL: &str = "the rate indication";
/// A month's length in days, for placing a date within its month.
pub const DAYS_A_MONTH: f64 = 30.4375;

/// One year of experience, with its cells.
#[derive(Clone, Debug)]
pub struct Experience {
    pub start: Linked,
    pub premium: Linked,
    pub losses: Linked,
    pub exposure: Option<Linked>,
    pub claims: Option<Linked>,
    pub weight: Option<Linked>,
}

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

fn constant(value: f64) -> Linked {
    Linked { value, terms: Vec::new() }
}

pub(super) fn of(checker: &mut Checker, ulae: Option<&Ulae>) -> Option<Ratemaking> {
    let severity_mix = severity_mix(checker);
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
    let mut books: Vec<(Option<Source>, Vec<Experience>)> = match from_table(checker) {
        Some(years) => vec![(None, years)],
        None => checker
            .sources
            .iter()
            .filter_map(|source| Some((Some(*source), from_segment(source)?)))
            .collect(),
    };
    if books.is_empty() && settings.value(Key::RateLossRatio).number().is_some() {
        books.push((None, Vec::new()));
    }
    let mut needs = checker.unset(&[Key::FixedExpenses, Key::VariableExpenses]);
    needs.extend(books.is_empty().then(|| "a Rate Experience table (Year, Earned Premium, Ultimate Losses), or yearly triangles with premium".into()));
    if !needs.is_empty() {
        return checker.lacks(Section::Ratemaking, MODEL, &needs.join(", and "));
    }
    let expenses = Expenses {
        fixed: settings.number(Key::FixedExpenses),
        variable: settings.number(Key::VariableExpenses),
        fixed_trend: settings.number(Key::FixedExpenseTrend),
    };
    if expenses.fixed + expenses.variable >= 1.0 - 1e-12 {
        let message = format!(
            "fixed expenses ({}) and variable expenses add up to {:.1}% of premium; expected less than 100%",
            settings.source(Key::FixedExpenses),
            (expenses.fixed + expenses.variable) * 100.0
        );
        checker.findings.error(settings.source(Key::VariableExpenses), message);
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
            checker.findings.warn("", "there is no Rate History table, so premium is taken to be at current rates already");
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
            checker.findings.error(table.cell(row, 2), format!("{} is not a segment that is rated; expected a segment's name, or a blank for all", quoted(&name)));
        }
    }
}

fn from_table(checker: &mut Checker) -> Option<Vec<Experience>> {
    let table = checker.study.table(TableKind::Experience)?;
    let year = |row: usize| {
        let cell = |column| table.linked(row, column);
        Some(Experience {
            start: cell(0)?,
            premium: cell(1)?,
            losses: cell(2)?,
            exposure: cell(3),
            claims: cell(4),
            weight: None,
        })
    };
    Some(
        checker
            .in_order(table, (0..table.rows.len()).collect(), 0)
            .into_iter()
            .filter_map(year)
            .collect(),
    )
}

fn from_segment(source: &Source) -> Option<Vec<Experience>> {
    let (axes, counts) = (&source.segment.axes, source.review.ultimate_counts());
    let year = |origin: usize| {
        Some(Experience {
            start: constant(f64::from(axes.origins[origin].start) / 12.0),
            premium: source
                .by_origin(ByOrigin::Premium, origin)
                .filter(|_| axes.age_now(origin) >= 12)?,
            losses: source.ultimate(origin),
            exposure: source.by_origin(ByOrigin::Exposure, origin),
            claims: counts
                .as_ref()
                .and_then(|counts| counts[origin])
                .filter(|count| *count > 0.0)
                .map(|count| source.link(count, Item::UltimateCount(origin))),
            weight: None,
        })
    };
    Some((0..axes.origins.len()).filter_map(year).collect::<Vec<_>>())
        .filter(|years| !years.is_empty())
}

/// Keeps exposure and claims only if every year has them, and adds the weights.
fn complete(checker: &mut Checker, years: &mut [Experience]) -> Option<()> {
    for column in
        [(|year| &mut year.exposure) as fn(&mut Experience) -> &mut Option<Linked>, |year| {
            &mut year.claims
        }]
    {
        let known = years.iter_mut().map(column).filter(|figure| figure.is_some()).count();
        if known > 0 && known < years.len() {
            checker.findings.warn("", "exposure or claim counts are missing for some years of the rate indication, so that column is not used");
            years.iter_mut().for_each(|year| *column(year) = None);
        }
    }
    let Some(table) = checker.study.table(TableKind::YearWeights).filter(|_| !years.is_empty())
    else {
        return Some(());
    };
    let rows = checker.in_order(table, (0..table.rows.len()).collect(), 0);
    for year in years.iter_mut() {
        let row =
            rows.iter().find(|&&row| table.rows[row].number(0) == Some(year.start.value.floor()));
        year.weight = Some(row.and_then(|&row| table.linked(row, 1)).unwrap_or_default());
    }
    let counts =
        years.iter().any(|year| year.weight.as_ref().is_some_and(|weight| weight.value > 0.0));
    if !counts {
        checker.findings.error(&table.place, "no year of experience has a weight above zero");
    }
    counts.then_some(())
}

/// The Payment Pattern table if there is one, or else the segment's own pattern.
fn pattern(checker: &Checker, source: Option<Source>) -> Vec<(Linked, Linked)> {
    if let Some(table) =
        checker.table(TableKind::PaymentPattern).or(checker.table(TableKind::CumulativePattern))
    {
        let first = |row: usize| if table.kind == TableKind::CumulativePattern { row } else { 0 };
        let by_then = |row: usize| (first(row)..=row).filter_map(|row| table.linked(row, 1)).sum();
        return (0..table.rows.len())
            .filter_map(|row| Some((table.linked(row, 0)?, by_then(row))))
            .collect();
    }
    let Some(source) = source else { return Vec::new() };
    let (ages, timing) = (&source.segment.axes.ages, &source.review.timing);
    let known = ages.iter().zip(&timing.paid_by_age).enumerate().map(|(column, (age, share))| {
        (constant(f64::from(*age) / 12.0), source.link(*share, Item::SharePaid(column)))
    });
    known
        .chain([(
            constant(f64::from(ages[ages.len() - 1] + 12 * timing.tail_years) / 12.0),
            constant(1.0),
        )])
        .collect()
}

fn rate(
    checker: &mut Checker,
    source: Option<Source>,
    mut years: Vec<Experience>,
    expenses: Expenses,
    ulae: Option<&Ulae>,
) -> Option<Rated> {
    complete(checker, &mut years)?;
    let (study, name) =
        (checker.study, source.map(|source| source.segment.name.clone()).unwrap_or_default());
    let (typed, number) =
        (|key| study.settings.value(key).number(), |key| study.settings.number(key));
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
        policy_term: number(Key::PolicyTerm) / 12.0,
        effective: typed(Key::RatesEffective).map_or(after_experience, in_years),
        years_in_effect: number(Key::MonthsInEffect) / 12.0,
        latest_years: study.settings.count(Key::LatestYears),
        frequency_trend: typed(Key::FrequencyTrend),
        severity_trend: typed(Key::RateSeverityTrend),
        pure_premium_trend: typed(Key::PurePremiumTrend),
        ulae_ratio: typed(Key::UlaeRatio)
            .or(ulae.zip(ulae_book).map(|(ulae, book)| ulae.books[book].reserve.ratio()))
            .unwrap_or(0.0),
        loss_ratio: typed(Key::RateLossRatio),
        credibility: typed(Key::Credibility),
        full_credibility_claims: number(Key::FullCredibility),
        complement: number(Key::Complement),
    };
    if !years.is_empty() && !(-1.0..=10.0).contains(&(terms.effective - after_experience)) {
        let message = format!(
            "the new rates take effect in {:.0}, and the experience ends in {:.0}; expected them within ten years after it",
            terms.effective.floor(),
            after_experience - 1.0
        );
        checker.findings.error(study.settings.source(Key::RatesEffective), message);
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
    let indication = Indication::of(&years.iter().map(plain_year).collect::<Vec<_>>(), &terms);

    let pattern = typed(Key::InvestmentRate).map(|_| pattern(checker, source)).unwrap_or_default();
    let offsets = offsets(checker, &pattern, &expenses, indication.loss_ratio);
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

fn offsets(
    checker: &mut Checker,
    pattern: &[(Linked, Linked)],
    expenses: &Expenses,
    loss_ratio: f64,
) -> Vec<Offset> {
    let settings = &checker.study.settings;
    let Some(rate) = settings.value(Key::InvestmentRate).number() else { return Vec::new() };
    let Some((_, whole)) = pattern.last() else {
        return checker
            .lacks(
                Section::Ratemaking,
                "the investment income offset",
                "a Payment Pattern table, or a paid triangle",
            )
            .unwrap_or_default();
    };
    let place = whole.terms.first().and_then(|(_, link)| {
        if let Link::Table(kind, ..) = link { checker.study.table(*kind) } else { None }
    });
    if let Some(table) = place.filter(|_| {
        (whole.value - 1.0).abs() > 0.005 || !pattern.is_sorted_by(|a, b| a.0.value < b.0.value)
    }) {
        checker.findings.error(
            &table.place,
            format!(
                "the payment pattern adds up to {:.1}%; expected rising years, and 100%",
                whole.value * 100.0
            ),
        );
    }
    let earlier = std::iter::once((0.0, 0.0))
        .chain(pattern.iter().map(|(end, share)| (end.value, share.value)));
    let payments: Vec<(f64, f64)> = pattern
        .iter()
        .zip(earlier)
        .map(|((end, share), before)| ((before.0 + end.value) / 2.0, share.value - before.1))
        .collect();
    STEPS
        .iter()
        .map(|step| {
            Offset::at(
                rate + step,
                &payments,
                settings.number(Key::PremiumDelay) / 12.0,
                expenses,
                loss_ratio,
            )
        })
        .collect()
}

fn severity_mix(checker: &mut Checker) -> Option<SeverityMix> {
    let table = checker.study.table(TableKind::ClosedClaims)?;
    let (mut rows, mut seen) = (Vec::new(), std::collections::BTreeSet::new());
    for (index, row) in table.rows.iter().enumerate() {
        let closed = Closed {
            accident_year: row.number(0)? as i32,
            year_paid: row.number(1)? as i32,
            claims: row.number(2)?,
            average_cost: row.number(3)?,
        };
        if closed.year_paid < closed.accident_year {
            checker.findings.error(
                table.cell(index, 1),
                format!(
                    "claims of {} are paid in {}; expected that year or later",
                    closed.accident_year, closed.year_paid
                ),
            );
        } else if !seen.insert((closed.accident_year, closed.year_paid)) {
            checker.findings.error(
                table.cell(index, 1),
                "this accident year and year paid occur twice; expected one row for each pair",
            );
        }
        rows.push(closed);
    }
    let mix = SeverityMix::of(&rows).or_else(|| {
        checker.lacks(
            Section::Ratemaking,
            "calendar-year severity",
            "two calendar years that have claims of every age",
        )
    })?;
    if mix.is_distorted() {
        let [raw, constant] = mix.trends.map(|trend| trend * 100.0);
        checker.findings.warn(&table.place, format!("calendar-year severity trends at {raw:.1}%, but at {constant:.1}% with a constant mix of claim ages; the mix has changed, so do not use the raw trend"));
    }
    Some(mix)
}
