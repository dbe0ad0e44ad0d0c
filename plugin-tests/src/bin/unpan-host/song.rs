//! A short mix to play when there is no recording: a synthesised singer in the middle of a band.

use unpan_host::Audio;
use unpan_testkit::{band, singer};

pub const SAMPLE_RATE: u32 = 48_000;
const SECONDS: usize = 8;

pub fn synthesize() -> Audio {
    let (rate, length) = (SAMPLE_RATE as f32, SECONDS * SAMPLE_RATE as usize);
    let voice = singer(1, rate, length);
    band(rate, length)
        .iter()
        .map(|side| side.iter().zip(&voice).map(|(band, voice)| band + voice).collect())
        .collect()
}
