//! Anderson t-modules φ_t = A_0 + A_1·τ + … + A_s·τ^s over F_q[θ], and the matrix that gives Taelman's L-series.
//!
//! The local factor is [E(F_𝔭)]/[Lie E(F_𝔭)] with T·τ for τ, which is det(1 − Σ B_i·(T·τ)^i) for B_i = (t − A_0)⁻¹·A_i. So it
//! is that of τ = Gᵀ, where the block companion matrix G has the first row (B_1, …, B_s) and identities below the diagonal.

use super::terms::Terms;
use crate::completion::Place;
use crate::error::{Result, refuse, within_limits};
use crate::field::{FiniteField, same_field};
use crate::limits;
use crate::motive::definition::{PlacedSummand, check_rank};
use crate::motive::factors::frobenius::frobenius_determinant;
use crate::motive::{Motive, Summand};
use crate::options::Options;
use crate::poly::{self, Bivariate, ExtensionField, Poly, PolyMatrix, Polynomial, check_size};
use crate::resources::monitor::Monitor;
use std::sync::Arc;

impl Motive {
    /// Taelman's L-series of the t-module with these matrices A_0, …, A_s, given by rows of polynomials in θ.
    ///
    /// The result has L-series, values, local factors and scans as a motive does, of rank s times the dimension. It is
    /// none, so models and constructions refuse it. Making it costs up to one product of matrices for each dimension.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place, Polynomial};
    /// let f3 = FiniteField::new(3)?;
    /// let scalar = |text| Polynomial::parse(&f3, text).map(|entry| vec![vec![entry]]);
    /// let carlitz = Motive::taelman(&[scalar("theta")?, scalar("1")?])?;
    /// let place = Place::infinity(&f3)?;
    /// assert_eq!(carlitz.lseries(&place, 30)?, Motive::parse(&f3, "dual(carlitz)")?.lseries(&place, 30)?);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrices are not square and of one size, A_0 − θ is not nilpotent, or the result is past a limit.
    pub fn taelman(matrices: &[Vec<Vec<Polynomial>>]) -> Result<Self> {
        let Some(field) = matrices.iter().flatten().flatten().next().map(Polynomial::field) else {
            refuse!(NotAMotive, "a t-module needs the matrix A0");
        };
        field.check_constant_field()?;
        check_shapes(matrices)?;
        let mut checked = Vec::with_capacity(matrices.len());
        for rows in matrices {
            for entry in rows.iter().flatten() {
                same_field(field, entry.field())?;
            }
            checked.push(PolyMatrix::from_fn(rows.len(), |i, j| {
                Bivariate::in_theta(poly::copy(rows[i][j].coefficients()))
            }));
        }
        Self::of_matrices(field, checked)
    }

    /// [`taelman`](Self::taelman), for a module whose coefficients are polynomials.
    pub(in crate::motive) fn of_terms(module: &Terms) -> Result<Self> {
        check_rank((module.dimension * module.degree()) as f64)?;
        Self::of_matrices(&module.field, module.matrices()?)
    }

    fn of_matrices(field: &FiniteField, mut matrices: Vec<PolyMatrix>) -> Result<Self> {
        while matrices.len() > 1 && matrices.last().is_some_and(is_zero) {
            matrices.pop();
        }
        let mut summand = companion(field, &matrices)?;
        summand.is_of_t_module = true;
        let part = PlacedSummand { positions: (0..summand.rank()).collect(), summand: Arc::new(summand) };
        Ok(Self { t_module: Some(matrices.into()), ..Self::assemble(field, vec![part])? })
    }

