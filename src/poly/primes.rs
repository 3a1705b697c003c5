//! The monic primes of F_q[t] in a range of degrees, segment by segment.
//!
//! They come by degree, and then by their codes read from the top. A **segment** is a run of candidates in that order, so
//! any segment can be listed without those before it.

use super::sieve::Divisor;
use super::{Poly, factor, monic_polynomials};
use crate::backend::native::{Cpu, ResidueFields};
use crate::error::Result;
use crate::field::{Field, FiniteField, dense};
use crate::limits::{self, MAX_PLACES};
use crate::resources::cache::OnceBox;
use crate::tuning::{SIDE_BY_SIDE_TEST_DEGREES, SIEVED_ORDER};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The most candidates in a segment. The parts of stored scans follow the segments, so it never changes.
const SEGMENT: u64 = 1 << 14;

#[derive(Clone, Debug)]
pub(crate) struct Primes {
    field: FiniteField,
    pub degrees: RangeInclusive<usize>,
    /// The number of low coefficients in which the candidates of a segment differ. It is 0 if q is above `SEGMENT`.
    free: usize,
    /// The primes that a segment is sieved by.
    divisors: Arc<OnceBox<Vec<Divisor>>>,
}

/// Monic polynomials of one degree, in one list of codes.
pub(crate) struct MonicList {
    degree: usize,
    codes: Vec<u64>,
}

impl MonicList {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.codes.chunks_exact(self.degree + 1)
    }

    /// The polynomials that are so many steps after `first`.
    fn after(first: &[u64], q: u64, offsets: &[u16]) -> Self {
        let mut codes = Vec::with_capacity(offsets.len() * first.len());
        for &offset in offsets {
            let start = codes.len();
            codes.extend_from_slice(first);
            let mut carry = u64::from(offset);
            for code in &mut codes[start..] {
                (carry, *code) = ((*code + carry) / q, (*code + carry) % q);
                if carry == 0 {
                    break;
                }
            }
        }
        Self { degree: first.len() - 1, codes }
    }

    fn retain(&mut self, are_kept: &[bool]) {
        let len = self.degree + 1;
        let mut end = 0;
        for index in (0..are_kept.len()).filter(|&index| are_kept[index]) {
            self.codes.copy_within(index * len..(index + 1) * len, end);
            end += len;
        }
        self.codes.truncate(end);
    }
}

/// The primes up to this degree, unless they are too many.
pub(crate) fn primes(field: &FiniteField, max_degree: usize) -> Result<Vec<Poly>> {
    let primes = Primes::new(field, 1..=max_degree.min(limits::MAX_PRIME_DEGREE));
    limits::check("the number of primes", primes.about_count(), MAX_PLACES)?;
    Ok(primes.all().collect())
}

impl Primes {
    pub fn new(field: &FiniteField, degrees: RangeInclusive<usize>) -> Self {
        Self { field: field.clone(), degrees, free: SEGMENT.ilog(field.order()) as usize, divisors: Arc::default() }
    }

    /// Σ q^d/d, which is a little above their number.
    pub fn about_count(&self) -> f64 {
        self.degrees.clone().map(|d| (self.field.order() as f64).powi(d as i32) / d as f64).sum()
    }

    /// About the number of primes in the segments before this one.
    pub fn about_count_before(&self, index: u64) -> f64 {
        let (degree, within) = self.locate(index);
        let lower = Self { degrees: *self.degrees.start()..=degree - 1, ..self.clone() };
        lower.about_count() + within as f64 * self.segment_len(degree) as f64 / degree as f64
    }

    fn segment_len(&self, degree: usize) -> u64 {
        if self.free == 0 { SEGMENT } else { self.field.order().pow(self.free.min(degree) as u32) }
    }

    fn segments_of_degree(&self, degree: usize) -> u64 {
        let candidates = u128::from(self.field.order()).saturating_pow(degree as u32);
        candidates.div_ceil(self.segment_len(degree).into()).try_into().unwrap_or(u64::MAX)
    }

    /// The number of segments, or `u64::MAX` if there are more.
    pub fn segments(&self) -> u64 {
        self.degrees.clone().fold(0, |count: u64, degree| count.saturating_add(self.segments_of_degree(degree)))
    }

    /// The degree of a segment, and its index among those of that degree.
    fn locate(&self, mut index: u64) -> (usize, u64) {
        let mut degree = *self.degrees.start();
        while index >= self.segments_of_degree(degree) {
            index -= self.segments_of_degree(degree);
            degree += 1;
        }
        (degree, index)
    }

    pub fn all(self) -> impl Iterator<Item = Poly> + Send {
        let lists = (0..self.segments()).flat_map(move |index| self.segment(index));
        lists.flat_map(|list| list.iter().map(<[u64]>::to_vec).collect::<Vec<_>>())
    }

