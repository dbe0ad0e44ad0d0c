//! Where each stem's sound lies, over the last moments.

use unpan_analysis::{Bin, Complex32, Field, Histogram, Source, Stft};
use unpan_engine::Stem;

use crate::feed::STEM_CHANNELS;

pub const COLUMNS: usize = 321;
pub const ROWS: usize = 200;
/// The most stems that the input splits into.
pub const LAYERS: usize = 4;

/// The time for the picture to fall to 1/e, in seconds.
const PICTURE_SECONDS: f32 = 0.7;
const HISTOGRAM_SECONDS: f32 = 1.5;
/// The markers are there to be clicked, so they have a long memory and move seldom.
const SOURCE_SECONDS: f32 = 5.0;
const FRAMES_BETWEEN_SOURCES: u64 = 16;

/// One stem's share of every bin.
pub struct Layer {
    pub field: Field,
    pub histogram: Histogram,
    energy: f32,
}

/// It stands still in silence, so that a streak can be picked after playback stops.
pub struct Stems {
    stft: Stft<{ 2 * LAYERS }>,
    /// The frames with sound so far.
    pub frames: u64,
    /// The stems of the last sound, each with the layer in the same place.
    pub split: &'static [Stem],
    pub layers: [Layer; LAYERS],
    lasting: Histogram,
    pub sources: Vec<Source>,
}

impl Stems {
    pub fn new(sample_rate: f32) -> Self {
        let stft = Stft::new(sample_rate);
        let layers = std::array::from_fn(|_| Layer {
            field: Field::new(COLUMNS, ROWS, stft.bin_hz()),
            histogram: Histogram::default(),
            energy: 0.0,
        });
        let (lasting, sources) = Default::default();
        Self { stft, frames: 0, split: &[], layers, lasting, sources }
    }

    /// Each stem of the split with its part of the energy, in 0…1.
    pub fn shares(&self) -> impl Iterator<Item = (Stem, f32)> {
        let total: f32 = self.layers.iter().map(|layer| layer.energy).sum();
        let share = move |layer: &Layer| layer.energy / total.max(f32::MIN_POSITIVE);
        self.split.iter().copied().zip(self.layers.iter().map(share))
    }

    /// Takes the channels of all stems, and draws those of `split`. A stem that goes by position shows at the
    /// position of the mix, where it was found. An instrument has a position of its own.
    pub fn push(&mut self, channels: [&[f32]; STEM_CHANNELS], split: &'static [Stem]) {
        let (bin_hz, hop_seconds) = (self.stft.bin_hz(), self.stft.hop_seconds());
        let kept = |seconds: f32| (-hop_seconds / seconds).exp();
        let by_instrument = split == Stem::BY_INSTRUMENT;
        let channel =
            |index: usize| channels[2 * *split.get(index / 2).unwrap_or(&Stem::Other) as usize + index % 2];
        self.stft.push(std::array::from_fn(channel), |spectra| {
            let spectra = &spectra[..2 * split.len()];
            if spectra.iter().flatten().all(|bin| bin.norm_sqr() < super::SILENCE.powi(2)) {
                return;
            }
            let goes_on = f32::from(std::mem::replace(&mut self.split, split) == split);
            for layer in &mut self.layers {
                layer.field.fade(goes_on * kept(PICTURE_SECONDS));
                layer.histogram.fade(goes_on * kept(HISTOGRAM_SECONDS));
                layer.energy *= goes_on * kept(HISTOGRAM_SECONDS);
            }
            self.lasting.fade(kept(SOURCE_SECONDS));

            let (pairs, _) = spectra.as_chunks::<2>();
            for index in 1..spectra[0].len().min((Field::HIGHEST_HZ / bin_hz) as usize) {
                let hz = index as f32 * bin_hz;
                let parts = pairs.iter().map(|[left, right]| [left[index], right[index]]);
                let sum = |side: usize| parts.clone().map(|part| part[side]).sum::<Complex32>();
                let Some(mix) = Bin::new(hz, sum(0), sum(1)) else { continue };
                self.lasting.add(&mix);

                let power = |[left, right]: [Complex32; 2]| left.norm_sqr() + right.norm_sqr();
                let total: f32 = parts.clone().map(power).sum();
                for (layer, part) in self.layers.iter_mut().zip(parts) {
                    layer.energy += power(part);
                    match power(part) / total {
                        ..0.01 => {}
                        _ if by_instrument => {
                            Bin::new(hz, part[0], part[1]).into_iter().for_each(|own| layer.add(own, 1.0))
                        }
                        share => layer.add(mix, share),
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

impl Layer {
    fn add(&mut self, bin: Bin, share: f32) {
        // By magnitude and focus, as in the histogram, or a few loud bins would hide the streaks.
        let weight = bin.power.sqrt() * (0.3 + 0.7 * bin.focus.powi(16));
        self.field.add(&Bin { power: weight * share, ..bin });
        // A histogram counts magnitudes, and the parts are to add up to that of the bin.
        self.histogram.add(&Bin { power: bin.power * share * share, ..bin });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One pitch in all stems, so that they lie in one bin: the voice at 60 L, the band at 50 R, and their sum at
    /// 28 R. The band is drums at 20 R, bass at 50 R and other at 100 R.
    fn heard(split: &'static [Stem]) -> Stems {
        let tone = |level: f32| (0..24_000).map(|n| level * (0.1 * n as f32).sin()).collect::<Vec<_>>();
        let channels = [0.1, 0.0, 0.08, 0.02, 0.0, 0.3, 0.06, 0.09, 0.04, 0.12, 0.0, 0.09].map(tone);
        let mut stems = Stems::new(48_000.0);
        stems.push(channels.each_ref().map(Vec::as_slice), split);
        stems
    }

    #[test]
    fn an_instrument_shows_at_its_own_position_and_a_position_at_the_mixes() {
        let positions = |split: &'static [Stem]| -> Vec<f32> {
            heard(split).layers[..split.len()]
                .iter()
                .map(|layer| layer.histogram.sources()[0].position.round())
                .collect()
        };
        assert_eq!(positions(&Stem::BY_INSTRUMENT), [-60.0, 20.0, 50.0, 100.0]);
        assert_eq!(positions(&Stem::BY_POSITION), [28.0; 3]);
    }

    #[test]
    fn the_shares_are_those_of_the_energy() {
        // 68, 117, 160 and 81, of 426.
        let percents: Vec<f32> =
            heard(&Stem::BY_INSTRUMENT).shares().map(|(_, share)| (100.0 * share).round()).collect();
        assert_eq!(percents, [16.0, 27.0, 38.0, 19.0]);
    }
}
