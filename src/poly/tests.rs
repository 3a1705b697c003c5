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

/// The numbers of fields fill no word, a word and a bit, and more than a vector.
#[test]
fn residue_fields_side_by_side_match_each_extension_field() {
    use crate::backend::native::{Cpu, InstructionSet, ResidueFields};
    let cases =
        [(2, 2, 1), (2, 14, 600), (3, 2, 3), (3, 9, 577), (4, 5, 65), (8, 3, 70), (27, 4, 130), (5, 7, 37), (49, 3, 5)];
    for (q, degree, count) in cases.into_iter().chain([(41, 12, 33), (43, 12, 9), (251, 2, 40), (251 * 251, 3, 9)]) {
        let field = FiniteField::new(q).unwrap();
        let mut rng = ChaCha8Rng::seed_from_u64(q);
        let candidates = std::iter::repeat_with(|| random(&field, degree, &mut rng));
        let primes: Vec<_> = candidates.filter(|f| factor::is_irreducible(&field, f)).take(count).collect();
        let plain: Vec<_> = primes.iter().map(|prime| ExtensionField::of_prime(&field, prime.clone())).collect();
        // The largest digits fill the sums the most.
        let mut code = |i: usize| if i.is_multiple_of(3) { q - 1 } else { rng.random_range(0..q) };
        let [x, y, short]: [Vec<Poly>; 3] =
            [degree, degree, 1].map(|len| (0..count).map(|i| (0..len).map(|_| code(i)).collect()).collect());
        for &set in InstructionSet::available() {
            let fields = ResidueFields::new(
                &field,
                Cpu::new(set).unwrap(),
                &primes.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            );
            let packed =
                |codes: &[Poly]| fields.element(&codes.iter().map(Vec::as_slice).collect::<Vec<_>>(), codes[0].len());
            let check = |name: &str, found, expected: &dyn Fn(&ExtensionField, [Poly; 3]) -> Poly| {
                let mut values: Vec<Poly> = Vec::new();
                for (i, plain) in plain.iter().enumerate() {
                    values.push(expected(plain, [&x, &y, &short].map(|codes| trimmed(&field, codes[i].clone()))));
                    values[i].resize(degree, 0);
                }
                // One value is made wrong, which shows that a difference is seen, and where.
                values[count / 2][degree - 1] = field.add(&values[count / 2][degree - 1], &(q - 1));
                let are_equal = fields.are_zero(&fields.sub(&found, &packed(&values)));
                assert!(are_equal.into_iter().eq((0..count).map(|i| i != count / 2)), "{name} over {field}, {set:?}");
            };
            let [a, b, c] = [&x, &y, &short].map(|codes| packed(codes));
            let minus_one = field.characteristic() - 1;
            check("a sum", fields.plus_multiple(&c, &a, minus_one), &|f, [a, _, c]| f.sub(&c, &a));
            check("a constant", fields.add(&a, &fields.constant(q - 1)), &|f, [a, _, _]| f.add(&a, &vec![q - 1]));
            check("a dot product", fields.dot(&[(&a, &b), (&c, &a), (&b, &b)]), &|f, [a, b, c]| {
                f.add(&f.mul(&f.add(&a, &b), &b), &f.mul(&c, &a))
            });
            check("a power", fields.pow(&a, 11), &|f, [a, _, _]| f.pow(&a, 11));
            check("Frobenius", fields.frobenius(&b), &|f, [_, b, _]| f.pow(&b, q));
            check("a conjugate", fields.conjugates().remove(1), &|f, _| f.pow(&vec![0, 1], q));
        }
    }
}

/// Without a sieve, the degree 6 has products of primes of the degrees 1, 2 and 3, in which a has the order of a generator.
#[test]
fn the_test_of_irreducibility_side_by_side_matches_the_plain_one() {
    use crate::backend::native::{Cpu, ResidueFields};
    for (q, degree) in [(2, 2), (2, 6), (2, 12), (3, 6), (3, 7), (4, 4), (5, 4), (9, 3)] {
        let field = FiniteField::new(q).unwrap();
        let all: Vec<_> = monic_polynomials(q, degree).collect();
        let fields = ResidueFields::new(&field, Cpu::best(), &all.iter().map(Vec::as_slice).collect::<Vec<_>>());
        assert!(
            fields.are_irreducible(0).into_iter().eq(all.iter().map(|f| dense::is_irreducible(&field, f))),
            "{field}"
        );
    }
}
