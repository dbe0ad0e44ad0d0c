//! The two forms of a stereo signal.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    LeftRight,
    /// M = (L+R)/2 and S = (L−R)/2, whatever the matrix scale: a slot scales what its effect sees.
    MidSide,
}

impl Form {
    /// Puts the first two channels, which are in this form, into the form `wanted`, and remembers that.
    pub fn convert(&mut self, wanted: Form, channels: &mut [&mut [f32]]) {
        if *self != wanted
            && let [first, second, ..] = channels
        {
            let scale = if wanted == Form::MidSide { 0.5 } else { 1.0 };
            for (a, b) in first.iter_mut().zip(second.iter_mut()) {
                (*a, *b) = ((*a + *b) * scale, (*a - *b) * scale);
            }
            *self = wanted;
        }
    }
}
