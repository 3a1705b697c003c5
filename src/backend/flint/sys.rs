//! Safe calls of FLINT's routines on vectors and matrices of words.

use crate::backend::rounding::Rounding;
use crate::tuning::FLINT_NARROW_PRODUCT;
use flint3_sys as flint;
use std::borrow::Cow;

// FLINT's and GMP's routines on limbs, which the bindings leave out.
unsafe extern "C" {
    fn flint_mpn_mul(product: *mut u64, a: *const u64, a_len: i64, b: *const u64, b_len: i64) -> u64;
    fn flint_mpn_mullow_n(product: *mut u64, a: *const u64, b: *const u64, len: i64) -> u64;
    fn __gmpn_add(sum: *mut u64, a: *const u64, a_len: i64, b: *const u64, b_len: i64) -> u64;
}

struct Caches;

impl Drop for Caches {
    fn drop(&mut self) {
        // SAFETY: it frees this thread's caches only, which FLINT rebuilds if they are needed again.
        unsafe { flint::flint_cleanup() }
    }
}

/// Arranges for this thread's caches to be freed when it ends, and for `fft_small` to round to nearest.
pub(super) fn enter() -> Rounding {
    thread_local!(static CACHES: Caches = const { Caches });
    let _ = CACHES.try_with(|_| ());
    Rounding::to_nearest()
}

/// A matrix whose rows start `stride` residues apart.
#[derive(Clone, Copy)]
pub(super) struct Window<S> {
    pub residues: S,
    pub stride: usize,
}

/// A prime modulus. The vectors that its methods take hold residues.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Nmod {
    pub p: u64,
    inverse: u64,
    norm: u64,
}

impl Nmod {
    pub fn new(p: u64) -> Self {
        let mut raw = flint::nmod_t { n: 0, ninv: 0, norm: 0 };
        // SAFETY: the pointer is to a live value, and a characteristic is not zero.
        unsafe { flint::nmod_init(&mut raw, p) };
        Self { p, inverse: raw.ninv, norm: raw.norm }
    }

    pub fn raw(self) -> flint::nmod_t {
        flint::nmod_t { n: self.p, ninv: self.inverse, norm: self.norm }
    }

