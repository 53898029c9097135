//! Labels as years, halves, quarters, months and days. A month is counted as year × 12 + month − 1.

use std::collections::BTreeSet;

use crate::calendar::Date;
use crate::input::grid::Datum;
use crate::input::lexicon::{Meaning, pieces, word_means, word_value};

/// What a label names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CalendarLabel {
    /// A first month and a length.
    Period(i32, u32),
    Day(Date),
}

/// How to read labels that can be read two ways. It is decided for a whole axis or column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    /// 01/02/2024 is the first of February.
    pub day_first: bool,
    /// 2010-11 is a fiscal year, not November.
    pub fiscal: bool,
    /// 45292 is Excel's number for a day.
    pub serial: bool,
    /// 2023-02 is the second quarter, not February.
    pub quarters: bool,
    /// 2023-2 is the second half.
    pub halves: bool,
    /// Days are counted from 1904.
    pub from_1904: bool,
}

impl Style {
    /// The months in the period that a year and a number name.
    fn months(self) -> u32 {
        if self.halves {
            6
        } else if self.quarters {
            3
        } else {
            1
        }
    }
}

impl CalendarLabel {
    /// Its first month.
    pub fn month(self) -> i32 {
        match self {
            Self::Period(start, _) => start,
            Self::Day(date) => 12 * date.year + i32::from(date.month) - 1,
        }
    }

    /// The month after it ends. The first of a month is taken as the end of the month before.
    pub fn end(self) -> i32 {
        match self {
            Self::Period(start, months) => start + months as i32,
            Self::Day(date) => self.month() + i32::from(date.day > 1),
        }
    }

    /// Whether it is the first or the last day of a month, or no day at all.
    pub fn is_boundary(self) -> bool {
        !matches!(self, Self::Day(date) if (2..28).contains(&date.day))
    }
}

fn year(number: u32) -> Option<i32> {
    (1900..=2200).contains(&number).then_some(number as i32)
}

/// A year of four digits, or of two within 1960 to 2059.
fn any_year(number: u32, digits: usize) -> Option<i32> {
    if digits == 2 { year(number + if number < 60 { 2000 } else { 1900 }) } else { year(number) }
}

fn part(year: i32, number: u32, months: u32) -> Option<CalendarLabel> {
    (1..=12 / months)
        .contains(&number)
        .then(|| CalendarLabel::Period(12 * year + ((number - 1) * months) as i32, months))
}

fn from_number(number: f64, style: Style) -> Option<CalendarLabel> {
    if style.serial && (10_000.0..80_000.0).contains(&number) {
        return Date::from_serial(number.floor() + if style.from_1904 { 1462.0 } else { 0.0 })
            .map(CalendarLabel::Day);
    }
    let n = (number.fract() == 0.0 && number > 0.0).then_some(number as u32)?;
    match n {
        0..10_000 => part(year(n)?, 1, 12),
        10_000..100_000 => part(year(n / 10)?, n % 10, 3),
        100_000..1_000_000 => part(year(n / 100)?, n % 100, style.months()),
        _ => Date::new(year(n / 10_000)?, n / 100 % 100, n % 100).map(CalendarLabel::Day),
    }
}

