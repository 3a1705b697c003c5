//! Figure 1 of Caruso and Gazda: the t-adic valuations of the first ten coefficients of the L-series of the tensor
//! powers of the dual of Carlitz, over F_3.

use tmotive::{FiniteField, Motive, Place};

fn main() -> tmotive::Result<()> {
    let field = FiniteField::new(3)?;
    let place = Place::parse(&field, "t")?;
    for power in [1, 2, 3, 4, 5, 6, 7, 8, 26] {
        let series = Motive::carlitz(&field)?.tensor_power(-power)?.lseries(&place, 3usize.pow(11))?;
        let row: String = series.coefficients().iter().take(10).map(|a| format!("{:>7}", a.valuation())).collect();
        println!("{power:>2}:{row}");
    }
    Ok(())
}
