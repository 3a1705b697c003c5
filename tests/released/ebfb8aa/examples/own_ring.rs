//! An L-series over a ring of your own: F_2[u]/u^64, with a series in one word.

use tmotive::{FiniteField, Motive, Options, Place, SeriesRing, Term};

struct WordRing(FiniteField);

impl SeriesRing for WordRing {
    type Field = FiniteField;
    type Element = u64;
    type Prepared = u64;

    fn field(&self) -> &FiniteField {
        &self.0
    }

    fn precision(&self) -> usize {
        64
    }

    fn series(&self, coefficients: &[u64]) -> u64 {
        coefficients.iter().take(64).rev().fold(0, |word, bit| word << 1 | bit)
    }

    fn coefficients(&self, a: &u64) -> Vec<u64> {
        (0..64 - a.leading_zeros()).map(|i| a >> i & 1).collect()
    }

    fn prepare(&self, a: &u64) -> u64 {
        *a
    }

    fn dot(&self, terms: &[Term<'_, Self>]) -> u64 {
        let mut sum = 0;
        for &(a, b) in terms {
            for i in 0..64 {
                sum ^= (a << i) * (b >> i & 1);
            }
        }
        sum
    }
}

fn main() -> tmotive::Result<()> {
    let f2 = FiniteField::new(2)?;
    let motive = Motive::parse(&f2, "dual(drinfeld(theta, 1))")?;
    let place = Place::infinity(&f2)?;
    let ring = |precision: usize| (precision <= 64).then(|| WordRing(f2.clone()));
    let series = motive.lseries_over(ring, &place, 40, &Options::new())?;
    assert_eq!(series, motive.lseries(&place, 40)?);
    println!("{series}");
    Ok(())
}
