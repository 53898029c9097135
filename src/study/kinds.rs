//! The kinds of figure that a segment has, and its place in the books.

/// A figure for each origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ByOrigin {
    /// Earned premium; net where the input has both.
    Premium,
    Exposure,
    /// Adjusting and other payments to date, from Schedule P Part 1.
    AdjustingPaid,
}

impl ByOrigin {
    /// Every kind.
    pub const ALL: [Self; 3] = [Self::Premium, Self::Exposure, Self::AdjustingPaid];

    /// The kind that has this key.
    pub fn from_key(key: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.key() == key)
    }

    /// Its stable name in the Record tab.
    pub fn key(self) -> &'static str {
        match self {
            Self::Premium => "premium",
            Self::Exposure => "exposure",
            Self::AdjustingPaid => "adjusting_paid",
        }
    }

    /// Its name for a reader.
    pub fn name(self) -> &'static str {
        match self {
            Self::Premium => "Premium",
            Self::Exposure => "Exposure",
            Self::AdjustingPaid => "Adjusting and other paid",
        }
    }
}

/// A side of reinsurance. Nothing is ever added across sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Gross,
    Assumed,
    Ceded,
    Net,
}

impl Side {
    /// Each, with its word.
    pub const WORDS: [(Self, &str); 4] = [
        (Self::Gross, "gross"),
        (Self::Assumed, "assumed"),
        (Self::Ceded, "ceded"),
        (Self::Net, "net"),
    ];
}

/// A part of the cost of claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Component {
    Loss,
    Alae,
    LossAndAlae,
    /// With subrogation and other recoveries. It is never a reserve to add.
    Salvage,
}

impl Component {
    /// Each, with its word.
    pub const WORDS: [(Self, &str); 4] = [
        (Self::Loss, "loss"),
        (Self::Alae, "ALAE"),
        (Self::LossAndAlae, "loss and ALAE"),
        (Self::Salvage, "salvage"),
    ];
}
