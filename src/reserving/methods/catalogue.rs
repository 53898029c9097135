//! The list of methods, and their names.

use crate::triangle::Measure;

/// A way of estimating the ultimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    ChainLadder,
    ExpectedLoss,
    BornhuetterFerguson,
    Benktander,
    CapeCod,
    FrequencySeverity,
    CaseDevelopment,
    BerquistSherman,
    RosenbergHalpert,
    SettlementAdjusted,
    InflationAdjusted,
    Separation,
}

impl Method {
    /// Every method, with its name for a reader and its key in the JSON result.
    pub const ALL: [(Self, &str, &str); 12] = [
        (Self::ChainLadder, "chain ladder", "chain_ladder"),
        (Self::ExpectedLoss, "expected loss", "expected_loss"),
        (Self::BornhuetterFerguson, "Bornhuetter-Ferguson", "bornhuetter_ferguson"),
        (Self::Benktander, "Benktander", "benktander"),
        (Self::CapeCod, "Cape Cod", "cape_cod"),
        (Self::FrequencySeverity, "frequency and severity", "frequency_severity"),
        (Self::CaseDevelopment, "case development", "case_outstanding"),
        (Self::BerquistSherman, "Berquist-Sherman", "berquist_sherman"),
        (Self::RosenbergHalpert, "Rosenberg-Halpert", "rosenberg_halpert"),
        (Self::SettlementAdjusted, "settlement adjusted", "berquist_sherman"),
        (Self::InflationAdjusted, "inflation adjusted", "inflation_adjusted"),
        (Self::Separation, "separation", "separation"),
    ];

    /// Its name for a reader.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// This method applied to a measure's triangle.
    pub fn on(self, measure: Measure) -> Projection {
        Projection { measure, method: self }
    }

    /// Its stable name in the Record tab. In the JSON result, Berquist and Sherman's two methods share one.
    pub fn lasting_key(self) -> &'static str {
        if self == Self::SettlementAdjusted { "settlement_adjusted" } else { self.key() }
    }

    /// Its key in the JSON result.
    pub fn key(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}

/// A method applied to the triangle of one measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Projection {
    pub measure: Measure,
    pub method: Method,
}

impl Projection {
    /// Every method on every measure.
    pub fn all() -> impl Iterator<Item = Self> {
        Measure::ALL
            .into_iter()
            .flat_map(|measure| Method::ALL.map(|(method, ..)| method.on(measure)))
    }

    /// Its name, as in "Paid chain ladder".
    pub fn name(self) -> String {
        let measure = if self.measure == Measure::Loss { "Loss" } else { self.measure.name() };
        format!("{measure} {}", self.method.name())
    }
}
