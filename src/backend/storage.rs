//! Aligned memory, from the allocator or from the system.

use crate::resources::memory::{self, Charge};
use crate::tuning::MAPPED_BYTES;
use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;

/// One cache line, aligned for every kind of lanes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Line(pub [u64; 8]);

pub(super) const LINE_BYTES: usize = size_of::<Line>();

pub(super) enum Storage {
    /// The lines lie within these words. glibc cannot reuse a freed aligned block for another of its size, so asking it for
    /// aligned ones would let the heap grow far past what is held.
    Heap { words: Box<[u64]>, _charge: Charge },
    /// In huge pages where the system has them, which spares most of the page faults.
    Mapped { map: Box<MmapMut>, _charge: Charge },
}

impl Default for Storage {
    fn default() -> Self {
        Self::Heap { words: Box::default(), _charge: Charge::default() }
    }
}

impl Storage {
    #[cold]
    pub fn new(len: usize) -> Self {
        let bytes = len * LINE_BYTES;
        memory::claim::<Line>(len);
        if bytes >= MAPPED_BYTES {
            if let Some(mapped) = Self::mapped(len) {
                return mapped;
            }
            memory::stop_for_lack_of(bytes);
        }
        Self::Heap { words: bytemuck::zeroed_slice_box(8 * len + 7), _charge: Charge::of_heap(bytes) }
    }

    /// Pages that nothing has touched, unless the system has no room for them.
    pub fn mapped(lines: usize) -> Option<Self> {
        let map = MmapMut::map_anon(lines * LINE_BYTES).ok()?;
        // Only a hint: small pages work too.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Some(Self::Mapped { map: Box::new(map), _charge: Charge::of_map(lines * LINE_BYTES) })
    }
}
