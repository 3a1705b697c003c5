//! The trait of rings of truncated power series.

use crate::dense::{InPlanes, Task};
use crate::field::Field;
use crate::tuning::QUADRATIC_INVERSE_TERMS;

/// An element of the field of the ring `R`.
pub type Coefficient<R> = <<R as SeriesRing>::Field as Field>::Element;

/// One term of a dot product: two prepared factors.
pub type Term<'a, R> = (&'a <R as SeriesRing>::Prepared, &'a <R as SeriesRing>::Prepared);

/// One term scalar·u^shift·series of a [linear combination](SeriesRing::combinations).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Multiple<'a, C, E> {
    /// An element of the field.
    pub scalar: C,
    /// The exponent of u, which may be past the precision.
    pub shift: usize,
    /// An element of the ring.
    pub series: &'a E,
}

impl<'a, C, E> Multiple<'a, C, E> {
    /// The term scalar·u^shift·series.
    pub fn new(scalar: C, shift: usize, series: &'a E) -> Self {
        Self { scalar, shift, series }
    }
}

/// The terms of one linear combination in the ring `R`.
pub type Combination<'a, R> = Vec<Multiple<'a, Coefficient<R>, <R as SeriesRing>::Element>>;

/// The ring k\[u\]/u^N over a finite field k, for some N ≥ 1.
///
/// A ring may turn an element into a **prepared** form, such as its Fourier transform, in which it takes part
/// in many [dot products](Self::dot). The algorithms in [`charpoly`](crate::charpoly) do O(n³) terms of dot
/// products and only O(n²) of everything else, so those two methods decide a ring's speed. The recurrence for
/// L-series spends its time in [`combinations`](Self::combinations) and [`sparse_quotient`](Self::sparse_quotient).
///
/// An implementation needs only the six required methods. The others default to code that is linear in N or
/// follows from `dot`; `examples/own_ring.rs` is a complete one. All methods take elements that this ring made:
/// another ring's give meaningless results, or a panic.
///
/// ```
/// use tmotive::{FiniteField, NativeRing, SeriesRing};
/// let ring = NativeRing::new(&FiniteField::new(5)?, 4)?;
/// let geometric = ring.inverse(&ring.series(&[1, 4])).unwrap(); // 1/(1 − u)
/// assert_eq!(ring.coefficients(&geometric), [1, 1, 1, 1]);
/// let prepared = ring.prepare(&geometric);
/// let twice_the_square = ring.dot(&[(&prepared, &prepared), (&prepared, &prepared)]);
/// assert_eq!(ring.coefficients(&twice_the_square), [2, 4, 1, 3]);
/// # Ok::<(), tmotive::Error>(())
/// ```
pub trait SeriesRing: Sync {
    /// The field k.
    type Field: Field;
    /// A series. Equal series compare equal.
    type Element: Clone + PartialEq + std::fmt::Debug + Send + Sync;
    /// A series made ready for dot products.
    type Prepared: Send + Sync;

    /// The field k.
    fn field(&self) -> &Self::Field;

    /// The precision N.
    fn precision(&self) -> usize;

    /// The series with these coefficients of u^0, u^1, …. Those from u^N on are ignored.
    fn series(&self, coefficients: &[Coefficient<Self>]) -> Self::Element;

    /// The coefficients of u^0, u^1, …, without trailing zeros.
    fn coefficients(&self, a: &Self::Element) -> Vec<Coefficient<Self>>;

    /// The prepared form of `a`.
    fn prepare(&self, a: &Self::Element) -> Self::Prepared;

    /// Σ a·b over the terms (a, b), of which there may be any number.
    fn dot(&self, terms: &[Term<'_, Self>]) -> Self::Element;

    /// Several dot products at once. A ring overrides it to keep shared factors in the cache.
    fn dots(&self, rows: &[Vec<Term<'_, Self>>]) -> Vec<Self::Element> {
        rows.iter().map(|terms| self.dot(terms)).collect()
    }

    /// The series Σ c·u^n over the terms (n, c), whose exponents increase. Those from N on are ignored.
    fn sparse_series(&self, terms: &[(usize, Coefficient<Self>)]) -> Self::Element {
        let terms = &terms[..terms.partition_point(|term| term.0 < self.precision())];
        let mut coefficients = vec![self.field().zero(); terms.last().map_or(0, |term| term.0 + 1)];
        for (n, c) in terms.iter() {
            coefficients[*n] = c.clone();
        }
        self.series(&coefficients)
    }

    /// Zero.
    fn zero(&self) -> Self::Element {
        self.series(&[])
    }

    /// One.
    fn one(&self) -> Self::Element {
        self.series(&[self.field().one()])
    }

    /// The least exponent whose coefficient is not zero, and N for zero.
    fn valuation(&self, a: &Self::Element) -> usize {
        self.coefficients(a).iter().position(|c| !self.field().is_zero(c)).unwrap_or(self.precision())
    }

    /// a + b.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.series(&crate::field::dense::add(self.field(), &self.coefficients(a), &self.coefficients(b)))
    }

    /// a − b.
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.neg(b))
    }

