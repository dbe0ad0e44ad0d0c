//! Takes the X11 editor's edits to the plugin and to the host, both on the host's UI thread.

use std::collections::HashMap;
use std::sync::Arc;

use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::{ParamPtr, Params, PluginApi, PluginState};
use nice_plug::wrapper::vst3::Wrapper;
use vst3::Steinberg::Vst::*;

use super::Layer;
use super::handler::Handler;
use crate::{Unpan, Variant};

struct Edits<V: Variant> {
    framework: Arc<Wrapper<Unpan<V>>>,
    handler: Handler,
    ids: HashMap<ParamPtr, ParamID>,
}

pub fn context<V: Variant>(layer: &Layer<V>) -> GuiContext {
    let id_at = |index| {
        // SAFETY: the structure holds only numbers, and the framework has a parameter at each index of the map.
        unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            layer.framework.getParameterInfo(index, &mut info);
            info.id
        }
    };
    let ids = layer
        .link
        .params
        .param_map()
        .into_iter()
        .zip(0..)
        .map(|((_, param, _), index)| (param, id_at(index)));
    let (framework, handler) = (layer.framework.clone(), layer.handler.clone());
    GuiContext::new(Arc::new(Edits { framework, handler, ids: ids.collect() }))
}

// SAFETY, for all that follows: the pointers are only compared, and no call takes one.
impl<V: Variant> GuiContextInner for Edits<V> {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.ids.get(&param).inspect(|id| _ = unsafe { self.handler.beginEdit(**id) });
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, travel: f32) {
        let Some(&id) = self.ids.get(&param) else { return };
        let framework = Arc::downgrade(&self.framework);
        self.handler.ui_thread.run(move || {
            framework
                .upgrade()
                .inspect(|framework| _ = unsafe { framework.setParamNormalized(id, travel.into()) });
        });
        unsafe { self.handler.performEdit(id, travel.into()) };
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.ids.get(&param).inspect(|id| _ = unsafe { self.handler.endEdit(**id) });
    }

    fn request_restart(&self) {
        unsafe { self.handler.restartComponent(RestartFlags_::kLatencyChanged) };
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor reads parameters one by one")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor sets parameters one by one")
    }
}
