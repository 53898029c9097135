//! Which segments get tabs of their own.

use crate::error::{Code, Findings};
use crate::study::Study;
use crate::study::field::{plain, quoted};
use crate::study::segment::Segment;
use crate::study::settings::{DetailSegments, Key};

/// The most segments that get tabs of their own unless they are named.
pub const MOST_DETAILED: usize = 12;
const MOST_NAMED: usize = 50;
/// Origins times ages, beyond which a workbook of live formulas would be too slow to open.
const MOST_DETAILED_CELLS: usize = 20_000;

/// Whether each segment gets tabs of its own.
pub fn detailed(study: &Study, findings: &mut Findings) -> Vec<bool> {
    let (segments, place) = (&study.triangles.segments, study.settings.source(Key::DetailSegments));
    let mut chosen = vec![
        study.settings.values().detail_segments == DetailSegments::All
            && segments.len() <= MOST_DETAILED;
        segments.len()
    ];
    if let DetailSegments::Listed(list) = &study.settings.values().detail_segments {
        // A name may itself hold a comma, so the whole list is tried first.
        let names = if matching(segments, list).is_empty() {
            list.split([',', ';']).collect()
        } else {
            vec![list.as_str()]
        };
        for name in names.into_iter().filter(|name| !name.trim().is_empty()) {
            let found = matching(segments, name);
            if found.is_empty() {
                let likeness = |segment: &&Segment| {
                    (strsim::sorensen_dice(&plain(&segment.name), &plain(name)) * 1e6) as u32
                };
                let nearest =
                    segments.iter().max_by_key(likeness).map_or("", |segment| &segment.name);
                findings.error(
                    Code::SettingInvalid,
                    place,
                    format!(
                        "Detail Segments names {}, which is no segment; the nearest is {}",
                        quoted(name.trim()),
                        quoted(nearest)
                    ),
                );
            }
            found.into_iter().for_each(|index| chosen[index] = true);
        }
        let count = chosen.iter().filter(|is_chosen| **is_chosen).count();
        if count > MOST_NAMED {
            findings.error(
                Code::OverLimit,
                place,
                format!("Detail Segments names {count} segments; the limit is {MOST_NAMED}"),
            );
        }
    }
    for (is_chosen, segment) in chosen.iter_mut().zip(segments) {
        if *is_chosen && segment.axes.origins.len() * segment.axes.ages.len() > MOST_DETAILED_CELLS
        {
            *is_chosen = false;
            findings.warn(
                Code::SegmentAsValues,
                segment.place(),
                format!(
                    "with over {MOST_DETAILED_CELLS} cells, {} is too large for live formulas; \
                     its results are given as values",
                    quoted(&segment.name)
                ),
            );
        }
    }
    chosen
}

/// The segments with this name, or else those whose names have all its words.
fn matching(segments: &[Segment], name: &str) -> Vec<usize> {
    let words = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(plain)
            .collect::<Vec<_>>()
    };
    let those = |test: &dyn Fn(&str) -> bool| {
        (0..segments.len()).filter(|&i| test(&segments[i].name)).collect::<Vec<_>>()
    };
    let (exact, wanted) = (those(&|known| known == name.trim()), words(name));
    if !exact.is_empty() || wanted.is_empty() || name.contains([',', ';']) {
        return exact;
    }
    those(&|known| {
        let known = words(known);
        wanted.iter().all(|word| known.contains(word))
    })
}
