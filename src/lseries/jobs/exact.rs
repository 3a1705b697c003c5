//! Computes the L-polynomial of an effective motive, and its exact special value.

use super::estimate::{Estimate, estimate};
use crate::completion::Place;
use crate::error::Result;
use crate::lseries::plan::job::Job;
use crate::lseries::{ExactValue, LPolynomial};
use crate::motive::Motive;
use crate::options::Options;

impl Motive {
    /// The exact L-series of an effective motive, at any place.
    ///
    /// With k the degree of τ in t, it costs what [`lseries`](Self::lseries) does at precision about n·k.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let polynomial = Motive::parse(&f3, "carlitz^2")?.lpolynomial(&Place::infinity(&f3)?)?;
    /// assert_eq!(polynomial.to_string(), "1 + 2*T");
    /// assert_eq!(polynomial.special_value().0, 1);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the motive is not effective, the place is over another field, or the job is past a limit.
    pub fn lpolynomial(&self, place: &Place) -> Result<LPolynomial> {
        self.lpolynomial_with(place, &Options::default())
    }

    /// [`lpolynomial`](Self::lpolynomial), with options.
    ///
    /// # Errors
    /// As [`lpolynomial`](Self::lpolynomial), or if the options cannot be met or the job is cancelled.
    pub fn lpolynomial_with(&self, place: &Place, options: &Options) -> Result<LPolynomial> {
        options.metered(|| Job::of_polynomial(self, place, options)?.polynomial())
    }

    /// What [`lpolynomial_with`](Self::lpolynomial_with) would cost, without the local factor at a finite place.
    ///
    /// # Errors
    /// As [`estimate_lseries`](Self::estimate_lseries), or if the motive is not effective.
    pub fn estimate_lpolynomial(&self, place: &Place, options: &Options) -> Result<Estimate> {
        estimate(options, || Job::of_polynomial(self, place, options))
    }

    /// The order of vanishing at T = 1 and the special value of an effective motive, as a polynomial in t.
    ///
    /// It is the [`exact_value`](LPolynomial::exact_value) of the L-polynomial, and as a rule costs far less. With a trace matrix of
    /// dimension n, and k the degree of τ in t, it takes about (n·k)³ operations in F_q, or n⁴·k if that is less. A block of
    /// the matrix with the eigenvalue 1 costs what its L-polynomial does.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Options, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let exact = Motive::parse(&f3, "carlitz^2")?.exact_value(&Place::infinity(&f3)?, &Options::new())?;
    /// assert_eq!((exact.order(), exact.value().to_string()), (1, "2".into()));
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`lpolynomial_with`](Self::lpolynomial_with).
    pub fn exact_value(&self, place: &Place, options: &Options) -> Result<ExactValue> {
        options.metered(|| Job::of_exact_value(self, place, options)?.exact_value())
    }

    /// What [`exact_value`](Self::exact_value) would cost at the order 0, without the local factor at a finite place.
    ///
    /// # Errors
    /// As [`estimate_lpolynomial`](Self::estimate_lpolynomial).
    pub fn estimate_exact_value(&self, place: &Place, options: &Options) -> Result<Estimate> {
        estimate(options, || Job::of_exact_value(self, place, options))
    }
}
