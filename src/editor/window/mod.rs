//! Puts the view into the host's window.

mod app;
#[cfg(target_os = "linux")]
mod key_relay;
mod plugin_host;
mod threads;

use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use atomic_float::AtomicF32;
use crossbeam::atomic::AtomicCell;
use egui::Vec2;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{Editor, HostCallbacks, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, RepaintNotifier, create_egui_editor,
};

use super::{Feed, Memory, Session};
use crate::UnpanParams;
use app::App;
use threads::WindowThreads;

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
        let app = App::new(self.0.clone(), remembered.zoom);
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
