//! `lossbook inspect`

use std::path::PathBuf;

use anyhow::Result;

use super::files::{self, Replace};
use super::messages::{say, tell, warn};
use super::settings::SettingArguments;

/// Show what is recognised in an input, and where, without running the models
#[derive(clap::Args)]
pub struct Arguments {
    /// The spreadsheet to read
    pub input: PathBuf,
    /// Write it as JSON instead; - is standard output
    #[arg(long, value_name = "FILE|-")]
    json: Option<PathBuf>,
    /// Write the Sources table, as xlsx or csv, to correct it and give it back with --with
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace a Sources table that was edited
    #[arg(long, requires = "output")]
    force: bool,
    #[command(flatten)]
    settings: SettingArguments,
}

/// Reads the input and says what it holds.
pub fn show(arguments: &Arguments) -> Result<()> {
    let bytes = files::read(&arguments.input)?;
    let (name, options) = (files::name(&arguments.input), arguments.settings.options()?);
    let inputs = [std::slice::from_ref(&arguments.input), &arguments.settings.with].concat();
    if let Some(target) = &arguments.output {
        files::check_target(target, &inputs, Replace::with_force(arguments.force))?;
        let sources = lossbook::sources(&name, &bytes, &options)?;
        let is_csv =
            target.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
        files::write(
            target,
            &if is_csv { sources.to_csv().into_bytes() } else { sources.to_xlsx()? },
        )?;
        tell(&format!(
            "Wrote {}. Correct it, and run the input with --with {0}\n",
            target.display()
        ));
    }
    let inspection = lossbook::inspect(&name, &bytes, &options)?;
    match &arguments.json {
        Some(target) => files::write_json(target, &inputs, Replace::Never, &inspection.to_json()),
        None => {
            say(&inspection.to_text());
            warn(inspection.warnings());
            Ok(())
        }
    }
}
