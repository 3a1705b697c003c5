//! Aligned buffers, which each thread recycles so that a product seldom reaches the allocator or a fresh page.

use crate::tuning::{MAPPED_BYTES, POOL_BUFFERS, POOL_BYTES};
use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;
use std::cell::RefCell;

/// One cache line, aligned for every kind of lanes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Line(pub [u64; 8]);

pub(super) const LINE_BYTES: usize = size_of::<Line>();

#[derive(Default)]
pub(super) struct Buffer(Storage);

enum Storage {
    Heap(Box<[Line]>),
    /// In huge pages where the system has them, which spares most of the page faults.
    Mapped(MmapMut),
}

impl Default for Storage {
    fn default() -> Self {
        Self::Heap(Box::default())
    }
}

impl Storage {
    fn new(lines: usize) -> Self {
        let Some(map) =
            (lines * LINE_BYTES >= MAPPED_BYTES).then(|| MmapMut::map_anon(lines * LINE_BYTES).ok()).flatten()
        else {
            return Self::Heap(bytemuck::zeroed_slice_box(lines));
        };
        // Only a hint: small pages work too.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Self::Mapped(map)
    }
}

#[derive(Default)]
struct Pool {
    /// The free buffers of each length.
    shelves: Vec<(usize, Vec<Storage>)>,
    bytes: usize,
}

/// More lengths than this mean that the shelves are left over from earlier jobs.
const MAX_SHELVES: usize = 48;

thread_local! {
    static POOL: RefCell<Pool> = RefCell::default();
}

/// The bytes that a pool may hold while it deals in buffers of this length.
fn room(lines: usize) -> usize {
    (POOL_BUFFERS * lines * LINE_BYTES).clamp(POOL_BYTES, 4 * POOL_BYTES)
}

impl Buffer {
    /// A buffer with arbitrary contents.
    pub fn dirty(lines: usize) -> Self {
        if lines == 0 {
            return Self::default();
        }
        let recycled = POOL.try_with(|pool| pool.borrow_mut().take(lines)).ok().flatten();
        Self(recycled.unwrap_or_else(|| Storage::new(lines)))
    }
}

impl Pool {
    fn take(&mut self, lines: usize) -> Option<Storage> {
        let found = self.shelves.iter_mut().find(|shelf| shelf.0 == lines).and_then(|shelf| shelf.1.pop());
        if found.is_some() {
            self.bytes -= lines * LINE_BYTES;
        } else if self.bytes > room(lines) / 4 * 3 || self.shelves.len() > MAX_SHELVES {
            *self = Self::default();
        }
        found
    }

    fn give(&mut self, lines: usize, storage: Storage) {
        if self.bytes + lines * LINE_BYTES <= room(lines) {
            self.bytes += lines * LINE_BYTES;
            match self.shelves.iter_mut().find(|shelf| shelf.0 == lines) {
                Some(shelf) => shelf.1.push(storage),
                None => self.shelves.push((lines, vec![storage])),
            }
        }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if !self.is_empty() {
            // While the thread ends there is no pool, and the buffer is simply freed.
            let _ = POOL.try_with(|pool| pool.borrow_mut().give(self.len(), std::mem::take(&mut self.0)));
        }
    }
}

impl std::ops::Deref for Buffer {
    type Target = [Line];

    #[inline]
    fn deref(&self) -> &[Line] {
        match &self.0 {
            Storage::Heap(lines) => lines,
            Storage::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl std::ops::DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Line] {
        match &mut self.0 {
            Storage::Heap(lines) => lines,
            Storage::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
