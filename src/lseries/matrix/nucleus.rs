//! The nucleus θ^0, …, θ^(K−1), and the coefficients of ρ·Φ that its matrix is made of.

use super::rho::Rho;
use crate::backend::ProductCoefficient;
use crate::error::Result;
use crate::lseries::problem::exponents::Exponents;
use crate::lseries::problem::statement::Problem;

pub(crate) struct Nucleus {
    pub rho: Rho,
    /// K.
    pub len: usize,
    pub rank: usize,
    pub q: usize,
    /// The degree d_θ of Φ.
    theta_degree: usize,
}

impl Nucleus {
    pub fn new(problem: &Problem) -> Result<Self> {
        let precision = problem.working.digits;
        let exponents = Exponents::new(problem.place, problem.twist, problem.goss, precision)?;
        let rho = Rho::new(problem.place, exponents, precision);
        let theta_degree = problem.model.degrees.theta;
        let q = problem.q() as usize;
        let len = if problem.is_constant() { 0 } else { (rho.degree + theta_degree as u128) / (q as u128 - 1) };
        Ok(Self { rho, len: len as usize, rank: problem.rank(), q, theta_degree })
    }

    /// The dimension r·K of the trace matrix.
    pub fn dimension(&self) -> usize {
        self.rank * self.len
    }

    /// About the dimension that is left once the valuations have pruned the matrix. Each k counts by the root of the share of the digits that
    /// its diagonal entries can have.
    pub fn likely_dimension(&self, precision: usize) -> f64 {
        let mut len = 0.0;
        for k in 0..self.len {
            let m = (self.q - 1) * (k + 1);
            let ends = [m.saturating_sub(self.theta_degree), m.min(self.rho.degree as usize)];
            let supports = ends.into_iter().map(|end| self.rho.support(end)).filter(|support| !support.is_empty());
            len += supports.map(|support| (1.0 - support.start as f64 / precision as f64).sqrt()).fold(0.0, f64::max);
        }
        self.rank as f64 * len
    }

    /// About the products of a coefficient of Φ with one of ρ that the entries take.
    pub fn products_for_entries(&self) -> f64 {
        (self.rank * self.rank * (self.theta_degree + 1)) as f64 * (self.len * self.len.min(self.q)) as f64
    }

    /// The power of θ whose coefficients stand in the rows of k and the columns of l = 0.
    pub fn top_exponent(&self, k: usize) -> usize {
        self.q * k + self.q - 1
    }

    /// The exponents up to `highest` that are at most `reach` below the top exponent of some k, in increasing order.
    fn exponents(&self, reach: usize, highest: usize) -> Vec<usize> {
        let mut exponents = Vec::new();
        for top in (0..self.len).map(|k| self.top_exponent(k)) {
            exponents.extend(top - reach.min(self.q - 1)..top.min(highest) + 1);
        }
        exponents
    }

    /// The powers of θ whose coefficients in ρ·Φ are entries.
    pub fn entry_exponents(&self) -> Vec<usize> {
        self.exponents(self.len.saturating_sub(1), self.rho.degree as usize + self.theta_degree)
    }

    /// The powers of θ whose coefficients in ρ those need.
    pub fn rho_exponents(&self) -> Vec<usize> {
        self.exponents(self.len.saturating_sub(1) + self.theta_degree, self.rho.degree as usize)
    }

    /// The coefficient of θ^m in ρ·Φ, where ρ is given at `rho_exponents`. All that it takes from ρ are neighbours there.
    pub fn product_coefficient(&self, rho_exponents: &[usize], m: usize) -> ProductCoefficient {
        let last = rho_exponents.partition_point(|&exponent| exponent <= m) - 1;
        let least_degree = m - rho_exponents[last];
        ProductCoefficient { top: last + least_degree, degrees: least_degree..self.theta_degree.min(m) + 1 }
    }
}
