//! The inflation cycle.

use super::checker::Checker;
use crate::cycle::{ClaimGroup, Company, Year};
use crate::error::Code;
use crate::study::settings::{Key, Section};
use crate::study::tables::TableKind;

const MOST_YEARS: usize = 100;
const MOST_GROUPS: usize = 200;

/// What the cycle gave.
#[derive(Clone, Debug)]
pub struct Cycle {
    pub company: Company,
    pub first_year: f64,
    pub years: Vec<Year>,
}

pub(super) fn run(checker: &mut Checker) -> Option<Cycle> {
    let (study, settings) = (checker.study, &checker.study.settings);
    let mut needs = checker.unset(&[Key::PermissibleLossRatio]);
    let kinds = [TableKind::ClaimGroups, TableKind::CycleInflation];
    needs.extend(
        kinds
            .iter()
            .filter(|kind| study.table(**kind).is_none())
            .map(|kind| format!("the table {}", kind.spec().title)),
    );
    let ([Some(claims), Some(inflation)], Some(permissible_loss_ratio)) =
        (kinds.map(|kind| study.table(kind)), settings.values().permissible_loss_ratio)
    else {
        return checker.lacks(Section::Cycle, "the inflation cycle", &needs.join(", and "));
    };
    let errors = checker.findings.errors.len();
    let mut groups = Vec::new();
    for (index, row) in claims.rows.iter().enumerate() {
        let group = ClaimGroup {
            count: row.number(0)?,
            cost: row.number(1)?,
            reported: row.number(2)? as i32,
            paid: row.number(3)? as i32,
        };
        if group.paid < group.reported {
            checker.findings.error(
                Code::TableInvalid,
                claims.cell(index, 3),
                format!(
                    "these claims are paid in year {}, before they are reported in year {}",
                    group.paid, group.reported
                ),
            );
        }
        groups.push(group);
    }
    if groups.iter().all(|group| group.reported > 0) {
        checker.findings.error(
            Code::TableInvalid,
            claims.cell(0, 2),
            "no claim is reported in year 0, so there is nothing to develop the newest year from",
        );
    }
    let years = inflation.numbers(0);
    if let Some(gap) = years.windows(2).position(|pair| pair[1] != pair[0] + 1.0) {
        checker.findings.error(
            Code::TableInvalid,
            inflation.cell(gap + 1, 0),
            format!(
                "year {} follows year {}; expected one row for each year",
                years[gap + 1],
                years[gap]
            ),
        );
    }
    for (table, most) in [(inflation, MOST_YEARS), (claims, MOST_GROUPS)]
        .into_iter()
        .filter(|(table, most)| table.rows.len() > *most)
    {
        checker.findings.error(
            Code::OverLimit,
            &table.place,
            format!("{} is over the limit of {most} rows", table.kind.spec().title),
        );
    }

    let company = Company {
        groups,
        inflation: inflation.numbers(1),
        permissible_loss_ratio,
        ratios_averaged: settings.values().ratios_averaged as i32,
        experience_years: settings.values().cycle_experience_years as i32,
        trend_years: settings.values().cycle_trend_years as i32,
    };
    (checker.findings.errors.len() == errors).then(|| Cycle {
        first_year: years[0],
        years: company.years(),
        company,
    })
}
