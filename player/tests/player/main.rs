//! The app with no window and no device: the test takes the place of the device's callback.

mod export;
mod listening;
mod lyrics;
mod memory;
mod rig;
mod transport;

#[global_allocator]
static ALLOCATOR: unpan_testkit::CountingAllocator = unpan_testkit::CountingAllocator;
