//! What small blocks and dense automation cost through the built CLAP, the host's own share included.

use anyhow::Result;
use unpan_host::{Instance, Move, Setup};
use unpan_testkit::RATE;

use super::{IN_USE, SPECTRAL_MODES, built, cpu_seconds, music};
use crate::table::Table;

const LENGTH: usize = 1 << 18;

pub fn report() -> Result<()> {
    let (input, bundle) = (music(LENGTH), built("../bundled/Unpan.clap")?);
    let mut output = input.clone();
    let title = "Microseconds of CPU for a second of 48 kHz audio through the CLAP, by block length";
    let table = Table::new(title, &["16", "1024", "ratio", "1024, a fader move every 16"]);
    for mode in ["matrix"].into_iter().chain(SPECTRAL_MODES) {
        let mut plugin = Instance::load(&bundle, "Unpan")?;
        plugin.set_all(&format!("{IN_USE} mode={mode}"))?;
        plugin.activate(Setup::default())?;
        let ride = (0..LENGTH).step_by(16).map(|at| {
            plugin.move_to(at, "center_gain", &(-12.0 + 6.0 * (at as f32 / 5000.0).sin()).to_string())
        });
        let ride: Vec<Move> = ride.collect::<Result<_>>()?;
        let cases = [(16, &[][..]), (1024, &[]), (1024, &ride)];
        let mut played = Ok(());
        let seconds = cpu_seconds(|case| {
            let (block, moves) = cases[case];
            if let Err(error) = plugin.play_into(&input, &mut output, std::iter::repeat(block), moves) {
                played = Err(error);
            }
        });
        let [small, large, automated] =
            seconds.map(|seconds| 1e6 * seconds * f64::from(RATE) / LENGTH as f64);
        played?;
        table.row(
            mode,
            &[
                format!("{small:.0}"),
                format!("{large:.0}"),
                format!("{:.2}", small / large),
                format!("{automated:.0}"),
            ],
        );
    }
    Ok(())
}
