//! The basic motives, and sums, twists, duals and tensor products.

use super::entry::magnitude;
use super::{Block, Entry, Motive, Summand, check_rank, split};
use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::monitor::Monitor;
use crate::poly::matrix::{self, check_size};
use crate::poly::{self, Polynomial, bivariate};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use std::sync::Arc;

impl Motive {
    /// The unit motive: rank 1, with τ = 1.
    ///
    /// # Errors
    /// If the field is not an F_q as [`FiniteField::new`] or `with_modulus` give.
    pub fn unit(field: &FiniteField) -> Result<Self> {
        Self::from_entries(field, vec![vec![Entry::polynomial(bivariate::one())]])
    }

    /// The Carlitz motive: rank 1, with τ = t − θ.
    ///
    /// # Errors
    /// As [`unit`](Self::unit).
    pub fn carlitz(field: &FiniteField) -> Result<Self> {
        Self::unit(field)?.twist(-1)
    }

    /// The motive of the Drinfeld module φ_t = θ + g_1·τ + … + g_r·τ^r, from g_1, …, g_r as polynomials in θ.
    ///
    /// # Errors
    /// If there is no coefficient, g_r is zero, or their fields differ.
    pub fn drinfeld(coefficients: &[Polynomial]) -> Result<Self> {
        let Some(field) = coefficients.first().map(Polynomial::field) else {
            refuse!(NotAMotive, "a Drinfeld module needs at least the coefficient g1");
        };
        coefficients.iter().try_for_each(|g| same_field(field, g.field()))?;
        let entry = |g: &Polynomial| Entry::polynomial(bivariate::constant(g.coefficients().to_vec()));
        Self::drinfeld_of_entries(field, coefficients.iter().map(entry).collect())
    }

    pub(crate) fn drinfeld_of_entries(field: &FiniteField, mut coefficients: Vec<Entry>) -> Result<Self> {
        let rank = coefficients.len();
        check_rank(rank as f64)?;
        let Some(leading) = coefficients.pop().filter(|g| !g.is_zero()) else {
            refuse!(
                NotAMotive,
                "a Drinfeld module needs coefficients g1, ..., gr after theta, and the last must not be zero"
            );
        };
        check_size(rank as f64, 1.0, 1.0)?;
        let unit_row =
            |i| (0..rank).map(|j| Entry::polynomial(if j == i { bivariate::one() } else { Vec::new() })).collect();
        let mut rows: Vec<Vec<Entry>> = (1..rank).map(unit_row).collect();
        let last = [Entry::polynomial(bivariate::diagonal_power(field, 1))]
            .into_iter()
            .chain(coefficients.into_iter().map(|g| g.neg(field)));
        rows.push(last.map(|entry| entry.div(leading.clone(), field)).collect::<Result<_>>()?);
        Self::from_entries(field, rows)
    }

    fn map_blocks(&self, image: impl Fn(&Block) -> Result<Block>) -> Result<Self> {
        let summand =
            |old: &Summand| Ok(Summand { positions: old.positions.clone(), block: Arc::new(image(&old.block)?) });
        Self::assemble(&self.field, self.summands.iter().map(summand).collect::<Result<_>>()?)
    }

    /// The motive with τ divided by (t − θ)^n. So `unit.twist(n)` gives the zeta function at n.
    ///
    /// # Errors
    /// If the twist has more than [`MAX_INTEGER_DIGITS`](limits::MAX_INTEGER_DIGITS) digits.
    pub fn twist(&self, n: impl Into<BigInt>) -> Result<Self> {
        let n = n.into();
        self.map_blocks(|block| {
            let mut twisted =
                Block::new(&self.field, block.numerator.clone(), block.denominator.clone(), &block.twist + &n)?;
            twisted.discriminant = block.discriminant.clone();
            Ok(twisted)
        })
    }

    /// The motive with τ multiplied by a polynomial in θ: a twist by a character of the Galois group.
    ///
    /// # Errors
    /// If the polynomial is zero or over another field, or the result is too large.
    pub fn multiplied_by(&self, factor: &Polynomial) -> Result<Self> {
        self.tensor(&Self::scalar(factor)?)
    }

    /// The motive with τ divided by a polynomial in θ.
    ///
    /// # Errors
    /// As [`multiplied_by`](Self::multiplied_by).
    pub fn divided_by(&self, divisor: &Polynomial) -> Result<Self> {
        self.tensor(&Self::scalar(divisor)?.dual()?)
    }

    fn scalar(value: &Polynomial) -> Result<Self> {
        Self::from_coefficients(value.field(), &[vec![vec![value.coefficients().to_vec()]]])
    }

    /// The dual, whose τ is the inverse of the transpose. It costs O(r³) products of polynomials.
    ///
    /// # Errors
    /// If the result or the work is past a limit.
    pub fn dual(&self) -> Result<Self> {
        self.map_blocks(dual_of_block)
    }

    /// The direct sum, with the basis of `self` first. Its L-series is computed as a product.
    ///
    /// # Errors
    /// If the fields differ, or the result is too large.
    pub fn direct_sum(&self, other: &Self) -> Result<Self> {
        Self::sum_of(&self.field, &[self.clone(), other.clone()])
    }

    pub(crate) fn sum_of(field: &FiniteField, motives: &[Self]) -> Result<Self> {
        let (mut summands, mut rank) = (Vec::new(), 0);
        for motive in motives {
            same_field(field, &motive.field)?;
            let moved = |old: &Summand| Summand {
                positions: old.positions.iter().map(|i| i + rank).collect(),
                block: old.block.clone(),
            };
            summands.extend(motive.summands.iter().map(moved));
            rank += motive.rank();
            check_rank(rank as f64)?;
        }
        Self::assemble(field, summands)
    }