    /// −a.
    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.series(&self.coefficients(a).iter().map(|c| self.field().neg(c)).collect::<Vec<_>>())
    }

    /// a·u^shift.
    fn shift_up(&self, a: Self::Element, shift: usize) -> Self::Element {
        let mut coefficients = vec![self.field().zero(); shift.min(self.precision())];
        coefficients.extend(self.coefficients(&a));
        self.series(&coefficients)
    }

    /// a/u^shift, without the terms below u^shift. It is an exact division if the valuation is at least `shift`.
    fn shift_down(&self, a: Self::Element, shift: usize) -> Self::Element {
        self.series(self.coefficients(&a).get(shift..).unwrap_or_default())
    }

    /// The terms of `a` below u^len.
    fn truncated(&self, a: &Self::Element, len: usize) -> Self::Element {
        let coefficients = self.coefficients(a);
        self.series(&coefficients[..len.min(coefficients.len())])
    }

    /// a·b.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.mul_low(a, b, self.precision())
    }

    /// a^exponent, in O(log exponent) products.
    fn pow(&self, a: &Self::Element, exponent: u64) -> Self::Element {
        crate::field::power(self.one(), a, exponent, |x, y| self.mul(x, y))
    }

    /// The terms of a·b below u^len. A ring overrides it so that the cost follows `len`, not N.
    fn mul_low(&self, a: &Self::Element, b: &Self::Element, len: usize) -> Self::Element {
        let [a, b] = [a, b].map(|factor| self.prepare(&self.truncated(factor, len)));
        self.truncated(&self.dot(&[(&a, &b)]), len)
    }

    /// 1/a, or `None` if its constant term is zero. Newton's iteration costs about three products.
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element> {
        newton_inverse(self, a)
    }

    /// For each row, the sum of its terms. A term costs O(N) operations in the field. A ring overrides it to work on its
    /// packed form, and to keep the series that the rows share in the cache.
    fn combinations(&self, rows: &[Combination<'_, Self>]) -> Vec<Self::Element> {
        plain_combinations(self, rows)
    }

    /// a/(1 + Σ c·u^n) over the `terms` (n, c), whose exponents are positive and increase. It costs O(N) operations in
    /// the field for each term, by the recurrence x_i = a_i − Σ c·x_(i−n).
    fn sparse_quotient(&self, a: Self::Element, terms: &[(usize, Coefficient<Self>)]) -> Self::Element {
        plain_sparse_quotient(self, a, terms)
    }

    /// An upper bound on the bytes that one element takes, for estimates of memory.
    fn element_bytes(&self) -> usize {
        self.precision() * size_of::<Coefficient<Self>>()
    }

    /// An upper bound on the bytes that the prepared form of `a`, or of any element for `None`, takes.
    fn prepared_bytes(&self, a: Option<&Self::Element>) -> usize {
        let _ = a;
        self.element_bytes()
    }

    /// The dense matrices of one of this crate's backends, where they are faster than dot products for a task of this dimension.
    #[doc(hidden)]
    fn in_planes(&self, _task: Task, _dimension: usize) -> Option<InPlanes<Self, Self::Element>>
    where
        Self: Sized,
    {
        None
    }
}

/// `combinations`, on lists of coefficients.
pub(crate) fn plain_combinations<R: SeriesRing + ?Sized>(ring: &R, rows: &[Combination<'_, R>]) -> Vec<R::Element> {
    let mut sums = Vec::with_capacity(rows.len());
    for row in rows {
        let mut sum = Vec::new();
        for term in row.iter().filter(|term| term.shift < ring.precision()) {
            let digits = ring.coefficients(term.series);
            let end = ring.precision().min(term.shift + digits.len());
            sum.resize(sum.len().max(end), ring.field().zero());
            ring.field().add_multiple(&mut sum[term.shift..], &digits, &term.scalar);
        }
        sums.push(ring.series(&sum));
    }
    sums
}

/// `sparse_quotient`, on a list of coefficients.
pub(crate) fn plain_sparse_quotient<R: SeriesRing + ?Sized>(
    ring: &R,
    a: R::Element,
    terms: &[(usize, Coefficient<R>)],
) -> R::Element {
    let field = ring.field();
    let mut digits = ring.coefficients(&a);
    digits.resize(ring.precision(), field.zero());
    for i in 0..digits.len() {
        for (exponent, c) in terms.iter().take_while(|(exponent, _)| *exponent <= i) {
            digits[i] = field.sub(&digits[i], &field.mul(c, &digits[i - exponent]));
        }
    }
    ring.series(&digits)
}

/// 1/a by Newton's iteration: if x is right to n terms, x − x·(a·x − 1) is right to 2n.
pub(crate) fn newton_inverse<R: SeriesRing + ?Sized>(ring: &R, a: &R::Element) -> Option<R::Element> {
    // Halving from the top makes every step double, so that no precision costs a step more than its neighbours.
    let halvings = (0..).find(|&steps| ring.precision().div_ceil(1 << steps) <= QUADRATIC_INVERSE_TERMS)?;
    let mut known = ring.precision().div_ceil(1 << halvings);
    let mut inverse = first_terms(ring, a, known)?;
    for steps in (0..halvings).rev() {
        let target = ring.precision().div_ceil(1 << steps);
        let excess = ring.shift_down(ring.mul_low(a, &inverse, target), known);
        let correction = ring.shift_up(ring.mul_low(&excess, &inverse, target - known), known);
        inverse = ring.sub(&inverse, &correction);
        known = target;
    }
    Some(inverse)
}

fn first_terms<R: SeriesRing + ?Sized>(ring: &R, a: &R::Element, len: usize) -> Option<R::Element> {
    let field = ring.field();
    let a = ring.coefficients(&ring.truncated(a, len));
    let scale = field.inverse(a.first()?)?;
    let mut terms = vec![field.zero(); len];
    terms[0] = field.one();
    for n in 0..len {
        terms[n] = field.mul(&terms[n], &scale);
        let factor = field.neg(&terms[n]);
        field.add_multiple(&mut terms[n + 1..], &a[1..], &factor);
    }
    Some(ring.series(&terms))
}
