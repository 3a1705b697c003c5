//! Shifted strings of bits, and their sums over F_2 and F_3.
//!
//! A digit has one bit in each of its **layers**. Over F_2 there is one layer. Over F_3 the first has the digits that are 1, and
//! the second those that are −1, so a negation only swaps them.

use super::lanes::Bitwise;

/// The sums of the digits in each position.
#[inline(always)]
pub(super) fn add_digits<B: Bitwise, const LAYERS: usize>(a: [B; LAYERS], b: [B; LAYERS]) -> [B; LAYERS] {
    let mut sum = a;
    if let ([plus, minus], &[b_plus, b_minus]) = (&mut sum[..], &b[..]) {
        // The formula is that of Harrison, Page and Smart.
        let differ = plus.or(b_minus).xor(minus.or(b_plus));
        (*plus, *minus) = (minus.or(b_minus).xor(differ), plus.or(b_plus).xor(differ));
    } else {
        sum[0] = a[0].xor(b[0]);
    }
    sum
}

/// Sets `target` to the bits of `source`, moved up by `shift`, which may be negative. Zeros come in at both ends.
pub(super) fn copy(target: &mut [u64], source: &[u64], shift: isize) {
    // Word j of the target is made of the words j − offset and j − offset − 1 of the source.
    let offset = shift.div_euclid(64);
    let bits = shift.rem_euclid(64) as u32;
    let (zeros, target) = target.split_at_mut(target.len().min(offset.max(0) as usize));
    zeros.fill(0);
    let (skipped, source) = source.split_at(source.len().min((-offset).max(0) as usize));
    let Some((first, rest)) = target.split_first_mut() else { return };
    let lower = if skipped.len() as isize == -offset { skipped.last() } else { None };
    *first = source.first().unwrap_or(&0).shifted_up(*lower.unwrap_or(&0), bits);
    let (inner, rest) = rest.split_at_mut(rest.len().min(source.len().saturating_sub(1)));
    for (word, pair) in inner.iter_mut().zip(source.windows(2)) {
        *word = pair[1].shifted_up(pair[0], bits);
    }
    if let Some((last, zeros)) = rest.split_first_mut() {
        *last = 0.shifted_up(*source.last().unwrap_or(&0), bits);
        zeros.fill(0);
    }
}

/// A polynomial times x^shift. Its layers have one length.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a, const LAYERS: usize> {
    pub layers: [&'a [u64]; LAYERS],
    pub shift: usize,
}

/// The words of a sum from word `start` on.
pub(super) struct Tile<'a, const LAYERS: usize> {
    layers: [&'a mut [u64]; LAYERS],
    start: usize,
    /// Whether the sum is still zero, and the words hold anything.
    is_dirty: bool,
}

impl<'a, const LAYERS: usize> Tile<'a, LAYERS> {
    /// Zero, whatever the words hold. They hold the sum after `finish`.
    #[inline(always)]
    pub fn new(layers: [&'a mut [u64]; LAYERS], start: usize) -> Self {
        Self { layers, start, is_dirty: true }
    }

    #[inline(always)]
    pub fn finish(&mut self) {
        if std::mem::take(&mut self.is_dirty) {
            for layer in &mut self.layers {
                layer.fill(0);
            }
        }
    }

    /// Adds the part of the piece that falls on the tile.
    #[inline(always)]
    pub fn add<B: Bitwise>(&mut self, piece: Piece<LAYERS>) {
        let offset = piece.shift / 64;
        let bits = (piece.shift % 64) as u32;
        let len = piece.layers[0].len();
        let tile_len = self.layers[0].len();
        // Word j of the shifted piece is made of the words j and j − 1 of the piece, for 0 ≤ j ≤ len.
        let mut j = self.start.saturating_sub(offset);
        let end = (self.start + tile_len).saturating_sub(offset).min(len + usize::from(bits > 0));
        if j >= end {
            return;
        }
        if end - j < tile_len {
            self.finish();
        }
        while j < end {
            // Where both words exist, whole vectors are taken.
            let whole = if j == 0 { 0 } else { end.min(len).saturating_sub(j) / B::WORDS * B::WORDS };
            if whole > 0 {
                self.add_vectors::<B>(j + offset - self.start, piece, j, whole);
                j += whole;
                continue;
            }
            let mut term = [0; LAYERS];
            for (word, layer) in term.iter_mut().zip(piece.layers) {
                *word = layer.get(j).unwrap_or(&0).shifted_up(*layer.get(j.wrapping_sub(1)).unwrap_or(&0), bits);
            }
            add_at(&mut self.layers, j + offset - self.start, term, self.is_dirty);
            j += 1;
        }
        self.is_dirty = false;
    }

    /// Adds `len` words of the shifted piece from word `first` on, to those of the tile from `position` on.
    #[inline(always)]
    fn add_vectors<B: Bitwise>(&mut self, position: usize, piece: Piece<LAYERS>, first: usize, len: usize) {
        let bits = (piece.shift % 64) as u32;
        let mut sums = self.layers.each_mut().map(
            #[inline(always)]
            |layer| &mut layer[position..][..len],
        );
        let mut words = piece.layers;
        let mut lower = piece.layers;
        for i in 0..LAYERS {
            words[i] = &words[i][first..][..len];
            lower[i] = &lower[i][first - 1..][..len];
        }
        let mut at = 0;
        while at + B::WORDS <= len {
            let mut term = [B::zeroed(); LAYERS];
            for i in 0..LAYERS {
                term[i] = B::load_words(&words[i][at..]);
                if bits > 0 {
                    term[i] = term[i].shifted_up(B::load_words(&lower[i][at..]), bits);
                }
            }
            add_at(&mut sums, at, term, self.is_dirty);
            at += B::WORDS;
        }
    }
}

#[inline(always)]
fn add_at<B: Bitwise, const LAYERS: usize>(
    sums: &mut [&mut [u64]; LAYERS],
    at: usize,
    term: [B; LAYERS],
    is_dirty: bool,
) {
    let mut sum = term;
    if !is_dirty {
        for i in 0..LAYERS {
            sum[i] = B::load_words(&sums[i][at..]);
        }
        sum = add_digits(sum, term);
    }
    for i in 0..LAYERS {
        sum[i].store_words(&mut sums[i][at..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded::config(2000))]

        #[test]
        fn a_copy_moves_each_bit(source in prop::collection::vec(any::<u64>(), 0..5), len in 0..6usize, shift in -400..400isize) {
            let bit = |words: &[u64], position: isize| words.get(position.div_euclid(64) as usize).map_or(0, |word| word >> position.rem_euclid(64) & 1);
            let mut target = vec![!0; len];
            copy(&mut target, &source, shift);
            prop_assert!((0..64 * len as isize).all(|position| bit(&target, position) == bit(&source, position - shift)));
        }
    }
}
