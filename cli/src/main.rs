//! The `unpan` command: the plugin's engine and parameters, on files.

mod args;
mod batch;
mod clock;
mod commands;
mod console;
mod files;
mod idle;
mod input;
mod output;
mod pipeline;
mod product;
mod resample;
mod sidechain;
mod sound;
mod stereo;
mod tags;

use std::process::ExitCode;

use clap::Parser;

use args::{Args, Command};

fn main() -> ExitCode {
    let outcome = match Args::parse().command {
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
