//! The editor's screenshot and benchmark, both drawn with no display.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle::{self, Profile};
use crate::shell::{Run, cargo, target_dir};

/// A rack worth looking at.
const SETTINGS: &str = "target=voice
    fx1_type=eq fx1_channel=center-stem fx1_eq_band1_shape=high-pass fx1_eq_band1_freq=50 fx1_eq_band2_gain=-6
    fx1_eq_band4_gain=9 fx1_eq_band4_q=1.6 fx1_eq_band5_gain=-3 fx1_eq_band6_gain=6
    fx2_type=reverb fx2_instrument=other fx2_wet=20
    fx3_type=compressor fx3_instrument=drums fx3_compressor_threshold=-18
    fx4_type=saturation fx4_instrument=bass fx4_saturation_drive=6
    center_gain=-3 drums_gain=2";

/// Chain mode, whose large display is the equaliser.
const MID_SIDE_SETTINGS: &str = "mode=chain gain_match=on side_trim=-4
    fx1_type=eq fx1_channel=mid fx1_eq_band1_shape=high-pass fx1_eq_band1_freq=32 fx1_eq_band2_gain=-4
    fx1_eq_band4_gain=6 fx1_eq_band4_q=1.6
    fx2_type=eq fx2_channel=side fx2_eq_band1_shape=high-pass fx2_eq_band1_freq=140 fx2_eq_band1_slope=24
    fx2_eq_band5_gain=-5 fx2_eq_band5_freq=3400 fx2_eq_band5_q=2 fx2_eq_band6_gain=6
    fx3_type=compressor fx3_channel=mid fx3_compressor_threshold=-18
    fx4_type=saturation fx4_channel=side fx4_saturation_drive=6";

/// Other's fader is aimed at the guitar.
const REMIX_SETTINGS: &str = "target=voice center_gain=2 drums_gain=-4 bass_gain=3 other_gain=-9 other_focus=100 mask_left=-85 mask_right=-40";

/// Each view's settings, the options that bring it up, and its picture.
const VIEWS: [(&str, &[&str], &str); 3] = [
    (SETTINGS, EQ_PANEL, "docs/editor.png"),
    (MID_SIDE_SETTINGS, EQ_PANEL, "docs/equalizer.png"),
    (REMIX_SETTINGS, &["--view", "remix"], "docs/remix.png"),
];
const EQ_PANEL: &[&str] = &["--click", "FX1 EQ", "--click", "Band 4"];

pub fn screenshot(file: Option<&Path>) -> Result<()> {
    let mut sound = None;
    if let Some(file) = file {
        file.metadata().with_context(|| format!("cannot read {}", file.display()))?;
        bundle::build(Profile::Release)?;
        sound = Some(crate::decode(file, &target_dir().join("screenshot"))?);
    }
    for (settings, options, picture) in VIEWS {
        let mut offscreen = offscreen(settings, options);
        if let Some(sound) = &sound {
            offscreen.arg("--sound").arg(sound);
        }
        offscreen.args(["--scale", "1.5", "--out", picture]).run()?;
    }
    Ok(())
}

/// The field with the equaliser's panel, which is the one that costs the most; the large equaliser; and Remix.
pub fn bench() -> Result<()> {
    VIEWS.into_iter().try_for_each(|(settings, options, _)| {
        offscreen(settings, options).args(["--scale", "2", "--bench"]).run()
    })
}

fn offscreen(settings: &str, options: &[&str]) -> Command {
    let mut command = cargo("run --release --package unpan-editor --example offscreen --");
    command.args(settings.split_whitespace().flat_map(|setting| ["--set", setting]));
    command.args(options);
    command
}
