//! Arithmetic in K[t] with t − θ inverted, where K = F_q(θ)[y]/(f). If f is reducible, K is a product of fields.

use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField, dense};
use crate::limits::{self, MAX_RANK};
use crate::motive::entry::Entry;
use crate::poly::{self, Bivariate, ExtensionField, Poly};
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use num_bigint::BigUint;
use smallvec::SmallVec;

/// Σ c_k·y^k, as its coefficients c_0, c_1, …. The last is not zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct InY(SmallVec<[Entry; 1]>);

/// A matrix over K[t], by rows.
pub(crate) type MatrixInY = Vec<Vec<InY>>;

impl From<Entry> for InY {
    fn from(entry: Entry) -> Self {
        Self(if entry.is_zero() { SmallVec::new() } else { [entry].into() })
    }
}

impl InY {
    pub fn new(mut coefficients: Vec<Entry>) -> Self {
        while coefficients.last().is_some_and(Entry::is_zero) {
            coefficients.pop();
        }
        Self(coefficients.into())
    }

    pub fn one() -> Self {
        Entry::one().into()
    }

    pub fn coefficients(&self) -> &[Entry] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_y(&self) -> bool {
        self.0.len() > 1
    }

    /// The coefficient of y^0.
    pub fn into_constant(self) -> Entry {
        self.0.into_iter().next().unwrap_or_else(Entry::zero)
    }

    /// The number of coefficients in F_q, for estimates.
    pub fn size(&self) -> f64 {
        self.0.iter().map(|c| c.degrees().size() + 16.0).sum()
    }

    /// Replaces each coefficient by its image.
    pub fn map(&self, image: impl Fn(&Entry) -> Result<Entry>) -> Result<Self> {
        Ok(Self::new(self.0.iter().map(image).collect::<Result<_>>()?))
    }

    /// The same element, with all the factors t − θ of each coefficient in its power.
    pub fn with_highest_powers(self, field: &FiniteField) -> Self {
        Self(self.0.into_iter().map(|c| c.with_highest_power(field)).collect())
    }

    pub fn add(&self, field: &FiniteField, other: &Self) -> Result<Self> {
        let mut sum = self.0.to_vec();
        sum.resize(sum.len().max(other.0.len()), Entry::zero());
        add_multiple(field, &mut sum, &other.0, &Entry::one())?;
        Ok(Self::new(sum))
    }

    pub fn neg(self, field: &FiniteField) -> Self {
        Self(self.0.into_iter().map(|c| c.neg(field)).collect())
    }
}

/// target += factor·source.
pub(super) fn add_multiple(field: &FiniteField, target: &mut [Entry], source: &[Entry], factor: &Entry) -> Result<()> {
    if factor.is_zero() {
        return Ok(());
    }
    for (sum, term) in target.iter_mut().zip(source).filter(|(_, term)| !term.is_zero()) {
        let product = term.mul(field, factor)?;
        *sum = if sum.is_zero() { product } else { sum.add(field, &product)? };
    }
    Ok(())
}

/// The ring F_q(θ)[y]/(f).
#[derive(Debug)]
pub(crate) struct FunctionField {
    pub field: FiniteField,
    /// The coefficients a_0, …, a_n of f. They have no common factor, and a_n is monic.
    pub equation: Vec<Poly>,
    /// The coefficients of y^n, which are the −a_k/a_n.
    highest_power: Vec<Entry>,
}

