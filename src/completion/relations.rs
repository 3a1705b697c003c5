//! A basis of all the linear relations between some numbers.
//!
//! The true relations are a submodule of the approximants, of which there is a reduced basis. Its rows that meet enough digits are
//! the basis of the relations. A combination of reduced rows has at least the degree of each row that it involves. So a relation that
//! is no combination of those rows has at least the least degree of the others.

use super::Series;
use super::relation::{Candidates, Relation};
use crate::error::Result;
use crate::field::FiniteField;
use crate::options::Options;
use crate::poly::{self, Poly, popov_form};

/// A basis of the relations Σ p_i(t)·x_i = 0 that the digits of some numbers support. [`Series::relations`] gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relations {
    pub(crate) field: FiniteField,
    /// The number of the x_i.
    pub(crate) count: usize,
    pub(crate) basis: Vec<Relation>,
    pub(crate) further_degree: Option<usize>,
}

impl Relations {
    /// The relations, by rising degree. They are independent, and each says whether it [is strong](Relation::is_strong).
    ///
    /// They are in Popov's form, which depends only on the module that they span. In each, the last p_i of the highest degree
    /// has a higher degree than the p_i of any other.
    pub fn basis(&self) -> &[Relation] {
        &self.basis
    }

    /// The dimension of the span of the numbers over F_q(t), if the strong relations are true and there is no other.
    pub fn dimension(&self) -> usize {
        self.count - self.basis.iter().filter(|relation| relation.is_strong).count()
    }

    /// Every true relation that is no combination of the basis has at least this degree. That is proved. It is `None` if the
    /// basis has a relation for each number.
    pub fn further_degree(&self) -> Option<usize> {
        self.further_degree
    }
}

impl Series {
    /// A basis of all the relations Σ p_i(t)·x_i = 0 that the digits support, at the cost of one [`relation`](Self::relation).
    ///
    /// ```
    /// use tmotive::{FiniteField, Options, Place, Series, scan::family};
    /// let infinity = Place::infinity(&FiniteField::new(3)?)?;
    /// let options = Options::new();
    /// let of_weight_4 = Series::multizetas(&infinity, &family::multizeta_indices(4)?, 4000, &options)?;
    /// let relations = Series::relations(&of_weight_4, &options)?;
    /// assert_eq!((relations.basis().len(), relations.dimension()), (2, 6));
    /// assert!(relations.basis().iter().all(|relation| relation.is_strong()));
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`relation_with`](Self::relation_with).
    pub fn relations(numbers: &[Self], options: &Options) -> Result<Relations> {
        options.metered(|| {
            let Candidates { numbers, rows } = Candidates::of(numbers)?;
            let field = numbers[0].place().field();
            let approximate = Supported::of(&rows, &numbers, options)?;
            let mut rows: Vec<Vec<Poly>> = Vec::new();
            for relation in &approximate.basis {
                rows.push(
                    relation.coefficients().into_iter().flatten().map(|p| poly::copy(p.coefficients())).collect(),
                );
            }
            popov_form(field, &mut rows, &options.monitor)?;
            // A combination of rows may meet other digits than they do, so each is weighed again.
            let degree_of = |row: &[Poly]| row.iter().map(Vec::len).max().unwrap_or(1) - 1;
            let rows: Vec<_> = rows.into_iter().map(|row| (degree_of(&row), row)).collect();
            let Supported { mut basis, further_degree } = Supported::of(&rows, &numbers, options)?;
            let further_degree = further_degree.into_iter().chain(approximate.further_degree).min();
            for relation in &mut basis {
                relation.least_degree = relation.least_degree.min(further_degree.unwrap_or(usize::MAX));
            }
            Ok(Relations { field: field.clone(), count: numbers.len(), basis, further_degree })
        })
    }
}

/// The rows that the digits support, and the least degree of the others.
struct Supported {
    basis: Vec<Relation>,
    further_degree: Option<usize>,
}

impl Supported {
    /// The rows come by rising degree.
    fn of(rows: &[(usize, Vec<Poly>)], numbers: &[Series], options: &Options) -> Result<Self> {
        let mut basis = Vec::new();
        let mut strong_degrees = Vec::new();
        let mut further_degree = None;
        for (degree, row) in rows {
            options.monitor.check()?;
            match Relation::supported(row, *degree, &strong_degrees, numbers)? {
                Some(relation) => {
                    strong_degrees.extend(relation.is_strong.then_some(*degree));
                    basis.push(Relation { least_degree: *degree, ..relation });
                }
                None => further_degree = further_degree.or(Some(*degree)),
            }
        }
        Ok(Self { basis, further_degree })
    }
}
