//! The matrix X of φ_t = θ + g_1·τ + … + g_r·τ^r on θ^(−1), …, θ^(−s), with its relations and its determinant.

use super::chains;
use crate::backend::native::NativeRing;
use crate::backend::{Pricing, native::Cpu};
use crate::charpoly::{Krylov, Planes, hessenberg_in_planes};
use crate::dense::{Task, Vector};
use crate::error::Result;
use crate::field::{Field, FiniteField};
use crate::limits::{self, MAX_DIMENSION};
use crate::options::Options;
use crate::poly::{self, Poly};
use crate::resources::memory;
use crate::series::{Multiplier, Resources, SeriesRing};
use crate::tuning::{PARALLEL_NANOSECONDS, PLAIN_CHAIN_DIMENSION};

pub(super) struct Action<'a> {
    field: &'a FiniteField,
    /// The g_i, each from its highest term down.
    reversed: Vec<Poly>,
    /// s.
    size: usize,
}

fn pricing(field: &FiniteField) -> Pricing {
    Pricing::of(Cpu::best().ring_kind(), field)
}

/// The bytes of an X of this size, beside an echelon basis and its combinations.
pub(crate) fn action_bytes(field: &FiniteField, size: usize) -> f64 {
    pricing(field).bytes_in_planes(Task::Hessenberg, size, 1)
}

/// About the time of the determinant of an X of this size.
pub(crate) fn action_nanoseconds(field: &FiniteField, size: usize) -> f64 {
    let pricing = pricing(field);
    pricing.nanoseconds(pricing.work(Task::Hessenberg, size as f64, 1))
}

impl<'a> Action<'a> {
    pub fn new(field: &'a FiniteField, coefficients: &[Poly], size: usize) -> Result<Self> {
        limits::check("the dimension of the space that holds the class module", size as f64, MAX_DIMENSION)?;
        memory::check(action_bytes(field, size))?;
        Ok(Self { field, reversed: coefficients.iter().map(|g| g.iter().rev().copied().collect()).collect(), size })
    }

    /// The coefficients of θ^(−1), …, θ^(−s) in φ_t(θ^(−i)) = θ^(1−i) + Σ g_k·θ^(−i·q^k), where i is `index` + 1.
    fn row(&self, index: usize) -> Vec<u64> {
        let mut row = vec![0; self.size];
        if index > 0 {
            row[index - 1] = 1;
        }
        for (g, k) in self.reversed.iter().zip(1..) {
            // The constant term of g stands just before this position.
            let end = (self.field.order() as usize).saturating_pow(k).saturating_mul(index + 1);
            if let Some(target) = row.get_mut(end.saturating_sub(g.len())..) {
                self.field.add_multiple(target, &g[g.len().saturating_sub(end)..], &1);
            }
        }
        row
    }

    fn plain_relations(&self, stage: &'static str, options: &Options) -> Result<Vec<Vec<Poly>>> {
        let rows: Vec<Poly> = (0..self.size).map(|index| poly::trimmed(self.field, self.row(index))).collect();
        chains::relations(self.field, &rows, stage, &options.monitor)
    }

    /// Runs work on the matrix whose columns are the rows of X.
    fn in_planes<T: Send>(
        &self,
        options: &Options,
        work: impl Fn(&NativeRing, &Planes<NativeRing>) -> Result<T> + Sync,
    ) -> Result<T> {
        let ring = NativeRing::new(self.field, 1)?;
        let is_worth_sharing = action_nanoseconds(self.field, self.size) >= PARALLEL_NANOSECONDS;
        let threads = if is_worth_sharing { options.thread_count()? } else { 1 };
        let mut form = ring.planes();
        form.ring.threads = threads;
        let column = |index: usize, rows: &[usize], vector: &mut Vector| {
            let codes = self.row(index);
            let mut entry = vec![0; self.field.degree()];
            for (position, &row) in rows.iter().enumerate() {
                entry[0] = codes[row];
                form.ring.spread_codes(&mut entry);
                vector.set_entry(position, &entry);
            }
        };
        let multiplier = Multiplier::new(&ring, Resources { threads, budget: None, monitor: &options.monitor });
        options.in_pool(threads, || work(&ring, &Planes::new(&multiplier, &form, self.size, Box::new(column))))
    }

    /// The relations between generators of F_q^s, as a lower triangular matrix over F_q[t] with a monic diagonal. The first
    /// generator is the last basis vector.
    pub fn relations(&self, options: &Options) -> Result<Vec<Vec<Poly>>> {
        if self.size <= PLAIN_CHAIN_DIMENSION {
            return self.plain_relations("class module", options);
        }
        self.in_planes(options, |_, layout| {
            let mut krylov = Krylov::new(layout, "class module");
            let mut generator = Vector::zero(self.size, self.field.degree());
            generator.set_entry(self.size - 1, &[1]);
            // A generator that is in the span of the earlier chains has a chain of no length, and is left out.
            let mut kept = Vec::new();
            let mut relations = Vec::new();
            while krylov.missing() > 0 {
                let mut relation = krylov.close(vec![generator])?.remove(0);
                let own = relation.len() - 1;
                if relation[own].len() > 1 {
                    kept.push(own);
                    relations.push(
                        kept.iter()
                            .map(|&chain| poly::trimmed(self.field, std::mem::take(&mut relation[chain])))
                            .collect(),
                    );
                }
                generator = krylov.random_generator();
            }
            Ok(relations)
        })
    }

    /// The coefficients of det(1 − u·X).
    pub fn determinant(&self, options: &Options) -> Result<Poly> {
        if self.size <= PLAIN_CHAIN_DIMENSION {
            let mut product = vec![1];
            for row in self.plain_relations("determinant", options)? {
                product = poly::mul(self.field, &product, &row[row.len() - 1]);
            }
            product.reverse();
            return Ok(product);
        }
        self.in_planes(options, |ring, layout| {
            Ok(hessenberg_in_planes(layout)?
                .iter()
                .map(|c| ring.coefficients(c).first().copied().unwrap_or(0))
                .collect())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::invariant_factors;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded::config(40))]

        /// Coefficients with few terms give modules with several generators.
        #[test]
        fn blocks_agree_with_single_vectors(
            q in prop::sample::select(vec![2u64, 3, 4, 5]),
            size in PLAIN_CHAIN_DIMENSION + 1..90,
            terms in prop::collection::vec((0..2usize, 0..400usize, 1..5u64), 1..6),
        ) {
            let field = FiniteField::new(q).unwrap();
            let mut coefficients = vec![vec![0; 400]; 2];
            for (k, exponent, code) in terms {
                coefficients[k][exponent] = code % q;
            }
            let coefficients: Vec<_> = coefficients.into_iter().map(|g| poly::trimmed(&field, g)).collect();
            let action = Action::new(&field, &coefficients, size).unwrap();
            let options = Options::new();
            let of_quotient = |relations: &[Vec<Poly>]| {
                invariant_factors(&field, relations[1..].iter().map(|row| row[1..].to_vec()).collect(), &options.monitor).unwrap()
            };
            let plain = action.plain_relations("test", &options).unwrap();
            let in_blocks = action.relations(&options).unwrap();
            prop_assert_eq!(&in_blocks[0], &plain[0]);
            prop_assert_eq!(of_quotient(&in_blocks), of_quotient(&plain));
            let mut product = plain.iter().fold(vec![1], |product, row| poly::mul(&field, &product, &row[row.len() - 1]));
            product.reverse();
            prop_assert_eq!(action.determinant(&options).unwrap(), product);
        }
    }
}
