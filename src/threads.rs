//! The threads that a job runs on.

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::monitor::CancelToken;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

const MAX_THREADS: usize = 1024;

/// Whether this process was forked from one that had used threads. It has none of them, and would wait for ever.
fn is_forked() -> bool {
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    let process = std::process::id();
    *FIRST_PROCESS.get_or_init(|| process) != process
}

/// The number of threads that a job gets when it asks for `requested`, where 0 stands for rayon's current pool.
pub(crate) fn count(requested: usize) -> usize {
    if requested == 1 || is_forked() {
        return 1;
    }
    if requested == 0 { rayon::current_num_threads() } else { requested }
}

/// Runs `job` with the number of threads that it may use, in a pool that has them.
pub(crate) fn in_pool<T: Send>(requested: usize, job: impl FnOnce(usize) -> Result<T> + Send) -> Result<T> {
    limits::check("the number of threads", requested as f64, MAX_THREADS)?;
    let threads = count(requested);
    if threads == 1 || requested == 0 { job(threads) } else { pool_of(threads)?.install(|| job(threads)) }
}

fn pool_of(threads: usize) -> Result<Arc<rayon::ThreadPool>> {
    static LAST_POOL: Mutex<Option<Arc<rayon::ThreadPool>>> = Mutex::new(None);
    let mut last = LAST_POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(pool) = last.as_ref().filter(|pool| pool.current_num_threads() == threads) {
        return Ok(pool.clone());
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(cannot_start)?;
    Ok(last.insert(Arc::new(pool)).clone())
}

/// Runs `job` on a thread of its own, with a stack of this size, and waits for it.
pub(crate) fn on_large_stack<T: Send>(bytes: usize, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let token = CancelToken::of_thread().unwrap_or_default();
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, || token.scope(job));
        thread.map_err(cannot_start)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn cannot_start(error: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Unavailable, format!("cannot start a thread: {error}"))
}
