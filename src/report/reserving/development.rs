//! A Development tab: link ratios, averages, the selected factors and the chain ladder.

use super::averages::{Averaging, Ratios};
use super::frame::{Block, Frame, UNDEFINED, totals};
use super::{Context, tail};
use crate::record::index::Role;
use crate::report::Draft;
use crate::reserving::development::Overrides;
use crate::reserving::diagnostics::{FEWEST_FOR_TREND, RATIO_NOISE, TREND_LEVEL};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Chart, Compare, Expr, Format, Rule, Series, Span, Tab, Table};
use crate::triangle::Measure;

const CHARTED_ORIGINS: usize = 8;
/// The rows of averages, selections and trends, with their heading.
const FACTOR_ROWS: usize = 25;

/// What other tabs take from a Development tab.
#[derive(Clone, Copy, Debug)]
pub struct Development {
    pub ratios: Ratios,
    /// The link ratios that entered the averages.
    pub used: Span,
    /// By age. The last selected factor is the tail.
    pub by_settings: Span,
    pub selected: Span,
    pub to_ultimate: Span,
    /// By origin.
    pub latest: Span,
    pub factors: Span,
    pub ultimates: Span,
}

impl Development {
    /// The selected tail factor.
    pub fn tail(&self) -> Cell {
        self.selected.end().fixed()
    }
}

/// Writes the tab of one measure.
pub fn write(draft: &mut Draft, context: &Context, measure: Measure) -> Development {
    let (frame, block, overrides) =
        (&context.data.frame, &context.data.blocks[&measure], context.review.overrides(measure));
    let purpose = "Link ratios and the factors selected from them. Set a flag to 0 to exclude a \
                   ratio, or type over a selected factor.";
    let mut tab = context.names.tab(
        &mut draft.book,
        measure.name(),
        &format!("{} Development", measure.name()),
        purpose,
    );
    let tab = &mut tab;
    let ratios = write_ratios(tab, frame, block, overrides);
    let factors_top = tab.bottom() + 1;
    let origins_top = factors_top + FACTOR_ROWS;
    let chart_top = origins_top + frame.origins() + 4;
    let workings_top = chart_top + Chart::ROWS + 1;
    let averaging = Averaging::write(tab, workings_top, frame, &draft.inputs, block, ratios);

    tab.heading((factors_top, 0), "Factors");
    let mut rows = Table::of_rows((factors_top + 1, 0), frame.columns());
    rows.headers(tab, "Months", Format::Fine, |j| frame.interval(j));
    let averages = averaging.write_rows(tab, &mut rows, &draft.inputs, true, "By the settings");
    let (by_settings, last) = (averages.by_settings, frame.columns() - 1);
    let selected = rows.reserve(tab, "Selected", Format::Fine.bold());
    let select = |tab: &mut Tab, j: usize, chosen: Option<f64>| {
        tab.overwritable(
            selected.at(j).position(),
            chosen.map_or(by_settings.at(j).into(), Expr::from),
            Format::Fine.bold(),
        )
    };
    (0..last).for_each(|j| _ = select(tab, j, overrides.factors.get(&j).copied()));
    let tails = tail::write(
        tab,
        workings_top + Averaging::height(frame) + 1,
        frame,
        &draft.inputs,
        selected,
    );
    tab.formula(by_settings.end().position(), tails.by_settings, Format::Fine.total());
    let tail = select(tab, last, overrides.tail);
    tab.validate(
        selected,
        Rule::Between(1e-9, 1e12),
        "Type a factor above zero, or copy the formula back from a neighbour.",
    );
    let marks = rows.formulas(tab, "Typed over", Format::Fine, |j| {
        when(selected.at(j).equals(by_settings.at(j)), "", "override")
    });
    tab.alert_when(marks, marks.at(0).differs_from(""));
    let to_ultimate = frame
        .factors_to_ultimate(tab, &mut rows, "To ultimate", tail.into(), |j| selected.at(j).into());
    rows.formulas(tab, "Share developed", Format::Percent, |j| 1.0 / to_ultimate.at(j));
    for (label, factor) in tails.curves {
        rows.formulas(tab, label, Format::Fine, |j| (j == last).then(|| factor.clone()));
    }

    let trended = write_trend_test(tab, &mut rows, &averaging, selected);
    let latest_or_selected = |j: usize| number_or(averages.latest.at(j), selected.at(j));
    let alternatives = [
        (
            "Ultimate on the latest ratios",
            frame.factors_to_ultimate(
                tab,
                &mut rows,
                "To ultimate, latest ratios",
                tail.into(),
                latest_or_selected,
            ),
        ),
        (
            "Ultimate with the trends",
            frame.factors_to_ultimate(
                tab,
                &mut rows,
                "To ultimate, with the trends",
                tail.into(),
                |j| trended.at(j).into(),
            ),
        ),
    ];

    tab.heading((origins_top + 1, 0), "Chain ladder");
    let mut table = frame.by_origin(tab, (origins_top + 2, 0));
    let latest = table.formulas(tab, "To date", frame.amount, |i| block.latest(i).map(Expr::from));
    let factors = table
        .formulas(tab, "To ultimate", Format::Fine, |i| frame.factor_for(block, i, to_ultimate));
    let ultimates = table.formulas(tab, "Ultimate", frame.amount.shaded(), |i| {
        block.latest(i).map(|_| latest.at(i) * factors.at(i))
    });
    let to_come = table.formulas(tab, "Still to come", frame.amount.shaded(), |i| {
        block.latest(i).map(|_| ultimates.at(i) - latest.at(i))
    });
    let [on_latest, on_trend] = alternatives.map(|(label, row)| {
        table.formulas(tab, label, frame.amount.shaded(), |i| {
            Some(if_error(latest.at(i) * frame.factor_for(block, i, row)?, UNDEFINED))
        })
    });
    totals(tab, frame.amount, [latest, ultimates, to_come, on_latest, on_trend]);
    tab.chart((chart_top + 1, 0), chart(frame, block, measure));

    let flagged = context.review.developed[&measure].trended.iter().flatten().sum::<f64>();
    let trend_flags = tab.span((trended.at(0).position().0 - 1, 1), 1, frame.columns());
    let check = |what: &str| context.names.check(&format!("{}: {what}", measure.name()));
    draft.checks.engine(
        check("sum of the ratios on a trend"),
        sum_over(trend_flags.equals("yes") * trended),
        flagged,
    );
    let (segment, key) = (context.number, || measure.key().to_owned());
    draft.index.add(Role::Included { segment, measure: key() }, ratios.flags);
    draft.index.add(Role::DefaultFactors { segment, measure: key() }, by_settings);
    draft.index.add(Role::SelectedFactors { segment, measure: key() }, selected);
    draft.checks.watch(check("selected factor"), selected);
    draft.checks.watch_total(check("link ratios included"), sum(ratios.flags));
    Development {
        ratios,
        used: averaging.used,
        by_settings,
        selected,
        to_ultimate,
        latest,
        factors,
        ultimates,
    }
}

