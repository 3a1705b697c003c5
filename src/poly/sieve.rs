//! The multiples of one small prime among consecutive polynomials.

use super::{Poly, remainder};
use crate::field::{Field, FiniteField, digits_of};

/// A prime g of degree k, for runs of candidates that differ in their low coefficients.
///
/// Write a candidate as first + top·t^k + bottom, with deg bottom < k. For each top, one bottom makes it a multiple of g:
/// −(first + top·t^k) mod g. That is linear over F_p in the digits of top.
#[derive(Debug)]
pub(super) struct Divisor {
    prime: Poly,
    /// For each digit over F_p of the bottom, what a unit in each digit of the top adds to it.
    steps: Vec<Vec<u16>>,
}

impl Divisor {
    /// The candidates of a run differ in at most `free` coefficients, and are fewer than 2^15.
    pub fn new(field: &FiniteField, prime: Poly, free: usize) -> Self {
        let degree = prime.len() - 1;
        let mut steps = vec![Vec::new(); degree * field.degree()];
        for exponent in degree..free {
            for j in 0..field.degree() {
                let monomial = [vec![0; exponent], vec![field.characteristic().pow(j as u32)]].concat();
                for (steps, digit) in steps.iter_mut().zip(bottom_digits(field, &monomial, &prime)) {
                    steps.push(digit);
                }
            }
        }
        Self { prime, steps }
    }

    pub fn degree(&self) -> usize {
        self.prime.len() - 1
    }

    /// Marks the multiples in the run from `first` on, whose length is a power of q.
    pub fn mark_multiples(&self, field: &FiniteField, first: &[u64], is_composite: &mut [bool]) {
        let p = field.characteristic() as u16;
        let bottoms = field.order().pow(self.degree() as u32) as usize;
        let tops = is_composite.len() / bottoms;
        let mut lists = vec![0u16; 2 * tops];
        let (codes, digits) = lists.split_at_mut(tops);
        let mut weight = 1;
        for (steps, of_first) in self.steps.iter().zip(bottom_digits(field, first, &self.prime)) {
            digits[0] = of_first;
            // The digit is known for the tops below `known`, and each further block is one step from the block before.
            let mut known = 1;
            for &step in &steps[..tops.ilog(p.into()) as usize] {
                for block in 1..usize::from(p) {
                    let (earlier, next) = digits[(block - 1) * known..(block + 1) * known].split_at_mut(known);
                    for (digit, earlier) in next.iter_mut().zip(earlier) {
                        *digit = if *earlier + step < p { *earlier + step } else { *earlier + step - p };
                    }
                }
                known *= usize::from(p);
            }
            for (code, digit) in codes.iter_mut().zip(&*digits) {
                *code += weight * digit;
            }
            weight *= p;
        }
        for (of_top, &bottom) in is_composite.chunks_exact_mut(bottoms).zip(&*codes) {
            of_top[usize::from(bottom)] = true;
        }
    }
}

/// The digits over F_p of −f mod g, and then zeros.
fn bottom_digits(field: &FiniteField, f: &[u64], g: &[u64]) -> impl Iterator<Item = u16> + use<> {
    let code = remainder(field, f, g).iter().rfold(0, |code, c| code * field.order() + field.neg(c));
    digits_of(code, field.characteristic()).map(|digit| digit as u16)
}
