//! `lossbook INPUT...`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use lossbook::{Note, Options};

use super::{files, report, say, tell, wrong_arguments};

const MOST_WARNINGS: usize = 12;

#[derive(clap::Args)]
pub struct Arguments {
    /// Spreadsheets to run: xlsx, xlsm, xlsb, xls, ods, csv or tsv
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Where to write the workbook (one input only) [default: INPUT.results.xlsx]
    #[arg(short, long, value_name = "FILE", conflicts_with = "no_workbook")]
    output: Option<PathBuf>,
    /// Also write the results as JSON; with -, standard output holds nothing else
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

/// The options that change how an input is read and run.
#[derive(clap::Args)]
pub struct SettingArguments {
    /// Give a setting a value that wins over the sheet's; repeatable
    #[arg(long, value_name = "LABEL=VALUE", value_parser = label_and_value)]
    set: Vec<(String, String)>,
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
    pub fn options(&self) -> Options {
        let mut options = self
            .set
            .iter()
            .fold(Options::new(), |options, (label, value)| options.set(label, value));
        for (label, number) in [("Seed", self.seed), ("Iterations", self.iterations)] {
            if let Some(number) = number {
                options = options.set(label, &number.to_string());
            }
        }
        self.threads.into_iter().fold(options, Options::threads)
    }
}

/// Runs each input in turn, and says whether all went well. One that fails does not stop the others.
pub fn all(arguments: &Arguments) -> bool {
    if arguments.inputs.len() > 1 && (arguments.output.is_some() || arguments.json.is_some()) {
        wrong_arguments("--output and --json take one input only");
    }
    let mut outputs: Vec<PathBuf> = Vec::new();
    let mut succeeded = true;
    for input in &arguments.inputs {
        let mut output = arguments.output.clone().unwrap_or_else(|| files::results_path(input));
        // x.csv and x.xls in one command must not write to the same file.
        if outputs.contains(&output) {
            output = input.with_added_extension("results.xlsx");
        }
        succeeded &=
            report(Some(input), one(arguments, input, (!arguments.no_workbook).then_some(&output)));
        outputs.push(output);
    }
    succeeded
}

fn one(arguments: &Arguments, input: &Path, output: Option<&Path>) -> Result<()> {
    let json_to_stdout = arguments.json.as_deref() == Some(Path::new("-"));
    let json_file = arguments.json.as_deref().filter(|_| !json_to_stdout);
    if output.zip(json_file).is_some_and(|(output, json)| files::is_same(output, json)) {
        wrong_arguments("the workbook and the JSON need different files");
    }
    let bytes = files::read(input)?;
    let check_targets = || {
        output
            .into_iter()
            .chain(json_file)
            .try_for_each(|target| files::check_target(target, &arguments.inputs, arguments.force))
    };
    check_targets()?;

    let bar = Bar::new(arguments.quiet);
    let results =
        lossbook::run(&files::name(input), &bytes, &bar.follow(arguments.settings.options()))?;
    drop(bytes);
    bar.0.set_message("Writing");
    let workbook = output.map(|_| results.to_workbook()).transpose()?;
    // A long run leaves time for someone to save over an output.
    check_targets()?;
    if let Some((path, workbook)) = output.zip(workbook.as_ref()) {
        files::write(path, workbook.bytes())?;
    }
    drop(bar);
    match json_file {
        Some(path) => files::write(path, results.to_json().as_bytes())?,
        None if json_to_stdout => say(&results.to_json()),
        None => {}
    }

    workbook.iter().for_each(|workbook| warn(workbook.warnings()));
    if !arguments.quiet {
        let print = if json_to_stdout { tell } else { say };
        print(&results.headline());
        warn(results.warnings());
        output
            .into_iter()
            .chain(json_file)
            .for_each(|path| print(&format!("Wrote {}\n", path.display())));
    }
    Ok(())
}

/// Prints the first few warnings.
pub fn warn(warnings: &[Note]) {
    warnings.iter().take(MOST_WARNINGS).for_each(|warning| tell(&format!("warning: {warning}\n")));
    if warnings.len() > MOST_WARNINGS {
        tell(&format!(
            "warning: the About tab and the JSON list {} more\n",
            warnings.len() - MOST_WARNINGS
        ));
    }
}

/// A progress bar that shows on a terminal only, once a run has proved to be long.
pub struct Bar(ProgressBar);

impl Bar {
    const PATIENCE: Duration = Duration::from_millis(400);
    const LENGTH: u64 = 1000;

    /// A bar, or none if `quiet`.
    pub fn new(quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(Self::LENGTH) };
        let style = ProgressStyle::with_template("{msg} {bar:40} {percent}%, {eta} to go");
        Self(
            bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                .with_message("Simulating"),
        )
    }

    /// The options, with this bar following their progress.
    pub fn follow(&self, options: Options) -> Options {
        let bar = self.0.clone();
        options.on_progress(move |done| {
            if bar.elapsed() > Self::PATIENCE {
                bar.set_position((done * Self::LENGTH as f64) as u64);
            }
        })
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
