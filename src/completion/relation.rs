//! Linear relations Σ p_i(t)·x_i = 0 between numbers.
//!
//! A true relation holds modulo every power of u. So it is among the approximants of the digits that are known, and none has a lower
//! degree than the least approximant. But there are always approximants, since k polynomials of degree δ have k·(δ + 1) coefficients
//! to choose. One counts as a relation if it meets many more digits than that.
//!
//! That would settle it for random digits. But L-values are sums of fractions whose sizes fall as q-th powers do, so their partial sums
//! are approximants that meet about q/2 times as many digits as they have unknowns. A relation is **strong** if it meets q times as many.

use super::Series;
use super::approximants::approximants;
use super::rational::CONFIDENCE_BITS;
use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField};
use crate::options::Options;
use crate::poly::{self, Poly, Polynomial, RationalFunction};

/// What the digits of some numbers x_i show of the relations Σ p_i(t)·x_i = 0. [`Series::relation`] gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub(crate) field: FiniteField,
    pub(crate) coefficients: Option<Vec<Polynomial>>,
    pub(crate) spare_digits: usize,
    pub(crate) least_degree: usize,
    pub(crate) is_strong: bool,
    pub(crate) strong_precision: Option<u64>,
    /// Whether the p_i were given, and not searched for.
    pub(crate) is_checked: bool,
}

/// The coefficients that can be chosen in `count` polynomials of this degree, up to a common factor.
fn unknowns(count: usize, degree: usize) -> usize {
    (count * (degree + 1)).saturating_sub(1)
}

/// The digits that make a relation strong, counted in the field of its coefficients.
fn digits_of_strong(field: &FiniteField, unknowns: usize) -> u64 {
    // With a single unknown, ζ(1) = 1 + O(u^q) would pass.
    field.constants().order().saturating_mul(unknowns.max(2) as u64)
}

impl Relation {
    /// The p_i, of which the first that is not zero is monic. They agree with every known digit, which is evidence and no proof.
    /// It is `None` if all the p_i that agree with the digits are so long that this may be chance, or if a
    /// [check](Self::check) has refuted them. Ask [`is_strong`](Self::is_strong) before you believe them.
    pub fn coefficients(&self) -> Option<&[Polynomial]> {
        self.coefficients.as_deref()
    }

    /// The digits that confirm the relation, beyond those that were needed to choose it. Without a relation it is 0.
    pub fn spare_digits(&self) -> usize {
        self.spare_digits
    }

    /// In every true relation, some p_i has at least this degree. That is proved. In a [basis](super::Relations::basis) it holds for
    /// those that are no combinations of the earlier ones. After a [check](Self::check) it is 0.
    pub fn least_degree(&self) -> usize {
        self.least_degree
    }

    /// Whether the digits that it meets are at least q times its unknowns, and at least 2·q. For k numbers and the degree δ, those
    /// are k·(δ + 1) − 1. A relation that is not strong may be a mere approximation, and one that is strong is still no theorem.
    pub fn is_strong(&self) -> bool {
        self.is_strong
    }

    /// For a relation that is not strong, the precision of the numbers at which a [check](Self::check) refutes it or makes it
    /// strong. One that was stored without it has `None`.
    pub fn strong_precision(&self) -> Option<u64> {
        self.strong_precision
    }

