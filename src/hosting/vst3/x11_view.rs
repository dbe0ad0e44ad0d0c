//! The editor as a Linux VST3 host sees it.
//!
//! The framework's own view never gives back its two sockets or its place in the host's run loop, and has the
//! window's thread call the host.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ffi::{CStr, c_ulong, c_void};
use std::ptr::null_mut;
use std::rc::Rc;
use std::sync::{Arc, mpsc};

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle, SpawnedEditor,
};
use nice_plug::nice_error;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::doorbell::Doorbell;
use super::ui_thread::UiThread;
use super::{answer, verdict};
use crate::window::Window;

type Spawned = SpawnedEditor<<Window as Editor>::Handle>;

/// Everything in it belongs to the UI thread. No borrow is held during a call to the host, which may call back in.
pub struct View {
    /// As the host knows it, and holding no reference.
    this: Cell<*mut IPlugView>,
    window: Arc<Window>,
    edits: GuiContext,
    ui_thread: Arc<UiThread>,
    /// For a frame that has none.
    host_run_loop: Option<ComPtr<IRunLoop>>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    scale: Cell<Option<f64>>,
    open: RefCell<Option<Rc<Open>>>,
    doorbell: RefCell<Option<Doorbell>>,
}

struct Open {
    editor: Spawned,
    sizes_to_ask: mpsc::Receiver<ViewRect>,
}

impl View {
    /// Returns a reference that the caller owns.
    pub fn create(
        window: Arc<Window>,
        edits: GuiContext,
        ui_thread: Arc<UiThread>,
        host_run_loop: Option<ComPtr<IRunLoop>>,
    ) -> *mut IPlugView {
        let (frame, scale, open, doorbell) = Default::default();
        let this = Cell::new(null_mut());
        let view = ComWrapper::new(Self {
            this,
            window,
            edits,
            ui_thread,
            host_run_loop,
            frame,
            scale,
            open,
            doorbell,
        });
        view.this.set(view.to_com_ptr().map_or(null_mut(), ComPtr::into_raw));
        view.this.get()
    }

    fn opened(&self) -> Option<Rc<Open>> {
        self.open.borrow().clone()
    }

    fn open(&self, parent: c_ulong) -> Result<(), Box<dyn Error>> {
        let (sizes, sizes_to_ask) = mpsc::channel();
        let requests = Requests { sizes, ui_thread: self.ui_thread.clone() };
        let host =
            HostMethods { callbacks: Box::new(requests.clone()), main_thread_caller: Box::new(requests) };
        let parent = Some(ParentWindowHandle::XlibWindow(parent));
        let editor = self.window.spawn(parent, false, self.scale.get(), self.edits.clone(), Some(host))?;
        let open = Rc::new(Open { editor, sizes_to_ask });
        self.open.replace(Some(open.clone()));
        self.join_run_loop();
        Ok(open.editor.handle.show(&open.editor.window)?)
    }

    /// Once there are both a window and a run loop, in whichever order the host gives them.
    fn join_run_loop(&self) {
        let frame = self.frame.borrow().clone();
        let run_loop = frame.and_then(|frame| frame.cast()).or_else(|| self.host_run_loop.clone());
        let (Some(open), Some(run_loop), true) = (self.opened(), run_loop, self.doorbell.borrow().is_none())
        else {
            return;
        };
        let (open, view) = (Rc::downgrade(&open), std::ptr::from_ref(self));
        let doorbell = Doorbell::fit(run_loop, &self.ui_thread, move || {
            // SAFETY: `close` runs before the view is freed, and leaves nothing to upgrade.
            open.upgrade().inspect(|open| unsafe { &*view }.serve(open));
        });
        self.doorbell.replace(doorbell);
        self.ui_thread.ring();
    }

    fn serve(&self, open: &Open) {
        // SAFETY: it is this view, which the copy keeps alive should the host release it meanwhile.
        let Some(this) = (unsafe { ComRef::from_raw(self.this.get()) }).map(|this| this.to_com_ptr()) else {
            return;
        };
        open.editor.handle.host_main_thread_callback(&open.editor.window);
        for mut size in open.sizes_to_ask.try_iter() {
            let frame = self.frame.borrow().clone();
            // SAFETY: both pointers outlast the call. A host that refuses keeps its size.
            frame.inspect(|frame| _ = unsafe { frame.resizeView(this.as_ptr(), &mut size) });
        }
    }

