//! The plugin's window.

use std::ffi::c_ulong;

use anyhow::Result;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};

use crate::Instance;

impl Instance {
    /// Shows the editor inside the X11 window `parent`.
    pub fn open_editor(&mut self, parent: c_ulong) -> Result<()> {
        let (gui, plugin) = (self.extension::<PluginGui>(), self.plugin.plugin_handle());
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        // SAFETY: an X11 window is only a number, which the server checks at each use.
        unsafe { gui.set_parent(&plugin, Window::from_x11_handle(parent))? };
        Ok(gui.show(&plugin)?)
    }

    pub fn close_editor(&mut self) {
        self.extension::<PluginGui>().destroy(&self.plugin.plugin_handle());
    }
}
