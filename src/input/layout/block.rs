//! Reads a rectangle of amounts by the labels along its sides.

use super::amounts::{self, Amount};
use super::choices::Choices;
use super::frame::{self, Context, Item, Slot};
use super::labels::{self, Label, Reading};
use super::periods::{self, CalendarLabel};
use super::raw::Raw;
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid};
use crate::input::lexicon::{Meaning, Words};
use crate::limits;
use crate::study::field::quoted;
use crate::study::settings::Key;
use crate::study::sources::{Range, Runs};

/// How many faulty cells of one source are named.
pub const MOST_ERRORS: usize = 20;

/// Some amounts, and where their labels stand. Labels that are not given are numbered.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub grid: &'a Grid,
    pub range: &'a Range,
    pub origins: Option<&'a Range>,
    pub ages: Option<&'a Range>,
}

/// A block's figures, and what reading them brought up.
#[derive(Clone, Debug)]
pub struct Read {
    pub raw: Raw,
    /// The latest figure of a row of prior years.
    pub prior: Option<f64>,
    /// Each origin's cell on the latest diagonal that is empty.
    pub short_cells: Vec<String>,
    pub notices: Vec<Note>,
    /// The cells within it that hold no number.
    pub errors: Vec<Note>,
}

/// The labels of a block's rows or columns.
pub struct Axis {
    pub labels: Vec<Option<Label>>,
    pub heading: Words,
    notices: Vec<Note>,
}

impl Piece<'_> {
    /// Whether the origins run down the side.
    pub fn has_origins_down(&self) -> bool {
        let is_beside = |labels: &Range| {
            !labels.columns.spans(self.range.columns.last())
                && labels.rows.spans(self.range.rows.last())
        };
        self.origins.map_or_else(|| !self.ages.is_some_and(is_beside), is_beside)
    }

    /// Its cells as a message names them.
    pub fn place(&self) -> String {
        format!("{}!{}", self.grid.name, self.range.bounds())
    }

    /// The labels of its rows or of its columns. One that is blank takes the one before it, as under a merged head.
    pub fn axis(
        &self,
        labels: Option<&Range>,
        is_down: bool,
        choices: &Choices,
    ) -> Result<Axis, Note> {
        let lines: &Runs = if is_down { &self.range.rows } else { &self.range.columns };
        let numbered =
            || (1..=lines.count() as i32).map(|number| Some(Label::Count(number))).collect();
        let Some(labels) =
            labels.map(|range| if is_down { range.clone() } else { range.transposed() })
        else {
            return Ok(Axis { labels: numbered(), heading: Words::default(), notices: Vec::new() });
        };
        let at = |along: u32, across: u32| if is_down { (along, across) } else { (across, along) };
        let get = |along: u32, across: u32| self.grid.get(at(along, across).0, at(along, across).1);
        let place = |along: u32| {
            self.grid
                .place(at(along, labels.columns.first()).0, at(along, labels.columns.first()).1)
        };
        let (first, across) =
            (labels.rows.first(), [labels.columns.first(), labels.columns.last()]);
        let headings = across.map(|across| self.heading(at(first, across), is_down));
        let along: Vec<u32> = (first..=labels.rows.last()).take(20 * limits::PERIODS).collect();
        let cells: Vec<_> = along
            .iter()
            .map(|&line| {
                (get(line, across[0]), get(line, across[1]).filter(|_| across[0] != across[1]))
            })
            .collect();
        let read = labels::together(
            &cells,
            &Reading {
                heading: &headings[0],
                part_heading: Some(&headings[1]),
                choices,
                is_1904: self.grid.is_1904,
            },
        );
        if let Some(index) = read.ambiguous {
            return Err(ambiguous_date(place(along[index]), cells[index].0));
        }
        let is_spaced = lines.count() < (lines.last() - lines.first()) as usize;
        let index = |line: u32| {
            let own = (line.checked_sub(first)? as usize).min(cells.len() - 1);
            if is_spaced {
                (0..=own).rfind(|index| cells[*index].0.is_some() || cells[*index].1.is_some())
            } else {
                Some(own)
            }
        };
        let mut own: Vec<Option<Label>> = if lines.count() == cells.len() {
            read.each.clone()
        } else {
            lines.iter().map(|line| read.each[index(line)?]).collect()
        };
        let mut notices = Vec::new();
        if own.iter().all(Option::is_none) {
            let message = "these labels are not understood as periods, so they are numbered; \
                           Origin Period gives the length of an origin";
            (own, notices) =
                (numbered(), vec![Note::new(Code::PeriodAssumed, place(first), message)]);
        }
        let after_prior = usize::from(own.first() == Some(&Some(Label::Prior)));
        for slip in labels::mend(&mut own[after_prior..]) {
            let line = lines.iter().nth(after_prior + slip).unwrap_or(first);
            let taken_as = match own[after_prior + slip] {
                Some(Label::Calendar(CalendarLabel::Period(start, months))) => {
                    periods::label(start, months)
                }
                other => other.map_or(0, Label::position).to_string(),
            };
            let found = get(line, across[0])
                .map_or("a blank label".into(), |datum| format!("the label {}", datum.describe()));
            notices.push(Note::new(
                Code::PeriodAssumed,
                place(line),
                format!("{found} is out of step with its neighbours, and is read as {taken_as}"),
            ));
        }
        if let Some((line, _)) = lines.iter().zip(&own).find(|(_, label)| label.is_none()) {
            let found = get(line, across[0]).map_or("nothing".into(), Datum::describe);
            return Err(Note::new(
                Code::PeriodInvalid,
                place(line),
                format!("found {found}; expected an origin, an age or a date"),
            ));
        }
        let sample = cells.iter().rev().find_map(|cell| cell.0?.text()).unwrap_or_default();
        let [heading, _] = headings;
        Ok(Axis {
            labels: own,
            heading: Words::read(&format!("{} {sample}", heading.text)),
            notices,
        })
    }

    /// The words over a run of labels that starts at a cell.
    fn heading(&self, (row, column): (u32, u32), is_down: bool) -> Words {
        let above = self.grid.lines(row.saturating_sub(3)..row).rev();
        let is_heading = |text: &&str| labels::alone(Datum::Text(text)).is_none();
        let found = match is_down {
            true => above.into_iter().find_map(|line| line.get(column)?.text().filter(is_heading)),
            false => above
                .take(1)
                .find_map(|line| line.from(column).next()?.1.text())
                .filter(|text| Words::read(text).mentions(Meaning::Development)),
        };
        Words::read(found.unwrap_or_default())
    }

    /// The month in which the lines above it say that its years end, if that is not December.
    fn year_end(&self) -> Option<i32> {
        let top = self.range.rows.first();
        let texts = self
            .grid
            .lines(top.saturating_sub(5)..top)
            .flat_map(|line| line.cells())
            .filter_map(|(_, datum)| datum.text());
        let titles = texts.map(Words::read).filter(|words| words.mentions(Meaning::Fiscal));
        titles
            .filter_map(|words| words.value(Meaning::Month)?.parse().ok())
            .find(|month| *month != 12)
    }

    /// The date of a piece that is one diagonal: in the cell that is given for its age, or else in its sheet's name.
    pub fn valuation(&self) -> Option<Label> {
        let datum = self.ages.map_or(Some(Datum::Text(&self.grid.name)), |cell| {
            self.grid.get(cell.rows.first(), cell.columns.first())
        })?;
        let within = |text: &str| {
            let starts = text
                .char_indices()
                .map(|(at, _)| at)
                .filter(|at| *at == 0 || text[..*at].ends_with([' ', '_', ':']));
            starts.take(12).find_map(|at| periods::parse_any(Datum::Text(&text[at..])))
        };
        datum.text().map_or_else(|| periods::parse_any(datum), within).map(Label::Calendar)
    }
}

