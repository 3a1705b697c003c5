//! The polynomial ρ(θ) whose norm at each prime 𝔭 is 𝔭(t)^(−h), and 0 at the place itself.
//!
//! With e_i the base-q digits of E, w_j those of W, and a_i = a^(q^i):
//! at a finite place ρ = Σ_n binom(E, n)·u^n·Π (a_i − θ)^(e_i − n_i)·Π (a_j − θ)^(w_j), and
//! at infinity ρ = Σ_n binom(E, n)·u^n·(−θ)^(n_0 + n_1 + …).

use super::Place;
use crate::error::{Result, refuse};
use crate::field::{Binomials, Field, FiniteField, dense, digits_of};
use crate::poly::{self, Poly};
use crate::series::SeriesRing;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};
use smallvec::SmallVec;

/// From this many values of the lowest digit on, a Taylor shift is faster than a product for each.
const TAYLOR_SHIFT_TERMS: usize = 512;

pub(super) struct Weight {
    /// E ≡ −h − y modulo a power of p that is at least the precision.
    pub exponent: u64,
    /// W ≡ −h − E mod q^d − 1, from 1 to q^d − 1. It is 0 at infinity.
    pub teichmuller: u64,
    /// The degree of ρ in θ. At infinity, that of its terms below the precision.
    pub degree: usize,
    /// The degree of all its terms.
    pub whole_degree: usize,
}

impl Weight {
    pub fn new(place: &Place, twist: &BigInt, goss: Option<&(BigInt, BigInt)>, precision: usize) -> Result<Self> {
        let (p, q) = (place.field().characteristic(), place.field().order());
        let period = std::iter::successors(Some(1), |power| Some(power * p))
            .find(|&power| power >= precision as u64)
            .unwrap_or(1);
        let residue = |n: BigInt, modulus: u64| n.mod_floor(&modulus.into()).to_u64().expect("a remainder is small");
        let mut shift = BigInt::ZERO;
        if let Some((numerator, denominator)) = goss {
            if (denominator % p).is_zero() {
                refuse!(
                    InvalidArgument,
                    "the exponent {numerator}/{denominator} is not in Z_{p}: its denominator must be prime to {p}"
                );
            }
            shift = numerator * denominator.extended_gcd(&period.into()).x;
        }
        let exponent = residue(-twist - shift, period);
        let digit_sum =
            |n: u64| digits_of(n, q).take(n.checked_ilog(q).map_or(0, |log| log as usize + 1)).sum::<u64>() as usize;
        if place.prime().is_some() {
            let teichmuller = 1 + residue(-twist - exponent - 1, place.residue_field().order() - 1);
            let degree = digit_sum(exponent) + digit_sum(teichmuller);
            return Ok(Self { exponent, teichmuller, degree, whole_degree: degree });
        }
        // The n below the precision whose base-p digits are at most E's: some top digits follow the precision, the
        // next is lower, and the rest are E's.
        let (mut degree, mut prefix, mut unit) = (0, 0, period);
        while unit > 0 {
            let (allowed, limit) = (exponent / unit % p, precision as u64 / unit % p);
            if limit > 0 {
                degree = degree.max(digit_sum(prefix + allowed.min(limit - 1) * unit + exponent % unit));
            }
            if limit > allowed {
                break;
            }
            (prefix, unit) = (prefix + limit * unit, unit / p);
        }
        Ok(Self { exponent, teichmuller: 0, degree, whole_degree: digit_sum(exponent) })
    }
}

/// The terms of ρ, grouped so that the coefficient of any power of θ is quickly read off.
pub(super) struct Expansion<'a> {
    place: &'a Place,
    weight: &'a Weight,
    /// binom(e_0, n_0), for the n_0 below the precision.
    lowest: Vec<u64>,
    higher: Vec<Higher>,
    /// At a place of degree above 1: by wanted power of θ, by class, and by n_0.
    table: Vec<Vec<u64>>,
}

/// A multiple n of q for which binom(E, n) is not zero.
#[derive(Clone, Copy)]
struct Higher {
    n: u32,
    binomial: u32,
    /// The sums of its digits by position mod d, as one number in a mixed radix.
    class: u32,
}

