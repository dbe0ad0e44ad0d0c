//! Whether the input has any width for a position to be told by.

/// The time for what was heard to count 1/e as much, in seconds.
const MEMORY_SECONDS: f64 = 1.5;
/// How much sound it takes to tell, in seconds.
const ENOUGH_SECONDS: f64 = 1.0;
/// −45 dB: the share of the power that lies off the strongest direction in a mono recording.
const MONO_SHARE: f64 = 3e-5;

/// It stands still in silence.
#[derive(Default)]
pub struct Spread {
    /// The sums of L², R² and L × R.
    sums: [f64; 3],
    seconds: f64,
}

impl Spread {
    /// Takes the two channels of Left, of Center and of Right, which add up to the input.
    pub fn push(&mut self, stems: [&[f32]; 6], sample_rate: f32) {
        let mut sums = [0.0; 3];
        let input = |side: usize| {
            (0..stems[0].len()).map(move |n| stems[side][n] + stems[2 + side][n] + stems[4 + side][n])
        };
        for (left, right) in input(0).map(f64::from).zip(input(1).map(f64::from)) {
            sums = [sums[0] + left * left, sums[1] + right * right, sums[2] + left * right];
        }
        let power = (sums[0] + sums[1]) / stems[0].len() as f64;
        if (f64::from(super::SILENCE).powi(2)..1e6).contains(&power) {
            let seconds = stems[0].len() as f64 / f64::from(sample_rate);
            let kept = (-seconds / MEMORY_SECONDS).exp();
            self.sums = std::array::from_fn(|index| kept * self.sums[index] + sums[index]);
            self.seconds += seconds;
        }
    }

    /// Whether all sound comes from one position: the middle, one side, or any other.
    pub fn is_mono(&self) -> bool {
        let [left, right, both] = self.sums;
        self.seconds > ENOUGH_SECONDS && left * right - both * both < MONO_SHARE * (left + right).powi(2)
    }
}
