//! A determinant over a ring of your own: F_2[u]/u^64, with a series in one word.

use tmotive::charpoly::{Matrix, berkowitz, hessenberg};
use tmotive::{FiniteField, SeriesRing, Term};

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
        terms.iter().flat_map(|&(a, b)| (0..64).map(move |i| (a << i) * (b >> i & 1))).fold(0, |sum, term| sum ^ term)
    }
}

fn main() -> tmotive::Result<()> {
    let ring = WordRing(FiniteField::new(2)?);
    let matrix = Matrix::from_rows(vec![vec![0b10, 0b1, 0b110], vec![0b100, 0b11, 0b1], vec![0b110, 0b0, 0b1001]])?;
    let determinant = hessenberg(&ring, &matrix);
    assert_eq!(determinant, berkowitz(&ring, &matrix));
    for (power, coefficient) in determinant.iter().enumerate() {
        println!("T^{power}: {coefficient:b}");
    }
    Ok(())
}
