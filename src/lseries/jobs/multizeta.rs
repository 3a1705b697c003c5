//! Thakur's multizeta values.

use super::estimate::{Estimate, PROGRAM_BYTES, seconds};
use crate::completion::{Place, Series};
use crate::error::{Result, refuse};
use crate::limits;
use crate::lseries::rings::context::{Context, RingRequest};
use crate::lseries::run::direct_sum::pole_order;
use crate::lseries::run::multizeta::{Multizetas, footprint, prepared_series};
use crate::motive::Motive;
use crate::options::Options;
use crate::resources::memory;
use crate::tuning::{FRESH_BYTE_NANOSECONDS, PREPARED_PRODUCT_SHARE};
use std::collections::{BTreeMap, BTreeSet};

impl Series {
    /// Thakur's multizeta value ζ(s_1, …, s_r) modulo u^precision. It is the sum of 1/(a_1^(s_1)···a_r^(s_r)) over the monic a_i whose
    /// degrees fall. At a finite place the a_i are prime to it, which gives Thakur's interpolated value, and not that of Chang and
    /// Mishiba. The s_i are any integers.
    ///
    /// It costs an L-series for each s_i, and O(r·log N) products.
    ///
    /// ```
    /// use tmotive::{FiniteField, Options, Place, Series};
    /// let infinity = Place::infinity(&FiniteField::new(3)?)?;
    /// let zeta = |index: &[i64]| Series::multizeta(&infinity, index, 100, &Options::new());
    /// assert_eq!((&zeta(&[1, 2])? / &zeta(&[3])?)?.rational()?.unwrap().to_string(), "2/(t^3 + 2*t)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the index is empty, the options have a character or a Goss exponent, or as [`Motive::lseries_with`].
    pub fn multizeta(place: &Place, index: &[i64], precision: usize, options: &Options) -> Result<Self> {
        Ok(Self::multizetas(place, &[index.to_vec()], precision, options)?.remove(0))
    }

    /// The [`multizeta`](Self::multizeta) value of each index. All share their L-series, and those that end alike share their partial
    /// sums. So each of the [indices of one weight](crate::scan::family::multizeta_indices) costs O(log N) products.
    ///
    /// # Errors
    /// As [`multizeta`](Self::multizeta).
    pub fn multizetas(place: &Place, indices: &[Vec<i64>], precision: usize, options: &Options) -> Result<Vec<Self>> {
        options.metered(|| {
            let working = working_precision(place, indices, precision, options)?;
            let mut power_sums = BTreeMap::new();
            for s in distinct_entries(indices) {
                power_sums.insert(s, power_sums_of(place, s, working, options)?);
            }
            Multizetas { place, indices, power_sums, working, precision, context: Context::of(options) }.values()
        })
    }

    /// What [`multizetas`](Self::multizetas) would cost. Its summand is the L-series of the largest s_i.
    ///
    /// # Errors
    /// If the job would be refused before its work starts.
    pub fn estimate_multizetas(
        place: &Place,
        indices: &[Vec<i64>],
        precision: usize,
        options: &Options,
    ) -> Result<Estimate> {
        options.metered(|| {
            let working = working_precision(place, indices, precision, options)?;
            let entries = distinct_entries(indices);
            let largest = entries.last().copied().unwrap_or(1);
            let mut estimate =
                Motive::zeta(place.field().constants(), largest)?.estimate_lseries(place, working, options)?;
            estimate.time = estimate.time.saturating_mul(entries.len() as u32);
            let terms = estimate.summands[0].terms;
            let mut endings = BTreeSet::new();
            for index in indices {
                memory::checkpoint()?;
                endings.extend((1..index.len().min(terms)).map(|depth| &index[index.len() - depth - 1..]));
            }
            // The partial sums of an ending of depth r are zero up to n = r − 1.
            let products: usize = endings.iter().map(|ending| terms + 1 - ending.len()).sum();
            let transforms = products + prepared_series(indices, terms) + entries.len() * terms;
            estimate = estimate.with_products(PREPARED_PRODUCT_SHARE * transforms as f64, place, working)?;

            let sizes = Context::of(options).sizes(RingRequest { place, precision: working, dot_terms: terms })?;
            let of_sums = footprint(sizes, indices, terms);
            let of_power_sums = (entries.len() * terms) as f64 * (sizes.plain + working as f64 * place.digit_bytes());
            let of_values = (indices.len() * precision) as f64 * place.digit_bytes();
            let bytes = of_sums.needed + of_sums.worth_preparing() + of_power_sums + of_values;
            estimate.memory = (PROGRAM_BYTES + bytes) as u64;
            estimate.time = estimate.time.saturating_add(seconds(FRESH_BYTE_NANOSECONDS * bytes / 1e9));
            Ok(estimate)
        })
    }
}

fn distinct_entries(indices: &[Vec<i64>]) -> BTreeSet<i64> {
    let mut entries = BTreeSet::new();
    for index in indices {
        entries.extend(index);
    }
    entries
}

/// S_0(s), S_1(s), …, up to the last that is not zero modulo u^precision.
fn power_sums_of(place: &Place, s: i64, precision: usize, options: &Options) -> Result<Vec<Series>> {
    Ok(Motive::zeta(place.field().constants(), s)?.lseries_with(place, precision, options)?.coefficients)
}

/// The precision of the power sums. Those of a negative s have poles at infinity, and a product loses the poles of its factors.
fn working_precision(place: &Place, indices: &[Vec<i64>], precision: usize, options: &Options) -> Result<usize> {
    limits::check_precision(precision)?;
    options.refuse_character("a multizeta value")?;
    if options.goss.is_some() {
        refuse!(InvalidArgument, "a multizeta value takes no Goss exponent");
    }
    if indices.iter().any(Vec::is_empty) {
        refuse!(InvalidArgument, "the index of a multizeta value has at least one integer");
    }
    let mut poles = BTreeMap::new();
    for s in distinct_entries(indices).into_iter().filter(|&s| s < 0 && place.prime().is_none()) {
        poles.insert(s, pole_order(&power_sums_of(place, s, 1, options)?));
    }
    let loss_of = |index: &Vec<i64>| index.iter().filter_map(|s| poles.get(s)).sum::<usize>();
    let working = precision + indices.iter().map(loss_of).max().unwrap_or(0);
    limits::check_precision(working).map(|()| working)
}
