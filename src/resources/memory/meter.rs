//! The meter of a job: the bytes that it holds, counted where they are allocated, and its limit.
//!
//! A thread adds up what it allocates and frees, and reports that to the meter of its job now and then. With the
//! [allocator](crate::MeteredAllocator) that is every byte. Without it, it is the large buffers, which carry a [`Charge`].
//!
//! A job that passes its limit is stopped at the next [`checkpoint`], or at the next [`claim`] for a large allocation. A claim
//! stands in arithmetic that returns no `Result`, so it unwinds to [`metered`], which returns the refusal. That is no panic: it
//! prints nothing, and never leaves the library.

use super::{address_space, heap, system};
use crate::error::{Error, ErrorKind, Remedy, Result};
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// How the message of a refusal for memory starts. A stored record of a scan has only its message, so this never changes.
pub(crate) const REFUSAL: &str = "the job needs about ";

/// The bytes that a job may hold without asking the system, which would cost more than a smaller job does.
const ALWAYS_AVAILABLE: f64 = (16 << 20) as f64;

/// The bytes by which a thread's count may differ from what it has reported.
const REPORT_BYTES: usize = 16 << 10;

/// `ulimit -v` counts the holes in the heap too, which the meter cannot see. So the system is asked for room before a block of
/// these bytes or more, and whenever a job passes its peak.
const LARGE_BLOCK_BYTES: usize = 1 << 20;

/// The room that must then be left for the blocks until the next two reports. A thread that had no room for a heap of its own
/// takes a page of 4096 bytes for a block of 32.
const SPARE_BYTES: usize = 2 * REPORT_BYTES * (4096 / 32);

/// A job that is stopped is said to need its limit times a power of this. The exact count depends on the threads.
const NEED_STEP: f64 = 1.25;

/// A formula may be too high by this factor. So a step clearly cannot fit if it has no room for that part of its estimate.
const FORMULA_ERROR: f64 = 2.0;

/// The share of a limit that may go into buffers and tables that are kept for later.
const IDLE_SHARE: f64 = 0.125;

/// The part of a limit that each thread needs. It holds about an eighth of that idle: its stack, its freed buffers and its own heap.
const BYTES_PER_THREAD: f64 = (16 << 20) as f64;

/// The heap is trimmed when its freed blocks may take a job past its limit by this share, and are more than these bytes.
const UNTRIMMED_SHARE: f64 = 0.05;
const LEAST_TRIMMED_BYTES: f64 = (512 << 10) as f64;

/// A program ends its job where a thread has allocated these bytes without a claim, and the job holds this multiple of its limit.
const UNCLAIMED_BYTES: i64 = 1 << 20;
const OVERDRAFT: f64 = 1.1;

/// Whether the allocator counts every byte.
static COUNTS_ALL: AtomicBool = AtomicBool::new(false);
/// Whether it is that of a program, which may tune the heap of its process.
static OWNS_HEAP: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// The bytes that this thread has allocated since its last report, less those that it has freed or claimed.
    static UNREPORTED: Cell<i64> = const { Cell::new(0) };
    static METER: RefCell<Option<Arc<Meter>>> = const { RefCell::new(None) };
}

#[derive(Default)]
struct Meter {
    /// The bytes that the job has added to the process.
    held: AtomicI64,
    /// The bytes that threads had not reported when they left the job. The next one that works for it takes them on, so that
    /// they too are held against the limit, however short the steps of a parallel loop are.
    handed_on: AtomicI64,
    /// The most that it has reported.
    peak: AtomicI64,
    /// The bytes that it has freed since the heap was last trimmed. The C library may still hold them.
    freed: AtomicI64,
    /// Whether the job goes on after a refusal, as a scan does with its next item.
    outlives_refusals: AtomicBool,
    callers_limit: Option<u64>,
    /// The limit, once the system has been asked.
    limit: OnceLock<f64>,
}

impl Meter {
    fn held(&self) -> f64 {
        (self.held.load(Relaxed) + self.handed_on.load(Relaxed) + UNREPORTED.get()) as f64
    }

