//! The characteristic polynomial of Frobenius on a model, at a prime 𝔭 of degree d with the root α.

use crate::charpoly::{self, Matrix};
use crate::error::{Result, refuse};
use crate::limits::{self, MAX_COEFFICIENTS};
use crate::poly::{Bivariate, Composer, ExtensionField, PRODUCT_BYTES, Poly, PolyMatrix, PolynomialInT, TruncatedRing};
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use crate::series::{Multiplier, Resources};
use crate::tuning::{LOCAL_BERKOWITZ_RANK, STEPWISE_DEGREE};

/// Below this degree the product is too quick to report.
const REPORTED_DEGREE: usize = 64;

/// det(1 − T·Φ(α^(q^(d−1)))···Φ(α^q)·Φ(α)), whose coefficients lie in F_q[t]. The local factor is this polynomial at
/// T^d/𝔭(t)^h (the paper's Theorem 1.2.5).
pub(crate) fn frobenius_determinant(
    residue: &ExtensionField,
    model: &PolyMatrix,
    monitor: &Monitor,
) -> Result<PolynomialInT<Poly>> {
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
