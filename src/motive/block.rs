//! One direct summand of a motive, in normal form, and what is computed from it once.

use super::Entry;
use super::entry::magnitude;
use super::maximal::{Globalized, Repair};
use crate::error::{Result, refuse};
use crate::field::FiniteField;
use crate::limits::{self, MAX_INTEGER_DIGITS};
use crate::monitor::Monitor;
use crate::poly::bivariate::{self, Bivariate};
use crate::poly::matrix::{self, PolyMatrix, check_size};
use crate::poly::{self, Poly, factor};
use num_bigint::BigInt;
use std::sync::OnceLock;

/// τ = (t − θ)^(−twist)·numerator/denominator(θ), in lowest terms: no factor t − θ is common to the entries.
#[derive(Debug)]
pub(crate) struct Block {
    pub field: FiniteField,
    pub twist: BigInt,
    pub(super) numerator: PolyMatrix,
    /// Monic.
    pub(super) denominator: Poly,
    /// The monic Δ of the numerator. A construction that knows it sets it.
    pub(super) discriminant: OnceLock<Poly>,
    first_model: OnceLock<FirstModel>,
    pub(super) repairs: OnceLock<Vec<Repair>>,
    /// The global maximal model, if it was asked for or proved small enough for L-series.
    pub(super) globalized: OnceLock<Globalized>,
    pub(super) swells: OnceLock<()>,
}

/// A matrix Φ over F_q[t, θ] for the block's twist.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub matrix: PolyMatrix,
    pub t_degree: usize,
    pub theta_degree: usize,
}

/// The model in the basis (up/down)·e, with the least scalar that clears the denominators.
#[derive(Debug)]
pub(super) struct FirstModel {
    pub model: Model,
    pub up: Poly,
    pub down: Poly,
    pub discriminant: Poly,
}

impl Model {
    pub(super) fn new(matrix: PolyMatrix) -> Self {
        let (t_degree, theta_degree) = matrix::degrees(&matrix);
        Self { matrix, t_degree, theta_degree }
    }
}

pub(super) fn checked_twist(twist: BigInt) -> Result<BigInt> {
    let digits = (twist.bits() as f64 * std::f64::consts::LOG10_2).floor();
    limits::check("the number of digits in the twist", digits, MAX_INTEGER_DIGITS).map(|()| twist)
}

/// The once-computed value, where computing it can fail.
pub(super) fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => compute().map(|value| cell.get_or_init(|| value)),
    }
}

impl Block {
    pub(super) fn from_entries(field: &FiniteField, rows: Vec<Vec<Entry>>) -> Result<Self> {
        let (denominator, power) = Entry::common_form(field, rows.iter().flatten())?;
        let entries = rows.iter().flatten().filter(|entry| !entry.is_zero());
        let (t, theta) = entries.fold((0.0, 0.0), |(t, theta): (f64, f64), entry| {
            let excess = magnitude(&(&entry.power - &power)) - 1.0;
            let width = bivariate::theta_len(&entry.numerator) + denominator.len() - entry.denominator().len();
            (t.max(entry.numerator.len() as f64 + excess), theta.max(width as f64 + excess))
        });
        check_size(rows.len() as f64, t, theta)?;
        let row =
            |row: &Vec<Entry>| row.iter().map(|entry| entry.numerator_over(field, &denominator, &power)).collect();
        Self::new(field, rows.iter().map(row).collect::<Result<_>>()?, denominator, -power)
    }

    /// Brings the block to lowest terms. The denominator must be monic.
    pub(super) fn new(
        field: &FiniteField,
        mut numerator: PolyMatrix,
        mut denominator: Poly,
        twist: BigInt,
    ) -> Result<Self> {
        let orders =
            |least: usize, x: &Bivariate| if least == 0 { 0 } else { least.min(bivariate::diagonal_order(field, x)) };
        let order = numerator.iter().flatten().fold(usize::MAX, orders);
        if order == usize::MAX {
            refuse!(NotAMotive, "the matrix is no t-motive: its determinant is zero");
        }
        numerator.iter_mut().flatten().for_each(|x| *x = bivariate::without_diagonal(field, std::mem::take(x), order));
        let common = bivariate::content(field, denominator.clone(), numerator.iter().flatten());
        if common.len() > 1 {
            numerator = matrix::map(&numerator, |x| bivariate::unscale(field, x, &common));
            denominator = poly::quotient(field, &denominator, &common);
        }
        Ok(Self {
            field: field.clone(),
            twist: checked_twist(twist - order)?,
            numerator,
            denominator,
            discriminant: OnceLock::new(),
            first_model: OnceLock::new(),
            repairs: OnceLock::new(),
            globalized: OnceLock::new(),
            swells: OnceLock::new(),
        })
    }

