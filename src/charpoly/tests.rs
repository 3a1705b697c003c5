//! Each algorithm in planes against Hessenberg's in lists, and that against Berkowitz's, on matrices that are hard to pivot in.

use super::berkowitz::by_berkowitz;
use super::elimination::by_elimination;
use super::hessenberg::by_hessenberg;
use super::layout::{Layout, Lists, Planes};
use super::matrix::Matrix;
use super::run::by_krylov;
use crate::dense::InPlanes;
use crate::resources::monitor::Monitor;
use crate::series::{Multiplier, Resources};
use crate::{Field, FiniteField, NativeRing, SeriesRing};
use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

#[derive(Clone, Copy, Debug)]
enum Kind {
    Dense,
    Sparse,
    WithoutUnits,
    Nilpotent,
    Singular,
    /// Several copies of one block, so that no vector is cyclic.
    Derogatory,
    /// Every pivot needs a swap.
    Permutation,
    Zero,
}

const KINDS: [Kind; 8] = {
    use Kind::*;
    [Dense, Sparse, WithoutUnits, Nilpotent, Singular, Derogatory, Permutation, Zero]
};

fn matrix_of_kind<R: SeriesRing>(ring: &R, kind: Kind, n: usize, rng: &mut ChaCha8Rng) -> Matrix<R::Element> {
    let order = ring.field().characteristic().pow(ring.field().degree() as u32);
    let mut random = |shift: usize| {
        let digits: Vec<_> = (0..ring.precision()).map(|_| ring.field().of_code(rng.random_range(0..order))).collect();
        ring.shift_up(ring.series(&digits), shift)
    };
    let block: Vec<_> = (0..9).map(|_| random(0)).collect();
    let mut entry = |i: usize, j: usize| match kind {
        Kind::Dense => random(0),
        Kind::Sparse => random((i * i + 5 * j) % 23),
        Kind::WithoutUnits => random(1 + (i + j) % 2),
        Kind::Nilpotent if i < j => random(0),
        Kind::Singular if i % 5 != 2 => random(0),
        Kind::Derogatory if i / 3 == j / 3 => block[i % 3 * 3 + j % 3].clone(),
        Kind::Permutation if (i + n / 2 + 1) % n == j => ring.one(),
        _ => ring.zero(),
    };
    let mut rows: Vec<Vec<_>> = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
    // Conjugation hides the zeros.
    if matches!(kind, Kind::Nilpotent | Kind::Singular | Kind::Derogatory) && n > 1 {
        for step in 0..2 * n {
            let target = step % n;
            let source = (target + rng.random_range(1..n)) % n;
            rows[target] = rows[target].iter().zip(&rows[source]).map(|(a, b)| ring.add(a, b)).collect();
            for row in &mut rows {
                row[source] = ring.sub(&row[source], &row[target]);
            }
        }
    }
    Matrix::from_rows(rows).unwrap()
}

fn check<R: SeriesRing>(ring: &R, mut form: InPlanes<R, R::Element>, kind: Kind, n: usize, threads: usize) {
    let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
    let monitor = Monitor::default();
    let multiplier = &Multiplier::new(ring, Resources { threads, budget: None, monitor: &monitor });
    let matrix = &matrix_of_kind(ring, kind, n, &mut rng);
    form.ring.threads = threads;
    let lists = Lists { multiplier, matrix };
    let planes = Planes::of_matrix(multiplier, &form, matrix);
    let case = format!("{kind:?} of dimension {n} over {:?}", form.ring.shape);

    let expected = by_hessenberg(&lists).unwrap();
    assert_eq!(by_hessenberg(&planes).unwrap(), expected, "{case}");
    if n < 20 {
        assert_eq!(by_berkowitz(&lists).unwrap(), expected, "{case}");
    }
    if n < 70 {
        assert_eq!(by_berkowitz(&planes).unwrap(), expected, "{case}");
    }
    if matches!(kind, Kind::Nilpotent | Kind::Zero) {
        assert!(expected[1..].iter().all(|c| *c == ring.zero()), "{case}");
    }
    for width in [1, 3, 8].into_iter().filter(|_| ring.precision() == 1) {
        assert_eq!(by_krylov(&planes, width).unwrap(), expected, "{case}, {width} chains");
    }
    for c in [ring.zero(), ring.one(), ring.shift_up(ring.one(), 1)] {
        // det(A + c) = Σ (−1)^k·a_k·c^(n−k).
        let mut value = ring.zero();
        for (k, a) in expected.iter().enumerate() {
            value = ring.add(&ring.mul(&value, &c), &if k % 2 == 0 { a.clone() } else { ring.neg(a) });
        }
        assert_eq!(by_elimination(&lists, &c).unwrap(), value, "{case}");
        assert_eq!(by_elimination(&planes, &c).unwrap(), value, "{case}");
    }
}