    /// The limit, or a part of it that is enough for holding `total` bytes.
    fn limit_for(&self, total: f64) -> f64 {
        let of_caller = self.callers_limit.map_or(f64::INFINITY, |limit| limit as f64);
        if total.min(of_caller) <= ALWAYS_AVAILABLE {
            return of_caller.min(ALWAYS_AVAILABLE);
        }
        // The caller may overrule the free memory, but not `ulimit`.
        let room = || if self.callers_limit.is_some() { address_space::room() } else { Some(system::room()) };
        let limit = || room().map_or(of_caller, |room| of_caller.min(self.held() + system::usable(room)));
        *self.limit.get_or_init(|| with_heap_fitted(limit()))
    }

    /// The limit, as far as it is known without asking the system.
    fn known_limit(&self) -> f64 {
        self.limit.get().copied().or(self.callers_limit.map(|limit| limit as f64)).unwrap_or(f64::INFINITY)
    }

    /// Reports the count of this thread, and charges the bytes of an allocation that it is about to make.
    fn charge(&self, bytes: usize) -> Result<()> {
        let limit = self.limit_for(self.held() + bytes as f64);
        let claimed = bytes.min(1 << 60) as i64;
        let unreported = UNREPORTED.replace(-claimed);
        let change = unreported + claimed;
        let total = (self.held.fetch_add(change, Relaxed) + change) as f64;
        if change > 0 && total > limit && total > self.limit_for(total) {
            return Err(self.stopped(total, self.limit_for(total)));
        }
        let may_need_room = bytes >= LARGE_BLOCK_BYTES || (change > 0 && total as i64 > self.peak.load(Relaxed));
        if may_need_room && !address_space::can_map(bytes.saturating_add(SPARE_BYTES)) {
            return Err(self.refused_by_system(bytes));
        }
        self.peak.fetch_max(total as i64, Relaxed);
        let freed = (self.freed.fetch_sub(unreported.min(0), Relaxed) - unreported.min(0)) as f64;
        if freed > LEAST_TRIMMED_BYTES && total + freed > (1.0 + UNTRIMMED_SHARE) * self.known_limit() {
            self.freed.store(0, Relaxed);
            heap::trim();
        }
        Ok(())
    }

    fn stopped(&self, total: f64, limit: f64) -> Error {
        let steps = (total / limit.max(1.0)).log(NEED_STEP).ceil();
        self.refusal(limit.max(1.0) * NEED_STEP.powf(steps), limit)
    }

    fn refused_by_system(&self, bytes: usize) -> Error {
        let held = self.held().max(0.0);
        self.stopped(held + bytes.max(REPORT_BYTES) as f64, held)
    }

    fn refusal(&self, needed: f64, allowed: f64) -> Error {
        let is_callers_limit = self.callers_limit.is_some_and(|limit| limit as f64 == allowed);
        let remedy = Remedy::MoreMemory { needed: needed.ceil() as u64, allowed: allowed as u64, is_callers_limit };
        let source = if is_callers_limit { "allowed" } else { "available" };
        let message = format!("{REFUSAL}{} of memory, and {} is {source}", size(needed), size(allowed));
        Error::new(ErrorKind::TooLarge, message).with_remedy(remedy)
    }
}

/// The limit, after the heap has been told to keep little of it idle.
fn with_heap_fitted(limit: f64) -> f64 {
    if OWNS_HEAP.load(Relaxed) {
        heap::keep_at_most(UNTRIMMED_SHARE / 2.0 * limit);
    } else {
        heap::keep_a_little();
    }
    limit
}

/// What the meter of this thread's job gives, if it has a job.
fn with_meter<T>(read: impl FnOnce(&Meter) -> T) -> Option<T> {
    METER.try_with(|meter| meter.borrow().as_deref().map(read)).ok().flatten()
}

fn is_in_job() -> bool {
    with_meter(|_| ()).is_some()
}

