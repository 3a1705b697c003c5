//! The error bound at its edge: as many products as it allows, of the largest operands.

use super::super::blocks::{self, Transform};
use super::super::cpu::InstructionSet;
use super::super::lanes::Float;
use super::twiddles::twiddles;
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

#[test]
fn sums_at_full_capacity_are_exact_on_the_largest_operands() {
    let mut edges = 0;
    for (q, &set) in [3, 5, 9, 81, 243, 101, 65521]
        .into_iter()
        .flat_map(|q| InstructionSet::available().iter().map(move |set| (q, set)))
    {
        let field = FiniteField::new(q).unwrap();
        let ring = OddRing::new(&field, 1 << 20, Cpu::new(set).unwrap(), 1);
        for (embedding, (shape, bound)) in ring.lifting.embeddings.iter().enumerate() {
            for float in [Float::Double, Float::Single].into_iter().take(if shape.limbs.is_some() { 1 } else { 2 }) {
                // The longest blocks that are affordable, and the longest that the bound allows at all.
                let lengths =
                    (5..15).flat_map(|log| [1 << log, 3 << log]).filter(|&len| bound.capacity(float, len) > 0);
                let mut lengths: Vec<usize> = lengths.collect();
                lengths.sort_unstable();
                for &len in lengths.iter().rev().step_by(5) {
                    let capacity = bound.capacity(float, len);
                    let layout = Layout { float, embedding, block_len: len, capacity, twiddles: twiddles(float, len) };
                    let (transform, terms) = (ring.transform(&layout), capacity.min(1 + (1 << 21) / len));
                    edges += usize::from(terms == transform.capacity());
                    for (code, sign) in extremes(&field, &ring).into_iter().zip([1, field.neg(&1)].into_iter().cycle())
                    {
                        // x·Σ (±u)^n has all its weight at one frequency, and its square has a closed form.
                        let signed = |code: u64, n: usize| if n % 2 == 1 { field.mul(&code, &sign) } else { code };
                        let operand = blocks::prepare(
                            &transform,
                            &ring.series(0..len, (0..len).map(|n| (n, signed(code, n)))),
                            0..len,
                        );
                        let sum = blocks::dot(&transform, std::iter::repeat_n((&operand, &operand), terms), 2 * len);
                        let count = |n: usize| ((n + 1).min(2 * len - 1 - n) * terms) as u64 % field.characteristic();
                        let expected =
                            (0..2 * len).map(|n| (n, signed(field.mul(&field.mul(&code, &code), &count(n)), n)));
                        assert!(
                            sum == ring.series(0..2 * len, expected),
                            "q = {q}, {float:?}, length {len}, {terms} terms"
                        );
                    }
                }
            }
        }
    }
    assert!(edges >= 10, "only {edges} cases reached the bound");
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
        let layout = Lifting::of(&field).layout(Cpu::best(), crate::limits::MAX_PRECISION, 16);
        assert!(layout.capacity > 0 && layout.block_len >= 1 << 14);
    }
}
