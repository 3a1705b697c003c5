//! The characteristic polynomial of the matrix with the entries (1 + u)^(i·j), over F_5((u)).

use tmotive::charpoly::Matrix;
use tmotive::{FiniteField, Options, Place, Series};

fn main() -> tmotive::Result<()> {
    let f5 = FiniteField::new(5)?;
    let place = Place::infinity(&f5)?;
    let x = Series::new(&place, 0, &[1, 1], 8)?;
    let matrix = Matrix::try_from_fn(3, |i, j| x.pow((i * j) as i64))?;
    let polynomial = matrix.charpoly(&Options::new())?;
    println!("A =\n{matrix}");
    println!("A[1, 2] = {}", matrix[(1, 2)]);
    println!("det(T - A) = {polynomial}");
    println!("det(-A) = {}", polynomial[0]);
    Ok(())
}
