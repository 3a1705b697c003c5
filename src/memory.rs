//! How much memory a job may use.

use crate::error::{Result, refuse};

/// Jobs below this size run without asking the system, which would cost more than they do.
const ALWAYS_AVAILABLE: f64 = (16 << 20) as f64;

/// What is assumed where the system does not say.
const UNKNOWN_MACHINE: u64 = 8 << 30;

/// The bytes that remain when a job takes the `needed` ones. A job is content with `wanted` in all.
pub(crate) fn spare(needed: f64, wanted: f64, limit: Option<u64>) -> Result<f64> {
    let allowed = match limit {
        Some(limit) => limit as f64,
        None if wanted.max(needed) <= ALWAYS_AVAILABLE => ALWAYS_AVAILABLE,
        None => available() as f64,
    };
    if needed > allowed {
        let source = if limit.is_some() { "allowed" } else { "available" };
        refuse!(TooLarge, "the job needs about {} of memory, and {} is {source}", size(needed), size(allowed));
    }
    Ok(allowed - needed)
}

fn size(bytes: f64) -> String {
    let units = ["B", "KiB", "MiB", "GiB", "TiB"];
    let power = ((bytes.max(1.0).log2() / 10.0) as usize).min(units.len() - 1);
    format!("{:.1} {}", bytes / 1024f64.powi(power as i32), units[power])
}

/// The least of the free memory, the control group's room and the room under `ulimit -v`, less a tenth.
fn available() -> u64 {
    let room = |limit: Option<u64>, used: Option<u64>| Some(limit?.saturating_sub(used.unwrap_or(0)));
    let kibibytes = |file, key| number_after(file, key).map(|number| number << 10);
    let resident = kibibytes("/proc/self/status", "VmRSS:");
    let bounds = [
        kibibytes("/proc/meminfo", "MemAvailable:"),
        room(number_after("/sys/fs/cgroup/memory.max", ""), resident),
        room(number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""), resident),
        room(number_after("/proc/self/limits", "Max address space"), kibibytes("/proc/self/status", "VmSize:")),
    ];
    bounds.into_iter().flatten().min().unwrap_or(UNKNOWN_MACHINE) / 10 * 9
}

fn number_after(file: &str, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}
