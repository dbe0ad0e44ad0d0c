//! Values that wait for their time.

use std::collections::VecDeque;

/// A queue of fixed size, in which a value overtakes any that would come later. Its owner keeps the clock.
pub struct Schedule<T> {
    waiting: VecDeque<(u64, T)>,
    places: usize,
}

impl<T> Schedule<T> {
    /// Values that come closer together than their wait divided by `places` merge into the newest.
    pub fn new(places: usize) -> Self {
        Self { waiting: VecDeque::with_capacity(places + 1), places }
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
    }

    pub fn add(&mut self, now: u64, wait: usize, value: T) {
        let due = now + wait as u64;
        while self.waiting.pop_back_if(|(later, _)| *later >= due).is_some() {}
        let (is_full, spacing) = (self.waiting.len() > self.places, wait.div_ceil(self.places) as u64);
        match self.waiting.back_mut() {
            Some((earlier, merged)) if is_full || due - *earlier < spacing => *merged = value,
            _ => self.waiting.push_back((due, value)),
        }
    }

    pub fn newest(&self) -> Option<&T> {
        self.waiting.back().map(|(_, value)| value)
    }

    /// `u64::MAX` while nothing waits.
    #[inline(always)]
    pub fn next_due(&self) -> u64 {
        self.waiting.front().map_or(u64::MAX, |(due, _)| *due)
    }

    /// The value whose time has come. Call it at every time that `next_due` names.
    #[inline(always)]
    pub fn take(&mut self, now: u64) -> Option<T> {
        self.waiting.pop_front_if(|(due, _)| *due <= now).map(|(_, value)| value)
    }
}
