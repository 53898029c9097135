//! The Portfolio tab: a row for each segment, and their total.

use super::ranges::{Parts, RangeCells};
use super::selection::Figures;
use super::{Detail, Results};
use crate::report::{Draft, Rank, new_tab};
use crate::reserving::review::Review;
use crate::sheet::functions::*;
use crate::sheet::{Book, Cell, Compare, Expr, Format, Span, Tab, TabId, Table};
use crate::study::figures::FigureKind;
use crate::study::reserves::Reserves;

/// How many rows' reserves the record points to.
const MOST_INDEXED: usize = 1000;
/// The figures of a range that a list of segments shows.
pub const RANGE_LABELS: [&str; 3] = ["90% range from", "90% range to", "Worth today"];

/// Where the portfolio's figures stand.
pub struct Portfolio {
    tab: TabId,
    /// With the total's row first: whether a segment counts, its scale, and its range as [`RANGE_LABELS`] has it.
    counted: Span,
    scales: Span,
    pub ranges: [Span; 3],
    /// Each segment's, if it was projected.
    pub rows: Vec<Option<Figures<Cell>>>,
    pub total: Option<Figures<Cell>>,
}

/// The totals that the engine gives a segment.
pub fn figures(review: &Review) -> Figures<f64> {
    let (paid, case) = (review.base_triangle(), review.case_reserves());
    let carried = review.experience.carried();
    Figures {
        paid: paid.latest_total(),
        case,
        ultimate: review.ultimates.iter().sum(),
        unpaid: review.unpaid_total(),
        carried,
    }
}

