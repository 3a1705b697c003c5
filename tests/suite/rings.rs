//! The suites of `Field` and `SeriesRing`, on every implementation and instruction set.

use crate::common::{extension, field, fields, rng};
use tmotive::axioms::PlainRing;
use tmotive::axioms::{check_field, check_ring, random_element};
use tmotive::{ErrorKind, Field, FiniteField, InstructionSet, Multiple, NativeRing, SeriesRing};

fn native_rings(field: &FiniteField, precision: usize) -> impl Iterator<Item = NativeRing> {
    InstructionSet::available().iter().map(move |&set| NativeRing::with_instruction_set(field, precision, set).unwrap())
}

#[test]
fn finite_fields_satisfy_the_axioms() {
    fields().iter().for_each(|field| check_field(field, &mut rng(1)));
}

/// From Frank Lübeck's tables.
#[test]
fn the_default_moduli_are_conway_polynomials() {
    let known: [(u64, &[u64]); 7] = [
        (9, &[2, 2, 1]),
        (64, &[1, 1, 0, 1, 1, 0, 1]),
        (81, &[2, 0, 0, 2, 1]),
        (125, &[3, 3, 0, 1]),
        (49, &[3, 6, 1]),
        (256, &[1, 0, 1, 1, 1, 0, 0, 0, 1]),
        (65536, &[1, 0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]),
    ];
    known.iter().for_each(|&(q, modulus)| assert_eq!(field(q).modulus(), modulus));
}

