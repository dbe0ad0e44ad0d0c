//! Keeps the host's window the size of the editor, and takes the editor's errands to the host's main thread.

use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use egui::{Vec2, vec2};
use nice_plug::editor::dpi::{NativeSize, PhysicalSize, Size};
use nice_plug::editor::{EditorHandle, HostCallbacks, HostMainThreadCaller, ParentWindowHandle};
use nice_plug_egui::{EguiEditorHandle, baseview};

use super::Shared;

/// Has the host call [`Handle::host_main_thread_callback`].
#[derive(Clone)]
pub(super) struct MainThread(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl MainThread {
    pub fn new(caller: Box<dyn HostMainThreadCaller>) -> Self {
        Self(Arc::new(Mutex::new(caller)))
    }
}

impl HostMainThreadCaller for MainThread {
    fn call_main_thread(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
    }
}

/// The host's window, shared with the framework.
#[derive(Clone)]
pub(super) struct HostWindow {
    callbacks: Rc<RefCell<Box<dyn HostCallbacks>>>,
    shared: Arc<Shared>,
}

impl HostWindow {
    pub fn new(callbacks: Box<dyn HostCallbacks>, shared: Arc<Shared>) -> Self {
        Self { callbacks: Rc::new(RefCell::new(callbacks)), shared }
    }
}

impl HostCallbacks for HostWindow {
    /// Under X11 the framework resizes its window before it asks the host. Hosts built on JUCE put it back at
    /// once, and the framework would then ask them for that old size too.
    fn request_resize(&mut self, size: Size, scale_factor: f64) -> Result<(), Box<dyn Error>> {
        let asked = size.to_physical::<f32>(scale_factor);
        let is_other = |wish: Vec2| (wish - vec2(asked.width, asked.height)).abs().max_elem() > 1.0;
        if cfg!(target_os = "linux") && self.shared.wished_size.load().is_some_and(is_other) {
            return Ok(());
        }
        // If it is borrowed, this is the host's own answer to a request.
        self.callbacks.try_borrow_mut().map_or(Ok(()), |mut host| host.request_resize(size, scale_factor))
    }

    fn destroyed(&mut self) {
        if let Ok(mut host) = self.callbacks.try_borrow_mut() {
            host.destroyed();
        }
    }
}

/// The part of an open editor that stays on the main thread.
pub struct OpenWindow {
    pub(super) own: baseview::Window,
    pub(super) host: Option<(HostWindow, MainThread)>,
}

pub struct Handle {
    pub(super) framework: EguiEditorHandle,
    pub(super) shared: Arc<Shared>,
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.shared.is_open.store(false, Relaxed);
    }
}

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = baseview::Error;

    fn run_until_closed(window: OpenWindow) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(window.own)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &OpenWindow) -> Result<(), Self::Error> {
        self.framework.set_parent(parent, &window.own)
    }

    /// The host made its window before the screen's scale was certain. The framework's own request for the true
    /// size comes too early in VST3, and is dropped.
    fn show(&self, window: &OpenWindow) -> Result<(), Self::Error> {
        self.framework.show(&window.own)?;
        let size = window.own.size();
        let native = NativeSize::from_logical_or_physical(size.logical, size.physical);
        if let Some((_, main_thread)) = &window.host
            && self.shared.told_size.load().is_some_and(|told| told != native)
        {
            self.shared
                .size_to_ask
                .store(Some(vec2(size.physical.width as f32, size.physical.height as f32)));
            // From this thread the framework would call back at once, while it is still opening the window.
            let mut main_thread = main_thread.clone();
            let _ = thread::spawn(move || main_thread.call_main_thread()).join();
        }
        Ok(())
    }

    fn hide(&self, window: &OpenWindow) -> Result<(), Self::Error> {
        self.framework.hide(&window.own)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &OpenWindow) -> Result<(), Self::Error> {
        self.framework.set_size(size, &window.own)
    }

    fn host_main_thread_callback(&self, window: &OpenWindow) {
        self.framework.host_main_thread_callback(&window.own);
        if let Some((host, _)) = &window.host
            && let Some(pixels) = self.shared.size_to_ask.take()
        {
            let scale = window.own.size().scale_factor;
            // A host that refuses keeps its size, which is all that could be done about it.
            let ask = |size: Size| {
                drop(host.callbacks.try_borrow_mut().map(|mut host| host.request_resize(size, scale)))
            };
            if self.shared.link.quirks().keeps_first_size_as_least {
                self.shared.feigns_fixed_size.store(true, Relaxed);
                let least = self.shared.native_size(self.shared.memory().layout().min_size());
                ask(PhysicalSize::new(least.width, least.height).into());
            }
            ask(PhysicalSize::new(pixels.x.round() as u32, pixels.y.round() as u32).into());
        }
        if self.shared.is_unsaved.swap(false, Relaxed) {
            self.shared.link.mark_unsaved();
        }
    }

    /// The framework's least size takes no account of the zoom.
    fn adjust_size(&self, size: NativeSize<u32>, _: &OpenWindow) -> Option<NativeSize<u32>> {
        let least = self.shared.native_size(self.shared.memory().layout().min_size());
        Some(NativeSize::new(size.width.max(least.width), size.height.max(least.height)))
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &OpenWindow) -> Result<(), Self::Error> {
        self.framework.set_fallback_scale_factor(scale, &window.own)
    }

    fn state_changed(&self) {
        self.framework.state_changed();
    }

    fn param_value_changed(&self, id: &str, value: f32) {
        self.framework.param_value_changed(id, value);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.framework.param_modulation_changed(id, offset);
    }
}
