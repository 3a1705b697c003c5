//! The entries of the trace matrix, which are coefficients of ρ·Φ_ij in θ.

use super::nucleus::Nucleus;
use super::rho_series::RhoSeries;
use crate::backend::{ProductCoefficient, RingFamily, ShortProducts};
use crate::error::Result;
use crate::field::Field;
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::expansion::{Completion, Element, LocalEntry, Scalar};
use crate::poly::Bivariate;
use crate::resources::{memory, parallel};
use crate::series::{Multiple, Multiplier, Operand, SeriesRing};
use crate::tuning::{ROWS_PER_BATCH, SCALAR_RHO_MULTIPLES, SCALAR_THETA_DEGREE};
use smallvec::SmallVec;
use std::borrow::Cow;

pub(super) struct Entries<'a, F: RingFamily> {
    pub problem: &'a Problem<'a>,
    pub completion: &'a Completion<'a, F>,
    pub multiplier: &'a Multiplier<'a, F::Ring>,
}

impl<F: RingFamily> Entries<'_, F> {
    /// The coefficients of ρ at these powers of θ, modulo u^precision.
    pub fn rho(&self, nucleus: &Nucleus, theta_exponents: &[usize], precision: usize) -> Result<Vec<Element<F>>> {
        let series = RhoSeries::new(self.completion, &nucleus.rho, precision, theta_exponents)?;
        let indexed = theta_exponents.iter().enumerate().collect();
        Ok(self.multiplier.map(indexed, |(index, &m)| series.coefficient(self.multiplier.ring, index, m)))
    }

    /// These coefficients of ρ·Φ_ij, for one entry of Φ after the other.
    pub fn products(&self, rho: Vec<Element<F>>, requests: &[ProductCoefficient]) -> Result<Vec<Element<F>>> {
        let degrees = self.problem.model.degrees;
        if degrees.theta <= SCALAR_THETA_DEGREE
            && let Some(times_rho) = self.completion.rings.short_products(self.multiplier.ring, &rho, degrees.t + 1)
        {
            drop(rho);
            return self.by_scalar_multiples(&times_rho, requests);
        }
        if degrees.theta > SCALAR_THETA_DEGREE && rho.len() * (degrees.t + 1) <= SCALAR_RHO_MULTIPLES {
            return self.by_combinations(&rho, requests);
        }
        self.by_dot_products(rho, requests)
    }

    /// For a high degree in θ beside a short ρ, where each coefficient of Φ would be prepared for only a few products.
    fn by_combinations(&self, rho: &[Element<F>], requests: &[ProductCoefficient]) -> Result<Vec<Element<F>>> {
        let field = self.completion.field;
        let mut products = memory::with_capacity(self.problem.rank().pow(2) * requests.len());
        for entry in self.problem.model.matrix.entries() {
            let by_u = self.expanded(entry)?;
            let of_batch = |batch: &[ProductCoefficient]| -> Result<Vec<Element<F>>> {
                self.multiplier.monitor.check()?;
                let mut rows = vec![Vec::new(); batch.len()];
                for (row, request) in rows.iter_mut().zip(batch) {
                    for (shift, in_theta) in by_u.iter().enumerate() {
                        let terms =
                            in_theta.iter().skip(request.degrees.start).zip(rho[request.indices()].iter().rev());
                        row.extend(
                            terms
                                .filter(|(c, _)| !field.is_zero(c))
                                .map(|(c, series)| Multiple::new(c.clone(), shift, series)),
                        );
                    }
                }
                Ok(self.multiplier.ring.combinations(&rows))
            };
            let batches = requests.chunks(SCALAR_THETA_DEGREE).collect();
            for sums in parallel::map(self.multiplier.threads() > 1, batches, &of_batch) {
                products.append(&mut sums?);
            }
        }
        Ok(products)
    }

    fn expanded(&self, entry: &Bivariate) -> Result<Vec<Vec<Scalar<F>>>> {
        self.completion.expand_entry(LocalEntry::new(self.problem.place, self.problem.model.degrees.t, entry))
    }

    fn by_scalar_multiples(
        &self,
        times_rho: &ShortProducts<F::Ring>,
        requests: &[ProductCoefficient],
    ) -> Result<Vec<Element<F>>> {
        let rank = self.problem.rank();
        let monitor = self.multiplier.monitor;
        // Each batch lists the multiples of its entry anew, so there are just enough for a few threads.
        let batch_len = requests.len().div_ceil(if rank > 1 { 1 } else { 4 }).max(ROWS_PER_BATCH);
        let mut products = memory::with_capacity(rank * rank * requests.len());
        for (done, row) in self.problem.model.matrix.rows().enumerate() {
            monitor.report("trace matrix", done, rank)?;
            let row: Vec<_> = row.iter().map(|entry| self.expanded(entry)).collect::<Result<_>>()?;
            let batches = row.iter().flat_map(|entry| requests.chunks(batch_len).map(move |batch| (entry, batch)));
            let results = self
                .multiplier
                .map(batches.collect(), |(entry, batch)| monitor.check().map(|()| times_rho(entry, batch)));
            for batch in results {
                products.append(&mut batch?);
            }
        }
        Ok(products)
    }

    fn by_dot_products(&self, rho: Vec<Element<F>>, requests: &[ProductCoefficient]) -> Result<Vec<Element<F>>> {
        let multiplier = self.multiplier;
        let rank = self.problem.rank();
        let mut is_used = vec![false; rho.len()];
        // At a low precision ρ has few terms, and most coefficients of Φ meet none of them.
        let mut is_met = vec![false; self.problem.model.degrees.theta + 1];
        let is_present: Vec<_> =
            rho.iter().map(|c| multiplier.ring.valuation(c) < multiplier.ring.precision()).collect();
        for request in requests {
            is_used[request.indices()].fill(true);
            let of_phi = is_met.iter_mut().skip(request.degrees.start);
            for (is_met, is_present) in of_phi.zip(is_present[request.indices()].iter().rev()) {
                *is_met |= is_present;
            }
        }
        let rho = multiplier.map(rho.into_iter().zip(is_used).collect(), |(coefficient, is_used)| {
            if is_used { multiplier.operand(Cow::Owned(coefficient)) } else { Operand::zero() }
        });
        let mut products = memory::with_capacity(rank * rank * requests.len());
        for (done, entry) in self.problem.model.matrix.entries().enumerate() {
            multiplier.monitor.report("trace matrix", done, rank * rank)?;
            let phi = self.operands_by_theta(&self.expanded(entry)?, &is_met);
            let terms = |row: usize| {
                let request = &requests[row];
                rho[request.indices()].iter().rev().zip(phi.get(request.degrees.start..).unwrap_or_default())
            };
            products.extend(multiplier.dots(requests.len(), phi.len().min(rho.len()), terms)?);
        }
        Ok(products)
    }

    /// The coefficients of θ^0, θ^1, … in an entry that is given by its powers of u, or zero for those that nothing meets.
    fn operands_by_theta(&self, by_u: &[Vec<Scalar<F>>], is_met: &[bool]) -> Vec<Operand<'_, F::Ring>> {
        let field = self.completion.field;
        let width = by_u.iter().map(Vec::len).max().unwrap_or(0);
        self.multiplier.map((0..width).collect(), |j| {
            if !is_met[j] {
                return Operand::zero();
            }
            let digits: SmallVec<[_; 8]> =
                by_u.iter().map(|c| c.get(j).cloned().unwrap_or_else(|| field.zero())).collect();
            match digits.iter().rposition(|digit| !field.is_zero(digit)) {
                Some(last) => self.multiplier.operand(Cow::Owned(self.multiplier.ring.series(&digits[..=last]))),
                None => Operand::zero(),
            }
        })
    }
}
