//! The types that settings have past the reader, and the words for their values.

use crate::economy::Correlation;
use crate::reserving::development::Average;
use crate::reserving::mack::LastSigma;
use crate::reserving::tail::Tail;
use crate::simulation::severity::Distribution;
use crate::study::field::{Field, Value};
use crate::triangle::Measure;
use crate::ulae;

/// A type that a setting can have.
pub trait Typed: Sized {
    /// The words for its values. Other spellings of a word follow it after a `|`.
    const WORDS: &[&str] = &[];

    /// From a value that the setting's field has accepted.
    fn from_value(value: &Value) -> Option<Self>;

    /// As the Input tab shows it.
    fn to_value(&self, field: &Field) -> Value;
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Typed for $number {
            fn from_value(value: &Value) -> Option<Self> {
                value.number().map(|number| number as Self)
            }

            fn to_value(&self, _: &Field) -> Value {
                Value::Number(*self as f64)
            }
        }

        /// A number, or the field's one word for doing without it.
        impl Typed for Option<$number> {
            fn from_value(value: &Value) -> Option<Self> {
                Some(<$number>::from_value(value))
            }

            fn to_value(&self, field: &Field) -> Value {
                let word = || Value::Word(field.choices().next().unwrap_or_default());
                self.map_or_else(word, |number| number.to_value(field))
            }
        }
    )*};
}
numbers!(f64, u32, u64, usize);

fn first_spelling(word: &'static str) -> &'static str {
    word.split_once('|').map_or(word, |(first, _)| first)
}

/// Declares the word for each of a type's values, and the variant for a number or a text if it has one.
macro_rules! words {
    ($type:ty: $([$($value:tt)*] $word:literal),* $(; $kind:ident => $other:ident)?) => {
        impl Typed for $type {
            const WORDS: &[&str] = &[$($word),*];

            fn from_value(value: &Value) -> Option<Self> {
                match value {
                    $(Value::Word(word) if *word == first_spelling($word) => Some($($value)*),)*
                    $(Value::$kind(other) => Some(Self::$other(other.to_owned())),)?
                    _ => None,
                }
            }

            fn to_value(&self, _: &Field) -> Value {
                match self {
                    $($($value)* => Value::Word(first_spelling($word)),)*
                    $(Self::$other(other) => Value::$kind(other.to_owned()),)?
                }
            }
        }
    };
}

/// What a setting names in the input, such as a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Named {
    Detected,
    None,
    Text(String),
}

/// Whether a triangle holds amounts to date, or amounts in each period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Cumulative,
    Incremental,
}

/// What a triangle holds if no title says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnnamedMeasure {
    Loss,
    Paid,
    Reported,
}

impl From<UnnamedMeasure> for Measure {
    fn from(measure: UnnamedMeasure) -> Self {
        match measure {
            UnnamedMeasure::Loss => Self::Loss,
            UnnamedMeasure::Paid => Self::Paid,
            UnnamedMeasure::Reported => Self::Reported,
        }
    }
}

/// The length of a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Period {
    Year = 12,
    Half = 6,
    Quarter = 3,
    Month = 1,
}

impl Period {
    /// Its length in months.
    pub fn months(self) -> u32 {
        self as u32
    }
}

/// The mark before the decimals of a number typed as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// The order within a date typed as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// What becomes of a triangle in which some origins end before the valuation date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnevenDiagonal {
    Refuse,
    Accept,
}

/// The segments that get tabs of their own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DetailSegments {
    All,
    None,
    Listed(String),
}

/// How the range model's claims settle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SettlementType {
    Decay,
    Fixed,
    Uniform,
    Pattern,
}

/// Which parameters are taken from the fit to the claim cost history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fitted {
    None,
    Regression,
    MeanReversion,
    Both,
}

/// When in a step its share of a claim is priced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepTiming {
    Published,
    Midpoint,
}

words!(bool: [true] "yes|y|x|true|1|on", [false] "no|n|false|0|off");
words!(Named: [Self::Detected] "detected|auto|automatic", [Self::None] "none"; Text => Text);
words!(Option<Basis>: [None] "detected|auto|automatic",
    [Some(Basis::Cumulative)] "cumulative", [Some(Basis::Incremental)] "incremental");
words!(UnnamedMeasure: [Self::Loss] "loss", [Self::Paid] "paid", [Self::Reported] "reported|incurred");
words!(Option<Period>: [None] "detected|auto|automatic",
    [Some(Period::Year)] "year|yearly|annual", [Some(Period::Half)] "half|half year|half yearly",
    [Some(Period::Quarter)] "quarter|quarterly", [Some(Period::Month)] "month|monthly");
words!(Option<DecimalMark>: [None] "detected|auto|automatic",
    [Some(DecimalMark::Point)] "point|dot|period", [Some(DecimalMark::Comma)] "comma");
words!(Option<DateOrder>: [None] "detected|auto|automatic",
    [Some(DateOrder::DayFirst)] "day first|dmy", [Some(DateOrder::MonthFirst)] "month first|mdy");
words!(UnevenDiagonal: [Self::Refuse] "refuse|no", [Self::Accept] "accept|yes");
words!(Average: [Self::Volume] "volume|volume weighted|weighted", [Self::Simple] "simple|straight",
    [Self::Regression] "regression", [Self::Geometric] "geometric", [Self::Latest] "latest");
words!(Tail: [Self::None] "none|no", [Self::Exponential] "exponential",
    [Self::InversePower] "inverse power", [Self::Bondy] "bondy"; Number => Given);
words!(DetailSegments: [Self::All] "all", [Self::None] "none"; Text => Listed);
words!(LastSigma: [Self::Mack] "mack|macks rule", [Self::LogLinear] "log-linear");
words!(Option<ulae::Method>: [None] "best suited|suited",
    [Some(ulae::Method::PaidToPaid)] "paid to paid", [Some(ulae::Method::Kittel)] "Kittel|Kittels",
    [Some(ulae::Method::Bill)] "Bill's adjustment|Bill", [Some(ulae::Method::Projection)] "projection");
words!(Distribution: [Self::Lognormal] "Lognormal|log normal", [Self::Normal] "Normal|Gaussian",
    [Self::Gamma] "Gamma", [Self::Pareto] "Pareto");
words!(SettlementType: [Self::Decay] "Decay Model|decay",
    [Self::Fixed] "Fixed|fixed time|fixed settlement", [Self::Uniform] "Uniform|even",
    [Self::Pattern] "Payment Pattern|pattern|table|payment pattern table");
words!(Correlation: [Self::CommonFactor] "common factor|common|published", [Self::Direct] "direct");
words!(Fitted: [Self::None] "no|none|false|0", [Self::Regression] "regression",
    [Self::MeanReversion] "mean reversion", [Self::Both] "both|yes|true|x|all|1");
words!(StepTiming: [Self::Published] "published|as published", [Self::Midpoint] "midpoint|middle|mid");
