//! An origin's premium or exposure, where each of its rows in a long table may have a figure.

/// The figures other than zero in one origin's rows.
#[derive(Clone, Copy, Default)]
pub struct Along {
    /// Each with its age's column. The latest, the sum and the count stop at the valuation date.
    first: Option<(Option<u16>, f64)>,
    latest: Option<(Option<u16>, f64)>,
    sum: f64,
    count: u32,
}

impl Along {
    /// Takes in a row's figure, which `is_known` at the valuation date or not.
    pub fn add(&mut self, column: Option<u16>, amount: f64, is_known: bool) {
        if amount == 0.0 {
            return;
        }
        self.first = self.first.filter(|first| first.0 <= column).or(Some((column, amount)));
        if is_known {
            self.latest =
                self.latest.filter(|latest| latest.0 >= column).or(Some((column, amount)));
            (self.sum, self.count) = (self.sum + amount, self.count + 1);
        }
    }

    /// The figure at the youngest age, which was known at any valuation date.
    pub fn first(&self) -> f64 {
        self.first.map_or(0.0, |first| first.1)
    }

    fn latest(&self) -> f64 {
        self.latest.map_or(self.first(), |latest| latest.1)
    }

    /// How to read a table's figures: as increments where they dwindle, as amounts to date where they grow, and else by the first.
    pub fn reading(all: &[Option<Self>]) -> fn(&Self) -> f64 {
        let several: Vec<&Self> = all.iter().flatten().filter(|along| along.count > 1).collect();
        let [first, latest] = [Self::first, Self::latest]
            .map(|figure| several.iter().copied().map(figure).sum::<f64>());
        // A calendar year's premium is the same on all rows of a diagonal, the newest origin's too.
        let is_by_calendar = all.array_windows().any(|pair| {
            matches!(pair, [Some(older), Some(newest)] if newest.count == 1 && older.latest() == newest.first() && older.first() != newest.first())
        });
        if is_by_calendar {
            Self::first
        } else if latest < 0.5 * first {
            |along| along.sum
        } else if latest > 1.2 * first {
            Self::latest
        } else {
            Self::first
        }
    }
}
