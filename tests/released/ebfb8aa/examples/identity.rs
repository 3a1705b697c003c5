//! ζ(3) = ζ(1)³ over F_3, since cubing is additive there.

use tmotive::{FiniteField, Motive, Place};

fn main() -> tmotive::Result<()> {
    let f3 = FiniteField::new(3)?;
    let infinity = Place::infinity(&f3)?;
    let zeta = |n: i32| Motive::zeta(&f3, n)?.special_value(&infinity, 1000);
    let zeta_1 = zeta(1)?;
    let zeta_3 = zeta(3)?;
    let cube = zeta_1.value().pow(3)?;
    assert!(zeta_3.value().agrees_with(&cube));
    println!("zeta(3) = zeta(1)^3 = {cube:.6}");
    Ok(())
}
