//! What a block's figures are: no triangle, a working, a run-off table, or a measure.

use super::blocks::Block;
use super::titles::{Standing, Titles};
use crate::input::grid::{Datum, Grid};
use crate::input::number::Decimal;
use crate::input::triangles::basis::Shape;
use crate::input::triangles::cells::{self, Amount, is_figure};
use crate::input::triangles::choices::Choices;
use crate::input::triangles::words::{PREMIUM, Words};
use crate::triangle::{Measure, Triangle};

/// How far a block can be relied on as data; `None` if it has too few figures to be a triangle.
pub fn standing(grid: &Grid, block: &Block, titles: &Titles) -> Option<Standing> {
    let count =
        |test: &dyn Fn(Datum) -> bool| block.cells(grid).filter(|datum| test(*datum)).count();
    let amount = |datum: Datum| cells::amount(Some(datum), Decimal::Point);
    let figures = count(&is_figure);
    let texts = count(&|datum| {
        datum.text().is_some() && amount(datum) == Amount::Broken && !is_figure(datum)
    });
    let labels = block.down.positions.len() + block.across.positions.len();
    (figures + count(&|datum| datum == Datum::Unsaved) > 2 && texts <= figures && labels > 4)
        .then_some(())?;
    let sizeable = count(&|datum| {
        is_figure(datum) && amount(datum).number().is_none_or(|number| number.abs() > 150.0)
    });
    Some(titles.standing(4 * sizeable < figures - count(&|datum| datum == Datum::Number(0.0))))
}

/// Link ratios start above 1 and sink to it.
pub fn holds_ratios(triangle: &Triangle) -> bool {
    let amounts: Vec<f64> =
        triangle.cells().map(|cell| cell.2).filter(|amount| *amount != 0.0).collect();
    let share = |test: fn(&f64) -> bool| {
        amounts.iter().filter(|amount| test(amount)).count() as f64 / amounts.len() as f64
    };
    let oldest: Vec<f64> = triangle
        .rows
        .iter()
        .map(|row| row.iter().flatten().copied().filter(|x| *x != 0.0).collect::<Vec<_>>())
        .max_by_key(Vec::len)
        .unwrap_or_default();
    let settles = matches!(oldest[..], [first, .., last] if (last - 1.0).abs() < 0.12 && last <= first + 0.05);
    share(|x| x.fract() != 0.0) > 0.5 && share(|x| (0.7..2.0).contains(x)) > 0.5 && settles
}

/// A table by balance-sheet year follows a reserve, not the claims of one origin.
pub fn is_run_off(grid: &Grid, block: &Block, titles: &Titles) -> bool {
    let labels = || {
        block
            .down
            .positions
            .iter()
            .filter_map(|&row| grid.get(row, block.corner.1))
            .map(|datum| Words::of(&datum.label()))
    };
    let names_origins =
        titles.own.iter().chain(&titles.context).map(|text| Words::of(text)).chain(labels()).any(
            |words| {
                words.has("accident underwriting occurrence loss")
                    && (words.has_pair("accident underwriting occurrence", "year*")
                        || words.has_pair("loss", "year*"))
            },
        );
    labels().any(|words| words.has("later")) && !names_origins
}

/// What a triangle measures, or why it is not used.
pub fn measure(
    block: &Block,
    titles: &Titles,
    shape: &Shape,
    choices: &Choices,
) -> Result<Measure, &'static str> {
    let named = block
        .name
        .as_ref()
        .and_then(|name| Words::of(name).measure_in_table())
        .or_else(|| titles.measure());
    if let Some(part) = titles.part() {
        return part.measure(named);
    }
    if named.is_none() && titles.own.iter().take(2).any(|text| Words::of(text).has(PREMIUM)) {
        return Err("it is a triangle of premium");
    }
    let is_balance = titles.any(Words::speaks_of_reserves)
        && titles.says_cumulative().is_none()
        && shape.is_cumulative(Measure::Loss) != Some(true)
        || titles.any(|words| {
            words.speaks_of_reserves()
                && words.says_cumulative() == Some(false)
                && words.all().len() < 4
        });
    Ok(named.or(is_balance.then_some(Measure::Case)).or(choices.measure).unwrap_or(Measure::Loss))
}
