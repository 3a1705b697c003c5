//! The block transform of odd characteristic, assembled from its kernels.

use super::super::blocks::{Pair, Transform};
use super::super::buffer::{Buffer, LINE_BYTES, Line};
use super::super::cpu::Cpu;
use super::super::lanes::{FloatKernel, Lanes, run_floats};
use super::embedding::Embedding;
use super::fft::{self, Complex};
use super::layout::Layout;
use super::packing::{self, Target};
use super::planes::Planes;
use bytemuck::cast_slice_mut;
use std::ops::Range;

pub(super) struct ComplexTransform<'a> {
    pub cpu: Cpu,
    pub layout: &'a Layout,
    pub embedding: &'a Embedding,
    pub p: u64,
    /// The degree of the field.
    pub planes: usize,
}

impl Transform for ComplexTransform<'_> {
    type Series = Planes;
    type Sum = Planes;

    fn block_len(&self) -> usize {
        self.layout.block_len
    }

    fn lines(&self) -> usize {
        self.embedding.planes * self.block_len() * 2 * self.layout.float.bytes() / LINE_BYTES
    }

    fn capacity(&self) -> usize {
        self.layout.capacity
    }

    fn support(&self, series: &Planes) -> Range<usize> {
        series.support()
    }

    fn forward(&self, series: &Planes, window: Range<usize>, spectrum: &mut [Line]) {
        let (len, part) = (self.block_len(), series.clip(&window));
        let (residues, stride) = series.starting_at(part.start);
        if part.len() == len {
            return run_floats(self.cpu, self.layout.float, Forward { transform: self, residues, stride, spectrum });
        }
        let mut padded = Buffer::dirty((2 * self.planes * len).div_ceil(LINE_BYTES));
        let padded: &mut [i16] = cast_slice_mut(&mut padded);
        padded.fill(0);
        for plane in 0..self.planes {
            padded[plane * len + part.start - window.start..][..part.len()]
                .copy_from_slice(&residues[plane * stride..][..part.len()]);
        }
        run_floats(self.cpu, self.layout.float, Forward { transform: self, residues: padded, stride: len, spectrum });
    }

    fn pointwise(&self, sum: &mut [Line], pairs: &[Pair], offset: usize) {
        run_floats(self.cpu, self.layout.float, Pointwise { sum, pairs, offset });
    }

    fn start(&self, blocks: Range<usize>) -> Planes {
        Planes::zeros(self.planes, blocks.start * self.block_len()..blocks.end * self.block_len())
    }

    fn add_inverse(&self, spectrum: &mut [Line], sum: &mut Planes, block: usize) {
        let halves = if sum.support().end > (block + 1) * self.block_len() { 2 } else { 1 };
        let (residues, stride) = sum.starting_at_mut(block * self.block_len());
        let target = Target { residues, stride, p: self.p, halves };
        run_floats(self.cpu, self.layout.float, Inverse { transform: self, spectrum, target });
    }

    fn finish(&self, sum: Planes, precision: usize) -> Planes {
        sum.normalized(0..precision)
    }
}

struct Forward<'a> {
    transform: &'a ComplexTransform<'a>,
    residues: &'a [i16],
    stride: usize,
    spectrum: &'a mut [Line],
}

impl FloatKernel for Forward<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let images: &mut [Complex<L>] = cast_slice_mut(self.spectrum);
        packing::pack(self.transform.embedding, self.residues, self.stride, images);
        for image in images.chunks_mut(self.transform.layout.block_len / L::COUNT) {
            fft::transform::<L, false>(image, self.transform.layout.twiddles);
        }
    }
}

struct Inverse<'a> {
    transform: &'a ComplexTransform<'a>,
    spectrum: &'a mut [Line],
    target: Target<'a>,
}

impl FloatKernel for Inverse<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let images: &mut [Complex<L>] = cast_slice_mut(self.spectrum);
        for image in images.chunks_mut(self.transform.layout.block_len / L::COUNT) {
            fft::transform::<L, true>(image, self.transform.layout.twiddles);
        }
        packing::unpack(self.transform.embedding, images, self.target);
    }
}

struct Pointwise<'a> {
    sum: &'a mut [Line],
    pairs: &'a [Pair<'a>],
    offset: usize,
}

impl FloatKernel for Pointwise<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        fft::pointwise::<L>(self.sum, self.pairs, self.offset);
    }
}
