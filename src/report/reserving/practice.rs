//! The Claims Practice tab: triangles restated for changes in case reserving and in speed of settlement.

use super::frame::{Block, Frame, UNDEFINED};
use super::{Context, EstimateCells};
use crate::report::Draft;
use crate::reserving::methods::Method;
use crate::reserving::methods::{adequacy, settlement};
use crate::sheet::functions::*;
use crate::sheet::{Cell, Compare, Expr, Format, Span, Tab, Table};
use crate::study::settings::Key;
use crate::triangle::Measure;

/// Writes the tab, if any of its methods ran. `counts` are the ultimate claim counts.
pub fn write(
    draft: &mut Draft,
    context: &Context,
    counts: Option<Span>,
    estimates: &mut EstimateCells,
) {
    let ran = |method| context.review.projection_by(method);
    if ran(Method::BerquistSherman).or(ran(Method::SettlementAdjusted)).is_none() {
        return;
    }
    let purpose = "History restated to today's case reserving and today's speed of settlement, \
                   then developed on volume-weighted factors.";
    let mut tab = context.names.tab(&mut draft.book, "Practice", "Claims Practice", purpose);
    if let Some(measure) = ran(Method::BerquistSherman).map(|projection| projection.measure) {
        write_adequacy(&mut tab, context, draft.inputs.get(Key::SeverityTrend), measure, estimates);
    }
    if let Some((basis, counts)) = ran(Method::SettlementAdjusted).zip(counts) {
        estimates.insert(basis, write_settlement(&mut tab, context, counts));
    }
}

/// Writes the exponential fit down each column of some averages, and gives their yearly trend.
fn write_trend(tab: &mut Tab, frame: &Frame, name: &str, averages: &Block) -> Cell {
    let logs = frame.block(
        tab,
        &format!("{name}: logarithms"),
        Format::Fine,
        averages.shape.clone(),
        |i, j| when(averages.at(i, j).above(0.0), ln(averages.at(i, j)), UNDEFINED),
    );
    let years = frame
        .beside(&logs)
        .formulas(tab, "Years", Format::Cents, |i| Expr::from(frame.years.at(i)));
    let mut rows = Table::of_rows((tab.bottom(), 0), frame.columns());
    let weights = rows.formulas(tab, "Weight", Format::Whole.total(), |j| {
        max(0.0, count(logs.cells.column(j)) - 2.0)
    });
    let slopes = rows.formulas(tab, "Slope", Format::Fine, |j| {
        let known = ..=adequacy::newest_in(&logs.shape, j).unwrap_or(0);
        when(
            weights.at(j).above(0.0),
            slope(logs.cells.column(j).part(known), years.part(known).fixed()),
            0.0,
        )
    });
    let trend = if_error(exp(sum_product([slopes, weights]) / sum(weights)) - 1.0, 0.0);
    Table::of_rows(rows.edge(), 1).figure(tab, "Yearly trend", Format::Rate.bold(), trend)
}

