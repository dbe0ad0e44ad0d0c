//! The spectra that Center is mixed from.

use super::Spectrum;
use super::aim::Aim;
use super::row::flushed;
use std::f32::consts::TAU;

/// Smaller bins (−300 dB) count as silent, so that their squares are not denormal.
const SILENT: f32 = 1e-15;

/// Convolves across bins, which reshapes the frame's window with no further FFT.
#[inline(always)]
fn convolve(out: &mut Spectrum, source: &Spectrum, kernel: &Kernel, bins: usize) {
    let count = bins.saturating_sub(TAPS - 1);
    let (re, im) = (&source.re[..count + TAPS - 1], &source.im[..count + TAPS - 1]);
    let (out_re, out_im) = (&mut out.re[TAPS / 2..][..count], &mut out.im[TAPS / 2..][..count]);
    for bin in 0..count {
        let (mut sum_re, mut sum_im) = (0.0, 0.0);
        for (tap, [cos, sin]) in kernel.iter().enumerate() {
            sum_re += cos * re[bin + tap] - sin * im[bin + tap];
            sum_im += cos * im[bin + tap] + sin * re[bin + tap];
        }
        (out_re[bin], out_im[bin]) = (sum_re, sum_im);
    }
    out.re[count + TAPS / 2..][..TAPS / 2].fill(0.0);
    out.im[count + TAPS / 2..][..TAPS / 2].fill(0.0);
}

const TAPS: usize = 7;
type Kernel = [[f32; 2]; TAPS];

/// Two windows laid over the frame's own, around the moment that the synthesis window keeps.
#[derive(Clone, Copy, Default)]
pub struct Focus {
    short: Kernel,
    tilted: Kernel,
}

impl Focus {
    /// `moment` is a share of the frame: 0 is its oldest sample and 1 its newest.
    pub fn at(moment: f32) -> Self {
        // A cos⁶ bell, 0.3 frames wide, and its slope.
        const BELL: [f32; TAPS] = [1.0, 6.0, 15.0, 20.0, 15.0, 6.0, 1.0];
        let mut focus = Self::default();
        for (tap, weight) in BELL.into_iter().enumerate() {
            let offset = tap as f32 - (TAPS / 2) as f32;
            let (sin, cos) = (TAU * moment * offset).sin_cos();
            let [cos, sin] = [cos, sin].map(|x| flushed(x, 1e-5) * weight / 64.0);
            focus.short[tap] = [cos, sin];
            focus.tilted[tap] = [-sin * offset, cos * offset];
        }
        focus
    }
}

/// One channel of a frame through three windows.
#[derive(Clone)]
pub struct Channel {
    pub whole: Spectrum,
    /// Resolves time more finely, and frequency less.
    pub short: Spectrum,
    /// What comes after the focus, minus what comes before it.
    pub tilted: Spectrum,
}

/// The input, turned so that a source in the middle of the mask window is all `mid`.
#[derive(Clone)]
pub struct MidSide {
    pub mid: Channel,
    pub side: Channel,
}

impl MidSide {
    pub fn new(max_bins: usize) -> Self {
        let spectrum = Spectrum::new(max_bins);
        let channel = Channel { whole: spectrum.clone(), short: spectrum.clone(), tilted: spectrum };
        Self { mid: channel.clone(), side: channel }
    }

    #[inline(always)]
    pub fn load(&mut self, [left, right]: &[Spectrum; 2], aim: &Aim, focus: &Focus, bins: usize) {
        let (mid, side) = (&mut self.mid.whole, &mut self.side.whole);
        for (mid, side, left, right) in [
            (&mut mid.re, &mut side.re, &left.re, &right.re),
            (&mut mid.im, &mut side.im, &left.im, &right.im),
        ] {
            for ((mid, side), (left, right)) in mid.iter_mut().zip(side).zip(left.iter().zip(right)) {
                let [turned_mid, turned_side] = aim.mid_side(*left, *right);
                (*mid, *side) = (flushed(turned_mid, SILENT), flushed(turned_side, SILENT));
            }
        }
        for channel in [&mut self.mid, &mut self.side] {
            convolve(&mut channel.short, &channel.whole, &focus.short, bins);
            convolve(&mut channel.tilted, &channel.whole, &focus.tilted, bins);
        }
    }
}
