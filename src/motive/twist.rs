//! Twists, which are integers of any size.

use crate::error::Result;
use crate::limits::{self, MAX_INTEGER_DIGITS};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// The twist, unless it has too many digits.
pub(super) fn checked_twist(twist: BigInt) -> Result<BigInt> {
    let digits = (twist.bits() as f64 * std::f64::consts::LOG10_2).floor();
    limits::check("the number of digits in the twist", digits, MAX_INTEGER_DIGITS)?;
    Ok(twist)
}

/// |n| as a float, for estimates. It is finite, so that its product with zero is zero.
pub(crate) fn magnitude(n: &BigInt) -> f64 {
    n.to_f64().map_or(f64::MAX, f64::abs).min(f64::MAX)
}
