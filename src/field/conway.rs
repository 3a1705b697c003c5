//! Conway polynomials, found from their definition.

use super::prime::prime_divisors;
use super::{Field, dense, digits_of};

/// The first primitive polynomial of this degree, in Conway's order, whose root has the roots of the Conway
/// polynomials of the subfields as its norms. The field has at most 2^16 elements, so the search is short.
pub(super) fn conway_polynomial(prime_field: &impl Field<Element = u64>, degree: u32) -> Vec<u64> {
    let p = prime_field.characteristic();
    let units = p.pow(degree) - 1;
    let primes = prime_divisors(units);
    let subfields: Vec<_> = prime_divisors(degree.into())
        .into_iter()
        .map(|l| degree / l as u32)
        .map(|d| (units / (p.pow(d) - 1), conway_polynomial(prime_field, d)))
        .collect();
    let candidate = |index: u64| {
        let signed = |(digit, i): (u64, u32)| if (degree - i) % 2 == 1 { prime_field.neg(&digit) } else { digit };
        digits_of(index, p).zip(0..degree).map(signed).chain([1]).collect::<Vec<u64>>()
    };
    let qualifies = |f: &Vec<u64>| {
        let root_power = |exponent| dense::pow_mod(prime_field, &[0, 1], exponent, f);
        let vanishes = |g: &[u64], x: &[u64]| {
            let step =
                |sum: Vec<u64>, c: &u64| dense::add(prime_field, &dense::mul_mod(prime_field, &sum, x, f), &[*c]);
            g.iter().rev().fold(Vec::new(), step).is_empty()
        };
        subfields.iter().all(|(cofactor, g)| vanishes(g, &root_power(*cofactor)))
            && root_power(units) == [1]
            && primes.iter().all(|l| root_power(units / l) != [1])
    };
    (0..=units).map(candidate).find(qualifies).expect("Conway polynomials exist")
}
