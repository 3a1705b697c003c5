//! Sums and products in one column of residue fields after the other.

use super::super::lanes::{LaneKernel, Lanes};
use super::super::shifts::add_digits;
use crate::backend::storage::Line;
use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

/// The words of an element: for each column, and in it for each power of z, the coordinates of the first `len` powers of a.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    pub lines: &'a [Line],
    pub len: usize,
}

impl<'a> Operand<'a> {
    /// The coordinates for one column and one power of z.
    #[inline(always)]
    fn row<V: Pod>(self, index: usize) -> &'a [V] {
        &cast_slice(self.lines)[index * self.len..][..self.len]
    }
}

/// What the kernels know of the fields. With q = p^e, `width` is e.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub p: u64,
    pub width: usize,
    pub degree: usize,
    pub columns: usize,
}

/// The arithmetic of F_p, on one coordinate of a column.
trait Digits: Copy {
    type Vector: Pod;

    /// The residue in every lane.
    fn splat(self, residue: u64) -> Self::Vector;
    /// sum + a·b, where a and b are reduced.
    fn add_product(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn reduced(self, sum: Self::Vector) -> Self::Vector {
        sum
    }
}

#[inline(always)]
fn repeated<L: Lanes>(word: u64) -> L {
    L::load_words(&[word; 8])
}

/// Over F_2 and F_3, with a vector for each layer.
#[derive(Clone, Copy)]
struct InBits<L, const LAYERS: usize>(std::marker::PhantomData<L>);

impl<L: Lanes, const LAYERS: usize> Digits for InBits<L, LAYERS> {
    type Vector = [L; LAYERS];

    #[inline(always)]
    fn splat(self, residue: u64) -> [L; LAYERS] {
        let mut layers = [L::zeroed(); LAYERS];
        if residue > 0 {
            layers[residue as usize - 1] = repeated(u64::MAX);
        }
        layers
    }

    #[inline(always)]
    fn add_product(self, sum: [L; LAYERS], a: [L; LAYERS], b: [L; LAYERS]) -> [L; LAYERS] {
        let mut product = [a[0].and(b[0]); LAYERS];
        if let ([plus, minus], &[a_plus, a_minus], &[b_plus, b_minus]) = (&mut product[..], &a[..], &b[..]) {
            *plus = plus.or(a_minus.and(b_minus));
            *minus = a_plus.and(b_minus).or(a_minus.and(b_plus));
        }
        add_digits(sum, product)
    }
}

/// A coordinate in 16 bits spans this many vectors. The sums of a product are short, and these share the work of their loops.
pub(super) const SHORT_VECTORS: usize = 4;

/// For a prime below 2^8, in unsigned 16 bits. They hold a residue and a product of two.
#[derive(Clone, Copy)]
struct InShorts<L> {
    p: L,
    /// ⌊2^16/p⌋.
    reciprocal: L,
    /// Whether a whole sum fits, so that it is reduced only at its end.
    has_room: bool,
}

#[inline(always)]
fn shorts<L: Lanes>(short: u64) -> L {
    repeated(short * 0x0001_0001_0001_0001)
}

impl<L: Lanes> InShorts<L> {
    #[inline(always)]
    fn new(p: u64, products: usize) -> Self {
        let has_room = products as u64 * (p - 1).pow(2) <= u16::MAX.into();
        Self { p: shorts(p), reciprocal: shorts(0x10000 / p), has_room }
    }
}

impl<L: Lanes> Digits for InShorts<L> {
    type Vector = [L; SHORT_VECTORS];

    #[inline(always)]
    fn splat(self, residue: u64) -> Self::Vector {
        [shorts(residue); SHORT_VECTORS]
    }

    #[inline(always)]
    fn add_product(self, mut sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        for i in 0..SHORT_VECTORS {
            sum[i] = sum[i].add_short_products(a[i], b[i]);
        }
        if self.has_room { sum } else { self.reduced(sum) }
    }

