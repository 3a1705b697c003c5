//! What a ring hands over to have its matrices in planes.

use super::ring::PlaneRing;

/// What is to be done with a matrix, which decides the layout that is the faster.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    Hessenberg,
    Berkowitz,
    Elimination,
}

/// The planes of a ring `R` with the elements `E`, and the conversions between the two. It cannot be named outside this crate.
pub struct InPlanes<R, E> {
    pub(crate) ring: PlaneRing,
    /// Writes the codes of the digits of an element to a list of zeros, one for each digit of the ring.
    pub(crate) codes: fn(&R, &E, &mut [u64]),
    /// The element whose digits have these codes.
    pub(crate) series: fn(&R, &[u64]) -> E,
    /// The ring of the same backend and field with another precision, for dot products of up to so many terms.
    pub(crate) with_precision: fn(&R, usize, usize) -> R,
}

impl<R, E> InPlanes<R, E> {
    /// Writes the entry of an element over zeros.
    #[inline]
    pub(crate) fn write_entry(&self, ring: &R, element: &E, entry: &mut [u64]) {
        (self.codes)(ring, element, &mut entry[..self.ring.shape.precision]);
        self.ring.spread_codes(entry);
    }

    pub(crate) fn element(&self, ring: &R, entry: &[u64]) -> E {
        (self.series)(ring, &self.ring.codes(entry))
    }
}
