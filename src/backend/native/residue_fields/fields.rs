//! The fields, and the layout of their elements.

use super::super::cpu::Cpu;
use super::super::lanes::run_lanes;
use super::kernels::{Dot, Operand, PlusMultiple, SHORT_VECTORS, Shape};
use crate::backend::buffer::Buffer;
use crate::backend::storage::LINE_BYTES;
use crate::field::{Field, FiniteField, digits_of, power};
use crate::tuning::{BITWISE_PLACES, SHORTWISE_PLACES, SPREAD_FROBENIUS_ORDER};
use bytemuck::{cast_slice, cast_slice_mut};
use smallvec::SmallVec;

/// Up to this prime, 16 bits hold a residue and a product of two.
const MAX_CHARACTERISTIC: u64 = 251;

/// An element of each field. The powers of a from `len` on are zero, so that zero and the constants cost little.
#[derive(Clone, Default)]
pub(crate) struct Residue {
    buffer: Buffer,
    len: usize,
}

impl Residue {
    fn operand(&self) -> Operand<'_> {
        Operand { lines: &self.buffer, len: self.len }
    }
}

pub(crate) struct ResidueFields {
    cpu: Cpu,
    shape: Shape,
    q: u64,
    count: usize,
    /// z^e, in the lower powers of z.
    top_of_z: Vec<u64>,
    /// a^d, in the lower powers of a.
    top_of_a: Residue,
}

impl ResidueFields {
    /// Whether there are such fields over this one.
    pub fn exist_over(field: &FiniteField) -> bool {
        field.characteristic() <= MAX_CHARACTERISTIC && field.check_constant_field().is_ok()
    }

    /// The number of fields that is best served at once.
    pub fn at_once(field: &FiniteField) -> usize {
        if field.characteristic() <= 3 { BITWISE_PLACES } else { SHORTWISE_PLACES }
    }

    /// The moduli are monic, and have one degree above 1. They need not be irreducible.
    pub fn new(field: &FiniteField, cpu: Cpu, moduli: &[&[u64]]) -> Self {
        let p = field.characteristic();
        let width = field.degree();
        let degree = moduli[0].len() - 1;
        let top_of_z = field.modulus()[..width].iter().map(|c| (p - c) % p).collect();
        let shape = Shape { p, width, degree, columns: 0 };
        let mut fields =
            Self { cpu, shape, q: field.order(), count: moduli.len(), top_of_z, top_of_a: Residue::default() };
        fields.shape.columns = moduli.len().div_ceil(64 * fields.lanes() / fields.bits());
        fields.top_of_a = fields.sub(&Residue::default(), &fields.element(moduli, degree));
        fields
    }

    /// The words of one layer.
    fn lanes(&self) -> usize {
        self.cpu.lanes() * if self.shape.p <= 3 { 1 } else { SHORT_VECTORS }
    }

    /// The layers of one coordinate of a column.
    fn layers(&self) -> usize {
        if self.shape.p == 3 { 2 } else { 1 }
    }

    /// The bits of a field in one layer.
    fn bits(&self) -> usize {
        if self.shape.p <= 3 { 1 } else { 16 }
    }

    /// The words of one coordinate of a column.
    fn words(&self) -> usize {
        self.layers() * self.lanes()
    }

    fn room(&self, coordinates: usize) -> Buffer {
        Buffer::dirty(
            (coordinates * self.words() * size_of::<u64>()).div_ceil(LINE_BYTES).next_multiple_of(self.layers()),
        )
    }

    fn dirty(&self, len: usize) -> Residue {
        Residue { buffer: self.room(self.shape.columns * self.shape.width * len), len }
    }

    fn zeros(&self, len: usize) -> Residue {
        let mut zeros = self.dirty(len);
        cast_slice_mut::<_, u64>(&mut zeros.buffer).fill(0);
        zeros
    }

