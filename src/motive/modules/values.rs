//! The action, the exponential and the logarithms of a t-module, on points whose coordinates are numbers at a place.

use super::at_place::{AtPlace, Point, highest_precision, valuation_of};
use super::t_module::TModule;
use crate::completion::{Place, Series};
use crate::error::{Result, refuse};
use crate::field::same_field;
use crate::limits;
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::{self, Poly, Polynomial, RationalFunction};
use crate::resources::monitor::Monitor;

impl TModule {
    pub(crate) fn at<'a>(&'a self, place: &'a Place, monitor: Monitor) -> Result<AtPlace<'a>> {
        AtPlace::new(&self.triangular, place, monitor)
    }

    /// A map of points, which works in the triangular coordinates.
    fn mapped(
        &self,
        x: &[Series],
        options: &Options,
        map: impl FnOnce(&AtPlace, &[Series]) -> Result<Point>,
    ) -> Result<Point> {
        self.check_dimension(x.len())?;
        x.iter().try_for_each(|other| x[0].place().check_same(other.place()))?;
        options.metered(|| {
            let at = self.at(x[0].place(), options.monitor.clone())?;
            at.to_given(map(&at, &at.of_given(x)?)?)
        })
    }

    /// φ_a(x). Every digit of the result is decided by those of x. For each degree of a, it costs a short product for each entry of
    /// the matrices.
    ///
    /// # Errors
    /// If the point has another dimension or coordinates at several places, a field differs, or the digits are past a limit or the
    /// free memory.
    pub fn action(&self, a: &Polynomial, x: &[Series], options: &Options) -> Result<Vec<Series>> {
        same_field(self.field(), a.field())?;
        self.mapped(x, options, |at, x| at.action(a.coefficients(), x))
    }

    /// The exponential at a point. Every digit of the result is decided by those of x.
    ///
    /// It has O(log N) terms. With N^ν = 0, each costs ν long products for each coordinate, and ν short ones for each entry of the
    /// matrices. At infinity it converges everywhere, but the terms grow exponentially with the pole of x. At a finite place it
    /// converges on a disc.
    ///
    /// ```
    /// use tmotive::{FiniteField, Options, Place, Series, TModule};
    /// let f3 = FiniteField::new(3)?;
    /// let number = |text| Series::parse(&Place::infinity(&f3)?, text, 30);
    /// let module = TModule::parse(&f3, "carlitz^2")?;
    /// let point = [number("0")?, number("1")?];
    /// let options = Options::new();
    /// let back = module.exponential(&module.logarithm(&point, &options)?, &options)?;
    /// assert!(back[0].agrees_with(&point[0]) && back[1].agrees_with(&point[1]));
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`action`](Self::action), or if x is outside the disc on which the sum is proved to converge.
    pub fn exponential(&self, x: &[Series], options: &Options) -> Result<Vec<Series>> {
        self.mapped(x, options, |at, x| at.exponential(x))
    }

    /// The logarithm at a point, at the cost of the exponential. It converges on a disc, whose radius may depend on the coordinate.
    /// At infinity the exponential undoes it. At a finite place the disc holds all multiples of the prime, and so may hold torsion
    /// points, as that of the 2-adic logarithm holds −1.
    ///
    /// # Errors
    /// As [`exponential`](Self::exponential).
    pub fn logarithm(&self, x: &[Series], options: &Options) -> Result<Vec<Series>> {
        self.mapped(x, options, |at, x| at.logarithm(x))
    }

    /// ∂(χ)⁻¹·log φ_χ(x), for any point without a pole at a finite place v. Here χ is the characteristic polynomial of t on the points
    /// modulo v. This extends the logarithm, and vanishes on torsion points. It costs a local factor, an [action](Self::action) of the
    /// degree d·deg v and a logarithm, and the division by χ may lose digits.
    ///
    /// ```
    /// use tmotive::{FiniteField, Options, Place, Series, TModule};
    /// let f2 = FiniteField::new(2)?;
    /// let torsion = Series::parse(&Place::parse(&f2, "t")?, "1", 20)?;
    /// assert!(TModule::parse(&f2, "carlitz")?.extended_logarithm(&[torsion], &Options::new())?[0].is_zero());
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`action`](Self::action), or if the place is infinity or over a field of coefficients, or x is not known modulo v.
    pub fn extended_logarithm(&self, x: &[Series], options: &Options) -> Result<Vec<Series>> {
        self.mapped(x, options, |at, x| {
            if !at.is_finite() {
                refuse!(InvalidPlace, "the extended logarithm is for a finite place");
            }
            if valuation_of(x) < 0 || x.iter().any(|x| x.precision() < 1) {
                refuse!(
                    InvalidArgument,
                    "the extended logarithm takes a point without a pole, which is known modulo the prime"
                );
            }
            let of_local_factor = Options { monitor: options.monitor.clone(), ..Options::default() };
            let chi = self.polynomial_of_points(&self.taelman_series()?, at.place, &of_local_factor)?;
            let logarithm = at.logarithm(&at.action(&chi, x)?)?;
            // Each hyperderivative takes a digit.
            let digits = highest_precision(&logarithm) - valuation_of(&logarithm) + self.triangular.index as i64;
            at.derivation(&Series::of_fraction(at.place, &[1], &chi, digits)?, &logarithm)
        })
    }

    /// The χ of a finite place v, which is v^d times the local factor at T = 1 of `taelman`, which has Taelman's series.
    pub(crate) fn polynomial_of_points(&self, taelman: &Motive, place: &Place, options: &Options) -> Result<Poly> {
        let field = self.field();
        same_field(field, place.field())?;
        let prime = place.prime().expect("the place is finite");
        let degree = self.dimension() * place.degree();
        limits::check("the dimension times the degree of the place", degree as f64, limits::MAX_ENTRY_COEFFICIENTS)?;
        let one = RationalFunction::from(Polynomial::from_trimmed(field, vec![1]));
        let factor = taelman.local_factor_with(prime, options)?.evaluate(&one)?;
        let of_lie_algebra = poly::pow(field, prime.coefficients(), self.dimension() as u64);
        let cofactor = poly::quotient(field, &of_lie_algebra, factor.denominator().coefficients());
        Ok(poly::mul(field, factor.numerator().coefficients(), &cofactor))
    }
}
