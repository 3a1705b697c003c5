//! Series on FLINT's `nmod` vectors.

use super::combination;
use super::dense::Matrices;
use super::field::FlintField;
use super::product::{Parts, Scheme};
use super::series::FlintSeries;
use crate::backend::{Pricing, RingKind};
use crate::dense::{InPlanes, PlaneRing, Task};
use crate::error::Result;
use crate::field::{Field, FiniteField};
use crate::limits;
use crate::series::{Combination, SeriesRing, Term, newton_inverse, quotient_in_long_strides};
use crate::tuning::{FLINT_MIN_STRIDE, TYPICAL_TERMS};
use std::ops::Range;

/// k\[u\]/u^N on FLINT. A product costs O(N log N), and a term of a dot product O(N).
///
/// A prepared series is a transform of FLINT's `fft_small`, or an integer if it is short. In a build without
/// `fft_small`, and for a large p·N, each term costs a product.
///
/// ```
/// use tmotive::flint::FlintRing;
/// use tmotive::{FiniteField, SeriesRing};
/// let ring = FlintRing::new(&FiniteField::new(3)?, 100)?;
/// let a = ring.series(&[1, 1]);
/// assert_eq!(ring.coefficients(&ring.mul(&a, &a)), [1, 2, 1]);
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone)]
pub struct FlintRing {
    field: FlintField,
    precision: usize,
    scheme: Scheme,
    /// The threads of the current pool that share a long linear combination.
    pub(super) threads: usize,
}

/// A prepared element of a [`FlintRing`].
pub struct FlintPrepared {
    parts: Parts,
    scheme: Scheme,
}

const FOREIGN: &str = "the series belongs to another ring";

impl FlintRing {
    /// The ring of this precision.
    ///
    /// # Errors
    /// If the precision is 0 or above [`MAX_PRECISION`](limits::MAX_PRECISION), or the characteristic is above 2^16.
    pub fn new(field: &FiniteField, precision: usize) -> Result<Self> {
        limits::check_precision(precision)?;
        Self::check_support(field)?;
        Ok(Self::tuned(field, precision, TYPICAL_TERMS))
    }

    /// Refuses a CPU that FLINT was not built for, and a large characteristic. The slots of packed products, and the sums in
    /// linear combinations, are sized for small primes.
    pub(super) fn check_support(field: &FiniteField) -> Result<()> {
        super::sys::check_cpu()?;
        if field.characteristic() >= crate::field::SMALL_PRIMES {
            crate::error::refuse!(
                Unavailable,
                "the backend flint takes characteristics below 2^16 only: use the native one"
            );
        }
        Ok(())
    }

    /// The ring whose packed slots have room for `terms` terms.
    pub(crate) fn tuned(field: &FiniteField, precision: usize, terms: usize) -> Self {
        let field = FlintField::new(field);
        Self { scheme: Scheme::new(&field, precision, terms), field, precision, threads: 1 }
    }

    /// The dense matrices over this ring.
    pub(crate) fn planes(&self) -> InPlanes<Self, FlintSeries> {
        let nmod = self.field.nmod;
        let new_store = move |shape, form, dimension| Box::new(Matrices::new(nmod, shape, form, dimension)) as _;
        InPlanes {
            ring: PlaneRing::new(&self.field.codes, self.precision, Box::new(new_store)),
            codes: |ring, a, codes| {
                assert!(ring.owns(a), "{FOREIGN}");
                ring.write_codes(a, codes);
            },
            series: Self::series,
            with_precision: |ring, precision, terms| Self::tuned(&ring.field.codes, precision, terms.max(2)),
        }
    }

    /// Writes the codes of the digits of `a` to zeros that reach to its last term.
    fn write_codes(&self, a: &FlintSeries, codes: &mut [u64]) {
        for (n, code) in codes[a.support.clone()].iter_mut().enumerate() {
            let coordinates = (0..self.field.degree()).rev().map(|plane| a.planes[plane * a.len() + n]);
            *code = self.field.code(coordinates.fold(0, |power_code, c| power_code * self.field.nmod.p + c));
        }
    }