    /// The words of the layers of one digit. `mask` has the lowest bit of each field that gets it.
    #[inline]
    fn layers_of(&self, digit: u64, mask: u64) -> [u64; 2] {
        if self.shape.p == 3 { [(digit & 1) * mask, (digit >> 1) * mask] } else { [digit * mask, 0] }
    }

    /// In each field, the first `len` terms of its own polynomial in a.
    pub fn element(&self, polynomials: &[&[u64]], len: usize) -> Residue {
        let Shape { p, width, .. } = self.shape;
        let lanes = self.lanes();
        let mut element = self.zeros(len);
        let words: &mut [u64] = cast_slice_mut(&mut element.buffer);
        for (index, of_word) in polynomials.chunks(64 / self.bits()).enumerate() {
            let mut weight = 1;
            for row in (index / lanes * width..).take(width) {
                for i in 0..len {
                    let mut layers = [0; 2];
                    for polynomial in of_word.iter().rev() {
                        let digit = if width == 1 { polynomial[i] } else { polynomial[i] / weight % p };
                        let [first, second] = self.layers_of(digit, 1);
                        layers = [layers[0] << self.bits() | first, layers[1] << 1 | second];
                    }
                    for (layer, &word) in layers[..self.layers()].iter().enumerate() {
                        words[(row * len + i) * self.words() + layer * lanes + index % lanes] = word;
                    }
                }
                weight *= p;
            }
        }
        element
    }

    /// c·a^exponent, for the c of F_q with this code. The exponent is below the degree.
    fn monomial(&self, code: u64, exponent: usize) -> Residue {
        let Shape { p, width, columns, .. } = self.shape;
        let mut monomial = self.zeros(if code == 0 { 0 } else { exponent + 1 });
        let mask = if self.bits() == 1 { u64::MAX } else { 0x0001_0001_0001_0001 };
        let words: &mut [u64] = cast_slice_mut(&mut monomial.buffer);
        for (j, digit) in digits_of(code, p).take(width).enumerate().filter(|(_, digit)| *digit != 0) {
            for column in 0..columns {
                let coordinate =
                    &mut words[((column * width + j + 1) * (exponent + 1) - 1) * self.words()..][..self.words()];
                for (vector, word) in coordinate.chunks_mut(self.lanes()).zip(self.layers_of(digit, mask)) {
                    vector.fill(word);
                }
            }
        }
        monomial
    }

    /// The element of F_q with this code.
    pub fn constant(&self, code: u64) -> Residue {
        self.monomial(code, 0)
    }

    /// a, a^q, …, a^(q^(d−1)).
    pub fn conjugates(&self) -> Vec<Residue> {
        let mut conjugates = vec![self.monomial(1, 1)];
        for i in 1..self.shape.degree {
            conjugates.push(self.frobenius(&conjugates[i - 1]));
        }
        conjugates
    }

    /// For each field, whether x is zero in it.
    pub fn are_zero(&self, x: &Residue) -> Vec<bool> {
        let lanes = self.lanes();
        let of_column = self.shape.width * x.len * self.words();
        let mut are_zero = Vec::with_capacity(self.count + 64);
        for index in 0..self.count.div_ceil(64 / self.bits()) {
            let column: &[u64] = &cast_slice(&x.buffer)[index / lanes * of_column..][..of_column];
            let any = column.iter().skip(index % lanes).step_by(lanes).fold(0, |any, word| any | word);
            are_zero.extend((0..64).step_by(self.bits()).map(|shift| any >> shift << (64 - self.bits()) == 0));
        }
        are_zero.truncate(self.count);
        are_zero
    }

    /// x + factor·y, for a factor in F_p.
    pub fn plus_multiple(&self, x: &Residue, y: &Residue, factor: u64) -> Residue {
        if factor == 0 || y.len == 0 {
            return x.clone();
        }
        let mut sum = self.dirty(x.len.max(y.len));
        let terms = [x.operand(), y.operand()];
        run_lanes(self.cpu, PlusMultiple { shape: self.shape, sum: &mut sum.buffer, terms, factor });
        sum
    }

