//! Where a job gets its rings from.

use crate::backend::{Backend, RingRequest, RingTask, is_brief};
use crate::completion::Place;
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::poly::TruncatedRings;

pub(crate) trait RingSource: Sync {
    /// Runs a task with rings over the residue field of the place, for up to this precision and so many terms in a dot
    /// product.
    fn run<T: RingTask>(&self, place: &Place, precision: usize, dot_terms: usize, task: T) -> Result<T::Output>;
}

/// The backend that the options name.
impl RingSource for Options {
    fn run<T: RingTask>(&self, place: &Place, precision: usize, dot_terms: usize, task: T) -> Result<T::Output> {
        let field = place.residue_field();
        let is_large = place.codes_per_digit() > 1;
        if is_large && self.backend != Backend::Native {
            refuse!(
                Unavailable,
                "the backend {} takes places with q^d below 2^63 only: use the native one",
                self.backend
            );
        }
        let is_brief = self.backend == Backend::Native
            && self.instruction_set.is_none()
            && place.lacks_tables()
            && is_brief(precision, dot_terms);
        if let Some(extension) = place.extension().filter(|_| is_large || is_brief) {
            return task.run(&TruncatedRings { field: extension, coded: (!is_large).then_some(field) });
        }
        let instruction_set = self.instruction_set;
        RingRequest { backend: self.backend, instruction_set, field, precision, dimension: dot_terms }.run(task)
    }
}
