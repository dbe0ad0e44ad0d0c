//! The ways in which a host can hand over a stereo bus.

use std::ptr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wire {
    On,
    /// Off, with its channel count but null pointers.
    Null,
    /// Off, with no channels.
    Empty,
    /// Off, and past the count of buses, as are all that follow it.
    LeftOut,
}

impl Wire {
    pub const ALL: [Self; 4] = [Self::On, Self::Null, Self::Empty, Self::LeftOut];

    /// The count of buses that goes with `wires`.
    pub fn count(wires: &[Self]) -> usize {
        wires.iter().take_while(|wire| **wire != Self::LeftOut).count()
    }

    /// The list of channels and their count. A bus that is left out keeps its memory, to show any write to it.
    pub(crate) fn apply(self, channels: &mut [*mut f32]) -> (*mut *mut f32, usize) {
        if self == Self::Null {
            channels.fill(ptr::null_mut());
        }
        if self == Self::Empty { (ptr::null_mut(), 0) } else { (channels.as_mut_ptr(), channels.len()) }
    }
}
