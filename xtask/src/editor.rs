//! The editor's screenshot and benchmark, both drawn with no display.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle::{self, Profile};
use crate::shell::{Run, cargo, target_dir};

/// A rack worth looking at.
const SETTINGS: &str = "band_low=120
    fx1_type=eq fx1_channel=center-stem fx1_eq_band1_shape=high-pass fx1_eq_band1_freq=50 fx1_eq_band2_gain=-6
    fx1_eq_band4_gain=9 fx1_eq_band4_q=1.6 fx1_eq_band5_gain=-3 fx1_eq_band6_gain=6
    fx2_type=reverb fx2_channel=sides-stem fx2_wet=20
    fx3_type=compressor fx3_channel=mid fx3_compressor_threshold=-18
    fx4_type=saturation fx4_channel=side fx4_saturation_drive=6
    center_gain=-3 sides_gain=2";

pub fn screenshot(file: Option<&Path>) -> Result<()> {
    let mut offscreen = offscreen();
    if let Some(file) = file {
        file.metadata().with_context(|| format!("cannot read {}", file.display()))?;
        bundle::build(Profile::Release)?;
        offscreen.arg("--sound").arg(crate::decode(file, &target_dir().join("screenshot"))?);
    }
    offscreen.args(["--click", "Band 4", "--scale", "1.5", "--out", "docs/editor.png"]).run()
}

/// With the equaliser shown, which is the panel that costs the most.
pub fn bench() -> Result<()> {
    offscreen().args(["--scale", "2", "--bench"]).run()
}

fn offscreen() -> Command {
    let mut command = cargo("run --release --package unpan --example offscreen --");
    command.args(SETTINGS.split_whitespace().flat_map(|setting| ["--set", setting]));
    command.args(["--click", "FX1 EQ"]);
    command
}
