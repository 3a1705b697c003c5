//! Computes the L-polynomial of an effective motive.

use crate::completion::{Place, Series};
use crate::error::{Result, refuse, within_limits};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::lseries::LPolynomial;
use crate::lseries::plan::route::{Plan, check_fields};
use crate::lseries::problem::statement::Target;
use crate::lseries::run::summand::{announce, check_run, run};
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::{ExtensionField, Poly, PolynomialInT};
use crate::resources::memory;

/// The operations that are spent to prove an order at a finite place, through the L-polynomial: about a minute.
pub(crate) const MAX_PROOF_OPERATIONS: f64 = 1e11;

impl Motive {
    /// The exact L-series of an effective motive, at any place.
    ///
    /// With k the degree of τ in t, it costs what [`lseries`](Self::lseries) does at precision about n·k.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let polynomial = Motive::parse(&f3, "carlitz^2")?.lpolynomial(&Place::infinity(&f3)?)?;
    /// assert_eq!(polynomial.to_string(), "1 + 2*T");
    /// assert_eq!(polynomial.special_value().0, 1);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the motive is not effective, the place is over another field, or the job is past a limit.
    pub fn lpolynomial(&self, place: &Place) -> Result<LPolynomial> {
        self.lpolynomial_with(place, &Options::default())
    }

    /// [`lpolynomial`](Self::lpolynomial), with options.
    ///
    /// # Errors
    /// As [`lpolynomial`](Self::lpolynomial), or if the options cannot be met or the job is cancelled.
    pub fn lpolynomial_with(&self, place: &Place, options: &Options) -> Result<LPolynomial> {
        self.lpolynomial_within(place, f64::INFINITY, options)
    }

    /// The L-polynomial, for the proof of an order, unless that would take too long.
    pub(crate) fn lpolynomial_for_proof(&self, place: &Place, options: &Options) -> Result<Option<LPolynomial>> {
        self.lpolynomial_in_reach(place, MAX_PROOF_OPERATIONS, options)
    }

    /// `None` if there is no L-polynomial, or it is past `max_operations` or a limit. That is the same on every machine,
    /// and the caller's result shows it. Memory must decide no result, so its lack is an error.
    pub(crate) fn lpolynomial_in_reach(
        &self,
        place: &Place,
        max_operations: f64,
        options: &Options,
    ) -> Result<Option<LPolynomial>> {
        self.if_in_reach(options, || self.lpolynomial_within(place, max_operations, options))
    }

    /// Runs a job that needs the L-polynomial, by the same rule.
    pub(crate) fn if_in_reach<T>(&self, options: &Options, job: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        if !self.is_effective() || options.goss.is_some() {
            return Ok(None);
        }
        within_limits(job())
    }

    /// The local factor of an effective motive, which is what L_v has beside L_∞.
    pub(crate) fn local_polynomial(&self, place: &Place, options: &Options) -> Result<LPolynomial> {
        Ok(LPolynomial::new(place, options, self.omitted_factor(place, options)?))
    }

    fn omitted_factor(&self, place: &Place, options: &Options) -> Result<PolynomialInT<Poly>> {
        if place.prime().is_none() {
            return Ok(PolynomialInT::one());
        }
        let prime = place.omitted_prime();
        let factor = self.local_factor_in(&ExtensionField::of_prime(self.field(), prime.to_vec()), options)?;
        let numerators: PolynomialInT<Poly> =
            factor.coefficients().iter().map(|c| c.numerator().coefficients().to_vec()).collect();
        Ok(numerators.inflated(place.root_degree()))
    }

    /// The plans for L_∞, unless they are past `max_operations`, a limit or the memory.
    pub(crate) fn exact_plans<'a>(
        &'a self,
        infinity: &'a Place,
        max_operations: f64,
        options: &'a Options,
    ) -> Result<Vec<Plan<'a>>> {
        check_fields(self, infinity, options)?;
        options.refuse_goss("an L-polynomial")?;
        let plans = self.plans(infinity, Target::Exact, options)?;
        let operations: f64 = plans.iter().map(Plan::operations).sum();
        if operations > max_operations {
            refuse!(TooLarge, "the L-polynomial would take about {operations:.1e} operations");
        }
        check_size(&plans, options)?;
        Ok(plans)
    }

    /// L_v = L_∞·P_v, where L_∞ is the product over the summands.
    fn lpolynomial_within(&self, place: &Place, max_operations: f64, options: &Options) -> Result<LPolynomial> {
        let _limit = options.memory_scope();
        let infinity = Place::infinity(place.field())?;
        let plans = self.exact_plans(&infinity, max_operations, options)?;
        let mut product = self.omitted_factor(place, options)?;
        let _expected = announce(&plans, options, options)?;
        for plan in &plans {
            let factor: PolynomialInT<Poly> =
                run(plan, options, options)?.iter().map(Series::to_polynomial).collect::<Result<_>>()?;
            product = product.mul(place.field(), &factor.trimmed());
        }
        Ok(LPolynomial::new(place, options, product))
    }
}

/// Refuses a polynomial that is past the limit, or whose runs or whose list of codes would lack memory.
fn check_size(plans: &[Plan], options: &Options) -> Result<()> {
    let terms: usize = plans.iter().map(Plan::terms).sum();
    let t_degree: usize = plans.iter().map(|plan| plan.method.precision()).sum();
    let codes = terms as f64 * t_degree as f64;
    if plans.len() > 1 {
        limits::check("the size of the L-polynomial", codes, 8 * MAX_COEFFICIENTS)?;
    }
    // A single run checks its own memory, but a refusal should state the higher of the two needs.
    let result = memory::spare(codes * size_of::<u64>() as f64, 0.0, options.max_memory);
    if plans.len() > 1 || result.is_err() {
        for plan in plans {
            check_run(plan, options, options)?;
        }
    }
    result.map(drop)
}
