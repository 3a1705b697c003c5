//! The entries of a motive's matrix as values, with the operators of a formula.

use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField, same_field};
use crate::motive::{Entry, Motive};
use crate::poly::{self, Bivariate, Degrees, Polynomial};
use num_bigint::BigInt;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// An entry of the matrix of τ: a polynomial in t and θ, times a power of t − θ, over a polynomial in θ.
///
/// The operators take entries, references to them and integers, and cost what the product of the polynomials does. One
/// that fails, for another denominator, another field or a limit, gives an entry that **holds the error**. Such an entry
/// equals none, and what is computed from it holds the error too. So a formula needs one `?`, where it is used.
///
/// ```
/// use tmotive::{FiniteField, MatrixEntry, Motive};
/// let f3 = FiniteField::new(3)?;
/// let t = &MatrixEntry::t(&f3);
/// let theta = &MatrixEntry::theta(&f3);
/// let motive = Motive::from_rows(&[[(t - theta) / (theta + 1)]])?;
/// assert_eq!(motive.entry(0, 0).unwrap() * (theta + 1), t - theta);
/// assert!(Motive::from_rows(&[[1 / t]]).is_err());
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MatrixEntry {
    pub(crate) field: FiniteField,
    pub(crate) value: Result<Entry>,
}

impl MatrixEntry {
    fn polynomial(field: &FiniteField, polynomial: Result<Bivariate>) -> Self {
        Self { field: field.clone(), value: field.check_constant_field().and(polynomial).map(Entry::polynomial) }
    }

    /// The variable t.
    pub fn t(field: &FiniteField) -> Self {
        Self::polynomial(field, Ok(Bivariate::monomial(1, Degrees { t: 1, theta: 0 })))
    }

    /// The variable θ.
    pub fn theta(field: &FiniteField) -> Self {
        Self::polynomial(field, Ok(Bivariate::in_theta(vec![0, 1])))
    }

    /// The element of F_q with this [code](FiniteField). The generator z has the code p.
    pub fn constant(field: &FiniteField, code: u64) -> Self {
        Self::polynomial(field, field.checked_polynomial(&[code]).map(Bivariate::in_theta))
    }

    /// The polynomial, with θ as its variable.
    pub fn in_theta(polynomial: &Polynomial) -> Self {
        Self::polynomial(polynomial.field(), Ok(Bivariate::in_theta(poly::copy(polynomial.coefficients()))))
    }

    /// The power, in O(log |exponent|) products.
    #[must_use]
    pub fn pow(&self, exponent: i64) -> Self {
        let value = self.value.clone().and_then(|base| base.pow(&self.field, &exponent.into()));
        Self { field: self.field.clone(), value }
    }

    /// The entry as numerator·(t − θ)^power/denominator. The numerator has the code of t^k·θ^l at `[k][l]`, and the
    /// denominator is a monic polynomial in θ.
    ///
    /// # Errors
    /// The error that the entry holds.
    #[expect(clippy::type_complexity, reason = "a name for these three would be one more public item")]
    pub fn parts(&self) -> Result<(&[Vec<u64>], &BigInt, &[u64])> {
        let entry = self.value.as_ref().map_err(Clone::clone)?;
        Ok((entry.numerator.coefficients(), &entry.power, entry.denominator()))
    }

    fn integer(&self, n: i64) -> Self {
        Self::constant(&self.field, n.rem_euclid(self.field.characteristic() as i64) as u64)
    }

    fn combined(&self, other: &Self, operation: fn(&FiniteField, &Entry, &Entry) -> Result<Entry>) -> Self {
        let value = match (&self.value, &other.value) {
            (Err(error), _) | (_, Err(error)) => Err(error.clone()),
            (Ok(a), Ok(b)) => same_field(&self.field, &other.field).and_then(|()| operation(&self.field, a, b)),
        };
        Self { field: self.field.clone(), value }
    }
}

impl PartialEq for MatrixEntry {
    fn eq(&self, other: &Self) -> bool {
        (self - other).value.is_ok_and(|difference| difference.is_zero())
    }
}

macro_rules! operator {
    ($operator:ident, $name:ident, $operation:expr) => {
        operator!(@ $operator, $name, $operation, MatrixEntry);
        operator!(@ $operator, $name, $operation, &MatrixEntry);
    };
    (@ $operator:ident, $name:ident, $operation:expr, $entry:ty) => {
        impl $operator<MatrixEntry> for $entry {
            type Output = MatrixEntry;

            fn $name(self, other: MatrixEntry) -> MatrixEntry {
                self.$name(&other)
            }
        }

        impl $operator<&MatrixEntry> for $entry {
            type Output = MatrixEntry;

            fn $name(self, other: &MatrixEntry) -> MatrixEntry {
                self.combined(other, $operation)
            }
        }

        impl $operator<i64> for $entry {
            type Output = MatrixEntry;

            fn $name(self, n: i64) -> MatrixEntry {
                self.combined(&self.integer(n), $operation)
            }
        }

        impl $operator<$entry> for i64 {
            type Output = MatrixEntry;

            fn $name(self, entry: $entry) -> MatrixEntry {
                entry.integer(self).$name(entry)
            }
        }
    };
}

operator!(Add, add, |field, a, b| a.add(field, b));
operator!(Sub, sub, |field, a, b| a.add(field, &b.clone().neg(field)));
operator!(Mul, mul, |field, a, b| a.mul(field, b));
operator!(Div, div, |field, a, b| a.div(field, b.clone()));

impl Neg for &MatrixEntry {
    type Output = MatrixEntry;

    fn neg(self) -> MatrixEntry {
        0 - self
    }
}

impl Neg for MatrixEntry {
    type Output = MatrixEntry;

    fn neg(self) -> MatrixEntry {
        0 - self
    }
}

impl Motive {
    /// The motive whose τ has these rows. Row i is the image of e_i. The cost is that of the determinant.
    ///
    /// # Errors
    /// If an entry holds an error, the fields differ, the matrix is not square or is too large, or its determinant is
    /// not Δ(θ)·(t − θ)^m.
    pub fn from_rows(rows: &[impl AsRef<[MatrixEntry]>]) -> Result<Self> {
        let Some(first) = rows.iter().find_map(|row| row.as_ref().first()) else {
            refuse!(NotAMotive, "the matrix has no entries");
        };
        let checked = |entry: &MatrixEntry| same_field(&first.field, &entry.field).and(entry.value.clone());
        let rows: Result<_> = rows.iter().map(|row| row.as_ref().iter().map(checked).collect()).collect();
        Self::from_entries(&first.field, rows?)
    }

    /// The entry of τ in this row and column, counted from 0, or `None` outside the matrix. It costs a gcd.
    ///
    /// For [`taelman`](Self::taelman) this is the matrix that has Taelman's L-series as given, which may be singular.
    pub fn entry(&self, row: usize, column: usize) -> Option<MatrixEntry> {
        let (part, i) = self.parts.iter().find_map(|part| Some((part, part.positions.binary_search(&row).ok()?)))?;
        let summand = &part.summand;
        let entry = match part.positions.binary_search(&column) {
            Ok(j) => Entry::new(&self.field, summand.numerator[i][j].clone(), &summand.denominator, -&summand.twist),
            Err(_) => Entry::zero(),
        };
        (column < self.rank()).then(|| MatrixEntry { field: self.field.clone(), value: Ok(entry) })
    }
}
