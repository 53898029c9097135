//! The About tab's facts and warnings.

use super::draft::{Draft, label, part, row};
use crate::error::{Code, Note};
use crate::record::structure::{RecordedFile, RecordedNotice};

/// Words of the warnings that call for action, and the code that each has now.
const CODES: [(&str, Code); 16] = [
    ("is left out, so the results lack it", Code::PartLeftOut),
    ("Basis decides", Code::BasisDoubtful),
    ("each row is taken as a payment", Code::BasisDoubtful),
    ("projected apart", Code::SegmentDoubtful),
    ("has next to no rows", Code::SegmentDoubtful),
    ("may be distorted", Code::SegmentDoubtful),
    ("latest diagonal", Code::DiagonalUneven),
    ("as they lie after the end", Code::LaterCellsUnused),
    ("its title marks it as a working", Code::TriangleDoubtful),
    ("has no title that says", Code::TriangleDoubtful),
    ("is nearly the triangle", Code::TriangleDoubtful),
    ("is out of step with its neighbours", Code::PeriodAssumed),
    ("are added up as they stand", Code::UnlikeAmountsAdded),
    ("different sides of reinsurance", Code::UnlikeAmountsAdded),
    ("are not used", Code::RowsUnused),
    ("is not used", Code::ColumnUnused),
];

/// Reads the tab into the record.
pub fn read(draft: &mut Draft) {
    draft.record.run.number = 1;
    let Some((_, about)) = draft.tab("About") else { return };
    let fact = |name: &str| {
        about
            .rows()
            .find(|line| label(line) == name)
            .map(|line| about.label(row(line), 1))
            .unwrap_or_default()
    };
    let notices = |heading: &str, code: &dyn Fn(&str) -> Code| -> Vec<RecordedNotice> {
        let lines = part(about, |text| text == heading).into_iter().skip(1);
        let notice = |at: u32| {
            let message = about.label(at, 1);
            RecordedNotice::from(&Note::new(code(&message), about.label(at, 0), message))
        };
        lines.map(row).map(notice).collect()
    };
    let by_words = |message: &str| {
        CODES
            .iter()
            .find(|(words, _)| message.contains(words))
            .map_or(Code::EarlierNotice, |known| known.1)
    };
    let (record, file) = (
        &mut draft.record,
        RecordedFile { name: fact("Input file"), sha256: fact("SHA-256 of the input") },
    );
    record.release = fact("Program").trim_start_matches("lossbook ").to_owned();
    // After a second run this is the first run's workbook: format 1 forgot the file before that.
    record.origin.files = vec![file.clone()];
    record.run.input = file;
    record.run.reading_notices = notices("Warnings from reading the triangles", &by_words);
    record.run.passed_over = notices("Passed over in the input", &|_| Code::PassedOver);
    record.run.notices =
        [record.run.reading_notices.clone(), notices("Warnings", &|_| Code::EarlierNotice)]
            .concat();
}
