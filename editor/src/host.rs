//! What the editor needs of the program around it.

use unpan_controls::Param;

/// The owner of the parameters.
pub trait Host: Send {
    fn value(&self, param: &Param) -> f32;

    /// [`Host::value`] may follow only later: most hosts pass the value through the audio thread.
    fn set(&self, param: &Param, value: f32);

    /// Every [`Host::set`] lies between this and [`Host::end_gesture`].
    fn begin_gesture(&self, _param: &Param) {}

    fn end_gesture(&self, _param: &Param) {}

    /// `None` in a program that has no automation.
    fn lane(&self, _param: &Param) -> Option<Lane> {
        None
    }
}

/// A parameter as a DAW lists it.
pub struct Lane {
    pub name: String,
    /// False past the number of controls that Ardour offers lanes for by default.
    pub is_offered: bool,
}
