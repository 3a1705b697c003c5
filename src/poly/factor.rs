//! Squarefree decomposition and factoring over F_q.

use super::{Composer, Modulus, Poly, add, derivative, gcd, monic, mul, pow, quotient, scale, sub, trimmed};
use crate::error::Result;
use crate::field::{Field, FiniteField, dense};
use crate::limits::{self, MAX_FACTORED_DEGREE};
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// Coprime squarefree monic parts and their multiplicities, whose product is f up to a constant.
pub(crate) fn squarefree(field: &FiniteField, f: &[u64]) -> Vec<(Poly, usize)> {
    if f.len() <= 1 {
        return Vec::new();
    }
    // Yun's algorithm sees the multiplicities mod p. What it leaves is a p-th power.
    let f = monic(field, f);
    let p = field.characteristic();
    let slope = derivative(field, &f);
    let mut power = gcd(field, &f, &slope);
    if power.len() == 1 {
        return vec![(f, 1)];
    }
    let mut rest = quotient(field, &f, &power);
    let mut weighted = quotient(field, &slope, &power);
    let mut parts = Vec::new();
    let mut multiplicity = 0;
    while rest.len() > 1 {
        // With `rest` the product of the parts f_i of the multiplicities m_i above m, `weighted` is rest·Σ (m_i − m)·f_i′/f_i. If that
        // is a multiple of the derivative of `rest`, only one multiplicity is left, and those before it need no gcd.
        let slope = derivative(field, &rest);
        let ratio = weighted.last().zip(field.inverse(&slope[slope.len() - 1])).map_or(0, |(a, b)| field.mul(a, &b));
        let step = if (2..p).contains(&ratio) && weighted == scale(field, &slope, &ratio) { ratio } else { 1 };
        weighted = dense::add_multiple(field, &weighted, &slope, &field.neg(&step));
        multiplicity += step as usize;
        let part = gcd(field, &rest, &weighted);
        if part.len() > 1 {
            (rest, weighted) = (quotient(field, &rest, &part), quotient(field, &weighted, &part));
            power = quotient(field, &power, &pow(field, &part, multiplicity as u64 - 1));
            parts.push((part, multiplicity));
        }
    }
    let root = memory::collected(power.iter().step_by(p as usize).map(|c| field.pow(c, field.order() / p)));
    let mut merged = Vec::new();
    for (mut inner, times) in squarefree(field, &root) {
        for (part, multiplicity) in &mut parts {
            let common = gcd(field, part, &inner);
            (*part, inner) = (quotient(field, part, &common), quotient(field, &inner, &common));
            merged.push((common, *multiplicity + times * p as usize));
        }
        merged.push((inner, times * p as usize));
    }
    parts.into_iter().chain(merged).filter(|(part, _)| part.len() > 1).collect()
}

/// The primes that divide f at least `least` times, with their multiplicities, by degree and then as lists.
pub(crate) fn primes_dividing(
    field: &FiniteField,
    f: &[u64],
    least: usize,
    monitor: &Monitor,
) -> Result<Vec<(Poly, usize)>> {
    let mut factors = Vec::new();
    if f.len() <= least {
        return Ok(factors);
    }
    for (part, multiplicity) in squarefree(field, f).into_iter().filter(|part| part.1 >= least) {
        limits::check("the degree of a polynomial to factor", (part.len() - 1) as f64, MAX_FACTORED_DEGREE)?;
        let mut primes = Vec::new();
        for (product, degree) in distinct_degrees(field, part, false, monitor)? {
            equal_degrees(field, product, degree, &mut primes, monitor)?;
        }
        factors.extend(primes.into_iter().map(|prime| (prime, multiplicity)));
    }
    factors.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
    Ok(factors)
}

pub(crate) fn is_irreducible(field: &FiniteField, f: &[u64]) -> bool {
    if f.len() <= 32 {
        return dense::is_irreducible(field, f);
    }
    let first = distinct_degrees(field, monic(field, f), true, &Monitor::default());
    first.is_ok_and(|parts| parts[0].1 == f.len() - 1)
}

