//! The matrix X of φ_t on the θ^(−n)·e_j with 1 ≤ n ≤ s_j, with its relations and its determinant. The images are taken modulo
//! polynomials, and modulo the θ^(−n)·e_j with n ≥ s_j.

use super::chains;
use super::terms::Terms;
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
    module: &'a Terms,
    field: &'a FiniteField,
    /// For each column, the indices of its terms, and their coefficients from the highest degree down.
    reversed: Vec<Vec<(usize, Poly)>>,
    /// The position of θ^(−1)·e_j for each j, and then the size.
    starts: Vec<usize>,
    size: usize,
}

/// The relations between generators of the space of X, over F_q[t].
pub(super) struct Relations {
    /// A basis of those between the θ^(−s_j)·e_j. In each column the diagonal entry is monic and has the highest degree.
    pub of_generators: Vec<Vec<Poly>>,
    /// Those of the quotient by these generators, as a lower triangular matrix with a monic diagonal.
    pub of_quotient: Vec<Vec<Poly>>,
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

/// The size of an X with these radii, unless it is past the limit.
pub(super) fn checked_size(radii: &[usize]) -> Result<usize> {
    let size: f64 = radii.iter().map(|&radius| radius as f64).sum();
    limits::check("the dimension of the space that holds the class module", size, MAX_DIMENSION).map(|()| size as usize)
}

impl<'a> Action<'a> {
    /// For these radii s_j.
    pub fn new(module: &'a Terms, radii: &[usize]) -> Result<Self> {
        let field = &module.field;
        let size = checked_size(radii)?;
        memory::check(action_bytes(field, size))?;
        let mut starts = vec![0];
        radii.iter().for_each(|radius| starts.push(starts[starts.len() - 1] + radius));
        let mut reversed = vec![Vec::new(); module.dimension];
        for (index, term) in module.terms.iter().enumerate() {
            let g = term.coefficient.numerator().coefficients();
            reversed[term.column].push((index, memory::collected(g.iter().rev().copied())));
        }
        Ok(Self { module, field, reversed, starts, size })
    }

    /// The image of θ^(−n)·e_j, which has this index. It is θ^(1−n)·e_j, plus g·θ^(−n·q^k)·e_i for each term g of A_k in column j.
    fn row(&self, index: usize) -> Vec<u64> {
        let column = self.starts.partition_point(|&start| start <= index) - 1;
        let n = index - self.starts[column] + 1;
        let mut row = poly::zeros(self.size);
        if n > 1 {
            row[index - 1] = 1;
        }
        for (term, g) in &self.reversed[column] {
            let term = &self.module.terms[*term];
            // The constant term of g stands just before this position.
            let end = (self.module.power_of_q(term.power) as usize).saturating_mul(n);
            let coordinate = &mut row[self.starts[term.row]..self.starts[term.row + 1] - 1];
            if let Some(target) = coordinate.get_mut(end.saturating_sub(g.len())..) {
                self.field.add_multiple(target, &g[g.len().saturating_sub(end)..], &1);
            }
        }
        row
    }

    /// The indices of the θ^(−s_j)·e_j.
    fn generators(&self) -> Vec<usize> {
        self.starts[1..].iter().map(|end| end - 1).collect()
    }

    fn plain_relations(&self, generators: &[usize], stage: &'static str, options: &Options) -> Result<Vec<Vec<Poly>>> {
        let rows: Vec<Poly> = (0..self.size).map(|index| poly::trimmed(self.field, self.row(index))).collect();
        chains::relations(self.field, &rows, generators, stage, &options.monitor)
    }

    fn relations_by_single_vectors(&self, options: &Options) -> Result<Relations> {
        let d = self.module.dimension;
        let mut of_generators = self.plain_relations(&self.generators(), "class module", options)?;
        let of_quotient = of_generators.split_off(d).into_iter().map(|mut row| row.split_off(d)).collect();
        Ok(Relations { of_generators, of_quotient })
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

    pub fn relations(&self, options: &Options) -> Result<Relations> {
        if self.size <= PLAIN_CHAIN_DIMENSION {
            return self.relations_by_single_vectors(options);
        }
        self.in_planes(options, |_, layout| {
            let mut krylov = Krylov::new(layout, "class module");
            let basis_vector = |index: usize| {
                let mut vector = Vector::zero(self.size, self.field.degree());
                vector.set_entry(index, &[1]);
                vector
            };
            let trimmed = |relation: Vec<Poly>| relation.into_iter().map(|f| poly::trimmed(self.field, f)).collect();
            let of_generators = krylov.close(self.generators().into_iter().map(basis_vector).collect())?;
            // A generator that is in the span of the earlier chains has a chain of no length, and is left out.
            let mut kept = Vec::new();
            let mut of_quotient = Vec::new();
            while krylov.missing() > 0 {
                let generator = krylov.random_generator();
                let mut relation = krylov.close(vec![generator])?.remove(0);
                let own = relation.len() - 1;
                if relation[own].len() > 1 {
                    kept.push(own);
                    of_quotient.push(trimmed(kept.iter().map(|&chain| std::mem::take(&mut relation[chain])).collect()));
                }
            }
            Ok(Relations { of_generators: of_generators.into_iter().map(trimmed).collect(), of_quotient })
        })
    }

    /// The coefficients of det(1 − u·X).
    pub fn determinant(&self, options: &Options) -> Result<Poly> {
        if self.size <= PLAIN_CHAIN_DIMENSION {
            let mut product = vec![1];
            for row in self.plain_relations(&[], "determinant", options)? {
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
    use crate::poly::{Polynomial, invariant_factors};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded::config(40))]

        /// Coefficients with few terms give modules with several generators.
        #[test]
        fn blocks_agree_with_single_vectors(
            q in prop::sample::select(vec![2u64, 3, 4, 5]),
            radii in prop::collection::vec(1..45usize, 0..3),
            terms in prop::collection::vec((1..3usize, 0..9usize, 0..400usize, 1..5u64), 1..8),
        ) {
            let field = FiniteField::new(q).unwrap();
            let radii = [radii, vec![PLAIN_CHAIN_DIMENSION + 1]].concat();
            let d = radii.len();
            let mut module = Terms::new(&field, d);
            for (power, position, exponent, code) in terms {
                let monomial = poly::trimmed(&field, [vec![0; exponent], vec![code % q]].concat());
                module.push(power, position % d, position / 3 % d, Polynomial::from_trimmed(&field, monomial).into());
            }
            let action = Action::new(&module, &radii).unwrap();
            let options = Options::new();
            let factors = |relations: Relations| invariant_factors(&field, relations.of_quotient, &options.monitor).unwrap();
            let plain = action.relations_by_single_vectors(&options).unwrap();
            let in_blocks = action.relations(&options).unwrap();
            prop_assert_eq!(&in_blocks.of_generators, &plain.of_generators);
            prop_assert_eq!(factors(in_blocks), factors(plain));
            let chains = action.plain_relations(&[], "test", &options).unwrap();
            let mut product = chains.iter().fold(vec![1], |product, row| poly::mul(&field, &product, &row[row.len() - 1]));
            product.reverse();
            prop_assert_eq!(action.determinant(&options).unwrap(), product);
        }
    }
}
