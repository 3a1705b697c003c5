//! Figure 2 of Caruso and Gazda: the orders of vanishing of a motive of rank 2 over F_2, up to degree 4.

use tmotive::scan::Scan;
use tmotive::{FiniteField, Motive, Options};

fn main() -> tmotive::Result<()> {
    let field = FiniteField::new(2)?;
    let motive = Motive::parse(&field, "[[theta+1, t+1], [t*theta+theta, t^2+theta]]")?;
    for at in Scan::new(&field, 4, 20, &Options::new())?.motive(&motive)?.places {
        println!("{:24} ord P_v = {}, ord L_v = {}", at.place.to_string(), at.local_order, at.order);
    }
    Ok(())
}
