//! The suite of `SeriesRing`, which the integration tests cannot run on this private ring.

#[path = "../../../../tests/common/axioms.rs"]
mod axioms;
#[path = "../../../../tests/common/plain.rs"]
mod plain;

use super::*;
use rand::SeedableRng;

fn fields() -> impl Iterator<Item = FiniteField> {
    let largest = FiniteField::new(961).unwrap();
    let quadratic = (1..).find_map(|c| largest.extension(&[c, 0, 1]).ok());
    [3, 9, 27, 81, 5, 625, 31, 29_791].into_iter().map(|q| FiniteField::new(q).unwrap()).chain(quadratic)
}

#[test]
fn tiny_rings_satisfy_the_axioms() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for field in fields() {
        axioms::check_field(&field, &mut rng);
        (1..=SLOTS).for_each(|n| axioms::check_ring(&TinyRing::new(&field, n).unwrap(), 10, &mut rng));
    }
}

#[test]
fn no_slot_overflows_on_the_largest_residues() {
    for field in fields() {
        let ring = TinyRing::new(&field, SLOTS).unwrap();
        let code = ring.lifting.presentation.code(field.order() - 1);
        let largest = ring.series(&[code; SLOTS]);
        for terms in [ring.room, ring.room + 1, 3 * ring.room + 1] {
            let count = |n: usize| ((n + 1) * terms) as u64 % field.characteristic();
            let expected: Vec<_> = (0..SLOTS).map(|n| field.mul(&field.mul(&code, &code), &count(n))).collect();
            assert_eq!(ring.dot(&vec![(&largest, &largest); terms]), ring.series(&expected), "{field}, {terms} terms");
        }
    }
}
