//! Takes the host's channels through the engine, which is always stereo.

use unpan_editor::Tap;
use unpan_engine::{Engine, Stem};

use crate::hosting::{MAX_STEMS, Wiring};

/// In samples. A block is worked through in pieces, as it can be longer than announced.
const PIECE: usize = 512;
const MAIN: usize = 0;
const SIDECHAIN: usize = 1;

type Stereo = [[f32; PIECE]; 2];

pub struct Routing {
    /// For the outputs after the main one.
    stems: &'static [(&'static str, Stem)],
    /// The main bus, the sidechain and the stems.
    buses: Box<[Stereo; 2 + MAX_STEMS]>,
}

impl Routing {
    pub fn new(stems: &'static [(&'static str, Stem)]) -> Self {
        Self { stems, buses: Box::new([[[0.0; PIECE]; 2]; _]) }
    }

    /// Plays the next `samples` samples of the block.
    #[inline]
    pub fn process(&mut self, engine: &mut Engine, wiring: &mut Wiring, samples: usize, tap: &mut Tap) {
        for start in (0..samples).step_by(PIECE) {
            let mut piece = wiring.take(PIECE.min(samples - start));
            let length = piece.length();
            let [mut main, mut sidechain, stems @ ..] =
                self.buses.each_mut().map(|bus| bus.each_mut().map(|side| &mut side[..length]));
            piece.read(MAIN, &mut main);
            let sidechain = piece.has_input(SIDECHAIN).then(|| {
                piece.read(SIDECHAIN, &mut sidechain);
                sidechain.map(|side| &*side)
            });

            let mut stems = stems.map(|sides| (Stem::Center, sides));
            let stems = &mut stems[..self.stems.len()];
            stems.iter_mut().zip(self.stems).for_each(|((stem, _), (_, wanted))| *stem = *wanted);
            let [left, right] = &mut main;
            engine.process_stems(left, right, sidechain, stems, tap.probe());
            tap.report_output(engine, &main);

            (MAIN + 1..).zip(stems).for_each(|(bus, (_, sides))| piece.write(bus, sides));
            piece.write(MAIN, &main);
        }
    }
}
