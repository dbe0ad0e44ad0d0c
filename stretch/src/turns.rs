//! How far each bin of a frame is turned. Both channels turn alike, so every source keeps its place.
//!
//! A bin can continue the frame before, which keeps a tone steady. Or it can follow its neighbour, so that
//! its sound moves to the stretched time, which keeps a hit sharp. It takes its turn along the path whose
//! weakest bin is strongest: phase gradient integration, in two sweeps in place of a heap.

use std::f32::consts::PI;

use unpan_fft::Complex32;

use crate::Stereo;

/// The spectra of one frame.
pub struct Views<'a> {
    pub now: &'a Stereo<Complex32>,
    /// The same sound, one output hop earlier.
    pub earlier: &'a Stereo<Complex32>,
    /// `now`, weighted by time from −1 at the frame's start to 1 at its end.
    pub timed: &'a Stereo<Complex32>,
    /// What `now` was for the frame before.
    pub last: &'a Stereo<Complex32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Follows {
    LastFrame,
    Below,
    Above,
}

#[derive(Clone, Copy)]
struct Bin {
    power: f32,
    /// The power of the weakest bin on the best path here.
    support: f32,
    /// How far its sound must move, in half frames.
    shift: f32,
    follows: Follows,
}

pub struct Turns {
    turns: Vec<Complex32>,
    bins: Vec<Bin>,
}

impl Turns {
    pub fn new(bins: usize) -> Self {
        let bin = Bin { power: 0.0, support: 0.0, shift: 0.0, follows: Follows::LastFrame };
        Self { turns: vec![Complex32::ONE; bins], bins: vec![bin; bins] }
    }

    pub fn get(&self) -> &[Complex32] {
        &self.turns
    }

    pub fn reset(&mut self) {
        self.turns.fill(Complex32::ONE);
    }

    /// Goes on to a frame whose sound is to last `stretch` times as long.
    pub fn advance(&mut self, views: &Views, stretch: f32) {
        self.continue_last_frame(views, stretch);
        self.choose_paths();
        self.follow_neighbours();
    }

    fn continue_last_frame(&mut self, views: &Views, stretch: f32) {
        for (k, (turn, bin)) in self.turns.iter_mut().zip(&mut self.bins).enumerate() {
            let product = |a: &Stereo<Complex32>, b: &Stereo<Complex32>| {
                a[0][k] * b[0][k].conj() + a[1][k] * b[1][k].conj()
            };
            let continued = *turn * product(views.last, views.earlier);
            let (support, power) = (continued.norm_sqr().sqrt(), product(views.now, views.now).re);
            *turn = if support > 1e-15 { continued / support } else { Complex32::ONE };
            let time = (product(views.timed, views.now).re / (power + 1e-20)).clamp(-1.0, 1.0);
            // What would leave the frame stops at its edge, where the window hides it, and does not wrap.
            let shift = (time * stretch).clamp(-1.0, 1.0) - time;
            *bin = Bin { power, support, shift, follows: Follows::LastFrame };
        }
    }

    fn choose_paths(&mut self) {
        let bins = &mut self.bins[..];
        let count = bins.len();
        // After silence no bin has a frame to continue, and the paths must start somewhere.
        bins[0].support = bins[0].support.max(1e-20);
        let mut offer = |from: usize, to: usize, follows| {
            let support = bins[from].support.min(bins[from].power);
            if support > bins[to].support {
                (bins[to].support, bins[to].follows) = (support, follows);
            }
        };
        (1..count).for_each(|k| offer(k - 1, k, Follows::Below));
        (1..count).rev().for_each(|k| offer(k, k - 1, Follows::Above));
    }

    fn follow_neighbours(&mut self) {
        let (bins, turns) = (&self.bins, &mut self.turns);
        // From bin k − 1 to bin k.
        let step = |k: usize| Complex32::cis(-0.5 * PI * (bins[k - 1].shift + bins[k].shift));
        for k in (1..bins.len()).filter(|k| bins[*k].follows == Follows::Below) {
            turns[k] = turns[k - 1] * step(k);
        }
        for k in (1..bins.len()).rev().filter(|k| bins[k - 1].follows == Follows::Above) {
            turns[k - 1] = turns[k] * step(k).conj();
        }
    }
}
