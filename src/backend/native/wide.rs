//! Series over a field whose characteristic is not small, through their residues modulo several small primes.
//!
//! Such a field has degree k ≤ 3. A series is lifted to a polynomial over the integers, in which digit n has its
//! coordinates from position (2k − 1)·n on. A coefficient x of a sum of products is below a quarter of M = Π m_i. With
//! y_i ≡ x·(M/m_i)⁻¹ mod m_i, the Chinese remainder theorem gives x = Σ y_i·(M/m_i) − M·⌊Σ y_i/m_i⌋. The fractional part of
//! that sum is x/M < 1/4, so adding 1/2 makes its floor safe from the rounding in fixed point.

use super::Cpu;
use super::odd::{OddRing, Planes};
use crate::backend::blocks::Spectrum;
use crate::field::{Field, FiniteField, SMALL_PRIMES, dense, digits_of, is_prime};
use crate::resources::cache::OnceBox;
use crate::tuning::WIDE_SCHOOLBOOK_TERMS;
use std::ops::Range;
use std::sync::Arc;

/// A dot product is summed in groups of at most 2^this terms.
const LOG_TERMS: u32 = 12;

/// The bits after the point in Σ y_i/m_i. Each term is off by less than 2^(16 − this).
const FRACTION_BITS: u32 = 40;

/// Each is above 2^15.99. Twelve reach past 4·2^12·2^33·p².
fn moduli() -> &'static [FiniteField] {
    static MODULI: OnceBox<Vec<FiniteField>> = OnceBox::new();
    let primes = (0..SMALL_PRIMES).rev().filter(|&n| is_prime(n)).take(12);
    MODULI.get_or_init(|| Box::new(primes.filter_map(|n| FiniteField::new(n).ok()).collect()))
}

/// The codes of a series from u^0 on, without trailing zeros.
pub(super) type Codes = Vec<u64>;

#[derive(Clone)]
pub(super) struct WideRing {
    field: FiniteField,
    precision: usize,
    cpu: Cpu,
    /// None, if the schoolbook is used.
    residues: Arc<[Residue]>,
    /// M mod p.
    product: u64,
}

/// The work modulo one m_i.
struct Residue {
    field: FiniteField,
    ring: OddRing,
    /// (M/m_i)⁻¹ mod m_i.
    inverse: u64,
    /// M/m_i mod p.
    cofactor: u64,
}

pub(super) enum WideFactor {
    Short(Codes),
    Spectra(Vec<Spectrum>),
}

impl WideRing {
    pub fn new(field: &FiniteField, precision: usize, cpu: Cpu, terms: usize) -> Self {
        let prime_field = field.prime_field();
        let len = precision * (2 * field.degree() - 1);
        let bits = 2 * (field.characteristic().ilog2() + 1) + (len.ilog2() + 1) + LOG_TERMS + 2;
        // One more bit covers what the moduli lack of 2^16.
        let count = if precision <= WIDE_SCHOOLBOOK_TERMS { 0 } else { (bits + 1).div_ceil(16) as usize };
        let moduli = &moduli()[..count];
        let product_without = |field: &FiniteField, left_out: u64| {
            let others = moduli.iter().map(FiniteField::order).filter(|&m| m != left_out);
            others.fold(1, |product, m| field.mul(&product, &(m % field.order())))
        };
        let residue = |small: &FiniteField| Residue {
            field: small.clone(),
            ring: OddRing::new(small, len, cpu, terms),
            inverse: small.inverse(&product_without(small, small.order())).expect("the moduli differ"),
            cofactor: product_without(prime_field, small.order()),
        };
        let residues = moduli.iter().map(residue).collect();
        Self { field: field.clone(), precision, cpu, residues, product: product_without(prime_field, 0) }
    }

    fn stride(&self) -> usize {
        2 * self.field.degree() - 1
    }

    fn lifted(&self, residue: &Residue, a: &[u64]) -> Planes {
        let p = self.field.characteristic();
        let stride = self.stride();
        let support = self.support(a);
        let room = support.start * stride..support.end * stride;
        let terms = support.flat_map(|n| {
            let coordinates = digits_of(a[n], p).take(self.field.degree());
            (n * stride..).zip(coordinates.map(|coordinate| coordinate % residue.field.order()))
        });
        residue.ring.series(room, terms)
    }

