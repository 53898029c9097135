//! The reserve review's part of Summary: the estimate, its range, its present value and the carried reserve.

use super::portfolio::{Portfolio, RANGE_LABELS};
use super::ranges::RangeCells;
use super::selection::Figures;
use super::{Detail, Results};
use crate::report::Draft;
use crate::report::record::Index;
use crate::report::summary::{Summary, in_words, sentence};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Style, Tab, Table};
use crate::study::figures::FigureKind;
use crate::study::ranges::published_sections;
use crate::triangle::Measure;

const MOST_ROWS: usize = 12;

/// One line of the table of segments.
struct Row<'a> {
    name: &'a str,
    /// The same, or empty for the total.
    subject: &'a str,
    figures: Figures<Cell>,
    range: Option<[Cell; 3]>,
}

/// What decides the words of the answer.
struct Wording {
    subject: String,
    is_unpaid: bool,
    /// Whether there are no payments, so that the reserve is beyond the case reserves.
    is_ibnr: bool,
    /// Whether past inflation is taken out, so that the present value is not that of the estimate.
    is_reinflated: bool,
}

/// Writes the part. `lead` is the range of a segment, by its number, or of the total.
pub fn write(
    draft: &mut Draft,
    summary: &Summary,
    results: Results,
    details: &[Option<Detail>],
    portfolio: Option<&Portfolio>,
    lead: Option<&(Option<usize>, RangeCells)>,
    format: Format,
) {
    let (mut tab, top) = summary.next_part(&mut draft.book);
    let (tab, segments, reserves) = (&mut tab, &results.study.triangles.segments, results.reserves);
    let row_of = |i: usize| {
        let figures = details[i]
            .as_ref()
            .map(|detail| detail.selection.totals)
            .or_else(|| portfolio?.rows[i])?;
        let own =
            details[i].as_ref().and_then(|detail| Some(detail.range.as_ref()?.range.listed()));
        let listed = || {
            Some(portfolio?.ranges.map(|column| column.at(i + 1)))
                .filter(|_| results.ranges.segments[i].is_ok())
        };
        Some(Row {
            name: &segments[i].name,
            subject: &segments[i].name,
            figures,
            range: own.or_else(listed),
        })
    };
    let review = |i: usize| reserves.segments[i].review.as_ref().ok();
    let mut listed: Vec<usize> = (0..segments.len()).filter(|&i| review(i).is_some()).collect();
    let total = portfolio.and_then(|portfolio| portfolio.total);
    let leading = lead.map_or(listed.first().copied().filter(|_| total.is_none()), |lead| lead.0);
    let Some(figures) = leading.map_or(total, |i| row_of(i).map(|row| row.figures)) else {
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
    let is_unpaid =
        listed.iter().filter_map(|&i| review(i)).all(|review| review.base == Measure::Paid);
    let subject = match leading {
        None => format!("the {} segments", reserves.in_total().count()),
        Some(_) if segments.len() == 1 => "these claims".to_owned(),
        Some(i) => segments[i].name.replace("{}", ""),
    };
    let range = lead.map(|lead| &lead.1);
    let is_led =
        |i: &usize| leading.map_or(reserves.segments[*i].is_in_total, |leading| leading == *i);
    let led = || (0..segments.len()).filter(is_led).filter_map(review);
    let wording = Wording {
        subject,
        is_unpaid,
        is_ibnr: led().all(|review| matches!(review.base, Measure::Reported | Measure::Incurred)),
        is_reinflated: led().any(|review| review.price_index(&reserves.assumptions).is_ok()),
    };
    let mut row = write_answer(tab, top, &wording, figures, range, format) + 1;
    let chart = range
        .map(|range| range.chart.clone())
        .or_else(|| Some(details[leading?].as_ref()?.selection.by_origin.clone()));
    chart.into_iter().for_each(|chart| tab.chart((row, summary.chart_column()), chart));

    let projected = listed.len();
    if projected > MOST_ROWS {
        let size = |i: usize| review(i).map_or(0.0, |review| review.unpaid_total());
        listed.sort_by(|&a, &b| {
            details[b].is_some().cmp(&details[a].is_some()).then(size(b).total_cmp(&size(a)))
        });
        listed.truncate(MOST_ROWS);
    }
    let mut rows: Vec<Row> = listed.into_iter().filter_map(row_of).collect();
    rows.extend(total.map(|figures| Row {
        name: "Total",
        subject: "",
        figures,
        range: range.filter(|_| leading.is_none()).map(RangeCells::listed),
    }));
    row = write_segments(tab, row, &rows, total.is_some(), is_unpaid, format, &mut draft.index) + 1;
    if let Some(range) = range {
        row = write_ranges(tab, row, range, format);
    }

    let mut notes: Vec<Expr> = Vec::new();
    notes.extend((projected > MOST_ROWS).then(|| {
        format!("{MOST_ROWS} of {projected} segments are shown. The Portfolio tab has them all.")
            .into()
    }));
    let prior = (0..segments.len())
        .filter(is_led)
        .filter_map(|i| details[i].as_ref()?.prior_reserve.map(Expr::from))
        .reduce(|a, b| a + b);
    notes.extend(prior.map(|prior| {
        "Earlier years are not projected. A further "
            .then_text(in_words(prior, format))
            .then_text(" is carried for them.")
    }));
    if range.is_some() {
        let correlation = Format::Rate.show(results.ranges.plan.shared.economy.shock_correlation());
        notes.push(
            format!(
                "Go by the calibrated range. It allows for the methods being wrong, as far as \
                 they were on US yearly ten-year triangles of 1988 to 1997. The nominal range \
                 (amounts as paid) and the economic one (their worth today) do not, and are \
                 narrower. Interest and inflation shocks have a correlation of {correlation}."
            )
            .into(),
        );
        notes.extend((published_sections(&results.study.settings).len() == 2).then(|| {
            "Interest and inflation parameters date from 2008. Enter today's on the Input tab \
             before relying on the present value."
                .into()
        }));
    }
    for (row, note) in (row.max(tab.bottom())..).zip(notes) {
        tab.note((row, 0), note);
    }
}

/// Gives the row below the sentences.
fn write_answer(
    tab: &mut Tab,
    top: usize,
    wording: &Wording,
    figures: Figures<Cell>,
    range: Option<&RangeCells>,
    format: Format,
) -> usize {
    let subject = &wording.subject;
    let answer = if wording.is_unpaid {
        format!("An estimated {{}} is still to be paid on {subject}.")
    } else if wording.is_ibnr {
        format!(
            "Beyond the reserves already set, an estimated {{}} is still to come (IBNR) on \
             {subject}."
        )
    } else {
        format!("The estimated reserve for {subject} is {{}}.")
    };
    tab.headline((top, 0), sentence(&answer, &[(figures.unpaid, format)]));
    let mut sentences = Vec::new();
    sentences.extend(range.map(|range| {
        let [low, high, today] = range.listed().map(|cell| (cell, format));
        match wording.is_reinflated {
            true => sentence(
                "Nine times in ten it will prove to be between {} and {}. With simulated \
                 inflation in place of the past's it averages {}, which is worth {} today.",
                &[low, high, (range.centre.at(1), format), today],
            ),
            false => sentence(
                "Nine times in ten it will prove to be between {} and {}. Discounted for the time \
                 until it is paid, it is worth {} today.",
                &[low, high, today],
            ),
        }
    }));
    if let Some(carried) = figures.carried {
        let side =
            when(carried.at_least(figures.unpaid), " above the estimate", " below the estimate");
        let gap = sentence("The carried reserve of {} is ", &[(carried, format)])
            .then_text(in_words(abs(carried - figures.unpaid), format))
            .then_text(side);
        let chance = range.and_then(|range| range.carried_enough).map(|chances| {
            sentence(", and has a {} chance of being enough.", &[(chances.at(0), Format::Percent)])
        });
        sentences.push(gap.then_text(chance.unwrap_or(".".into())));
    }
    let below = top + 1 + sentences.len();
    (top + 1..).zip(sentences).for_each(|(row, text)| _ = tab.sentence((row, 0), text));
    below
}

/// Gives the row below the table.
fn write_segments(
    tab: &mut Tab,
    top: usize,
    rows: &[Row],
    has_total: bool,
    is_unpaid: bool,
    format: Format,
    index: &mut Index,
) -> usize {
    let style = |format: Format, i: usize| {
        if has_total && i + 1 == rows.len() { format.total() } else { format.into() }
    };
    let mut table = Table::of_columns((top, 0), rows.len());
    for (i, cell) in table.reserve(tab, "Segment", Format::Text).cells().enumerate() {
        tab.formula(cell.position(), rows[i].name, style(Format::Text, i));
    }
    let mut column =
        |label: &str, kind: Option<&FigureKind>, figure: &dyn Fn(&Row) -> Option<Cell>| {
            if rows.iter().all(|row| figure(row).is_none()) {
                return;
            }
            for ((i, row), cell) in
                rows.iter().enumerate().zip(table.reserve(tab, label, format).cells())
            {
                let Some(figure) = figure(row) else { continue };
                tab.formula(cell.position(), figure, style(format, i));
                kind.into_iter().for_each(|kind| index.figure(kind, row.subject, cell));
            }
        };
    column(if is_unpaid { "Unpaid" } else { "Reserve" }, Some(&FigureKind::Unpaid), &|row| {
        Some(row.figures.unpaid)
    });
    for (k, (label, kind)) in RANGE_LABELS.into_iter().zip(&FigureKind::OF_RANGE).enumerate() {
        column(label, Some(kind), &|row| Some(row.range?[k]));
    }
    if rows.iter().any(|row| row.figures.carried.is_some()) {
        column("Carried reserve", None, &|row| row.figures.carried);
    } else {
        column("Ultimate", None, &|row| Some(row.figures.ultimate));
    }
    top + rows.len() + 1
}

/// Gives the row below the table.
fn write_ranges(tab: &mut Tab, top: usize, range: &RangeCells, format: Format) -> usize {
    let columns = range.centre.count();
    let mut table = Table::of_rows((top, 0), columns);
    table.headers(tab, "Range", Format::General, |k| {
        ["Calibrated", "Nominal", "Economic", "Mack"][k]
    });
    let mut copy = |label: &str, style: Style, row: Span, from: std::ops::Range<usize>| {
        table.formulas(tab, label, style, |k| {
            from.contains(&k).then(|| row.at(k - from.start).into())
        });
    };
    copy("Estimate, or mean", format.bold(), range.centre, 0..columns);
    for (label, row) in
        ["5%", "25%", "50%", "75%", "95%", "99.5%"].into_iter().zip(range.percentiles)
    {
        copy(&format!("{label} percentile"), format.into(), row, 0..columns);
    }
    copy("Mean of the worst 5%", format.into(), range.tail_mean, 0..3);
    copy("Width of the 90% range", format.into(), range.width, 0..columns);
    range
        .carried_enough
        .into_iter()
        .for_each(|row| copy("Chance that carried is enough", Format::Percent.bold(), row, 0..3));
    for (level, ratio) in ["50%", "90%"].into_iter().zip(range.width_ratios) {
        copy(
            &format!("{level} range, economic to nominal"),
            Format::Percent.into(),
            ratio.to(ratio),
            2..3,
        );
    }
    copy(
        "Share of variance from inflation",
        Format::Percent.into(),
        range.inflation_share.to(range.inflation_share),
        1..2,
    );
    table.edge().0
}
