//! The public ring, which stands on one engine for each kind of characteristic.

use super::binary::{BinaryRing, Bits, Factor};
use super::dense::Packed;
use super::odd::{Multiplicand, OddRing, Planes};
use super::wide::{Codes, WideFactor, WideRing};
use super::{Cpu, InstructionSet};
use crate::backend::ShortProducts;
use crate::backend::blocks::Spectrum;
use crate::backend::prices::Pricing;
use crate::dense::{InPlanes, PlaneRing, Task};
use crate::error::Result;
use crate::field::{Field, FiniteField, SMALL_PRIMES};
use crate::limits;
use crate::resources::memory;
use crate::series::{
    Combination, Multiple, PackedCodes, SeriesRing, Term, plain_combinations, plain_sparse_quotient,
    quotient_in_long_strides,
};
use crate::tuning::{TYPICAL_TERMS, UNPACKED_CODES};
use std::ops::Range;

/// k\[u\]/u^N in pure Rust, on the best SIMD instructions of the CPU that it runs on.
///
/// A product costs O(N log N). Once its factors are prepared, a term of a dot product costs O(N). In odd
/// characteristic the transform is in floating point, within a proved worst-case bound (`docs/exactness.md`).
///
/// ```
/// use tmotive::{FiniteField, NativeRing, SeriesRing};
/// let ring = NativeRing::new(&FiniteField::new(2)?, 1000)?;
/// let a = ring.series(&[1, 1]);
/// assert_eq!(ring.coefficients(&ring.mul(&a, &a)), [1, 0, 1]);
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone)]
pub struct NativeRing {
    field: FiniteField,
    precision: usize,
    engine: Engine,
    cpu: Cpu,
    /// The threads of the current pool that share a long linear combination.
    pub(super) threads: usize,
}

#[derive(Clone)]
enum Engine {
    Odd(OddRing),
    Binary(BinaryRing),
    Wide(WideRing),
}

/// An element of a [`NativeRing`]. It knows neither its field nor its precision, so [`NativeRing::to_number`] prints it.
#[derive(Clone, Debug, PartialEq)]
pub struct NativeSeries(Storage);

#[derive(Clone, Debug, PartialEq)]
enum Storage {
    Odd(Planes),
    Binary(Bits),
    Wide(Codes),
}

impl Storage {
    fn planes(&self) -> &Planes {
        let Self::Odd(planes) = self else { panic!("{FOREIGN}") };
        planes
    }

    fn bits(&self) -> &Bits {
        let Self::Binary(bits) = self else { panic!("{FOREIGN}") };
        bits
    }
}

/// A prepared element of a [`NativeRing`].
pub struct NativePrepared(Prepared);

enum Prepared {
    Spectrum(Spectrum),
    Factor(Factor),
    Wide(WideFactor),
}

const FOREIGN: &str = "the series belongs to another ring";

/// Evaluates `body` with the engine of `self` and the storage of the named series, in any characteristic.
macro_rules! with_engine {
    ($self:ident, $ring:ident $(, $name:ident = $series:expr)* => series $body:expr) => {
        NativeSeries(with_engine!(@ $self, $ring, ($($name = $series),*), Storage::Odd($body), Storage::Binary($body), Storage::Wide($body)))
    };
    ($self:ident, $ring:ident $(, $name:ident = $series:expr)* => $body:expr) => {
        with_engine!(@ $self, $ring, ($($name = $series),*), $body, $body, $body)
    };
    (@ $self:ident, $ring:ident, ($($name:ident = $series:expr),*), $odd:expr, $binary:expr, $wide:expr) => {
        match &$self.engine {
            Engine::Odd($ring) => {
                $(let Storage::Odd($name) = $series else { panic!("{FOREIGN}") };)*
                $odd
            }
            Engine::Binary($ring) => {
                $(let Storage::Binary($name) = $series else { panic!("{FOREIGN}") };)*
                $binary
            }
            Engine::Wide($ring) => {
                $(let Storage::Wide($name) = $series else { panic!("{FOREIGN}") };)*
                $wide
            }
        }
    };
}

impl NativeRing {
    /// The ring of this precision. The first ring over a field, and the first product of a size, build tables.
    ///
    /// # Errors
    /// If the precision is 0 or above [`MAX_PRECISION`](limits::MAX_PRECISION).
    pub fn new(field: &FiniteField, precision: usize) -> Result<Self> {
        Self::with_instruction_set(field, precision, InstructionSet::best())
    }

