//! The fast routines against their plain twins.

use super::*;
use crate::field::{Field, FiniteField, dense};
use crate::resources::monitor::Monitor;
use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn cases() -> impl Iterator<Item = (FiniteField, ChaCha8Rng)> {
    [2, 3, 4, 9, 101, 65521].into_iter().map(|q| (FiniteField::new(q).unwrap(), ChaCha8Rng::seed_from_u64(q)))
}

fn random(field: &FiniteField, degree: usize, rng: &mut ChaCha8Rng) -> Poly {
    (0..degree).map(|_| rng.random_range(0..field.order())).chain([1]).collect()
}

#[test]
fn products_quotients_and_gcds_match_the_schoolbook() {
    for (field, mut rng) in cases() {
        for (m, n, common) in [(0, 5, 0), (23, 24, 1), (200, 63, 64), (700, 699, 30), (1500, 900, 400), (600, 600, 0)] {
            let [a, b, c] = [m, n, common].map(|degree| random(&field, degree, &mut rng));
            assert_eq!(mul(&field, &a, &b), dense::mul(&field, &a, &b));
            assert_eq!(div_rem(&field, &a, &b), dense::div_rem(&field, a.clone(), &b));
            assert_eq!(Modulus::new(&field, b.clone()).reduce(&a), dense::div_rem(&field, a.clone(), &b).1);
            let a = mul(&field, &a, &c);
            let b = mul(&field, &b, &c);
            assert_eq!(gcd(&field, &a, &b), dense::gcd(&field, a, b));
        }
    }
}

#[test]
fn taylor_shifts_and_compositions_match_horner() {
    for (field, mut rng) in cases() {
        let [a, inner, f] = [400, 60, 90].map(|degree| random(&field, degree, &mut rng));
        let horner = |x: &[u64], f: &[u64]| {
            a.iter().rev().fold(vec![], |sum, c| add(&field, &dense::mul_mod(&field, &sum, x, f), &[*c]))
        };
        let shift = field.order() - 1;
        assert_eq!(taylor_shift(&field, &a, shift), horner(&[shift, 1], &inflate(&[0, 1], 500)));
        assert_eq!(Composer::new(&Modulus::new(&field, f.clone()), &inner, 1).apply(&a), horner(&inner, &f));
    }
}

#[test]
fn factors_are_prime_distinct_and_multiply_back() {
    for (field, mut rng) in cases() {
        let p = field.characteristic().min(101);
        for degree in [1, 2, 9, 40, 150] {
            let parts = [(degree, 1), (3, 2), (2, p), (2, p + 1), (1, 2 * p)];
            let f =
                parts.iter().fold(vec![1], |f, &(d, m)| mul(&field, &f, &pow(&field, &random(&field, d, &mut rng), m)));
            let factors = factor::primes_dividing(&field, &f, 1, &Monitor::default()).unwrap();
            assert!(factors.windows(2).all(|pair| pair[0].0 != pair[1].0));
            for (prime, times) in &factors {
                assert!(dense::is_irreducible(&field, prime) && factor::is_irreducible(&field, prime));
                assert!(!factor::is_irreducible(&field, &mul(&field, prime, prime)));
                assert_eq!(remove_factor(&field, &f, prime).0, *times);
            }
            assert_eq!(
                factors.iter().fold(vec![1], |f, (prime, m)| mul(&field, &f, &pow(&field, prime, *m as u64))),
                f
            );
        }
    }
}

#[test]
fn a_substitution_for_t_matches_horners_rule() {
    for (field, mut rng) in cases() {
        for len in [0, 1, 2, 7, 64, 101] {
            let coefficients: Vec<_> = (0..len).map(|i| random(&field, i % 5, &mut rng)).collect();
            let value = random(&field, 2, &mut rng);
            let step = |sum: Poly, c: &Poly| add(&field, &dense::mul(&field, &sum, &value), c);
            let expected = coefficients.iter().rev().fold(Vec::new(), step);
            assert_eq!(Bivariate::new(coefficients).at_t(&field, &value), expected);
        }
    }
}

/// A gap between two multiplicities is crossed in one step.
#[test]
fn squarefree_parts_have_their_multiplicities() {
    let field = FiniteField::new(101).unwrap();
    for multiplicities in [&[48][..], &[1, 48], &[2, 3, 100], &[7, 108], &[100, 101, 250]] {
        let parts: Vec<_> = (0..).zip(multiplicities).map(|(c, &m)| (vec![c, 1], m)).collect();
        let f = parts.iter().fold(vec![1], |f, (part, m)| mul(&field, &f, &pow(&field, part, *m as u64)));
        let mut found = factor::squarefree(&field, &f);
        found.sort();
        assert_eq!(found, parts);
    }
}

/// The moduli are on both sides of the largest that the kernels for small primes take.
#[test]
fn series_over_an_extension_satisfy_the_axioms() {
    for (q, degree, precision) in
        [(2, 70, 5), (3, 5, 40), (3, 33, 9), (4, 6, 30), (8, 11, 12), (9, 20, 9), (7937, 16, 4), (65521, 3, 50)]
    {
        let field = FiniteField::new(q).unwrap();
        let mut rng = ChaCha8Rng::seed_from_u64(q);
        let mut candidates = std::iter::repeat_with(|| random(&field, degree, &mut rng));
        let prime = candidates.find(|f| factor::is_irreducible(&field, f)).unwrap();
        let extension = ExtensionField::new(&Polynomial::new(&field, &prime).unwrap()).unwrap();
        for terms in [1, 100] {
            crate::axioms::check_ring(&TruncatedRing::new(&extension, precision, terms), 1, &mut rng);
        }
    }
}
