//! Runs of labels as axes, and axes as months.

use super::periods::{self, Style, When};
use super::words::{DEVELOPMENT, Words};
use crate::input::grid::Datum;
use crate::input::number::{self, Decimal};
use crate::triangle::Origin;

const COUNTING: [&str; 15] = [
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve", "thirteen", "fourteen", "fifteen",
];
const AGE_WORDS: &str = "month* mo mos mth* m mois monat* mes meses year* yr* y an ans annee* jahr* ano anos quarter* qtr* q period* x v d n j t l p dp ej st nd rd th later after at of end";

/// A label as a number of periods or months, and the months in its unit if it says.
pub fn age(datum: Datum) -> Option<(f64, Option<u32>)> {
    let text = match datum {
        Datum::Number(number) => return (0.0..=7200.0).contains(&number).then_some((number, None)),
        Datum::Text(text) if text.len() < 60 => text,
        _ => return None,
    };
    if let Some(number) =
        number::parse(text, Decimal::Point).or_else(|| number::parse(text, Decimal::Comma))
    {
        return age(Datum::Number(number)).filter(|_| !text.contains(['%', '$', '(']));
    }
    let words = Words::of(text);
    let numbers: Vec<f64> = words
        .all()
        .iter()
        .filter_map(|word| {
            word.parse::<u16>()
                .ok()
                .map(f64::from)
                .or_else(|| Some(COUNTING.iter().position(|name| name == word)? as f64 + 1.0))
        })
        .collect();
    let unit = unit_named(&words);
    match numbers[..] {
        // "At the end of the accident year", and the N before N+1.
        [] if words.has("end") && words.has("year") && words.all().len() < 9
            || words.all() == ["n"] =>
        {
            Some((0.0, unit))
        }
        [number]
            if words.all().iter().all(|word| {
                word.parse::<u16>().is_ok()
                    || COUNTING.contains(&word.as_str())
                    || Words::of(word).has(AGE_WORDS)
                    || Words::of(word).has(DEVELOPMENT)
            }) =>
        {
            (number <= 1800.0).then_some((number, unit))
        }
        _ => None,
    }
}

/// The months in the unit that some words name.
pub fn unit_named(words: &Words) -> Option<u32> {
    [
        ("month* mo mos mth* mois monat* mes meses", 1),
        ("quarter* qtr* q trimest* quartal*", 3),
        ("year* yr* an ans annee* jahr* *jahr ano anos", 12),
    ]
    .into_iter()
    .find(|(list, _)| words.has(list))
    .map(|unit| unit.1)
}

/// What an axis counts.
#[derive(Clone, Debug, PartialEq)]
pub enum Scale {
    Times(Vec<When>),
    /// Ages, or the numbers of undated origins, and the months in their unit if a label says.
    Numbers(Vec<f64>, Option<u32>),
}

/// A run of labels along a row or down a column.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub scale: Scale,
    /// The column or row of each label.
    pub positions: Vec<u32>,
    /// The labels that were out of step, and are read as what their neighbours imply.
    pub mistyped: Vec<usize>,
}

/// How many values keep to one direction, after those that are plainly mistyped have been put right.
///
/// `is_last_real` says whether a last value that is out of step belongs to the run at all.
fn regular(
    values: &mut [Option<f64>],
    allows: &dyn Fn(f64) -> bool,
    is_last_real: &dyn Fn(usize) -> bool,
) -> (usize, Vec<usize>) {
    let gaps = values
        .windows(2)
        .take(6)
        .filter_map(|pair| Some(pair[1]? - pair[0]?))
        .filter(|gap| allows(*gap))
        .collect::<Vec<_>>();
    let Some(step) = gaps
        .iter()
        .copied()
        .rev()
        .max_by_key(|gap| gaps.iter().filter(|other| *other == gap).count())
    else {
        return (0, Vec::new());
    };
    let mut mistyped = Vec::new();
    for index in 1..values.len() {
        let Some(before) = values[index - 1] else { return (0, mistyped) };
        let (found, next) = (values[index], values.get(index + 1).copied().flatten());
        let steps = found.map_or(0.0, |found| (found - before) / step);
        let is_bridged = next == Some(before + 2.0 * step);
        // A wider gap is a period left out, or ages that thin out; a narrower one is a last part-period.
        if steps == 1.0
            || !is_bridged
                && index > 1
                && (steps.fract() == 0.0 && (2.0..=5.0).contains(&steps)
                    || steps > 0.0 && steps < 1.0)
        {
            continue;
        }
        let is_last = index > 2 && found.is_some() && next.is_none() && steps.abs() < 100.0;
        if !(is_bridged || is_last && is_last_real(index)) {
            return (index, mistyped);
        }
        values[index] = Some(before + step);
        mistyped.push(index);
    }
    (values.len(), mistyped)
}

impl Axis {
    /// An axis for some rows or columns that have no labels.
    pub fn counting(positions: Vec<u32>) -> Self {
        let scale = Scale::Numbers((1..=positions.len()).map(|n| n as f64).collect(), None);
        Self { scale, positions, mistyped: Vec::new() }
    }

