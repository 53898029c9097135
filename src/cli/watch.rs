//! `lossbook watch`: the drop folder. It polls, so a network share works like any folder.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, bail};
use sha2::{Digest, Sha256};

use super::files::{self, Replace};
use super::messages::{error_lines, say, tell, warn};
use super::settings::SettingArguments;

const EXTENSIONS: [&str; 7] = ["xlsx", "xlsm", "xlsb", "xls", "ods", "csv", "tsv"];
const ERROR_FILE: &str = "error.txt";
const ERROR_START: &str = "lossbook could not finish this file.";
/// Lists what is done, by the contents of each input. Dates would not do: a copy keeps that of its original.
const LEDGER: &str = ".lossbook-done";
/// How many looks in a row must find a file unchanged.
const QUIET_LOOKS: u32 = 3;

/// Watch a folder, and run each spreadsheet that is saved in it
#[derive(clap::Args)]
pub struct Arguments {
    /// The folder; those inside it are not watched
    folder: PathBuf,
    /// Seconds between looks. A file is run once three looks have found it unchanged
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = interval)]
    poll: Duration,
    #[command(flatten)]
    settings: SettingArguments,
}

fn interval(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| (0.01..=3600.0).contains(seconds))
        .map(Duration::from_secs_f64)
        .ok_or("expected 0.01 to 3600 seconds")
}

/// A file's length and time, which change while it is being copied.
type Stamp = (u64, Option<SystemTime>);

fn stamp(path: &Path) -> Option<Stamp> {
    fs::metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)
        .map(|file| (file.len(), file.modified().ok()))
}

fn is_input(path: &Path) -> bool {
    let is_spreadsheet = path.extension().is_some_and(|found| {
        EXTENSIONS.iter().any(|extension| found.eq_ignore_ascii_case(extension))
    });
    is_spreadsheet
        && !files::name(path).starts_with(['~', '.'])
        && files::results_number(path).is_none()
}

/// The inputs that are done: by name, the hash of their contents and their output's name.
struct Ledger {
    path: PathBuf,
    done: HashMap<String, (String, String)>,
}

impl Ledger {
    fn open(folder: &Path) -> Self {
        let path = folder.join(LEDGER);
        let done = fs::read(&path)
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok())
            .unwrap_or_default();
        Self { path, done }
    }

    /// Where an input's results go. `x.csv` and `x.xls` must not share a file.
    fn output(&self, input: &Path) -> PathBuf {
        let (name, usual) = (files::name(input), files::results_path(input));
        let is_taken = self.done.iter().any(|(other, done)| {
            *other != name && done.1 == files::name(&usual) && input.with_file_name(other).exists()
        });
        if is_taken { input.with_added_extension("results.xlsx") } else { usual }
    }

    fn record(&mut self, input: &Path, hash: String, output: &Path) -> Result<()> {
        self.done.insert(files::name(input), (hash, files::name(output)));
        files::write(&self.path, &serde_json::to_vec(&self.done)?)
    }
}

/// Watches until it is stopped.
pub fn run(arguments: &Arguments) -> Result<()> {
    let folder = &arguments.folder;
    if !folder.is_dir() {
        bail!("cannot watch {}: there is no such folder", folder.display());
    }
    fs::read_dir(folder).with_context(|| format!("cannot watch {}", folder.display()))?;
    say(&format!("Watching {}. Press Ctrl-C to stop.\n", folder.display()));
    let (mut ledger, mut seen) = (Ledger::open(folder), HashMap::<PathBuf, (Stamp, u32)>::new());
    loop {
        // A share that has dropped out for a moment is an empty folder.
        let paths = fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| is_input(path));
        let look = |path: PathBuf| {
            let now = stamp(&path)?;
            let looks = seen
                .get(&path)
                .filter(|before| before.0 == now)
                .map_or(0, |before| before.1.saturating_add(1));
            Some((path, (now, looks)))
        };
        seen = paths.filter_map(look).collect();
        for (input, (before, looks)) in
            seen.iter_mut().filter(|(_, (_, looks))| *looks == QUIET_LOOKS)
        {
            // Windows keeps a file locked until its copy has finished.
            match files::read(input)
                .ok()
                .filter(|_| stamp(input) == Some(*before))
                .map(|bytes| handle(arguments, input, &bytes, &mut ledger))
            {
                Some(Ok(true)) => {}
                Some(Err(error)) => tell(&error_lines(Some(input), &error)),
                Some(Ok(false)) | None => *looks = 0,
            }
        }
        std::thread::sleep(arguments.poll);
    }
}

/// Runs one input unless it is done already. False means that its output is in the way, and it is to be tried again.
fn handle(arguments: &Arguments, input: &Path, bytes: &[u8], ledger: &mut Ledger) -> Result<bool> {
    let hash: String = Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect();
    if ledger
        .done
        .get(&files::name(input))
        .is_some_and(|(done, output)| *done == hash && input.with_file_name(output).exists())
    {
        return Ok(true);
    }
    let (output, error_file) = (ledger.output(input), input.with_added_extension(ERROR_FILE));
    let earlier = fs::read(&error_file).ok();
    if earlier.as_ref().is_some_and(|text| !text.starts_with(ERROR_START.as_bytes())) {
        bail!(
            "{} was not written by lossbook; move it away and save the input again",
            error_file.display()
        );
    }
    let complain = |error: anyhow::Error| {
        let lines = error_lines(Some(Path::new(&files::name(input))), &error);
        let text =
            format!("{ERROR_START} Any results beside it are from an earlier version.\n\n{lines}");
        if earlier.as_deref() == Some(text.as_bytes()) {
            return Ok(());
        }
        tell(&lines);
        files::write(&error_file, text.as_bytes())
    };
    if let Err(error) = files::check_replaceable(&output, Replace::Never) {
        return complain(error).map(|()| false);
    }
    let work = || -> Result<()> {
        let results = lossbook::run(&files::name(input), bytes, &arguments.settings.options()?)?;
        let workbook = results.to_workbook()?;
        warn(&[workbook.warnings(), results.warnings()].concat());
        files::check_replaceable(&output, Replace::Never)?;
        files::write(&output, workbook.bytes())
    };
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(work))
        .unwrap_or_else(|_| bail!("a fault in lossbook stopped this run"))
    {
        Ok(()) => {
            earlier.map(|_| fs::remove_file(&error_file)).transpose()?;
            ledger.record(input, hash, &output)?;
            say(&format!("Wrote {}\n", output.display()));
        }
        Err(error) => {
            complain(error)?;
            ledger.record(input, hash, &error_file)?;
        }
    }
    Ok(true)
}
