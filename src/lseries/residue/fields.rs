//! The residue fields F_q[a]/(v) of several primes v of one degree, side by side. One operation serves all of them.

use crate::field::{Field, FiniteField, digits_of};
use wide::u16x32;

/// The fields that stand side by side.
pub(crate) const PLACES_AT_ONCE: usize = 32;

/// Up to this prime, 16 bits hold a residue and a product of two.
pub(super) const MAX_CHARACTERISTIC: u64 = 251;

/// One coordinate over F_p, in each of the fields. As a vector type it would need aligned allocations, which are slow.
type Coordinate = [u16; PLACES_AT_ONCE];

/// An element of each field. With q = p^e, its coordinate of a^i·z^j has the index i·e + j. Those past its end are zero, so
/// that zero and the constants cost little.
pub(super) type Element = Vec<Coordinate>;

pub(super) struct ResidueFields {
    p: u16,
    /// ⌊2^16/p⌋.
    reciprocal: u16,
    /// e.
    width: usize,
    /// d.
    degree: usize,
    /// z^e, in the lower powers of z.
    top_of_z: Element,
    /// a^d, in the lower powers of a.
    top_of_a: Element,
}

impl ResidueFields {
    /// The primes are monic, have one degree above 1, and are at most `PLACES_AT_ONCE`.
    pub fn new(field: &FiniteField, primes: &[&[u64]]) -> Self {
        let p = field.characteristic();
        let width = field.degree();
        let degree = primes[0].len() - 1;
        let mut top_of_a = vec![[0; PLACES_AT_ONCE]; degree * width];
        for (position, prime) in primes.iter().enumerate() {
            for (coefficient, code) in top_of_a.chunks_mut(width).zip(*prime) {
                for (coordinate, digit) in coefficient.iter_mut().zip(digits_of(field.neg(code), p)) {
                    coordinate[position] = digit as u16;
                }
            }
        }
        let top_of_z = field.modulus()[..width].iter().map(|c| [((p - c) % p) as u16; PLACES_AT_ONCE]).collect();
        Self { p: p as u16, reciprocal: (0x10000 / p) as u16, width, degree, top_of_z, top_of_a }
    }

    /// The element of F_q with this code.
    pub fn constant(&self, code: u64) -> Element {
        let len = if code == 0 { 0 } else { self.width };
        digits_of(code, self.p.into()).take(len).map(|digit| [digit as u16; PLACES_AT_ONCE]).collect()
    }

    /// The root a.
    pub fn root(&self) -> Element {
        [vec![[0; PLACES_AT_ONCE]; self.width], self.constant(1)].concat()
    }

    pub fn is_zero_at(element: &Element, position: usize) -> bool {
        element.iter().all(|coordinate| coordinate[position] == 0)
    }

    #[inline(always)]
    fn reduced(&self, sum: u16x32) -> Coordinate {
        // The quotient is right or one too low. In the first case the subtraction wraps, and the minimum undoes it.
        let p = u16x32::splat(self.p);
        let remainder = sum - sum.mul_keep_high(u16x32::splat(self.reciprocal)) * p;
        remainder.min(remainder - p).to_array()
    }

    /// sums += factor·terms. The sums are left unreduced if they `have_room`.
    #[inline(always)]
    fn add_multiple(&self, sums: &mut [Coordinate], terms: &[Coordinate], factor: Coordinate, have_room: bool) {
        for (sum, term) in sums.iter_mut().zip(terms) {
            let total = u16x32::from_array(*sum) + u16x32::from_array(factor) * u16x32::from_array(*term);
            *sum = if have_room { total.to_array() } else { self.reduced(total) };
        }
    }

    /// sums += factor·terms, where `factor` is in F_q and the sums have 2·e − 1 coordinates for each power of a.
    #[inline(always)]
    fn add_scaled(&self, sums: &mut [Coordinate], terms: &Element, factor: &[Coordinate], have_room: bool) {
        if self.width == 1 {
            return self.add_multiple(sums, terms, factor[0], have_room);
        }
        for (sums, term) in sums.chunks_mut(2 * self.width - 1).zip(terms.chunks(self.width)) {
            for (j, &coordinate) in factor.iter().enumerate() {
                self.add_multiple(&mut sums[j..], term, coordinate, have_room);
            }
        }
    }

    /// Σ x·y over the pairs.
    pub fn dot(&self, pairs: &[(&Element, &Element)]) -> Element {
        let Self { width, degree, .. } = *self;
        let stride = 2 * width - 1;
        let pairs = pairs.iter().filter(|(x, y)| !x.is_empty() && !y.is_empty());
        let len = pairs.clone().map(|(x, y)| (x.len() + y.len()) / width - 1).max().unwrap_or(0);
        // A sum gets at most d·e products from each pair and from the reduction by v, and fewer than e from that in z.
        let products = (pairs.clone().count() + 1) * degree * width + width;
        let have_room = products * usize::from(self.p - 1).pow(2) <= usize::from(u16::MAX);
        let mut sums = vec![[0; PLACES_AT_ONCE]; len * stride];
        for (x, y) in pairs {
            for (i, factor) in x.chunks(width).enumerate() {
                self.add_scaled(&mut sums[i * stride..], y, factor, have_room);
            }
        }
        for i in (0..len).rev() {
            let (lower, rest) = sums.split_at_mut(i * stride);
            for j in (0..stride).rev() {
                rest[j] = self.reduced(u16x32::from_array(rest[j]));
                if j >= width {
                    let factor = rest[j];
                    self.add_multiple(&mut rest[j - width..j], &self.top_of_z, factor, have_room);
                }
            }
            if i >= degree {
                self.add_scaled(&mut lower[(i - degree) * stride..], &self.top_of_a, &rest[..width], have_room);
            }
        }
        if width > 1 {
            for i in 1..len.min(degree) {
                sums.copy_within(i * stride..i * stride + width, i * width);
            }
        }
        sums.truncate(len.min(degree) * width);
        sums
    }

    pub fn mul(&self, x: &Element, y: &Element) -> Element {
        self.dot(&[(x, y)])
    }

    /// x + factor·y, for a factor in F_p.
    pub fn plus_multiple(&self, mut x: Element, y: &Element, factor: u64) -> Element {
        x.resize(x.len().max(y.len()), [0; PLACES_AT_ONCE]);
        self.add_multiple(&mut x, y, [factor as u16; PLACES_AT_ONCE], false);
        x
    }

    pub fn add(&self, x: Element, y: &Element) -> Element {
        self.plus_multiple(x, y, 1)
    }

    pub fn sub(&self, x: Element, y: &Element) -> Element {
        self.plus_multiple(x, y, u64::from(self.p) - 1)
    }

    pub fn pow(&self, x: &Element, exponent: u64) -> Element {
        crate::field::power(self.constant(1), x, exponent, |x, y| self.mul(x, y))
    }
}
