//! The reserve for unallocated loss adjustment expense (Kittel; Bill's review of him).

/// Yearly growth, or inflation, from this rate up decides which method suits a book.
pub const MATERIAL: f64 = 0.05;

/// A way of setting the reserve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    PaidToPaid,
    Kittel,
    Bill,
    Projection,
}

impl Method {
    /// Every method, with its word in the settings and its key in the JSON result.
    pub const ALL: [(Self, &str, &str); 4] = [
        (Self::PaidToPaid, "paid to paid", "paid_to_paid"),
        (Self::Kittel, "Kittel", "kittel"),
        (Self::Bill, "Bill's adjustment", "bill"),
        (Self::Projection, "projection", "projection"),
    ];
}

/// A book's figures. `T` is a number, or a number with the cells that it came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Book<T> {
    /// Paid ULAE, paid losses and incurred losses in each calendar year, oldest first.
    pub years: Vec<[T; 3]>,
    /// The latest year's payments on each accident year, newest first, with that year's exposure if known.
    pub payments: Vec<(T, Option<T>)>,
    /// The incurred losses that go with those payments.
    pub latest_incurred: T,
    /// At the end of the latest year.
    pub case_reserves: T,
    pub ibnr: T,
    /// Claims opened and closed in the latest year, and open and not yet reported at its end.
    pub counts: Option<[T; 4]>,
    /// Loss payments expected in each future year; empty where they are inferred from `payments`.
    pub run_off: Vec<T>,
    pub expense_inflation: T,
    /// Whether its one year is really all years to date, so that no annual statement can be followed from it.
    pub is_to_date: bool,
}

/// The terms that all books share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terms {
    /// The share of a claim's expense that is spent when it is opened; the rest is spent at closing.
    pub at_opening: f64,
    /// What a year of being open costs, as a share of opening and closing together.
    pub while_open: f64,
    /// The share of IBNR that is for claims not yet reported.
    pub pure_share: f64,
    /// The inflation that loss reserves already hold; `None` is the same as that of expenses.
    pub reserve_inflation: Option<f64>,
    /// The annual statement's shares for the current and the prior accident year. The rest goes by paid losses.
    pub statement_shares: [f64; 2],
    /// `None` takes the one that suits.
    pub method: Option<Method>,
}

/// The results for one book.
#[derive(Clone, Debug, PartialEq)]
pub struct Reserve {
    /// The ratio and the reserve of each method, in the order of [`Method::ALL`]; `None` without payments by accident year.
    pub methods: [Option<(f64, f64)>; 4],
    pub suited: Method,
    pub selected: Method,
    /// The latest year's ULAE as the annual statement spreads it over accident years, newest first.
    pub allocation: Vec<f64>,
    /// What the annual statement will go on to charge to the accident years that are open now.
    pub statement_development: f64,
}

impl<T> Book<T> {
    /// The same book with each figure changed.
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Book<U> {
        Book {
            years: self.years.iter().map(|year| year.each_ref().map(&change)).collect(),
            payments: self
                .payments
                .iter()
                .map(|(paid, exposure)| (change(paid), exposure.as_ref().map(&change)))
                .collect(),
            latest_incurred: change(&self.latest_incurred),
            case_reserves: change(&self.case_reserves),
            ibnr: change(&self.ibnr),
            counts: self.counts.as_ref().map(|counts| counts.each_ref().map(&change)),
            run_off: self.run_off.iter().map(&change).collect(),
            expense_inflation: change(&self.expense_inflation),
            is_to_date: self.is_to_date,
        }
    }

    /// Whether every accident year has its exposure.
    pub fn has_exposure(&self) -> bool {
        !self.payments.is_empty() && self.payments.iter().all(|(_, exposure)| exposure.is_some())
    }
}

impl Book<f64> {
    /// The latest year's payments as they would have been at today's exposure.
    fn adjusted_payments(&self) -> Vec<f64> {
        let now = self.payments.first().and_then(|latest| latest.1).filter(|_| self.has_exposure());
        self.payments
            .iter()
            .map(|(paid, then)| paid * now.zip(*then).map_or(1.0, |(now, then)| now / then))
            .collect()
    }

    /// The share of what is open that is paid in each future year; empty if nothing tells.
    fn run_off_shares(&self) -> Vec<f64> {
        // In a steady book, what is paid i years from now is all that this year's pattern puts at age i or later.
        let pattern = self.adjusted_payments();
        let amounts = if self.run_off.is_empty() {
            (1..pattern.len()).map(|year| pattern[year..].iter().sum()).collect()
        } else {
            self.run_off.clone()
        };
        let total: f64 = amounts.iter().sum();
        amounts.iter().map(|amount| if total > 0.0 { amount / total } else { 0.0 }).collect()
    }