fn from_text(text: &str, style: Style) -> Option<CalendarLabel> {
    // Schedule P numbers its rows, and a date may have a time after it.
    let text = text
        .split_once(['.', ')'])
        .filter(|(row, rest)| row.len() < 3 && row.parse::<u8>().is_ok() && rest.trim().len() == 4)
        .map_or(text, |parts| parts.1);
    let text = text
        .find(':')
        .and_then(|colon| text[..colon].rfind([' ', 'T']))
        .map_or(text, |time| &text[..time]);
    let (mut numbers, mut count, mut month, mut unit, mut is_marked) =
        ([(0u32, 0usize); 3], 0, None, None, false);
    for piece in pieces(text) {
        if let Ok(number) = piece.parse() {
            *numbers.get_mut(count)? = (number, piece.len());
            count += 1;
            continue;
        }
        match (
            word_value(piece, Meaning::Month),
            word_value(piece, Meaning::Length).filter(|months| *months != "12"),
        ) {
            (Some(number), _) => month = number.parse().ok(),
            (_, Some(months)) => unit = months.parse().ok(),
            _ if word_means(piece, Meaning::BesideDate) => is_marked |= piece.len() > 1,
            _ => return None,
        }
    }
    let day = |year: Option<i32>, month, day| Date::new(year?, month, day).map(CalendarLabel::Day);
    match (&numbers[..count], month, unit) {
        (&[(y, 2)], None, None) if is_marked => part(any_year(y, 2)?, 1, 12),
        (&[(n, _)], None, None) if !text.contains([',', '$', '%']) => from_number(n.into(), style),
        (&[(y, digits)], Some(month), None) => part(any_year(y, digits)?, month, 1),
        (&[(y, 4), (d, _)], Some(month), None) => day(year(y), month, d),
        (&[(d, _), (y, digits)], Some(month), None) => day(any_year(y, digits), month, d),
        (&[(y, 4), (n, _)], None, Some(months)) => part(year(y)?, n, months),
        (
            &[(n, 1), (y, digits)] | &[(y, digits), (n, 1)] | &[(n, _), (y, digits)],
            None,
            Some(months),
        ) => part(any_year(y, digits)?, n, months),
        (&[(y, 4), (next, digits)], None, None)
            if (digits == 4 || style.fiscal || next > 12 || next == 0)
                && digits % 2 == 0
                && next % 100 == (y + 1) % 100 =>
        {
            part(year(y)?, 1, 12)
        }
        // A year that was saved with a thousands separator.
        (&[(thousands, 1), (rest, 3)], None, None) if text.chars().count() == 5 => {
            part(year(1000 * thousands + rest)?, 1, 12)
        }
        (&[(y, 4), (0, _)], None, None) => part(year(y)?, 1, 12),
        (&[(y, 4), (m, _)] | &[(m, _), (y, 4)], None, None)
            if !style.fiscal && text.contains(['-', '/', '_']) =>
        {
            part(year(y)?, m, style.months())
        }
        (&[(y, 4), (m, _), (d, _)], None, None) => day(year(y), m, d),
        (&[(a, 1..=2), (b, 1..=2), (y, digits)], None, None)
            if style.day_first || text.contains('.') =>
        {
            day(any_year(y, digits), b, a)
        }
        (&[(a, 1..=2), (b, 1..=2), (y, digits)], None, None) => day(any_year(y, digits), a, b),
        _ => None,
    }
}

/// The period or day that a cell names.
pub fn parse(datum: Datum, style: Style) -> Option<CalendarLabel> {
    match datum {
        Datum::Date(date) => Some(CalendarLabel::Day(date)),
        Datum::Number(number) => from_number(number, style),
        Datum::Text(text) if text.len() < 48 && text.bytes().any(|byte| byte.is_ascii_digit()) => {
            from_text(text, style)
        }
        _ => None,
    }
}

/// The same, with day and month in whichever order is possible.
pub fn parse_any(datum: Datum) -> Option<CalendarLabel> {
    parse(datum, Style::default())
        .or_else(|| parse(datum, Style { day_first: true, ..Style::default() }))
}

/// The style of some labels; or, where day and month could be either way round, the index of such a label.
pub fn style_of<'a>(
    labels: impl Iterator<Item = Datum<'a>> + Clone,
    day_first: Option<bool>,
) -> Result<Style, usize> {
    let [plain, swapped, fiscal] = [(false, false), (true, false), (false, true)]
        .map(|(day_first, fiscal)| Style { day_first, fiscal, ..Style::default() });
    let (mut only, mut boundaries, mut doubtful, mut fiscal_votes, mut first_fiscal) =
        ([0usize; 2], [true; 2], None, [0usize; 2], None);
    let [quarters, halves] = [4, 2].map(|parts| are_parts(labels.clone(), parts));
    for (index, label) in labels.enumerate().filter(|(_, label)| label.text().is_some()) {
        let readings = [plain, swapped].map(|style| parse(label, style));
        match readings {
            [Some(CalendarLabel::Period(month, 1)), _] => {
                fiscal_votes[usize::from(
                    parse(label, fiscal)
                        .is_some_and(|named| named != CalendarLabel::Period(month, 1)),
                )] += usize::from(first_fiscal.replace(month) != Some(month))
            }
            [Some(CalendarLabel::Period(_, 12)), _] if label.label().len() == 7 => {
                fiscal_votes[1] += 2
            }
            [Some(first), Some(second)] if first != second => doubtful = doubtful.or(Some(index)),
            [Some(_), None] => only[0] += 1,
            [None, Some(_)] => only[1] += 1,
            _ => {}
        }
        boundaries =
            [0, 1].map(|k| boundaries[k] && readings[k].is_none_or(CalendarLabel::is_boundary));
    }
    let day_first = match (day_first, doubtful) {
        (Some(given), _) => given,
        (None, Some(index))
            if only[0].min(only[1]) > 0 || only == [0, 0] && boundaries[0] == boundaries[1] =>
        {
            return Err(index);
        }
        _ => only[1] > only[0] || only == [0, 0] && !boundaries[0] && boundaries[1],
    };
    Ok(Style {
        day_first,
        fiscal: fiscal_votes[0] == 0 && fiscal_votes[1] > 1,
        quarters,
        halves,
        ..Style::default()
    })
}

