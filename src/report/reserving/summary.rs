//! The reserve review's part of Summary.

use super::Detail;
use super::portfolio::Portfolio;
use super::selection::Figures;
use crate::report::Draft;
use crate::report::summary::{Summary, sentence};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Series, Tab, Table};
use crate::study::Study;
use crate::study::reserves::Reserves;
use crate::triangle::Measure;

const MOST_ROWS: usize = 12;

/// Writes the part.
pub fn write(
    draft: &mut Draft,
    summary: &Summary,
    study: &Study,
    reserves: &Reserves,
    details: &[Option<Detail>],
    portfolio: Option<&Portfolio>,
    format: Format,
) {
    let (mut tab, top) = summary.next_part(&mut draft.book);
    let (tab, segments) = (&mut tab, &study.triangles.segments);
    let of_segment = |i: usize| {
        details[i].as_ref().map(|detail| detail.selection.totals).or_else(|| portfolio?.rows[i])
    };
    let mut listed: Vec<usize> = (0..segments.len()).filter(|&i| of_segment(i).is_some()).collect();
    let Some(&first) = listed.first() else {
        let reason = reserves
            .segments
            .first()
            .and_then(|result| result.review.as_ref().err())
            .unwrap_or(&"");
        tab.headline(
            (top, 0),
            format!("No reserve can be estimated from {}: {reason}.", segments[0].name),
        );
        return;
    };
    let (projected, total) = (listed.len(), portfolio.and_then(|portfolio| portfolio.total));
    let review = |i: usize| reserves.segments[i].review.as_ref().ok();
    if projected > MOST_ROWS {
        let size = |i: usize| review(i).map_or(0.0, |review| review.unpaid_total());
        listed.sort_by(|&a, &b| {
            details[b].is_some().cmp(&details[a].is_some()).then(size(b).total_cmp(&size(a)))
        });
        listed.truncate(MOST_ROWS);
    }
    let mut rows: Vec<(&str, Figures<Cell>)> =
        listed.iter().filter_map(|&i| Some((segments[i].name.as_str(), of_segment(i)?))).collect();
    rows.extend(total.map(|total| ("Total", total)));
    let is_unpaid =
        (0..segments.len()).filter_map(review).all(|review| review.base == Measure::Paid);

    let subject = match total {
        Some(_) => format!("{} segments", reserves.in_total().count()),
        None if segments.len() == 1 => "these claims".to_owned(),
        None => segments[first].name.replace("{}", ""),
    };
    if let Some(lead) = total.or(of_segment(first)) {
        write_answer(tab, top, &subject, is_unpaid, lead, format);
    }
    let below = write_table(tab, top + 3, &rows, total.is_some(), is_unpaid, format);
    if projected > MOST_ROWS {
        tab.note(
            (below, 0),
            format!(
                "{MOST_ROWS} of {projected} segments are shown. The Portfolio tab has them all."
            ),
        );
    } else if let Some(prior) = details
        .iter()
        .flatten()
        .filter_map(|detail| detail.prior_reserve.map(Expr::from))
        .reduce(|a, b| a + b)
        .filter(|_| total.is_none() || reserves.segments.iter().all(|result| result.is_in_total))
    {
        tab.note(
            (below, 0),
            "Earlier years are not projected. A further "
                .then_text(crate::report::summary::in_words(prior, format))
                .then_text(" is carried for them."),
        );
    }

    let chart = match (&details[first], portfolio) {
        (Some(detail), None) => Some(detail.selection.by_origin.clone()),
        (_, Some(portfolio)) if segments.len() <= MOST_ROWS => Some(
            Chart::columns("Reserve by segment", ("Segment", Format::General), ("Amount", format))
                .with([Series::new("Reserve", portfolio.names, portfolio.unpaid)]),
        ),
        _ => {
            let column = |at: usize| tab.span((top + 4, at), listed.len(), 1);
            Some(
                Chart::columns(
                    "Reserve by segment",
                    ("Segment", Format::General),
                    ("Amount", format),
                )
                .with([Series::new("Reserve", column(0), column(1))]),
            )
        }
    };
    chart.into_iter().for_each(|chart| tab.chart((top + 3, summary.chart_column()), chart));
}

fn write_answer(
    tab: &mut Tab,
    top: usize,
    subject: &str,
    is_unpaid: bool,
    lead: Figures<Cell>,
    format: Format,
) {
    let answer = if is_unpaid {
        format!("An estimated {{}} is still to be paid on {subject}.")
    } else {
        format!("The estimated reserve for {subject} is {{}}.")
    };
    tab.headline((top, 0), sentence(&answer, &[(lead.unpaid, format)]));
    let mut remark = sentence(
        "With {} to date, the ultimate cost is {}.",
        &[(lead.paid, format), (lead.ultimate, format)],
    );
    if let Some(carried) = lead.carried {
        let gap = crate::report::summary::in_words(abs(carried - lead.unpaid), format);
        let side = when(carried.at_least(lead.unpaid), " above", " below");
        remark = remark
            .then_text(sentence(" The carried reserve of {} is ", &[(carried, format)]))
            .then_text(gap)
            .then_text(side)
            .then_text(" the estimate.");
    }
    tab.sentence((top + 1, 0), remark);
}

/// Gives the row below the table.
fn write_table(
    tab: &mut Tab,
    top: usize,
    rows: &[(&str, Figures<Cell>)],
    has_total: bool,
    is_unpaid: bool,
    format: Format,
) -> usize {
    type Column<'a> = (&'a str, &'a dyn Fn(&Figures<Cell>) -> Option<Expr>);
    let columns: [Column; 6] = [
        (if is_unpaid { "Unpaid" } else { "Reserve" }, &|row| Some(row.unpaid.into())),
        ("Of which case reserves", &|row| row.case.map(Expr::from)),
        ("Of which IBNR", &|row| row.case.map(|case| row.unpaid - case)),
        ("Carried reserve", &|row| row.carried.map(Expr::from)),
        (if is_unpaid { "Paid to date" } else { "To date" }, &|row| Some(row.paid.into())),
        ("Ultimate", &|row| Some(row.ultimate.into())),
    ];
    let look = |format: Format, i: usize| {
        if has_total && i + 1 == rows.len() { format.total() } else { format.into() }
    };
    let mut table = Table::of_columns((top, 0), rows.len());
    for (i, cell) in table.reserve(tab, "Segment", Format::Text).cells().enumerate() {
        tab.formula(cell.position(), rows[i].0, look(Format::Text, i));
    }
    for (label, figure) in
        columns.into_iter().filter(|(_, figure)| rows.iter().any(|row| figure(&row.1).is_some()))
    {
        for (i, cell) in table.reserve(tab, label, format).cells().enumerate() {
            figure(&rows[i].1)
                .into_iter()
                .for_each(|figure| _ = tab.formula(cell.position(), figure, look(format, i)));
        }
    }
    top + rows.len() + 1
}
