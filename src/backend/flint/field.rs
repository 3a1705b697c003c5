//! Finite fields on FLINT's `fq_nmod`.

use super::sys::{Nmod, enter};
use crate::field::presentation::{Presentation, residues};
use crate::field::{Field, FiniteField, digits_of};
use flint3_sys as flint;
use std::mem::MaybeUninit;
use std::sync::Arc;

/// Owns an `fq_nmod` context.
pub(super) struct Context(Box<MaybeUninit<flint::fq_nmod_ctx_struct>>);

// SAFETY: FLINT only reads a context after it is initialised, and it holds nothing that belongs to a thread.
unsafe impl Send for Context {}
// SAFETY: as above.
unsafe impl Sync for Context {}

impl Context {
    /// The modulus must be monic and irreducible.
    fn new(modulus: &[u64], nmod: Nmod) -> Self {
        let mut context = Box::new_uninit();
        let _rounding = enter();
        // SAFETY: the polynomial is a view that FLINT copies and neither changes nor frees.
        unsafe { flint::fq_nmod_ctx_init_modulus(context.as_mut_ptr(), &view(modulus, nmod), c"z".as_ptr()) };
        Self(context)
    }

    pub fn as_ptr(&self) -> *const flint::fq_nmod_ctx_struct {
        self.0.as_ptr()
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: it was initialised in `new`, and is cleared once.
        unsafe { flint::fq_nmod_ctx_clear(self.0.as_mut_ptr()) }
    }
}

/// The residues as a polynomial for FLINT to read.
pub(super) fn view(residues: &[u64], nmod: Nmod) -> flint::nmod_poly_struct {
    let length = residues.iter().rposition(|&c| c != 0).map_or(0, |last| last as i64 + 1);
    flint::nmod_poly_struct { coeffs: residues.as_ptr().cast_mut(), alloc: length, length, mod_: nmod.raw() }
}

/// A [`FiniteField`], with the same codes, and with the basis in which FLINT multiplies series over it.
///
/// Single elements use the arithmetic of [`FiniteField`], which is faster than a change of basis and a call.
#[derive(Clone)]
pub struct FlintField {
    pub(super) codes: FiniteField,
    pub(super) nmod: Nmod,
    presentation: Arc<Presentation>,
    /// The sparse modulus of the power basis in which FLINT works.
    pub(super) modulus: Vec<u64>,
    pub(super) context: Arc<Context>,
}

impl FlintField {
    /// The field of these codes, in FLINT's form. The first call for a field finds a sparse modulus for it.
    ///
    /// # Panics
    /// On a CPU that FLINT was not built for. [`FlintRing::new`](super::FlintRing::new) refuses that with an error.
    pub fn new(field: &FiniteField) -> Self {
        super::sys::check_cpu().unwrap_or_else(|error| panic!("{error}"));
        let nmod = Nmod::new(field.characteristic());
        let presentation = Presentation::sparse(field);
        let modulus = residues(&presentation.modulus, nmod.p);
        Self { codes: field.clone(), nmod, context: field.memo(|| Context::new(&modulus, nmod)), presentation, modulus }
    }

    pub(super) fn order(&self) -> u64 {
        self.codes.order()
    }

    /// The coordinates in the power basis, and then zeros.
    pub(super) fn coordinates(&self, code: u64) -> impl Iterator<Item = u64> + use<> {
        digits_of(self.presentation.power_code(code % self.codes.order()), self.nmod.p)
    }

    pub(super) fn code(&self, power_code: u64) -> u64 {
        self.presentation.code(power_code)
    }
}

impl Field for FlintField {
    type Element = u64;

    fn characteristic(&self) -> u64 {
        self.nmod.p
    }

    fn degree(&self) -> usize {
        self.codes.degree()
    }

    fn element(&self, digits: &[u64]) -> u64 {
        self.codes.element(digits)
    }

    fn digits(&self, a: &u64) -> Vec<u64> {
        self.codes.digits(a)
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.codes.add(a, b)
    }

    fn neg(&self, a: &u64) -> u64 {
        self.codes.neg(a)
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.codes.mul(a, b)
    }

    fn inverse(&self, a: &u64) -> Option<u64> {
        self.codes.inverse(a)
    }

    fn of_code(&self, code: u64) -> u64 {
        code
    }

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn add_multiple(&self, target: &mut [u64], source: &[u64], factor: &u64) {
        self.codes.add_multiple(target, source, factor);
    }
}

impl std::fmt::Debug for FlintField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "FlintField({})", self.codes)
    }
}
