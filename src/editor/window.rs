//! Puts the view into the host's window.

use std::error::Error;
use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use atomic_float::AtomicF32;
use crossbeam::atomic::AtomicCell;
use egui::Vec2;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{Editor, HostCallbacks, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use unpan_controls::{Param, user_preset_folder};

#[cfg(target_os = "linux")]
use super::key_relay::KeyRelay;
use super::window_threads::WindowThreads;
use super::{Feed, Host, Memory, Session, View, theme};
use crate::UnpanParams;

/// One plugin instance's editor, open or not.
///
/// The framework's own editor takes its size once, before any project is loaded, and never says that it
/// has closed. So each opening gets a new one, whose [`App`] is dropped with the window.
pub struct Window(Arc<Shared>);

struct Shared {
    params: Arc<UnpanParams>,
    feed: Arc<Feed>,
    session: Mutex<Session>,
    threads: WindowThreads,
    /// The screen's pixels a point, as last seen.
    screen_scale: AtomicF32,
    /// In pixels, while the user is resizing or zooming.
    wished_size: AtomicCell<Option<Vec2>>,
}

impl Shared {
    fn session(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Window {
    pub fn new(params: Arc<UnpanParams>, feed: Arc<Feed>) -> Self {
        Self(Arc::new(Shared {
            params,
            feed,
            session: Mutex::default(),
            threads: WindowThreads::default(),
            screen_scale: AtomicF32::new(1.0),
            wished_size: AtomicCell::new(None),
        }))
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.0.threads.wait();
    }
}

impl Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        // The last window hands its session back as it ends.
        self.0.threads.wait();
        let remembered = self.0.params.editor.get().clone();
        let state = EguiEditorState::from_size(logical(remembered.size), remembered.zoom);
        let settings = EguiNiceSettings::new().with_tile("Unpan").with_resize_hint(self.resize_hint());
        // The view asks for its own frames. Under X11, a poll that asks for one before the window is shown
        // waits for an answer that never comes, and the window stays black.
        let settings = settings.with_repaint_poll_interval(Duration::from_secs(3600));
        let app = App {
            shared: self.0.clone(),
            view: None,
            zoom: remembered.zoom,
            #[cfg(target_os = "linux")]
            keys: None,
        };
        let editor = create_egui_editor(state, RepaintNotifier::new(), settings, app).ok_or("no editor")?;
        let steady = |host| Box::new(SteadyResize { host, shared: self.0.clone() });
        let host = host.map(|host| HostMethods { callbacks: steady(host.callbacks), ..host });
        let spawned = editor.spawn(parent, wait_for_parent, fallback_scale_factor, gui_context, host)?;
        self.0.screen_scale.store(spawned.window.size().scale_factor as f32, Relaxed);
        Ok(spawned)
    }

    fn size(&self) -> NativeSize<u32> {
        let remembered = self.0.params.editor.get();
        let size = logical(remembered.size * remembered.zoom);
        NativeSize::from_size(size.into(), self.0.screen_scale.load(Relaxed).into())
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(logical(Memory::MIN_SIZE))
    }
}

/// Under X11 the framework resizes its window before it asks the host. Hosts built on JUCE put it back at
/// once, and the framework would then ask them for that old size too.
struct SteadyResize {
    host: Box<dyn HostCallbacks>,
    shared: Arc<Shared>,
}

impl HostCallbacks for SteadyResize {
    fn request_resize(&mut self, size: Size, scale_factor: f64) -> Result<(), Box<dyn Error>> {
        let asked = size.to_physical::<f32>(scale_factor);
        let is_other = |wish: Vec2| (wish - Vec2::new(asked.width, asked.height)).abs().max_elem() > 1.0;
        if cfg!(target_os = "linux") && self.shared.wished_size.load().is_some_and(is_other) {
            return Ok(());
        }
        self.host.request_resize(size, scale_factor)
    }

    fn destroyed(&mut self) {
        self.host.destroyed();
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

struct App {
    shared: Arc<Shared>,
    view: Option<View>,
    zoom: f32,
    #[cfg(target_os = "linux")]
    keys: Option<KeyRelay>,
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
        #[cfg(target_os = "linux")]
        {
            let relay = KeyRelay::new(frame.baseview_window());
            self.keys = relay
                .inspect_err(|error| nice_plug::nice_warn!("keys will not reach the host: {error}"))
                .ok();
        }
        let Shared { params, feed, .. } = &*self.shared;
        let host = Box::new(PluginHost { params: params.clone(), context });
        let session = mem::take(&mut *self.shared.session());
        View::set_up(&egui);
        self.view = Some(View::new(host, feed.clone(), params.editor.clone(), session, user_preset_folder()));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        // Before the frame, since the Enter key that ends the typing is not the host's either.
        #[cfg(target_os = "linux")]
        self.keys.take_if(|keys| keys.relay(ui.ctx().text_edit_focused()).is_err());
        // A panic would take the host down with it.
        if self.view.as_mut().is_none_or(|view| catch_unwind(AssertUnwindSafe(|| view.show(ui))).is_err()) {
            self.close_view();
            ui.centered_and_justified(|ui| {
                ui.label("The editor has failed. The sound goes on; close this window and open it again.")
            });
        }
        let wish = self.view.as_ref().and_then(View::wished_size);
        self.shared.wished_size.store(wish.map(|size| size * ui.ctx().pixels_per_point()));
        let is_typing = ui.ctx().text_edit_focused();
        if cfg!(target_os = "linux") && is_typing {
            insist_on_focus(ui.ctx());
        }
        // Keys that are not captured, the space bar above all, go on to the host.
        let space = nice_plug_egui::Key::Character(" ".to_owned());
        frame.set_key_capture(if is_typing {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreKeys(vec![space])
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.shared.screen_scale.store(size.scale_factor as f32 / self.zoom, Relaxed);
        // The host may ask for the size before the next frame is drawn.
        let size = Vec2::new(size.logical.width as f32, size.logical.height as f32);
        self.shared.params.editor.get().size = Memory::allowed(size);
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.zoom = zoom;
        self.shared.params.editor.get().zoom = zoom;
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.close_view();
    }
}

impl App {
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

struct PluginHost {
    params: Arc<UnpanParams>,
    context: GuiContext,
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

/// Under X11, the host may take the keyboard back just after the click that opened a text field.
fn insist_on_focus(egui: &egui::Context) {
    const CONTESTED_SECONDS: f32 = 0.4;
    if egui.input(|input| input.pointer.time_since_last_click()) < CONTESTED_SECONDS {
        egui.send_viewport_cmd(egui::ViewportCommand::Focus);
    }
}
