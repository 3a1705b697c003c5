//! How much memory a job may use.

mod control_group;

use crate::error::{Remedy, Result, refuse};
use std::path::Path;
use sysinfo::{MemoryRefreshKind, System};

/// How the message of a refusal for memory starts. A stored record of a scan has only its message, so this never changes.
pub(crate) const REFUSAL: &str = "the job needs about ";

/// Jobs below this size run without asking the system, which would cost more than they do.
const ALWAYS_AVAILABLE: f64 = (16 << 20) as f64;

/// What is assumed where the system does not say.
const UNKNOWN_MACHINE: u64 = 8 << 30;

/// The bytes that remain when a job takes the `needed` ones. It has no use for more than `useful` in all.
pub(crate) fn spare(needed: f64, useful: f64, limit: Option<u64>) -> Result<f64> {
    let allowed = match limit {
        Some(limit) => limit as f64,
        None if useful.max(needed) <= ALWAYS_AVAILABLE => ALWAYS_AVAILABLE,
        None => available() as f64,
    };
    if needed > allowed {
        let is_callers_limit = limit.is_some();
        let remedy = Remedy::MoreMemory { needed: needed as u64, allowed: allowed as u64, is_callers_limit };
        let source = if is_callers_limit { "allowed" } else { "available" };
        refuse!(TooLarge[remedy], "{REFUSAL}{} of memory, and {} is {source}", size(needed), size(allowed));
    }
    Ok(allowed - needed)
}

pub(crate) fn size(bytes: f64) -> String {
    let units = ["B", "KiB", "MiB", "GiB", "TiB"];
    let power = ((bytes.max(1.0).log2() / 10.0) as usize).min(units.len() - 1);
    format!("{:.1} {}", bytes / 1024f64.powi(power as i32), units[power])
}

/// Nine tenths of the least of the free memory, the room in each control group above this process, and the room
/// under `ulimit -v` and `ulimit -d`.
pub(crate) fn available() -> u64 {
    let free = free_in_system().unwrap_or(UNKNOWN_MACHINE);
    let others = [
        control_group::room(Path::new("/")),
        room_under_limit("Max address space", "VmSize:"),
        room_under_limit("Max data size", "VmData:"),
    ];
    others.into_iter().flatten().fold(free, u64::min) / 10 * 9
}

fn free_in_system() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    (system.total_memory() > 0).then(|| system.available_memory())
}

fn room_under_limit(limit: &str, usage: &str) -> Option<u64> {
    let limit = control_group::number_after(Path::new("/proc/self/limits"), limit)?;
    let kibibytes = control_group::number_after(Path::new("/proc/self/status"), usage).unwrap_or(0);
    Some(limit.saturating_sub(kibibytes << 10))
}
