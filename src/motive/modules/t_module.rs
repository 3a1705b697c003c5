//! The type `TModule`.

use super::recognition::MODULES;
use super::terms::Terms;
use super::triangular::Triangular;
use crate::error::{Result, refuse};
use crate::field::{FiniteField, same_field};
use crate::motive::{Entry, Motive};
use crate::options::Options;
use crate::poly::{self, Bivariate, Polynomial, RationalFunction};
use std::sync::Arc;

/// An Anderson t-module φ_t = A_0 + A_1·τ + … + A_s·τ^s over F_q\[θ\], where A_0 − θ is nilpotent. It acts on columns, which are
/// called points. A Drinfeld module is one of dimension 1.
///
/// One of dimension d over the integers of a function field of degree n is one of dimension d·n. Its coordinate j·n + i belongs to
/// the element i of the [integral basis](Self::integral_basis), in coordinate j. In every polynomial, fraction and number here, t
/// stands for θ. Clones are cheap.
///
/// ```
/// use tmotive::{FiniteField, Options, Place, TModule};
/// let f3 = FiniteField::new(3)?;
/// let module = TModule::parse(&f3, "over(cyclotomic(theta^3 - theta + 1), carlitz)")?;
/// assert_eq!(module.dimension(), 26);
/// let formula = module.closed_form(&Place::infinity(&f3)?, 10, &Options::new())?;
/// assert_eq!(formula.class_module().to_string(), "A/(t^3 + 2*t + 1)");
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TModule {
    /// What it was made from.
    pub(crate) source: Motive,
    pub(super) triangular: Arc<Triangular>,
}

/// Modules are equal when their matrices are, and their function fields if they have any.
impl PartialEq for TModule {
    fn eq(&self, other: &Self) -> bool {
        let [own, others] = [self, other]
            .map(|module| module.source.restriction.as_ref().map(|restriction| &restriction.integers.over.equation));
        self.terms() == other.terms() && own == others
    }
}

impl Eq for TModule {}

impl Motive {
    /// The t-module of `drinfeld(...)`, of [`taelman(...)`](Self::taelman), of `carlitz^n` for n ≥ 1, or of one of these
    /// [`over`](Self::over) a function field. It costs a few products of its matrices.
    ///
    /// # Errors
    /// If this is none of those, a coefficient is not integral, or the module is past a limit.
    pub fn t_module(&self) -> Result<TModule> {
        let module = self.module_with_denominators()?;
        if !module.terms().is_integral() {
            refuse!(
                InvalidArgument,
                "the coefficients of a t-module are integral, and this Drinfeld module has a denominator: with polynomials, {MODULES}"
            );
        }
        Ok(module)
    }

    /// The same, where a Drinfeld module over F_q(θ) may have denominators. Only its exponential and its logarithm may be used.
    pub(super) fn module_with_denominators(&self) -> Result<TModule> {
        let mut module = self.terms()?;
        module.terms.sort_by_key(|term| (term.power, term.row, term.column));
        Ok(TModule { source: self.clone(), triangular: Arc::new(Triangular::new(module)?) })
    }
}

impl TModule {
    pub(crate) fn terms(&self) -> &Terms {
        self.triangular.given()
    }

    /// The field F_q.
    pub fn field(&self) -> &FiniteField {
        self.source.field()
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.terms().dimension
    }

    /// A_0, …, A_s by rows, as [`Motive::taelman`] takes them.
    ///
    /// # Errors
    /// If they have more coefficients than the limit.
    pub fn matrices(&self) -> Result<Vec<Vec<Vec<Polynomial>>>> {
        let entry =
            |x: Bivariate| Polynomial::from_trimmed(self.field(), Entry::polynomial(x).into_polynomial_in_theta());
        let matrices = self.terms().matrices()?.into_iter();
        Ok(matrices.map(|a| a.into_rows().map(|row| row.into_iter().map(entry).collect()).collect()).collect())
    }

    /// For a module over a function field, the basis of its integers over F_q\[θ\] that gives the coordinates. Each element is given
    /// by its coefficients of y^0, y^1, …. For a module over F_q\[θ\] the list is empty. It costs O(n³) products of polynomials.
    ///
    /// # Errors
    /// If a coefficient is past the limit on exact results.
    pub fn integral_basis(&self) -> Result<Vec<Vec<RationalFunction>>> {
        let Some(restriction) = &self.source.restriction else { return Ok(Vec::new()) };
        let fraction = |c: &Entry| {
            RationalFunction::from_coprime(
                self.field(),
                c.clone().into_polynomial_in_theta(),
                poly::copy(c.denominator()),
            )
        };
        Ok(restriction.integers.elements()?.iter().map(|b| b.coefficients().iter().map(fraction).collect()).collect())
    }

    /// What has Taelman's L-series of this module, at every place. For `carlitz^n` that is `zeta(n)`, and for the others
    /// [`Motive::taelman`], whose cost it has.
    ///
    /// # Errors
    /// If its matrix is past a limit.
    pub fn taelman_series(&self) -> Result<Motive> {
        match self.source.power_of_carlitz() {
            Some(n) => self.source.twist(2 * n),
            None if self.source.t_module.is_some() => Ok(self.source.clone()),
            None => Motive::of_terms(self.terms()),
        }
    }

    /// φ_a(x), for a point with exact coordinates. Each degree of a can multiply the degrees of the point by q^s, and the cost is
    /// quasilinear in those.
    ///
    /// ```
    /// use tmotive::{FiniteField, Options, Polynomial, RationalFunction, TModule};
    /// let f3 = FiniteField::new(3)?;
    /// let one = RationalFunction::parse(&f3, "1")?;
    /// let image = TModule::parse(&f3, "carlitz")?.exact_action(&Polynomial::parse(&f3, "t^2")?, &[one], &Options::new())?;
    /// assert_eq!(image[0].to_string(), "t^3 + t^2 + t + 1");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the point has another dimension, a field differs, or the result is past the limit on exact results.
    pub fn exact_action(
        &self,
        a: &Polynomial,
        x: &[RationalFunction],
        options: &Options,
    ) -> Result<Vec<RationalFunction>> {
        self.check_dimension(x.len())?;
        x.iter().map(|x| x.numerator()).chain([a]).try_for_each(|x| same_field(self.field(), x.field()))?;
        let constant = |code| {
            RationalFunction::from(Polynomial::from_trimmed(
                self.field(),
                crate::poly::trimmed(self.field(), vec![code]),
            ))
        };
        options.metered(|| {
            let mut sum = vec![constant(0); x.len()];
            for &code in a.coefficients().iter().rev() {
                options.monitor.check()?;
                let image = self.terms().image(&sum)?;
                sum = x.iter().zip(&image).map(|(x, image)| &constant(code) * x + image).collect::<Result<_>>()?;
            }
            Ok(sum)
        })
    }

    pub(super) fn check_dimension(&self, len: usize) -> Result<()> {
        if len != self.dimension() {
            refuse!(
                InvalidArgument,
                "the t-module has the dimension {}, and this point has {len} coordinates",
                self.dimension()
            );
        }
        Ok(())
    }
}
