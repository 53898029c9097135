//! Verifies a results workbook: that it is unchanged, and that it follows from its inputs.

mod against;
mod corrections;
mod rebuild;
mod reproduce;
mod unchanged;

use std::collections::HashSet;

use serde::Serialize;

use crate::error::{Code, Error, Findings, Note};
use crate::input;
use crate::record::{Record, Recorded};
use crate::study::history::InputFile;

/// The releases that wrote format 1.
const FIRST_RELEASES: [&str; 2] = ["0.1.0", "0.1.1"];

/// What [`verify`](crate::verify) concludes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The workbook is unchanged, and its results follow from its inputs.
    Verified,
    /// A cell was changed, or does not follow from the inputs.
    Differs,
    /// The workbook is unchanged, but another release wrote it, and this one gives another result.
    NotReproduced,
}

/// What `verify` found.
#[derive(Clone, Debug)]
pub struct Audit {
    pub verdict: Verdict,
    pub differences: Vec<Note>,
    pub remarks: Vec<Note>,
}

/// Verifies a workbook, and its inputs against a source file if one is given.
pub fn verify(bytes: &[u8], source: Option<(InputFile, &[u8])>) -> Result<Audit, Error> {
    let opened = input::open_results(bytes)?;
    let (recorded, mut remarks) = (&opened.recorded, Vec::new());
    if !recorded.workbook.has_formulas {
        let message = "only an xlsx file can be verified; save it as an Excel workbook";
        return Err(Error::refused(Code::FileUnsupported, message));
    }
    let study = recorded.study(&mut Findings::default())?;
    let is_this_release = corrections::version(&recorded.record.release)
        == corrections::version(Record::THIS_RELEASE)
        && recorded.record.format > 1;
    let (mut differences, mut moved) = (unchanged::changes(recorded), Vec::new());
    let are_inputs_unchanged = differences.is_empty();
    differences.extend(false_release(recorded));
    if is_this_release {
        let rebuilt = rebuild::differences(recorded, study)?;
        differences = with_expected_contents(differences, rebuilt);
    } else {
        remarks.push(Note::new(Code::VerifyRemark, "", reproduce::limits(&recorded.record)));
        if are_inputs_unchanged {
            let found = reproduce::compare(&opened)?;
            differences.extend(found.changed);
            moved = found.moved;
            // Naming a later release is the way round the rebuild, so its first tab must be the one that this release writes.
            if moved.is_empty()
                && corrections::version(&recorded.record.release)
                    > corrections::version(Record::THIS_RELEASE)
            {
                let first = recorded
                    .workbook
                    .tabs
                    .first()
                    .map(|tab| format!("{}!", tab.name))
                    .unwrap_or_default();
                let is_seen_first =
                    |note: &Note| note.place().starts_with(&first) || note.is(Code::LayoutChanged);
                moved.extend(
                    rebuild::differences(recorded, study)?.into_iter().filter(is_seen_first),
                );
            }
        }
    }
    let named: HashSet<String> = differences.iter().map(|note| note.place().to_owned()).collect();
    differences.extend(
        unchanged::main_figures(recorded).into_iter().filter(|note| !named.contains(note.place())),
    );
    differences.extend_from_slice(&recorded.failed_checks);
    if let Some((file, source)) = source {
        let found = against::compare(&opened, file, source)?;
        remarks.extend(found.remarks);
        if found.is_same_file && !is_this_release { &mut moved } else { &mut differences }
            .extend(found.misread);
        differences.extend(found.changed);
    }
    let verdict = match (differences.is_empty(), moved.is_empty()) {
        (true, true) => Verdict::Verified,
        (true, false) => Verdict::NotReproduced,
        (false, _) => Verdict::Differs,
    };
    if verdict == Verdict::NotReproduced {
        remarks.extend(corrections::remarks(&recorded.record));
    }
    differences.extend(moved);
    Ok(Audit { verdict, differences, remarks })
}

/// A difference if no release of the recorded name can have written the recorded format.
fn false_release(recorded: &Recorded) -> Option<Note> {
    let Record { format, release, .. } = &recorded.record;
    let is_possible = match format {
        1 => FIRST_RELEASES.contains(&release.as_str()),
        _ => corrections::version(release).is_some_and(|version| version >= [0, 2, 0]),
    };
    let message = format!(
        "the workbook says that lossbook {release} wrote it, and no such release wrote format \
         {format}"
    );
    (!is_possible).then(|| Note::new(Code::RecordDamaged, "", message))
}

/// The changed cells first, each in the words of the rebuild where that knows what it should hold.
fn with_expected_contents(changed: Vec<Note>, rebuilt: Vec<Note>) -> Vec<Note> {
    let places =
        |notes: &[Note]| notes.iter().map(|note| note.place().to_owned()).collect::<HashSet<_>>();
    let (is_changed, is_rebuilt) = (places(&changed), places(&rebuilt));
    let (known, following): (Vec<_>, Vec<_>) =
        rebuilt.into_iter().partition(|note| is_changed.contains(note.place()));
    let rest = changed.into_iter().filter(|note| !is_rebuilt.contains(note.place()));
    known.into_iter().chain(rest).chain(following).collect()
}
