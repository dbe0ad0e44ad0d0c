//! The ballistics of a stereo peak meter.

const FLOOR_DB: f32 = -120.0;
const FALL_DB_PER_SECOND: f32 = 30.0;

pub struct Meter {
    /// Each channel's level, which rises at once and falls slowly.
    pub levels_db: [f32; 2],
    /// The highest level since [`Meter::clear_peak`].
    pub peak_db: f32,
    silent_for: f32,
}

impl Default for Meter {
    fn default() -> Self {
        Self { levels_db: [FLOOR_DB; 2], peak_db: FLOOR_DB, silent_for: f32::INFINITY }
    }
}

impl Meter {
    /// Takes the highest magnitudes of the last `elapsed` seconds.
    pub fn update(&mut self, peaks: [f32; 2], elapsed: f32) {
        for (level_db, peak) in self.levels_db.iter_mut().zip(peaks) {
            let peak_db = (20.0 * peak.log10()).clamp(FLOOR_DB, -FLOOR_DB);
            *level_db = peak_db.max(*level_db - FALL_DB_PER_SECOND * elapsed);
            self.peak_db = self.peak_db.max(peak_db);
        }
        let has_sound = peaks.iter().any(|peak| *peak > super::SILENCE);
        self.silent_for = if has_sound { 0.0 } else { self.silent_for + elapsed };
    }

    pub fn clear_peak(&mut self) {
        self.peak_db = FLOOR_DB;
    }

    /// In seconds.
    pub fn silent_for(&self) -> f32 {
        self.silent_for
    }

    pub fn is_at_rest(&self) -> bool {
        self.levels_db.iter().all(|level_db| *level_db <= FLOOR_DB)
    }
}
