//! Hessenberg against Berkowitz, and both against the expansion of the determinant.

use crate::common::{field, rng};
use rand::{Rng, RngExt};
use tmotive::axioms::PlainRing;
use tmotive::axioms::random_coefficients;
use tmotive::charpoly::{Matrix, berkowitz, hessenberg};
use tmotive::{ErrorKind, InstructionSet, NativeRing, SeriesRing};

/// `shift` gives each entry's least valuation.
fn random_matrix<R: SeriesRing>(
    ring: &R,
    n: usize,
    rng: &mut impl Rng,
    shift: impl Fn(usize, usize) -> usize,
) -> Matrix<R::Element> {
    let mut entry =
        |i, j| ring.shift_up(ring.series(&random_coefficients(ring.field(), ring.precision(), rng)), shift(i, j));
    Matrix::from_rows((0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()).unwrap()
}

fn minor<R: SeriesRing>(ring: &R, matrix: &Matrix<R::Element>, rows: &[usize], columns: &[usize]) -> R::Element {
    let Some((&row, rows)) = rows.split_first() else { return ring.one() };
    (0..columns.len()).rev().fold(ring.zero(), |sum, j| {
        let cofactor = minor(ring, matrix, rows, &[&columns[..j], &columns[j + 1..]].concat());
        ring.sub(&ring.mul(matrix.get(row, columns[j]).unwrap(), &cofactor), &sum)
    })
}

#[test]
fn both_algorithms_give_the_sums_of_principal_minors() {
    let ring = PlainRing::new(field(5), 6);
    for n in 0..6 {
        let matrix = random_matrix(&ring, n, &mut rng(n as u64), |_, _| 0);
        let mut expected = vec![ring.zero(); n + 1];
        for subset in 0..1 << n {
            let chosen: Vec<_> = (0..n).filter(|i| subset >> i & 1 == 1).collect();
            let (sum, term) = (&expected[chosen.len()], minor(&ring, &matrix, &chosen, &chosen));
            expected[chosen.len()] = if chosen.len() % 2 == 0 { ring.add(sum, &term) } else { ring.sub(sum, &term) };
        }
        assert_eq!(hessenberg(&ring, &matrix), expected);
        assert_eq!(berkowitz(&ring, &matrix), expected);
    }
}

#[test]
fn hessenberg_matches_berkowitz_on_awkward_matrices() {
    const ZERO: usize = usize::MAX;
    let shapes: [fn(usize, usize) -> usize; 8] = [
        |_, _| 0,
        |_, _| 1,
        |_, _| ZERO,
        |i, _| 1 << i,
        |_, j| if j % 2 == 0 { ZERO } else { 0 },
        |i, j| if i > j { ZERO } else { 0 },
        |i, j| if i / 3 == j / 3 { 0 } else { ZERO },
        |i, j| (7 * i + 3 * j) % 5,
    ];
    let mut rng = rng(3);
    for &set in InstructionSet::available() {
        for (q, shape) in [2, 3, 4, 9, 101].into_iter().flat_map(|q| shapes.map(|shape| (q, shape))) {
            for n in [0, 1, 2, 5, 9] {
                let ring = NativeRing::with_instruction_set(&field(q), rng.random_range(1..90), set).unwrap();
                let matrix = random_matrix(&ring, n, &mut rng, shape);
                assert_eq!(hessenberg(&ring, &matrix), berkowitz(&ring, &matrix));
            }
        }
    }
}

#[test]
fn large_jobs_do_not_depend_on_the_number_of_threads() {
    for (q, n, precision) in [(3, 70, 40), (9, 12, 3000), (2, 14, 30_000)] {
        let ring = NativeRing::new(&field(q), precision).unwrap();
        let matrix = random_matrix(&ring, n, &mut rng(4), |_, _| 0);
        let expected = berkowitz(&ring, &matrix);
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(pool.install(|| hessenberg(&ring, &matrix)) == expected);
        }
    }
}

#[test]
fn a_matrix_must_be_square() {
    assert_eq!(Matrix::from_rows(vec![vec![0, 0], vec![0]]).unwrap_err().kind(), ErrorKind::InvalidArgument);
}
