//! A run of training: its learning rates, and its saved weights.

use std::error::Error;

use crate::options::Options;
use crate::weights;

/// Steps between saves.
const SAVE: usize = 500;

/// Calls `step` with the weights and the learning rate: a short rise, a plateau, and a fall to zero.
/// `report` words the progress since it was last asked.
pub fn run<T>(
    options: &Options,
    weights: &mut [f32],
    trainer: &mut T,
    step: fn(&mut T, &mut [f32], f32),
    report: fn(&mut T) -> String,
) -> Result<(), Box<dyn Error>> {
    let (Some(out), steps) = (&options.out, options.steps) else { return Ok(()) };
    for done in options.done..steps {
        // A resumed run rises again, as the optimiser starts afresh.
        let (rise, fall) =
            ((done - options.done + 1) as f32 / 100.0, (steps - done) as f32 / (options.fall * steps as f32));
        step(trainer, weights, options.rate * rise.min(1.0) * fall.min(1.0));
        if (done + 1) % SAVE == 0 || done + 1 == steps {
            weights::write(out, weights)?;
            eprintln!("step {} of {steps}{}", done + 1, report(trainer));
        }
    }
    Ok(())
}