impl<T: Copy> Figures<T> {
    const LABELS: [&'static str; 5] =
        ["To date", "Case reserves", "Ultimate", "Unpaid", "Carried reserve"];

    fn listed(&self) -> [Option<T>; 5] {
        [Some(self.paid), self.case, Some(self.ultimate), Some(self.unpaid), self.carried]
    }

    fn from_list([paid, case, ultimate, unpaid, carried]: [Option<T>; 5]) -> Option<Self> {
        Some(Self { paid: paid?, case, ultimate: ultimate?, unpaid: unpaid?, carried })
    }
}

/// Writes the tab. `details` has the tabs of each segment that has its own.
pub fn write(
    draft: &mut Draft,
    Results { study, reserves, ranges }: Results,
    details: &[Option<Detail>],
    format: Format,
) -> Portfolio {
    let purpose = format!(
        "Every segment's reserve. Black figures come from the segment's own tabs; grey ones from \
         the program. Amounts are in {}.",
        study.units()
    );
    let mut tab = new_tab(&mut draft.book, Rank::Portfolio, "Portfolio", &purpose);
    let tab = &mut tab;
    let (results, count) = (&reserves.segments, reserves.segments.len());
    let engine: Vec<Option<Figures<f64>>> =
        results.iter().map(|result| result.review.as_ref().ok().map(figures)).collect();
    // The total stands above the segments, where a long list cannot hide it.
    let mut table = Table::of_columns((Tab::TOP, 0), count + 1);
    let names = table.formulas(tab, "Segment", Format::Text, |row| {
        row.checked_sub(1).map(|i| study.triangles.segments[i].name.as_str().into())
    });
    let counted = table.formulas(tab, "In the total", Format::General, |row| {
        row.checked_sub(1).map(|i| Expr::from(if results[i].is_in_total { "yes" } else { "no" }))
    });
    let has_total = reserves.in_total().next().is_some();
    tab.formula(
        names.at(0).position(),
        if has_total { "Total" } else { "No total: the segments may overlap" },
        Format::Text.bold(),
    );

    let (mut rows, mut total) = (vec![[None; 5]; count], [None; 5]);
    for (k, label) in Figures::<f64>::LABELS.into_iter().enumerate() {
        let figure = |i: usize| engine[i].and_then(|figures| figures.listed()[k]);
        if k != 3 && (0..count).all(|i| figure(i).is_none()) {
            continue;
        }
        let column = table.reserve(tab, label, format);
        for (i, amount) in (0..count).filter_map(|i| Some((i, figure(i)?))) {
            let at = column.at(i + 1).position();
            rows[i][k] = Some(
                match details[i].as_ref().and_then(|detail| detail.selection.totals.listed()[k]) {
                    Some(cell) => tab.formula(at, cell, format),
                    None => tab.simulated(at, amount, format),
                },
            );
        }
        // A total that lacked some segments' figures would mislead.
        if has_total && (0..count).all(|i| !results[i].is_in_total || figure(i).is_some()) {
            let formula =
                sum_over(counted.part(1..).fixed_columns().equals("yes") * column.part(1..));
            total[k] = Some(tab.formula(column.at(0).position(), formula, format.bold()));
        }
    }
    let subjects = study.triangles.segments.iter().map(|segment| segment.name.as_str());
    for (subject, [_, _, _, unpaid, _]) in
        [""].into_iter().chain(subjects).zip([total].iter().chain(&rows)).take(MOST_INDEXED)
    {
        unpaid.iter().for_each(|cell| draft.index.figure(&FigureKind::Unpaid, subject, *cell));
    }
    let total = Figures::from_list(total);
    if let Some(total) = total {
        draft.checks.engine(
            "Portfolio: total unpaid",
            total.unpaid,
            reserves.in_total().map(Review::unpaid_total).sum::<f64>(),
        );
    }
    let [low, high, worth, scales] = std::array::from_fn(|k| {
        let column =
            table.reserve(tab, RANGE_LABELS.get(k).unwrap_or(&"Scale of its error"), format);
        for (i, range) in ranges
            .segments
            .iter()
            .enumerate()
            .filter_map(|(i, range)| Some((i, range.as_ref().ok()?)))
        {
            let (at, stats) = (column.at(i + 1).position(), &range.range.calibrated[0].1);
            match details[i].as_ref().and_then(|detail| detail.range.as_ref()) {
                Some(cells) => tab.formula(
                    at,
                    *cells.range.listed().get(k).unwrap_or(&cells.own_scale),
                    format,
                ),
                None => tab.simulated(
                    at,
                    [
                        stats.p5,
                        stats.p95,
                        range.range.values.economic.mean,
                        ranges.plan.calibration.own_scale(&range.evidence[0]),
                    ][k],
                    format,
                ),
            };
        }
        column
    });
    write_remarks(tab, &mut table, reserves, details);
    tab.freeze((Tab::TOP + 2, 1));
    Portfolio {
        tab: tab.id(),
        counted,
        scales,
        ranges: [low, high, worth],
        rows: rows.into_iter().map(Figures::from_list).collect(),
        total,
    }
}

impl Portfolio {
    /// What the range of a segment, or of the total, is built from.
    pub fn parts(&self, number: Option<usize>) -> Option<Parts> {
        let figures = number.map_or(self.total, |number| self.rows[number])?;
        let scales = number
            .map_or(self.counted.part(1..).equals("yes") * self.scales.part(1..), |number| {
                self.scales.part(number + 1..=number + 1).into()
            });
        Some(Parts {
            estimate: figures.unpaid,
            carried: figures.carried,
            scales: [sum_over(scales.clone()), sum_over(scales.power(2.0))],
        })
    }

    /// Fills in the total's range, which is worked out from this tab.
    pub fn add_total_range(&self, book: &mut Book, range: &RangeCells, format: Format) {
        for (column, cell) in self.ranges.iter().zip(range.listed()) {
            book.tab(self.tab).formula(column.at(0).position(), cell, format.bold());
        }
    }
}

fn write_remarks(
    tab: &mut Tab,
    table: &mut Table,
    reserves: &Reserves,
    details: &[Option<Detail>],
) {
    if details.iter().any(Option::is_some) {
        let links = table.reserve(tab, "Its tabs", Format::Text);
        tab.widen(links.end().position().1, 28.0);
        for (cell, detail) in links.cells().skip(1).zip(details) {
            detail.iter().for_each(|detail| tab.link(cell.position(), detail.selection.tab));
        }
    }
    let remarks = table.simulated(tab, "First warning", Format::Text, |row| {
        let (first, rest) = reserves.segments[row.checked_sub(1)?].cautions.split_first()?;
        Some(
            first.message().to_owned()
                + &if rest.is_empty() {
                    String::new()
                } else {
                    format!(" (and {} more)", rest.len())
                },
        )
    });
    tab.widen(remarks.end().position().1, 90.0);
}
