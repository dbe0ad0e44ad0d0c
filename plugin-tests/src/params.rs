//! The parameters, as a host sees them.

use std::ffi::CString;

use anyhow::{Context, Result};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_host::events::event_types::{ParamModEvent, ParamValueEvent};
use clack_host::prelude::*;
use unpan_controls::Values;

use crate::Instance;

#[derive(Clone, Debug)]
pub struct HostParam {
    /// The name that the host shows, turned back into Unpan's id.
    pub id: String,
    pub clap_id: ClapId,
    pub group: String,
    pub automatable: bool,
    pub is_bypass: bool,
    pub is_enum: bool,
    /// Host values run from 0 to this.
    pub max: f64,
    pub default: f64,
}

/// A parameter event.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// The input sample that it comes with.
    pub at: usize,
    pub clap_id: ClapId,
    pub value: f64,
    /// Whether `value` is an offset on top of the parameter's own.
    pub modulation: bool,
}

impl Move {
    pub(crate) fn push(&self, time: u32, events: &mut EventBuffer) {
        if self.modulation {
            events.push(&ParamModEvent::new(time, self.clap_id, Pckn::match_all(), self.value));
        } else {
            events.push(&ParamValueEvent::new(time, self.clap_id, Pckn::match_all(), self.value));
        }
    }
}

impl Instance {
    pub fn params(&self) -> &[HostParam] {
        &self.params
    }

    pub fn param(&self, id: &str) -> Result<&HostParam> {
        self.params.iter().find(|param| param.id == id).with_context(|| format!("there is no parameter {id}"))
    }

    /// The event that gives `id` the value typed as `text`, at input sample `at`.
    pub fn move_to(&mut self, at: usize, id: &str, text: &str) -> Result<Move> {
        let clap_id = self.param(id)?.clap_id;
        let value = (self.extension::<PluginParams>())
            .text_to_value(&self.plugin.plugin_handle(), clap_id, &CString::new(text)?)
            .with_context(|| format!("{text:?} is no value of {id}"))?;
        Ok(Move { at, clap_id, value, modulation: false })
    }

    /// Sets a parameter between blocks.
    pub fn set(&mut self, id: &str, text: &str) -> Result<()> {
        let change = self.move_to(0, id, text)?;
        self.flush(&[change]);
        Ok(())
    }

    /// Sets each `id=value` of `settings`, which has spaces between them.
    pub fn set_all(&mut self, settings: &str) -> Result<()> {
        settings.split_whitespace().try_for_each(|setting| {
            let (id, text) = setting.split_once('=').with_context(|| format!("{setting:?} has no ="))?;
            self.set(id, text)
        })
    }

    /// Sets those of `values` that are not defaults.
    pub fn set_changed(&mut self, values: &Values) -> Result<()> {
        values.changed().try_for_each(|(param, value)| self.set(&param.id, &param.format(value)))
    }

    /// Sends events with no audio.
    pub fn flush(&mut self, moves: &[Move]) {
        let params = self.extension::<PluginParams>();
        let mut events = EventBuffer::new();
        moves.iter().for_each(|change| change.push(0, &mut events));
        let (events, mut replies) = (events.as_input(), OutputEvents::void());
        if let Some(active) = &mut self.active {
            params.flush_active(&mut active.processor.plugin_handle(), &events, &mut replies);
        } else if let Some(mut plugin) = self.plugin.inactive_plugin_handle() {
            params.flush(&mut plugin, &events, &mut replies);
        }
    }

    /// The parameter's value, as the host would show it.
    pub fn text(&mut self, id: &str) -> Result<String> {
        let (clap_id, params) = (self.param(id)?.clap_id, self.extension::<PluginParams>());
        let plugin = self.plugin.plugin_handle();
        let value = params.get_value(&plugin, clap_id).with_context(|| format!("{id} has no value"))?;
        Ok(lossy(params.value_to_text(&plugin, clap_id, value, &mut [0; 256])?))
    }

    /// Each remote-control page's name, and the ids on its knobs.
    pub fn remote_pages(&mut self) -> Vec<(String, Vec<String>)> {
        let (pages, plugin) = (self.extension::<PluginRemoteControls>(), self.plugin.plugin_handle());
        let id_of = |knob| Some(self.params.iter().find(|param| Some(param.clap_id) == knob)?.id.clone());
        let describe = |index| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let page = pages.get(&plugin, index, &mut buffer)?;
            Some((lossy(page.page_name), page.param_ids.into_iter().filter_map(id_of).collect()))
        };
        (0..pages.count(&plugin)).filter_map(describe).collect()
    }

    /// Whether the plugin describes a parameter at `index`, which need not be below their count.
    pub fn describes(&mut self, index: u32) -> bool {
        let params = self.extension::<PluginParams>();
        params.get_info(&self.plugin.plugin_handle(), index, &mut ParamInfoBuffer::new()).is_some()
    }

    pub(crate) fn list_params(&mut self) -> Result<Vec<HostParam>> {
        let (params, plugin) = (self.extension::<PluginParams>(), self.plugin.plugin_handle());
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info =
                params.get_info(&plugin, index, &mut buffer).context("a parameter has no description")?;
            Ok(HostParam {
                id: lossy(info.name).to_lowercase().replace(' ', "_"),
                clap_id: info.id,
                group: lossy(info.module),
                automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
                is_bypass: info.flags.contains(ParamInfoFlags::IS_BYPASS),
                is_enum: info.flags.contains(ParamInfoFlags::IS_ENUM),
                max: info.max_value,
                default: info.default_value,
            })
        };
        (0..params.count(&plugin)).map(describe).collect()
    }
}

fn lossy(text: &[u8]) -> String {
    String::from_utf8_lossy(text).into_owned()
}
