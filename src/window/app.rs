//! One opening of the window: it runs the view, and keeps the view's failures from the host.

use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::Vec2;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::HostMainThreadCaller;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, KeyCapture, NiceEguiApp};
use raw_window_handle::HasWindowHandle;
use unpan_controls::user_preset_folder;
use unpan_editor::{View, theme};

use super::Shared;
use super::host_window::MainThread;
use super::key_relay::KeyRelay;
use super::plugin_host::PluginHost;

pub(super) struct App {
    shared: Arc<Shared>,
    view: Option<View>,
    zoom: f32,
    keys: Option<KeyRelay>,
    main_thread: Option<MainThread>,
    /// The last frame's time, in seconds, at which a mouse button was down.
    last_press: f64,
}

impl App {
    pub fn new(shared: Arc<Shared>, zoom: f32, main_thread: Option<MainThread>) -> Self {
        Self { shared, view: None, zoom, keys: None, main_thread, last_press: f64::NEG_INFINITY }
    }

    fn send_errands(&mut self, egui: &egui::Context) {
        let (wish, scale) = (self.view.as_ref().and_then(View::wished_size), egui.pixels_per_point());
        self.shared.wished_size.store(wish.map(|size| size * scale));
        // Under X11 the framework asks the host only once its own window has the size. Ardour never lets it have it.
        let unmet = wish.filter(|wish| (*wish - egui.content_rect().size()).abs().max_elem() >= 1.0);
        let to_ask = unmet.filter(|_| cfg!(target_os = "linux"));
        to_ask.inspect(|size| self.shared.size_to_ask.store(Some(*size * scale)));
        if to_ask.is_some() || self.shared.is_unsaved.load(Relaxed) {
            self.main_thread.iter_mut().for_each(MainThread::call_main_thread);
        }
    }

    fn relay_keys(&mut self, egui: &egui::Context) {
        self.keys.take_if(|keys| keys.relay(egui.text_edit_focused()).is_err());
    }

    /// Under X11, the host may take the keyboard back just after a click, and would then get typed values and Ctrl+Z.
    fn insist_on_focus(&mut self, egui: &egui::Context) {
        const CONTESTED_SECONDS: f64 = 0.4;
        let is_typing = egui.text_edit_focused();
        let insists = egui.input(|input| {
            if input.pointer.any_down() || input.pointer.any_released() {
                self.last_press = input.time;
            }
            // With the pointer elsewhere, the user may have clicked there.
            let was_taken = input.pointer.has_pointer() && input.viewport().focused == Some(false);
            (is_typing || was_taken) && input.time - self.last_press < CONTESTED_SECONDS
        });
        if insists {
            egui.send_viewport_cmd(egui::ViewportCommand::Focus);
        }
    }

    fn close_view(&mut self) {
        self.shared.wished_size.store(None);
        // If the host destroys the plugin in mid-drag, the framework panics when the gesture ends.
        if let Some(Ok(session)) =
            self.view.take().map(|view| catch_unwind(AssertUnwindSafe(|| view.close())))
        {
            *self.shared.session() = session;
        }
    }
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        egui: egui::Context,
        context: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.shared.threads.add_current();
        frame.set_clear_color(theme::WINDOW.into());
        let window = frame.baseview_window();
        self.shared.screen_scale.store(Some(window.size().scale_factor as f32));
        #[cfg(target_os = "macos")]
        super::macos::prepare(window, &egui);
        let relay = window.window_handle().map_err(|error| error.to_string().into());
        let relay = relay.and_then(|window| KeyRelay::new(window.as_raw()));
        self.keys =
            relay.inspect_err(|error| nice_plug::nice_warn!("keys will not reach the host: {error}")).ok();
        let host = Box::new(PluginHost { shared: self.shared.clone(), context });
        let (feed, memory) = (self.shared.link.feed.clone(), self.shared.memory().clone());
        let session = mem::take(&mut *self.shared.session());
        View::set_up(&egui);
        self.view = Some(View::new(host, feed, memory, session, user_preset_folder()));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        // Before the frame, since the Enter key that ends the typing is not the host's either.
        self.relay_keys(ui.ctx());
        #[cfg(target_os = "linux")]
        if let Some(keys) = self.keys.as_ref().filter(|_| !ui.ctx().text_edit_focused()) {
            ui.input_mut(|input| keys.correct_history_keys(input));
        }
        let timing = self.shared.memory().timing();
        // A panic would take the host down with it.
        if self.view.as_mut().is_none_or(|view| catch_unwind(AssertUnwindSafe(|| view.show(ui))).is_err()) {
            self.close_view();
            ui.centered_and_justified(|ui| {
                ui.label("The editor has failed. The sound goes on; close this window and open it again.")
            });
        }
        self.shared.is_unsaved.fetch_or(self.shared.memory().timing() != timing, Relaxed);
        self.send_errands(ui.ctx());
        // And after it, since a field that has just opened takes the next key.
        self.relay_keys(ui.ctx());
        if cfg!(target_os = "linux") {
            self.insist_on_focus(ui.ctx());
        }
        // Keys that are not captured, the space bar above all, go on to the host.
        let space = nice_plug_egui::Key::Character(" ".to_owned());
        frame.set_key_capture(if ui.ctx().text_edit_focused() {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreKeys(vec![space])
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.shared.screen_scale.store(Some(size.scale_factor as f32 / self.zoom));
        // The host may ask for the size before the next frame is drawn.
        let size = Vec2::new(size.logical.width as f32, size.logical.height as f32);
        self.shared.memory().set_size(size);
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.zoom = zoom;
        self.shared.memory().set_zoom(zoom);
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.close_view();
    }
}
