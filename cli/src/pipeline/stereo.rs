//! Tells when two channels leave nothing to separate by position, and what will work instead.

use std::fmt;

pub const VOICE_ADVICE: &str =
    "--preset karaoke, --preset isolate-vocal or --set target=voice finds the singing wherever it is";

/// Shares of the energy: −50 dB, which is over what dither and lossy codecs leave.
const NEXT_TO_NOTHING: f64 = 1e-5;
/// Wide mixes come down to about 0, and stay above this.
const MAX_INVERTED_CORRELATION: f64 = -0.3;

#[derive(Clone, Copy, PartialEq)]
pub enum Obstacle {
    Mono,
    SameChannels,
    Silent(&'static str),
    Inverted,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Mono => f.write_str("it is mono")?,
            Self::SameChannels => f.write_str("both channels are the same, as in mono")?,
            Self::Silent(side) => write!(f, "its {side} channel is silent")?,
            Self::Inverted => {
                return f.write_str(
                    "one channel's polarity is inverted, so what was mixed in the middle is not found there; first render \
                     it with --set mode=chain --set fx1_type=amp --set fx1_amp_polarity=invert-second",
                );
            }
        }
        write!(f, ", so there is nothing to separate by position; {VOICE_ADVICE}")
    }
}

#[derive(Default)]
pub struct StereoCheck {
    /// The energies of L, R, L + R and L − R.
    energies: [f64; 4],
    frames: u64,
}

impl StereoCheck {
    pub fn push(&mut self, left: &[f32], right: &[f32]) {
        // Sums side by side, which vectorise.
        const LANES: usize = 8;
        let mut sums = [[0f32; LANES]; 4];
        for (left, right) in left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0) {
            for lane in 0..LANES {
                let (l, r) = (left[lane], right[lane]);
                sums[0][lane] += l * l;
                sums[1][lane] += r * r;
                sums[2][lane] += (l + r) * (l + r);
                sums[3][lane] += (l - r) * (l - r);
            }
        }
        self.energies
            .iter_mut()
            .zip(sums)
            .for_each(|(energy, sums)| *energy += f64::from(sums.iter().sum::<f32>()));
        self.frames += left.len() as u64;
    }

    pub fn obstacle(&self, channels: usize, rate: u32) -> Option<Obstacle> {
        let [left, right, sum, difference] = self.energies;
        let correlation = (sum - difference) / 4.0 / (left * right).sqrt();
        match () {
            () if channels == 1 => Some(Obstacle::Mono),
            // A tenth of a second says too little.
            () if self.frames < u64::from(rate / 10) => None,
            () if left < NEXT_TO_NOTHING * right => Some(Obstacle::Silent("left")),
            () if right < NEXT_TO_NOTHING * left => Some(Obstacle::Silent("right")),
            () if difference < NEXT_TO_NOTHING * sum => Some(Obstacle::SameChannels),
            () => (correlation < MAX_INVERTED_CORRELATION).then_some(Obstacle::Inverted),
        }
    }
}
