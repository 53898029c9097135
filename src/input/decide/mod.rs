//! The third stage: the Sources table, for the file as a whole. Words propose, and numbers confirm.

mod books;
mod copies;
mod draft;
mod pairs;
mod series;
mod single;
mod stated;
mod totals;
mod workings;

use super::layout::choices::Choices;
use super::weigh::{Weighed, WeighedTable};
use crate::error::Note;
use crate::study::sources::SourceRow;
use draft::Draft;
pub use stated::{Correction, correct, stated};

/// What is to be read, and as what.
#[derive(Debug, Default)]
pub struct Sources<'a> {
    pub rows: Vec<SourceRow>,
    /// The long tables, with the roles of their other columns.
    pub tables: Vec<WeighedTable<'a>>,
    /// What is in doubt or at fault, each after the place of the source that it concerns; empty for none.
    pub doubts: Vec<(String, Note)>,
    pub faults: Vec<(String, Note)>,
    pub near_misses: Vec<Note>,
}

/// Decides on all the evidence.
pub fn decide<'a>(weighed: Weighed<'a>, file: &str, choices: &Choices) -> Sources<'a> {
    let Weighed { candidates, mut tables, series, faults, unread, near_misses } = weighed;
    let mut drafts: Vec<Draft> = candidates.into_iter().map(Draft::new).collect();
    single::judge(&mut drafts, &tables, &series, choices);
    workings::set_aside_derived(&mut drafts);
    copies::set_aside(&mut drafts);
    pairs::name_by_numbers(&mut drafts, choices);
    workings::set_aside_doubtful(&mut drafts);
    let mut books = books::gather(&mut drafts, &tables, file);
    totals::set_apart(&mut books, &mut drafts, &mut tables);
    let mut sources = Sources {
        near_misses,
        faults: faults.into_iter().map(|fault| (String::new(), fault)).collect(),
        ..Sources::default()
    };
    let beside = series::attach(&books, &mut drafts, &series, &tables, &mut sources.doubts);
    let mut drafts: Vec<Option<Draft>> = drafts.into_iter().map(Some).collect();
    for (book, beside) in books.iter().zip(beside) {
        book.members.iter().filter_map(|member| drafts[*member].take()).for_each(|draft| {
            draft.finish(Some(book), &mut sources.rows, &mut sources.doubts, &mut sources.faults)
        });
        sources.rows.extend(beside);
    }
    drafts.into_iter().flatten().for_each(|draft| {
        draft.finish(None, &mut sources.rows, &mut sources.doubts, &mut sources.faults)
    });
    // Columns of a table that shows no development are listed only where nothing else is.
    let has_sources = !books.is_empty();
    sources.rows.extend(unread.into_iter().filter(|row| !has_sources || row.origins.is_some()));
    Sources { tables, ..sources }
}