#[test]
fn bad_fields_and_precisions_are_refused() {
    let kind = |result: tmotive::Result<FiniteField>| result.unwrap_err().kind();
    for q in [0, 1, 6, 100, 65535] {
        assert_eq!(kind(FiniteField::new(q)), ErrorKind::InvalidField);
    }
    assert_eq!(kind(FiniteField::new((1 << 62) + 1)), ErrorKind::TooLarge);
    for modulus in [&[2, 0, 1][..], &[1, 1], &[], &[1, 2, 0, 1]] {
        assert_eq!(kind(FiniteField::with_modulus(9, modulus)), ErrorKind::InvalidField);
    }
    assert_eq!(kind(FiniteField::with_modulus(9, &[3, 0, 1])), ErrorKind::InvalidArgument);
    assert_eq!(kind(field(2).extension(&[1; 64])), ErrorKind::TooLarge);
    assert_eq!(NativeRing::new(&field(2), 0).unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn the_default_methods_satisfy_the_axioms() {
    [1, 2, 13, 40].iter().for_each(|&precision| check_ring(&PlainRing::new(field(9), precision), 10, &mut rng(2)));
}

#[test]
fn native_rings_satisfy_the_axioms_over_every_kind_of_field() {
    for field in fields() {
        let precisions: &[usize] = if field.order() > 1 << 16 { &[1, 3, 45] } else { &[1, 2, 7, 33, 100, 330] };
        for &precision in precisions {
            native_rings(&field, precision).for_each(|ring| check_ring(&ring, 4, &mut rng(precision as u64)));
        }
    }
}

/// The search for a power basis must end, whatever basis the codes have.
#[test]
fn every_modulus_of_a_small_field_gives_a_ring() {
    for (q, degree) in [(2u64, 8), (2, 10), (4, 4), (8, 3), (16, 2), (16, 3), (3, 6), (9, 2)] {
        let modulus = |index: u64| (0..degree).map(|i| index / q.pow(i) % q).chain([1]).collect::<Vec<_>>();
        for field in (0..q.pow(degree)).filter_map(|index| field(q).extension(&modulus(index)).ok()) {
            let ring = NativeRing::new(&field, 1).unwrap();
            let (a, b) = (q, field.order() - 1);
            assert_eq!(ring.coefficients(&ring.mul(&ring.series(&[a]), &ring.series(&[b]))), [field.mul(&a, &b)]);
        }
    }
}

/// Each length at which a kernel, a block length or a number of blocks can change, and its neighbours.
#[test]
fn native_rings_match_the_schoolbook_at_each_threshold() {
    let lengths = (2..11).flat_map(|log| [4, 5, 6, 7].map(|quarters| quarters << log >> 2)).flat_map(|n| [n, n + 1]);
    for precision in lengths {
        for q in [2, 3, 9, 256, 65521] {
            native_rings(&field(q), precision).for_each(|ring| check_ring(&ring, 2, &mut rng(precision as u64 + q)));
        }
    }
}

/// Long series, where the schoolbook can afford one sparse factor, and the axioms tie the rest to it.
#[test]
fn long_native_products_are_right() {
    let cases = [
        (field(2), 300_000),
        (field(3), 200_000),
        (field(16), 20_000),
        (field(81), 20_000),
        (field(65521), 150_000),
        (extension(65521, 2), 20_000),
    ];
    for (field, n) in cases {
        let mut rng = rng(n as u64);
        let [x, y] = [(); 2].map(|()| (0..n).map(|_| random_element(&field, &mut rng)).collect::<Vec<_>>());
        let sparse: Vec<_> = (0..n).step_by(n / 7).map(|i| (i, x[i])).collect();
        let plain = PlainRing::new(field.clone(), n);
        let sparse_product = plain.mul(&plain.sparse_series(&sparse), &y);
        let coefficient = |k: usize| (0..=k).fold(0, |sum, i| field.add(&sum, &field.mul(&x[i], &y[k - i])));
        let samples = [0, n / 3, n / 2, n - 2, n - 1].map(|k| (k, coefficient(k)));
        for ring in native_rings(&field, n) {
            let (a, b) = (ring.series(&x), ring.series(&y));
            assert!(ring.coefficients(&ring.mul(&ring.sparse_series(&sparse), &b)) == sparse_product);
            let product = ring.mul(&a, &b);
            assert!(product == ring.dot(&[(&ring.prepare(&a), &ring.prepare(&b))]));
            let coefficients = ring.coefficients(&product);
            assert!(samples.iter().all(|&(k, expected)| coefficients.get(k).copied().unwrap_or(0) == expected));
        }
    }
}

/// Several tiles of each encoding, with shifts at the edges of words and of tiles, and more terms than 16 bits have room for.
#[test]
fn long_native_sums_and_quotients_are_right() {
    let n = 50_021;
    for q in [2, 4, 3, 27, 5, 127, 49, 131] {
        let field = field(q);
        let mut rng = rng(q);
        let plain = PlainRing::new(field.clone(), n);
        let supports = [0..n, 16_383..16_450, 20_000..49_000, 0..0];
        let codes = supports.map(|support| {
            (0..support.end)
                .map(|i| if i < support.start { 0 } else { random_element(&field, &mut rng) })
                .collect::<Vec<_>>()
        });
        let shifts = [0, 1, 63, 64, 511, 2048, 16_384, 16_385, 32_767, n - 1, n];
        let terms: Vec<_> =
            (0..shifts.len() * 4).map(|i| (random_element(&field, &mut rng), shifts[i / 4], i % 4)).collect();
        let rows = [&terms[..], &terms[5..6], &terms[24..31], &terms[3..4]];
        let divisors = [vec![(1, q - 1)], vec![(3, 1), (700, q - 1)], vec![(4099, 1), (9000, 1), (16_448, q - 1)]];
        let results = |ring: &NativeRing| {
            let series = codes.each_ref().map(|codes| ring.series(codes));
            let rows = rows.map(|row| row.iter().map(|&(c, shift, i)| Multiple::new(c, shift, &series[i])).collect());
            let mut all = ring.combinations(&rows);
            all.extend(divisors.iter().map(|terms| ring.sparse_quotient(series[2].clone(), terms)));
            all.extend([ring.sub(&series[1], &series[0]), ring.add(&series[2], &series[1])]);
            all.extend([ring.shift_up(series[0].clone(), 777), ring.shift_down(series[2].clone(), 20_033)]);
            all.iter().map(|result| ring.coefficients(result)).collect::<Vec<_>>()
        };
        let series = codes.each_ref().map(|codes| plain.series(codes));
        let mut expected = plain.combinations(
            &rows.map(|row| row.iter().map(|&(c, shift, i)| Multiple::new(c, shift, &series[i])).collect()),
        );
        expected.extend(divisors.iter().map(|terms| plain.sparse_quotient(series[2].clone(), terms)));
        expected.extend([plain.sub(&series[1], &series[0]), plain.add(&series[2], &series[1])]);
        expected.extend([plain.shift_up(series[0].clone(), 777), plain.shift_down(series[2].clone(), 20_033)]);
        assert!(native_rings(&field, n).all(|ring| results(&ring) == expected), "{field}");
    }
}
