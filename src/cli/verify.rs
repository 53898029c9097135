//! `lossbook verify`

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::{files, say};

const MOST_LISTED: usize = 200;

/// Run a results workbook again from its own inputs, and list every cell that differs
///
/// This proves that the results follow from the inputs inside the workbook. It does not prove that
/// those inputs are true; --against also checks them against their source file.
#[derive(clap::Args)]
pub struct Arguments {
    /// The results workbook
    pub results: PathBuf,
    /// The file that it was made from
    #[arg(long, value_name = "INPUT")]
    against: Option<PathBuf>,
    /// List all differences, and not only the first 200
    #[arg(long)]
    all: bool,
}

/// Lists the differences, and fails if there are any.
pub fn run(arguments: &Arguments) -> Result<()> {
    let source = arguments
        .against
        .as_deref()
        .map(|path| files::read(path).map(|bytes| (files::name(path), bytes)))
        .transpose()?;
    let source = source.as_ref().map(|(name, bytes)| (name.as_str(), bytes.as_slice()));
    let verification = lossbook::verify(&files::read(&arguments.results)?, source)?;
    verification.remarks().iter().for_each(|remark| say(&format!("note: {remark}\n")));
    let (differences, name) = (verification.differences(), arguments.results.display());
    let listed = if arguments.all { differences.len() } else { differences.len().min(MOST_LISTED) };
    differences[..listed].iter().for_each(|difference| say(&format!("{difference}\n")));
    match differences.len() {
        0 => say(&format!(
            "{name} is verified: every cell follows from its inputs{}.\n",
            if source.is_some() { ", and they from the source" } else { "" }
        )),
        count => bail!(
            "{name} has {count} difference{}{}. One changed input changes all that follows from it; if it was meant, run the workbook again and verify the new one",
            if count > 1 { "s" } else { "" },
            if listed < count { ", which --all lists" } else { "" }
        ),
    }
    Ok(())
}
