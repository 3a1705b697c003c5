//! The trait of finite fields, and the helpers on powers and digits that it rests on.

/// A finite field of degree k over its prime field F_p, with a fixed basis that starts with 1.
///
/// The methods take elements that this field made. Other values give meaningless results, or a panic.
///
/// ```
/// use tmotive::{Field, FiniteField};
/// let f9 = FiniteField::new(9)?;
/// let z = f9.element(&[0, 1]);
/// assert_eq!(f9.digits(&f9.mul(&z, &z)), [1, 1]); // z² = 1 + z
/// # Ok::<(), tmotive::Error>(())
/// ```
pub trait Field: Clone + Send + Sync {
    /// An element. Equal elements compare equal.
    type Element: Clone + PartialEq + std::fmt::Debug + Send + Sync;

    /// The prime p.
    fn characteristic(&self) -> u64;

    /// The degree k over F_p.
    fn degree(&self) -> usize;

    /// The element with these coordinates, taken mod p. Missing ones are zero, and those past k are ignored.
    fn element(&self, digits: &[u64]) -> Self::Element;

    /// The k coordinates of `a`, each below p.
    fn digits(&self, a: &Self::Element) -> Vec<u64>;

    /// a + b.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// −a.
    fn neg(&self, a: &Self::Element) -> Self::Element;

    /// a·b.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// 1/a, or `None` for zero.
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element>;

    /// The element whose coordinates are the digits of `code` in base p. The code must be below p^k.
    fn of_code(&self, code: u64) -> Self::Element {
        let p = self.characteristic();
        let count = code.checked_ilog(p).map_or(0, |log| log as usize + 1);
        self.element(&digits_of(code, p).take(count).collect::<Vec<_>>())
    }

    /// Zero.
    fn zero(&self) -> Self::Element {
        self.element(&[])
    }

    /// One.
    fn one(&self) -> Self::Element {
        self.element(&[1])
    }

    /// Whether `a` is zero.
    fn is_zero(&self, a: &Self::Element) -> bool {
        *a == self.zero()
    }

    /// a − b.
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.neg(b))
    }

    /// a^exponent, in at most 2·log₂(exponent) + 2 products.
    fn pow(&self, a: &Self::Element, exponent: u64) -> Self::Element {
        power(self.one(), a, exponent, |x, y| self.mul(x, y))
    }

    /// Adds factor·source\[i\] to target\[i\], as far as both slices go. Polynomial arithmetic is built on it.
    fn add_multiple(&self, target: &mut [Self::Element], source: &[Self::Element], factor: &Self::Element) {
        for (sum, term) in target.iter_mut().zip(source) {
            *sum = self.add(sum, &self.mul(term, factor));
        }
    }
}

/// Square and multiply, in any monoid.
pub(crate) fn power<T: Clone>(one: T, base: &T, exponent: u64, mul: impl Fn(&T, &T) -> T) -> T {
    if exponent == 0 {
        return one;
    }
    (0..exponent.ilog2()).rev().fold(base.clone(), |result, bit| {
        let square = mul(&result, &result);
        if exponent >> bit & 1 == 1 { mul(&square, base) } else { square }
    })
}

/// The digits of `number` in `base`, least significant first, and then zeros without end.
pub(crate) fn digits_of(mut number: u64, base: u64) -> impl Iterator<Item = u64> {
    std::iter::repeat_with(move || {
        let digit = number % base;
        number /= base;
        digit
    })
}

/// The number with these digits, least significant first.
pub(crate) fn number_from(digits: &[u64], base: u64) -> u64 {
    digits.iter().rev().fold(0, |number, digit| number * base + digit)
}
