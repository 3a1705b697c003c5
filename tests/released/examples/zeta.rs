//! The Carlitz zeta value ζ(3) = Σ 1/a³ over the monic a in F_5[t].

use tmotive::{FiniteField, Motive, Place};

fn main() -> tmotive::Result<()> {
    let field = FiniteField::new(5)?;
    let place = Place::infinity(&field)?;
    let zeta = Motive::unit(&field)?.twist(3)?.special_value(&place, 40)?;
    println!("zeta(3) = {}, where {}", zeta.value(), place.legend(false));
    Ok(())
}
