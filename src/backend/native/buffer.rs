//! Aligned buffers, which each thread recycles so that a product seldom reaches the allocator or a fresh page.

use crate::tuning::POOL_BYTES;
use bytemuck::{Pod, Zeroable};
use std::cell::RefCell;

/// One cache line, aligned for every kind of lanes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Line(pub [u64; 8]);

pub(super) const LINE_BYTES: usize = size_of::<Line>();

#[derive(Default)]
pub(super) struct Buffer(Box<[Line]>);

#[derive(Default)]
struct Pool {
    /// The free buffers of each length.
    shelves: Vec<(usize, Vec<Box<[Line]>>)>,
    bytes: usize,
}

/// More lengths than this mean that the shelves are left over from earlier jobs.
const MAX_SHELVES: usize = 48;

thread_local! {
    static POOL: RefCell<Pool> = RefCell::default();
}

impl Buffer {
    /// A buffer with arbitrary contents.
    pub fn dirty(lines: usize) -> Self {
        if lines == 0 {
            return Self::default();
        }
        let recycled = POOL.try_with(|pool| pool.borrow_mut().take(lines)).ok().flatten();
        Self(recycled.unwrap_or_else(|| bytemuck::zeroed_slice_box(lines)))
    }
}

impl Pool {
    fn take(&mut self, lines: usize) -> Option<Box<[Line]>> {
        let found = self.shelves.iter_mut().find(|shelf| shelf.0 == lines).and_then(|shelf| shelf.1.pop());
        if found.is_some() {
            self.bytes -= lines * LINE_BYTES;
        } else if self.bytes > POOL_BYTES / 4 * 3 || self.shelves.len() > MAX_SHELVES {
            *self = Self::default();
        }
        found
    }

    fn give(&mut self, buffer: Box<[Line]>) {
        if self.bytes + size_of_val(&*buffer) <= POOL_BYTES {
            self.bytes += size_of_val(&*buffer);
            match self.shelves.iter_mut().find(|shelf| shelf.0 == buffer.len()) {
                Some(shelf) => shelf.1.push(buffer),
                None => self.shelves.push((buffer.len(), vec![buffer])),
            }
        }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if !self.0.is_empty() {
            // While the thread ends there is no pool, and the buffer is simply freed.
            let _ = POOL.try_with(|pool| pool.borrow_mut().give(std::mem::take(&mut self.0)));
        }
    }
}

impl std::ops::Deref for Buffer {
    type Target = [Line];

    fn deref(&self) -> &[Line] {
        &self.0
    }
}

impl std::ops::DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [Line] {
        &mut self.0
    }
}