/// The refusal of a date that may have its day or its month first.
pub fn ambiguous_date(place: impl std::fmt::Display, datum: Option<Datum>) -> Note {
    let found = datum.map(Datum::describe).unwrap_or_default();
    let message = format!(
        "the date {found} may have its day or its month first, and the others do not settle it; \
         set Date Order"
    );
    Note::new(Code::DateOrderUnclear, place, message)
        .decided_by(Key::DateOrder.field().label, &["day first", "month first"])
}

/// The notice of figures that lie after the valuation date.
pub fn later_figures(place: &str, count: usize, frame: &frame::Frame) -> Option<Note> {
    let how = if frame.is_valuation_assumed {
        ", which is taken as the valuation date; Valuation Date changes that"
    } else {
        ""
    };
    let end = frame.axes.name_of_valuation(frame.axes.valuation);
    (count > 0).then(|| {
        Note::new(
            Code::LaterCellsUnused,
            place,
            format!("{count} figures are not used, as they lie after the end of {end}{how}"),
        )
    })
}

/// Reads one block, or several pieces that are each one diagonal.
pub fn read(pieces: &[Piece], choices: &Choices) -> Result<Read, Note> {
    let (mut items, mut cells, mut notices) = (Vec::new(), Vec::new(), Vec::new());
    let (place, mut headings) = (
        pieces.first().map(Piece::place).unwrap_or_default(),
        [Words::default(), Words::default()],
    );
    for piece in pieces {
        let (grid, range, is_down) = (piece.grid, piece.range, piece.has_origins_down());
        if range.rows.count().max(range.columns.count()) > limits::PERIODS {
            return Err(Note::new(
                Code::OverLimit,
                place,
                format!("this triangle is over the limit of {} origins or ages", limits::PERIODS),
            ));
        }
        let origins = piece.axis(piece.origins, is_down, choices)?;
        let ages = match piece
            .valuation()
            .filter(|_| pieces.len() > 1 && range.columns.count() == 1)
        {
            Some(date) => {
                Axis { labels: vec![Some(date)], heading: Words::default(), notices: Vec::new() }
            }
            None => piece.axis(piece.ages, !is_down, choices)?,
        };
        let data = range
            .rows
            .iter()
            .flat_map(|row| range.columns.iter().filter_map(move |column| grid.get(row, column)));
        let decimal = amounts::decimal(grid, data, &place, choices)?;
        for (down, row) in range.rows.iter().enumerate() {
            for (across, column) in range.columns.iter().enumerate() {
                let (origin, age) = if is_down { (down, across) } else { (across, down) };
                let Some((origin, development)) = origins.labels[origin].zip(ages.labels[age])
                else {
                    continue;
                };
                let amount = Amount::read(grid.get(row, column), decimal);
                let is_figure = amount == Amount::Broken
                    && !grid.get(row, column).is_some_and(amounts::is_wording)
                    || amount.number().is_some_and(|x| x != 0.0);
                items.push(Item {
                    origin,
                    development,
                    is_present: is_figure || amount.number().is_some(),
                    is_figure,
                });
                cells.push((grid, row, column, amount));
            }
        }
        notices.extend(origins.notices.into_iter().chain(ages.notices));
        headings = [origins.heading, ages.heading];
    }
    let cell_place =
        |index: usize| cells[index].0.place(cells[index].1, cells[index].2).to_string();
    let context = Context {
        origin_heading: &headings[0],
        development_heading: &headings[1],
        choices,
        is_listing: false,
        year_end: pieces.first().and_then(Piece::year_end),
    };
    let frame = frame::place(&items, &context).map_err(|fault| match fault.item {
        Some(index) => Note::new(fault.code, cell_place(index), fault.message),
        None => Note::new(
            fault.code,
            &place,
            format!("this triangle cannot be read: {}", fault.message),
        ),
    })?;
    let (mut raw, mut prior, mut later, mut errors, mut gaps) =
        (Raw::empty(frame.axes.clone()), None, 0, Vec::new(), Vec::new());
    for (index, (slot, &(grid, row, column, amount))) in frame.slots.iter().zip(&cells).enumerate()
    {
        match (*slot, amount) {
            (Slot::At(origin, age), Amount::Number(_) | Amount::Dash)
                if raw.cells.get(origin.into(), age.into()).is_some() =>
            {
                errors.push(Note::new(
                    Code::CellRepeated,
                    cell_place(index),
                    "another cell has the same origin and age; expected each label once",
                ));
            }
            (Slot::At(origin, age), Amount::Number(_) | Amount::Dash) => {
                raw.add(origin.into(), age.into(), amount.number().unwrap_or(0.0))
            }
            (Slot::At(..), Amount::Broken) if errors.len() < MOST_ERRORS => {
                let found = grid.get(row, column).map(Datum::describe).unwrap_or_default();
                errors.push(Note::new(
                    Code::CellNotNumber,
                    cell_place(index),
                    format!("found {found} inside the triangle {place}; expected a number"),
                ));
            }
            (Slot::At(..), Amount::Gap) => gaps.push(index),
            (Slot::Prior(month), Amount::Number(figure))
                if !items[index].development.is_calendar() || month <= frame.axes.valuation =>
            {
                prior = prior.max(Some((month, index))).filter(|_| figure.is_finite())
            }
            (Slot::Later, Amount::Number(figure)) => later += usize::from(figure != 0.0),
            _ => {}
        }
    }
    if let Some(&first) = gaps.first() {
        let mark = cells[first]
            .0
            .get(cells[first].1, cells[first].2)
            .map(Datum::label)
            .unwrap_or_default();
        notices.push(Note::new(
            Code::CellMissing,
            cell_place(first),
            format!(
                "{} of the cells inside this triangle hold a mark such as {}, and are taken as \
                 not known; this is the first",
                gaps.len(),
                quoted(&mark)
            ),
        ));
    }
    notices.extend(later_figures(&place, later, &frame));
    let short_cell = |&(origin, column): &(usize, usize)| {
        frame
            .slots
            .iter()
            .position(|slot| *slot == Slot::At(origin as u16, column as u16))
            .map_or(place.clone(), cell_place)
    };
    let short_cells = raw.short_rows().iter().take(1).map(short_cell).collect();
    Ok(Read {
        prior: prior.and_then(|(_, index)| cells[index].3.number()),
        short_cells,
        raw,
        notices,
        errors,
    })
}
