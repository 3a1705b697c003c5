//! How much memory a job may use.

pub(super) mod address_space;
mod control_group;
mod slurm;

use crate::error::{Remedy, Result, refuse};
use std::cell::Cell;
use std::path::Path;

/// How the message of a refusal for memory starts. A stored record of a scan has only its message, so this never changes.
pub(crate) const REFUSAL: &str = "the job needs about ";

/// Jobs below this size run without asking the system, which would cost more than they do.
const ALWAYS_AVAILABLE: f64 = (16 << 20) as f64;

/// What is assumed where the system does not say.
const UNKNOWN_MACHINE: u64 = 8 << 30;

/// What the job on a thread may use, and what it holds already.
#[derive(Clone, Copy)]
struct Account {
    limit: Option<u64>,
    held: f64,
}

thread_local! {
    static ACCOUNT: Cell<Account> = const { Cell::new(Account { limit: None, held: 0.0 }) };
}

/// While it lives, the steps on this thread that are given no limit, such as arithmetic on numbers, have that of their job.
#[must_use]
pub(crate) struct Scope(Account);

impl Scope {
    pub fn with_limit(limit: Option<u64>) -> Self {
        let outer = ACCOUNT.get();
        Self(ACCOUNT.replace(Account { limit: limit.or(outer.limit), ..outer }))
    }

    /// Counts these bytes against the limit in every step. The free memory shows them by itself.
    pub fn holding(bytes: f64) -> Self {
        let outer = ACCOUNT.get();
        Self(ACCOUNT.replace(Account { held: outer.held + bytes, ..outer }))
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        ACCOUNT.set(self.0);
    }
}

/// Whether the job on this thread has a limit, of which so many idle bytes would be a real part.
pub(crate) fn is_tight(idle_bytes: usize) -> bool {
    ACCOUNT.get().limit.is_some_and(|limit| idle_bytes as u64 > limit / 16)
}

/// Refuses a step that needs so many bytes, if the job on this thread may not have them.
pub(crate) fn check(needed: f64) -> Result<()> {
    spare(needed, 0.0, None).map(drop)
}

/// The bytes that remain when a job takes the `needed` ones. It has no use for more than `useful` in all.
pub(crate) fn spare(needed: f64, useful: f64, limit: Option<u64>) -> Result<f64> {
    let account = ACCOUNT.get();
    let limit = limit.or(account.limit);
    let needed = if limit.is_some() { needed + account.held } else { needed };
    let allowed = match limit {
        Some(limit) => limit as f64,
        None if useful.max(needed) <= ALWAYS_AVAILABLE => ALWAYS_AVAILABLE,
        None => available() as f64,
    };
    if needed > allowed {
        let is_callers_limit = limit.is_some();
        let remedy = Remedy::MoreMemory { needed: needed.ceil() as u64, allowed: allowed as u64, is_callers_limit };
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

/// Nine tenths of the least of the free memory, the room in each control group above this process, the room in what Slurm
/// has granted, and the room under `ulimit -v` and `ulimit -d`.
pub(crate) fn available() -> u64 {
    let free = free_in_system().unwrap_or(UNKNOWN_MACHINE);
    let groups = control_group::limits(Path::new("/"));
    let under_slurm = slurm::granted(groups.of_slurm_job, |name| std::env::var(name).ok());
    let others = [
        groups.room,
        under_slurm.map(|granted| granted.saturating_sub(address_space::used("VmRSS:"))),
        address_space::room(),
    ];
    others.into_iter().flatten().fold(free, u64::min) / 10 * 9
}

#[cfg(target_os = "linux")]
fn free_in_system() -> Option<u64> {
    control_group::number_after(Path::new("/proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes << 10)
}

/// On macOS, sysinfo's available memory includes the active pages of other programs. Its used memory has them too, with
/// the wired and the compressed ones.
#[cfg(not(target_os = "linux"))]
fn free_in_system() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    let unused = system.total_memory().saturating_sub(system.used_memory());
    (system.total_memory() > 0).then(|| system.available_memory().min(unused))
}
