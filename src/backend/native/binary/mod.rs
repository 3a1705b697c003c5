//! Series in characteristic 2: packed bits, multiplied with carry-less instructions.

mod additive;
mod bits;
mod combination;
mod schoolbook;
mod slots;

use super::cpu::Cpu;
use super::shifts::Piece;
use crate::backend::blocks::{self, Spectrum};
use crate::field::FiniteField;
use crate::field::presentation::Presentation;
use crate::series::Multiple;
use crate::tuning::{ADDITIVE_DOT_WORDS, ADDITIVE_PRODUCT_WORDS, COMBINATION_WORDS};
use additive::AdditiveTransform;
pub(super) use bits::Bits;
use bits::WordVec;
pub(super) use schoolbook::Factor;
use slots::Slots;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct BinaryRing {
    cpu: Cpu,
    precision: usize,
    presentation: Arc<Presentation>,
    slots: Slots,
    /// `None` where dot products are short enough for the schoolbook.
    transform: Option<AdditiveTransform>,
}

impl BinaryRing {
    pub fn new(field: &FiniteField, precision: usize, cpu: Cpu) -> Self {
        let presentation = Presentation::sparse(field);
        let slots = Slots::new(&presentation.modulus);
        let words = slots.words(precision);
        let transform = (words >= ADDITIVE_DOT_WORDS).then(|| AdditiveTransform::new(cpu, slots, words));
        Self { cpu, precision, presentation, slots, transform }
    }

    /// The series with these terms, whose exponents lie in `room`.
    pub fn series(&self, room: Range<usize>, terms: impl Iterator<Item = (usize, u64)>) -> Bits {
        let mut words: WordVec = smallvec::smallvec![0; self.slots.words(room.end)];
        let slice = words.as_mut_slice();
        for (exponent, code) in terms {
            let bit = exponent << self.slots.log;
            slice[bit / 64] |= self.presentation.power_code(code) << (bit % 64);
        }
        Bits::new(words, room.end << self.slots.log)
    }

    /// The series over F_2 with these codes, taken modulo 2.
    pub fn series_of_bits(&self, codes: &[u64]) -> Bits {
        let word = |codes: &[u64]| codes.iter().rfold(0, |word, code| word << 1 | code & 1);
        Bits::new(codes.chunks(64).map(word).collect(), codes.len())
    }

    /// Writes the codes of the digits of `a` to zeros that reach to its last term.
    pub fn write_codes(&self, a: &Bits, codes: &mut [u64]) {
        let words = a.words();
        let terms = &mut codes[..self.support(a).end];
        if self.slots.log == 0 {
            for (codes, word) in terms.chunks_mut(64).zip(words) {
                for (bit, code) in codes.iter_mut().enumerate() {
                    *code = word >> bit & 1;
                }
            }
            return;
        }
        for (index, code) in terms.iter_mut().enumerate() {
            *code = self.presentation.code(self.slots.get(words, index));
        }
    }

    /// The codes of the support of `a`, in `width` bits each, which is at most 16.
    pub fn packed_codes(&self, a: &Bits, width: usize) -> Vec<u8> {
        let support = self.support(a);
        if width == 1 {
            return self
                .window(a, support)
                .words()
                .iter()
                .map(|word| word.to_le_bytes())
                .collect::<Vec<_>>()
                .into_flattened();
        }
        let mut bytes = Vec::with_capacity((support.len() * width).next_multiple_of(64) / 8);
        for start in support.clone().step_by(64 / width) {
            let mut word = 0;
            for exponent in (start..support.end.min(start + 64 / width)).rev() {
                word = word << width | self.presentation.code(self.slots.get(a.words(), exponent));
            }
            bytes.extend(word.to_le_bytes());
        }
        bytes
    }

    pub fn support(&self, a: &Bits) -> Range<usize> {
        self.slots.support(a)
    }

    pub fn add(&self, a: &Bits, b: &Bits) -> Bits {
        a.xor(b)
    }

    pub fn sub(&self, a: &Bits, b: &Bits) -> Bits {
        a.xor(b)
    }

    pub fn shift_up(&self, a: Bits, shift: usize) -> Bits {
        a.shifted_up(shift << self.slots.log, self.precision << self.slots.log)
    }

    pub fn shift_down(&self, a: Bits, shift: usize) -> Bits {
        self.window(&a, shift..self.precision)
    }

    pub fn truncated(&self, a: &Bits, len: usize) -> Bits {
        self.window(a, 0..len)
    }

    fn window(&self, a: &Bits, window: Range<usize>) -> Bits {
        a.window(window.start << self.slots.log..window.end << self.slots.log)
    }

