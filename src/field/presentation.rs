//! A field of degree k rewritten as F_p[α]/(g), for a g with few and small coefficients.
//!
//! The backends multiply in this power basis, whatever moduli the user chose, and convert at their borders.

use super::{Field, FiniteField, dense, digits_of, number_from};
use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use std::sync::Arc;

pub(crate) struct Presentation {
    p: u64,
    /// The monic g, with its coefficients in (−p/2, p/2].
    pub modulus: Vec<i64>,
    /// A **power code** is Σ c_i·p^i for the element Σ c_i·α^i.
    to_power: Conversion,
    to_code: Conversion,
}

/// An F_p-linear map on integers, read as lists of digits.
enum Conversion {
    Identity,
    Table(Vec<u16>),
    Matrix(Vec<Vec<u64>>),
}

impl Conversion {
    fn new(field: &FiniteField, rows: Vec<Vec<u64>>) -> Self {
        let p = field.characteristic();
        if !field.is_tabulated() {
            return Self::Matrix(rows);
        }
        // Codes add digit by digit, so the field's addition serves for power codes too.
        let mut table = vec![0];
        for row in rows {
            let step = table.len();
            let image = number_from(&row, p);
            for i in 0..step * (p as usize - 1) {
                table.push(field.add(&u64::from(table[i]), &image) as u16);
            }
        }
        Self::Table(table)
    }

    #[inline]
    fn apply(&self, code: u64, p: u64) -> u64 {
        match self {
            Self::Identity => code,
            Self::Table(table) => table[code as usize].into(),
            Self::Matrix(rows) => {
                let mut sums = [0; 64];
                for (digit, row) in digits_of(code, p).zip(rows).filter(|(digit, _)| *digit != 0) {
                    for (sum, entry) in sums.iter_mut().zip(row) {
                        *sum += digit * entry;
                    }
                }
                sums[..rows.len()].iter().rev().fold(0, |number, sum| number * p + sum % p)
            }
        }
    }
}

impl Presentation {
    /// The presentation with the sparsest modulus.
    pub fn sparse(field: &FiniteField) -> Arc<Self> {
        field.memo(|| Self::new(field, small_irreducibles(field).next().expect("irreducible polynomials exist")))
    }

    pub fn new(field: &FiniteField, modulus: Vec<i64>) -> Self {
        let p = field.characteristic();
        if field.degree() == 1 {
            return Self { p, modulus, to_power: Conversion::Identity, to_code: Conversion::Identity };
        }
        let root = root_in(field, &residues(&modulus, p));
        let powers = std::iter::successors(Some(1), |power| Some(field.mul(power, &root)));
        let rows: Vec<_> = powers.take(field.degree()).map(|power| field.digits(&power)).collect();
        let to_power = Conversion::new(field, inverse_matrix(field.prime_field(), &rows));
        Self { p, modulus, to_power, to_code: Conversion::new(field, rows) }
    }

    #[inline]
    pub fn power_code(&self, code: u64) -> u64 {
        self.to_power.apply(code, self.p)
    }

    #[inline]
    pub fn code(&self, power_code: u64) -> u64 {
        self.to_code.apply(power_code, self.p)
    }
}

pub(crate) fn residues(polynomial: &[i64], p: u64) -> Vec<u64> {
    polynomial.iter().map(|c| c.rem_euclid(p as i64) as u64).collect()
}

/// The monic integer polynomials of the field's degree that are irreducible mod p, by their sum of absolute values.
pub(crate) fn small_irreducibles(field: &FiniteField) -> impl Iterator<Item = Vec<i64>> {
    fn fill(polynomial: &mut [i64], below: usize, weight: i64, p: i64, found: &mut Vec<Vec<i64>>) {
        if weight == 0 {
            found.extend((polynomial[0] != 0 || polynomial.len() == 2).then(|| polynomial.to_vec()));
            return;
        }
        for position in 0..below {
            for value in (-weight.min((p - 1) / 2)..=weight.min(p / 2)).filter(|&value| value != 0) {
                polynomial[position] = value;
                fill(polynomial, position, weight - value.abs(), p, found);
            }
            polynomial[position] = 0;
        }
    }
    let p = field.characteristic();
    let degree = field.degree();
    let of_weight = move |weight| {
        let mut polynomial = vec![0; degree + 1];
        let mut found = Vec::new();
        polynomial[degree] = 1;
        fill(&mut polynomial, degree, weight, p as i64, &mut found);
        found
    };
    let weights = 0..=(degree as u64 * (p / 2)) as i64;
    weights.flat_map(of_weight).filter(move |g| dense::is_irreducible(field.prime_field(), &residues(g, p)))
}

/// A root of `g`, which is irreducible over F_p and of the field's degree, by Berlekamp's trace algorithm.
fn root_in(field: &FiniteField, g: &[u64]) -> u64 {
    let p = field.characteristic();
    let frobenius = |x: &Vec<u64>| Some(dense::pow_mod(field.prime_field(), x, p, g));
    let conjugates: Vec<_> = std::iter::successors(Some(vec![0, 1]), frobenius).take(field.degree()).collect();
    let mut factor = g.to_vec();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    while factor.len() > 2 {
        // The trace of scale·x, plus a constant, has its values at the roots in F_p.
        let mut scale = rng.random_range(0..field.order());
        let mut trace = vec![rng.random_range(0..p)];
        for conjugate in &conjugates {
            trace = dense::add_multiple(field, &trace, conjugate, &scale);
            scale = field.pow(&scale, p);
        }
        let splitter = dense::sub(field, &dense::pow_mod(field, &trace, p / 2, &factor), &[1]);
        let divisor = dense::gcd(field, factor.clone(), splitter);
        if divisor.len() > 1 {
            factor = divisor;
        }
    }
    field.neg(&factor[0])
}

fn inverse_matrix(field: &FiniteField, matrix: &[Vec<u64>]) -> Vec<Vec<u64>> {
    let n = matrix.len();
    let augmented =
        |(i, row): (usize, &Vec<u64>)| row.iter().copied().chain((0..n).map(|j| u64::from(i == j))).collect();
    let mut rows: Vec<Vec<u64>> = matrix.iter().enumerate().map(augmented).collect();
    for column in 0..n {
        let pivot = (column..n).find(|&i| rows[i][column] != 0).expect("the powers of a generator are a basis");
        rows.swap(column, pivot);
        let scale = field.inverse(&rows[column][column]).expect("the pivot is not zero");
        let pivot: Vec<u64> = rows[column].iter().map(|entry| field.mul(entry, &scale)).collect();
        for row in &mut rows {
            let factor = field.neg(&row[column]);
            field.add_multiple(row, &pivot, &factor);
        }
        rows[column] = pivot;
    }
    rows.into_iter().map(|row| row[n..].to_vec()).collect()
}
