//! The large buffers of a long job. All its threads reuse them, and they go back to the system when it ends.
//!
//! A fresh page costs more than most of the work that is done on it. So buffers are mapped many at a time. Linux puts such maps
//! side by side and merges them, and huge pages then serve buffers that are far smaller than one.

use super::storage::{LINE_BYTES, Line, Storage};
use crate::resources::cache::without_waiting;
use crate::resources::memory;
use crate::tuning::{ARENA_BATCH_BYTES, ARENA_GROWTH, ARENA_IDLE_BYTES};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The jobs that hold the arena open. Those that run side by side share it.
static JOBS: AtomicUsize = AtomicUsize::new(0);

static SHELVES: Mutex<Vec<Shelf>> = Mutex::new(Vec::new());

/// The free buffers of one length.
struct Shelf {
    lines: usize,
    used: Vec<Storage>,
    /// These take no memory yet. Neighbours in the list are neighbours in the address space.
    untouched: Vec<Storage>,
    /// The buffers that have been mapped for this shelf.
    mapped: usize,
}

impl Shelf {
    /// Each thread takes from its own part of the list. Two that touch one huge page at the same time would both clear it.
    fn take_untouched(&mut self) -> Option<Storage> {
        let last = self.untouched.len().checked_sub(1)?;
        let skipped = rayon::current_thread_index().map_or(0, |index| last * index / rayon::current_num_threads());
        Some(self.untouched.remove(last - skipped))
    }
}

/// While one exists, large buffers come from the arena.
#[must_use]
pub(crate) struct Arena(());

impl Arena {
    pub fn open() -> Self {
        JOBS.fetch_add(1, Relaxed);
        Self(())
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        JOBS.fetch_sub(1, Relaxed);
        // The buffers are unmapped after the lock is released. Other jobs refill the shelves that they still use.
        drop(without_waiting(|| SHELVES.try_lock()).map(|mut shelves| std::mem::take(&mut *shelves)));
    }
}

/// Runs `step` on the shelves and the position of that of this length, if the arena is open.
fn with_shelf<T>(lines: usize, step: impl FnOnce(&mut [Shelf], usize) -> T) -> Option<T> {
    if JOBS.load(Relaxed) == 0 {
        return None;
    }
    let mut shelves = without_waiting(|| SHELVES.try_lock()).filter(|_| JOBS.load(Relaxed) > 0)?;
    let position = shelves.iter().position(|shelf| shelf.lines == lines).unwrap_or(shelves.len());
    if position == shelves.len() {
        shelves.push(Shelf { lines, used: Vec::new(), untouched: Vec::new(), mapped: 0 });
    }
    Some(step(&mut shelves, position))
}

/// A buffer of this length, if the arena is open.
pub(super) fn take(lines: usize) -> Option<Storage> {
    let mut stale = Vec::new();
    let (found, count) = with_shelf(lines, |shelves, position| {
        if let Some(used) = shelves[position].used.pop() {
            return (Some(used), 0);
        }
        stale = take_stale(shelves, lines);
        let shelf = &mut shelves[position];
        let untouched = shelf.take_untouched();
        let most = (ARENA_BATCH_BYTES / (lines * LINE_BYTES)).max(1);
        let count = if untouched.is_some() { 0 } else { (ARENA_GROWTH * shelf.mapped).clamp(1, most) };
        shelf.mapped += count;
        (untouched, count)
    })?;
    drop(stale);
    found.or_else(|| {
        memory::claim::<Line>(count * lines);
        let mut batch: Vec<_> = (0..count).map_while(|_| Storage::mapped(lines)).collect();
        batch.reverse();
        let first = batch.pop();
        with_shelf(lines, |shelves, position| shelves[position].untouched.append(&mut batch));
        first
    })
}

/// Takes free buffers of other lengths that make up for a new one. A few that are likely to be used again stay, if little is idle.
/// So the arena holds little more than the job has needed at one time.
fn take_stale(shelves: &mut [Shelf], lines: usize) -> Vec<Storage> {
    let mut stale = Vec::new();
    let mut freed = 0;
    let idle: usize = shelves.iter().map(|shelf| shelf.used.len() * shelf.lines).sum();
    for shelf in shelves {
        // Far shorter ones are left from an earlier stage, and cost little to map again beside the new one.
        let is_far_shorter = shelf.lines * ARENA_GROWTH / 2 <= lines;
        while freed < lines && !shelf.used.is_empty() {
            let is_little_idle = (idle - freed) * LINE_BYTES <= ARENA_IDLE_BYTES;
            if is_little_idle && !is_far_shorter && shelf.used.len() <= ARENA_GROWTH {
                break;
            }
            stale.extend(shelf.used.pop());
            freed += shelf.lines;
        }
    }
    stale
}

/// Takes over the buffer, if the arena is open.
pub(super) fn give(lines: usize, storage: &mut Storage) -> bool {
    with_shelf(lines, |shelves, position| shelves[position].used.push(std::mem::take(storage))).is_some()
}
