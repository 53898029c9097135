//! A results workbook opened in IronCalc, a spreadsheet engine that shares no code with lossbook.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};
use ironcalc::base::Model;
use ironcalc::base::cell::CellValue;

/// A tab, a row and a column, from zero.
pub type At = (String, u32, u32);

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Number(f64),
    Text(String),
}

/// Every cell as the file has it: its saved value, and its formula if it has one.
pub fn saved_cells(bytes: &[u8]) -> BTreeMap<At, (Content, Option<String>)> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).unwrap();
    let mut cells = BTreeMap::new();
    for tab in workbook.sheet_names() {
        let mut reader = workbook.worksheet_cells_reader(&tab).unwrap();
        while let Some(cell) = reader.next_cell_with_formula().unwrap() {
            let content = match cell.value {
                DataRef::Float(number) => Content::Number(number),
                DataRef::DateTime(date) => Content::Number(date.as_f64()),
                DataRef::String(text) => Content::Text(text),
                DataRef::SharedString(text) => Content::Text(text.into()),
                DataRef::Empty if cell.formula.is_none() => continue,
                DataRef::Empty => Content::Text(String::new()),
                other => panic!("{tab} {:?} holds {other:?}", cell.pos),
            };
            cells.insert((tab.clone(), cell.pos.0, cell.pos.1), (content, cell.formula));
        }
    }
    cells
}

/// Within 1e-9, relative. The floor allows for differences of equal amounts, which should be zero.
pub fn agree(first: &Content, second: &Content) -> bool {
    match (first, second) {
        (Content::Number(a), Content::Number(b)) => {
            (a - b).abs() <= 1e-9 * a.abs().max(b.abs()) + 1e-8
        }
        _ => first == second,
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "found {found}, expected {expected} within {tolerance}"
    );
}

pub struct Excel {
    model: Model<'static>,
    pub tabs: Vec<String>,
    pub saved: BTreeMap<At, (Content, Option<String>)>,
}

impl Excel {
    /// Opens a workbook and recalculates all of it.
    pub fn open(bytes: &[u8]) -> Self {
        let workbook = ironcalc::import::load_from_xlsx_bytes(bytes, "test", "en", "UTC").unwrap();
        let tabs = workbook.worksheets.iter().map(|sheet| sheet.name.clone()).collect();
        let mut model = Model::from_workbook(workbook, "en").unwrap();
        model.evaluate();
        Self { model, tabs, saved: saved_cells(bytes) }
    }

    fn index(&self, (tab, row, column): &At) -> (u32, i32, i32) {
        let sheet =
            self.tabs.iter().position(|name| name == tab).unwrap_or_else(|| panic!("no tab {tab}"));
        (sheet as u32, *row as i32 + 1, *column as i32 + 1)
    }

    pub fn get(&self, at: &At) -> Content {
        let (sheet, row, column) = self.index(at);
        match self.model.get_cell_value_by_index(sheet, row, column).unwrap() {
            CellValue::Number(number) => Content::Number(number),
            CellValue::String(text) => Content::Text(text),
            CellValue::None => Content::Text(String::new()),
            CellValue::Boolean(flag) => Content::Text(flag.to_string()),
        }
    }

    #[track_caller]
    pub fn number(&self, at: &At) -> f64 {
        match self.get(at) {
            Content::Number(number) => number,
            other => panic!("{at:?} holds {other:?}"),
        }
    }

    /// Every cell of a tab that holds exactly this text.
    pub fn find_all(&self, tab: &str, text: &str) -> Vec<At> {
        let holds = |(at, (content, _)): &(&At, &(Content, _))| {
            at.0 == tab && matches!(content, Content::Text(held) if held == text)
        };
        self.saved.iter().filter(holds).map(|(at, _)| at.clone()).collect()
    }

    /// The cell some rows below and columns right of the first that holds this text.
    #[track_caller]
    pub fn near(&self, tab: &str, text: &str, down: u32, right: u32) -> At {
        let found = self.find_all(tab, text);
        let (tab, row, column) = found.first().unwrap_or_else(|| panic!("no \"{text}\" on {tab}"));
        (tab.clone(), row + down, column + right)
    }

