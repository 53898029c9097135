//! The refusals of a file as a whole, and the count of cells and text against the limits.

use super::grid::Grid;
use crate::error::{Code, Error};
use crate::limits;

pub const TEXT_BYTES: u64 = limits::UNPACKED_BYTES / 4;
const READS: &str = "lossbook reads xlsx, xlsm, xlsb, xls, ods, csv and tsv";

/// The refusal of a file that cannot be opened.
pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::refused(
        Code::FileDamaged,
        format!("the file is truncated or damaged ({cause}); copy or save it again"),
    )
}

/// The refusal of an encrypted file.
pub fn encrypted() -> Error {
    Error::refused(
        Code::FileEncrypted,
        "the file is password-protected (encrypted); save a copy without the password",
    )
}

/// The refusal of a file that is neither a spreadsheet nor a text table.
pub fn unreadable(kind: &str) -> Error {
    Error::refused(Code::FileUnsupported, format!("the file is {kind}, not a spreadsheet; {READS}"))
}

/// The refusal of a file with too many cells.
pub fn too_many_cells() -> Error {
    Error::refused(
        Code::OverLimit,
        format!("the file is over the limit of {} million cells", limits::CELLS / 1_000_000),
    )
}

/// The refusal of a file with too much text.
pub fn too_much_text() -> Error {
    Error::refused(
        Code::OverLimit,
        format!("the file's cells hold over the limit of {} MB of text", TEXT_BYTES / 1_000_000),
    )
}

/// Counts cells and text against the limits while a file is read.
#[derive(Debug, Default)]
pub struct Budget {
    cells: usize,
    text: usize,
}

impl Budget {
    /// Fails once the finished sheets and this one are over a limit.
    pub fn check(&self, grid: &Grid) -> Result<(), Error> {
        if self.cells + grid.cell_count() > limits::CELLS {
            return Err(too_many_cells());
        }
        // One shared string can be used by any number of cells.
        if (self.text + grid.text_bytes()) as u64 > TEXT_BYTES {
            return Err(too_much_text());
        }
        Ok(())
    }

    /// Finishes a sheet, and counts it.
    pub fn finish(&mut self, grid: Grid) -> Grid {
        self.cells += grid.cell_count();
        self.text += grid.text_bytes();
        grid.finish()
    }
}
