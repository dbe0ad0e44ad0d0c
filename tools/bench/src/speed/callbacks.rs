//! The cost of single small callbacks, in which a frame's work cannot be averaged away.

use std::time::Instant;

use anyhow::Result;
use unpan_testkit::{RATE, engine};

use super::{FULL_RACK, IN_USE, SPECTRAL_MODES, VOICE, music};
use crate::settings;
use crate::table::Table;

const BLOCK: usize = 64;
const CALLBACKS: usize = 30_000;

pub fn report() -> Result<()> {
    let music = music(1500 * BLOCK);
    let title = "Wall-clock time of a 64-sample callback at 48 kHz, as a share of its 1.33 ms";
    let table = Table::new(title, &["mean", "99 %", "99.9 %"]);
    let spectral = SPECTRAL_MODES
        .into_iter()
        .flat_map(|mode| ["full", "low"].map(|l| format!("mode={mode} latency={l}")));
    let others = [
        VOICE[0],
        VOICE[1],
        "target=voice latency=low keep_backing=100",
        "keep_drums=60 auto_align=on",
        FULL_RACK,
    ]
    .map(String::from);
    for words in ["mode=matrix".to_owned()].into_iter().chain(spectral).chain(others) {
        let mut engine = engine(&settings(&format!("{IN_USE} {words}"))?);
        let blocks = music[0].chunks_exact(BLOCK).zip(music[1].chunks_exact(BLOCK)).cycle().take(CALLBACKS);
        let timed = |(left, right): (&[f32], &[f32])| {
            let (mut left, mut right) = (left.to_vec(), right.to_vec());
            let start = Instant::now();
            engine.process(&mut left, &mut right);
            start.elapsed().as_secs_f64() * f64::from(RATE) / BLOCK as f64
        };
        let mut shares: Vec<f64> = blocks.map(timed).collect();
        shares.sort_by(f64::total_cmp);
        let mean = shares.iter().sum::<f64>() / CALLBACKS as f64;
        let figures = [mean, shares[CALLBACKS * 99 / 100], shares[CALLBACKS * 999 / 1000]];
        table.row(
            if words == FULL_RACK { "a full rack" } else { &words },
            &figures.map(|share| format!("{:.2} %", 100.0 * share)),
        );
    }
    Ok(())
}
