//! Safe calls of `kernels.c`.

use super::sys::enter;
use crate::backend::blocks::Pair;
use crate::backend::buffer::Buffer;
use crate::backend::storage::Line;
use smallvec::SmallVec;
use std::ffi::c_int;

unsafe extern "C" {
    fn tmotive_add_unreduced(sum: *mut u64, source: *const u64, len: usize, factor: u64);
    fn tmotive_reduce(words: *mut u64, len: usize, p: u64);
    safe fn tmotive_fft_prime() -> u64;
    fn tmotive_forward(
        spectrum: *mut Line,
        scratch: *mut Line,
        depth: u64,
        points: usize,
        digits: *const u64,
        start: usize,
        len: usize,
        p: u64,
        paired: c_int,
    );
    fn tmotive_pointwise(sum: *mut Line, points: usize, factors: *const [*const Line; 2], count: usize);
    fn tmotive_add_inverse(
        sum: *mut u64,
        len: usize,
        spectrum: *const Line,
        scratch: *mut Line,
        depth: u64,
        points: usize,
        p: u64,
        paired: c_int,
    );
}

/// The first prime of `fft_small`, 63·2^44 + 1.
const FFT_PRIME: u64 = 63 << 44 | 1;
/// `fft_small` truncates its transforms to multiples of this many points.
const FFT_BLOCK: usize = 256;
/// The products of two residues below 2^16 that a residue may take before `reduce`, whose input is below 2^50.
pub(super) const UNREDUCED_PRODUCTS: usize = 1 << 17;

/// sum += factor·source as integers, as far as both go.
pub(super) fn add_unreduced(sum: &mut [u64], source: &[u64], factor: u64) {
    // SAFETY: both slices have that many words.
    unsafe { tmotive_add_unreduced(sum.as_mut_ptr(), source.as_ptr(), sum.len().min(source.len()), factor) }
}

/// Reduces words below 2^50. The thread must round to nearest.
pub(super) fn reduce(words: &mut [u64], p: u64) {
    // SAFETY: it stays inside the slice.
    unsafe { tmotive_reduce(words.as_mut_ptr(), words.len(), p) }
}

/// A truncated transform of `fft_small`, on residues modulo p.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Fft {
    p: u64,
    /// The digits in a point: 1 or 2.
    digits: usize,
    /// A power of two from 16 to `FFT_BLOCK`, or a multiple of `FFT_BLOCK`.
    points: usize,
}

impl Fft {
    /// The shortest transform that holds a product of two blocks, or `None` without `fft_small`.
    pub fn new(p: u64, block_len: usize, paired: bool) -> Option<Self> {
        let digits = if paired { 2 } else { 1 };
        let least = 2 * block_len.div_ceil(digits);
        let points = if least > FFT_BLOCK { least.next_multiple_of(FFT_BLOCK) } else { least.next_power_of_two() };
        let _rounding = enter();
        (tmotive_fft_prime() == FFT_PRIME).then_some(Self { p, digits, points: points.max(16) })
    }

    pub fn points(self) -> usize {
        self.points
    }

    pub fn lines(self) -> usize {
        self.points / 8
    }

    fn depth(self) -> u64 {
        self.points.next_power_of_two().ilog2().into()
    }

    /// Transforms x^start times the polynomial with these coefficients.
    pub fn forward(self, residues: &[u64], start: usize, spectrum: &mut [Line]) {
        assert!(!residues.is_empty() && start + residues.len() <= self.digits * self.points);
        assert_eq!(spectrum.len(), self.lines());
        let mut scratch = Buffer::dirty(self.lines().next_power_of_two());
        let _rounding = enter();
        // SAFETY: the digits fit in `points` doubles, which the spectrum has, and the scratch has 2^depth. Lines are
        // aligned for FLINT's vectors. No length of a series comes near the 2^40 points that FLINT takes.
        unsafe {
            tmotive_forward(
                spectrum.as_mut_ptr(),
                scratch.as_mut_ptr(),
                self.depth(),
                self.points,
                residues.as_ptr(),
                start,
                residues.len(),
                self.p,
                c_int::from(self.digits == 2),
            );
        }
    }

    /// Sets `sum` to the sum of the pointwise products, reading each spectrum from line `offset` on.
    pub fn pointwise(self, sum: &mut [Line], pairs: &[Pair], offset: usize) {
        assert!(!pairs.is_empty() && sum.len().is_multiple_of(2));
        let window = offset..offset + sum.len();
        let factors: SmallVec<[_; 64]> =
            pairs.iter().map(|(a, b)| [a[window.clone()].as_ptr(), b[window.clone()].as_ptr()]).collect();
        let _rounding = enter();
        // SAFETY: each factor was cut to the length of the sum, which is a multiple of 16 doubles.
        unsafe { tmotive_pointwise(sum.as_mut_ptr(), 8 * sum.len(), factors.as_ptr(), factors.len()) }
    }

    /// Adds the first coefficients of the polynomial with this spectrum to the residues.
    pub fn add_inverse(self, spectrum: &[Line], residues: &mut [u64]) {
        assert!(residues.len() <= self.digits * self.points && residues.len().is_multiple_of(self.digits));
        assert_eq!(spectrum.len(), self.lines());
        let mut scratch = Buffer::dirty(1 + self.lines().next_power_of_two());
        scratch[0] = Line([0; 8]);
        let _rounding = enter();
        // SAFETY: the residues take at most `points` doubles, which the spectrum has. The pointer into the scratch
        // has one line before it and 2^depth doubles after it.
        unsafe {
            tmotive_add_inverse(
                residues.as_mut_ptr(),
                residues.len(),
                spectrum.as_ptr(),
                scratch.as_mut_ptr().add(1),
                self.depth(),
                self.points,
                self.p,
                c_int::from(self.digits == 2),
            );
        }
    }
}
