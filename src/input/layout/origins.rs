//! From origins' labels to the periods that they stand for.

use std::collections::BTreeSet;

use super::choices::Choices;
use super::labels::Label;
use super::periods::{self, CalendarLabel};
use crate::input::lexicon::Words;

/// The greatest common divisor.
pub fn divisor(a: i32, b: i32) -> i32 {
    if b == 0 { a.abs() } else { divisor(b, a % b) }
}

/// The largest step that all of some rising numbers are apart by; 0 for one number.
pub fn spacing(numbers: impl Iterator<Item = i32> + Clone) -> i32 {
    numbers.clone().zip(numbers.skip(1)).fold(0, |step, (a, b)| divisor(step, b - a))
}

/// The labels as periods or days, if all are.
pub fn calendar(labels: &[Label]) -> Option<Vec<CalendarLabel>> {
    labels
        .iter()
        .map(|label| if let Label::Calendar(named) = label { Some(*named) } else { None })
        .collect()
}

/// How origins' labels become periods.
#[derive(Clone, Copy, Debug)]
pub struct Origins {
    pub months: i32,
    /// What is added to a label's position, and for dated ones the month of the year in which periods start.
    pub shift: i32,
    pub phase: i32,
    pub is_dated: bool,
}

impl Origins {
    /// From their labels, each once and in order. `None` where they are of mixed kinds.
    pub fn from_labels(labels: &[Label], heading: &Words, choices: &Choices) -> Option<Self> {
        let wanted = choices.origin_months.map(|months| months as i32);
        let Some(named) = calendar(labels) else {
            let months = wanted.or(heading.months().map(|months| months as i32)).unwrap_or(12);
            return labels.iter().all(|label| !label.is_calendar()).then(|| Self {
                months,
                shift: -labels[0].position(),
                phase: 0,
                is_dated: false,
            });
        };
        let length = |label: &CalendarLabel| {
            if let CalendarLabel::Period(_, months) = label { *months as i32 } else { 1 }
        };
        let (own, step) =
            (length(named.first()?), spacing(named.iter().map(|label| label.month())));
        named.iter().all(|label| length(label) == own).then_some(())?;
        let days = || {
            named.iter().filter_map(|label| {
                if let CalendarLabel::Day(date) = label { Some(date.day) } else { None }
            })
        };
        let are_periods = days().all(|day| day == 1)
            || days().all(|day| day >= 28)
            || step >= 3 && days().min() == days().max() && days().all(|day| day == 15);
        // A few claims that happened on the first of a month are no run of months.
        let is_sparse = days().next().is_some()
            && step < 3
            && 2 * named.len() as i32 <= named[named.len() - 1].month() - named[0].month()
            && heading.months() != Some(1);
        if !are_periods || is_sparse {
            let span = |months: i32| {
                named.iter().map(|label| label.month() / months).collect::<BTreeSet<_>>().len()
            };
            let months =
                wanted.or([12, 3].into_iter().find(|months| span(*months) >= 3)).unwrap_or(1);
            return Some(Self { months, shift: 0, phase: 0, is_dated: true });
        }
        let by_step = [12, 6, 3]
            .into_iter()
            .find(|months| step > 0 && step % months == 0)
            .filter(|_| own == 1);
        let months = match by_step {
            Some(months) => wanted.filter(|wanted| *wanted < months).unwrap_or(months),
            None if step == 0 && own == 1 => heading.months().map_or(12, |months| months as i32),
            None => own,
        };
        // A month's end, or December, names the period that it ends.
        let is_end = days().next().map_or(named[0].month() % months == months - 1, |day| day >= 28);
        let shift = if own == 1 && is_end { 1 - months } else { 0 };
        Some(Self {
            months,
            shift,
            phase: (named[0].month() + shift).rem_euclid(months),
            is_dated: true,
        })
    }

    /// The first month of a label's period.
    pub fn start(&self, label: Label) -> i32 {
        let position = label.position() + self.shift;
        if self.is_dated {
            position - (position - self.phase).rem_euclid(self.months)
        } else {
            position * self.months
        }
    }

    /// The label of the period that starts in a month.
    pub fn name(&self, start: i32) -> String {
        match start / self.months - self.shift {
            _ if self.is_dated => periods::label(start, self.months as u32),
            0 if self.shift > 0 => "N".into(),
            number @ ..0 => format!("N{number}"),
            number => number.to_string(),
        }
    }
}
