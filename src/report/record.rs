//! The Record tab, and the index that the other tabs add their ranges to.

use rayon::prelude::*;

use super::{Rank, new_tab};
use crate::record::fingerprint::TabFingerprints;
use crate::record::index::{Entry, Role};
use crate::record::saved::{Ink, Position, SavedCell, SavedTab, SavedWorkbook, Shown};
use crate::record::{Record, rows};
use crate::sheet::{Book, Cell, Format, Span, Tab, TabId, Value};
use crate::study::Outcome;
use crate::study::figures::FigureKind;

/// Excel is slow to open a workbook with many more defined names.
const MOST_NAMES: usize = 20_000;
const PURPOSE: &str = "What was run, where the data came from, the results and a code for each \
                       cell. lossbook reads this to verify the workbook and to run it again, so \
                       leave it as it is.";

/// The ranges that a user may edit, and the cells that show a main figure.
#[derive(Debug, Default)]
pub struct Index(Vec<(Role, Span)>);

impl Index {
    /// Adds a range.
    pub fn add(&mut self, role: Role, cells: Span) {
        self.0.push((role, cells));
    }

    /// Adds a cell that shows a main figure of a segment or a book, or with no subject of the whole.
    pub fn figure(&mut self, kind: &FigureKind, subject: &str, cell: Cell) {
        self.add(Role::Figure { key: kind.key().into(), subject: subject.into() }, cell.to(cell));
    }

    /// Whether there is room for more ranges that could be done without.
    pub fn has_room(&self) -> bool {
        self.0.len() < MOST_NAMES
    }
}

/// A defined name that tells a reader of Excel's Name Manager what a range is.
fn name(role: &Role, number: usize) -> String {
    let what = match role {
        Role::Triangle { measure, .. } => measure,
        Role::ByOrigin { kind, .. } => kind,
        Role::Figure { key, .. } => key,
        Role::Assumptions => "assumptions",
        Role::Setting { .. } => "setting",
        Role::PriorReserve { .. } => "prior_reserve",
        Role::Included { .. } => "included",
        Role::DefaultFactors { .. } => "default_factors",
        Role::SelectedFactors { .. } => "selected_factors",
        Role::Weights { .. } => "weights",
        Role::EarlierRun { .. } => "earlier_run",
        Role::Ultimates { .. } => "ultimates",
        Role::Unknown => "range",
    };
    format!("Record_{number}_{what}")
}

fn size(cells: Span) -> [u32; 2] {
    [cells.rows() as u32, cells.columns() as u32]
}

fn saved_tab(book: &Book, tab: TabId, name: &str) -> SavedTab {
    let cell =
        |((row, column), value, formula): ((usize, usize), &Value, Option<&str>)| SavedCell {
            at: Position::new(row as u32, column as u32),
            shown: match value {
                Value::Blank => Shown::Blank,
                Value::Number(number) => Shown::Number(*number),
                Value::Text(text) => Shown::Text(text.clone()),
                Value::Bool(_) => Shown::Text(value.joined().unwrap_or_default().into()),
                Value::Error => Shown::Error,
            },
            formula: formula.map(Into::into),
            ink: Ink::Other,
        };
    SavedTab::new(name, book.cells(tab).map(cell).collect())
}

/// What a book would be saved as.
pub fn saved_form(book: &Book) -> SavedWorkbook {
    let tabs = book.tabs().into_par_iter().map(|(id, name)| saved_tab(book, id, name)).collect();
    let names: Vec<(&str, String)> = book.defined_names().collect();
    SavedWorkbook::new(tabs, names.iter().map(|(name, cells)| (*name, cells.as_str())), true)
}

/// Writes the tab, for all that the book holds so far. Gives the index as it is recorded.
pub fn write(book: &mut Book, outcome: &Outcome, index: Index) -> Vec<Entry> {
    let mut tab = new_tab(book, Rank::Record, "Record", PURPOSE);
    tab.header((Tab::TOP, 0), "Row", Format::Text);
    tab.header((Tab::TOP, 1), "Check", Format::Text);
    let (head, id) = (tab.header((Tab::TOP, 2), rows::HEAD, Format::Text), tab.id());
    tab.widen(2, 110.0);
    tab.print_down_to(Tab::TOP + 10);
    book.name_range(rows::NAME, head.to(head));

    let mut record = Record::from_outcome(outcome);
    for (number, (role, cells)) in (1..).zip(index.0) {
        record.index.push(Entry {
            name: book.name_range(&name(&role, number), cells),
            size: size(cells),
            role,
        });
    }
    let ids: Vec<TabId> = book.tabs().into_iter().map(|(id, _)| id).collect();
    let anchor = |(number, id): (usize, TabId)| {
        let cells = book.extent(id);
        (book.name_range(&format!("Record_Tab_{number}"), cells), size(cells))
    };
    let anchors: Vec<_> = (1..).zip(ids).map(anchor).collect();
    let tabs = book.tabs().into_par_iter().zip(anchors);
    record.fingerprints = tabs
        .map(|((id, name), (anchor, size))| {
            TabFingerprints::take(&saved_tab(book, id, name), anchor, size)
        })
        .collect();

    let mut tab = book.tab(id);
    for (row, [number, check, text]) in (Tab::TOP + 1..).zip(record.to_rows()) {
        tab.simulated((row, 0), number, Format::Text);
        tab.simulated((row, 1), check, Format::Text);
        tab.code((row, 2), &text);
    }
    record.index
}