    #[inline(always)]
    fn reduced(self, mut sum: Self::Vector) -> Self::Vector {
        for vector in &mut sum {
            *vector = vector.short_remainders(self.p, self.reciprocal);
        }
        sum
    }
}

/// Runs a method of a kernel with the digits of its prime. No sum has more than `products` terms.
macro_rules! with_digits {
    ($kernel:ident.$method:ident::<$lanes:ty>, $products:expr) => {
        match $kernel.shape.p {
            2 => $kernel.$method(InBits::<$lanes, 1>(std::marker::PhantomData)),
            3 => $kernel.$method(InBits::<$lanes, 2>(std::marker::PhantomData)),
            p => {
                let digits = InShorts::<$lanes>::new(p, $products);
                $kernel.$method(digits)
            }
        }
    };
}

/// Sets `sum`, which has the length of the longer term, to x + factor·y.
pub(super) struct PlusMultiple<'a> {
    pub shape: Shape,
    pub sum: &'a mut [Line],
    pub terms: [Operand<'a>; 2],
    pub factor: u64,
}

impl LaneKernel for PlusMultiple<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        with_digits!(self.run_with::<L>, 1)
    }
}

impl PlusMultiple<'_> {
    #[inline(always)]
    fn run_with<D: Digits>(self, digits: D) {
        let [x, y] = self.terms;
        let factor = digits.splat(self.factor);
        let rows = self.shape.columns * self.shape.width;
        for (index, sums) in cast_slice_mut(self.sum).chunks_exact_mut(x.len.max(y.len)).take(rows).enumerate() {
            let (x, y) = (x.row(index), y.row(index));
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum = if i < x.len() { x[i] } else { Zeroable::zeroed() };
                if i < y.len() {
                    *sum = digits.reduced(digits.add_product(*sum, factor, y[i]));
                }
            }
        }
    }
}

/// Sets `result` to Σ x·y over the pairs. Before it is reduced by v, that has `len` powers of a.
pub(super) struct Dot<'a> {
    pub shape: Shape,
    pub pairs: &'a [[Operand<'a>; 2]],
    pub len: usize,
    /// a^d, in the lower powers of a.
    pub top_of_a: Operand<'a>,
    /// z^e, in the lower powers of z.
    pub top_of_z: &'a [u64],
    /// Room for the quotient by v in one column, and for the 2·e − 1 powers of z in one coefficient.
    pub scratch: &'a mut [Line],
    pub result: &'a mut [Line],
}

impl LaneKernel for Dot<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        // A sum gets at most d·e products from each pair and from the reduction by v, and fewer than e from that in z.
        with_digits!(self.run_with::<L>, ((self.pairs.len() + 1) * self.shape.degree + 1) * self.shape.width)
    }
}

impl Dot<'_> {
    /// Each coefficient is summed in registers, from the top down. One of a^(d+i) is that of a^i in the quotient by v, and so
    /// comes back in the lower ones as a further pair, with a^d.
    #[inline(always)]
    fn run_with<D: Digits>(self, digits: D) {
        let Shape { width, degree, columns, .. } = self.shape;
        let kept = self.len.min(degree);
        let excess = self.len - kept;
        let (quotient, in_z) = cast_slice_mut::<_, D::Vector>(self.scratch).split_at_mut(width * excess);
        let result = cast_slice_mut::<_, D::Vector>(self.result);
        for first in (0..columns * width).step_by(width) {
            for k in (0..self.len).rev() {
                for power in (0..2 * width - 1).rev() {
                    let mut sum = Zeroable::zeroed();
                    for j in (power + 1).saturating_sub(width)..width.min(power + 1) {
                        for &[x, y] in self.pairs {
                            sum = plus_coefficient(digits, sum, x.row(first + j), y.row(first + power - j), k);
                        }
                        let known = &quotient[j * excess..][..excess];
                        sum = plus_coefficient(digits, sum, known, self.top_of_a.row(first + power - j), k);
                    }
                    // z^(e+i) is z^i times the lower powers that make z^e.
                    for i in (power + 1).saturating_sub(width)..(width - 1).min(power + 1) {
                        sum = digits.add_product(sum, in_z[width + i], digits.splat(self.top_of_z[power - i]));
                    }
                    match k.checked_sub(degree) {
                        _ if power >= width => in_z[power] = digits.reduced(sum),
                        Some(i) => quotient[power * excess + i] = digits.reduced(sum),
                        None => result[(first + power) * kept + k] = digits.reduced(sum),
                    }
                }
            }
        }
    }
}

/// sum + Σ x_i·y_(k−i).
#[inline(always)]
fn plus_coefficient<D: Digits>(digits: D, mut sum: D::Vector, x: &[D::Vector], y: &[D::Vector], k: usize) -> D::Vector {
    for i in (k + 1).saturating_sub(y.len())..x.len().min(k + 1) {
        sum = digits.add_product(sum, x[i], y[k - i]);
    }
    sum
}
