//! The groups that settings stand in.

use crate::study::field::plain;

/// A group of settings under one heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Reading,
    Reserving,
    Ranges,
    Ratemaking,
    Ulae,
    LossRating,
    Cycle,
    Losses,
    Interest,
    Inflation,
    Simulation,
    Decay,
    FixedClaim,
    Workbook,
}

impl Section {
    /// Each section, its heading, its prefix, and the words by which another heading is known for it.
    const ALL: &[(Self, &str, &str, &[&str])] = &[
        (Self::Reading, "Reading Triangles", "Reading", &["reading"]),
        (Self::Reserving, "Reserving", "Reserving", &["reserving", "development", "selection"]),
        (Self::Ranges, "Reserve Ranges", "Ranges", &["reserverange"]),
        (Self::Ratemaking, "Rate Indication", "Ratemaking", &["rateindication", "ratemaking"]),
        (Self::Ulae, "ULAE", "ULAE", &["ulae"]),
        (Self::LossRating, "Loss Rating", "Loss Rating", &["lossrating"]),
        (Self::Cycle, "Inflation Cycle", "Cycle", &["cycle"]),
        (Self::Losses, "Loss Model Parameters", "Loss", &["lossmodel", "severity"]),
        (
            Self::Interest,
            "Hull-White 2-Factor Nominal Interest Rate Model Parameters",
            "Interest",
            &["hullwhite", "interest"],
        ),
        (
            Self::Inflation,
            "Ornstein-Uhlenbeck Inflation Rate Model Parameters",
            "Inflation",
            &["ornstein", "inflation"],
        ),
        (Self::Simulation, "Simulation", "Simulation", &["simulation"]),
        (Self::Decay, "Decay Model: x(t+1) = (1-a)*x(t)", "Decay", &["decay"]),
        (
            Self::FixedClaim,
            "Fixed Claim Model: f(t) = k + (1-k-m)(t/T)^n",
            "Fixed Claim",
            &["fixedclaim"],
        ),
        (Self::Workbook, "Workbook", "Workbook", &["workbook"]),
    ];

    fn names(self) -> (&'static str, &'static str) {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or(("", ""), |entry| (entry.1, entry.2))
    }

    /// Its heading on an input sheet.
    pub fn heading(self) -> &'static str {
        self.names().0
    }

    /// What goes before a label that occurs in two sections.
    pub fn prefix(self) -> &'static str {
        self.names().1
    }

    /// The sections that a heading's words point to.
    pub fn named_in(heading: &str) -> Vec<Self> {
        let heading = plain(heading);
        let named =
            Self::ALL.iter().filter(|entry| entry.3.iter().any(|word| heading.contains(word)));
        named.map(|entry| entry.0).collect()
    }
}
