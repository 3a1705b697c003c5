//! Gives the pages of freed blocks back to the system. glibc keeps them for later, and they count against a limit of the system
//! as those in use do. It also says whether there is such a limit.
//! This is a part of the library, and lies here since it calls the C library.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) use glibc::{is_limited, keep_a_little, keep_at_most, trim};

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::ffi::c_int;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    const M_TRIM_THRESHOLD: c_int = -1;
    const M_MMAP_THRESHOLD: c_int = -3;

    // SAFETY: these are the declarations in malloc.h. Both functions lock the heap, and change no block that is in use.
    unsafe extern "C" {
        safe fn malloc_trim(pad: usize) -> c_int;
        safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
    }

    const RLIMIT_DATA: c_int = 2;
    const RLIMIT_AS: c_int = 9;

    // SAFETY: it writes the soft and the hard limit, which have at most 64 bits each, and nothing else.
    unsafe extern "C" {
        safe fn getrlimit(resource: c_int, limits: &mut [u64; 2]) -> c_int;
    }

    /// Whether `ulimit -v` or `ulimit -d` bounds the heap.
    pub fn is_limited() -> bool {
        [RLIMIT_AS, RLIMIT_DATA].into_iter().any(|resource| {
            let mut limits = [0; 2];
            getrlimit(resource, &mut limits) != 0 || limits[0] != u64::MAX
        })
    }

    /// Gives back all but what lies at the end of the heaps of other threads.
    pub fn trim() {
        malloc_trim(0);
    }

    /// From now on, the heap of each thread keeps about these free bytes at its end. The bounds are those that glibc has itself.
    pub fn keep_at_most(bytes: f64) {
        let bytes = (bytes as c_int).clamp(256 << 10, 64 << 20);
        mallopt(M_TRIM_THRESHOLD, bytes);
        mallopt(M_MMAP_THRESHOLD, bytes / 2);
    }

    /// Lets the heap keep 1 MiB at its end, without overruling a setting of the host. At first it keeps 128 KiB, so a loop over
    /// series would fault the same pages in at each turn. By itself glibc raises that to twice any mapped block that is freed.
    pub fn keep_a_little() {
        static IS_DONE: AtomicBool = AtomicBool::new(false);
        if !IS_DONE.load(Relaxed) {
            let mut block = Vec::<u8>::new();
            IS_DONE.store(block.try_reserve(512 << 10).is_ok(), Relaxed);
            drop(std::hint::black_box(block));
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn is_limited() -> bool {
    false
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn trim() {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn keep_at_most(_bytes: f64) {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn keep_a_little() {}
