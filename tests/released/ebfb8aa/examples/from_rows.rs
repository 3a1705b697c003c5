//! Builds the example of Caruso and Gazda's paper from formulas in t and θ, and reads the entries of its dual back.

use tmotive::{FiniteField, MatrixEntry, Motive};

fn main() -> tmotive::Result<()> {
    let f2 = FiniteField::new(2)?;
    let t = &MatrixEntry::t(&f2);
    let theta = &MatrixEntry::theta(&f2);
    let motive = Motive::from_rows(&[[theta + 1, t + 1], [t * theta + theta, t * t + theta]])?;
    assert_eq!(motive.entry(1, 0), Some(theta * (t + 1)));

    let dual = motive.dual()?;
    for i in 0..dual.rank() {
        for (j, entry) in (0..).map_while(|j| dual.entry(i, j)).enumerate() {
            println!("row {i}, column {j} of the dual: {entry}");
        }
    }
    Ok(())
}
