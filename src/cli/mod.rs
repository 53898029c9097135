//! Arguments, messages and exit codes. Each command has a file of its own.

mod backtest;
mod console;
mod files;
mod inspect;
mod run;
mod serve;
mod template;
mod verify;
mod watch;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  lossbook claims.xlsx                         writes claims.results.xlsx beside it
  lossbook claims.xlsx --set \"Inflation: Volatility=3%\"
  lossbook claims.xlsx --json - --no-workbook
  lossbook template triangles                  writes an input workbook to start from
  lossbook serve                               opens a page to drop files on

Exit codes: 0 done, 1 the input was refused or verify found a difference, 2 wrong arguments.";

/// Loss reserves and their ranges, from a spreadsheet to a finished Excel workbook.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: run::Arguments,
}

#[derive(Subcommand)]
enum Command {
    Template(template::Arguments),
    Inspect(inspect::Arguments),
    Verify(verify::Arguments),
    Backtest(backtest::Arguments),
    Serve(serve::Arguments),
    Watch(watch::Arguments),
    /// Print a script that completes these commands in a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Runs the command line.
pub fn main() -> ExitCode {
    // The library turns a format reader's panic into an error of its own, which is all a user needs.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let arguments = Arguments::parse();
    files::finish_writing_on_interrupt();
    let succeeded = std::panic::catch_unwind(|| match &arguments.command {
        None => run::all(&arguments.run),
        Some(Command::Inspect(arguments)) => {
            report(Some(&arguments.input), inspect::show(arguments))
        }
        Some(Command::Backtest(arguments)) => {
            report(Some(&arguments.input), backtest::run(arguments))
        }
        Some(Command::Verify(arguments)) => {
            report(Some(&arguments.results), verify::run(arguments))
        }
        Some(Command::Serve(arguments)) => report(None, serve::run(arguments)),
        Some(Command::Watch(arguments)) => report(None, watch::run(arguments)),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "lossbook", &mut script);
            say(&String::from_utf8_lossy(&script));
            true
        }
        Some(Command::Template(arguments)) => report(None, template::write(arguments)),
    });
    let succeeded = succeeded.unwrap_or_else(|_| {
        report(
            None,
            Err(anyhow::anyhow!(
                "a fault in lossbook stopped it; set RUST_BACKTRACE=1 for the details to report"
            )),
        )
    });
    if succeeded {
        return ExitCode::SUCCESS;
    }
    console::hold();
    ExitCode::FAILURE
}

/// Stops with exit code 2.
fn wrong_arguments(message: &str) -> ! {
    Arguments::command().error(clap::error::ErrorKind::ArgumentConflict, message).exit()
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
fn say(text: &str) {
    let _ = std::io::stdout().write_all(text.as_bytes());
}

/// Writes to standard error.
fn tell(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// The lines that report an error, each naming the input that it concerns.
fn error_lines(input: Option<&Path>, error: &anyhow::Error) -> String {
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
fn report(input: Option<&Path>, result: anyhow::Result<()>) -> bool {
    result.inspect_err(|error| tell(&error_lines(input, error))).is_ok()
}
