//! How a company's own reserving and pricing lag a change in inflation (Shatoff).

use serde::Serialize;

/// Claims of each accident year that behave alike. Years are counted from the accident year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClaimGroup {
    pub count: f64,
    /// Each, at the prices before the first year.
    pub cost: f64,
    pub reported: i32,
    pub paid: i32,
}

/// A company and the inflation that it meets.
#[derive(Clone, Debug, PartialEq)]
pub struct Company {
    pub groups: Vec<ClaimGroup>,
    /// For each year shown. The first rate also holds before them, and the last after them.
    pub inflation: Vec<f64>,
    pub permissible_loss_ratio: f64,
    pub ratios_averaged: i32,
    pub experience_years: i32,
    pub trend_years: i32,
}

/// One year's results.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Year {
    pub ultimate: f64,
    pub carried: f64,
    pub required: f64,
    pub premium: f64,
    pub correct_premium: f64,
    pub calendar_year_loss: f64,
    pub accident_year_ratio: f64,
    pub calendar_year_ratio: f64,
}

impl Company {
    /// The age by which all claims are paid.
    pub fn last_age(&self) -> i32 {
        self.groups.iter().map(|group| group.paid).max().unwrap_or(0)
    }

    /// Prices in a year, counted from the first that is shown; those of the year before it are 1.
    fn price(&self, year: i32) -> f64 {
        let rate =
            |year: i32| 1.0 + self.inflation[(year.max(0) as usize).min(self.inflation.len() - 1)];
        (0..=year).map(rate).product::<f64>() / (year + 1..0).map(rate).product::<f64>()
    }

    /// An open claim stands at the current year's prices, and a paid one at those of its payment.
    fn amount(&self, accident_year: i32, age: i32, counts: fn(&ClaimGroup) -> i32) -> f64 {
        let groups = self.groups.iter().filter(|group| counts(group) <= age);
        groups
            .map(|group| group.count * group.cost * self.price(accident_year + age.min(group.paid)))
            .sum()
    }

    fn reported(&self, accident_year: i32, age: i32) -> f64 {
        self.amount(accident_year, age, |group| group.reported)
    }

    fn paid(&self, accident_year: i32, age: i32) -> f64 {
        self.amount(accident_year, age, |group| group.paid)
    }

    /// At a year's end, the estimated ultimate of the accident year of each age, by reported development.
    fn estimates(&self, year: i32, ages: i32) -> Vec<f64> {
        let ratio = |age: i32, back: i32| {
            self.reported(year - age - back, age + 1) / self.reported(year - age - back, age)
        };
        let average = |age| {
            (1..=self.ratios_averaged).map(|back| ratio(age, back)).sum::<f64>()
                / f64::from(self.ratios_averaged)
        };
        let factors: Vec<f64> = (0..self.last_age()).map(average).collect();
        (0..ages)
            .map(|age| {
                self.reported(year - age, age) * factors.iter().skip(age as usize).product::<f64>()
            })
            .collect()
    }

    fn carried(&self, year: i32) -> f64 {
        (0..)
            .zip(self.estimates(year, self.last_age()))
            .map(|(age, estimate)| estimate - self.paid(year - age, age))
            .sum()
    }

    fn paid_in(&self, year: i32) -> f64 {
        self.groups.iter().map(|group| group.count * group.cost).sum::<f64>() * self.price(year)
    }

    /// Each year that is shown.
    pub fn years(&self) -> Vec<Year> {
        let year = |year: i32| {
            // The same claims are paid every year, so their average cost moves as their total does.
            let trend = libm::pow(
                self.paid_in(year - 1) / self.paid_in(year - 1 - self.trend_years),
                1.0 / f64::from(self.trend_years),
            );
            let trended = (1..)
                .zip(self.estimates(year - 1, self.experience_years))
                .map(|(back, estimate)| estimate * libm::pow(trend, f64::from(back)));
            let premium = trended.sum::<f64>()
                / f64::from(self.experience_years)
                / self.permissible_loss_ratio;
            let (ultimate, carried) = (self.paid(year, self.last_age()), self.carried(year));
            let calendar_year_loss = self.paid_in(year) + carried - self.carried(year - 1);
            Year {
                ultimate,
                carried,
                required: (0..self.last_age())
                    .map(|age| self.paid(year - age, self.last_age()) - self.paid(year - age, age))
                    .sum(),
                premium,
                correct_premium: ultimate / self.permissible_loss_ratio,
                calendar_year_loss,
                accident_year_ratio: ultimate / premium,
                calendar_year_ratio: calendar_year_loss / premium,
            }
        };
        (0..self.inflation.len() as i32).map(year).collect()
    }

    /// Carried less required in each year, had this many link ratios been averaged.
    pub fn reserve_errors(&self, ratios_averaged: i32) -> Vec<f64> {
        Self { ratios_averaged, ..self.clone() }
            .years()
            .iter()
            .map(|year| year.carried - year.required)
            .collect()
    }
}
