//! Checks the table of closed claims, and compares its severities by calendar and accident year.

use crate::error::Code;
use crate::ratemaking::severity_mix::{Closed, SeverityMix};
use crate::study::pricing::checker::Checker;
use crate::study::settings::Section;
use crate::study::tables::TableKind;

pub(super) fn run(checker: &mut Checker) -> Option<SeverityMix> {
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
                Code::TableInvalid,
                table.cell(index, 1),
                format!(
                    "claims of {} are paid in {}; expected that year or later",
                    closed.accident_year, closed.year_paid
                ),
            );
        } else if !seen.insert((closed.accident_year, closed.year_paid)) {
            checker.findings.error(
                Code::TableInvalid,
                table.cell(index, 1),
                "this accident year and year paid occur twice; expected one row for each pair",
            );
        }
        rows.push(closed);
    }
    let mix = SeverityMix::from_closed_claims(&rows).or_else(|| {
        checker.lacks(
            Section::Ratemaking,
            "calendar-year severity",
            "two calendar years that have claims of every age",
        )
    })?;
    if mix.is_distorted() {
        let [raw, constant] = mix.trends.map(|trend| trend * 100.0);
        checker.findings.warn(
            Code::PricingDistorted,
            &table.place,
            format!(
                "calendar-year severity trends at {raw:.1}%, but at {constant:.1}% with a \
                 constant mix of claim ages; the mix has changed, so do not use the raw trend"
            ),
        );
    }
    Some(mix)
}
