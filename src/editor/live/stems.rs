//! Where each stem's sound lies, over the last moments.

use unpan_analysis::{Bin, Complex32, Field, Histogram, Source, Stft};

pub const COLUMNS: usize = 321;
pub const ROWS: usize = 200;

/// The time for the picture to fall to 1/e, in seconds.
const PICTURE_SECONDS: f32 = 0.7;
const HISTOGRAM_SECONDS: f32 = 1.5;
/// The markers are there to be clicked, so they have a long memory and move seldom.
const SOURCE_SECONDS: f32 = 5.0;
const FRAMES_BETWEEN_SOURCES: u64 = 16;

/// It stands still in silence, so that a streak can be picked after playback stops.
pub struct Stems {
    stft: Stft<6>,
    /// The frames with sound so far.
    pub frames: u64,
    /// Left, Center and Right. Each has its share of every bin of the mix, at the mix's position.
    pub fields: [Field; 3],
    pub histograms: [Histogram; 3],
    lasting: Histogram,
    pub sources: Vec<Source>,
}

impl Stems {
    pub fn new(sample_rate: f32) -> Self {
        let stft = Stft::new(sample_rate);
        let fields = std::array::from_fn(|_| Field::new(COLUMNS, ROWS, stft.bin_hz()));
        let (histograms, lasting, sources) = Default::default();
        Self { stft, frames: 0, fields, histograms, lasting, sources }
    }

    /// Takes the two channels of Left, of Center and of Right.
    pub fn push(&mut self, channels: [&[f32]; 6]) {
        let (bin_hz, hop_seconds) = (self.stft.bin_hz(), self.stft.hop_seconds());
        let kept = |seconds: f32| (-hop_seconds / seconds).exp();
        self.stft.push(channels, |spectra| {
            if spectra.iter().flatten().all(|bin| bin.norm_sqr() < super::SILENCE.powi(2)) {
                return;
            }
            self.fields.iter_mut().for_each(|field| field.fade(kept(PICTURE_SECONDS)));
            self.histograms.iter_mut().for_each(|histogram| histogram.fade(kept(HISTOGRAM_SECONDS)));
            self.lasting.fade(kept(SOURCE_SECONDS));

            let (pairs, _) = spectra.as_chunks::<2>();
            let stems_at =
                |index: usize| [0, 1, 2].map(|stem| pairs[stem].each_ref().map(|bins| bins[index]));
            for index in 1..spectra[0].len().min((Field::HIGHEST_HZ / bin_hz) as usize) {
                let stems = stems_at(index);
                let mix = |channel: usize| stems.iter().map(|stem| stem[channel]).sum::<Complex32>();
                let Some(bin) = Bin::new(index as f32 * bin_hz, mix(0), mix(1)) else { continue };
                self.lasting.add(&bin);

                let powers = stems.map(|[left, right]| left.norm_sqr() + right.norm_sqr());
                // By magnitude and focus, as in the histogram, or a few loud bins would hide the streaks.
                let weight = bin.power.sqrt() * (0.3 + 0.7 * bin.focus.powi(16));
                let total: f32 = powers.iter().sum();
                for ((field, histogram), power) in
                    self.fields.iter_mut().zip(&mut self.histograms).zip(powers)
                {
                    let share = power / total;
                    if share > 0.01 {
                        field.add(&Bin { power: weight * share, ..bin });
                        // A histogram counts magnitudes, and the three are to add up to that of the mix.
                        histogram.add(&Bin { power: bin.power * share * share, ..bin });
                    }
                }
            }

            self.frames += 1;
            if self.frames.is_multiple_of(FRAMES_BETWEEN_SOURCES) {
                self.sources = self.lasting.sources();
            }
        });
    }
}
