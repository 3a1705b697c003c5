//! The room under `ulimit -v` and `ulimit -d`, which count what is mapped and not what is used.

use super::control_group::number_after;
use super::heap;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What a thread maps: its stack of 2 MiB, and the 64 MiB that glibc reserves for its allocations.
const THREAD_BYTES: u64 = 66 << 20;

/// The threads may map the limit divided by this. That is less than the tenth that every job leaves free.
const THREADS_SHARE: u64 = 16;

/// The most threads that a pool of this library has had.
static STARTED_THREADS: AtomicU64 = AtomicU64::new(0);

fn limit(name: &str) -> Option<u64> {
    number_after(Path::new("/proc/self/limits"), name)
}

/// The bytes that the process has by this line of `/proc/self/status`.
pub(super) fn used(name: &str) -> u64 {
    number_after(Path::new("/proc/self/status"), name).unwrap_or(0) << 10
}

/// The bytes that a job may still map, if there is a limit. What our threads have mapped does not count, so that a job
/// that fits on one thread is never refused for them.
pub(super) fn room() -> Option<u64> {
    let of_threads = STARTED_THREADS.load(Relaxed) * THREAD_BYTES;
    let virtual_room =
        limit("Max address space").map(|limit| limit.saturating_sub(used("VmSize:").saturating_sub(of_threads)));
    let data_room = limit("Max data size").map(|limit| limit.saturating_sub(used("VmData:")));
    virtual_room.into_iter().chain(data_room).min()
}

/// Whether the limits, if there are any, let the process map these bytes now. It reads no file and touches no page.
pub(super) fn can_map(bytes: usize) -> bool {
    !heap::is_limited() || memmap2::MmapMut::map_anon(bytes).is_ok()
}

/// The wanted threads, as far as the limits leave room for them, and at least one.
pub(in crate::resources) fn affordable_threads(wanted: usize) -> usize {
    if wanted as u64 <= STARTED_THREADS.load(Relaxed) {
        return wanted;
    }
    room().map_or(wanted, |room| wanted.min((room / THREADS_SHARE / THREAD_BYTES) as usize).max(1))
}

pub(in crate::resources) fn count_threads(threads: usize) {
    STARTED_THREADS.fetch_max(threads as u64, Relaxed);
}
