//! Trains the learned estimators. See docs/training.md.

mod backward;
mod clip;
mod optimiser;
mod options;
mod position;
mod random;
mod rooms;
mod schedule;
mod soap;
mod sound;
mod transform;
mod voice;
mod weights;

use std::process::ExitCode;

fn main() -> ExitCode {
    let result = match options::parse() {
        Some(options) if options.voice => voice::run(&options),
        Some(options) => position::run(&options),
        None => Err(options::USAGE.into()),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
