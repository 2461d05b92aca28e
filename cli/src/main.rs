//! The `circpm` command. It only reads, calls the library and writes.

#![allow(unreachable_pub, reason = "nothing in a binary is reachable")]

mod args;
mod commands;
mod console;
mod failure;
mod files;
mod lettering;
mod matcher;
mod output;
mod pipeline;
mod progress;
mod query;
mod records;
mod sequence;
mod stop;

use std::process::ExitCode;

use clap::Parser;

use crate::args::{Cli, Command};
use crate::commands::{cluster, consensus, convert, diff, distance, manual, profile, rotate, search, trim};
use crate::console::Console;
use crate::failure::Failure;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    stop::watch_signals(&console);
    let result = match &cli.command {
        Command::Search(args) => search::run(args, &console),
        Command::Distance(args) => distance::run(args, &console),
        Command::Rotate(args) => rotate::run(args, &console),
        Command::Diff(args) => diff::run(args, &console),
        Command::Trim(args) => trim::run(args, &console),
        Command::Consensus(args) => consensus::run(args, &console),
        Command::Cluster(args) => cluster::run(args, &console),
        Command::Convert(args) => convert::run(args, &console),
        Command::Profile(args) => profile::run(args, &console),
        Command::Completions { shell } => manual::completions(*shell),
        Command::Man => manual::man_page(),
    };
    console.clear_bar();
    stop::obey_signal();
    let (status, message) = match result {
        Ok(()) | Err(Failure::PipeClosed) => return ExitCode::SUCCESS,
        Err(Failure::Stopped) => return ExitCode::FAILURE,
        Err(Failure::Failed(message)) => (1, message),
        Err(Failure::Usage(message)) => (2, message),
    };
    console.error(&message);
    ExitCode::from(status)
}
