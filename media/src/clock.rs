//! Lengths of audio as people read them.

/// `frames` as minutes and seconds.
pub fn duration(frames: u64, rate: u32) -> String {
    let hundredths = u128::from(frames) * 100 / u128::from(rate.max(1));
    format!("{}:{:02}.{:02}", hundredths / 6000, hundredths / 100 % 60, hundredths % 100)
}