    /// The same p_i, tested on the same numbers at another precision. If a digit of Σ p_i·x_i is not zero, the relation is proved
    /// false, and the result has no [`coefficients`](Self::coefficients). It costs one product for each number.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place, Series};
    /// let f3 = FiniteField::new(3)?;
    /// let infinity = Place::infinity(&f3)?;
    /// let numbers = |precision: usize| -> tmotive::Result<_> {
    ///     let zeta = Motive::zeta(&f3, 1)?.special_value(&infinity, precision)?;
    ///     Ok([zeta.value().clone(), Series::parse(&infinity, "1", precision)?])
    /// };
    /// let candidate = Series::relation(&numbers(1000)?)?;
    /// assert!(candidate.coefficients().is_some() && !candidate.is_strong());
    /// assert_eq!(candidate.check(&numbers(3000)?)?.coefficients(), None);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this has no coefficients, there is not one number for each, or the numbers do not lie in one completion over its field.
    pub fn check(&self, numbers: &[Series]) -> Result<Self> {
        let Some(coefficients) = self.coefficients() else { refuse!(InvalidArgument, "there is no relation to check") };
        if numbers.len() != coefficients.len() {
            refuse!(
                InvalidArgument,
                "the relation is between {} numbers, and not {}",
                coefficients.len(),
                numbers.len()
            );
        }
        Self::checked(coefficients, &in_one_completion(numbers)?)
    }

    /// What the digits of a number x say for its being the fraction f/g, as the [check](Self::check) of g·x − f·1 = 0.
    ///
    /// # Errors
    /// If the fraction is over another field.
    pub fn of_fraction(number: &Series, fraction: &RationalFunction) -> Result<Self> {
        let field = fraction.numerator().field();
        let minus_f = Polynomial::from_trimmed(field, poly::sub(field, &[], fraction.numerator().coefficients()));
        let one = Series::of_polynomial(number.place(), &[1]);
        Self::checked(&[fraction.denominator().clone(), minus_f], &[number.clone(), one])
    }

    /// Whether a relation that was stored without its strength is strong. Its place is not known, and the degree 1 gives it the least
    /// evidence.
    pub(crate) fn is_surely_strong(coefficients: &[Polynomial], spare_digits: usize) -> bool {
        let degree = coefficients.iter().filter_map(Polynomial::degree).max().unwrap_or(0);
        let unknowns = unknowns(coefficients.len(), degree);
        coefficients
            .first()
            .is_some_and(|p| spare_digits.saturating_add(unknowns) as u64 >= digits_of_strong(p.field(), unknowns))
    }

    fn checked(coefficients: &[Polynomial], numbers: &[Series]) -> Result<Self> {
        numbers[0].place().check_scalars(coefficients[0].field())?;
        let row: Vec<Poly> = coefficients.iter().map(|p| poly::copy(p.coefficients())).collect();
        let degree = coefficients.iter().filter_map(Polynomial::degree).max().unwrap_or(0);
        Ok(Self { is_checked: true, ..Self::weighed(&row, degree, &[], numbers)?.0 })
    }

    fn none(field: &FiniteField) -> Self {
        let field = field.clone();
        Self {
            field,
            coefficients: None,
            spare_digits: 0,
            least_degree: 0,
            is_strong: false,
            strong_precision: None,
            is_checked: false,
        }
    }

    /// The relation of a row of this degree, if it meets so many digits that this is unlikely to be chance.
    pub(super) fn supported(
        row: &[Poly],
        degree: usize,
        earlier: &[usize],
        numbers: &[Series],
    ) -> Result<Option<Self>> {
        let (relation, spare) = Self::weighed(row, degree, earlier, numbers)?;
        let bits = spare as f64 * (relation.field.order() as f64).log2();
        Ok((bits >= CONFIDENCE_BITS).then_some(relation))
    }

