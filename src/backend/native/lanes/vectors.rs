//! What a kernel may do with vectors, and the kernels themselves as values.

use bytemuck::Pod;

/// One word of 64 bits, or a vector of them.
pub(in crate::backend::native) trait Bitwise: Pod {
    const WORDS: usize = size_of::<Self>() / size_of::<u64>();

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// Each word moved up by fewer than 64 bits, and filled with the top bits of that in `lower`.
    fn shifted_up(self, lower: Self, bits: u32) -> Self;

    #[inline(always)]
    fn load_words(words: &[u64]) -> Self {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[..Self::WORDS]))
    }

    #[inline(always)]
    fn store_words(self, words: &mut [u64]) {
        bytemuck::cast_slice_mut(&mut words[..Self::WORDS]).copy_from_slice(bytemuck::bytes_of(&self));
    }
}

impl Bitwise for u64 {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self | other
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }
    #[inline(always)]
    fn shifted_up(self, lower: Self, bits: u32) -> Self {
        self << bits | lower >> 1 >> (63 - bits)
    }
}

/// For each four bits, their values as doubles.
static OF_BITS: [[f64; 4]; 16] = {
    let mut table = [[0.0; 4]; 16];
    let mut i = 0;
    while i < 64 {
        table[i / 4][i % 4] = ((i / 4) >> (i % 4) & 1) as f64;
        i += 1;
    }
    table
};

/// A vector of doubles. Methods that take a slice panic if it is too short.
pub(in crate::backend::native) trait Lanes: Bitwise {
    const COUNT: usize;

    fn splat(x: f64) -> Self;
    fn load_integers(values: &[i16]) -> Self;
    /// The lanes of both vectors must be integers that fit.
    fn store_integers(pair: [Self; 2], values: &mut [i16]);
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// self + a·b, rounded once or twice.
    fn add_product(self, a: Self, b: Self) -> Self;
    /// self − a·b, rounded once or twice.
    fn sub_product(self, a: Self, b: Self) -> Self;
    /// The nearest integer, for lanes below 2^51.
    fn round(self) -> Self;
    /// Sends the lower half of each list to the first vector, and its upper half to the same lanes of the second.
    /// At level 0 the lists are `a` and `b`, and at each later level they are the halves that the one before left.
    fn split(a: Self, b: Self, level: usize) -> (Self, Self);
    /// The inverse of `split`.
    fn join(a: Self, b: Self, level: usize) -> (Self, Self);
    /// self + factor·terms, with the bits of both vectors read as 16-bit integers that wrap.
    fn add_short_multiple(self, terms: Self, factor: i16) -> Self;
    /// self + a·b, in the same 16-bit integers.
    fn add_short_products(self, a: Self, b: Self) -> Self;
    /// Each unsigned 16-bit integer modulo p, where `reciprocal` is ⌊2^16/p⌋.
    ///
    /// The quotient that this gives is right or one too low. In the first case a further subtraction wraps, and a minimum undoes it.
    fn short_remainders(self, p: Self, reciprocal: Self) -> Self;
    /// The first bytes, as the 16-bit integers that fill a vector.
    fn widened(bytes: &[i8]) -> Self;
    /// A bit for each lane that is below zero, from the lowest bit on.
    fn negative_lanes(self) -> u64;

    /// The lowest bits, as lanes of 0 and 1.
    #[inline(always)]
    fn of_bits(bits: u64) -> Self {
        Self::load(&OF_BITS[bits as usize % 16])
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..Self::COUNT]))
    }
}

/// Eight polynomials over F_2 of degree below 64.
pub(in crate::backend::native) trait Words: Pod {
    /// How many sums of `products` fit in half of the registers: 1, 2, 4 or 8.
    const SUMS_IN_REGISTERS: usize;

    fn splat(word: u64) -> Self;
    fn xor(self, other: Self) -> Self;
    fn shl(self, bits: u32) -> Self;
    fn shr(self, bits: u32) -> Self;
    /// The eight carry-less products, in a layout of the implementation's choice that commutes with `xor`.
    fn products(self, other: Self) -> [Self; 2];
    /// The low and the high words of `products`.
    fn halves(products: [Self; 2]) -> [Self; 2];
    /// One carry-less product.
    fn product(a: u64, b: u64) -> u128;

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[..8]))
    }
}

/// Below this, the residues modulo a prime are bytes that every kind of lanes can multiply.
pub(in crate::backend::native) const BYTE_PRIMES: u64 = 128;

/// A vector of 32-bit lanes, each of which sums the products of its own parts in two other vectors.
pub(in crate::backend::native) trait Integers: Pod {
    const COUNT: usize;

    fn splat(word: u32) -> Self;
    /// self XOR (a AND b).
    fn add_bit_products(self, a: Self, b: Self) -> Self;
    /// Adds the four products of bytes, which must be below `BYTE_PRIMES`.
    fn add_byte_products(self, a: Self, b: Self) -> Self;
    /// Adds to each half of a lane the two products of its bytes. The halves must stay below 2^15.
    fn add_byte_products_to_halves(self, a: Self, b: Self) -> Self;
    /// Adds the two products of signed shorts.
    fn add_short_products(self, a: Self, b: Self) -> Self;

    /// Adds to each lane both halves of its lane in `halves`, which must be below 2^15.
    #[inline(always)]
    fn add_halves(self, halves: Self) -> Self {
        self.add_short_products(halves, Self::splat(0x0001_0001))
    }
}

/// A kernel that ignores the lanes still has its loops vectorized with their instructions.
pub(in crate::backend::native) trait LaneKernel {
    fn run<L: Lanes>(self);
}

pub(in crate::backend::native) trait WordKernel {
    fn run<W: Words>(self);
}

pub(in crate::backend::native) trait IntegerKernel {
    fn run<I: Integers>(self);
}
