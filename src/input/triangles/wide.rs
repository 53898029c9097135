//! From a block and its titles to a triangle: which way it runs, what it measures, and its cells.

use super::axes::{self, Axis, Scale};
use super::blocks::Block;
use super::cells::{self, Amount};
use super::edges;
use super::periods::When;
use super::rectangle::{self, Rectangle, Shape};
use super::titles::{Standing, Titles};
use super::words::{DEVELOPMENT, ORIGIN, Part, Words};
use super::{Choices, Rejected};
use crate::error::Note;
use crate::input::grid::{Datum, Grid};
use crate::input::number::Decimal;
use crate::limits;
use crate::study::place::Place;
use crate::study::segment::Sourced;
use crate::triangle::{Axes, Measure, Origin, Triangle};

/// A wide triangle that was read.
#[derive(Clone, Debug)]
pub struct Wide {
    pub measure: Measure,
    pub axes: Axes,
    pub sourced: Sourced,
    /// As the cells stand in the input, before any adding up.
    pub raw: Triangle,
    pub place: Place,
    pub titles: Titles,
    pub part: Option<Part>,
    /// The latest figure of a Prior row.
    pub prior: Option<f64>,
    pub standing: Standing,
    /// The sheet of the data that its own sheet copies and works on; else its own.
    pub home: std::sync::Arc<str>,
    pub warnings: Vec<Note>,
}

/// A block's cells by origin and age, with the row and column of each on the sheet.
struct Laid {
    rectangle: Rectangle,
    positions: Vec<Vec<Option<(u32, u32)>>>,
    layout: String,
}

/// From an origin's first month and the number of a head to the column of the triangle.
type ColumnOf = Box<dyn Fn(i32, usize) -> Option<usize>>;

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

/// How many columns shorter each origin's row is than the one before, where that is regular.
pub fn stagger(lengths: &[usize]) -> Option<u32> {
    let drops: Vec<usize> =
        lengths.windows(2).map(|pair| pair[0].abs_diff(pair[1])).filter(|drop| *drop > 0).collect();
    [2, 3, 4, 12].into_iter().find(|drop| {
        drops.len() > 1
            && 3 * drops.iter().filter(|other| **other == *drop as usize).count() > 2 * drops.len()
    })
}

fn lay_out(
    block: &Block,
    titles: &Titles,
    choices: &Choices,
    cell: &dyn Fn(u32, u32) -> Amount,
) -> Option<Laid> {
    let transposed = is_transposed(block, titles, cell);
    let (by_origin, by_age): (&Axis, &Axis) =
        if transposed { (&block.across, &block.down) } else { (&block.down, &block.across) };
    let at = |origin: usize, age: usize| {
        let (a, b) = (by_origin.positions[origin], by_age.positions[age]);
        if transposed { (b, a) } else { (a, b) }
    };
    let (count, width) = (by_origin.positions.len(), by_age.positions.len());
    let filled = |origin: usize| {
        (0..width).rposition(|age| matches!(cell(at(origin, age).0, at(origin, age).1), Amount::Number(number) if number != 0.0)).map_or(0, |last| last + 1)
    };
    let lengths: Vec<usize> = (0..count).map(filled).collect();
    let stagger = stagger(&lengths).unwrap_or(1);

    let (mut origins, mut origin_months) = if let Scale::Times(times) = &by_origin.scale {
        axes::dated_origins(times)
    } else {
        (Vec::new(), choices.origin_months.unwrap_or(12))
    };
    let is_dated = !origins.is_empty();
    let (ages, valuation, columns): (Vec<u32>, Option<i32>, ColumnOf) = match &by_age.scale {
        Scale::Numbers(numbers, named) => {
            let in_titles = titles
                .own
                .iter()
                .map(|text| Words::of(text))
                .filter(|words| words.has(DEVELOPMENT) && !words.has(ORIGIN))
                .find_map(|words| axes::unit_named(&words));
            let by_shape = (origin_months / stagger).max(1);
            let ages = axes::months(
                numbers,
                choices
                    .age_months
                    .or(*named)
                    .or(in_titles.filter(|unit| *unit < by_shape && !is_dated)),
                by_shape,
            );
            if !is_dated && choices.origin_months.is_none() {
                origin_months = Some((ages[1].saturating_sub(ages[0])) * stagger)
                    .filter(|months| [1, 3, 6].contains(months))
                    .unwrap_or(12);
            }
            (ages, None, Box::new(|_, age| Some(age)))
        }
        Scale::Times(times) => {
            let first = origins.iter().map(|origin| origin.start).min()?;
            let (ends, step) = axes::valuations(times, first);
            let (step, earliest, last) = (step as i32, *ends.iter().min()?, *ends.iter().max()?);
            let youngest = (earliest - first - 1).rem_euclid(step) + 1;
            let column = move |start: i32, end: i32| {
                (end > start).then(|| {
                    ((end - start - youngest).max(0) as u32).div_ceil(step as u32) as usize
                })
            };
            let ages = (0..=column(first, last)?.min(limits::PERIODS))
                .map(|column| (youngest + step * column as i32) as u32)
                .collect();
            (
                ages,
                ((last - earliest) % step != 0).then_some(last),
                Box::new(move |start, age| column(start, ends[age])),
            )
        }
    };
    if let Scale::Numbers(numbers, _) = &by_origin.scale {
        origins = numbers
            .iter()
            .map(|number| Origin {
                label: number.to_string(),
                start: ((number - numbers[0]) * f64::from(origin_months)) as i32,
            })
            .collect();
    }
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&origin| origins[origin].start);
    let mut positions = vec![vec![None; ages.len()]; count];
    for (row, &origin) in positions.iter_mut().zip(&order) {
        for (age, column) in
            (0..width).filter_map(|age| Some((age, columns(origins[origin].start, age)?)))
        {
            row.get_mut(column).into_iter().for_each(|slot| *slot = Some(at(origin, age)));
        }
    }
    let cells = positions
        .iter()
        .map(|row| {
            row.iter()
                .map(|at| at.map_or(Amount::Absent, |(row, column)| cell(row, column)))
                .collect()
        })
        .collect();
    let origins: Vec<Origin> = order.iter().map(|&origin| origins[origin].clone()).collect();
    (origins.is_sorted_by(|a, b| a.start < b.start) && ages.is_sorted_by(|a, b| a < b))
        .then_some(())?;
    let layout = format!(
        "Origins {}, {} {}{}.",
        if transposed { "across" } else { "down" },
        if matches!(by_age.scale, Scale::Times(_)) { "valuation dates" } else { "ages" },
        if transposed { "down" } else { "across" },
        if is_dated {
            String::new()
        } else {
            format!(
                "; the origins have no dates, and are taken as {origin_months} months long (Origin Period changes that)"
            )
        }
    );
    let axes = Axes { origins, origin_months, ages, valuation: valuation.unwrap_or(0), is_dated };
    Some(Laid {
        rectangle: Rectangle { axes, ends_in_part: valuation.is_some(), cells },
        positions,
        layout,
    })
}