    pub fn add(self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.p))
    }

    pub fn wants_fft_small(self, len: usize) -> bool {
        // SAFETY: it only computes with its arguments.
        unsafe { flint::_nmod_poly_mullow_want_fft_small(len as i64, len as i64, len as i64, 0, self.raw()) != 0 }
    }

    /// target += factor·source, as far as both go.
    pub fn add_multiple(self, target: &mut [u64], source: &[u64], factor: u64) {
        let len = target.len().min(source.len()) as i64;
        let sum = target.as_mut_ptr();
        let source = source.as_ptr();
        // SAFETY: both vectors have `len` words, and these routines allow the result to be their first operand.
        unsafe {
            match factor {
                _ if factor == 0 || len == 0 => {}
                1 => flint::_nmod_vec_add(sum, sum, source, len, self.raw()),
                _ if factor == self.p - 1 => flint::_nmod_vec_sub(sum, sum, source, len, self.raw()),
                _ => flint::_nmod_vec_scalar_addmul_nmod(sum, source, len, factor, self.raw()),
            }
        }
    }

    /// Whether a product whose shorter factor has `len` terms can reach a fault of FLINT 3.6.
    ///
    /// For p ≤ 23, `_nmod_poly_mulmid_fft_small_repack` puts two coefficients in a word. If len·(p − 1)² < 2^16, they
    /// always fit. Otherwise it bounds them by norms, in which it does not square the last term of a factor of odd length.
    pub fn may_overflow(self, len: usize) -> bool {
        self.p <= 23 && len as u64 * (self.p - 1).pow(2) >= 1 << 16
    }

    /// Sets `product` to the first `len` terms of a·b, or to fewer if it has fewer.
    pub fn mul_low(self, product: &mut Vec<u64>, a: &[u64], b: &[u64], len: usize) {
        let (a, b) = longer_first(a, b, len);
        if !self.may_overflow(b.len()) {
            return self.unguarded_mul_low(product, a, b, len);
        }
        // FLINT cuts the factors to the length of the product, so that must be even too.
        self.unguarded_mul_low(product, &of_even_length(a), &of_even_length(b), len.next_multiple_of(2));
        product.truncate(len.min(a.len() + b.len() - 1));
    }

    fn unguarded_mul_low(self, product: &mut Vec<u64>, a: &[u64], b: &[u64], len: usize) {
        let (a, b) = longer_first(a, b, len);
        product.clear();
        if b.is_empty() {
            return;
        }
        let len = len.min(a.len() + b.len() - 1);
        product.reserve(len);
        let _rounding = enter();
        // SAFETY: 1 ≤ b.len() ≤ a.len() ≤ len < a.len() + b.len(), as FLINT asks, and it writes all `len` words.
        unsafe {
            flint::_nmod_poly_mullow(
                product.as_mut_ptr(),
                a.as_ptr(),
                a.len() as i64,
                b.as_ptr(),
                b.len() as i64,
                len as i64,
                self.raw(),
            );
            product.set_len(len);
        }
    }

    /// 1/a mod x^len, if the constant term is not zero. FLINT chooses the products, so none of them `may_overflow`.
    pub fn inverse_series(self, a: &[u64], len: usize) -> Option<Vec<u64>> {
        assert!(!self.may_overflow(len));
        let a = &a[..a.len().min(len)];
        a.first().filter(|&&constant| constant % self.p != 0)?;
        let mut inverse = vec![0; len];
        let _rounding = enter();
        // SAFETY: 1 ≤ a.len() ≤ len, the result has `len` words, and the constant term is a unit.
        unsafe {
            flint::_nmod_poly_inv_series(inverse.as_mut_ptr(), a.as_ptr(), a.len() as i64, len as i64, self.raw())
        };
        Some(inverse)
    }

    /// sum += a·b, where `a` is m×k and `b` is k×n for the `sizes` m, k and n, none of which is 0.
    pub fn add_matrix_product(self, sum: Window<&mut [u64]>, a: Window<&[u64]>, b: Window<&[u64]>, sizes: [usize; 3]) {
        let [m, k, n] = sizes;
        let of_a = self.matrix(a.residues.as_ptr().cast_mut(), a.residues.len(), a.stride, [m, k]);
        let of_b = self.matrix(b.residues.as_ptr().cast_mut(), b.residues.len(), b.stride, [k, n]);
        if n > FLINT_NARROW_PRODUCT {
            let mut of_sum = self.matrix(sum.residues.as_mut_ptr(), sum.residues.len(), sum.stride, [m, n]);
            let of_sum = &raw mut of_sum;
            // SAFETY: each matrix lies within its slice, and only the first is written, which may also be the second operand.
            return unsafe { flint::nmod_mat_addmul(of_sum, of_sum, &of_a, &of_b) };
        }
        let mut product = vec![0; m];
        for j in 0..n {
            let column: Vec<u64> = b.residues[j..].iter().step_by(b.stride).take(k).copied().collect();
            // SAFETY: the matrix lies within its slice and is only read. The column has k words, and the product m.
            unsafe { flint::nmod_mat_mul_nmod_vec(product.as_mut_ptr(), &of_a, column.as_ptr(), k as i64) };
            for (residue, term) in sum.residues[j..].iter_mut().step_by(sum.stride).zip(&product) {
                *residue = self.add(*residue, *term);
            }
        }
    }

    /// The coefficients of det(T − A) by `nmod_mat_charpoly`, for the n×n matrix with these rows one after the other.
    pub fn charpoly(self, residues: &[u64], n: usize) -> Vec<u64> {
        if n == 0 {
            return vec![1];
        }
        let matrix = self.matrix(residues.as_ptr().cast_mut(), residues.len(), n, [n, n]);
        let mut coefficients = vec![0; n + 1];
        let mut polynomial = flint::nmod_poly_struct {
            coeffs: coefficients.as_mut_ptr(),
            alloc: n as i64 + 1,
            length: 0,
            mod_: self.raw(),
        };
        let _rounding = enter();
        // SAFETY: the matrix is square and is only read. The polynomial has room for the result, so FLINT does not move it.
        unsafe { flint::nmod_mat_charpoly(&mut polynomial, &matrix) };
        coefficients
    }

    /// The matrix of this size that starts at `entries`, which must lie within `len` words.
    fn matrix(self, entries: *mut u64, len: usize, stride: usize, [r, c]: [usize; 2]) -> flint::nmod_mat_struct {
        assert!(r > 0 && (1..=stride).contains(&c) && (r - 1) * stride + c <= len);
        flint::nmod_mat_struct { entries, r: r as i64, c: c as i64, stride: stride as i64, mod_: self.raw() }
    }

    /// The first `len` slots of `bits` bits, each reduced.
    pub fn unpack(self, limbs: &[u64], len: usize, bits: usize) -> Vec<u64> {
        assert!(len > 0 && (1..128).contains(&bits) && limbs.len() > len * bits / 64 + 1);
        let mut residues = vec![0; len];
        // SAFETY: the assertion covers the limbs that are read, and the result has `len` words.
        unsafe {
            flint::_nmod_poly_bit_unpack(residues.as_mut_ptr(), 0, len as i64, limbs.as_ptr(), bits as u64, self.raw())
        };
        residues
    }
}