/// Leaves the count of this thread with its meter, gives the thread another meter, and returns the former one.
fn exchange(meter: Option<Arc<Meter>>) -> Option<Arc<Meter>> {
    let unreported = UNREPORTED.replace(meter.as_ref().map_or(0, |meter| meter.handed_on.swap(0, Relaxed)));
    let former = METER.try_with(|own| own.replace(meter)).ok()??;
    if unreported > 0 {
        former.handed_on.fetch_add(unreported, Relaxed);
    } else {
        former.held.fetch_add(unreported, Relaxed);
        former.freed.fetch_sub(unreported, Relaxed);
    }
    Some(former)
}

/// While it lives, the thread does not count for the job that it had. It is so while it waits for other threads, since it may
/// then be given the work of another job.
#[must_use]
pub(crate) struct Suspended(Option<Arc<Meter>>);

impl Suspended {
    pub fn new() -> Self {
        Self(exchange(None))
    }

    /// Runs a part of the suspended job, on any thread.
    pub fn resume<T>(&self, step: impl FnOnce() -> T) -> T {
        let _own = Self(exchange(self.0.clone()));
        step()
    }
}

impl Drop for Suspended {
    fn drop(&mut self) {
        exchange(self.0.take());
    }
}

/// Runs the caller's own code. What that allocates is not the job's, but it may free what the job has handed over.
pub(crate) fn unmetered<T>(callback: impl FnOnce() -> T) -> T {
    let job = Suspended::new();
    let result = callback();
    let freed = UNREPORTED.get().min(0);
    drop(job);
    count(freed);
    result
}

/// What a claim unwinds with.
struct Stop(Error);

/// Runs a job within a limit, which by default is what the system has room for. A part of a job stays on that job's meter,
/// unless it has another limit.
pub(crate) fn metered<T, E: From<Error>>(limit: Option<u64>, job: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    let mut job = Some(job);
    let mut outcome = None;
    run_metered(limit, &mut || outcome = job.take().map(|job| job()))?;
    outcome.expect("the job has run to its end")
}

/// The part of `metered` that is compiled once.
fn run_metered(limit: Option<u64>, job: &mut dyn FnMut()) -> Result<()> {
    let is_part = with_meter(|meter| limit.is_none() || limit == meter.callers_limit) == Some(true);
    let own = (!is_part).then(|| Arc::new(Meter { callers_limit: limit, ..Meter::default() }));
    if !is_part {
        // Without a limit the heap may keep what is always available, until the system is asked.
        with_heap_fitted(limit.map_or(ALWAYS_AVAILABLE / UNTRIMMED_SHARE, |limit| limit as f64));
    }
    let outer = own.clone().map(|own| Suspended(exchange(Some(own))));
    let outcome = catch_unwind(AssertUnwindSafe(job));
    drop(outer);
    count(own.map_or(0, |own| own.held.load(Relaxed) + own.handed_on.load(Relaxed)));
    outcome.map_err(|cause| match cause.downcast::<Stop>() {
        Ok(stop) => stop.0,
        Err(panic) => resume_unwind(panic),
    })
}

