//! The characteristic polynomial of Frobenius on a model, at a prime 𝔭 of degree d with the root α.

use crate::backend::native::TinyRing;
use crate::charpoly::{self, Matrix};
use crate::error::{Result, refuse};
use crate::field::{Field, dense};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::poly::{Bivariate, Composer, ExtensionField, PRODUCT_BYTES, Poly, PolyMatrix, PolynomialInT, TruncatedRing};
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use crate::series::{Multiplier, Resources, SeriesRing};
use crate::tuning::{LOCAL_BERKOWITZ_RANK, SHAPE_FIELD_ORDER, STEPWISE_DEGREE};
use smallvec::SmallVec;

/// Below this degree the product is too quick to report.
const REPORTED_DEGREE: usize = 64;

/// det(1 − T·Φ(α^(q^(d−1)))···Φ(α^q)·Φ(α)), whose coefficients lie in F_q[t]. The local factor is this polynomial at
/// T^d/𝔭(t)^h (the paper's Theorem 1.2.5).
pub(crate) fn frobenius_determinant(
    residue: &ExtensionField,
    model: &PolyMatrix,
    monitor: &Monitor,
) -> Result<PolynomialInT<Poly>> {
    in_tiny_ring(residue, model).map_or_else(|| in_extension_field(residue, model, monitor), Ok)
}

/// For a small model at a prime of low degree, where a polynomial in t is one of the tiny series.
fn in_tiny_ring(residue: &ExtensionField, model: &PolyMatrix) -> Option<PolynomialInT<Poly>> {
    let base = residue.base();
    let degree = residue.modulus().degree();
    let rank = model.rank();
    let precision = 1 + rank * degree * model.degrees().t;
    if rank > LOCAL_BERKOWITZ_RANK
        || base.degree() * degree > 2
        || base.has_w()
        || base.order().saturating_pow(degree as u32) > SHAPE_FIELD_ORDER
    {
        return None;
    }
    let field = base.residue_field(residue.prime(), true)?;
    let ring = TinyRing::new(&field, precision)?;
    let at = |root: u64| -> Vec<_> {
        let in_t = |entry: &Bivariate| -> SmallVec<[u64; 8]> {
            entry.coefficients().iter().map(|in_theta| dense::evaluate(&field, in_theta, &root)).collect()
        };
        model.entries().map(|entry| ring.series(&in_t(entry))).collect()
    };
    let root = if degree == 1 { base.neg(&residue.prime()[0]) } else { base.order() };
    let mut product = at(root);
    if degree == 2 {
        let conjugated = at(field.pow(&root, base.order()));
        let entry = |i: usize| {
            let terms = conjugated[i / rank * rank..][..rank].iter().zip(product[i % rank..].iter().step_by(rank));
            ring.dot(&terms.collect::<SmallVec<[_; 8]>>())
        };
        product = (0..rank * rank).map(entry).collect();
    }
    let positions: SmallVec<[u32; 16]> = (0..product.len() as u32).collect();
    let determinant = ring.determinant(rank, &product, &positions);
    Some(determinant.iter().map(|c| ring.coefficients(c)).collect::<PolynomialInT<Poly>>().trimmed())
}

fn in_extension_field(residue: &ExtensionField, model: &PolyMatrix, monitor: &Monitor) -> Result<PolynomialInT<Poly>> {
    let at_root = model.map(|entry| residue.reduce(entry));
    let size = frobenius_size(model.rank(), at_root.degrees().t, residue.modulus().degree())?;
    memory::check_bound(PRODUCT_BYTES * size)?;
    let product = match residue.modulus().degree() {
        1 => at_root,
        _ => product_of_conjugates(residue, &at_root, monitor)?,
    };
    determinant(residue, product, monitor)
}

/// The codes in the Frobenius of a model of this rank and this degree in t, at a prime of this degree, unless it is past a limit.
pub(super) fn frobenius_size(rank: usize, t_degree: usize, degree: usize) -> Result<f64> {
    let degree = degree as f64;
    let entries = (rank * rank) as f64;
    let size = entries * (t_degree as f64 * degree + 1.0) * degree;
    limits::check("the size of the Frobenius", size, 8 * MAX_COEFFICIENTS)?;
    limits::check_operations("the local factor", size * (degree + 16.0 * entries))?;
    Ok(size)
}

