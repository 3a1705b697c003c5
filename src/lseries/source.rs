//! Where a job gets its rings from.

use crate::backend::{RingRequest, RingTask};
use crate::completion::Place;
use crate::error::Result;
use crate::options::Options;

pub(super) trait RingSource: Sync {
    /// Runs a task with rings over the residue field of the place, for up to this precision and so many terms in a dot
    /// product.
    fn run<T: RingTask>(&self, place: &Place, precision: usize, dot_terms: usize, task: T) -> Result<T::Output>;
}

/// The backend that the options name.
impl RingSource for Options {
    fn run<T: RingTask>(&self, place: &Place, precision: usize, dot_terms: usize, task: T) -> Result<T::Output> {
        let field = place.residue_field();
        RingRequest {
            backend: self.backend,
            instruction_set: self.instruction_set,
            field,
            precision,
            dimension: dot_terms,
        }
        .run(task)
    }
}
