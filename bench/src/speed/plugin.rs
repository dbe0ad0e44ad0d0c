//! What small blocks cost through the built CLAP, the host's own share included.

use anyhow::Result;
use unpan_host::{Instance, Setup};
use unpan_testkit::RATE;

use super::{IN_USE, SPECTRAL_MODES, built, cpu_seconds, music};
use crate::table::Table;

const LENGTH: usize = 1 << 18;

pub fn report() -> Result<()> {
    let (input, bundle) = (music(LENGTH), built("../bundled/Unpan.clap")?);
    let mut output = input.clone();
    let title = "Microseconds of CPU for a second of 48 kHz audio through the CLAP, by block length";
    let table = Table::new(title, &["16", "1024", "ratio"]);
    for mode in ["matrix"].into_iter().chain(SPECTRAL_MODES) {
        let mut plugin = Instance::load(&bundle, "Unpan")?;
        plugin.set_all(&format!("{IN_USE} mode={mode}"))?;
        plugin.activate(Setup::default())?;
        let mut played = Ok(());
        let seconds = cpu_seconds(|case| {
            if let Err(error) =
                plugin.play_into(&input, &mut output, std::iter::repeat([16, 1024][case]), &[])
            {
                played = Err(error);
            }
        });
        let [small, large] = seconds.map(|seconds| 1e6 * seconds * f64::from(RATE) / LENGTH as f64);
        played?;
        table.row(mode, &[format!("{small:.0}"), format!("{large:.0}"), format!("{:.2}", small / large)]);
    }
    Ok(())
}