    /// The ring of this precision, on the given instructions.
    ///
    /// # Errors
    /// As [`new`](Self::new), or if the CPU lacks the instructions.
    pub fn with_instruction_set(field: &FiniteField, precision: usize, set: InstructionSet) -> Result<Self> {
        limits::check_precision(precision)?;
        Self::check_lift(field, precision)?;
        Ok(Self::tuned(field, precision, Cpu::new(set)?, TYPICAL_TERMS))
    }

    /// Over an extension of a prime that is not small, a digit takes several places in a transform.
    pub(super) fn check_lift(field: &FiniteField, precision: usize) -> Result<()> {
        if field.characteristic() < SMALL_PRIMES {
            return Ok(());
        }
        limits::check(
            "the precision over this field",
            precision as f64,
            limits::MAX_PRECISION / (2 * field.degree() - 1),
        )
    }

    /// The ring that is fastest for dot products of about `terms` terms.
    pub(crate) fn tuned(field: &FiniteField, precision: usize, cpu: Cpu, terms: usize) -> Self {
        let engine = match field.characteristic() {
            2 => Engine::Binary(BinaryRing::new(field, precision, cpu)),
            3..SMALL_PRIMES => Engine::Odd(OddRing::new(field, precision, cpu, terms)),
            _ => Engine::Wide(WideRing::new(field, precision, cpu, terms)),
        };
        Self { field: field.clone(), precision, engine, cpu, threads: 1 }
    }

    /// Products of `polynomial` by others with `short_len` terms in u, if there is a faster way than dot products.
    pub(crate) fn times_short(&self, polynomial: &[NativeSeries], short_len: usize) -> Option<ShortProducts<'_, Self>> {
        let Engine::Odd(ring) = &self.engine else { return None };
        let planes = polynomial.iter().map(|c| if let Storage::Odd(planes) = &c.0 { Some(planes) } else { None });
        let polynomial = Multiplicand::new(&self.field, ring, &planes.collect::<Option<Vec<_>>>()?, short_len)?;
        Some(Box::new(move |factor, coefficients| {
            polynomial.times(factor, coefficients).map(Storage::Odd).map(NativeSeries).collect()
        }))
    }

    /// The codes of `a`, from its valuation to its last term.
    pub(crate) fn packed_digits(&self, a: &NativeSeries) -> PackedCodes {
        let support = self.support(a);
        let width = PackedCodes::width(self.field.order());
        if support.len() <= UNPACKED_CODES || width > 16 {
            let mut codes = self.coefficients(a);
            codes.drain(..support.start);
            return PackedCodes::new(codes, self.field.order());
        }
        memory::claim::<u8>(support.len() * width / 8);
        let bytes = match &self.engine {
            Engine::Odd(ring) => ring.packed_codes(a.0.planes(), width),
            Engine::Binary(ring) => ring.packed_codes(a.0.bits(), width),
            Engine::Wide(_) => unreachable!("its codes take more than 16 bits"),
        };
        PackedCodes::from_bytes(bytes, width, support.len())
    }

    /// The dense matrices over this ring.
    pub(crate) fn planes(&self) -> InPlanes<Self, NativeSeries> {
        let cpu = self.cpu;
        let new_store = move |shape, form, dimension| Box::new(Packed::new(cpu, shape, form, dimension)) as _;
        InPlanes {
            ring: PlaneRing::new(&self.field, self.precision, Box::new(new_store)),
            codes: Self::write_codes,
            series: Self::series,
            with_precision: |ring, precision, terms| Self::tuned(&ring.field, precision, ring.cpu, terms),
        }
    }

    /// Writes the codes of the digits of `a` to zeros that reach to its last term.
    fn write_codes(&self, a: &NativeSeries, codes: &mut [u64]) {
        with_engine!(self, ring, a = &a.0 => ring.write_codes(a, codes));
    }

    fn support(&self, a: &NativeSeries) -> Range<usize> {
        with_engine!(self, ring, a = &a.0 => ring.support(a))
    }

    fn in_engine<'a, E>(
        &self,
        term: &Multiple<'a, u64, NativeSeries>,
        inner: fn(&Storage) -> &E,
    ) -> Multiple<'a, u64, E> {
        Multiple::new(self.reduced(term.scalar), term.shift, inner(&term.series.0))
    }

    fn reduced(&self, code: u64) -> u64 {
        if code < self.field.order() { code } else { code % self.field.order() }
    }
}

fn spectra<'a>(terms: &[Term<'a, NativeRing>]) -> impl Iterator<Item = (&'a Spectrum, &'a Spectrum)> + Clone {
    terms.iter().map(|(a, b)| match (&a.0, &b.0) {
        (Prepared::Spectrum(a), Prepared::Spectrum(b)) => (a, b),
        _ => panic!("{FOREIGN}"),
    })
}