    fn owns(&self, a: &FlintSeries) -> bool {
        a.support.is_empty() || (a.order == self.field.order() && a.support.end <= self.precision)
    }

    fn parts<'a>(&self, terms: &[Term<'a, Self>]) -> Vec<(&'a Parts, &'a Parts)> {
        assert!(terms.iter().all(|(a, b)| a.scheme == self.scheme && b.scheme == self.scheme), "{FOREIGN}");
        terms.iter().map(|(a, b)| (&a.parts, &b.parts)).collect()
    }

    /// The terms in `window`, moved so that its start becomes `start`.
    fn moved(&self, a: &FlintSeries, window: Range<usize>, start: usize) -> FlintSeries {
        assert!(self.owns(a), "{FOREIGN}");
        let part = a.support.start.max(window.start)..a.support.end.min(window.end);
        if part.is_empty() {
            return FlintSeries::default();
        }
        let planes: Vec<_> = (0..self.field.degree())
            .map(|plane| &a.plane(plane)[part.start - a.support.start..][..part.len()])
            .collect();
        FlintSeries::new(start + part.start - window.start, planes.concat(), &self.field)
    }

    /// a + factor·b.
    fn combine(&self, a: &FlintSeries, b: &FlintSeries, factor: u64) -> FlintSeries {
        assert!(self.owns(a) && self.owns(b), "{FOREIGN}");
        let present = [(a, 1), (b, factor)].into_iter().filter(|(series, _)| series.len() > 0);
        let start = present.clone().map(|(series, _)| series.support.start).min().unwrap_or(0);
        let len = a.support.end.max(b.support.end) - start;
        let count = self.field.degree();
        let mut planes = vec![0; count * len];
        for ((series, factor), plane) in present.flat_map(|term| (0..count).map(move |plane| (term, plane))) {
            self.field.nmod.add_multiple(
                &mut planes[plane * len + series.support.start - start..],
                series.plane(plane),
                factor,
            );
        }
        FlintSeries::new(start, planes, &self.field)
    }
}

impl SeriesRing for FlintRing {
    type Field = FlintField;
    type Element = FlintSeries;
    type Prepared = FlintPrepared;

    fn field(&self) -> &FlintField {
        &self.field
    }

    fn precision(&self) -> usize {
        self.precision
    }

    fn series(&self, coefficients: &[u64]) -> FlintSeries {
        let len = coefficients.len().min(self.precision);
        let count = self.field.degree();
        if count == 1 && coefficients.iter().all(|&code| code < self.field.nmod.p) {
            return FlintSeries::new(0, coefficients[..len].to_vec(), &self.field);
        }
        let mut planes = vec![0; count * len];
        for (n, &code) in coefficients[..len].iter().enumerate().filter(|(_, code)| **code != 0) {
            for (target, c) in planes[n..].iter_mut().step_by(len).zip(self.field.coordinates(code)) {
                *target = c;
            }
        }
        FlintSeries::new(0, planes, &self.field)
    }

    fn coefficients(&self, a: &FlintSeries) -> Vec<u64> {
        let mut codes = vec![0; a.support.end];
        self.write_codes(a, &mut codes);
        codes
    }

    fn prepare(&self, a: &FlintSeries) -> FlintPrepared {
        assert!(self.owns(a), "{FOREIGN}");
        FlintPrepared { parts: self.scheme.split(a, a.support.start), scheme: self.scheme }
    }

