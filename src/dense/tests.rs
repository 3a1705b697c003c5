//! The plain twin of a [`Store`], and the checks that each backend runs on its own.

use super::store::{Form, Shape, Store};
use super::vector::{Strip, TILE, Vector};
use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use std::ops::Range;

/// The primes on both sides of each change of packing.
pub(crate) const PRIMES: [u64; 14] =
    [2, 3, 31, 37, 127, 131, 4093, 4099, 65521, 65537, (1 << 30) - 35, (1 << 31) - 1, 4_294_967_291, (1 << 62) - 57];

type NewStore<'a> = &'a dyn Fn(Shape, Form, usize) -> Box<dyn Store>;

/// Entries by row and column.
type Table = Vec<Vec<Vec<u64>>>;

/// The planes of Σ row[j]·vector[j] over the columns, by the schoolbook.
fn plain_product(shape: Shape, row: &[Vec<u64>], columns: Range<usize>, vector: &Vector) -> Vec<u64> {
    let mut sums = vec![0; shape.precision * shape.product_degree()];
    for j in columns {
        for (a, &x) in row[j].iter().enumerate() {
            for (b, y) in vector.entry(j).into_iter().enumerate() {
                let plane = (a / shape.degree + b / shape.degree) * shape.product_degree()
                    + a % shape.degree
                    + b % shape.degree;
                if let Some(sum) = sums.get_mut(plane) {
                    *sum = ((u128::from(*sum) + u128::from(x) * u128::from(y)) % u128::from(shape.p)) as u64;
                }
            }
        }
    }
    sums
}

/// An entry with some leading zeros, or zero.
fn random_entry(shape: Shape, rng: &mut ChaCha8Rng) -> Vec<u64> {
    let zeros = if rng.random_ratio(1, 3) { rng.random_range(0..=shape.planes()) } else { 0 };
    (0..shape.planes()).map(|plane| if plane < zeros { 0 } else { rng.random_range(0..shape.p) }).collect()
}

fn random_range(within: Range<usize>, rng: &mut ChaCha8Rng) -> Range<usize> {
    let start = rng.random_range(within.clone());
    start..rng.random_range(start + 1..=within.end)
}

/// A vector that is zero outside some rows.
fn random_vector(shape: Shape, len: usize, rng: &mut ChaCha8Rng) -> Vector {
    let mut vector = Vector::zero(len, shape.planes());
    for row in if rng.random() { 0..len } else { random_range(0..len, rng) } {
        vector.set_entry(row, &random_entry(shape, rng));
    }
    vector
}

