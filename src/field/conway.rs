//! Conway polynomials, found from their definition.

use super::integers::prime_divisors;
use super::{Field, dense, digits_of};
use num_integer::Integer;

/// A search that is expected to take more operations in F_p than this is not started.
const MAX_OPERATIONS: f64 = 4e9;

/// One that has tried this many times the expected candidates is given up.
const PATIENCE: f64 = 200.0;

/// The first primitive polynomial of this degree, in Conway's order, whose root has the roots of the Conway
/// polynomials of the subfields as its norms. `None` if it is out of reach, which no field up to 2^16 is.
pub(super) fn conway_polynomial(prime_field: &impl Field<Element = u64>, degree: u32) -> Option<Vec<u64>> {
    let p = prime_field.characteristic();
    let units = p.pow(degree) - 1;
    let primes = prime_divisors(units);
    if degree == 1 {
        let root = (1..p).find(|g| primes.iter().all(|l| prime_field.pow(g, units / l) != 1))?;
        return Some(vec![prime_field.neg(&root), 1]);
    }
    let subfield_degrees: Vec<u32> = prime_divisors(degree.into()).into_iter().map(|l| degree / l as u32).collect();
    // The norms fix the root's logarithm modulo this. One norm is the constant term, which is not searched for.
    let fixed = subfield_degrees.iter().fold(1, |lcm: u64, &d| lcm.lcm(&(p.pow(d) - 1)));
    let largest_subfield = f64::from(subfield_degrees[0]);
    let expected = (fixed / (p - 1)) as f64 * f64::from(degree) / largest_subfield;
    if expected * f64::from(degree + 4).powi(2) * f64::from(units.ilog2()) > MAX_OPERATIONS {
        return None;
    }
    let mut subfields = Vec::new();
    for d in subfield_degrees {
        subfields.push((units / (p.pow(d) - 1), conway_polynomial(prime_field, d)?));
    }
    let norm = prime_field.neg(&conway_polynomial(prime_field, 1)?[0]);
    let candidate = |index: u64| {
        let signed = |(digit, i): (u64, u32)| if (degree - i) % 2 == 1 { prime_field.neg(&digit) } else { digit };
        [norm].into_iter().chain(digits_of(index, p)).zip(0..degree).map(signed).chain([1]).collect::<Vec<u64>>()
    };
    let qualifies = |f: &Vec<u64>| {
        let root_power = |exponent| dense::pow_mod(prime_field, &[0, 1], exponent, f);
        dense::is_irreducible(prime_field, f)
            && subfields.iter().all(|(cofactor, g)| vanishes(prime_field, g, &root_power(*cofactor), f))
            && primes.iter().all(|l| root_power(units / l) != [1])
    };
    (0..(PATIENCE * expected) as u64).map(candidate).find(qualifies)
}

/// Whether g(x) ≡ 0 modulo f.
fn vanishes(field: &impl Field<Element = u64>, g: &[u64], x: &[u64], f: &[u64]) -> bool {
    let mut value = Vec::new();
    for &coefficient in g.iter().rev() {
        value = dense::add(field, &dense::mul_mod(field, &value, x, f), &[coefficient]);
    }
    value.is_empty()
}
