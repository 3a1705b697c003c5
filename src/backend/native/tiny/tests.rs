//! The suite of `SeriesRing`, which the integration tests cannot run on this private ring.

use super::*;
use crate::field::presentation::Presentation;
use crate::{Field, FiniteField, SeriesRing, axioms, charpoly};
use rand::{RngExt, SeedableRng};

/// Every precision that there is a ring for, over fields up to the edges of the slots.
fn rings() -> impl Iterator<Item = TinyRing> {
    let base = FiniteField::new(961).unwrap();
    let quadratic = (1..).find_map(|c| base.extension(&[c, 0, 1]).ok());
    let fields = [2, 4, 16, 3, 9, 27, 81, 5, 625, 31, 29_791, 89, 181, 251].map(|q| FiniteField::new(q).unwrap());
    fields.into_iter().chain(quadratic).flat_map(|field| (1..=17).filter_map(move |n| TinyRing::new(&field, n)))
}

#[test]
fn tiny_rings_satisfy_the_axioms() {
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(1);
    assert_eq!(rings().filter(|ring| ring.field().order() == 81).count(), 15);
    for ring in rings() {
        axioms::check_field(ring.field(), &mut rng);
        axioms::check_ring(&ring, 10, &mut rng);
    }
}

#[test]
fn no_slot_overflows_on_the_largest_residues() {
    for ring in rings() {
        let field = ring.field();
        let len = ring.precision();
        let code = Presentation::sparse(field).code(field.order() - 1);
        let largest = ring.series(&vec![code; len]);
        for terms in [ring.room(), ring.room() + 1, 3 * ring.room() + 1] {
            let count = |n: usize| ((n + 1) * terms) as u64 % field.characteristic();
            let expected: Vec<_> = (0..len).map(|n| field.mul(&field.mul(&code, &code), &count(n))).collect();
            assert_eq!(ring.dot(&vec![(&largest, &largest); terms]), ring.series(&expected), "{field}, {terms} terms");
        }
    }
}

/// Most entries of some matrices are zero, so that rows drop out. Others have the largest residues everywhere.
#[test]
fn determinants_on_words_match_the_generic_algorithm() {
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(2);
    for ring in rings().filter(|ring| ring.has_determinant(32)) {
        let q = ring.field().order();
        let largest = Presentation::sparse(ring.field()).code(q - 1);
        for (n, density) in [(0, 1.0), (1, 1.0), (5, 0.3), (7, 1.0), (9, 0.0), (12, 0.15), (32, 0.06)] {
            let mut entry = |_| match density {
                0.0 => ring.series(&[largest; 16]),
                _ if rng.random_bool(density) => ring.series(&[(); 16].map(|()| rng.random_range(0..q))),
                _ => ring.zero(),
            };
            let entries: Vec<_> = (0..n * n).map(&mut entry).collect();
            let matrix = charpoly::Matrix::from_fn(n, |i, j| entries[i * n + j]).unwrap();
            let positions: Vec<_> = (0..(n * n) as u32).collect();
            assert_eq!(
                ring.determinant(n, &entries, &positions),
                charpoly::berkowitz(&ring, &matrix),
                "{}",
                ring.field()
            );
        }
    }
}