fn factors<'a>(terms: &[Term<'a, NativeRing>]) -> impl Iterator<Item = (&'a Factor, &'a Factor)> + Clone {
    terms.iter().map(|(a, b)| match (&a.0, &b.0) {
        (Prepared::Factor(a), Prepared::Factor(b)) => (a, b),
        _ => panic!("{FOREIGN}"),
    })
}

fn wide_factors<'a>(terms: &[Term<'a, NativeRing>]) -> Vec<(&'a WideFactor, &'a WideFactor)> {
    let pair = |(a, b): &Term<'a, NativeRing>| match (&a.0, &b.0) {
        (Prepared::Wide(a), Prepared::Wide(b)) => (a, b),
        _ => panic!("{FOREIGN}"),
    };
    terms.iter().map(pair).collect()
}

impl SeriesRing for NativeRing {
    type Field = FiniteField;
    type Element = NativeSeries;
    type Prepared = NativePrepared;

    fn field(&self) -> &FiniteField {
        &self.field
    }

    fn precision(&self) -> usize {
        self.precision
    }

    fn series(&self, coefficients: &[u64]) -> NativeSeries {
        let kept = &coefficients[..coefficients.len().min(self.precision)];
        match &self.engine {
            Engine::Odd(ring) if let Some(planes) = ring.series_of_residues(kept) => {
                return NativeSeries(Storage::Odd(planes));
            }
            Engine::Binary(ring) if self.field.order() == 2 => {
                return NativeSeries(Storage::Binary(ring.series_of_bits(kept)));
            }
            _ => {}
        }
        let terms = kept.iter().map(|&code| self.reduced(code)).enumerate();
        with_engine!(self, ring => series ring.series(0..kept.len(), terms))
    }

    fn sparse_series(&self, terms: &[(usize, u64)]) -> NativeSeries {
        let kept = &terms[..terms.partition_point(|term| term.0 < self.precision)];
        let room = kept.first().zip(kept.last()).map_or(0..0, |(first, last)| first.0..last.0 + 1);
        let terms = kept.iter().map(|&(exponent, code)| (exponent, self.reduced(code)));
        with_engine!(self, ring => series ring.series(room, terms))
    }

    fn coefficients(&self, a: &NativeSeries) -> Vec<u64> {
        let len = self.support(a).end;
        let mut codes = memory::filled(0, len);
        self.write_codes(a, &mut codes);
        codes
    }

    fn prepare(&self, a: &NativeSeries) -> NativePrepared {
        NativePrepared(match (&self.engine, &a.0) {
            (Engine::Odd(ring), a) => Prepared::Spectrum(ring.prepare(a.planes())),
            (Engine::Binary(ring), a) if ring.uses_transform() => Prepared::Spectrum(ring.prepare(a.bits())),
            (Engine::Binary(ring), a) => Prepared::Factor(ring.factor(a.bits())),
            (Engine::Wide(ring), Storage::Wide(a)) => Prepared::Wide(ring.prepare(a)),
            _ => panic!("{FOREIGN}"),
        })
    }

