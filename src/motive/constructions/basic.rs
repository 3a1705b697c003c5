//! The basic motives, and sums, twists, duals and tensor products.

use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField, same_field};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::motive::definition::{PlacedSummand, check_rank, split};
use crate::motive::origin::{DrinfeldFactors, Origin};
use crate::motive::split_determinant::SplitDeterminant;
use crate::motive::{Entry, Motive, Summand, magnitude};
use crate::poly::{self, Bivariate, PolyMatrix, Polynomial, check_size};
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use std::sync::Arc;

impl Motive {
    /// The unit motive: rank 1, with τ = 1.
    ///
    /// # Errors
    /// If the field is not an F_q as [`FiniteField::new`] or `with_modulus` give.
    pub fn unit(field: &FiniteField) -> Result<Self> {
        Self::from_entries(field, vec![vec![Entry::one()]])
    }

    /// The Carlitz motive: rank 1, with τ = t − θ.
    ///
    /// # Errors
    /// As [`unit`](Self::unit).
    pub fn carlitz(field: &FiniteField) -> Result<Self> {
        Self::unit(field)?.twist(-1)
    }

    /// The motive whose L-series has Carlitz's ζ(n) = Σ 1/a^n as its value at T = 1: rank 1, with τ = (t − θ)^(−n).
    ///
    /// # Errors
    /// As [`unit`](Self::unit) and [`twist`](Self::twist).
    pub fn zeta(field: &FiniteField, n: impl Into<BigInt>) -> Result<Self> {
        Self::unit(field)?.twist(n)
    }

    /// The motive of the Drinfeld module φ_t = θ + g_1·τ + … + g_r·τ^r, from θ, g_1, …, g_r as polynomials in θ. The text
    /// `drinfeld(theta, g1, ..., gr)`, [`taelman`](Self::taelman) and SageMath start with θ too. It costs a determinant of size r.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Polynomial};
    /// let f3 = FiniteField::new(3)?;
    /// let g = |text| Polynomial::parse(&f3, text);
    /// let module = Motive::drinfeld_module(&[g("theta")?, g("theta^2")?, g("1")?])?;
    /// assert_eq!(module, Motive::parse(&f3, "drinfeld(theta, theta^2, 1)")?);
    /// assert!(module.rank() == 2 && Motive::drinfeld_module(&[g("theta^2")?, g("1")?]).is_err());
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the first coefficient is not θ, there is no other, g_r is zero, or their fields differ.
    pub fn drinfeld_module(coefficients: &[Polynomial]) -> Result<Self> {
        match coefficients {
            [theta, rest @ ..] if theta.coefficients() == [0, 1] => {
                rest.iter().try_for_each(|g| same_field(theta.field(), g.field()))?;
                Self::drinfeld(rest)
            }
            _ => refuse!(NotAMotive, "the coefficients of a Drinfeld module start with theta, and g1, ..., gr follow"),
        }
    }

    /// [`drinfeld_module`](Self::drinfeld_module), from g_1, …, g_r alone.
    ///
    /// **Leave θ out.** Unlike the text `drinfeld(theta, g1, g2)`, this reads `[θ, g1, g2]` as a module of rank 3, whose g_1 is θ.
    ///
    /// # Errors
    /// If there is no coefficient, g_r is zero, or their fields differ.
    pub fn drinfeld(coefficients: &[Polynomial]) -> Result<Self> {
        let Some(field) = coefficients.first().map(Polynomial::field) else {
            refuse!(NotAMotive, "a Drinfeld module needs at least the coefficient g1");
        };
        coefficients.iter().try_for_each(|g| same_field(field, g.field()))?;
        let entry = |g: &Polynomial| Entry::polynomial(Bivariate::in_theta(poly::copy(g.coefficients())));
        Self::drinfeld_of_entries(field, coefficients.iter().map(entry).collect())
    }

    pub(crate) fn drinfeld_of_entries(field: &FiniteField, mut coefficients: Vec<Entry>) -> Result<Self> {
        let is_integral = coefficients.iter().all(|g| g.denominator().len() == 1);
        let has_leading = coefficients.last().is_some_and(|g| !g.is_zero());
        let mut rows = companion_rows(coefficients.len(), has_leading, Entry::zero(), Entry::one)?;
        let leading = coefficients.pop().expect("the rank is positive");
        let mut last_row = vec![Entry::polynomial(Bivariate::t_minus_theta_power(field, 1))];
        last_row.extend(coefficients.into_iter().map(|g| g.neg(field)));
        rows.push(last_row.iter().map(|entry| entry.div(field, leading.clone())).collect::<Result<_>>()?);
        Ok(Self::from_entries(field, rows)?.with_factors(DrinfeldFactors { has_motive: is_integral, has_dual: false }))
    }

    /// The same motive, whose basis vectors all have these factors.
    pub(in crate::motive) fn with_factors(self, factors: DrinfeldFactors) -> Self {
        Self { origin: Origin::of(std::iter::repeat_n(factors, self.rank())), ..self }
    }

