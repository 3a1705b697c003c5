//! The suite of `SeriesRing`, which the integration tests cannot run on this private ring.

use super::*;
use crate::axioms;
use rand::SeedableRng;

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
    assert_eq!(rings().filter(|ring| ring.field.order() == 81).count(), 15);
    for ring in rings() {
        axioms::check_field(ring.field(), &mut rng);
        axioms::check_ring(&ring, 10, &mut rng);
    }
}

#[test]
fn no_slot_overflows_on_the_largest_residues() {
    for ring in rings() {
        let field = ring.field();
        let len = ring.precision;
        let code = ring.presentation.code(field.order() - 1);
        let largest = ring.series(&vec![code; len]);
        for terms in [ring.room, ring.room + 1, 3 * ring.room + 1] {
            let count = |n: usize| ((n + 1) * terms) as u64 % field.characteristic();
            let expected: Vec<_> = (0..len).map(|n| field.mul(&field.mul(&code, &code), &count(n))).collect();
            assert_eq!(ring.dot(&vec![(&largest, &largest); terms]), ring.series(&expected), "{field}, {terms} terms");
        }
    }
}
