//! Between numbers at a place and the elements of a [`NativeRing`].

use super::series::check_unpacked;
use super::{Place, Series};
use crate::backend::native::{NativeRing, NativeSeries};
use crate::error::{Result, refuse};
use crate::field::same_field;
use crate::series::SeriesRing;

impl NativeRing {
    /// The element as a number at the place, with the ring's precision. That prints, and tracks its precision from then on.
    /// The time is linear.
    ///
    /// ```
    /// use tmotive::{FiniteField, NativeRing, Place, SeriesRing};
    /// let f3 = FiniteField::new(3)?;
    /// let ring = NativeRing::new(&f3, 5)?;
    /// let cube = ring.pow(&ring.series(&[1, 1]), 3);
    /// assert_eq!(ring.to_number(&cube, &Place::infinity(&f3)?)?.to_string(), "1 + u^3 + O(u^5)");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the ring is not over the residue field of the place.
    pub fn to_number(&self, element: &NativeSeries, place: &Place) -> Result<Series> {
        self.check_place(place)?;
        Ok(Series::from_packed(
            place,
            self.valuation(element) as i64,
            self.packed_digits(element),
            self.precision() as i64,
        ))
    }

    /// The element with the digits of the number. The time is linear.
    ///
    /// # Errors
    /// If the ring is not over the residue field of its place, or the number has a pole or a lower precision than the ring.
    pub fn of_number(&self, number: &Series) -> Result<NativeSeries> {
        self.check_place(number.place())?;
        if number.valuation() < 0 || number.precision() < self.precision() as i64 {
            refuse!(InvalidArgument, "the number must have no pole, and be known modulo u^{}", self.precision());
        }
        check_unpacked(number.len())?;
        Ok(self.shift_up(self.series(&number.codes()), number.valuation() as usize))
    }

    fn check_place(&self, place: &Place) -> Result<()> {
        if place.codes_per_digit() > 1 {
            refuse!(InvalidArgument, "the residue field of this place is too large for a ring of codes");
        }
        same_field(self.field(), place.residue_field())
    }
}
