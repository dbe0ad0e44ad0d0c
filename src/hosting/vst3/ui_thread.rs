//! Takes calls to the host onto its UI thread, where VST3 wants them.
//!
//! On Linux the editor has a thread of its own, and the framework sends a new latency from its worker. On the other
//! systems both are on the UI thread already, and no doorbell is ever fitted.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, ThreadId};

type Errand = Box<dyn FnOnce() + Send>;

/// Has the host call [`UiThread::serve`] soon.
pub type Ring = dyn Fn() + Send + Sync;

pub struct UiThread(Mutex<Inbox>);

struct Inbox {
    thread: ThreadId,
    errands: VecDeque<Errand>,
    doorbells: Vec<Weak<Ring>>,
}

impl UiThread {
    /// Takes the present thread for the UI thread, until another serves.
    pub fn new() -> Self {
        Self(Mutex::new(Inbox {
            thread: thread::current().id(),
            errands: VecDeque::new(),
            doorbells: Vec::new(),
        }))
    }

    fn inbox(&self) -> MutexGuard<'_, Inbox> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `errand` on the UI thread: at once if this is it, and else in its turn. Where the host offers no way
    /// there, it runs here and now, since the host would otherwise never hear of it.
    pub fn run(&self, errand: impl FnOnce() + Send + 'static) {
        let mut inbox = self.inbox();
        if inbox.thread != thread::current().id() && inbox.ring() {
            inbox.errands.push_back(Box::new(errand));
        } else {
            drop(inbox);
            errand();
        }
    }
}

#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux has run loops"))]
impl UiThread {
    /// It is rung for as long as `ring` lives.
    pub fn fit_doorbell(&self, ring: &Arc<Ring>) {
        let mut inbox = self.inbox();
        inbox.doorbells.retain(|earlier| earlier.strong_count() > 0);
        inbox.doorbells.push(Arc::downgrade(ring));
    }

    pub fn ring(&self) {
        self.inbox().ring();
    }

    /// Runs what is waiting. Call it only on the UI thread.
    pub fn serve(&self) {
        self.inbox().thread = thread::current().id();
        // The lock is free during an errand, since the host may call back in.
        let next = || self.inbox().errands.pop_front();
        std::iter::from_fn(next).for_each(|errand| errand());
    }
}

impl Inbox {
    /// Says whether there is a doorbell.
    fn ring(&self) -> bool {
        self.doorbells.iter().filter_map(Weak::upgrade).map(|ring| ring()).count() > 0
    }
}
