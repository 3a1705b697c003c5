//! Linear relations Σ p_i(t)·x_i = 0 between numbers.
//!
//! A true relation holds modulo every power of u. So it is among the approximants of the digits that are known, and none has a lower
//! degree than the least approximant. But there are always approximants, since k polynomials of degree δ have k·(δ + 1) coefficients
//! to choose. One counts as a relation if it meets many more digits than that.

use super::rational::CONFIDENCE_BITS;
use super::series::check_unpacked;
use super::{Place, Series};
use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::poly::{self, Poly, Polynomial, approximant_basis};

/// What the digits of some numbers x_i show of the relations Σ p_i(t)·x_i = 0. [`Series::relation`] gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub(crate) field: FiniteField,
    pub(crate) coefficients: Option<Vec<Polynomial>>,
    pub(crate) spare_digits: usize,
    pub(crate) least_degree: usize,
}

impl Relation {
    /// The p_i, of which the first that is not zero is monic. They agree with every known digit, which is evidence and no proof.
    /// It is `None` if all the p_i that agree with the digits are so long that this may be chance.
    pub fn coefficients(&self) -> Option<&[Polynomial]> {
        self.coefficients.as_deref()
    }

    /// The digits that confirm the relation, beyond those that were needed to choose it. Without a relation it is 0.
    pub fn spare_digits(&self) -> usize {
        self.spare_digits
    }

    /// In every true relation, some p_i has at least this degree. That is proved.
    pub fn least_degree(&self) -> usize {
        self.least_degree
    }
}

impl Series {
    /// Looks for the relation Σ p_i(t)·x_i = 0 of least degree. The p_i are over F_q, or over F_q(w) if some number is.
    ///
    /// For k numbers of N digits it costs O(k²·N·log² N) operations.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place, Series};
    /// let f3 = FiniteField::new(3)?;
    /// let infinity = Place::infinity(&f3)?;
    /// let zeta = Motive::zeta(&f3, 2)?.special_value(&infinity, 60)?;
    /// let relation = Series::relation(&[zeta.value().clone(), Series::period(&infinity, 60)?])?;
    /// let coefficients = relation.coefficients().unwrap();
    /// assert_eq!([coefficients[0].to_string(), coefficients[1].to_string()], ["t^3 + 2*t", "1"]);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no number, they do not lie in one completion, or the work is past a limit or the free memory.
    pub fn relation(numbers: &[Self]) -> Result<Relation> {
        let Some(highest) = numbers.iter().map(Self::place).max_by_key(|place| place.field().order()) else {
            refuse!(InvalidArgument, "a relation needs at least one number");
        };
        let mut lifted = Vec::with_capacity(numbers.len());
        for number in numbers {
            let number = number.lifted_to(highest)?.into_owned();
            highest.check_same(number.place())?;
            lifted.push(number);
        }
        let candidates = approximants(highest, &lifted)?;
        let field = highest.field();
        let mut relation =
            Relation { field: field.clone(), coefficients: None, spare_digits: 0, least_degree: candidates[0].0 };
        for (degree, row) in candidates {
            let unknowns = numbers.len() * (degree + 1) - 1;
            let spare = (digits_that_cancel(&row, &lifted)? * highest.degree()).saturating_sub(unknowns);
            if spare as f64 * (field.order() as f64).log2() >= CONFIDENCE_BITS {
                let scale = row.iter().find_map(|p| field.inverse(p.last()?)).expect("a row of a basis is not zero");
                relation.coefficients =
                    Some(row.iter().map(|p| Polynomial::from_trimmed(field, poly::scale(field, p, &scale))).collect());
                relation.spare_digits = spare / highest.degree();
                break;
            }
        }
        Ok(relation)
    }
}

/// Rows of polynomials in t whose sums with the numbers vanish at the lowest of their precisions, by their degrees. The first has
/// the least degree that such a row can have.
fn approximants(place: &Place, numbers: &[Series]) -> Result<Vec<(usize, Vec<Poly>)>> {
    let field = place.field();
    let count = numbers.len();
    let precision = numbers.iter().map(Series::precision).min().unwrap_or(0);
    let start = numbers.iter().map(Series::valuation).min().unwrap_or(0);
    let digits = (precision - start) as usize;
    let conditions = digits.saturating_mul(place.degree());
    limits::check(
        "the size of the search for a relation",
        (count * count) as f64 * (conditions as f64 + 1.0),
        8 * MAX_COEFFICIENTS,
    )?;
    limits::check_operations("the search for a relation", (count as f64).powi(3) * conditions as f64)?;
    check_unpacked(count * conditions / 4)?;

    // Each x_i/v^start is a polynomial modulo v^digits. At a place of degree 1 it is taken in u.
    let prime = place.prime().filter(|_| place.degree() > 1).map(Polynomial::coefficients);
    let mut series = Vec::with_capacity(count + 1);
    for number in numbers.iter().map(|number| number.clone().truncated(precision)) {
        let zeros = (number.valuation() - start) as usize;
        series.push(match prime {
            Some(prime) => poly::mul(field, &number.unit_part()?, &poly::pow(field, prime, zeros as u64)),
            None => std::iter::repeat_n(0, zeros).chain(number.iter_digits()).collect(),
        });
    }
    let Some(prime) = prime else {
        let mut rows = approximant_basis(field, &series, digits)?;
        for (degree, row) in &mut rows {
            for p in row {
                *p = in_t(place, std::mem::take(p), *degree);
            }
        }
        return Ok(rows);
    };
    // Now Σ p_i·x_i + p_0·v^digits = 0, with deg p_0 below the degree δ of the others. Some row has δ ≤ conditions/k. Up to that degree
    // the sum is too short to vanish to this order unless it is zero.
    let highest_degree = conditions / count;
    series.push(poly::pow(field, prime, digits as u64));
    let mut rows = approximant_basis(field, &series, conditions + highest_degree + 1)?;
    rows.retain(|(degree, _)| *degree <= highest_degree);
    for (_, row) in &mut rows {
        row.pop();
    }
    Ok(rows)
}

/// A polynomial in u as one in t, at a place of degree 1. At infinity it is multiplied by t^degree.
fn in_t(place: &Place, mut in_u: Poly, degree: usize) -> Poly {
    let field = place.field();
    if let Some(root) = place.root() {
        return poly::taylor_shift(field, &in_u, field.neg(&root));
    }
    in_u.resize(degree + 1, 0);
    in_u.reverse();
    poly::trimmed(field, in_u)
}

/// The digits of Σ p_i·x_i from the first of any term to the precision of the sum, or 0 if one of them is not zero. A number that
/// is zero at its precision counts from u^0 on.
fn digits_that_cancel(row: &[Poly], numbers: &[Series]) -> Result<usize> {
    let mut sum: Option<Series> = None;
    let mut start = i64::MAX;
    for (p, x) in row.iter().zip(numbers).filter(|(p, _)| !p.is_empty()) {
        let factor = Series::of_polynomial(x.place(), p);
        let term = factor.times(x)?;
        start = start.min(if x.is_zero() { factor.valuation() + x.precision().min(0) } else { term.valuation() });
        sum = Some(match sum {
            Some(sum) => sum.plus(&term)?,
            None => term,
        });
    }
    Ok(sum.filter(Series::is_zero).map_or(0, |sum| (sum.precision() - start).max(0) as usize))
}
