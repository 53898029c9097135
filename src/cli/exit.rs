//! The ways in which the program ends.

use super::console;

/// How a command went. Wrong arguments, which give 2, stop the program before any command runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// The input was refused, a file could not be used, or `verify` found a difference.
    Failed = 1,
    /// `verify` could not reproduce another release's workbook.
    NotReproduced = 3,
}

impl From<bool> for Exit {
    fn from(succeeded: bool) -> Self {
        if succeeded { Self::Done } else { Self::Failed }
    }
}

/// Prints the help, the version or what is wrong with the arguments, and exits.
pub fn stop(error: &clap::Error) -> ! {
    let _ = error.print();
    console::hold();
    std::process::exit(error.exit_code())
}

/// Stops with exit code 2.
pub fn wrong_arguments(message: &str) -> ! {
    let message = format!("{message}\n\nFor more information, try '--help'.\n");
    stop(&clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message))
}
