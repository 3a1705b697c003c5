//! The order of vanishing and the special value at T = 1.

use super::estimate::{Estimate, estimate};
use crate::budgets::{MAX_PIECE_OPERATIONS, MAX_PROOF_OPERATIONS};
use crate::completion::{Place, Series};
use crate::error::{Result, refuse, within_limits};
use crate::lseries::SpecialValue;
use crate::lseries::order::OrderBound;
use crate::lseries::plan::job::Job;
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::ExtensionField;
use std::cmp::Ordering;

impl Motive {
    /// The order of vanishing at T = 1, and the special value modulo u^precision.
    ///
    /// Where τ has a pole, a high precision costs far less than the L-series: the recurrence is summed at T = 1. The digits give
    /// an upper bound for the order. It is proved where it meets the [lower bound](Self::order_lower_bound), or by the
    /// L-polynomial of an effective motive.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place};
    /// let f2 = FiniteField::new(2)?;
    /// let motive = Motive::parse(&f2, "[[theta+1, t+1], [t*theta+theta, t^2+theta]]")?;
    /// let value = motive.special_value(&Place::parse(&f2, "t")?, 20)?;
    /// assert_eq!((value.order(), value.is_proved()), (3, true));
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`lseries`](Self::lseries).
    pub fn special_value(&self, place: &Place, precision: usize) -> Result<SpecialValue> {
        self.special_value_with(place, precision, &Options::default())
    }

    /// [`special_value`](Self::special_value), with options.
    ///
    /// # Errors
    /// As [`lseries_with`](Self::lseries_with).
    pub fn special_value_with(&self, place: &Place, precision: usize, options: &Options) -> Result<SpecialValue> {
        options.metered(|| self.with_proof(Job::of_value(self, place, precision, options)?.value()?, options))
    }

    /// What [`special_value_with`](Self::special_value_with) would cost, without the proof of a positive order. That has a
    /// budget of its own, and reports the stage `proof of the order`.
    ///
    /// # Errors
    /// As [`estimate_lseries`](Self::estimate_lseries).
    pub fn estimate_special_value(&self, place: &Place, precision: usize, options: &Options) -> Result<Estimate> {
        estimate(options, || Job::of_value(self, place, precision, options))
    }

    /// The value with the best lower bound of its order. The proofs are tried from the cheapest on, until one meets the digits:
    /// the prime θ = ∞, a small L_∞, the whole lower bound, and any L_∞ that is in reach.
    fn with_proof(&self, mut special: SpecialValue, options: &Options) -> Result<SpecialValue> {
        if special.is_proved() {
            return Ok(special);
        }
        options.monitor.report("proof of the order", 0, 1)?;
        let bound = OrderBound::new(self, options);
        special.lower_bound = bound.of_infinite_prime(special.value.place())?;
        special = self.proved_by_polynomial(special, MAX_PIECE_OPERATIONS, options)?;
        self.proved_by_polynomial(bound.apply(special)?, MAX_PROOF_OPERATIONS, options)
    }

    /// Proves an order at a finite place by L_v = L_∞·P_v, if L_∞ is a polynomial within these operations. Where that order is
    /// below the one that the digits show, the value is zero at their precision.
    fn proved_by_polynomial(
        &self,
        special: SpecialValue,
        max_operations: f64,
        options: &Options,
    ) -> Result<SpecialValue> {
        let place = special.value.place();
        if special.is_proved() || place.prime().is_none() {
            return Ok(special);
        }
        let job = Job::of_exact_value_within(max_operations, self, place.infinity_of_field(), options)?;
        let Some(job) = job else { return Ok(special) };
        let residue = ExtensionField::of_prime(self.field(), place.omitted_prime().to_vec());
        let Some(local_order) = within_limits(self.local_order(&residue, options))? else { return Ok(special) };
        let order = job.exact_value()?.order + local_order;
        let value = match order.cmp(&special.order) {
            Ordering::Less => Series::normalized(place, 0, Vec::new(), special.value.precision()),
            Ordering::Equal => special.value,
            Ordering::Greater => refuse!(Internal, "the order {order} passes its upper bound {}", special.order),
        };
        Ok(SpecialValue { order, value, lower_bound: order, variant: special.variant })
    }
}
