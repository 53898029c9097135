//! `lossbook INPUT...`

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::files;
use super::messages::report;
use super::outputs::OutputArguments;
use super::progress::Bar;
use super::settings::SettingArguments;

#[derive(clap::Args)]
pub struct Arguments {
    /// Spreadsheets to run: xlsx, xlsm, xlsb, xls, ods, csv or tsv. Each gets INPUT.results.xlsx
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    outputs: OutputArguments,
    #[command(flatten)]
    settings: SettingArguments,
}

/// Runs each input in turn, and says whether all went well. One that fails does not stop the others.
pub fn all(arguments: &Arguments) -> bool {
    let mut taken: Vec<PathBuf> = Vec::new();
    let mut succeeded = true;
    for input in &arguments.inputs {
        let mut workbook = files::results_path(input);
        // x.csv and x.xls in one command must not write to the same file.
        if taken.contains(&workbook) {
            workbook = input.with_added_extension("results.xlsx");
        }
        succeeded &= report(Some(input), one(arguments, input, &workbook));
        taken.push(workbook);
    }
    succeeded
}

fn one(arguments: &Arguments, input: &Path, workbook: &Path) -> Result<()> {
    let outputs =
        arguments.outputs.for_input(&arguments.inputs, &arguments.settings.with, workbook);
    let bytes = files::read(input)?;
    outputs.check()?;
    let bar = Bar::new(arguments.outputs.quiet);
    let results =
        lossbook::run(&files::name(input), &bytes, &bar.follow(arguments.settings.options()?))?;
    drop(bytes);
    bar.writing();
    let failed_checks = outputs.write_workbook(|| results.to_workbook())?;
    drop(bar);
    outputs.write_json(|| results.to_json())?;
    outputs.show(&results.headline(), results.warnings());
    outputs.conclude(&failed_checks);
    Ok(())
}
