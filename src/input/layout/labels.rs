//! The labels along an axis or down a column, as periods or as counts.

use std::collections::{HashMap, HashSet};

use super::choices::Choices;
use super::periods::{self, CalendarLabel, Style};
use crate::input::grid::Datum;
use crate::input::lexicon::{Meaning, Words, pieces, word_value};

/// What a label says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    Calendar(CalendarLabel),
    /// An age, or an origin that is only numbered.
    Count(i32),
    /// The row for all earlier origins.
    Prior,
}

impl Label {
    /// Its place on a scale on which the labels of an axis are evenly spaced.
    pub fn position(self) -> i32 {
        match self {
            Self::Calendar(label) => label.month(),
            Self::Count(count) => count,
            Self::Prior => i32::MIN / 2,
        }
    }

    /// Whether it names a period or a day.
    pub fn is_calendar(self) -> bool {
        matches!(self, Self::Calendar(_))
    }
}

/// A text without the mark of a footnote.
fn without_footnote(text: &str) -> &str {
    let text = text.trim_end_matches(['*', '†', ' ']);
    text.strip_suffix(')')
        .and_then(|text| text.rsplit_once('('))
        .map(|(label, _)| label.trim_end())
        .filter(|label| label.len() > 3)
        .unwrap_or(text)
}

fn count(number: f64) -> Option<Label> {
    (number.fract() == 0.0 && (0.0..=1200.0).contains(&number))
        .then_some(Label::Count(number as i32))
}

/// A count with a few words around it, as in "DY0", "12 mos", "N-3", "0-12" or "One year later".
fn count_in_words(text: &str) -> Option<Label> {
    if text.len() > 44 || text.starts_with(['(', '$', '-']) || text.contains('%') {
        return None;
    }
    if let Ok(number) = text.replace(',', ".").parse::<f64>() {
        return count(number).filter(|_| {
            !text.contains([',', '.']) || text.len() - text.rfind([',', '.']).unwrap_or(0) < 4
        });
    }
    let words = Words::read(text);
    // "Page 2" and "Table 1" number something else.
    let is_caption = words.strength(Meaning::Filler) > 0
        || words.says_any(&[
            Meaning::Continued,
            Meaning::StatementPart,
            Meaning::StatementSection,
            Meaning::Note,
        ]);
    if is_caption
        && !words.says_any(&[
            Meaning::Development,
            Meaning::Length,
            Meaning::Origin,
            Meaning::YearEnd,
        ])
    {
        return None;
    }
    let numbers: Vec<u16> = words.each().filter_map(|word| word.parse().ok()).collect();
    let is_relative =
        words.each().next().is_some_and(|first| word_value(first, Meaning::Relative).is_some());
    match numbers[..] {
        [back] if is_relative && text.contains('-') => Some(Label::Count(-i32::from(back))),
        [number] if words.count() <= 5 && words.count() > 1 => count(number.into()),
        [from, to] if from < to && words.count() <= 3 && text.contains(['-', '–', ':']) => {
            count(to.into())
        }
        [] if is_relative && words.count() == 1 || words.says(Meaning::YearEnd) => {
            Some(Label::Count(0))
        }
        [] if words.says(Meaning::Later) => count(words.value(Meaning::Number)?.parse().ok()?),
        _ => None,
    }
}

fn read(datum: Datum, style: Style) -> Option<Label> {
    let Datum::Text(text) = datum else {
        let number = if let Datum::Number(number) = datum { count(number) } else { None };
        return number.or_else(|| periods::parse(datum, style).map(Label::Calendar));
    };
    let bare = Datum::Text(without_footnote(text));
    let calendar = periods::parse(bare, style)
        .or_else(|| periods::parse(bare, Style { day_first: !style.day_first, ..style }));
    let is_prior =
        || text.len() < 30 && (Words::read(text).mentions(Meaning::Prior) || text.starts_with('<'));
    calendar
        .map(Label::Calendar)
        .or_else(|| is_prior().then_some(Label::Prior))
        .or_else(|| count_in_words(text))
}

