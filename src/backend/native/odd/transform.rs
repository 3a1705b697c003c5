//! The block transform of odd characteristic, assembled from its kernels.

use super::super::cpu::Cpu;
use super::super::lanes::{LaneKernel, Lanes, run_lanes};
use super::embedding::Embedding;
use super::encoding::Encoding;
use super::fft;
use super::layout::Layout;
use super::packing::{self, Window};
use super::planes::Planes;
use super::pointwise::Pointwise;
use super::tables::Tables;
use crate::backend::blocks::{Pair, Transform};
use crate::backend::storage::{LINE_BYTES, Line};
use crate::resources::cache::OnceBox;
use bytemuck::cast_slice_mut;
use std::ops::Range;
use std::sync::Arc;

pub(super) struct ComplexTransform<'a> {
    pub cpu: Cpu,
    pub layout: &'a Layout,
    /// It is filled by the first transform, so that a job can be sized and refused without the tables.
    pub tables: &'a OnceBox<Arc<Tables>>,
    pub embedding: &'a Embedding,
    pub p: u64,
    /// The degree of the field.
    pub planes: usize,
}

pub(super) struct Sum {
    /// Without storage until the first product arrives.
    series: Planes,
    len: usize,
    /// The terms that have been written. The others count as zero.
    known: usize,
}

impl ComplexTransform<'_> {
    #[inline(never)]
    fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Box::new(Tables::of(self.cpu, self.layout.folding)))
    }

    /// Whole groups of two vectors. Planes and blocks both have room for them.
    #[inline]
    fn padded(&self, len: usize) -> usize {
        (len + 2 * self.cpu.lanes() - 1) & !(2 * self.cpu.lanes() - 1)
    }
}

impl Transform for ComplexTransform<'_> {
    type Series = Planes;
    type Sum = Sum;

    #[inline]
    fn block_len(&self) -> usize {
        self.layout.folding.block_len
    }

    #[inline]
    fn lines(&self) -> usize {
        self.embedding.planes * self.layout.folding.period * size_of::<f64>() / LINE_BYTES
    }

    #[inline]
    fn capacity(&self) -> usize {
        self.layout.capacity
    }

    #[inline]
    fn support(&self, series: &Planes) -> Range<usize> {
        series.support()
    }

    /// The window starts at a block. It may be read a little further, which only changes terms past the precision.
    #[inline]
    fn forward(&self, series: &Planes, window: Range<usize>, spectrum: &mut [Line]) {
        let len = self.padded(window.end.min(series.support().end) - window.start);
        let source = Window { residues: series.residues(), start: window.start, len };
        run_lanes(self.cpu, Forward { transform: self, source, spectrum });
    }

    #[inline]
    fn pointwise(&self, sum: &mut [Line], pairs: &[Pair], offset: usize) {
        run_lanes(self.cpu, Pointwise { sum, pairs, offset });
    }

    #[inline]
    fn start(&self, len: usize) -> Sum {
        Sum { series: Planes::default(), len, known: 0 }
    }

    #[inline]
    fn add_inverse(&self, spectrum: &mut [Line], sum: &mut Sum, block: usize) {
        let start = block * self.block_len();
        let len = self.padded(self.layout.folding.span.min(sum.len - start));
        if sum.known == 0 {
            sum.series = Planes::dirty(Encoding::of(self.p), self.planes, sum.len);
        }
        sum.series.clear(sum.known..start);
        let target = Window { residues: sum.series.residues_mut(), start, len };
        run_lanes(self.cpu, Inverse { transform: self, spectrum, target, known: sum.known.saturating_sub(start) });
        sum.known = sum.known.max(start + len);
    }

    #[inline]
    fn finish(&self, mut sum: Sum, _: usize) -> Planes {
        sum.series.clear(sum.known..sum.len);
        sum.series.normalized()
    }
}

struct Forward<'a> {
    transform: &'a ComplexTransform<'a>,
    source: Window<&'a [u64]>,
    spectrum: &'a mut [Line],
}

impl LaneKernel for Forward<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let layout = self.transform.layout;
        let tables = self.transform.tables();
        let embedding = self.transform.embedding;
        packing::pack::<L>(embedding, &tables.weights[0], self.source, cast_slice_mut(self.spectrum));
        let images = cast_slice_mut(self.spectrum);
        let len = layout.folding.period / 2 / L::COUNT;
        for plane in 0..embedding.planes {
            fft::transform::<L, false>(&mut images[plane * len..][..len], &tables.twiddles);
        }
    }
}

struct Inverse<'a> {
    transform: &'a ComplexTransform<'a>,
    spectrum: &'a mut [Line],
    target: Window<&'a mut [u64]>,
    known: usize,
}

impl LaneKernel for Inverse<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let layout = self.transform.layout;
        let tables = self.transform.tables();
        let embedding = self.transform.embedding;
        let images = cast_slice_mut(self.spectrum);
        let len = layout.folding.period / 2 / L::COUNT;
        for plane in 0..embedding.planes {
            fft::transform::<L, true>(&mut images[plane * len..][..len], &tables.twiddles);
        }
        packing::unpack::<L>(
            embedding,
            &tables.weights[1],
            self.transform.p,
            cast_slice_mut(self.spectrum),
            self.target,
            self.known,
        );
    }
}
