//! FLINT's own characteristic polynomials: `gr_mat_charpoly` over `gr_series_mod`, and `nmod_mat_charpoly`.

use super::field::{FlintField, view};
use super::sys::enter;
use super::{FlintRing, FlintSeries};
use crate::charpoly::Matrix;
use crate::error::{Result, refuse};
use crate::field::{Field, number_from};
use crate::resources::memory;
use crate::series::SeriesRing;
use flint3_sys as flint;
use std::mem::MaybeUninit;

/// The rings of coefficients and of series, a matrix and a polynomial, which are cleared in reverse order.
struct Objects<'a> {
    field: &'a FlintField,
    base: MaybeUninit<flint::gr_ctx_struct>,
    ring: MaybeUninit<flint::gr_ctx_struct>,
    matrix: MaybeUninit<flint::gr_mat_struct>,
    result: MaybeUninit<flint::gr_poly_struct>,
}

/// A pointer to `Objects`, which point at each other and so never move.
struct Owner<'a>(*mut Objects<'a>);

macro_rules! member {
    ($owner:expr, $name:ident) => {
        (&raw mut (*$owner.0).$name).cast()
    };
}

impl<'a> Owner<'a> {
    fn new(field: &'a FlintField, precision: usize, n: usize) -> Self {
        let base = MaybeUninit::uninit();
        let ring = MaybeUninit::uninit();
        let matrix = MaybeUninit::uninit();
        let result = MaybeUninit::uninit();
        let owner = Self(Box::into_raw(Box::new(Objects { field, base, ring, matrix, result })));
        // SAFETY: each object is initialised once, after those that it refers to. The field's context outlives them.
        unsafe {
            if field.degree() == 1 {
                flint::gr_ctx_init_nmod(member!(owner, base), field.nmod.p);
            } else {
                flint::_gr_ctx_init_fq_nmod_from_ref(member!(owner, base), field.context.as_ptr().cast());
            }
            flint::gr_series_mod_ctx_init(member!(owner, ring), member!(owner, base), precision as i64);
            flint::gr_mat_init(member!(owner, matrix), n as i64, n as i64, member!(owner, ring));
            flint::gr_poly_init(member!(owner, result), member!(owner, ring));
        }
        owner
    }
}

impl Drop for Owner<'_> {
    fn drop(&mut self) {
        // SAFETY: all were initialised in `new`. A base that borrows the field's context must not be cleared.
        unsafe {
            flint::gr_poly_clear(member!(self, result), member!(self, ring));
            flint::gr_mat_clear(member!(self, matrix), member!(self, ring));
            flint::gr_ctx_clear(member!(self, ring));
            if (*self.0).field.degree() == 1 {
                flint::gr_ctx_clear(member!(self, base));
            }
            drop(Box::from_raw(self.0));
        }
    }
}

impl FlintRing {
    /// Whether `gr_mat_charpoly`, whose products cannot be guarded, may meet the fault that `may_overflow` describes.
    pub(crate) fn builtin_may_overflow(&self) -> bool {
        // Over an extension, FLINT may multiply by Kronecker's substitution.
        self.field().nmod.may_overflow(self.precision() * (2 * self.field().degree() - 1))
    }

    /// det(1 − T·A) by `nmod_mat_charpoly`.
    pub(super) fn nmod_mat_charpoly(&self, matrix: &Matrix<FlintSeries>) -> Result<Vec<FlintSeries>> {
        if self.precision() > 1 || self.field().degree() > 1 {
            refuse!(
                InvalidArgument,
                "nmod_mat_charpoly takes only a matrix over a prime field, and this one has series of {} digits over F_{}",
                self.precision(),
                self.field().order()
            );
        }
        let n = matrix.dimension();
        // FLINT makes one copy of the matrix.
        memory::claim::<u64>(2 * n * n);
        let mut residues = Vec::with_capacity(n * n);
        for i in 0..n {
            residues.extend((0..n).map(|j| matrix[(i, j)].planes.first().copied().unwrap_or(0)));
        }
        Ok(self.field().nmod.charpoly(&residues, n).iter().rev().map(|&residue| self.series(&[residue])).collect())
    }

    /// det(1 − T·A) for the n×n matrix with these entries.
    pub(crate) fn builtin_charpoly<'a>(
        &self,
        n: usize,
        entry: impl Fn(usize, usize) -> &'a FlintSeries,
    ) -> Result<Vec<FlintSeries>> {
        let _rounding = enter();
        let field = self.field();
        let degree = self.field().degree();
        let owner = Owner::new(field, self.precision(), n);
        let mut status = 0;
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            for (exponent, code) in
                self.coefficients(entry(i, j)).into_iter().enumerate().rev().filter(|term| term.1 != 0)
            {
                let coordinates: Vec<u64> = field.coordinates(code).take(degree).collect();
                let element = view(&coordinates, field.nmod);
                let scalar = if degree == 1 { coordinates.as_ptr().cast() } else { (&raw const element).cast() };
                // SAFETY: the position is inside the matrix, whose entries are `gr_poly`s over the base. The scalar
                // has the base's type, a word or an `nmod_poly`, and is copied.
                unsafe {
                    let series =
                        flint::gr_mat_entry_ptr(member!(owner, matrix), i as i64, j as i64, member!(owner, ring));
                    status |=
                        flint::gr_poly_set_coeff_scalar(series.cast(), exponent as i64, scalar, member!(owner, base));
                }
            }
        }
        // SAFETY: the matrix is square, and the result is initialised. Its coefficients are `gr_poly`s, which are
        // read within their lengths while the owner lives.
        unsafe {
            status |= flint::gr_mat_charpoly(member!(owner, result), member!(owner, matrix), member!(owner, ring));
            let polynomial = (*owner.0).result.assume_init_ref();
            if status != 0 || polynomial.length != n as i64 + 1 {
                refuse!(Internal, "gr_mat_charpoly failed with status {status}");
            }
            let read = |series: &flint::gr_poly_struct| {
                let power_codes: Vec<u64> = if degree == 1 {
                    items::<u64>(series.coeffs.cast(), series.length).to_vec()
                } else {
                    let elements = items::<flint::nmod_poly_struct>(series.coeffs.cast(), series.length);
                    elements.iter().map(|c| number_from(items(c.coeffs, c.length), field.nmod.p)).collect()
                };
                self.series(&power_codes.into_iter().map(|power_code| field.code(power_code)).collect::<Vec<_>>())
            };
            Ok(items(polynomial.coeffs.cast(), polynomial.length).iter().rev().map(read).collect())
        }
    }
}

/// # Safety
/// Unless `len` is 0, `start` must point at that many values that outlive the slice.
unsafe fn items<'a, T>(start: *const T, len: i64) -> &'a [T] {
    // SAFETY: the caller's promise.
    if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, len as usize) } }
}
