//! One column of a long table: what its heading says, and what a sample of its cells holds.

use std::collections::HashSet;

use crate::input::grid::{Datum, Line};
use crate::input::number::{self, Decimal};
use crate::input::triangles::axes::age;
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::periods::{self, Style, When};
use crate::input::triangles::words::{DEVELOPMENT, PERIOD, TOTAL, Words};

pub const VALUATION: &str = "valuation val evaluation eval calendar cal cy asof statement inventaire bilan kalender* calendario accounting financial";
pub const TRANSACTION: &str = "transaction* trans txn payment* paid pay paiement* reglement* zahlung* pago booking buchung* movement";
pub const CLOSING: &str = "close closed closing settlement settled cloture cierre";
pub const REPORTING: &str = "report* notif*";
pub const LINE: &str =
    "lob line segment class product coverage cover branch* branche ramo sparte portfolio peril";
pub const CODE: &str = "code *code id company group entity region state territory key";

/// A column and a sample of it.
#[derive(Clone, Debug)]
pub struct Column<'a> {
    pub at: u32,
    pub heading: &'a str,
    pub words: Words,
    /// The columns whose amounts are added to its own, with their headings.
    pub added: Vec<(u32, &'a str)>,
    sample: Vec<Datum<'a>>,
}

/// A heading's words. The literature's indices stand for origin and development.
pub fn words_of(heading: &str) -> Words {
    Words::of(match heading {
        "i" | "w" => "origin",
        "j" | "k" | "d" => "development",
        other => other,
    })
}

impl<'a> Column<'a> {
    /// The column under a heading, going by some of its rows.
    pub fn of((at, heading): (u32, &'a str), rows: &[Line<'a>]) -> Self {
        let sample = rows.iter().filter_map(|line| line.get(at)).collect();
        Self { at, heading, words: words_of(heading), added: Vec::new(), sample }
    }

    /// How many of the sampled rows have a cell in it.
    pub fn filled(&self) -> usize {
        self.sample.len()
    }

    /// Whether seven in ten of its cells pass a test. Subtotals' labels and repeated headings do not count against it.
    pub fn mostly(&self, test: impl Fn(Datum) -> bool) -> bool {
        let passing = self.sample.iter().filter(|datum| test(**datum)).count();
        let is_aside = |text: &&str| *text == self.heading || Words::of(text).has(TOTAL);
        let aside = || self.sample.iter().filter_map(|datum| datum.text()).filter(is_aside).count();
        passing > 0
            && (10 * passing >= 7 * self.filled() || 10 * passing >= 7 * (self.filled() - aside()))
    }

    /// The same, for a test of a cell's words.
    pub fn mostly_says(&self, test: impl Fn(&Words) -> bool) -> bool {
        self.mostly(|datum| datum.text().is_some_and(|text| test(&Words::of(text))))
    }

    /// Whether its numbers are Excel's for days.
    pub fn has_serials(&self) -> bool {
        self.words.has("date* fecha datum")
            && self.mostly(|datum| matches!(datum, Datum::Number(20_000.0..80_000.0)))
    }

    /// Whether it holds periods or dates.
    pub fn has_times(&self) -> bool {
        self.has_serials() || self.mostly(|datum| periods::parse_any(datum).is_some())
    }

    /// Whether it counts periods.
    pub fn has_ages(&self) -> bool {
        !self.has_times()
            && self
                .mostly(|datum| age(datum).is_some_and(|(number, _)| (4.0 * number).fract() == 0.0))
    }

    /// Whether its dates fall on any day, as those of single claims do.
    pub fn has_days(&self) -> bool {
        let style = Style { serial: self.has_serials(), ..Style::default() };
        let is_mid_month = |datum: &&Datum| {
            periods::parse(**datum, style)
                .or_else(|| periods::parse_any(**datum))
                .is_some_and(|when| !When::is_boundary(when))
        };
        3 * self.sample.iter().filter(is_mid_month).count() > self.sample.len()
    }

    /// Whether its heading names a time after the origin.
    pub fn is_later(&self) -> bool {
        [DEVELOPMENT, VALUATION, TRANSACTION, CLOSING, REPORTING]
            .iter()
            .any(|list| self.words.has(list))
    }

    /// Whether it holds numbers.
    pub fn is_numeric(&self) -> bool {
        let is_no_word = |datum: Datum| {
            is_figure(datum)
                || datum.text().is_some_and(|text| text.len() < 4)
                || matches!(datum, Datum::Unsaved | Datum::Error(_))
        };
        self.mostly(is_no_word)
            && self.sample.iter().any(|datum| is_figure(*datum) || *datum == Datum::Unsaved)
            && !self.words.has("date*")
    }

    /// Whether it may hold the amounts or counts of a triangle.
    pub fn is_amount(&self) -> bool {
        self.is_numeric()
            && !self.words.is_derived()
            && !self.heading.contains('%')
            && !self.words.has("ceded limit deductible id no ref opening beginning")
    }

    /// Whether it holds amounts, but not under a heading for codes or times.
    pub fn is_plain_amount(&self) -> bool {
        self.is_amount() && !self.words.has(CODE) && !self.is_later() && !self.words.has(PERIOD)
    }

    /// Whether it numbers claims.
    pub fn has_ids(&self, rows: usize) -> bool {
        self.words.has("claim* sinistre schaden* siniestro")
            && self.words.has("no number id ref* num nr")
            && !self.words.has("of")
            && (2 * self.distinct() > rows.min(8) || self.distinct() > 1 && !self.is_numeric())
    }

    /// Of several columns for one measure, the highest is read: net, then total or cumulative, then plain.
    pub fn preference(&self) -> u8 {
        let words = &self.words;
        let is_whole = words.has("total") || words.says_cumulative() == Some(true);
        // "Total Salvage Paid" is the total of something else.
        let is_aside = words.has("salvage subro* recover* commission* lines") && !words.has("of")
            || words.has("expense* alae lae dcc") && !words.has("loss* claim* indemnity");
        u8::from(!is_aside) * (4 * u8::from(words.has("net")) + 2 * u8::from(is_whole) + 1)
            + 1
            + u8::from(words.all().len() < 3)
    }

    /// Whether two columns of one measure hold different parts of it, and not two views of the whole.
    pub fn is_beside(&self, other: &Self) -> bool {
        let view =
            |words: &Words| (words.has("total"), words.reinsurance(), words.says_cumulative());
        view(&self.words) == view(&other.words)
    }

    /// The texts in the sample.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.sample.iter().filter_map(|datum| datum.text())
    }

    /// How many different values the sample has.
    pub fn distinct(&self) -> usize {
        self.sample.iter().map(|datum| datum.label()).collect::<HashSet<_>>().len()
    }

    /// The sample's largest number.
    pub fn largest(&self) -> f64 {
        self.sample
            .iter()
            .filter_map(|datum| number::parse(&datum.label(), Decimal::Point))
            .fold(0.0, f64::max)
    }
}
