//! Counts the allocations of one thread.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

fn count(bytes: usize) {
    CALLS.set(CALLS.get() + 1);
    BYTES.set(BYTES.get() + bytes);
}

/// A test binary that calls [`allocations_in`] makes this its `#[global_allocator]`.
pub struct CountingAllocator;

// SAFETY: every call goes to the system allocator unchanged, and the counters never allocate.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size());
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    // Left to the default, this would touch every page of every delay line.
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size());
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(0);
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// How often `work` allocates or frees, and how many bytes it asks for.
pub fn allocations_in(work: impl FnOnce()) -> (usize, usize) {
    let before = CALLS.get();
    drop(std::hint::black_box(Box::new(0)));
    assert!(CALLS.get() > before, "CountingAllocator is not this binary's global allocator");
    let (calls, bytes) = (CALLS.get(), BYTES.get());
    work();
    (CALLS.get() - calls, BYTES.get() - bytes)
}