/// Every kind in the smallest dimensions, and in one past a tile. The kinds take turns at the dimension with three tiles.
fn check_kinds<R: SeriesRing>(ring: &R, form: impl Fn() -> InPlanes<R, R::Element>, turn: usize) {
    for (index, kind) in KINDS.into_iter().enumerate() {
        for n in [0, 1, 2, 7, 18] {
            check(ring, form(), kind, n, 1);
        }
        if (index + turn).is_multiple_of(4) {
            check(
                ring,
                form(),
                kind,
                if (index + turn).is_multiple_of(8) && ring.precision() < 4 { 131 } else { 64 + turn % 3 },
                1 + turn % 3,
            );
        }
    }
}

#[test]
fn native_planes_agree_with_lists() {
    let cases = [
        (2, 1),
        (2, 5),
        (3, 1),
        (3, 3),
        (5, 9),
        (4, 1),
        (8, 3),
        (9, 2),
        (125, 1),
        (101, 1),
        (257, 2),
        (65521, 1),
        (65537, 2),
    ];
    let large = [(65537 * 65537, 1), ((1 << 61) - 1, 1), (3u64.pow(13), 2)];
    for (turn, (q, precision)) in cases.into_iter().chain(large).enumerate() {
        let ring = NativeRing::new(&FiniteField::new(q).unwrap(), precision).unwrap();
        check_kinds(&ring, || ring.planes(), turn);
    }
}

#[test]
fn columns_that_are_reduced_side_by_side_give_the_same_determinant() {
    let ring = NativeRing::new(&FiniteField::new(5).unwrap(), 150).unwrap();
    let monitor = Monitor::default();
    let multiplier = |threads, budget| Multiplier::new(&ring, Resources { threads, budget, monitor: &monitor });
    for kind in KINDS {
        let matrix = &matrix_of_kind(&ring, kind, 26, &mut ChaCha8Rng::seed_from_u64(0));
        for c in [ring.zero(), ring.shift_up(ring.one(), 1)] {
            let expected = by_elimination(&Lists { multiplier: &multiplier(1, None), matrix }, &c).unwrap();
            // The first budget has room for a block only at the start.
            let ample = multiplier(1, None).bytes_of(26 * 26) * 6 / 5;
            for (threads, budget, width) in [(2, None, 2), (5, None, 3), (2, Some(ample), 2), (2, Some(1 << 12), 1)] {
                let layout = Lists { multiplier: &multiplier(threads, budget), matrix };
                assert_eq!(layout.block_width(), width);
                assert_eq!(by_elimination(&layout, &c).unwrap(), expected, "{kind:?} on {threads} threads");
            }
        }
    }
}

#[cfg(feature = "flint")]
#[test]
fn flint_planes_agree_with_lists() {
    for (turn, (q, precision)) in [(2, 1), (3, 3), (9, 2), (65521, 1)].into_iter().enumerate() {
        let ring = crate::flint::FlintRing::new(&FiniteField::new(q).unwrap(), precision).unwrap();
        check_kinds(&ring, || ring.planes(), turn);
    }
}
