//! Any number of channels as two.

use anyhow::{Context, Result};

use super::container::Speakers;
use super::decoder::Audio;

/// Fills both channels from the frame `start` on. `stated` is the container's word on the speakers.
pub fn to_stereo(
    audio: &Audio,
    stated: &Option<Speakers>,
    start: usize,
    left: &mut [f32],
    right: &mut [f32],
) -> Result<()> {
    let (planes, part) = (&audio.planes, start..start + left.len());
    if let [first, ..] = &planes[..]
        && planes.len() <= 2
    {
        left.copy_from_slice(&first[part.clone()]);
        right.copy_from_slice(&planes[planes.len() - 1][part]);
        return Ok(());
    }
    let stated =
        [stated, &audio.speakers].into_iter().flatten().find(|stated| stated.count() == planes.len());
    let speakers = stated.cloned().or_else(|| Speakers::usual(planes.len()));
    let speakers = speakers
        .with_context(|| format!("it has {} channels, and does not say where they belong", planes.len()))?;
    for (side, channel) in [left, right].into_iter().enumerate() {
        channel.fill(0.0);
        for (plane, gains) in
            planes.iter().zip(speakers.stereo_gains()).filter(|(_, gains)| gains[side] > 0.0)
        {
            channel
                .iter_mut()
                .zip(&plane[part.clone()])
                .for_each(|(sum, sample)| *sum += gains[side] * sample);
        }
    }
    Ok(())
}
