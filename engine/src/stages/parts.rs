//! The three stems, held in the form that makes their sum exact.

use crate::dsp::{MAX_BLOCK, Stereo, sum_of_squares};

pub type Block = [f32; MAX_BLOCK];

/// The first `count` samples of two blocks.
#[inline(always)]
pub fn stereo(blocks: &mut [Block; 2], count: usize) -> Stereo<'_> {
    let [left, right] = blocks;
    [&mut left[..count], &mut right[..count]]
}

/// A separated piece of audio. Left's left channel and Right's right channel are not stored: they are
/// what the rest leaves of `total`.
pub struct Parts<'a> {
    pub total: Stereo<'a>,
    pub center: Stereo<'a>,
    /// Right's left channel, and Left's right channel.
    pub crossed: Stereo<'a>,
}

impl Parts<'_> {
    pub fn len(&self) -> usize {
        self.total[0].len()
    }

    pub fn signals(&mut self) -> impl Iterator<Item = &mut [f32]> {
        [&mut self.total, &mut self.center, &mut self.crossed]
            .into_iter()
            .flatten()
            .map(|signal| &mut **signal)
    }

    /// Writes Left, Center and Right, with `gains_at(sample)` on them.
    #[inline(always)]
    pub fn write_stems(&self, stems: &mut [[Block; 2]], gains_at: impl Fn(usize) -> [f32; 3]) {
        let [[left_own, left_crossed], center, [right_crossed, right_own]] = stems else { return };
        let sides = [(left_own, right_crossed), (right_own, left_crossed)];
        for (channel, (own, crossed)) in sides.into_iter().enumerate() {
            let inputs = self.total[channel].iter().zip(&*self.center[channel]).zip(&*self.crossed[channel]);
            let outputs = own.iter_mut().zip(&mut center[channel]).zip(crossed);
            for (i, (((total, center), crossed), outputs)) in inputs.zip(outputs).enumerate() {
                let ((own_out, center_out), crossed_out) = outputs;
                let [own_gain, center_gain, crossed_gain] = seen_from(channel, gains_at(i));
                *own_out = own_gain * (total - center - crossed);
                *center_out = center_gain * center;
                *crossed_out = crossed_gain * crossed;
            }
        }
    }

    /// Gives `instruments`, which make up the sides, the gains of Left and Right. The last holds what is crossed.
    #[inline(always)]
    pub fn pass_through_sides(&self, instruments: &mut [[Block; 2]], gains_at: impl Fn(usize) -> [f32; 3]) {
        let last = instruments.len().saturating_sub(1);
        for (index, instrument) in instruments.iter_mut().enumerate() {
            let share = f32::from(index == last);
            for (channel, samples) in instrument.iter_mut().enumerate() {
                for (i, (sample, crossed)) in samples.iter_mut().zip(&*self.crossed[channel]).enumerate() {
                    let [own, _, crossed_gain] = seen_from(channel, gains_at(i));
                    *sample = own * *sample + share * (crossed_gain - own) * crossed;
                }
            }
        }
    }

    /// Of the sum of the stems, with `gains` on Left, Center and Right.
    pub fn energy(&self, gains: [f32; 3]) -> f32 {
        let in_channel = |channel: usize| {
            let (mut mix, [own, center_gain, crossed_gain]) = ([0.0; MAX_BLOCK], seen_from(channel, gains));
            let inputs = self.total[channel].iter().zip(&*self.center[channel]).zip(&*self.crossed[channel]);
            for (mix, ((total, center), crossed)) in mix.iter_mut().zip(inputs) {
                *mix = own * total + (center_gain - own) * center + (crossed_gain - own) * crossed;
            }
            sum_of_squares(&mix[..self.len()])
        };
        in_channel(0) + in_channel(1)
    }

    /// Replaces `total` by the sum of the stems, with `gains_at(sample)` on Left, Center and Right.
    /// Equal gains leave the separation out of it altogether.
    #[inline(always)]
    pub fn mix_down(&mut self, gains_at: impl Fn(usize) -> [f32; 3]) {
        for channel in 0..2 {
            let samples =
                self.total[channel].iter_mut().zip(&*self.center[channel]).zip(&*self.crossed[channel]);
            for (i, ((total, center), crossed)) in samples.enumerate() {
                let [own, center_gain, crossed_gain] = seen_from(channel, gains_at(i));
                *total = own * *total + (center_gain - own) * center + (crossed_gain - own) * crossed;
            }
        }
    }

    /// Takes `shares` of a signal out of Center, and so out of `total`. `signal_at` gives it from the channel,
    /// the sample's index and Center's value there.
    #[inline(always)]
    pub fn take_from_center(&mut self, shares: &[f32], signal_at: impl Fn(usize, usize, f32) -> f32) {
        for (channel, (total, center)) in self.total.iter_mut().zip(&mut self.center).enumerate() {
            for (i, ((total, center), share)) in total.iter_mut().zip(&mut **center).zip(shares).enumerate() {
                let taken = share * signal_at(channel, i, *center);
                (*total, *center) = (*total - taken, *center - taken);
            }
        }
    }

    /// Takes `shares` of all but Center out of `total`.
    #[inline(always)]
    pub fn take_from_sides(&mut self, shares: &[f32]) {
        for ((total, center), crossed) in self.total.iter_mut().zip(&self.center).zip(&mut self.crossed) {
            let samples = total.iter_mut().zip(&**center).zip(&mut **crossed);
            for (((total, center), crossed), share) in samples.zip(shares) {
                *total -= share * (*total - center);
                *crossed -= share * *crossed;
            }
        }
    }

    /// Lets `process` change Center and the sum of Left and Right. A change to the sides goes to Left and
    /// Right by channel.
    pub fn edit_center_and_sides(&mut self, process: impl FnOnce(Stereo, Stereo)) {
        self.add_center_to_total(-1.0);
        process(self.center.each_mut().map(|c| &mut **c), self.total.each_mut().map(|c| &mut **c));
        self.add_center_to_total(1.0);
    }

    fn add_center_to_total(&mut self, sign: f32) {
        for (total, center) in self.total.iter_mut().zip(&self.center) {
            total.iter_mut().zip(&**center).for_each(|(total, center)| *total += sign * center);
        }
    }
}

/// The gains of the stem on `channel`'s own side, of Center, and of the stem on the other side.
#[inline(always)]
fn seen_from(channel: usize, [left, center, right]: [f32; 3]) -> [f32; 3] {
    if channel == 0 { [left, center, right] } else { [right, center, left] }
}
