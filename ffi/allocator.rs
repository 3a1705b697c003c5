//! The system's allocator, with every byte counted for the meter. It is a part of the library, and lies here since it calls
//! the C library's `malloc`.

use crate::resources::memory;
use crate::small_blocks::Class;
use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, which also counts what each job holds. In a program that has it, [`Options::max_memory`](crate::Options::max_memory)
/// bounds every byte of a job. Without it, the large buffers are counted, and the rest is estimated. Each thread keeps up to 256 KiB
/// of the small blocks that it has freed, which makes scans of small motives faster.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: tmotive::MeteredAllocator = tmotive::MeteredAllocator::new();
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct MeteredAllocator {
    on_failure: Option<fn(usize)>,
}

impl MeteredAllocator {
    /// The allocator, for a library that is a guest in its process.
    pub const fn new() -> Self {
        Self { on_failure: None }
    }

    /// The allocator for a program that has its process to itself. It tells glibc to keep little of a job's limit idle.
    ///
    /// It calls `on_failure` with the bytes that are lacking, where the system refuses a block, or a job other than a scan passes its
    /// limit by a tenth before it can be stopped. Rust aborts after a refused block, so a program may prefer to exit there. A panic in
    /// `on_failure` aborts.
    pub const fn of_program(on_failure: fn(usize)) -> Self {
        Self { on_failure: Some(on_failure) }
    }

    /// Counts a block of `bytes` that takes the place of one that was counted as `former`, unless it is null.
    #[inline(always)]
    fn counted(&self, block: *mut u8, bytes: usize, former: i64) -> *mut u8 {
        memory::note_allocator(self.on_failure.is_some());
        if block.is_null() {
            self.fail(bytes);
            return block;
        }
        memory::count(with_header(bytes) - former);
        if self.on_failure.is_some()
            && let Some(lacking) = memory::overdraft()
        {
            self.fail(lacking);
        }
        block
    }

    #[cold]
    fn fail(&self, lacking: usize) {
        if let Some(report) = self.on_failure {
            std::panic::catch_unwind(|| report(lacking)).unwrap_or_else(|_| std::process::abort());
        }
    }
}

/// What glibc takes for a block: a word more, in steps of 16 bytes, and at least 32.
#[inline]
fn with_header(bytes: usize) -> i64 {
    ((bytes + 8 + 15) & !15).max(32) as i64
}

// SAFETY: a block whose layout has a class is taken from that class and given back to it, and any other goes to `System` unchanged.
// The count is an integer of the thread without a destructor, and the meter is only read, so neither allocates nor unwinds. A panic
// of `on_failure` is caught.
unsafe impl GlobalAlloc for MeteredAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        let block = Class::of(layout).map_or_else(|| unsafe { System.alloc(layout) }, Class::take);
        self.counted(block, layout.size(), 0)
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let Some(class) = Class::of(layout) else {
            // SAFETY: the caller's promise.
            return self.counted(unsafe { System.alloc_zeroed(layout) }, layout.size(), 0);
        };
        let block = class.take();
        if !block.is_null() {
            // SAFETY: the block has room for the layout.
            unsafe { block.write_bytes(0, layout.size()) };
        }
        self.counted(block, layout.size(), 0)
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: the caller promises that the new size makes a layout.
        let wanted = unsafe { Layout::from_size_align_unchecked(bytes, layout.align()) };
        match (Class::of(layout), Class::of(wanted)) {
            (None, None) => {
                // SAFETY: the caller's promise.
                let moved = unsafe { System.realloc(block, layout, bytes) };
                self.counted(moved, bytes, with_header(layout.size()))
            }
            (former, next) if former == next => block,
            // SAFETY: the caller's promise covers both layouts. The blocks are two, and each has the bytes that are copied.
            _ => unsafe {
                let moved = self.alloc(wanted);
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, bytes.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        memory::count(-with_header(layout.size()));
        match Class::of(layout) {
            // SAFETY: the caller's promise. A block keeps its class until it is moved.
            Some(class) => unsafe { class.give(block) },
            // SAFETY: the caller's promise.
            None => unsafe { System.dealloc(block, layout) },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    /// Each block is filled with a byte of its own, and goes through sizes on both sides of the largest class.
    #[test]
    fn blocks_keep_their_bytes_and_never_overlap_across_threads() {
        let allocator = MeteredAllocator::new();
        let mut rng = chacha20::ChaCha8Rng::seed_from_u64(1);
        let mut blocks: Vec<(usize, Layout, u8)> = Vec::new();
        let mut step = |is_growing: bool| {
            let size = rng.random_range(1..600);
            let holds = |block: *mut u8, len: usize, byte: u8| {
                // SAFETY: the callers name bytes of a block that have been written.
                assert!(unsafe { std::slice::from_raw_parts(block, len) }.iter().all(|&found| found == byte));
            };
            let (block, layout) = if is_growing || blocks.is_empty() {
                let layout = Layout::from_size_align(size, 1 << rng.random_range(0..6)).unwrap();
                // SAFETY: the size is not zero.
                let block = unsafe { allocator.alloc_zeroed(layout) };
                holds(block, size, 0);
                (block, layout)
            } else {
                let (address, layout, byte) = blocks.swap_remove(rng.random_range(0..blocks.len()));
                holds(address as *mut u8, layout.size(), byte);
                if rng.random() {
                    // SAFETY: the block has left the list, and has this layout.
                    return unsafe { allocator.dealloc(address as *mut u8, layout) };
                }
                // SAFETY: as above.
                let block = unsafe { allocator.realloc(address as *mut u8, layout, size) };
                holds(block, size.min(layout.size()), byte);
                (block, Layout::from_size_align(size, layout.align()).unwrap())
            };
            assert!((block as usize).is_multiple_of(layout.align()));
            let byte = rng.random();
            // SAFETY: the block has this size.
            unsafe { block.write_bytes(byte, size) };
            blocks.push((block as usize, layout, byte));
        };
        for share in [2, 2, 5, 1000] {
            std::thread::scope(|scope| scope.spawn(|| (0..20_000).for_each(|i| step(i % share == 0))).join().unwrap());
        }
    }
}
