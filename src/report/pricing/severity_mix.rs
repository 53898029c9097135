//! The Claim Severity tab: calendar-year averages, raw and at a constant mix of ages.

use crate::ratemaking::severity_mix::{NOTABLE, SeverityMix};
use crate::report::summary::{Summary, sentence};
use crate::report::{Draft, Rank, new_tab};
use crate::sheet::functions::*;
use crate::sheet::{Chart, Compare, Expr, Format, Series, Span, Tab, Table};
use crate::study::figures::FigureKind;
use crate::study::tables::TableKind;

/// Writes the tab and its part of Summary.
pub fn write(draft: &mut Draft, summary: &Summary, mix: &SeverityMix) {
    let Some(&[accident, paid, claims, cost]) = draft.inputs.table(TableKind::ClosedClaims) else {
        return;
    };
    let purpose = "Older claims cost more, so a change in the mix of ages moves the average paid \
                   claim though no cost has changed.";
    let tab = &mut new_tab(&mut draft.book, Rank::Pricing, "Claim Severity", purpose);
    let (n, top) = (mix.years.len(), Tab::TOP + 2);
    let mut table = Table::of_columns((top, 0), n);
    let years =
        table.formulas(tab, "Year paid", Format::Whole, |i| Expr::from(f64::from(mix.years[i])));

    let below = top + (n + 4).max(Chart::ROWS + 1);
    tab.heading((below, 0), "The claims, with the weights of the first year's mix");
    let mut rows = Table::of_columns((below + 1, 0), paid.count());
    let mut copy = |label, format: Format, from: Span| {
        rows.formulas(tab, label, format, |k| Expr::from(from.at(k))).fixed()
    };
    let (paid, claims, cost) = (
        copy("Year paid", Format::Whole, paid),
        copy("Claims", Format::Amount, claims),
        copy("Average cost", Format::Cents, cost),
    );
    let ages = rows.formulas(tab, "Age", Format::Whole, |k| paid.at(k) - accident.at(k));
    let weights = rows
        .formulas(tab, "Weight", Format::Amount, |k| {
            sum_over(paid.equals(years.at(0).fixed()) * ages.fixed().equals(ages.at(k)) * claims)
        })
        .fixed();

    let [raw, constant] = [("Raw", claims), ("Constant mix", weights)].map(|(label, weights)| {
        table.formulas(tab, label, Format::Cents, |i| {
            sum_over(paid.equals(years.at(i)) * weights * cost)
                / sum_over(paid.equals(years.at(i)) * weights)
        })
    });
    let latest = [("Raw change", raw), ("Constant mix change", constant)].map(|(label, from)| {
        table
            .formulas(tab, label, Format::Percent, |i| {
                (i > 0).then(|| from.at(i) / from.at(i - 1) - 1.0)
            })
            .end()
    });
    let logs = [("Raw logarithm", raw), ("Constant mix logarithm", constant)]
        .map(|(label, from)| table.formulas(tab, label, Format::Fine, |i| ln(from.at(i))));
    let trends = Table::of_rows((top + n + 1, 0), 2).formulas(
        tab,
        "Fitted trend",
        Format::Percent.total(),
        |k| exp(slope(logs[k], years)) - 1.0,
    );
    let is_distorted =
        max(abs(trends.at(0) - trends.at(1)), abs(latest[0] - latest[1])).above(NOTABLE);
    let found = sentence(
        "The average paid claim grows by {} a year at a constant mix of ages.",
        &[(trends.at(1), Format::Percent)],
    );
    let remark = when(
        is_distorted,
        sentence(
            "The mix has changed, so the raw trend of {} misleads.",
            &[(trends.at(0), Format::Percent)],
        ),
        "The raw averages agree.",
    );
    let cells = [tab.headline((Tab::TOP, 0), found), tab.sentence((Tab::TOP + 1, 0), remark)];
    let chart = Chart::lines(
        "Average paid claim",
        ("Year paid", Format::Whole),
        ("Amount", Format::Amount),
    );
    tab.chart(
        (top, 8),
        chart.with([
            Series::new("Raw", years, raw),
            Series::new("Constant mix", years, constant).dashed(),
        ]),
    );
    draft.checks.engine("Raw severity trend", trends.at(0), mix.trends[0]);
    draft.checks.engine("Severity trend at a constant mix", trends.at(1), mix.trends[1]);
    draft.index.figure(&FigureKind::SeverityTrend, "", trends.at(1));
    summary.repeat(&mut draft.book, cells);
}
