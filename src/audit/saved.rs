//! A saved workbook's cells, with their formulas.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx, XlsxError};

use crate::error::Error;
use crate::sheet::{Book, Content, Contents, Value};

/// Tabs and defined names.
pub struct Saved {
    pub tabs: Vec<(String, Contents)>,
    pub names: Vec<(String, String)>,
}

impl Saved {
    /// Reads an xlsx file that is known to be within the limits.
    pub fn open(bytes: &[u8]) -> Result<Self, Error> {
        let opened = std::panic::catch_unwind(|| Self::read(bytes).ok()).ok().flatten();
        opened.ok_or_else(|| {
            Error::refused("only an xlsx file can be verified; save it as an Excel workbook")
        })
    }

    fn read(bytes: &[u8]) -> Result<Self, XlsxError> {
        let mut workbook = Xlsx::new(Cursor::new(bytes))?;
        let mut saved = Self { tabs: Vec::new(), names: workbook.defined_names().to_vec() };
        for sheet in workbook
            .sheets_metadata()
            .to_vec()
            .into_iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        {
            let (mut reader, mut contents) =
                (workbook.worksheet_cells_reader(&sheet.name)?, Contents::new());
            while let Some(cell) = reader.next_cell_with_formula()? {
                let value = match cell.value {
                    DataRef::Empty => Value::Blank,
                    DataRef::Int(number) => Value::Number(number as f64),
                    DataRef::Float(number) => Value::Number(number),
                    DataRef::DateTime(moment) => Value::Number(moment.as_f64()),
                    DataRef::Bool(flag) => Value::Bool(flag),
                    DataRef::SharedString(text) => text.into(),
                    DataRef::String(text)
                    | DataRef::DateTimeIso(text)
                    | DataRef::DurationIso(text) => text.into(),
                    DataRef::Error(_) => Value::Error,
                };
                let content =
                    Content { value, formula: cell.formula.map(Into::into), is_remark: false };
                contents.extend(content.is_used().then_some((cell.pos, content)));
            }
            saved.tabs.push((sheet.name, contents));
        }
        Ok(saved)
    }

    /// What a book would be saved as.
    pub fn of(book: &Book) -> Self {
        Self {
            tabs: book
                .tabs()
                .into_iter()
                .map(|(id, name)| (name.to_owned(), book.contents(id)))
                .collect(),
            names: book.defined_names().map(|(name, cell)| (name.to_owned(), cell)).collect(),
        }
    }

    /// The cells of the tab of this name.
    pub fn tab(&self, name: &str) -> Option<&Contents> {
        self.tabs.iter().find(|tab| tab.0 == name).map(|tab| &tab.1)
    }
}