/// Whether labels that read as months go from the last of a year's `parts` straight to the next January.
fn are_parts<'a>(labels: impl Iterator<Item = Datum<'a>>, parts: i32) -> bool {
    let mut months = BTreeSet::new();
    for named in labels.filter_map(|label| parse(label, Style::default())) {
        match named {
            CalendarLabel::Period(month, 1) if month % 12 < parts => months.insert(month),
            _ => return false,
        };
    }
    months.len() > 2
        && months
            .iter()
            .any(|month| month % 12 == parts - 1 && months.contains(&(month + 13 - parts)))
}

/// A period's label.
pub fn label(start: i32, months: u32) -> String {
    let (year, month) = (start.div_euclid(12), start.rem_euclid(12) as u32);
    match (months, month % months.max(1)) {
        (12, 0) => year.to_string(),
        (12, _) => format!("{year}/{:02}", (year + 1) % 100),
        (6, 0) => format!("{year} H{}", month / 6 + 1),
        (3, 0) => format!("{year} Q{}", month / 3 + 1),
        _ => format!("{year}-{:02}", month + 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_periods_and_days() {
        let (y2020, leap_day) =
            (12 * 2020, CalendarLabel::Day(Date { year: 2020, month: 2, day: 29 }));
        let cases = [
            (
                CalendarLabel::Period(y2020, 12),
                &[
                    "2020",
                    "AY 2020",
                    "FY20",
                    "11. 2020",
                    "2020/21",
                    "2020-2021",
                    "X2020",
                    "2020*",
                    "2020.0",
                ][..],
            ),
            (
                CalendarLabel::Period(y2020 + 6, 3),
                &["2020Q3", "Q3 2020", "3Q20", "2020-T3", "20203"],
            ),
            (CalendarLabel::Period(y2020 + 6, 6), &["2020 H2", "S2 2020"]),
            (
                CalendarLabel::Period(y2020 + 1, 1),
                &["2020-02", "02/2020", "Feb-20", "février 2020", "202002", "2020M02"],
            ),
            (
                leap_day,
                &[
                    "2020-02-29",
                    "2/29/2020",
                    "29/02/20",
                    "29.02.2020",
                    "29-Feb-2020",
                    "Feb 29, 2020",
                    "2020-02-29T00:00:00Z",
                    "20200229",
                    "2/29/2020 12:00 AM",
                ],
            ),
        ];
        for (named, spellings) in cases {
            spellings
                .iter()
                .for_each(|text| assert_eq!(parse_any(Datum::Text(text)), Some(named), "{text}"));
        }
        for text in
            ["Total", "12", "2,020.5", "1999 and prior", "12-24", "2020-13", "1995.37", "$2020"]
        {
            assert_eq!(parse_any(Datum::Text(text)), None, "{text}");
        }
    }

    #[test]
    fn a_whole_column_decides_its_style() {
        let style =
            |labels: &[&'static str]| style_of(labels.iter().map(|text| Datum::Text(text)), None);
        assert_eq!(style(&["03/02/2024", "13/02/2024"]).map(|style| style.day_first), Ok(true));
        assert_eq!(style(&["01/01/2024", "01/04/2024"]).map(|style| style.day_first), Ok(true));
        assert_eq!(style(&["01/01/2024", "03/02/2024"]), Err(1));
        assert_eq!(
            [["2009-10", "2010-11"], ["2010-10", "2010-11"]]
                .map(|labels| style(&labels).unwrap().fiscal),
            [true, false]
        );
    }
}