    fn dot(&self, terms: &[Term<'_, Self>]) -> FlintSeries {
        self.scheme.dot(&self.parts(terms), &self.field)
    }

    fn dots(&self, rows: &[Vec<Term<'_, Self>>]) -> Vec<FlintSeries> {
        self.scheme.dots(&rows.iter().map(|terms| self.parts(terms)).collect::<Vec<_>>(), &self.field)
    }

    fn valuation(&self, a: &FlintSeries) -> usize {
        if a.support.is_empty() { self.precision } else { a.support.start }
    }

    fn add(&self, a: &FlintSeries, b: &FlintSeries) -> FlintSeries {
        self.combine(a, b, 1)
    }

    fn sub(&self, a: &FlintSeries, b: &FlintSeries) -> FlintSeries {
        self.combine(a, b, self.field.nmod.p - 1)
    }

    fn neg(&self, a: &FlintSeries) -> FlintSeries {
        self.sub(&self.zero(), a)
    }

    fn shift_up(&self, a: FlintSeries, shift: usize) -> FlintSeries {
        if shift == 0 { a } else { self.moved(&a, 0..self.precision.saturating_sub(shift), shift) }
    }

    fn shift_down(&self, a: FlintSeries, shift: usize) -> FlintSeries {
        if shift == 0 { a } else { self.moved(&a, shift..self.precision, 0) }
    }

    fn truncated(&self, a: &FlintSeries, len: usize) -> FlintSeries {
        self.moved(a, 0..len, 0)
    }

    fn mul_low(&self, a: &FlintSeries, b: &FlintSeries, len: usize) -> FlintSeries {
        assert!(self.owns(a) && self.owns(b), "{FOREIGN}");
        let start = a.support.start + b.support.start;
        let len = len.min(self.precision).saturating_sub(start).min((a.len() + b.len()).saturating_sub(1));
        if len == 0 {
            return self.zero();
        }
        if self.field.degree() == 1 {
            let mut product = Vec::new();
            self.field.nmod.mul_low(&mut product, &a.planes, &b.planes, len);
            return FlintSeries::new(start, product, &self.field);
        }
        let scheme = Scheme::new(&self.field, len, 1);
        self.shift_up(scheme.dot(&[(&scheme.split(a, 0), &scheme.split(b, 0))], &self.field), start)
    }

    fn inverse(&self, a: &FlintSeries) -> Option<FlintSeries> {
        if !self.owns(a) || self.valuation(a) > 0 {
            return None;
        }
        if self.field.degree() > 1 || self.field.nmod.may_overflow(self.precision) {
            return newton_inverse(self, a);
        }
        Some(FlintSeries::new(0, self.field.nmod.inverse_series(&a.planes, self.precision)?, &self.field))
    }

    fn combinations(&self, rows: &[Combination<'_, Self>]) -> Vec<FlintSeries> {
        assert!(rows.iter().flatten().all(|term| self.owns(term.series)), "{FOREIGN}");
        rows.iter().map(|terms| combination::sum(&self.field, self.precision, terms, self.threads)).collect()
    }

    fn sparse_quotient(&self, a: FlintSeries, terms: &[(usize, u64)]) -> FlintSeries {
        assert!(self.owns(&a), "{FOREIGN}");
        let terms: Vec<_> = terms.iter().filter(|term| term.0 > 0).map(|&(n, c)| (n, c % self.field.order())).collect();
        quotient_in_long_strides(self, a, &terms, FLINT_MIN_STRIDE, |a, terms| {
            combination::quotient(&self.field, self.precision, &a, terms)
        })
    }

    fn element_bytes(&self) -> usize {
        8 * self.precision * self.field.degree() + size_of::<FlintSeries>()
    }

    fn prepared_bytes(&self, _: Option<&FlintSeries>) -> usize {
        self.scheme.bytes()
    }

    fn in_planes(&self, task: Task, dimension: usize) -> Option<InPlanes<Self, FlintSeries>> {
        let pricing = Pricing::of(RingKind::Flint, &self.field.codes);
        pricing.prefers_planes(task, dimension as f64, self.precision).then(|| self.planes())
    }
}

impl std::fmt::Debug for FlintRing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "FlintRing({:?}[u]/u^{})", self.field, self.precision)
    }
}

impl std::fmt::Debug for FlintPrepared {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FlintPrepared").finish_non_exhaustive()
    }
}
