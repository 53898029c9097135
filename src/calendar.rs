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

/// Days from 1 March of the year 0 to 30 December 1899, from which Excel counts.
const EXCEL_EPOCH: i32 = 693_899;

impl Date {
    /// Excel's number for the day, which is right from March 1900 on.
    pub fn serial(self) -> f64 {
        // A year that starts in March has its leap day last.
        let (year, month) =
            (self.year - i32::from(self.month < 3), (i32::from(self.month) + 9) % 12);
        f64::from(
            365 * year + year / 4 - year / 100
                + year / 400
                + (153 * month + 2) / 5
                + i32::from(self.day)
                - 1
                - EXCEL_EPOCH,
        )
    }

    /// The day that has this number in Excel.
    pub fn from_serial(serial: f64) -> Option<Self> {
        let latest = (serial.clamp(0.0, 1e6) / 365.0) as i32 + 1900;
        let firsts = (latest - 2..=latest)
            .flat_map(|year| (1..=12).filter_map(move |month| Self::new(year, month, 1)));
        let first = firsts.take_while(|first| first.serial() <= serial).last()?;
        Self::new(first.year, first.month.into(), (serial - first.serial()) as u32 + 1)
    }
}
