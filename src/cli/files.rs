//! Reads inputs, and writes outputs without ever losing a file of the user's.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Error, Result, anyhow, bail};

/// Windows' codes for a file that another program holds open.
const SHARING_VIOLATIONS: [i32; 2] = [32, 33];
const LOCKED: &str = "it is open in Excel or another program; close it and run again";

/// Whether an output that lossbook did not write, or that was edited, may be replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Replace {
    /// `--force` was given.
    Yes,
    /// It was not given.
    No,
    /// The command has no such option.
    Never,
}

impl Replace {
    /// For a command that has `--force`.
    pub fn with_force(force: bool) -> Self {
        if force { Self::Yes } else { Self::No }
    }
}

/// Held while a file is being written.
static WRITING: Mutex<()> = Mutex::new(());

/// Makes Ctrl-C wait for a write that is under way, so that no temporary file is left behind.
pub fn finish_writing_on_interrupt() {
    // Without the handler an output is still whole or absent.
    let _ = ctrlc::set_handler(|| {
        let _idle = WRITING.lock();
        std::process::exit(130);
    });
}

fn explain(path: &Path, verb: &str, error: &io::Error) -> Error {
    let reason = match error.kind() {
        _ if cfg!(windows)
            && error.raw_os_error().is_some_and(|code| SHARING_VIOLATIONS.contains(&code)) =>
        {
            LOCKED.into()
        }
        ErrorKind::NotFound if verb == "read" => "there is no such file".into(),
        ErrorKind::NotFound => "its folder does not exist".into(),
        // Windows reports a folder as a lack of permission.
        _ if path.is_dir() && verb == "read" => "it is a folder; name a spreadsheet in it, or run \
                                                 all of them with `lossbook watch`"
            .into(),
        _ if path.is_dir() => "it is a folder".into(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem if verb == "write" => {
            "the file or its folder is read-only; copy the input to a folder of your own, or \
             choose another place with -o"
                .into()
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "the disk is full; free some space, or choose another place with -o".into()
        }
        _ => error.to_string(),
    };
    anyhow!("cannot {verb} {}: {reason}", path.display())
}

/// A file's own name, without its folder.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Reads an input, but no more of it than it takes to see that it is too large.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let (file, most) = (File::open(path)?, lossbook::MAX_INPUT_BYTES + 1);
        let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize);
        file.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error| explain(path, "read", &error))
}

/// The name's start, and 1 for `x.results.xlsx`, 2 for `x.results-2.xlsx` and so on.
pub fn results_number(path: &Path) -> Option<(&str, u16)> {
    let (start, end) = path.file_stem()?.to_str()?.rsplit_once(".results")?;
    Some((start, if end.is_empty() { 1 } else { end.strip_prefix('-')?.parse().ok()? }))
}

/// `x.results.xlsx` for `x.csv`, `x.results-2.xlsx` for `x.results.xlsx`, and so on.
pub fn results_path(input: &Path) -> PathBuf {
    match results_number(input) {
        Some((start, number)) => {
            input.with_file_name(format!("{start}.results-{}.xlsx", u32::from(number) + 1))
        }
        None => input.with_extension("results.xlsx"),
    }
}

/// Whether two paths lead to one file, which need not exist yet.
pub fn is_same(first: &Path, second: &Path) -> bool {
    let resolve = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolve(first).is_some_and(|first| Some(first) == resolve(second))
}

/// Whether Excel or LibreOffice has the file open, going by the owner file that each keeps beside it.
fn is_open_elsewhere(path: &Path) -> bool {
    let name = name(path);
    [format!("~${name}"), format!(".~lock.{name}#")]
        .iter()
        .any(|owner| path.with_file_name(owner).exists())
}

/// Fails if a target is one of the inputs, or may not be replaced.
pub fn check_target(target: &Path, inputs: &[PathBuf], replace: Replace) -> Result<()> {
    if inputs.iter().any(|input| is_same(input, target)) {
        bail!(
            "{} is an input, which is never changed; choose another name with -o",
            target.display()
        );
    }
    check_replaceable(target, replace)
}

/// Fails unless `path` is free, or holds something that lossbook wrote and nobody has edited.
pub fn check_replaceable(path: &Path, replace: Replace) -> Result<()> {
    let mut file = match File::open(path) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        Err(error) => return Err(explain(path, "write", &error)),
    };
    if !file.metadata()?.is_file() {
        bail!("cannot write {}: it is a folder or a device, not a file", path.display());
    }
    if replace == Replace::Yes {
        return Ok(());
    }
    if is_open_elsewhere(path) {
        bail!("cannot write {}: {LOCKED}", path.display());
    }
    let json_start = b"{\n  \"schema\":";
    let mut start = Vec::new();
    (&mut file).take(json_start.len() as u64).read_to_end(&mut start)?;
    if !(start.is_empty() || start == json_start || lossbook::is_unedited(file)) {
        let remedy = match replace {
            Replace::Never => "Move or rename it",
            _ => "Use --force to replace it, or -o to write elsewhere",
        };
        bail!(
            "{} was edited, or was not written by lossbook, so it is kept. {remedy}",
            path.display()
        );
    }
    Ok(())
}

/// Whether a target is `-`.
pub fn is_standard_output(target: &Path) -> bool {
    target == Path::new("-")
}

/// Writes JSON to a file, or to standard output.
pub fn write_json(target: &Path, inputs: &[PathBuf], replace: Replace, json: &str) -> Result<()> {
    if is_standard_output(target) {
        super::messages::say(json);
        return Ok(());
    }
    check_target(target, inputs, replace)?;
    write(target, json.as_bytes())
}

/// Writes a file whole or not at all: to a temporary file beside it, which is then renamed.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let _busy = WRITING.lock();
    let write = || {
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        builder.prefix(".lossbook-").suffix(".tmp");
        // A temporary file is private by default; the result should be as readable as any new file.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut temporary = builder.tempfile_in(folder)?;
        temporary.write_all(bytes)?;
        temporary.as_file().sync_all()?;
        temporary.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| match error.kind() {
        // Windows reports a rename over an open file as a lack of permission.
        ErrorKind::PermissionDenied if is_open_elsewhere(path) => {
            anyhow!("cannot write {}: {LOCKED}", path.display())
        }
        _ => explain(path, "write", &error),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_says_what_to_do() {
        for (kind, words) in [
            (ErrorKind::StorageFull, "the disk is full"),
            (ErrorKind::ReadOnlyFilesystem, "read-only"),
            (ErrorKind::PermissionDenied, "read-only"),
            (ErrorKind::NotFound, "its folder does not exist"),
        ] {
            let message = explain(Path::new("x.xlsx"), "write", &kind.into()).to_string();
            assert!(message.starts_with("cannot write x.xlsx") && message.contains(words));
        }
    }

    #[test]
    fn results_are_named_after_their_input() {
        let names = [
            ("a/x.csv", "a/x.results.xlsx"),
            ("q4.2025.xls", "q4.2025.results.xlsx"),
            ("x.results.xlsx", "x.results-2.xlsx"),
            ("x.results-9.xlsx", "x.results-10.xlsx"),
            ("x.results-final.xlsx", "x.results-final.results.xlsx"),
        ];
        for (input, output) in names {
            assert_eq!(results_path(Path::new(input)), Path::new(output));
        }
    }
}
