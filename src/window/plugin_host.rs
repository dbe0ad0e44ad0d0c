//! Moves the parameters through the plugin's host.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::ParamPtr;
use unpan_controls::Param;
use unpan_editor::{Host, Lane};

use super::Shared;

pub(super) struct PluginHost {
    pub shared: Arc<Shared>,
    pub context: GuiContext,
}

impl PluginHost {
    fn ptr(&self, param: &Param) -> Option<ParamPtr> {
        self.shared.link.params.ptr(param)
    }
}

// SAFETY, for all that follows: the pointer leads into the link's parameters, which the context's plugin shares.
impl Host for PluginHost {
    fn value(&self, param: &Param) -> f32 {
        self.shared.link.params.value(param)
    }

    fn begin_gesture(&self, param: &Param) {
        self.ptr(param).inspect(|ptr| unsafe { self.context.raw_begin_set_parameter(*ptr) });
    }

    /// In VST3 the value is taken at once. In CLAP it is taken with the next block, or the flush that is asked for.
    fn set(&self, param: &Param, value: f32) {
        let travel = param.normalize(value);
        self.ptr(param).inspect(|ptr| unsafe { self.context.raw_set_parameter_normalized(*ptr, travel) });
        self.shared.is_unsaved.fetch_or(!param.automatable, Relaxed);
    }

    fn end_gesture(&self, param: &Param) {
        self.ptr(param).inspect(|ptr| unsafe { self.context.raw_end_set_parameter(*ptr) });
    }

    fn lane(&self, param: &Param) -> Option<Lane> {
        let rows = self.shared.link.params.rows();
        let place = rows.iter().position(|row| row.param.index == param.index)?;
        let lanes_before = rows[..place].iter().filter(|earlier| earlier.param.automatable).count();
        let is_offered = self.shared.link.quirks().default_lanes.is_none_or(|lanes| lanes_before < lanes);
        Some(Lane { name: rows[place].name.clone(), is_offered })
    }
}
