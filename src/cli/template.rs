//! `lossbook template`

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::PossibleValuesParser;

use super::files;
use super::messages::say;

/// Write an input workbook, filled with a worked example
#[derive(clap::Args)]
pub struct Arguments {
    /// Which one; without a name, they are listed
    #[arg(value_parser = PossibleValuesParser::new(lossbook::templates().map(|(name, _)| name)))]
    name: Option<String>,
    /// Where to write it [default: NAME.xlsx]
    #[arg(short, long, value_name = "FILE", requires = "name")]
    output: Option<PathBuf>,
    /// Replace a file that was edited, or that lossbook did not write
    #[arg(long)]
    force: bool,
}

/// Writes the template, or lists them all.
pub fn write(arguments: &Arguments) -> Result<()> {
    let Some(name) = &arguments.name else {
        lossbook::templates().for_each(|(name, summary)| say(&format!("{name:<16} {summary}\n")));
        return Ok(());
    };
    let path = arguments.output.clone().unwrap_or_else(|| format!("{name}.xlsx").into());
    files::check_replaceable(&path, files::Replace::with_force(arguments.force))?;
    files::write(&path, &lossbook::template(name)?)?;
    say(&format!("Wrote {0}\nFill it in, then run: lossbook {0}\n", path.display()));
    Ok(())
}
