//! The Data tabs: each triangle as it was read, its source, and a control total.

use std::collections::BTreeMap;

use super::frame::{Block, Frame, Names};
use crate::record::index::Role;
use crate::report::checks::Checks;
use crate::report::record::Index;
use crate::report::{Draft, Rank};
use crate::reserving::experience::Experience;
use crate::sheet::functions::{sum, sum_of};
use crate::sheet::{Cell, Expr, Format, Span, Style, Tab, Table};
use crate::study::history::{DataEdit, History};
use crate::study::segment::{ByOrigin, DataCell, Segment};
use crate::triangle::Measure;

/// A Data tab that holds many segments is continued on another before Excel's last row.
const MOST_ROWS: usize = 1_000_000;

const PRIOR: &str = "Carried for prior years";

/// A segment with its number, and the edits to its data.
#[derive(Clone, Copy)]
pub struct Numbered<'a> {
    pub number: usize,
    pub segment: &'a Segment,
    pub history: &'a History,
}

impl Numbered<'_> {
    fn edits(&self) -> impl Iterator<Item = &DataEdit> {
        self.history.edits_of(self.number)
    }

    /// A cell is marked if it no longer holds what was read.
    fn style(&self, cell: DataCell, format: Format) -> Style {
        if self.edits().any(|edit| edit.cell == cell) { format.marked() } else { format.into() }
    }

    /// What the edits add to a triangle's total to date.
    fn edited_total(&self, measure: Measure) -> Option<f64> {
        let is_own = |edit: &DataEdit| matches!(edit.cell, DataCell::Triangle { measure: own, .. } if own == measure);
        let mut as_read = self.edits().any(is_own).then(|| self.segment.clone())?;
        self.edits().for_each(|edit| edit.undo(&mut as_read));
        let total = |segment: &Segment| segment.triangles[&measure].triangle.latest_total();
        Some(total(self.segment) - total(&as_read))
    }
}

/// Where a segment's data stands.
pub struct Data<'a> {
    pub frame: Frame<'a>,
    pub blocks: BTreeMap<Measure, Block>,
    pub by_origin: BTreeMap<ByOrigin, Span>,
    pub prior_reserve: Option<Cell>,
}

/// Writes a segment's own Data tab, with the triangles that follow from those that were read.
pub fn write_own<'a>(
    draft: &mut Draft,
    names: &Names,
    numbered: Numbered<'a>,
    experience: &Experience,
) -> Data<'a> {
    let mut tab = names.tab(
        &mut draft.book,
        "Data",
        "Data",
        "The triangles as they were read: cumulative, and cut at the valuation date. Ages are in \
         months.",
    );
    let mut data =
        write_segment(&mut tab, numbered, Some((names, &mut draft.checks)), &mut draft.index);
    for derivation in &experience.derivations {
        let (first, second) = (&data.blocks[&derivation.first], &data.blocks[&derivation.second]);
        let title = format!("{} = {}", derivation.measure.name(), derivation.describe());
        let format = if derivation.measure.is_count() { Format::Amount } else { data.frame.amount };
        let block = data.frame.block(
            &mut tab,
            &title,
            format,
            experience.triangles[&derivation.measure].clone(),
            |i, j| {
                if derivation.adds {
                    first.at(i, j) + second.at(i, j)
                } else {
                    first.at(i, j) - second.at(i, j)
                }
            },
        );
        data.blocks.insert(derivation.measure, block);
    }
    data
}

/// Writes the segments that have no tabs of their own, one below the other.
pub fn write_others(draft: &mut Draft, segments: &[Numbered]) {
    let mut rest = segments;
    while !rest.is_empty() {
        let mut tab = draft.book.add_tab("Other Data", Rank::Segment as u32);
        tab.title(
            "Data",
            "The segments that have no tabs of their own, as they were read. Their results are \
             values: name them in Detail Segments to see the formulas.",
        );
        tab.freeze((0, 1));
        tab.print_down_to(200);
        while let Some((numbered, others)) = rest.split_first().filter(|_| tab.bottom() < MOST_ROWS)
        {
            // Past the limit on defined names, a new run takes a segment from the record alone.
            let mut unlisted = Index::default();
            let index = if draft.index.has_room() { &mut draft.index } else { &mut unlisted };
            write_segment(&mut tab, *numbered, None, index);
            rest = others;
        }
        let all = tab.span(
            (0, 0),
            tab.bottom(),
            1 + segments
                .iter()
                .map(|numbered| numbered.segment.axes.ages.len())
                .fold(5, usize::max),
        );
        draft.checks.watch_total("Other Data: sum of all its numbers", sum(all));
    }
}

fn write_facts(tab: &mut Tab, numbered: Numbered) -> Option<Cell> {
    let segment = numbered.segment;
    let (axes, answer) = (&segment.axes, |flag: bool| Expr::from(if flag { "yes" } else { "no" }));
    let facts = [
        ("Segment", Some(segment.name.as_str().into())),
        ("Valued at the end of", Some(axes.name_of_valuation(axes.valuation).into())),
        ("Months in an origin", Some(f64::from(axes.origin_months).into())),
        ("Units", segment.units.as_deref().map(Expr::from)),
        (
            "Incurred includes IBNR",
            segment
                .triangles
                .contains_key(&Measure::Incurred)
                .then(|| answer(segment.incurred_includes_ibnr)),
        ),
        ("May be added to others", Some(answer(segment.is_distinct))),
    ];
    let mut row = tab.bottom() + 1;
    for (label, fact) in facts.into_iter().filter_map(|(label, fact)| Some((label, fact?))) {
        tab.formula(
            (row, 0),
            label,
            if label == "Segment" { Format::Text.bold() } else { Format::Text.into() },
        );
        tab.sentence((row, 1), fact);
        row += 1;
    }
    segment.prior_reserve.map(|reserve| {
        tab.label((row, 0), PRIOR);
        tab.input((row, 1), reserve, numbered.style(DataCell::PriorReserve, Format::Amount))
    })
}

