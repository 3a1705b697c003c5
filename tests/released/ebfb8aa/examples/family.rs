//! The twists of Carlitz by the polynomials of degree 3 over F_3 whose L-series vanish at T = 1.

use tmotive::scan::family;
use tmotive::{FiniteField, Motive, Place};

fn main() -> tmotive::Result<()> {
    let f3 = FiniteField::new(3)?;
    let carlitz = Motive::carlitz(&f3)?;
    let infinity = Place::infinity(&f3)?;
    for polynomial in family::twisting_polynomials(&f3, 3, false)? {
        let twist = carlitz.multiplied_by(&polynomial)?;
        let order = twist.special_value(&infinity, 10)?.order();
        if order > 0 {
            println!("order {order} for {}", polynomial.to_string_in("theta"));
        }
    }
    Ok(())
}
