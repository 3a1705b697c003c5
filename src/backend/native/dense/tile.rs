//! The words of one tile of rows.

use super::packing::Words;
use crate::dense::TILE;
use crate::resources::memory;
use std::ops::Range;

/// A **layer** is one limb of one plane.
pub(super) struct Tile {
    /// The groups that it keeps.
    groups: Range<usize>,
    /// By layer, and then by group.
    words: Vec<Words>,
    /// For each layer, groups outside which it is zero.
    supports: Vec<Range<usize>>,
}

/// The least range that holds both, where an empty one holds nothing.
#[inline(always)]
pub(super) fn hull(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b.clone(),
        (_, true) => a.clone(),
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

impl Tile {
    pub fn new(layers: usize, groups: Range<usize>) -> Self {
        Self { words: memory::filled(Words([0; TILE]), layers * groups.len()), supports: vec![0..0; layers], groups }
    }

    #[inline(always)]
    pub fn support(&self, layer: usize) -> Range<usize> {
        self.supports[layer].clone()
    }

    #[inline(always)]
    pub fn words(&self, layer: usize, groups: Range<usize>) -> &[Words] {
        &self.words[layer * self.groups.len() + groups.start - self.groups.start..][..groups.len()]
    }

    /// Whoever writes anything but zero to them must `include` them.
    #[inline(always)]
    pub fn words_mut(&mut self, layer: usize, groups: Range<usize>) -> &mut [Words] {
        &mut self.words[layer * self.groups.len() + groups.start - self.groups.start..][..groups.len()]
    }

    /// Notes that the layer may be other than zero in these groups.
    #[inline(always)]
    pub fn include(&mut self, layer: usize, groups: Range<usize>) {
        self.supports[layer] = hull(&self.supports[layer], &groups);
    }
}