    pub fn rank(&self) -> usize {
        self.numerator.len()
    }

    pub(super) fn degrees(&self) -> (f64, f64) {
        let (t, theta) = matrix::degrees(&self.numerator);
        (t as f64, theta.max(self.denominator.len() - 1) as f64)
    }

    /// The number of coefficients, when written densely.
    pub fn size(&self) -> f64 {
        let (t, theta) = self.degrees();
        self.rank().pow(2) as f64 * (t + 1.0) * (theta + 1.0)
    }

    pub(super) fn entries(&self) -> Vec<Vec<Entry>> {
        self.entries_with_power(&-&self.twist)
    }

    /// The matrix of τ, with this power of t − θ in the place of −twist.
    pub fn entries_with_power(&self, power: &BigInt) -> Vec<Vec<Entry>> {
        let entry = |x: &Bivariate| Entry::new(&self.field, x.clone(), &self.denominator, power.clone());
        self.numerator.iter().map(|row| row.iter().map(entry).collect()).collect()
    }

    /// Δ and m with determinant = Δ(θ)·(t − θ)^m.
    pub(super) fn split_determinant(&self, determinant: &Bivariate) -> Result<(Poly, usize)> {
        let Some(leading) = determinant.last() else {
            refuse!(NotAMotive, "the matrix is no t-motive: its determinant is zero");
        };
        let order = determinant.len() - 1;
        if bivariate::diagonal_order(&self.field, determinant) != order {
            refuse!(
                NotAMotive,
                "the matrix is no t-motive: its determinant is not a function of theta times a power of t - theta"
            );
        }
        Ok((leading.clone(), order))
    }

    pub(super) fn validate(&self) -> Result<()> {
        let determinant = matrix::determinant(&self.field, &self.numerator, &Monitor::of_thread())?;
        let (leading, _) = self.split_determinant(&determinant)?;
        self.discriminant.get_or_init(|| poly::monic(&self.field, &leading));
        Ok(())
    }

    fn numerator_discriminant(&self, monitor: &Monitor) -> Result<&Poly> {
        cached(&self.discriminant, || {
            // At t = θ + 1 the determinant is Δ itself.
            let horner = |sum: Poly, c: &Poly| poly::add(&self.field, &poly::mul(&self.field, &sum, &[1, 1]), c);
            let values = matrix::map(&self.numerator, |x| bivariate::constant(x.iter().rev().fold(Vec::new(), horner)));
            Ok(poly::monic(
                &self.field,
                &self.split_determinant(&matrix::determinant(&self.field, &values, monitor)?)?.0,
            ))
        })
    }

    pub fn given_model(&self) -> Result<Model> {
        if self.denominator.len() > 1 {
            refuse!(
                InvalidArgument,
                "a model as given needs entries that are polynomial in theta, and this one has theta in a denominator"
            );
        }
        Ok(Model::new(self.numerator.clone()))
    }

    pub fn first_model(&self, monitor: &Monitor) -> Result<&Model> {
        Ok(&self.first(monitor)?.model)
    }

    pub(super) fn first(&self, monitor: &Monitor) -> Result<&FirstModel> {
        cached(&self.first_model, || {
            let (field, units, rank) = (&self.field, self.field.order() as usize - 1, self.rank());
            let content = bivariate::content(field, Vec::new(), self.numerator.iter().flatten());
            let up = factor::with_multiplicities(field, &self.denominator, |m| m.div_ceil(units));
            let down = factor::with_multiplicities(field, &content, |m| m / units);
            let (t, theta) = matrix::degrees(&self.numerator);
            check_size(rank as f64, t as f64, (theta + (up.len() - 1) * units) as f64)?;
            let factor = poly::quotient(field, &poly::pow(field, &up, units as u64), &self.denominator);
            let divisor = poly::pow(field, &down, units as u64);
            let scaled = match factor.len().max(divisor.len()) {
                1 => self.numerator.clone(),
                _ => matrix::map(&self.numerator, |x| {
                    bivariate::scale(field, &bivariate::unscale(field, x, &divisor), &factor)
                }),
            };
            let rest =
                poly::quotient(field, self.numerator_discriminant(monitor)?, &poly::pow(field, &divisor, rank as u64));
            let discriminant = poly::mul(field, &rest, &poly::pow(field, &factor, rank as u64));
            Ok(FirstModel { model: Model::new(scaled), up, down, discriminant })
        })
    }
}

impl PartialEq for Block {
    fn eq(&self, other: &Self) -> bool {
        (&self.twist, &self.denominator, &self.numerator) == (&other.twist, &other.denominator, &other.numerator)
    }
}

impl Eq for Block {}
