//! What one plugin instance shares with the layer around it.

use std::cell::Cell;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, OnceLock};

use atomic_refcell::AtomicRefCell;
use unpan_editor::{Feed, Timing};

use super::{Quirks, Wiring};
use crate::{UnpanParams, Variant};

thread_local! {
    /// For the plugin that the framework is making, which it can only make by `Default`.
    static OFFERED: Cell<Option<Arc<Link>>> = const { Cell::new(None) };
}

pub struct Link {
    pub params: Arc<UnpanParams>,
    pub feed: Arc<Feed>,
    /// In samples, as of the last activation.
    pub latency: AtomicU32,
    /// In samples.
    pub tail: AtomicU32,
    quirks: OnceLock<Quirks>,
    /// Holds channels only during the host's process call.
    wiring: AtomicRefCell<Wiring>,
    unsaved_notice: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl Link {
    fn new<V: Variant>() -> Arc<Self> {
        let params = Arc::new(UnpanParams::new(V::SELECTION));
        let (feed, latency, tail, quirks, wiring, unsaved_notice) = Default::default();
        Arc::new(Self { params, feed, latency, tail, quirks, wiring, unsaved_notice })
    }

    /// Calls `make`, and returns the link of the plugin that it made.
    pub(super) fn offer<V: Variant, T>(make: impl FnOnce() -> T) -> (Arc<Self>, T) {
        let link = Self::new::<V>();
        OFFERED.set(Some(link.clone()));
        (link, make())
    }

    pub fn take_offered<V: Variant>() -> Arc<Self> {
        OFFERED.take().unwrap_or_else(Self::new::<V>)
    }

    pub(super) fn meet_host(&self, name: &str) {
        let quirks = self.quirks.get_or_init(|| Quirks::of(name));
        self.params.editor.set_host_timing(if quirks.times_by_output {
            Timing::Output
        } else {
            Timing::Input
        });
    }

    #[inline]
    pub fn quirks(&self) -> Quirks {
        self.quirks.get().copied().unwrap_or_default()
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
