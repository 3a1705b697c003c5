//! Counts the class modules of a family of Drinfeld modules.

use super::stream::Items;
use crate::error::{ErrorKind, Result};
use crate::field::FiniteField;
use crate::motive::{ClassModule, Motive};
use crate::options::Options;
use crate::text::{Variables, uncommented, unquoted};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::io::Read;

/// The lines that each thread takes at a time.
const LINES_PER_THREAD: usize = 64;

/// Reads one Drinfeld module a line, and counts how often each class module comes: by its degree, and then by its
/// invariant factors. `visit` gets the number, the expression and the outcome of each line, in order.
///
/// # Errors
/// If reading or `visit` fails, or the scan is cancelled. A line that is refused goes to `visit` with its error.
pub fn count_class_modules(
    field: &FiniteField,
    input: impl Read,
    variables: &Variables,
    options: &Options,
    mut visit: impl FnMut(u64, &str, &Result<ClassModule>) -> Result<()>,
) -> Result<Vec<(ClassModule, u64)>> {
    let mut items = Items::new(input, None)?;
    let quiet = Options { monitor: options.monitor.without_progress(), ..options.clone() };
    let size = LINES_PER_THREAD * options.in_pool(Ok)?;
    let mut counts: BTreeMap<_, (ClassModule, u64)> = BTreeMap::new();
    let mut done = 0;
    while let batch @ [_, ..] = &items.next_batch(size)?[..] {
        options.monitor.report("scan", done, 0)?;
        let module = |text: &str| Motive::parse_with(field, &unquoted(text), variables)?.class_module(&quiet);
        let outcomes: Vec<_> = options.in_pool(|threads| match threads {
            1 => Ok(batch.iter().map(|item| module(&item.text)).collect()),
            _ => Ok(batch.par_iter().map(|item| module(&item.text)).collect()),
        })?;
        for (item, outcome) in batch.iter().zip(outcomes) {
            if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Cancelled) {
                return outcome.map(|_| Vec::new());
            }
            visit(item.line, uncommented(&item.text).unwrap_or_default(), &outcome)?;
            if let Ok(module) = outcome {
                counts.entry(rank_in_table(&module)).or_insert((module, 0)).1 += 1;
            }
        }
        done += batch.len();
    }
    Ok(counts.into_values().collect())
}

/// The degree, the number of invariant factors, and their codes from the top.
fn rank_in_table(module: &ClassModule) -> (Option<usize>, usize, Vec<Vec<u64>>) {
    let factors = module.invariant_factors().iter().map(|factor| factor.coefficients().iter().rev().copied().collect());
    (module.class_polynomial().degree(), module.invariant_factors().len(), factors.collect())
}
