//! The engine's STFT, with the adjoint that training needs.

use unpan_fft::{Complex32, Forward, Inverse, Planner};
use unpan_learned::{Framing, Spectrum};

pub struct Transform {
    pub framing: Framing,
    pub lag: usize,
    /// From the summed power of a steady sound's bins to its energy in one hop.
    pub energy_scale: f32,
    analysis: Vec<f32>,
    /// Over the samples that are heard.
    synthesis: Vec<f32>,
    forward: Forward,
    inverse: Inverse,
    samples: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Transform {
    /// For frames that all lag by `lag`.
    pub fn new(framing: Framing, lag: usize, planner: &mut Planner) -> Self {
        let windows = framing.windows();
        let (analysis, synthesis) = (&windows.0, framing.lagging_window(&windows, lag, lag));
        let (forward, inverse) = (planner.forward(framing.size), planner.inverse(framing.size));
        Self {
            framing,
            lag,
            analysis: analysis.iter().map(|&weight| weight as f32).collect(),
            synthesis: std::iter::repeat_n(0.0, lag).chain(synthesis.map(|weight| weight as f32)).collect(),
            energy_scale: 2.0 * (framing.hop * framing.size) as f32
                / analysis.iter().map(|x| x * x).sum::<f64>() as f32,
            samples: forward.make_input_vec(),
            bins: forward.make_output_vec(),
            scratch: vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())],
            forward,
            inverse,
        }
    }

    pub fn analyse(&mut self, frame: &[f32], spectrum: &mut Spectrum) {
        for (sample, (x, weight)) in self.samples.iter_mut().zip(frame.iter().zip(&self.analysis)) {
            *sample = x * weight;
        }
        self.finish(spectrum, 1.0 / self.framing.size as f32);
    }

    /// Adds to `output` what `spectrum` puts into it.
    pub fn add(&mut self, output: &mut [f32], spectrum: &Spectrum) {
        for (bin, (&re, &im)) in self.bins.iter_mut().zip(spectrum.re.iter().zip(&spectrum.im)) {
            *bin = Complex32 { re, im };
        }
        (self.bins[0].im, self.bins[self.framing.size / 2].im) = (0.0, 0.0);
        self.inverse
            .process_with_scratch(&mut self.bins, &mut self.samples, &mut self.scratch)
            .expect("real ends");
        let first = self.framing.size - self.framing.synthesis_length;
        for (output, (x, weight)) in output.iter_mut().zip(self.samples[first..].iter().zip(&self.synthesis))
        {
            *output += x * weight;
        }
    }

    /// Adds to `output` what `frame` puts into it if its spectrum is left as it is.
    pub fn pass(&self, output: &mut [f32], frame: &[f32]) {
        let heard = frame.iter().zip(&self.analysis).skip(self.framing.size - self.framing.synthesis_length);
        for (output, ((x, analysis), synthesis)) in output.iter_mut().zip(heard.zip(&self.synthesis)) {
            *output += x * analysis * synthesis;
        }
    }

    /// From the gradient by the output to `scale` × that by the spectrum that was added at its start.
    pub fn gradient(&mut self, by_output: &[f32], scale: f32, gradient: &mut Spectrum) {
        let (dropped, kept) = self.samples.split_at_mut(self.framing.size - self.framing.synthesis_length);
        dropped.fill(0.0);
        for (sample, (x, weight)) in kept.iter_mut().zip(by_output.iter().zip(&self.synthesis)) {
            *sample = x * weight;
        }
        // Every bin but the two real ones also stands for its mirror image.
        self.finish(gradient, 2.0 * scale);
        gradient.re[0] *= 0.5;
        gradient.re[self.framing.size / 2] *= 0.5;
    }

    fn finish(&mut self, spectrum: &mut Spectrum, scale: f32) {
        self.forward
            .process_with_scratch(&mut self.samples, &mut self.bins, &mut self.scratch)
            .expect("planned sizes");
        for ((re, im), bin) in spectrum.re.iter_mut().zip(&mut spectrum.im).zip(&self.bins) {
            (*re, *im) = (bin.re * scale, bin.im * scale);
        }
    }
}
