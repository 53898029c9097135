//! What reading one range of inputs needs.

use crate::error::{Code, Findings};
use crate::input::number::{self, Decimal};
use crate::record::Recorded;
use crate::record::index::Cells;
use crate::record::saved::Shown;
use crate::study::Study;

/// One range, and the study that it is read into.
pub struct Reader<'a> {
    pub recorded: &'a Recorded,
    pub cells: Cells<'a>,
    /// Its rows and columns.
    pub size: [u32; 2],
    pub study: &'a mut Study,
    pub findings: &'a mut Findings,
}

/// A cell that holds something other than was expected. It has its error already.
pub struct Refused;

impl Reader<'_> {
    /// `None` unless the range has these rows and columns.
    pub fn require_size(&self, rows: usize, columns: usize) -> Option<()> {
        (self.size.map(|count| count as usize) == [rows, columns.max(1)]).then_some(())
    }

    /// A cell's number, or `None` if it is empty. Anything that `allows` refuses is an error.
    pub fn number(
        &mut self,
        (row, column): (usize, usize),
        expected: &str,
        allows: impl Fn(f64) -> bool,
    ) -> Result<Option<f64>, Refused> {
        let Some(cell) = self.cells.get(row, column) else { return Ok(None) };
        let number = match cell.text() {
            Some(text) if !text.contains(['.', ',']) => number::parse(text, Decimal::Point),
            _ => cell.number(),
        };
        number.filter(|number| allows(*number)).map(Some).ok_or_else(|| {
            let found = match &cell.shown {
                Shown::Blank => {
                    "a formula with no saved result (open the file in Excel and save it)".into()
                }
                shown => shown.to_string(),
            };
            let message = format!("found {found}; expected {expected}");
            self.findings.error(Code::CellNotNumber, self.cells.place(row, column), message);
            Refused
        })
    }
}
