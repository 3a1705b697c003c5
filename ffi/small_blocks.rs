//! The small blocks that a thread has freed, kept for its next allocations. A scan of small motives is mostly polynomials of a few
//! terms, and the C library takes longer over each than the arithmetic does.
//! This is a part of the library, and lies here since it stands in front of the C library's `malloc`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

/// The blocks of class c have 16·c + 8 bytes, which glibc serves without waste.
const CLASSES: usize = 32;
const ALIGNMENT: usize = 8;

/// The bytes that a thread keeps of each class.
const KEPT_BYTES: usize = 8 << 10;

/// The free blocks of one class. Each starts with the address of the next.
struct List {
    first: Cell<*mut u8>,
    /// The further blocks that it takes. That is 0 until the thread has a `Keeper`, and after it.
    room: Cell<usize>,
}

/// Frees the lists at the end of its thread.
struct Keeper;

thread_local! {
    static LISTS: [List; CLASSES] = const { [const { List { first: Cell::new(null_mut()), room: Cell::new(0) } }; CLASSES] };
    static HAS_HAD_KEEPER: Cell<bool> = const { Cell::new(false) };
    static KEEPER: Keeper = const { Keeper };
}

impl Drop for Keeper {
    fn drop(&mut self) {
        for class in (1..CLASSES).map(Class) {
            while let Some(block) = class.take_kept() {
                // SAFETY: the block has left its list, and came from `System` with the layout of its class.
                unsafe { System.dealloc(block, class.layout()) };
            }
            LISTS.with(|lists| lists[class.0].room.set(0));
        }
    }
}

/// The size of a small block.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Class(usize);

impl Class {
    #[inline(always)]
    pub fn of(layout: Layout) -> Option<Self> {
        let class = ((layout.size() + 7) / 16).max(1);
        (class < CLASSES && layout.align() <= ALIGNMENT).then_some(Self(class))
    }

    #[inline(always)]
    fn layout(self) -> Layout {
        // SAFETY: the alignment is a power of two, and the size is small.
        unsafe { Layout::from_size_align_unchecked(16 * self.0 + 8, ALIGNMENT) }
    }

    #[inline(always)]
    fn take_kept(self) -> Option<*mut u8> {
        LISTS.with(|lists| {
            let list = &lists[self.0];
            let block = Some(list.first.get()).filter(|block| !block.is_null())?;
            // SAFETY: a block in a list belongs to that list, and `give` has written an address to its start.
            list.first.set(unsafe { block.cast::<*mut u8>().read() });
            list.room.set(list.room.get() + 1);
            Some(block)
        })
    }

    /// A block for any layout of this class, or null if the system has none.
    #[inline(always)]
    pub fn take(self) -> *mut u8 {
        // SAFETY: the size is not zero.
        self.take_kept().unwrap_or_else(|| unsafe { System.alloc(self.layout()) })
    }

    /// Takes a block back.
    ///
    /// # Safety
    /// It came from `take` of this class, on any thread, and is no longer used.
    #[inline(always)]
    pub unsafe fn give(self, block: *mut u8) {
        LISTS.with(|lists| {
            let list = &lists[self.0];
            let Some(room) = list.room.get().checked_sub(1) else {
                // SAFETY: the caller's promise.
                return unsafe { self.free(block) };
            };
            // SAFETY: the block is ours, and its size and alignment suit an address.
            unsafe { block.cast::<*mut u8>().write(list.first.replace(block)) };
            list.room.set(room);
        })
    }

    /// # Safety
    /// As `give`.
    #[inline(never)]
    unsafe fn free(self, block: *mut u8) {
        // SAFETY: every block of the class came from `System` with its layout.
        unsafe { System.dealloc(block, self.layout()) };
        // The standard library registers the destructor without the global allocator.
        if !HAS_HAD_KEEPER.replace(true) && KEEPER.try_with(|_| ()).is_ok() {
            for class in (1..CLASSES).map(Class) {
                LISTS.with(|lists| lists[class.0].room.set(KEPT_BYTES / class.layout().size()));
            }
        }
    }
}
