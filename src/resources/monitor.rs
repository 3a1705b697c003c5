//! Progress reports and cancellation.

use crate::error::{Result, refuse};
use crate::resources::forecast::Forecast;
use crate::resources::memory;
use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How far a stage of a job has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being computed, in words for people.
    pub stage: &'static str,
    /// The steps of this stage that are finished.
    pub done: u64,
    /// The steps that this stage has.
    pub total: u64,
    /// About the time that the job has left, if its plan or its pace so far tells.
    pub remaining: Option<Duration>,
}

/// A flag that stops the jobs it was given to, from any thread. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the jobs end with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) at their next step.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `job` on this thread, with this token for the calls in it that take no [`Options`](crate::Options), such
    /// as parsing and constructions.
    ///
    /// ```
    /// use tmotive::{CancelToken, ErrorKind, FiniteField, Motive};
    /// let motive = Motive::parse(&FiniteField::new(3)?, "[[t, 1], [theta, 1]]")?;
    /// let token = CancelToken::new();
    /// token.cancel();
    /// assert_eq!(token.scope(|| motive.dual()).unwrap_err().kind(), ErrorKind::Cancelled);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    pub fn scope<T>(&self, job: impl FnOnce() -> T) -> T {
        let _scope = self.enter();
        job()
    }

    /// Makes this the token of the thread, until the result is dropped.
    pub(crate) fn enter(&self) -> Scope {
        Scope { outer: THREAD_TOKEN.replace(Some(self.clone())) }
    }

    /// The token of the innermost `scope`.
    pub(crate) fn of_thread() -> Option<Self> {
        THREAD_TOKEN.try_with(|token| token.borrow().clone()).ok().flatten()
    }
}

/// It gives the thread its earlier token back when it is dropped.
pub(crate) struct Scope {
    outer: Option<CancelToken>,
}

impl Drop for Scope {
    fn drop(&mut self) {
        THREAD_TOKEN.set(self.outer.take());
    }
}

thread_local! {
    static THREAD_TOKEN: RefCell<Option<CancelToken>> = const { RefCell::new(None) };
}

/// A plan of this length is reported before its first step, which may itself be long.
const LONG_PLAN: Duration = Duration::from_secs(1);

/// A callback, and the forecast for its reports.
pub(crate) struct Listener {
    callback: Box<dyn Fn(Progress) + Send + Sync>,
    forecast: Mutex<Forecast>,
}

impl Listener {
    pub fn new(callback: impl Fn(Progress) + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self { callback: Box::new(callback), forecast: Mutex::default() })
    }

    fn forecast(&self) -> MutexGuard<'_, Forecast> {
        self.forecast.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// While it lives, reports count on the time of a plan.
#[must_use]
pub(crate) struct Expectation<'a>(Option<&'a Listener>);

impl Drop for Expectation<'_> {
    fn drop(&mut self) {
        if let Some(listener) = self.0 {
            listener.forecast().planned_end = None;
        }
    }
}

/// What long loops report to.
#[derive(Clone, Default)]
pub(crate) struct Monitor {
    pub listener: Option<Arc<Listener>>,
    pub cancel: Option<CancelToken>,
}

impl Monitor {
    /// For work that is given no options.
    pub fn of_thread() -> Self {
        Self { listener: None, cancel: CancelToken::of_thread() }
    }

    /// For a part of a job whose stages are not worth a report.
    pub fn without_progress(&self) -> Self {
        Self { listener: None, cancel: self.cancel.clone() }
    }

    /// Refuses if the job is cancelled, or has passed its limit on memory.
    pub fn check(&self) -> Result<()> {
        if self.cancel.as_ref().is_some_and(CancelToken::is_cancelled) {
            refuse!(Cancelled, "the job was cancelled");
        }
        memory::checkpoint()
    }

    /// Announces work that takes about this time.
    pub fn expect(&self, nanoseconds: f64) -> Result<Expectation<'_>> {
        let expectation = Expectation(self.listener.as_deref());
        if let Some(listener) = expectation.0
            && let Ok(time) = Duration::try_from_secs_f64(nanoseconds / 1e9)
            && time >= LONG_PLAN
        {
            listener.forecast().planned_end = Instant::now().checked_add(time);
            self.report("starting", 0, 1)?;
        }
        Ok(expectation)
    }

    pub fn report(&self, stage: &'static str, done: usize, total: usize) -> Result<()> {
        if let Some(listener) = &self.listener {
            let remaining = listener.forecast().remaining(Instant::now(), stage, done, total);
            let progress = Progress { stage, done: done as u64, total: total as u64, remaining };
            memory::unmetered(|| (listener.callback)(progress));
        }
        self.check()
    }
}

impl std::fmt::Debug for Monitor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Monitor").field("cancel", &self.cancel).finish_non_exhaustive()
    }
}