/// Link ratios start above 1 and sink to it.
fn holds_ratios(triangle: &Triangle) -> bool {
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
fn is_run_off(grid: &Grid, block: &Block, titles: &Titles) -> bool {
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

/// Reads a block.
pub fn read(grid: &Grid, block: &Block, file: &str, choices: &Choices) -> Result<Wide, Rejected> {
    let (place, titles) = (&block.place, Titles::of(grid, block, file));
    let all = || {
        block.down.positions.iter().flat_map(|&row| {
            block.across.positions.iter().filter_map(move |&column| grid.get(row, column))
        })
    };
    let (figures, texts) = (
        all().filter(|datum| cells::is_figure(*datum)).count(),
        all()
            .filter(|datum| {
                datum.text().is_some()
                    && cells::amount(Some(*datum), Decimal::Point) == Amount::Broken
                    && !cells::is_figure(*datum)
            })
            .count(),
    );
    let unsaved = all().filter(|datum| *datum == Datum::Unsaved).count();
    if figures + unsaved < 3
        || texts > figures
        || block.down.positions.len() + block.across.positions.len() < 5
    {
        return Err(Rejected::NoTriangle);
    }
    let is_small = |datum: &Datum| matches!(cells::amount(Some(*datum), Decimal::Point), Amount::Number(number) if number.abs() <= 150.0);
    let sizeable = all().filter(|datum| cells::is_figure(*datum) && !is_small(datum)).count();
    let standing = titles.standing(
        4 * sizeable < figures - all().filter(|datum| *datum == Datum::Number(0.0)).count(),
    );
    let passed_over = |why: &str| Rejected::PassedOver(Note::new(place, why));
    let broken = |notes: Vec<Note>| {
        if standing == Standing::Working {
            passed_over("its title marks it as a working")
        } else {
            Rejected::Broken(notes)
        }
    };
    if block.down.positions.len().max(block.across.positions.len()) > limits::PERIODS {
        return Err(broken(vec![Note::new(
            place,
            format!("this triangle is over the limit of {} origins or ages", limits::PERIODS),
        )]));
    }
    if is_run_off(grid, block, &titles) {
        return Err(Rejected::Broken(vec![Note::new(
            place,
            "this is a reserve run-off table by balance-sheet year, not a triangle by origin period, so it cannot be projected; give claims by accident or underwriting year",
        )]));
    }
    let decimal = cells::decimal(grid, all(), place, choices).map_err(|note| broken(vec![note]))?;
    let Laid { rectangle, positions, layout } = lay_out(block, &titles, choices, &|row, column| {
        cells::amount(grid.get(row, column), decimal)
    })
    .ok_or(Rejected::NoTriangle)?;
    let valuation = rectangle.valuation(choices);
    let cut = rectangle.cut(valuation);
    let cell_place = |(origin, column): (usize, usize)| {
        positions[origin][column].map_or(place.clone(), |(row, column)| grid.place(row, column))
    };
    if holds_ratios(&cut.triangle) {
        return Err(passed_over("it holds link ratios, not amounts"));
    }
    edges::cut_short(grid, block).map_or(Ok(()), |note| Err(broken(vec![note])))?;
    if !cut.broken.is_empty() {
        let found = |at: &Place| {
            grid.get(at.first.0, at.first.1).map(|datum| datum.describe()).unwrap_or_default()
        };
        return Err(broken(
            cut.broken
                .iter()
                .take(20)
                .map(|at| cell_place(*at))
                .map(|at| {
                    Note::new(
                        &at,
                        format!(
                            "found {} inside the triangle {place}; expected a number",
                            found(&at)
                        ),
                    )
                })
                .collect(),
        ));
    }

    let (mut shape, mut warnings, part) = (Shape::default(), Vec::new(), titles.part());
    shape.add(&cut.triangle);
    let is_balance = || {
        titles.any(Words::speaks_of_reserves)
            && titles.says_cumulative().is_none()
            && shape.is_cumulative(Measure::Loss) != Some(true)
    };
    let measure = match &part {
        Some(part) => part.measure(titles.measure()).map_err(passed_over)?,
        None if titles
            .own
            .iter()
            .take(2)
            .any(|text| Words::of(text).has(super::words::PREMIUM))
            && titles.measure().is_none() =>
        {
            return Err(passed_over("it is a triangle of premium"));
        }
        None => titles
            .measure()
            .or(is_balance().then_some(Measure::Case))
            .or(choices.measure)
            .unwrap_or(Measure::Loss),
    };
    let said = if part.is_some() { Some(true) } else { titles.says_cumulative() };
    let (is_cumulative, how) =
        rectangle::basis(measure, said, &shape, place, choices, &mut warnings)
            .map_err(|note| broken(vec![note]))?;
    let (raw, mut axes) = (cut.triangle, Axes { valuation: valuation.month, ..rectangle.axes });
    let (mut triangle, control_total) = (
        raw.clone(),
        if is_cumulative { raw.latest_total() } else { raw.cells().map(|cell| cell.2).sum() },
    );
    let short = rectangle::short_rows(&raw);
    if let Some(&first) = short.first() {
        match (is_cumulative, choices.accepts_uneven) {
            (true, false) => return Err(broken(vec![rectangle::uneven(&cell_place(first), &axes, &short)])),
            (true, true) => warnings.push(Note::new(cell_place(first), format!("origins that end before the latest diagonal ({} of them) are projected from their own last figure", short.len()))),
            (false, _) => warnings.push(Note::new(cell_place(first), format!("{} empty cells on the latest diagonal are taken as increments of zero", short.len()))),
        }
    }
    if !is_cumulative {
        rectangle::accumulate(&mut triangle, &axes, place).map_err(|note| broken(vec![note]))?;
    }
    super::trim(&mut axes, &mut [&mut triangle]).ok_or_else(|| {
        broken(vec![Note::new(
            place,
            "this triangle has no figure at or before the Valuation Date",
        )])
    })?;

    warnings.extend(super::later_cells(place, cut.later, valuation, &axes));
    for (axis, is_down) in [(&block.across, false), (&block.down, true)] {
        for &index in &axis.mistyped {
            let at = if is_down {
                (axis.positions[index], block.corner.1)
            } else {
                (block.corner.0, axis.positions[index])
            };
            let taken_as = match &axis.scale {
                Scale::Numbers(numbers, _) => numbers[index].to_string(),
                Scale::Times(_) => "the period after its neighbour".into(),
            };
            let found = grid.get(at.0, at.1).map_or("blank".into(), |datum| datum.describe());
            warnings.push(Note::new(grid.place(at.0, at.1), format!("the label {found} is out of step with its neighbours, and is read as {taken_as}")));
        }
    }
    warnings.extend(edges::left_out(grid, block));
    let prior_row = grid.lines(block.corner.0 + 1..place.first.0).find(|line| {
        line.get(block.corner.1).is_some_and(|label| Words::of(&label.label()).has(edges::PRIOR))
    });
    let prior = prior_row.and_then(|line| {
        if let Amount::Number(number) = cells::amount(line.get(place.last.1), decimal) {
            Some(number)
        } else {
            None
        }
    });
    if prior.is_some() && part.is_none() {
        warnings.push(Note::new(
            place,
            "the row of prior years is left out, and its reserve is not estimated",
        ));
    }
    let sourced = Sourced {
        triangle,
        source: place.to_string(),
        reading: format!("{layout} {how}"),
        control_total,
    };
    Ok(Wide {
        measure,
        axes,
        sourced,
        raw,
        place: place.clone(),
        titles,
        part,
        prior,
        standing,
        home: place.sheet.clone(),
        warnings,
    })
}
