//! Local factors: det(1 − T^d·𝔭(t)^(−h)·Φ(α^(q^(d−1)))···Φ(α)), for a root α of 𝔭.

use super::{Block, Motive, magnitude, same_field};
use crate::charpoly::{self, Matrix, Resources, Workshop};
use crate::error::{Result, refuse};
use crate::field::{Binomials, FiniteField, dense};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::poly::bivariate;
use crate::poly::matrix::{self, PolyMatrix};
use crate::poly::{self, Composer, ExtensionField, Poly, Polynomial, RationalFunction, TruncatedRing};
use num_traits::Signed;

/// Up to this rank Berkowitz is faster, since it multiplies polynomials and not full series.
const MAX_BERKOWITZ_RANK: usize = 12;

/// The local factor P_𝔭(T) at a prime 𝔭 of degree d: a polynomial in T^d over F_q(t).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocalFactor {
    pub(crate) prime: Polynomial,
    pub(crate) as_given: bool,
    pub(crate) coefficients: Vec<RationalFunction>,
}

impl LocalFactor {
    /// The monic prime 𝔭.
    pub fn prime(&self) -> &Polynomial {
        &self.prime
    }

    /// Its degree d.
    pub fn degree(&self) -> usize {
        self.prime.coefficients().len() - 1
    }

    /// The coefficients of T^0, T^d, T^2d, …, up to the last that is not zero.
    pub fn coefficients(&self) -> &[RationalFunction] {
        &self.coefficients
    }
}

impl Motive {
    /// The local factor of the maximal model at a prime, good or bad.
    ///
    /// For a prime of degree d it costs O(log d) products of matrices over F_𝔭\[t\], and O(r²·d³) operations for
    /// the Frobenius.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Polynomial};
    /// let f2 = FiniteField::new(2)?;
    /// let factor = Motive::parse(&f2, "drinfeld(theta, 0, 1)")?.local_factor(&Polynomial::parse(&f2, "t^2+t+1")?)?;
    /// assert_eq!(factor.to_string(), "1 + T^2 + (t^2 + t + 1)*T^4");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the polynomial is not irreducible or is over another field, or the result is past a limit.
    pub fn local_factor(&self, prime: &Polynomial) -> Result<LocalFactor> {
        self.local_factor_with(prime, &Options::default())
    }

    /// [`local_factor`](Self::local_factor), with the model, progress callback and cancel token of `options`.
    ///
    /// # Errors
    /// As that, or if the job is cancelled or has a Goss exponent.
    pub fn local_factor_with(&self, prime: &Polynomial, options: &Options) -> Result<LocalFactor> {
        same_field(&self.field, prime.field())?;
        self.check_local_factor(prime.coefficients().len().saturating_sub(1))?;
        self.local_factor_in(&ExtensionField::new(prime)?, options)
    }

    fn check_local_factor(&self, degree: usize) -> Result<()> {
        let t_degree: f64 =
            self.blocks().map(|block| block.rank() as f64 * (magnitude(&block.twist) + block.degrees().0)).sum();
        limits::check("the size of the local factor", t_degree * (degree * self.rank()) as f64, MAX_COEFFICIENTS)
    }

    pub(crate) fn local_factor_in(&self, residue: &ExtensionField, options: &Options) -> Result<LocalFactor> {
        options.refuse_goss("a local factor over F_q(t)")?;
        let (field, prime) = (&self.field, &residue.modulus().polynomial);
        self.check_local_factor(prime.len() - 1)?;
        // In the variable X = T^d/𝔭^top every summand's factor has polynomial coefficients.
        let top = self
            .blocks()
            .map(|block| &block.twist)
            .filter(|twist| twist.is_positive())
            .max()
            .cloned()
            .unwrap_or_default();
        let mut product = bivariate::one();
        for block in self.blocks() {
            let factor = with_twist(
                field,
                &block.local_determinant(residue, options)?,
                prime,
                magnitude(&(&top - &block.twist)) as u64,
            );
            product = bivariate::mul(field, &product, &factor);
        }
        let coefficient = |(n, c): (usize, Poly)| {
            let power = n * magnitude(&top) as usize;
            if c.is_empty() || power == 0 {
                return RationalFunction::from_coprime(field, c, vec![1]);
            }
            let cancelled = poly::remove_factor(field, &c, prime).0.min(power);
            let numerator = poly::quotient(field, &c, &poly::pow(field, prime, cancelled as u64));
            RationalFunction::from_coprime(field, numerator, poly::pow(field, prime, (power - cancelled) as u64))
        };
        let coefficients = product.into_iter().enumerate().map(coefficient).collect();
        Ok(LocalFactor {
            prime: Polynomial::from_trimmed(field, prime.clone()),
            as_given: options.as_given,
            coefficients,
        })
    }

