//! Binomial coefficients modulo p, by Lucas's theorem.

use super::prime::Prime;
use super::{Field, FiniteField, power};
use std::sync::Arc;

pub(crate) struct Binomials {
    p: u64,
    prime: Prime,
    factorials: Vec<u16>,
    inverse_factorials: Vec<u16>,
}

impl Binomials {
    pub fn of(field: &FiniteField) -> Arc<Self> {
        field.prime_field().memo(|| Self::new(field.characteristic()))
    }

    fn new(p: u64) -> Self {
        let prime = Prime::new(p);
        let mul = |a: u16, b: u64| prime.mul_add(a.into(), b, 0) as u16;
        let mut factorials = vec![1; p as usize];
        for i in 1..p {
            factorials[i as usize] = mul(factorials[i as usize - 1], i);
        }
        let last = power(1, &factorials[p as usize - 1], p - 2, |&a, &b| mul(a, b.into()));
        let mut inverse_factorials = vec![last; p as usize];
        for i in (1..p).rev() {
            inverse_factorials[i as usize - 1] = mul(inverse_factorials[i as usize], i);
        }
        Self { p, prime, factorials, inverse_factorials }
    }

    /// The coefficients of (x + shift)^exponent over a field of characteristic p.
    pub fn linear_power<F: Field>(&self, field: &F, shift: &F::Element, exponent: usize) -> Vec<F::Element> {
        let mut terms = Vec::with_capacity(exponent + 1);
        let mut shift_power = field.one();
        for i in 0..=exponent as u64 {
            terms.push(field.mul(&shift_power, &field.of_code(self.get(exponent as u64, i))));
            shift_power = field.mul(&shift_power, shift);
        }
        terms.reverse();
        terms
    }

    /// binom(n, 0), …, binom(n, last).
    pub fn row(&self, n: u64, last: u64) -> Vec<u64> {
        (0..=last).map(|k| self.get(n, k)).collect()
    }

    /// binom(n, k) mod p, which is its own code in every field of characteristic p.
    pub fn get(&self, mut n: u64, mut k: u64) -> u64 {
        let mut result = 1;
        while k > 0 {
            let top = (n % self.p) as usize;
            let bottom = (k % self.p) as usize;
            if bottom > top {
                return 0;
            }
            for factor in [self.factorials[top], self.inverse_factorials[bottom], self.inverse_factorials[top - bottom]]
            {
                result = self.prime.mul_add(result, factor.into(), 0);
            }
            (n, k) = (n / self.p, k / self.p);
        }
        result
    }
}