fn write_ratios(tab: &mut Tab, frame: &Frame, block: &Block, overrides: &Overrides) -> Ratios {
    let (intervals, left) = (frame.columns() - 1, frame.columns() + 2);
    tab.heading((Tab::TOP, 0), "Link ratios");
    tab.heading((Tab::TOP, left), "Include: 1 or 0");
    let [ratios, flags] = [0, left]
        .map(|column| frame.grid(tab, (Tab::TOP + 1, column), intervals, |j| frame.interval(j)));
    for j in 0..intervals {
        for (i, ..) in block.shape.pairs(frame.axes, j) {
            tab.formula(
                ratios.cell(i, j).position(),
                when(block.at(i, j).equals(0.0), UNDEFINED, block.at(i, j + 1) / block.at(i, j)),
                Format::Fine,
            );
            tab.input(
                flags.cell(i, j).position(),
                f64::from(!overrides.excluded.contains(&(i, j))),
                Format::Whole,
            );
        }
    }
    tab.validate(
        flags,
        Rule::Whole(0, 1),
        "1 includes the link ratio in the averages; 0 excludes it.",
    );
    for cells in [ratios, flags] {
        tab.alert_when(cells, all([is_number(flags.at(0)), flags.at(0).equals(0.0)]));
    }
    Ratios { ratios, flags }
}

/// Tests each column for a trend. Gives the row of ratios that follow the trend where there is one.
fn write_trend_test(
    tab: &mut Tab,
    rows: &mut Table,
    averaging: &Averaging,
    selected: Span,
) -> Span {
    let testable = |j: usize| {
        averaging
            .origins
            .get(j)
            .filter(|origins| origins.len() >= FEWEST_FOR_TREND)
            .and_then(|_| averaging.kept(j))
    };
    let numbers = |kept: Span| averaging.numbers.part(..kept.count());
    let critical = rows.formulas(tab, "Trend test: critical t", Format::Cents.total(), |j| {
        let kept = testable(j)?;
        let can_test = all([
            count(kept).at_least(FEWEST_FOR_TREND as f64),
            (max_of([kept]) - min_of([kept])).above(RATIO_NOISE),
        ]);
        Some(when(can_test, student_inverse(1.0 - TREND_LEVEL / 2.0, count(kept) - 2.0), UNDEFINED))
    });
    let flags = rows.formulas(tab, "Do the ratios trend?", Format::Fine, |j| {
        let (kept, t_squared) = (testable(j)?, critical.at(j).power(2.0));
        let is_significant = r_squared(kept, numbers(kept))
            .above(t_squared.clone() / (t_squared + count(kept) - 2.0));
        Some(when(is_number(critical.at(j)), when(is_significant, "yes", "no"), "no"))
    });
    tab.alert_when(flags, flags.at(0).equals("yes"));
    rows.formulas(tab, "Next on the trend, or selected", Format::Fine, |j| {
        let next = |kept: Span| {
            when(
                flags.at(j).equals("yes"),
                forecast(numbers(kept).end() + 1.0, kept, numbers(kept)),
                selected.at(j),
            )
        };
        (j < averaging.origins.len()).then(|| testable(j).map_or(selected.at(j).into(), next))
    })
}

fn chart(frame: &Frame, block: &Block, measure: Measure) -> Chart {
    let has_line = |origin: &usize| block.shape.rows[*origin].iter().flatten().count() > 1;
    let origins: Vec<usize> = (0..frame.origins()).filter(has_line).collect();
    let chosen = origins.iter().rev().step_by(origins.len().div_ceil(CHARTED_ORIGINS).max(1)).rev();
    let series = chosen.map(|&origin| {
        let known = ..block.shape.rows[origin].len();
        Series::new(
            &frame.axes.origins[origin].label,
            frame.ages.part(known),
            block.cells.row(origin).part(known),
        )
    });
    Chart::lines(
        &format!("{}, by origin", measure.name()),
        ("Age in months", Format::Whole),
        ("Amount to date", frame.amount),
    )
    .with(series)
}
