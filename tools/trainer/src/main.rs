//! Trains the learned estimators. See docs/training.md.

mod band;
mod learning;
mod options;
mod random;
mod scenes;
mod studio;

use std::process::ExitCode;

fn main() -> ExitCode {
    match options::parse().and_then(|options| learning::run(&options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
