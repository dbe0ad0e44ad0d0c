//! Changes the key and the speed of a stereo stream, each without the other.
//!
//! ```
//! use unpan_stretch::{Change, Frame, Part, Stretch};
//!
//! let change = Change { semitones: -2.0, speed_percent: 80.0 };
//! let mut stretch = Stretch::new(48_000.0, Frame::Long, &[Part::Pitched]);
//! stretch.set(change);
//! let (left, right, mut frames) = ([0.0; 4000], [0.0; 4000], 0);
//! let mut count = |piece: unpan_stretch::Piece| {
//!     frames += piece.part(0)[0].len();
//!     Ok::<(), ()>(())
//! };
//! stretch.push(&[[&left, &right]], &mut count)?;
//! stretch.finish(&mut count)?;
//! assert_eq!((frames, change.frames(4000)), (5000, 5000));
//! # Ok::<(), ()>(())
//! ```
//!
//! Each frame is read from the input faster or slower for the key (`resampler.rs`), at a place that moves on
//! by the speed (`stretch.rs`). Its bins are then turned so that it continues the frame before (`turns.rs`).
#![forbid(unsafe_code)]

mod change;
mod resampler;
mod stretch;
mod tape;
mod turns;
mod vocoder;

pub use change::Change;
pub use stretch::{Frame, Part, Piece, Stretch};

/// How many frames overlap.
const OVERLAP: usize = 4;

/// A left and a right channel.
type Stereo<T> = [Vec<T>; 2];

fn stereo<T: Clone + Default>(length: usize) -> Stereo<T> {
    [vec![T::default(); length], vec![T::default(); length]]
}