impl FunctionField {
    /// From the coefficients of f in y, of which the last is not zero.
    pub fn new(field: &FiniteField, coefficients: Vec<Poly>) -> Result<Self> {
        let f = Bivariate::new(coefficients);
        let degree = f.degrees().t;
        if degree == 0 {
            refuse!(InvalidField, "a function field is given by a polynomial in y and theta, and this one has no y");
        }
        limits::check("the degree of the function field", degree as f64, MAX_RANK)?;
        if f.coefficients().iter().zip(0..).all(|(a, k)| a.is_empty() || k % field.characteristic() == 0) {
            let p = field.characteristic();
            refuse!(InvalidField, "the polynomial is inseparable: it is one in y^{p}, so its derivative in y is zero");
        }
        let leading = f.coefficients()[degree].last().expect("the last coefficient is not zero");
        let content = poly::scale(field, &Bivariate::content(field, &[], [&f]), leading);
        let equation = f.divided_by(field, &content).into_coefficients();
        let quotient = |a: &Poly| Entry::fraction(field, a.clone(), &equation[degree]).neg(field);
        Ok(Self { field: field.clone(), highest_power: equation[..degree].iter().map(quotient).collect(), equation })
    }

    /// The degree n of f in y.
    pub fn degree(&self) -> usize {
        self.highest_power.len()
    }

    /// Whether the curve f = 0 is smooth above this prime, also at y = ∞. The ω_k of `order.rs` span the ring of its functions, so
    /// their order is then maximal there.
    pub fn is_smooth_above(&self, residue: &ExtensionField) -> bool {
        let field = &self.field;
        let n = self.degree();
        let modulo = |a: &Poly| residue.modulus().reduce(a);
        let f: Vec<Poly> = self.equation.iter().map(modulo).collect();
        let by_theta: Vec<Poly> = self.equation.iter().map(|a| modulo(&poly::derivative(field, a))).collect();
        let by_y =
            f.iter().zip(0..).skip(1).map(|(a, k)| poly::scale(field, a, &(k % field.characteristic()))).collect();
        if f[n].is_empty() && f[n - 1].is_empty() && by_theta[n].is_empty() {
            return false;
        }
        let [f, by_y, by_theta] = [f, by_y, by_theta].map(|g| poly::trimmed(residue, g));
        dense::gcd(residue, dense::gcd(residue, f, by_y), by_theta).len() == 1
    }

    /// The element with these coefficients, of which there may be any number.
    pub fn reduced(&self, mut coefficients: Vec<Entry>) -> Result<InY> {
        while coefficients.len() > self.degree() {
            let highest = coefficients.pop().expect("there are more than n");
            let start = coefficients.len() - self.degree();
            add_multiple(&self.field, &mut coefficients[start..], &self.highest_power, &highest)?;
        }
        Ok(InY::new(coefficients))
    }

    pub fn y(&self) -> Result<InY> {
        self.reduced(vec![Entry::zero(), Entry::one()])
    }

    pub fn mul(&self, a: &InY, b: &InY) -> Result<InY> {
        if a.is_zero() || b.is_zero() {
            return Ok(InY::default());
        }
        Monitor::of_thread().check()?;
        memory::claim::<Entry>(a.0.len() + b.0.len());
        let mut product = vec![Entry::zero(); a.0.len() + b.0.len() - 1];
        for (k, factor) in a.0.iter().enumerate() {
            add_multiple(&self.field, &mut product[k..], &b.0, factor)?;
        }
        self.reduced(product)
    }

    /// sum + a·b.
    pub fn add_product(&self, sum: &mut InY, a: &InY, b: &InY) -> Result<()> {
        if !a.is_zero() && !b.is_zero() {
            *sum = sum.add(&self.field, &self.mul(a, b)?)?;
        }
        Ok(())
    }

    pub fn pow(&self, base: &InY, exponent: &BigUint) -> Result<InY> {
        let mut power = InY::one();
        for bit in (0..exponent.bits()).rev() {
            // Few bits are left only if the power has stopped growing, or will soon pass a limit.
            self.check_products("a power in the function field", 2.0 * bit as f64, power.size())?;
            power = self.mul(&power, &power)?;
            if exponent.bit(bit) {
                power = self.mul(&power, base)?;
            }
        }
        Ok(power)
    }

    /// Refuses so many products of elements of this size, if they would take too long.
    pub fn check_products(&self, what: &str, count: f64, size: f64) -> Result<()> {
        limits::check_operations(what, count * self.degree() as f64 * 64.0 * size)
    }
}
