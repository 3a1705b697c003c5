//! A hint to the caches, for kernels that read more streams than the CPU follows by itself.

use crate::backend::storage::Line;

/// Asks for the line at `index`, which may be past the end. Only x86 was measured, so elsewhere it does nothing.
#[inline(always)]
pub(in crate::backend::native) fn prefetch(lines: &[Line], index: usize) {
    let address = lines.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has the instruction, and it accesses no memory, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