/// One cell as a label, without regard to those beside it.
pub fn alone(datum: Datum) -> Option<Label> {
    read(datum, Style::default())
}

/// The number and the months of a part of a year, as in "Q3" or "Mar". `months` is the length that a heading gives.
pub fn part_of_year(datum: Datum, months: Option<u32>) -> Option<(u32, u32)> {
    let (mut number, mut length) = (None, months);
    match datum {
        Datum::Number(plain) if plain.fract() == 0.0 => number = Some(plain as u32),
        Datum::Text(text) if text.len() < 12 => {
            for piece in pieces(text) {
                match (piece.parse::<u32>(), word_value(piece, Meaning::Month)) {
                    (Ok(digits), _) if number.is_none() => number = Some(digits),
                    (_, Some(month)) => (number, length) = (month.parse().ok(), Some(1)),
                    _ => length = Some(word_value(piece, Meaning::Length)?.parse().ok()?),
                }
            }
        }
        _ => {}
    }
    number
        .zip(length)
        .filter(|&(number, length)| length < 12 && (1..=12 / length).contains(&number))
}

/// A cell's value as a key of a map.
fn key<'a>(datum: Datum<'a>) -> (u64, &'a str) {
    match datum {
        Datum::Number(number) => (number.to_bits(), ""),
        Datum::Date(date) => (date.serial() as u64, "\0"),
        Datum::Text(text) | Datum::Error(text) => (0, text),
        Datum::Unsaved => (1, "\0\0"),
    }
}

/// How a run of labels is to be read.
pub struct Reading<'a> {
    /// The heading over the labels, and over a second column that has the parts of their years.
    pub heading: &'a Words,
    pub part_heading: Option<&'a Words>,
    pub choices: &'a Choices,
    pub is_1904: bool,
}

/// Labels that were read together.
pub struct Labels {
    pub each: Vec<Option<Label>>,
    /// The index of a date that may have its day or its month first. It is read month first.
    pub ambiguous: Option<usize>,
}

/// Reads cells in one style. Each has a second cell if the part of its year stands beside it.
///
/// A part of a year without a year, as in a pivot's outline, takes the year above it.
pub fn together<'a>(cells: &[(Option<Datum<'a>>, Option<Datum<'a>>)], reading: &Reading) -> Labels {
    let mut seen = HashSet::new();
    let distinct: Vec<(usize, Datum)> = cells
        .iter()
        .enumerate()
        .filter_map(|(index, cell)| Some((index, cell.0?)))
        .filter(|(_, datum)| seen.insert(key(*datum)))
        .collect();
    let data = || distinct.iter().map(|(_, datum)| *datum);
    let (mut style, ambiguous) = match periods::style_of(data(), reading.choices.day_first) {
        Ok(style) => (style, None),
        Err(index) => {
            (periods::style_of(data(), Some(false)).unwrap_or_default(), Some(distinct[index].0))
        }
    };
    let unit = reading.heading.months();
    let is_serial = |datum: Datum| matches!(datum, Datum::Number(20_000.0..70_000.0));
    let is_quarter = |datum: Datum| matches!(periods::parse(datum, style), Some(CalendarLabel::Period(start, 3)) if (1990..2100).contains(&(start / 12)));
    let fits = |parts: i32| {
        data().all(|datum| !matches!(periods::parse(datum, Style::default()), Some(CalendarLabel::Period(start, 1)) if start % 12 >= parts))
    };
    (style.serial, style.from_1904) = (
        data().any(is_serial) && !data().filter(|datum| is_serial(*datum)).all(is_quarter),
        reading.is_1904,
    );
    style.quarters = unit
        .map_or(style.quarters, |months| months == 3 && fits(4) || style.quarters && months == 12);
    style.halves =
        unit.map_or(style.halves, |months| months == 6 && fits(2) || style.halves && months == 12);
    let label = |datum: Datum| match (datum, unit) {
        // 2020.3 under "Quarter".
        (Datum::Number(number @ 1900.0..2200.0), Some(3 | 6)) if number.fract() != 0.0 => {
            let part = part_of_year(Datum::Number((number.fract() * 10.0).round()), unit)?;
            Some(within(number as i32 * 12, part))
        }
        _ => read(datum, style),
    };
    let parts_months = reading.part_heading.and_then(Words::months);
    let known: HashMap<_, _> =
        data().map(|datum| (key(datum), (label(datum), part_of_year(datum, None)))).collect();
    let mut year = None;
    let each = cells.iter().map(|(first, second)| {
        let (own, own_part) =
            first.and_then(|datum| known.get(&key(datum)).copied()).unwrap_or_default();
        if let Some(Label::Calendar(CalendarLabel::Period(start, 12))) = own {
            year = Some(start);
        }
        let part = second.and_then(|datum| part_of_year(datum, parts_months)).or(own_part);
        year.zip(part).map(|(year, part)| within(year, part)).or(own)
    });
    Labels { each: each.collect(), ambiguous }
}

