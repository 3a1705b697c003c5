//! D, the polynomial in T and u that clears the denominator of 1 − Σ Y_n·T^n, and products and quotients with it.

use super::factors::{digits_of_local_factor, nucleus_factor};
use crate::backend::RingFamily;
use crate::error::{Result, refuse};
use crate::field::{Binomials, Field};
use crate::lseries::problem::statement::Problem;
use crate::lseries::recurrence::at_one_plan::AtOnePlan;
use crate::lseries::recurrence::sparse::{Sparse, SparseIn, quotients};
use crate::lseries::recurrence::steps::setting::Setting;
use crate::lseries::recurrence::steps::step::Recurrence;
use crate::lseries::rings::expansion::{Completion, Scalar};
use crate::lseries::rings::in_capital_t;
use crate::poly::PolynomialInT;
use crate::series::{Combination, Multiple, Multiplier, SeriesRing};
use crate::tuning::{MULTIPLES_PER_DOT, SPARSE_DIVISOR_TERMS, TERNARY_DIVISOR_PRECISION};

/// det(1 − T·A_0), times P_v at a finite place, times the factor that makes the coefficients polynomials in u without a common
/// zero at u = 0. That factor is D(0). All is exact.
pub(crate) struct ShortPolynomial<C> {
    /// The digits of the coefficients of T^0, T^1, ….
    pub in_capital_t: Vec<Vec<C>>,
    /// The order δ of D at T = 1.
    pub order_at_one: usize,
    /// The digits of the coefficients of ε^δ, ε^(δ+1), …, as far as they are needed.
    pub in_epsilon: Vec<Vec<C>>,
}

pub(crate) fn short_polynomial<F: RingFamily>(
    problem: &Problem,
    plan: &AtOnePlan,
    completion: &Completion<F>,
    setting: &Setting<F>,
    recurrence: &dyn Recurrence<F::Ring>,
    outer: &Multiplier<F::Ring>,
) -> Result<ShortPolynomial<Scalar<F>>> {
    let sizes = &plan.recurrence;
    let ring = completion.rings.ring(plan.short_digits, sizes.rank + 1)?;
    let mut product = PolynomialInT(vec![ring.one()]);
    if sizes.nucleus_len > 0 {
        // At infinity the determinant is in U = u^(−k)·T.
        let k = problem.pole_growth;
        let highest_pole = k.max(0) * (sizes.rank * sizes.nucleus_len) as i64;
        product.0.clear();
        for term in nucleus_factor(sizes, recurrence, completion.rings, outer)? {
            product.0.push(ring.shift_up(ring.series(&term.digits), (highest_pole - k * term.degree as i64) as usize));
        }
    }
    if problem.place.prime().is_some() {
        // v(t)^(r·h)·P_v = det(v(t)^h − T^d·Frobenius).
        let prime = ring.series(&completion.expand(problem.place.omitted_prime(), 0, plan.short_digits)?);
        let twisted = ring.pow(&prime, sizes.twist);
        let mut local = Vec::new();
        for (n, digits) in
            digits_of_local_factor(problem, sizes, completion, &setting.conjugates, outer.monitor)?.iter().enumerate()
        {
            local.push(ring.mul(&ring.series(digits), &ring.pow(&twisted, (sizes.rank - n) as u64)));
        }
        product = in_capital_t::multiply(&outer.with_ring(&ring), product, PolynomialInT(local), sizes.scaling.period)?;
    }
    let content = product.iter().map(|c| ring.valuation(c)).min().unwrap_or(0);
    let product: Vec<_> = product.0.into_iter().map(|c| ring.shift_down(c, content)).collect();

    let binomials = Binomials::of(problem.place.field());
    let at_one = |j: usize| {
        let term = |(n, c)| Multiple::new(completion.field.of_code(binomials.get(n as u64, j as u64)), 0, c);
        ring.combinations(&[product.iter().enumerate().map(term).collect()]).remove(0)
    };
    let Some(order_at_one) = (0..product.len()).find(|&j| ring.valuation(&at_one(j)) < ring.precision()) else {
        refuse!(Internal, "the short factors of the recurrence are zero");
    };
    Ok(ShortPolynomial {
        in_capital_t: product.iter().map(|c| ring.coefficients(c)).collect(),
        order_at_one,
        in_epsilon: (0..plan.count).map(|j| ring.coefficients(&at_one(order_at_one + j))).collect(),
    })
}

/// sum + short·long.
pub(crate) fn plus_product<R: SeriesRing>(
    ring: &R,
    sum: &R::Element,
    short: &SparseIn<R>,
    long: &R::Element,
) -> R::Element {
    if short.len() * ring.field().degree() > MULTIPLES_PER_DOT {
        return ring.add(sum, &ring.mul(&short.to_series(ring), long));
    }
    let terms: Combination<R> = short.times(0, long).chain([Multiple::new(ring.field().one(), 0, sum)]).collect();
    ring.combinations(&[terms]).remove(0)
}

/// A polynomial u^valuation·unit that long series are divided by.
pub(crate) struct Divisor<R: SeriesRing> {
    pub valuation: usize,
    unit: SparseIn<R>,
    /// Of a unit with many terms.
    inverse: Option<R::Element>,
}

impl<R: SeriesRing> Divisor<R> {
    /// Some digit is not zero.
    pub fn new(ring: &R, digits: &[<R::Field as Field>::Element]) -> Self {
        let valuation = digits.iter().take_while(|digit| ring.field().is_zero(digit)).count();
        let unit = Sparse::from_digits(ring.field(), digits[valuation..].to_vec());
        let is_ternary = ring.field().characteristic() == 3 && ring.precision() >= TERNARY_DIVISOR_PRECISION;
        let inverse = (unit.len() > SPARSE_DIVISOR_TERMS[usize::from(is_ternary)])
            .then(|| ring.inverse(&unit.to_series(ring)))
            .flatten();
        Self { valuation, unit, inverse }
    }

    /// The dividend over the unit.
    pub fn divide(&self, ring: &R, dividend: R::Element) -> R::Element {
        match &self.inverse {
            Some(inverse) => ring.mul(&dividend, inverse),
            None => quotients(ring, vec![dividend], &self.unit, 1).remove(0),
        }
    }
}
