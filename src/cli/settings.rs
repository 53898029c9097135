//! The options that change how an input is read and run.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use lossbook::Options;

use super::files;

#[derive(clap::Args)]
pub struct SettingArguments {
    /// Give a setting a value that wins over the sheet's; repeatable
    #[arg(long, value_name = "LABEL=VALUE", value_parser = label_and_value)]
    set: Vec<(String, String)>,
    /// Also read settings, tables and a Sources table from this file; repeatable
    #[arg(long, value_name = "FILE")]
    pub with: Vec<PathBuf>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many iterations to simulate
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// How many threads to use; the results are the same for any number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

fn label_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (label, value) =
        text.split_once('=').ok_or("expected LABEL=VALUE, as in \"Inflation: Volatility=3%\"")?;
    Ok((label.to_owned(), value.to_owned()))
}

impl SettingArguments {
    /// The library's options for them.
    pub fn options(&self) -> anyhow::Result<Options> {
        let mut options = self
            .set
            .iter()
            .fold(Options::new(), |options, (label, value)| options.set(label, value));
        for (label, number) in [("Seed", self.seed), ("Iterations", self.iterations)] {
            if let Some(number) = number {
                options = options.set(label, &number.to_string());
            }
        }
        for path in &self.with {
            options = options.with(&files::name(path), &files::read(path)?);
        }
        Ok(self.threads.into_iter().fold(options, Options::threads))
    }
}
