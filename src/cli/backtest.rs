//! `lossbook backtest`

use std::path::PathBuf;

use anyhow::Result;

use super::files;
use super::outputs::OutputArguments;
use super::progress::Bar;
use super::settings::SettingArguments;

/// Score estimates and ranges against later outcomes, and refit the calibration
///
/// The input has cells past its valuation date. They are hidden from the models, and then serve as outcomes.
#[derive(clap::Args)]
pub struct Arguments {
    /// Triangles with later outcomes. The scores go to INPUT.backtest.xlsx
    pub input: PathBuf,
    #[command(flatten)]
    outputs: OutputArguments,
    #[command(flatten)]
    settings: SettingArguments,
}

/// Runs the back-test.
pub fn run(arguments: &Arguments) -> Result<()> {
    let input = &arguments.input;
    let outputs = arguments.outputs.for_input(
        std::slice::from_ref(input),
        &arguments.settings.with,
        &input.with_extension("backtest.xlsx"),
    );
    let bytes = files::read(input)?;
    outputs.check()?;
    let bar = Bar::new(arguments.outputs.quiet);
    let backtest = lossbook::backtest(
        &files::name(input),
        &bytes,
        &bar.follow(arguments.settings.options()?),
    )?;
    drop(bar);
    // The scores come first, so that a folder that cannot be written to does not lose them.
    outputs.write_json(|| backtest.to_json())?;
    outputs.show(&backtest.headline(), backtest.warnings());
    outputs.conclude(&outputs.write_workbook(|| backtest.to_workbook())?);
    Ok(())
}