    /// The series whose lift has these images, one for each modulus.
    fn reconstructed(&self, images: impl Iterator<Item = Planes>) -> Codes {
        let prime_field = self.field.prime_field();
        let p = u128::from(prime_field.order());
        // For each coefficient, Σ y_i·(M/m_i) and 1/2 + Σ y_i/m_i.
        let mut sums: Vec<(u128, u64)> = Vec::new();
        for (residue, image) in self.residues.iter().zip(images) {
            let mut codes = vec![0; image.support().end];
            residue.ring.write_codes(&image, &mut codes);
            sums.resize(sums.len().max(codes.len()), (0, 1 << (FRACTION_BITS - 1)));
            let reciprocal = (1 << FRACTION_BITS) / residue.field.order();
            for ((sum, fraction), x) in sums.iter_mut().zip(codes) {
                let y = residue.field.mul(&x, &residue.inverse);
                *sum += u128::from(y) * u128::from(residue.cofactor);
                *fraction += y * reciprocal;
            }
        }
        let minus_product = u128::from(prime_field.neg(&self.product));
        let integer =
            |(sum, fraction): (u128, u64)| ((sum + u128::from(fraction >> FRACTION_BITS) * minus_product) % p) as u64;
        let mut coefficients: Vec<u64> = sums.into_iter().map(integer).collect();
        if self.stride() > 1 {
            let generator = prime_field.order();
            coefficients =
                coefficients.chunks(self.stride()).map(|c| dense::evaluate(&self.field, c, &generator)).collect();
        }
        dense::trimmed(&self.field, coefficients)
    }

    pub fn series(&self, room: Range<usize>, terms: impl Iterator<Item = (usize, u64)>) -> Codes {
        let mut codes = vec![0; room.end];
        for (n, code) in terms {
            codes[n] = code;
        }
        dense::trimmed(&self.field, codes)
    }

    pub fn write_codes(&self, a: &[u64], codes: &mut [u64]) {
        codes[..a.len()].copy_from_slice(a);
    }

    pub fn support(&self, a: &[u64]) -> Range<usize> {
        a.iter().position(|&code| code != 0).unwrap_or(0)..a.len()
    }

    pub fn add(&self, a: &[u64], b: &[u64]) -> Codes {
        dense::add(&self.field, a, b)
    }

    pub fn sub(&self, a: &[u64], b: &[u64]) -> Codes {
        dense::sub(&self.field, a, b)
    }

    pub fn shift_up(&self, a: Codes, shift: usize) -> Codes {
        self.truncated(&[vec![0; shift], a].concat(), self.precision)
    }

    pub fn shift_down(&self, a: Codes, shift: usize) -> Codes {
        a.get(shift..).unwrap_or_default().to_vec()
    }

    pub fn truncated(&self, a: &[u64], len: usize) -> Codes {
        dense::trimmed(&self.field, a[..len.min(a.len())].to_vec())
    }

    pub fn is_short(&self, len: usize) -> bool {
        len <= WIDE_SCHOOLBOOK_TERMS
    }

    pub fn short_product(&self, a: &[u64], b: &[u64], len: usize) -> Codes {
        let mut product = vec![0; len];
        for (i, factor) in a.iter().enumerate().take(len) {
            self.field.add_multiple(&mut product[i..], b, factor);
        }
        dense::trimmed(&self.field, product)
    }

    /// The first `len` terms of (a/u^val a)·(b/u^val b).
    pub fn unit_product(&self, a: &[u64], b: &[u64], len: usize) -> Codes {
        let [a, b] = [a, b].map(|x| self.truncated(&x[self.support(x)], len));
        let ring = Self::new(&self.field, len, self.cpu, 1);
        ring.dot(&[(&ring.prepare(&a), &ring.prepare(&b))])
    }

    pub fn prepare(&self, a: &[u64]) -> WideFactor {
        if self.residues.is_empty() {
            return WideFactor::Short(a.to_vec());
        }
        WideFactor::Spectra(
            self.residues.iter().map(|residue| residue.ring.prepare(&self.lifted(residue, a))).collect(),
        )
    }

    pub fn dot(&self, terms: &[(&WideFactor, &WideFactor)]) -> Codes {
        let mut sum = Vec::new();
        for group in terms.chunks(1 << LOG_TERMS) {
            let mut spectra = Vec::new();
            for term in group {
                match term {
                    (WideFactor::Spectra(a), WideFactor::Spectra(b)) => spectra.push((a, b)),
                    (WideFactor::Short(a), WideFactor::Short(b)) => {
                        sum = self.add(&sum, &self.short_product(a, b, self.precision))
                    }
                    _ => panic!("the series belongs to another ring"),
                }
            }
            let image = |(i, residue): (usize, &Residue)| residue.ring.dot(spectra.iter().map(|(a, b)| (&a[i], &b[i])));
            sum = self.add(&sum, &self.reconstructed(self.residues.iter().enumerate().map(image)));
        }
        sum
    }

    pub fn element_bytes(&self) -> usize {
        size_of::<Codes>() + self.precision * size_of::<u64>()
    }

    pub fn prepared_bytes(&self, support: Range<usize>) -> usize {
        let lifted = support.start * self.stride()..support.end * self.stride();
        let spectra: usize = self.residues.iter().map(|residue| residue.ring.prepared_bytes(lifted.clone())).sum();
        spectra.max(self.element_bytes())
    }
}
