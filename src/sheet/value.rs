//! What a cell holds.

use std::sync::Arc;

/// A cell's value or a formula's result.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Blank,
    Number(f64),
    Text(Arc<str>),
    Bool(bool),
    /// Any of Excel's error values.
    Error,
}

impl Value {
    /// The number, if it is one.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// The number that arithmetic takes it for: a blank is 0, TRUE is 1, and text is an error.
    pub(super) fn operand(&self) -> Option<f64> {
        match self {
            Self::Blank => Some(0.0),
            Self::Number(number) => Some(*number),
            Self::Bool(flag) => Some(f64::from(u8::from(*flag))),
            Self::Text(_) | Self::Error => None,
        }
    }

    /// The text that `&` takes it for.
    pub fn joined(&self) -> Option<String> {
        match self {
            Self::Blank => Some(String::new()),
            Self::Number(number) => Some(number.to_string()),
            Self::Text(text) => Some(text.to_string()),
            Self::Bool(flag) => Some(flag.to_string().to_uppercase()),
            Self::Error => None,
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        // Adding zero turns −0 into 0.
        if number.is_finite() { Self::Number(number + 0.0) } else { Self::Error }
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Into::into)
    }
}

/// A number with thousands separators, as `FIXED` writes it in English.
pub fn grouped(number: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", round(number, decimals as f64));
    let first_digit = usize::from(text.starts_with('-'));
    let mut end = text.find('.').unwrap_or(text.len());
    while end > first_digit + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// Rounds half away from zero, as Excel does.
pub(super) fn round(number: f64, decimals: f64) -> f64 {
    let scale = libm::exp10(decimals);
    (number * scale).round() / scale + 0.0
}