    /// The relation of a row of this degree, or none if a digit refutes it, and its spare digits counted in the field of the row. The
    /// row was chosen modulo relations of the `earlier` degrees, whose multiples are no further choices.
    pub(super) fn weighed(row: &[Poly], degree: usize, earlier: &[usize], numbers: &[Series]) -> Result<(Self, usize)> {
        let place = numbers[0].place();
        let field = place.field();
        let Some(scale) = row.iter().find_map(|p| field.inverse(p.last()?)) else { return Ok((Self::none(field), 0)) };
        let Some(cancelled) = Cancelled::of(row, numbers)? else { return Ok((Self::none(field), 0)) };
        let unknowns = unknowns(numbers.len(), degree);
        let needed = digits_of_strong(field, unknowns).div_ceil(place.degree() as u64);
        let is_strong = cancelled.digits as u64 >= needed;
        let multiples: usize = earlier.iter().map(|lower| degree + 1 - lower).sum();
        // Without the factor, most lists of L-values would show relations that meet a few digits more than chance does.
        let choices = unknowns.min(2 * (unknowns - multiples));
        let spare = (cancelled.digits * place.degree()).saturating_sub(choices);
        let relation = Self {
            coefficients: Some(
                row.iter().map(|p| Polynomial::from_trimmed(field, poly::scale(field, p, &scale))).collect(),
            ),
            spare_digits: spare / place.degree(),
            is_strong,
            strong_precision: (!is_strong).then(|| needed.saturating_add_signed(cancelled.offset)),
            ..Self::none(field)
        };
        Ok((relation, spare))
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
        Self::relation_with(numbers, &Options::of_thread())
    }

    /// [`relation`](Self::relation), with options.
    ///
    /// # Errors
    /// As [`relation`](Self::relation), or if the job is cancelled or passes its limit on memory.
    pub fn relation_with(numbers: &[Self], options: &Options) -> Result<Relation> {
        options.metered(|| {
            let Candidates { numbers, rows } = Candidates::of(numbers)?;
            let least_degree = rows[0].0;
            for (degree, row) in rows {
                options.monitor.check()?;
                if let Some(relation) = Relation::supported(&row, degree, &[], &numbers)? {
                    return Ok(Relation { least_degree, ..relation });
                }
            }
            Ok(Relation { least_degree, ..Relation::none(numbers[0].place().field()) })
        })
    }
}

/// Some numbers in one completion, and the rows of a reduced basis of their approximants, by rising degree.
pub(super) struct Candidates {
    pub numbers: Vec<Series>,
    pub rows: Vec<(usize, Vec<Poly>)>,
}

impl Candidates {
    pub fn of(numbers: &[Series]) -> Result<Self> {
        let numbers = in_one_completion(numbers)?;
        Ok(Self { rows: approximants(numbers[0].place(), &numbers)?, numbers })
    }
}

/// The numbers, all over the largest of their fields. There is at least one.
fn in_one_completion(numbers: &[Series]) -> Result<Vec<Series>> {
    let Some(highest) = numbers.iter().map(Series::place).max_by_key(|place| place.field().order()) else {
        refuse!(InvalidArgument, "a relation needs at least one number");
    };
    let mut lifted = Vec::with_capacity(numbers.len());
    for number in numbers {
        let number = number.lifted_to(highest)?.into_owned();
        highest.check_same(number.place())?;
        lifted.push(number);
    }
    Ok(lifted)
}

/// The digits of a sum Σ p_i·x_i that is zero.
struct Cancelled {
    /// Their number, from the first digit of any term to the precision of the sum. A number that is zero at its precision counts
    /// from u^0 on.
    digits: usize,
    /// If every x_i has the precision N + `offset`, then N digits are known.
    offset: i64,
}

impl Cancelled {
    /// `None` if a digit of the sum is not zero.
    fn of(row: &[Poly], numbers: &[Series]) -> Result<Option<Self>> {
        let mut sum: Option<Series> = None;
        let mut start = i64::MAX;
        let mut least_factor = i64::MAX;
        for (p, x) in row.iter().zip(numbers).filter(|(p, _)| !p.is_empty()) {
            let factor = Series::of_polynomial(x.place(), p);
            let term = factor.times(x)?;
            start = start.min(if x.is_zero() { factor.valuation() + x.precision().min(0) } else { term.valuation() });
            least_factor = least_factor.min(factor.valuation());
            sum = Some(match sum {
                Some(sum) => sum.plus(&term)?,
                None => term,
            });
        }
        let cancelled =
            |sum: Series| Self { digits: (sum.precision() - start).max(0) as usize, offset: start - least_factor };
        Ok(sum.filter(Series::is_zero).map(cancelled))
    }
}
