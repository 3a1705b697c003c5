//! The L-polynomial of an effective motive.

use super::plan::{Plan, check_fields};
use super::problem::Target;
use super::result::{ShiftedTerm, first_coefficient_at_one};
use super::run::{Output, announce, check_run, run};
use super::{LSeries, SpecialValue, ValuationBound, Variant};
use crate::completion::{Place, Series};
use crate::error::{ErrorKind, Result, refuse};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::{self, ExtensionField, Poly, Polynomial, PolynomialInT, RationalFunction};
use crate::resources::memory;

/// The operations that are spent to prove an order at a finite place, through the L-polynomial: about a minute.
pub(super) const MAX_PROOF_OPERATIONS: f64 = 1e11;

/// The L-series of an effective motive: a polynomial in T over F_q\[t\].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LPolynomial {
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) coefficients: Vec<Polynomial>,
}

/// The order of vanishing of an [`LPolynomial`] at T = 1, and the coefficient of (T − 1)^order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExactValue {
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) order: usize,
    pub(crate) value: Polynomial,
}

impl ExactValue {
    /// The order of vanishing.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The special value.
    pub fn value(&self) -> &Polynomial {
        &self.value
    }
}

impl LPolynomial {
    /// [`special_value`](Self::special_value), as a result that prints and is stored.
    pub fn exact_value(&self) -> ExactValue {
        let (order, value) = self.special_value();
        ExactValue { place: self.place.clone(), variant: self.variant.clone(), order, value }
    }

    /// The value at T = x, by Horner's rule.
    ///
    /// # Errors
    /// If x is over another field, or the value is past the limit on exact results.
    pub fn evaluate(&self, x: &RationalFunction) -> Result<RationalFunction> {
        let coefficients: Vec<_> = self.coefficients.iter().cloned().map(RationalFunction::from).collect();
        x.substituted_in(&coefficients, 1)
    }

    fn new(place: &Place, options: &Options, polynomial: PolynomialInT<Poly>) -> Self {
        let coefficients = polynomial.0.into_iter().map(|c| Polynomial::from_trimmed(place.field(), c)).collect();
        Self { place: place.clone(), variant: Variant::of(options), coefficients }
    }

    /// The place.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The coefficients of T^0, T^1, …, up to the last that is not zero.
    pub fn coefficients(&self) -> &[Polynomial] {
        &self.coefficients
    }

    /// The order of vanishing at T = 1, and the special value: the coefficient of (T − 1)^order.
    pub fn special_value(&self) -> (usize, Polynomial) {
        let mut terms = Vec::new();
        for (n, c) in self.coefficients.iter().enumerate() {
            terms.push(ShiftedTerm { n, shift: 0, digits: c.coefficients().iter().copied() });
        }
        let (order, value) = first_coefficient_at_one(self.place.field(), &terms);
        (order, Polynomial::from_trimmed(self.place.field(), value))
    }

    /// The same as a series. Its coefficients past the degree are zero, which is all that its bound says.
    pub(super) fn approximate_series(&self, precision: usize) -> Result<LSeries> {
        let expand = |c: &Polynomial| Series::of_fraction(&self.place, c.coefficients(), &[1], precision as i64);
        let coefficients = self.coefficients.iter().map(expand).collect::<Result<Vec<_>>>()?;
        let offset = self.coefficients.len() as u64 - 1;
        let bound = ValuationBound { q: self.place.q(), rank: 1, offset, pole_growth: 0 };
        Ok(LSeries::new(&self.place, self.variant.clone(), precision, coefficients, bound))
    }

    pub(super) fn approximate_value(&self, precision: usize) -> Result<SpecialValue> {
        let (order, value) = self.special_value();
        let value = Series::of_fraction(&self.place, value.coefficients(), &[1], precision as i64)?;
        Ok(SpecialValue { order, value, proved: true, variant: self.variant.clone() })
    }
}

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
    /// As that, or if the options cannot be met or the job is cancelled.
    pub fn lpolynomial_with(&self, place: &Place, options: &Options) -> Result<LPolynomial> {
        self.lpolynomial_within(place, f64::INFINITY, options)
    }

    /// The L-polynomial, for the proof of an order, unless that would take too long.
    pub(crate) fn lpolynomial_for_proof(&self, place: &Place, options: &Options) -> Result<Option<LPolynomial>> {
        self.lpolynomial_in_reach(place, MAX_PROOF_OPERATIONS, options)
    }

    /// `None` if there is no L-polynomial, or it is past `max_operations` or a limit. That is the same on every machine,
    /// and the caller's result shows it. Memory must decide no result, so its lack is an error.
    pub(super) fn lpolynomial_in_reach(
        &self,
        place: &Place,
        max_operations: f64,
        options: &Options,
    ) -> Result<Option<LPolynomial>> {
        self.if_in_reach(options, || self.lpolynomial_within(place, max_operations, options))
    }

    /// Runs a job that needs the L-polynomial, by the same rule.
    pub(super) fn if_in_reach<T>(&self, options: &Options, job: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        if !self.is_effective() || options.goss.is_some() {
            return Ok(None);
        }
        match job() {
            Err(error) if error.kind() == ErrorKind::TooLarge && !error.is_for_memory() => Ok(None),
            result => result.map(Some),
        }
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
        let mut numerators: PolynomialInT<Poly> =
            factor.coefficients().iter().map(|c| c.numerator().coefficients().to_vec()).collect();
        if let Some(character) = &options.character {
            let value = poly::trimmed(place.field(), vec![character.at(prime)]);
            numerators = numerators.rescaled(place.field(), &value, 1).trimmed();
        }
        Ok(numerators.inflated(place.root_degree()))
    }

    /// The plans for L_∞, unless they are past `max_operations`, a limit or the memory.
    pub(super) fn exact_plans<'a>(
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
        let _expected = announce(&plans, Output::Coefficients, options, options)?;
        for plan in &plans {
            let factor: PolynomialInT<Poly> =
                run(plan, Output::Coefficients, options, options)?.iter().map(in_t).collect();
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
            check_run(plan, Output::Coefficients, options, options)?;
        }
    }
    result.map(drop)
}

/// The polynomial in t = 1/u that a series at infinity without positive exponents is.
fn in_t(a: &Series) -> Poly {
    if a.is_zero() {
        return Vec::new();
    }
    let mut codes = a.codes();
    codes.resize((1 - a.valuation()) as usize, 0);
    codes.reverse();
    codes
}
