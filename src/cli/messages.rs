//! What is printed.

use std::io::Write;
use std::path::Path;

use lossbook::{Note, Severity};

const MOST_WARNINGS: usize = 12;

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn say(text: &str) {
    let _ = std::io::stdout().write_all(text.as_bytes());
}

/// Writes to standard error.
pub fn tell(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// The lines that report an error, each naming the input that it concerns.
pub fn error_lines(input: Option<&Path>, error: &anyhow::Error) -> String {
    match (error.downcast_ref::<lossbook::Error>(), input) {
        (Some(refusal), Some(input)) => refusal
            .to_string()
            .lines()
            .map(|line| format!("error: {}: {line}\n", input.display()))
            .collect(),
        _ => format!("error: {error:#}\n"),
    }
}

/// Prints the error, if there is one, and says whether all went well.
pub fn report(input: Option<&Path>, result: anyhow::Result<()>) -> bool {
    result.inspect_err(|error| tell(&error_lines(input, error))).is_ok()
}

/// Prints the first few notices that are more than for the record. Those that call for action come first.
pub fn warn(notices: &[Note]) {
    let shown: Vec<&Note> =
        notices.iter().filter(|note| note.severity() != Severity::Note).collect();
    for note in shown.iter().take(MOST_WARNINGS) {
        let kind = if note.severity() == Severity::Action { "warning" } else { "caution" };
        tell(&format!("{kind}: {note}\n"));
    }
    if let more @ 1.. = shown.len().saturating_sub(MOST_WARNINGS) {
        tell(&format!("The About tab and the JSON list {more} more.\n"));
    }
}
