//! `--dry-run`.

use crate::arguments::{Common, with_progress};
use crate::failure::Outcome;
use crate::output;
use tmotive::{Estimate, Options};

pub fn print(
    common: &Common,
    options: Options,
    estimate: impl FnOnce(&Options) -> tmotive::Result<Estimate>,
) -> Outcome {
    print_estimate(&with_progress(options, estimate)?, common)
}

pub fn print_estimate(estimate: &Estimate, common: &Common) -> Outcome {
    if common.json { output::json(estimate) } else { output::line(estimate) }
}