    fn drinfeld_factors(&self) -> impl Iterator<Item = DrinfeldFactors> + Clone {
        (0..self.rank()).map(|position| self.origin.factors_of(position))
    }

    /// A tensor, symmetric or exterior power of this motive, with the origin that it has from it.
    pub(super) fn with_origin_of_power(&self, power: Self) -> Self {
        power.with_factors(self.origin.all_factors())
    }

    fn map_summands(&self, image: impl Fn(&Summand) -> Result<Summand>) -> Result<Self> {
        self.check_is_motive()?;
        let mut parts = Vec::with_capacity(self.parts.len());
        for old in self.parts.iter() {
            parts.push(PlacedSummand { positions: old.positions.clone(), summand: Arc::new(image(&old.summand)?) });
        }
        Ok(Self { origin: Origin::of(self.drinfeld_factors()), ..Self::assemble(&self.field, parts)? })
    }

    /// The motive with τ divided by (t − θ)^n. So `unit.twist(n)` gives the zeta function at n.
    ///
    /// # Errors
    /// If the twist has more than [`MAX_INTEGER_DIGITS`](limits::MAX_INTEGER_DIGITS) digits.
    pub fn twist(&self, n: impl Into<BigInt>) -> Result<Self> {
        let n = n.into();
        if n.is_zero() && self.t_module.is_some() {
            return Ok(self.clone());
        }
        self.map_summands(|old| {
            let mut twisted =
                Summand::new(&self.field, old.numerator.clone(), poly::copy(&old.denominator), &old.twist + &n)?;
            twisted.discriminant = old.discriminant.clone();
            twisted.maximal_away_from = old.maximal_away_from.clone();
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
        Self::from_coefficients(value.field(), &[vec![vec![poly::copy(value.coefficients())]]])
    }

    /// The dual, whose τ is the inverse of the transpose. It costs O(r³) products of polynomials.
    ///
    /// # Errors
    /// If the result or the work is past a limit.
    pub fn dual(&self) -> Result<Self> {
        let origin = Origin::of(self.drinfeld_factors().map(DrinfeldFactors::dual));
        Ok(Self { origin, ..self.map_summands(dual_of_summand)? })
    }

    /// The direct sum, with the basis of `self` first. Its L-series is computed as a product.
    ///
    /// # Errors
    /// If the fields differ, or the result is too large.
    pub fn direct_sum(&self, other: &Self) -> Result<Self> {
        Self::sum_of(&self.field, &[self.clone(), other.clone()])
    }

    pub(crate) fn sum_of(field: &FiniteField, motives: &[Self]) -> Result<Self> {
        let mut parts = Vec::new();
        let mut rank = 0;
        for motive in motives {
            same_field(field, &motive.field)?;
            motive.check_is_motive()?;
            for old in motive.parts.iter() {
                let positions = old.positions.iter().map(|i| i + rank).collect();
                parts.push(PlacedSummand { positions, summand: old.summand.clone() });
            }
            rank += motive.rank();
            check_rank(rank as f64)?;
        }
        Ok(Self {
            origin: Origin::of(motives.iter().flat_map(Self::drinfeld_factors)),
            ..Self::assemble(field, parts)?
        })
    }

    /// The tensor product, whose matrix is the Kronecker product.
    ///
    /// # Errors
    /// If the fields differ, or the result is too large.
    pub fn tensor(&self, other: &Self) -> Result<Self> {
        same_field(&self.field, &other.field)?;
        self.check_is_motive()?;
        other.check_is_motive()?;
        let width = other.rank();
        check_rank((self.rank() * width) as f64)?;
        let pairs = self.parts.iter().flat_map(|a| other.parts.iter().map(move |b| (a, b)));
        let size = pairs.clone().map(|(a, b)| size_of_tensor(&a.summand, &b.summand)).sum();
        limits::check("the number of coefficients", size, MAX_COEFFICIENTS)?;
        let mut parts = Vec::new();
        for (a, b) in pairs {
            let positions: Vec<_> =
                a.positions.iter().flat_map(|i| b.positions.iter().map(move |j| i * width + j)).collect();
            parts.extend(split_if_possible(tensor_of_summands(&a.summand, &b.summand)?, positions)?);
        }
        let factors = self.drinfeld_factors().flat_map(|a| other.drinfeld_factors().map(move |b| a.union(b)));
        Ok(Self { origin: Origin::of(factors), ..Self::assemble(&self.field, parts)? })
    }

    /// The n-th tensor power. For negative n it is that of the dual.
    ///
    /// # Errors
    /// If the result is too large.
    pub fn tensor_power(&self, n: impl Into<BigInt>) -> Result<Self> {
        self.check_is_motive()?;
        let n = n.into();
        if n.is_zero() {
            return Self::unit(&self.field);
        }
        if n.is_negative() {
            return self.dual()?.tensor_power(-n);
        }
        if n.is_one() {
            return Ok(self.clone());
        }
        if self.rank() == 1 {
            let entry = self.entries().remove(0).remove(0);
            return Ok(
                self.with_origin_of_power(Self::from_entries(&self.field, vec![vec![entry.pow(&self.field, &n)?]])?)
            );
        }
        let times = magnitude(&n);
        check_rank((self.rank() as f64).powf(times))?;
        for summand in self.summands() {
            let degrees = summand.degrees();
            check_size((summand.rank() as f64).powf(times), degrees.t as f64 * times, degrees.theta as f64 * times)?;
        }
        (1..times as usize).try_fold(self.clone(), |power, _| power.tensor(self))
    }
}

/// The rows of the motive of a Drinfeld module, but for the last. They have ones above the diagonal.
pub(in crate::motive) fn companion_rows<T: Clone>(
    rank: usize,
    has_leading: bool,
    zero: T,
    one: fn() -> T,
) -> Result<Vec<Vec<T>>> {
    check_rank(rank as f64)?;
    if !has_leading {
        refuse!(
            NotAMotive,
            "a Drinfeld module needs coefficients g1, ..., gr after theta, and the last must not be zero"
        );
    }
    check_size(rank as f64, 1.0, 1.0)?;
    let mut rows = memory::table(zero, rank - 1, rank);
    for (i, row) in rows.iter_mut().enumerate() {
        row[i + 1] = one();
    }
    Ok(rows)
}

/// The number of coefficients of a tensor product, as `check_size` counts them.
fn size_of_tensor(a: &Summand, b: &Summand) -> f64 {
    let t_degree = a.degrees().t + b.degrees().t;
    let theta_degree = a.degrees().theta + b.degrees().theta;
    (a.rank() * b.rank()).pow(2) as f64 * (t_degree + 1) as f64 * (theta_degree + 1).max(2) as f64
}

fn tensor_of_summands(a: &Summand, b: &Summand) -> Result<Summand> {
    let field = &a.field;
    let n = b.rank();
    let numerator =
        PolyMatrix::from_fn(a.rank() * n, |i, j| a.numerator[i / n][j / n].mul(field, &b.numerator[i % n][j % n]));
    let denominator = poly::mul(field, &a.denominator, &b.denominator);
    let product = Summand::new(field, numerator, poly::copy(&denominator), &a.twist + &b.twist)?;
    // det(A ⊗ B) = det(A)^rank(B)·det(B)^rank(A), unless a common factor has changed the numerator.
    if let Some(of_a) = a.discriminant.get()
        && let Some(of_b) = b.discriminant.get()
        && product.denominator == denominator
    {
        let discriminant =
            poly::mul(field, &poly::pow(field, of_a, n as u64), &poly::pow(field, of_b, a.rank() as u64));
        product.discriminant.get_or_init(|| Box::new(discriminant));
    }
    Ok(product)
}

/// The summands that the zeros of its matrix show. If that is the summand itself, it keeps what it knows.
fn split_if_possible(summand: Summand, positions: Vec<usize>) -> Result<Vec<PlacedSummand>> {
    let matrix = &summand.numerator;
    let all_meet_the_first = (0..matrix.rank()).all(|i| !matrix[0][i].is_zero() || !matrix[i][0].is_zero());
    if !all_meet_the_first {
        let parts = split(&summand.field, summand.entries(), &positions)?;
        if parts.len() > 1 {
            return Ok(parts);
        }
    }
    Ok(vec![PlacedSummand { positions, summand: Arc::new(summand) }])
}

/// With τ = (t − θ)^(−h)·diag(c_i)·Ψ/denominator, where c_i is the content of row i, and det Ψ = Δ·(t − θ)^m, the dual
/// is (t − θ)^(h − m)·denominator·diag(1/c_i)·adj(Ψ)ᵀ/Δ. Without the contents, the minors of a sparse matrix stay small.
fn dual_of_summand(summand: &Summand) -> Result<Summand> {
    let field = &summand.field;
    let rank = summand.rank();
    let contents: Vec<_> = summand.numerator.rows().map(|row| Bivariate::content(field, &[], row)).collect();
    let primitive = PolyMatrix::from_fn(rank, |i, j| summand.numerator[i][j].divided_by(field, &contents[i]));
    let common = contents.iter().fold(vec![1], |multiple, content| poly::lcm(field, &multiple, content));
    let degrees = primitive.minor_degrees(rank - 1);
    let scalar_degree = common.len() + summand.denominator.len() - 2;
    check_size(rank as f64, degrees.t as f64, (degrees.theta + scalar_degree) as f64)?;

    let (determinant, adjugate) = primitive.adjugate(field, &Monitor::of_thread())?;
    let SplitDeterminant { delta, order } = SplitDeterminant::new(field, &determinant)?;
    let inverse_lead = field.inverse(&delta[delta.len() - 1]).expect("polynomials are trimmed");
    let scalar = poly::mul(field, &poly::scale(field, &summand.denominator, &inverse_lead), &common);
    let row_factors: Vec<_> = contents.iter().map(|content| poly::quotient(field, &scalar, content)).collect();
    let numerator = PolyMatrix::from_fn(rank, |i, j| adjugate[j][i].multiplied_by(field, &row_factors[i]));
    Summand::new(field, numerator, poly::mul(field, &poly::monic(field, &delta), &common), order - &summand.twist)
}