fn within(year_start: i32, (number, months): (u32, u32)) -> Label {
    Label::Calendar(CalendarLabel::Period(year_start + ((number - 1) * months) as i32, months))
}

/// Puts right each label that alone is out of step with its neighbours, and gives their indices.
pub fn mend(labels: &mut [Option<Label>]) -> Vec<usize> {
    let position =
        |labels: &[Option<Label>], index: usize| Some(labels.get(index).copied()??.position());
    let steps: Vec<i32> = (1..labels.len())
        .filter_map(|i| Some(position(labels, i)? - position(labels, i - 1)?))
        .collect();
    let votes = |step: &i32| steps.iter().filter(|other| *other == step).count();
    let Some(step) = steps
        .iter()
        .copied()
        .filter(|step| *step != 0)
        .max_by_key(votes)
        .filter(|step| 2 * votes(step) >= steps.len())
    else {
        return Vec::new();
    };
    let mut mended = Vec::new();
    for index in 0..labels.len() {
        let (before, after) = (
            index.checked_sub(1).and_then(|i| labels[i]),
            labels.get(index + 1).copied().flatten(),
        );
        let expected = match (before, after) {
            (Some(before), Some(after)) if after.position() - before.position() == 2 * step => {
                moved(before, step)
            }
            (Some(before @ Label::Count(last)), None)
                if index > 3
                    && position(labels, index)
                        .is_some_and(|own| 4 * (own - last - step).abs() < step) =>
            {
                moved(before, step)
            }
            (None, Some(after @ Label::Count(next)))
                if index == 0 && step > 0 && next > step && position(labels, 0) > Some(next) =>
            {
                moved(after, -step)
            }
            (None, Some(after)) if index == 0 && labels[0].is_none() => moved(after, -step),
            _ => None,
        };
        if expected.is_some() && expected.map(Label::position) != position(labels, index) {
            labels[index] = expected;
            mended.push(index);
        }
    }
    mended
}

fn moved(label: Label, step: i32) -> Option<Label> {
    match label {
        Label::Count(count) => Some(Label::Count(count + step)),
        Label::Calendar(CalendarLabel::Period(start, months)) => {
            Some(Label::Calendar(CalendarLabel::Period(start + step, months)))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ages_are_read_in_their_spellings() {
        for (text, age) in [
            ("DY0", 0),
            ("12 mos", 12),
            ("N-3", -3),
            ("N", 0),
            ("0-12", 12),
            ("Two years later", 2),
            ("paid_24", 24),
            ("36.0", 36),
        ] {
            assert_eq!(alone(Datum::Text(text)), Some(Label::Count(age)), "{text}");
        }
        assert!(
            ["(1)", "5%", "1.5", "1,100", "Ultimate"]
                .iter()
                .all(|text| alone(Datum::Text(text)).is_none())
        );
    }

    #[test]
    fn one_slip_is_put_right_and_a_missing_year_is_not() {
        let mut ages = [12, 24, 63, 48, 60, 72].map(|age| Some(Label::Count(age)));
        assert_eq!((mend(&mut ages), ages[2]), (vec![2], Some(Label::Count(36))));
        assert_eq!(mend(&mut [1, 2, 4, 5].map(|year| Some(Label::Count(year)))), [0; 0]);
    }
}
