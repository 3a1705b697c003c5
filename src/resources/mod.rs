//! What a job may use of the machine, and how it reports to its caller.

pub(crate) mod cache;
pub(crate) mod forecast;
pub mod limits;
pub(crate) mod memory;
pub(crate) mod monitor;
pub(crate) mod parallel;
pub(crate) mod threads;