/// What a step gives, or `None` if it lacks memory. The other way that is then taken must give the same result.
pub(crate) fn within_memory<T>(step: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    match metered(None, step) {
        Err(error) if error.is_for_memory() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Counts bytes that this thread has allocated or, if they are negative, freed.
#[inline]
pub(crate) fn count(bytes: i64) {
    UNREPORTED.set(UNREPORTED.get().wrapping_add(bytes));
}

/// The bytes by which the job on this thread has passed its limit, if that is too far to wait for its next checkpoint.
#[inline]
pub(crate) fn overdraft() -> Option<usize> {
    if UNREPORTED.get() < UNCLAIMED_BYTES { None } else { overdraft_of_job() }
}

#[cold]
#[inline(never)]
fn overdraft_of_job() -> Option<usize> {
    with_meter(|meter| {
        let is_fatal = meter.held() > OVERDRAFT * meter.known_limit() && !meter.outlives_refusals.load(Relaxed);
        is_fatal.then(|| (meter.held() - meter.known_limit()) as usize)
    })?
}

/// Notes that the job on this thread goes on after a refusal, so that an overdraft does not end it.
pub(crate) fn outlive_refusals() {
    with_meter(|meter| meter.outlives_refusals.store(true, Relaxed));
}

/// Notes that the allocator counts every byte from now on.
#[inline]
pub(crate) fn note_allocator(owns_heap: bool) {
    if !COUNTS_ALL.load(Relaxed) {
        OWNS_HEAP.store(owns_heap, Relaxed);
        COUNTS_ALL.store(true, Relaxed);
    }
}

#[inline]
fn charge(bytes: usize) -> Result<()> {
    #[cfg(test)]
    planted::refusal()?;
    if bytes.saturating_add(UNREPORTED.get().unsigned_abs() as usize) < REPORT_BYTES {
        return Ok(());
    }
    report(bytes)
}

#[cold]
fn report(bytes: usize) -> Result<()> {
    with_meter(|meter| meter.charge(bytes)).unwrap_or_else(|| {
        UNREPORTED.set(0);
        Ok(())
    })
}

/// Stops the job on this thread if it has passed its limit. It unwinds where it can, so that no step takes the refusal for an answer.
#[inline]
pub(crate) fn checkpoint() -> Result<()> {
    charge(0).inspect_err(|refusal| stop(refusal.clone()))
}

/// Charges a list of `len` items before it is allocated, and stops the job on this thread if that would pass its limit.
#[inline]
pub(crate) fn claim<T>(len: usize) {
    if let Err(refusal) = charge(len.saturating_mul(size_of::<T>())) {
        stop(refusal);
    }
}

/// Stops the job on this thread, since the system has refused it these bytes.
pub(crate) fn stop_for_lack_of(bytes: usize) {
    if let Some(refusal) = with_meter(|meter| meter.refused_by_system(bytes)) {
        stop(refusal);
    }
}

/// In a program that cannot unwind it returns, and the next checkpoint refuses.
#[cold]
fn stop(refusal: Error) {
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        resume_unwind(Box::new(Stop(refusal)));
    }
}

/// The refusal of a step that clearly cannot fit, by the bytes that a formula gives for it. Without the allocator, the meter does
/// not see all that the step holds, so the whole estimate must fit.
fn refusal_of(estimate: f64) -> Option<Error> {
    let least = if COUNTS_ALL.load(Relaxed) { estimate / FORMULA_ERROR } else { estimate };
    let against = |meter: &Meter, held: f64| match meter.limit_for(held + least) {
        limit if held + least <= limit => None,
        limit if estimate > limit => Some(meter.refusal(estimate, limit)),
        limit => Some(meter.stopped(held + estimate, limit)),
    };
    with_meter(|meter| against(meter, meter.held())).unwrap_or_else(|| against(&Meter::default(), 0.0))
}

/// Whether a step may fit, by the bytes that a formula gives for it.
pub(crate) fn may_fit(estimate: f64) -> bool {
    refusal_of(estimate).is_none()
}

/// Refuses at once a step unless it [may fit](may_fit). A job is stopped as at a [`checkpoint`].
pub(crate) fn check(estimate: f64) -> Result<()> {
    let Some(refusal) = refusal_of(estimate) else { return Ok(()) };
    if is_in_job() {
        stop(refusal.clone());
    }
    Err(refusal)
}

/// [`check`] for a bound that may be far too high, as that of a sparse matrix is. It refuses only where the meter cannot see the step.
pub(crate) fn check_bound(bound: f64) -> Result<()> {
    if COUNTS_ALL.load(Relaxed) && is_in_job() { Ok(()) } else { check(bound) }
}

/// The bytes that the job on this thread holds.
pub(crate) fn held() -> f64 {
    with_meter(Meter::held).unwrap_or(0.0)
}

/// The most bytes that the job on this thread has held.
pub(crate) fn peak() -> f64 {
    with_meter(|meter| meter.peak.load(Relaxed) as f64).unwrap_or(0.0)
}

/// The most bytes that a step adds to those that its job holds.
pub(crate) fn peak_of(step: impl FnOnce() -> Result<()>) -> Result<f64> {
    let before = held();
    let earlier = with_meter(|meter| meter.peak.swap(before as i64, Relaxed)).unwrap_or(0);
    step()?;
    Ok(with_meter(|meter| meter.peak.fetch_max(earlier, Relaxed) as f64 - before).unwrap_or(0.0))
}

/// The bytes that the job on this thread may still take, up to those that are `wanted`.
pub(crate) fn room(wanted: f64) -> f64 {
    with_meter(|meter| meter.limit_for(meter.held() + wanted) - meter.held())
        .map_or(wanted, |room| room.clamp(0.0, wanted))
}

/// Whether the job on this thread would hold at most this share of its limit, with these bytes more.
pub(crate) fn stays_within(share: f64, bytes: usize) -> bool {
    with_meter(|meter| meter.held() + bytes as f64 <= share * meter.known_limit()) != Some(false)
}

/// The most threads that the limit of the job on this thread has room for.
pub(crate) fn most_threads() -> usize {
    with_meter(|meter| (meter.known_limit() / BYTES_PER_THREAD).max(1.0) as usize).unwrap_or(usize::MAX)
}

/// Whether the limit of the job on this thread is too low for keeping these bytes idle.
pub(crate) fn is_tight(idle_bytes: usize) -> bool {
    with_meter(|meter| idle_bytes as f64 > IDLE_SHARE * meter.known_limit()) == Some(true)
}

/// The bytes of a large buffer, which count for as long as this lives.
#[derive(Debug, Default)]
pub(crate) struct Charge(usize);

impl Charge {
    /// For a buffer that is mapped, and so passes every allocator by.
    pub fn of_map(bytes: usize) -> Self {
        count(bytes as i64);
        Self(bytes)
    }

    /// For a buffer on the heap, unless the allocator has counted it.
    #[inline]
    pub fn of_heap(bytes: usize) -> Self {
        let charge = if bytes < 1 << 10 || COUNTS_ALL.load(Relaxed) { Self(0) } else { Self::of_map(bytes) };
        claim::<u8>(0);
        charge
    }
}

impl Clone for Charge {
    fn clone(&self) -> Self {
        Self::of_heap(self.0)
    }
}

/// A charge takes no part in the comparison of buffers.
impl PartialEq for Charge {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        if self.0 > 0 {
            count(-(self.0 as i64));
        }
    }
}

