//! The ring in odd characteristic.

use super::tables::Tables;
use super::{
    codes,
    encoding::{Encoding, LINE_WORDS},
    layout::{Layout, Lifting},
    planes::Planes,
    schoolbook,
    sums::SumOfTwo,
    transform::ComplexTransform,
};
use crate::backend::blocks::{self, Spectrum};
use crate::backend::native::cpu::Cpu;
use crate::backend::native::lanes::run_lanes;
use crate::backend::rounding::Rounding;
use crate::field::{Field, FiniteField};
use crate::resources::cache::OnceBox;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub(in crate::backend::native) struct OddRing {
    pub(super) cpu: Cpu,
    pub(super) p: u64,
    pub(super) encoding: Encoding,
    pub(super) planes: usize,
    pub(super) precision: usize,
    expected_terms: usize,
    pub(super) lifting: Arc<Lifting>,
    /// Chosen at the first dot product: a ring for single products never needs it.
    dot_layout: OnceBox<Arc<Layout>>,
    dot_tables: OnceBox<Arc<Tables>>,
}

impl OddRing {
    pub fn new(field: &FiniteField, precision: usize, cpu: Cpu, expected_terms: usize) -> Self {
        let p = field.characteristic();
        let planes = field.degree();
        let lifting = Lifting::of(field);
        Self {
            cpu,
            p,
            encoding: Encoding::of(p),
            planes,
            precision,
            expected_terms,
            lifting,
            dot_layout: OnceBox::new(),
            dot_tables: OnceBox::new(),
        }
    }

