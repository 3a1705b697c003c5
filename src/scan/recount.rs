//! The places with L_v(1) = 0, for the records that a resumed search finds in its file. No record stores their number.

use super::motives::Item;
use super::report::Unstored;
use super::{Record, Scan};
use crate::error::Result;
use crate::options::Options;
use std::time::{Duration, Instant};

/// After this time the rest stays uncounted, and the summary says so. A search that is resumed often must get on.
const ALLOWANCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Recount {
    spent: Duration,
    /// The last line whose motive was looked at, and whether it is known to have no such place.
    line: u64,
    never_vanishes: bool,
}

impl Recount {
    /// Gives a stored record of a search its count, as far as the allowance lasts.
    pub fn complete(&mut self, record: &mut Record, scan: &Scan, item: &Item, options: &Options) -> Result<()> {
        let Ok(report) = &mut record.outcome else { return Ok(()) };
        if !scan.settings.positive_valuation || report.vanishing_places().is_some() {
            return Ok(());
        }
        let has_time = self.spent < ALLOWANCE;
        if self.line != item.line {
            let started = Instant::now();
            self.line = item.line;
            // A refusal leaves the count to the search itself, which meets it again.
            self.never_vanishes = has_time && options.metered(|| never_vanishes(scan, item, options)).unwrap_or(false);
            self.spent += started.elapsed();
        }
        if self.never_vanishes {
            report.vanishing = Unstored(Some(0));
        } else if has_time {
            let started = Instant::now();
            let again = scan.record(item, options, &options.monitor)?;
            report.vanishing = again.outcome().map_or(Unstored(None), |again| again.vanishing);
            self.spent += started.elapsed();
        }
        Ok(())
    }
}

/// Whether a search is known to count no place with L_v(1) = 0 for this item.
fn never_vanishes(scan: &Scan, item: &Item, options: &Options) -> Result<bool> {
    let motive = scan.motive_of(item)?;
    if scan.places.has_infinity() || motive.may_have_vanishing_local_factor() {
        return Ok(false);
    }
    Ok(scan.orders(&motive, options, &options.monitor)?.common_lower_bound()? == 0)
}
