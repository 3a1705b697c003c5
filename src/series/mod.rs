//! Rings of truncated power series k\[u\]/u^N: the seam between the algorithms and the backends.

pub(crate) mod newton;

use crate::field::Field;
use std::ops::Range;

/// An element of the field of the ring `R`.
pub type Coefficient<R> = <<R as SeriesRing>::Field as Field>::Element;

/// One term of a dot product: two prepared factors.
pub type Term<'a, R> = (&'a <R as SeriesRing>::Prepared, &'a <R as SeriesRing>::Prepared);

/// One coefficient of a product of polynomials a and b over a ring: Σ a_(top − e)·b_e, for e in `degrees`.
pub(crate) struct Diagonal {
    pub top: usize,
    pub degrees: Range<usize>,
}

impl Diagonal {
    /// The coefficients of a that take part.
    pub fn indices(&self) -> Range<usize> {
        self.top + 1 - self.degrees.end..self.top + 1 - self.degrees.start
    }
}

/// Gives diagonals of the product of a fixed a by b = Σ b_s·u^s, where each b_s is a polynomial of codes.
pub(crate) type ShortProducts<'a, E> = Box<dyn Fn(&[Vec<u64>], &[Diagonal]) -> Vec<E> + Sync + 'a>;

/// The ring k\[u\]/u^N over a finite field k, for some N ≥ 1.
///
/// A ring may turn an element into a **prepared** form, such as its Fourier transform, in which it takes part
/// in many [dot products](Self::dot). The algorithms in [`charpoly`](crate::charpoly) do O(n³) terms of dot
/// products and only O(n²) of everything else, so those two methods decide a ring's speed.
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
        terms.iter().for_each(|(n, c)| coefficients[*n] = c.clone());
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

    /// The terms of a·b below u^len. A ring overrides it so that the cost follows `len`, not N.
    fn mul_low(&self, a: &Self::Element, b: &Self::Element, len: usize) -> Self::Element {
        let [a, b] = [a, b].map(|factor| self.prepare(&self.truncated(factor, len)));
        self.truncated(&self.dot(&[(&a, &b)]), len)
    }

    /// 1/a, or `None` if its constant term is zero. Newton's iteration costs about three products.
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element> {
        newton::inverse(self, a)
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
}
