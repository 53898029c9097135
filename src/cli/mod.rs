//! Arguments, messages and exit codes. Each command has a file of its own.

mod backtest;
mod console;
mod exit;
mod files;
mod inspect;
mod messages;
mod outputs;
mod progress;
mod run;
mod serve;
mod settings;
mod template;
mod verify;
mod watch;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use exit::{Exit, stop, wrong_arguments};
use messages::{report, say};

const EXAMPLES: &str = "\
Examples:
  lossbook claims.xlsx                         writes claims.results.xlsx beside it
  lossbook claims.xlsx --set \"Inflation: Volatility=3%\"
  lossbook claims.xlsx --json - --no-workbook
  lossbook template triangles                  writes an input workbook to start from
  lossbook serve                               opens a page to drop files on

Exit codes: 0 done, 1 the input was refused or verify found a difference, 2 wrong arguments,
3 verify could not reproduce the workbook of another release.";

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
    let exit = std::panic::catch_unwind(|| dispatch(&arguments))
        .unwrap_or_else(|_| report(None, Err(anyhow::anyhow!(fault))).into());
    if exit != Exit::Done {
        console::hold();
    }
    ExitCode::from(exit as u8)
}

/// Runs the command.
fn dispatch(arguments: &Arguments) -> Exit {
    let Some(command) = &arguments.command else {
        arguments.run.inputs.first().into_iter().for_each(|first| refuse_misspelt_command(first));
        return run::all(&arguments.run).into();
    };
    Exit::from(match command {
        Command::Template(given) => report(None, template::write(given)),
        Command::Inspect(given) => report(Some(&given.input), inspect::show(given)),
        Command::Verify(given) => return verify::run(given),
        Command::Backtest(given) => report(Some(&given.input), backtest::run(given)),
        Command::Serve(given) => report(None, serve::run(given)),
        Command::Watch(given) => report(None, watch::run(given)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "lossbook", &mut script);
            say(&String::from_utf8_lossy(&script));
            true
        }
    })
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
