//! Each bound at its edge: as many products as it allows, of the largest operands.

use super::super::cpu::{Cpu, InstructionSet};
use super::layout::{Layout, Lifting, foldings};
use super::*;
use crate::backend::ProductCoefficient;
use crate::backend::blocks;
use crate::field::{Field, FiniteField};
use rand::{RngExt, SeedableRng};

/// The elements whose digits are at the corners of their range, or far out for limbs.
fn extremes(field: &FiniteField, ring: &OddRing) -> Vec<u64> {
    let p = field.characteristic();
    let degree = field.degree();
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
    let tables = crate::resources::cache::OnceBox::new();
    let transform = ring.transform(layout, &tables);
    let len = layout.folding.block_len;
    let span = layout.folding.span;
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
        let field = FiniteField::new(q).unwrap();
        let cpu = Cpu::new(set).unwrap();
        let ring = OddRing::new(&field, 1 << 20, cpu, 1);
        let mut edges = 0;
        for (embedding, (_, bound)) in ring.lifting.embeddings.iter().enumerate() {
            for (len, blocks) in [32, 112, 496, 2064, 20_000].into_iter().flat_map(|len| [(len, 1), (len, 2)]) {
                for (folding, capacity) in foldings(bound, cpu.lanes(), len, blocks * len) {
                    if capacity * folding.period <= 1 << 21 {
                        check_extreme_squares(&field, &ring, &Layout::new(embedding, folding, capacity), capacity);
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

#[test]
fn short_products_match_the_schoolbook_past_the_room_of_16_bits() {
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(1);
    let cases = [(3, 16, 33), (9, 2, 1), (9, 8, 200), (81, 3, 64), (127, 1, 130), (127, 16, 31), (2209, 2, 170)];
    for (&set, (q, short_len, len)) in InstructionSet::available().iter().flat_map(|set| cases.map(|c| (set, c))) {
        let field = FiniteField::new(q).unwrap();
        let ring = OddRing::new(&field, len, Cpu::new(set).unwrap(), 1);
        let series = |codes: &[u64]| ring.series(0..codes.len(), codes.iter().copied().enumerate());
        let corners = extremes(&field, &ring);
        for extreme in [None, Some([corners[0]; 2]), Some([corners[0], corners[1]])] {
            let mut code = |side: usize| extreme.map_or_else(|| rng.random_range(0..q), |pair| pair[side]);
            let valuation = |i: usize| if extreme.is_some() { 0 } else { i * 37 % (len + 9) };
            let a: Vec<Vec<u64>> =
                (0..40).map(|i| (0..len).map(|n| if n < valuation(i) { 0 } else { code(0) }).collect()).collect();
            let b: Vec<Vec<u64>> = (0..short_len).map(|s| (0..35 - s).map(|_| code(1)).collect()).collect();
            let requests = [(0, 0..1), (39, 0..40), (41, 2..4), (70, 31..38), (75, 36..38)];
            let requests = requests.map(|(top, degrees)| ProductCoefficient { top, degrees });
            let planes: Vec<_> = a.iter().map(|codes| series(codes)).collect();
            let multiplicand = Multiplicand::new(&field, &ring, &planes.iter().collect::<Vec<_>>(), short_len).unwrap();
            for (request, product) in requests.iter().zip(multiplicand.times(&b, &requests)) {
                let mut expected = vec![0; len];
                for (shift, row) in b.iter().enumerate().take(len) {
                    for e in request.degrees.clone().filter(|&e| e < row.len()) {
                        field.add_multiple(&mut expected[shift..], &a[request.top - e], &row[e]);
                    }
                }
                assert_eq!(product, series(&expected), "{field}, {set:?}, top {}", request.top);
            }
        }
    }
}

#[test]
fn narrow_products_are_exact_on_both_sides_of_their_limit() {
    for (&set, p) in InstructionSet::available().iter().flat_map(|set| [3, 29, 31, 53, 181, 359].map(|p| (set, p))) {
        let field = FiniteField::new(p).unwrap();
        let limit = (i16::MAX as u64 / (p / 2).pow(2)).min(192) as usize;
        for (len, other) in [limit, limit + 1].into_iter().flat_map(|len| [(len, p / 2), (len, p / 2 + 1)]) {
            let ring = OddRing::new(&field, len, Cpu::new(set).unwrap(), 1);
            let [a, b] = [p / 2, other].map(|code| ring.series(0..len, (0..len).map(|n| (n, code))));
            let expected = (0..len).map(|n| (n, (n as u64 + 1) * (p / 2) * other % p));
            assert_eq!(ring.unit_product(&a, &b, len), ring.series(0..len, expected), "p = {p}, {len} terms");
        }
    }
}

#[test]
fn every_16_bit_integer_is_reduced_to_its_balanced_residue() {
    for p in (3..=363).step_by(2) {
        let modulus = short_modulus::ShortModulus::new(p as u64);
        let half = p / 2;
        assert!(
            (i16::MIN..=i16::MAX).all(|x| i32::from(modulus.reduce(x)) == (i32::from(x) + half).rem_euclid(p) - half)
        );
    }
}
