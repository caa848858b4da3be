//! The `nqsynth` command.

mod arguments;
mod cargo_flags;
mod cells;
mod columns;
mod failure;
mod output;
mod pins;
mod plot;
mod progress;
mod rounding;
mod rows;
mod run;
mod synth;
mod table;
mod workspace;

use arguments::Command;
use clap::Parser;
use failure::Failure;
use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Synth { spec, format, precondition } => synth::synth(&spec, format, precondition),
        Command::Run { spec, rows, digits, why } => run::run(&spec, rows.as_deref(), digits, why),
        Command::Plot { spec, axes, at, out } => plot::plot(&spec, &axes, &at, &out),
        Command::Cache { action, package, cargo_arguments } => {
            pins::manage(action, &package, &cargo_arguments)
        }
    };
    match result {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Message(message)) => {
            let _ = writeln!(std::io::stderr(), "error: {message}");
            ExitCode::FAILURE
        }
    }
}