    pub fn add(&self, x: &Residue, y: &Residue) -> Residue {
        self.plus_multiple(x, y, 1)
    }

    pub fn sub(&self, x: &Residue, y: &Residue) -> Residue {
        self.plus_multiple(x, y, self.shape.p - 1)
    }

    /// Σ x·y over the pairs.
    pub fn dot(&self, pairs: &[(&Residue, &Residue)]) -> Residue {
        let Shape { width, degree, .. } = self.shape;
        let pairs = pairs.iter().filter(|(x, y)| x.len > 0 && y.len > 0);
        let pairs: SmallVec<[_; 8]> = pairs.map(|(x, y)| [x.operand(), y.operand()]).collect();
        let Some(len) = pairs.iter().map(|[x, y]| x.len + y.len - 1).max() else { return Residue::default() };
        let mut result = self.dirty(len.min(degree));
        let dot = Dot {
            shape: self.shape,
            pairs: &pairs,
            len,
            top_of_a: self.top_of_a.operand(),
            top_of_z: &self.top_of_z,
            scratch: &mut self.room(width * (len.saturating_sub(degree) + 2)),
            result: &mut result.buffer,
        };
        run_lanes(self.cpu, dot);
        result
    }

    pub fn mul(&self, x: &Residue, y: &Residue) -> Residue {
        self.dot(&[(x, y)])
    }

    pub fn pow(&self, x: &Residue, exponent: u64) -> Residue {
        power(self.constant(1), x, exponent, |x, y| self.mul(x, y))
    }

    /// x^q. For a small q it is x(a^q), which takes a reduction and no product.
    pub fn frobenius(&self, x: &Residue) -> Residue {
        if self.q > SPREAD_FROBENIUS_ORDER || x.len == 0 {
            return self.pow(x, self.q);
        }
        let q = self.q as usize;
        let mut spread = self.zeros(q * (x.len - 1) + 1);
        let target: &mut [u64] = cast_slice_mut(&mut spread.buffer);
        let mut source = cast_slice(&x.buffer).chunks_exact(self.words());
        for row in 0..self.shape.columns * self.shape.width {
            for (i, coordinate) in source.by_ref().take(x.len).enumerate() {
                target[(row * spread.len + q * i) * self.words()..][..self.words()].copy_from_slice(coordinate);
            }
        }
        self.mul(&spread, &self.constant(1))
    }

    /// For each modulus, whether it is irreducible. None has a factor of degree up to `sieved`.
    ///
    /// This is Rabin's test. If a^(q^d) = a, the ring is a product of fields whose degrees divide d. It is one field unless some
    /// a^(q^k) − a, for a proper divisor k of d, is zero in one of them. The norm of that element is then zero there. A norm lies
    /// in F_q in each field, so it is a unit just if its (q − 1)-th power is 1.
    pub fn are_irreducible(&self, sieved: usize) -> Vec<bool> {
        let degree = self.shape.degree;
        let conjugates = self.conjugates();
        let is_largest_divisor =
            |k: usize| degree.is_multiple_of(k) && (2..degree / k).all(|l| !(degree / k).is_multiple_of(l));
        let mut norms = self.constant(1);
        for k in (sieved + 1..degree).filter(|&k| is_largest_divisor(k)) {
            for i in 0..degree {
                norms = self.mul(&norms, &self.sub(&conjugates[(i + k) % degree], &conjugates[i]));
            }
        }
        let returns = self.are_zero(&self.sub(&self.frobenius(&conjugates[degree - 1]), &conjugates[0]));
        let are_units = self.are_zero(&self.sub(&self.pow(&norms, self.q - 1), &self.constant(1)));
        returns.into_iter().zip(are_units).map(|(returns, is_unit)| returns && is_unit).collect()
    }
}