    /// The order of vanishing of the local factor at T = 1, for a twist of any size.
    pub(crate) fn local_order(&self, residue: &ExtensionField, options: &Options) -> Result<usize> {
        let (field, prime) = (&self.field, &residue.modulus().polynomial);
        let (degree, binomials) = (prime.len() as u64 - 1, Binomials::of(field));
        let mut total = 0;
        for block in self.blocks() {
            let mut determinant = block.local_determinant(residue, options)?;
            let twist = magnitude(&block.twist);
            if twist >= bivariate::theta_len(&determinant) as f64 {
                // The terms have different degrees in t, so they cannot cancel.
                continue;
            }
            let top = determinant.len() as u64 - 1;
            let exponent = |n: u64| if block.twist.is_positive() { top - n } else { n };
            for (c, n) in determinant.iter_mut().zip(0..) {
                *c = poly::mul(field, c, &poly::pow(field, prime, exponent(n) * twist as u64));
            }
            let derivative = |m: u64| {
                let add = |sum: Poly, (c, n): (&Poly, u64)| {
                    dense::add_multiple(field, &sum, c, &binomials.get(n * degree, m))
                };
                determinant.iter().zip(0..).fold(Vec::new(), add)
            };
            total += (0..).take_while(|&m| derivative(m).is_empty()).count();
        }
        Ok(total)
    }
}

impl Block {
    /// det(1 − X·Frobenius) without the twist, for the model that `options` asks for.
    fn local_determinant(&self, residue: &ExtensionField, options: &Options) -> Result<Vec<Poly>> {
        let matrix =
            if options.as_given { self.given_model()?.matrix } else { self.local_model(residue, &options.monitor)?.0 };
        frobenius_determinant(residue, &matrix, &options.monitor)
    }
}

/// Substitutes 𝔭^exponent·X for X.
fn with_twist(field: &FiniteField, determinant: &[Poly], prime: &[u64], exponent: u64) -> Vec<Poly> {
    determinant.iter().zip(0..).map(|(c, n)| poly::mul(field, c, &poly::pow(field, prime, n * exponent))).collect()
}

/// The coefficients of det(1 − X·Φ(α^(q^(d−1)))···Φ(α)), which lie in F_q[t].
pub(super) fn frobenius_determinant(
    residue: &ExtensionField,
    model: &PolyMatrix,
    monitor: &Monitor,
) -> Result<Vec<Poly>> {
    let (modulus, reduce) = (residue.modulus(), |a: &PolyMatrix| matrix::map(a, |entry| residue.reduce(entry)));
    let (field, degree, rank, reduced) = (&modulus.field, modulus.degree(), model.len(), reduce(model));
    let t_degree = matrix::degrees(&reduced).0 * degree;
    let (r, d) = (rank as f64, degree as f64);
    let entry_size = (t_degree + 1) as f64 * d;
    limits::check("the size of the Frobenius", r * r * entry_size, 8 * MAX_COEFFICIENTS)?;
    limits::check_operations("the local factor", r * r * entry_size * (d + 16.0 * r * r))?;

    // With N_m the product of the first m conjugates, N_2m = σ^m(N_m)·N_m and N_(m+1) = Φ(α^(q^m))·N_m.
    let (mut product, mut conjugate) = (reduced.clone(), modulus.frobenius(&[0, 1]));
    let report =
        |done: u32| if degree < 64 { monitor.check() } else { monitor.report("local factor", 1 << done, degree) };
    let times_conjugate = |left: &PolyMatrix, right: &PolyMatrix, composer: &Composer| {
        let conjugated = |x: &bivariate::Bivariate| monitor.check().map(|()| bivariate::map(x, |c| composer.apply(c)));
        let left: PolyMatrix = left.iter().map(|row| row.iter().map(conjugated).collect()).collect::<Result<_>>()?;
        Ok::<_, crate::Error>(reduce(&matrix::mul(field, &left, right)))
    };
    let uses = |a: &PolyMatrix| 1 + a.iter().flatten().flatten().map(Vec::len).sum::<usize>() / degree;
    for bit in (0..degree.ilog2()).rev() {
        report(degree.ilog2() - 1 - bit)?;
        let composer = Composer::new(modulus, &conjugate, uses(&product));
        (product, conjugate) = (times_conjugate(&product, &product, &composer)?, composer.apply(&conjugate));
        if degree >> bit & 1 == 1 {
            product = times_conjugate(&reduced, &product, &Composer::new(modulus, &conjugate, uses(&reduced)))?;
            conjugate = modulus.frobenius(&conjugate);
        }
    }

    let row_degrees = product.iter().map(|row| row.iter().map(Vec::len).max().unwrap_or(0));
    let ring = TruncatedRing { field: residue, precision: 1 + row_degrees.sum::<usize>() };
    let quiet = Monitor { callback: None, cancel: monitor.cancel.clone() };
    let shop = Workshop::new(&ring, Resources { threads: 1, budget: None, monitor: &quiet });
    let algorithm = if rank <= MAX_BERKOWITZ_RANK { charpoly::run_berkowitz } else { charpoly::run_hessenberg };
    let determinant = algorithm(&shop, &Matrix::from_rows(product)?)?;
    if determinant.iter().flatten().any(|c| c.len() > 1) {
        refuse!(Internal, "a local factor has a coefficient outside F_q[t]");
    }
    Ok(bivariate::trimmed(
        determinant.iter().map(|c| c.iter().map(|x| x.first().copied().unwrap_or(0)).collect()).collect(),
    ))
}
