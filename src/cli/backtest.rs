//! `lossbook backtest`

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::run::{Bar, SettingArguments, warn};
use super::{files, say, tell};

/// Score estimates and ranges against later outcomes, and refit the calibration
///
/// The input has cells past its valuation date. They are hidden from the models, and then serve as outcomes.
#[derive(clap::Args)]
pub struct Arguments {
    /// Triangles with later outcomes
    pub input: PathBuf,
    /// Where to write the workbook [default: INPUT.backtest.xlsx]
    #[arg(short, long, value_name = "FILE", conflicts_with = "no_workbook")]
    output: Option<PathBuf>,
    /// Also write the scores as JSON; with -, standard output holds nothing else
    #[arg(long, value_name = "FILE|-")]
    json: Option<PathBuf>,
    /// Write no workbook
    #[arg(long)]
    no_workbook: bool,
    #[command(flatten)]
    settings: SettingArguments,
    /// Replace an output that was edited, or that lossbook did not write
    #[arg(long)]
    force: bool,
    /// Print errors only
    #[arg(short, long)]
    quiet: bool,
}

/// Runs the back-test.
pub fn run(arguments: &Arguments) -> Result<()> {
    let (input, bytes) = (&arguments.input, files::read(&arguments.input)?);
    let output = (!arguments.no_workbook)
        .then(|| arguments.output.clone().unwrap_or_else(|| input.with_extension("backtest.xlsx")));
    output.iter().try_for_each(|output| {
        files::check_target(output, std::slice::from_ref(input), arguments.force)
    })?;
    let bar = Bar::new(arguments.quiet);
    let backtest =
        lossbook::backtest(&files::name(input), &bytes, &bar.follow(arguments.settings.options()))?;
    drop(bar);
    // The scores come first, so that a folder that cannot be written to does not lose them.
    arguments.json.iter().try_for_each(|target| {
        files::write_json(target, input, arguments.force, &backtest.to_json())
    })?;
    let print = if arguments.json.as_deref() == Some(Path::new("-")) { tell } else { say };
    if !arguments.quiet {
        print(&backtest.headline());
    }
    if let Some(output) = output {
        let workbook = backtest.to_workbook()?;
        files::write(&output, workbook.bytes())?;
        warn(workbook.warnings());
        if !arguments.quiet {
            print(&format!("Wrote {}\n", output.display()));
        }
    }
    Ok(())
}
