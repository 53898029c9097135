//! What a setting, or a column of a table, is called and may hold.

use std::fmt;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A label reduced to its letters and digits, in lower case and without accents.
pub fn plain(label: &str) -> String {
    if label.is_ascii() {
        return label
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .map(|c| c.to_ascii_lowercase())
            .collect();
    }
    label
        .nfkd()
        .flat_map(char::to_lowercase)
        .filter(|c| c.is_alphanumeric() && !is_combining_mark(*c))
        .collect()
}

/// A user's text in quotation marks, cut short if it is long.
pub fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// An accepted value.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    /// One of the field's words, in its first spelling.
    Word(&'static str),
    Text(String),
}

impl Value {
    /// The number, if it is one.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Word(word) => f.write_str(word),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// The kind of value that a field takes besides its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Its words alone.
    Words,
    Text,
    Whole,
    /// A whole number with no thousands separator, such as a year.
    Serial,
    Number,
    Amount,
    /// A fraction, shown as a percentage.
    Rate,
    /// Excel's number for a day.
    Date,
}

/// The declaration of a setting or a column.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub label: &'static str,
    pub other_labels: &'static [&'static str],
    pub kind: Kind,
    pub low: f64,
    pub high: f64,
    /// Whether `low` itself is refused.
    pub above_low: bool,
    /// The words that it accepts. Other spellings of a word follow it after a `|`.
    pub words: &'static [&'static str],
    pub help: &'static str,
}

impl Field {
    /// A field that takes any value of its kind.
    pub const fn new(kind: Kind, label: &'static str, help: &'static str) -> Self {
        Self {
            label,
            other_labels: &[],
            kind,
            low: -1e15,
            high: 1e15,
            above_low: false,
            words: &[],
            help,
        }
    }

    /// From `low` to `high`, both included.
    pub const fn between(self, low: f64, high: f64) -> Self {
        Self { low, high, ..self }
    }

    /// Above zero, and up to `high`.
    pub const fn positive(self, high: f64) -> Self {
        Self { low: 0.0, high, above_low: true, ..self }
    }

    /// Also known by these labels.
    pub const fn also(self, other_labels: &'static [&'static str]) -> Self {
        Self { other_labels, ..self }
    }

    /// Also accepts these words.
    pub const fn words(self, words: &'static [&'static str]) -> Self {
        Self { words, ..self }
    }

    /// Every label that it goes by.
    pub fn labels(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.label).chain(self.other_labels.iter().copied())
    }

    /// Its words, each in its first spelling.
    pub fn choices(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.words.iter().filter_map(|spellings| spellings.split('|').next())
    }

    /// Whether it takes a number.
    pub fn is_numeric(&self) -> bool {
        !matches!(self.kind, Kind::Words | Kind::Text)
    }

    /// The word that some text spells, if any.
    pub fn word(&self, text: &str) -> Option<Value> {
        let text = plain(text);
        let spelled = |spellings: &&str| spellings.split('|').any(|word| plain(word) == text);
        self.words.iter().copied().find(spelled)?.split('|').next().map(Value::Word)
    }

    /// Accepts a number, or says what is wrong with it.
    pub fn accept(&self, number: f64) -> Result<Value, String> {
        let allows =
            |x: f64| (self.low..=self.high).contains(&x) && !(self.above_low && x == self.low);
        let whole = !matches!(self.kind, Kind::Whole | Kind::Serial) || number.fract() == 0.0;
        let is_day = self.kind != Kind::Date || (3000.0..140_000.0).contains(&number);
        if self.is_numeric() && allows(number) && whole && is_day {
            return Ok(Value::Number(number));
        }
        let found = if number.abs() < 1e15 { number.to_string() } else { format!("{number:e}") };
        let mut refusal = self.refusal(&found);
        if self.kind == Kind::Rate && allows(number / 100.0) {
            refusal += &format!(". If it is a percentage, write {found}%");
        }
        Err(refusal)
    }

    /// Says what was found and what is expected.
    pub fn refusal(&self, found: &str) -> String {
        format!("{} is {found}; expected {}", self.label, self.expected())
    }

    /// What it accepts, in words.
    pub fn expected(&self) -> String {
        let show = |bound: f64| match self.kind {
            Kind::Rate => format!("{}%", (bound * 1e4).round() / 100.0),
            Kind::Whole if bound >= 1e6 && bound % 1e6 == 0.0 => format!("{} million", bound / 1e6),
            _ => bound.to_string(),
        };
        let (low, high) = (show(self.low), show(self.high));
        let bounds = match (self.low > -1e15, self.above_low, self.high < 1e15) {
            (false, ..) => String::new(),
            (true, true, false) => format!(" above {low}"),
            (true, true, true) => format!(" above {low} and up to {high}"),
            (true, false, false) => format!(" of {low} or more"),
            (true, false, true) => format!(" from {low} to {high}"),
        };
        let kind = match self.kind {
            Kind::Words => None,
            Kind::Text => Some("text".to_owned()),
            Kind::Whole | Kind::Serial => Some(format!("a whole number{bounds}")),
            Kind::Number | Kind::Amount => Some(format!("a number{bounds}")),
            Kind::Rate => Some(format!("a rate{bounds}")),
            Kind::Date => Some("a date, such as 2025-07-01".to_owned()),
        };
        let mut options: Vec<String> = self.choices().map(quoted).chain(kind).collect();
        let last = options.pop().unwrap_or_default();
        if options.is_empty() { last } else { format!("{} or {last}", options.join(", ")) }
    }
}