    /// Whether its labels are periods or dates.
    pub fn is_dated(&self) -> bool {
        matches!(self.scale, Scale::Times(_))
    }

    /// Its first and last row or column.
    pub fn ends(&self) -> (u32, u32) {
        (self.positions[0], self.positions[self.positions.len() - 1])
    }

    /// The axis that starts at the first of some labels, if two or more of them make one.
    pub fn of(
        labels: &[(u32, Option<Datum>)],
        day_first: Option<bool>,
        is_last_real: &dyn Fn(usize) -> bool,
    ) -> Option<Self> {
        let first = labels.first()?.1?;
        let (scale, length, mistyped) = if periods::parse_any(first).is_some() {
            let style = periods::style_of(labels.iter().filter_map(|label| label.1), day_first)
                .unwrap_or(Style::default());
            let times: Vec<Option<When>> =
                labels.iter().map(|label| periods::parse(label.1?, style)).collect();
            let mut months: Vec<_> =
                times.iter().map(|when| when.map(|when| f64::from(when.month()))).collect();
            let (length, mistyped) = regular(
                &mut months,
                &|gap| [1.0, 3.0, 6.0, 12.0].contains(&gap.abs()),
                is_last_real,
            );
            let like_first = |month: f64| match times[0] {
                Some(When::Day(date)) => crate::calendar::Date::new(
                    month as i32 / 12,
                    month as u32 % 12 + 1,
                    date.day.min(28).into(),
                )
                .map(When::Day),
                first => first
                    .map(|first| When::Period(month as i32, (first.end() - first.month()) as u32)),
            };
            let fixed = (0..length)
                .map(|i| if mistyped.contains(&i) { like_first(months[i]?) } else { times[i] });
            (Scale::Times(fixed.collect::<Option<_>>()?), length, mistyped)
        } else {
            let is_span = |(_, label): &(u32, Option<Datum>)| label.and_then(span_end).is_some();
            let are_spans = labels.iter().take(2).all(is_span) && first.label().starts_with('0');
            let counts_back = years_back(first).is_some_and(|back| back < 0.0);
            let read = |label: Datum| match years_back(label).filter(|_| counts_back) {
                Some(back) => Some((back, None)),
                None if are_spans => span_end(label).map(|end| (end, None)),
                None => age(label),
            };
            let (start, unit) = read(first).filter(|(start, _)| *start <= 36.0)?;
            let mut values: Vec<_> = labels.iter().map(|label| Some(read(label.1?)?.0)).collect();
            let (length, mistyped) = regular(
                &mut values,
                &|gap| {
                    [0.25, 0.5, 1.0, 3.0, 6.0, 12.0].contains(&gap) || gap == 4.0 && start == 4.0
                },
                is_last_real,
            );
            let values: Vec<f64> = values[..length].iter().flatten().copied().collect();
            (values.get(1)? - start > 1.0 || start <= 2.0).then_some(())?;
            (Scale::Numbers(values, unit), length, mistyped)
        };
        (length > 1).then(|| Self {
            scale,
            positions: labels[..length].iter().map(|label| label.0).collect(),
            mistyped,
        })
    }
}

/// The -3 of "N-3", and the 0 of "N".
fn years_back(label: Datum) -> Option<f64> {
    let rest = label.text()?.strip_prefix(['N', 'n'])?.trim();
    if rest.is_empty() {
        Some(0.0)
    } else {
        Some(-f64::from(rest.strip_prefix(['-', '–'])?.trim().parse::<u8>().ok()?))
    }
}

/// The end of a span such as "0-12", which heads the increments of that period.
fn span_end(label: Datum) -> Option<f64> {
    let (from, to) = label.text()?.split_once(['-', '–'])?;
    from.trim().parse::<u16>().ok().and(to.trim().parse::<u16>().ok()).map(f64::from)
}

fn greatest_step(months: impl Iterator<Item = i32>) -> u32 {
    let mut months: Vec<i32> = months.collect();
    months.sort_unstable();
    [12, 6, 3]
        .into_iter()
        .find(|step| months.windows(2).all(|pair| (pair[1] - pair[0]) % step == 0))
        .unwrap_or(1) as u32
}