    /// The shifts in bits whose sum is the product by scalar·u^exponent.
    fn shifts(&self, scalar: u64, exponent: usize) -> impl Iterator<Item = usize> {
        let bits = self.presentation.power_code(scalar);
        (0..64 - bits.leading_zeros() as usize)
            .filter(move |bit| bits >> bit & 1 == 1)
            .map(move |bit| (exponent << self.slots.log) + bit)
    }

    pub fn combinations<'a>(
        &self,
        rows: impl Iterator<Item = impl Iterator<Item = Multiple<'a, u64, Bits>>>,
        threads: usize,
    ) -> Vec<Bits> {
        let mut all_pieces = Vec::new();
        for row in rows {
            let mut pieces = Vec::with_capacity(row.size_hint().0);
            for term in row.filter(|term| term.shift < self.precision && !term.series.words().is_empty()) {
                pieces.extend(
                    self.shifts(term.scalar, term.shift).map(|shift| Piece { layers: [term.series.words()], shift }),
                );
            }
            all_pieces.push(pieces);
        }
        let sums = combination::sums(self.cpu, self.slots, &all_pieces, self.slots.words(self.precision), threads);
        sums.into_iter().map(|sum| sum.normalized(self.precision << self.slots.log)).collect()
    }

    /// The least exponent that `sparse_quotient` takes.
    pub fn min_stride(&self) -> usize {
        (64 * COMBINATION_WORDS / 4) >> self.slots.log
    }

    /// a/(1 + Σ c·u^n) over the terms (n, c).
    pub fn sparse_quotient(&self, a: &Bits, terms: &[(usize, u64)]) -> Bits {
        let shifts: Vec<_> = terms.iter().flat_map(|&(exponent, c)| self.shifts(c, exponent)).collect();
        let mut quotient = Bits::dirty(self.slots.words(self.precision));
        combination::divide(self.cpu, self.slots, a.words(), &shifts, quotient.words_mut());
        quotient.normalized(self.precision << self.slots.log)
    }

    pub fn is_short(&self, len: usize) -> bool {
        self.slots.words(len) == 1
    }

    /// Neither factor is zero.
    pub fn short_product(&self, a: &Bits, b: &Bits, len: usize) -> Bits {
        let word = schoolbook::low_word(self.cpu, a.words()[0], b.words()[0]);
        self.slots.reduced(WordVec::from_buf_and_len([word, 0, 0, 0], 1), len)
    }

    pub fn unit_product(&self, a: &Bits, b: &Bits, len: usize) -> Bits {
        let words = self.slots.words(len);
        let supports = [self.support(a), self.support(b)];
        if supports.iter().all(|support| 2 * self.slots.words(support.len()) >= ADDITIVE_PRODUCT_WORDS)
            && words >= ADDITIVE_PRODUCT_WORDS
        {
            return blocks::unit_product(&AdditiveTransform::new(self.cpu, self.slots, words), a, b, len);
        }
        let factor = |series, start: usize| Factor::new(&self.window(series, start..start + len), words);
        let a = factor(a, supports[0].start);
        let b = factor(b, supports[1].start);
        self.slots.reduced(schoolbook::dot(self.cpu, [(&a, &b)].into_iter(), words), len)
    }

    pub fn uses_transform(&self) -> bool {
        self.transform.is_some()
    }

    pub fn factor(&self, a: &Bits) -> Factor {
        Factor::new(a, self.slots.words(self.precision))
    }

    pub fn dot_of_factors<'a>(&self, terms: impl Iterator<Item = (&'a Factor, &'a Factor)> + Clone) -> Bits {
        self.slots.reduced(schoolbook::dot(self.cpu, terms, self.slots.words(self.precision)), self.precision)
    }

    fn dot_transform(&self) -> &AdditiveTransform {
        self.transform.as_ref().expect("only a ring with a transform has spectra")
    }

    pub fn prepare(&self, a: &Bits) -> Spectrum {
        blocks::prepare(self.dot_transform(), a, 0..self.precision)
    }

    pub fn dot<'a>(&self, terms: impl Iterator<Item = (&'a Spectrum, &'a Spectrum)> + Clone) -> Bits {
        blocks::dot(self.dot_transform(), terms, self.precision)
    }

    pub fn dots<'a>(
        &self,
        rows: impl Iterator<Item = impl Iterator<Item = (&'a Spectrum, &'a Spectrum)> + Clone>,
    ) -> Vec<Bits> {
        blocks::dots(self.dot_transform(), rows, self.precision)
    }

    pub fn element_bytes(&self) -> usize {
        10 * self.slots.words(self.precision) + size_of::<Bits>()
    }

    pub fn prepared_bytes(&self, support: Range<usize>) -> usize {
        match &self.transform {
            Some(transform) => blocks::spectrum_bytes(transform, support),
            None => 8 * (self.slots.words(support.end) + 2 * schoolbook::PADDING),
        }
    }
}
