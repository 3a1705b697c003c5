//! ζ(1) over F_3 to as many digits as the argument says, checked against Carlitz's sum Σ 1/ℓ_n.

use std::time::Instant;
use tmotive::{FiniteField, Motive, Place};

/// With ℓ_n = Π_(i≤n) (t − t^(3^i)), each term is the one before times −u^(3^n)/(1 − u^(3^n − 1)).
fn carlitz_sum(precision: usize) -> Vec<u8> {
    let mut term = vec![0; precision];
    term[0] = 1;
    let mut sum = term.clone();
    let mut power = 3;
    while power < precision {
        term.rotate_right(power);
        term[..power].fill(0);
        for i in power..precision {
            term[i] = (3 - term[i] + term[i + 1 - power]) % 3;
            sum[i] = (sum[i] + term[i]) % 3;
        }
        power *= 3;
    }
    sum
}

fn main() -> tmotive::Result<()> {
    let precision = std::env::args().nth(1).map_or(100_000, |text| text.parse().expect("a number of digits"));
    let f3 = FiniteField::new(3)?;
    let start = Instant::now();
    let zeta = Motive::parse(&f3, "dual(carlitz)")?.special_value(&Place::infinity(&f3)?, precision)?;
    println!("{precision} digits in {:.2?}", start.elapsed());
    let digits = zeta.value().iter_digits().chain(std::iter::repeat(0)).take(precision);
    assert!(digits.eq(carlitz_sum(precision).into_iter().map(u64::from)));
    println!("They are those of Carlitz's sum.");
    Ok(())
}
