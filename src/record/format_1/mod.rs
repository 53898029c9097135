//! Format 1, which 0.1.0 and 0.1.1 wrote: the only code that knows where anything stood in it.
//!
//! It is frozen. It gives the record that such a workbook would have had, with the cells as they are
//! now; what was typed into them is then read as for any other workbook.

mod about;
mod assumptions;
mod changes;
mod choices;
mod data;
mod draft;
mod figures;

use super::changes::Change;
use super::saved::SavedWorkbook;
use super::structure::Record;
use crate::error::{Code, Error, Note};
pub use changes::Draws;
use draft::Draft;

/// What a workbook of format 1 says about itself.
pub struct Migrated {
    pub record: Record,
    pub changes: Vec<Change>,
    pub failed_checks: Vec<Note>,
    pub draws: Vec<Draws>,
}

/// Whether a text among the first rows of a tab marks a results workbook of format 1.
pub fn looks_like_format_1(tab: &str, text: &str) -> bool {
    tab == "Input" && text.starts_with("Every setting as lossbook used it.")
        || tab == "About" && text.starts_with("lossbook ")
}

/// Makes the record, and gives the workbook the defined names that its index needs. `name` is the file's.
pub fn migrate(name: &str, workbook: &mut SavedWorkbook) -> Result<Migrated, Error> {
    let is_marked = workbook.tabs.iter().any(|tab| {
        let mut texts = tab.rows().take(8).flatten().filter_map(|cell| cell.text());
        texts.any(|text| looks_like_format_1(&tab.name, text))
    });
    if !is_marked {
        return Err(Error::refused(
            Code::NotResults,
            "this is not a results workbook of lossbook's",
        ));
    }
    let mut draft = Draft::new(workbook, name, changes::find(workbook));
    about::read(&mut draft);
    assumptions::read(&mut draft);
    data::read(&mut draft);
    choices::read(&mut draft);
    figures::read(&mut draft);
    draft.findings.refuse_if_faulty()?;
    let Draft { record, names, changes, .. } = draft;
    let (failed_checks, draws) = (changes::failed_checks(workbook), changes::draws(workbook));
    names.into_iter().for_each(|(name, area)| workbook.add_name(&name, Some(area)));
    Ok(Migrated { record, changes, failed_checks, draws })
}
