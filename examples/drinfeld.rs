//! The Drinfeld module φ_t = θ + θ²·τ + τ² over F_3(θ): a local factor, and Taelman's L-value.

use tmotive::{FiniteField, Motive, Options, Place, Polynomial};

fn main() -> tmotive::Result<()> {
    let field = FiniteField::new(3)?;
    let coefficient = |text| Polynomial::parse(&field, text);
    let module = Motive::drinfeld_module(&[coefficient("theta")?, coefficient("theta^2")?, coefficient("1")?])?;
    println!("motive: {module}");
    let prime = Polynomial::new(&field, &[1, 0, 1])?;
    println!("local factor at {prime}: {}", module.local_factor(&prime)?);
    let taelman = module.dual()?.special_value_with(&Place::infinity(&field)?, 12, &Options::new().as_given(true))?;
    println!("Taelman's L-value: {}", taelman.value());
    Ok(())
}