    /// The transform of this layout. If its tables are long, they are held in `long_tables`.
    pub(super) fn transform<'a>(
        &'a self,
        layout: &'a Layout,
        long_tables: &'a OnceBox<Arc<Tables>>,
    ) -> ComplexTransform<'a> {
        let embedding = &self.lifting.embeddings[layout.embedding].0;
        let tables = if Tables::are_short(layout.folding) { &layout.short_tables } else { long_tables };
        ComplexTransform { cpu: self.cpu, layout, tables, embedding, p: self.p, planes: self.planes }
    }

    fn dot_transform(&self) -> ComplexTransform<'_> {
        let choose = || Box::new(self.lifting.dot_layout(self.cpu, self.precision, self.expected_terms));
        self.transform(self.dot_layout.get_or_init(choose), &self.dot_tables)
    }

    /// Room for `len` terms, all of which are to be written.
    #[inline]
    pub(super) fn dirty(&self, len: usize) -> Planes {
        Planes::dirty(self.encoding, self.planes, len)
    }

    #[inline]
    pub(super) fn balanced(&self, digit: u64) -> i16 {
        (if digit > self.p / 2 { digit.wrapping_sub(self.p) } else { digit }) as i16
    }

    /// The series with these codes, if the field is prime and each is below p.
    pub fn series_of_residues(&self, codes: &[u64]) -> Option<Planes> {
        (self.planes == 1 && !codes.is_empty()).then(|| codes::unpack(self.cpu, self.p, codes)).flatten()
    }

    /// The series with these terms, whose exponents lie in `room`.
    pub fn series(&self, room: Range<usize>, terms: impl Iterator<Item = (usize, u64)>) -> Planes {
        if room.is_empty() {
            return Planes::default();
        }
        let mut series = Planes::zeros(self.encoding, self.planes, room.end);
        let mut residues = series.residues_mut();
        if self.planes == 1 {
            for (exponent, code) in terms {
                residues.set(0, exponent, self.balanced(code));
            }
            return series.normalized();
        }
        // Exact for dividends below 2^32 (Lemire, Kaser and Kurz).
        let reciprocal = u128::from(u64::MAX / self.p + 1);
        for (exponent, code) in terms {
            let mut rest = self.lifting.presentation.power_code(code);
            for plane in 0..self.planes - 1 {
                let quotient =
                    if rest >> 32 == 0 { ((u128::from(rest) * reciprocal) >> 64) as u64 } else { rest / self.p };
                residues.set(plane, exponent, self.balanced(rest - quotient * self.p));
                rest = quotient;
            }
            residues.set(self.planes - 1, exponent, self.balanced(rest));
        }
        series.normalized()
    }

    /// Writes the codes of the digits of `a` to zeros that reach to its last term.
    pub fn write_codes(&self, a: &Planes, codes: &mut [u64]) {
        codes::write_power_codes(self.p, self.planes, a, codes);
        if self.planes > 1 {
            for code in &mut codes[a.support()] {
                *code = self.lifting.presentation.code(*code);
            }
        }
    }

    /// The codes of the support of `a`, in `width` bits each, which is at most 16.
    pub fn packed_codes(&self, a: &Planes, width: usize) -> Vec<u8> {
        codes::pack(self.cpu, self.p, self.planes, &self.lifting.presentation, a, width)
    }

    pub fn support(&self, a: &Planes) -> Range<usize> {
        a.support()
    }

    pub fn add(&self, a: &Planes, b: &Planes) -> Planes {
        self.combine(a, 1, b)
    }

    pub fn sub(&self, a: &Planes, b: &Planes) -> Planes {
        self.combine(a, -1, b)
    }

    fn combine(&self, a: &Planes, sign: i16, b: &Planes) -> Planes {
        let mut sum = self.dirty(a.support().end.max(b.support().end));
        run_lanes(self.cpu, SumOfTwo { sum: &mut sum, terms: [a, b], sign, p: self.p });
        sum.normalized()
    }

    pub fn shift_up(&self, a: Planes, shift: usize) -> Planes {
        a.moved(0..self.precision - shift, shift)
    }

    pub fn shift_down(&self, a: Planes, shift: usize) -> Planes {
        a.moved(shift..self.precision, 0)
    }

    pub fn truncated(&self, a: &Planes, len: usize) -> Planes {
        a.moved(0..len, 0)
    }

    pub fn is_short(&self, len: usize) -> bool {
        self.planes == 1 && schoolbook::takes(self.p, len)
    }

    pub fn short_product(&self, a: &Planes, b: &Planes, len: usize) -> Planes {
        let _rounding = Rounding::to_nearest();
        schoolbook::product(self.cpu, self.p, a, b, len)
    }

    pub fn unit_product(&self, a: &Planes, b: &Planes, len: usize) -> Planes {
        let [a, b] = [a, b].map(|series| match series.support().start {
            0 => Cow::Borrowed(series),
            valuation => Cow::Owned(series.moved(valuation..valuation + len, 0)),
        });
        if self.is_short(len) {
            return self.short_product(&a, &b, len);
        }
        let _rounding = Rounding::to_nearest();
        blocks::unit_product(&self.transform(self.lifting.product_layout(self.cpu, len), &OnceBox::new()), &a, &b, len)
    }

    pub fn prepare(&self, a: &Planes) -> Spectrum {
        let _rounding = Rounding::to_nearest();
        blocks::prepare(&self.dot_transform(), a, 0..self.precision)
    }

    pub fn dot<'a>(&self, terms: impl Iterator<Item = (&'a Spectrum, &'a Spectrum)> + Clone) -> Planes {
        let _rounding = Rounding::to_nearest();
        blocks::dot(&self.dot_transform(), terms, self.precision)
    }

    pub fn dots<'a>(
        &self,
        rows: impl Iterator<Item = impl Iterator<Item = (&'a Spectrum, &'a Spectrum)> + Clone>,
    ) -> Vec<Planes> {
        let _rounding = Rounding::to_nearest();
        blocks::dots(&self.dot_transform(), rows, self.precision)
    }

    pub fn element_bytes(&self) -> usize {
        // A buffer is at most an eighth longer than it was asked to be.
        let words = self.planes * self.encoding.layers() * self.encoding.words(self.precision);
        words.next_multiple_of(LINE_WORDS) * size_of::<u64>() * 9 / 8 + size_of::<Planes>()
    }

    pub fn prepared_bytes(&self, support: Range<usize>) -> usize {
        blocks::spectrum_bytes(&self.dot_transform(), support)
    }
}
