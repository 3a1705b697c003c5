//! A polynomial over F_p, in the forms that FLINT multiplies without a kept transform.

use super::sys::{self, Nmod};

/// The words of a polynomial or of an integer, from word `offset` on.
pub(super) struct Part {
    pub offset: usize,
    pub words: Vec<u64>,
}

impl Part {
    /// The part without zeros at either end.
    pub fn trimmed(offset: usize, mut words: Vec<u64>) -> Self {
        words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        let zeros = words.iter().take_while(|&&word| word == 0).count();
        words.drain(..zeros);
        Self { offset: offset + zeros, words }
    }

    /// The integer that has these residues in slots of `bits` bits.
    pub fn packed(mut self, bits: usize) -> Self {
        self.words.splice(..0, std::iter::repeat_n(0, if self.words.is_empty() { 0 } else { self.offset }));
        Self::trimmed(0, sys::pack(&self.words, bits))
    }
}

/// The first `len` terms of a sum of products of polynomials.
pub(super) fn dot<'a>(nmod: Nmod, terms: impl Iterator<Item = (&'a Part, &'a Part)>, len: usize) -> Vec<u64> {
    let mut sum = Vec::new();
    let mut product = Vec::new();
    for (a, b) in terms {
        let offset = a.offset + b.offset;
        if offset < len {
            nmod.mul_low(&mut product, &a.words, &b.words, len - offset);
            if sum.is_empty() && offset == 0 {
                std::mem::swap(&mut sum, &mut product);
            } else {
                sum.resize(len, 0);
                nmod.add_multiple(&mut sum[offset..], &product, 1);
            }
        }
    }
    sum.resize(len, 0);
    sum
}

/// The dot product of packed polynomials, whose slots of `bits` bits must have room for all the terms.
pub(super) fn packed_dot<'a>(
    nmod: Nmod,
    terms: impl Iterator<Item = (&'a Part, &'a Part)>,
    len: usize,
    bits: usize,
) -> Vec<u64> {
    let _rounding = sys::enter();
    let used = (len * bits).div_ceil(64);
    let mut limbs = vec![0; used + 2];
    let mut scratch = Vec::new();
    for (a, b) in terms {
        let offset = a.offset + b.offset;
        if offset < used {
            sys::add_product(&mut limbs[offset..used], &a.words, &b.words, &mut scratch);
        }
    }
    nmod.unpack(&limbs, len, bits)
}
