//! Tells the audio thread which parameters moved, so that it need not read hundreds for each block.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

const WORD: usize = u64::BITS as usize;

/// A set of parameter indices. Any thread adds to it without locking, and one empties it.
pub struct Changes {
    words: Box<[AtomicU64]>,
    /// Raised after each mark, so that the usual block reads only this.
    any: AtomicBool,
}

impl Changes {
    pub fn new(capacity: usize) -> Self {
        Self { words: (0..capacity.div_ceil(WORD)).map(|_| AtomicU64::new(0)).collect(), any: false.into() }
    }

    /// Call it after the new value is stored.
    pub fn mark(&self, index: usize) {
        self.words[index / WORD].fetch_or(1 << (index % WORD), Ordering::Release);
        self.any.swap(true, Ordering::Release);
    }

    /// Takes out every index, and says whether any had been marked.
    #[inline(always)]
    pub fn drain(&self, mut visit: impl FnMut(usize)) -> bool {
        // A load is far cheaper than a swap, and nearly always finds nothing.
        let any = self.any.load(Ordering::Relaxed) && self.any.swap(false, Ordering::Acquire);
        if any {
            for (word_index, word) in self.words.iter().enumerate() {
                let mut bits = word.swap(0, Ordering::Acquire);
                while bits != 0 {
                    visit(word_index * WORD + bits.trailing_zeros() as usize);
                    bits &= bits - 1;
                }
            }
        }
        any
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_marked_index_comes_out_once() {
        let changes = Changes::new(129);
        [128, 0, 63, 64, 63].into_iter().for_each(|index| changes.mark(index));
        let mut seen = Vec::new();
        assert!(changes.drain(|index| seen.push(index)));
        assert!(!changes.drain(|index| seen.push(index)));
        assert_eq!(seen, [0, 63, 64, 128]);
    }
}
