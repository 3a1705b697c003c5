//! The exact coefficients of the exponential Σ Q_i·τ^i and the logarithm Σ P_i·τ^i. With Q_0 = P_0 = 1 and k ≥ 1:
//!
//! ```text
//! Q_i·A_0^(i) − A_0·Q_i = Σ_k A_k·Q_(i−k)^(k)
//! P_i·A_0^(i) − A_0·P_i = −Σ_k P_(i−k)·A_k^(i−k)
//! ```
//!
//! The left side is (θ^(q^i) − θ)·X − D(X), where D(X) = N·X − X·N^(i) is nilpotent. So a finite geometric series solves it.

use super::t_module::TModule;
use super::terms::{Term, Terms, twisted};
use crate::error::Result;
use crate::limits::{self, MAX_COEFFICIENTS, MAX_ENTRY_COEFFICIENTS};
use crate::options::Options;
use crate::poly::{PRODUCT_BYTES, Polynomial, RationalFunction};
use crate::resources::memory;
use crate::resources::monitor::Monitor;

type Matrix = Vec<Vec<RationalFunction>>;

/// Which of the two series is meant.
#[derive(Clone, Copy, PartialEq)]
enum Function {
    Exponential,
    Logarithm,
}

impl TModule {
    /// The first `count` coefficients Q_i of the exponential Σ Q_i·τ^i, each by rows. Their degrees grow as i·q^i, and the cost is
    /// quasilinear in those.
    ///
    /// ```
    /// use tmotive::{FiniteField, Options, TModule};
    /// let coefficients = TModule::parse(&FiniteField::new(3)?, "carlitz^2")?.exponential_coefficients(2, &Options::new())?;
    /// assert_eq!(coefficients[1][1][0].to_string(), "1/(t^3 + 2*t)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the last coefficient may be past the limit on exact results or the free memory.
    pub fn exponential_coefficients(&self, count: usize, options: &Options) -> Result<Vec<Vec<Vec<RationalFunction>>>> {
        options.metered(|| self.coefficients_of(Function::Exponential, count))
    }

    /// The first `count` coefficients P_i of the logarithm Σ P_i·τ^i, each by rows, at the cost of those of the exponential.
    ///
    /// # Errors
    /// As [`exponential_coefficients`](Self::exponential_coefficients).
    pub fn logarithm_coefficients(&self, count: usize, options: &Options) -> Result<Vec<Vec<Vec<RationalFunction>>>> {
        options.metered(|| self.coefficients_of(Function::Logarithm, count))
    }

    fn coefficients_of(&self, function: Function, count: usize) -> Result<Vec<Matrix>> {
        let module = self.terms();
        self.check_coefficients(count)?;
        let mut coefficients = vec![module.zero_matrix()];
        for (j, row) in coefficients[0].iter_mut().enumerate() {
            row[j] = module.polynomial(vec![1]);
        }
        for i in 1..count {
            let mut sum = module.zero_matrix();
            for term in module.terms.iter().filter(|term| (1..=i).contains(&term.power)) {
                let earlier = &coefficients[i - term.power];
                match function {
                    Function::Exponential => add_from_left(&mut sum, term, earlier)?,
                    Function::Logarithm => subtract_from_right(&mut sum, earlier, term, i - term.power)?,
                }
            }
            coefficients.push(module.solution(sum, i)?);
        }
        coefficients.truncate(count);
        Ok(coefficients)
    }

    /// The denominators θ^(q^i) − θ add up to a degree of at most i·q^i, each A_k adds at most 2·q^i times its own, and the geometric
    /// series takes both up to 2·ν − 1 times.
    fn check_coefficients(&self, count: usize) -> Result<()> {
        let module = self.terms();
        let mut heights = vec![0; module.degree() + 1];
        for Term { power, coefficient: g, .. } in &module.terms {
            heights[*power] =
                heights[*power].max(g.numerator().coefficients().len() + g.denominator().coefficients().len() - 2);
        }
        let last = count.saturating_sub(1) as f64;
        let repeats = (2 * self.triangular.index - 1) as f64;
        let degree =
            (module.field.order() as f64).powf(last) * (last + 2.0 * heights.iter().sum::<usize>() as f64) * repeats;
        limits::check("the degree of the last coefficient", degree, MAX_ENTRY_COEFFICIENTS)?;
        let entries = (module.dimension as f64).powi(2);
        limits::check("the size of the last coefficient", entries * (degree + 1.0), MAX_COEFFICIENTS)?;
        let products = repeats * (module.terms.len() * module.dimension) as f64;
        limits::check_operations(
            "the last coefficient",
            if module.dimension > 1 { 1024.0 * products * degree } else { 0.0 },
        )?;
        memory::check((4.0 * PRODUCT_BYTES + 32.0 * (entries - 1.0)) * degree)
    }
}

fn is_zero(x: &RationalFunction) -> bool {
    x.numerator().degree().is_none()
}

/// sum += term·x^(k), for a term of A_k.
fn add_from_left(sum: &mut Matrix, term: &Term, x: &Matrix) -> Result<()> {
    for (target, entry) in sum[term.row].iter_mut().zip(&x[term.column]).filter(|(_, entry)| !is_zero(entry)) {
        Monitor::of_thread().check()?;
        *target = (&term.coefficient * &twisted(entry, term.power)? + target)?;
    }
    Ok(())
}

/// sum −= x·term^(times).
fn subtract_from_right(sum: &mut Matrix, x: &Matrix, term: &Term, times: usize) -> Result<()> {
    let factor = twisted(&term.coefficient, times)?;
    for (target, row) in sum.iter_mut().zip(x).filter(|(_, row)| !is_zero(&row[term.row])) {
        Monitor::of_thread().check()?;
        target[term.column] = (&target[term.column] - &(&row[term.row] * &factor)?)?;
    }
    Ok(())
}

impl Terms {
    fn polynomial(&self, codes: Vec<u64>) -> RationalFunction {
        Polynomial::from_trimmed(&self.field, codes).into()
    }

    fn zero_matrix(&self) -> Matrix {
        memory::table(self.polynomial(Vec::new()), self.dimension, self.dimension)
    }

    /// The X with X·A_0^(i) − A_0·X = `right`, which is Σ_m D^m(right)/(θ^(q^i) − θ)^(m+1).
    fn solution(&self, mut right: Matrix, i: usize) -> Result<Matrix> {
        let theta = self.polynomial(vec![0, 1]);
        let gap = (&twisted(&theta, i)? - &theta)?;
        let mut sum = self.zero_matrix();
        while !right.iter().flatten().all(is_zero) {
            for (total, entry) in sum.iter_mut().flatten().zip(right.iter_mut().flatten()).filter(|(_, x)| !is_zero(x))
            {
                *entry = (&*entry / &gap)?;
                *total = if is_zero(total) { entry.clone() } else { (&*total + entry)? };
            }
            let mut next = self.zero_matrix();
            for term in self.terms.iter().filter(|term| term.power == 0) {
                add_from_left(&mut next, term, &right)?;
                subtract_from_right(&mut next, &right, term, i)?;
            }
            right = next;
        }
        Ok(sum)
    }
}
