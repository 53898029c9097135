//! The corrected errors that move a result of an earlier release.

use crate::error::{Code, Note};
use crate::record::Record;

/// One corrected error.
struct Correction {
    /// The first release that has it.
    release: [u32; 3],
    /// Whether it bears on a workbook.
    applies: fn(&Record) -> bool,
    what: &'static str,
}

const CORRECTIONS: &[Correction] = &[Correction {
    release: [0, 1, 1],
    applies: |record| {
        let mut dated =
            record.segments.iter().filter(|segment| segment.is_distinct && segment.is_dated);
        dated.next().is_some_and(|first| dated.any(|other| other.valuation != first.valuation))
    },
    what: "segments with different valuation dates are no longer added up",
}];

/// The three numbers of a release's name.
pub fn version(release: &str) -> Option<[u32; 3]> {
    let numbers = release.split(['-', '+']).next()?.split('.').map(|part| part.parse().ok());
    numbers.collect::<Option<Vec<u32>>>()?.try_into().ok()
}

/// The corrections that may explain why a workbook is not reproduced, and the release to check it with.
pub fn remarks(record: &Record) -> Vec<Note> {
    let is_since = |correction: &&Correction| {
        version(&record.release).is_some_and(|writer| writer < correction.release)
    };
    let mut texts: Vec<String> = (CORRECTIONS.iter().filter(is_since))
        .filter(|correction| (correction.applies)(record))
        .map(|Correction { release: [a, b, c], what, .. }| {
            format!("a correction in {a}.{b}.{c} may explain this: {what}")
        })
        .collect();
    if texts.is_empty() {
        texts.push("no correction that this release knows of explains this".into());
    }
    texts.push(format!("to settle it, verify the workbook with lossbook {}", record.release));
    texts.into_iter().map(|text| Note::new(Code::VerifyRemark, "", text)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::RecordedSegment;

    #[test]
    fn a_correction_is_named_only_for_an_earlier_release_and_data_that_it_bears_on() {
        let is_named = |release: &str, valuations: [i32; 2]| {
            let segment = |valuation| RecordedSegment {
                valuation,
                is_dated: true,
                is_distinct: true,
                ..Default::default()
            };
            let record = Record {
                release: release.into(),
                segments: valuations.map(segment).into(),
                ..Record::default()
            };
            remarks(&record)[0].message().contains("a correction in 0.1.1")
        };
        assert!(is_named("0.1.0", [24_300, 24_312]));
        assert!(!is_named("0.1.0", [24_300, 24_300]) && !is_named("0.1.1", [24_300, 24_312]));
    }
}
