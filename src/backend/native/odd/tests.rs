//! The error bound at its edge: as many products as it allows, of the largest operands.

use super::super::blocks;
use super::super::cpu::InstructionSet;
use super::layout::foldings;
use super::*;

/// The elements whose digits are at the corners of their range, or far out for limbs.
fn extremes(field: &FiniteField, ring: &OddRing) -> Vec<u64> {
    let (p, degree) = (field.characteristic(), field.degree());
    let corner = |signs: usize| (0..degree).fold(0, |code, i| code * p + p / 2 + (signs >> i & 1) as u64);
    let mut codes: Vec<_> =
        (0..4.min(1 << degree)).map(|signs| ring.lifting.presentation.code(corner(signs))).collect();
    if let Some(limbs) = ring.lifting.embeddings.last().and_then(|(embedding, _)| embedding.limbs.as_ref()) {
        let offset =
            |x: &u64| limbs.coordinates.iter().map(|c| (*x as f64 * c - (*x as f64 * c).round()).abs()).sum::<f64>();
        codes.extend((0..p / 2).max_by(|a, b| offset(a).total_cmp(&offset(b))));
    }
    codes
}

/// Checks Σ a² over `terms` copies of a = x·Σ (±u)^n, which has all its weight at one frequency, the largest folds
/// that there are, and a square in closed form.
fn check_extreme_squares(field: &FiniteField, ring: &OddRing, layout: &Layout, terms: usize) {
    let (transform, len, span) = (ring.transform(layout), layout.folding.block_len, layout.folding.span);
    for (code, sign) in extremes(field, ring).into_iter().zip([1, field.neg(&1)].into_iter().cycle()) {
        let signed = |code: u64, n: usize| if n % 2 == 1 { field.mul(&code, &sign) } else { code };
        let operand = blocks::prepare(&transform, &ring.series(0..len, (0..len).map(|n| (n, signed(code, n)))), 0..len);
        let sum = blocks::dot(&transform, std::iter::repeat_n((&operand, &operand), terms), span);
        let count = |n: usize| ((n + 1).min(2 * len - 1 - n) * terms) as u64 % field.characteristic();
        let expected = (0..span).map(|n| (n, signed(field.mul(&field.mul(&code, &code), &count(n)), n)));
        assert!(sum == ring.series(0..span, expected), "{field}, {:?}, {terms} terms", layout.folding);
    }
}

#[test]
fn sums_at_full_capacity_are_exact_on_the_largest_operands() {
    let sets = InstructionSet::available();
    for (q, &set) in [3, 5, 9, 81, 243, 101, 65521].into_iter().flat_map(|q| sets.iter().map(move |set| (q, set))) {
        let (field, cpu) = (FiniteField::new(q).unwrap(), Cpu::new(set).unwrap());
        let ring = OddRing::new(&field, 1 << 20, cpu, 1);
        let mut edges = 0;
        for (embedding, (_, bound)) in ring.lifting.embeddings.iter().enumerate() {
            for (len, blocks) in [32, 112, 496, 2064, 20_000].into_iter().flat_map(|len| [(len, 1), (len, 2)]) {
                for (folding, capacity) in foldings(bound, cpu.lanes(), len, blocks * len) {
                    if capacity * folding.period <= 1 << 21 {
                        check_extreme_squares(&field, &ring, &Layout::new(cpu, embedding, folding, capacity), capacity);
                        edges += usize::from(folding.bits > 0);
                    }
                }
            }
        }
        assert!(edges >= 3, "only {edges} folded cases over {field} reached the bound");
    }
}

#[test]
fn every_field_has_a_layout_at_the_highest_precision() {
    let extension = |q: u64, degree: usize| {
        let base = FiniteField::new(q).unwrap();
        (1..)
            .find_map(|c: u64| base.extension(&[vec![c % q, c / q % q], vec![0; degree - 2], vec![1]].concat()).ok())
            .unwrap()
    };
    for field in [extension(65521, 3), extension(6007, 5), extension(127, 8), extension(63001, 3)] {
        let (_, folding, capacity) = Lifting::of(&field).cheapest(8, crate::limits::MAX_PRECISION, 16);
        assert!(capacity > 0 && folding.block_len >= 1 << 14);
    }
}