    /// Types into cells, and recalculates.
    pub fn enter(&mut self, entries: &[(At, &str)]) {
        for (at, entry) in entries {
            let (sheet, row, column) = self.index(at);
            self.model.set_user_input(sheet, row, column, entry.to_string()).unwrap();
        }
        self.model.evaluate();
    }

    /// Inserts empty rows above a row.
    pub fn insert_rows(&mut self, tab: &str, row: u32, count: u32) {
        let (sheet, at, _) = self.index(&(tab.into(), row, 0));
        self.model.insert_rows(sheet, at, count as i32).unwrap();
        self.move_names(tab, tab, |ends| {
            Some(ends.map(|end| end + if end > row { count } else { 0 }))
        });
    }

    pub fn delete_row(&mut self, tab: &str, row: u32) {
        let (sheet, at, _) = self.index(&(tab.into(), row, 0));
        self.model.delete_rows(sheet, at, 1).unwrap();
        self.move_names(tab, tab, |[first, last]| {
            Some([first - u32::from(first > row + 1), last - u32::from(last > row)])
                .filter(|[a, b]| a <= b)
        });
    }

    pub fn rename(&mut self, tab: &str, name: &str) {
        let sheet = self.index(&(tab.into(), 0, 0)).0;
        self.move_names(tab, name, Some);
        self.model.rename_sheet(tab, name).unwrap();
        self.tabs[sheet as usize] = name.into();
        self.model.evaluate();
    }

    /// Moves the defined names of a tab as Excel does, and IronCalc does not. Rows count from 1 here.
    fn move_names(
        &mut self,
        tab: &str,
        new_tab: &str,
        moved: impl Fn([u32; 2]) -> Option<[u32; 2]>,
    ) {
        for name in &mut self.model.workbook.defined_names {
            let own = name.formula.split_once('!').filter(|(on, _)| on.trim_matches('\'') == tab);
            let Some((_, cells)) = own else { continue };
            let (first, last) = cells.split_once(':').unwrap_or((cells, cells));
            let ends = [first, last].map(|end| {
                end.rsplit_once('$').and_then(|(column, row)| Some((column, row.parse().ok()?)))
            });
            let [Some((left, top)), Some((right, bottom))] = ends else { continue };
            name.formula = match moved([top, bottom]) {
                Some([top, _]) if first == last => format!("'{new_tab}'!{left}${top}"),
                Some([top, bottom]) => format!("'{new_tab}'!{left}${top}:{right}${bottom}"),
                None => "#REF!".into(),
            };
        }
        self.model.evaluate();
    }

    /// Whether a tab now shows this text anywhere.
    pub fn shows(&self, tab: &str, text: &str) -> bool {
        let mut cells = self.saved.keys().filter(|at| at.0 == tab);
        cells.any(|at| matches!(self.get(at), Content::Text(shown) if shown.contains(text)))
    }

    /// The formulas whose recalculated value is not the saved one.
    pub fn differences(&self) -> Vec<String> {
        let differs = |(at, (saved, formula)): (&At, &(Content, Option<String>))| {
            let (formula, found) = (formula.as_ref()?, self.get(at));
            (!agree(saved, &found))
                .then(|| format!("{at:?} ={formula}: saved {saved:?}, recalculated {found:?}"))
        };
        self.saved.iter().filter_map(differs).collect()
    }

    /// Every formula gives its saved value, and every check passes.
    #[track_caller]
    pub fn assert_sound(&self) {
        let differences = self.differences();
        assert!(
            differences.is_empty(),
            "{} differ: {:#?}",
            differences.len(),
            &differences[..differences.len().min(6)]
        );
        assert!(self.number(&self.near("Checks", "Checks that pass", 0, 1)) > 0.0);
        assert_eq!(self.number(&self.near("Checks", "Checks that differ", 0, 1)), 0.0);
        assert_eq!(self.number(&self.near("Checks", "Inputs changed since the run", 0, 1)), 0.0);
    }

    /// The workbook as IronCalc saves it.
    pub fn save(&self) -> Vec<u8> {
        ironcalc::export::save_xlsx_to_writer(&self.model, Cursor::new(Vec::new()))
            .unwrap()
            .into_inner()
    }
}