/// Origins for some labels, in their order, and the length of an origin period.
pub fn dated_origins(times: &[When]) -> (Vec<Origin>, u32) {
    let step = greatest_step(times.iter().map(|when| when.month()));
    let months =
        if let Some(When::Period(_, months @ 3..)) = times.first() { *months } else { step };
    // A label that is a month's last day, or the last month of a calendar period, names the period's end.
    let names_end = times.iter().all(|when| match when {
        When::Day(date) => date.day >= 28,
        When::Period(month, length) => *length < months && (month + 1) % months as i32 == 0,
    });
    let origin = |when: &When| {
        let start = when.month() - if names_end { months as i32 - 1 } else { 0 };
        Origin { label: periods::label(start, months), start }
    };
    (times.iter().map(origin).collect(), months)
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

/// Origins that have numbers for labels. Those that count back to zero are Solvency II's N-9 to N.
pub fn numbered_origins(numbers: &[f64], months: u32) -> Vec<Origin> {
    let origin = |number: &f64| {
        let label = match *number {
            0.0 if numbers[0] < 0.0 => "N".into(),
            ..0.0 => format!("N{number}"),
            _ => number.to_string(),
        };
        Origin { label, start: ((number - numbers[0]) * f64::from(months)) as i32 }
    };
    numbers.iter().map(origin).collect()
}

/// Has fiscal years end in the month of their yearly valuations. `texts` are their heading and a label, and `ends` as [`valuations`] gives them.
pub fn start_fiscal_years(origins: &mut [Origin], texts: &[&str], ends: &[i32], step: u32) {
    let is_fiscal = |text: &&str| {
        let spans_years = text.contains(['/', '-'])
            && matches!(periods::parse_any(Datum::Text(text)), Some(When::Period(_, 12)));
        spans_years || Words::of(text).has("fy fiscal")
    };
    let are_years = origins.len() > 1 && origins.iter().all(|origin| origin.start % 12 == 0);
    let newest = origins.iter().map(|origin| origin.start).max();
    let first_age = ends
        .iter()
        .filter(|end| (*end - ends[0]) % 12 == 0)
        .max()
        .zip(newest)
        .map(|(end, start)| end - start);
    if let Some(age @ 1..24) =
        first_age.filter(|_| step == 12 && are_years && texts.iter().any(is_fiscal))
    {
        origins.iter_mut().for_each(|origin| origin.start += age - 12);
    }
}

/// The month after each valuation, and the months from one to the next.
///
/// Labels that would make the first age next to nothing name the start of their period.
pub fn valuations(times: &[When], first_origin: i32) -> (Vec<i32>, u32) {
    let last = times.iter().map(|when| when.end()).max().unwrap_or(0);
    let whole: Vec<i32> = times.iter().map(|when| when.end()).filter(|end| *end < last).collect();
    let step = if whole.iter().min() < whole.iter().max() {
        greatest_step(whole.into_iter())
    } else {
        greatest_step(times.iter().map(|when| when.end()))
    };
    let earliest =
        times.iter().min_by_key(|when| when.end()).map(|when| (*when, when.end() - first_origin));
    let shift = match earliest {
        Some((When::Day(date), 0)) if date.day == 1 => step,
        Some((When::Period(_, 1), 1)) => step - 1,
        _ => 0,
    };
    (times.iter().map(|when| when.end() + shift as i32).collect(), step)
}

/// Ages in months from numbered labels. `unit` is the months in a period, for labels that count periods.
pub fn months(numbers: &[f64], named: Option<u32>, unit: u32) -> Vec<u32> {
    let step = numbers.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    let (step, scale) = match named {
        // Steps of four are a year's quarters.
        _ if step == 4.0 && named.map_or(unit == 12, |months| months == 3) => (1.0, 3.0),
        _ if step >= 3.0 && step.is_finite() => (step, 1.0),
        _ if step < 1.0 => (step, 12.0),
        named => (1.0, f64::from(named.unwrap_or(unit))),
    };
    let offset = if numbers.first() == Some(&0.0) { step } else { 0.0 };
    numbers.iter().map(|number| (((number + offset) * scale).round() as u32).max(1)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn axis(labels: &[&'static str]) -> Option<Axis> {
        Axis::of(
            &(0..).zip(labels.iter().map(|text| Some(Datum::Text(text)))).collect::<Vec<_>>(),
            None,
            &|_| true,
        )
    }

    #[test]
    fn ages_in_their_usual_spellings() {
        let runs: [&[&str]; 8] = [
            &["12", "24", "36", "Ultimate"],
            &["0", "1", "2"],
            &["Dev 1", "Dev 2", "Dev 3"],
            &["X12", "X24", "X36"],
            &["N", "N+1", "N+2"],
            &["0-12", "12-24", "24-36"],
            &["12 months", "24 months", "36 months"],
            &["At end of accident year", "One year later", "Two years later"],
        ];
        for labels in runs {
            let Scale::Numbers(numbers, named) = axis(labels).unwrap().scale else {
                panic!("{labels:?}")
            };
            assert_eq!(months(&numbers, named, 12), [12, 24, 36], "{labels:?}");
        }
        assert!(
            axis(&["12-24", "24-36", "36-48"]).is_none() && axis(&["120", "480", "533"]).is_none()
        );
    }

    #[test]
    fn a_mistyped_label_is_put_right_and_named() {
        for (labels, wrong) in [
            (["12", "24", "63", "48", "60"], 2),
            (["12", "24", "36", "48", "62"], 4),
            (["12", "24", "36", "48", "48"], 4),
        ] {
            let found = axis(&labels).unwrap();
            assert_eq!(
                (found.scale, found.mistyped),
                (Scale::Numbers(vec![12.0, 24.0, 36.0, 48.0, 60.0], None), vec![wrong])
            );
        }
    }
}
