//! Where a run or a back-test sends its workbook, its JSON and its messages.

use std::path::{Path, PathBuf};

use anyhow::Result;
use lossbook::{Note, Workbook};

use super::exit::wrong_arguments;
use super::files::{self, Replace};
use super::messages::{say, tell, warn};

#[derive(clap::Args)]
pub struct OutputArguments {
    /// Where to write the workbook (one input only) [default: beside the input]
    #[arg(short, long, value_name = "FILE", conflicts_with = "no_workbook")]
    output: Option<PathBuf>,
    /// Also write the results as JSON; with -, standard output holds nothing else
    #[arg(long, value_name = "FILE|-")]
    json: Option<PathBuf>,
    /// Write no workbook
    #[arg(long)]
    no_workbook: bool,
    /// Replace an output that was edited, or that lossbook did not write
    #[arg(long)]
    force: bool,
    /// Print errors only
    #[arg(short, long)]
    pub quiet: bool,
}

/// The outputs of one input.
pub struct Outputs<'a> {
    arguments: &'a OutputArguments,
    /// All inputs of the command, none of which may be replaced.
    inputs: Vec<PathBuf>,
    workbook: Option<PathBuf>,
    json_file: Option<&'a Path>,
}

impl OutputArguments {
    /// The outputs of one of `inputs`, whose workbook is `usual` unless an option says otherwise.
    pub fn for_input<'a>(
        &'a self,
        inputs: &[PathBuf],
        with: &[PathBuf],
        usual: &Path,
    ) -> Outputs<'a> {
        if inputs.len() > 1 && (self.output.is_some() || self.json.is_some()) {
            wrong_arguments("--output and --json take one input only");
        }
        let workbook = (!self.no_workbook).then(|| self.output.as_deref().unwrap_or(usual));
        let json_file = self.json.as_deref().filter(|path| !files::is_standard_output(path));
        if workbook.zip(json_file).is_some_and(|(workbook, json)| files::is_same(workbook, json)) {
            wrong_arguments("the workbook and the JSON need different files");
        }
        Outputs {
            arguments: self,
            inputs: [inputs, with].concat(),
            workbook: workbook.map(Path::to_owned),
            json_file,
        }
    }
}

impl Outputs<'_> {
    fn files(&self) -> impl Iterator<Item = &Path> {
        self.workbook.as_deref().into_iter().chain(self.json_file)
    }

    fn replace(&self) -> Replace {
        Replace::with_force(self.arguments.force)
    }

    /// Fails if any of them may not be written. This is asked before the work, and again after it.
    pub fn check(&self) -> Result<()> {
        self.files().try_for_each(|file| files::check_target(file, &self.inputs, self.replace()))
    }

    /// Builds and writes the workbook if one is wanted, and gives the checks that it fails.
    pub fn write_workbook(
        &self,
        build: impl FnOnce() -> Result<Workbook, lossbook::Error>,
    ) -> Result<Vec<Note>> {
        let Some(path) = &self.workbook else { return Ok(Vec::new()) };
        let workbook = build()?;
        // A long run leaves time for someone to save over an output.
        self.check()?;
        files::write(path, workbook.bytes())?;
        Ok(workbook.warnings().to_vec())
    }

    /// Writes the JSON if it is wanted.
    pub fn write_json(&self, json: impl FnOnce() -> String) -> Result<()> {
        let Some(target) = &self.arguments.json else { return Ok(()) };
        files::write_json(target, &self.inputs, self.replace(), &json())
    }

    fn print(&self, text: &str) {
        match self.arguments.json.as_deref() {
            _ if self.arguments.quiet => {}
            Some(target) if files::is_standard_output(target) => tell(text),
            _ => say(text),
        }
    }

    /// Prints the main figures and the warnings.
    pub fn show(&self, headline: &str, warnings: &[Note]) {
        self.print(headline);
        if !self.arguments.quiet {
            warn(warnings);
        }
    }

    /// Says which files were written. Failed checks are shown even in a quiet run.
    pub fn conclude(&self, failed_checks: &[Note]) {
        warn(failed_checks);
        self.files().for_each(|file| self.print(&format!("Wrote {}\n", file.display())));
    }
}
