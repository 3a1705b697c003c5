//! ζ(1) over F_3 to as many digits as the argument says, checked against Carlitz's sum Σ 1/ℓ_n.

use std::time::Instant;
use tmotive::{FiniteField, Motive, Place};

/// With ℓ_n = Π_(i≤n) (t − t^(3^i)), each term is the one before times −u^(3^n)/(1 − u^(3^n − 1)).
///
/// A byte holds a digit of the term, plus 4 times that of the sum.
fn carlitz_sum(precision: usize) -> impl Iterator<Item = u64> {
    let mut digits = vec![0u8; precision];
    digits[0] = 1 + 4;
    let mut power = 3;
    while power < precision {
        for i in (0..precision).rev() {
            let shifted = if i < power { 0 } else { digits[i - power] % 4 };
            digits[i] = shifted + digits[i] / 4 * 4;
        }
        for i in power..precision {
            let term = (3 - digits[i] % 4 + digits[i + 1 - power] % 4) % 3;
            digits[i] = term + (digits[i] / 4 + term) % 3 * 4;
        }
        power *= 3;
    }
    digits.into_iter().map(|digit| u64::from(digit / 4))
}

fn main() -> tmotive::Result<()> {
    let precision = std::env::args().nth(1).map_or(100_000, |text| text.parse().expect("a number of digits"));
    let f3 = FiniteField::new(3)?;
    let start = Instant::now();
    let zeta = Motive::parse(&f3, "dual(carlitz)")?.special_value(&Place::infinity(&f3)?, precision)?;
    println!("{precision} digits in {:.2?}", start.elapsed());
    let digits = zeta.value().iter_digits().chain(std::iter::repeat(0)).take(precision);
    assert!(digits.eq(carlitz_sum(precision)));
    println!("They are those of Carlitz's sum.");
    Ok(())
}
