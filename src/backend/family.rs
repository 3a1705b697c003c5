//! The rings k[u]/u^N of one backend for all N, and the jobs that run on any such family.

use super::ShortProducts;
use crate::charpoly::{self, Algorithm, Matrix};
use crate::error::{Result, refuse};
use crate::field::Field;
use crate::resources::memory;
use crate::series::{Coefficient, Multiplier, PackedCodes, SeriesRing};

/// An element of a ring of the family `F`.
type Element<F> = <<F as RingFamily>::Ring as SeriesRing>::Element;

/// The rings over one field. The provided methods are those that a backend may have a faster way for.
pub(crate) trait RingFamily: Sync {
    type Ring: SeriesRing;

    /// A ring of at least this precision, for dot products of up to `terms` terms.
    fn ring(&self, precision: usize, terms: usize) -> Result<Self::Ring>;

    /// Lets the ring share its long linear combinations between `threads` threads of the pool that it will be used in.
    fn share(&self, _ring: &mut Self::Ring, _threads: usize) {}

    /// The product of two polynomials over the field, which may be longer than the job's precision.
    fn polynomial_product(
        &self,
        a: &[Coefficient<Self::Ring>],
        b: &[Coefficient<Self::Ring>],
    ) -> Result<Vec<Coefficient<Self::Ring>>> {
        let ring = self.ring(a.len() + b.len() - 1, 1)?;
        Ok(ring.coefficients(&ring.mul(&ring.series(a), &ring.series(b))))
    }

    /// The list of the codes of these coefficients.
    fn pack(&self, coefficients: Vec<Coefficient<Self::Ring>>) -> PackedCodes;

    /// The coefficients with these codes.
    fn unpack(&self, ring: &Self::Ring, codes: &PackedCodes) -> Vec<Coefficient<Self::Ring>> {
        memory::collected(codes.iter().map(|code| ring.field().of_code(code)))
    }

    /// The bytes of a coefficient in a list.
    fn unpacked_bytes(&self) -> f64 {
        size_of::<Coefficient<Self::Ring>>() as f64
    }

    /// The codes of the coefficients of `a`, from its valuation to its last term.
    fn packed_digits(&self, ring: &Self::Ring, a: &Element<Self>) -> PackedCodes {
        let mut coefficients = ring.coefficients(a);
        coefficients.drain(..coefficients.iter().take_while(|c| ring.field().is_zero(c)).count());
        self.pack(coefficients)
    }

    /// Products of `polynomial` by others with `short_len` terms in u, if there is a faster way than dot products.
    fn short_products<'a>(
        &self,
        _ring: &'a Self::Ring,
        _polynomial: &[Element<Self>],
        _short_len: usize,
    ) -> Option<ShortProducts<'a, Self::Ring>> {
        None
    }

    /// det(1 − T·matrix) by one of FLINT's own algorithms.
    fn flint_charpoly(
        &self,
        _: &Multiplier<Self::Ring>,
        _: &Matrix<Element<Self>>,
        algorithm: Algorithm,
    ) -> Result<Vec<Element<Self>>> {
        refuse!(InvalidArgument, "the algorithm {algorithm} is FLINT's own, and needs the backend flint");
    }

    /// The coefficients of det(1 − T·matrix).
    fn determinant(
        &self,
        multiplier: &Multiplier<Self::Ring>,
        matrix: &Matrix<Element<Self>>,
        algorithm: Algorithm,
    ) -> Result<Vec<Element<Self>>> {
        self.generic_determinant(multiplier, matrix, algorithm)
    }

    /// The same, by the algorithm that is written for every ring.
    fn generic_determinant(
        &self,
        multiplier: &Multiplier<Self::Ring>,
        matrix: &Matrix<Element<Self>>,
        algorithm: Algorithm,
    ) -> Result<Vec<Element<Self>>> {
        match algorithm {
            Algorithm::Hessenberg => charpoly::run_hessenberg(multiplier, matrix),
            Algorithm::Berkowitz => charpoly::run_berkowitz(multiplier, matrix),
            Algorithm::GrMatCharpoly | Algorithm::NmodMatCharpoly => self.flint_charpoly(multiplier, matrix, algorithm),
        }
    }
}

/// Work that is generic over its rings: a closure with a type parameter.
pub(crate) trait RingTask {
    type Output;

    /// Whether it is compiled for the tiny rings. If not, the native rings serve its lowest precisions too.
    const TAKES_TINY_RINGS: bool = true;

    fn run<F: RingFamily>(self, rings: &F) -> Result<Self::Output>;
}
