//! What a motive has from its Drinfeld module.

use super::class_module::ClassModule;
use super::t_module::TModule;
use crate::completion::Series;
use crate::error::{Result, refuse};
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::RationalFunction;

/// The entries of matrices of size 1.
fn entries(matrices: Vec<Vec<Vec<RationalFunction>>>) -> Vec<RationalFunction> {
    matrices.into_iter().flatten().flatten().collect()
}

impl Motive {
    fn drinfeld_module_with_denominators(&self) -> Result<TModule> {
        let module = self.module_with_denominators()?;
        if module.dimension() > 1 {
            refuse!(
                InvalidArgument,
                "this is no Drinfeld module, but a t-module of dimension {}: the type TModule has its exponential and its logarithm",
                module.dimension()
            );
        }
        Ok(module)
    }

    /// The [class module](TModule::class_module) of its [t-module](Self::t_module).
    ///
    /// # Errors
    /// As those two.
    pub fn class_module(&self, options: &Options) -> Result<ClassModule> {
        options.metered(|| self.t_module()?.class_module(options))
    }

    /// The first `count` coefficients e_i of the exponential Σ e_i·z^(q^i) of `drinfeld(...)`, with t for θ. The module may have
    /// denominators. Their degrees grow as i·q^i, and the cost is quasilinear in those.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive};
    /// let coefficients = Motive::carlitz(&FiniteField::new(3)?)?.exponential_coefficients(2)?;
    /// assert_eq!(coefficients[1].to_string(), "1/(t^3 + 2*t)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this is no Drinfeld module, or as [`TModule::exponential_coefficients`].
    pub fn exponential_coefficients(&self, count: usize) -> Result<Vec<RationalFunction>> {
        self.exponential_coefficients_with(count, &Options::of_thread())
    }

    /// [`exponential_coefficients`](Self::exponential_coefficients), with options.
    ///
    /// # Errors
    /// As [`exponential_coefficients`](Self::exponential_coefficients), or if the job is cancelled or passes its limit on memory.
    pub fn exponential_coefficients_with(&self, count: usize, options: &Options) -> Result<Vec<RationalFunction>> {
        options
            .metered(|| self.drinfeld_module_with_denominators()?.exponential_coefficients(count, options).map(entries))
    }

    /// The first `count` coefficients l_i of the logarithm Σ l_i·z^(q^i) of `drinfeld(...)`, with t for θ.
    ///
    /// # Errors
    /// As [`exponential_coefficients`](Self::exponential_coefficients).
    pub fn logarithm_coefficients(&self, count: usize) -> Result<Vec<RationalFunction>> {
        self.logarithm_coefficients_with(count, &Options::of_thread())
    }

    /// [`logarithm_coefficients`](Self::logarithm_coefficients), with options.
    ///
    /// # Errors
    /// As [`logarithm_coefficients`](Self::logarithm_coefficients), or if the job is cancelled or passes its limit on memory.
    pub fn logarithm_coefficients_with(&self, count: usize, options: &Options) -> Result<Vec<RationalFunction>> {
        options
            .metered(|| self.drinfeld_module_with_denominators()?.logarithm_coefficients(count, options).map(entries))
    }

    /// The [exponential](TModule::exponential) of `drinfeld(...)` at a number, in which t stands for θ. The module may have
    /// denominators.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let zeta = Motive::zeta(&f3, 1)?.special_value(&Place::infinity(&f3)?, 100)?;
    /// assert_eq!(Motive::carlitz(&f3)?.exponential(zeta.value())?.to_string(), "1 + O(u^100)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this is no Drinfeld module, or as [`TModule::exponential`].
    pub fn exponential(&self, x: &Series) -> Result<Series> {
        self.exponential_with(x, &Options::of_thread())
    }

    /// [`exponential`](Self::exponential), with options.
    ///
    /// # Errors
    /// As [`exponential`](Self::exponential), or if the job is cancelled or passes its limit on memory.
    pub fn exponential_with(&self, x: &Series, options: &Options) -> Result<Series> {
        options.metered(|| {
            Ok(self.drinfeld_module_with_denominators()?.exponential(std::slice::from_ref(x), options)?.remove(0))
        })
    }

    /// The [logarithm](TModule::logarithm) of `drinfeld(...)` at a number, with the precision of that number.
    ///
    /// # Errors
    /// As [`exponential`](Self::exponential).
    pub fn logarithm(&self, x: &Series) -> Result<Series> {
        self.logarithm_with(x, &Options::of_thread())
    }

    /// [`logarithm`](Self::logarithm), with options.
    ///
    /// # Errors
    /// As [`logarithm`](Self::logarithm), or if the job is cancelled or passes its limit on memory.
    pub fn logarithm_with(&self, x: &Series, options: &Options) -> Result<Series> {
        options.metered(|| {
            Ok(self.drinfeld_module_with_denominators()?.logarithm(std::slice::from_ref(x), options)?.remove(0))
        })
    }
}
