//! Polynomials in t and θ, expanded at a place over the field of a ring.

use crate::backend::RingFamily;
use crate::completion::Place;
use crate::error::Result;
use crate::field::{Binomials, Field, dense};
use crate::poly::{self, Bivariate, Poly};
use crate::series::{Coefficient, SeriesRing};
use crate::tuning::FAST_PRODUCT_TERMS;

/// An entry of Φ as Σ x^s·`by_power[s]`(θ), still over F_q.
///
/// At infinity x = u, and the entry is scaled by u^(d_t). At a place of degree 1, t and θ are both moved by the root a,
/// which changes no L-series, and x = u. At a place of higher degree x = t.
#[derive(Clone)]
pub(crate) struct LocalEntry {
    pub by_power: Vec<Poly>,
}

impl LocalEntry {
    pub fn new(place: &Place, t_degree: usize, entry: &Bivariate) -> Self {
        let mut by_power = entry.clone().into_coefficients();
        match place.root() {
            None if !entry.is_zero() => {
                by_power.resize(t_degree + 1, Vec::new());
                by_power.reverse();
            }
            Some(root) if place.root_degree() == 1 && root != 0 => {
                let field = place.field();
                for in_theta in &mut by_power {
                    *in_theta = poly::taylor_shift(field, in_theta, root);
                }
                by_power = shift_outer(field, by_power, &root, |in_t| Ok(poly::taylor_shift(field, in_t, root)))
                    .expect("a shift over F_q cannot fail");
            }
            _ => {}
        }
        Self { by_power }
    }
}

/// a(x + shift), for a polynomial in x whose coefficients are polynomials in θ. `shift_long` does it for one over the field.
fn shift_outer<F: Field>(
    field: &F,
    mut a: Vec<dense::Poly<F>>,
    shift: &F::Element,
    shift_long: impl Fn(&[F::Element]) -> Result<dense::Poly<F>>,
) -> Result<Vec<dense::Poly<F>>> {
    let width = a.iter().map(Vec::len).max().unwrap_or(0);
    for in_theta in &mut a {
        in_theta.resize(width, field.zero());
    }
    if a.len() > FAST_PRODUCT_TERMS {
        for j in 0..width {
            let mut shifted =
                shift_long(&a.iter().map(|in_theta| in_theta[j].clone()).collect::<Vec<_>>())?.into_iter();
            for in_theta in &mut a {
                in_theta[j] = shifted.next().unwrap_or_else(|| field.zero());
            }
        }
    } else {
        for done in 1..a.len() {
            for i in (done..a.len()).rev() {
                let (low, high) = a.split_at_mut(i);
                field.add_multiple(&mut low[i - 1], &high[0], shift);
            }
        }
    }
    Ok(a.into_iter().map(|in_theta| dense::trimmed(field, in_theta)).collect())
}

/// The coefficients of the rings of a family.
pub(crate) type Scalar<F> = Coefficient<<F as RingFamily>::Ring>;

/// The elements of the rings of a family.
pub(crate) type Element<F> = <<F as RingFamily>::Ring as SeriesRing>::Element;

/// A place, and rings over its residue field F_v.
pub(crate) struct Completion<'a, F: RingFamily> {
    pub place: &'a Place,
    pub rings: &'a F,
    pub field: &'a <F::Ring as SeriesRing>::Field,
}

impl<F: RingFamily> Completion<'_, F> {
    /// The root a of a finite place.
    pub fn root(&self) -> Option<Scalar<F>> {
        self.place.root().map(|code| self.field.of_code(code))
    }

    /// a, a^q, …, a^(q^(d−1)), at a finite place.
    pub fn conjugates(&self) -> Vec<Scalar<F>> {
        let mut conjugates: Vec<_> = self.root().into_iter().collect();
        for i in 1..self.place.root_degree() {
            conjugates.push(self.field.pow(&conjugates[i - 1], self.place.q()));
        }
        conjugates
    }

    /// A polynomial over F_q, over F_v.
    pub fn embed(&self, codes: Poly) -> Vec<Scalar<F>> {
        codes.into_iter().map(|code| self.field.of_code(code)).collect()
    }

    /// The product of polynomials over F_v, in quasilinear time.
    pub fn mul(&self, a: &[Scalar<F>], b: &[Scalar<F>]) -> Result<Vec<Scalar<F>>> {
        if a.len().min(b.len()) < FAST_PRODUCT_TERMS {
            return Ok(if a.len() <= b.len() { dense::mul(self.field, a, b) } else { dense::mul(self.field, b, a) });
        }
        self.rings.polynomial_product(a, b)
    }

    /// a(x + shift), over F_v.
    pub fn taylor_shift(&self, a: &[Scalar<F>], shift: &Scalar<F>) -> Result<Vec<Scalar<F>>> {
        poly::taylor_shift_by(self.field, &Binomials::of(self.place.field()), a, shift, &|x, y| self.mul(x, y))
    }

    /// The first `len` digits of a polynomial in t over F_q. At infinity it is scaled by u^scale, where `scale` is at
    /// least its degree.
    pub fn expand(&self, polynomial: &[u64], scale: usize, len: usize) -> Result<Vec<Scalar<F>>> {
        let Some(root) = self.root() else {
            return Ok(
                self.embed((0..=scale).rev().take(len).map(|i| polynomial.get(i).copied().unwrap_or(0)).collect())
            );
        };
        let mut rest = self.embed(polynomial.to_vec());
        if len >= polynomial.len().min(4 * FAST_PRODUCT_TERMS) {
            let mut digits = self.taylor_shift(&rest, &root)?;
            digits.truncate(len);
            return Ok(digits);
        }
        // Each division by t − a leaves one digit.
        for done in 0..len {
            for i in (done + 1..rest.len()).rev() {
                rest[i - 1] = self.field.add(&rest[i - 1], &self.field.mul(&rest[i], &root));
            }
        }
        rest.truncate(len);
        Ok(rest)
    }

    /// The coefficients of u^0, u^1, … of an entry, which are polynomials in θ over F_v.
    pub fn expand_entry(&self, entry: LocalEntry) -> Result<Vec<Vec<Scalar<F>>>> {
        let by_power = entry.by_power.into_iter().map(|in_theta| self.embed(in_theta)).collect();
        match self.root().filter(|_| self.place.root_degree() > 1) {
            Some(root) => shift_outer(self.field, by_power, &root, |in_t| self.taylor_shift(in_t, &root)),
            None => Ok(by_power),
        }
    }
}
