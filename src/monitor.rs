//! Progress reports and cancellation.

use crate::error::{Result, refuse};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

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
}

/// What long loops report to.
#[derive(Clone, Default)]
pub(crate) struct Monitor {
    pub callback: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub cancel: Option<CancelToken>,
}

impl Monitor {
    pub fn check(&self) -> Result<()> {
        if self.cancel.as_ref().is_some_and(CancelToken::is_cancelled) {
            refuse!(Cancelled, "the job was cancelled");
        }
        Ok(())
    }

    pub fn report(&self, stage: &'static str, done: usize, total: usize) -> Result<()> {
        if let Some(callback) = &self.callback {
            callback(Progress { stage, done: done as u64, total: total as u64 });
        }
        self.check()
    }
}

impl std::fmt::Debug for Monitor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Monitor").field("cancel", &self.cancel).finish_non_exhaustive()
    }
}
