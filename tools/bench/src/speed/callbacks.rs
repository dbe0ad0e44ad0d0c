//! The cost of single small callbacks, in which a frame's work cannot be averaged away.

use std::time::Instant;

use anyhow::Result;
use unpan_testkit::{RATE, engine};

use super::{FULL_RACK, IN_USE, NETWORKS, classic_modes, music};
use crate::settings;
use crate::table::Table;

const BLOCK: usize = 64;
const CALLBACKS: usize = 30_000;
/// The most that the networks can be asked for at once.
const HEAVIEST: (&str, &str) = (
    "four stems, focus, backing, low",
    "target=voice other_gain=-12 other_focus=100 keep_backing=100 latency=low",
);

pub fn report() -> Result<()> {
    let low = [
        ("min-bin, low latency", "mode=min-bin latency=low"),
        ("center-cut, low latency", "mode=center-cut latency=low"),
        ("pan-mask, low latency", "mode=pan-mask latency=low"),
    ];
    let others =
        [HEAVIEST, ("keep_drums, auto_align", "keep_drums=60 auto_align=on"), ("a full rack", FULL_RACK)];
    print_table(classic_modes().chain(low).chain(NETWORKS).chain(others), CALLBACKS)
}

pub fn report_networks() -> Result<()> {
    print_table(NETWORKS.into_iter().chain([HEAVIEST]), CALLBACKS / 2)
}

fn print_table<'a>(rows: impl Iterator<Item = (&'a str, &'a str)>, count: usize) -> Result<()> {
    let music = music(1500 * BLOCK);
    let title = "Wall-clock time of a 64-sample callback at 48 kHz, as a share of its 1.33 ms";
    let table = Table::new(title, &["mean", "99 %", "99.9 %"]);
    for (label, words) in rows {
        let mut engine = engine(&settings(&format!("{IN_USE} {words}"))?);
        let blocks = music[0].chunks_exact(BLOCK).zip(music[1].chunks_exact(BLOCK)).cycle().take(count);
        let timed = |(left, right): (&[f32], &[f32])| {
            let (mut left, mut right) = (left.to_vec(), right.to_vec());
            let start = Instant::now();
            engine.process(&mut left, &mut right);
            start.elapsed().as_secs_f64() * f64::from(RATE) / BLOCK as f64
        };
        let mut shares: Vec<f64> = blocks.map(timed).collect();
        shares.sort_by(f64::total_cmp);
        let mean = shares.iter().sum::<f64>() / count as f64;
        let figures = [mean, shares[count * 99 / 100], shares[count * 999 / 1000]];
        table.row(label, &figures.map(|share| format!("{:.2} %", 100.0 * share)));
    }
    Ok(())
}
