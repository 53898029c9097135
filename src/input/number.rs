//! Numbers typed as text. The decimal mark is decided for a whole block, never cell by cell.

/// The mark before the decimals. The other one separates thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

const CURRENCIES: [&str; 18] = [
    "US$", "C$", "A$", "R$", "$", "€", "£", "¥", "₹", "USD", "EUR", "GBP", "CHF", "CAD", "AUD",
    "JPY", "Fr.", "kr",
];

/// Strips the sign, brackets, currency and percent sign. Gives the digits, the sign and any percent.
fn undress(text: &str) -> Option<(&str, bool, bool)> {
    let minus = ['-', '\u{2212}', '\u{2013}'];
    // A leading apostrophe is how Excel is told to keep a number as text.
    let mut rest = text.trim().trim_start_matches('\'');
    let (mut negatives, mut percents) = (0, 0);
    while !(rest.starts_with(|c: char| c.is_ascii_digit())
        && rest.ends_with(|c: char| c.is_ascii_digit()))
    {
        let bracketed = rest.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
        let currency = || {
            CURRENCIES.iter().find_map(|sign| rest.strip_prefix(sign).or(rest.strip_suffix(sign)))
        };
        rest = if let Some(inner) =
            bracketed.or(rest.strip_prefix(minus)).or(rest.strip_suffix(minus))
        {
            negatives += 1;
            inner.trim()
        } else if let Some(inner) = rest.strip_suffix('%') {
            percents += 1;
            inner.trim()
        } else if let Some(inner) = rest.strip_prefix('+').or_else(currency) {
            inner.trim()
        } else {
            break;
        };
    }
    (negatives < 2 && percents < 2).then_some((rest, negatives == 1, percents == 1))
}

/// Reads text as a number: `1,234.5`, `1 234`, `1'234`, `(1,234)`, `$1,234`, `12%`, `1.2E+07`.
pub fn parse(text: &str, decimal: Decimal) -> Option<f64> {
    if text.len() > 64 || !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (mark, separator) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    if decimal == Decimal::Point && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return text.parse().ok();
    }
    let (body, negative, percent) = undress(text)?;
    let (mantissa, exponent) = match body.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i16>().ok()?),
        None => (body, 0),
    };
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole
        .split(|c: char| c == separator || c.is_whitespace() || matches!(c, '\'' | '’'))
        .collect();
    let well_grouped = match groups.as_slice() {
        // Indian grouping has pairs in the middle.
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && (middle.iter().all(|group| group.len() == 3)
                    || first.len() < 3 && middle.iter().all(|group| group.len() == 2))
        }
        _ => true,
    };
    let digits = groups.concat();
    if !well_grouped || !digits.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // Moving the exponent keeps "2.12%" the very same number as 0.0212.
    let exponent = i32::from(exponent) - if percent { 2 } else { 0 };
    let number: f64 = format!("{digits}.{fraction}e{exponent}").parse().ok()?;
    number.is_finite().then_some(if negative { -number } else { number })
}

/// Whether text is a number under either decimal mark.
pub fn is_number(text: &str) -> bool {
    parse(text, Decimal::Point).or_else(|| parse(text, Decimal::Comma)).is_some()
}

/// What the texts of a block say about its decimal mark.
#[derive(Clone, Debug, Default)]
pub struct Evidence<'a> {
    point: usize,
    comma: usize,
    /// The first text that is a different number under each mark, such as `1.234`.
    pub doubtful: Option<&'a str>,
}

impl<'a> Evidence<'a> {
    /// Weighs one more text.
    pub fn add(&mut self, text: &'a str) {
        if !text.contains(['.', ',']) {
            return;
        }
        match (parse(text, Decimal::Point), parse(text, Decimal::Comma)) {
            (Some(_), None) => self.point += 1,
            (None, Some(_)) => self.comma += 1,
            (Some(point), Some(comma)) if point != comma => {
                self.doubtful = self.doubtful.or(Some(text))
            }
            _ => {}
        }
    }

    /// The mark that most of the clear cases use, if there are any.
    pub fn decimal(&self) -> Option<Decimal> {
        (self.point + self.comma > 0).then_some(if self.comma > self.point {
            Decimal::Comma
        } else {
            Decimal::Point
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Decimal::*;
    use super::*;

    #[test]
    fn spellings_that_people_use() {
        let cases = [
            ("1,234", Point, 1234.0),
            ("1,234", Comma, 1.234),
            ("1 234", Point, 1234.0),
            ("1\u{202f}234\u{a0}567,5", Comma, 1_234_567.5),
            ("1.234,5", Comma, 1234.5),
            ("(1,234)", Point, -1234.0),
            ("$ (1,234.50)", Point, -1234.5),
            ("-$1,234", Point, -1234.0),
            ("1'234", Point, 1234.0),
            ("12,34,567", Point, 1_234_567.0),
            ("2.12%", Point, 0.0212),
            ("2,12 %", Comma, 0.0212),
            ("1.00E+07", Point, 1e7),
            ("103-", Point, -103.0),
            ("\u{2212}5 €", Comma, -5.0),
            (".5", Point, 0.5),
        ];
        for (text, decimal, number) in cases {
            assert_eq!(parse(text, decimal), Some(number), "{text}");
        }
    }

    #[test]
    fn what_is_not_a_number() {
        for text in [
            "",
            "-",
            "abc",
            "1,23",
            "0,083",
            "1.2.3",
            "12 months",
            "--5",
            "NaN",
            "1e999",
            "1-2",
            "e5",
            "1 2",
        ] {
            assert_eq!(parse(text, Point), None, "{text}");
        }
    }

    #[test]
    fn one_clear_case_decides_the_block() {
        let mut evidence = Evidence::default();
        evidence.add("1.234");
        assert_eq!((evidence.decimal(), evidence.doubtful), (None, Some("1.234")));
        evidence.add("1.234.567");
        assert_eq!(evidence.decimal(), Some(Comma));
    }
}
