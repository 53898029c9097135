//! Loss reserves and their ranges, from a spreadsheet to a finished Excel workbook with live formulas.
//!
//! ```
//! let input = lossbook::template("range-model")?;
//! let options = lossbook::Options::new().set("Iterations", "2000");
//! let results = lossbook::run("claims.xlsx", &input, &options)?;
//!
//! let figures: serde_json::Value = serde_json::from_str(&results.to_json())?;
//! assert!(figures["range_model"]["runs"][0]["nominal"]["mean"].as_f64() > Some(1_000_000.0));
//!
//! let workbook = results.to_workbook()?;
//! assert!(workbook.bytes().starts_with(b"PK")); // ready to save as an .xlsx file
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audit;
mod calendar;
mod cycle;
mod economy;
mod error;
mod input;
mod limits;
mod maths;
mod random;
mod ratemaking;
mod record;
mod report;
mod reserving;
mod sheet;
mod simulation;
mod stats;
mod study;
mod triangle;
mod ulae;

use std::num::NonZeroUsize;
use std::sync::Arc;

pub use audit::Verdict;
use error::Code;
pub use error::{Error, Note, Severity};
use report::templates;
use sheet::seal;
use study::history::InputFile;

/// The largest input that is accepted, in bytes.
pub const MAX_INPUT_BYTES: u64 = limits::FILE_BYTES;

/// How to run an input.
#[derive(Clone, Default)]
pub struct Options {
    given: input::Given,
    threads: Option<NonZeroUsize>,
    progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

impl Options {
    /// The input's own settings, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a setting a value that wins over the input's. It is checked when the input is run.
    #[must_use]
    pub fn set(mut self, label: &str, value: &str) -> Self {
        self.given.settings.push((label.to_owned(), value.to_owned()));
        self
    }

    /// Also reads settings, tables of assumptions and a Sources table from this file. They win over the input's.
    #[must_use]
    pub fn with(mut self, name: &str, bytes: &[u8]) -> Self {
        self.given.files.push((name.to_owned(), bytes.into()));
        self
    }

    /// Changes how one source is read, and no other. `key` is that source's in the JSON result.
    ///
    /// `heading` is Measure, Segment or Basis, and `value` is as in the Sources table.
    ///
    /// # Errors
    /// [`Error::Refused`] for another heading, or a value that it does not take.
    pub fn correct(mut self, key: &str, heading: &str, value: &str) -> Result<Self, Error> {
        let correction = input::Correction::new(key, heading, value).ok_or_else(|| {
            Error::refused_at(
                Code::SourceInvalid,
                key,
                format!("\"{heading}\" cannot be corrected to \"{value}\""),
            )
        })?;
        self.given.corrections.push(correction);
        Ok(self)
    }

    /// Uses this many threads. The results are the same for any number.
    #[must_use]
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Calls `listener`, from any thread, with the share of the simulation that is done.
    #[must_use]
    pub fn on_progress(mut self, listener: impl Fn(f64) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(listener));
        self
    }

    fn listener(&self) -> Option<&(dyn Fn(f64) + Sync)> {
        self.progress.as_deref().map(|listener| listener as _)
    }
}

