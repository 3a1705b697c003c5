//! The maximal model of a block: prime by prime, and globally.

use super::block::{Block, Model, cached};
use super::lattice::{AtPrime, Lattice};
use super::local_factor::frobenius_determinant;
use super::reduction::lower_degrees;
use crate::error::{ErrorKind, Result};
use crate::limits::MAX_COEFFICIENTS;
use crate::monitor::Monitor;
use crate::poly::matrix::{self, PolyMatrix};
use crate::poly::{self, ExtensionField, Poly, bivariate, factor};
use std::sync::OnceLock;

/// For an L-series, the global model is given up when it passes this many times the first model's size.
const TOLERATED_SWELL: f64 = 64.0;

/// A prime at which the first model is not maximal.
#[derive(Debug)]
pub(crate) struct Repair {
    residue: ExtensionField,
    /// The prime's exponent in the first model's discriminant, and in its index in the maximal one.
    multiplicity: usize,
    pub(super) index: usize,
    /// The maximal model, modulo the prime.
    reduced: PolyMatrix,
    determinants: OnceLock<[Vec<Poly>; 2]>,
}

#[derive(Debug)]
pub(super) struct Globalized {
    pub model: Model,
    /// In terms of the first model's basis: this matrix over `denominator`.
    pub basis: PolyMatrix,
    pub denominator: Poly,
}

impl Repair {
    pub fn prime(&self) -> &Poly {
        &self.residue.modulus().polynomial
    }
}

impl Block {
    /// The repair at a prime with this exponent in the first model's discriminant, if one is needed.
    fn repair_at(&self, residue: ExtensionField, multiplicity: usize, monitor: &Monitor) -> Result<Option<Repair>> {
        if self.rank() == 1 || multiplicity < self.field.order() as usize - 1 {
            return Ok(None);
        }
        let first =
            Lattice { matrix: self.first_model(monitor)?.matrix.clone(), basis: Vec::new(), denominator: vec![1] };
        let at_prime = AtPrime { residue: &residue, max_size: MAX_COEFFICIENTS as f64, monitor };
        let (lattice, index) = at_prime.saturate(first, multiplicity, true)?;
        let reduced = matrix::map(&lattice.matrix, |entry| residue.reduce(entry));
        Ok((index > 0).then(|| Repair { residue, multiplicity, index, reduced, determinants: OnceLock::new() }))
    }

    pub fn repairs(&self, monitor: &Monitor) -> Result<&[Repair]> {
        let repairs = cached(&self.repairs, || {
            // In rank 1 the first model is maximal.
            let least = if self.rank() == 1 { usize::MAX } else { self.field.order() as usize - 1 };
            let suspects = factor::primes_dividing(&self.field, &self.first(monitor)?.discriminant, least, monitor)?;
            let repair = |(prime, times)| {
                self.repair_at(ExtensionField::of_prime(&self.field, prime), times, monitor).transpose()
            };
            suspects.into_iter().filter_map(repair).collect()
        });
        repairs.map(Vec::as_slice)
    }

    /// det(1 − X·Frobenius) at the repaired prime, without the twist: for the first model, and for the maximal one.
    pub fn determinants<'a>(&self, repair: &'a Repair, monitor: &Monitor) -> Result<&'a [Vec<Poly>; 2]> {
        cached(&repair.determinants, || {
            let first = frobenius_determinant(&repair.residue, &self.first_model(monitor)?.matrix, monitor)?;
            Ok([first, frobenius_determinant(&repair.residue, &repair.reduced, monitor)?])
        })
    }

    /// A model that is maximal at this prime, modulo the prime at least, and the prime's exponent in its discriminant.
    pub(super) fn local_model(&self, residue: &ExtensionField, monitor: &Monitor) -> Result<(PolyMatrix, usize)> {
        let (first, prime) = (self.first(monitor)?, &residue.modulus().polynomial);
        let multiplicity = poly::remove_factor(&self.field, &first.discriminant, prime).0;
        let repaired =
            |repair: &Repair| (repair.reduced.clone(), multiplicity - repair.index * (self.field.order() as usize - 1));
        let local = match self.repairs.get() {
            Some(repairs) => repairs.iter().find(|repair| repair.prime() == prime).map(repaired),
            None => self.repair_at(residue.clone(), multiplicity, monitor)?.as_ref().map(repaired),
        };
        Ok(local.unwrap_or_else(|| (first.model.matrix.clone(), multiplicity)))
    }

    pub(super) fn globalize(&self, max_size: f64, monitor: &Monitor) -> Result<&Globalized> {
        cached(&self.globalized, || {
            let (field, matrix) = (&self.field, self.first_model(monitor)?.matrix.clone());
            let mut lattice = Lattice { matrix, basis: matrix::identity(self.rank()), denominator: vec![1] };
            let repairs = self.repairs(monitor)?;
            for (done, repair) in repairs.iter().enumerate() {
                monitor.report("maximal model", done, repairs.len())?;
                lattice = AtPrime { residue: &repair.residue, max_size, monitor }
                    .saturate(lattice, repair.multiplicity, false)?
                    .0;
                lower_degrees(field, &mut lattice, monitor)?;
            }
            let common = bivariate::content(field, lattice.denominator.clone(), lattice.basis.iter().flatten());
            let basis = matrix::map(&lattice.basis, |entry| bivariate::unscale(field, entry, &common));
            Ok(Globalized {
                model: Model::new(lattice.matrix),
                basis,
                denominator: poly::quotient(field, &lattice.denominator, &common),
            })
        })
    }

    /// The global maximal model, unless it swells too much to compete with the first one.
    pub fn compact_maximal_model(&self, monitor: &Monitor) -> Result<Option<&Model>> {
        if self.swells.get().is_some() {
            return Ok(None);
        }
        let first = self.first_model(monitor)?;
        let size = (self.rank().pow(2) * (first.t_degree + 1) * (first.theta_degree + 1)) as f64;
        match self.globalize((TOLERATED_SWELL * size).min(MAX_COEFFICIENTS as f64), monitor) {
            Err(error) if error.kind() == ErrorKind::TooLarge => {
                self.swells.get_or_init(|| ());
                Ok(None)
            }
            result => Ok(Some(&result?.model)),
        }
    }

    /// The global maximal model, however large.
    pub fn maximal_model(&self, monitor: &Monitor) -> Result<&Model> {
        Ok(&self.globalize(MAX_COEFFICIENTS as f64, monitor)?.model)
    }

    /// The discriminant of the maximal model, which needs no global basis.
    pub(super) fn minimal_discriminant(&self, monitor: &Monitor) -> Result<Poly> {
        let (field, first) = (&self.field, self.first(monitor)?.discriminant.clone());
        let remove = |rest: Poly, repair: &Repair| {
            poly::quotient(field, &rest, &poly::pow(field, repair.prime(), repair.index as u64 * (field.order() - 1)))
        };
        Ok(self.repairs(monitor)?.iter().fold(first, remove))
    }
}
