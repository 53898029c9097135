//! Dates, as far as the models need them.

use std::fmt;

/// A day in the Gregorian calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    pub year: i32,
    pub month: u8,
    pub day: u8,
}

impl Date {
    /// `None` unless it is a real day in the years 1800 to 2300.
    pub fn new(year: i32, month: u32, day: u32) -> Option<Self> {
        let real = (1800..=2300).contains(&year)
            && (1..=12).contains(&month)
            && (1..=u32::from(days_in(year, month as u8))).contains(&day);
        real.then_some(Self { year, month: month as u8, day: day as u8 })
    }
}

fn days_in(year: i32, month: u8) -> u8 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:02}-{:02}", self.year, self.month, self.day)
    }
}
