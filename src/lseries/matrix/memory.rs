//! About the memory of the matrix method.

use super::plan::MatrixPlan;
use crate::dense::Task;
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::footprint::{Footprint, Sizes};

impl MatrixPlan {
    /// Its stages are the entries, each determinant, and the product of those.
    pub fn footprint(&self, problem: &Problem, sizes: Sizes) -> Footprint {
        let nucleus = &self.nucleus;
        let rho_count = nucleus.rho_exponents().len() as f64;
        // The digits of one coefficient of ρ are listed at a time. At a place of higher degree there is a table of all of them.
        let lists = 1.0 + if problem.place.root_degree() > 1 { rho_count } else { 0.0 };
        // ρ is copied once, for its products by scalars.
        let mut stages = Footprint {
            needed: 2.0 * rho_count * sizes.plain + lists * sizes.listed,
            prepared: (rho_count + (problem.model.degrees.theta + 1) as f64) * sizes.prepared,
        };
        let determinant = |dimension, precision, entries| self.footprint_of_block(sizes, dimension, precision, entries);
        let Some(components) = &self.components else {
            let entries = (nucleus.rank.pow(2) * nucleus.entry_exponents().len()) as f64;
            let dimension = nucleus.likely_dimension(self.precision).ceil() as usize;
            return stages.beside(entries * sizes.plain).or(determinant(dimension, self.precision, entries));
        };
        let mut patterns = 0;
        for component in components {
            stages = stages.or(determinant(
                component.pattern.dimension,
                component.precision,
                component.pattern.occurring.len() as f64,
            ));
            patterns += size_of_val(&component.pattern.positions[..]);
        }
        if components.len() > 1 && self.at_one.is_none() {
            let degree = self.degree() as f64;
            stages = stages.or(Footprint::of_products(sizes, 2.0 * degree, degree).beside(degree * sizes.listed));
        }
        let longest_entry = components.iter().map(|component| component.entry_len).max().unwrap_or(0);
        let entries = (nucleus.rank.pow(2) * self.used_exponents(components).len()) as f64;
        stages.beside(entries * sizes.at(longest_entry).plain + patterns as f64)
    }

    /// The footprint of the series or of the value of one diagonal block. A value that is zero takes that of the series after all.
    fn footprint_of_block(&self, sizes: Sizes, dimension: usize, precision: usize, entries: f64) -> Footprint {
        let pricing = self.speed.pricing();
        let Some(at_one) = self.at_one else {
            let algorithm = self.algorithm_for(dimension, precision);
            return Footprint::of_determinant(sizes.at(precision), pricing, algorithm, dimension, entries);
        };
        let of_value = at_one.precision_for(dimension, precision);
        // The entries are as short as those of the series.
        let of_entries = entries * sizes.at(precision).plain;
        match at_one.work_of_pencil(self.speed, dimension as f64, of_value) {
            Some(_) => {
                let degree = dimension * at_one.pole_growth as usize;
                Footprint::of_task(sizes.at(1), pricing, Task::Hessenberg, degree, 0.0).beside(of_entries)
            }
            None => {
                Footprint::of_task(sizes.at(of_value), pricing, Task::Elimination, dimension, 0.0).beside(of_entries)
            }
        }
    }
}
