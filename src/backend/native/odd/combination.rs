//! Sums of shifted scalar multiples, and quotients by sparse series, tile by tile.
//!
//! A scalar acts on the planes by a matrix over F_p, so each plane of a sum is a sum of shifted planes times residues.

use super::OddRing;
use super::planes::Planes;
use super::sums::{Piece, Summer};
use crate::backend::runs::{Lists, fill_by_runs};
use crate::field::{Field, FiniteField, digits_of};
use crate::series::Multiple;
use smallvec::SmallVec;

/// An entry of the matrix of a scalar.
struct Action {
    target: usize,
    source: usize,
    factor: i16,
}

impl OddRing {
    /// The entries of the matrix of a scalar that are not zero.
    fn actions(&self, field: &FiniteField, scalar: u64) -> SmallVec<[Action; 4]> {
        let mut actions = SmallVec::new();
        let presentation = &self.lifting.presentation;
        for source in 0..if scalar == 0 { 0 } else { self.planes } {
            if scalar < self.p {
                actions.push(Action { target: source, source, factor: self.balanced(scalar) });
                continue;
            }
            let image = field.mul(&scalar, &presentation.code(self.p.pow(source as u32)));
            for (target, digit) in digits_of(presentation.power_code(image), self.p).take(self.planes).enumerate() {
                actions.extend((digit != 0).then(|| Action { target, source, factor: self.balanced(digit) }));
            }
        }
        actions
    }

    /// factor·u^shift times a plane of the series, without the words of zeros at its ends.
    fn piece<'a>(&self, series: &'a Planes, plane: usize, shift: usize, factor: i16) -> Piece<'a> {
        let layers = self.encoding.layers();
        let skipped = series.support().start * self.encoding.bits() / 64;
        let layers = [plane * layers, (plane + 1) * layers - 1].map(|index| &series.terms_of(index)[skipped..]);
        Piece { layers, start: shift + self.encoding.terms(skipped), factor }
    }

    pub fn combinations<'a>(
        &self,
        field: &FiniteField,
        rows: impl Iterator<Item = impl Iterator<Item = Multiple<'a, u64, Planes>>>,
        threads: usize,
    ) -> Vec<Planes> {
        let mut sums = Vec::new();
        // For each sum and each of its planes.
        let mut pieces: Vec<Vec<Piece>> = Vec::new();
        for row in rows {
            let first = pieces.len();
            pieces.resize_with(first + self.planes, || Vec::with_capacity(row.size_hint().0));
            let mut end = 0;
            for term in row {
                let support = term.series.support();
                if support.is_empty() || support.start.saturating_add(term.shift) >= self.precision {
                    continue;
                }
                end = end.max(support.end + term.shift);
                for Action { target, source, factor } in self.actions(field, term.scalar) {
                    pieces[first + target].push(self.piece(term.series, source, term.shift, factor));
                }
            }
            sums.push(self.dirty(end.min(self.precision)));
        }
        let tile_words = Summer::tile_words(self.encoding);
        let layers: Lists<_> = sums.iter_mut().flat_map(Planes::layers_mut).collect();
        let terms = self.encoding.layers() * pieces.iter().map(Vec::len).sum::<usize>();
        fill_by_runs(threads, layers, tile_words, terms, &|first, layers| {
            let mut summer = Summer::new(self.cpu, self.p);
            let longest = layers.iter().map(|layer| layer.len()).max().unwrap_or(0);
            for start in (first..first + longest).step_by(tile_words) {
                for (plane, pieces) in layers.chunks_mut(self.encoding.layers()).zip(&pieces) {
                    if !plane[0].is_empty() {
                        summer.set(&mut split_tile(plane, tile_words)[..plane.len()], start, pieces);
                    }
                }
            }
        });
        sums.into_iter().map(Planes::normalized).collect()
    }

    /// The least exponent that `sparse_quotient` takes.
    pub fn min_stride(&self) -> usize {
        self.encoding.terms(Summer::tile_words(self.encoding)) / 4
    }

    /// a/(1 + Σ c·u^n) over the terms (n, c), by x = a − Σ c·u^n·x in tiles that are no longer than the least n.
    pub fn sparse_quotient(&self, field: &FiniteField, a: &Planes, terms: &[(usize, u64)]) -> Planes {
        let mut actions = Vec::new();
        for (exponent, c) in terms {
            actions.extend(self.actions(field, field.neg(c)).into_iter().map(|action| (*exponent, action)));
        }
        let layers = self.encoding.layers();
        let tile_words = (terms[0].0 * self.encoding.bits() / 512 * 8).min(Summer::tile_words(self.encoding));
        let mut summer = Summer::new(self.cpu, self.p);
        let mut quotient = self.dirty(self.precision);
        for start in (0..self.encoding.words(self.precision)).step_by(tile_words) {
            let (known, mut rest): (SmallVec<[&[u64]; 8]>, Lists<_>) = quotient
                .layers_mut()
                .map(|layer| layer.split_at_mut(start))
                .map(|(known, rest)| (&*known, rest))
                .unzip();
            for (plane, rest) in rest.chunks_mut(layers).enumerate() {
                let mut pieces = SmallVec::<[Piece; 8]>::new();
                pieces.push(self.piece(a, plane, 0, 1));
                for &(start, Action { source, factor, .. }) in
                    actions.iter().filter(|(_, action)| action.target == plane)
                {
                    pieces.push(Piece {
                        layers: [known[source * layers], known[(source + 1) * layers - 1]],
                        start,
                        factor,
                    });
                }
                summer.set(&mut split_tile(rest, tile_words)[..layers], start, &pieces);
            }
        }
        quotient.normalized()
    }
}

/// Takes the first words off each layer of a plane.
fn split_tile<'a>(layers: &mut [&'a mut [u64]], words: usize) -> [&'a mut [u64]; 2] {
    let mut tile = [Default::default(), Default::default()];
    for (part, layer) in tile.iter_mut().zip(layers) {
        *part = layer.split_off_mut(..words.min(layer.len())).expect("the part is within the layer");
    }
    tile
}
