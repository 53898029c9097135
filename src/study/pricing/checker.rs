//! What the pricing models read their inputs through.

use super::linked::Source;
use crate::error::{Code, Findings, Note};
use crate::study::Study;
use crate::study::settings::{Key, Section};
use crate::study::tables::{DataTable, TableKind};

/// The study, and where to say what is wrong with it or missing from it.
pub struct Checker<'a> {
    pub study: &'a Study,
    pub sources: Vec<Source<'a>>,
    /// How many segments the portfolio's total has.
    pub in_total: usize,
    pub findings: &'a mut Findings,
    pub missing: Vec<Note>,
}

impl Checker<'_> {
    /// Says what a model that has part of its data still needs.
    pub fn lacks<T>(&mut self, section: Section, model: &str, needs: &str) -> Option<T> {
        let table = self
            .study
            .tables
            .iter()
            .find(|table| table.kind.spec().section == Some(section))
            .map(|table| &table.place);
        let place = self
            .study
            .settings
            .sections
            .get(&section)
            .or(table)
            .map(ToString::to_string)
            .unwrap_or_default();
        self.missing.push(Note::new(
            Code::ModelNotRun,
            place,
            format!("{model} is not run: it needs {needs}"),
        ));
        None
    }

    /// The labels of those settings that have no number, for [`Self::lacks`].
    pub fn unset(&self, keys: &[Key]) -> Vec<String> {
        keys.iter()
            .filter(|key| self.study.settings.value(**key).number().is_none())
            .map(|key| key.full_label())
            .collect()
    }

    /// Some rows of a table in the order of a column. A value that occurs twice is an error.
    pub fn in_order(
        &mut self,
        table: &DataTable,
        mut rows: Vec<usize>,
        column: usize,
    ) -> Vec<usize> {
        let value = |row: usize| table.rows[row].number(column).unwrap_or(0.0);
        rows.sort_by(|a, b| value(*a).total_cmp(&value(*b)));
        if let Some(pair) = rows.windows(2).find(|pair| value(pair[0]) == value(pair[1])) {
            let message = format!(
                "{} {} is also at {}; expected one row for each",
                table.kind.spec().columns[column].field.label,
                value(pair[0]),
                table.cell(pair[0], column)
            );
            self.findings.error(Code::TableInvalid, table.cell(pair[1], column), message);
        }
        rows
    }

    pub fn table(&self, kind: TableKind) -> Option<&DataTable> {
        self.study.table(kind)
    }
}
