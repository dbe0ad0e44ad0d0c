//! Lets a stage that is switched off cost nothing.

/// Longer than any gain takes to land.
const LANDING_SECONDS: f32 = 0.1;

/// A stage stays awake until the move that switched it off has passed through the latency and landed. That
/// hangs on sample numbers, so whether it wakes afresh does not depend on the blocks.
pub struct Standby {
    awake_until: u64,
    landing: u64,
}

impl Standby {
    pub fn new(sample_rate: f32) -> Self {
        Self { awake_until: 0, landing: (LANDING_SECONDS * sample_rate) as u64 }
    }

    #[inline(always)]
    pub fn is_awake(&self, now: u64) -> bool {
        now < self.awake_until
    }

    pub fn jump_to(&mut self, on: bool) {
        self.awake_until = if on { u64::MAX } else { 0 };
    }

    pub fn switch(&mut self, on: bool, now: u64, latency: usize) {
        let landed = now + latency as u64 + self.landing;
        self.awake_until = if on { u64::MAX } else { self.awake_until.min(landed) };
    }
}