/// Makes the same random changes to a store and to a table, and compares their entries and their products.
pub(crate) fn check_store(p: u64, new_store: NewStore) {
    let mut rng = ChaCha8Rng::seed_from_u64(p);
    let cases = [
        (Form::Full, 1, 1, 5),
        (Form::Full, 2, 2, 1),
        (Form::Lower, 1, 5, 1),
        (Form::Upper, 3, 1, 2),
        (Form::Tiles, 1, 2, 1),
    ];
    for (form, degree, precision, count) in cases {
        let shape = Shape { p, degree, precision };
        let n = rng.random_range(TILE + 2..2 * TILE + 9);
        let mut store = new_store(shape, form, n);
        let table = change_at_random(shape, form, n, &mut *store, &mut rng);
        let mut copy = Vector::zero(n, shape.planes());
        for (i, row) in table.iter().enumerate() {
            for first in form.columns(i / TILE, n).step_by(TILE) {
                let columns = random_range(first..n.min(first + TILE), &mut rng);
                store.row(i, columns.clone(), &mut copy);
                assert!(columns.into_iter().all(|j| copy.entry(j) == row[j]), "{shape:?}, {form:?}, row {i}");
            }
        }
        let vectors: Vec<_> = (0..count).map(|_| random_vector(shape, n, &mut rng)).collect();
        let columns = if rng.random() { 0..n } else { random_range(0..n, &mut rng) };
        let product = store.times(columns.clone(), &vectors);
        for (tile, rows) in Vector::tiles_of(rng.random_range(TILE - 9..TILE)..n.min(TILE + 9)) {
            let mut targets: Vec<Vec<Strip>> = vec![vec![[p - 1; TILE]; precision * shape.product_degree()]; count];
            product.add_to(tile, rows.clone(), &mut targets.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
            for (target, vector) in targets.iter().zip(&vectors) {
                for row in 0..TILE {
                    let added: Vec<u64> = target.iter().map(|strip| (strip[row] + 1) % p).collect();
                    let expected = match rows.contains(&row) {
                        true => plain_product(shape, &table[tile * TILE + row], columns.clone(), vector),
                        false => vec![0; added.len()],
                    };
                    assert_eq!(added, expected, "{shape:?}, {form:?}, row {row} of tile {tile}");
                }
            }
        }
    }
}

fn change_at_random(shape: Shape, form: Form, n: usize, store: &mut dyn Store, rng: &mut ChaCha8Rng) -> Table {
    let mut table = vec![vec![vec![0; shape.planes()]; n]; n];
    for j in 0..n {
        let kept: Vec<usize> = (0..n).filter(|i| form.columns(i / TILE, n).contains(&j)).collect();
        let rows = random_range(kept[0]..kept[kept.len() - 1] + 1, rng);
        let column = random_vector(shape, n, rng);
        store.set_column(j, rows.clone(), &column);
        for i in rows.clone() {
            table[i][j] = column.entry(i);
        }
        let columns = random_range(j - j % TILE..j + 1, rng);
        let row = random_vector(shape, n, rng);
        store.set_row(rows.start, columns.clone(), &row);
        for m in columns {
            table[rows.start][m] = row.entry(m);
        }
        if matches!(form, Form::Full | Form::Lower) && j + 2 < n {
            let other = rng.random_range(j + 2..n);
            store.swap_rows(j + 1, other, j + 1);
            table.swap(j + 1, other);
        }
        if matches!(form, Form::Full) && j > 0 {
            let other = rng.random_range(0..j);
            store.swap_columns(j, other);
            for row in &mut table {
                row.swap(j, other);
            }
        }
    }
    table
}

/// For each two of the residues, a matrix of the one times a vector of the other, with at least so many products in one sum.
pub(crate) fn check_extreme_sums(p: u64, residues: &[u64], products: usize, new_store: NewStore) {
    let precision = (products / 1024).clamp(1, 160);
    let shape = Shape { p, degree: 1, precision };
    let n = products.div_ceil(precision).next_multiple_of(TILE);
    let constant = |residue: u64, len: usize| {
        let mut vector = Vector::zero(len, precision);
        vector.tiles_mut().for_each(|tile| tile.fill([residue; TILE]));
        vector
    };
    let vectors: Vec<_> = residues.iter().map(|&y| constant(y, n)).collect();
    let mut store = new_store(shape, Form::Upper, n);
    for &x in &residues[..if precision > 1 { 1 } else { residues.len() }] {
        let column = constant(x, TILE);
        for j in 0..n {
            store.set_column(j, 0..TILE, &column);
        }
        let count = if precision > 1 { 1 } else { vectors.len() };
        let mut targets: Vec<Vec<Strip>> = vec![vec![[0; TILE]; precision]; count];
        store.times(0..n, &vectors[..count]).add_to(
            0,
            0..TILE,
            &mut targets.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
        );
        for (target, &y) in targets.iter().zip(residues) {
            for (power, strip) in target.iter().enumerate() {
                let product = u128::from(x) * u128::from(y) % u128::from(p);
                assert_eq!(
                    *strip,
                    [(product * (n * (power + 1)) as u128 % u128::from(p)) as u64; TILE],
                    "{x}·{y} modulo {p}"
                );
            }
        }
    }
}
