//! Lanes for every target, through `wide`.

use super::{FloatKernel, Lanes, WordKernel, Words};
use std::array::from_fn;
use wide::{f32x4, f64x2, u64x8};

#[inline(never)]
pub(super) fn run_floats<L: Lanes>(kernel: impl FloatKernel) {
    kernel.run::<L>();
}

#[inline(never)]
pub(super) fn run_words(kernel: impl WordKernel) {
    kernel.run::<u64x8>();
}

macro_rules! lanes {
    ($vector:ident, $scalar:ty, $count:literal) => {
        impl Lanes for $vector {
            type Scalar = $scalar;
            const COUNT: usize = $count;

            #[inline(always)]
            fn splat(x: $scalar) -> Self {
                $vector::splat(x)
            }
            #[inline(always)]
            fn repeat(values: &[$scalar], period: usize) -> Self {
                let values = &values[..period];
                Self::from_array(from_fn(|i| values[i % period]))
            }
            #[inline(always)]
            fn load_integers(values: &[i16]) -> Self {
                let values = &values[..$count];
                Self::from_array(from_fn(|i| values[i].into()))
            }
            #[inline(always)]
            fn store_integers(self, values: &mut [i16]) {
                // After this sum the integer stands in the low bits of the mantissa.
                let shifted = (self + Self::constant(1.5 / f64::from(<$scalar>::EPSILON))).to_array();
                values[..$count].copy_from_slice(&shifted.map(|lane| lane.to_bits() as i16));
            }
            #[inline(always)]
            fn add(self, other: Self) -> Self {
                self + other
            }
            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                self - other
            }
            #[inline(always)]
            fn mul(self, other: Self) -> Self {
                self * other
            }
            #[inline(always)]
            fn add_product(self, a: Self, b: Self) -> Self {
                a.mul_add(b, self)
            }
            #[inline(always)]
            fn sub_product(self, a: Self, b: Self) -> Self {
                a.mul_neg_add(b, self)
            }
            #[inline(always)]
            fn round(self) -> Self {
                let no_fraction = Self::constant(1.5 / f64::from(<$scalar>::EPSILON));
                (self + no_fraction) - no_fraction
            }
            #[inline(always)]
            fn zip(a: Self, b: Self) -> (Self, Self) {
                let both = [a.to_array(), b.to_array()];
                let half = |start: usize| Self::from_array(from_fn(|i| both[i % 2][start + i / 2]));
                (half(0), half($count / 2))
            }
            #[inline(always)]
            fn unzip(a: Self, b: Self) -> (Self, Self) {
                let both = [a.to_array(), b.to_array()];
                let half = |start: usize| Self::from_array(from_fn(|i| both[2 * i / $count][(2 * i + start) % $count]));
                (half(0), half(1))
            }
        }
    };
}

lanes!(f32x4, f32, 4);
lanes!(f64x2, f64, 2);

impl Words for u64x8 {
    #[inline(always)]
    fn splat(word: u64) -> Self {
        u64x8::splat(word)
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }
    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        self << bits
    }
    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        self >> bits
    }
    fn products(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.to_array(), other.to_array());
        let products: [u128; 8] = from_fn(|i| <Self as Words>::product(a[i], b[i]));
        [0, 64].map(|shift| Self::from_array(products.map(|product| (product >> shift) as u64)))
    }
    #[inline(always)]
    fn halves(products: [Self; 2]) -> [Self; 2] {
        products
    }

    /// Integer products of every fifth bit: at most 13 terms meet, so their carries stay in the four-bit gaps.
    fn product(a: u64, b: u64) -> u128 {
        const EVERY_FIFTH: u128 = 0x2108_4210_8421_0842_1084_2108_4210_8421;
        let comb = |word: u64| -> [u128; 5] { from_fn(|i| u128::from(word & (EVERY_FIFTH << i) as u64)) };
        let (a, b) = (comb(a), comb(b));
        (0..5)
            .fold(0, |result, k| result | (0..5).fold(0, |sum, i| sum ^ (a[i] * b[(k + 5 - i) % 5])) & EVERY_FIFTH << k)
    }
}
