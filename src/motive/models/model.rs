//! Models: bases of a motive in which Φ has its entries in F_q[t, θ] (the paper's Definition 1.2.1).

use crate::error::Result;
use crate::field::FiniteField;
use crate::poly::{self, Bivariate, Degrees, Poly, PolyMatrix, check_size, factor};

/// The matrix Φ of a model, with its degrees d_t and d_θ. The twist is that of its summand.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub matrix: PolyMatrix,
    pub degrees: Degrees,
}

impl Model {
    pub fn new(matrix: PolyMatrix) -> Self {
        Self { degrees: matrix.degrees(), matrix }
    }

    pub fn rank(&self) -> usize {
        self.matrix.rank()
    }
}

/// A model at the prime θ = ∞, where x = 1/θ is the uniformizer.
#[derive(Clone, Debug)]
pub(crate) struct AtInfinitePrime {
    /// The matrix at x = 0, by rows of polynomials in t.
    pub frobenius: Vec<Vec<Poly>>,
    /// The e of the first model.
    pub exponent: u64,
    /// The basis over that of the first model is this matrix in t and x, divided by x^pole.
    pub basis: PolyMatrix,
    pub pole: usize,
}

/// The largest model whose basis is a scalar multiple f·e of the given one. Its matrix is f^(q−1)·Φ.
#[derive(Debug)]
pub(crate) struct FirstModel {
    pub model: Model,
    /// f is the quotient of these two.
    pub scalar_numerator: Poly,
    pub scalar_denominator: Poly,
    /// The monic Δ of its matrix.
    pub discriminant: Poly,
}

impl FirstModel {
    /// For Φ = numerator/denominator in lowest terms, where the numerator has this discriminant.
    ///
    /// A prime that divides the denominator m times goes into f with the exponent ⌈m/(q − 1)⌉, and one that divides
    /// every entry of the numerator m times with the exponent −⌊m/(q − 1)⌋.
    pub fn new(field: &FiniteField, numerator: &PolyMatrix, denominator: &[u64], discriminant: &[u64]) -> Result<Self> {
        let units = field.order() as usize - 1;
        let rank = numerator.rank();
        let content = Bivariate::content(field, &[], numerator.entries());
        let scalar_numerator = factor::with_multiplicities(field, denominator, |m| m.div_ceil(units));
        let scalar_denominator = factor::with_multiplicities(field, &content, |m| m / units);
        let degrees = numerator.degrees();
        let gained_degree = (scalar_numerator.len() - 1) as f64 * units as f64;
        check_size(rank as f64, degrees.t as f64, degrees.theta as f64 + gained_degree)?;

        if scalar_numerator.len().max(scalar_denominator.len()) == 1 {
            let model = Model { matrix: numerator.clone(), degrees };
            return Ok(Self { model, scalar_numerator, scalar_denominator, discriminant: discriminant.to_vec() });
        }
        let multiplier = poly::quotient(field, &poly::pow(field, &scalar_numerator, units as u64), denominator);
        let divisor = poly::pow(field, &scalar_denominator, units as u64);
        let matrix = numerator.map(|entry| entry.divided_by(field, &divisor).multiplied_by(field, &multiplier));
        let divided = poly::quotient(field, discriminant, &poly::pow(field, &divisor, rank as u64));
        let discriminant = poly::mul(field, &divided, &poly::pow(field, &multiplier, rank as u64));
        Ok(Self { model: Model::new(matrix), scalar_numerator, scalar_denominator, discriminant })
    }
}
