//! Series over an extension of any degree, for local factors and for places of high degree.

use super::{ExtensionField, Poly, kronecker, small_primes, trimmed};
use crate::backend::RingFamily;
use crate::backend::native::{Cpu, NativePrepared, NativeRing};
use crate::error::Result;
use crate::field::{Field, FiniteField, number_from};
use crate::limits::MAX_PRECISION;
use crate::series::{Combination, PackedCodes, SeriesRing, Term, plain_sparse_quotient};
use crate::tuning::{BRIEF_JOB_TERMS, TRANSFORMED_CODES};

pub(crate) struct TruncatedRing<'a> {
    field: &'a ExtensionField,
    precision: usize,
    /// The ring over F_q in which dot products are summed, with u = a^(2d − 1). Without it, each term is a product on its own.
    spread: Option<NativeRing>,
}

pub(crate) enum Prepared {
    Digits(Vec<Poly>),
    Spread(NativePrepared),
}

impl<'a> TruncatedRing<'a> {
    /// The ring for dot products of about `terms` terms.
    pub fn new(field: &'a ExtensionField, precision: usize, terms: usize) -> Self {
        let codes = precision.saturating_mul(stride(field));
        // A few terms are mostly short polynomials, whose products cost far less than those of whole series.
        let is_worth_it = terms > BRIEF_JOB_TERMS && (TRANSFORMED_CODES..=MAX_PRECISION / 8).contains(&codes);
        Self {
            field,
            precision,
            spread: is_worth_it.then(|| NativeRing::tuned(field.base(), codes, Cpu::best(), terms / 2)),
        }
    }
}

/// The codes in a product of two digits, before it is reduced.
fn stride(field: &ExtensionField) -> usize {
    2 * field.modulus().degree() - 1
}

/// The rings over one extension, for all precisions.
pub(crate) struct TruncatedRings<'a> {
    pub field: &'a ExtensionField,
    /// The same field, if its elements have codes. Otherwise a digit is packed as its d coordinates.
    pub coded: Option<&'a FiniteField>,
}

/// The bytes of an element of the field, with what the allocator adds.
fn coefficient_bytes(field: &ExtensionField) -> usize {
    size_of::<Poly>() + 16 + field.prime().len() * size_of::<u64>()
}

impl<'a> RingFamily for TruncatedRings<'a> {
    type Ring = TruncatedRing<'a>;

    fn ring(&self, precision: usize, terms: usize) -> Result<TruncatedRing<'a>> {
        // A product goes through one of polynomials over F_q.
        let len = precision as f64 * 2.0 * self.field.prime().len() as f64;
        crate::limits::check("the precision times twice the degree of the place", len, MAX_PRECISION / 8)?;
        Ok(TruncatedRing::new(self.field, precision, terms))
    }

    fn pack(&self, coefficients: Vec<Poly>) -> PackedCodes {
        let q = self.field.base().order();
        match self.coded {
            Some(coded) => PackedCodes::new(coefficients.iter().map(|c| number_from(c, q)).collect(), coded.order()),
            None => PackedCodes::new(self.field.flattened(&coefficients), q),
        }
    }

    fn unpack(&self, _: &TruncatedRing<'a>, codes: &PackedCodes) -> Vec<Poly> {
        match self.coded {
            Some(_) => codes.iter().map(|code| self.field.of_code(code)).collect(),
            None => self.field.unflattened(&codes.iter().collect::<Vec<_>>()),
        }
    }

    fn unpacked_bytes(&self) -> f64 {
        coefficient_bytes(self.field) as f64
    }
}

impl SeriesRing for TruncatedRing<'_> {
    type Field = ExtensionField;
    type Element = Vec<Poly>;
    type Prepared = Prepared;

    fn field(&self) -> &ExtensionField {
        self.field
    }

    fn precision(&self) -> usize {
        self.precision
    }

    fn series(&self, coefficients: &[Poly]) -> Vec<Poly> {
        trimmed(self.field, coefficients[..coefficients.len().min(self.precision)].to_vec())
    }

    fn coefficients(&self, a: &Vec<Poly>) -> Vec<Poly> {
        a.clone()
    }

    fn prepare(&self, a: &Vec<Poly>) -> Prepared {
        match &self.spread {
            Some(ring) => Prepared::Spread(ring.prepare(&ring.series(&kronecker::flattened(a, stride(self.field))))),
            None => Prepared::Digits(a.clone()),
        }
    }

    fn dot(&self, terms: &[Term<'_, Self>]) -> Vec<Poly> {
        let base = self.field.base();
        let mut sum = Vec::new();
        let mut spread_terms = Vec::new();
        for term in terms {
            match term {
                (Prepared::Spread(a), Prepared::Spread(b)) => spread_terms.push((a, b)),
                (Prepared::Digits(a), Prepared::Digits(b)) => {
                    sum = kronecker::add_multiple(base, &sum, &kronecker::mul_low(base, a, b, self.precision), 1);
                }
                _ => unreachable!("a ring prepares all its series in one way"),
            }
        }
        if let Some(ring) = &self.spread {
            sum = kronecker::unflattened(base, &ring.coefficients(&ring.dot(&spread_terms)), stride(self.field));
        }
        // A copy has no spare room, where a remainder has that of its dividend.
        kronecker::trimmed(sum.iter().map(|c| self.field.modulus().reduce(c).as_slice().to_vec()).collect())
    }

    fn valuation(&self, a: &Vec<Poly>) -> usize {
        a.iter().position(|c| !c.is_empty()).unwrap_or(self.precision)
    }

    fn add(&self, a: &Vec<Poly>, b: &Vec<Poly>) -> Vec<Poly> {
        kronecker::add_multiple(self.field.base(), a, b, 1)
    }

    fn mul_low(&self, a: &Vec<Poly>, b: &Vec<Poly>, len: usize) -> Vec<Poly> {
        self.field.mul_low(a, b, len.min(self.precision))
    }

    fn combinations(&self, rows: &[Combination<'_, Self>]) -> Vec<Vec<Poly>> {
        if let Some(modulus) = self.field.modulus().small() {
            return small_primes::combinations(modulus, self.precision, rows);
        }
        let mut sums = Vec::with_capacity(rows.len());
        for row in rows {
            let mut sum = Vec::new();
            for term in row.iter().filter(|term| term.shift < self.precision) {
                sum.resize(self.precision.min(term.shift + term.series.len()).max(sum.len()), Vec::new());
                self.field.add_multiple(&mut sum[term.shift..], term.series, &term.scalar);
            }
            sums.push(kronecker::trimmed(sum));
        }
        sums
    }

    fn sparse_quotient(&self, a: Vec<Poly>, terms: &[(usize, Poly)]) -> Vec<Poly> {
        let Some(modulus) = self.field.modulus().small() else { return plain_sparse_quotient(self, a, terms) };
        let negated: Vec<_> = terms.iter().map(|(exponent, c)| (*exponent, self.field.neg(c))).collect();
        small_primes::recurrence(modulus, self.precision, a, &negated)
    }

    fn element_bytes(&self) -> usize {
        self.precision * coefficient_bytes(self.field)
    }

    /// Without a ring to spread them in, a product unfolds its factors to twice their length, and transforms them.
    fn prepared_bytes(&self, _: Option<&Vec<Poly>>) -> usize {
        self.spread.as_ref().map_or(2 * self.element_bytes(), |ring| ring.prepared_bytes(None))
    }
}
