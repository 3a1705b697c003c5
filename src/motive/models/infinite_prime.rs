//! A model at the prime θ = ∞ of the projective line, where x = 1/θ is the uniformizer (`docs/recurrence.md`).
//!
//! Up to a factor that is 1 at x = 0, the matrix there is (−x)^s·Φ(t, 1/x), where s is the twist less the degree of a
//! character's polynomial. The basis x^j·e multiplies it by x^((q−1)·j). So the first model is ±x^e·Φ(t, 1/x), for the least
//! e ≥ d_θ with e ≡ s modulo q − 1, and it depends on the twist only modulo q − 1.

use super::lattice::{Basis, Lattice};
use super::model::AtInfinitePrime;
use super::non_maximal::cached;
use super::saturation::Saturation;
use crate::budgets::{MAX_SATURATION_OPERATIONS, MAX_SATURATION_SIZE};
use crate::error::{Result, within_limits};
use crate::field::Field;
use crate::motive::Summand;
use crate::poly::{self, ExtensionField, Poly, PolyMatrix};
use crate::resources::monitor::Monitor;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;
use std::borrow::Cow;

impl Summand {
    /// The model at θ = ∞ of this summand times a character's polynomial of this degree. It is the maximal one if that is in
    /// reach, and the first one if not.
    ///
    /// That for the degree 0 is kept, if it is small.
    pub fn at_infinite_prime(&self, character_degree: usize, monitor: &Monitor) -> Result<Cow<'_, AtInfinitePrime>> {
        let find = || self.find_at_infinite_prime(character_degree, monitor);
        if character_degree > 0 || self.size() > MAX_SATURATION_SIZE {
            return find().map(Cow::Owned);
        }
        cached(&self.at_infinite_prime, find).map(Cow::Borrowed)
    }

    fn find_at_infinite_prime(&self, character_degree: usize, monitor: &Monitor) -> Result<AtInfinitePrime> {
        let field = &self.field;
        let rank = self.rank();
        let theta_degree = self.numerator.degrees().theta;
        let s: BigInt = &self.twist - character_degree;
        let sign = if s.is_odd() { field.neg(&1) } else { 1 };
        // The denominator is x^(−its degree) times a factor that is 1 at x = 0.
        let excess: BigInt = s + (self.denominator.len() - 1) - theta_degree;
        let excess = excess.mod_floor(&(field.order() - 1).into()).to_u64().expect("a remainder is small");
        let at_zero = |matrix: &PolyMatrix, power: Option<usize>| -> Vec<Vec<Poly>> {
            let entry =
                |i: usize, j: usize| power.map_or(Vec::new(), |power| matrix[i][j].of_theta_power(field, power));
            (0..rank).map(|i| (0..rank).map(|j| poly::scale(field, &entry(i, j), &sign)).collect()).collect()
        };
        let exponent = theta_degree as u64 + excess;
        if let Some(Lattice { matrix, basis: Some(basis) }) = self.saturated_at_infinite_prime(exponent, monitor)? {
            let pole = basis.denominator.len() - 1;
            return Ok(AtInfinitePrime {
                frobenius: at_zero(&matrix, Some(0)),
                exponent,
                basis: basis.numerator,
                pole,
            });
        }
        let frobenius = at_zero(&self.numerator, (excess == 0).then_some(theta_degree));
        Ok(AtInfinitePrime { frobenius, exponent, basis: PolyMatrix::identity(rank), pole: 0 })
    }

    /// The maximal model of x^exponent·Φ(t, 1/x) at x = 0, if it is another one and is in reach. For a t-module, whose
    /// matrix may be singular, it is a large model.
    fn saturated_at_infinite_prime(&self, exponent: u64, monitor: &Monitor) -> Result<Option<Lattice>> {
        let field = &self.field;
        let rank = self.rank();
        let size = (rank * rank * (self.numerator.degrees().t + 1)) as f64 * (exponent + field.order()) as f64;
        let is_in_reach = if self.is_of_t_module {
            size <= MAX_SATURATION_SIZE
        } else {
            size * size * rank as f64 <= MAX_SATURATION_OPERATIONS
        };
        if rank == 1 || !is_in_reach {
            return Ok(None);
        }
        let exponent = exponent as usize;
        let reversed = |in_theta: &Poly| {
            let mut in_x = in_theta.clone();
            in_x.resize(exponent + 1, 0);
            in_x.reverse();
            poly::trimmed(field, in_x)
        };
        let matrix = self.numerator.map(|entry| entry.map(reversed));
        let residue = ExtensionField::of_prime(field, vec![0, 1]);
        let basis = Some(Basis { numerator: PolyMatrix::identity(rank), denominator: vec![1] });
        let lattice = Lattice { matrix, basis };
        let saturated = if self.is_of_t_module {
            // No minor that is not zero vanishes to a higher order than r·e at x = 0. A round costs about r passes over the matrix.
            let affordable = (MAX_SATURATION_OPERATIONS / (size * rank as f64)) as usize * (field.order() as usize - 1);
            Saturation::global(&residue, affordable.min(rank * exponent), MAX_SATURATION_SIZE, monitor)
                .run_on_singular(lattice)
        } else {
            let multiplicity = rank * exponent + 1 - self.numerator_discriminant(monitor)?.len();
            Saturation::global(&residue, multiplicity, MAX_SATURATION_SIZE, monitor).run(lattice)
        };
        Ok(within_limits(saturated)?.filter(|saturated| saturated.index > 0).map(|saturated| saturated.lattice))
    }
}