/// Does some work on a set number of threads, or on all cores.
fn on_threads<T: Send>(threads: Option<NonZeroUsize>, work: impl FnOnce() -> T + Send) -> T {
    match threads.and_then(|count| {
        rayon::ThreadPoolBuilder::new().num_threads(count.get().min(256)).build().ok()
    }) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

fn input_file(name: &str, bytes: &[u8]) -> InputFile {
    InputFile { name: name.to_owned(), sha256: seal::sha256(bytes) }
}

/// Reads a spreadsheet or text table, and runs every model that it has data for.
///
/// `name` is how the results refer to the input. The format is told from `bytes` alone.
///
/// # Errors
/// [`Error::Refused`], with every fault of the input and its cell.
pub fn run(name: &str, bytes: &[u8], options: &Options) -> Result<Results, Error> {
    let outcome = on_threads(options.threads, || {
        let (study, findings) = input::read(input_file(name, bytes), bytes, &options.given)?;
        study.run(findings, options.listener())
    })?;
    Ok(Results { outcome, threads: options.threads })
}

/// Reads a spreadsheet or text table as [`run`] does, but runs no model.
///
/// # Errors
/// [`Error::Refused`], with every fault of the input and its cell.
pub fn inspect(name: &str, bytes: &[u8], options: &Options) -> Result<Inspection, Error> {
    let (study, mut findings) = on_threads(options.threads, || {
        input::read(input_file(name, bytes), bytes, &options.given)
    })?;
    study.require_data(&mut findings);
    Ok(Inspection { study, warnings: findings.finish()? })
}

/// Which cells of a file would be read and as what, also if the file would be refused.
///
/// # Errors
/// [`Error::Refused`] if the file cannot be opened at all, or is a results workbook.
pub fn sources(name: &str, bytes: &[u8], options: &Options) -> Result<Sources, Error> {
    let (study, _) = on_threads(options.threads, || {
        input::read(input_file(name, bytes), bytes, &options.given)
    })?;
    if study.history.runs_before > 0 {
        return Err(Error::refused(Code::SourceInvalid, input::READ_ALREADY));
    }
    Ok(Sources(study.triangles.sources))
}

/// A Sources table. Corrected, it can be given back with [`Options::with`].
#[derive(Clone, Debug)]
pub struct Sources(Vec<study::sources::SourceRow>);

impl Sources {
    /// As csv text.
    pub fn to_csv(&self) -> String {
        report::sources::csv(&self.0)
    }

    /// As an xlsx file.
    ///
    /// # Errors
    /// [`Error::Workbook`] if the file cannot be put together.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        report::sources::book(&self.0)
            .to_xlsx("Sources")
            .map_err(|error| Error::Workbook(error.to_string()))
    }

    /// As JSON text: the `sources` of [`Results::to_json`], each with a `picture` of its cells in rows of digits from 0 to 9.
    pub fn to_json(&self) -> String {
        let pictured = |row| {
            let mut source = study::source_json(row);
            source["picture"] = row.picture.clone().into();
            source
        };
        format!("{:#}\n", self.0.iter().map(pictured).collect::<serde_json::Value>())
    }
}

/// What was recognised in one input.
#[derive(Debug)]
pub struct Inspection {
    study: study::Study,
    warnings: Vec<Note>,
}

impl Inspection {
    /// What the user should know about how the input was read.
    pub fn warnings(&self) -> &[Note] {
        &self.warnings
    }

    /// What was found, where, and how it was read, as text for a person. Its wording may change.
    pub fn to_text(&self) -> String {
        report::inspection::text(&self.study)
    }

    /// The same as JSON text, in the shape of [`Results::to_json`] as far as each total to date.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.study.to_json(&self.warnings))
    }
}

/// What the models made of one input.
#[derive(Debug)]
pub struct Results {
    outcome: study::Outcome,
    threads: Option<NonZeroUsize>,
}

impl Results {
    /// What the user should know before relying on the figures.
    pub fn warnings(&self) -> &[Note] {
        &self.outcome.warnings
    }

    /// The main figures as text for a person to read. Its wording may change; scripts use the JSON.
    pub fn headline(&self) -> String {
        report::headline::text(&self.outcome)
    }

    /// What was found in the input and where, as [`Inspection::to_text`] gives it.
    pub fn recognised(&self) -> String {
        report::inspection::text(&self.outcome.study)
    }

    /// The label of each main figure and the figure as it is shown, for a person to read. The wording may change.
    pub fn main_figures(&self) -> Vec<(String, String)> {
        report::figures::shown(&self.outcome)
    }

    /// All results as JSON text, which is the same on every run.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.outcome.to_json())
    }

    /// Builds the results workbook.
    ///
    /// # Errors
    /// [`Error::Workbook`] rather than a workbook with an error value in it.
    pub fn to_workbook(&self) -> Result<Workbook, Error> {
        on_threads(self.threads, || Workbook::from_report(&report::build(&self.outcome), "Results"))
    }
}

