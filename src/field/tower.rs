//! Arithmetic in base[x]/(modulus) directly on codes, for fields too large to tabulate.

use super::{Field, digits_of, number_from};

/// The order is below 2^63.
const MAX_DEGREE: usize = 62;

#[derive(Debug)]
pub(super) struct Tower<F> {
    pub base: F,
    pub base_order: u64,
    /// Monic and irreducible.
    pub modulus: Vec<u64>,
}

impl<F: Field<Element = u64>> Tower<F> {
    fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    fn split(&self, code: u64) -> [u64; MAX_DEGREE] {
        let mut digits = [0; MAX_DEGREE];
        for (d, v) in digits.iter_mut().zip(digits_of(code, self.base_order)).take(self.degree()) {
            *d = v;
        }
        digits
    }

    fn join(&self, digits: &[u64]) -> u64 {
        number_from(&digits[..self.degree()], self.base_order)
    }

    /// a + factor·b, with `factor` in the base field.
    pub fn add_multiple(&self, a: u64, b: u64, factor: u64) -> u64 {
        let mut sum = self.split(a);
        self.base.add_multiple(&mut sum, &self.split(b)[..self.degree()], &factor);
        self.join(&sum)
    }

    pub fn mul(&self, a: u64, b: u64) -> u64 {
        let degree = self.degree();
        if self.base_order == 2 {
            let modulus = number_from(&self.modulus, 2);
            return (0..degree)
                .rev()
                .fold(0, |product, bit| (product << 1) ^ ((product >> (degree - 1)) * modulus) ^ ((b >> bit & 1) * a));
        }
        let a = self.split(a);
        let b = self.split(b);
        let mut product = [0; 2 * MAX_DEGREE];
        for (i, factor) in b[..degree].iter().enumerate() {
            self.base.add_multiple(&mut product[i..], &a[..degree], factor);
        }
        for i in (0..degree - 1).rev() {
            let factor = self.base.neg(&product[i + degree]);
            self.base.add_multiple(&mut product[i..], &self.modulus[..degree], &factor);
        }
        self.join(&product)
    }
}
