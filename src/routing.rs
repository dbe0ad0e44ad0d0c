//! Takes the host's channels through the engine, which is always stereo.

use unpan_editor::Tap;
use unpan_engine::{Engine, Stems};

use crate::hosting::Wiring;

/// In samples. A block is worked through in pieces, as it can be longer than announced.
const PIECE: usize = 512;
const MAIN: usize = 0;
const SIDECHAIN: usize = 1;

type Stereo = [[f32; PIECE]; 2];

pub struct Routing {
    has_stems: bool,
    /// The main bus, the sidechain and the three stems.
    buses: Box<[Stereo; 5]>,
}

impl Routing {
    pub fn new(has_stems: bool) -> Self {
        Self { has_stems, buses: Box::new([[[0.0; PIECE]; 2]; 5]) }
    }

    /// Plays the next `samples` samples of the block.
    #[inline]
    pub fn process(&mut self, engine: &mut Engine, wiring: &mut Wiring, samples: usize, tap: &mut Tap) {
        for start in (0..samples).step_by(PIECE) {
            let mut piece = wiring.take(PIECE.min(samples - start));
            let length = piece.length();
            let [mut main, mut sidechain, mut stems @ ..] =
                self.buses.each_mut().map(|bus| bus.each_mut().map(|side| &mut side[..length]));
            piece.read(MAIN, &mut main);
            let sidechain = piece.has_input(SIDECHAIN).then(|| {
                piece.read(SIDECHAIN, &mut sidechain);
                sidechain.map(|side| &*side)
            });

            let [left, center, right] = stems.each_mut().map(|stem| stem.each_mut().map(|side| &mut **side));
            let wanted = self.has_stems.then_some(Stems { left, center, right });
            let [left, right] = &mut main;
            engine.process_with_sidechain(left, right, sidechain, wanted, tap.probe());
            tap.report_output(engine, &main);

            if self.has_stems {
                (MAIN + 1..).zip(&stems).for_each(|(bus, stem)| piece.write(bus, stem));
            }
            piece.write(MAIN, &main);
        }
    }
}
