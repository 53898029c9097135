//! Arguments, messages and exit codes. Each command has a file of its own.

mod backtest;
mod console;
mod files;
mod inspect;
mod outputs;
mod progress;
mod run;
mod serve;
mod settings;
mod template;
mod verify;
mod watch;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const MOST_WARNINGS: usize = 12;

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
    let mut words: Vec<_> = std::env::args_os().collect();
    // Someone who double-clicks the program wants its page, not its usage.
    if words.len() == 1 && console::is_from_explorer() {
        words.push("serve".into());
    }
    let arguments = Arguments::try_parse_from(words).unwrap_or_else(|error| stop(&error));
    files::finish_writing_on_interrupt();
    let fault = "a fault in lossbook stopped it; set RUST_BACKTRACE=1 for the details to report";
    let succeeded = std::panic::catch_unwind(|| dispatch(&arguments))
        .unwrap_or_else(|_| report(None, Err(anyhow::anyhow!(fault))));
    if succeeded {
        return ExitCode::SUCCESS;
    }
    console::hold();
    ExitCode::FAILURE
}

/// Runs the command, and says whether all went well.
fn dispatch(arguments: &Arguments) -> bool {
    let Some(command) = &arguments.command else { return run::all(&arguments.run) };
    match command {
        Command::Template(given) => report(None, template::write(given)),
        Command::Inspect(given) => report(Some(&given.input), inspect::show(given)),
        Command::Verify(given) => report(Some(&given.results), verify::run(given)),
        Command::Backtest(given) => report(Some(&given.input), backtest::run(given)),
        Command::Serve(given) => report(None, serve::run(given)),
        Command::Watch(given) => report(None, watch::run(given)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "lossbook", &mut script);
            say(&String::from_utf8_lossy(&script));
            true
        }
    }
}

/// Prints the help, the version or what is wrong with the arguments, and exits.
fn stop(error: &clap::Error) -> ! {
    let _ = error.print();
    console::hold();
    std::process::exit(error.exit_code())
}

/// Stops with exit code 2.
fn wrong_arguments(message: &str) -> ! {
    stop(&Arguments::command().error(clap::error::ErrorKind::ArgumentConflict, message))
}

/// Stops if a first input is no file and nearly a command, so that the words after it are not run as inputs.
fn refuse_misspelt_command(word: &Path) {
    let (commands, text) = (Arguments::command(), word.to_string_lossy());
    let mut names = commands.get_subcommands().map(clap::Command::get_name);
    if let Some(name) = names.find(|name| strsim::osa_distance(name, &text) < 3 && !word.exists()) {
        wrong_arguments(&format!(
            "there is no file or command called {text}; `lossbook {name}` may be meant, with its options after it"
        ));
    }
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
fn say(text: &str) {
    let _ = std::io::stdout().write_all(text.as_bytes());
}

/// Writes to standard error.
fn tell(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// Prints the first few warnings.
fn warn(warnings: &[lossbook::Note]) {
    warnings.iter().take(MOST_WARNINGS).for_each(|warning| tell(&format!("warning: {warning}\n")));
    if let more @ 1.. = warnings.len().saturating_sub(MOST_WARNINGS) {
        tell(&format!("warning: the About tab and the JSON list {more} more\n"));
    }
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
