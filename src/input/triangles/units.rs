//! The units and the currency that a title or a heading states.

use super::words::Words;

const SIGNS: [&str; 3] = ["$", "€", "£"];
const CODES: [&str; 20] = [
    "USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "NZD", "CNY", "HKD", "SGD", "INR", "SEK",
    "NOK", "DKK", "PLN", "BRL", "MXN", "ZAR", "KRW",
];

fn sign(text: &str) -> Option<&'static str> {
    SIGNS.into_iter().find(|sign| text.contains(sign))
}

/// How many of the currency one unit is, where a text says thousands or millions.
fn multiple(text: &str) -> Option<u32> {
    let words = Words::of(text);
    // "$1 million" and "$250K" are amounts, such as limits.
    let is_amount = |[number, unit]: &[String; 2]| {
        number.parse::<u16>().is_ok_and(|number| (1..1000).contains(&number))
            && Words::of(unit).has("k m mm mn million* thousand")
            && [format!("{number}{unit}"), format!("{number} {unit}")]
                .iter()
                .any(|amount| text.to_lowercase().contains(amount))
    };
    if words.all().array_windows().any(is_amount) && !words.has("000 thousands") {
        return None;
    }
    let letter = |letters: &str| {
        sign(text).is_some() && words.has(letters) || words.has_pair("eur usd gbp chf", letters)
    };
    if words.has("thousand* millier* tausend* miles teur keur")
        || words.has("000") && !text.contains(",000")
        || letter("k")
    {
        Some(1000)
    } else {
        (words.has("million* millon* mio meur") || letter("m mm mn")).then_some(1_000_000)
    }
}

/// The units that a text states, such as `$000`.
pub fn stated(text: &str) -> Option<String> {
    Some(match (multiple(text)?, sign(text)) {
        (1000, Some(sign)) => format!("{sign}000"),
        (1000, None) => "thousands".into(),
        (_, Some(sign)) => format!("{sign} millions"),
        (_, None) => "millions".into(),
    })
}

/// The code of the currency that a text names. A dollar sign names none, as many have it.
pub fn currency(text: &str) -> Option<&'static str> {
    let is_named =
        |code: &&str| text.split(|c: char| !c.is_ascii_alphabetic()).any(|word| word == *code);
    let by_sign = || [("€", "EUR"), ("£", "GBP")].into_iter().find(|(sign, _)| text.contains(sign));
    CODES.into_iter().find(is_named).or_else(|| Some(by_sign()?.1))
}

/// How many of the currency one unit is. A currency with no multiple is in whole units.
pub fn scale(text: &str) -> Option<f64> {
    let has_amount = || {
        SIGNS.iter().any(|sign| {
            text.split(sign).skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        })
    };
    let is_plain = sign(text).or(currency(text)).is_some() && !has_amount()
        || Words::of(text).has("dollars euros pounds");
    multiple(text).or(is_plain.then_some(1)).map(f64::from)
}

/// Units with their currency, for telling segments apart that must not be added up.
pub fn in_currency(units: Option<String>, currency: Option<&str>) -> Option<String> {
    match (units, currency) {
        (Some(units), Some(currency)) => Some(format!("{units} ({currency})")),
        (units, currency) => units.or(currency.map(str::to_owned)),
    }
}

/// What to multiply figures of one scale and size by, to have them in the scale of others. Their sizes must bear the titles out.
pub fn conversion((scale, size): (f64, f64), (target, target_size): (f64, f64)) -> Option<f64> {
    let (factor, apart) =
        (scale / target, |size: f64| (size / target_size).abs().max((target_size / size).abs()));
    (apart(size * factor) < apart(size)).then_some(factor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_scales_and_currencies() {
        let texts = ["($000 OMITTED)", "in EUR million", "limit $250,000", "Paid"];
        assert_eq!(texts.map(stated), [Some("$000".into()), Some("millions".into()), None, None]);
        assert_eq!(texts.map(scale), [Some(1e3), Some(1e6), None, None]);
        assert_eq!(["xs $250K", "Amounts over $1 million are capped"].map(stated), [None, None]);
        assert_eq!(scale("Paid ($)"), Some(1.0));
        assert_eq!(texts.map(currency), [None, Some("EUR"), None, None]);
    }

    #[test]
    fn figures_of_like_size_are_not_converted_whatever_their_titles() {
        assert_eq!(conversion((1.0, 7e6), (1e3, 5e3)), Some(1e-3));
        assert_eq!(conversion((1.0, 7e3), (1e3, 5e3)), None);
    }
}
