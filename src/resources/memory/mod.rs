//! How much memory a job holds, and how much it may.

pub(super) mod address_space;
mod buffer;
mod control_group;
#[allow(unsafe_code)]
#[path = "../../../ffi/heap.rs"]
mod heap;
mod meter;
mod slurm;
mod system;

pub use buffer::metered_text;
pub(crate) use buffer::{Buffer, collected, filled, printed, reserve, table, with_capacity};
#[cfg(test)]
pub(crate) use meter::planted;
pub(crate) use meter::{
    Charge, REFUSAL, Suspended, check, check_bound, checkpoint, claim, count, held, is_tight, may_fit, metered,
    most_threads, note_allocator, outlive_refusals, overdraft, peak, peak_of, room, size, stays_within,
    stop_for_lack_of, unmetered, within_memory,
};