fn of_even_length(residues: &[u64]) -> Cow<'_, [u64]> {
    if residues.len().is_multiple_of(2) { residues.into() } else { [residues, &[0]].concat().into() }
}

fn longer_first<'a>(a: &'a [u64], b: &'a [u64], len: usize) -> (&'a [u64], &'a [u64]) {
    let a = &a[..a.len().min(len)];
    let b = &b[..b.len().min(len)];
    if a.len() >= b.len() { (a, b) } else { (b, a) }
}

/// The integer that has the residues in slots of `bits` bits.
pub(super) fn pack(residues: &[u64], bits: usize) -> Vec<u64> {
    assert!((1..128).contains(&bits));
    let mut limbs = vec![0; residues.len() * bits / 64 + 2];
    if !residues.is_empty() {
        // SAFETY: FLINT reads the residues and writes at most ⌈len·bits/64⌉ limbs.
        unsafe {
            flint::_nmod_poly_bit_pack(limbs.as_mut_ptr(), residues.as_ptr(), residues.len() as i64, bits as u64)
        };
    }
    limbs
}

/// sum += a·b, modulo the limbs that `sum` has.
pub(super) fn add_product(sum: &mut [u64], a: &[u64], b: &[u64], scratch: &mut Vec<u64>) {
    let (a, b) = longer_first(a, b, sum.len());
    if b.is_empty() {
        return;
    }
    scratch.clear();
    scratch.reserve(a.len() + b.len());
    let product = scratch.as_mut_ptr();
    let len = sum.len().min(a.len() + b.len());
    let total = sum.len();
    // SAFETY: 1 ≤ b.len() ≤ a.len(), and the scratch has room for the whole product. Either routine writes its
    // first `len` limbs, and len ≤ total.
    unsafe {
        if b.len() == total {
            flint_mpn_mullow_n(product, a.as_ptr(), b.as_ptr(), total as i64);
        } else {
            flint_mpn_mul(product, a.as_ptr(), a.len() as i64, b.as_ptr(), b.len() as i64);
        }
        let sum = sum.as_mut_ptr();
        __gmpn_add(sum, sum, total as i64, product, len as i64);
    }
}

/// Refuses a CPU that lacks the instructions that FLINT was compiled with, on which a call would end the process.
pub(super) fn check_cpu() -> crate::error::Result<()> {
    #[cfg(flint_needs_avx2)]
    if !(is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") && is_x86_feature_detected!("bmi2")) {
        crate::error::refuse!(
            Unavailable,
            "FLINT was built for a CPU with AVX2, which this one lacks: use the native backend, or build FLINT on this machine"
        );
    }
    Ok(())
}