    /// The cost of a unit of work, and that of the work still to do.
    fn project(&self, terms: &Terms) -> Option<(f64, f64)> {
        let (shares, [ulae, paid, incurred]) =
            (Some(self.run_off_shares()).filter(|shares| !shares.is_empty())?, *self.years.last()?);
        let unreported = self.ibnr * terms.pure_share;
        let [opened, closed, open, unreported] = self.counts.unwrap_or([
            incurred,
            paid,
            self.case_reserves + self.ibnr - unreported,
            unreported,
        ]);
        let unit = ulae
            / (terms.at_opening * opened
                + terms.while_open * open
                + (1.0 - terms.at_opening) * closed);
        // Counts hold no inflation. Loss reserves hold their own, which must not be counted twice.
        let held = if self.counts.is_some() {
            0.0
        } else {
            terms.reserve_inflation.unwrap_or(self.expense_inflation)
        };
        let (mut left, mut cost) = (1.0, 0.0);
        for (year, share) in (1..).zip(shares) {
            left -= share;
            let opening = if year == 1 { terms.at_opening * unreported } else { 0.0 };
            let work = opening
                + (open + unreported)
                    * ((1.0 - terms.at_opening) * share + terms.while_open * left);
            cost += unit
                * work
                * libm::pow((1.0 + self.expense_inflation) / (1.0 + held), f64::from(year));
        }
        Some((unit, cost))
    }

    /// Every method's reserve.
    pub fn reserve(&self, terms: &Terms) -> Reserve {
        let [ulae, paid, incurred] =
            [0, 1, 2].map(|k| self.years.iter().map(|year| year[k]).sum::<f64>());
        let (unreported, unpaid) = (self.ibnr * terms.pure_share, self.case_reserves + self.ibnr);
        let at = |ratio: f64| {
            (ratio, ratio * (unreported + (1.0 - terms.at_opening) * (unpaid - unreported)))
        };
        let kittel = ulae / ((paid + incurred) / 2.0);
        let adjusted: f64 = self.adjusted_payments().iter().sum();
        let bill = self
            .has_exposure()
            .then(|| at(kittel * (adjusted + self.latest_incurred) / 2.0 / adjusted));
        let methods = [Some(at(ulae / paid)), Some(at(kittel)), bill, self.project(terms)];

        let growth = match self.payments[..] {
            [(_, Some(now)), (_, Some(before)), ..] => now / before - 1.0,
            // Without exposure, incurred losses that run ahead of paid are the only sign of growth.
            _ => incurred / paid - 1.0,
        };
        let suited = match (
            growth.abs() >= MATERIAL,
            self.expense_inflation >= MATERIAL && bill.is_some(),
        ) {
            (false, _) => Method::PaidToPaid,
            (true, false) => Method::Kittel,
            (true, true) => Method::Bill,
        };
        let ([current, prior], latest) =
            (terms.statement_shares, self.years.last().map_or(0.0, |year| year[0]));
        let paid_in_latest: f64 = self.payments.iter().map(|payment| payment.0).sum();
        let share = |(age, payment): (usize, &(f64, _))| {
            [current, prior].get(age).unwrap_or(&0.0)
                + (1.0 - current - prior) * payment.0 / paid_in_latest
        };
        Reserve {
            methods,
            suited,
            selected: terms
                .method
                .filter(|method| methods[*method as usize].is_some())
                .unwrap_or(suited),
            allocation: self
                .payments
                .iter()
                .enumerate()
                .map(|payment| latest * share(payment))
                .collect(),
            // While the paid to paid ratio holds, the share by paid losses follows the reserves as they run off.
            statement_development: (1.0 - current - prior) * ulae / paid * unpaid
                + prior * latest * (1.0 + growth) * (1.0 + self.expense_inflation),
        }
    }
}

impl Reserve {
    /// The selected reserve.
    pub fn amount(&self) -> f64 {
        self.methods[self.selected as usize].map_or(0.0, |method| method.1)
    }

    /// ULAE as a share of losses, for pricing. The projection's unit may be a claim, so it lends Kittel's.
    pub fn ratio(&self) -> f64 {
        let method =
            if self.selected == Method::Projection { Method::Kittel } else { self.selected };
        self.methods[method as usize].map_or(0.0, |method| method.0)
    }
}
