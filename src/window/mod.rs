//! Puts the view into the host's window.

mod app;
mod host_window;
mod key_relay;
#[cfg(target_os = "macos")]
mod macos;
mod plugin_host;
mod screen;
mod threads;

use std::error::Error;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use crossbeam::atomic::AtomicCell;
use egui::Vec2;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, RepaintNotifier, create_egui_editor};
use unpan_editor::{Layout, Memory, Session};

use crate::hosting::Link;
use app::App;
use host_window::{Handle, HostWindow, MainThread, OpenWindow};
use screen::Screen;
use threads::WindowThreads;

/// One plugin instance's editor, open or not.
///
/// The framework's own editor takes its size once, before any project is loaded, and never says that it
/// has closed. So each opening gets a new one, whose [`App`] is dropped with the window.
pub struct Window(Arc<Shared>);

struct Shared {
    link: Arc<Link>,
    session: Mutex<Session>,
    threads: WindowThreads,
    is_open: AtomicBool,
    screen: OnceLock<Option<Screen>>,
    /// The screen's pixels a point, as a window last saw them.
    screen_scale: AtomicCell<Option<f32>>,
    /// The size that the host last read.
    told_size: AtomicCell<Option<NativeSize<u32>>>,
    /// In pixels, while the user is resizing or zooming.
    wished_size: AtomicCell<Option<Vec2>>,
    /// Errands for the main thread: a size in pixels to ask of the host, and a change that it has not seen.
    size_to_ask: AtomicCell<Option<Vec2>>,
    is_unsaved: AtomicBool,
    /// Makes the next answer to the host that the size is fixed.
    feigns_fixed_size: AtomicBool,
}

impl Shared {
    fn session(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn memory(&self) -> &Arc<Memory> {
        &self.link.params.editor
    }

    fn screen(&self) -> Option<Screen> {
        *self.screen.get_or_init(Screen::main)
    }

    /// A project may come from a larger screen.
    fn fit_the_screen(&self) {
        if let Some(screen) = self.screen().filter(|_| !self.is_open.load(Relaxed)) {
            self.memory().set_room(screen.room_for_editor());
            self.memory().fit_the_screen();
        }
    }

    /// A size in points, at the present zoom, as the host counts it.
    fn native_size(&self, points: Vec2) -> NativeSize<u32> {
        let scale = self.screen_scale.load().or_else(|| Some(self.screen()?.scale)).unwrap_or(1.0);
        NativeSize::from_size(logical(points * self.memory().zoom()).into(), scale.into())
    }
}

impl Window {
    pub(crate) fn new(link: Arc<Link>) -> Self {
        let (session, threads, is_open, screen, screen_scale) = Default::default();
        let (told_size, wished_size, size_to_ask, is_unsaved, feigns_fixed_size) = Default::default();
        Self(Arc::new(Shared {
            link,
            session,
            threads,
            is_open,
            screen,
            screen_scale,
            told_size,
            wished_size,
            size_to_ask,
            is_unsaved,
            feigns_fixed_size,
        }))
    }

    #[cfg(target_os = "linux")]
    pub fn is_open(&self) -> bool {
        self.0.is_open.load(Relaxed)
    }

    /// For after its handle is dropped: the window's thread may live a little longer.
    pub fn wait_until_closed(&self) {
        self.0.threads.wait();
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.wait_until_closed();
    }
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        // The last window hands its session back as it ends.
        self.wait_until_closed();
        self.0.fit_the_screen();
        let memory = self.0.memory();
        let state = EguiEditorState::from_size(logical(memory.size()), memory.zoom());
        let settings =
            EguiNiceSettings::new().with_tile("Unpan").with_resize_hint(resizable(memory.layout()));
        // The view asks for its own frames. Under X11, a poll that asks for one before the window is shown
        // waits for an answer that never comes, and the window stays black.
        let settings = settings.with_repaint_poll_interval(Duration::from_secs(3600));
        let host = host.map(|host| {
            (HostWindow::new(host.callbacks, self.0.clone()), MainThread::new(host.main_thread_caller))
        });
        let app = App::new(self.0.clone(), memory.zoom(), host.as_ref().map(|(_, thread)| thread.clone()));
        let editor = create_egui_editor(state, RepaintNotifier::new(), settings, app).ok_or("no editor")?;
        let methods = host.clone().map(|(window, thread)| HostMethods {
            callbacks: Box::new(window),
            main_thread_caller: Box::new(thread),
        });
        // In some Windows hosts the framework goes only by the host's word, which it drops if it comes before the window.
        let screen_scale = self.0.screen().filter(|_| cfg!(windows)).map(|screen| screen.scale.into());
        let fallback_scale_factor = fallback_scale_factor.or(screen_scale);
        let spawned = editor.spawn(parent, wait_for_parent, fallback_scale_factor, gui_context, methods)?;
        self.0.is_open.store(true, Relaxed);
        let handle = Handle { framework: spawned.handle, shared: self.0.clone() };
        Ok(SpawnedEditor { handle, window: OpenWindow { own: spawned.window, host } })
    }

    fn size(&self) -> NativeSize<u32> {
        self.0.fit_the_screen();
        let points = self.0.memory().size();
        let size = self.0.native_size(points);
        self.0.told_size.store(Some(size));
        size
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint {
            can_resize: !self.0.feigns_fixed_size.swap(false, Relaxed),
            ..resizable(self.0.memory().layout())
        }
    }
}

fn resizable(layout: Layout) -> ResizeHint {
    ResizeHint::resizable().with_min_logical_size(logical(layout.min_size() * Memory::ZOOMS[0]))
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}
