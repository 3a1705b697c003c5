//! The threads that a job runs on.

use super::cache::Cache;
use super::memory::{Suspended, address_space, most_threads};
use super::monitor::CancelToken;
use super::parallel;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::tuning::PARALLEL_ENTRIES;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use std::cell::Cell;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, mpsc};

const MAX_THREADS: usize = 1024;

/// The process in which a job has first asked for threads, or 0.
static FIRST_PROCESS: AtomicU32 = AtomicU32::new(0);

/// What is known of rayon's global pool.
static GLOBAL_POOL: AtomicU32 = AtomicU32::new(UNKNOWN);
const UNKNOWN: u32 = 0;
const STARTING: u32 = 1;
const RUNNING: u32 = 2;
/// The process is a fork, or may not start threads.
const UNUSABLE: u32 = 3;

thread_local! {
    /// The threads that the innermost job on this thread has requested.
    static REQUESTED: Cell<usize> = const { Cell::new(1) };
}

/// Runs `job`, in which a step that takes no options may use the threads that are `requested`.
pub(crate) fn with_request<T>(requested: usize, job: impl FnOnce() -> T) -> T {
    struct Restore(usize);
    impl Drop for Restore {
        fn drop(&mut self) {
            REQUESTED.set(self.0);
        }
    }
    let _outer = Restore(REQUESTED.replace(requested));
    job()
}

/// The threads that the job on this thread has requested, or 1 outside a job.
pub(crate) fn request_of_job() -> usize {
    REQUESTED.get()
}

/// Whether this process was forked from one that had asked for threads. It has none of them, and would wait for ever.
fn has_lost_its_threads() -> bool {
    let process = std::process::id();
    FIRST_PROCESS
        .compare_exchange(0, process, Ordering::Relaxed, Ordering::Relaxed)
        .is_err_and(|first| first != process)
}

/// Whether Linux says that this process was forked and has not run a new program since. Its siblings then share the
/// cores, and its parent may have left it a pool without threads.
fn is_fork() -> bool {
    /// `PF_FORKNOEXEC`, among the flags that are the seventh field after the name in `/proc/self/stat`.
    const FORKED_WITHOUT_EXEC: u64 = 0x40;
    let status = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let flags = status.rsplit_once(')').and_then(|(_, fields)| fields.split_whitespace().nth(6)?.parse::<u64>().ok());
    flags.is_some_and(|flags| flags & FORKED_WITHOUT_EXEC != 0)
}

/// The threads of rayon's current pool. Unless the host has done so, this starts the global one.
fn current_count() -> usize {
    if rayon::current_thread_index().is_some() {
        return rayon::current_num_threads();
    }
    loop {
        match GLOBAL_POOL.compare_exchange(UNKNOWN, STARTING, Ordering::Acquire, Ordering::Acquire) {
            Ok(_) => {
                GLOBAL_POOL.store(if !is_fork() && start_global_pool() { RUNNING } else { UNUSABLE }, Ordering::Release)
            }
            Err(STARTING) => std::thread::yield_now(),
            Err(RUNNING) => return rayon::current_num_threads(),
            Err(_) => return 1,
        }
    }
}

/// Whether the global pool runs afterwards.
///
/// If rayon fails to start one of its threads, every later use of that pool panics, the host's too. So the threads are
/// started first, as far as they can be, and are then handed over.
fn start_global_pool() -> bool {
    let named = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok()).filter(|&count| count > 0);
    let wanted = named.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let affordable = address_space::affordable_threads(wanted.min(MAX_THREADS));
    if affordable == 1 && wanted > 1 {
        return false;
    }
    let mut waiting = Vec::new();
    while waiting.len() < affordable {
        let (sender, receiver) = mpsc::channel::<ThreadBuilder>();
        if std::thread::Builder::new().spawn(move || receiver.recv().map(ThreadBuilder::run)).is_err() {
            // The host needs threads too.
            waiting.truncate(waiting.len() / 2);
            break;
        }
        waiting.push(sender);
    }
    let count = waiting.len();
    let hand_over = |thread| {
        // A thread that waits for its work cannot have ended.
        let _ = waiting.pop().map(|sender| sender.send(thread));
        Ok(())
    };
    // That fails only if the host has started the pool, and the waiting threads then end.
    if count > 0 && ThreadPoolBuilder::new().num_threads(count).spawn_handler(hand_over).build_global().is_ok() {
        address_space::count_threads(count);
    }
    count > 0
}

/// The number of threads that a job gets when it asks for `requested`, where 0 stands for rayon's current pool.
pub(crate) fn count(requested: usize) -> usize {
    match requested {
        1 => 1,
        _ if has_lost_its_threads() => 1,
        0 => current_count().min(most_threads()),
        _ => address_space::affordable_threads(requested.min(most_threads())),
    }
}

/// [`count`], unless more are requested than the limit allows.
pub(crate) fn checked_count(requested: usize) -> Result<usize> {
    limits::check("the number of threads", requested as f64, MAX_THREADS).map(|()| count(requested))
}

/// Runs `job` in a pool that has the threads that are requested.
pub(crate) fn in_pool<T: Send>(requested: usize, mut job: impl FnMut() -> Result<T> + Send) -> Result<T> {
    let mut result = None;
    run_in_pool(requested, &mut || result = Some(job()))?;
    result.expect("the job has run")
}

/// The step of each row of a table, with the number of that row. The job's threads share the rows of a large table.
pub(crate) fn map_rows<T: Send, U: Send>(
    table: &mut [T],
    width: usize,
    step: &(dyn Fn(usize, &mut [T]) -> U + Sync),
) -> Result<Vec<U>> {
    let requested = if table.len() < PARALLEL_ENTRIES { 1 } else { request_of_job() };
    if count(requested) == 1 {
        return Ok(table.chunks_mut(width.max(1)).enumerate().map(|(i, row)| step(i, row)).collect());
    }
    in_pool(requested, || {
        Ok(parallel::map(true, table.chunks_mut(width).enumerate().collect(), &|(i, row)| step(i, row)))
    })
}

fn run_in_pool(requested: usize, job: &mut (dyn FnMut() + Send)) -> Result<()> {
    let threads = checked_count(requested)?;
    if threads == 1 {
        job();
        return Ok(());
    }
    let pool = if requested == 0 && threads == current_count() { None } else { Some(pool_of(threads)?) };
    let caller = Suspended::new();
    match pool {
        // Inside the pool, a parallel step needs no hand-over from a thread that then sleeps.
        None => rayon::scope(|_| caller.resume(job)),
        Some(pool) => pool.install(|| caller.resume(job)),
    }
    Ok(())
}

fn pool_of(threads: usize) -> Result<Arc<ThreadPool>> {
    static LAST_POOL: Cache<usize, Arc<ThreadPool>> = Cache::new(1);
    if let Some(pool) = LAST_POOL.find(|&count| count == threads) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| cannot_start(std::io::Error::other(error)))?;
    address_space::count_threads(threads);
    Ok(LAST_POOL.get_or_build(threads, 1, |_| Arc::new(pool)))
}

/// Runs `job` on a thread of its own, with a stack of this size, and waits for it.
pub(crate) fn on_large_stack<T: Send>(bytes: usize, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let token = CancelToken::of_thread().unwrap_or_default();
    let caller = Suspended::new();
    std::thread::scope(|scope| {
        let on_thread = || caller.resume(|| token.scope(job));
        let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, on_thread);
        thread.map_err(cannot_start)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn cannot_start(cause: std::io::Error) -> Error {
    Error::caused_by(ErrorKind::Unavailable, cause).within("cannot start a thread")
}