    /// The primes of one segment, in some lists. Those that the sieve leaves in doubt are tested as their list is taken.
    pub fn segment(&self, index: u64) -> impl Iterator<Item = MonicList> + Send + use<> {
        let (degree, within) = self.locate(index);
        let field = self.field.clone();
        let q = u128::from(field.order());
        let len = u128::from(self.segment_len(degree));
        let start = u128::from(within) * len;
        let len = len.min(q.saturating_pow(degree as u32) - start) as usize;
        let quotients = std::iter::successors(Some(start), |rest| Some(rest / q));
        let first: Poly = quotients.map(|rest| (rest % q) as u64).take(degree).chain([1]).collect();

        let sieved = self.sieved_degree(degree);
        let mut is_composite = vec![false; len];
        for divisor in self.divisors().iter().take_while(|divisor| divisor.degree() <= sieved) {
            divisor.mark_multiples(&field, &first, &mut is_composite);
        }
        let mut survivors = vec![0; len];
        let mut count = 0;
        for (offset, &is_composite) in is_composite.iter().enumerate() {
            survivors[count] = offset as u16;
            count += usize::from(!is_composite);
        }

        let is_settled = sieved == degree / 2;
        let is_side_by_side = self.tests_side_by_side(degree);
        let at_once = match is_settled {
            true => len,
            false if is_side_by_side => ResidueFields::at_once(&field),
            false => 1,
        };
        (0..count).step_by(at_once).map(move |start| {
            let mut list = MonicList::after(&first, field.order(), &survivors[start..count.min(start + at_once)]);
            if !is_settled {
                let candidates: Vec<_> = list.iter().collect();
                list.retain(&match is_side_by_side {
                    true => ResidueFields::new(&field, Cpu::best(), &candidates).are_irreducible(sieved),
                    false => vec![factor::is_irreducible(&field, candidates[0])],
                });
            }
            list
        })
    }

    fn tests_side_by_side(&self, degree: usize) -> bool {
        let most = SIDE_BY_SIDE_TEST_DEGREES[usize::from(self.field.characteristic() > 3)];
        ResidueFields::exist_over(&self.field) && degree * self.field.degree() <= most
    }

    /// The candidates of this degree are sieved by the primes up to that one. A slow test is worth a deeper sieve.
    fn sieved_degree(&self, degree: usize) -> usize {
        let shallow = SIEVED_ORDER.ilog(self.field.order()).max(1) as usize;
        if self.tests_side_by_side(degree) { self.free.min(shallow) } else { self.free }.min(degree / 2)
    }

    fn divisors(&self) -> &[Divisor] {
        self.divisors.get_or_init(|| {
            let degrees = 1..=self.sieved_degree(*self.degrees.end());
            let candidates = degrees.flat_map(|degree| monic_polynomials(self.field.order(), degree));
            let primes = candidates.filter(|candidate| dense::is_irreducible(&self.field, candidate));
            Box::new(primes.map(|prime| Divisor::new(&self.field, prime, self.free)).collect())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sieve_gives_the_irreducible_polynomials_in_order() {
        for (q, degrees) in [(2, 1..=15), (3, 8..=9), (4, 1..=5), (9, 1..=3), (131, 1..=2), (16411, 1..=1)] {
            let field = FiniteField::new(q).unwrap();
            let candidates = degrees.clone().flat_map(|degree| monic_polynomials(q, degree));
            assert!(Primes::new(&field, degrees).all().eq(candidates.filter(|f| dense::is_irreducible(&field, f))));
        }
        let field = FiniteField::new(131).unwrap();
        let first = monic_polynomials(131, 4).filter(|f| dense::is_irreducible(&field, f)).take(300);
        assert!(Primes::new(&field, 4..=4).all().take(300).eq(first));
    }

    /// The degrees have several divisors above that of the sieve, or lie on both sides of the last that is tested side by side.
    #[test]
    fn a_late_segment_has_the_irreducible_polynomials_of_its_range() {
        let cases = [
            (2, 24),
            (2, 36),
            (3, 20),
            (3, 24),
            (4, 12),
            (5, 12),
            (9, 8),
            (25, 6),
            (37, 6),
            (251, 6),
            (5, 25),
            (257, 4),
        ];
        for (q, degree) in cases {
            let field = FiniteField::new(q).unwrap();
            let primes = Primes::new(&field, degree..=degree);
            let index = primes.segments() / 7 * 5;
            let start = u128::from(index) * u128::from(primes.segment_len(degree));
            let candidates = (start..start + u128::from(primes.segment_len(degree))).map(|number| -> Poly {
                (0..degree as u32).map(|i| (number / u128::from(q).pow(i) % u128::from(q)) as u64).chain([1]).collect()
            });
            let found: Vec<_> = primes.segment(index).collect();
            let expected: Vec<_> = candidates.filter(|f| factor::is_irreducible(&field, f)).collect();
            assert!(found.iter().flat_map(MonicList::iter).eq(&expected), "degree {degree} over {field}");
        }
    }
}
