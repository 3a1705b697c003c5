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
    let estimate = with_progress(options, estimate)?;
    if common.json { output::json(&estimate) } else { output::line(estimate) }
}

/// The same, for a command that finds its working precision on the way.
pub fn print_first_round(
    common: &Common,
    options: Options,
    estimate: impl FnOnce(&Options) -> tmotive::Result<Estimate>,
) -> Outcome {
    print(common, options, estimate)?;
    crate::failure::warning("this is the L-series at --prec. The command may need it at a higher precision");
    Ok(())
}