pub(crate) fn size(bytes: f64) -> String {
    let units = ["B", "KiB", "MiB", "GiB", "TiB"];
    let power = ((bytes.max(1.0).log2() / 10.0) as usize).min(units.len() - 1);
    format!("{:.1} {}", bytes / 1024f64.powi(power as i32), units[power])
}

/// A refusal at a chosen claim or checkpoint. A limit reaches only those at which a job passes its peak.
#[cfg(test)]
pub(crate) mod planted {
    use super::{Cell, Result, with_meter};

    thread_local! {
        static CHARGES_LEFT: Cell<Option<usize>> = const { Cell::new(None) };
    }

    /// What `job` gives if the charge of this index on its thread is refused, or `None` if it makes no such charge.
    pub fn with_refusal_at<T>(index: usize, job: impl FnOnce() -> T) -> Option<T> {
        CHARGES_LEFT.set(Some(index));
        let outcome = job();
        CHARGES_LEFT.take().is_none().then_some(outcome)
    }

    pub(super) fn refusal() -> Result<()> {
        let refusal = with_meter(|meter| {
            let left = CHARGES_LEFT.get()?;
            CHARGES_LEFT.set(left.checked_sub(1));
            (left == 0).then(|| meter.stopped(2.0, 1.0))
        });
        refusal.flatten().map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overdraft_is_far_past_the_limit_and_ends_no_scan() {
        let after = |mebibytes: i64, is_scan: bool| {
            metered::<_, Error>(Some(10 << 20), || {
                if is_scan {
                    outlive_refusals();
                }
                count(mebibytes << 20);
                Ok(overdraft())
            })
            .unwrap()
        };
        assert_eq!([after(10, false), after(12, false), after(12, true)], [None, Some(2 << 20), None]);
    }
}
