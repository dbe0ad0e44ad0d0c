//! Fits the host's channels to the engine, which is always stereo.

use nice_plug::prelude::{AudioIOLayout, Buffer};
use unpan_engine::{Engine, Probe, Stems};

/// A mono output is worked out in pieces of this many samples, as a block can be longer than announced.
const PIECE: usize = 256;

pub struct Routing {
    mono_input: bool,
    /// For a mono output: the right channels of the main output and of the stems.
    right_channels: Box<[[f32; PIECE]; 4]>,
}

impl Routing {
    pub fn new(layout: &AudioIOLayout) -> Self {
        let mono_input = layout.main_input_channels.is_some_and(|channels| channels.get() == 1);
        Self { mono_input, right_channels: Box::new([[0.0; PIECE]; 4]) }
    }

    /// Replaces the input in `main` with the output, and fills `stems` if the plugin has them.
    #[inline]
    pub fn process(
        &mut self,
        engine: &mut Engine,
        main: &mut Buffer,
        stems: &mut [Buffer],
        probe: Option<&mut dyn Probe>,
    ) {
        match main.as_slice() {
            [left, right] => {
                if self.mono_input {
                    right.copy_from_slice(left);
                }
                engine.process_with(left, right, stereo_stems(stems), probe);
            }
            [mono] => self.process_mono(engine, mono, stems, probe),
            _ => {}
        }
    }

    fn process_mono(
        &mut self,
        engine: &mut Engine,
        mono: &mut [f32],
        stems: &mut [Buffer],
        mut probe: Option<&mut dyn Probe>,
    ) {
        for (start, left) in (0..).step_by(PIECE).zip(mono.chunks_mut(PIECE)) {
            let piece = start..start + left.len();
            let [right, stem_rights @ ..] = self.right_channels.each_mut().map(|all| &mut all[..left.len()]);
            right.copy_from_slice(left);
            let pieces = gather(stems.iter_mut().zip(stem_rights).filter_map(|(stem, right)| {
                Some([stem.as_slice().first_mut()?.get_mut(piece.clone())?, right])
            }));
            engine.process_with(left, right, pieces, probe.as_mut().map(|probe| &mut **probe as _));

            average_into(left, right);
            for (stem, right) in stems.iter_mut().zip(&self.right_channels[1..]) {
                stem.as_slice().iter_mut().for_each(|left| average_into(&mut left[piece.clone()], right));
            }
        }
    }
}

fn stereo_stems<'a>(stems: &'a mut [Buffer]) -> Option<Stems<&'a mut [f32]>> {
    gather(stems.iter_mut().filter_map(|stem| match stem.as_slice() {
        [left, right] => Some([&mut **left, &mut **right]),
        _ => None,
    }))
}

fn gather<T>(mut pairs: impl Iterator<Item = [T; 2]>) -> Option<Stems<T>> {
    Some(Stems { left: pairs.next()?, center: pairs.next()?, right: pairs.next()? })
}

fn average_into(left: &mut [f32], right: &[f32]) {
    for (left, right) in left.iter_mut().zip(right) {
        *left = 0.5 * *left + 0.5 * right;
    }
}
