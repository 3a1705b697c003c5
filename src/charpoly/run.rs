//! Runs each algorithm in the layout that suits the ring and the dimension.

use super::berkowitz::{by_berkowitz, directly};
use super::elimination::by_elimination;
use super::hessenberg::by_hessenberg;
use super::krylov::Krylov;
use super::layout::{Layout, Lists, Planes};
use super::matrix::Matrix;
use crate::dense::{InPlanes, Task};
use crate::error::Result;
use crate::series::{Multiplier, SeriesRing};
use crate::tuning::{DIRECT_BYTES, DIRECT_DIMENSION, KRYLOV_DIMENSION, VECTORS_PER_PASS};

/// The planes of the ring, if they are the faster layout for the task in this dimension.
pub(crate) fn planes_for<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    task: Task,
    dimension: usize,
) -> Option<InPlanes<R, R::Element>> {
    let mut form = multiplier.ring.in_planes(task, dimension)?;
    form.ring.threads = multiplier.threads();
    Some(form)
}

/// The coefficients of det(1 − T·A).
pub(crate) fn run_hessenberg<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    matrix: &Matrix<R::Element>,
) -> Result<Vec<R::Element>> {
    match planes_for(multiplier, Task::Hessenberg, matrix.dimension) {
        Some(form) => hessenberg_in_planes(&Planes::of_matrix(multiplier, &form, matrix)),
        None => by_hessenberg(&Lists { multiplier, matrix }),
    }
}

pub(crate) fn hessenberg_in_planes<R: SeriesRing>(layout: &Planes<R>) -> Result<Vec<R::Element>> {
    let n = layout.dimension();
    if layout.multiplier().ring.precision() == 1 && n >= KRYLOV_DIMENSION {
        // The determinant of the relations costs the cube of their number, and the products gain little past a few passes.
        return by_krylov(layout, (n.isqrt() / 2).next_multiple_of(VECTORS_PER_PASS));
    }
    by_hessenberg(layout)
}

/// The coefficients of det(1 − T·A) over a field, from `width` chains at a time.
///
/// With each column of the relations divided by its power of T, and u = 1/T, their determinant is det(1 − u·A) on the span of
/// their chains, modulo that of the earlier ones.
pub(super) fn by_krylov<R: SeriesRing>(layout: &Planes<R>, width: usize) -> Result<Vec<R::Element>> {
    let multiplier = layout.multiplier();
    let form = layout.form;
    let whole = (form.with_precision)(multiplier.ring, layout.dimension() + 1, 2);
    let mut product = whole.one();
    let mut krylov = Krylov::new(layout, "characteristic polynomial");
    while krylov.missing() > 0 {
        let missing = krylov.missing();
        let generators = (0..width).map(|_| krylov.random_generator()).collect();
        let relations = krylov.close(generators)?;
        let first = relations[0].len() - width;
        let ring = (form.with_precision)(multiplier.ring, 1 + missing - krylov.missing(), width);
        let reversed = Matrix::from_fn(width, |i, j| {
            let mut codes = relations[i][first + j].clone();
            codes.resize(relations[j][first + j].len(), 0);
            codes.reverse();
            (form.series)(&ring, &codes)
        })?;
        let quiet = multiplier.monitor.without_progress();
        let factor = run_determinant(&multiplier.with_ring(&ring).with_monitor(&quiet), &reversed, &ring.zero())?;
        product = whole.mul(&product, &whole.series(&ring.coefficients(&factor)));
    }
    multiplier.monitor.report("characteristic polynomial", layout.dimension(), layout.dimension())?;
    let mut coefficients: Vec<_> =
        whole.coefficients(&product).into_iter().map(|c| multiplier.ring.series(&[c])).collect();
    coefficients.resize(layout.dimension() + 1, multiplier.ring.zero());
    Ok(coefficients)
}

/// The coefficients of det(1 − T·A).
pub(crate) fn run_berkowitz<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    matrix: &Matrix<R::Element>,
) -> Result<Vec<R::Element>> {
    let ring = multiplier.ring;
    match planes_for(multiplier, Task::Berkowitz, matrix.dimension) {
        Some(form) => by_berkowitz(&Planes::of_matrix(multiplier, &form, matrix)),
        None if matrix.dimension <= DIRECT_DIMENSION && ring.element_bytes() <= DIRECT_BYTES => {
            Ok(directly(ring, matrix))
        }
        None => by_berkowitz(&Lists { multiplier, matrix }),
    }
}

/// det(A + c·1), where c is `diagonal`.
pub(crate) fn run_determinant<R: SeriesRing>(
    multiplier: &Multiplier<R>,
    matrix: &Matrix<R::Element>,
    diagonal: &R::Element,
) -> Result<R::Element> {
    match planes_for(multiplier, Task::Elimination, matrix.dimension) {
        Some(form) => by_elimination(&Planes::of_matrix(multiplier, &form, matrix), diagonal),
        None => by_elimination(&Lists { multiplier, matrix }, diagonal),
    }
}
