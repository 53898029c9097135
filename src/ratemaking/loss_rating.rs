//! Loss rating: how a premium set from past losses lags inflation (Ferguson), and a layer's burning cost.

/// A scheme that charges the average excess loss of the last years, times a factor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scheme {
    /// In the first year of experience.
    pub gross_loss: f64,
    pub inflation: f64,
    pub retention: f64,
    pub conversion_factor: f64,
    pub experience_years: usize,
}

impl Scheme {
    fn excess(&self, year: usize) -> f64 {
        (self.gross_loss * libm::pow(1.0 + self.inflation, year as f64) - self.retention).max(0.0)
    }

    /// The loss ratio over the first `years` rated years; `None` if they bring no premium.
    pub fn loss_ratio(&self, years: usize) -> Option<f64> {
        let (n, rated) =
            (self.experience_years, self.experience_years..self.experience_years + years);
        let premium = |year: usize| {
            (year - n..year).map(|past| self.excess(past)).sum::<f64>() / n as f64
                * self.conversion_factor
        };
        let premium: f64 = rated.clone().map(premium).sum();
        (premium > 0.0).then(|| rated.map(|year| self.excess(year)).sum::<f64>() / premium)
    }

    /// What the loss ratio tends to; `None` where losses end up below the retention for good.
    pub fn limit(&self) -> Option<f64> {
        let (n, growth) = (self.experience_years as f64, 1.0 + self.inflation);
        let accumulated =
            if self.inflation == 0.0 { n } else { (libm::pow(growth, n) - 1.0) / self.inflation };
        let lasts = self.inflation > 0.0
            || self.retention == 0.0
            || self.inflation == 0.0 && self.gross_loss > self.retention;
        lasts.then(|| n * libm::pow(growth, n) / (accumulated * self.conversion_factor))
    }

    /// The conversion factor that gives a target loss ratio over some years.
    pub fn factor_for(&self, target: f64, years: usize) -> Option<f64> {
        Some(self.loss_ratio(years)? * self.conversion_factor / target)
    }
}

/// A layer, and how past figures are brought to the year that is rated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    pub retention: f64,
    pub limit: Option<f64>,
    pub inflation: f64,
    pub premium_trend: f64,
    pub rating_year: f64,
}

/// A year's subject premium, its factor to ultimate in the layer, and its losses from the ground up.
#[derive(Clone, Debug, PartialEq)]
pub struct LayerYear {
    pub year: f64,
    pub premium: f64,
    pub development: f64,
    pub losses: Vec<f64>,
}

/// Losses in the layer as a share of subject premium.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BurningCost {
    pub plain: f64,
    /// With each loss trended before the layer is applied, and developed.
    pub trended: f64,
}

impl Layer {
    /// The burning costs over some years.
    pub fn burning_cost(&self, years: &[LayerYear]) -> BurningCost {
        let within =
            |loss: f64| (loss - self.retention).max(0.0).min(self.limit.unwrap_or(f64::INFINITY));
        let growth =
            |rate: f64, year: &LayerYear| libm::pow(1.0 + rate, self.rating_year - year.year);
        let total = |figure: &dyn Fn(&LayerYear) -> f64| years.iter().map(figure).sum::<f64>();
        let trended = |year: &LayerYear| {
            year.losses.iter().map(|loss| within(loss * growth(self.inflation, year))).sum::<f64>()
                * year.development
        };
        BurningCost {
            plain: total(&|year| year.losses.iter().copied().map(within).sum())
                / total(&|year| year.premium),
            trended: total(&trended)
                / total(&|year| year.premium * growth(self.premium_trend, year)),
        }
    }
}

impl BurningCost {
    /// How much of the true cost the plain one leaves out.
    pub fn shortfall(&self) -> Option<f64> {
        (self.trended > 0.0).then(|| 1.0 - self.plain / self.trended)
    }
}
