//! Symmetric and exterior powers.

use crate::error::{Result, refuse};
use crate::field::FiniteField;
use crate::limits;
use crate::motive::definition::check_rank;
use crate::motive::{Entry, Motive};
use crate::poly::{self, Bivariate, Degrees, Poly, PolyMatrix, check_size};
use crate::resources::monitor::Monitor;
use num_bigint::BigInt;
use std::collections::BTreeMap;

/// A basis vector of a power: the indices of its factors, in increasing order.
type Monomial = Vec<usize>;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::motive) enum Kind {
    Symmetric,
    Exterior,
}

impl Kind {
    /// About the rank of the n-th power of a motive of rank r. It refuses a power that is zero.
    pub fn rank_of_power(self, r: usize, n: usize) -> Result<f64> {
        match self {
            Self::Symmetric => Ok(rough_binomial(n as f64 + r as f64 - 1.0, n.min(r - 1))),
            Self::Exterior if n <= r => Ok(rough_binomial(r as f64, n.min(r - n))),
            Self::Exterior => {
                refuse!(InvalidArgument, "the exterior power {n} of a motive of rank {r} is zero, which is no t-motive")
            }
        }
    }
}

/// τ with row i written as (t − θ)^(powers_i)·(row i of `numerator`)/denominators_i. Each row keeps its own factor, so
/// that summands of very different twists stay apart.
struct ScaledRows {
    numerator: PolyMatrix,
    denominators: Vec<Poly>,
    powers: Vec<BigInt>,
}

impl Motive {
    /// The n-th symmetric power, on the monomials of degree n in lexicographic order.
    ///
    /// # Errors
    /// If the result or the work is past a limit.
    pub fn symmetric_power(&self, n: usize) -> Result<Self> {
        self.check_is_motive()?;
        if self.rank() == 1 { self.tensor_power(n) } else { self.power(n, Kind::Symmetric) }
    }

    /// The n-th exterior power, on the subsets of n basis vectors in lexicographic order.
    ///
    /// # Errors
    /// If n is above the rank, or the result or the work is past a limit.
    pub fn exterior_power(&self, n: usize) -> Result<Self> {
        self.check_is_motive()?;
        if n == self.rank() { self.determinant() } else { self.power(n, Kind::Exterior) }
    }

    /// The highest exterior power.
    ///
    /// # Errors
    /// If the result or the work is past a limit.
    pub fn determinant(&self) -> Result<Self> {
        self.check_is_motive()?;
        let field = &self.field;
        let mut product = Entry::one();
        for summand in self.summands() {
            let numerator = summand.numerator.determinant(field, &Monitor::of_thread())?;
            let denominator = poly::pow(field, &summand.denominator, summand.rank() as u64);
            product =
                product.mul(field, &Entry::new(field, numerator, &denominator, -&summand.twist * summand.rank()))?;
        }
        Ok(self.with_origin_of_power(Self::from_entries(field, vec![vec![product]])?))
    }

    /// The image of a monomial is the product of the images of its factors.
    fn power(&self, n: usize, kind: Kind) -> Result<Self> {
        self.check_power(n, kind)?;
        let field = &self.field;
        let monitor = Monitor::of_thread();
        let tau = self.scaled_rows();
        let basis = monomials(self.rank(), n, kind);
        let mut rows = Vec::with_capacity(basis.len());
        for monomial in &basis {
            monitor.check()?;
            let numerators = match kind {
                Kind::Symmetric => {
                    let chosen = monomial.iter().map(|&i| &tau.numerator[i]);
                    product_of_rows(chosen, &basis, Bivariate::one(), Bivariate::is_zero, &|sum, a, b| {
                        *sum = sum.add(field, &a.mul(field, b));
                        Ok(())
                    })?
                }
                Kind::Exterior => minors_of_rows(field, &tau.numerator, monomial, &basis, &monitor)?,
            };
            let denominator =
                monomial.iter().fold(vec![1], |product, &i| poly::mul(field, &product, &tau.denominators[i]));
            let power: BigInt = monomial.iter().map(|&i| &tau.powers[i]).sum();
            rows.push(numerators.into_iter().map(|x| Entry::new(field, x, &denominator, power.clone())).collect());
        }
        Ok(self.with_origin_of_power(Self::from_valid_entries(field, rows)?))
    }

