//! Rebuilds a results workbook from the inputs inside it, and finds where the two differ.

mod compare;
mod formula;
mod saved;
pub mod typed_over;

use crate::error::{Error, Note};
use crate::input;
use crate::report;
use crate::sheet::seal;
use crate::study::history::{Record, Release};
use crate::study::place::Source;
use crate::study::settings::Key;
use saved::Saved;

/// What `verify` found.
#[derive(Clone, Debug, Default)]
pub struct Audit {
    pub differences: Vec<Note>,
    pub remarks: Vec<Note>,
}

/// The settings that the Input tab says were given on the command line.
fn given_by_command(saved: &Saved) -> Vec<(String, String)> {
    let Some(cells) = saved.tab(input::INPUT_TAB) else { return Vec::new() };
    let text = |at| compare::text_at(cells, at);
    let rows = cells
        .keys()
        .filter(|at| at.1 > 1 && text(**at).starts_with(&Source::CommandLine.to_string()))
        .map(|at| at.0);
    // A label may occur in two sections, and a defined name in one only.
    let setting = |row: u32| {
        let cell = formula::parts(&format!("{}!$B${}", input::INPUT_TAB, row + 1));
        let name = &saved.names.iter().find(|name| formula::parts(&name.1) == cell)?.0;
        Some((Key::ALL.iter().find(|key| key.setting().name == name)?.full_label(), text((row, 1))))
    };
    rows.filter_map(setting).collect()
}

impl Audit {
    /// Verifies a workbook, and its inputs against a source's name and bytes if one is given.
    pub fn of(bytes: &[u8], source: Option<(&str, &[u8])>) -> Result<Self, Error> {
        let (mut study, findings) = input::read("", bytes, &[])?;
        let record = study.record.take().ok_or_else(|| {
            Error::refused(
                "this is not a results workbook of lossbook's, or its About tab was deleted",
            )
        })?;
        let saved = Saved::open(bytes)?;
        let mut audit =
            Self { differences: compare::changed_since_the_run(&saved), remarks: Vec::new() };
        match Release::named(&record.program) {
            Some(release) => study.release = release,
            None => {
                let (writer, this) = (&record.program, Release::This.program());
                audit.remarks.push(Note::new("", format!("it was written by {writer}, and this is {this}; differences may come from that alone")));
            }
        }
        (study.name, study.sha256) = (record.input_name.clone(), record.sha256.clone());
        match study.run(findings, None) {
            Ok(mut outcome) => {
                outcome.warnings =
                    [&outcome.study.triangles.warnings[..], &record.warnings].concat();
                let rebuilt = Saved::of(&report::build(&outcome).book);
                audit
                    .differences
                    .extend(compare::with_rebuilt(&saved, &Self::with_own_codes(rebuilt, &saved)));
            }
            Err(Error::Refused(notes)) => audit.differences.extend(notes),
            Err(other) => return Err(other),
        }
        if let Some(source) = source {
            audit.against(&saved, &record, source)?;
        }
        Ok(audit)
    }

    /// The codes are checked against the saved cells. A rebuilt workbook's would differ wherever it names another source.
    fn with_own_codes(mut rebuilt: Saved, saved: &Saved) -> Saved {
        let tabs = rebuilt
            .tabs
            .iter_mut()
            .filter(|tab| tab.0 == report::fingerprints::NAME)
            .zip(saved.tab(report::fingerprints::NAME));
        for ((_, cells), own) in tabs {
            let codes = cells
                .iter_mut()
                .filter(|(at, _)| at.0 as usize >= report::fingerprints::TOP && at.1 == 1);
            codes.for_each(|(at, content)| {
                own.get(at)
                    .filter(|own| own.formula.is_none())
                    .into_iter()
                    .for_each(|own| content.value = own.value.clone())
            });
        }
        rebuilt
    }

    fn against(
        &mut self,
        saved: &Saved,
        record: &Record,
        (name, bytes): (&str, &[u8]),
    ) -> Result<(), Error> {
        let is_same_file = seal::sha256(bytes) == record.sha256;
        if !is_same_file {
            self.remarks.push(Note::new(name, format!("this is not byte for byte the file that was run, {}; its contents are compared", record.input_name)));
        }
        let settings = given_by_command(saved);
        self.remarks.extend(settings.iter().map(|(label, value)| Note::new("", format!("{label} was set to {value} on the command line, and does not come from the source"))));
        let (study, findings) =
            input::read(if is_same_file { &record.input_name } else { name }, bytes, &settings)?;
        let from_source = Saved::of(&report::build(&study.run(findings, None)?).book);
        self.differences.extend(compare::with_source(saved, &from_source));
        Ok(())
    }
}
