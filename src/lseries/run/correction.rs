//! From the series of the first model to the L-series, which is that of the maximal model:
//!
//! L = (series of the first model)·Π P_𝔭(first model)/Π P_𝔭(maximal model),
//!
//! over the primes 𝔭 ≠ v at which the two differ. In the variable U, each factor is integral with constant term 1. So
//! the division is one of power series, and loses no precision.

use crate::backend::RingFamily;
use crate::error::{Result, refuse};
use crate::field::{Field, power};
use crate::lseries::problem::exponents::Exponents;
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::expansion::{Completion, Element};
use crate::lseries::rings::in_capital_t;
use crate::motive::NonMaximalPrime;
use crate::poly::{Poly, PolynomialInT};
use crate::series::{Multiplier, SeriesRing};

/// The terms of L that the problem needs, from the series of its model.
pub(crate) fn apply<F: RingFamily>(
    problem: &Problem,
    completion: &Completion<F>,
    multiplier: &Multiplier<F::Ring>,
    mut series: PolynomialInT<Element<F>>,
) -> Result<PolynomialInT<Element<F>>> {
    let ring = multiplier.ring;
    let mut divisors = Vec::new();
    for prime in &problem.corrected_primes {
        let [first, maximal] = local_factors(problem, completion, multiplier, prime)?;
        series = in_capital_t::multiply(multiplier, series, first, prime.degree())?;
        divisors.push(maximal);
    }
    // Modulo u^N the quotient may have terms past the product's last, so only the precision theorem tells where it ends.
    series.0.resize(problem.working.terms, ring.zero());
    for (divisor, prime) in divisors.into_iter().zip(&problem.corrected_primes) {
        series = in_capital_t::divide(multiplier, series, divisor, prime.degree())?;
    }
    Ok(series)
}

/// What the correction multiplies the special value by, for k ≤ 0. It is `None` unless each divisor is a unit at T = 1.
pub(crate) fn at_one<F: RingFamily>(
    problem: &Problem,
    completion: &Completion<F>,
    multiplier: &Multiplier<F::Ring>,
) -> Result<Option<Element<F>>> {
    let ring = multiplier.ring;
    let mut product = ring.one();
    for prime in &problem.corrected_primes {
        // At T = 1, U is u^(−k).
        let step = prime.degree() * problem.pole_growth.unsigned_abs() as usize;
        let value = |factor: PolynomialInT<Element<F>>| {
            factor.iter().rfold(ring.zero(), |sum, c| ring.add(&ring.shift_up(sum, step), c))
        };
        let [first, maximal] = local_factors(problem, completion, multiplier, prime)?.map(value);
        let Some(inverse) = ring.inverse(&maximal) else { return Ok(None) };
        product = ring.mul(&product, &ring.mul(&first, &inverse));
    }
    Ok(Some(product))
}

/// P_𝔭 of the first model and of the maximal one.
fn local_factors<F: RingFamily>(
    problem: &Problem,
    completion: &Completion<F>,
    multiplier: &Multiplier<F::Ring>,
    prime: &NonMaximalPrime,
) -> Result<[PolynomialInT<Element<F>>; 2]> {
    let ring = multiplier.ring;
    let exponents = Exponents::new(problem.place, problem.twist, problem.goss, problem.working.digits)?;
    let determinants = prime.determinants(multiplier.monitor)?;
    let mut twist_factor = twist_factor(completion, ring, prime, &exponents)?;
    if let Some(character) = problem.character {
        twist_factor = ring.mul(&twist_factor, &ring.series(&completion.embed(vec![character.at(prime.prime())])));
    }
    let factor = |determinant| local_factor(problem, completion, ring, prime, determinant, &twist_factor);
    Ok([factor(&determinants.first)?, factor(&determinants.maximal)?])
}

/// 𝔭(t)^E·𝔭(a)^W, or at infinity (u^(deg 𝔭)·𝔭(t))^E: what the twist multiplies U^(deg 𝔭) by.
fn twist_factor<F: RingFamily>(
    completion: &Completion<F>,
    ring: &F::Ring,
    prime: &NonMaximalPrime,
    exponents: &Exponents,
) -> Result<Element<F>> {
    let field = completion.field;
    let digits = completion.expand(prime.prime(), prime.degree(), ring.precision())?;
    let mut residue_power = field.one();
    for &digit in exponents.of_residue.iter().rev() {
        let shifted = field.pow(&residue_power, completion.place.q());
        residue_power = field.mul(&shifted, &field.pow(&digits[0], digit));
    }
    let series_power = power(ring.one(), &ring.series(&digits), exponents.of_series, |x, y| ring.mul(x, y));
    Ok(ring.mul(&series_power, &ring.series(&[residue_power])))
}

/// P_𝔭 as a polynomial in U^(deg 𝔭), from the `determinant` of Frobenius without the twist.
fn local_factor<F: RingFamily>(
    problem: &Problem,
    completion: &Completion<F>,
    ring: &F::Ring,
    prime: &NonMaximalPrime,
    determinant: &PolynomialInT<Poly>,
    twist_factor: &Element<F>,
) -> Result<PolynomialInT<Element<F>>> {
    let mut factor = Vec::new();
    let mut twist_power = ring.one();
    for (n, coefficient) in determinant.iter().enumerate() {
        // At infinity, each of the n·deg 𝔭 conjugates of Φ in this coefficient is scaled by u^(d_t).
        let scale = n * prime.degree() * problem.model.degrees.t;
        if coefficient.len() > scale + 1 {
            refuse!(Internal, "a local factor is not integral at infinity");
        }
        let digits = completion.expand(coefficient, scale, ring.precision())?;
        factor.push(ring.mul(&ring.series(&digits), &twist_power));
        twist_power = ring.mul(&twist_power, twist_factor);
    }
    Ok(PolynomialInT(factor))
}