/// N_d, where N_m = Φ(α^(q^(m−1)))···Φ(α). Unless d is small it follows the bits of d, by N_2m = σ^m(N_m)·N_m and
/// N_(m+1) = σ^m(N_1)·N_m.
fn product_of_conjugates(residue: &ExtensionField, at_root: &PolyMatrix, monitor: &Monitor) -> Result<PolyMatrix> {
    let modulus = residue.modulus();
    let degree = modulus.degree();
    let mut product = at_root.clone();
    if degree <= STEPWISE_DEGREE {
        let mut conjugated = at_root.clone();
        for _ in 1..degree {
            monitor.check()?;
            conjugated = conjugated.map(|entry| entry.map(|c| modulus.frobenius(c)));
            product = conjugated.mul(residue.base(), &product).map(|entry| residue.reduce(entry));
        }
        return Ok(product);
    }
    // σ^m(α).
    let mut conjugate = modulus.frobenius(&[0, 1]);
    for bit in (0..degree.ilog2()).rev() {
        if degree >= REPORTED_DEGREE {
            monitor.report("local factor", degree >> (bit + 1), degree)?;
        }
        let sigma_m = composer_for(residue, &conjugate, &product);
        product = conjugate_times(residue, &sigma_m, &product, &product, monitor)?;
        conjugate = sigma_m.apply(&conjugate);
        if degree >> bit & 1 == 1 {
            let sigma_m = composer_for(residue, &conjugate, at_root);
            product = conjugate_times(residue, &sigma_m, at_root, &product, monitor)?;
            conjugate = modulus.frobenius(&conjugate);
        }
    }
    Ok(product)
}

/// The automorphism that sends α to `conjugate`, with tables that suit the size of `matrix`.
fn composer_for<'a>(residue: &'a ExtensionField, conjugate: &[u64], matrix: &PolyMatrix) -> Composer<'a> {
    let codes: usize = matrix.entries().flat_map(|entry| entry.coefficients()).map(Vec::len).sum();
    Composer::new(residue.modulus(), conjugate, 1 + codes / residue.modulus().degree())
}

/// automorphism(left)·right.
fn conjugate_times(
    residue: &ExtensionField,
    automorphism: &Composer,
    left: &PolyMatrix,
    right: &PolyMatrix,
    monitor: &Monitor,
) -> Result<PolyMatrix> {
    let conjugated = PolyMatrix::try_from_fn(left.rank(), |i, j| {
        monitor.check()?;
        Ok(left[i][j].map(|c| automorphism.apply(c)))
    })?;
    Ok(conjugated.mul(residue.base(), right).map(|entry| residue.reduce(entry)))
}

/// det(1 − T·matrix), computed in F_𝔭[t] modulo a power of t that is above its degree.
fn determinant(residue: &ExtensionField, matrix: PolyMatrix, monitor: &Monitor) -> Result<PolynomialInT<Poly>> {
    let rank = matrix.rank();
    let ring = TruncatedRing::new(
        residue,
        1 + matrix.minor_degrees(rank).t,
        if rank > LOCAL_BERKOWITZ_RANK { rank } else { 1 },
    );
    let quiet = monitor.without_progress();
    let multiplier = Multiplier::new(&ring, Resources::alone(&quiet));
    let rows = matrix.into_rows().map(|row| row.into_iter().map(Bivariate::into_coefficients).collect());
    let over_ring = Matrix::from_rows(rows.collect())?;
    let over_residue_field = match rank {
        ..=LOCAL_BERKOWITZ_RANK => charpoly::run_berkowitz(&multiplier, &over_ring)?,
        _ => charpoly::run_hessenberg(&multiplier, &over_ring)?,
    };
    if over_residue_field.iter().flatten().any(|element| element.len() > 1) {
        refuse!(Internal, "a local factor has a coefficient outside F_q[t]");
    }
    let over_base = |c: &Vec<Poly>| c.iter().map(|element| element.first().copied().unwrap_or(0)).collect();
    Ok(over_residue_field.iter().map(over_base).collect::<PolynomialInT<Poly>>().trimmed())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FiniteField;
    use crate::poly::{self, Primes};
    use rand::{RngExt, SeedableRng};

    #[test]
    fn the_tiny_ring_gives_what_the_extension_field_does() {
        let mut rng = chacha20::ChaCha8Rng::seed_from_u64(1);
        let mut compared = 0;
        for (q, degree) in [(2, 2), (3, 2), (4, 1), (7, 2), (9, 1), (47, 1)] {
            let field = FiniteField::new(q).unwrap();
            for prime in Primes::new(&field, 1..=degree).all().take(10) {
                let residue = ExtensionField::of_prime(&field, prime);
                for (rank, t_len) in [(1, 4), (2, 2), (2, 4), (3, 2), (5, 1), (7, 2)] {
                    let mut in_theta = || poly::trimmed(&field, (0..4).map(|_| rng.random_range(0..q)).collect());
                    let model =
                        PolyMatrix::from_fn(rank, |_, _| Bivariate::new((0..t_len).map(|_| in_theta()).collect()));
                    let Some(found) = in_tiny_ring(&residue, &model) else { continue };
                    assert_eq!(found.0, in_extension_field(&residue, &model, &Monitor::default()).unwrap().0);
                    compared += 1;
                }
            }
        }
        assert!(compared > 150, "{compared}");
    }
}