fn write_adequacy(
    tab: &mut Tab,
    context: &Context,
    setting: Cell,
    measure: Measure,
    estimates: &mut EstimateCells,
) {
    let (frame, blocks) = (&context.data.frame, &context.data.blocks);
    let [paid, case, open] =
        [Measure::Paid, Measure::Case, Measure::OpenCount].map(|measure| &blocks[&measure]);
    let fitted = blocks.get(&Measure::ClosedCount).map(|closed| {
        let averages =
            frame.ratio(tab, "Average paid per closed claim", Format::Cents, paid, closed);
        write_trend(tab, frame, "Average paid", &averages)
    });
    let in_use = number_or(setting, fitted.map_or(0.0.into(), Expr::from));
    let severity_trend = Table::of_rows((tab.bottom(), 0), 1).figure(
        tab,
        "Severity trend in use",
        Format::Rate.bold(),
        in_use,
    );
    let averages =
        frame.ratio(tab, "Average case reserve per open claim", Format::Cents, case, open);
    let observed = write_trend(tab, frame, "Average case reserve", &averages);

    let shape = || case.shape.map(|i, j, _| paid.shape.get(i, j));
    let tail = || context.development[&measure].tail().into();
    let restated = frame.block(
        tab,
        "Berquist-Sherman: reported, with each age's latest average case reserve detrended",
        frame.amount,
        shape(),
        |i, j| {
            let newest = adequacy::newest_in(&case.shape, j).filter(|&newest| {
                averages.shape.get(newest, j).and(open.shape.get(i, j)).is_some()
            });
            paid.at(i, j)
                + newest.map_or(case.at(i, j).into(), |newest| {
                    averages.at(newest, j).fixed_row()
                        / (1.0 + severity_trend).power(
                            frame.years.at(newest).fixed() - frame.years.at(i).fixed_column(),
                        )
                        * open.at(i, j)
                })
        },
    );
    estimates.insert(
        Method::BerquistSherman.on(measure),
        frame.project(tab, &restated, tail(), frame.amount),
    );
    if let Some(basis) = context.review.projection_by(Method::RosenbergHalpert) {
        let restated = frame.block(
            tab,
            "Rosenberg-Halpert: reported, with each case reserve raised by the strengthening since",
            frame.amount,
            shape(),
            |i, j| {
                let years = (frame.months_old.at(i).fixed_column() - frame.ages.at(j)) / 12.0;
                paid.at(i, j)
                    + case.at(i, j) * ((1.0 + observed) / (1.0 + severity_trend)).power(years)
            },
        );
        estimates.insert(basis, frame.project(tab, &restated, tail(), frame.amount));
    }
}

fn write_settlement(tab: &mut Tab, context: &Context, counts: Span) -> Span {
    let (frame, blocks) = (&context.data.frame, &context.data.blocks);
    let (paid, closed, ultimates) = (
        &blocks[&Measure::Paid],
        &blocks[&Measure::ClosedCount],
        context.review.ultimate_counts().unwrap_or_default(),
    );
    let count_of = |i: usize| counts.at(i).fixed_column();
    let shape = settlement::disposal_ratios(&closed.shape, &ultimates);
    let ratios = frame.block(
        tab,
        "Disposal ratios: closed claims over ultimate claims",
        Format::Percent,
        shape,
        |i, j| if_error(closed.at(i, j) / count_of(i), 0.0),
    );
    let shape = settlement::restated_counts(&paid.shape, &closed.shape, &ultimates);
    let targets = frame.block(
        tab,
        "Closed claims at the latest disposal ratios",
        Format::Cents,
        shape.clone(),
        |i, j| {
            ratios.at(adequacy::newest_in(&ratios.shape, j).unwrap_or(i), j).fixed_row()
                * count_of(i)
        },
    );
    let run = |block: &Block, i: usize| {
        block
            .cells
            .row(i)
            .part(settlement::known_run(&paid.shape, &closed.shape, i))
            .fixed_columns()
    };
    let places = frame.block(
        tab,
        "The origin's own age that lies just before that count",
        Format::Whole,
        shape.clone(),
        |i, j| {
            max(
                1.0,
                min(
                    count(run(closed, i)) - 1.0,
                    sum_over(run(closed, i).below(targets.at(i, j) - 1e-6) * 1.0),
                ),
            )
        },
    );
    let ends = |block: &Block, i, j| {
        (index(run(block, i), places.at(i, j)), index(run(block, i), places.at(i, j) + 1.0))
    };
    let ways = frame.block(
        tab,
        "How far the count lies from that age towards the next",
        Format::Factor,
        shape,
        |i, j| {
            let (first, next) = ends(closed, i, j);
            let way = (targets.at(i, j) - &first) / (next.clone() - &first);
            when(
                next.above(&first),
                max(-settlement::FURTHEST, min(1.0 + settlement::FURTHEST, way)),
                UNDEFINED,
            )
        },
    );
    let restated = frame.block(
        tab,
        "Paid, restated on an exponential curve between the two ages",
        frame.amount,
        paid.shape.clone(),
        |i, j| {
            if ways.shape.get(i, j).is_none() {
                return paid.at(i, j).into();
            }
            let (first, next) = ends(paid, i, j);
            when(
                all([is_number(ways.at(i, j)), min(&first, &next).above(0.0)]),
                first.clone() * (next / first).power(ways.at(i, j)),
                paid.at(i, j),
            )
        },
    );
    frame.project(tab, &restated, context.development[&Measure::Paid].tail().into(), frame.amount)
}
