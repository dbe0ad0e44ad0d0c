//! The `unpan` command: the plugin's engine and parameters, on files.

mod args;
mod batch;
mod commands;
mod console;
mod encoding;
mod idle;
mod interrupt;
mod sound;

use std::process::ExitCode;

use clap::Parser;

use args::{Args, Command};

fn main() -> ExitCode {
    let command = Args::parse().command;
    interrupt::clean_up_on_signals();
    let outcome = match command {
        Command::Split(args) => commands::split::run(&args),
        Command::Render(args) => commands::render::run(&args),
        Command::Analyze(args) => commands::analyze::run(&args),
        Command::Params(args) => commands::params::run(&args),
        Command::Presets(args) => commands::presets::run(&args),
        Command::Completions { shell } => commands::completions::run(shell),
    };
    outcome.unwrap_or_else(|error| {
        console::error(&error);
        ExitCode::FAILURE
    })
}