    /// Says whether it was open.
    fn close(&self) -> bool {
        let was_open = self.open.take().is_some();
        if was_open {
            // It ends its gestures as it goes, and the doorbell then delivers them.
            self.window.wait_until_closed();
        }
        drop(self.doorbell.take());
        was_open
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.close();
    }
}

/// What the window asks of the host.
#[derive(Clone)]
struct Requests {
    sizes: mpsc::Sender<ViewRect>,
    ui_thread: Arc<UiThread>,
}

impl HostCallbacks for Requests {
    /// Put off, since the host answers with a call to the window that is asking.
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.sizes.send(rectangle(NativeSize::from_size(size, scale)))?;
        self.ui_thread.ring();
        Ok(())
    }

    /// VST3 has no word for it.
    fn destroyed(&mut self) {}
}

impl HostMainThreadCaller for Requests {
    fn call_main_thread(&mut self) {
        self.ui_thread.ring();
    }
}

fn rectangle(size: NativeSize<u32>) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as int32, bottom: size.height as int32 }
}

/// `None` if it is empty.
fn size_of(rectangle: &ViewRect) -> Option<NativeSize<u32>> {
    let side =
        |start: int32, end: int32| u32::try_from(end.checked_sub(start)?).ok().filter(|side| *side > 0);
    Some(NativeSize::new(side(rectangle.left, rectangle.right)?, side(rectangle.top, rectangle.bottom)?))
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

// SAFETY, for all that follows: VST3 has the host pass pointers that are valid or null.
impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        verdict(
            !kind.is_null()
                && unsafe { CStr::from_ptr(kind) == CStr::from_ptr(kPlatformTypeX11EmbedWindowID) },
        )
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        if parent.is_null() || unsafe { self.isPlatformTypeSupported(kind) } != kResultOk {
            return kInvalidArgument;
        }
        if self.window.is_open() {
            return kResultFalse;
        }
        let opened = self.open(parent.addr() as c_ulong).inspect_err(|error| {
            nice_error!("the editor does not open: {error}");
            self.close();
        });
        verdict(opened.is_ok())
    }

    unsafe fn removed(&self) -> tresult {
        verdict(self.close())
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        self.frame.replace(unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr()));
        self.join_run_loop();
        kResultOk
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        unsafe { answer(size, Some(rectangle(self.window.size()))) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        let asked = self.opened().zip(unsafe { size.as_ref() }.and_then(size_of));
        verdict(
            asked.is_some_and(|(open, size)| open.editor.handle.set_size(size, &open.editor.window).is_ok()),
        )
    }

    unsafe fn canResize(&self) -> tresult {
        verdict(self.window.resize_hint().can_resize)
    }

    unsafe fn checkSizeConstraint(&self, wish: *mut ViewRect) -> tresult {
        let (Some(open), Some(wish)) = (self.opened(), unsafe { wish.as_mut() }) else { return kResultFalse };
        let allowed =
            size_of(wish).and_then(|size| open.editor.handle.adjust_size(size, &open.editor.window));
        let Some(ViewRect { right, bottom, .. }) = allowed.map(rectangle) else { return kResultFalse };
        (wish.right, wish.bottom) = (wish.left.saturating_add(right), wish.top.saturating_add(bottom));
        kResultOk
    }

    // The window gets its keys and the wheel from X11.
    unsafe fn onWheel(&self, _: f32) -> tresult {
        kNotImplemented
    }

    unsafe fn onKeyDown(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kNotImplemented
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    /// It counts only on a desktop that states no scale of its own.
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        let scale = f64::from(scale);
        let take =
            |open: Rc<Open>| open.editor.handle.set_fallback_scale_factor(scale, &open.editor.window).is_ok();
        let is_taken = scale.is_finite() && scale > 0.0 && self.opened().is_some_and(take);
        if is_taken {
            self.scale.set(Some(scale));
        }
        verdict(is_taken)
    }
}
