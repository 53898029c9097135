//! Which way a block runs, and its cells by origin and age.

use super::blocks::Block;
use super::titles::Titles;
use crate::input::grid::Grid;
use crate::input::number::Decimal;
use crate::input::triangles::axes::{self, Scale};
use crate::input::triangles::cells::{self, Amount};
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::When;
use crate::input::triangles::rectangle::Rectangle;
use crate::input::triangles::words::{DEVELOPMENT, ORIGIN, Words};
use crate::limits;
use crate::triangle::{Axes, Origin};

/// A block's cells by origin and age, with the row and column of each on the sheet.
pub struct Laid {
    pub rectangle: Rectangle,
    pub positions: Vec<Vec<Option<(u32, u32)>>>,
    /// In a sentence.
    pub layout: String,
}

/// A triangle's ages, and which of them each of its block's heads is.
struct Ages {
    months: Vec<u32>,
    /// The month after the valuation date, if the last head covers part of a period.
    part_period: Option<i32>,
    /// From an origin's first month and the number of a head to the column of the triangle.
    column_of: Box<dyn Fn(i32, usize) -> Option<usize>>,
}

impl Ages {
    /// From valuation dates, as [`axes::valuations`] gives them, and the first origin's first month.
    fn by_date(ends: Vec<i32>, step: u32, first: i32) -> Option<Self> {
        let (earliest, last) = (*ends.iter().min()?, *ends.iter().max()?);
        let youngest = (earliest - first - 1).rem_euclid(step as i32) + 1;
        let column = move |start: i32, end: i32| {
            (end > start).then(|| ((end - start - youngest).max(0) as u32).div_ceil(step) as usize)
        };
        Some(Self {
            months: (0..=column(first, last)?.min(limits::PERIODS))
                .map(|column| youngest as u32 + step * column as u32)
                .collect(),
            part_period: ((last - earliest) % step as i32 != 0).then_some(last),
            column_of: Box::new(move |start, head| column(start, ends[head])),
        })
    }
}

/// Whether the origins run across the top.
fn is_transposed(block: &Block, titles: &Titles, cell: &dyn Fn(u32, u32) -> Amount) -> bool {
    match (&block.down.scale, &block.across.scale) {
        (Scale::Times(_), Scale::Numbers(..)) => false,
        (Scale::Numbers(..), Scale::Times(_)) => true,
        (Scale::Numbers(down, unit), Scale::Numbers(across, other)) => {
            let counts_months = |numbers: &[f64], unit: &Option<u32>| {
                numbers[1] - numbers[0] > 1.0 || *unit == Some(1)
            };
            let corner = titles.own.last().map(|text| Words::of(text)).unwrap_or_default();
            !counts_months(across, other)
                && (counts_months(down, unit)
                    || corner.has(DEVELOPMENT) && !corner.has(ORIGIN) && corner.all().len() < 3)
        }
        // Nothing is paid before its origin starts.
        (Scale::Times(down), Scale::Times(across)) => {
            let filled = |is_before: fn(&When, &When) -> bool| {
                let cells = down
                    .iter()
                    .zip(&block.down.positions)
                    .flat_map(|a| across.iter().zip(&block.across.positions).map(move |b| (a, b)));
                cells
                    .filter(|(a, b)| {
                        is_before(a.0, b.0)
                            && matches!(cell(*a.1, *b.1), Amount::Number(number) if number != 0.0)
                    })
                    .count()
            };
            filled(|down, across| across.end() <= down.month())
                > filled(|down, across| down.end() <= across.month())
        }
    }
}

/// The months in an age's unit, if a title that speaks of development alone names one.
fn unit_in(titles: &Titles) -> Option<u32> {
    let words = titles.own.iter().map(|text| Words::of(text));
    words
        .filter(|words| words.has(DEVELOPMENT) && !words.has(ORIGIN))
        .find_map(|words| axes::unit_named(&words))
}

fn describe(transposed: bool, has_dates: bool, axes: &Axes) -> String {
    let (origins, ages) = if transposed { ("across", "down") } else { ("down", "across") };
    let heads = if has_dates { "valuation dates" } else { "ages" };
    let undated = format!(
        "; the origins have no dates, and are taken as {} months long (Origin Period changes that)",
        axes.origin_months
    );
    format!("Origins {origins}, {heads} {ages}{}.", if axes.is_dated { "" } else { &undated })
}