impl<'a> Expansion<'a> {
    /// At a place of degree 1, this is ρ after θ has been replaced by θ + a.
    pub fn new(place: &'a Place, weight: &'a Weight, precision: usize, wanted: &[usize]) -> Self {
        let (field, q, d) = (place.field(), place.field().order(), place.degree());
        let binomials = Binomials::of(field);
        let digits: Vec<u64> =
            digits_of(weight.exponent, q).take(weight.exponent.max(1).ilog(q) as usize + 1).collect();
        let most = |i: usize| digits[i].min((precision as u64 - 1) / q.pow(i as u32));
        let mut ranges = vec![1; d];
        (1..digits.len()).for_each(|i| ranges[i % d] += most(i) as usize);
        let mut higher = vec![Higher { n: 0, binomial: 1, class: 0 }];
        for i in 1..digits.len() {
            let (count, stride) = (higher.len(), ranges[..i % d].iter().product::<usize>() as u32);
            for (digit, binomial) in
                (1..=most(i)).map(|digit| (digit, binomials.get(digits[i], digit))).filter(|pair| pair.1 != 0)
            {
                let start = (digit * q.pow(i as u32)) as u32;
                for index in 0..higher[..count].partition_point(|low| ((start + low.n) as usize) < precision) {
                    let low = higher[index];
                    let binomial = field.mul(&low.binomial.into(), &binomial) as u32;
                    higher.push(Higher { n: start + low.n, binomial, class: low.class + digit as u32 * stride });
                }
            }
        }
        let lowest = (0..=most(0)).map(|digit| binomials.get(digits[0], digit)).collect();
        let mut expansion = Self { place, weight, lowest, higher, table: Vec::new() };
        if d > 1 {
            expansion.table = expansion.tabulate(&digits, &ranges, wanted);
        }
        expansion
    }

    fn tabulate(&self, digits: &[u64], ranges: &[usize], wanted: &[usize]) -> Vec<Vec<u64>> {
        let (field, q, d) = (self.place.residue_field(), self.place.field().order(), ranges.len());
        let roots: Vec<u64> =
            std::iter::successors(self.place.root(), |root| Some(field.pow(root, q))).take(d).collect();
        let mut least: Vec<usize> = digits_of(self.weight.teichmuller, q).take(d).map(|w| w as usize).collect();
        (1..digits.len()).for_each(|i| least[i % d] += digits[i] as usize);
        let power = |j: usize, exponent: usize| {
            poly::scale(field, &poly::linear_power(field, field.neg(&roots[j]), exponent), &sign(field, exponent))
        };
        let step = |a: &[u64], j: usize| dense::mul(field, &[roots[j], field.neg(&1)], a);
        let (e, count) = (digits[0] as usize, self.lowest.len());
        let by_shift = count > TAYLOR_SHIFT_TERMS;
        let start = power(0, if by_shift { 0 } else { e + 1 - count });
        // From the last class, which has the least exponents, down: each is an earlier product times one factor.
        let mut products =
            vec![(0..d).fold(start, |product, j| poly::mul(field, &product, &power(j, least[j] + 1 - ranges[j])))];
        for (j, range) in ranges.iter().enumerate() {
            (0..products.len() * (range - 1)).for_each(|earlier| products.push(step(&products[earlier], j)));
        }
        let mut table = vec![vec![0; products.len() * count]; wanted.len()];
        let binomials = Binomials::of(field);
        for (class, mut product) in products.into_iter().rev().enumerate() {
            let at = |product: &Poly, m: Option<usize>| m.and_then(|m| product.get(m)).copied().unwrap_or(0);
            if by_shift {
                // The coefficient of θ^m in (x − θ)^e·product, at x = a + u.
                for (row, m) in table.iter_mut().zip(wanted) {
                    let term = |l: usize| {
                        field.mul(
                            &at(&product, m.checked_sub(l)),
                            &field.mul(&sign(field, l), &binomials.get(e as u64, l as u64)),
                        )
                    };
                    let shifted = poly::taylor_shift(field, &(0..=e).rev().map(term).collect::<Poly>(), roots[0]);
                    row[class * count..][..count].iter_mut().zip(shifted).for_each(|(target, code)| *target = code);
                }
                continue;
            }
            for (digit, binomial) in self.lowest.iter().enumerate().rev() {
                table
                    .iter_mut()
                    .zip(wanted)
                    .for_each(|(row, &m)| row[class * count + digit] = field.mul(&at(&product, Some(m)), binomial));
                if digit > 0 {
                    product = step(&product, 0);
                }
            }
        }
        table
    }

    /// The coefficient of θ^m, which is the wanted power number `index`.
    pub fn coefficient<R: SeriesRing<Field: Field<Element = u64>>>(
        &self,
        ring: &R,
        index: usize,
        m: usize,
    ) -> R::Element {
        let (field, count) = (self.place.residue_field(), self.lowest.len());
        if let Some(row) = self.table.get(index) {
            let mut codes = vec![0; ring.precision()];
            for high in &self.higher {
                field.add_multiple(
                    &mut codes[high.n as usize..],
                    &row[high.class as usize * count..][..count],
                    &high.binomial.into(),
                );
            }
            return ring.series(&codes);
        }
        let digit_sum = if self.place.prime().is_some() { self.weight.degree - m } else { m };
        let term = |high: &Higher| {
            let digit = digit_sum.wrapping_sub(high.class as usize);
            let binomial = field.mul(self.lowest.get(digit)?, &high.binomial.into());
            Some((high.n as usize + digit, if m.is_multiple_of(2) { binomial } else { field.neg(&binomial) }))
        };
        ring.sparse_series(&self.higher.iter().filter_map(term).collect::<SmallVec<[_; 16]>>())
    }
}

fn sign(field: &FiniteField, exponent: usize) -> u64 {
    if exponent.is_multiple_of(2) { 1 } else { field.neg(&1) }
}
