//! Signals, measures, and WAV files built byte by byte.

use std::f64::consts::TAU;

pub const RATE: u32 = 44_100;

pub type Frame = [f32; 2];

/// Unrelated noise in each channel, on the 16-bit grid so that every lossless format holds it.
pub fn noise(frames: usize) -> Vec<Frame> {
    let mut random = fastrand::Rng::with_seed(frames as u64);
    (0..frames).map(|_| [(); 2].map(|()| f32::from(random.i16(-8000..8000)) / 32768.0)).collect()
}

/// The sum of sines that fade in and out, panned as L = αS, R = (1 − α)S.
pub fn tones(hz: &[f64], position: f64, frames: usize) -> Vec<Frame> {
    let frame = |n: usize| {
        let fade = (TAU / 2.0 * n as f64 / frames as f64).sin();
        let sample: f64 =
            hz.iter().map(|hz| 0.1 * fade * (TAU * hz * n as f64 / f64::from(RATE)).sin()).sum();
        [-1.0, 1.0].map(|side| (sample * (0.5 + side * position / 200.0)) as f32)
    };
    (0..frames).map(frame).collect()
}

pub fn sum(parts: &[Vec<Frame>]) -> Vec<Frame> {
    (0..parts[0].len()).map(|n| [0, 1].map(|side| parts.iter().map(|part| part[n][side]).sum())).collect()
}

pub fn scaled(frames: &[Frame], gain: f32) -> Vec<Frame> {
    frames.iter().map(|frame| frame.map(|sample| sample * gain)).collect()
}

pub fn energy(frames: &[Frame]) -> f64 {
    frames.as_flattened().iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

pub fn difference(a: &[Frame], b: &[Frame]) -> Vec<Frame> {
    assert_eq!(a.len(), b.len(), "the lengths differ");
    sum(&[a.to_vec(), scaled(b, -1.0)])
}

/// The error's energy against the truth's, in dB.
pub fn error_db(got: &[Frame], truth: &[Frame]) -> f64 {
    10.0 * (energy(&difference(got, truth)) / energy(truth)).log10()
}

pub fn chunk(id: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [id, &(contents.len() as u32).to_le_bytes(), contents, &[0][..contents.len() % 2]].concat()
}

/// The contents of a plain format chunk.
pub fn format(tag: u16, channels: u16, rate: u32, bits: u16) -> Vec<u8> {
    let frame_bytes = channels * bits.div_ceil(8);
    let pair = |low: u16, high: u16| u32::from(low) | u32::from(high) << 16;
    let words = [pair(tag, channels), rate, rate.wrapping_mul(frame_bytes.into()), pair(frame_bytes, bits)];
    words.map(u32::to_le_bytes).concat()
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

pub fn wav(format: &[u8], data: &[u8]) -> Vec<u8> {
    riff(&[chunk(b"fmt ", format), chunk(b"data", data)])
}

pub fn float_bytes(frames: &[Frame]) -> Vec<u8> {
    frames.as_flattened().iter().flat_map(|sample| sample.to_le_bytes()).collect()
}

/// Its audio starts at byte 44.
pub fn float_wav(frames: &[Frame]) -> Vec<u8> {
    wav(&format(3, 2, RATE, 32), &float_bytes(frames))
}

pub fn frames_of(float_bytes: &[u8]) -> Vec<Frame> {
    let samples: Vec<f32> =
        float_bytes.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect();
    samples.as_chunks().0.to_vec()
}

/// The place just after the first `marker`.
pub fn after(bytes: &[u8], marker: &[u8]) -> usize {
    bytes.windows(marker.len()).position(|window| window == marker).expect("the marker is there")
        + marker.len()
}

pub fn u32_at(bytes: &[u8], place: usize) -> u32 {
    u32::from_le_bytes(bytes[place..place + 4].try_into().unwrap())
}

/// Checks that the file is stereo float and that its sizes are true, or marked unknown.
pub fn read_float_wav(bytes: &[u8]) -> Vec<Frame> {
    assert_eq!(u32_at(bytes, after(bytes, b"fmt ") + 4), 3 | 2 << 16, "not stereo float");
    let data = after(bytes, b"data");
    for size_at in [4, data] {
        assert!([u32::MAX, (bytes.len() - size_at - 4) as u32].contains(&u32_at(bytes, size_at)));
    }
    frames_of(&bytes[data + 4..])
}

pub fn peak(frames: &[Frame]) -> f32 {
    frames.as_flattened().iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}
