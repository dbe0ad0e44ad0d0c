//! Moves the parameters through the plugin's host.

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use unpan_controls::Param;

use crate::UnpanParams;
use crate::editor::Host;

pub struct PluginHost {
    pub params: Arc<UnpanParams>,
    pub context: GuiContext,
}

// SAFETY, for all three calls: the pointer leads into `self.params`, which the context's plugin shares.
impl Host for PluginHost {
    fn value(&self, param: &Param) -> f32 {
        self.params.value(param)
    }

    fn begin_gesture(&self, param: &Param) {
        unsafe { self.context.raw_begin_set_parameter(self.params.ptr(param)) }
    }

    fn set(&self, param: &Param, value: f32) {
        unsafe { self.context.raw_set_parameter_normalized(self.params.ptr(param), param.normalize(value)) }
    }

    fn end_gesture(&self, param: &Param) {
        unsafe { self.context.raw_end_set_parameter(self.params.ptr(param)) }
    }
}