    /// The tensor product, whose matrix is the Kronecker product.
    ///
    /// # Errors
    /// If the fields differ, or the result is too large.
    pub fn tensor(&self, other: &Self) -> Result<Self> {
        same_field(&self.field, &other.field)?;
        let (field, width) = (&self.field, other.rank());
        check_rank((self.rank() * width) as f64)?;
        let pairs = self.summands.iter().flat_map(|a| other.summands.iter().map(move |b| (a, b)));
        let size = |(a, b): (&Summand, &Summand)| {
            let (x, y) = (a.block.degrees(), b.block.degrees());
            (a.block.rank() * b.block.rank()).pow(2) as f64 * (x.0 + y.0 + 1.0) * (x.1 + y.1 + 1.0).max(2.0)
        };
        limits::check("the number of coefficients", pairs.clone().map(size).sum(), MAX_COEFFICIENTS)?;
        let mut summands = Vec::new();
        for (a, b) in pairs {
            let positions: Vec<_> =
                a.positions.iter().flat_map(|i| b.positions.iter().map(move |j| i * width + j)).collect();
            let (a, b, n) = (&a.block, &b.block, b.block.rank());
            let product =
                |i: usize, j: usize| bivariate::mul(field, &a.numerator[i / n][j / n], &b.numerator[i % n][j % n]);
            let denominator = poly::mul(field, &a.denominator, &b.denominator);
            let block =
                Block::new(field, matrix::from_fn(positions.len(), product), denominator.clone(), &a.twist + &b.twist)?;
            if let (Some(x), Some(y), true) =
                (a.discriminant.get(), b.discriminant.get(), block.denominator == denominator)
            {
                block.discriminant.get_or_init(|| {
                    poly::mul(field, &poly::pow(field, x, n as u64), &poly::pow(field, y, a.rank() as u64))
                });
            }
            // A row and a column without zeros through one entry connect the matrix.
            if (0..positions.len()).all(|i| !block.numerator[0][i].is_empty() || !block.numerator[i][0].is_empty()) {
                summands.push(Summand { positions, block: Arc::new(block) });
                continue;
            }
            match split(field, block.entries(), &positions)? {
                parts if parts.len() > 1 => summands.extend(parts),
                _ => summands.push(Summand { positions, block: Arc::new(block) }),
            }
        }
        Self::assemble(field, summands)
    }

    /// The n-th tensor power. For negative n it is that of the dual.
    ///
    /// # Errors
    /// If the result is too large.
    pub fn tensor_power(&self, n: impl Into<BigInt>) -> Result<Self> {
        let n = n.into();
        if n.is_zero() {
            return Self::unit(&self.field);
        }
        if n.is_negative() {
            return self.dual()?.tensor_power(-n);
        }
        if self.rank() == 1 {
            return Self::from_entries(
                &self.field,
                vec![vec![self.entries().remove(0).remove(0).pow(&n, &self.field)?]],
            );
        }
        let times = magnitude(&n);
        check_rank((self.rank() as f64).powf(times))?;
        for block in self.blocks() {
            let (t, theta) = block.degrees();
            check_size((block.rank() as f64).powf(times), t * times, theta * times)?;
        }
        (1..times as usize).try_fold(self.clone(), |power, _| power.tensor(self))
    }
}

/// With τ = (t − θ)^(−h)·diag(c_i)·Ψ/denominator, where c_i is the content of row i, and det Ψ = Δ·(t − θ)^m, the dual
/// is (t − θ)^(h − m)·denominator·diag(1/c_i)·adj(Ψ)ᵀ/Δ. Without the contents, the minors of a sparse matrix stay small.
fn dual_of_block(block: &Block) -> Result<Block> {
    let field = &block.field;
    let contents: Vec<_> = block.numerator.iter().map(|row| bivariate::content(field, Vec::new(), row)).collect();
    let primitive =
        matrix::from_fn(block.rank(), |i, j| bivariate::unscale(field, &block.numerator[i][j], &contents[i]));
    let mut common = vec![1];
    for content in &contents {
        common = poly::mul(field, &common, &poly::quotient(field, content, &poly::gcd(field, &common, content)));
    }
    let (t_degree, theta_degree) = matrix::minor_degrees(&primitive, block.rank() - 1);
    let scalar_degree = common.len() + block.denominator.len() - 2;
    check_size(block.rank() as f64, t_degree as f64, (theta_degree + scalar_degree) as f64)?;

    let (determinant, adjugate) = matrix::adjugate(field, &primitive, &Monitor::of_thread())?;
    let (leading, order) = block.split_determinant(&determinant)?;
    let scale = field.inverse(&leading[leading.len() - 1]).expect("polynomials are trimmed");
    let scalar = poly::mul(field, &poly::scale(field, &block.denominator, &scale), &common);
    let row_factors: Vec<_> = contents.iter().map(|content| poly::quotient(field, &scalar, content)).collect();
    let numerator = matrix::from_fn(block.rank(), |i, j| bivariate::scale(field, &adjugate[j][i], &row_factors[i]));
    Block::new(field, numerator, poly::mul(field, &poly::monic(field, &leading), &common), order - &block.twist)
}

pub(crate) fn same_field(a: &FiniteField, b: &FiniteField) -> Result<()> {
    if a != b {
        let detail = if a.order() == b.order() { " with different moduli" } else { "" };
        refuse!(InvalidArgument, "the arguments are over different fields: {a} and {b}{detail}");
    }
    Ok(())
}
