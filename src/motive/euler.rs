//! The first coefficients of an L-series, from its Euler product. It shares nothing with the trace formula.

use super::{Motive, magnitude, same_field};
use crate::error::Result;
use crate::limits;
use crate::options::Options;
use crate::poly::{self, ExtensionField, Polynomial, RationalFunction};

impl Motive {
    /// The exact coefficients a_0, …, a_degree of Π 1/P_𝔭(T) in F_q(t), over the primes other than `omitted`.
    ///
    /// Omit the place's polynomial for a finite place, and nothing for infinity. The cost is exponential in `degree`.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Options};
    /// let zeta = Motive::parse(&FiniteField::new(2)?, "dual(carlitz)")?;
    /// assert_eq!(zeta.euler_product(None, 1, &Options::new())?[1].to_string(), "1/(t^2 + t)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `omitted` is not a prime over the motive's field, the work is past a limit, or the job is cancelled.
    pub fn euler_product(
        &self,
        omitted: Option<&Polynomial>,
        degree: usize,
        options: &Options,
    ) -> Result<Vec<RationalFunction>> {
        let field = &self.field;
        let omitted = omitted
            .map(|prime| same_field(field, prime.field()).and_then(|()| ExtensionField::new(prime)))
            .transpose()?;
        let count = (field.order() as f64).powf(degree as f64);
        let weight = self.blocks().map(|block| magnitude(&block.twist) + block.degrees().0).fold(1.0, f64::max);
        let size = weight * if self.is_effective() { degree as f64 + 1.0 } else { count };
        limits::check_operations("the Euler product", 4096.0 * count * size)?;
        let constant =
            |n: usize| RationalFunction::from_coprime(field, if n == 0 { vec![1] } else { Vec::new() }, vec![1]);
        let mut series: Vec<_> = (0..=degree).map(constant).collect();
        let mut primes = poly::primes(field, degree)?;
        primes.retain(|prime| omitted.as_ref().is_none_or(|residue| residue.modulus().polynomial != *prime));
        for (done, prime) in primes.iter().enumerate() {
            options.monitor.report("Euler product", done, primes.len())?;
            let factor = self.local_factor_in(&ExtensionField::of_prime(field, prime.clone()), options)?;
            for n in 1..=degree {
                for (c, step) in factor.coefficients.iter().zip((0..=n).step_by(factor.degree())).skip(1) {
                    series[n] = series[n].minus_product(c, &series[n - step]);
                }
            }
        }
        Ok(series)
    }
}