/// Runs the models on what was known at the valuation date, and scores them on the later cells.
///
/// # Errors
/// [`Error::Refused`] if the input is faulty, or no segment has later outcomes.
pub fn backtest(name: &str, bytes: &[u8], options: &Options) -> Result<Backtest, Error> {
    on_threads(options.threads, || {
        let (mut study, findings) = input::read(input_file(name, bytes), bytes, &options.given)?;
        study.keeps_all = true;
        let outcome = study.run(findings, options.listener())?;
        let later = input::read_outcomes(bytes, &options.given, &outcome.study)?;
        study::backtest::Backtest::score(outcome, &later).map(Backtest)
    })
}

/// How the estimates and ranges did against later outcomes.
#[derive(Debug)]
pub struct Backtest(study::backtest::Backtest);

impl Backtest {
    /// What the user should know about how the input was read, and about its segments.
    pub fn warnings(&self) -> &[Note] {
        &self.0.outcome.warnings
    }

    /// The scores as text for a person to read. Its wording may change; scripts use the JSON.
    pub fn headline(&self) -> String {
        report::headline::backtest(&self.0)
    }

    /// The scores and the refitted constants as JSON text.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.0.to_json())
    }

    /// Builds a workbook of the scores, with a plot and every line.
    ///
    /// # Errors
    /// [`Error::Workbook`] rather than a workbook with an error value in it.
    pub fn to_workbook(&self) -> Result<Workbook, Error> {
        Workbook::from_report(&report::backtest::build(&self.0), "Back-test")
    }
}

/// Checks that a results workbook is unchanged, and that its results follow from the inputs that it records.
///
/// With the name and bytes of its `source`, the inputs are also compared with that file.
///
/// # Errors
/// [`Error::Refused`] if it is no results workbook, its record is damaged, or the source cannot be run.
pub fn verify(results: &[u8], source: Option<(&str, &[u8])>) -> Result<Verification, Error> {
    audit::verify(results, source.map(|(name, bytes)| (input_file(name, bytes), bytes)))
        .map(Verification)
}

/// What [`verify`] found.
#[derive(Clone, Debug)]
pub struct Verification(audit::Audit);

impl Verification {
    /// Whether the workbook is verified, differs, or is not reproduced.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict
    }

    /// Each cell, result, tab or defined name that is not as it should be; changed inputs first. None means that it is verified.
    pub fn differences(&self) -> &[Note] {
        &self.0.differences
    }

    /// What an auditor should know, though it is no difference.
    pub fn remarks(&self) -> &[Note] {
        &self.0.remarks
    }
}

/// A finished results workbook.
#[derive(Clone, Debug)]
pub struct Workbook {
    bytes: Vec<u8>,
    warnings: Vec<Note>,
}

impl Workbook {
    fn from_report(report: &report::Report, title: &str) -> Result<Self, Error> {
        let bytes =
            report.book.to_xlsx(title).map_err(|error| Error::Workbook(error.to_string()))?;
        let warning = |check| {
            Note::new(
                Code::CheckFailed,
                "Checks",
                format!("the formulas and the program disagree on \"{check}\""),
            )
        };
        Ok(Self { bytes, warnings: report.failed_checks.iter().map(warning).collect() })
    }

    /// The xlsx file.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The checks that the workbook fails. There should be none.
    pub fn warnings(&self) -> &[Note] {
        &self.warnings
    }
}

/// The name of each template, and what it is for.
pub fn templates() -> impl Iterator<Item = (&'static str, &'static str)> {
    templates::ALL.iter().map(|template| (template.name, template.summary))
}

/// An input workbook filled with a worked example, as an xlsx file.
///
/// # Errors
/// [`Error::Refused`] if there is no template of that name.
pub fn template(name: &str) -> Result<Vec<u8>, Error> {
    let template = templates::ALL.iter().find(|template| template.name == name);
    let template = template.ok_or_else(|| {
        Error::refused(Code::UnknownTemplate, format!("there is no template called \"{name}\""))
    })?;
    template.book().to_xlsx(name).map_err(|error| Error::Workbook(error.to_string()))
}

/// Whether a file is a workbook that lossbook wrote and that nobody has saved since.
pub fn is_unedited(file: impl std::io::Read + std::io::Seek) -> bool {
    seal::is_intact(file)
}
