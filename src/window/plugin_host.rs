//! Moves the parameters through the plugin's host.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::ParamPtr;
use unpan_controls::{Param, params};
use unpan_editor::{Host, Lane};

use super::Shared;

/// How many automatable controls of a plugin Ardour offers lanes for, unless it is told otherwise.
const ARDOURS_LANES: usize = 512;

pub(super) struct PluginHost {
    pub shared: Arc<Shared>,
    pub context: GuiContext,
}

impl PluginHost {
    fn ptr(&self, param: &Param) -> ParamPtr {
        self.shared.link.params.ptr(param)
    }
}

// SAFETY, for all that follows: the pointer leads into the link's parameters, which the context's plugin shares.
impl Host for PluginHost {
    fn value(&self, param: &Param) -> f32 {
        self.shared.link.params.value(param)
    }

    fn begin_gesture(&self, param: &Param) {
        unsafe { self.context.raw_begin_set_parameter(self.ptr(param)) }
    }

    /// The framework would wait for the host to send the value back with the next block. But there may be no
    /// next block, and Ardour sends back only what can be automated. The value is an atomic, which the audio
    /// thread reads once for each change.
    fn set(&self, param: &Param, value: f32) {
        let travel = param.normalize(value);
        unsafe {
            self.ptr(param)._internal_set_normalized_value(travel);
            self.context.raw_set_parameter_normalized(self.ptr(param), travel);
        }
        self.shared.is_unsaved.fetch_or(!param.automatable, Relaxed);
    }

    fn end_gesture(&self, param: &Param) {
        unsafe { self.context.raw_end_set_parameter(self.ptr(param)) }
    }

    fn lane(&self, param: &Param) -> Option<Lane> {
        let place = params()[..param.index].iter().filter(|earlier| earlier.automatable).count();
        let is_offered = place < ARDOURS_LANES || !self.shared.link.is_in_ardour();
        Some(Lane { name: param.name.clone(), is_offered })
    }
}
