//! What one plugin instance shares with the layer around it.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, OnceLock};

use atomic_refcell::AtomicRefCell;
use unpan_editor::Timing;

use super::Wiring;
use crate::UnpanParams;

thread_local! {
    /// For the plugin that the framework is making, which it can only make by `Default`.
    static OFFERED: Cell<Option<Arc<Link>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct Link {
    pub params: Arc<UnpanParams>,
    /// In samples, as of the last activation.
    pub latency: AtomicU32,
    /// In samples.
    pub tail: AtomicU32,
    is_in_ardour: AtomicBool,
    /// Holds channels only during the host's process call.
    wiring: AtomicRefCell<Wiring>,
    unsaved_notice: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl Link {
    /// Calls `make`, and returns the link of the plugin that it made.
    pub(super) fn offer<T>(make: impl FnOnce() -> T) -> (Arc<Self>, T) {
        let link = Arc::<Self>::default();
        OFFERED.set(Some(link.clone()));
        (link, make())
    }

    pub fn take_offered() -> Arc<Self> {
        OFFERED.take().unwrap_or_default()
    }

    pub(super) fn meet_host(&self, name: &str) {
        let name = name.to_lowercase();
        let is_ardour = ["ardour", "mixbus", "livetrax"].iter().any(|relative| name.contains(relative));
        self.is_in_ardour.store(is_ardour, Relaxed);
        self.params.editor.set_host_timing(if is_ardour { Timing::Output } else { Timing::Input });
    }

    /// Or in one of the programs that Harrison builds on it.
    pub fn is_in_ardour(&self) -> bool {
        self.is_in_ardour.load(Relaxed)
    }

    /// Lends the plugin the host's channels while `process` runs.
    #[inline]
    pub(super) fn lend<T>(&self, wiring: Wiring, process: impl FnOnce() -> T) -> T {
        self.with_wiring(|lent| *lent = wiring);
        let result = process();
        self.with_wiring(|lent| *lent = Wiring::default());
        result
    }

    /// Does nothing if a host processes on two threads at once.
    #[inline]
    pub fn with_wiring(&self, action: impl FnOnce(&mut Wiring)) {
        if let Ok(mut wiring) = self.wiring.try_borrow_mut() {
            action(&mut wiring);
        }
    }

    pub(super) fn on_unsaved(&self, notice: impl Fn() + Send + Sync + 'static) {
        self.unsaved_notice.get_or_init(|| Box::new(notice));
    }

    /// Tells the host that the project has changed in a way that it may not have seen. Main thread only.
    pub fn mark_unsaved(&self) {
        if let Some(notice) = self.unsaved_notice.get() {
            notice();
        }
    }
}
