//! Typed inputs, each with the cell that it came from; running the models on them; typed results.

pub mod economy;
pub mod field;
mod json;
pub mod place;
pub mod range_model;
pub mod settings;
pub mod tables;

use crate::error::{Error, Findings, Note};
use crate::simulation::batches::Progress;
use range_model::RangeResults;
use settings::{Scenario, Settings};
use tables::{DataTable, TableKind};

/// Everything that was read from one input.
#[derive(Clone, Debug, Default)]
pub struct Study {
    /// The input file's name.
    pub name: String,
    pub sha256: String,
    pub settings: Settings,
    pub scenarios: Vec<Scenario>,
    pub tables: Vec<DataTable>,
}

/// A study and what the models made of it.
#[derive(Debug)]
pub struct Outcome {
    pub study: Study,
    pub warnings: Vec<Note>,
    pub range_model: Option<RangeResults>,
}

impl Study {
    /// The table of this kind, if the input has one.
    pub fn table(&self, kind: TableKind) -> Option<&DataTable> {
        self.tables.iter().find(|table| table.kind == kind)
    }

    /// Runs every model that has data. `findings` holds what reading the input brought up.
    pub fn run(
        self,
        mut findings: Findings,
        listener: Option<&(dyn Fn(f64) + Sync)>,
    ) -> Result<Outcome, Error> {
        let plan = range_model::Plan::of(&self, &mut findings);
        if plan.is_none() && findings.errors.is_empty() {
            findings.error(
                "",
                "nothing to work on was found. Expected labels such as \"No. of Claims\" with a \
                 value to their right; `lossbook template` writes examples",
            );
        }
        let warnings = findings.finish()?;
        let progress = Progress::new(plan.as_ref().map_or(0, range_model::Plan::work), listener);
        let range_model = plan.map(|plan| plan.run(&progress)).transpose()?;
        Ok(Outcome { study: self, warnings, range_model })
    }
}
