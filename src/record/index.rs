//! Where each input and each main figure stands, by its role.

use serde::{Deserialize, Serialize};

use super::saved::{Area, Position, SavedCell, SavedTab, SavedWorkbook};

/// What a range is for. Segments go by their number, and measures, methods and figures by their keys.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "role", rename_all = "snake_case")]
pub enum Role {
    /// A range of settings or tables. Its whole tab is read as any input sheet is, so a user can add to it.
    Assumptions,
    /// One setting's value.
    Setting {
        label: String,
    },
    /// By origin and age.
    Triangle {
        segment: usize,
        measure: String,
    },
    /// Premium or another figure, by origin.
    ByOrigin {
        segment: usize,
        kind: String,
    },
    PriorReserve {
        segment: usize,
    },
    /// 1 or 0 for each link ratio, by origin and the age that it starts from.
    Included {
        segment: usize,
        measure: String,
    },
    /// By age, with the tail last: the factors that the settings give.
    DefaultFactors {
        segment: usize,
        measure: String,
    },
    /// The same, as selected.
    SelectedFactors {
        segment: usize,
        measure: String,
    },
    /// By origin, with a column for each measure and method.
    Weights {
        segment: usize,
        columns: Vec<[String; 2]>,
    },
    /// An earlier run's name, and under it its figures.
    EarlierRun {
        run: String,
    },
    /// The selected ultimates, by origin.
    Ultimates {
        segment: usize,
    },
    /// One place where a main figure is shown.
    Figure {
        key: String,
        subject: String,
    },
    /// A role of a later release.
    #[serde(other)]
    Unknown,
}

impl Role {
    /// Whether a new run takes what a user types there.
    pub fn is_editable(&self) -> bool {
        !matches!(
            self,
            Self::DefaultFactors { .. }
                | Self::Ultimates { .. }
                | Self::Figure { .. }
                | Self::Unknown
        )
    }
}

/// One range.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    #[serde(flatten)]
    pub role: Role,
    /// Its defined name, which follows it when rows are inserted or its tab is renamed.
    pub name: String,
    /// Its rows and columns as it was written.
    pub size: [u32; 2],
}

/// Why a range cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lost {
    /// Its cells, its tab or its name are gone.
    Deleted,
    /// It has gained or lost rows or columns, other than empty ones.
    Reshaped(Area),
}

/// A range as it is now, without the empty rows and columns that were inserted into it.
#[derive(Clone, Debug)]
pub struct Cells<'a> {
    pub tab: &'a SavedTab,
    rows: Vec<u32>,
    columns: Vec<u32>,
}

impl<'a> Cells<'a> {
    /// Where a cell of it stands. Past its end, that is its first cell.
    pub fn position(&self, row: usize, column: usize) -> Position {
        let along =
            |lines: &[u32], index: usize| lines.get(index).or(lines.first()).copied().unwrap_or(0);
        Position { row: along(&self.rows, row), column: along(&self.columns, column) }
    }

    /// A cell of it, if that is in use.
    pub fn get(&self, row: usize, column: usize) -> Option<&'a SavedCell> {
        self.tab.get(Position { row: *self.rows.get(row)?, column: *self.columns.get(column)? })
    }

    /// A cell of it as a message names it.
    pub fn place(&self, row: usize, column: usize) -> String {
        self.tab.place(self.position(row, column))
    }
}

/// Whether a row or a column has no cell that would show it to be one of the range's own.
type IsEmpty<'a> = &'a dyn Fn(u32) -> bool;

/// The lines from `first` to `last`, less those that the first test to leave `wanted` of them finds empty.
fn without_inserted(first: u32, last: u32, wanted: u32, tests: [IsEmpty; 2]) -> Option<Vec<u32>> {
    let never: IsEmpty = &|_| false;
    let kept =
        |is_empty: IsEmpty| (first..=last).filter(|line| !is_empty(*line)).collect::<Vec<_>>();
    [never].into_iter().chain(tests).map(kept).find(|lines| lines.len() == wanted as usize)
}

impl Entry {
    /// Finds the range.
    pub fn locate<'a>(&self, workbook: &'a SavedWorkbook) -> Result<Cells<'a>, Lost> {
        let area = workbook.area(&self.name).ok_or(Lost::Deleted)?;
        let (tab, Area { first, last, .. }) = (&workbook.tabs[area.tab], area);
        let is_empty_within = |row: u32| tab.row(row).iter().all(|cell| !area.contains(cell.at));
        let rows = without_inserted(
            first.row,
            last.row,
            self.size[0],
            [&|row| tab.row(row).is_empty(), &is_empty_within],
        );
        // A column of the range has its head in the row above, or else a figure within.
        let is_empty_from = |top: u32, column: u32| {
            tab.rows_between(top, last.row).iter().all(|cell| cell.at.column != column)
        };
        let headed = |column| is_empty_from(first.row.saturating_sub(1), column);
        let columns = without_inserted(
            first.column,
            last.column,
            self.size[1],
            [&headed, &|column| is_empty_from(first.row, column)],
        );
        let (rows, columns) = rows.zip(columns).ok_or(Lost::Reshaped(area))?;
        Ok(Cells { tab, rows, columns })
    }
}
