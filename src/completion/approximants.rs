//! The candidates for a relation between numbers: the rows of a basis of their approximants.

use super::series::check_unpacked;
use super::{Place, Series};
use crate::error::Result;
use crate::field::Field;
use crate::limits;
use crate::poly::{self, Poly, Polynomial, approximant_basis};

/// About the operations of a search, for each digit and each pair of numbers.
const OPERATIONS_PER_DIGIT: f64 = 32.0;

/// Rows of polynomials in t whose sums with the numbers vanish at the lowest of their precisions, by their degrees. The first has
/// the least degree that such a row can have. An empty row stands for rows of its degree or more, which are too long to be of use.
pub(super) fn approximants(place: &Place, numbers: &[Series]) -> Result<Vec<(usize, Vec<Poly>)>> {
    let field = place.field();
    let count = numbers.len();
    let precision = numbers.iter().map(Series::precision).min().unwrap_or(0);
    let start = numbers.iter().map(Series::valuation).min().unwrap_or(0);
    let digits = (precision - start) as usize;
    let conditions = digits.saturating_mul(place.degree());
    let operations = (count as f64).powi(2) * OPERATIONS_PER_DIGIT * conditions as f64;
    limits::check_operations("the search for a relation", operations)?;
    check_unpacked(count * conditions / 4)?;

    // Each x_i/v^start is a polynomial modulo v^digits. At a place of degree 1 it is taken in u.
    let prime = place.prime().filter(|_| place.degree() > 1).map(Polynomial::coefficients);
    let mut series = Vec::with_capacity(count + 1);
    for number in numbers.iter().map(|number| number.clone().truncated(precision)) {
        let zeros = (number.valuation() - start) as usize;
        series.push(match prime {
            Some(prime) => poly::mul(field, &number.unit_part()?, &poly::pow(field, prime, zeros as u64)),
            None => number.codes_after(zeros),
        });
    }
    let Some(prime) = prime else {
        let mut rows = approximant_basis(field, &series, digits)?;
        for (degree, row) in &mut rows {
            for p in row {
                *p = in_t(place, std::mem::take(p), *degree);
            }
        }
        return Ok(rows);
    };
    // Now Σ p_i·x_i + p_0·v^digits = 0, with deg p_0 below the degree δ of the others. Some row has δ ≤ conditions/k. Up to that degree
    // the sum is too short to vanish to this order unless it is zero.
    let highest_degree = conditions / count;
    series.push(poly::pow(field, prime, digits as u64));
    let mut rows = approximant_basis(field, &series, conditions + highest_degree + 1)?;
    rows.retain(|(degree, _)| *degree <= highest_degree);
    for (_, row) in &mut rows {
        row.pop();
    }
    if rows.len() < count {
        rows.push((highest_degree + 1, Vec::new()));
    }
    Ok(rows)
}

/// A polynomial in u as one in t, at a place of degree 1. At infinity it is multiplied by t^degree.
fn in_t(place: &Place, mut in_u: Poly, degree: usize) -> Poly {
    let field = place.field();
    if let Some(root) = place.root() {
        return poly::taylor_shift(field, &in_u, field.neg(&root));
    }
    in_u.resize(degree + 1, 0);
    in_u.reverse();
    poly::trimmed(field, in_u)
}