fn write_segment<'a>(
    tab: &mut Tab,
    numbered: Numbered<'a>,
    mut checks: Option<(&Names, &mut Checks)>,
    index: &mut Index,
) -> Data<'a> {
    let Numbered { number, segment, .. } = numbered;
    let (axes, origins) = (&segment.axes, segment.axes.origins.len());
    let prior_reserve = write_facts(tab, numbered);
    prior_reserve
        .into_iter()
        .for_each(|cell| index.add(Role::PriorReserve { segment: number }, cell.to(cell)));
    let amounts = segment.triangles.iter().filter(|(measure, _)| !measure.is_count());
    let amount = Format::for_amounts(
        amounts
            .flat_map(|(_, sourced)| sourced.triangle.cells())
            .map(|cell| cell.2.abs())
            .fold(0.0, f64::max),
    );

    let mut table = Table::of_columns((tab.bottom() + 1, 0), origins);
    table.formulas(tab, "Origin", Format::Text, |i| Expr::from(axes.origins[i].label.as_str()));
    let months_old = table
        .formulas(tab, "Months old", Format::Whole, |i| Expr::from(f64::from(axes.age_now(i))));
    let years = match checks {
        Some(_) => table.formulas(tab, "Years since the first", Format::Cents, |i| {
            (months_old.at(0).fixed() - months_old.at(i)) / 12.0
        }),
        None => months_old,
    };
    let (below, mut by_origin) = (tab.bottom(), BTreeMap::new());
    tab.label((below, 0), "Source");
    // Premium has its column even when it is empty, so that it can be typed in and run again.
    for kind in ByOrigin::ALL
        .into_iter()
        .filter(|kind| *kind == ByOrigin::Premium || segment.by_origin.contains_key(kind))
    {
        let figures = segment.by_origin.get(&kind);
        let column = table.reserve(tab, kind.name(), amount);
        for (origin, at) in column.cells().enumerate() {
            let cell = DataCell::ByOrigin { kind, origin };
            tab.input(at.position(), segment.amount(cell), numbered.style(cell, amount));
        }
        index.add(Role::ByOrigin { segment: number, kind: kind.key().into() }, column);
        by_origin.insert(kind, column);
        if let Some(figures) = figures {
            tab.note((below, column.end().position().1), figures.source.as_str());
        }
        if let Some((names, checks)) = &mut checks {
            checks.watch_total(names.check(&format!("{}: sum", kind.name())), sum(column));
        }
    }

    let mut frame = Frame { axes, amount, ages: months_old, months_old, years };
    let mut blocks = BTreeMap::new();
    for (measure, sourced) in &segment.triangles {
        let (top, format) =
            (tab.bottom() + 1, if measure.is_count() { Format::Amount } else { amount });
        tab.heading((top, 0), measure.name());
        for (row, (label, text)) in
            (top + 1..).zip([("Source", &sourced.source), ("How it was read", &sourced.reading)])
        {
            tab.label((row, 0), label);
            tab.note((row, 1), text.as_str());
        }
        let cells =
            frame.grid(tab, (top + 3, 0), axes.ages.len(), |column| f64::from(axes.ages[column]));
        frame.ages = tab.span((top + 3, 1), 1, axes.ages.len()).fixed_rows();
        for (origin, row) in sourced.triangle.rows.iter().enumerate() {
            for (column, cell) in row.iter().enumerate() {
                let style = numbered
                    .style(DataCell::Triangle { measure: *measure, origin, column }, format);
                tab.input(cells.cell(origin, column).position(), *cell, style);
            }
        }
        index.add(Role::Triangle { segment: number, measure: measure.key().into() }, cells);
        let block = Block { cells, shape: sourced.triangle.clone() };
        let latest = (0..origins)
            .filter_map(|origin| block.latest(origin))
            .map(Expr::from)
            .collect::<Vec<_>>();
        let parts = latest.chunks(200).map(sum_of).reduce(|a, b| a + b);
        let mut rows = Table::of_rows((top + 4 + origins, 0), 1);
        let total = rows.figure(tab, "Total to date", format.total(), parts.unwrap_or(0.0.into()));
        let control =
            rows.simulated(tab, "Total in the source", format, |_| sourced.control_total).at(0);
        let edited = numbered
            .edited_total(*measure)
            .map(|change| rows.simulated(tab, "Added by edits", format, |_| change).at(0));
        let control = edited.map_or(control.into(), |edited| control + edited);
        if let Some((names, checks)) = &mut checks {
            checks.engine(
                names.check(&format!("{}: total to date equals the source's", measure.name())),
                total,
                control,
            );
            checks.watch_total(
                names.check(&format!("{}: sum of the triangle", measure.name())),
                sum(cells),
            );
        }
        blocks.insert(*measure, block);
    }
    if let Some(((names, checks), prior)) = checks.zip(prior_reserve) {
        checks.watch(names.check(PRIOR), prior.to(prior));
    }
    for (row, edit) in (tab.bottom() + 1..).zip(numbered.edits()) {
        tab.formula((row, 0), "Edited", Format::Text.marked());
        tab.sentence((row, 1), edit.describe(segment) + ".");
    }
    Data { frame, blocks, by_origin, prior_reserve }
}
