//! The bytes of a text file as text, whichever encoding they are in.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::refusal::unreadable;
use crate::error::Error;

/// How much of a file is looked at to tell how it is written.
pub const SAMPLE_BYTES: usize = 1 << 16;

const COMMON: &str = "áàâäçéèêíîñóôöúûüß";

/// How many of a text's characters are out of place within a word, and how many are common accented letters.
fn oddities(text: &str) -> (usize, usize) {
    let letters: Vec<char> = text.chars().collect();
    let within = || {
        letters
            .array_windows()
            .filter(|[a, b, c]| a.is_ascii_alphabetic() && !b.is_ascii() && c.is_ascii_lowercase())
            .map(|[_, b, _]| *b)
    };
    let is_odd = |c: &char| !c.is_lowercase() && !"’´–—\u{a0}".contains(*c);
    (within().filter(is_odd).count(), within().filter(|c| COMMON.contains(*c)).count())
}

/// Text in a legacy code page. The detector knows neither of those that Excel offers as "CSV (MS-DOS)" and "CSV (Macintosh)".
fn legacy(bytes: &[u8]) -> Cow<'_, str> {
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(64);
    let sample = &bytes[start..bytes.len().min(start + 16 * SAMPLE_BYTES)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    // From a few letters the detector may take French for Czech. The words that matter here are Western.
    let western = WINDOWS_1252.decode_without_bom_handling(sample).0;
    let is_western =
        western.chars().all(|c| c.is_ascii() || c.to_lowercase().all(|c| COMMON.contains(c)))
            && oddities(&western).1 > 0;
    let guess = if is_western { WINDOWS_1252 } else { detector.guess(None, Utf8Detection::Deny) };
    let dos = |bytes| {
        oem_cp::decode_string_complete_table(bytes, &oem_cp::code_table::DECODING_TABLE_CP850)
    };
    let [guessed, mac] = [guess, MACINTOSH]
        .map(|encoding| oddities(&encoding.decode_without_bom_handling(sample).0));
    let is_better = |(odd, common): (usize, usize)| {
        guess.is_single_byte() && odd == 0 && common > guessed.1 && guessed.0 > 0
    };
    match oddities(&dos(sample)) {
        as_dos if is_better(as_dos) && (as_dos.1 >= mac.1 || mac.0 > 0) => dos(bytes).into(),
        _ if is_better(mac) => MACINTOSH.decode_without_bom_handling(bytes).0,
        _ => guess.decode_without_bom_handling(bytes).0,
    }
}

/// Fails for what is no text table in any encoding.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros =
        |parity: usize| sample.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let text = if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        encoding.decode_without_bom_handling(&bytes[mark..]).0
    } else if zeros(0).abs_diff(zeros(1)) > sample.len() / 4 {
        // In UTF-16, every second byte of a digit or a Latin letter is zero.
        if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE }.decode_without_bom_handling(bytes).0
    } else if let Ok(text) = std::str::from_utf8(bytes) {
        text.into()
    } else {
        legacy(bytes)
    };
    let start = text[..text.floor_char_boundary(4096)].trim_end_matches(['\0', '\u{1a}']);
    if start.chars().filter(|c| c.is_control() && !c.is_whitespace()).count() > start.len() / 50 {
        return Err(unreadable("binary data"));
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_are_recognised_with_and_without_a_mark() {
        let text = "Année;Règlements décumulés\n2020;5\n";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [
            [&[0xff, 0xfe], &*utf16].concat(),
            utf16,
            format!("\u{feff}{text}").into_bytes(),
            b"Ann\xe9e;R\xe8glements d\xe9cumul\xe9s\n2020;5\n".to_vec(),
            b"Ann\x82e;R\x8aglements d\x82cumul\x82s\n2020;5\n".to_vec(),
            b"Ann\x8ee;R\x8fglements d\x8ecumul\x8es\n2020;5\n".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), text);
        }
        assert_eq!(decode(b"R\xe8glements\n1;2").unwrap(), "Règlements\n1;2");
    }
}
