//! The main figures of a run, by which it is recorded, verified and compared with another.

macro_rules! kinds {
    ($($kind:ident $key:literal,)*) => {
        /// What a figure measures.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum FigureKind {
            $($kind,)*
            /// One that another release recorded, by its key.
            Other(String),
        }

        impl FigureKind {
            /// Its stable name in the Record tab.
            pub fn key(&self) -> &str {
                match self {
                    $(Self::$kind => $key,)*
                    Self::Other(key) => key,
                }
            }

            /// The kind that has this key.
            pub fn from_key(key: &str) -> Self {
                match key {
                    $($key => Self::$kind,)*
                    other => Self::Other(other.to_owned()),
                }
            }
        }
    };
}

kinds! {
    Unpaid "unpaid",
    RangeLow "range_low",
    RangeHigh "range_high",
    PresentValue "present_value",
    NominalMean "nominal_mean",
    NominalSd "nominal_sd",
    NominalP5 "nominal_p5",
    NominalP25 "nominal_p25",
    NominalP75 "nominal_p75",
    NominalP95 "nominal_p95",
    EconomicMean "economic_mean",
    EconomicSd "economic_sd",
    EconomicP5 "economic_p5",
    EconomicP25 "economic_p25",
    EconomicP75 "economic_p75",
    EconomicP95 "economic_p95",
    UlaeReserve "ulae_reserve",
    RateChange "rate_change",
    SeverityTrend "severity_trend",
    LossRatedRatio "loss_rated_ratio",
    BurningCost "burning_cost",
    CyclePeak "cycle_peak",
}

impl FigureKind {
    /// Those that give a reserve's range.
    pub const OF_RANGE: [Self; 3] = [Self::RangeLow, Self::RangeHigh, Self::PresentValue];
    /// The range model's mean, standard deviation and four percentiles, nominal and then economic.
    pub const OF_OPEN_CLAIMS: [[Self; 6]; 2] = [
        [
            Self::NominalMean,
            Self::NominalSd,
            Self::NominalP5,
            Self::NominalP25,
            Self::NominalP75,
            Self::NominalP95,
        ],
        [
            Self::EconomicMean,
            Self::EconomicSd,
            Self::EconomicP5,
            Self::EconomicP25,
            Self::EconomicP75,
            Self::EconomicP95,
        ],
    ];

    /// A figure of this kind.
    pub fn figure(self, subject: &str, value: f64) -> Figure {
        Figure { kind: self, subject: subject.to_owned(), value }
    }

    /// Its name for a reader.
    pub fn label(&self) -> &str {
        match self {
            Self::Unpaid => "Reserve",
            Self::RangeLow => "90% range from",
            Self::RangeHigh => "90% range to",
            Self::PresentValue => "Worth today",
            Self::NominalMean => "Nominal value, mean",
            Self::NominalSd => "Nominal value, standard deviation",
            Self::NominalP5 => "Nominal value, 5%",
            Self::NominalP25 => "Nominal value, 25%",
            Self::NominalP75 => "Nominal value, 75%",
            Self::NominalP95 => "Nominal value, 95%",
            Self::EconomicMean => "Economic value, mean",
            Self::EconomicSd => "Economic value, standard deviation",
            Self::EconomicP5 => "Economic value, 5%",
            Self::EconomicP25 => "Economic value, 25%",
            Self::EconomicP75 => "Economic value, 75%",
            Self::EconomicP95 => "Economic value, 95%",
            Self::UlaeReserve => "ULAE reserve",
            Self::RateChange => "Rate change",
            Self::SeverityTrend => "Severity trend at a constant mix",
            Self::LossRatedRatio => "Loss-rated loss ratio to the horizon",
            Self::BurningCost => "Trended burning cost",
            Self::CyclePeak => "Highest loss ratio in the inflation cycle",
            Self::Other(key) => key,
        }
    }

    /// Whether it is a reserve, which every release records.
    pub fn is_reserve(&self) -> bool {
        matches!(self, Self::Unpaid | Self::NominalMean | Self::UlaeReserve)
    }

    /// Whether it is a rate or a ratio, and not an amount.
    pub fn is_rate(&self) -> bool {
        matches!(
            self,
            Self::RateChange
                | Self::SeverityTrend
                | Self::LossRatedRatio
                | Self::BurningCost
                | Self::CyclePeak
        )
    }
}

/// One figure.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub kind: FigureKind,
    /// The segment or book that it is about; empty for the whole.
    pub subject: String,
    pub value: f64,
}

impl Figure {
    /// Whether another run's figure measures the same thing.
    pub fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && self.subject == other.subject
    }

    /// Its name for a reader, with its subject.
    pub fn label(&self) -> String {
        match (&self.kind, self.subject.as_str()) {
            (FigureKind::Unpaid, "") => "Total reserve".into(),
            (kind, "") => kind.label().into(),
            (kind, subject) => format!("{}, {subject}", kind.label()),
        }
    }
}
