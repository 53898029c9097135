//! `lossbook verify`

use std::path::PathBuf;

use anyhow::Result;
use lossbook::Verdict;

use super::exit::Exit;
use super::files;
use super::messages::{report, say, tell};

const MOST_LISTED: usize = 200;

/// Check that a results workbook is unchanged and follows from its inputs, and list every cell that differs
///
/// This proves that the results follow from the inputs that the workbook records. It does not prove that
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

/// Lists the differences, and gives the verdict.
pub fn run(arguments: &Arguments) -> Exit {
    verify(arguments).unwrap_or_else(|error| report(Some(&arguments.results), Err(error)).into())
}

fn verify(arguments: &Arguments) -> Result<Exit> {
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
    let count = differences.len();
    let rest = if listed < count { ", which --all lists" } else { "" };
    let differences = format!("{count} difference{}{rest}", if count > 1 { "s" } else { "" });
    Ok(match verification.verdict() {
        Verdict::Verified => {
            let from_source = if source.is_some() { ", and they from the source" } else { "" };
            say(&format!(
                "{name} is verified: it is unchanged, and its results follow from its \
                 inputs{from_source}.\n"
            ));
            Exit::Done
        }
        Verdict::NotReproduced => {
            tell(&format!(
                "{name} is not reproduced: it is unchanged, but another release wrote it, and \
                 this one finds {differences}.\n"
            ));
            Exit::NotReproduced
        }
        _ => {
            tell(&format!(
                "error: {name} has {differences}. One changed input changes all that follows from \
                 it; if it was meant, run the workbook again and verify the new one\n"
            ));
            Exit::Failed
        }
    })
}
