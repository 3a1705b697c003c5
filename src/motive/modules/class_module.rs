//! Taelman's class module of a Drinfeld module φ_t = θ + g_1·τ + … + g_r·τ^r over F_q[θ].
//!
//! Put s = max(1, ⌈deg g_i/(q^i − 1)⌉), so that the exponential is an isometry on θ^(−s)·F_q[[1/θ]]. Let X_ij be the
//! coefficient of θ^(−j) in φ_t(θ^(−i)), for 1 ≤ i, j ≤ s. Then H is F_q^s, with t acting on rows by X, modulo the submodule
//! that the last basis vector generates.
//!
//! A larger X also gives Taelman's L(1) = det(1 − u·X), to a precision that grows with its size: see `docs/algorithm.md`.

use super::action::Action;
use crate::error::Result;
use crate::field::FiniteField;
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::{self, Poly, Polynomial, invariant_factors};

/// The class module H of a Drinfeld module, a finite F_q\[t\]-module.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClassModule {
    pub(crate) class_polynomial: Polynomial,
    pub(crate) invariant_factors: Vec<Polynomial>,
}

impl ClassModule {
    pub(crate) fn new(field: &FiniteField, factors: Vec<Poly>) -> Self {
        let product = factors.iter().fold(vec![1], |product, factor| poly::mul(field, &product, factor));
        let invariant_factors = factors.into_iter().map(|factor| Polynomial::from_trimmed(field, factor)).collect();
        Self { class_polynomial: Polynomial::from_trimmed(field, product), invariant_factors }
    }

    /// The characteristic polynomial h of t on H.
    pub fn class_polynomial(&self) -> &Polynomial {
        &self.class_polynomial
    }

    /// The monic f_i with H = ⊕ F_q\[t\]/f_i. None is 1, and each divides the next.
    pub fn invariant_factors(&self) -> &[Polynomial] {
        &self.invariant_factors
    }
}

impl Motive {
    /// The class module of `drinfeld(...)`, or of `taelman(...)` in dimension 1. It is cubic in s = max deg g_i/(q^i − 1).
    ///
    /// # Errors
    /// If this is neither, a coefficient is no polynomial, or s is above [`MAX_DIMENSION`](crate::limits::MAX_DIMENSION).
    pub fn class_module(&self, options: &Options) -> Result<ClassModule> {
        let coefficients = self.integral_coefficients()?;
        let field = self.field();
        let size = least_size(field, &coefficients, |degree, _| degree);
        options.metered(|| {
            let of_all = Action::new(field, &coefficients, size)?.relations(options)?;
            let of_quotient = of_all[1..].iter().map(|row| row[1..].to_vec()).collect();
            Ok(ClassModule::new(field, invariant_factors(field, of_quotient, &options.monitor)?))
        })
    }

    /// The size of an X that gives Taelman's L(1) modulo u^precision, for a Drinfeld module.
    pub(crate) fn size_for_taelman_value(&self, precision: usize) -> Result<usize> {
        let reach = |degree: usize, power: usize| power.saturating_mul(precision).saturating_add(degree);
        Ok(least_size(self.field(), &self.integral_coefficients()?, reach))
    }

    /// The digits of det(1 − u·X), for an X of this size.
    pub(crate) fn taelman_determinant(&self, size: usize, options: &Options) -> Result<Poly> {
        Action::new(self.field(), &self.integral_coefficients()?, size)?.determinant(options)
    }
}

/// The least s ≥ 1 with s·(q^i − 1) ≥ reach(deg g_i, q^i) for all i.
fn least_size(field: &FiniteField, coefficients: &[Poly], reach: impl Fn(usize, usize) -> usize) -> usize {
    let mut size = 1;
    for (g, i) in coefficients.iter().zip(1..) {
        // A lower power only asks for more, and keeps the products in range.
        let power = (field.order() as usize).saturating_pow(i).min(1 << 32);
        size = size.max(reach(g.len().saturating_sub(1), power).div_ceil(power - 1));
    }
    size
}