/// The products of the primes of each degree in a squarefree f, by Kaltofen and Shoup's baby and giant steps.
/// With `first_only` it stops at the least degree, and then f need not be squarefree.
fn distinct_degrees(field: &FiniteField, f: Poly, first_only: bool, monitor: &Monitor) -> Result<Vec<(Poly, usize)>> {
    if f.len() == 2 {
        return Ok(vec![(f, 1)]);
    }
    let total = f.len() / 2;
    let stride = total.isqrt();
    let mut modulus = Modulus::new(field, f.clone());
    let mut babies = Vec::new();
    let mut giant = vec![0, 1];
    // At a high degree a single step takes a tenth of a second, so each may be cancelled.
    let check = || if total > 64 { monitor.check() } else { Ok(()) };
    for _ in 0..stride {
        check()?;
        let next = modulus.frobenius(&giant);
        babies.push(std::mem::replace(&mut giant, next));
    }
    let whole = modulus.clone();
    let composer = Composer::new(&whole, &giant, stride);
    let mut parts = Vec::new();
    let mut rest = f;
    let mut covered = 0;
    while 2 * (covered + 1) < rest.len() {
        if total > 64 {
            monitor.report("factoring", covered, total)?;
        }
        let reduced = modulus.reduce(&giant);
        let differences: Vec<_> = babies.iter().rev().map(|baby| sub(field, &reduced, baby)).collect();
        let mut product = vec![1];
        for difference in &differences {
            check()?;
            product = modulus.mul(&product, difference);
        }
        let mut found = gcd(field, &rest, &product);
        if found.len() > 1 {
            rest = quotient(field, &rest, &found);
            for (degree, difference) in (covered + 1..).zip(&differences) {
                check()?;
                let part = gcd(field, &found, difference);
                if part.len() > 1 {
                    found = quotient(field, &found, &part);
                    parts.push((part, degree));
                }
            }
            if first_only || rest.len() == 1 {
                return Ok(parts);
            }
            modulus = Modulus::new(field, rest.clone());
            for baby in babies.iter_mut() {
                *baby = modulus.reduce(baby);
            }
        }
        (giant, covered) = (composer.apply(&giant), covered + stride);
    }
    let degree = rest.len() - 1;
    parts.push((rest, degree));
    Ok(parts)
}

/// Cantor and Zassenhaus's splitting of a product of primes of one degree.
fn equal_degrees(field: &FiniteField, f: Poly, degree: usize, primes: &mut Vec<Poly>, monitor: &Monitor) -> Result<()> {
    if f.len() == degree + 1 {
        primes.push(f);
        return Ok(());
    }
    let modulus = Modulus::new(field, f.clone());
    let mut rng = ChaCha8Rng::seed_from_u64(f.len() as u64);
    let conjugate_sum = |a: Poly, count: usize, exponent: u64| {
        (1..count).fold(a.clone(), |sum, _| add(field, &modulus.pow(&sum, exponent), &a))
    };
    loop {
        monitor.check()?;
        let random = trimmed(field, (1..f.len()).map(|_| rng.random_range(0..field.order())).collect());
        let trace = conjugate_sum(random, degree, field.order());
        let splitter = match field.characteristic() {
            2 => conjugate_sum(trace, field.degree(), 2),
            _ => sub(field, &modulus.pow(&trace, field.order() / 2), &[1]),
        };
        let divisor = gcd(field, &f, &splitter);
        if divisor.len() > 1 && divisor.len() < f.len() {
            equal_degrees(field, quotient(field, &f, &divisor), degree, primes, monitor)?;
            return equal_degrees(field, divisor, degree, primes, monitor);
        }
    }
}

/// Π part^exponent(multiplicity) over the squarefree parts of f.
pub(crate) fn with_multiplicities(field: &FiniteField, f: &[u64], exponent: impl Fn(usize) -> usize) -> Poly {
    squarefree(field, f)
        .iter()
        .fold(vec![1], |product, (part, m)| mul(field, &product, &pow(field, part, exponent(*m) as u64)))
}
