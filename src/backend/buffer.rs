//! Aligned buffers, which each thread recycles so that a product seldom reaches the allocator or a fresh page.

use super::arena;
use super::storage::{LINE_BYTES, Line, Storage};
use crate::resources::memory;
use crate::tuning::{ALL_POOLS_BYTES, ARENA_BUFFER_BYTES, POOL_BUFFERS, POOL_BYTES, POOL_STEP_BYTES};
use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Default)]
pub(super) struct Buffer {
    /// As long as the class of `lines`.
    storage: Storage,
    lines: usize,
}

struct Pool {
    /// The free buffers of each class of lengths.
    shelves: Vec<Vec<Storage>>,
    bytes: usize,
    /// Its part of `ALL_POOLS_BYTES`.
    leased: usize,
}

thread_local! {
    static POOL: RefCell<Pool> = const { RefCell::new(Pool { shelves: Vec::new(), bytes: 0, leased: 0 }) };
}

/// The sum of the `leased` bytes of all pools.
static LEASED: AtomicUsize = AtomicUsize::new(0);

/// The index and the length of the class of a length that is not zero. There are eight to an octave.
#[inline]
fn class_of(lines: usize) -> (usize, usize) {
    let shift = ((lines - 1) | 8).ilog2() as usize - 3;
    let eighths = ((lines - 1) >> shift) + 1;
    (8 * shift + eighths, eighths << shift)
}

/// The bytes that a pool may hold while it deals in buffers of this length.
#[inline]
fn room(lines: usize) -> usize {
    (POOL_BUFFERS * lines * LINE_BYTES).clamp(POOL_BYTES, 4 * POOL_BYTES)
}

impl Buffer {
    /// A buffer with arbitrary contents.
    #[inline]
    pub fn dirty(lines: usize) -> Self {
        if lines == 0 {
            return Self::default();
        }
        let (class, capacity) = class_of(lines);
        // The storage moves once, straight into its place. Through nested options it would stall the loads that copy it.
        let mut buffer = Self::default();
        if POOL.try_with(|pool| pool.borrow_mut().take(class, capacity, &mut buffer.storage)) != Ok(true) {
            buffer.storage = fresh(capacity);
        }
        // The length comes last. A refusal for memory unwinds out of `fresh`, and a buffer with a length would then go to the pool.
        buffer.lines = lines;
        buffer
    }
}

#[cold]
fn fresh(lines: usize) -> Storage {
    let of_arena = if lines * LINE_BYTES >= ARENA_BUFFER_BYTES { arena::take(lines) } else { None };
    of_arena.unwrap_or_else(|| Storage::new(lines))
}

impl Pool {
    /// Puts a free buffer in the place of an empty one, and says whether there was one.
    #[inline]
    fn take(&mut self, class: usize, lines: usize, target: &mut Storage) -> bool {
        let Some(found) = self.shelves.get_mut(class).and_then(Vec::pop) else {
            if self.bytes > room(lines) / 4 * 3 || memory::is_tight(2 * self.bytes) {
                self.clear();
            }
            return false;
        };
        *target = found;
        self.bytes -= lines * LINE_BYTES;
        if self.leased > self.bytes + 4 * POOL_STEP_BYTES {
            self.lease(self.bytes);
        }
        true
    }

    /// What fills the pool is left over from work on other lengths.
    #[cold]
    fn clear(&mut self) {
        self.shelves.clear();
        self.bytes = 0;
        self.lease(0);
    }

    /// Changes its part to what it needs for holding these bytes, and says whether the other pools leave room for it.
    #[cold]
    fn lease(&mut self, bytes: usize) -> bool {
        let wanted = bytes.saturating_sub(POOL_STEP_BYTES).next_multiple_of(POOL_STEP_BYTES);
        let is_allowed = |&all: &usize| wanted <= self.leased || (all <= ALL_POOLS_BYTES && !memory::is_tight(all));
        let change = |all: usize| Some(all - self.leased + wanted).filter(is_allowed);
        let is_granted = LEASED.try_update(Relaxed, Relaxed, change).is_ok();
        self.leased = if is_granted { wanted } else { self.leased };
        is_granted
    }

    #[inline]
    fn give(&mut self, class: usize, lines: usize, storage: &mut Storage) {
        let bytes = self.bytes + lines * LINE_BYTES;
        if bytes <= room(lines) && (bytes <= self.leased + POOL_STEP_BYTES || self.lease(bytes)) {
            self.bytes = bytes;
            if self.shelves.len() <= class {
                self.shelves.resize_with(class + 1, Vec::new);
            }
            self.shelves[class].push(std::mem::take(storage));
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.lease(0);
    }
}

impl Drop for Buffer {
    #[inline]
    fn drop(&mut self) {
        if self.lines > 0 {
            let (class, capacity) = class_of(self.lines);
            if capacity * LINE_BYTES >= ARENA_BUFFER_BYTES && arena::give(capacity, &mut self.storage) {
                return;
            }
            // While the thread ends there is no pool, and the buffer is simply freed.
            let _ = POOL.try_with(|pool| pool.borrow_mut().give(class, capacity, &mut self.storage));
        }
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        let mut copy = Self::dirty(self.lines);
        if self.lines > 0 {
            copy.copy_from_slice(self);
        }
        copy
    }
}

impl std::ops::Deref for Buffer {
    type Target = [Line];

    #[inline]
    fn deref(&self) -> &[Line] {
        match &self.storage {
            Storage::Heap { words, .. } => &bytemuck::pod_align_to(words).1[..self.lines],
            Storage::Mapped { map, .. } => &bytemuck::cast_slice(map)[..self.lines],
        }
    }
}

impl std::ops::DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Line] {
        match &mut self.storage {
            Storage::Heap { words, .. } => &mut bytemuck::pod_align_to_mut(words).1[..self.lines],
            Storage::Mapped { map, .. } => &mut bytemuck::cast_slice_mut(map)[..self.lines],
        }
    }
}
