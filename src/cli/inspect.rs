//! `lossbook inspect`

use std::path::PathBuf;

use anyhow::Result;

use super::files::{self, Replace};
use super::messages::{say, warn};
use super::settings::SettingArguments;

/// Show what is recognised in an input, and where, without running the models
#[derive(clap::Args)]
pub struct Arguments {
    /// The spreadsheet to read
    pub input: PathBuf,
    /// Write it as JSON instead; - is standard output
    #[arg(long, value_name = "FILE|-")]
    json: Option<PathBuf>,
    #[command(flatten)]
    settings: SettingArguments,
}

/// Reads the input and says what it holds.
pub fn show(arguments: &Arguments) -> Result<()> {
    let bytes = files::read(&arguments.input)?;
    let inspection =
        lossbook::inspect(&files::name(&arguments.input), &bytes, &arguments.settings.options())?;
    match &arguments.json {
        Some(target) => {
            let inputs = std::slice::from_ref(&arguments.input);
            files::write_json(target, inputs, Replace::Never, &inspection.to_json())
        }
        None => {
            say(&inspection.to_text());
            warn(inspection.warnings());
            Ok(())
        }
    }
}
