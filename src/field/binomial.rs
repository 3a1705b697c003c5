//! Binomial coefficients modulo p, by Lucas's theorem.

use super::prime::{SMALL_PRIMES, wide_mul_add};
use super::{Field, FiniteField, power};
use std::sync::Arc;

pub(crate) struct Binomials {
    p: u64,
    /// k! and 1/k!, for each k below a small p. Another p has none.
    factorials: Vec<u16>,
    inverse_factorials: Vec<u16>,
}

impl Binomials {
    pub fn of(field: &FiniteField) -> Arc<Self> {
        field.prime_field().memo(|| Self::new(field.characteristic()))
    }

    fn new(p: u64) -> Self {
        let mut binomials = Self { p, factorials: Vec::new(), inverse_factorials: Vec::new() };
        if p < SMALL_PRIMES {
            let [factorials, inverses] = binomials.factorials_up_to(p - 1);
            binomials.factorials = factorials.into_iter().map(|x| x as u16).collect();
            binomials.inverse_factorials = inverses.into_iter().map(|x| x as u16).collect();
        }
        binomials
    }

    fn mul(&self, a: u64, b: u64) -> u64 {
        wide_mul_add(a, b, 0, self.p)
    }

    fn inverse(&self, a: u64) -> u64 {
        power(1, &a, self.p - 2, |&x, &y| self.mul(x, y))
    }

    /// The k! and their inverses, for k ≤ last < p.
    fn factorials_up_to(&self, last: u64) -> [Vec<u64>; 2] {
        let mut factorials = vec![1; last as usize + 1];
        for k in 1..factorials.len() {
            factorials[k] = self.mul(factorials[k - 1], k as u64);
        }
        let mut inverses = vec![self.inverse(factorials[last as usize]); factorials.len()];
        for k in (1..inverses.len()).rev() {
            inverses[k - 1] = self.mul(inverses[k], k as u64);
        }
        [factorials, inverses]
    }

    /// The coefficients of (x + shift)^exponent over a field of characteristic p.
    pub fn linear_power<F: Field>(&self, field: &F, shift: &F::Element, exponent: usize) -> Vec<F::Element> {
        let mut terms = Vec::with_capacity(exponent + 1);
        let mut shift_power = field.one();
        for binomial in self.row(exponent as u64, exponent as u64) {
            terms.push(field.mul(&shift_power, &field.of_code(binomial)));
            shift_power = field.mul(&shift_power, shift);
        }
        terms.reverse();
        terms
    }

    /// binom(n, 0), …, binom(n, last), in linear time.
    pub fn row(&self, n: u64, last: u64) -> Vec<u64> {
        if self.p < SMALL_PRIMES {
            return (0..=last).map(|k| self.get(n, k)).collect();
        }
        // For the lowest digits, binom(n, k) = n·(n − 1)···(n − k + 1)/k!.
        let [_, mut low] = self.factorials_up_to(last.min(self.p - 1));
        let mut falling = 1;
        for (k, entry) in (0..).zip(&mut low) {
            *entry = self.mul(*entry, falling);
            falling = self.mul(falling, (n % self.p).saturating_sub(k));
        }
        let high: Vec<_> = (0..=last / self.p).map(|k| self.get(n / self.p, k)).collect();
        (0..=last).map(|k| self.mul(low[(k % self.p) as usize], high[(k / self.p) as usize])).collect()
    }

    /// binom(n, k) mod p, which is its own code in every field of characteristic p. Unless p is small, it takes
    /// min(k, n − k) steps.
    pub fn get(&self, mut n: u64, mut k: u64) -> u64 {
        let mut result = 1;
        while k > 0 {
            let top = n % self.p;
            let bottom = k % self.p;
            if bottom > top {
                return 0;
            }
            if self.p < SMALL_PRIMES {
                // Four factors below 2^16.
                let inverse = |digit: u64| u64::from(self.inverse_factorials[digit as usize]);
                result = result * u64::from(self.factorials[top as usize]) * inverse(bottom) * inverse(top - bottom)
                    % self.p;
            } else {
                result = self.mul(result, self.by_products(top, bottom.min(top - bottom)));
            }
            n /= self.p;
            k /= self.p;
        }
        result
    }

    fn by_products(&self, n: u64, k: u64) -> u64 {
        let mut falling = 1;
        let mut factorial = 1;
        for i in 0..k {
            falling = self.mul(falling, n - i);
            factorial = self.mul(factorial, i + 1);
        }
        if k < 2 { falling } else { self.mul(falling, self.inverse(factorial)) }
    }
}

#[cfg(test)]
mod tests {
    use super::Binomials;

    #[test]
    fn binomials_obey_pascals_rule() {
        for p in [2, 7, 65521, 65537, (1 << 61) - 1] {
            let binomials = Binomials::new(p);
            for (n, last) in [(9, 20), (p - 1, 30), (3 * p + 5, 70_000)] {
                let [row, next] = [n, n + 1].map(|n| binomials.row(n, last));
                assert!(row[0] == 1 && (1..row.len()).all(|k| next[k] == (row[k] + row[k - 1]) % p));
                assert!([1, 4, 11, last].into_iter().all(|k| binomials.get(n, k) == row[k as usize]));
            }
        }
    }
}
