//! Pellarin's L-series at a precision, and its value at T = 1.

use super::series::Variant;
use crate::completion::{Place, Series};
use crate::error::{Result, refuse};
use crate::limits::{self, MAX_PRECISION};
use crate::lseries::ValuationBound;
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use std::collections::BTreeMap;

/// The exponents of a monomial, with its coefficient.
pub(crate) type Monomial = (Vec<usize>, Series);

/// A series in T and in variables x_1, …, x_S, with every coefficient known modulo u^precision. It is symmetric in the x_i.
#[derive(Clone, Debug)]
pub struct PellarinSeries {
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) precision: usize,
    pub(crate) monomials: Vec<Monomial>,
    pub(crate) value: Vec<Monomial>,
    /// It holds for each coefficient of T^n. Release ebfb8aa stored none.
    pub(crate) bound: Option<ValuationBound>,
}

/// Equal series have the same place, options, precision and monomials, however they were computed.
impl PartialEq for PellarinSeries {
    fn eq(&self, other: &Self) -> bool {
        self.variant == other.variant && self.monomials == other.monomials
    }
}

impl Eq for PellarinSeries {}

impl PellarinSeries {
    /// From monomials that are sorted, and are not zero.
    pub(crate) fn new(
        place: &Place,
        variant: Variant,
        precision: usize,
        monomials: Vec<Monomial>,
        bound: Option<ValuationBound>,
    ) -> Result<Self> {
        let mut sums: BTreeMap<&[usize], Series> = BTreeMap::new();
        for (exponents, c) in &monomials {
            memory::checkpoint()?;
            let sum = sums.get(&exponents[1..]).map_or_else(|| Ok(c.clone()), |sum| sum.plus(c))?;
            sums.insert(&exponents[1..], sum);
        }
        let mut value = Vec::new();
        for (exponents, c) in sums.into_iter().filter(|(_, c)| !c.is_zero()) {
            memory::reserve(&mut value, 1);
            value.push((exponents.to_vec(), c));
        }
        Ok(Self { place: place.clone(), variant, precision, monomials, value, bound })
    }

    /// The place.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The precision N.
    pub fn precision(&self) -> usize {
        self.precision
    }

    /// The pairs of \[n, e_1, …, e_S\] and the coefficient of T^n·x_1^(e_1)···x_S^(e_S), sorted. All the others are zero mod u^N.
    pub fn monomials(&self) -> &[(Vec<usize>, Series)] {
        &self.monomials
    }

    /// The value at T = 1, as the pairs of \[e_1, …, e_S\] and a coefficient, sorted. All the others are zero mod u^N.
    pub fn value(&self) -> &[(Vec<usize>, Series)] {
        &self.value
    }

    /// The value at T = 1 and at one point for each x_i, to the precision that is guaranteed. That is below N if a point has a pole or is
    /// imprecise: it allows for the monomials that are left out. It costs about one product for each monomial of the [value](Self::value).
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Options, Place, Series};
    /// let f3 = FiniteField::new(3)?;
    /// let infinity = Place::infinity(&f3)?;
    /// let series = Motive::zeta(&f3, 1)?.pellarin(&infinity, 300, 1, &Options::new())?;
    /// assert_eq!(series.evaluate(&[Series::parse(&infinity, "t^27", 300)?])?.to_string(), "O(u^138)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is not one point for each variable, a point belongs to another place, or the work is past a limit. A series that was
    /// stored without its `tail` takes no point with a pole.
    pub fn evaluate(&self, points: &[Series]) -> Result<Series> {
        let count = self.monomials[0].0.len() - 1;
        if points.len() != count {
            refuse!(
                InvalidArgument,
                "the series takes one point for each of its {count} variables, and not {}",
                points.len()
            );
        }
        // The coefficient of T^n has degree at most n in each x_i. So the points lose no more digits than a T with all their poles.
        let poles = points.iter().fold(0i64, |sum, x| sum.saturating_add(x.valuation().min(0)));
        limits::check("the sum of the poles", -(poles as f64), 4 * MAX_PRECISION)?;
        let precision = match self.bound {
            Some(bound) => bound.evaluation_precision(self.precision, poles),
            None if poles == 0 => self.precision as i64,
            None => refuse!(
                InvalidArgument,
                "this series was stored without a bound for its tail, which a point with a pole needs: compute it again"
            ),
        };
        // The sum starts in the completion that holds all the points.
        let mut zero = Series::normalized(&self.place, 0, Vec::new(), self.precision as i64);
        for x in points {
            zero = zero.plus(&Series::normalized(x.place(), 0, Vec::new(), self.precision as i64))?;
        }
        let mut monomials: Vec<_> = self.value.iter().map(|(exponents, c)| (&exponents[..], c.clone())).collect();
        for x in points.iter().rev() {
            let in_last_variable = monomials.chunk_by(|(a, _), (b, _)| a[..a.len() - 1] == b[..b.len() - 1]);
            monomials = in_last_variable.map(|terms| substituted(terms, x)).collect::<Result<_>>()?;
        }
        Ok(monomials.iter().try_fold(zero, |sum, (_, c)| sum.plus(c))?.truncated(precision))
    }
}

/// The sum of some sorted monomials that differ only in their last variable, at x for that variable. It is Horner's rule.
fn substituted<'a>(terms: &[(&'a [usize], Series)], x: &Series) -> Result<(&'a [usize], Series)> {
    let (exponents, highest) = &terms[terms.len() - 1];
    let last = exponents.len() - 1;
    let mut lower = terms.iter().rev().skip(1).peekable();
    let mut value = highest.clone();
    for power in (0..exponents[last]).rev() {
        Monitor::of_thread().check()?;
        value = value.times(x)?;
        if let Some((_, c)) = lower.next_if(|(exponents, _)| exponents[last] == power) {
            value = value.plus(c)?;
        }
    }
    Ok((&exponents[..last], value))
}