    fn dot(&self, terms: &[Term<'_, Self>]) -> NativeSeries {
        NativeSeries(match &self.engine {
            Engine::Odd(ring) => Storage::Odd(ring.dot(spectra(terms))),
            Engine::Binary(ring) if ring.uses_transform() => Storage::Binary(ring.dot(spectra(terms))),
            Engine::Binary(ring) => Storage::Binary(ring.dot_of_factors(factors(terms))),
            Engine::Wide(ring) => Storage::Wide(ring.dot(&wide_factors(terms))),
        })
    }

    fn dots(&self, rows: &[Vec<Term<'_, Self>>]) -> Vec<NativeSeries> {
        let spectra = rows.iter().map(|terms| spectra(terms));
        match &self.engine {
            Engine::Odd(ring) => ring.dots(spectra).into_iter().map(Storage::Odd).map(NativeSeries).collect(),
            Engine::Binary(ring) if ring.uses_transform() => {
                ring.dots(spectra).into_iter().map(Storage::Binary).map(NativeSeries).collect()
            }
            _ => rows.iter().map(|terms| self.dot(terms)).collect(),
        }
    }

    fn zero(&self) -> NativeSeries {
        with_engine!(self, _ring => series Default::default())
    }

    fn valuation(&self, a: &NativeSeries) -> usize {
        let support = self.support(a);
        if support.is_empty() { self.precision } else { support.start }
    }

    fn add(&self, a: &NativeSeries, b: &NativeSeries) -> NativeSeries {
        with_engine!(self, ring, a = &a.0, b = &b.0 => series ring.add(a, b))
    }

    fn sub(&self, a: &NativeSeries, b: &NativeSeries) -> NativeSeries {
        with_engine!(self, ring, a = &a.0, b = &b.0 => series ring.sub(a, b))
    }

    fn neg(&self, a: &NativeSeries) -> NativeSeries {
        self.sub(&self.zero(), a)
    }

    fn shift_up(&self, a: NativeSeries, shift: usize) -> NativeSeries {
        if shift == 0 {
            a
        } else {
            with_engine!(self, ring, a = a.0 => series ring.shift_up(a, shift.min(self.precision)))
        }
    }

    fn shift_down(&self, a: NativeSeries, shift: usize) -> NativeSeries {
        if shift == 0 {
            a
        } else {
            with_engine!(self, ring, a = a.0 => series ring.shift_down(a, shift.min(self.precision)))
        }
    }

    fn truncated(&self, a: &NativeSeries, len: usize) -> NativeSeries {
        with_engine!(self, ring, a = &a.0 => series ring.truncated(a, len.min(self.precision)))
    }

    fn mul_low(&self, a: &NativeSeries, b: &NativeSeries, len: usize) -> NativeSeries {
        let x = self.support(a);
        let y = self.support(b);
        let start = x.start + y.start;
        let end = len.min(self.precision).min((x.end + y.end).saturating_sub(1));
        if x.is_empty() || y.is_empty() || start >= end {
            return self.zero();
        }
        // So short a product is not worth moving its factors for.
        if with_engine!(self, ring => ring.is_short(end)) {
            return with_engine!(self, ring, a = &a.0, b = &b.0 => series ring.short_product(a, b, end));
        }
        self.shift_up(
            with_engine!(self, ring, a = &a.0, b = &b.0 => series ring.unit_product(a, b, end - start)),
            start,
        )
    }

    fn combinations(&self, rows: &[Combination<'_, Self>]) -> Vec<NativeSeries> {
        match &self.engine {
            Engine::Odd(ring) => {
                let rows = rows.iter().map(|row| row.iter().map(|term| self.in_engine(term, Storage::planes)));
                ring.combinations(&self.field, rows, self.threads)
                    .into_iter()
                    .map(Storage::Odd)
                    .map(NativeSeries)
                    .collect()
            }
            Engine::Binary(ring) => {
                let rows = rows.iter().map(|row| row.iter().map(|term| self.in_engine(term, Storage::bits)));
                ring.combinations(rows, self.threads).into_iter().map(Storage::Binary).map(NativeSeries).collect()
            }
            Engine::Wide(_) => plain_combinations(self, rows),
        }
    }

    fn sparse_quotient(&self, a: NativeSeries, terms: &[(usize, u64)]) -> NativeSeries {
        let terms: Vec<_> =
            terms.iter().filter(|term| term.0 > 0).map(|&(exponent, c)| (exponent, self.reduced(c))).collect();
        let min_stride = match &self.engine {
            Engine::Odd(ring) => ring.min_stride(),
            Engine::Binary(ring) => ring.min_stride(),
            Engine::Wide(_) => return plain_sparse_quotient(self, a, &terms),
        };
        quotient_in_long_strides(self, a, &terms, min_stride, |a, terms| {
            NativeSeries(match (&self.engine, a.0) {
                (Engine::Odd(ring), a) => Storage::Odd(ring.sparse_quotient(&self.field, a.planes(), terms)),
                (Engine::Binary(ring), a) => Storage::Binary(ring.sparse_quotient(a.bits(), terms)),
                _ => panic!("{FOREIGN}"),
            })
        })
    }

    fn element_bytes(&self) -> usize {
        with_engine!(self, ring => ring.element_bytes())
    }

    fn prepared_bytes(&self, a: Option<&NativeSeries>) -> usize {
        let support = a.map_or(0..self.precision, |a| self.support(a));
        with_engine!(self, ring => ring.prepared_bytes(support))
    }

    fn in_planes(&self, task: Task, dimension: usize) -> Option<InPlanes<Self, NativeSeries>> {
        let kind = self.cpu.ring_kind();
        Pricing::of(kind, &self.field).prefers_planes(task, dimension as f64, self.precision).then(|| self.planes())
    }
}

impl std::fmt::Debug for NativeRing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "NativeRing({}[u]/u^{})", self.field, self.precision)
    }
}

impl std::fmt::Debug for NativePrepared {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("NativePrepared").finish_non_exhaustive()
    }
}
