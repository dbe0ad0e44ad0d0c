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
    /// Left, Center and Right. Each has its share of every bin.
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

    /// Takes the two channels of Left, of Center and of Right. A stem shows at the position of the mix, but
    /// the voice has a position of its own, and so has what is left without it.
    pub fn push(&mut self, channels: [&[f32]; 6], center_is_voice: bool) {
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
                let bin_of = |parts: &[usize]| {
                    let sum =
                        |channel: usize| parts.iter().map(|part| stems[*part][channel]).sum::<Complex32>();
                    Bin::new(index as f32 * bin_hz, sum(0), sum(1))
                };
                let Some(mix) = bin_of(&[0, 1, 2]) else { continue };
                self.lasting.add(&mix);

                let powers = stems.map(|[left, right]| left.norm_sqr() + right.norm_sqr());
                let mut share_out = |bin: Bin, parts: &[usize]| {
                    // By magnitude and focus, as in the histogram, or a few loud bins would hide the streaks.
                    let weight = bin.power.sqrt() * (0.3 + 0.7 * bin.focus.powi(16));
                    let total: f32 = parts.iter().map(|part| powers[*part]).sum();
                    for (part, share) in parts.iter().map(|part| (*part, powers[*part] / total)) {
                        if share > 0.01 {
                            self.fields[part].add(&Bin { power: weight * share, ..bin });
                            // A histogram counts magnitudes, and the parts are to add up to that of the bin.
                            self.histograms[part].add(&Bin { power: bin.power * share * share, ..bin });
                        }
                    }
                };
                if center_is_voice {
                    for parts in [&[1][..], &[0, 2]] {
                        bin_of(parts).into_iter().for_each(|bin| share_out(bin, parts));
                    }
                } else {
                    share_out(mix, &[0, 1, 2]);
                }
            }

            self.frames += 1;
            if self.frames.is_multiple_of(FRAMES_BETWEEN_SOURCES) {
                self.sources = self.lasting.sources();
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_voice_shows_at_its_own_position_under_a_louder_band() {
        // The same pitch, so both lie in one bin: the voice at 60 L, the band at 50 R, and their sum at 28 R.
        let tone = |level: f32| (0..24_000).map(|n| level * (0.1 * n as f32).sin()).collect::<Vec<_>>();
        let channels = [0.1, 0.0, 0.08, 0.02, 0.0, 0.3].map(tone);
        let positions = |center_is_voice: bool| {
            let mut stems = Stems::new(48_000.0);
            stems.push(channels.each_ref().map(Vec::as_slice), center_is_voice);
            stems.histograms.each_ref().map(|histogram| histogram.sources()[0].position.round())
        };
        assert_eq!(positions(true), [50.0, -60.0, 50.0]);
        assert_eq!(positions(false), [28.0; 3]);
    }
}
