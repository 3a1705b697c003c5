//! Aligned memory, from the allocator or from the system.

use crate::tuning::MAPPED_BYTES;
use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;

/// One cache line, aligned for every kind of lanes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Line(pub [u64; 8]);

pub(super) const LINE_BYTES: usize = size_of::<Line>();

pub(super) enum Storage {
    Heap(Box<[Line]>),
    /// In huge pages where the system has them, which spares most of the page faults.
    Mapped(Box<MmapMut>),
}

impl Default for Storage {
    fn default() -> Self {
        Self::Heap(Box::default())
    }
}

impl Storage {
    #[cold]
    pub fn new(lines: usize) -> Self {
        let mapped = if lines * LINE_BYTES >= MAPPED_BYTES { Self::mapped(lines) } else { None };
        mapped.unwrap_or_else(|| Self::Heap(bytemuck::zeroed_slice_box(lines)))
    }

    /// Pages that nothing has touched, unless the system has no room for them.
    pub fn mapped(lines: usize) -> Option<Self> {
        let map = MmapMut::map_anon(lines * LINE_BYTES).ok()?;
        // Only a hint: small pages work too.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Some(Self::Mapped(Box::new(map)))
    }
}
