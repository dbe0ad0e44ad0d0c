//! The public face: decides where in the input each frame lies, and hands out what is complete.

use unpan_fft::{Planner, SAMPLE_RATES, scaled_length};

use crate::resampler::REACH;
use crate::tape::Tape;
use crate::vocoder::Vocoder;
use crate::{Change, OVERLAP, Stereo, stereo};

/// The length of a frame, which is also about how much input a change holds back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    /// 4096 samples at 44.1 and 48 kHz.
    Long,
    /// Half of that, for live sound. Close low notes come out rougher.
    Short,
}

/// One stereo signal of those that are stretched in step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Pitched,
    /// Follows the speed, and keeps its pitch.
    Drums,
}

/// The next frames of the output.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    parts: &'a [Stereo<f32>],
    /// At most a quarter of a [`Frame`].
    pub frames: usize,
    /// The place in the input that its first frame sounds, in frames.
    pub place: f64,
    /// How far that place moves with each frame.
    pub speed: f64,
}

impl<'a> Piece<'a> {
    /// The part that had this index in [`Stretch::new`].
    pub fn part(&self, index: usize) -> [&'a [f32]; 2] {
        self.parts[index].each_ref().map(|channel| &channel[..self.frames])
    }
}

/// Frames are being made.
struct Run {
    /// The places of the last three frames. The hop that the newest completes lies between the other two.
    centers: [f64; 3],
    frames: usize,
    /// It takes over from copying, so its first frames must change nothing.
    takes_over: bool,
    /// How many frames in a row have changed nothing.
    unchanged: usize,
}

/// Changes key and speed. The output starts where the input does: there is no latency to drop.
///
/// Only [`Stretch::new`] allocates. Any input gives finite output, and the same output however it is cut into
/// blocks. With [`Change::NONE`] every sample is handed on at once, as it is.
pub struct Stretch {
    change: Change,
    length: usize,
    tape: Tape,
    pitched: Vocoder,
    drums: Vocoder,
    /// The overlapping frames of each part.
    sums: Vec<Stereo<f32>>,
    run: Option<Run>,
    /// The place in the input up to which the output has been handed out.
    place: f64,
}

impl Stretch {
    pub fn new(sample_rate: f32, frame: Frame, parts: &[Part]) -> Self {
        let rate = sample_rate.max(*SAMPLE_RATES.start()).min(*SAMPLE_RATES.end());
        let length = scaled_length(if frame == Frame::Long { 4096 } else { 2048 }, rate);
        let mut planner = Planner::default();
        let mut vocoder =
            |kind| Vocoder::new(length, (0..parts.len()).filter(|i| parts[*i] == kind), &mut planner);
        Self {
            change: Change::NONE,
            length,
            tape: Tape::new(parts.len(), 3 * length + 4 * REACH),
            pitched: vocoder(Part::Pitched),
            drums: vocoder(Part::Drums),
            sums: vec![stereo(length); parts.len()],
            run: None,
            place: 0.0,
        }
    }

    /// The next frames cross over to `change`; before the first output, it holds from the start.
    pub fn set(&mut self, change: Change) {
        self.change = change.clamped();
    }

    /// Forgets all sound, and counts places from 0 again.
    pub fn reset(&mut self) {
        self.tape.reset();
        (self.run, self.place) = (None, 0.0);
    }

    /// Takes a block of each part, and gives `sink` what is ready. The longest slice counts, and the others
    /// are silent beyond their ends. It fails only if `sink` does.
    pub fn push<E>(
        &mut self,
        parts: &[[&[f32]; 2]],
        mut sink: impl FnMut(Piece) -> Result<(), E>,
    ) -> Result<(), E> {
        let frames = parts.iter().flatten().map(|channel| channel.len()).max().unwrap_or(0);
        let mut taken = 0;
        loop {
            while let Some(piece) = self.next_piece() {
                sink(piece)?;
            }
            if taken == frames {
                return Ok(());
            }
            taken += self.tape.append(parts, taken, frames - taken);
        }
    }

    /// Gives `sink` the rest, and resets.
    pub fn finish<E>(&mut self, mut sink: impl FnMut(Piece) -> Result<(), E>) -> Result<(), E> {
        let end = self.tape.end() as f64;
        while self.place < end {
            if let Some(piece) = self.next_piece() {
                let frames = piece.frames.min(((end - piece.place) / piece.speed).round() as usize);
                sink(Piece { frames, ..piece })?;
            } else {
                self.tape.append(&[], 0, self.length);
            }
        }
        self.reset();
        Ok(())
    }

    fn next_piece(&mut self) -> Option<Piece<'_>> {
        let (place, changes) = (self.place, self.change != Change::NONE);
        if !changes && self.run.as_ref().is_none_or(|run| run.unchanged >= OVERLAP) {
            return self.copy();
        }
        if self.run.is_none() {
            // Without input, the change may still be another when the sound starts.
            if self.tape.end() == 0 {
                return None;
            }
            self.start_run();
        }
        // The first frames complete hops that lie before the place.
        while self.add_frame()? < OVERLAP {}
        let frames = self.length / OVERLAP;
        self.place = self.run.as_ref()?.centers[1];
        Some(Piece { parts: &self.sums, frames, place, speed: (self.place - place) / frames as f64 })
    }

    fn copy(&mut self) -> Option<Piece<'_>> {
        self.run = None;
        let start = self.place.round() as i64;
        let frames = ((self.tape.end() - start) as usize).min(self.length / OVERLAP);
        for (part, sum) in self.sums.iter_mut().enumerate() {
            for (sum, input) in sum.iter_mut().zip(self.tape.since(part, start)) {
                sum[..frames].copy_from_slice(&input[..frames]);
            }
        }
        self.place = (start + frames as i64) as f64;
        (frames > 0).then_some(Piece { parts: &self.sums, frames, place: start as f64, speed: 1.0 })
    }

    fn start_run(&mut self) {
        let takes_over = self.place > 0.0;
        let hop = (self.length / OVERLAP) as f64 * if takes_over { 1.0 } else { self.change.speed() };
        let centers = [4.0, 3.0, 2.0].map(|hops| self.place - hops * hop);
        self.run = Some(Run { centers, frames: 0, takes_over, unchanged: 0 });
        self.sums.iter_mut().flatten().for_each(|sum| sum.fill(0.0));
        self.pitched.reset();
        self.drums.reset();
    }

    /// Adds a frame if its input is there, and returns how many the run has had.
    fn add_frame(&mut self) -> Option<usize> {
        let (run, hop) = (self.run.as_mut()?, self.length / OVERLAP);
        let change = if run.takes_over && run.frames < OVERLAP - 1 { Change::NONE } else { self.change };
        let (pitch, speed) = (change.pitch(), change.speed());
        let center = run.centers[2] + hop as f64 * speed;
        let ahead = (self.length / 2) as f64 * pitch.max(1.0) + (REACH + 1) as f64;
        if center + ahead > self.tape.end() as f64 {
            return None;
        }
        for sum in self.sums.iter_mut().flatten() {
            sum.copy_within(hop.., 0);
            sum[self.length - hop..].fill(0.0);
        }
        let whole = (center + 0.5).floor() as i64;
        self.pitched.add_frame(&self.tape, whole, pitch, speed, &mut self.sums);
        self.drums.add_frame(&self.tape, whole, 1.0, speed, &mut self.sums);
        run.centers = [run.centers[1], run.centers[2], center];
        run.unchanged = if change == Change::NONE { run.unchanged + 1 } else { 0 };
        run.frames += 1;
        Some(run.frames)
    }
}