/// `None` if its labels make no axes of a triangle.
pub fn of(
    grid: &Grid,
    block: &Block,
    titles: &Titles,
    decimal: Decimal,
    choices: &Choices,
) -> Option<Laid> {
    let cell = |(row, column): (u32, u32)| cells::amount(grid.get(row, column), decimal);
    let transposed = is_transposed(block, titles, &|row, column| cell((row, column)));
    let (by_origin, by_age) =
        if transposed { (&block.across, &block.down) } else { (&block.down, &block.across) };
    let oriented = |of_origin: u32, of_age: u32| {
        if transposed { (of_age, of_origin) } else { (of_origin, of_age) }
    };
    let at =
        |origin: usize, head: usize| oriented(by_origin.positions[origin], by_age.positions[head]);
    let (count, width, is_dated) =
        (by_origin.positions.len(), by_age.positions.len(), by_origin.is_dated());
    let length = |origin| {
        (0..width)
            .rposition(|head| cell(at(origin, head)).number().is_some_and(|number| number != 0.0))
            .map_or(0, |last| last + 1)
    };
    let stagger = axes::stagger(&(0..count).map(length).collect::<Vec<_>>()).unwrap_or(1);

    let (mut origins, mut origin_months) = match &by_origin.scale {
        Scale::Times(times) => axes::dated_origins(times),
        Scale::Numbers(..) => (Vec::new(), choices.origin_months.unwrap_or(12)),
    };
    let ages = match &by_age.scale {
        Scale::Numbers(numbers, named) => {
            let by_shape = (origin_months / stagger).max(1);
            let in_titles = unit_in(titles).filter(|unit| *unit < by_shape && !is_dated);
            let months =
                axes::months(numbers, choices.age_months.or(*named).or(in_titles), by_shape);
            if !is_dated && choices.origin_months.is_none() {
                origin_months = Some(months[1].saturating_sub(months[0]) * stagger)
                    .filter(|months| [1, 3, 6].contains(months))
                    .unwrap_or(12);
            }
            Ages { months, part_period: None, column_of: Box::new(|_, head| Some(head)) }
        }
        Scale::Times(times) => {
            let first = |origins: &[Origin]| origins.iter().map(|origin| origin.start).min();
            let (ends, step) = axes::valuations(times, first(&origins)?);
            let (row, column) = oriented(
                by_origin.positions[0],
                if transposed { block.corner.0 } else { block.corner.1 },
            );
            let texts = [grid.get(row, column), grid.get(block.corner.0, block.corner.1)]
                .map(|cell| cell.and_then(|cell| cell.text()).unwrap_or_default());
            axes::start_fiscal_years(&mut origins, &texts, &ends, step);
            Ages::by_date(ends, step, first(&origins)?)?
        }
    };
    if let Scale::Numbers(numbers, _) = &by_origin.scale {
        origins = axes::numbered_origins(numbers, origin_months);
    }
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&origin| origins[origin].start);
    let mut positions = vec![vec![None; ages.months.len()]; count];
    for (row, &origin) in positions.iter_mut().zip(&order) {
        for head in 0..width {
            if let Some(slot) =
                (ages.column_of)(origins[origin].start, head).and_then(|column| row.get_mut(column))
            {
                *slot = Some(at(origin, head));
            }
        }
    }
    let cells = positions
        .iter()
        .map(|row| row.iter().map(|at| at.map_or(Amount::Absent, cell)).collect())
        .collect();
    let origins: Vec<Origin> = order.iter().map(|&origin| origins[origin].clone()).collect();
    (origins.is_sorted_by(|a, b| a.start < b.start) && ages.months.is_sorted_by(|a, b| a < b))
        .then_some(())?;
    let axes = Axes {
        origins,
        origin_months,
        ages: ages.months,
        valuation: ages.part_period.unwrap_or(0),
        is_dated,
    };
    let layout = describe(transposed, by_age.is_dated(), &axes);
    Some(Laid {
        rectangle: Rectangle { axes, ends_in_part: ages.part_period.is_some(), cells },
        positions,
        layout,
    })
}