    /// Whether the matrix as written is the maximal model. If not, [`Options::as_given`] may change the L-series. It costs a
    /// factorisation, which an L-series then reuses.
    ///
    /// # Errors
    /// As [`maximal_model`](Self::maximal_model).
    pub fn is_maximal_as_given(&self, options: &Options) -> Result<bool> {
        for summand in self.summands() {
            if !summand.is_given_maximal(&options.monitor)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether this was made from the dual of a Drinfeld module over F_q\[θ\], also through twists, sums, products and powers, and
    /// with these options has another L-series at the place than Taelman's, which is that of its matrix as given. It compares the
    /// local factors where that matrix is not maximal.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Options, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let differs = |text| Motive::parse(&f3, text)?.differs_from_taelman(&Place::infinity(&f3)?, &Options::new());
    /// assert!(differs("dual(drinfeld(theta, theta^2))")? && !differs("dual(drinfeld(theta, theta^3))")?);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the discriminant cannot be factored within the limits, or the job is cancelled.
    pub fn differs_from_taelman(&self, place: &Place, options: &Options) -> Result<bool> {
        let has_dual = |part: &&PlacedSummand| part.positions.iter().any(|&i| self.origin.factors_of(i).has_dual);
        for part in self.parts.iter().filter(has_dual).filter(|_| !options.as_given) {
            for prime in part.summand.primes_where_not_maximal(&options.monitor)? {
                let character_vanishes = options.character.as_ref().is_some_and(|character| character.at(&prime) == 0);
                if prime == place.omitted_prime() || character_vanishes {
                    continue;
                }
                // A model that is not maximal has another local factor as a rule, and a warning must not stop a job.
                if within_limits(has_other_factor_as_given(&part.summand, prime, &options.monitor))?.unwrap_or(true) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Refuses the matrices of a t-module, unless they are square and of one size.
pub(crate) fn check_shapes<T>(matrices: &[Vec<Vec<T>>]) -> Result<()> {
    let dimension = matrices.first().map_or(0, Vec::len);
    for (i, rows) in matrices.iter().enumerate() {
        if rows.len() != dimension || rows.iter().any(|row| row.len() != dimension) {
            refuse!(
                NotAMotive,
                "the matrices of a t-module are square and of one size, and A{i} is not {dimension} by {dimension}"
            );
        }
    }
    Ok(())
}

/// Whether the matrix is integral at the prime, and has another local factor there than the maximal model.
fn has_other_factor_as_given(summand: &Summand, prime: Poly, monitor: &Monitor) -> Result<bool> {
    let residue = ExtensionField::of_prime(&summand.field, prime);
    let Some(given) = summand.given_modulo(&residue) else { return Ok(false) };
    let maximal = summand.local_model(&residue, monitor)?.matrix;
    let factor = |matrix| frobenius_determinant(&residue, matrix, monitor).map(|factor| factor.trimmed().0);
    Ok(factor(&given)? != factor(&maximal)?)
}

fn is_zero(matrix: &PolyMatrix) -> bool {
    matrix.entries().all(Bivariate::is_zero)
}

/// With N = A_0 − θ and N^m = 0, the m and (t − θ)^m·(t − A_0)⁻¹ = Σ_(k<m) N^k·(t − θ)^(m−1−k).
fn resolvent(field: &FiniteField, a0: &PolyMatrix) -> Result<(usize, PolyMatrix)> {
    let dimension = a0.rank();
    let theta = Bivariate::in_theta(vec![0, 1]);
    let nilpotent =
        PolyMatrix::from_fn(dimension, |i, j| if i == j { a0[i][j].sub(field, &theta) } else { a0[i][j].clone() });
    let t_minus_theta = Bivariate::t_minus_theta_power(field, 1);
    let mut sum = PolyMatrix::identity(dimension);
    let mut power = nilpotent.clone();
    for index in 1..=dimension {
        if is_zero(&power) {
            return Ok((index, sum));
        }
        Monitor::of_thread().check()?;
        let theta_degree = (power.degrees().theta + nilpotent.degrees().theta + index) as f64;
        check_size(dimension as f64, index as f64, theta_degree)?;
        limits::check_operations("the powers of A0 - theta", (dimension as f64).powi(3) * index as f64 * theta_degree)?;
        sum = PolyMatrix::from_fn(dimension, |i, j| sum[i][j].mul(field, &t_minus_theta).add(field, &power[i][j]));
        power = power.mul(field, &nilpotent);
    }
    refuse!(
        NotAMotive,
        "A0 - theta is not nilpotent, so this is no t-module: write theta, plus a nilpotent matrix if you like, as A0"
    );
}

/// Gᵀ.
fn companion(field: &FiniteField, matrices: &[PolyMatrix]) -> Result<Summand> {
    let n = matrices[0].rank();
    let rank = n * (matrices.len() - 1);
    check_rank(rank.max(n) as f64)?;
    let (index, resolvent) = resolvent(field, &matrices[0])?;
    if rank == 0 {
        // Without τ every local factor is 1, as it is for a nilpotent matrix.
        let nilpotent = PolyMatrix::from_fn(2, |i, j| if i < j { Bivariate::one() } else { Bivariate::zero() });
        return Summand::new(field, nilpotent, vec![1], 0.into());
    }
    let theta_degree =
        matrices.iter().map(|matrix| matrix.degrees().theta).max().unwrap_or(0) + resolvent.degrees().theta;
    check_size(rank as f64, index as f64, theta_degree.max(index) as f64)?;
    let first_row: Vec<_> = matrices[1..].iter().map(|matrix| resolvent.mul(field, matrix)).collect();
    let pole = Bivariate::t_minus_theta_power(field, index);
    let entry_of_g = |row: usize, column: usize| match row.checked_sub(n) {
        None => first_row[column / n][row][column % n].clone(),
        Some(above) if above == column => pole.clone(),
        Some(_) => Bivariate::zero(),
    };
    Summand::new(field, PolyMatrix::from_fn(rank, |i, j| entry_of_g(j, i)), vec![1], index.into())
}
