//! The primes at which a first model is not maximal, and the global maximal model that they lead to.

use super::lattice::{Basis, Lattice};
use super::model::{FirstModel, Model};
use super::reduction::lower_degrees;
use super::saturation::Saturation;
use crate::error::Result;
use crate::field::FiniteField;
use crate::limits::MAX_COEFFICIENTS;
use crate::motive::factors::frobenius::frobenius_determinant;
use crate::poly::{self, Bivariate, ExtensionField, Poly, PolyMatrix, PolynomialInT, factor};
use crate::resources::cache::OnceBox;
use crate::resources::monitor::Monitor;
use crate::tuning::QUICK_TEST_RANK;

/// A prime at which the first model is not maximal.
#[derive(Debug)]
pub(crate) struct NonMaximalPrime {
    residue: ExtensionField,
    /// The exponent of the prime in the first model's discriminant.
    multiplicity: usize,
    /// Its exponent in the index of the first model in the maximal one.
    index: usize,
    /// The matrices of the first and of the maximal model, modulo the prime.
    first: PolyMatrix,
    pub(crate) maximal: PolyMatrix,
    determinants: OnceBox<FrobeniusDeterminants>,
}

/// det(1 − T·Frobenius) at one prime, without the twist, for two models.
#[derive(Debug)]
pub(crate) struct FrobeniusDeterminants {
    pub first: PolynomialInT<Poly>,
    pub maximal: PolynomialInT<Poly>,
}

/// The maximal model, with its basis in terms of the first model's.
#[derive(Debug)]
pub(crate) struct GlobalModel {
    pub model: Model,
    pub basis: Basis,
}

/// The value of a cell that is filled once, where computing it can fail.
pub(crate) fn cached<T>(cell: &OnceBox<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get_or_try_init(|| compute().map(Box::new))
}

impl NonMaximalPrime {
    /// All of them, which are among those in doubt. Their (q − 1)-th powers divide Δ, and in rank 1 there is none.
    pub(crate) fn all(
        field: &FiniteField,
        first: &FirstModel,
        is_in_doubt: &dyn Fn(&[u64]) -> bool,
        monitor: &Monitor,
    ) -> Result<Vec<Self>> {
        let mut primes = Vec::new();
        if first.model.rank() > 1 {
            let least = field.order() as usize - 1;
            let factors = factor::primes_dividing(field, &first.discriminant, least, monitor)?;
            for (prime, multiplicity) in factors.into_iter().filter(|(prime, _)| is_in_doubt(prime)) {
                primes.extend(Self::test(first, ExtensionField::of_prime(field, prime), multiplicity, monitor)?);
            }
        }
        Ok(primes)
    }

    /// `None` if the first model is maximal at the prime, which has this multiplicity in its discriminant.
    pub(crate) fn test(
        first: &FirstModel,
        residue: ExtensionField,
        multiplicity: usize,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let matrix = &first.model.matrix;
        if matrix.rank() == 1 || multiplicity < residue.base().order() as usize - 1 {
            return Ok(None);
        }
        let saturation = || Saturation::global(&residue, multiplicity, MAX_COEFFICIENTS as f64, monitor);
        if matrix.rank() >= QUICK_TEST_RANK && saturation().proves_maximal(matrix)? {
            return Ok(None);
        }
        let saturated = saturation().local(matrix.rank()).run(Lattice { matrix: matrix.clone(), basis: None })?;
        if saturated.index == 0 {
            return Ok(None);
        }
        let first = matrix.map(|entry| residue.reduce(entry));
        let maximal = saturated.lattice.matrix.map(|entry| residue.reduce(entry));
        Ok(Some(Self { residue, multiplicity, index: saturated.index, first, maximal, determinants: OnceBox::new() }))
    }

    pub fn prime(&self) -> &Poly {
        self.residue.prime()
    }

    pub fn degree(&self) -> usize {
        self.prime().len() - 1
    }

    /// By how much the prime's exponent in Δ falls from the first model to the maximal one.
    pub(crate) fn excess_multiplicity(&self) -> usize {
        self.index * (self.residue.base().order() as usize - 1)
    }

    pub fn determinants(&self, monitor: &Monitor) -> Result<&FrobeniusDeterminants> {
        cached(&self.determinants, || {
            let first = frobenius_determinant(&self.residue, &self.first, monitor)?;
            let maximal = frobenius_determinant(&self.residue, &self.maximal, monitor)?;
            Ok(FrobeniusDeterminants { first, maximal })
        })
    }
}

impl GlobalModel {
    /// Saturates the first model at one prime after the other, unless it swells past `max_size` coefficients.
    pub fn new(
        field: &FiniteField,
        first: &Model,
        primes: &[NonMaximalPrime],
        max_size: f64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let identity = Basis { numerator: PolyMatrix::identity(first.rank()), denominator: vec![1] };
        let mut lattice = Lattice { matrix: first.matrix.clone(), basis: Some(identity) };
        for (done, prime) in primes.iter().enumerate() {
            monitor.report("maximal model", done, primes.len())?;
            lattice = Saturation::global(&prime.residue, prime.multiplicity, max_size, monitor).run(lattice)?.lattice;
            lower_degrees(field, &mut lattice, monitor)?;
        }
        let basis = lattice.basis.expect("it started with one");
        let common = Bivariate::content(field, &basis.denominator, basis.numerator.entries());
        let numerator = basis.numerator.map(|entry| entry.divided_by(field, &common));
        let denominator = poly::quotient(field, &basis.denominator, &common);
        Ok(Self { model: Model::new(lattice.matrix), basis: Basis { numerator, denominator } })
    }
}