    fn check_power(&self, n: usize, kind: Kind) -> Result<()> {
        let r = self.rank();
        let rank = kind.rank_of_power(r, n)?;
        check_rank(rank)?;
        let degrees = self.summands().map(|summand| summand.degrees()).fold(Degrees::default(), Degrees::max);
        let t_degree = degrees.t as f64 * n as f64;
        let theta_degree = degrees.theta as f64 * n as f64;
        check_size(rank, t_degree, theta_degree)?;
        let products_per_entry = if kind == Kind::Exterior { (n as f64).powi(3) } else { (n * r) as f64 };
        let product = ((t_degree + 1.0) * (theta_degree + 1.0) + 8.0) * 16.0;
        limits::check_operations("the power", rank * rank * products_per_entry * product)
    }

    fn scaled_rows(&self) -> ScaledRows {
        let rank = self.rank();
        let mut rows = ScaledRows {
            numerator: PolyMatrix::from_fn(rank, |_, _| Bivariate::zero()),
            denominators: vec![Vec::new(); rank],
            powers: vec![BigInt::ZERO; rank],
        };
        for part in self.parts.iter() {
            for (&i, row) in part.positions.iter().zip(part.summand.numerator.rows()) {
                rows.denominators[i] = poly::copy(&part.summand.denominator);
                rows.powers[i] = -&part.summand.twist;
                for (&j, entry) in part.positions.iter().zip(row) {
                    rows.numerator[i][j] = entry.clone();
                }
            }
        }
        rows
    }
}

fn rough_binomial(top: f64, bottom: usize) -> f64 {
    (0..bottom).fold(1.0, |count, i| count * (top - i as f64) / (i + 1) as f64).round()
}

/// Adds the product of the last two to the first.
type AddProduct<'a, T> = dyn Fn(&mut T, &T, &T) -> Result<()> + 'a;

/// The coefficients, in `basis`, of the product of these rows as linear forms. The default of their ring is zero.
pub(in crate::motive) fn product_of_rows<'a, T: Default + 'a>(
    rows: impl Iterator<Item = &'a [T]>,
    basis: &[Monomial],
    one: T,
    is_zero: fn(&T) -> bool,
    add_product: &AddProduct<T>,
) -> Result<Vec<T>> {
    let mut product = BTreeMap::from([(Monomial::new(), one)]);
    for row in rows {
        let mut next = BTreeMap::<Monomial, T>::new();
        for (monomial, coefficient) in &product {
            for (j, entry) in row.iter().enumerate().filter(|(_, entry)| !is_zero(entry)) {
                let mut longer = monomial.clone();
                longer.insert(monomial.partition_point(|&index| index < j), j);
                add_product(next.entry(longer).or_default(), coefficient, entry)?;
            }
        }
        product = next;
    }
    Ok(basis.iter().map(|monomial| product.remove(monomial).unwrap_or_default()).collect())
}

/// The minors of these rows, with each set of columns in `basis`.
fn minors_of_rows(
    field: &FiniteField,
    matrix: &PolyMatrix,
    rows: &[usize],
    basis: &[Monomial],
    monitor: &Monitor,
) -> Result<Vec<Bivariate>> {
    let submatrix = |columns: &Monomial| PolyMatrix::from_fn(rows.len(), |i, j| matrix[rows[i]][columns[j]].clone());
    basis.iter().map(|columns| submatrix(columns).determinant(field, monitor)).collect()
}

/// The monomials of degree n in r vectors, in lexicographic order. In an exterior power no index is repeated.
pub(in crate::motive) fn monomials(r: usize, n: usize, kind: Kind) -> Vec<Monomial> {
    let step = usize::from(kind == Kind::Exterior);
    let mut current: Monomial = (0..n).map(|i| step * i).collect();
    let mut all = vec![current.clone()];
    // The last index that can grow, while those after it still fit below r.
    while let Some(last) = (0..n).rfind(|&i| current[i] + step * (n - 1 - i) + 1 < r) {
        current[last] += 1;
        for i in last + 1..n {
            current[i] = current[i - 1] + step;
        }
        all.push(current.clone());
    }
    all
}
